"""Finding the labels that a graph does not tell apart."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap


def label_classes(graph: Graph) -> dict[tuple[int, int], int]:
    """A number for each pair of labels. Two pairs share it if they join the same states with the same weights."""
    numbers: PairMap = PairMap()
    pairs: list[tuple[int, int]] = []
    uses = cython.declare(vector[vector[cython.int]])  # of each pair: source, weight and target, in turn
    state: cython.size_t
    at: cython.int
    for state in range(graph.finals.size()):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            number: cython.size_t = numbers.setdefault(arc.upper, arc.lower, numbers.size)
            if number == uses.size():
                uses.resize(number + 1)
                pairs.append((arc.upper, arc.lower))
            uses[number].push_back(state)
            uses[number].push_back(bits_of(arc.weight))
            uses[number].push_back(arc.target)
    behaviours: Interner = Interner()
    classes = {}
    for number in range(uses.size()):
        classes[pairs[number]] = behaviours.intern(cython.address(uses[number]))
    return classes
