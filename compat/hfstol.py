"""HFST's optimized-lookup format: sizes, symbols, an index table and a table of transitions."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.formats.hfstol_tables import read_tables, write_tables
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.pmatch_symbols import CALL
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

_MOST_SYMBOLS = 0xFFFE
_ENTRY_SIZE = 6
_UNUSED_ENTRY = b"\xff" * _ENTRY_SIZE


def _row_size(weighted: bool) -> int:
    return 12 if weighted else 8


def unread_labels(symbols: Sequence[str], with_calls: bool = False) -> list[int]:
    """The labels whose arcs are listed with those that have no input: the flags, and in an archive the calls.

    HFST does not take foma's equality test for a flag.
    """
    flags = [label for label, flag in flags_in(symbols).items() if flag.operator != "E"]
    return flags + [label for label, name in enumerate(symbols) if with_calls and CALL.name_in(name) is not None]


class Numbering:
    """The numbers that a file gives to symbols. `order` lists their labels, and the first `inputs` can be read."""

    def __init__(self, symbols: Sequence[str], order: Sequence[int], inputs: int) -> None:
        if len(order) > _MOST_SYMBOLS:
            raise error(f"optimized lookup holds at most {_MOST_SYMBOLS} symbols, and this net has {len(order)}")
        self._names = [symbols[label] for label in order]
        if any("\0" in name for name in self._names):
            raise error("optimized lookup cannot hold a symbol that has the character NUL")
        self._inputs = inputs
        self._codes = [0] * len(symbols)
        for code, label in enumerate(order):
            self._codes[label] = code

    def tables(
        self, graph: Graph, weighted: bool, with_symbols: bool = True, probes_all: bool = False
    ) -> list[bytes]:
        """The parts of a net's file. With `probes_all`, its reader may look any symbol up in the index table."""
        try:
            index, rows = write_tables(graph, self._codes, self._inputs, weighted)
        except OverflowError:
            raise error(
                "optimized lookup holds fewer than 2^31 entries in a table, and this net needs more"
            ) from None
        unused = _UNUSED_ENTRY * (len(self._names) - self._inputs if probes_all else 0)
        symbols = (self._inputs, len(self._names)) if with_symbols else (0, 0)
        lengths = (len(index) + len(unused)) // _ENTRY_SIZE, len(rows) // _row_size(weighted)
        sizes = struct.pack("<HH13I", *symbols, *lengths, 0, 0, weighted, 1, 1, 1, *[0] * 5)
        names = "".join(f"{name}\0" for name in self._names if with_symbols).encode()
        return [sizes, names, index, unused, rows]


def write(net: Transducer, weighted: bool) -> bytes:
    """The net's tables. `hfst_stream` puts HFST's header before them."""
    flags, pairs = unread_labels(net.symbols), net.graph.labels()
    read = {upper for upper, _ in pairs}
    if read & {UNKNOWN, IDENTITY}:  # HFST's ? matches any symbol that is not listed as an input, so list them
        read.update(label for label, name in enumerate(net.symbols) if len(name) == 1)
    inputs = [0, *sorted(read - {0, *flags})]
    order = list(dict.fromkeys([*inputs, *flags, *(lower for _, lower in pairs)]))
    return b"".join(Numbering(net.symbols, order, len(inputs)).tables(net.graph, weighted))


class FileSymbols:
    """The symbols of a file, by their numbers there: the label of each, and its key in the index table."""

    def __init__(self, names: Sequence[str], with_calls: bool = False) -> None:
        table = SymbolTable()
        self.labels = [table.add(name if code and name else EMPTY) for code, name in enumerate(names)]
        self.symbols = tuple(table.names)
        unread = set(unread_labels(names, with_calls))
        self.keys = [0 if code in unread else code for code in range(len(names))]


class Head(NamedTuple):
    """What stands before a net's tables."""

    inputs: int  # how many of the symbols can be read
    names: list[str]
    entries: int
    rows: int
    weighted: bool


def read_head(reader: Reader) -> Head:
    inputs, symbols, entries, rows, _, _, weighted = reader.fields("HH13I")[:7]
    return Head(inputs, [reader.terminated_text() for _ in range(symbols)], entries, rows, bool(weighted))


def read_net(reader: Reader, head: Head, symbols: FileSymbols) -> Transducer:
    index, rows = reader.skip(head.entries * _ENTRY_SIZE), reader.skip(head.rows * _row_size(head.weighted))
    try:
        offsets = index, rows, reader.offset
        graph = read_tables(reader.data, offsets, symbols.labels, symbols.keys, head.inputs, head.weighted)
    except ValueError:
        raise reader.damaged("its tables point outside themselves, or hold a weight that is no number") from None
    return Transducer(symbols.symbols, graph)


def read(reader: Reader) -> Transducer:
    head = read_head(reader)
    if not head.names and head.rows > 2:
        raise reader.unsupported("a pmatch archive as nets", "Give it to 'lexfst analyse' or hfst-tokenize.")
    return read_net(reader, head, FileSymbols(head.names))
