"""Putting a graph in the place of some arcs, with empty arcs just where OpenFst's `replace` has them."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill
from cython.cimports.lexfst.runtime.kernels.structs import Arc, check_growth
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, GraphBuilder


def substitute(graph: Graph, marker: cython.int, filler: Graph, limit: cython.size_t) -> Graph:
    """Put `filler` in the place of each arc with the marker on its lower side: one copy for each target."""
    builder: GraphBuilder = GraphBuilder()
    builder.finals = graph.finals
    copy_before = cython.declare(vector[cython.int])
    fill(copy_before, graph.finals.size(), -1)
    state: cython.size_t
    at: cython.int
    for state in range(graph.finals.size()):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            if arc.lower == marker:
                if copy_before[arc.target] < 0:
                    copy_before[arc.target] = builder.add_graph(filler, arc.target)
                    check_growth(builder.finals.size(), builder.arcs.size(), limit)
                arc = Arc(0, 0, arc.weight, copy_before[arc.target])
            builder.add_arc(state, arc.upper, arc.lower, arc.weight, arc.target)
    return builder.finish(graph.start).trimmed()
