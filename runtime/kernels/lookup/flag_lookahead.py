"""Walking a graph through its flags, knowing what the flags further on will ask for.

    0 --@P.F.a@--> 1 --x--> 2 --@R.F.b@--> 3 --y--> end
    0 --@P.F.b@--> 1

A *setting* says what each feature holds (see `flag_settings.py`). A blind walk takes both first arcs, and n such
features make 2^n settings before any is checked.

So the graph is first read backwards, for each feature alone. That gives each state a *lookahead*: what the rest of
a path demands of each feature. The lookahead of state 1 is "F must be b", so the walk never takes @P.F.a@. The
lookahead of state 3 is "F makes no difference". There the walk unsets F, and settings that differ only in F become
one.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, Operation, check_growth
from cython.cimports.libc.limits import INT_MIN
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap
    from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
    from lexfst.runtime.kernels.lookup.shortest_distance import BackwardPass

# A *slot* is a feature with one value that it can hold, such as F = b. A lookahead has two bits for each slot:
_VIABLE = cython.declare(cython.int, 1)  # with this value, a walk may still reach the end
_MATTERS = cython.declare(cython.int, 2)  # with this value, a walk may fare differently than with the feature unset
_SLOTS_A_WORD = cython.declare(cython.int, 15)
_DEAD_END = cython.declare(cython.int, 0)  # the lookahead of a state from which no setting reaches the end
_ANYTHING = cython.declare(cython.int, 1)  # the lookahead of the end itself


@cython.final
@cython.cclass
class FlagLookahead:
    """A graph with the lookahead of each state. `flags` are the upper labels to obey; `limit` bounds the states."""

    graph: Graph
    limit: cython.size_t
    flags: FlagSettings
    flag_of: vector[cython.int]  # for each label its flag's number, or -1
    slots: PairMap  # (feature, what it holds) -> slot
    held: vector[vector[cython.int]]  # for each feature, all that it can hold
    lookaheads: Interner
    lookahead_of: vector[cython.int]
    words: vector[cython.int]  # the bits of the lookahead being made
    known_before: PairMap  # the answers so far of `before`, `either` and `narrowed`
    known_either: PairMap
    known_narrowed: PairMap

    def __init__(self, graph: Graph, flags: Mapping[int, tuple[str, str, str]], limit: cython.size_t) -> None:
        if min(flags, default=1) < 1:
            raise ValueError("a flag's label must be positive")
        self.graph, self.limit, self.flags = graph, limit, FlagSettings(flags.values())
        self.flag_of.assign(max(flags, default=0) + 1, -1)
        for number, label in enumerate(flags):
            self.flag_of[label] = number
        self.known_before, self.known_either, self.known_narrowed = PairMap(), PairMap(), PairMap()
        self.make_slots()
        self.lookaheads = Interner()
        self.words.assign(self.slots.size // _SLOTS_A_WORD + 1, 0)
        self.lookaheads.intern(cython.address(self.words))
        slot: cython.int
        for slot in range(self.slots.size + 1):  # one more, so that _ANYTHING differs from _DEAD_END without flags
            self.mark(slot, _VIABLE)
        self.lookaheads.intern(cython.address(self.words))
        self.find_lookaheads()

    @cython.cfunc
    def make_slots(self) -> cython.bint:
        self.slots = PairMap()
        self.held.resize(self.flags.values.size())
        at: cython.size_t
        for at in range(self.held.size()):
            self.add_slot(at, 0)
        for at in range(self.flags.operations.size()):
            if self.flags.operations[at].letter != ord("E") and self.flags.outcome(at, 0) != INT_MIN:
                self.add_slot(self.flags.operations[at].feature, self.flags.outcome(at, 0))
        return True

    @cython.cfunc
    def add_slot(self, feature: cython.int, value: cython.int) -> cython.bint:
        if self.slots.get(feature, value) < 0:
            self.slots.setdefault(feature, value, self.slots.size)
            self.held[feature].push_back(value)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def bits(self, lookahead: cython.int, feature: cython.int, value: cython.int) -> cython.int:
        """A lookahead's two bits for this value of a feature. They are 0 for INT_MIN, which means a failed flag."""
        if value == INT_MIN:
            return 0
        slot: cython.int = self.slots.get(feature, value)
        word: cython.int = self.lookaheads.pool[self.lookaheads.starts[lookahead] + slot // _SLOTS_A_WORD]
        shift: cython.int = slot % _SLOTS_A_WORD * 2
        return (word >> shift) & 3

    @cython.cfunc
    def mark(self, slot: cython.int, bits: cython.int) -> cython.bint:
        shift: cython.int = slot % _SLOTS_A_WORD * 2
        self.words[slot // _SLOTS_A_WORD] = self.words[slot // _SLOTS_A_WORD] & ~(3 << shift) | (bits << shift)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def flag_on(self, arc: Arc) -> cython.int:
        flag: cython.int = (
            self.flag_of[arc.upper] if arc.upper < cython.cast(cython.int, self.flag_of.size()) else -1
        )
        return flag

    @cython.cfunc
    def before(self, lookahead: cython.int, flag: cython.int) -> cython.int:
        """The lookahead before a flag, given the one after it."""
        found: cython.int = self.known_before.get(lookahead, flag)
        if found >= 0:
            return found
        at: cython.size_t
        for at in range(self.words.size()):
            self.words[at] = self.lookaheads.pool[self.lookaheads.starts[lookahead] + at]
        operation: Operation = self.flags.operations[flag]
        if operation.letter == ord("E"):  # it compares two features, so every value of either may matter
            self.mark_as_mattering(lookahead, operation.feature)
            self.mark_as_mattering(lookahead, operation.value)
        elif not self.mark_before_flag(lookahead, flag):
            self.words.assign(self.words.size(), 0)
        return self.known_before.setdefault(lookahead, flag, self.lookaheads.intern(cython.address(self.words)))

    @cython.cfunc
    def mark_as_mattering(self, lookahead: cython.int, feature: cython.int) -> cython.bint:
        value: cython.int
        for value in self.held[feature]:
            if value:
                self.mark(self.slots.get(feature, value), self.bits(lookahead, feature, value) | _MATTERS)
        return True

    @cython.cfunc
    def mark_before_flag(self, lookahead: cython.int, flag: cython.int) -> cython.bint:
        """Set the bits of each value of the flag's feature, from the bits of the value that the flag turns it into.

        Returns False if no value is viable.
        """
        feature: cython.int = self.flags.operations[flag].feature
        if_unset: cython.int = self.flags.outcome(flag, 0)
        unset_bits: cython.int = self.bits(lookahead, feature, if_unset)
        any_viable: cython.bint = False
        value: cython.int
        for value in self.held[feature]:
            result: cython.int = self.flags.outcome(flag, value)
            bits: cython.int = self.bits(lookahead, feature, result)
            viable: cython.int = bits & _VIABLE
            matters: cython.bint = viable != unset_bits & _VIABLE
            matters |= viable != 0 and result != if_unset and (bits | unset_bits) & _MATTERS != 0
            self.mark(self.slots.get(feature, value), viable | (_MATTERS if matters else 0))
            any_viable |= viable != 0
        return any_viable

    @cython.cfunc
    def either(self, one: cython.int, other: cython.int) -> cython.int:
        """The lookahead of a state that has two ways to go on, given the lookahead of each way."""
        if one == other or other == _DEAD_END:
            return one
        if one == _DEAD_END:
            return other
        found: cython.int = self.known_either.get(one, other)
        at: cython.size_t
        if found < 0:
            for at in range(self.words.size()):
                self.words[at] = self.lookaheads.pool[self.lookaheads.starts[one] + at]
                self.words[at] |= self.lookaheads.pool[self.lookaheads.starts[other] + at]
            found = self.known_either.setdefault(one, other, self.lookaheads.intern(cython.address(self.words)))
        return found

    @cython.cfunc
    def find_lookaheads(self) -> cython.bint:
        graph: Graph = self.graph
        self.lookahead_of.assign(graph.finals.size(), _DEAD_END)
        backward_pass: BackwardPass = BackwardPass(graph)
        state: cython.int = backward_pass.next_state()
        at: cython.int
        while state >= 0:
            lookahead: cython.int = _DEAD_END if graph.finals[state] == INFINITY else _ANYTHING
            for at in range(graph.first[state], graph.first[state + 1]):
                behind: cython.int = self.lookahead_of[graph.arcs[at].target]
                flag: cython.int = self.flag_on(graph.arcs[at])
                if behind != _DEAD_END:
                    lookahead = self.either(lookahead, behind if flag < 0 else self.before(behind, flag))
            lookahead = self.either(lookahead, self.lookahead_of[state])
            if lookahead != self.lookahead_of[state]:
                self.lookahead_of[state] = lookahead
                backward_pass.changed(state)
                check_growth(0, self.lookaheads.pool.size() // 16, self.limit)
            state = backward_pass.next_state()
        return True

    @cython.cfunc
    def narrowed(self, setting: cython.int, lookahead: cython.int) -> cython.int:
        """The setting with each feature unset whose value does not matter under this lookahead.

        Returns -1 if the setting cannot reach the end.
        """
        found: cython.int = self.known_narrowed.get(setting, lookahead)
        if found >= 0:
            return found - 1
        self.flags.unpack(setting)
        viable: cython.bint = True
        feature: cython.size_t = 0
        while viable and feature < self.held.size():
            bits: cython.int = self.bits(lookahead, feature, self.flags.values[feature])
            viable = bits & _VIABLE
            if not bits & _MATTERS:
                self.flags.values[feature] = 0
            feature += 1
        found = self.flags.settings.intern(cython.address(self.flags.values)) if viable else -1
        self.known_narrowed.setdefault(setting, lookahead, found + 1)
        return found

    @cython.cfunc
    def across(self, arc: Arc, setting: cython.int) -> cython.int:
        """The setting after an arc, or -1 if the arc's flag or a later one must fail."""
        lookahead: cython.int = self.lookahead_of[arc.target]
        if lookahead == _DEAD_END:
            return -1
        if self.flag_on(arc) >= 0:
            setting = self.flags.after(setting, self.flag_on(arc))
        return -1 if setting < 0 else self.narrowed(setting, lookahead)

    def steps(self, state: cython.int, setting: cython.int) -> list[tuple[tuple[int, int, float, int], int]]:
        """The state's arcs that may lead to an end, as `Graph.arcs_of` has them, each with the setting after it.

        A walk starts with the setting 0.
        """
        self.graph.check_state(state)
        if not 0 <= setting < self.flags.settings.size:
            raise IndexError("no such setting")
        found = []
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            arc: Arc = self.graph.arcs[at]
            behind: cython.int = self.across(arc, setting)
            if behind >= 0:
                found.append(((arc.upper, arc.lower, arc.weight, arc.target), behind))
        return found

    def resolved(self) -> Graph:
        """The paths whose flags succeed, with epsilon in the place of those flags. Not trim, and not minimal."""
        graph: Graph = self.graph
        numbers: PairMap = PairMap()  # a state of the result is a state of the graph with a setting
        states = cython.declare(vector[cython.int], [graph.start])
        settings = cython.declare(vector[cython.int], [0])
        numbers.setdefault(graph.start, 0, 0)
        result: Graph = Graph()
        result.clear()
        at: cython.int
        while result.finals.size() < states.size():
            check_growth(states.size(), result.arcs.size() + self.flags.settings.pool.size() // 4, self.limit)
            state: cython.int = states[result.finals.size()]
            setting: cython.int = settings[result.finals.size()]
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                behind: cython.int = self.across(arc, setting)
                if behind < 0:
                    continue
                target: cython.int = numbers.setdefault(arc.target, behind, states.size())
                if target == cython.cast(cython.int, states.size()):
                    states.push_back(arc.target)
                    settings.push_back(behind)
                result.arcs.push_back(
                    Arc(0 if self.flag_on(arc) >= 0 else arc.upper, arc.lower, arc.weight, target)
                )
            result.close_state(graph.finals[state])
        return result
