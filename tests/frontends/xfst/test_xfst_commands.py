"""What the peers' scripts write: short names, argument shapes and variables; and the note on each difference."""

import re
from pathlib import Path

import pytest
from helpers import write
from test_xfst import FALSE, TRUE, printed, text_of

import lexfst
from lexfst import LexfstError, XfstInterpreter

SPELLINGS = {
    "test unambiguous": "tunam",
    "test sequential": "tseq",
    "test upper-universal": "tuu",
    "test lower-universal": "tlu",
    "test overlap": "to",
    "extract unambiguous": "exunamb",
    "ambiguous upper": "ambiguous",
    "close sigma": "close",
    "print lower-words": "low",
    "print sigma": "pr sig",
    "print net": "pr net",
    "print stack": "pr sta",
    "print longest-string": "pls",
    "epsilon-remove net": "eps",
    "sort net": "sort input",
    "quit": "näkemiin",
}


def test_short_names():
    assert {XfstInterpreter.full_name(short): short for short in SPELLINGS.values()} == SPELLINGS


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("echo a / hyvästi / echo b", "a"),
        ("echo a / au revoir / echo b", "a"),
        ("set obey-flags OFF / show variable obey-flags / show var minimal", "obey-flags = OFF|minimal = ON"),
        ("set med-limit 7 / show med-limit", "med-limit = 7"),
        ("regex a ; / regex b ; / assert-stack 2 / print stack-size", "2"),
        ('regex "@P.F.a@":x* ; / test infinitely ambiguous / regex a* ; / tia', f"{TRUE}|{FALSE}"),
        ("list V a ; / list C b ; / print list C", "C\tb"),
        ("regex a ; / name net N / name", "N"),
        ("regex a:b ; / att > n / clear / att < n / words / att", "a:b|0\t1\ta\tb|1"),
        ("to = a ; / na = b ; / regex to na ; / words", "ab"),
    ],
)
def test_shapes(script, expected):
    assert printed(script) == expected


@pytest.mark.parametrize(
    ("script", "dialect", "message"),
    [
        *(
            (command, "xerox", "is not supported")
            for command in ("fac", "wdefs", "print props", "licence", "sy ls")
        ),
        ("regex a ; / seq", "foma", "'sequentialize' is not supported"),
        ("regex a ; / write att n in.syms out.syms", "hfst", "symbol tables is not supported"),
        ("list V a-z ;", "xerox", "a range is not supported"),
        ("regex a ; / assert-stack 2", "xerox", "the stack has 1 net"),
        ("print list V", "xerox", "there is no list V"),
    ],
)
def test_refusals(script, dialect, message):
    with pytest.raises(LexfstError, match=message):
        printed(script, dialect=dialect)


PASSING = 'regex a "@P.F.x@" b .o. a b ; / test non-null'


@pytest.mark.parametrize(
    ("setting", "passing"),
    [
        ("flag-is-epsilon ON", "xerox foma hfst"),
        ("flag-is-epsilon on", "xerox"),
        ("flag-is-epsilon 1", "xerox foma"),
        ("flag-is-eps ON", "foma"),
        ("compose-flag-as-special ON", "hfst"),
        ("harmonize-flags ON", "xerox"),
    ],
)
def test_settings(setting, passing):
    script = f"set {setting} / {PASSING}"
    assert [name for name in ("xerox", "foma", "hfst") if printed(script, dialect=name) == TRUE] == passing.split()


def test_hfst_keeps_the_features_of_two_nets_apart():
    script = 'set harmonize-flags ON / regex "@P.F.x@" a .o. "@D.F.x@" a:b ; / print flags / down a'
    assert printed(script, dialect="hfst") == "Flags: @D.F_2.x@ @P.F_1.x@|Size: 2.|b"


def test_spellings_of_one_dialect():
    assert printed("regex a ; / regex b ; / tu / words", dialect="foma") == "a"
    assert printed("regex a ; / tu", dialect="hfst") == TRUE
    assert printed("define A a ; / write dot A", dialect="hfst").startswith("digraph")
    printed("regex a ; / att made", dialect="foma")
    assert Path("made").exists()


LEXICONS = {
    "blank.lexc": "LEXICON Root\nice cream # ;\n",
    "plain.lexc": "Multichar_Symbols +G%0\nLEXICON Root\na+G%0:a # ;\n< b > # ;\n",
    "vowel.lexc": "LEXICON Root\n< Vowel > # ;\n",
    "a.att": "0\t1\ta\ta\n1\n",
}


def named(diagnostic):
    return " ".join(sorted(set(re.findall(r"--dialect (\w+)", diagnostic.hint))))


@pytest.mark.parametrize(
    ("script", "place", "dialects"),
    [
        ("regex a ; / regex b ; / regex c ; / rotate", "<xfst>:4", "foma hfst"),
        ("regex a ; / define X  / b ;", "<xfst>:2", "hfst"),
        ("regex a b ; / substitute symbol 0 for a", "<xfst>:2", "hfst"),
        ("regex %+N ; / substitute symbol x for %+N", "<xfst>:2", "foma hfst"),
        ("define N p ; / regex ? x ; / substitute defined N for x", "<xfst>:3", "hfst"),
        ("define N p ; / regex x:b ; / substitute defined N for x", "<xfst>:3", "foma"),
        (r"regex \a ; / compact sigma", "<xfst>:2", "hfst"),
        ("regex a ; / sigma net", "<xfst>:2", "hfst"),
        ("set flag-is-epsilon on", "<xfst>:1", "foma hfst"),
        ("set lexc-align ON", "<xfst>:1", "hfst"),
        ("att a.att", "<xfst>:1", "foma hfst"),
        ("define Vowel a ; / read lexc vowel.lexc", "<xfst>:2", "foma"),
        ("regex a ; / regex b ; / rotate / set flag-is-epsilon ON / set xerox-composition ON", None, None),
        ("define N p ; / regex x a ; / substitute defined N for x / substitute symbol y for a", None, None),
        ("define Vowel a ; / read lexc plain.lexc / read att a.att / compact sigma", None, None),
    ],
)
def test_the_note_on_dialects(script, place, dialects):
    for name, text in LEXICONS.items():
        write(name, text)
    for _ in ("cold", "cached"):
        notes = [item for item in XfstInterpreter(cache=True).run(text_of(script)) if item.kind == "dialect"]
        assert [(f"{x.place.file}:{x.place.line}", named(x)) for x in notes] == [(place, dialects)] * bool(place)
    assert "dialect" not in [item.kind for item in XfstInterpreter(dialect="xerox").run(text_of(script))]


@pytest.mark.parametrize(
    ("script", "dialects"), [("tu", "foma hfst"), ("read lexc blank.lexc", "foma"), ("xy", "")]
)
def test_an_error_names_the_dialects_that_read_the_command(script, dialects):
    write("blank.lexc", LEXICONS["blank.lexc"])
    with pytest.raises(LexfstError) as caught:
        lexfst.compile_xfst(text_of(script))
    assert named(caught.value.diagnostics[-1]) == dialects
