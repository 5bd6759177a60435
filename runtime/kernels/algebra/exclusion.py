"""Dropping the paths whose output an automaton accepts, without determinizing all of that automaton.

`X .o. ~Y` needs Y's subset construction only for the strings that X writes, which may be a tiny part of it. So a
subset's successor is worked out when an arc of X first asks for it.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, check_growth
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap


def exclude(graph: Graph, banned: Graph, reading: list[int], limit: cython.size_t) -> Graph:
    """The paths of `graph` whose lower side is not a string of `banned`.

    The lower label n of `graph` is the label `reading[n]` of `banned`.
    """
    subsets: _Subsets = _Subsets(banned)
    classes = cython.declare(vector[cython.int], reading)
    numbers: PairMap = PairMap()
    states = cython.declare(vector[cython.int], [graph.start])  # of each state of the result
    sets = cython.declare(vector[cython.int], [0])
    numbers.setdefault(graph.start, 0, 0)
    result: Graph = Graph()
    result.clear()
    at: cython.int
    while result.finals.size() < states.size():
        check_growth(states.size(), result.arcs.size() + subsets.known.pool.size() // 4, limit)
        state: cython.int = states[result.finals.size()]
        subset: cython.int = sets[result.finals.size()]
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            following: cython.int = subsets.after(subset, classes.at(arc.lower)) if arc.lower else subset
            number: cython.size_t = numbers.setdefault(arc.target, following, states.size())
            if number == states.size():
                states.push_back(arc.target)
                sets.push_back(following)
            result.arcs.push_back(Arc(arc.upper, arc.lower, arc.weight, number))
        result.close_state(INFINITY if subsets.accepts[subset] else graph.finals[state])
    return result


@cython.final
@cython.cclass
class _Subsets:
    """The sets of states that an acceptor can be in, numbered as they are met. The start is number 0."""

    graph: Graph
    known: Interner
    accepts: vector[cython.char]
    successors: PairMap
    members: vector[cython.int]
    is_member: vector[cython.char]

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.known = Interner()
        self.successors = PairMap()
        self.is_member.assign(graph.finals.size(), 0)
        self.add(graph.start)
        self.closed()

    @cython.cfunc
    @cython.inline
    def add(self, state: cython.int) -> cython.bint:
        if not self.is_member[state]:
            self.is_member[state] = 1
            self.members.push_back(state)
        return True

    @cython.cfunc
    @cython.inline
    def follow(self, state: cython.int, label: cython.int) -> cython.bint:
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            if self.graph.arcs[at].upper == label:
                self.add(self.graph.arcs[at].target)
        return True

    @cython.cfunc
    def closed(self) -> cython.int:
        """Close `members` under empty arcs, return the number of that set, and clear `members`."""
        accepts: cython.bint = False
        done: cython.size_t = 0
        while done < self.members.size():
            self.follow(self.members[done], 0)
            accepts |= self.graph.finals[self.members[done]] != INFINITY
            done += 1
        sort(self.members.begin(), self.members.end())
        number: cython.int = self.known.intern(cython.address(self.members))
        self.accepts.resize(self.known.size, accepts)
        state: cython.int
        for state in self.members:
            self.is_member[state] = 0
        self.members.clear()
        return number

    @cython.cfunc
    def after(self, subset: cython.int, label: cython.int) -> cython.int:
        number: cython.int = self.successors.get(subset, label)
        if number < 0:
            at: cython.size_t
            for at in range(self.known.starts[subset], self.known.starts[subset + 1]):
                self.follow(self.known.pool[at], label)
            number = self.successors.setdefault(subset, label, self.closed())
        return number
