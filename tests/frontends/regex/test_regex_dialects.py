"""The expressions that foma or HFST gives a meaning of its own, and what the default dialect makes of them."""

from pathlib import Path

import pytest
from helpers import kinds, needs, root, sh, write

import lexfst

FLAG = '"@P.F.v@"'
PASSING = "set flag-is-epsilon ON\nregex"
HIDING = "set xerox-composition OFF\nregex"


def outputs(net, inputs):
    return {word: " ".join(sorted(set(net.lookdown(word)))) or None for word in inputs}


def script(text):
    return text if "regex" in text else f"regex {text} ;"


# a dialect, an expression or a script, and what it makes of some words
MEANINGS = [
    ("hfst", "m n .#. -> o", {"mnz": "oz"}),
    ("hfst", f'{PASSING} 0:"@R.F@" m .o. m:n ;', {"m": "n"}),
    ("hfst", f'{PASSING} m .o. "@R.F@":0 m:n ;', {"m": "n"}),
    ("foma", f'{PASSING} m .o. "@R.F@":0 m:n ;', {"m": None}),
    ("hfst", f'{PASSING} m .o. 0:"@R.F@" m:n ;', {"m": None}),
    ("hfst", f'{PASSING} ["@R.F@":0 m .o. m:n].i ;', {"n": None}),
    ("foma", f'{PASSING} ["@R.F@":0 m .o. m:n].i ;', {"n": "m"}),
    ("hfst", "m -> n .#.", {"zmz": "znz"}),
    ("hfst", "n <- .#. m", {"zn": "zm zn"}),
    ("hfst", "m .#. @-> .#. n ... o", {"zmz": "znmoz"}),
    ("hfst", "define Edge .#. ;\nregex Edge -> n || m _ ;", {"zmz": "zmnz"}),
    ("hfst", "m .#. => n _", {"nm": "nm", "mz": "mz", "zm": None}),
    ("hfst", "[m:n]+ @-> o ... p", {"zmmz": "zonnpz", "n": "n"}),
    ("hfst", "m -> n , o (->) p", {"mo": "np"}),
    ("hfst", "m (->) n , o -> p", {"o": "o p"}),
    ("hfst", "m -> [. n .]", {"m": "n"}),
    ("hfst", "m -> n ...... o", {"m": "nmo"}),
    ("hfst", "m`n:o", {"m`n": "o"}),
    ("hfst", "m^> 1", {"m": None, "mm": "mm"}),
    ("hfst", "`[m:n n, m:n, o:p]", {"on": "pn", "mn": None}),
    ("foma", "m p @-> || .#. _ ,, n:o @-> || _ .#.", {"mp": "mp", "zmn": "zmo"}),
    ("foma", "m:n @-> o ... p", {"mn": "monp"}),
    ("foma", "m:n -> o || z _", {"zmzn": "zmzo"}),
    ("foma", "m:n -> o , p -> q", {"mnp": "moq"}),
    ("foma", "m -> n || o:p _ q:0", {"om": "om", "pm": "pn"}),
    ("foma", "define M .# m .# ;\ndefine N n ;\nregex M | N ;", {"m": "m", "n": "n"}),
    ("foma", "m .# o\n n", {"mn": "mn", "mon": None}),
    ("foma", "m^{2} | n^ 2 | o^{1, 2}", {"m2": "m2", "n2": "n2", "mm": None, "oo": "oo"}),
    ("foma", "m -> n ||| o _ , m:n _", {"ommm": "onnn", "nmm": "nmm"}),
    ("foma", "m -> n ||| _ o:p ,, o (->) p", {"mo": "mo np", "mp": "mp"}),
    ("foma", "m <- n ||| o:p _ ,, o (<-) p", {"om": "om pm pn"}),
    ("foma", "_closeu(? m | ?:n o)", {"zm": "zm", "zo": None, "mo": "no"}),
    *[
        (dialect, text, expected)
        for dialect in ("foma", "hfst")
        for text, expected in [
            (f"{PASSING} m:n .P. {FLAG} [m:o | p] ;", {"m": "n", "p": "p"}),
            (f"{PASSING} m:n .p. {FLAG} [o:n | p] ;", {"o": None, "p": "p"}),
        ]
    ],
    ("hfst", f"{HIDING} m .P. [{FLAG} n | o] ;", {"m": "m", "n": None, "o": "o"}),
    ("hfst", f"{FLAG} m .P. ? n", {"n": "n"}),
    ("foma", f"{PASSING} [m n {FLAG}] /// n ;", {"m": "m"}),
    ("foma", f"{PASSING} m \\\\\\ [{FLAG} m n] ;", {"n": "n"}),
    ("foma", f"{PASSING} _isfunctional({FLAG} m:n | m:o) p | _isfunctional({FLAG} m) q ;", {"p": None, "q": "q"}),
    ("foma", f"{PASSING} _isunambiguous({FLAG} m:n | m:o) p | q ;", {"p": None, "q": "q"}),
    ("hfst", f"[{FLAG} m] .o. [m -> {FLAG} n || ? _]", {"m": "n"}),
    ("hfst", f"[{FLAG} m] .o. [? m .x. {FLAG} n]", {"m": "n"}),
    ("hfst", f'{PASSING} [{FLAG} m]:n "@R.F@" .o. ?* ;', {"m": "n"}),
    ("hfst", f'{PASSING} [m:[{FLAG} n]] "@R.F@" ;', {"m": "n"}),
    ("hfst", f"[{FLAG} m] .o. ~[[{FLAG} | n] - {FLAG}]", {"m": "m"}),
    ("foma", f'{PASSING} [[m | {FLAG}] - {FLAG} .P. n] "@R.F@" ;', {"n": None}),
    ("hfst", f"[{FLAG} m | n] .o. ~[{FLAG} o]", {"m": None, "n": "n"}),
    ("hfst", f"[{FLAG} m | n] .o. ~[{FLAG} o:p].u", {"m": None, "n": "n"}),
    ("hfst", f"[{FLAG} m | n] .o. [o => {FLAG} _]", {"m": None, "n": "n"}),
    ("hfst", f"[{FLAG} m | n] .o. $?[{FLAG} o]", {"m": None, "n": "n"}),
]
# Meanings that follow from the definitions, where the peer lacks the operator or its result is faulty.
OWN_MEANINGS = [
    ("foma", "m n @-> || .#. _ ,, n:o @-> || _ .#.", {"mn": "mn", "zmn": "zmo"}),
    ("foma", f"{PASSING} {FLAG} [m:n | o] .-u. m ;", {"m": None, "o": "o"}),
    ("hfst", f"{PASSING} {FLAG} [m:n | o] .-l. n ;", {"m": None, "o": "o"}),
    ("foma", f"{PASSING} _ambpart({FLAG} m:n | m:o | p) ;", {"m": "n o", "p": None}),
    ("foma", f"{PASSING} _unambpart({FLAG} m:n | m:o | {FLAG} p) ;", {"m": None, "p": "p"}),
    ("xerox", f"{PASSING} m:n .P. {FLAG} m:o ;", {"m": "n o"}),
    ("xerox", f"[{FLAG} m | n] .o. ~[{FLAG} o]", {"m": "m", "n": "n"}),
    ("xerox", f'{PASSING} [m:[{FLAG} n]] "@R.F@" ;', {"m": None}),
    ("xerox", "m -> n , o (->) p", {"mo": "no np"}),
    ("xerox", "m^{2} | n^ 2", {"mm": "mm", "nn": "nn"}),
]


