"""Changing the weights of a graph by any function. OpenFst's `arcmap` has only a few fixed ones."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of
from cython.cimports.libc.math import INFINITY, isfinite
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


def reweighted(graph: Graph, of_arc: Callable[[int, int, float], float], of_end: Callable[[float], float]) -> Graph:
    """An arc's new weight is `of_arc(upper, lower, weight)`, and a final state's is `of_end(weight)`.

    `of_arc` is called once for each distinct triple. Raises ValueError if a new weight is not a finite number.
    """
    pairs: PairMap = PairMap()
    kinds: PairMap = PairMap()
    weights = cython.declare(vector[cython.float])
    result: Graph = Graph()
    result.first, result.arcs, result.finals, result.start = graph.first, graph.arcs, graph.finals, graph.start
    at: cython.size_t
    for at in range(graph.arcs.size()):
        arc: Arc = graph.arcs[at]
        pair: cython.int = pairs.setdefault(arc.upper, arc.lower, pairs.size)
        kind: cython.size_t = kinds.setdefault(pair, bits_of(arc.weight), kinds.size)
        if kind == weights.size():
            weights.push_back(_finite(of_arc(arc.upper, arc.lower, arc.weight)))
        result.arcs[at].weight = weights[kind]
    for at in range(graph.finals.size()):
        if graph.finals[at] != INFINITY:
            result.finals[at] = _finite(of_end(graph.finals[at]))
    return result


@cython.cfunc
def _finite(weight: cython.float) -> cython.float:
    if not isfinite(weight):
        raise ValueError("a weight is not a finite number")
    return weight
