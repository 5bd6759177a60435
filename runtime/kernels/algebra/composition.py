"""Composition, with three of OpenFst's epsilon filters.

A filter decides how the left net's deletions are ordered among the right net's insertions. For a:0 composed with
0:b, the result has these paths:

    "sequence"    a:0 0:b
    "match"       a:b
    "no_match"    a:0 0:b, and 0:b a:0

The *facing* label of an arc is the one that meets the other net: the lower label in the left net, and the upper in
the right. A net *moves alone* when it takes an arc whose facing label is epsilon, while the other net waits. A
state of the result is a state of each net and a *phase*, which says which net has last moved alone.

To match the arcs of two states, the kernel goes through those of the state that has fewer, and looks each label up
in the other state.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill
from cython.cimports.lexfst.runtime.kernels.structs import Arc, join
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.algebra.state_pairs import StatePairs
    from lexfst.runtime.kernels.graph import Graph

# Phases
_BLOCKED = cython.declare(cython.int, -1)
_FREE = cython.declare(cython.int, 0)
_LEFT_MOVED = cython.declare(cython.int, 1)
_RIGHT_MOVED = cython.declare(cython.int, 2)
# How many of a state's arcs have epsilon as their facing label. A final state is never _ALL, since it can also end.
_NONE = cython.declare(cython.int, 1)
_SOME = cython.declare(cython.int, 2)
_ALL = cython.declare(cython.int, 3)


def compose(left: Graph, right: Graph, limit: cython.size_t, epsilons: str = "no_match") -> Graph:
    """The product, trimmed."""
    if min(left.finals.size(), right.finals.size()) >> 30:
        raise OverflowError("too many states")
    composition: _Composition = _Composition(left, right, limit, epsilons)
    return composition.run()


@cython.final
@cython.cclass
class _Side:
    """One of the two nets. A state with many arcs gets a hash table of them by facing label, when first needed."""

    graph: Graph
    is_left: cython.bint
    table_of: vector[cython.int]  # for each state, where its table begins in `tables`; -1 if it has none
    tables: vector[cython.uint]  # a table is a mask, each bucket's start in `bucketed`, and the last one's end
    bucketed: vector[Arc]
    empties: vector[cython.char]  # _NONE, _SOME or _ALL; 0 until asked
    table: cython.pointer[cython.uint]  # of the current state; NULL if it has few arcs
    at: cython.pointer[Arc]  # the arcs to look at, from here to `end`
    end: cython.pointer[Arc]

    def __init__(self, graph: Graph, is_left: cython.bint) -> None:
        self.graph = graph
        self.is_left = is_left

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def facing(self, arc: Arc) -> cython.int:
        label: cython.int = arc.lower if self.is_left else arc.upper
        return label

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def enter(self, state: cython.int) -> cython.int:
        """Look at all the arcs of a state, and give their number."""
        self.at = self.graph.arcs.data() + self.graph.first[state]
        self.end = self.graph.arcs.data() + self.graph.first[state + 1]
        self.table = cython.NULL
        count: cython.int = self.end - self.at
        return count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def narrow(self, label: cython.int) -> cython.bint:
        """Restrict `at` and `end` to the label's bucket, if the state has a table. Other labels may share it."""
        if self.table:
            bucket: cython.uint = 1 + (label & self.table[0])
            self.at = self.bucketed.data() + self.table[bucket]
            self.end = self.bucketed.data() + self.table[bucket + 1]
        return True

    @cython.cfunc
    def use_buckets(self, state: cython.int) -> cython.bint:
        """Select the table of the state just entered, and make it if this is the first time."""
        if self.table_of.empty():
            fill(self.table_of, self.graph.finals.size(), -1)
        if self.table_of[state] < 0:
            if self.tables.size() >> 30:
                raise OverflowError("too many arcs")
            self.table_of[state] = self.tables.size()
            self.fill_buckets()
        self.table = self.tables.data() + self.table_of[state]
        return True

    @cython.cfunc
    def fill_buckets(self) -> cython.bint:
        count: cython.int = self.end - self.at
        mask: cython.int = 7
        while mask < count:
            mask = mask * 2 + 1
        self.tables.push_back(mask)
        self.tables.resize(self.tables.size() + mask + 2, 0)
        bounds: cython.pointer[cython.uint] = self.tables.data() + self.tables.size() - (mask + 2)
        bounds[0] = self.bucketed.size()
        self.bucketed.resize(self.bucketed.size() + count)
        at: cython.int
        for at in range(count):
            bounds[self.facing(self.at[at]) & mask] += 1
        for at in range(mask + 1):
            bounds[at + 1] += bounds[at]
        for at in range(count - 1, -1, -1):
            bucket: cython.int = self.facing(self.at[at]) & mask
            bounds[bucket] -= 1
            self.bucketed[bounds[bucket]] = self.at[at]
        return True

    @cython.cfunc
    def empty_ways(self, state: cython.int) -> cython.int:
        """Whether none, some or all arcs of the state just entered have epsilon as their facing label."""
        if self.empties.empty():
            self.empties.assign(self.graph.finals.size(), 0)
        if not self.empties[state]:
            count: cython.int = self.end - self.at
            empty: cython.int = 0
            at: cython.int
            for at in range(count):
                empty += self.facing(self.at[at]) == 0
            is_all: cython.bint = empty == count and self.graph.finals[state] == INFINITY
            self.empties[state] = _NONE if not empty else _ALL if is_all else _SOME
        ways: cython.int = self.empties[state]
        return ways


