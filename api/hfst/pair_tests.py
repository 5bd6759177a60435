"""Running pair strings through two-level rules, as hfst-pair-test does."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.compat import apertium, giellalt, hfst_rules
from lexfst.hfst.hfst_net import HfstNet
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, IDENTITY, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, chain, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source


class PairVerdict(NamedTuple):
    """The result of running one pair string through the rules.

    title      the test as it is written
    pairs      its pairs, between word edges `@#@` if the rules have those
    negative   whether a twolc comment says that the string must be rejected
    failures   for each rule that rejects the string: the rule's name, and how many pairs pass

    Pairs pass as long as they can begin a string that the rule accepts and that has the test's upper side.
    """

    title: str
    pairs: list[Pair]
    negative: bool
    failures: list[tuple[str, int]]


def pair_test(rules: Sequence[HfstNet], tests: Source, *, comments: bool = False) -> Iterator[PairVerdict]:
    """hfst-pair-test: one pair string a line, or with `comments` the `!!€` and `!!$` lines of a twolc grammar."""
    with limits.blaming("these rules"):
        nets = [rule._core.minimized() for rule in rules]
    edge = [(hfst_rules.EDGE_NAME, EMPTY)] if hfst_rules.has_edges(nets) else []
    found = giellalt.read_pair_tests(tests) if comments else apertium.read_pair_file(tests)
    automata = [_Rule(net) for net in nets]
    for test in sorted(found, key=lambda test: test.negative):
        pairs = [*edge, *test.pairs(nets[0].symbols), *edge]
        failures = [(rule.name, stop) for rule in automata if (stop := rule.stop(pairs)) is not None]
        yield PairVerdict(" : ".join(test.lines), pairs, test.negative, failures)


class _Rule:
    """A minimal rule automaton. It remembers the transitions that it has looked up, since the tests share most."""

    def __init__(self, net: Transducer) -> None:
        self.name = net.name
        self._graph = net.graph
        self._labels = SymbolTable(net.symbols).labels
        self._steps: dict[tuple[int, Pair], int] = {}

    def _labels_of(self, pair: Pair) -> tuple[int, int]:
        upper, lower = pair
        return self._labels.get(upper, IDENTITY), self._labels.get(lower, IDENTITY if upper == lower else -1)

    def stop(self, pairs: Sequence[Pair]) -> int | None:
        """None if the rule accepts the pairs. Otherwise, how many of them pass, as `PairVerdict` defines it."""
        if self._accepts(pairs):
            return None
        labels = list(map(self._labels_of, pairs))
        word = chain([(upper, upper)] for upper, _ in labels)
        possible = minimal(graph_ops.compose(word, self._graph))
        state = possible.start
        for position, pair in enumerate(labels):
            if (state := _after(possible, state, pair)) < 0:
                return position
        return len(labels)

    def _accepts(self, pairs: Sequence[Pair]) -> bool:
        state, steps = self._graph.start, self._steps
        for pair in pairs:
            if (target := steps.get((state, pair))) is None:
                target = steps[state, pair] = _after(self._graph, state, self._labels_of(pair))
            if (state := target) < 0:
                return False
        return self._graph.final(state) != math.inf


def _after(graph: Graph, state: int, pair: tuple[int, int]) -> int:
    """Where the pair leads in a minimal graph, or -1."""
    if pair == (EPSILON, EPSILON):
        return state
    arcs = graph.arcs_of(state)
    at = bisect_left(arcs, pair)
    return arcs[at][3] if at < len(arcs) and arcs[at][:2] == pair else -1
