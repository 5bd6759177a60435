"""The wording and the places of syntax errors in twolc and lexc."""

import sys

import pytest
from helpers import failure, root

import lexfst

HEAD = "Alphabet a b c ;\n"
RULES = f"{HEAD}Rules\n"
ESCAPE = "put % before it"
SHAPE = 'A rule is "NAME" CENTRE'


def first_error(function, text, **options):
    found = next(item for item in failure(function, text, **options).diagnostics if item.severity == "error")
    return f"{found.place.line}:{found.place.column} {found.message}", found.hint


@pytest.mark.parametrize(
    ("text", "error", "hint"),
    [
        ("", "1:1 expected 'Alphabet', but found the end", "starts with its Alphabet"),
        ("Rules", "1:1 expected 'Alphabet', but found 'Rules'", "starts with its Alphabet"),
        ("Alphabet a + ; Rules", "1:12 expected ';', but found '+'", "needs % before it"),
        ("Alphabet a\nRules", "2:1 expected ';', but found 'Rules'", "ends with a semicolon"),
        ("Alphabet a: ; Rules", "1:10 a pair in the Alphabet needs both of its sides", "a:0"),
        (HEAD, "1:17 expected 'Rules', but found the end", "come last"),
        (f"{HEAD}Diacritics x ) ; Rules", "2:14 expected a symbol or ';', but found ')'", ESCAPE),
        (f"{HEAD}Sets V = a\nW = b ; Rules", "3:3 expected ';' to end the list before this, but found '='", ""),
        (f"{HEAD}Sets V = a:b ; Rules", "2:10 expected a symbol or ';', but found 'a:b'", ESCAPE),
        (f"{HEAD}Sets V a ; Rules", "2:8 expected '=', but found 'a'", ""),
        (f"{HEAD}Sets * = a ; Rules", "2:6 expected a name, but found '*'", ESCAPE),
        (f"{HEAD}Definitions D = a _ ; Rules", "2:19 expected ';', but found '_'", ""),
        (
            f"{RULES}a:b <=> _ ;",
            "3:1 expected the name of a rule in straight double quotes, but found 'a:b'",
            SHAPE,
        ),
        (f'{RULES}"r" <=> _ ;', "3:5 expected a symbol or an expression, but found '<=>'", ESCAPE),
        (f'{RULES}"r" a:b _ ;', "3:9 expected one of <=> => <= /<=, but found '_'", SHAPE),
        (f'{RULES}"r" <[ a:b <=> _ ;', "3:12 expected ']>', but found '<=>'", "'<[' at <twolc>:3:5 is still open"),
        (f'{RULES}"r" a:b <=> c ;', "3:15 expected '_', but found ';'", SHAPE),
        (f'{RULES}"r" a:b <=>\n"s" a:c => _ ;', "4:1 expected '_', but found '\"s\"'", SHAPE),
        (f'{RULES}"r" a:b <=> _ c _ ;', "3:17 expected ';', but found '_'", "one _"),
        (f'{RULES}"r" a:b <=> [ c ] ^ _ ;', "3:19 expected '_', but found '^'", SHAPE),
        (f'{RULES}"r" a:b <=> [ ( c ) _ ;', "3:21 expected ']', but found '_'", "'[' at <twolc>:3:13 is still"),
        (f'{RULES}"r" a:b <=> c | _ ;', "3:17 expected a symbol or an expression, but found '_'", ESCAPE),
        (f'{RULES}"r" a:b <=> \\ _ ;', "3:15 expected a symbol or an expression, but found '_'", ESCAPE),
        (f'{RULES}"r" a:b:c <=> _ ;', "3:8 a pair has one colon", "%:"),
        (f'{RULES}"r" a:b <=> _ c^3,1 ;', "3:16 the bounds of ^3,1 are the wrong way round", ""),
        (f'{RULES}"r" a:b <=> _ ; where ;', "3:23 expected the name of a variable, but found ';'", ESCAPE),
        (f'{RULES}"r" X:b <=> _ ; where X ( a ) ;', "3:25 expected 'in', but found '('", ""),
        (
            f'{RULES}"r" X:b <=> _ ; where X in ;',
            "3:28 expected a set, or a list in parentheses, but found ';'",
            ESCAPE,
        ),
        (f'{RULES}"r" X:b <=> _ ; where X in ( a ;', "3:32 expected a symbol or ')', but found ';'", ESCAPE),
        (f'{RULES}"r" X:b <=> _ ; where X in (a) c _ ;', "3:32 expected ';', but found 'c'", "A where clause is"),
        (
            f'{RULES}"r" X:b <=> _ ; where X in (a) ; c _ ;',
            "3:34 expected the name of the next rule, but found 'c'",
            SHAPE,
        ),
    ],
)
def test_twolc(text, error, hint):
    found, found_hint = first_error(lexfst.compile_twolc, text)
    assert (found, hint in found_hint) == (error, True)


