"""Scripts as whole builds: the cache, both cores, the commands that take a script, the shell, and foma."""

import random
import shutil
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLES, edit, lines, needs, seeds, sh, words, write

import lexfst
from lexfst.frontends.xfst import chain_prefixes, plan
from lexfst.runtime.nets import composition_order

SCRIPT = Path("finnish.xfst")


@pytest.fixture
def finnish():
    shutil.copytree(EXAMPLES / "finnish", ".", dirs_exist_ok=True)


def bytes_of(net):
    net.save("compared.net")
    return Path("compared.net").read_bytes()


def compiled(net):
    return {name.removeprefix("definition ") for name, _ in net.timings if not name.startswith("lexicon:")}


def test_an_edit_recompiles_only_what_depends_on_it(finnish):
    assert "Back" in compiled(lexfst.compile_xfst(SCRIPT, cache=True))
    edit(SCRIPT, "define Back", "! A new comment moves every line.\n\ndefine   Back")
    assert compiled(lexfst.compile_xfst(SCRIPT, cache=True)) == set()
    edit(SCRIPT, "define Cons d", "define Cons b | d")
    net = lexfst.compile_xfst(SCRIPT, cache=True)
    assert compiled(net) == {
        "Cons",
        "Closed",
        "Assimilation",
        "Lenition",
        "Shortening",
        "expression finnish.xfst:24",
    }
    assert bytes_of(net) == bytes_of(lexfst.compile_xfst(SCRIPT))
    edit("finnish.lexc", "talo ", "palo ")
    net = lexfst.compile_xfst(SCRIPT, cache=True)
    assert compiled(net) == {"lexicon file finnish.lexc", "expression finnish.xfst:24"}
    assert net.lookup("palon") == ["palo+N+Sg+Gen"]


def test_a_chain_resumes_from_a_stored_prefix(finnish, monkeypatch):
    monkeypatch.setattr(chain_prefixes, "_WORTH_STORING", -1)
    lengths, resuming = [], chain_prefixes.compose_resuming

    def counting(compose, *rest):
        return resuming(lambda nets, on_prefix: lengths.append(len(nets)) or compose(nets, on_prefix), *rest)

    monkeypatch.setattr("lexfst.frontends.xfst.expression_steps.compose_resuming", counting)
    lexfst.compile_xfst(SCRIPT, cache=True)
    whole = lengths[-1]
    edit(SCRIPT, "%^ -> 0", "%^ -> %-")
    net = lexfst.compile_xfst(SCRIPT, cache=True)
    assert lengths[-1] < whole
    assert bytes_of(net) == bytes_of(lexfst.compile_xfst(SCRIPT))


def test_what_a_cached_net_depends_on():
    """Each script differs from the one before in one thing that changes the word."""
    write("w.txt", "w\n")
    write("inner.regex", "X ;")
    script = 'define X x ;\ndefine F(A) A A ;\nlist C k ;\nregex F(X) @txt"w.txt" @re"inner.regex" [k .m>. C]\n'
    write("main.xfst", script + '[a "@P.F.x@" b .o. a -> y || _ b] ;\n')
    for name, old, new, word in [
        ("main.xfst", "X x", "X x", "xxwxkab"),
        ("main.xfst", "X x", "X z", "zzwzkab"),
        ("main.xfst", "A A", "A", "zwzkab"),
        ("w.txt", "w", "v", "zvzkab"),
        ("inner.regex", "X", "X X", "zvzzkab"),
        ("main.xfst", "regex F", "set flag-is-epsilon ON\nregex F", "zvzzkyb"),
    ]:
        edit(name, old, new)
        assert [lower for _, lower in lexfst.compile_xfst(Path("main.xfst"), cache=True)] == [word]


def test_a_cached_warning_follows_its_line():
    script = write("main.xfst", "regex a - a -> b ;\n")
    for line in (1, 2):
        assert [item.place.line for item in lexfst.compile_xfst(script, cache=True).warnings] == [line]
        edit(script, "regex", "\nregex")


def test_an_unchanged_script_prints_and_saves_again_without_its_parser():
    write("main.xfst", "regex a:b ;\ndown a\nsave stack saved.net\n")
    first = sh("lexfst xfst main.xfst && mv saved.net first.net")
    again = sh(f"{sys.executable} -X importtime $(which lexfst) xfst main.xfst && cmp saved.net first.net")
    assert first.stdout == again.stdout == "b\n"
    assert " lark" not in again.stderr


