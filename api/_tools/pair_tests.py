"""Running pair strings through two-level rules, as hfst-pair-test does."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst._tools.nets import HfstNet
from lexfst.compat import apertium, giellalt, hfst
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, IDENTITY, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, chain, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source


class PairVerdict(NamedTuple):
    """`pairs` has the word's edges, as `@#@`, if the rules have them. `negative` is what a twolc comment asks for.

    `failures` has the name of each rule that rejects the string, and how many of the pairs can begin a string
    that the rule accepts and that has the same upper side.
    """

    title: str
    pairs: list[Pair]
    negative: bool
    failures: list[tuple[str, int]]


def pair_test(rules: Sequence[HfstNet], tests: Source, *, comments: bool = False) -> Iterator[PairVerdict]:
    """hfst-pair-test: one pair string a line, or with `comments` the `!!€` and `!!$` lines of a twolc grammar."""
    with limits.blaming("these rules"):
        nets = [rule._core.minimized() for rule in rules]
    edge = [(hfst.EDGE_NAME, EMPTY)] if hfst.has_edges(nets) else []
    found = giellalt.read_pair_tests(tests) if comments else apertium.read_pair_file(tests)
    for test in sorted(found, key=lambda test: test.negative):
        pairs = [*edge, *test.pairs(nets[0].symbols), *edge]
        stops = ((net.name, _stop(net, pairs)) for net in nets)
        yield PairVerdict(
            " : ".join(test.lines), pairs, test.negative, [(n, at) for n, at in stops if at is not None]
        )


def _stop(rule: Transducer, pairs: Sequence[Pair]) -> int | None:
    table = SymbolTable(rule.symbols)
    labels = [(table.labels.get(x, IDENTITY), table.labels.get(y, IDENTITY if x == y else -1)) for x, y in pairs]

    def walk(net: Transducer) -> tuple[int, bool]:
        state = net.graph.start
        for position, pair in enumerate(labels):
            if pair != (EPSILON, EPSILON):
                state = next((arc[3] for arc in net.graph.arcs_of(state) if arc[:2] == pair), -1)
            if state < 0:
                return position, False
        return len(labels), net.graph.final(state) != math.inf

    if walk(rule)[1]:
        return None
    word = chain([(upper, upper)] for upper, _ in labels)
    return walk(rule._replace(graph=minimal(algebra.compose(word, rule.graph))))[0]
