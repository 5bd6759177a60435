"""Trimming, epsilon removal and the subset construction in one pass.

A label is the triple of upper symbol, lower symbol and weight, so any transducer can be determinized
and its alignment is kept.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, bits_of, check_growth, join, weight_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

from lexfst.runtime.plumbing.limits import NegativeCycleError

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap


def determinize(graph: Graph, limit: cython.size_t) -> Graph:
    """An equivalent graph that is trim, epsilon-free and deterministic, with sorted arcs."""
    construction: _Construction = _Construction(graph)
    return construction.run(limit) if construction.useful[graph.start] else Graph()


@cython.final
@cython.cclass
class _Construction:
    graph: Graph
    useful: vector[cython.char]
    has_epsilon: vector[cython.char]
    matters: vector[cython.char]  # final, or with an arc that is not empty: only these tell subsets apart
    universal: vector[cython.char]  # accepts everything, so a subset that holds it needs no other member
    stride: cython.int  # 2 if empty arcs have weights: each member of a subset is then followed by its own
    subsets: Interner
    of_state: vector[cython.int]  # the subset that a single state stands for, or -1
    distance: vector[cython.float]
    members: vector[cython.int]
    agenda: vector[cython.int]
    key: vector[cython.int]

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.useful = graph.useful()
        self.subsets = Interner()
        self.stride = 1
        count: cython.int = graph.finals.size()
        self.has_epsilon.assign(count, 0)
        self.matters.assign(count, 0)
        self.universal.assign(count, 0)
        self.of_state.assign(count, -1)
        self.distance.assign(count, INFINITY)
        state: cython.int
        at: cython.int
        for state in range(count):
            self.matters[state] = graph.finals[state] != INFINITY
            for at in range(graph.first[state], graph.first[state + 1]):
                if graph.arcs[at].upper or graph.arcs[at].lower:
                    self.matters[state] = 1
                else:
                    self.has_epsilon[state] = 1
                    if graph.arcs[at].weight != 0:
                        self.stride = 2
        self.find_universal_states()

    @cython.cfunc
    def find_universal_states(self) -> cython.bint:
        graph: Graph = self.graph
        looped: PairMap = PairMap()
        labels: PairMap = PairMap()
        loops = cython.declare(vector[cython.int])
        loops.assign(graph.finals.size(), 0)
        most: cython.int = 0
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            if graph.finals[state] == 0:
                for at in range(graph.first[state], graph.first[state + 1]):
                    arc: Arc = graph.arcs[at]
                    if arc.target == cython.cast(cython.int, state) and (arc.upper or arc.lower):
                        label: cython.int = labels.setdefault(arc.upper, arc.lower, labels.size)
                        loops[state] += looped.setdefault(state, label, at) == at
                most = max(most, loops[state])
        for arc in graph.arcs:
            if labels.size > most:
                return False
            if arc.upper or arc.lower:
                labels.setdefault(arc.upper, arc.lower, labels.size)
        if most and labels.size == most and not graph.is_weighted():
            for state in range(loops.size()):
                self.universal[state] = loops[state] == most
        return True

    @cython.cfunc
    def close(self) -> cython.bint:
        """Add to `members` all that empty arcs lead to, each with its least `distance`."""
        graph: Graph = self.graph
        self.agenda = self.members
        done: cython.size_t = 0
        at: cython.int
        while done < self.agenda.size():
            state: cython.int = self.agenda[done]
            done += 1
            if not self.has_epsilon[state]:
                continue
            if done > (self.members.size() + 1) * (self.members.size() + 1):
                raise NegativeCycleError
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                if arc.upper == 0 and arc.lower == 0 and self.useful[arc.target]:
                    weight: cython.float = self.distance[state] + arc.weight
                    if weight < self.distance[arc.target]:
                        if self.distance[arc.target] == INFINITY:
                            self.members.push_back(arc.target)
                        self.distance[arc.target] = weight
                        self.agenda.push_back(arc.target)
        sort(self.members.begin(), self.members.end())
        return True

    @cython.cfunc
    def subset(self) -> cython.int:
        """The number of the subset that the sorted `members` stand for."""
        single: cython.int = self.members[0] if self.members.size() == 1 else -1
        needs_closure: cython.bint = False
        state: cython.int
        for state in self.members:
            self.distance[state] = 0
            needs_closure |= self.has_epsilon[state]
        if needs_closure:
            self.close()
        self.key.clear()
        sink: cython.int = -1
        for state in self.members:
            if self.universal[state]:
                sink = state
            if self.matters[state]:
                self.key.push_back(state)
                if self.stride == 2:
                    self.key.push_back(bits_of(self.distance[state]))
            self.distance[state] = INFINITY
        if sink >= 0:
            self.key.assign(1, sink)
        number: cython.int = self.subsets.intern(cython.address(self.key))
        if single >= 0:
            self.of_state[single] = number
        return number

    @cython.cfunc
    def run(self, limit: cython.size_t) -> Graph:
        graph: Graph = self.graph
        result: Graph = Graph()
        result.clear()
        result.arcs.reserve(graph.arcs.size())
        moves = cython.declare(vector[pair[uint64_t, uint64_t]])  # (upper, lower), (weight, target)
        move = cython.declare(pair[uint64_t, uint64_t])
        self.members.assign(1, graph.start)
        self.subset()
        current: cython.int = 0
        at: cython.int
        while current < self.subsets.size:
            check_growth(self.subsets.size, result.arcs.size() + self.subsets.pool.size() // 4, limit)
            moves.clear()
            in_order: cython.bint = True
            final: cython.float = INFINITY
            place: cython.size_t = self.subsets.starts[current]
            while place < self.subsets.starts[current + 1]:
                state: cython.int = self.subsets.pool[place]
                owed: cython.float = weight_of(self.subsets.pool[place + 1]) if self.stride == 2 else 0
                place += self.stride
                final = min(final, owed + graph.finals[state])
                for at in range(graph.first[state], graph.first[state + 1]):
                    arc: Arc = graph.arcs[at]
                    if (arc.upper or arc.lower) and self.useful[arc.target]:
                        move.first = join(arc.upper, arc.lower)
                        move.second = join(bits_of(owed + arc.weight), arc.target)
                        in_order &= moves.empty() or moves.back().first < move.first
                        moves.push_back(move)
            if not in_order:
                sort(moves.begin(), moves.end())
            place = 0
            while place < moves.size():
                move = moves[place]
                self.members.clear()
                while (
                    place < moves.size()
                    and moves[place].first == move.first
                    and moves[place].second >> 32 == move.second >> 32
                ):
                    state = cython.cast(cython.int, moves[place].second)
                    if self.members.empty() or self.members.back() != state:
                        self.members.push_back(state)
                    place += 1
                lower: cython.int = cython.cast(cython.int, move.first)
                target: cython.int = self.of_state[state] if self.members.size() == 1 else -1
                if target < 0:
                    target = self.subset()
                result.arcs.push_back(Arc(move.first >> 32, lower, weight_of(move.second >> 32), target))
            result.close_state(final)
            current += 1
        return result
