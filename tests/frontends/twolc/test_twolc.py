import pytest
from helpers import failure, kinds, root

import lexfst


def rules(text, head="Alphabet p t k a i s ;", **options):
    return lexfst.compile_twolc(f"{head}\nRules\n{text}\n", **options)


def forms(compiled, *lexical):
    return [sorted(compiled.generate(word)) for word in lexical]


SETS = "Alphabet p t k a i s t:d k:g ; Sets Stop = p t k ; Voiced = d g ; Any = Stop a ; Definitions Two = a a ;"
GRAMMARS = [
    ('"r" t:s <=> _ i ;', {"ti": ["si"], "ta": ["ta"], "zti": ["zsi"]}),
    ('"r" t:s => _ i ;', {"ti": ["si", "ti"], "ta": ["ta"]}),
    ('"r" t:s <= _ i ;', {"ti": ["si"], "ta": ["sa", "ta"]}),
    ('"r" t:s /<= _ i ;', {"ti": ["ti"], "ta": ["sa", "ta"]}),
    ('"r" t:s | k:s <=> _ i ; .#. _ ;', {"kati": ["sasi"], "ata": ["ata"]}),
    ('"r" t:s <=> _ i ; except s _ ;', {"stiti": ["stisi"]}),
    ('"r" X:Y <=> _ .#. ; where X in (p t) Y in (b d) matched ;', {"tap": ["tab"], "pat": ["pad"]}),
    ('"r" X:0 <=> Y _ Z ; where X in (a i) Y in (p t) matched and Z in (k s) ;', {"pak": ["pk"], "tas": ["tas"]}),
    ('"r" 0:i <=> .#. _ s t ;', {"sta": ["ista"], "asta": ["asta"]}),
    ('"r" 0:i <=> k _ .#. ;', {"ak": ["aki"]}),
    ('"r" <[ k:s s:k ]> <==> _ .#. ; "s" k:s => _ s:k ; "t" s:k => k:s _ ;', {"aks": ["ask"], "ksa": ["ksa"]}),
    ('"r" t:s a:i /<= p _ ;', {"pta": ["psa", "pta", "pti"]}),
    ('"r" a:i <=> i $k _ ;', {"ipkpa": ["ipkpi"], "ipa": ["ipa"]}),
    ('"r" a:i <=> .#. [p | t]^2,3 _ ;', {"pta": ["pti"], "pa": ["pa"], "ppppa": ["ppppa"]}),
    ('"r" x:y <=> _ a ;', {"xa": ["ya"], "x": [], "y": []}),
]


@pytest.mark.parametrize(("text", "expected"), GRAMMARS)
def test_rules(text, expected):
    assert forms(rules(text), *expected) == list(expected.values())


def test_sets_and_definitions():
    compiled = rules('"r" Stop:Voiced <=> Two _ Any: ;', SETS)
    assert forms(compiled, "aata", "aakp", "ata", "aapa") == [["aada"], ["aagp"], ["ata"], ["aapa"]]


def test_diacritics_are_seen_only_by_rules_that_ask():
    head = "Alphabet t i s k ; Diacritics ' ;"
    compiled = rules('"a" t:s <=> _ i ; "b" Attention = ( \' ) k:s <=> _ i ; "c" i:0 <=> s \' _ ;', head)
    assert forms(compiled, "t'i", "k'i", "s'i") == [["si"], ["ki"], ["s"]]


@pytest.mark.parametrize(
    ("text", "word", "xerox", "hfst"),
    [
        ('"r" t:s <=> _ \\a ;', "at", ["at"], ["as"]),
        ('"r" 0:i => _ .#. ;', "t", ["t", "ti"], ["it", "iti", "t", "ti"]),
        ('"r" t:s | t:k <=> _ i ;', "ti", ["ki", "si"], []),
        ('"r" t:X => _ Y ; where X in (s k) Y in (a i) mixed ;', "ta", ["ka", "sa", "ta"], ["ka", "ta"]),
        ('"r" t:s <=> _ 0 i ;', "ti", ["si"], ["si", "ti"]),
        ('"r" t:s <=> _ \\a^2 i ;', "tkki", ["skki"], ["tkki"]),
    ],
)
def test_dialects(text, word, xerox, hfst):
    assert [forms(rules(text, dialect=name), word)[0] for name in ("xerox", "hfst")] == [xerox, hfst]


def test_the_edge_as_hash_zero():
    compiled = rules('"r" t:s <=> _ :0 ;', "Alphabet t a #:0 ;")
    assert forms(compiled, "tat", "t#a") == [["tas"], ["sa"]]


WIDE, NARROW = '"wide" t:s <=> _ i ;', '"narrow" t:k <=> a _ i ;'


