"""Slips that would lose words or tests in silence, and the advice that each gets."""

from pathlib import Path

import pytest
from helpers import failure, kinds, root, write

import lexfst

RULES = 'Alphabet a b ;\nRules\n"r" a:b <=> _ b ;\n'


@pytest.mark.parametrize(
    "text",
    ["LEXICON Root\n# some nouns\na # ;", "LEXICON Root\na # ; // a noun here\n", "# Tags\nLEXICON Root\n# ;"],
)
def test_a_comment_in_another_notation(text):
    assert "a comment starts with !" in str(failure(lexfst.compile_lexc, text))


@pytest.mark.parametrize("rule", ["a -> b || _ b ;", "a (->) b ;", "a:b -> _ b ;"])
def test_a_replace_rule_in_twolc(rule):
    message = str(failure(lexfst.compile_twolc, f'Alphabet a b ;\nRules\n"r" {rule}'))
    assert "an arrow of xfst" in message and "--dialect" not in message


@pytest.mark.parametrize(
    ("entry", "is_missing"), [("+Sg:0 ;", True), ("+Pl:s ;", True), ("cat ;", True), ("a Nouns ;", False)]
)
def test_a_forgotten_continuation(entry, is_missing):
    found = next(item for item in root(f"b # ;\n{entry}").warnings if item.kind == "undefined-continuation")
    assert ("continuation is missing" in found.hint) == is_missing


@pytest.mark.parametrize("copies", [1, 3000])
@pytest.mark.parametrize(
    ("form", "tag"), [("+Nom:0", "+Nom"), ("x+N+Sg1:x", "+Sg1"), ("x+N%#y:xy", None), ("+N:s", None)]
)
def test_a_tag_behind_a_declared_one(form, tag, copies):
    entries = "".join(f"w{number}+N:w # ;\n" for number in range(copies))
    found = [
        x.message for x in root(f"{entries}{form} # ;", "Multichar_Symbols +N +Sg").warnings if "tag" in x.kind
    ]
    assert [message.split("'")[1] for message in found] == ([tag] if tag else [])


def test_a_letter_that_only_a_centre_has():
    assert "missing-pair" in kinds(lexfst.compile_twolc('Alphabet b ;\nRules\n"r" a:b <=> _ b ;'))
    assert "missing-pair" not in kinds(lexfst.compile_twolc(RULES))


@pytest.mark.parametrize(("words", "line"), [("a\nb \n", 2), (" a\n", 1), ("a\u00a0\n", 1), ("a b\n", None)])
def test_a_blank_at_the_end_of_a_listed_word(words, line):
    write("w.txt", words)
    found = lexfst.compile_regex('@txt"w.txt"', dialect="xerox").warnings
    assert [item.place.line for item in found] == ([line] if line else [])


@pytest.mark.parametrize(
    ("expression", "warns"),
    [
        ("[{pic} | {mats}] .o. c -> ts", True),
        ("{pic} .o. c -> ts", False),
        ('{mats} | "ts"', False),
        ("c -> ts", False),
    ],
)
def test_letters_that_are_run_together(expression, warns):
    assert ("implicit-symbol" in kinds(lexfst.compile_xfst(f"regex {expression} ;"))) == warns


@pytest.mark.parametrize("line", ["!€ ab", "! !€ ab", "!! € ab", "!$ ab"])
def test_a_test_with_the_wrong_mark(line):
    run = lexfst.run_tests(write("r.twolc", f"{RULES}{line}\n!!€ ab\n!!€ bb\n"))
    assert [(item.kind, item.place.line) for item in run.warnings if "test" in item.kind] == [("skipped-test", 4)]


def test_lexc_tests_without_a_header():
    write("l.lexc", "LEXICON Root\na # ;\n!!€ b: b\n!!€ c: c\n!!€x: Later\n!!€ a: a\n")
    assert [item.place.line for item in lexfst.run_tests(Path("l.lexc")).warnings] == [3]


@pytest.mark.parametrize("between", ['"s" a:a => _ ;\n', "\n"])
def test_a_stray_line_is_blamed_where_it_stands(between):
    pair = "!!€ ab\n!!€ bb\n"
    write("r.twolc", f"{RULES}{pair}{between}{pair}!!€ aab\n{between}{pair}")
    assert failure(lexfst.run_tests, Path("r.twolc")).place.line == 9