def test_each_run_appends_again():
    for runs in (1, 2, 3):
        lexfst.compile_xfst("regex a ;\nprint words >> log.txt\n", cache=True)
        assert Path("log.txt").read_text() == "a\n" * runs


def test_two_processes_give_the_same(finnish):
    more = "".join(f"define R{number} a - a -> b^{number} ;\necho {number}\n" for number in range(20))
    edit(SCRIPT, "read lexc", f"{more}read lexc")
    printed = [], []
    one, two = (lexfst.compile_xfst(SCRIPT, jobs=jobs, output=printed[jobs - 1].append) for jobs in (1, 2))
    assert (bytes_of(one), one.warnings, printed[0]) == (bytes_of(two), two.warnings, printed[1])
    assert len(one.warnings) == 20


def test_a_script_as_a_level_of_rules(finnish):
    write("rules.xfst", SCRIPT.read_text("utf-8").replace("regex Lexicon .o.", "regex") + "save stack stray.net\n")
    write("shout.regex", "n -> N || _ .#. ;")
    sh("lexfst build finnish.lexc --rules rules.xfst --rules shout.regex -o all.net")
    assert lexfst.load("all.net").lookup("kaduN") == ["katu+N+Sg+Gen"]
    assert not Path("stray.net").exists()


def test_the_example_passes_its_tests(finnish):
    assert "0 failed" in sh("lexfst test finnish.xfst finnish.yaml").stdout
    assert lexfst.compile_xfst(SCRIPT).warnings == ()


@pytest.mark.parametrize(
    ("script", "word", "wanted", "culprits", "rows"),
    [
        ("regex L .o. One .o. Two ;", "ab", None, [], ["One", "Two"]),
        ("regex L .o. One .o. Ban .o. Two ;", "ab", None, ["Ban"], ["One", "Ban"]),
        ("regex L .o. One .o. Two ;", "ab", "xb", ["Two"], ["One", "Two"]),
        ("regex L .o. One .o. b (->) c ;", "ab", None, ["b (->) c"], ["One", "b (->) c"]),
        ("define R b -> c || a _ ;\nregex L .o. One .o. R ;", "ab", "xc", ["R"], ["One"]),
        ("regex L .o. One .o. Two ;", "ab", "zz", [], ["One", "Two"]),
        ("define In 0 -> q ;\nregex In .o. L .o. One ;", "ad", None, ["L"], ["In", "L"]),
        ("regex L .o. One ;", "ad", None, ["L"], ["L"]),
        (
            "define R One .o. Two ;\nregex ~$q .o. L .o. R ;\ntwosided flag-diacritics",
            "ab",
            None,
            [],
            ["One", "Two"],
        ),
        ("define A q .o. Two ;\ndefine B L .o. One ;\nregex A | B ;", "ab", None, [], ["One"]),
        ("regex L .o. One .o. Two ;\ninvert net", "xy", None, None, None),
        ('regex ["@R.F@" L] .o. One ;', "ab", None, ['["@R.F@" L]'], None),
    ],
)
def test_explain(script, word, wanted, culprits, rows):
    definitions = 'define L "@P.G.x@" a b ;\ndefine One a -> x ;\ndefine Two b -> y ;\ndefine Ban ~$x ;\n'
    path = write("main.xfst", f"{definitions}{script}\n")
    explanation = lexfst.explain(path, [], word, wanted)
    assert sorted(explanation.forms) == sorted(lexfst.compile_xfst(path).lookdown(word))
    assert culprits in (None, [cause.rule for cause in explanation.causes])
    table = str(explanation).split("\n\n")[-1].split("\n")
    assert rows in (None, [row.partition(" (main")[0].strip() for row in table if "(main" in row])


def test_the_shell():
    typed = ["define V a", "  | e ;", "regex V -> x ;", "apply down", "ab", "END;", "help turn", "apropos lexicon"]
    output = sh("lexfst xfst", lines([*typed, "quit", "echo late"])).stdout
    for expected in ("V: 2 states, 2 arcs.", "xfst[1]> ", "xb\n", "turn stack: reverse", "read lexc FILE"):
        assert expected in output
    assert "late" not in output
    done = sh("lexfst xfst -q", "regex a ;\nregex | ;\nsave stack late.net\n", status=1)
    assert "error" in done.stderr
    assert not Path("late.net").exists()


