import sys
from pathlib import Path

import pytest
from helpers import failure, lines, linux_only, root, sh, words, write

import lexfst

SET = " ".join(f"s{n}" for n in range(40))
PAST_A_LIMIT = [
    ("lexc", "LEXICON Root\n< " + "[" * 5000 + "a" + "]" * 5000 + " > # ;", "nesting"),
    ("lexc", "LEXICON Root\n< a" + "*" * 5000 + " > # ;", "nesting"),
    ("lexc", "LEXICON Root\n< a^99999999999999999999 > # ;", "repeat"),
    ("lexc", "LEXICON Root\n< [[a^9000]^9000]^9000 > # ;", "states"),
    ("twolc", 'Alphabet a ; Rules\n"r" a:b => ' + "~" * 5000 + "a _ ;", "nesting"),
    (
        "twolc",
        f'Alphabet a ; Sets S = {SET} ; Rules\n"r" W:X => Y _ Z ; where W in S X in S Y in S Z in S ;',
        "expansion",
    ),
    ("twolc", 'Alphabet a b ; Rules\n"explosive" a:b => a ?^40 _ ;', "rule_states"),
    ("twolc", 'Alphabet a b ; Rules\n"explosive" a:b <=> _ ?^40 a ;', "rule_states"),
    ("sfst", "$a$ = a\n" + "(" * 5000 + "a" + ")" * 5000, "nesting"),
    ("sfst", "$a$ = a\na" + "?" * 5000, "nesting"),
    ("sfst", "$a$ = a\n" + "^ " * 5000 + "a", "nesting"),
    ("sfst", "$a$ = a\na" + " << b" * 5000, "nesting"),
    ("sfst", "#s# = \\1-\\9999\n{[#s#]}:{[#s#]}", "expansion"),
    ("sfst", "#s# = \\1-\\9999\n[" + "#s#" * 100_000 + "]", "expansion"),
    ("sfst", "$=v$ = " + "[a-z]" * 5 + "\n$=v$ $=v$", "expansion"),
    ("sfst", "ALPHABET = a b a:b\n(a" + "." * 40 + ") a <=> b", "rule_states"),
]


@pytest.mark.parametrize(("language", "text", "limit"), PAST_A_LIMIT, ids=range(len(PAST_A_LIMIT)))
@linux_only
def test_a_refusal_names_the_limit_and_the_line_before_memory_ends(language, text, limit):
    write("source", text)
    message = sh(f"ulimit -v 2000000; lexfst {language} source -o out", status=1, timeout=60).stderr
    assert "source:2:" in message and f"passes the limit {limit}=" in message
    assert ("explosive" in text) == ('rule "explosive"' in message)


@linux_only
def test_running_out_of_memory_is_an_error_with_a_place():
    write("source", "LEXICON Root\n< [a|b]* a [a|b]^40 > # ;")
    assert "source:2:1: error: memory ran out" in sh("ulimit -v 400000; lexfst lexc source -o out", status=1).stderr


def test_limits_can_be_moved():
    write("deep.lexc", "LEXICON Root\n< " + "(" * 900 + "a" + ")" * 900 + " > # ;")
    sh("lexfst lexc deep.lexc -o out --limit nesting=1000")
    sh("lexfst lexc deep.lexc -o out", status=1)  # and the cached success does not count
    with lexfst.limits(states=5):
        assert "states=5" in str(failure(root, "abcdefgh # ;"))


def test_includes():
    write("loop.fst", '#include "loop.fst"\n')
    assert "includes itself" in str(failure(lexfst.compile_sfst, Path("loop.fst")))
    for number in range(40):
        write(f"{number}.fst", f'#include "{number + 1}.fst"\n')
    assert "limit includes=32" in str(failure(lexfst.compile_sfst, Path("0.fst")))


def test_includes_that_double_are_refused():
    for number in range(30):
        write(f"{number}.fst", f'#include "{number + 1}.fst"\n' * 2)
    write("30.fst", "$a$ = a\n")
    assert "limit expansion=20000" in str(failure(lexfst.compile_sfst, Path("0.fst")))
    assert list(lexfst.compile_sfst('#include "25.fst"\n$a$')) == [("a", "a")]


def test_the_recursion_limit_is_put_back():
    before = sys.getrecursionlimit()
    with lexfst.limits(nesting=5000):
        assert lexfst.compile_sfst("(a " * 2000 + ")?" * 2000).paths == 2001
        failure(lexfst.compile_sfst, "(")
    assert sys.getrecursionlimit() == before


def test_long_flat_input_is_ordinary():
    many, long = words("abcdefghijklmno", 4)[1:50_001], "ab" * 5000
    assert root(f"< {' | '.join(map(' '.join, many))} > # ;").paths == 50_000
    assert lexfst.compile_sfst(" | ".join(many)).paths == 50_000
    for net in (root(f"{long} # ;"), root(f"< {' '.join(long)} > # ;"), lexfst.compile_sfst(long)):
        assert net.lookup(long) == [long]
    chained = root("a L0 ;\n" + lines(f"LEXICON L{n}\nL{n + 1} ;" for n in range(5000)) + "LEXICON L5000\n# ;")
    assert list(chained) == [("a", "a")]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("sfst", '#include "../secret"\n'),
        ("sfst", '"../secret"\n'),
        ("sfst", '"link"\n'),
        ("sfst", '"<../secret.a>"\n'),
        ("sfst", 'a >> "../secret"\nb\n'),
        ("lexc", 'LEXICON Root\n< @"../secret.a" > # ;\n'),
    ],
)
def test_confinement(language, text):
    write("secret", "a\n")
    root("a # ;").save("secret.a")
    write("grammar/source", text)
    Path("grammar/link").symlink_to("../secret")
    assert (
        "outside the grammar's folder" in sh(f"lexfst {language} grammar/source --confine -o out", status=1).stderr
    )
    assert Path("secret").read_text() == "a\n"
    sh(f"cd grammar && lexfst {language} source -o out")
