"""The two tables of HFST's optimized-lookup format.

The transition table has a row for each state, followed by a row for each of its arcs. A state whose arcs read
several symbols also has a *place*, an offset in the index table. The entry at place + 1 + s leads to the state's
first arc on the symbol s. A state uses few of those entries, so the entries of different states are interleaved.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.bytes import PyBytes_FromStringAndSize
from cython.cimports.lexfst.runtime.kernels.memory import make_room
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, weight_of
from cython.cimports.libc.math import INFINITY, isfinite
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph

_NO_SYMBOL = cython.declare(cython.uint, 0xFFFF)
_NO_TARGET = cython.declare(cython.uint, 0xFFFFFFFF)
_ROWS = cython.declare(cython.uint, 0x80000000)  # an address from here on is a row of the transition table
_TRIES = cython.declare(cython.size_t, 48)  # places tried for a state among the gaps of the index table
_ENTRY = cython.declare(cython.size_t, 6)  # bytes


def write_tables(graph: Graph, codes: list[int], inputs: int, weighted: bool) -> tuple[bytes, bytes]:
    """The index table and the transition table. Raises OverflowError if an address would not fit.

    `codes` has each label's number in the file. The numbers from `inputs` on read no input, as flags do.
    """
    if not all(0 <= code < _NO_SYMBOL for code in codes) or any(max(p) >= len(codes) for p in graph.labels()):
        raise ValueError("a label has no number")
    writer: _Writer = _Writer(graph, codes, inputs, weighted)
    return writer.index_table(), writer.transition_table()


@cython.final
@cython.cclass
class _Writer:
    graph: Graph
    codes: vector[cython.uint]
    inputs: cython.uint
    weighted: cython.bint
    order: vector[cython.int]  # the arcs of each state, in the order of their rows
    addresses: vector[cython.uint]
    symbols: vector[cython.uint]  # with `targets`, the index table
    targets: vector[cython.uint]
    taken: vector[cython.char]
    search_from: cython.size_t  # just past the place of the last state
    # Of the state at hand
    keys: vector[uint64_t]  # by which its arcs are sorted
    offsets: vector[cython.uint]  # of its entries in the index table, from its place
    entries: vector[cython.uint]  # their targets

    def __init__(self, graph: Graph, codes: list[int], inputs: int, weighted: bool) -> None:
        self.graph, self.codes, self.inputs, self.weighted = graph, codes, inputs, weighted
        if graph.arcs.size() + graph.finals.size() + 1 >= _ROWS:
            raise OverflowError
        make_room(self.order, graph.arcs.size())
        make_room(self.addresses, graph.finals.size())
        state: cython.int
        for state in range(cython.cast(cython.int, graph.finals.size())):
            self.sort_arcs(state)
            self.addresses.push_back(_ROWS + graph.first[state] + state)
        self.give_place(graph.start)
        for state in range(cython.cast(cython.int, graph.finals.size())):
            first: cython.int = graph.first[state]
            last: cython.int = graph.first[state + 1] - 1
            if state != graph.start and first < last and self.input_of(first) != self.input_of(last):
                self.give_place(state)

    @cython.cfunc
    def sort_arcs(self, state: cython.int) -> cython.void:
        """Empty inputs first, then flags, then the others by their number."""
        self.keys.clear()
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            code: cython.uint = self.codes[self.graph.arcs[at].upper]
            rank: uint64_t = code
            if code >= self.inputs:
                rank = code - self.inputs + 1
            elif code:
                rank = code + _NO_SYMBOL - self.inputs
            self.keys.push_back((rank << 16 | self.codes[self.graph.arcs[at].lower]) << 32 | at)
        sort(self.keys.begin(), self.keys.end())
        for at in range(cython.cast(cython.int, self.keys.size())):
            self.order.push_back(cython.cast(cython.int, self.keys[at] & _NO_TARGET))

    @cython.cfunc
    def input_of(self, at: cython.int) -> cython.uint:
        code: cython.uint = self.codes[self.graph.arcs[self.order[at]].upper]
        return code

    @cython.cfunc
    def give_place(self, state: cython.int) -> cython.void:
        offsets: cython.pointer[vector[cython.uint]] = cython.address(self.offsets)
        final: cython.float = self.graph.finals[state]
        offsets.assign(1, 0)
        self.entries.clear()
        self.entries.push_back(_NO_TARGET if final == INFINITY else bits_of(final) if self.weighted else 1)
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            offset: cython.uint = 1 + (self.input_of(at) if self.input_of(at) < self.inputs else 0)
            if offset != offsets.back():
                offsets.push_back(offset)
                self.entries.push_back(_ROWS + at + state + 1)
        place: cython.size_t = self.free_place(offsets)
        end: cython.size_t = max(self.taken.size(), place + offsets.back() + 1)
        if end + self.inputs + 1 >= _ROWS:
            raise OverflowError
        self.taken.resize(end, 0)
        self.symbols.resize(end, _NO_SYMBOL)
        self.targets.resize(end, _NO_TARGET)
        for at in range(cython.cast(cython.int, offsets.size())):
            self.taken[place + self.offsets[at]] = 1
            self.symbols[place + self.offsets[at]] = self.offsets[at] - 1 if at else _NO_SYMBOL
            self.targets[place + self.offsets[at]] = self.entries[at]
        self.addresses[state] = place
        self.search_from = place + 1

    @cython.cfunc
    def free_place(self, offsets: cython.pointer[vector[cython.uint]]) -> cython.size_t:
        """A place at which the entries at these offsets are all free. After a few tries, it is the table's end."""
        end: cython.size_t = self.taken.size()
        place: cython.size_t
        at: cython.size_t
        for place in range(self.search_from, self.search_from + _TRIES):
            for at in range(offsets.size()):
                if place + offsets[0][at] < end and self.taken[place + offsets[0][at]]:
                    break
            else:
                return place
        return end

    def index_table(self) -> bytes:
        count: cython.size_t = self.taken.size() + self.inputs + 1  # so that each probe stays inside
        self.symbols.resize(count, _NO_SYMBOL)
        self.targets.resize(count, _NO_TARGET)
        data: bytes = PyBytes_FromStringAndSize(cython.NULL, count * _ENTRY)
        out = cython.declare(cython.p_char, data)
        at: cython.size_t
        for at in range(count):
            memcpy(out + at * _ENTRY, self.symbols.data() + at, 2)
            memcpy(out + at * _ENTRY + 2, self.targets.data() + at, 4)
        return data

    def transition_table(self) -> bytes:
        graph: Graph = self.graph
        width: cython.size_t = 12 if self.weighted else 8
        data: bytes = PyBytes_FromStringAndSize(cython.NULL, (graph.arcs.size() + graph.finals.size() + 1) * width)
        out = cython.declare(cython.p_char, data)
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            final: cython.float = graph.finals[state]
            _put_row(out, width, _NO_SYMBOL, _NO_SYMBOL, _NO_TARGET if final == INFINITY else 1, final)
            out += width
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[self.order[at]]
                _put_row(
                    out, width, self.input_of(at), self.codes[arc.lower], self.addresses[arc.target], arc.weight
                )
                out += width
        _put_row(out, width, _NO_SYMBOL, _NO_SYMBOL, _NO_TARGET, INFINITY)
        return data


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _put_row(
    out: cython.p_char,
    width: cython.size_t,
    upper: cython.uint,
    lower: cython.uint,
    target: cython.uint,
    weight: cython.float,
) -> cython.void:
    memcpy(out, cython.address(upper), 2)
    memcpy(out + 2, cython.address(lower), 2)
    memcpy(out + 4, cython.address(target), 4)
    memcpy(out + 8, cython.address(weight), width - 8)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _number(data: cython.p_char, size: cython.size_t) -> cython.uint:
    value: cython.uint = 0
    memcpy(cython.address(value), data, size)
    return value