def random_script(chance):
    """Commands of every kind on which foma has no known fault."""

    def language():
        return chance.choice(["a", "b c", "[a | b]*", "? a", "\\b", "(c) a", "D", "Twice(b | c)", "~$a"])

    def net():
        return chance.choice([language(), "a:b | c", f"a -> c || {language()} _", "b (->) 0", "[c:a | ?]*"])

    script = ["define D a | c ;", "define Twice(X) X X ;", f"regex {net()} ;"]
    for _ in range(chance.randint(2, 5)):
        script += chance.choice(
            [
                [f"regex {net()} ;", f"{chance.choice(['compose', 'union', 'concatenate'])} net"],
                [f"regex {net()} ;", "turn stack", "compose net"],
                [f"{chance.choice(['invert', 'reverse', 'upper-side', 'lower-side', 'minimize'])} net"],
                ["lower-side net", "define D", f"regex {net()} ;"],
                ["upper-side net", f"regex {language()} ;", "intersect net"],
                ["lower-side net", "negate net"],
                [
                    "save stack kept.net",
                    "clear stack",
                    chance.choice(["load stack kept.net", 'regex @"kept.net" ;']),
                ],
            ]
        )
    return lines(script)


@needs("foma")
@pytest.mark.parametrize("seed", seeds(40))
def test_random_scripts_agree_with_foma(seed):
    script = random_script(random.Random(seed))
    ours = lexfst.compile_xfst(script, dialect="foma")
    write("peer.foma", f"{script}save stack peer.net\n")
    sh("foma -q -f peer.foma")
    theirs = lexfst.load("peer.net")
    for word in words("abcz", 3):
        mine, peers = ours.lookdown(word), theirs.lookdown(word)
        assert bool(mine.note) == bool(peers.note), (script, word)
        assert mine.note or sorted(mine) == sorted(peers), (script, word)


@needs("foma")
def test_the_example_agrees_with_foma(finnish):
    sh("foma -q -e 'source finnish.xfst' -e 'save stack peer.net' -s")
    assert sorted(lexfst.load("peer.net")) == sorted(lexfst.compile_xfst(SCRIPT))


def test_a_large_saved_net_is_composed_without_being_minimized(monkeypatch):
    write("trie.att", "0\t1\tt\tt\n1\t2\ta\ta\n1\t3\to\to\n2\t4\tp\tp\n3\t5\tp\tp\n4\n5\n")
    script = 'regex [t:d ?*].i .o. @"trie.att" .o. p -> b ;'
    expected = bytes_of(lexfst.compile_xfst(script))
    monkeypatch.setattr(composition_order, "_VAST", 0)
    net = lexfst.compile_xfst(script)
    assert bytes_of(net) == expected and net.lookdown("dop") == ["tob"]
    assert bytes_of(lexfst.compile_xfst('regex @"trie.att" ;')) == bytes_of(lexfst.compile_regex("t [a | o] p"))


def test_what_is_quickly_made_from_a_large_saved_net_is_not_cached(monkeypatch):
    monkeypatch.setattr(plan, "_FEW_ARCS", 0)
    monkeypatch.setattr(plan, "_ARCS_A_SECOND", 0)
    lexfst.compile_regex("{tap}").save("tap.net")
    script = 'define Rule p -> b ;\ndefine Whole @"tap.net" .o. Rule ;\npush Whole\n'
    lexfst.compile_xfst(script, cache=True)
    assert compiled(lexfst.compile_xfst(f"{script}\n", cache=True)) == {"Whole", "saved net tap.net"}


@pytest.mark.parametrize("script", ["regex {} ;\neliminate flags", "regex [{}].f ;"])
def test_the_default_dialect_notes_a_flag_that_foma_fails(script):
    failing, agreeing = (script.format(f'"@N.F.a@" m "@D.F.{value}@"') for value in "ba")
    net = lexfst.compile_xfst(failing)
    assert net.lookup("m") == ["m"] and "but fails in foma" in str(net.warnings[0])
    assert lexfst.compile_xfst(failing, dialect="foma").lookup("m") == []
    assert not [item for item in lexfst.compile_xfst(agreeing).warnings if item.kind == "dialect"]
