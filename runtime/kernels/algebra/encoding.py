"""Encoding a transducer as an acceptor: each (upper, lower, weight) gets a number, its *code*."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import make_room
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, join, weight_of
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


class Encoding:
    """The codes of one graph. They sort as a minimal graph's arcs do. An empty arc without weight has code 0."""

    if TYPE_CHECKING:
        graph: Graph
        of_arc: vector[int]  # the code of each arc
        labels: vector[Arc]  # what each code stands for

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        pairs: PairMap = PairMap()  # the number of each pair without weight, in the order in which they are met
        weighted: PairMap = PairMap()  # and of each such number with a weight
        met = cython.declare(vector[pair[uint64_t, uint64_t]])  # (upper, lower), (weight, number)
        _note(cython.address(met), pairs.setdefault(0, 0, 0), 0, 0)
        make_room(self.of_arc, graph.arcs.size())
        arc: Arc
        for arc in graph.arcs:
            number: cython.int = pairs.setdefault(arc.upper, arc.lower, met.size())
            _note(cython.address(met), number, join(arc.upper, arc.lower), 0)
            if arc.weight != 0:
                number = weighted.setdefault(number, bits_of(arc.weight), met.size())
                _note(cython.address(met), number, join(arc.upper, arc.lower), bits_of(arc.weight))
            self.of_arc.push_back(number)
        sort(met.begin(), met.end())
        ranks = cython.declare(vector[cython.int])
        ranks.resize(met.size())
        at: cython.size_t
        for at in range(met.size()):
            ranks[cython.cast(cython.int, met[at].second)] = at
            lower: cython.int = cython.cast(cython.int, met[at].first)
            self.labels.push_back(Arc(met[at].first >> 32, lower, weight_of(met[at].second >> 32), 0))
        for at in range(self.of_arc.size()):
            self.of_arc[at] = ranks[self.of_arc[at]]

    def acceptor(self) -> Graph:
        """The graph with its codes for labels. Final weights stay."""
        result: Graph = Graph()
        result.start = self.graph.start
        result.first = self.graph.first
        result.finals = self.graph.finals
        make_room(result.arcs, self.of_arc.size())
        at: cython.size_t
        for at in range(self.of_arc.size()):
            result.arcs.push_back(Arc(self.of_arc[at], self.of_arc[at], 0, self.graph.arcs[at].target))
        return result

    def decode_minimal(self, acceptor: Graph) -> Graph:
        """Turn codes back into labels.

        The acceptor must be minimal, with sorted arcs, and numbered breadth first.
        """
        result: Graph = Graph()
        result.first = acceptor.first
        result.finals.clear()
        final: cython.float
        for final in acceptor.finals:
            result.finals.push_back(weight_of(bits_of(final)))
        make_room(result.arcs, acceptor.arcs.size())
        arc: Arc
        for arc in acceptor.arcs:
            if cython.cast(cython.size_t, arc.upper) >= self.labels.size():
                raise ValueError("a code has no label")
            result.arcs.push_back(self.labels[arc.upper])
            result.arcs.back().target = arc.target
        result.is_minimal = result.is_trim = True
        return result


@cython.cfunc
@cython.inline
def _note(
    met: cython.pointer[vector[pair[uint64_t, uint64_t]]], number: cython.int, labels: uint64_t, weight: cython.int
) -> cython.bint:
    if cython.cast(cython.size_t, number) == met.size():
        met.resize(number + 1)
        met.back().first = labels
        met.back().second = join(weight, number)
    return True