@pytest.mark.parametrize(
    ("text", "error", "hint"),
    [
        ("", "1:1 there is no LEXICON", "LEXICON Root"),
        ("cat # ;", "1:1 expected Multichar_Symbols, Definitions or LEXICON", ""),
        ("LEXICON ;", "1:1 expected a name after LEXICON", ""),
        ("Multichar_Symbols %\nLEXICON Root", "1:19 this % has no character after it", ""),
        ("Definitions\nV a ;\nLEXICON Root", "2:1 expected a definition", "NAME = EXPRESSION"),
        ("LEXICON Root\ncat #", "2:6 expected ';' after '#'", "An entry is"),
        ("LEXICON Root\ncat N\nLEXICON N\n# ;", "2:6 expected ';' after 'N'", "An entry is"),
        ("LEXICON Root\ncat #\n< a > # ;", "2:6 expected ';' after '#'", "An entry is"),
        ('LEXICON Root\ncat # "gloss"\ndog # ;', "2:14 expected ';' after '\"gloss\"'", "An entry is"),
        ("LEXICON Root\nice cream # ;", "2:10 expected ';' after 'cream'", "'% '"),
        ("LEXICON Root\na:b:c # ;", "2:4 expected ';' after 'b'", "An entry is"),
        ("LEXICON Root\n< a > b # ;", "2:8 expected ';' after 'b'", "An entry is"),
        ("LEXICON Root\n< a > ;", "2:7 this entry has no continuation class", "An entry is"),
        ("LEXICON Root\n< a >", "2:6 the last entry is not finished", "An entry is"),
        ("LEXICON Root\na%\n# ;", "2:2 unexpected '%'", "write %%"),
    ],
)
def test_lexc(text, error, hint):
    found, found_hint = first_error(lexfst.compile_lexc, text)
    assert (found, hint in found_hint) == (error, True)


def test_each_bad_part_of_a_grammar_is_reported():
    text = """Alphabet a * ;
    Sets V = a:b ; W = "x" "y" ; X = a ;
    Definitions D = [ ; E = a ;
    Rules "one" a _ ; "two" a:b => _ ;
    "three" a:b => _ a
    "four" a:b:c => _ ;"""
    assert [item.place.line for item in failure(lexfst.compile_twolc, text).diagnostics] == [1, 2, 2, 3, 4, 6, 6]


def test_each_bad_part_of_a_lexicon_is_reported():
    text = "stray\nDefinitions\nV ;\nW = a ;\nLEXICON ;\nlost # ;\nLEXICON Root\na b c ;\nok # ;\n< [\n a > # ;\n;"
    assert [item.place.line for item in failure(lexfst.compile_lexc, text).diagnostics] == [1, 3, 5, 8, 11, 12]


@pytest.mark.parametrize(
    ("function", "text", "line", "meant"),
    [
        (lexfst.compile_twolc, 'ALPHABET a ;\nRules "r" a:b => _ ;', 1, "Alphabet"),
        (lexfst.compile_twolc, f"{HEAD}sets V = a ; Rules", 2, "Sets"),
        (lexfst.compile_twolc, f'{HEAD}Sets V = a ;\nRULES\n"r" a:b => V _ ;', 3, "Rules"),
        (lexfst.compile_twolc, f'{RULES}"r" X:b => _ ;\nWhere X in ( a ) ;', 4, "where"),
        (lexfst.compile_twolc, f'{RULES}"r" X:b => _ ;\nwhere X in ( a ) Matched ;', 4, "matched"),
        (lexfst.compile_lexc, "multichar_symbols +N\nLEXICON Root\n# ;", 1, "Multichar_Symbols"),
        (lexfst.compile_lexc, "LEXICON Root\ncat N ;\nlexicon N\ns # ;", 3, "LEXICON"),
        (lexfst.compile_lexc, "LEXICON Root\ncat # ;\nEnd\n", 3, "END"),
    ],
)
def test_a_keyword_in_the_wrong_case_is_named(function, text, line, meant):
    found, hint = first_error(function, text)
    assert (found.startswith(f"{line}:"), hint.endswith(f"write {meant}.")) == (True, True)


@pytest.mark.parametrize("context", ["[" * 5000 + "c" + "]" * 5000, "\\" * 5000 + "c", "c" + "*" * 5000], ids=len)
def test_deep_nesting_in_twolc_is_refused(context):
    assert "nesting=200" in str(failure(lexfst.compile_twolc, f'{RULES}"r" a:b => {context} _ ;'))


def test_long_flat_input_is_no_nesting():
    count = 2 * sys.getrecursionlimit()
    assert len(lexfst.compile_twolc(f'{RULES}"r" a:b => {" | ".join(["c"] * count)} _ ;').names) == 1
    assert len(root("a : b # ;\n" * count).sublexicons) == 1
