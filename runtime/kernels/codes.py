"""A transducer as an acceptor with one code for each (upper, lower, weight), so that OpenFst can minimize it."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, bits_of, weight_of
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap

Label = tuple[int, int, int]  # upper, lower, and the bits of the weight


def encode(graph: Graph) -> tuple[Graph, list[Label]]:
    """The acceptor, and the label of each code. Codes sort as a minimal graph's arcs do; an empty arc gets 0."""
    pairs: PairMap = PairMap()
    numbers: PairMap = PairMap()  # of the labels, in the order in which they are met
    numbers.setdefault(pairs.setdefault(0, 0, 0), 0, 0)
    met: list[Label] = [(0, 0, 0)]
    result: Graph = Graph()
    result.start = graph.start
    result.first = graph.first
    result.finals = graph.finals
    result.arcs.reserve(graph.arcs.size())
    arc: Arc
    for arc in graph.arcs:
        pair: cython.int = pairs.setdefault(arc.upper, arc.lower, pairs.size)
        number: cython.int = numbers.setdefault(pair, bits_of(arc.weight), numbers.size)
        if number == len(met):
            met.append((arc.upper, arc.lower, cython.cast(cython.uint, bits_of(arc.weight))))
        result.arcs.push_back(Arc(number, number, 0, arc.target))
    labels = sorted(met)
    code_of = {label: code for code, label in enumerate(labels)}
    ranks: vector[cython.int] = [code_of[label] for label in met]
    at: cython.size_t
    for at in range(result.arcs.size()):
        result.arcs[at].upper = result.arcs[at].lower = ranks[result.arcs[at].upper]
    return result, labels


def decode_minimal(graph: Graph, labels: list[Label]) -> Graph:
    """Undo `encode` for an acceptor that is minimal, with sorted arcs, and numbered breadth first."""
    meanings = cython.declare(vector[Arc])
    bits: cython.uint
    for upper, lower, bits in labels:
        if upper < 0 or lower < 0:
            raise ValueError("negative label")
        meanings.push_back(Arc(upper, lower, weight_of(bits), 0))
    result: Graph = Graph()
    result.first = graph.first
    result.finals.clear()
    final: cython.float
    for final in graph.finals:
        result.finals.push_back(weight_of(bits_of(final)))
    result.arcs.reserve(graph.arcs.size())
    arc: Arc
    for arc in graph.arcs:
        if cython.cast(cython.size_t, arc.upper) >= meanings.size():
            raise ValueError("a code has no label")
        result.arcs.push_back(meanings[arc.upper])
        result.arcs.back().target = arc.target
    result.is_minimal = True
    return result
