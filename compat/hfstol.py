"""HFST's optimized-lookup format: sizes, symbols, an index table and a table of transitions."""

import struct
from collections.abc import Sequence

from lexfst.runtime.kernels.formats.hfstol_tables import read_tables, write_tables
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

_MOST_SYMBOLS = 0xFFFE
_ENTRY_SIZE = 6


def _row_size(weighted: bool) -> int:
    return 12 if weighted else 8


def _flags(symbols: Sequence[str]) -> list[int]:
    """The labels that HFST takes for flags; foma's equality test is not one."""
    return [label for label, flag in flags_in(symbols).items() if flag.operator != "E"]


def write(net: Transducer, weighted: bool) -> bytes:
    """The net's tables. `hfst_stream` puts HFST's header before them."""
    flags, pairs = _flags(net.symbols), net.graph.labels()
    read = {upper for upper, _ in pairs}
    if read & {UNKNOWN, IDENTITY}:  # HFST's ? matches any symbol that is not listed as an input, so list them
        read.update(label for label, name in enumerate(net.symbols) if len(name) == 1)
    inputs = [0, *sorted(read - {0, *flags})]
    order = list(dict.fromkeys([*inputs, *flags, *(lower for _, lower in pairs)]))
    if len(order) > _MOST_SYMBOLS:
        raise error(f"optimized lookup holds at most {_MOST_SYMBOLS} symbols, and this net has {len(order)}")
    if any("\0" in net.symbols[label] for label in order):
        raise error("optimized lookup cannot hold a symbol that has the character NUL")
    codes = [0] * len(net.symbols)
    for code, label in enumerate(order):
        codes[label] = code
    try:
        index, rows = write_tables(net.graph, codes, len(inputs), weighted)
    except OverflowError:
        raise error("optimized lookup holds fewer than 2^31 entries in a table, and this net needs more") from None
    counts = len(inputs), len(order), len(index) // _ENTRY_SIZE, len(rows) // _row_size(weighted)
    sizes = struct.pack("<HH13I", *counts, 0, 0, weighted, 1, 1, 1, *[0] * 5)
    names = "".join(f"{net.symbols[label]}\0" for label in order).encode()
    return b"".join([sizes, names, index, rows])


def read(reader: Reader) -> Transducer:
    input_count, symbol_count, index_size, row_count, _, _, weighted = reader.fields("HH13I")[:7]
    names = [reader.terminated_text() for _ in range(symbol_count)]
    table = SymbolTable()
    labels = [table.add(name if code and name else EMPTY) for code, name in enumerate(names)]
    flags = set(_flags(names))
    keys = [0 if code in flags else code for code in range(symbol_count)]
    index, rows = reader.take(index_size * _ENTRY_SIZE), reader.take(row_count * _row_size(weighted))
    try:
        graph = read_tables(index, rows, labels, keys, input_count, bool(weighted))
    except ValueError:
        raise reader.damaged("its tables point outside themselves, or hold a weight that is no number") from None
    return Transducer(tuple(table.names), graph)
