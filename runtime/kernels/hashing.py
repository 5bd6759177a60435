"""Open-addressing hash tables of integers."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill, keep_room, make_room, prefetch
from cython.cimports.lexfst.runtime.kernels.structs import Slot, join, mix
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector


class PairMap:
    """A hash table from a pair of integers to an integer that is not negative."""

    if TYPE_CHECKING:
        slots: vector[Slot]
        size: int

    def __cinit__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.slots.assign(32, Slot(0, 0, -1))
        self.size = 0

    def expect(self, count: cython.size_t) -> None:
        """Make room in a map that is still empty."""
        room: cython.size_t = self.slots.size()
        while room * 5 < count * 8:
            room *= 2
        make_room(self.slots, room)
        self.slots.assign(room, Slot(0, 0, -1))

    def find(self, left: cython.int, right: cython.int) -> cython.size_t:
        """The slot that holds the key, or the free one where it belongs."""
        mask: cython.size_t = self.slots.size() - 1
        at: cython.size_t = mix(mix(0, join(left, right)), 0) & mask
        while self.slots[at].value >= 0 and (self.slots[at].left != left or self.slots[at].right != right):
            at = (at + 1) & mask
        return at

    def prefetch_slot(self, left: cython.int, right: cython.int) -> None:
        """Start to load the slot of a key that will soon be asked for."""
        prefetch(self.slots.data() + (mix(mix(0, join(left, right)), 0) & (self.slots.size() - 1)))

    def get(self, left: cython.int, right: cython.int) -> cython.int:
        """The value, or -1."""
        value: cython.int = self.slots[self.find(left, right)].value
        return value

    def setdefault(self, left: cython.int, right: cython.int, value: cython.int) -> cython.int:
        at: cython.size_t = self.find(left, right)
        found: cython.int = self.slots[at].value
        if found >= 0:
            return found
        self.slots[at] = Slot(left, right, value)
        self.size += 1
        if cython.cast(cython.size_t, self.size) * 8 > self.slots.size() * 5:
            old = cython.declare(vector[Slot])
            old.swap(self.slots)
            make_room(self.slots, old.size() * 2)
            self.slots.assign(old.size() * 2, Slot(0, 0, -1))
            for at in range(old.size()):
                if old[at].value >= 0:
                    self.slots[self.find(old[at].left, old[at].right)] = old[at]
        return value


class Interner:
    """Gives each distinct sequence of integers a number, from 0 up.

    Sequence n is stored as `pool[starts[n]:starts[n + 1]]`.
    """

    if TYPE_CHECKING:
        pool: vector[int]
        starts: vector[int]
        slots: vector[int]  # 32 bits of hash, then the number plus one; 0 if free
        size: int

    def __cinit__(self) -> None:
        self.slots.assign(32, 0)
        self.starts.push_back(0)

    def hash_of(self, items: cython.p_const_int, count: cython.size_t) -> cython.uint:
        code: uint64_t = count
        at: cython.size_t
        for at in range(0, count, 2):
            code = mix(code, join(items[at], items[at + 1] if at + 1 < count else 0))
        mixed: cython.uint = cython.cast(cython.uint, mix(code, 0))
        return mixed

    def slot_of(self, items: cython.p_const_int, count: cython.size_t, code: cython.uint) -> cython.size_t:
        """The slot that holds the sequence with this hash, or the free one where it belongs."""
        mask: cython.size_t = self.slots.size() - 1
        at: cython.size_t = code & mask
        while self.slots[at]:
            if self.slots[at] >> 32 == code:
                number: cython.int = cython.cast(cython.uint, self.slots[at]) - 1
                start: cython.size_t = self.starts[number]
                if self.starts[number + 1] - start == count and (
                    count == 0 or memcmp(self.pool.data() + start, items, count * 4) == 0
                ):
                    break
            at = (at + 1) & mask
        return at

    def find(self, items: cython.p_const_int, count: cython.size_t) -> cython.int:
        """The number of the sequence, or -1."""
        slot: uint64_t = self.slots[self.slot_of(items, count, self.hash_of(items, count))]
        number: cython.int = cython.cast(cython.int, slot) - 1
        return number

    def intern(self, items: cython.pointer[vector[cython.int]]) -> cython.int:
        """The number of the sequence. A new sequence gets the next number."""
        code: uint64_t = self.hash_of(items.data(), items.size())
        at: cython.size_t = self.slot_of(items.data(), items.size(), code)
        if self.slots[at]:
            number: cython.int = cython.cast(cython.int, self.slots[at]) - 1
            return number
        keep_room(self.pool)
        self.pool.insert(self.pool.end(), items.begin(), items.end())
        self.starts.push_back(self.pool.size())
        self.size += 1
        self.slots[at] = (code << 32) | self.size
        if cython.cast(cython.size_t, self.size) * 2 >= self.slots.size():
            self.grow()
        return self.size - 1

    def grow(self) -> None:
        old = cython.declare(vector[uint64_t])
        old.swap(self.slots)
        fill(self.slots, old.size() * 2, 0)
        mask: cython.size_t = self.slots.size() - 1
        slot: uint64_t
        for slot in old:
            if slot:
                at: cython.size_t = (slot >> 32) & mask
                while self.slots[at]:
                    at = (at + 1) & mask
                self.slots[at] = slot
