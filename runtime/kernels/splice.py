"""Reversal and substitution, which join states by empty arcs just where OpenFst does."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill
from cython.cimports.lexfst.runtime.kernels.plain import Arc, check_growth
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, Sketch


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


def substitute(graph: Graph, marker: cython.int, filler: Graph, limit: cython.size_t) -> Graph:
    """Put `filler` in the place of each arc with the marker on its lower side: one copy for each target."""
    sketch: Sketch = Sketch()
    sketch.finals = graph.finals
    copy_before = cython.declare(vector[cython.int])
    fill(copy_before, graph.finals.size(), -1)
    state: cython.size_t
    at: cython.int
    for state in range(graph.finals.size()):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            if arc.lower == marker:
                if copy_before[arc.target] < 0:
                    copy_before[arc.target] = sketch.add_graph(filler, arc.target)
                    check_growth(sketch.finals.size(), sketch.arcs.size(), limit)
                arc = Arc(0, 0, arc.weight, copy_before[arc.target])
            sketch.add_arc(state, arc.upper, arc.lower, arc.weight, arc.target)
    return sketch.finish(graph.start).trimmed()
