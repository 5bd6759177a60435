"""Rules as dense transition tables, to be read from the left or from the right.

Read from the right, a rule's state is a set of its ordinary states: those from which the text read so far would be
accepted. The rule `a:A => _ b` has two ordinary states, its start and one that waits for b. The set is {start} at
first, and {start, waiting} once a b has been read. There can be very many such sets and few are met, so a row from
the right is filled in only as it is needed.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import check_growth
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap

_BITS = cython.declare(cython.int, 5)  # a set of states is a bit set, with 2**5 bits in each integer


class RuleTables:
    """The tables of some rules, in one array.

    A rule is given as a deterministic acceptor and a list that has the acceptor's label for each feasible pair.

    A state is the offset of its row in `table`. The row starts with 1 if the state is final, and goes on with the
    target on each label: -1 if there is none, -2 if `fill_entry` has yet to work it out.
    """

    if TYPE_CHECKING:
        count: int
        pair_count: int
        table: vector[int]
        columns: vector[int]  # the label of a pair in a rule is at [pair * count + rule]
        starts: vector[int]
        widths: vector[int]
        # The rest serves reading from the right.
        targets: vector[vector[int]]  # of each rule's own arcs, at [state * width + label]
        forward_starts: vector[int]
        sets: Interner  # a rule's number, then the bits of a set of its states
        rows: vector[int]  # of each set; the set's number stands just before its row
        members: vector[int]  # the set being made

    def __init__(
        self, rules: Sequence[tuple[Graph, Sequence[int]]], pair_count: cython.int, backwards: cython.bint = False
    ) -> None:
        self.count = len(rules)
        self.pair_count = pair_count
        self.columns.resize(pair_count * len(rules))
        self.sets = Interner()
        number: cython.int
        pair: cython.int
        for number, (graph, labels) in enumerate(rules):
            if len(labels) != pair_count or min(labels, default=1) < 1:
                raise ValueError("a rule needs a positive label for each pair")
            for pair, label in enumerate(labels):
                self.columns[pair * self.count + number] = label
            self.widths.push_back(max(labels, default=0) + 1)
            if backwards:
                self.add_backwards(graph, self.widths.back())
            else:
                self.add_forwards(graph, self.widths.back())

    def new_rows(self, count: cython.size_t, width: cython.int, entry: cython.int) -> cython.int:
        base: cython.int = self.table.size()
        check_growth(0, base + count * width, 1 << 30)
        self.table.resize(base + count * width, entry)
        return base

    def add_forwards(self, graph: Graph, width: cython.int) -> None:
        base: cython.int = self.new_rows(graph.finals.size(), width, -1)
        self.starts.push_back(base + graph.start * width)
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            self.table[base + state * width] = graph.finals[state] != INFINITY
            for at in range(graph.first[state], graph.first[state + 1]):
                if 0 < graph.arcs[at].upper < width:
                    self.table[base + state * width + graph.arcs[at].upper] = base + graph.arcs[at].target * width

    def add_backwards(self, graph: Graph, width: cython.int) -> None:
        """Reading from the right starts in the set of the final states."""
        rule: cython.int = self.targets.size()
        check_growth(0, graph.finals.size() * width, 1 << 30)
        self.targets.resize(rule + 1)
        self.targets[rule].assign(graph.finals.size() * width, -1)
        self.forward_starts.push_back(graph.start)
        self.members.assign(2 + (graph.finals.size() >> _BITS), 0)
        state: cython.int
        at: cython.int
        for state in range(cython.cast(cython.int, graph.finals.size())):
            if graph.finals[state] != INFINITY:
                self.members[1 + (state >> _BITS)] |= _bit(state)
            for at in range(graph.first[state], graph.first[state + 1]):
                if 0 < graph.arcs[at].upper < width:
                    self.targets[rule][state * width + graph.arcs[at].upper] = graph.arcs[at].target
        self.starts.push_back(self.row_of_members(rule))

    def row_of_members(self, rule: cython.int) -> cython.int:
        """The row of the set in `members`. It is final if it holds the rule's own start state."""
        self.members[0] = rule
        number: cython.int = self.sets.intern(cython.address(self.members))
        if number == cython.cast(cython.int, self.rows.size()):
            row: cython.int = self.new_rows(1, self.widths[rule] + 1, -2) + 1
            start: cython.int = self.forward_starts[rule]
            self.table[row - 1] = number
            self.table[row] = self.members[1 + (start >> _BITS)] & _bit(start) != 0
            self.rows.push_back(row)
        found: cython.int = self.rows[number]
        return found

    def fill_entry(self, rule: cython.int, row: cython.int, label: cython.int) -> cython.int:
        """Fill in one entry: the set of the states from which the label leads into the row's set."""
        width: cython.int = self.widths[rule]
        states: cython.int = self.targets[rule].size() // width
        bits: cython.size_t = self.sets.starts[self.table[row - 1]] + 1
        self.members.assign(2 + (states >> _BITS), 0)
        is_empty: cython.bint = True
        state: cython.int
        for state in range(states):
            target: cython.int = self.targets[rule][state * width + label]
            if target >= 0 and self.sets.pool[bits + (target >> _BITS)] & _bit(target):
                self.members[1 + (state >> _BITS)] |= _bit(state)
                is_empty = False
        found: cython.int = -1 if is_empty else self.row_of_members(rule)
        self.table[row + label] = found
        return found

    def witness(self, one: cython.int, other: cython.int, in_other: cython.bint) -> list[tuple[int, int]] | None:
        """A shortest string that rule `one` accepts and rule `other` rejects; with `in_other`, that both accept.

        The result is None if there is no such string. Each of its steps is a label of each rule. Among strings of
        one length it prefers early classes of pairs, as a search of the two rules' product would. The tables must
        be those from the left.
        """
        if not (0 <= one < self.count and 0 <= other < self.count) or not self.targets.empty():
            raise ValueError("no such rule among tables from the left")
        steps = cython.declare(vector[cython.int])  # label, label, label, label, ...: the last class first
        seen = cython.declare(vector[cython.char])
        seen.assign(cython.cast(cython.size_t, self.widths[one]) * self.widths[other], 0)
        at: cython.int
        for at in range(self.pair_count - 1, -1, -1):
            ours: cython.int = self.columns[at * self.count + one]
            theirs: cython.int = self.columns[at * self.count + other]
            if not seen[ours * self.widths[other] + theirs]:
                seen[ours * self.widths[other] + theirs] = 1
                steps.push_back(ours)
                steps.push_back(theirs)
        numbers: PairMap = PairMap()
        # Four numbers a point: a row of each rule (-1 once the other has rejected), its parent, and the step.
        points = cython.declare(vector[cython.int], [self.starts[one], self.starts[other], -1, -1])
        numbers.setdefault(points[0], points[1], 0)
        point: cython.int = 0
        while point < cython.cast(cython.int, points.size()):
            check_growth(0, points.size(), 1 << 30)
            left: cython.int = points[point]
            right: cython.int = points[point + 1]
            if self.table[left] and (right >= 0 and self.table[right] != 0) == in_other:
                path = []
                while point:
                    path.append((steps[points[point + 3]], steps[points[point + 3] + 1]))
                    point = points[point + 2]
                return list(reversed(path))
            for at in range(cython.cast(cython.int, steps.size()) - 2, -1, -2):
                ours = self.table[left + steps[at]]
                theirs = self.table[right + steps[at + 1]] if right >= 0 else -1
                if ours >= 0 and (theirs >= 0 or not in_other) and numbers.get(ours, theirs) < 0:
                    numbers.setdefault(ours, theirs, 0)
                    points.push_back(ours)
                    points.push_back(theirs)
                    points.push_back(point)
                    points.push_back(at)
            point += 4
        return None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bit(state: cython.int) -> cython.int:
    bit: cython.int = cython.cast(cython.int, cython.cast(cython.uint, 1) << (state & 31))
    return bit
