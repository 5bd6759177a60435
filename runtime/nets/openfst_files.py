"""OpenFst's binary FST and FAR layouts.

They are read here, not by OpenFst, because look-up then starts without pynini, and because OpenFst
trusts the sizes and state numbers in a file.
"""

import struct
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph, read_records
from lexfst.runtime.nets.pynini_conversion import FST_MAGIC as FST_MAGIC, header
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader

FAR_MAGIC = struct.pack("<i", 2125656924)
LIST_MAGIC = struct.pack("<i", 5656924)  # of an archive without an index
_TABLE_MAGIC = struct.pack("<i", 2125658996)
_KEY = struct.Struct("<q")


class RawFst(NamedTuple):
    """An FST as its file has it: each side with its own table, or none."""

    graph: Graph
    upper: Mapping[int, str] | None
    lower: Mapping[int, str] | None


def _string(text: str) -> bytes:
    data = text.encode()
    return struct.pack("<i", len(data)) + data


def write_fst(net: Transducer, both_tables: bool = True) -> bytes:
    count = len(net.symbols)
    entries = (_string(name) + struct.pack("<q", label) for label, name in enumerate(net.symbols))
    table = _TABLE_MAGIC + _string("lexfst") + struct.pack("<qq", count, count) + b"".join(entries)
    return header(net.graph, 3 if both_tables else 1) + table * (1 + both_tables) + net.graph.records()


def read_raw(reader: Reader) -> RawFst:
    if reader.take(4) != FST_MAGIC:
        raise reader.damaged("an FST does not start with OpenFst's mark")
    layout, arcs = _read_string(reader), _read_string(reader)
    if (layout, arcs) != ("vector", "standard"):
        hint = "Convert it with fstconvert --fst_type=vector, and with fstmap --map_type=to_std."
        raise reader.unsupported(f"an FST of type '{layout[:20]}' with '{arcs[:20]}' arcs", hint)
    _version, tables, _properties, start, states, _arcs = reader.fields("iiQqqq")
    upper, lower = (_read_table(reader) if tables & bit else None for bit in (1, 2))
    try:
        graph, reader.offset = read_records(reader.data, reader.offset, states, start)
    except ValueError as failure:
        raise reader.damaged(str(failure)) from None
    return RawFst(graph, upper, lower)


def named(raw: RawFst, reader: Reader) -> Transducer:
    """The net of an FST that has a symbol table. The labels of its two sides are brought to one numbering."""
    sides = raw.upper or raw.lower or {}, raw.lower or raw.upper or {}
    table = SymbolTable()
    uppers, lowers = (
        {key: table.add(name) for key, name in side.items() if key and name} | {0: EPSILON} for side in sides
    )
    pairs = raw.graph.labels()
    if any(upper not in uppers or lower not in lowers for upper, lower in pairs):
        raise reader.damaged("an arc has a label that is not in the symbol table")
    if all((uppers[upper], lowers[lower]) == (upper, lower) for upper, lower in pairs):
        return Transducer(tuple(table.names), raw.graph)
    return Transducer(tuple(table.names), raw.graph.relabelled(lambda x, y: [(uppers[x], lowers[y])]))


def _read_string(reader: Reader) -> str:
    return reader.text(reader.number("i"))


def _read_table(reader: Reader) -> dict[int, str]:
    if reader.take(4) != _TABLE_MAGIC:
        raise reader.damaged("a symbol table does not start with OpenFst's mark")
    _read_string(reader)
    _next_key, count = reader.fields("qq")
    names, data, at = {}, reader.data, reader.offset
    try:  # without the reader's help, which would cost several times as much for thousands of symbols
        for _ in range(count):
            end = at + 4 + int.from_bytes(data[at : at + 4], "little")
            names[_KEY.unpack_from(data, end)[0]] = data[at + 4 : end].decode()
            at = end + _KEY.size
    except struct.error:
        raise reader.damaged("it is cut short inside a symbol table") from None
    except UnicodeDecodeError:
        raise reader.damaged("a name is not valid UTF-8") from None
    reader.offset = at
    return names


def write_far(entries: Sequence[tuple[str, Transducer]]) -> bytes:
    """An archive in the `sttable` layout, whose keys must come sorted."""
    data = bytearray(FAR_MAGIC + struct.pack("<i", 1))
    offsets = []
    for key, net in entries:
        offsets.append(len(data))
        data += _string(key) + write_fst(net)
    return bytes(data + struct.pack(f"<{len(offsets) + 2}q", len(offsets), *offsets, len(offsets)))


def read_far(reader: Reader) -> list[tuple[str, RawFst]]:
    if reader.take(8).startswith(LIST_MAGIC):
        return _read_list(reader)
    count = struct.unpack("<q", reader.data[-8:])[0]
    if not 0 < count <= (reader.left - 16) // 8:
        raise reader.damaged("it is empty, or its index is cut off")
    entries = [(_read_string(reader), read_raw(reader)) for _ in range(count)]
    if reader.left != 8 * count + 16:
        raise reader.damaged("its index does not match its content")
    return entries


def _read_list(reader: Reader) -> list[tuple[str, RawFst]]:
    """The `stlist` layout: entries until an empty key."""
    entries = []
    while key := _read_string(reader):
        entries.append((key, read_raw(reader)))
    if not entries:
        raise reader.damaged("it is empty")
    return entries
