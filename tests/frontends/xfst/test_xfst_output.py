"""What scripts print and write: the stand-ins' status lines, long lists, and pipes."""

import random
from pathlib import Path

import pytest
from helpers import lines, needs, seeds, sh, write
from test_xfst import printed

import lexfst
from lexfst import LexfstError

FOMA_SCRIPT = """\
define Pet {cat} | {dog} ;
define Pet {cat} ;
set flag-is-epsilon ON
source inner
substitute symbol x for a
push Pet
substitute defined Pet for c
substitute defined Pet for q
save stack n.bin
print words > words
read lexc nouns.lexc
print stack-size
psz
"""
FOMA_LINES = [  # those with a star are left out under -q
    "*defined Pet: 455 bytes. 6 states, 6 arcs, 2 paths.",
    "*redefined Pet: 286 bytes. 4 states, 3 arcs, 1 path.",
    "variable flag-is-epsilon = ON",
    "Opening file 'inner'.",
    "*202 bytes. 2 states, 1 arc, 1 path.",
    "*202 bytes. 2 states, 1 arc, 1 path.",
    "Substituted 'x' for 'a'.",
    "*286 bytes. 4 states, 3 arcs, 1 path.",
    "Substituted network 'Pet' for 'c'.",
    "*318 bytes. 6 states, 5 arcs, 1 path.",
    "Symbol 'q' does not occur.",
    "Writing to file n.bin.",
    "Writing to words.",
    "Root...2, N...1",
    "*329 bytes. 3 states, 3 arcs, 2 paths.",
    "STACK SIZE: 3",
    "Shortest acyclic upper path length: 2",
    "Shortest acyclic lower path length: 1",
]
HFST_SCRIPT = """\
define A a:0 0:b ? ;
push A
print label-tally
print labels
print sigma
regex a:0 0:b c:d ;
print words
pss
set harmonize-flags ON
show variable harmonize-flags
print defined
"""
HFST_LINES = [
    "*Defined 'A'",
    "*? bytes. 4 states, 5 arcs, ? paths",
    "1. @_EPSILON_SYMBOL_@:b 1   2. @_IDENTITY_SYMBOL_@ 1   3. a:@_EPSILON_SYMBOL_@ 1   4. a 1   5. b 1",
    "Labels: @_EPSILON_SYMBOL_@:b, @_IDENTITY_SYMBOL_@, a:@_EPSILON_SYMBOL_@, a, b",
    "Size: 5",
    "Sigma: ?, a, b",
    "Size: 2.",
    "*? bytes. 4 states, 3 arcs, ? paths",
    "a:bc:d",
    "a:bc:d",
    "*variable harmonize-flags = ON",
    "variable harmonize-flags = ON",
    "         A  a:0 0:b ? ;",
    "No function definitions.",
]


@pytest.fixture
def shims():
    sh("lexfst shims shims")


@pytest.mark.parametrize(
    "folder", ["shims/", pytest.param("", marks=needs("foma", "hfst-xfst"))], ids=["stand-in", "peer"]
)
@pytest.mark.parametrize(
    ("command", "script", "expected"),
    [("foma {} -f", FOMA_SCRIPT, FOMA_LINES), ("hfst-xfst {} -F", HFST_SCRIPT, HFST_LINES)],
    ids=["foma", "hfst"],
)
def test_status_lines(shims, folder, command, script, expected):
    write("script", script)
    write("inner", "regex a ;\n")
    write("nouns.lexc", "LEXICON Root\na N ;\nb N ;\nLEXICON N\nc:0 # ;\n")
    assert sh(f"{folder}{command.format('')} script").stdout == lines(line.lstrip("*") for line in expected)
    assert sh(f"{folder}{command.format('-q')} script").stdout == lines(x for x in expected if x[0] != "*")