@cython.final
@cython.cclass
class _Composition:
    left: _Side
    right: _Side
    state_pairs: StatePairs
    result: Graph
    in_sequence: cython.bint
    matching: cython.bint
    right_is_larger: cython.bint  # a pair of states has the larger net's state first, and the phase last

    def __init__(self, left: Graph, right: Graph, limit: cython.size_t, epsilons: str) -> None:
        self.left = _Side(left, True)
        self.right = _Side(right, False)
        self.right_is_larger = right.finals.size() > left.finals.size()
        larger: Graph = right if self.right_is_larger else left
        smaller: Graph = left if self.right_is_larger else right
        self.state_pairs = StatePairs(larger, smaller, cython.cast(cython.uint, smaller.start) << 2, limit)
        self.result = self.state_pairs.result
        self.in_sequence = epsilons == "sequence"
        self.matching = epsilons == "match"

    @cython.cfunc
    def run(self) -> Graph:
        left: _Side = self.left
        right: _Side = self.right
        larger: Graph = right.graph if self.right_is_larger else left.graph
        while self.state_pairs.advance(larger):
            above: cython.int = self.state_pairs.left
            below: cython.int = self.state_pairs.right >> 2
            if self.right_is_larger:
                above, below = below, above
            phase: cython.int = self.state_pairs.right & 3
            arcs_above: cython.int = left.enter(above)
            arcs_below: cython.int = right.enter(below)
            after_left: cython.int = _FREE  # the phase after the left net has moved alone
            after_right: cython.int = _FREE
            if self.in_sequence or self.matching:
                after_right = _after_moving_alone(_RIGHT_MOVED, phase, left.empty_ways(above))
            if self.in_sequence and phase == _RIGHT_MOVED:
                after_left = _BLOCKED
            elif self.matching:
                after_left = _after_moving_alone(_LEFT_MOVED, phase, right.empty_ways(below))
            pair_empties: cython.bint = self.matching and phase == _FREE
            if arcs_above <= arcs_below * 2 + 4:
                self.follow(left, above, after_left, right, below, after_right, pair_empties)
            else:
                self.follow(right, below, after_right, left, above, after_left, pair_empties)
            self.result.finals.push_back(left.graph.finals[above] + right.graph.finals[below])
            self.result.first.push_back(self.result.arcs.size())
        return self.state_pairs.finish()

    @cython.cfunc
    @cython.inline
    def follow(
        self,
        walked: _Side,
        walked_state: cython.int,
        after_walked: cython.int,
        sought: _Side,
        sought_state: cython.int,
        after_sought: cython.int,
        pair_empties: cython.bint,
    ) -> cython.bint:
        """Add the arcs that leave a pair of states. Each arc of `walked` is looked up in `sought`.

        `after_walked` and `after_sought` are the phases after that net has moved alone. The net that waits is
        treated as if it took an empty loop. With `pair_empties`, a deletion may also be matched with an insertion.
        """
        if sought.end - sought.at > 4:
            sought.use_buckets(sought_state)
        waiting: Arc = Arc(0, 0, 0, walked_state)
        if after_sought != _BLOCKED:
            self.pair_with(cython.address(waiting), sought, 0, after_sought)
        waiting.target = sought_state
        arc: cython.pointer[Arc] = walked.at
        while arc != walked.end:
            label: cython.int = walked.facing(arc[0])
            if not label and after_walked != _BLOCKED:
                self.link(arc, cython.address(waiting), sought.is_left, after_walked)
            if label or pair_empties:
                self.pair_with(arc, sought, label, _FREE)
            arc = cython.address(arc[1])
        return True

    @cython.cfunc
    @cython.inline
    def pair_with(
        self, arc: cython.pointer[Arc], sought: _Side, label: cython.int, phase: cython.int
    ) -> cython.bint:
        sought.narrow(label)
        other: cython.pointer[Arc] = sought.at
        while other != sought.end:
            if sought.facing(other[0]) == label:
                self.link(arc, other, sought.is_left, phase)
            other = cython.address(other[1])
        return True

    @cython.cfunc
    @cython.inline
    def link(
        self, one: cython.pointer[Arc], two: cython.pointer[Arc], swapped: cython.bint, phase: cython.int
    ) -> cython.bint:
        if swapped:
            one, two = two, one
        weight: cython.float = one.weight + two.weight
        if weight != INFINITY:
            self.result.arcs.push_back(Arc(one.upper, two.lower, weight, 0))
            if self.right_is_larger:
                one, two = two, one
            self.state_pairs.targets.push_back(join(one.target, cython.cast(cython.uint, two.target) << 2 | phase))
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _after_moving_alone(moved: cython.int, phase: cython.int, others_empty_ways: cython.int) -> cython.int:
    """The phase after one net has moved alone, or _BLOCKED if it may not.

    After such a move, the other net may not move alone. So the move is pointless if the other net can do nothing
    else, and it needs no phase of its own if the other net could not move alone anyway.
    """
    after: cython.int = _FREE if others_empty_ways == _NONE else moved
    if phase not in (_FREE, moved) or others_empty_ways == _ALL:
        after = _BLOCKED
    return after
