"""Whether two sets of rules accept the same words, without intersecting all the rules of either.

Compilers share a grammar's demands out among its rules in different ways: a joined `=>` may be in one rule or in
several. So for each rule of one set we look for a word that it rejects and the whole other set accepts:

    1. The *doubtful* words are at first all that the rule rejects.
    2. Take a shortest one. If no rule of the other set rejects it, the sets differ.
    3. Otherwise keep only the doubtful words which that rule accepts, and go on until none is left.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from lexfst.runtime.nets import graph_ops, size_bound
from lexfst.runtime.nets.symbols import EMPTY, Pair
from lexfst.runtime.twolevel.pair_languages import PairLanguage, labels_of, members, skipping_zeros
from lexfst.runtime.twolevel.rules import EDGE_PAIR, ZERO_PAIR, Rule, RuleSystem

_MOST_STATES = 300_000  # of the doubtful words; with more, the rule is left in doubt


class Outcome(NamedTuple):
    """`word` is a shortest string of pairs that just one set accepts, or None if none was found."""

    word: list[Pair] | None = None
    first_accepts: bool = False
    is_sure: bool = True  # whether every rule was settled


def compare(system: RuleSystem, count: int) -> Outcome:
    """Compare the first `count` rules of a system with the others."""
    system = skipping_zeros(system)
    first, second = system.rules[:count], system.rules[count:]
    words = _words(system)
    found, is_sure = [], True
    for rules, others, first_accepts in ((first, second, False), (second, first, True)):
        for rule in rules:
            ranked = sorted(others, key=lambda other: other.name != rule.name)  # a namesake most likely agrees
            accepted = size_bound.within(_MOST_STATES, partial(_accepted_only_by, ranked, rule, words))
            is_sure &= accepted is not None
            found += [(len(word), word, first_accepts) for word in accepted or ()]
    if not found:
        return Outcome(is_sure=is_sure)
    _, word, first_accepts = min(found)
    return Outcome([system.pairs[pair] for pair in word if system.pairs[pair] != EDGE_PAIR], first_accepts)


def _words(system: RuleSystem) -> PairLanguage:
    """The strings of pairs that a composition can ask about: a word between edges, and insertions outside them."""
    usable = [(1 << number, pair) for number, pair in enumerate(system.pairs) if pair != ZERO_PAIR]
    edge = sum(bit for bit, pair in usable if pair == EDGE_PAIR)
    insertions = sum(bit for bit, pair in usable if pair[0] == EMPTY)
    others = sum(bit for bit, _ in usable) - edge - insertions
    if not edge:
        return PairLanguage.anything(insertions | others)
    classes = tuple(filter(None, (edge, insertions, others)))
    ends = graph_ops.pairs(labels_of(edge, classes))
    outside, inside = (
        graph_ops.any_string(labels_of(pairs, classes)) for pairs in (insertions, insertions | others)
    )
    return PairLanguage.of(classes, graph_ops.concat([outside, ends, inside, ends, outside]))


def _accepted_only_by(rules: Sequence[Rule], rejecting: Rule, words: PairLanguage) -> list[list[int]]:
    """A shortest word that all the `rules` accept and `rejecting` does not, in a list; empty if there is none."""
    doubtful = words - PairLanguage.of_rule(rejecting)
    while (path := doubtful.graph.shortest_path()) is not None:
        word = [next(members(doubtful.classes[label - 1])) for label, _ in path]
        rule = next((rule for rule in rules if rule.stops_at(word) is not None), None)
        if rule is None:
            return [word]
        doubtful &= PairLanguage.of_rule(rule)
    return []
