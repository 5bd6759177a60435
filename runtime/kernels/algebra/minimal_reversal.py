"""The minimal automaton of the reversed strings of a deterministic one (Brzozowski 1962).

This is the subset construction, run backwards. For `ab | cb` it starts from {the final state}. It comes by b to
{after a, after c}, and from there by a or c to {the start}. No two such sets accept the same strings, so the result
needs no minimizing.

The sets of a lexicon are large, and most arcs lead to a set that is known already. So a set is identified by a
128-bit *fingerprint*, the sum of the hashes of its members. The graph is deterministic, so one label never leads
back from two states to the same state. The sum can therefore be taken straight over the arcs, with no check for
duplicates. Only a new set has its members written out, and they are kept only until it has been expanded.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, check_growth, join, mix
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.lexfst.runtime.kernels.algebra.minimal_reversal import Fingerprint, IncomingArc, Run

    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap

_MANY_ARCS = cython.declare(cython.int, 16)  # a state with more arcs into it is *crowded*; its sums are cached


def reverse_minimal(graph: Graph, limit: cython.size_t) -> Graph:
    """The minimal reversal. Every state must be reachable, and no final state may have a weight."""
    construction: _Construction = _Construction(graph)
    return construction.run(limit)


@cython.final
@cython.cclass
class _Construction:
    graph: Graph
    labels: vector[Arc]  # each distinct (upper, lower, weight)
    incoming: vector[IncomingArc]  # the arcs into state s are incoming[first[s]:first[s + 1]]
    first: vector[cython.int]
    runs: vector[Run]  # of the crowded states; each state's last is followed by one with the label -1
    first_run: PairMap
    numbers: PairMap  # the halves of a fingerprint's first sum -> the set's number
    checks: vector[uint64_t]  # the second sum of each set
    waiting: vector[cython.int]  # a stack of sets: the members, their count, the set's number
    members: vector[cython.int]  # of the set that is being expanded
    met: vector[cython.int]  # the labels that lead out of it
    # For each label, about the set that it leads to:
    totals: vector[Fingerprint]
    sizes: vector[cython.int]
    places: vector[cython.Py_ssize_t]  # where in `waiting` the set's next member goes; -1 if the set is not new

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.first_run = PairMap()
        self.numbers = PairMap()
        pairs: PairMap = PairMap()
        triples: PairMap = PairMap()
        self.first.assign(graph.finals.size() + 1, 0)
        self.incoming.resize(graph.arcs.size())
        state: cython.int
        at: cython.int
        for at in range(cython.cast(cython.int, graph.arcs.size())):
            self.first[graph.arcs[at].target] += 1
        for state in range(cython.cast(cython.int, graph.finals.size())):
            self.first[state + 1] += self.first[state]
        for state in range(cython.cast(cython.int, graph.finals.size())):
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                pair: cython.int = pairs.setdefault(arc.upper, arc.lower, pairs.size)
                label: cython.int = triples.setdefault(pair, bits_of(arc.weight), triples.size)
                if label == cython.cast(cython.int, self.labels.size()):
                    self.labels.push_back(arc)
                self.first[arc.target] -= 1
                self.incoming[self.first[arc.target]] = IncomingArc(label, state)
        self.totals.assign(self.labels.size(), Fingerprint(0, 0))
        self.sizes.assign(self.labels.size(), 0)
        self.places.assign(self.labels.size(), -1)

    @cython.cfunc
    def runs_of(self, state: cython.int) -> cython.int:
        """Where the runs of a crowded state begin. Its incoming arcs are sorted by label the first time."""
        found: cython.int = self.first_run.setdefault(state, 0, self.runs.size())
        if found < cython.cast(cython.int, self.runs.size()):
            return found
        keys = cython.declare(vector[uint64_t])
        at: cython.int
        for at in range(self.first[state], self.first[state + 1]):
            keys.push_back(join(self.incoming[at].label, self.incoming[at].source))
        sort(keys.begin(), keys.end())
        for at in range(self.first[state], self.first[state + 1]):
            key: uint64_t = keys[at - self.first[state]]
            arc_in: IncomingArc = IncomingArc(key >> 32, cython.cast(cython.int, key))
            self.incoming[at] = arc_in
            if at == self.first[state] or self.runs.back().label != arc_in.label:
                self.runs.push_back(Run(Fingerprint(0, 0), arc_in.label, at, at))
            last: cython.size_t = self.runs.size() - 1
            self.runs[last].total = _plus(self.runs[last].total, _fingerprint_of(arc_in.source))
            self.runs[last].end = at + 1
        self.runs.push_back(Run(Fingerprint(0, 0), -1, 0, 0))
        return found

    @cython.cfunc
    @cython.inline
    def count(self, label: cython.int, total: Fingerprint, size: cython.int) -> cython.bint:
        if self.sizes[label] == 0:
            self.met.push_back(label)
        self.totals[label] = _plus(self.totals[label], total)
        self.sizes[label] += size
        return True

    @cython.cfunc
    def sum_targets(self) -> cython.bint:
        """Fill `met`, `totals` and `sizes` for the set in `members`."""
        state: cython.int
        at: cython.int
        for state in self.members:
            if self.first[state + 1] - self.first[state] <= _MANY_ARCS:
                for at in range(self.first[state], self.first[state + 1]):
                    self.count(self.incoming[at].label, _fingerprint_of(self.incoming[at].source), 1)
                continue
            at = self.runs_of(state)
            while self.runs[at].label >= 0:
                self.count(self.runs[at].label, self.runs[at].total, self.runs[at].end - self.runs[at].begin)
                at += 1
        return True

    @cython.cfunc
    def number_of(self, total: Fingerprint) -> cython.int:
        count: cython.int = self.checks.size()
        while True:
            number: cython.int = self.numbers.setdefault(total.one >> 32, cython.cast(cython.int, total.one), count)
            if number == count:
                self.checks.push_back(total.two)
            if self.checks[number] == total.two:
                return number
            total.one += 1

    @cython.cfunc
    @cython.inline
    def write(self, begin: cython.int, end: cython.int) -> cython.bint:
        at: cython.int
        for at in range(begin, end):
            label: cython.int = self.incoming[at].label
            if self.places[label] >= 0:
                self.waiting[self.places[label]] = self.incoming[at].source
                self.places[label] += 1
        return True

    @cython.cfunc
    def write_new_targets(self) -> cython.bint:
        state: cython.int
        for state in self.members:
            if self.first[state + 1] - self.first[state] <= _MANY_ARCS:
                self.write(self.first[state], self.first[state + 1])
                continue
            at: cython.int = self.runs_of(state)
            while self.runs[at].label >= 0:
                if self.places[self.runs[at].label] >= 0:
                    self.write(self.runs[at].begin, self.runs[at].end)
                at += 1
        return True

    @cython.cfunc
    def expand(self, result: Graph) -> cython.bint:
        """Add the state for the set in `members`, and put its new targets on the stack."""
        self.sum_targets()
        height: cython.size_t = self.waiting.size()
        label: cython.int
        for label in self.met:
            arc: Arc = self.labels[label]
            known: cython.int = self.checks.size()
            arc.target = self.number_of(self.totals[label])
            result.arcs.push_back(arc)
            if arc.target == known:
                self.places[label] = self.waiting.size()
                self.waiting.resize(self.waiting.size() + self.sizes[label])
                self.waiting.push_back(self.sizes[label])
                self.waiting.push_back(arc.target)
        if self.waiting.size() > height:
            self.write_new_targets()
        for label in self.met:
            self.totals[label] = Fingerprint(0, 0)
            self.sizes[label] = 0
            self.places[label] = -1
        self.met.clear()
        final: cython.float = INFINITY
        state: cython.int
        for state in self.members:
            if state == self.graph.start:
                final = 0
        result.close_state(final)
        return True

    @cython.cfunc
    def run(self, limit: cython.size_t) -> Graph:
        total: Fingerprint = Fingerprint(0, 0)
        state: cython.int
        for state in range(cython.cast(cython.int, self.graph.finals.size())):
            if self.graph.finals[state] != INFINITY:
                self.waiting.push_back(state)
                total = _plus(total, _fingerprint_of(state))
        self.waiting.push_back(self.waiting.size())
        self.waiting.push_back(self.number_of(total))
        result: Graph = Graph()
        result.clear()
        states = cython.declare(vector[cython.int])  # of each set, in the result
        while not self.waiting.empty():
            check_growth(self.checks.size(), result.arcs.size() + self.waiting.size() // 4, limit)
            top: cython.size_t = self.waiting.size() - 2
            states.resize(self.checks.size())
            states[self.waiting[top + 1]] = result.finals.size()
            bottom: cython.size_t = top - self.waiting[top]
            self.members.assign(self.waiting.begin() + bottom, self.waiting.begin() + top)
            self.waiting.resize(bottom)
            self.expand(result)
        at: cython.size_t
        for at in range(result.arcs.size()):
            result.arcs[at].target = states[result.arcs[at].target]
        return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fingerprint_of(state: cython.int) -> Fingerprint:
    one: uint64_t = mix(mix(mix(0, state), 0), 0)
    return Fingerprint(one, mix(mix(one, state), 0))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _plus(left: Fingerprint, right: Fingerprint) -> Fingerprint:
    return Fingerprint(left.one + right.one, left.two + right.two)
