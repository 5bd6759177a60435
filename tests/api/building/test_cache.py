import os
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from helpers import BUILD, edit, lines, root, seeds, sh, write

import lexfst
from lexfst.building import cache
from lexfst.runtime.plumbing.digests import digest


def build(**options):
    """The bytes and the messages of a build, and the stages that it ran."""
    try:
        net = lexfst.build(Path("nouns.lexc"), Path("sounds.twolc"), **options)
    except lexfst.LexfstError as failure:
        return failure.diagnostics, []
    return (net._serialize("openfst"), net.warnings), [name for name, _ in net.timings]


def many_stems(count):
    rng = random.Random(count)
    return ["".join(rng.choice("bdklmnrst") + rng.choice("aeıiouöü") for _ in range(3)) + "n" for _ in range(count)]


EDITS = [
    ("sounds.twolc", "Voiceless = ç f", "Voiceless = m ç f"),
    ("sounds.twolc", "[ :0 ]* ;", "( :0 ) ;"),
    ("sounds.twolc", "K:g <=> n _", "K:g <=> [ n | l ] _"),
    ("sounds.twolc", "n _ VowelSuffix", "n _ %^:"),
    ("sounds.twolc", "U:u ", "U:u U:ü "),
    ("sounds.twolc", "\nRules", "\n! moved down\nRules"),
    ("sounds.twolc", '"Devoicing"', '"Hardening"'),
    ("sounds.twolc", "D:t <=>", "D:t =>"),
    ("sounds.twolc", '"Buffer y"', '"more" D:t => l _ ;\n"Buffer y"'),
    ("sounds.twolc", "_ m ;", "_ m: q: ;"),
    ("nouns.lexc", "LEXICON Root\n", "LEXICON Root\nyol Noun ;\nyol Noun ;\n"),
    ("nouns.lexc", "un Noun ;", "un+X Nuon ;"),
    ("nouns.lexc", "an Noun ;", 'an Noun "weight: 2" ;\n< @"extra.net" > Noun ;'),
    ("nouns.lexc", "+N +Pl", "+N ka +Pl"),
]


@pytest.mark.parametrize("seed", seeds(6))
def test_a_cached_build_equals_a_cold_one_after_random_edits(turkish, seed):
    rng = random.Random(seed)
    edit("nouns.lexc", "LEXICON Root\n", "LEXICON Root\n" + lines(f"{stem} Noun ;" for stem in many_stems(4000)))
    undo = []
    for _ in range(12):
        root(f"{rng.choice(['su', 'el'])} # ;").save("extra.net")
        name, old, new = rng.choice(EDITS)
        if undo and rng.random() < 0.3:
            write(*undo.pop())
        else:
            undo.append((name, Path(name).read_text("utf-8")))
            write(name, undo[-1][1].replace(old, new, 1))
        options = rng.choice([{}, {}, {}, {"dialect": "hfst"}, {"resolve": False}])
        assert build(cache=True, jobs=rng.choice([1, 3]), **options)[0] == build(**options)[0]


def test_only_the_changed_part_is_compiled_again(turkish):
    build(cache=True)
    assert build(cache=True)[1] == []
    edit("sounds.twolc", "D:t <=>", "D:t =>")
    assert [name for name in build(cache=True)[1] if name.startswith(("lexicon", "rule "))] == ['rule "Devoicing"']
    edit("nouns.lexc", "ev  ", "el  ")
    assert not [name for name in build(cache=True)[1] if name.startswith("rule")]


def test_a_new_stem_recompiles_one_block_and_blocks_lose_nothing():
    stems = many_stems(20_000)
    source = write("big.lexc", "LEXICON Root\n" + lines(f"{stem} # ;" for stem in stems))
    net = lexfst.compile_lexc(source, cache=True)
    assert (sorted(word for word, _ in net), net.sublexicons) == (sorted(set(stems)), (("Root", 20_000),))
    assert f"{len(stems) - len(set(stems))} such repeats" in net.warnings[0].hint
    before = lexfst.cache_info().entries
    write(
        source,
        "LEXICON Root\n"
        + lines([*(f"{s} # ;" for s in stems[:7000]), "new Gone ;", *(f"{s} # ;" for s in stems[7000:])]),
    )
    again = lexfst.compile_lexc(source, cache=True)
    assert before > 6 and lexfst.cache_info().entries - before == 2  # the block, and the whole
    assert again.warnings[0].place.line == 7002


def test_sfst_parts_follow_their_files(spanish):
    def plural():
        return lexfst.compile_sfst(Path("nouns.fst"), make=True, cache=True).lookdown("voz<f><pl>")

    assert plural() == []
    edit("nouns.lex", "luz", "voz")
    assert plural() == ["voces"]
    lexfst.compile_sfst('a >> "out.a"\nb', cache=True)
    Path("out.a").unlink()
    assert lexfst.compile_sfst('a >> "out.a"\nb', cache=True).timings == () and list(lexfst.load("out.a")) == [
        ("a", "a")
    ]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:50] + b"x" + data[51:]]
)
def test_damaged_entries_do_no_harm(turkish, damage):
    expected = build(cache=True)[0]
    for entry in Path(".cache").iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    assert build(cache=True)[0] == expected


def test_a_folder_that_cannot_be_written_does_no_harm(turkish, monkeypatch):
    monkeypatch.setenv("LEXFST_CACHE_DIR", "nouns.lexc/cache")
    assert build(cache=True)[0] == build()[0]


def test_builds_at_once_give_the_same_bytes(turkish):
    sh(" & ".join(f"{BUILD}{n}" for n in range(4)) + f"; wait; {BUILD} --no-cache")
    assert {Path(f"nouns.net{n}").read_bytes() for n in range(4)} == {Path("nouns.net").read_bytes()}


