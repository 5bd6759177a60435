"""Automata over classes of pairs.

A rule tells apart only a few of a grammar's pairs. So each automaton has one label for each *class* of pairs that
it treats alike. Two automata are brought to common classes only when they are combined. With the pairs `a b a:b c
d`:

    a:b => c _       needs the classes {a:b}, {c} and {a, b, d}: three labels, not five
    a:b => _ d       needs {a:b}, {d} and {a, b, c}
    both together    need {a:b}, {c}, {d} and {a, b}

A set of pairs is an integer, in which bit n stands for pair number n.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.transducer import chain, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel.rules import ZERO_PAIR, Rule, RuleSystem


def members(pairs: int) -> Iterator[int]:
    """The numbers of the pairs in a set."""
    while pairs:
        lowest = pairs & -pairs
        yield lowest.bit_length() - 1
        pairs ^= lowest


def partition(classes: Sequence[int], sets: Iterable[int]) -> tuple[int, ...]:
    """Split the classes until each of the sets is a union of classes. Pairs that no class has get new classes."""
    parts = list(classes)
    covered = sum(parts)
    for pairs in set(sets).difference(parts):
        parts = [piece for part in parts for piece in (part & pairs, part & ~pairs) if piece]
        if pairs & ~covered:
            parts.append(pairs & ~covered)
            covered |= pairs
    return tuple(sorted(parts))


def labels_of(pairs: int, classes: Sequence[int]) -> list[tuple[int, int]]:
    return [(label, label) for label, part in enumerate(classes, 1) if part & pairs]


class PairLanguage(NamedTuple):
    """A minimal acceptor whose label n stands for each pair of `classes[n - 1]`."""

    classes: tuple[int, ...]
    graph: Graph

    @classmethod
    def of(cls, classes: tuple[int, ...], net: Graph) -> "PairLanguage":
        return cls(classes, minimal(net))

    @classmethod
    def anything(cls, pairs: int) -> "PairLanguage":
        return cls((pairs,), chain([]).with_loops([(1, 1)]))

    @classmethod
    def words(cls, pairs: int, edge: int) -> "PairLanguage":
        """The strings that have the edge at both ends and nowhere else."""
        ends = graph_ops.pairs([(2, 2)])
        return cls.of((pairs & ~edge, edge), graph_ops.concat([ends, graph_ops.any_string([(1, 1)]), ends]))

    @classmethod
    def of_rule(cls, rule: Rule) -> "PairLanguage":
        groups = rule.classes()
        labels = {rule.labels[group[0]]: [(label, label)] for label, group in enumerate(groups, 1)}
        graph = minimal(rule.graph.relabelled(lambda label, _: labels.get(label, [])))
        return cls(tuple(sum(1 << pair for pair in group) for group in groups), graph)

    def as_rule(self, name: str, pair_count: int) -> Rule:
        labels = [len(self.classes) + 1] * pair_count
        for label, part in enumerate(self.classes, 1):
            for pair in members(part & (1 << pair_count) - 1):
                labels[pair] = label
        return Rule(name, self.graph, tuple(labels))

    def over(self, classes: tuple[int, ...]) -> Graph:
        """The graph over finer classes."""
        if classes == self.classes:
            return self.graph
        return self.graph.relabelled(lambda label, _: labels_of(self.classes[label - 1], classes))

    def __and__(self, other: "PairLanguage") -> "PairLanguage":
        classes = partition(self.classes, other.classes)
        return PairLanguage(classes, minimal(graph_ops.intersect(self.over(classes), other.over(classes))))

    def __sub__(self, other: "PairLanguage") -> "PairLanguage":
        classes = partition(self.classes, other.classes)
        return PairLanguage(classes, minimal(graph_ops.subtract(self.over(classes), other.over(classes))))

    def __or__(self, other: "PairLanguage") -> "PairLanguage":
        classes = partition(self.classes, other.classes)
        return PairLanguage.of(classes, graph_ops.union([side.over(classes) for side in (self, other)]))

    def pairs_within(self, other: "PairLanguage") -> int:
        """The pairs that occur in the strings of both."""
        classes = partition(self.classes, other.classes)
        common = graph_ops.intersect(self.over(classes), other.over(classes)).trimmed()
        return sum(classes[label - 1] for label, _ in common.labels())

    def is_empty(self) -> bool:
        return self.graph.is_empty()


def intersect_while_small(languages: Sequence[PairLanguage], most_states: int) -> list[PairLanguage]:
    """Intersect neighbouring languages wherever that takes at most `most_states` states.

    The languages that are returned have the same intersection as the given ones.
    """
    if len(languages) == 1:
        return list(languages)
    half = len(languages) // 2
    *before, left = intersect_while_small(languages[:half], most_states)
    right, *after = intersect_while_small(languages[half:], most_states)
    if most_states >= limits.current().states:
        return [*before, left & right, *after]
    if max(left.graph.states, right.graph.states) < most_states:
        with suppress(OverflowError), limits.limits(states=most_states):
            return [*before, left & right, *after]
    return [*before, left, right, *after]


def intersected(rules: Sequence[Rule], name: str, pair_count: int) -> Rule:
    """Some rules, or the parts of one, as one automaton. It may be very large."""
    language = PairLanguage.anything((1 << pair_count) - 1)
    for rule in rules:
        language &= PairLanguage.of_rule(rule)
    return language.as_rule(name, pair_count)


def skipping_zeros(system: RuleSystem) -> RuleSystem:
    """The rules as a composition reads them.

    In HFST's dialect a bare 0 declares the pair 0:0, which can break any context. That pair is no part of the word.
    So each rule may assume it wherever it likes, whatever the other rules do. To that end, each rule's arcs for 0:0
    become empty arcs.
    """
    return _without_zeros(system) if ZERO_PAIR in system.pairs else system


@lru_cache(maxsize=2)  # a preview or a test run composes one word after another with the same rules
def _without_zeros(system: RuleSystem) -> RuleSystem:
    zero = system.pairs.index(ZERO_PAIR)

    def skipping(rule: Rule) -> Rule:
        skipped, unused = rule.labels[zero], max(rule.labels) + 1
        graph = rule.graph.relabelled(lambda *pair: [pair, (0, 0)] if pair[0] == skipped else [pair])
        return rule._replace(graph=minimal(graph), labels=(*rule.labels[:zero], unused, *rule.labels[zero + 1 :]))

    return system._replace(rules=tuple(map(skipping, system.rules)))
