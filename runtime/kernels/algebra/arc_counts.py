"""Counting a graph's arcs: by pair, by state, and by the symbol on one side."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


def pair_counts(graph: Graph) -> dict[tuple[int, int], int]:
    """How many arcs have each pair of labels."""
    numbers: PairMap = PairMap()
    counts = cython.declare(vector[cython.int])
    arc: Arc
    for arc in graph.arcs:
        number: cython.int = numbers.setdefault(arc.upper, arc.lower, numbers.size)
        counts.resize(numbers.size, 0)
        counts[number] += 1
    return {pair: counts[numbers.get(pair[0], pair[1])] for pair in graph.labels()}


def state_counts(graph: Graph) -> tuple[int, int, int]:
    """The number of final states, and the fewest and the most arcs that a state has."""
    finals: cython.int = 0
    fewest: cython.int = graph.arcs.size()
    most: cython.int = 0
    state: cython.size_t
    for state in range(graph.finals.size()):
        finals += graph.finals[state] != INFINITY
        fewest = min(fewest, graph.first[state + 1] - graph.first[state])
        most = max(most, graph.first[state + 1] - graph.first[state])
    return finals, fewest, most


def ambiguity(graph: Graph, lower: cython.bint) -> tuple[int, int, set[int]]:
    """Three measures of how often a state has several arcs with one label, on the lower side or the upper.

    1. The number of distinct labels that leave a state, summed over all states.
    2. The largest number of arcs that leave one state with one label.
    3. The labels that reach that number, in the first state where any does.
    """
    size: cython.int = 1 + max([pair[lower] for pair in graph.labels()], default=0)
    seen_in = cython.declare(vector[cython.int])
    here = cython.declare(vector[cython.int])
    seen_in.assign(size, -1)
    here.assign(size, 0)
    most: cython.int = 0
    worst_state: cython.int = -1
    worst: set[int] = set()
    distinct: cython.longlong = 0
    state: cython.int
    at: cython.int
    for state in range(cython.cast(cython.int, graph.finals.size())):
        for at in range(graph.first[state], graph.first[state + 1]):
            label: cython.int = graph.arcs[at].lower if lower else graph.arcs[at].upper
            if seen_in[label] != state:
                seen_in[label], here[label] = state, 0
                distinct += 1
            here[label] += 1
            if here[label] > most:
                most, worst_state, worst = here[label], state, set()
            if here[label] == most and state == worst_state:
                worst.add(label)
    return distinct, most, worst
