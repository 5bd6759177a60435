"""All paths from one place in a text, found by Earley's chart parsing.

    0 --o--> 1 --w--> 2 --l--> 3 --0:+N--> end        reading "owl."
                               3 --0:+V--> end

The text is read one position at a time. An *item* is a point that some path has reached there: a state, with the
flags, the call, the scope and the captures that it is under. Paths that meet share their item, which keeps a *link*
for each way into it. Above, the item of `end` has two links. So a loop that reads nothing only adds a link, and a
net that is called twice at one position runs once. That bounds the work on empty loops and on left recursion.
`chart_readings.py` follows the links back.

A context is tested in a second chart, which may read leftwards. There, only flags and calls have any effect.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.lookup.match_structs import (
    END_BIT,
    Action,
    Cell,
    ChartItem,
    ContextEnd,
    Limit,
    Link,
    Member,
    Point,
    Postponed,
)
from cython.cimports.lexfst.runtime.kernels.structs import Arc, first_reading, join, mix
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap
    from lexfst.runtime.kernels.lookup.match_index import MatchIndex
    from lexfst.runtime.kernels.lookup.text_symbols import TextSymbols

_MOST_ROUNDS = cython.declare(cython.int, 100)  # of `settle_weights`, which a loop of negative weight never ends


class Chart:
    """A match reads at most `longest` symbols, makes at most `most_links` links, and weighs at most `heaviest`.

    With `by_words`, a match is not empty, and does not end between two letters. `context` is the chart in which
    contexts are tested. That chart itself has none.
    """

    if TYPE_CHECKING:
        index: MatchIndex
        graph: Graph
        symbols: TextSymbols
        next_symbols: cython.pointer[uint64_t]  # the index's
        text: cython.p_const_int  # it starts and ends with NO_SYMBOL
        context: "Chart"
        by_words: bool
        longest: int
        most_links: int
        heaviest: float
        # The chart
        items: vector[ChartItem]
        links: vector[Link]
        cells: vector[Cell]
        cell_numbers: PairMap
        members: vector[Member]
        postponed: vector[Postponed]
        has_back_links: bool  # without a link from a later item to an earlier one, there is no loop
        origin: int
        step: int  # 1, or -1 for reading leftwards
        # The present position
        position: int
        first_item: int
        first_link: int
        next_item: int  # the first that has not been expanded
        wanted: int  # a state must have one of these bits among its next symbols to be of use here
        slots: vector[int]  # a hash table of the items here; a slot is `stamp` plus an item
        stamp: int
        is_unsettled: bool  # an item has become lighter since it was expanded
        # The result
        end: int  # of the longest match, or -1
        finals: vector[int]  # the items in which it ends
        context_ends: vector[ContextEnd]
        wants_any_end: bool  # one end of the context is enough
        lowest: int  # the first and the last position whose symbols the result depends on
        highest: int
        hoped_for: int  # the bits of the symbols that would have let a path go on at `position`, where all ended
        limits_passed: int
        # Texts that earlier matches captured: a tree of symbols, whose root for the name n is -1 - n
        captured: PairMap
        captured_ends: PairMap

    def __init__(
        self,
        symbols: TextSymbols,
        context: "Chart | None",
        longest: int,
        most_links: int,
        by_words: bool = False,
        heaviest: float = INFINITY,
    ) -> None:
        self.symbols, self.index, self.graph = symbols, symbols.index, symbols.index.graph
        self.next_symbols = self.index.next_symbols.data()
        self.context = cython.cast(Chart, context)
        self.longest, self.most_links, self.by_words, self.heaviest = longest, most_links, by_words, heaviest
        self.cell_numbers, self.captured, self.captured_ends = PairMap(), PairMap(), PairMap()
        self.slots.assign(256, 0)

    def run(
        self,
        text: cython.p_const_int,
        position: cython.int,
        step: cython.int,
        state: cython.int,
        setting: cython.int,
    ) -> cython.bint:
        self.items.clear()
        self.links.clear()
        self.members.clear()
        self.postponed.clear()
        self.context_ends.clear()
        if self.cells.size() != 1:
            self.cells.assign(1, Cell(0, 0, -1, -1))
            self.cell_numbers.clear()
        self.text, self.origin, self.step, self.end = text, position, step, -1
        self.lowest, self.highest, self.limits_passed, self.has_back_links = position, position, 0, False
        self.begin_position(position)
        self.add(Point(state, setting, 0, 0, 0), Link(-1, -1, -1, 0, 0, 0))
        while True:
            while self.next_item < cython.cast(cython.int, self.items.size()):
                self.next_item += 1
                self.expand(self.next_item - 1)
                if self.links.size() > self.most_links:
                    self.limits_passed |= Limit.MANY_PATHS
                    return True
            self.settle_weights()
            self.note_ends()
            if self.context is not None:
                self.highest = max(self.highest, self.position)
            if (self.wants_any_end and not self.context_ends.empty()) or not self.advance():
                return True
            if (self.position - self.origin) * step > self.longest:
                self.limits_passed |= Limit.LONG_MATCH
                return True

    def begin_position(self, position: cython.int) -> None:
        self.position, self.is_unsettled, self.hoped_for = position, False, 0
        self.first_item = self.next_item = self.items.size()
        self.first_link = self.links.size()
        one: uint64_t = 1
        self.stamp += one << 32
        if not self.stamp:  # it has gone round
            self.slots.assign(self.slots.size(), 0)
            self.stamp = one << 32
        if self.context is not None:
            self.wanted = self.symbols.bits[self.text[position]] | (one << END_BIT if self.may_end(position) else 0)

    def may_end(self, position: cython.int) -> cython.bint:
        if not self.by_words:
            return True
        is_letter: cython.p_char = self.symbols.is_letter.data()
        return position > self.origin and not (
            is_letter[self.text[position - 1]] and is_letter[self.text[position]]
        )

    # Items and links

    def admits(self, state: cython.int) -> cython.bint:
        """Whether the text may go on from this state. A context's chart admits all, since it may read leftwards."""
        self.hoped_for |= self.next_symbols[state]
        is_wanted: cython.bint = self.next_symbols[state] & self.wanted != 0
        return is_wanted or self.context is None

    def add(self, point: Point, link: Link) -> cython.bint:
        """Add a link into the item of this point at the present position, if its state is admitted."""
        if not self.admits(point.state):
            return False
        slot: cython.size_t = self.slot_of(point)
        weight: cython.float = self.weight_through(cython.address(link))
        number: cython.int = self.links.size()
        if self.slots[slot] < self.stamp:
            link.target, link.next = self.items.size(), -1
            self.slots[slot] = self.stamp + link.target
            self.items.push_back(ChartItem(point, self.position, number, number, weight))
            if (self.items.size() - self.first_item) * 2 > self.slots.size():
                self.grow_slots()
        else:
            link.target = self.slots[slot] - self.stamp
            item: cython.pointer[ChartItem] = cython.address(self.items[link.target])
            link.next, item.links = item.links, number
            self.has_back_links |= link.previous >= link.target or link.callee >= link.target
            if weight < item.weight:
                item.weight, item.best = weight, number
                self.is_unsettled |= link.target < self.next_item
        self.links.push_back(link)
        return True

    def slot_of(self, point: Point) -> cython.size_t:
        """The slot of the point's item, or the free one where it belongs."""
        mask: cython.size_t = self.slots.size() - 1
        code: uint64_t = mix(join(point.call, point.scope) + point.captures, join(point.setting, point.state))
        slot: cython.size_t = code & mask
        while self.slots[slot] >= self.stamp:
            held: cython.pointer[Point] = cython.address(self.items[self.slots[slot] - self.stamp].point)
            if memcmp(held, cython.address(point), cython.sizeof(Point)) == 0:
                break
            slot = (slot + 1) & mask
        return slot

    def grow_slots(self) -> cython.bint:
        self.slots.assign(self.slots.size() * 2, 0)
        item: cython.int
        for item in range(self.first_item, cython.cast(cython.int, self.items.size())):
            self.slots[self.slot_of(self.items[item].point)] = self.stamp + item
        return True

    def weight_through(self, link: cython.pointer[Link]) -> cython.float:
        """The weight of the lightest path that ends with the link, from the start of its own net."""
        weight: cython.float = link.weight
        if link.previous >= 0:
            weight += self.items[link.previous].weight
        if link.callee >= 0:
            weight += self.items[link.callee].weight
        return weight

    def settle_weights(self) -> None:
        """Hand on the weights of the items that have become lighter."""
        rounds: cython.int = 0
        number: cython.int
        while self.is_unsettled and rounds < _MOST_ROUNDS:
            self.is_unsettled, rounds = False, rounds + 1
            for number in range(self.first_link, cython.cast(cython.int, self.links.size())):
                weight: cython.float = self.weight_through(cython.address(self.links[number]))
                item: cython.pointer[ChartItem] = cython.address(self.items[self.links[number].target])
                if weight < item.weight:
                    item.weight, item.best, self.is_unsettled = weight, number, True

    # One position

    def expand(self, item: cython.int) -> cython.bint:
        """Follow the arcs that read nothing."""
        point: Point = self.items[item].point
        state: cython.int = point.state
        arcs: cython.pointer[Arc] = self.graph.arcs.data()
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            if arcs[at].upper > 0:
                break
            if arcs[at].upper:
                self.act(item, at)
            elif self.admits(arcs[at].target):
                point.state = arcs[at].target
                self.add(point, Link(item, at, -1, arcs[at].weight, 0, 0))
        if point.call and self.graph.finals[state] != INFINITY:
            self.end_call(item)
        return True

    def act(self, item: cython.int, at: cython.int) -> cython.bint:
        """Follow an arc that has an action."""
        arc: Arc = self.graph.arcs[at]
        action: cython.int = self.index.actions[-arc.upper]
        operand: cython.int = self.index.operands[-arc.upper]
        before: Point = self.items[item].point
        point: Point = Point(arc.target, before.setting, before.call, before.scope, before.captures)
        link: Link = Link(item, at, -1, arc.weight, 0, 0)
        end: ContextEnd
        if action == Action.FLAG:
            if not self.admits(arc.target):
                return False
            point.setting = self.index.flags.after(point.setting, operand)
            return point.setting >= 0 and self.add(point, link)
        if action == Action.CALL:
            return self.call(item, at)
        if self.context is None:
            ends_here: cython.bint = action == Action.END_OF_CONTEXT and not point.call
            return not ends_here and action != Action.PASS_THROUGH and self.add(point, link)
        if action == Action.OPEN_SCOPE and (self.index.looks_left or self.index.has_captures):
            point.scope = self.cell(point.scope, self.position)
        elif action == Action.CLOSE_SCOPE:
            point.scope = self.cells[point.scope].left
        elif action == Action.CAPTURE:
            point.captures = self.with_capture(before, operand)
        elif action == Action.CAPTURED_TEXT:
            length: cython.int = self.captured_length(point.captures, operand)
            if length:
                self.postponed.push_back(Postponed(point, link, self.position + length))
            return True
        elif action == Action.LEFT_CONTEXT or action == Action.RIGHT_CONTEXT:
            self.test_context(before, arc)
            for end in self.context.context_ends:
                point.state, point.setting, link.weight = end.state, end.setting, arc.weight + end.weight
                self.add(point, link)
            return True
        elif action == Action.NEGATIVE_LEFT_CONTEXT or action == Action.NEGATIVE_RIGHT_CONTEXT:
            return False  # the arc that passes through tests it
        elif action == Action.PASS_THROUGH and not self.passes_through(before):
            return False
        return self.add(point, link)

    def note_ends(self) -> cython.bint:
        """Note the items of this position in which a match ends, or in which the context does."""
        item: cython.int
        at: cython.int
        for item in range(self.first_item, cython.cast(cython.int, self.items.size())):
            point: Point = self.items[item].point
            if point.call:
                continue
            if self.context is None:
                for at in range(self.graph.first[point.state], self.graph.first[point.state + 1]):
                    if self.graph.arcs[at].upper >= 0:
                        break
                    if self.index.actions[-self.graph.arcs[at].upper] == Action.END_OF_CONTEXT:
                        self.end_context(item, self.graph.arcs[at])
            elif self.graph.finals[point.state] != INFINITY and self.wanted >> END_BIT:
                if self.items[item].weight + self.graph.finals[point.state] > self.heaviest:
                    continue
                if self.end != self.position:
                    self.end = self.position
                    self.finals.clear()
                self.finals.push_back(item)
        return True

    def advance(self) -> cython.bint:
        """Read one symbol. Returns whether any path goes on."""
        first: cython.int = self.first_item
        last: cython.int = self.items.size()
        place: cython.int = self.position - (self.step < 0)
        symbol: cython.int = self.text[place]
        if not symbol:
            self.lowest, self.highest, self.hoped_for = min(self.lowest, place), max(self.highest, place), 0
            return False
        self.begin_position(self.position + self.step)
        arcs: cython.pointer[Arc] = self.graph.arcs.data()
        item: cython.int
        label_at: cython.int
        for item in range(first, last):
            point: Point = self.items[item].point
            at: cython.int = self.graph.first[point.state]
            end: cython.int = self.graph.first[point.state + 1]
            if at == end or arcs[end - 1].upper <= 0:
                continue
            self.lowest, self.highest = min(self.lowest, place), max(self.highest, place)
            for label_at in range(self.symbols.first_label[symbol], self.symbols.first_label[symbol + 1]):
                label: cython.int = self.symbols.labels[label_at]
                at = first_reading(arcs, label, at, end)
                while at < end and arcs[at].upper == label:
                    point.state = arcs[at].target
                    self.add(point, Link(item, at, -1, arcs[at].weight, 0, 0))
                    at += 1
        waiting: cython.size_t = 0
        step: Postponed
        for step in self.postponed:
            if step.position == self.position:
                self.add(step.point, step.link)
            else:
                self.postponed[waiting] = step
                waiting += 1
        self.postponed.resize(waiting)
        return waiting > 0 or cython.cast(cython.int, self.items.size()) > last

    # Scopes and calls

    def cell(self, left: cython.int, right: cython.int) -> cython.int:
        """The number of a pair. Equal pairs have one number, and so have equal lists."""
        number: cython.int = self.cell_numbers.setdefault(left, right, self.cells.size())
        if number == cython.cast(cython.int, self.cells.size()):
            self.cells.push_back(Cell(left, right, -1, -1))
        return number

    def scope_start(self, scope: cython.int) -> cython.int:
        """A scope is a cell of the scope round it, and of the position where it starts."""
        start: cython.int = self.cells[scope].right if scope else self.origin
        return start

    def call(self, item: cython.int, at: cython.int) -> cython.bint:
        """Start the net that an arc calls, unless it has been started here, and wait for its ends."""
        caller: Point = self.items[item].point
        start: cython.int = self.index.operands[-self.graph.arcs[at].upper]
        scope: cython.int = self.cell(0, self.scope_start(caller.scope)) if caller.scope else 0
        point: Point = Point(start, self.index.with_globals_of(0, caller.setting), 0, scope, caller.captures)
        conditions: cython.int = self.cell(self.cell(start, point.setting), self.cell(scope, point.captures))
        point.call = self.cell(conditions, -1 - self.position)  # negative, so that it is no other kind of cell
        if self.cells[point.call].callers < 0:
            self.add(point, Link(-1, -1, -1, 0, 0, 0))
        self.members.push_back(Member(item, at, self.cells[point.call].callers))
        self.cells[point.call].callers = self.members.size() - 1
        member: cython.int = self.cells[point.call].ends
        while member >= 0:
            self.resume(item, at, self.members[member].item)
            member = self.members[member].next
        return True

    def end_call(self, item: cython.int) -> cython.bint:
        call: cython.int = self.items[item].point.call
        self.members.push_back(Member(item, -1, self.cells[call].ends))
        self.cells[call].ends = self.members.size() - 1
        member: cython.int = self.cells[call].callers
        while member >= 0:
            self.resume(self.members[member].item, self.members[member].arc, item)
            member = self.members[member].next
        return True

    def resume(self, caller: cython.int, at: cython.int, callee: cython.int) -> cython.bint:
        """Go on behind the arc `at` of a caller, whose called net has ended in the item `callee`."""
        point: Point = self.items[caller].point
        ended: Point = self.items[callee].point
        point.state, point.captures = self.graph.arcs[at].target, ended.captures
        point.setting = self.index.with_globals_of(point.setting, ended.setting)
        weight: cython.float = self.graph.arcs[at].weight + self.graph.finals[ended.state]
        return self.add(point, Link(caller, at, callee, weight, 0, 0))

    # Contexts

    def test_context(self, point: Point, arc: Arc) -> cython.bint:
        """Whether the context that starts with this arc matches. Its ends are left in the other chart."""
        action: cython.int = self.index.actions[-arc.upper]
        is_left: cython.bint = action == Action.LEFT_CONTEXT or action == Action.NEGATIVE_LEFT_CONTEXT
        context: Chart = self.context
        context.wants_any_end = action != Action.LEFT_CONTEXT and action != Action.RIGHT_CONTEXT
        position: cython.int = self.scope_start(point.scope) if is_left else self.position
        context.run(self.text, position, -1 if is_left else 1, arc.target, point.setting)
        self.lowest, self.highest = min(self.lowest, context.lowest), max(self.highest, context.highest)
        self.limits_passed |= context.limits_passed & Limit.MANY_PATHS
        if context.limits_passed & Limit.LONG_MATCH and context.context_ends.empty():
            self.limits_passed |= Limit.LONG_CONTEXT
        return not context.context_ends.empty()

    def passes_through(self, point: Point) -> cython.bint:
        """Whether a negative context that starts in this state fails to match."""
        at: cython.int
        for at in range(self.graph.first[point.state], self.graph.first[point.state + 1]):
            arc: Arc = self.graph.arcs[at]
            action: cython.int = self.index.actions[-arc.upper] if arc.upper < 0 else Action.NO_ACTION
            is_negative: cython.bint = action in (Action.NEGATIVE_LEFT_CONTEXT, Action.NEGATIVE_RIGHT_CONTEXT)
            if is_negative and not self.test_context(point, arc):
                return True
        return False

    def end_context(self, item: cython.int, arc: Arc) -> cython.bint:
        """Of the ways through a context that go on alike, only the lightest is kept."""
        end: ContextEnd = ContextEnd(
            arc.target, self.items[item].point.setting, self.items[item].weight + arc.weight
        )
        at: cython.size_t
        for at in range(self.context_ends.size()):
            if self.context_ends[at].state == end.state and self.context_ends[at].setting == end.setting:
                self.context_ends[at].weight = min(self.context_ends[at].weight, end.weight)
                return True
        self.context_ends.push_back(end)
        return True

    # Captures. A list of them is a cell of the earlier list and of (name, (start, end)).

    def with_capture(self, point: Point, name: cython.int) -> cython.int:
        """The point's captures, and the text from the start of its scope."""
        start: cython.int = self.scope_start(point.scope)
        capture: cython.int = self.cell(name, self.cell(start, self.position))
        earlier: cython.int = point.captures
        while earlier and self.cells[earlier].right != capture:
            earlier = self.cells[earlier].left
        return point.captures if earlier or start == self.position else self.cell(point.captures, capture)

    def captured_length(self, captures: cython.int, name: cython.int) -> cython.int:
        """The length of the longest text that was captured under this name and stands here again, or 0."""
        here: cython.p_const_int = self.text + self.position
        longest: cython.int = 0
        length: cython.int
        while captures:
            capture: Cell = self.cells[self.cells[captures].right]
            captures = self.cells[captures].left
            if capture.left == name:
                start: cython.int = self.cells[capture.right].left
                size: cython.int = self.cells[capture.right].right - start
                length = 0
                while length < size and here[length] == self.text[start + length]:
                    length += 1
                self.highest = max(self.highest, self.position + length)
                longest = max(longest, size if length == size else 0)
        length = 0
        node: cython.int = self.captured.get(-1 - name, here[0])
        while node >= 0:
            length += 1
            if self.captured_ends.get(node, 0) >= 0:
                longest = max(longest, length)
            node = self.captured.get(node, here[length])
        self.highest = max(self.highest, self.position + length)
        return longest

    def keep_captures(self, item: cython.int) -> cython.bint:
        """Let later matches use the captures of a final item."""
        captures: cython.int = self.items[item].point.captures
        at: cython.int
        while captures:
            capture: Cell = self.cells[self.cells[captures].right]
            captures = self.cells[captures].left
            node: cython.int = -1 - capture.left
            for at in range(self.cells[capture.right].left, self.cells[capture.right].right):
                node = self.captured.setdefault(node, self.text[at], self.captured.size)
            self.captured_ends.setdefault(node, 0, 0)
        return True

    def forget_captures(self) -> None:
        if self.captured.size:
            self.captured.clear()
            self.captured_ends.clear()
