"""Reversing a graph, with empty arcs just where OpenFst has them."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph


def reverse(graph: Graph) -> Graph:
    """State s becomes s + 1, and a new start leads to each state that was final."""
    count: cython.int = graph.finals.size()
    result: Graph = Graph()
    fill(result.finals, count + 1, INFINITY)
    result.finals[graph.start + 1] = 0
    fill(result.first, count + 2, 0)
    arc: Arc
    state: cython.int
    at: cython.int
    for arc in graph.arcs:
        result.first[arc.target + 1] += 1
    for state in range(count):
        result.first[0] += graph.finals[state] != INFINITY
    for state in range(count + 1):
        result.first[state + 1] += result.first[state]
    arc = Arc(0, 0, 0, 0)
    fill(result.arcs, result.first[count + 1], arc)
    for state in range(count - 1, -1, -1):  # each `first` counts down from the end of its state's arcs
        if graph.finals[state] != INFINITY:
            result.first[0] -= 1
            result.arcs[result.first[0]] = Arc(0, 0, graph.finals[state], state + 1)
        for at in range(graph.first[state + 1] - 1, graph.first[state] - 1, -1):
            arc = graph.arcs[at]
            result.first[arc.target + 1] -= 1
            result.arcs[result.first[arc.target + 1]] = Arc(arc.upper, arc.lower, arc.weight, state + 1)
    return result
