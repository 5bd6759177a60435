"""The states and arcs in SFST's three binary formats. Readers raise ValueError if they are damaged.

A *record* is a state: u8 final, u16 number of arcs, and for each arc u16 upper, u16 lower, u32 target. In the
plain format a target's own record follows the first arc that leads to it. In the low-memory format the records
stand side by side, and a target is an offset in the file. The compact format has arrays of packed numbers.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, GraphBuilder
    from lexfst.runtime.kernels.hashing import PairMap


@cython.cfunc
def _put(out: cython.pointer[string], number: uint64_t, size: cython.int) -> cython.bint:
    if number >> (8 * size):
        raise ValueError("a number does not fit its field")
    at: cython.int
    for at in range(size):
        out.push_back(cython.cast(cython.char, number >> (8 * at)))
    return True


@cython.final
@cython.cclass
class _Cursor:
    data: bytes
    offset: cython.Py_ssize_t

    def __init__(self, data: bytes, offset: cython.Py_ssize_t) -> None:
        self.data, self.offset = data, offset

    @cython.cfunc
    def take(self, size: cython.int) -> cython.long:
        """A little-endian number of so many bytes."""
        if not 0 <= self.offset <= len(self.data) - size:
            raise ValueError("it ends before the last of its arcs")
        text = cython.declare(cython.p_const_char, self.data)
        number: cython.long = 0
        at: cython.int
        for at in range(size - 1, -1, -1):
            number = number << 8 | cython.cast(cython.uchar, text[self.offset + at])
        self.offset += size
        return number

    @cython.cfunc
    def open_record(self, builder: GraphBuilder) -> cython.int:
        """Add the record's state, and return how many arcs it has."""
        state: cython.int = builder.add_state()
        if self.take(1):
            builder.set_final(state, 0)
        return self.take(2)

    @cython.cfunc
    def unpack(
        self, count: cython.long, width: cython.int, numbers: cython.pointer[vector[cython.long]]
    ) -> cython.bint:
        """Numbers of `width` bits, which fill u32 words from the high bit down."""
        if count > len(self.data) * 8:
            raise ValueError("it announces more arcs than it could hold")
        bits: uint64_t = 0
        one: uint64_t = 1
        held: cython.int = 0
        for _ in range(count):
            if held < width:
                bits, held = bits << 32 | self.take(4), held + 32
            held -= width
            numbers.push_back(bits >> held & ((one << width) - 1))
        return True


def write_plain(graph: Graph) -> bytes:
    """Every state must be reachable."""
    out = cython.declare(string)
    next_arc = cython.declare(vector[cython.int])  # for each state, -1 until its record has begun
    stack = cython.declare(vector[cython.int], [graph.start])
    next_arc.assign(graph.finals.size(), -1)
    while not stack.empty():
        state: cython.int = stack.back()
        if next_arc[state] < 0:
            next_arc[state] = graph.first[state]
            _put(cython.address(out), graph.finals[state] != INFINITY, 1)
            _put(cython.address(out), graph.first[state + 1] - graph.first[state], 2)
        if next_arc[state] == graph.first[state + 1]:
            stack.pop_back()
            continue
        arc: Arc = graph.arcs[next_arc[state]]
        next_arc[state] += 1
        _put(cython.address(out), arc.upper, 2)
        _put(cython.address(out), arc.lower, 2)
        _put(cython.address(out), arc.target, 4)
        if next_arc[arc.target] < 0:
            stack.push_back(arc.target)
    return bytes(out)


def read_plain(data: bytes, offset: int, states: cython.long) -> tuple[Graph, int]:
    """The graph with SFST's codes as its labels, and the offset at which the records end."""
    cursor: _Cursor = _Cursor(data, offset)
    builder: GraphBuilder = GraphBuilder()
    numbers: PairMap = PairMap()
    numbers.setdefault(0, 0, 0)
    stack = cython.declare(vector[cython.int], [0])  # the states whose records are open
    to_come = cython.declare(vector[cython.int], [cursor.open_record(builder)])  # for each state, how many arcs
    while not stack.empty():
        source: cython.int = stack.back()
        if not to_come[source]:
            stack.pop_back()
            continue
        to_come[source] -= 1
        upper: cython.int = cursor.take(2)
        lower: cython.int = cursor.take(2)
        name: cython.long = cursor.take(4)
        if name >= states:
            raise ValueError("an arc leads to a state that does not exist")
        target: cython.int = numbers.setdefault(name, 0, to_come.size())
        if target == cython.cast(cython.int, to_come.size()):
            to_come.push_back(cursor.open_record(builder))
            stack.push_back(target)
        builder.add_arc(source, upper, lower, 0, target)
    return builder.finish(), cursor.offset


