"""The strings of a net's side that are nearest to a word, by Levenshtein distance plus weight.

The search is Dijkstra's, over *steps*. A step has spelt a *prefix*, which has led to a subset of `SideSubsets`, and
has used up the word as far as a position. From there it may copy the word's next symbol for nothing. For a cost of
1 it may skip that symbol, put another in its place, or insert one.

Three things keep the search small:

- The edits of a step are put on the heap as one entry, and are made only if the search gets as far as their cost.
- All prefixes that reach one subset and position have the same ways to go on. So if n strings are wanted, only the
  n cheapest of those prefixes are followed.
- A step is *stuck* if just copying the rest of the word does not lead to an end. It needs another edit, so it waits
  on the heap as if it had paid for that already. Most steps are stuck, and the last ones are then never made.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.structs import Arc, EditStep, first_reading
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import PairMap
    from lexfst.runtime.kernels.lookup.side_subsets import SideSubsets

_IDENTITY = cython.declare(cython.int, 2)
_KEPT_POINTS = cython.declare(cython.size_t, 1_000_000)  # of the subsets, between words
_USUAL_STEPS = cython.declare(cython.size_t, 1000)  # that are followed for one word
_NO_MOVE = cython.declare(cython.int, -2)  # not -1, at which Cython would look for an exception
_LOOKAHEAD = cython.declare(cython.int, 32)  # symbols; a step that can copy so many does not count as stuck
# What an entry of the heap stands for.
_ARRIVAL = cython.declare(cython.int, 0)
_STUCK_ARRIVAL = cython.declare(cython.int, 1)
_EDITS = cython.declare(cython.int, 2)  # those that lead to a step that is not stuck
_STUCK_EDITS = cython.declare(cython.int, 3)  # the others
_END = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class NearestStrings:
    """A word is a list of labels. A symbol that the net does not know has a label beyond the net's."""

    side: SideSubsets
    word: vector[cython.int]
    most: cython.int
    steps: vector[EditStep]
    heap: priority_queue[
        pair[cython.float, cython.int]
    ]  # a negated cost and a step; among equals the newest is first
    # The prefixes form a trie, whose root is 0.
    prefixes: PairMap
    parents: vector[pair[cython.int, cython.int]]  # of each prefix but the root, with the label that follows it
    followed: PairMap  # the prefixes and positions that have been followed
    visits: PairMap  # for a subset and a position, a place in `visit_counts`
    visit_counts: vector[cython.int]

    def __init__(self, side: SideSubsets) -> None:
        if side is None:
            raise TypeError("a side is needed")
        self.side = side
        self.prefixes, self.followed, self.visits = PairMap(), PairMap(), PairMap()

    def nearest(
        self, word: Sequence[int], most: cython.int, dearest: cython.float, most_steps: cython.size_t
    ) -> tuple[list[tuple[list[int], float]], bool]:
        """Up to `most` strings with their costs, the cheapest first; and whether the search was finished."""
        found: list[tuple[list[int], float]] = []
        try:
            self.begin(word, most)
            return found, bool(self.search(found, dearest, most_steps))
        except OverflowError:
            self.side.forget()
            return found, False

    @cython.cfunc
    def search(
        self, found: list[tuple[list[int], float]], dearest: cython.float, most_steps: cython.size_t
    ) -> cython.bint:
        rounds: cython.size_t = 0
        while not self.heap.empty() and -self.heap.top().first <= dearest:
            if self.steps.size() > most_steps:
                return False
            rounds += 1
            if rounds % 4096 == 0:
                PyErr_CheckSignals()
            cost: cython.float = -self.heap.top().first
            step: EditStep = self.steps[self.heap.top().second]
            self.heap.pop()
            if step.kind == _END:
                found.append((self.spelling(step.prefix), cost))
                if len(found) >= self.most:
                    break
            elif step.kind == _EDITS:
                self.edit(step, cost, False)
                self.push(EditStep(_STUCK_EDITS, step.prefix, 0, step.subset, step.position), cost + 1)
            elif step.kind == _STUCK_EDITS:
                self.edit(step, cost, True)
            else:
                self.arrive(step, cost - (step.kind == _STUCK_ARRIVAL))
        return True

    @cython.cfunc
    def begin(self, word: Sequence[int], most: cython.int) -> cython.void:
        if self.side.subsets.pool.size() > 3 * _KEPT_POINTS:
            self.side.forget()
        self.word, self.most = word, most
        empty = cython.declare(priority_queue[pair[cython.float, cython.int]])
        self.heap = empty
        self.steps.clear()
        self.parents.clear()
        self.visit_counts.clear()
        pairs: PairMap
        for pairs in (self.prefixes, self.followed, self.visits):
            pairs.clear()
            pairs.expect(_USUAL_STEPS)
        if self.side.start_weight != INFINITY:
            self.push_arrival(EditStep(_ARRIVAL, 0, 0, 0, 0), self.side.start_weight)

    @cython.cfunc
    def push(self, step: EditStep, cost: cython.float) -> cython.void:
        entry = cython.declare(pair[cython.float, cython.int])
        entry.first, entry.second = -cost, self.steps.size()
        self.heap.push(entry)
        self.steps.push_back(step)

    @cython.cfunc
    def push_arrival(self, step: EditStep, cost: cython.float) -> cython.void:
        if self.is_stuck(step.subset, step.position):
            step.kind, cost = _STUCK_ARRIVAL, cost + 1
        self.push(step, cost)

    @cython.cfunc
    def is_stuck(self, subset: cython.int, position: cython.int) -> cython.bint:
        size: cython.int = self.word.size()
        at: cython.int
        for at in range(position, min(size, position + _LOOKAHEAD)):
            move: cython.int = self.copying(subset, at)
            if move == _NO_MOVE:
                return True
            subset = self.side.moves[move].target
        if position + _LOOKAHEAD < size:
            return False
        self.side.expand(subset)
        cannot_end: cython.bint = self.side.end_weights[subset] == INFINITY
        return cannot_end

    @cython.cfunc
    @cython.inline
    def copying(self, subset: cython.int, position: cython.int) -> cython.int:
        """The number of the subset's move that copies the word's symbol at this position, or `_NO_MOVE`."""
        symbol: cython.int = self.word[position]
        is_known: cython.bint = cython.cast(cython.size_t, symbol) < self.side.flag_numbers.size()
        label: cython.int = symbol if is_known else _IDENTITY
        found: cython.int = _NO_MOVE
        if self.side.absent_labels[subset] >> (label & 63) & 1:  # the usual case
            return found
        if self.side.first_move[subset] < 0:
            self.side.expand(subset)
        last: cython.int = self.side.last_move[subset]
        at: cython.int = first_reading(self.side.moves.data(), label, self.side.first_move[subset], last)
        if at < last and self.side.moves[at].upper == label:
            found = at
        return found

    @cython.cfunc
    def arrive(self, step: EditStep, cost: cython.float) -> cython.void:
        """Follow a step, unless it is one too many. Its `label`, if any, is yet to be added to its prefix."""
        place: cython.int = self.visits.setdefault(step.subset, step.position, self.visit_counts.size())
        if cython.cast(cython.size_t, place) == self.visit_counts.size():
            self.visit_counts.push_back(0)
        if self.visit_counts[place] >= self.most:
            return
        prefix: cython.int = self.extended(step.prefix, step.label) if step.label else step.prefix
        count: cython.int = self.followed.size
        if self.followed.setdefault(prefix, step.position, count) != count:
            return
        self.visit_counts[place] += 1
        self.side.expand(step.subset)
        self.push(EditStep(_EDITS, prefix, 0, step.subset, step.position), cost + 1)
        if cython.cast(cython.size_t, step.position) == self.word.size():
            if self.side.end_weights[step.subset] != INFINITY:
                self.push(EditStep(_END, prefix, 0, 0, 0), cost + self.side.end_weights[step.subset])
            return
        at: cython.int = self.copying(step.subset, step.position)
        if at != _NO_MOVE:
            move: Arc = self.side.moves[at]
            symbol: cython.int = self.word[step.position]
            self.push_arrival(
                EditStep(_ARRIVAL, prefix, symbol, move.target, step.position + 1), cost + move.weight
            )

    @cython.cfunc
    def edit(self, step: EditStep, cost: cython.float, stuck: cython.bint) -> cython.void:
        """Make the edits that lead to stuck steps, or those that lead to the others.

        An edit never brings in an unknown symbol, since there would be no end of them.
        """
        kind: cython.int = _STUCK_ARRIVAL if stuck else _ARRIVAL
        after: cython.int = step.position + 1
        has_symbol: cython.bint = cython.cast(cython.size_t, step.position) < self.word.size()
        if has_symbol and self.is_stuck(step.subset, after) == stuck:
            self.push(EditStep(kind, step.prefix, 0, step.subset, after), cost)
        at: cython.int
        for at in range(self.side.first_move[step.subset], self.side.last_move[step.subset]):
            move: Arc = self.side.moves[at]
            if move.upper == _IDENTITY:
                continue
            if self.is_stuck(move.target, step.position) == stuck:
                self.push(EditStep(kind, step.prefix, move.upper, move.target, step.position), cost + move.weight)
            replaces: cython.bint = has_symbol and move.upper != self.word[step.position]
            if replaces and self.is_stuck(move.target, after) == stuck:
                self.push(EditStep(kind, step.prefix, move.upper, move.target, after), cost + move.weight)

    @cython.cfunc
    def extended(self, prefix: cython.int, label: cython.int) -> cython.int:
        longer: cython.int = self.prefixes.setdefault(prefix, label, self.parents.size() + 1)
        if cython.cast(cython.size_t, longer) > self.parents.size():
            self.parents.resize(longer)
            self.parents.back().first, self.parents.back().second = prefix, label
        return longer

    @cython.cfunc
    def spelling(self, prefix: cython.int) -> list[int]:
        labels: list[int] = []
        while prefix:
            labels.append(self.parents[prefix - 1].second)
            prefix = self.parents[prefix - 1].first
        labels.reverse()
        return labels