def read_tables(
    data: bytes, offsets: tuple[int, int, int], labels: list[int], keys: list[int], inputs: int, weighted: bool
) -> Graph:
    """Undo `write_tables`. Raises ValueError if the tables are damaged.

    `offsets` say where in the data the index table starts, where the transition table starts, and where it ends.
    For each symbol number in the file, `labels` has its label. `keys` has the number under which the index table
    lists its arcs.
    """
    if len(labels) != len(keys) or min(labels, default=0) < 0:
        raise ValueError("a number has no label")
    if not 0 <= offsets[0] <= offsets[1] <= offsets[2] <= len(data):
        raise ValueError("a table is outside the data")
    reader: _Reader = _Reader(data, offsets, labels, keys, weighted)
    reader.link_entries(inputs)
    return reader.run()


@cython.final
@cython.cclass
class _Reader:
    held: object  # keeps the two tables alive
    index: cython.p_char
    rows: cython.p_char
    entries: cython.size_t
    row_count: cython.size_t
    width: cython.size_t
    labels: vector[cython.int]
    keys: vector[cython.uint]
    first_entry: vector[cython.int]  # of the state at each place; `next_entry` chains the others
    next_entry: vector[cython.int]
    numbers: vector[cython.int]  # the state at each place, and then at each row
    queue: vector[cython.uint]  # the address of each state
    graph: Graph

    def __init__(
        self, data: bytes, offsets: tuple[int, int, int], labels: list[int], keys: list[int], weighted: bool
    ) -> None:
        self.held, self.labels, self.keys = data, labels, keys
        index, rows, end = offsets
        start = cython.declare(cython.p_char, data)
        self.index = start + cython.cast(cython.size_t, index)
        self.rows = start + cython.cast(cython.size_t, rows)
        self.width = 12 if weighted else 8
        self.entries, self.row_count = (rows - index) // _ENTRY, (end - rows) // self.width
        if self.entries >= _ROWS or self.row_count >= _ROWS // 4:
            raise ValueError("the tables are too long")
        self.numbers.assign(self.entries + self.row_count, -1)
        self.graph = Graph()
        self.graph.clear()
        self.graph.expect(0, self.row_count)

    @cython.cfunc
    def link_entries(self, inputs: cython.uint) -> cython.void:
        self.first_entry.assign(self.entries, -1)
        self.next_entry.assign(self.entries, -1)
        at: cython.longlong
        for at in range(cython.cast(cython.longlong, self.entries) - 1, -1, -1):
            symbol: cython.uint = _number(self.index + at * _ENTRY, 2)
            if symbol < inputs and symbol < at:
                self.next_entry[at] = self.first_entry[at - 1 - symbol]
                self.first_entry[at - 1 - symbol] = at

    @cython.cfunc
    def state_at(self, address: cython.uint) -> cython.int:
        slot: cython.size_t = address if address < _ROWS else self.entries + (address - _ROWS)
        if slot >= (self.entries if address < _ROWS else self.numbers.size()):
            raise ValueError("an address is outside the tables")
        if self.numbers[slot] < 0:
            self.numbers[slot] = self.queue.size()
            self.queue.push_back(address)
        state: cython.int = self.numbers[slot]
        return state

    @cython.cfunc
    def weight_at(self, field: cython.p_char) -> cython.float:
        weight: cython.float = weight_of(_number(field, 4)) if self.width == 12 else 0
        if not isfinite(weight):
            raise ValueError("a weight is not a finite number")
        return weight

    @cython.cfunc
    def add_run(self, at: cython.size_t, key: cython.uint) -> cython.void:
        """The arcs from this row on that are indexed under `key`; with _NO_SYMBOL, all of the state's."""
        while at < self.row_count:
            row: cython.p_char = self.rows + at * self.width
            upper: cython.uint = _number(row, 2)
            lower: cython.uint = _number(row + 2, 2)
            if upper == _NO_SYMBOL:
                break
            if max(upper, lower) >= self.labels.size() or self.graph.arcs.size() > 4 * self.row_count:
                raise ValueError("a row makes no sense")
            if key not in (_NO_SYMBOL, self.keys[upper]):
                break
            target: cython.int = self.state_at(_number(row + 4, 4))
            self.graph.arcs.push_back(Arc(self.labels[upper], self.labels[lower], self.weight_at(row + 8), target))
            at += 1

    def run(self) -> Graph:
        self.state_at(0)
        while self.graph.finals.size() < self.queue.size():
            address: cython.uint = self.queue[self.graph.finals.size()]
            final: cython.float = INFINITY
            field: cython.p_char
            if address >= _ROWS:
                field = self.rows + (address - _ROWS) * self.width
                if _number(field + 4, 4) == 1:
                    final = self.weight_at(field + 8)
                self.add_run(address - _ROWS + 1, _NO_SYMBOL)
            else:
                field = self.index + address * _ENTRY
                if _number(field, 2) == _NO_SYMBOL and _number(field + 2, 4) != _NO_TARGET:
                    final = self.weight_at(field + 2)
                entry: cython.int = self.first_entry[address]
                while entry >= 0:
                    field = self.index + entry * _ENTRY
                    self.add_run(_number(field + 2, 4) ^ _ROWS, _number(field, 2))
                    entry = self.next_entry[entry]
            self.graph.close_state(final)
        return self.graph
