"""The nets of a matcher as one graph, in which the arcs that read a symbol are quick to find.

In that graph, an arc's `lower` is its output label, and its `upper` says what it does:

    above 0   it reads the symbol with this label
    0         it reads nothing
    below 0   it reads nothing, and does the action of the label -upper, such as testing a flag or calling a net

Each state's arcs are sorted by `upper`.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.lookup.match_structs import END_BIT, Action
from cython.cimports.lexfst.runtime.kernels.lookup.next_symbols import spread_backwards
from cython.cimports.lexfst.runtime.kernels.structs import Arc, join
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap
    from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings

_OWN_BITS = 48
_ACTIONS = {
    "": Action.NO_ACTION,
    "flag": Action.FLAG,
    "call": Action.CALL,
    "open scope": Action.OPEN_SCOPE,
    "close scope": Action.CLOSE_SCOPE,
    "LC": Action.LEFT_CONTEXT,
    "RC": Action.RIGHT_CONTEXT,
    "NLC": Action.NEGATIVE_LEFT_CONTEXT,
    "NRC": Action.NEGATIVE_RIGHT_CONTEXT,
    "end of context": Action.END_OF_CONTEXT,
    "pass through": Action.PASS_THROUGH,
    "capture": Action.CAPTURE,
    "captured text": Action.CAPTURED_TEXT,
}


class MatchIndex:
    """Matching starts in the first of the graphs. `upward` makes their lower side the input.

    `actions` has a name from `_ACTIONS` and a number for each label. The number of a flag is its place in `flags`,
    that of a call is the place of the called graph, and that of a capture stands for its name. The features of the
    `global_flags` keep their values through a call, while all others start afresh.
    """

    if TYPE_CHECKING:
        graph: Graph
        actions: vector[int]
        operands: vector[int]  # the number of each label's action; for a call, the state where its net starts
        bits: vector[int]  # for each label, its bit in a set of next symbols
        next_symbols: vector[int]  # for each state; see `next_symbols.py`
        flags: FlagSettings
        global_features: vector[int]
        looks_left: bool
        has_captures: bool

    def __init__(
        self,
        graphs: Sequence[Graph],
        actions: Sequence[tuple[str, int]],
        flags: Sequence[tuple[str, str, str]],
        global_flags: Iterable[int],
        upward: cython.bint,
    ) -> None:
        pairs = [pair for graph in graphs for pair in graph.labels()]
        counts = {"flag": len(flags), "call": len(graphs)}
        if not graphs or not actions or actions[0][0] or any(max(pair) >= len(actions) for pair in pairs):
            raise ValueError("a label has no action")
        if not all(0 <= number < counts.get(name, len(actions)) for name, number in actions):
            raise ValueError("an action has a wrong number")
        self.actions = [_ACTIONS[name] for name, _ in actions]
        self.flags = FlagSettings(flags)
        for number in global_flags:
            self.global_features.push_back(self.flags.operations.at(number).feature)
        used = {actions[label][0] for pair in pairs for label in pair}
        self.looks_left, self.has_captures = "LC" in used or "NLC" in used, "capture" in used
        self.graph = Graph()
        self.graph.clear()
        self.graph.expect(sum([graph.states for graph in graphs]), sum([graph.arc_count for graph in graphs]))
        starts = [self.append(graph, upward) for graph in graphs]
        self.graph.start = starts[0]
        self.operands = [starts[number] if name == "call" else number for name, number in actions]
        self.give_bits()
        self.find_next_symbols()

    def append(self, graph: Graph, upward: cython.bint) -> cython.int:
        """Copy a graph in, and give its start state."""
        base: cython.int = self.graph.finals.size()
        order = cython.declare(vector[uint64_t])  # for each arc of a state: its new `upper`, and its place
        shift: cython.int = self.actions.size()  # so that none is negative
        state: cython.size_t
        at: cython.int
        entry: uint64_t
        for state in range(graph.finals.size()):
            order.clear()
            for at in range(graph.first[state], graph.first[state + 1]):
                read: cython.int = graph.arcs[at].lower if upward else graph.arcs[at].upper
                acting: cython.int = read if read else graph.arcs[at].upper if upward else graph.arcs[at].lower
                action: cython.int = self.actions[acting]
                acts_as_input: cython.bint = action in (Action.FLAG, Action.CALL, Action.PASS_THROUGH)
                acts: cython.bint = action != Action.NO_ACTION and acts_as_input == (read != 0)
                order.push_back(join(shift + (-acting if acts else read), at))
            sort(order.begin(), order.end())
            for entry in order:
                arc: Arc = graph.arcs[cython.cast(cython.int, entry)]
                upper: cython.int = cython.cast(cython.int, entry >> 32) - shift
                self.graph.arcs.push_back(
                    Arc(upper, arc.upper if upward else arc.lower, arc.weight, base + arc.target)
                )
            self.graph.close_state(graph.finals[state])
        start: cython.int = base + graph.start
        return start

    def give_bits(self) -> cython.bint:
        """The labels that most arcs read get a bit each, and the others share the rest."""
        counts = cython.declare(vector[cython.int])
        counts.assign(self.actions.size(), 0)
        arc: Arc
        for arc in self.graph.arcs:
            counts[max(arc.upper, 0)] += arc.upper > 0
        self.bits.assign(counts.size(), 0)
        for rank, (_, label) in enumerate(sorted([(-counts[label], label) for label in range(counts.size())])):
            self.bits[label] = rank if rank < _OWN_BITS else _OWN_BITS + rank % (END_BIT - _OWN_BITS)
        return True

    def find_next_symbols(self) -> cython.bint:
        graph: Graph = self.graph
        self.next_symbols.assign(graph.finals.size(), 0)
        empty_arcs = cython.declare(vector[uint64_t])
        ends = cython.declare(vector[cython.int])
        one: uint64_t = 1
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            bits: uint64_t = 0 if graph.finals[state] == INFINITY else one << END_BIT
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                if arc.upper > 0:
                    bits |= one << self.bits[arc.upper]
                    continue
                action: cython.int = self.actions[-arc.upper]
                if action == Action.CALL:
                    empty_arcs.push_back(join(state, self.operands[-arc.upper]))
                elif action == Action.RIGHT_CONTEXT:
                    bits |= self.explore_context(arc.target, cython.NULL)
                elif action == Action.LEFT_CONTEXT:
                    self.explore_context(arc.target, cython.address(ends))
                    while not ends.empty():
                        empty_arcs.push_back(join(state, ends.back()))
                        ends.pop_back()
                elif action == Action.CAPTURED_TEXT:
                    bits |= one << END_BIT
                elif action != Action.NEGATIVE_LEFT_CONTEXT and action != Action.NEGATIVE_RIGHT_CONTEXT:
                    empty_arcs.push_back(join(state, arc.target))
            self.next_symbols[state] = bits
        spread_backwards(cython.address(self.next_symbols), cython.address(empty_arcs))
        return True

    def explore_context(self, start: cython.int, ends: cython.pointer[vector[cython.int]]) -> uint64_t:
        """The symbols with which a context can start. The bit END_BIT stands for any.

        If `ends` is given, the whole context is explored, and the states that follow it are added there.
        """
        seen: PairMap = PairMap()
        agenda = cython.declare(vector[cython.int], [start])
        one: uint64_t = 1
        bits: uint64_t = 0
        at: cython.int
        while not agenda.empty():
            state: cython.int = agenda.back()
            agenda.pop_back()
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                arc: Arc = self.graph.arcs[at]
                action: cython.int = self.actions[-arc.upper] if arc.upper < 0 else Action.NO_ACTION
                if arc.upper > 0:
                    bits |= one << self.bits[arc.upper]
                elif action == Action.CALL or action == Action.END_OF_CONTEXT:
                    bits |= one << END_BIT
                if action == Action.END_OF_CONTEXT:
                    if ends:
                        ends.push_back(arc.target)
                elif (ends or arc.upper <= 0) and seen.get(arc.target, 0) < 0:
                    seen.setdefault(arc.target, 0, 0)
                    agenda.push_back(arc.target)
        return bits

    def with_globals_of(self, own: cython.int, other: cython.int) -> cython.int:
        """The setting `own`, in which the global features hold what they hold in `other`."""
        if self.global_features.empty():
            return own
        self.flags.unpack(other)
        values = cython.declare(vector[cython.int], self.flags.values)
        self.flags.unpack(own)
        feature: cython.int
        for feature in self.global_features:
            self.flags.values[feature] = values[feature]
        setting: cython.int = self.flags.settings.intern(cython.address(self.flags.values))
        return setting