@pytest.mark.parametrize(("dialect", "text", "expected"), MEANINGS + OWN_MEANINGS)
def test_a_dialect_gives_its_own_meaning(dialect, text, expected):
    assert outputs(lexfst.compile_xfst(script(text), dialect=dialect), expected) == expected


@needs("foma", "hfst-xfst")
@pytest.mark.parametrize(("dialect", "text", "expected"), MEANINGS)
def test_those_are_the_meanings_of_the_peers(dialect, text, expected):
    write("a.xfst", f"{script(text)}\nsave stack a.net\n")
    sh("foma -q -f a.xfst" if dialect == "foma" else "hfst-xfst -q -F a.xfst")
    assert outputs(lexfst.load("a.net"), expected) == expected


@pytest.mark.parametrize(
    ("expression", "word", "default", "hfst"),
    [
        ("$[m::4 n]", "zmnz", 4, 0),
        ("$::2 [m::1]", "mm", 5, 4),
        ("$[m:n::4]", "zm", 4, 4),
        ("$.[m::4]", "zm", 4, 4),
        ("$?[m::4]", "zm", 0, 4),
        ("$?[m::4]", "z", 0, 0),
        ("\\m::2", "z", 2, 0),
        ("[\\m]::2", "z", 2, 2),
        ("~[m::2]", "z", 0, 0),
        ("[m | n]::1 - n::2", "m", 1, 1),
        ("m::1 -> n::2 || o::4 _", "om", 3, 3),
    ],
)
def test_weights_under_containment_and_complements(expression, word, default, hfst):
    for dialect, weight in (("xerox", default), ("hfst", hfst)):
        net = lexfst.compile_regex(expression, dialect=dialect)
        assert min(cost for _, cost in net.lookdown_weighted(word)) == weight


