"""Counting and listing the paths of a trim graph."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from lexfst.runtime.kernels.graph import Graph

Path = list[tuple[int, int]]
_PRECISION = 1e6  # weights are compared as integers, so that equal sums are equal in any order


def count_paths(graph: Graph) -> int | None:
    """The exact number, or None if there is no end to them."""
    order = graph.topological_order()
    if order is None:
        return None
    below = [0] * graph.states
    for state in reversed(order):
        below[state] = (graph.final(state) != math.inf) + sum(below[arc[3]] for arc in graph.arcs_of(state))
    return below[graph.start]


def depth_first(graph: Graph) -> Iterator[tuple[int, ...]]:
    """The upper labels of each path of an acyclic graph, in memory that does not grow with their number."""
    arcs = [[((upper,), target) for upper, _, _, target in graph.arcs_of(s)][::-1] for s in range(graph.states)]
    final = [graph.final(state) != math.inf for state in range(graph.states)]
    stack: list[tuple[tuple[int, ...], int]] = [((), graph.start)]
    while stack:
        prefix, state = stack.pop()
        if final[state]:
            yield prefix
        for label, target in arcs[state]:
            stack.append((prefix + label, target))


def shortest_first(graph: Graph, by_weight: bool = False) -> Iterator[tuple[Path, float]]:
    """Every path with its weight, by length; or by weight and then length, if no weight is negative."""
    arcs = [graph.arcs_of(state) for state in range(graph.states)]
    by_weight = by_weight and all(arc[2] >= 0 for listed in arcs for arc in listed)

    def cost(weight: float) -> int:
        return round(weight * _PRECISION) if by_weight else 0

    incoming: list[list[tuple[int, int]]] = [[] for _ in arcs]
    for source, listed in enumerate(arcs):
        for _, _, weight, target in listed:
            incoming[target].append((source, cost(weight)))
    finals = {state: graph.final(state) for state in range(graph.states) if graph.final(state) != math.inf}
    ahead = _distances(incoming, [(cost(weight), 0, state) for state, weight in finals.items()])
    # Ranked by the best total within reach, then deepest first: each path is finished before its peers start.
    serial = count()
    heap: list[tuple[Any, ...]] = [(0, 0, 0, 0, graph.start, 0, 0.0, None)] if graph.start in ahead else []
    while heap:
        _, _, height, _, state, spent, weight, trail = heapq.heappop(heap)
        if state < 0:
            yield _unwind(trail), weight
            continue
        if state in finals:
            end = finals[state]
            heapq.heappush(heap, (spent + cost(end), -height, -math.inf, next(serial), -1, 0, weight + end, trail))
        for upper, lower, step, target in arcs[state]:
            if target in ahead:
                paid, (rest, length) = spent + cost(step), ahead[target]
                rank = paid + rest, 1 - height + length, height - 1, next(serial)
                heapq.heappush(heap, (*rank, target, paid, weight + step, (trail, upper, lower)))


def _distances(
    incoming: Sequence[Sequence[tuple[int, int]]], heap: list[tuple[int, int, int]]
) -> dict[int, tuple[int, int]]:
    found: dict[int, tuple[int, int]] = {}
    heapq.heapify(heap)
    while heap:
        cost, length, state = heapq.heappop(heap)
        if state not in found:
            found[state] = cost, length
            for source, step in incoming[state]:
                if source not in found:
                    heapq.heappush(heap, (cost + step, length + 1, source))
    return found


def _unwind(trail: Any) -> Path:
    path = []
    while trail:
        trail, upper, lower = trail
        path.append((upper, lower))
    return path[::-1]


def spell(path: Path, texts: Sequence[str]) -> tuple[str, str]:
    return "".join(texts[upper] for upper, _ in path), "".join(texts[lower] for _, lower in path)