def test_the_bound_and_the_command(turkish):
    sh(f"{BUILD} --no-cache")
    assert " 0 entries" in sh("lexfst cache").stdout
    sh(f"LEXFST_CACHE_MB=0.01 {BUILD}")
    assert 0 < lexfst.cache_info().size <= 0.01 * 2**20
    write(".cache/not-ours", "x")
    assert " 0 entries" in sh("lexfst cache clear").stdout and os.listdir(".cache") == ["not-ours"]


def test_timings_name_stages_and_rules(turkish):
    text = sh(f"{BUILD} --timings").stderr
    assert "composition" in text and 'rule "Four-way harmony"' in text


def test_watch_builds_again_and_survives_errors(turkish):
    with subprocess.Popen(
        [shutil.which("lexfst"), *BUILD.split()[1:], "-q", "--watch"], stderr=subprocess.PIPE
    ) as process:

        def next_outcome():
            return next(line for line in process.stderr if b"watching" in line).decode()

        try:
            assert "wrote nouns.net" in next_outcome()
            for old, new, outcome in (("ev   ", "el e l ", "unchanged"), ("el e l ", "el ", "wrote")):
                time.sleep(0.02)
                write("next", Path("nouns.lexc").read_text("utf-8").replace(old, new)).replace("nouns.lexc")
                assert outcome in next_outcome()
        finally:
            process.kill()
    assert lexfst.load("nouns.net").lookup("eli") == ["el+N+Acc"]


@pytest.mark.parametrize(
    ("compile_", "main", "text", "part"),
    [
        (lexfst.compile_sfst, "g/m.fst", '"part"', "{}\n"),
        (lexfst.compile_sfst, "g/m.fst", '#include "part"\n', "{}\n"),
        (lexfst.compile_sfst, "g/m.fst", '"<part>"', "0\t1\t{0}\t{0}\n1\n"),
        (lexfst.compile_lexc, "g/m.lexc", 'LEXICON Root\n< @"part" > # ;', "0\t1\t{0}\t{0}\n1\n"),
    ],
)
def test_a_file_that_comes_to_shadow_another_is_noticed(compile_, main, text, part):
    write("g/part", part.format("a"))
    first = compile_(write(main, text), cache=True)
    write("part", part.format("b"))
    assert (list(first), first.missed) == ([("a", "a")], (Path("part"),))
    assert list(compile_(Path(main), cache=True)) == [("b", "b")]


def test_unsaved_text_stands_in_for_files_and_nothing_need_be_written():
    program, words = write("m.fst", '"w.lex" >> "w.a"\n"<w.a>" s'), write("w.lex", "saved\n")
    options = {"cache": True, "write_files": False, "encoding": "latin1"}
    assert list(lexfst.compile_sfst(program, **options)) == [("saveds", "saveds")]
    assert list(lexfst.compile_sfst(program, unsaved={words: "ü"}, **options)) == [("üs", "üs")]
    assert list(lexfst.compile_sfst(program, unsaved={program: "é"}, **options)) == [("é", "é")]
    assert not Path("w.a").exists()


def large_script(number, end=""):
    return f"define A [a|b]* a [a|b]^11 x{number} ;\nregex A {end} ;\n"


@pytest.mark.parametrize("command", ["lexfst xfst s.xfst -j 1", "lexfst xfst s.xfst -j 2", "lexfst xfst < s.xfst"])
def test_builds_that_fail_keep_the_bound(command):
    for number in range(4):
        write("s.xfst", large_script(number, "]"))
        sh(f"LEXFST_CACHE_MB=0.5 {command}", status=1)
    assert 0 < lexfst.cache_info().size <= 0.5 * 2**20


def test_an_interrupted_build_trims(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    lexfst.compile_xfst(large_script(0), cache=True)
    monkeypatch.setenv("LEXFST_CACHE_MB", "0.001")
    with pytest.raises(KeyboardInterrupt):
        lexfst.compile_lexc("LEXICON Root\na # ;\n", cache=True, progress=interrupt)
    assert lexfst.cache_info().size <= 0.001 * 2**20


def test_builds_that_never_end_stay_near_the_bound(monkeypatch):
    """Each store stands for a process that is killed after it has written one small entry."""
    monkeypatch.setenv("LEXFST_CACHE_MB", "0.25")
    for number in range(1000):
        cache.FolderStore().put(digest(number), bytes(1000))
    assert 0.2 * 2**20 < lexfst.cache_info().size < 0.28 * 2**20


def test_an_entry_that_cannot_fit_displaces_no_other(monkeypatch):
    monkeypatch.setenv("LEXFST_CACHE_MB", "0.01")
    store = cache.FolderStore()
    store.put(b"small", "kept")
    store.put(b"large", bytes(20_000))
    assert (store.get(b"small"), store.get(b"large")) == ("kept", None)


def test_watch_notices_an_edit_that_keeps_the_size_and_the_time():
    before = write("a.lexc", "LEXICON Root\na # ;\n").stat()
    with subprocess.Popen(["lexfst", "lexc", "a.lexc", "-o", "n", "--watch"], stderr=subprocess.PIPE) as process:
        try:
            assert b"wrote n" in process.stderr.readline()
            os.utime(write("next", "LEXICON Root\nb # ;\n"), ns=(before.st_atime_ns, before.st_mtime_ns))
            os.replace("next", "a.lexc")
            assert b"wrote n" in process.stderr.readline()
        finally:
            process.kill()
    assert list(lexfst.load("n")) == [("b", "b")]
