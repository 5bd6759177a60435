"""Composition as SFST does it: a deletion and an insertion never pair up, and both their orders are kept."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, check_growth, join
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


@cython.final
@cython.cclass
class _Side:
    """The arcs of each state in the order of the label that faces the other net, sorted when first needed."""

    graph: Graph
    lower: cython.bint
    keys: vector[uint64_t]  # the label, then the arc's number
    begins: vector[cython.int]
    at: cython.int  # the current state's keys, from here to `end`
    end: cython.int

    def __init__(self, graph: Graph, lower: cython.bint) -> None:
        self.graph = graph
        self.lower = lower
        self.begins.assign(graph.finals.size(), -1)
        self.keys.reserve(graph.arcs.size())

    @cython.cfunc
    def enter(self, state: cython.int) -> cython.bint:
        graph: Graph = self.graph
        arc: cython.int
        if self.begins[state] < 0:
            self.begins[state] = self.keys.size()
            in_order: cython.bint = True
            for arc in range(graph.first[state], graph.first[state + 1]):
                key: uint64_t = join(graph.arcs[arc].lower if self.lower else graph.arcs[arc].upper, arc)
                in_order &= arc == graph.first[state] or self.keys.back() < key
                self.keys.push_back(key)
            if not in_order:
                sort(self.keys.begin() + self.begins[state], self.keys.end())
        self.at = self.begins[state]
        self.end = self.at + graph.first[state + 1] - graph.first[state]
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def label(self, at: cython.int) -> cython.int:
        """-1 past the end."""
        label: cython.int = cython.cast(cython.int, self.keys[at] >> 32) if at < self.end else -1
        return label

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def arc(self, at: cython.int) -> Arc:
        return self.graph.arcs[cython.cast(cython.int, self.keys[at])]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def skip_to(self, label: cython.int) -> cython.bint:
        self.at += 1
        high: cython.int = self.end if self.label(self.at) < label else self.at
        while self.at < high:
            middle: cython.int = (self.at + high) >> 1
            if self.label(middle) < label:
                self.at = middle + 1
            else:
                high = middle
        return True


def compose(left: Graph, right: Graph, limit: cython.size_t) -> Graph:
    """The product, not yet trimmed."""
    above: _Side = _Side(left, True)
    below: _Side = _Side(right, False)
    numbers: PairMap = PairMap()
    queue = cython.declare(vector[cython.int])
    result: Graph = Graph()
    result.clear()
    _state(numbers, cython.address(queue), left.start, right.start)
    one: Arc
    two: Arc
    target: cython.int
    while result.finals.size() * 2 < queue.size():
        check_growth(numbers.size, result.arcs.size(), limit)
        first: cython.int = queue[result.finals.size() * 2]
        second: cython.int = queue[result.finals.size() * 2 + 1]
        above.enter(first)
        below.enter(second)
        while above.label(above.at) == 0:
            one = above.arc(above.at)
            one.target = _state(numbers, cython.address(queue), one.target, second)
            result.arcs.push_back(one)
            above.at += 1
        while below.label(below.at) == 0:
            two = below.arc(below.at)
            two.target = _state(numbers, cython.address(queue), first, two.target)
            result.arcs.push_back(two)
            below.at += 1
        while above.at < above.end and below.at < below.end:
            label: cython.int = above.label(above.at)
            if label < below.label(below.at):
                above.skip_to(below.label(below.at))
            elif label > below.label(below.at):
                below.skip_to(label)
            else:
                one = above.arc(above.at)
                at: cython.int = below.at
                while below.label(at) == label:
                    two = below.arc(at)
                    target = _state(numbers, cython.address(queue), one.target, two.target)
                    result.arcs.push_back(Arc(one.upper, two.lower, one.weight + two.weight, target))
                    at += 1
                above.at += 1
        result.close_state(left.finals[first] + right.finals[second])
    return result


@cython.cfunc
@cython.inline
def _state(
    numbers: PairMap, queue: cython.pointer[vector[cython.int]], left: cython.int, right: cython.int
) -> cython.int:
    count: cython.int = numbers.size
    number: cython.int = numbers.setdefault(left, right, count)
    if number == count:
        queue.push_back(left)
        queue.push_back(right)
    return number
