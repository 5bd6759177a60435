from pathlib import Path

import pytest
from helpers import failure, kinds, root, write

import lexfst

# entries of Root, and the forms of some analyses
ENTRIES = [
    ("owl # ; owls # ;", {"owl": ["owl"], "ow": []}),
    ("goose:geese # ;", {"goose": ["geese"], "geese": []}),
    ("a0b:xyz # ;", {"ab": ["xyz"]}),
    ("1%0%!:%;%:%% # ;", {"10!": [";:%"]}),
    ("a% b # ;", {"a b": ["a b"]}),
    ("a: # ; :b # ; c : d # ;", {"a": [""], "": ["b"], "c": ["d"]}),
    ("a\n#\n;", {"a": ["a"]}),
    ('a # "a gloss ; with ! marks" ;', {"a": ["a"]}),
    ("a # ; ! b # ;", {"b": []}),
    ("a # ;\nEND\nb # ;", {"a": ["a"], "b": []}),
    ("END # ; Lexicon # ; Definitions:x # ;", {"END": ["END"], "Lexicon": ["Lexicon"], "Definitions": ["x"]}),
    ("a # ;\nEND ;\nLEXICON END\nb # ;", {"a": ["a"], "b": ["b"]}),
    ("NOFLAGS # ; Declarations # ;", {"NOFLAGS": ["NOFLAGS"], "Declarations": ["Declarations"]}),
    ("a#b # ; x>y # ;", {"a#b": ["a#b"], "x>y": ["x>y"]}),
    ("< a (b) c* d+ > # ;", {"ad": ["ad"], "abccdd": ["abccdd"], "ab": []}),
    (
        "< a^2 | b^1,2 | c^{2,3} | d^<2 | e^>1 > # ;",
        {"aa": ["aa"], "a": [], "bbb": [], "ccc": ["ccc"], "dd": [], "e": [], "eee": ["eee"]},
    ),
    ("< a^0 b | c^<0 > # ;", {"b": ["b"], "": []}),
    ("< [a b | c] .x. [x y] > # ;", {"ab": ["xy"], "c": ["xy"]}),
    ("< {ab}:c {x|y} > # ;", {"abx": ["cx"]}),
    ("< x \\a > # ;", {"xa": [], "xx": ["xx"], "xж": ["xж"]}),
    ("< ~$[a a] & ?^3 > # ;", {"aba": ["aba"], "baa": [], "ab": []}),
    ("< $.a > # ;", {"bab": ["bab"], "aa": [], "b": []}),
    ("< $?a > # ;", {"bab": ["bab"], "aa": [], "b": ["b"]}),
    ("< [a b]/[x y] > # ;", {"xyaxyb": ["xyaxyb"], "axb": []}),
    ("< [a | b | c] - b - c > # ;", {"a": ["a"], "c": []}),
    ("< [a:b c].i | [d:e].u | [f:g].l | [x y].r > # ;", {"bc": ["ac"], "d": ["d"], "g": ["g"], "yx": ["yx"]}),
    ("< ?* .o. [a:b | \\a]* > # ;", {"zaz": ["zbz"]}),
    ("< ?:x > # ;", {"q": ["x"], "x": ["x"]}),
    ('< "a b":0 "\\u00e9" %> > # ;', {"a bé>": ["é>"]}),
    ("< a ! comment >\n b > # ;", {"ab": ["ab"]}),
]


@pytest.mark.parametrize(("entries", "forms"), ENTRIES)
def test_entries(entries, forms):
    net = root(entries)
    assert {analysis: net.lookdown(analysis) for analysis in forms} == forms


def test_sides_are_paired_from_the_left_and_cut_by_longest_match():
    net = root("ab+Pl1:xy # ;", "Multichar_Symbols +P +Pl")
    assert net.labels == ["+Pl:0", "1:0", "a:x", "b:y"]


def test_zero_inside_a_declared_symbol():
    assert list(root("a+G0:b0 # ; c+G%0:d # ;", "Multichar_Symbols +G0")) == [("a+G0", "b"), ("c+G0", "d")]


def test_definitions_count_inside_expressions_only():
    net = root("< W > # ; V # ;", "Definitions\nV=a|e;\nW = V V ;")
    assert sorted(analysis for analysis, _ in net) == ["V", "aa", "ae", "ea", "ee"]


