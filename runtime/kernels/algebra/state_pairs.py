"""The breadth-first walk over pairs of states that composition, intersection and difference share.

    while pairs.advance(left):          # at the pair (pairs.left, pairs.right)
        ...                             # push each arc on `pairs.result.arcs`, and its target on `pairs.targets`
        pairs.result.close_state(final)

The targets get their state numbers some hundreds at a time, so that their hash slots can be prefetched together.

A product is *lopsided* if the left graph is a large lexicon and the right a small rule. Most of the lexicon's
states are then paired with only one or two states of the rule. Those pairs are kept in an array indexed by the
lexicon's state, which is read nearly in order. Only further pairs are hashed.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import keep_room, prefetch, release
from cython.cimports.lexfst.runtime.kernels.structs import check_growth, join
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.lexfst.runtime.kernels.algebra.state_pairs import Partners

    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


class StatePairs:
    if TYPE_CHECKING:
        result: Graph
        limit: int
        is_lopsided: bool
        partners: vector[Partners]
        numbers: PairMap
        pairs: vector[uint64_t]  # of each state of the result
        targets: vector[uint64_t]  # of the result's last arcs, which have no number yet
        left: int
        right: int

    def __init__(self, left: Graph, right: Graph, right_start: cython.uint, limit: cython.size_t) -> None:
        """`right_start` is the right graph's start. The caller may pack more into that half of a pair."""
        self.result = Graph()
        self.result.clear()
        self.limit = limit
        self.numbers = PairMap()
        self.is_lopsided = left.finals.size() > 1024 + right.finals.size() * 4
        self.number_of(join(left.start, right_start))

    def advance(self, left: Graph) -> cython.int:
        """Go to the next pair, if there is one. `left` is the graph whose states come first in the pairs."""
        done: cython.size_t = self.result.finals.size()
        if done == self.pairs.size() or self.targets.size() >= 256:
            self.number_targets()
            if done == self.pairs.size():
                return False
        if done + 16 < self.pairs.size():
            prefetch(left.first.data() + (self.pairs[done + 16] >> 32))
            prefetch(left.finals.data() + (self.pairs[done + 16] >> 32))
            prefetch(left.arcs.data() + left.first[self.pairs[done + 8] >> 32])
        self.left = self.pairs[done] >> 32
        self.right = cython.cast(cython.uint, self.pairs[done])
        return True

    def number_of(self, pair: uint64_t) -> cython.int:
        left: cython.size_t = pair >> 32
        right: cython.uint = cython.cast(cython.uint, pair)
        fresh: cython.int = self.pairs.size()
        slot: cython.int
        if self.is_lopsided:
            if left >= self.partners.size():
                keep_room(self.partners)
                self.partners.resize(left + 1024)
            partners: cython.pointer[Partners] = self.partners.data() + left
            for slot in range(2):
                if not partners.numbers[slot]:
                    partners.states[slot] = right
                    partners.numbers[slot] = fresh + 1
                    self.pairs.push_back(pair)
                if partners.states[slot] == right:
                    known: cython.int = partners.numbers[slot] - 1
                    return known
        number: cython.int = self.numbers.setdefault(left, right, fresh)
        if number == fresh:
            self.pairs.push_back(pair)
        return number

    def number_targets(self) -> cython.int:
        result: Graph = self.result
        pair: uint64_t
        if self.partners.size() >> 15:
            for pair in self.targets:
                prefetch(self.partners.data() + min(pair >> 32, self.partners.size()))
        if self.numbers.size >> 15:
            for pair in self.targets:
                self.numbers.prefetch_slot(pair >> 32, cython.cast(cython.int, pair))
        at: cython.size_t = result.arcs.size() - self.targets.size()
        last: uint64_t = self.pairs[0]
        number: cython.int = 0
        for pair in self.targets:
            if pair != last:
                last = pair
                number = self.number_of(pair)
            result.arcs[at].target = number
            at += 1
        self.targets.clear()
        check_growth(self.pairs.size(), result.arcs.size(), self.limit)
        keep_room(self.pairs)
        keep_room(result.arcs)
        keep_room(result.first)
        keep_room(result.finals)
        return 0

    def finish(self) -> Graph:
        """The result, trimmed."""
        release(self.numbers.slots)
        release(self.partners)
        release(self.pairs)
        self.result.drop_useless()
        return self.result