def test_the_narrower_context_wins_a_left_conflict():
    compiled = rules(f"{WIDE}\n{NARROW}")
    (conflict,) = compiled.conflicts
    assert conflict[:2] + conflict[3:] == ("<=", ("wide", "narrow"), ("t:s", "t:k"), "second wins", "a [t] i")
    assert [place.line for place in conflict.places] == [3, 4]
    assert '"wide" (line 3) and "narrow" (line 4) over t:s against t:k' in compiled.warnings[0].message
    assert forms(compiled, "ati", "iti") == [["aki"], ["isi"]]


def test_equal_contexts_go_to_the_earlier_rule_or_in_hfst_the_later():
    text = f'{WIDE} "same" t:k <=> _ i ;'
    assert forms(rules(text), "ti") + forms(rules(text, dialect="hfst", resolve=True), "ti") == [["si"], ["ki"]]


@pytest.mark.parametrize("options", [{"resolve": False}, {"dialect": "hfst"}])
def test_left_conflicts_can_be_left(options):
    compiled = rules(f"{WIDE} {NARROW}", **options)
    assert (forms(compiled, "ati"), kinds(compiled)) == ([[]], ["unresolved-conflict"])


def test_partial_overlap_is_shown_with_a_shortest_example():
    compiled = rules(f'{WIDE} "other" t:k <=> p a+ _ ;')
    assert compiled.conflicts[0].outcome == "unresolved"
    assert "Example: p a [t] i" in compiled.warnings[0].hint


def test_right_conflicts_are_joined_unless_told_not_to():
    text = '"one" t:s => _ i ; "two" t:s => a _ ;'
    assert (forms(rules(text), "ti"), rules(text).conflicts[0].outcome) == ([["si", "ti"]], "joined")
    assert forms(rules(text, resolve=False), "ti", "ati") == [["ti"], ["asi", "ati"]]
    assert kinds(rules(text, dialect="hfst")) == []
    assert rules('"one" t:s => _ i ; "two" t:s => _ [i | i i] ;').conflicts == ()


def test_a_lexicon_silences_conflicts_that_it_cannot_meet():
    text = f'{WIDE} "other" t:k <=> a _ ;'
    assert rules(text, lexicon=root("ti # ; at # ;")).conflicts == ()
    assert rules(text, lexicon=root("< ~$[a t i] > # ;")).conflicts == ()
    assert len(rules(text, lexicon=root("x:zati # ;")).conflicts) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t:s <=> _ i ;", "name of a rule"),
        ('"r" t:s _ i ;', "one of <=>"),
        ('"r" t:s <=> i ;', "expected '_'"),
        ('"r" t:s <=> _ z: ;', "no feasible pair matches z:"),
        ('"r" t:s:k <=> _ ;', "one colon"),
        ('"r" X:s <=> _ ; where X in Nothing ;', "no set Nothing"),
        ('"r" X:Y <=> _ ; where X in (a) Y in (p t) matched ;', "same length"),
        ('"r" X:s <=> _ ; where X in (a) ; p _ ;', "name of the next rule"),
        ("“my rule” t:s <=> _ ;", "LEFT DOUBLE QUOTATION MARK"),
        ('"r" t:s\u00a0<=> _ i\u00a0: :z ;', "NO-BREAK SPACE"),
    ],
)
def test_errors(text, message):
    error = failure(rules, text)
    assert (error.place.line, message in str(error)) == (3, True)


def test_each_bad_rule_is_reported():
    assert [d.place.line for d in failure(rules, '"a" t:s <=> ;\n"b" t:s <=> _ ;\n"c" <=> _ ;').diagnostics] == [
        3,
        5,
    ]


def test_flags_pass_unseen_and_weights_are_kept():
    lexicon = root('t@P.F.x@0i@R.F.x@ # "weight: 2" ; t@R.F.x@a # ;', "Multichar_Symbols @P.F.x@ @R.F.x@")
    net = lexfst.compose(lexicon, rules(WIDE))
    assert (net.lookdown_weighted("ti"), net.lookdown("ta")) == ([("si", 2.0)], [])


def test_unknown_symbols_of_the_lexicon_cover_those_of_the_rules():
    net = lexfst.compose(root("< ?+ > # ; < x:? y:i > # ;"), rules(WIDE))
    assert net.lookdown("жti") == ["жsi"]
    assert "si" in net.lookdown("xy") and "ti" not in net.lookdown("xy")


def test_a_cascade_feeds_each_level_into_the_next():
    net = lexfst.build(
        "LEXICON Root\nti # ;", [f"Alphabet t i ; Rules {WIDE}", 'Alphabet s i ; Rules "r" i:0 <=> s _ ;']
    )
    assert list(net) == [("ti", "s")]


def test_pair_test_names_the_rule_and_the_position():
    compiled = rules(f'{WIDE} "end" i:0 <=> _ .#. ;')
    assert [(r.rule, r.place.line, r.position) for r in compiled.test_pair("ati", "as0")] == [("wide", 3, 3)]
    assert [(r.rule, r.position, r.pair) for r in compiled.test_pair("ai", "ai")] == [("end", 3, "")]
    assert [(r.rule, r.position, r.pair) for r in compiled.test_pair("ta", "tp")] == [(None, 2, "a:p")]
