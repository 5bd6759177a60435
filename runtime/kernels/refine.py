"""Minimization by partition refinement, in O(arcs * log states).

States are kept in blocks and arcs in bundles, and each partition splits the other (the method of
Valmari and Lehtinen, which needs no dead state).
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, bits_of
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap

_Member = cython.struct(part=cython.int, place=cython.int)
_Part = cython.struct(begin=cython.int, end=cython.int, marked=cython.int)


@cython.final
@cython.cclass
class _Partition:
    items: vector[cython.int]  # each part's items lie together, the marked ones first
    members: vector[_Member]
    parts: vector[_Part]
    touched: vector[cython.int]

    @cython.cfunc
    def lay_out(self, count: cython.int) -> cython.bint:
        """Start from `count` parts, given the `part` of each member."""
        self.parts.assign(count, _Part(0, 0, 0))
        self.items.resize(self.members.size())
        at: cython.size_t
        for at in range(self.members.size()):
            self.parts[self.members[at].part].end += 1
        begin: cython.int = 0
        for at in range(self.parts.size()):
            size: cython.int = self.parts[at].end
            self.parts[at] = _Part(begin, begin, 0)
            begin += size
        for at in range(self.members.size()):
            part: cython.int = self.members[at].part
            self.members[at].place = self.parts[part].end
            self.items[self.parts[part].end] = at
            self.parts[part].end += 1
        return True

    @cython.cfunc
    @cython.inline
    def mark(self, item: cython.int) -> cython.bint:
        part: cython.int = self.members[item].part
        place: cython.int = self.members[item].place
        front: cython.int = self.parts[part].begin + self.parts[part].marked
        self.items[place] = self.items[front]
        self.members[self.items[place]].place = place
        self.items[front] = item
        self.members[item].place = front
        if self.parts[part].marked == 0:
            self.touched.push_back(part)
        self.parts[part].marked += 1
        return True

    @cython.cfunc
    def split(self) -> cython.bint:
        """Part marked from unmarked items; the smaller half becomes a new part."""
        part: cython.int
        at: cython.int
        for part in self.touched:
            begin: cython.int = self.parts[part].begin
            end: cython.int = self.parts[part].end
            middle: cython.int = begin + self.parts[part].marked
            self.parts[part].marked = 0
            if middle == end:
                continue
            if middle - begin <= end - middle:
                self.parts[part].begin = end = middle
            else:
                self.parts[part].end = begin = middle
            for at in range(begin, end):
                self.members[self.items[at]].part = self.parts.size()
            self.parts.push_back(_Part(begin, end, 0))
        self.touched.clear()
        return True


def merge_equivalent_states(graph: Graph) -> Graph:
    """The minimal form of a result of `determinize`, numbered breadth first: equal languages, equal bytes."""
    blocks: _Partition = _Partition()
    bundles: _Partition = _Partition()
    finals: PairMap = PairMap()
    pairs: PairMap = PairMap()
    labels: PairMap = PairMap()
    count: cython.int = graph.finals.size()
    sources = cython.declare(vector[cython.int])
    ends = cython.declare(vector[cython.int])
    ends.assign(count + 1, 0)
    sources.resize(graph.arcs.size())
    bundles.members.resize(graph.arcs.size())
    state: cython.int
    at: cython.int
    for at in range(graph.first[count]):
        ends[graph.arcs[at].target] += 1
    for state in range(count):
        ends[state + 1] += ends[state]
    for state in range(count):  # arcs are renumbered by target: those into state s are ends[s] to ends[s + 1]
        blocks.members.push_back(_Member(finals.setdefault(bits_of(graph.finals[state]), 0, finals.size), 0))
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            label: cython.int = pairs.setdefault(arc.upper, arc.lower, pairs.size)
            ends[arc.target] -= 1
            sources[ends[arc.target]] = state
            bundles.members[ends[arc.target]].part = labels.setdefault(label, bits_of(arc.weight), labels.size)
    blocks.lay_out(finals.size)
    bundles.lay_out(labels.size)
    block: cython.size_t = 1
    bundle: cython.size_t = 0
    place: cython.int
    while bundle < bundles.parts.size():
        PyErr_CheckSignals()
        for place in range(bundles.parts[bundle].begin, bundles.parts[bundle].end):
            blocks.mark(sources[bundles.items[place]])
        blocks.split()
        bundle += 1
        while block < blocks.parts.size():
            for place in range(blocks.parts[block].begin, blocks.parts[block].end):
                state = blocks.items[place]
                for at in range(ends[state], ends[state + 1]):
                    bundles.mark(at)
            bundles.split()
            block += 1
    return _quotient(graph, blocks)


@cython.cfunc
def _quotient(graph: Graph, blocks: _Partition) -> Graph:
    result: Graph = Graph()
    result.clear()
    numbers = cython.declare(vector[cython.int])
    queue = cython.declare(vector[cython.int])
    numbers.assign(blocks.parts.size(), -1)
    numbers[blocks.members[graph.start].part] = 0
    queue.push_back(graph.start)
    at: cython.int
    while result.finals.size() < queue.size():
        state: cython.int = queue[result.finals.size()]
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            block: cython.int = blocks.members[arc.target].part
            if numbers[block] < 0:
                numbers[block] = queue.size()
                queue.push_back(arc.target)
            arc.target = numbers[block]
            result.arcs.push_back(arc)
        result.close_state(graph.finals[state])
    return result