def test_a_rule_that_rewrites_the_edge_is_reported_as_dead():
    net = lexfst.compile_regex("m .#. -> n", dialect="xerox")
    assert net.lookdown("m") == ["m"] and kinds(net) == ["dead-rule"]
    assert not lexfst.compile_regex("m (.#.) -> n", dialect="xerox").warnings


@pytest.mark.parametrize("dialect", ["xerox", "foma", "hfst"])
def test_no_dialect_rewrites_a_relation_in_a_lone_plain_rule(dialect):
    with pytest.raises(lexfst.LexfstError, match="must be a language") as caught:
        lexfst.compile_regex("m:n -> o", dialect=dialect)
    assert "--dialect" not in str(caught.value)


def test_markup_cannot_take_a_first_arrow_that_points_left():
    with pytest.raises(lexfst.LexfstError, match="needs an arrow that points right"):
        lexfst.compile_regex("m <- n , o -> p ... q", dialect="hfst")


@pytest.mark.parametrize("command", ["read spaced-text a.txt", 'regex @stxt"a.txt" ;'])
def test_foma_takes_the_lines_of_spaced_text_in_twos(command):
    write("a.txt", "m n\no\np\nq 0\nr\n\ns\n")
    assert sorted(lexfst.compile_xfst(command, dialect="foma")) == [("mn", "o"), ("p", "q"), ("r", "r"), ("s", "s")]
    assert sorted(lexfst.compile_xfst(command)) == [(word, word) for word in ["mn", "o", "p", "q", "r", "s"]]


def test_hfst_has_the_empty_line_of_an_inserted_list_and_the_pairs_of_one_that_is_read():
    write("a.txt", "m:no\n\np\\:q\n")
    write("b.txt", "m:no p\nq\\:r\n")
    assert sorted(lexfst.compile_regex('@txt"a.txt"', dialect="hfst")) == [(x, x) for x in ["", "m:no", "p\\:q"]]
    assert sorted(lexfst.compile_xfst("read text a.txt", dialect="hfst")) == [("mo", "no"), ("p:q", "p:q")]
    assert sorted(lexfst.compile_xfst("read spaced-text b.txt", dialect="hfst")) == [("mp", "nop"), ("q:r", "q:r")]
    assert sorted(lexfst.compile_xfst("read text a.txt")) == [(x, x) for x in ["m:no", "p\\:q"]]


@pytest.mark.parametrize(("dialect", "words"), [("xerox", "mn"), ("foma", "m"), ("hfst", "m")])
def test_a_file_of_several_nets_stands_for_their_union_or_the_first(dialect, words):
    expected = [(word, word) for word in words]
    saving = "regex m ;\nregex n ;\nsave stack a.net\nclear stack\n"
    assert sorted(lexfst.compile_xfst(f'{saving}regex @"a.net" ;', dialect=dialect)) == expected
    assert Path("a.net").exists()
    assert sorted(lexfst.compile_regex('@"a.net"', dialect=dialect)) == expected
    assert sorted(root('< @"a.net" > # ;', dialect=dialect)) == expected


@pytest.mark.parametrize(("dialect", "expected"), [("xerox", []), ("foma", ["m"]), ("hfst", ["m"])])
def test_whether_any_symbol_reads_a_flag_in_a_lexicons_composition(dialect, expected):
    assert root(f"< {FLAG} m .o. ?* > # ;", dialect=dialect).lookdown("m") == expected
