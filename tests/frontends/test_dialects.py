"""What the dialects read differently in lexc and twolc, and the note that says so."""

import random

import pytest
from helpers import failure, kinds, needs, root, seeds, sh, write

import lexfst
from lexfst.frontends.dialects import FOMA, HFST
from lexfst.frontends.lexc.compiler import compile_lexc
from lexfst.frontends.session import Session
from lexfst.runtime.nets.symbols import show_pair
from lexfst.runtime.plumbing.diagnostics import Source

# entries of Root, what stands before them, foma's pairs, and a part of the warning if one is due
FOMA_LEXICONS = [
    ("a:b:c # ;", "", [("a", "b:c")], "second colon"),
    ("x y a:b # ;", "", [("a", "b")], "drops 'x', 'y'"),
    ("a #\nb # ;", "", [("b", "b")], "drops 'a', '#'"),
    ("a : b # ;", "", [("b", "b")], "drops 'a', ':'"),
    ("a<b> # ;", "", [("b", "b")], "drops 'a'"),
    ("<a> b # ;", "", [("b", "b")], "drops '<a>'"),
    ("a # ;\nEND\nb # ;", "", [("a", "a"), ("b", "b")], "drops 'END'"),
    ("Lexicon\n# ;", "", [("Lexicon", "Lexicon")], None),
    ("a N ;\nx\nLEXICON N\n# ;", "", [("ax", "ax")], "takes 'x'"),
    ("a Gone ; b # ;", "", [("a", "a"), ("b", "b")], "this entry ends the word"),
    ("a x:y ; b # ;", "", [("a", "a"), ("b", "b")], "no LEXICON x:y"),
    ("a A%-b ; c A-b ;\nLEXICON A-b\nb # ;", "", [("a", "a"), ("cb", "cb")], "no LEXICON A%-b"),
    ("+x0:a +y%0 ;\nLEXICON +y%0\n+y%0 # ;", "Multichar_Symbols +x0 +y%0", [("+x+y0", "a+y0")], "0 of +x0"),
    ('a # "weight: 2" ;', "", [("a", "a")], "no weights"),
]


@pytest.mark.parametrize(("entries", "head", "pairs", "text"), FOMA_LEXICONS)
def test_foma_keeps_what_foma_keeps_and_warns(entries, head, pairs, text):
    net = root(entries, head, dialect="foma")
    assert sorted(net) == pairs
    assert any(text in item.message for item in net.warnings) if text else not net.warnings
    assert {weight for upper, _ in pairs for _, weight in net.lookdown_weighted(upper)} == {0}


@needs("foma")
@pytest.mark.parametrize(("entries", "head", "pairs", "text"), FOMA_LEXICONS)
def test_those_are_the_pairs_of_foma(entries, head, pairs, text):
    write("a.lexc", f"{head}\nLEXICON Root\n{entries}\n")
    sh("foma -e 'read lexc a.lexc' -e 'save stack a.foma' -s")
    assert sorted(lexfst.load("a.foma")) == pairs


def test_foma_reads_long_lexicons_as_it_reads_short_ones():
    entries = "".join(f"w{n:o}+x0:{n:o} # ;\n" for n in range(600)) + "a:b:c # ;\nEND"
    net = root(entries, "Multichar_Symbols +x0", dialect="foma")
    assert (net.lookdown("w17+x"), net.lookdown("a"), kinds(net)[:2]) == (["17"], ["b:c"], ["foma-reading"] * 2)


def test_an_error_that_foma_reads_past_names_its_dialect():
    assert "--dialect foma" in str(failure(root, "a:b:c # ;"))


def test_hfst_has_names_for_the_empty_string():
    entries = "a@0@b # ; c@_EPSILON_SYMBOL_@ # ;"
    assert sorted(root(entries, dialect="hfst")) == [("ab", "ab"), ("c", "c")]
    assert (root(entries).lookdown("a@@b"), kinds(root(entries))) == (["a@@b"], ["dialect"])


def path_of(entries, dialect, head=""):
    """The pairs of a lexicon's only path."""
    source = Source("a.lexc", f"{head}\nLEXICON Root\n{entries}\n")
    (path,) = aligned_paths(compile_lexc([source], dialect, Session(None)).net)
    return path


def test_sides_can_be_aligned_by_likeness():
    assert path_of("goose:geese # ;", HFST._replace(align=True)) == "g 0:e 0:e o:0 o:0 s e"
    assert path_of("0a:a0 # ;", FOMA._replace(align=True)) == "a"


