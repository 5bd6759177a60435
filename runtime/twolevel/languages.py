"""Automata over classes of pairs.

A rule tells apart few of a grammar's pairs, so each automaton is kept over the classes that it needs,
and two are brought to common classes only when they meet. A set of pairs is an integer's bits.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.transducer import chain, minimal
from lexfst.runtime.twolevel.rules import Rule, RuleSystem


def members(pairs: int) -> Iterator[int]:
    while pairs:
        lowest = pairs & -pairs
        yield lowest.bit_length() - 1
        pairs ^= lowest


def partition(classes: Sequence[int], sets: Iterable[int]) -> tuple[int, ...]:
    """Split the classes until each of the sets is a union of them; what they do not cover is added."""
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
        ends = algebra.pairs([(2, 2)])
        return cls.of((pairs & ~edge, edge), algebra.concat([ends, algebra.any_string([(1, 1)]), ends]))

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
        return PairLanguage(classes, minimal(algebra.intersect(self.over(classes), other.over(classes))))

    def __sub__(self, other: "PairLanguage") -> "PairLanguage":
        classes = partition(self.classes, other.classes)
        return PairLanguage(classes, minimal(algebra.subtract(self.over(classes), other.over(classes))))

    def __or__(self, other: "PairLanguage") -> "PairLanguage":
        classes = partition(self.classes, other.classes)
        return PairLanguage.of(classes, algebra.union([side.over(classes) for side in (self, other)]))

    def is_empty(self) -> bool:
        return self.graph.is_empty()


def intersected(system: RuleSystem, name: str) -> RuleSystem:
    """All rules as one."""
    whole = PairLanguage.anything((1 << len(system.pairs)) - 1)
    for rule in system.rules:
        whole &= PairLanguage.of_rule(rule)
    return system._replace(rules=(whole.as_rule(name, len(system.pairs)),))
