"""Counting and listing the paths of a graph.

    count_paths        how many there are
    depth_first        all of them, in little memory
    shortest_first     lazily, by length
    succeeding_paths   the same for those whose flags succeed

The last two are A* searches. They keep a heap of unfinished paths, ranked by the best total that each can still
reach. Among equals the longest goes on first, so that one path is finished before the next is begun.
OpenFst's `shortestpath` cannot serve here: it must be told the number of paths beforehand, and knows no flags.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import count
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.flag_lookahead import FlagLookahead
from lexfst.runtime.kernels.lookup.path_lists import MOST_PATHS, path_count
from lexfst.runtime.kernels.lookup.shortest_distance import PARTS, Distances
from lexfst.runtime.nets.flag_elimination import Flags, resolve, used_in
from lexfst.runtime.nets.pynini_conversion import to_fst
from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error

Path = list[tuple[int, int]]
_FINISHED = -1  # in the place of a state
# `succeeding_paths` may try so many arcs in vain, and some more for each arc of a path that it finds.
_MOST_VAIN_ARCS = 400_000
_CREDIT_AN_ARC = 16
_SPARE_STATES = 500_000


class _PathEnd(NamedTuple):
    """A path, by its last pair. Paths share their beginnings."""

    before: "_PathEnd | None"
    upper: int
    lower: int


class _Partial(NamedTuple):
    """A path so far. The heap compares the first four fields."""

    best_cost: int
    best_length: int
    minus_arcs: float  # minus the number of arcs taken; minus infinity once finished
    serial: int
    state: int
    setting: int = 0
    length: int = 0
    weight: float = 0.0
    cost: int = 0
    end: _PathEnd | None = None


def count_paths(graph: Graph) -> int | None:
    """The exact number, or None if there is no end to them."""
    if (total := path_count(graph)) != MOST_PATHS:
        return total
    below = [0] * graph.states
    for state in reversed(graph.topological_order() or ()):
        below[state] = (graph.final(state) != math.inf) + sum(below[arc[3]] for arc in graph.arcs_of(state))
    return below[graph.start]


def depth_first(graph: Graph) -> Iterator[list[int]]:
    """The upper labels of each path of an acyclic graph, in memory that does not grow with their number."""
    walk = to_fst(graph).paths()
    while not walk.done():
        yield walk.ilabels()
        walk.next()


def shortest_first(graph: Graph, by_weight: bool = False) -> Iterator[tuple[Path, float]]:
    """Every path with its weight, by length; or by weight and then length, if there is a lightest."""
    return _Search(graph, {}, by_weight, distinct=False).paths()


def succeeding_paths(graph: Graph, flags: Flags, by_weight: bool = False) -> Iterator[tuple[Path, float]]:
    """Like `shortest_first`, for the paths whose upper flags succeed. Each is given once, without its flags.

    This works where the flags are too many to compile away. It raises OverflowError when it has searched
    long and found little.
    """
    graph = graph.relabelled(lambda upper, lower: [(upper, EPSILON if lower in flags else lower)])
    if flags := used_in(graph, flags):
        with suppress(OverflowError):  # without flags the distances are exact, and no step is wasted
            graph, flags = FlagLookahead(graph, flags, _room(graph)).resolved(), {}
    return _Search(graph, flags, by_weight, distinct=True).paths()


def word_paths(net: Transducer) -> Iterator[Path]:
    """The paths of a net whose flags succeed, shortest first, with an error if the search is given up."""
    flags = flags_in(net.symbols)
    graph = net.graph.relabelled(lambda upper, lower: [(upper, EPSILON if lower in flags else lower)])
    try:  # a minimal graph has no path twice, so its search need not remember them
        with limits.limits(states=_room(graph)):
            found = shortest_first(minimal(resolve(graph, flags)))
    except (OverflowError, limits.NegativeCycleError):
        found = succeeding_paths(graph, flags)
    try:
        yield from (path for path, _ in found)
    except OverflowError:
        raise error("the search for more paths whose flags succeed was too long, and was given up") from None


def _room(graph: Graph) -> int:
    """How many states are worth building to spare a search through flags."""
    return min(graph.states + _SPARE_STATES, limits.current().states)


class _Search:
    def __init__(self, graph: Graph, flags: Flags, by_weight: bool, distinct: bool) -> None:
        self.graph, self.flags, self.distinct = graph, flags, distinct
        unflagged = graph.relabelled(lambda x, y: [(EPSILON if x in flags else x, y)]) if flags else graph
        distances = Distances(unflagged, by_weight)
        self.ahead, self.parts = cache(distances.of), PARTS if distances.by_weight else 0
        self.steps = cache(FlagLookahead(graph, flags, limits.current().states).steps)
        self.serials = count()
        self.ends: dict[tuple[int, int, int], _PathEnd] = {}  # if `distinct`: equal ends are one object

    def paths(self) -> Iterator[tuple[Path, float]]:
        heap = [_Partial(0, 0, 0, next(self.serials), self.graph.start)]
        seen: set[tuple[int, int, int]] = set()
        tried = 0
        while heap:
            path = heapq.heappop(heap)
            if self.distinct:
                if (point := (path.state, path.setting, id(path.end))) in seen:
                    continue
                seen.add(point)
            if path.state == _FINISHED:
                tried -= _CREDIT_AN_ARC * (path.length + 1)
                yield _unwind(path.end), path.weight
                continue
            for longer in self._following(path):
                heapq.heappush(heap, longer)
                tried += 1
            if self.distinct and tried > _MOST_VAIN_ARCS:
                raise OverflowError

    def _following(self, path: _Partial) -> Iterator[_Partial]:
        if (final := self.graph.final(path.state)) != math.inf:
            cost = path.cost + round(final * self.parts)
            rank = cost, path.length, -math.inf, next(self.serials)
            yield _Partial(*rank, _FINISHED, weight=path.weight + final, end=path.end)
        for (upper, lower, weight, target), setting in self.steps(path.state, path.setting):
            upper = EPSILON if upper in self.flags else upper
            is_empty = upper == lower == EPSILON
            cost, length = path.cost + round(weight * self.parts), path.length + (not is_empty)
            rest_cost, rest_length = self.ahead(target) or (0, 0)  # `steps` leaves out dead ends
            rank = cost + rest_cost, length + rest_length, path.minus_arcs - 1, next(self.serials)
            end = path.end if is_empty else self._extended(path.end, upper, lower)
            yield _Partial(*rank, target, setting, length, path.weight + weight, cost, end)

    def _extended(self, before: _PathEnd | None, upper: int, lower: int) -> _PathEnd:
        end = _PathEnd(before, upper, lower)
        return self.ends.setdefault((id(before), upper, lower), end) if self.distinct else end


def _unwind(end: _PathEnd | None) -> Path:
    path = []
    while end:
        path.append((end.upper, end.lower))
        end = end.before
    return path[::-1]


def spell(path: Path, texts: Sequence[str]) -> tuple[str, str]:
    return "".join(texts[upper] for upper, _ in path), "".join(texts[lower] for _, lower in path)
