"""Joining nets in the API."""

import pynini
import pytest
from helpers import root

import lexfst


def test_composition_lets_the_unknown_symbol_cover_the_other_alphabet():
    lexicon, rule = root("cat:kat # ;"), root("< [k:q | \\k]* > # ;")
    assert list(lexicon @ rule) == list(lexicon.compose(rule)) == [("cat", "qat")]


def test_composition_with_rules_and_with_pynini():
    lexicon, rules = root("ba # ;"), lexfst.compile_twolc('Alphabet a b ; Rules "r" a:b <=> b _ ;')
    assert list(lexicon.compose(rules)) == list(lexicon @ rules) == [("ba", "bb")]
    assert list(lexicon @ pynini.cross("ba", "é")) == [("ba", "é")]


def test_set_operations():
    any_one, some = root("< ? > # ;"), root("a # ; b:c # ;")
    assert [(any_one - some).lookup(word) for word in "abz"] == [[], ["b"], ["z"]]
    assert list(any_one & some) == list(some.intersection(any_one)) == [("a", "a")]
    assert (any_one | some).lookdown("b") == some.union(any_one, some).lookdown("b") == ["b", "c"]


def test_projections():
    net = root("a:b # ; c:b # ;")
    assert (list(net.analyses()), list(net.surface_forms())) == ([("a", "a"), ("c", "c")], [("b", "b")])


def test_only_nets_are_joined():
    net = root("a # ;")
    for join in (lambda: net | "a", lambda: net.difference("a"), lambda: net @ 1):
        with pytest.raises(TypeError):
            join()