@pytest.mark.parametrize("keyword", ["Definitions", "DEFINITIONS", "Declarations", "DECLARATIONS"])
def test_all_spellings_of_the_keywords(keyword):
    text = f"NoFlags Root ;\nMULTICHAR_SYMBOLS ab END\n{keyword}\nEND = c ;\nLexicon Root\nab # ; < END > # ;"
    assert lexfst.compile_lexc(text).labels == ["ab", "c"]


def test_a_guesser_gives_the_net_of_its_entries_taken_one_by_one():
    entries = [
        f"< [a|b|c]* {' '.join(f'{n:03b}'.replace('0', 'a').replace('1', 'b'))} x:0 > N{n % 3} ;" for n in range(12)
    ]
    classes = "".join(f"\nLEXICON N{n}\n%{n} # ;" for n in range(3))
    apart = (
        "".join(f"E{n} ;" for n in range(12))
        + classes
        + "".join(f"\nLEXICON E{n}\n{x}" for n, x in enumerate(entries))
    )
    root("\n".join(entries) + classes).save("joined.net")
    root(apart).save("apart.net")
    assert Path("joined.net").read_bytes() == Path("apart.net").read_bytes()
    assert lexfst.load("joined.net").lookdown("cabbx0") == ["cabb0"]


def test_weights_add_up_and_the_lightest_comes_first():
    net = root(
        'a:x B "weight: 2" ; < a:y::0.5 > B "weight: -1" ; a:x B "weight: 7" ;\nLEXICON B\n# "weight: 1.25" ;'
    )
    assert net.lookdown_weighted("a") == [("y", 0.75), ("x", 3.25)]


def test_a_loop_of_empty_entries_with_negative_weight_is_refused():
    assert "negative" in str(failure(root, 'Root "weight: -1" ; a # ;'))


def test_files_share_lexicons_but_end_and_declare_on_their_own():
    net = lexfst.compile_lexc(
        ["LEXICON Root\nab B ;\nEND\nz # ;", "c B ;\nMultichar_Symbols ab\nLEXICON B\nab # ;"]
    )
    assert list(net) == [("cab", "cab"), ("abab", "abab")]
    assert net.sublexicons == (("Root", 1), ("B", 1))
    assert net.states == 4


def test_a_saved_net_is_inserted_and_its_unknowns_are_widened():
    root("< \\a > # ;").save("not-a.net")
    net = root('< @"not-a.net"+ b > # ;')
    assert (net.lookdown("zbb"), net.lookdown("ab")) == (["zbb"], [])
    assert net.files == (Path("not-a.net"),)


def test_dialects_differ_on_braces_and_complement():
    assert root("< {a|b} > # ;", dialect="hfst").lookdown("a|b") == ["a|b"]
    assert root("< ~a* > # ;", dialect="hfst").lookdown("aa") == []
    tight = root("< ~a* > # ;")
    assert (tight.lookdown("aa"), kinds(tight)) == (["aa"], ["precedence"])


@pytest.mark.parametrize(
    ("entries", "line", "column", "message"),
    [
        ("a #\nb # ;", 3, 4, "expected ';' after '#'"),
        ("Next ! why\nb # ;", 3, 5, "expected ';' after 'Next'"),
        ("a # ;,\nb:c # ;", 3, 7, "expected ';' after ','"),
        ("a\n#\nb # ;", 4, 2, "expected ';' after '#'"),
        ("a # ;\n< a | > # ;", 4, 7, "expected a symbol"),
        ("< [ a > # ;", 3, 7, "expected ']'"),
        ("< a # ;", 3, 1, "not closed"),
        ("< ~[a:b] > # ;", 3, 3, "needs a language"),
        ("< a^3,1 > # ;", 3, 4, "wrong way round"),
        ('< @"absent" > # ;', 3, 3, "cannot read 'absent'"),
        (";", 3, 1, "no continuation class"),
        ('a "b # ;', 3, 3, "unexpected '\"'"),
    ],
)
def test_errors_have_their_place(entries, line, column, message):
    error = failure(root, entries)
    assert (error.place.line, error.place.column) == (line, column)
    assert message in str(error)


def test_several_errors_are_reported_in_one_run():
    error = failure(lexfst.compile_lexc, write("bad.lexc", "LEXICON Root\na b c ;\nok # ;\n< | > # ;\n;\n"))
    assert [item.place.line for item in error.diagnostics] == [2, 4, 5]
    assert str(error).startswith("bad.lexc:2:4: error: expected ';' after 'b'\n    a b c ;\n       ^\n")
