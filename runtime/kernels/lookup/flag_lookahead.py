"""Walking a graph through its flags, knowing what the flags further on will ask for.

    0 --@P.F.a@--> 1 --x--> 2 --@R.F.b@--> 3 --y--> end
    0 --@P.F.b@--> 1

A blind walk takes both first arcs, and n such features make 2^n settings before any is checked. So the graph
is first read backwards, for each feature alone. That gives state 1 the *outlook* "F must be b", and the walk
never takes @P.F.a@. The outlook of state 3 is "F makes no difference", so there the walk unsets F, and
settings that differ only in F become one.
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

# A slot is a feature with one thing that it can hold. An outlook has these two bits for each slot:
_VIABLE = cython.declare(cython.int, 1)  # holding this, a walk may still reach the end
_TELLS = cython.declare(cython.int, 2)  # holding this may come out otherwise than being unset
_SLOTS_A_WORD = cython.declare(cython.int, 15)
_DEAD_END = cython.declare(cython.int, 0)  # the outlook of a state from which no setting reaches the end
_ANYTHING = cython.declare(cython.int, 1)  # the outlook of the end itself


@cython.final
@cython.cclass
class FlagLookahead:
    """A graph with the outlook of each state. `flags` are the upper labels to obey; `limit` bounds the states."""

    graph: Graph
    limit: cython.size_t
    flags: FlagSettings
    flag_of: vector[cython.int]  # for each label its flag's number, or -1
    slots: PairMap  # (feature, what it holds) -> slot
    held: vector[vector[cython.int]]  # for each feature, all that it can hold
    outlooks: Interner
    outlook_of: vector[cython.int]
    words: vector[cython.int]  # the outlook being made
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
        self.outlooks = Interner()
        self.words.assign(self.slots.size // _SLOTS_A_WORD + 1, 0)
        self.outlooks.intern(cython.address(self.words))
        slot: cython.int
        for slot in range(self.slots.size + 1):  # one more, so that the two differ even without flags
            self.mark(slot, _VIABLE)
        self.outlooks.intern(cython.address(self.words))
        self.look_back()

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
    def bits(self, outlook: cython.int, feature: cython.int, value: cython.int) -> cython.int:
        """What an outlook says of a feature that holds this value; nothing, if the value stands for failure."""
        if value == INT_MIN:
            return 0
        slot: cython.int = self.slots.get(feature, value)
        word: cython.int = self.outlooks.pool[self.outlooks.starts[outlook] + slot // _SLOTS_A_WORD]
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
    def before(self, outlook: cython.int, flag: cython.int) -> cython.int:
        """The outlook in front of a flag, given the one behind it."""
        found: cython.int = self.known_before.get(outlook, flag)
        if found >= 0:
            return found
        at: cython.size_t
        for at in range(self.words.size()):
            self.words[at] = self.outlooks.pool[self.outlooks.starts[outlook] + at]
        operation: Operation = self.flags.operations[flag]
        if operation.letter == ord("E"):  # one feature alone cannot foresee it, so both must be kept as they are
            self.keep_apart(outlook, operation.feature)
            self.keep_apart(outlook, operation.value)
        elif not self.undo(outlook, flag):
            self.words.assign(self.words.size(), 0)
        return self.known_before.setdefault(outlook, flag, self.outlooks.intern(cython.address(self.words)))

    @cython.cfunc
    def keep_apart(self, outlook: cython.int, feature: cython.int) -> cython.bint:
        value: cython.int
        for value in self.held[feature]:
            if value:
                self.mark(self.slots.get(feature, value), self.bits(outlook, feature, value) | _TELLS)
        return True

    @cython.cfunc
    def undo(self, outlook: cython.int, flag: cython.int) -> cython.bint:
        """Mark each slot of the flag's feature by what the flag makes of it. False if none is viable."""
        feature: cython.int = self.flags.operations[flag].feature
        if_unset: cython.int = self.flags.outcome(flag, 0)
        unset_bits: cython.int = self.bits(outlook, feature, if_unset)
        any_viable: cython.bint = False
        value: cython.int
        for value in self.held[feature]:
            result: cython.int = self.flags.outcome(flag, value)
            bits: cython.int = self.bits(outlook, feature, result)
            viable: cython.int = bits & _VIABLE
            tells: cython.bint = viable != unset_bits & _VIABLE
            tells |= viable != 0 and result != if_unset and (bits | unset_bits) & _TELLS != 0
            self.mark(self.slots.get(feature, value), viable | (_TELLS if tells else 0))
            any_viable |= viable != 0
        return any_viable

    @cython.cfunc
    def either(self, one: cython.int, other: cython.int) -> cython.int:
        """The outlook of a state that can go on in both ways."""
        if one == other or other == _DEAD_END:
            return one
        if one == _DEAD_END:
            return other
        found: cython.int = self.known_either.get(one, other)
        at: cython.size_t
        if found < 0:
            for at in range(self.words.size()):
                self.words[at] = self.outlooks.pool[self.outlooks.starts[one] + at]
                self.words[at] |= self.outlooks.pool[self.outlooks.starts[other] + at]
            found = self.known_either.setdefault(one, other, self.outlooks.intern(cython.address(self.words)))
        return found

    @cython.cfunc
    def look_back(self) -> cython.bint:
        graph: Graph = self.graph
        self.outlook_of.assign(graph.finals.size(), _DEAD_END)
        sweep: BackwardPass = BackwardPass(graph)
        state: cython.int = sweep.next_state()
        at: cython.int
        while state >= 0:
            outlook: cython.int = _DEAD_END if graph.finals[state] == INFINITY else _ANYTHING
            for at in range(graph.first[state], graph.first[state + 1]):
                behind: cython.int = self.outlook_of[graph.arcs[at].target]
                flag: cython.int = self.flag_on(graph.arcs[at])
                if behind != _DEAD_END:
                    outlook = self.either(outlook, behind if flag < 0 else self.before(behind, flag))
            outlook = self.either(outlook, self.outlook_of[state])
            if outlook != self.outlook_of[state]:
                self.outlook_of[state] = outlook
                sweep.changed(state)
                check_growth(0, self.outlooks.pool.size() // 16, self.limit)
            state = sweep.next_state()
        return True

    @cython.cfunc
    def narrowed(self, setting: cython.int, outlook: cython.int) -> cython.int:
        """The setting without what makes no difference under this outlook; -1 if it cannot reach the end."""
        found: cython.int = self.known_narrowed.get(setting, outlook)
        if found >= 0:
            return found - 1
        self.flags.unpack(setting)
        viable: cython.bint = True
        feature: cython.size_t = 0
        while viable and feature < self.held.size():
            bits: cython.int = self.bits(outlook, feature, self.flags.values[feature])
            viable = bits & _VIABLE
            if not bits & _TELLS:
                self.flags.values[feature] = 0
            feature += 1
        found = self.flags.settings.intern(cython.address(self.flags.values)) if viable else -1
        self.known_narrowed.setdefault(setting, outlook, found + 1)
        return found

    @cython.cfunc
    def across(self, arc: Arc, setting: cython.int) -> cython.int:
        """The setting behind an arc, or -1 if the arc is not worth taking."""
        outlook: cython.int = self.outlook_of[arc.target]
        if outlook == _DEAD_END:
            return -1
        if self.flag_on(arc) >= 0:
            setting = self.flags.after(setting, self.flag_on(arc))
        return -1 if setting < 0 else self.narrowed(setting, outlook)

    def steps(self, state: cython.int, setting: cython.int) -> list[tuple[tuple[int, int, float, int], int]]:
        """The arcs worth taking, as `Graph.arcs_of` has them, each with the setting behind it. Start with 0."""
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