@needs("hfst-lexc", "foma")
@pytest.mark.parametrize("seed", seeds(2))
def test_alignment_is_that_of_the_peers(seed):
    rng = random.Random(seed)
    forms = ["".join(rng.choices("abc0", k=rng.randrange(2, 7))) for _ in range(800)]
    forms = [form if form.strip("0") else "a" for form in forms]  # the peers lose an entry of nothing but zeros
    text = "LEXICON Root\n" + "".join(f"{x}:{y} # ;\n" for x, y in zip(forms[::2], forms[1::2], strict=True))
    write("a.lexc", text)
    sh("hfst-lexc -q -A a.lexc -o hfst.net")
    sh("foma -e 'set lexc-align ON' -e 'read lexc a.lexc' -e 'save stack foma.net' -s")
    for dialect in (HFST, FOMA):
        ours = compile_lexc([Source("a.lexc", text)], dialect._replace(align=True), Session(None)).net
        theirs = lexfst.load(f"{dialect.name}.net")._core
        assert sorted(aligned_paths(ours)) == sorted(aligned_paths(theirs.minimized()))


def aligned_paths(net):
    fst = lexfst.Net._of(net).fst
    paths = fst.paths()
    while not paths.done():
        labels = zip(paths.ilabels(), paths.olabels(), strict=True)
        yield " ".join(show_pair((net.symbols[upper], net.symbols[lower])) for upper, lower in labels)
        paths.next()


def test_lexicons_can_be_entered_through_flags():
    path = path_of("a N ;\nLEXICON N\nb # ;", HFST._replace(lexicon_flags=True), "NOFLAGS N ;")
    assert path == "@P.LEXNAME.Root@ @R.LEXNAME.Root@ a b @P.LEXNAME.#@ @R.LEXNAME.#@"


def grammar(rule, middle="", **options):
    return lexfst.compile_twolc(f'Alphabet a b c a:b ;\n{middle}\nRules\n"r" {rule}\n', **options)


def changed(rules):
    net = lexfst.compose(root("a # ; ac # ; ca # ; acc # ;"), rules)
    return sorted(upper for upper, lower in net if upper != lower)


@pytest.mark.parametrize(
    ("rule", "words", "is_left_out"),
    [
        ("a:b <=> _ [ c | ] .#. ;", ["a", "ac", "ca"], True),
        ("a:b <=> _ [ c - ] .#. ;", ["ac"], True),
        ("a:b <=>", [], True),
        ("a:b <=> c _ ; except", ["ca"], True),
        ("a:b <=> c _ ; where ;", ["ca"], True),
        ("a:b <=> X _ ; where X in c ;", ["ca"], False),
    ],
)
def test_what_only_hfst_lets_be_left_out(rule, words, is_left_out):
    rules = grammar(rule, dialect="hfst")
    assert (changed(rules), "left-out" in kinds(rules)) == (words, is_left_out)
    assert ("--dialect hfst" in str(failure(grammar, rule))) == is_left_out


def test_the_edge_has_no_sides_in_hfst():
    assert changed(grammar("a:b <=> .#.: _ ;")) == ["a", "ac", "acc"]
    assert changed(grammar("a:b <=> .#.: _ ;", dialect="hfst")) == ["ca"]


@pytest.mark.parametrize(
    ("middle", "rule", "at"),
    [
        ("", "a:b <=> _ \\c ;", "\\c"),
        ("", "a:b <=> c* ? c _ ;", "? c"),
        ("", "a:b <=> _ c ; except _ c [ ? - a ] b* ;", "? - a"),
        ("Definitions D = c [ b | : ] ;", "a:b <=> _ D ;", ": ]"),
        ("", "a:b <=> _ c 0 ;", "0 ;"),
        ("", "a:b <=> _ c X ; where X in ( b 0 ) ;", "X ;"),
        ("", "a:b <=> .#.: _ ;", ".#.:"),
        ("", "a:b <=> _ \\c^2 c ;", "^2"),
        ("", "0:c => _ .#. ;", "0:c"),
        ("", "0:c /<= a _ ;", "0:c"),
        ("", "a:b <=> _ [ \\c | b .#. ] ;", "\\c"),
        ("", "a:b | a:c <= _ c ;", "| a:c"),
        ("", "X:Y => _ c ; where X in ( a b ) Y in ( b c ) mixed ;", "mixed"),
        ("Sets S = c # ;", "a:b <=> _ S ;", "# ;"),
        ("Diacritics d ;", "a:b <=> _ :0 d ;", ":0"),
        ("", 'a:b <= _ c ; "narrow" a:c <= _ c c ;', '"narrow"'),
        ("", "a:b <=> _ \\c b ;", None),
        ("", "a:b <=> c ?* _ c \\a* ;", None),
        ("", "a:b <=> _ [ \\c | .#. ] ;", None),
        ("", "a:b <=> _ \\[ c | .#. ] ;", None),
        ("", "a:b <=> _ ~$c .#. ;", None),
        ("", "0:c => a _ .#. ;", None),
        ("", "a:b | c:b <=> _ c ;", None),
    ],
)
def test_the_first_construct_that_hfst_reads_differently_has_a_note(middle, rule, at):
    notes = [item.place for item in grammar(rule, middle).warnings if item.kind == "dialect"]
    assert [place.text[place.column - 1 :][: len(at or "")] for place in notes] == ([at] if at else [])
    assert "dialect" not in kinds(grammar(rule, middle, dialect="xerox"))
