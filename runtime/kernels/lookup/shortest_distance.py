"""Each state's distance to a final state, and the backward pass over a graph that computes it.

`flag_lookahead.py` uses the same pass for another value that a state gets from the states that follow it.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY, rint
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.libcpp.queue import priority_queue

    from lexfst.runtime.kernels.graph import Graph

# Weights are added up as whole multiples of 1 / PARTS, so that a sum does not depend on its order.
PARTS = 1 << 32
_VISITS_A_STATE = cython.declare(cython.int, 256)  # with more, a cycle is taken to have a negative weight


class BackwardPass:
    """Hands out the reachable states, each after the states that it leads to, as far as cycles allow.

    The caller computes a state's value from its arcs, and calls `changed` if the value is new. The states that lead
    to that state are then handed out again. A graph without cycles takes one round.
    """

    if TYPE_CHECKING:
        order: vector[int]  # the states, in depth-first postorder
        ranks: vector[int]  # each state's place in `order`, or -1
        ends: vector[int]  # with `sources`, as `Graph.reverse` gives them
        sources: vector[int]
        is_waiting: vector[int]
        waiting: priority_queue[int]  # ranks that are due in this round, negated so that the lowest is on top
        postponed: vector[int]  # ranks that are due in the next
        first_round: int  # how many states have been handed out once
        current: int  # the rank last handed out

    def __init__(self, graph: Graph) -> None:
        self.rank_states(graph)
        graph.reverse(cython.address(self.ends), cython.address(self.sources))
        self.is_waiting.assign(self.order.size(), 1)

    def rank_states(self, graph: Graph) -> None:
        next_arc = cython.declare(vector[cython.int], graph.first)
        is_met = cython.declare(vector[cython.char])
        stack = cython.declare(vector[cython.int])
        is_met.assign(graph.finals.size(), 0)
        self.ranks.assign(graph.finals.size(), -1)
        is_met[graph.start] = 1
        stack.push_back(graph.start)
        while not stack.empty():
            state: cython.int = stack.back()
            if next_arc[state] == graph.first[state + 1]:
                stack.pop_back()
                self.ranks[state] = self.order.size()
                self.order.push_back(state)
                continue
            target: cython.int = graph.arcs[next_arc[state]].target
            next_arc[state] += 1
            if not is_met[target]:
                is_met[target] = 1
                stack.push_back(target)

    def next_state(self) -> cython.int:
        """A state to work out, or -1 once nothing changes any more."""
        rank: cython.int
        if self.first_round < self.order.size():
            self.current = self.first_round
            self.first_round += 1
        else:
            if self.waiting.empty():
                PyErr_CheckSignals()
                for rank in self.postponed:
                    self.waiting.push(-rank)
                self.postponed.clear()
            if self.waiting.empty():
                return -1
            self.current = -self.waiting.top()
            self.waiting.pop()
        self.is_waiting[self.current] = 0
        state: cython.int = self.order[self.current]
        return state

    def changed(self, state: cython.int) -> None:
        at: cython.int
        for at in range(self.ends[state], self.ends[state + 1]):
            rank: cython.int = self.ranks[self.sources[at]]
            if rank >= 0 and not self.is_waiting[rank]:
                self.is_waiting[rank] = 1
                if rank > self.current:
                    self.waiting.push(-rank)
                else:
                    self.postponed.push_back(rank)


@cython.final
@cython.cclass
class Distances:
    """For each reachable state, the cost of the cheapest way to the end, and the length of the shortest such way.

    A cost is a weight times `PARTS`. A length counts the arcs that are not empty. If a cycle has a negative weight,
    no way is the cheapest. Then, or if weights were not asked for, `by_weight` is false and all costs are 0.
    """

    costs: vector[cython.double]  # infinite if the end cannot be reached
    lengths: vector[cython.int]
    is_by_weight: cython.bint

    def __init__(self, graph: Graph, by_weight: cython.bint) -> None:
        self.is_by_weight = by_weight and self.measure(graph, PARTS)
        if not self.is_by_weight:
            self.measure(graph, 0)

    @property
    def by_weight(self) -> bool:
        return bool(self.is_by_weight)

    def of(self, state: cython.size_t) -> tuple[int, int] | None:
        """The cost and the length; None if there is no way."""
        if state >= self.costs.size() or self.costs[state] == INFINITY:
            return None
        return int(self.costs[state]), self.lengths[state]

    @cython.cfunc
    def measure(self, graph: Graph, parts: cython.double) -> cython.bint:
        """Fill `costs` and `lengths`. Returns False if the costs keep falling, as they do on a negative cycle."""
        self.costs.assign(graph.finals.size(), INFINITY)
        self.lengths.assign(graph.finals.size(), 0)
        visits: cython.long = _VISITS_A_STATE * (graph.finals.size() + 1000)
        has_negative: cython.bint = False
        backward_pass: BackwardPass = BackwardPass(graph)
        state: cython.int = backward_pass.next_state()
        at: cython.int
        while state >= 0:
            best: cython.double = INFINITY if graph.finals[state] == INFINITY else rint(graph.finals[state] * parts)
            shortest: cython.int = 0
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                has_negative |= arc.weight * parts < 0
                cost: cython.double = rint(arc.weight * parts) + self.costs[arc.target]
                length: cython.int = self.lengths[arc.target] + (arc.upper != 0 or arc.lower != 0)
                if cost < best or (cost == best and length < shortest):
                    best, shortest = cost, length
            if best < self.costs[state] or (best == self.costs[state] and shortest < self.lengths[state]):
                self.costs[state], self.lengths[state] = best, shortest
                backward_pass.changed(state)
            visits -= 1
            if visits < 0 and has_negative:
                return False
            state = backward_pass.next_state()
        return True