def read_low_memory(data: bytes, offset: int) -> Graph:
    """The records from the offset to the end of the file."""
    cursor: _Cursor = _Cursor(data, offset)
    builder: GraphBuilder = GraphBuilder()
    states: PairMap = PairMap()  # by offset
    at: cython.size_t
    while builder.finals.empty() or cursor.offset < len(data):
        source: cython.int = states.setdefault(cursor.offset, 0, builder.finals.size())
        for _ in range(cursor.open_record(builder)):
            upper: cython.int = cursor.take(2)
            lower: cython.int = cursor.take(2)
            builder.sources.push_back(source)
            builder.arcs.push_back(Arc(upper, lower, 0, cursor.take(4)))
    for at in range(builder.arcs.size()):
        builder.arcs[at].target = states.get(builder.arcs[at].target, 0)
        if builder.arcs[at].target < 0:
            raise ValueError("an arc leads to a state that does not exist")
    return builder.finish()


def _width(count: int) -> int:
    """The bits that it takes to tell so many things apart."""
    return max(count - 1, 0).bit_length()


@cython.cfunc
def _pack(
    out: cython.pointer[string], numbers: cython.pointer[vector[cython.int]], width: cython.int
) -> cython.bint:
    bits: uint64_t = 0
    held: cython.int = 0
    at: cython.size_t
    for at in range(numbers.size()):
        bits, held = bits << width | numbers[0][at], held + width
        if held >= 32:
            held -= 32
            _put(out, cython.cast(cython.uint, bits >> held), 4)
    if held:
        _put(out, cython.cast(cython.uint, bits << (32 - held)), 4)
    return True


def write_compact(graph: Graph) -> bytes:
    """The counts, a bit for each state's finality, and the arrays. Pairs are numbered as in `graph.labels()`."""
    numbers: PairMap = PairMap()
    for upper, lower in graph.labels():
        numbers.setdefault(upper, lower, numbers.size)
    out = cython.declare(string)
    _put(cython.address(out), graph.finals.size(), 4)
    _put(cython.address(out), graph.arcs.size(), 4)
    out.resize(8 + (graph.finals.size() + 7) // 8)
    pairs = cython.declare(vector[cython.int])
    targets = cython.declare(vector[cython.int])
    order = cython.declare(vector[pair[cython.int, cython.int]])  # a state's arcs by their lower label
    entry = cython.declare(pair[cython.int, cython.int])
    state: cython.size_t
    at: cython.int
    for state in range(graph.finals.size()):
        if graph.finals[state] != INFINITY:
            out[8 + state // 8] = out[8 + state // 8] | (0x80 >> state % 8)
        order.clear()
        for at in range(graph.first[state], graph.first[state + 1]):
            entry.first, entry.second = graph.arcs[at].lower, at
            order.push_back(entry)
        sort(order.begin(), order.end())
        for entry in order:
            pairs.push_back(numbers.get(graph.arcs[entry.second].upper, entry.first))
            targets.push_back(graph.arcs[entry.second].target)
    _pack(cython.address(out), cython.address(graph.first), _width(graph.arcs.size() + 1))
    _pack(cython.address(out), cython.address(pairs), _width(numbers.size))
    _pack(cython.address(out), cython.address(targets), _width(graph.finals.size()))
    return bytes(out)


def read_compact(data: bytes, offset: int, pairs: Sequence[tuple[int, int]]) -> Graph:
    cursor: _Cursor = _Cursor(data, offset)
    states: cython.long = cursor.take(4)
    arcs: cython.long = cursor.take(4)
    builder: GraphBuilder = GraphBuilder()
    byte: cython.int = 0
    state: cython.long
    for state in range(states):
        byte = byte << 1 if state % 8 else cursor.take(1)
        builder.finals.push_back(0 if byte & 0x80 else INFINITY)
    first = cython.declare(vector[cython.long])
    numbers = cython.declare(vector[cython.long])
    targets = cython.declare(vector[cython.long])
    cursor.unpack(states + 1, _width(arcs + 1), cython.address(first))
    cursor.unpack(arcs, _width(len(pairs)), cython.address(numbers))
    cursor.unpack(arcs, _width(states), cython.address(targets))
    labels = cython.declare(vector[pair[cython.int, cython.int]], pairs)
    at: cython.long
    for state in range(states):
        if not first[state] <= first[state + 1] <= arcs:
            raise ValueError("its tables point outside themselves")
        for at in range(first[state], first[state + 1]):
            if numbers[at] >= cython.cast(cython.long, labels.size()):
                raise ValueError("its tables point outside themselves")
            builder.add_arc(state, labels[numbers[at]].first, labels[numbers[at]].second, 0, targets[at])
    return builder.finish()
