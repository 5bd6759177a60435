"""The distinct strings of an acceptor of characters, lightest first, without visiting the others.

    {cat/2, cat/1, cow/3}:   ""  ->  "c"  ->  "cat" at 1, then "cow" at 3

The search keeps a heap of *prefixes*. A prefix is a string with all the states that it leads to, so a string with
many paths is met only once. A prefix is ranked by the best whole string that begins with it. That rank is exact,
because each state's distance to the end is known. So the first prefix on the heap always leads straight to the next
result.
"""

import heapq
import math
from functools import cache
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.shortest_distance import PARTS, Distances

# The states that a prefix leads to, each with its *residual*: what it costs beyond the cheapest of them.
_Subset = frozenset[tuple[int, int]]


class _Branch(NamedTuple):
    """One way to go on from a subset: a character, and those after it up to the next choice."""

    text: str
    cost: int
    subset: _Subset  # empty if the string ends here
    best_cost: int  # of the best way from there to the end
    best_length: int


class _Prefix(NamedTuple):
    best_cost: int
    best_length: int
    text: str
    is_open: bool  # False for a finished string, which so sorts before the strings that go on from it
    cost: int
    subset: _Subset


class BestStrings:
    """The graph must be trim and have no empty arcs. Each upper label is a code point plus one.

    Strings of equal weight come in the order of their text. If there are infinitely many strings (`endless`), the
    shorter come first. Otherwise a, aa, aaa... would keep b from ever coming.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.endless = graph.topological_order() is None
        self._distances = Distances(graph, by_weight=True)
        self._branches = cache(self._find_branches)

    def best(self, most: int) -> list[tuple[str, float]]:
        found: list[tuple[str, float]] = []
        heap = [_Prefix(0, 0, "", True, 0, frozenset({(self._graph.start, 0)}))]
        while heap and len(found) < most:
            prefix = heapq.heappop(heap)
            if not prefix.is_open:
                found.append((prefix.text, prefix.cost / PARTS))
                continue
            for branch in self._branches(prefix.subset):
                text, cost = prefix.text + branch.text, prefix.cost + branch.cost
                best_cost = cost + branch.best_cost if self._distances.by_weight else 0
                best_length = len(text) + branch.best_length if self.endless else 0
                heapq.heappush(
                    heap, _Prefix(best_cost, best_length, text, bool(branch.subset), cost, branch.subset)
                )
            if len(heap) > 2 * most + 16:  # each prefix yields a result, so only the best `most` are needed
                heap = heapq.nsmallest(most, heap)
        return found

    def _find_branches(self, subset: _Subset) -> list[_Branch]:
        ending, moves = self._ending(subset), self._moves(subset)
        branches = [] if ending is None else [_Branch("", ending, frozenset(), 0, 0)]
        return branches + [self._follow(char, targets) for char, targets in moves.items()]

    def _follow(self, char: str, targets: dict[int, int]) -> _Branch:
        """Go on from one character for as long as one state has one arc."""
        chars, cost = [char], min(targets.values())
        subset = frozenset((state, residual - cost) for state, residual in targets.items())
        if len(targets) == 1:
            (state,) = targets
            while self._graph.final(state) == math.inf and len(arcs := self._graph.arcs_of(state)) == 1:
                label, _, weight, state = arcs[0]
                chars.append(chr(label - 1))
                cost += round(weight * PARTS)
            subset = frozenset({(state, 0)})
        best_cost, best_length = min(self._best_from(state, residual) for state, residual in subset)
        return _Branch("".join(chars), cost, subset, best_cost, best_length)

    def _best_from(self, state: int, residual: int) -> tuple[int, int]:
        cost, length = self._distances.of(state) or (0, 0)
        return residual + cost if self._distances.by_weight else 0, length

    def _ending(self, subset: _Subset) -> int | None:
        """What it costs to end the string here."""
        finals = [(residual, self._graph.final(state)) for state, residual in subset]
        return min(
            (residual + round(final * PARTS) for residual, final in finals if final != math.inf), default=None
        )

    def _moves(self, subset: _Subset) -> dict[str, dict[int, int]]:
        """For each character that can follow, the states that it leads to and their costs."""
        moves: dict[str, dict[int, int]] = {}
        for state, residual in subset:
            for label, _, weight, target in self._graph.arcs_of(state):
                targets, cost = moves.setdefault(chr(label - 1), {}), residual + round(weight * PARTS)
                targets[target] = min(cost, targets.get(target, cost))
        return moves
