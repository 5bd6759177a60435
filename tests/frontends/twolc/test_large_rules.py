"""Rules too large for one automaton, many rules about one pair, and HFST's odd centres and zeros."""

import itertools
import pickle
import random

import pytest
from generators import random_fst, twolc_grammar
from helpers import failure, kinds, seeds, words

import lexfst
from lexfst.frontends.twolc import compiler

LETTERS = "bcdefghijklmno"
# Each subrule remembers whether its own letter has been seen, so their intersection has 2**14 states.
REMEMBERING = f"""Alphabet a {" ".join(LETTERS)} ;
Rules
"copy" a:X => X ?* _ ; where X in ( {" ".join(LETTERS)} ) ;
"last" a:b /<= _ .#. ;
"""


def test_a_rule_stays_in_proportion_to_its_subrules():
    with lexfst.limits(rule_states=5_000):
        rules = lexfst.compile_twolc(REMEMBERING)
    assert (len(rules), rules.names, len(rules.sizes)) == (2, ["copy", "last"], 2)
    assert rules.states < 1_000
    assert sorted(rules.generate("boa")) == ["boa", "boo"]
    assert [(item.rule, item.position) for item in rules.test_pair("caa", "cbo")] == [("copy", 2)]
    assert rules.fst("copy").num_states() == 2 ** len(LETTERS)


def test_explain_names_a_rule_in_parts_once():
    account = lexfst.explain("LEXICON Root\nca # ;", REMEMBERING, "ca", "co")
    assert [(cause.rule, cause.position) for cause in account.causes] == [("copy", 2)]
    account = lexfst.explain("LEXICON Root\nba # ;", REMEMBERING, "ba", "bb")
    assert [cause.rule for cause in account.causes] == ["last"]


@pytest.mark.parametrize("format", ["openfst", "hfst"])
def test_a_rule_in_parts_is_saved_whole(format):
    rules = lexfst.compile_twolc(REMEMBERING, dialect="hfst")
    rules.save("saved", format)
    for again in (lexfst.load_rules("saved"), pickle.loads(pickle.dumps(rules))):
        assert sorted(again.generate("boa")) == ["boa", "boo"]
        assert format == "hfst" or again.names == ["copy", "last"]


@pytest.mark.parametrize("seed", seeds(30))
def test_parts_do_not_show_in_the_net(seed, monkeypatch):
    rng = random.Random(seed)
    grammar, dialect = twolc_grammar(rng), rng.choice(["hfst", "xerox"])
    lexicon = random_fst(rng, ["p", ""], ["a", "a", "b", "c"], cyclic=True)
    whole = lexfst.compile_twolc(grammar, dialect=dialect)
    monkeypatch.setattr(compiler, "_LARGEST_PART", 1)
    monkeypatch.setattr(compiler, "_WIDELY_SHARED", 2)
    split = lexfst.compile_twolc(grammar, dialect=dialect)
    assert [split.table(n) for n in range(len(split))] == [whole.table(n) for n in range(len(whole))]
    one, other = (lexfst.compose(lexicon, rules).fst.write_to_string() for rules in (whole, split))
    assert one == other


def test_many_rules_about_one_pair_allow_each_others_contexts():
    contexts = list(itertools.product("bcdef", repeat=2))[1:]
    rules = lexfst.compile_twolc(
        "Alphabet a b c d e f ;\nRules\n" + "\n".join(f'"{x}{y}" a:b <=> {x} _ {y} ;' for x, y in contexts)
    )
    assert len(rules) == 24 and len(rules.conflicts) == 23
    for x, y in itertools.product("abcdef", repeat=2):
        assert rules.generate(f"{x}a{y}") == [f"{x}{'b' if (x, y) in contexts else 'a'}{y}"]


def test_a_wide_rule_gives_way_to_each_narrow_one():
    narrow = dict(zip(words("bc", 2)[3:], "defg", strict=True))
    rules = "".join(f'"{word}" a:{letter} <=> {" ".join(word)} _ ;\n' for word, letter in narrow.items())
    compiled = lexfst.compile_twolc(f'Alphabet a b c ;\nRules\n"wide" a:h <=> _ ;\n{rules}')
    assert [conflict.outcome for conflict in compiled.conflicts] == ["second wins"] * 4
    for word in words("bc", 2):
        assert compiled.generate(f"{word}a") == [word + narrow.get(word, "h")]


def test_in_hfst_each_rule_finds_a_bare_zero_on_its_own():
    grammar = 'Alphabet p t k ;\nRules\n"1" p:b <=> _ t:d ;\n"2" t:d <=> p: _ ;\n"3" k:g <=> 0 k _ ;'
    forms = ["bd", "pd", "pt"]  # as HFST 3.16.0 gives them
    assert sorted(lexfst.compile_twolc(grammar, dialect="hfst").generate("pt")) == forms
    assert sorted(lexfst.explain("LEXICON Root\npt # ;", grammar, "pt", dialect="hfst").forms) == forms
    assert lexfst.compile_twolc(grammar).generate("pt") == ["bd"]


@pytest.mark.parametrize(("centre", "forms"), [("Stop:0", ["apa"]), ("Stop:0 | p:b", ["aba"])])
def test_in_hfst_a_set_with_no_pair_is_a_centre_that_does_nothing(centre, forms):
    grammar = f'Alphabet a p t ;\nSets\nStop = p t ;\nRules\n"1" {centre} <=> a _ a ;'
    rules = lexfst.compile_twolc(grammar, dialect="hfst")
    assert (rules.generate("apa"), kinds(rules), rules.warnings[0].place.line) == (forms, ["dead-rule"], 5)
    assert "no feasible pair matches Stop:0" in str(failure(lexfst.compile_twolc, grammar))