def test_more_of_fomas_layout():
    script = "regex [a | b]^70 ; / size / regex a+ ; / size / pairs > endless / regex a ; / random-words 3"
    assert printed(script, layout="foma").split("|") == [
        "2.4 kB. 71 states, 140 arcs, more than 9223372036854775807 paths.",
        "245 bytes. 2 states, 2 arcs, Cyclic.",
        "FSM is cyclic: can't write all pairs to file.",
        "[3] a",
    ]
    assert not Path("endless").exists()
    assert printed("regex [a | b]^70 ; / size") == f"71 states, 140 arcs, {2**70} paths."


def random_expression(chance):
    atoms = [
        "a",
        "b",
        "ä:0",
        "0:c",
        '"+N":s',
        "?",
        "d::1.5",
        "(a)",
        '"@P.F.x@"',
        '"@R.F@"',
        '"@D.F@"',
        '"@U.G.y@":e',
    ]
    words = (" ".join(chance.choices(atoms, k=chance.randint(1, 4))) for _ in range(chance.randint(1, 4)))
    return " | ".join(words)


@pytest.mark.parametrize("seed", seeds(40))
def test_a_whole_list_has_the_lines_of_a_counted_one(seed):
    chance = random.Random(seed)
    settings = chance.sample(["print-space ON", "print-weight ON", "show-flags ON", "obey-flags OFF"], 2)
    command = f"print {chance.choice(['words', 'pairs', 'upper-words', 'lower-words'])}"
    expression = random_expression(chance).replace('"@U.G.y@":e', '"@U.G.y@"')
    printed(
        f"regex {expression} ; / set {settings[0]} / set {settings[1]} / {command} > all / {command} 999 > some"
    )
    whole, counted = (Path(name).read_text("utf-8").split("\n") for name in ("all", "some"))
    assert set(whole) == set(counted)


def test_lists_in_files():
    printed(
        "regex b c:0 | a::2 | 0 | %0 ; / print pairs > p / write spaced-text > s / set print-weight ON / words > w"
    )
    assert Path("p").read_text() == "\t\na\ta\n0\t0\nbc\tb\n"
    assert Path("s").read_text() == "0\n\na\n\n%0\n\nb c\nb 0\n\n"
    assert Path("w").read_text() == "\t0.00000\na\t2.00000\n0\t0.00000\nbc:0\t0.00000\n"
    with pytest.raises(LexfstError, match="paths to list passes the limit states"):
        printed("regex [a | b]^70 ; / print words > w")


def test_a_file_of_words_is_answered_as_each_word_is():
    words = ["a", "", "ä\tb", "zz", "c", "e"]
    script = 'regex a:x | a:0 | 0 | ä "\\t" b:inf | c:? | e 0:y* ; / '
    for count in (5, 6):  # the last word has no end of results
        write("in", lines(words[:count]))
        singly = [f"|{word}|" + printed(script + f"apply down / {word} / END;") for word in words[:count]]
        assert printed(script + "apply down < in") == "|".join(singly)


def test_pipes_are_read_anew_on_each_run():
    write("s.xfst", "read text /dev/stdin\nread text /dev/fd/3\nsource fifo\nunion net\nprint words\n")
    sh("mkfifo fifo")
    for word in "ab":
        done = sh(f"echo 'regex {word}y ;' > fifo & lexfst xfst s.xfst 3< <(echo {word}x)", f"{word}\n")
        assert sorted(done.stdout.split()) == [word, f"{word}x", f"{word}y"]


def test_pipes_are_written_on_each_run(shims):
    write("s.xfst", "regex a ;\necho one\nwords > /dev/stdout\necho two\nwords >> /dev/fd/3\nwords >> /dev/fd/3\n")
    for _ in range(2):
        assert sh("lexfst xfst s.xfst 3> out").stdout == "one\na\ntwo\n"
        assert Path("out").read_text() == "a\na\n"
    saving = "shims/hfst-xfst -q -e 'regex a:b ;' -E 'save stack /dev/stdout'"
    assert sh(f"{saving} | shims/hfst-xfst -q -e 'load stack /dev/stdin' -E 'down a'").stdout == "b\n"


def test_a_session_that_writes_no_files_reads_no_pipe():
    sh("mkfifo fifo")
    with pytest.raises(LexfstError, match="not a regular file"):
        lexfst.compile_xfst("read text fifo\n", write_files=False)
