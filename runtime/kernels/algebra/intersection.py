"""Intersection and difference of graphs that are in order (`Graph.is_in_order`), with each pair as one label.

Both walk the two graphs in step. The arcs of two states are matched by merging, since they are sorted.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, join
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t

if TYPE_CHECKING:
    from lexfst.runtime.kernels.algebra.state_pairs import StatePairs
    from lexfst.runtime.kernels.graph import Graph


def intersect(left: Graph, right: Graph, limit: cython.size_t) -> Graph:
    """The strings of both, with the sum of their weights; trimmed."""
    state_pairs: StatePairs = StatePairs(left, right, right.start, limit)
    result: Graph = state_pairs.result
    ones: cython.pointer[Arc] = left.arcs.data()
    twos: cython.pointer[Arc] = right.arcs.data()
    while state_pairs.advance(left):
        one: cython.int = left.first[state_pairs.left]
        two: cython.int = right.first[state_pairs.right]
        ones_end: cython.int = left.first[state_pairs.left + 1]
        twos_end: cython.int = right.first[state_pairs.right + 1]
        while one < ones_end and two < twos_end:
            label: uint64_t = _label(ones[one])
            if label < _label(twos[two]):
                one = _seek(ones, one + 1, ones_end, _label(twos[two]))
            elif label > _label(twos[two]):
                two = _seek(twos, two + 1, twos_end, label)
            else:
                same: cython.int = two  # a pair may come with several weights
                while same < twos_end and _label(twos[same]) == label:
                    weight: cython.float = ones[one].weight + twos[same].weight
                    if weight != INFINITY:
                        result.arcs.push_back(Arc(ones[one].upper, ones[one].lower, weight, 0))
                        state_pairs.targets.push_back(join(ones[one].target, twos[same].target))
                    same += 1
                one += 1
        result.close_state(left.finals[state_pairs.left] + right.finals[state_pairs.right])
    return state_pairs.finish()


def subtract(left: Graph, right: Graph, limit: cython.size_t) -> Graph:
    """The strings of `left` that `right` lacks; trimmed. `right` must have no weights."""
    state_pairs: StatePairs = StatePairs(left, right, right.start, limit)
    result: Graph = state_pairs.result
    ones: cython.pointer[Arc] = left.arcs.data()
    twos: cython.pointer[Arc] = right.arcs.data()
    outside: cython.uint = right.finals.size()  # a sink state, where `right` goes when it has no arc for a pair
    one: cython.int
    while state_pairs.advance(left):
        inside: cython.bint = state_pairs.right != outside
        two: cython.int = right.first[state_pairs.right]
        twos_end: cython.int = right.first[state_pairs.right + inside]
        for one in range(left.first[state_pairs.left], left.first[state_pairs.left + 1]):
            two = _seek(twos, two, twos_end, _label(ones[one]))
            follows: cython.bint = two < twos_end and _label(twos[two]) == _label(ones[one])
            result.arcs.push_back(ones[one])
            state_pairs.targets.push_back(join(ones[one].target, twos[two].target if follows else outside))
        excluded: cython.bint = inside and right.finals[state_pairs.right] != INFINITY
        result.close_state(INFINITY if excluded else left.finals[state_pairs.left])
    return state_pairs.finish()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _label(arc: Arc) -> uint64_t:
    return join(arc.upper, arc.lower)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _seek(arcs: cython.pointer[Arc], at: cython.int, end: cython.int, label: uint64_t) -> cython.int:
    """The first arc from `at` on whose label is at least `label`. Most often it is one of the next two."""
    for _ in range(2):
        if at == end or _label(arcs[at]) >= label:
            return at
        at += 1
    while at < end:
        middle: cython.int = (at + end) >> 1
        if _label(arcs[middle]) < label:
            at = middle + 1
        else:
            end = middle
    return at
