"""The breadth-first walk over pairs of states that composition, intersection and difference share.

    while frontier.advance(left):       # at the pair (frontier.left, frontier.right)
        ...                             # push each arc on `result.arcs`, and the pair it leads to on `targets`
        frontier.result.close_state(final)

The targets get their numbers some hundreds at a time, so that the look-ups wait for memory together.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import keep_room, prefetch, release
from cython.cimports.lexfst.runtime.kernels.plain import check_growth, join
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap


class Frontier:
    if TYPE_CHECKING:
        result: Graph
        limit: int
        numbers: PairMap
        pairs: vector[uint64_t]  # of each state of the result
        targets: vector[uint64_t]  # of the result's last arcs, which have no number yet
        left: int
        right: int

    def __init__(self, left: cython.int, right: cython.uint, limit: cython.size_t) -> None:
        self.result = Graph()
        self.result.clear()
        self.limit = limit
        self.numbers = PairMap()
        self.numbers.setdefault(left, right, 0)
        self.pairs.push_back(join(left, right))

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

    def number_targets(self) -> None:
        result: Graph = self.result
        pair: uint64_t
        if self.pairs.size() >> 15:
            for pair in self.targets:
                self.numbers.foresee(pair >> 32, cython.cast(cython.int, pair))
        at: cython.size_t = result.arcs.size() - self.targets.size()
        last: uint64_t = self.pairs[0]
        number: cython.int = 0
        for pair in self.targets:
            if pair != last:
                last = pair
                number = self.numbers.setdefault(pair >> 32, cython.cast(cython.int, pair), self.pairs.size())
                if cython.cast(cython.size_t, number) == self.pairs.size():
                    self.pairs.push_back(pair)
            result.arcs[at].target = number
            at += 1
        self.targets.clear()
        check_growth(self.pairs.size(), result.arcs.size(), self.limit)
        keep_room(self.pairs)
        keep_room(result.arcs)
        keep_room(result.first)
        keep_room(result.finals)

    def finish(self) -> Graph:
        """The result, trimmed."""
        release(self.numbers.slots)
        release(self.pairs)
        self.result.drop_useless()
        return self.result
