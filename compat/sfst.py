"""SFST's binary formats: the plain `.a`, the compact `.ca`, and the low-memory one, which is only read."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from lexfst.runtime.kernels.formats import sfst_records
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

_MOST = 0xFFFF  # symbols, pairs, and arcs of one state


class _Alphabet(NamedTuple):
    table: SymbolTable
    labels: dict[int, int]  # by SFST's code
    pairs: list[tuple[int, int]]  # of codes, sorted


def _alphabet_block(net: Transducer, pairs: list[tuple[int, int]], encoding: str) -> bytes:
    if max(len(net.symbols), len(pairs)) > _MOST:
        raise error(
            f"SFST's formats hold at most {_MOST - len(RESERVED)} symbols and {_MOST} pairs; this net has more"
        )
    if odd := [name for name in net.symbols if name == "<>" or "\0" in name]:
        raise error(f"SFST's formats cannot hold the symbol {odd[0]!r}", hint="Use --to hfst.")
    names = [
        (label, name if label else "<>") for label, name in enumerate(net.symbols) if not 0 < label < len(RESERVED)
    ]
    try:
        symbols = b"".join(struct.pack("<H", label) + name.encode(encoding) + b"\0" for label, name in names)
    except UnicodeEncodeError as failure:
        raise error(f"the symbol '{failure.object}' has no spelling in {encoding}") from None
    listed = b"".join(struct.pack("<HH", *pair) for pair in pairs)
    return struct.pack("<BH", encoding == "utf-8", len(names)) + symbols + struct.pack("<H", len(pairs)) + listed


def _eight_bit_codes(net: Transducer) -> Transducer:
    """In SFST's eight-bit mode a character's code is its byte, and longer symbols come after those."""
    names = [*RESERVED, *map(chr, range(len(RESERVED), 256))]
    table = SymbolTable([*names, *net.symbols])
    return Transducer(tuple(table.names), net.over(table))


def write(net: Transducer, encoding: str) -> bytes:
    """The net must be minimal: SFST assumes that it is, and does not check."""
    net = net if encoding == "utf-8" else _eight_bit_codes(net)
    block = _alphabet_block(net, net.graph.labels(), encoding)
    return b"a" + struct.pack("<I", net.graph.states) + sfst_records.write_plain(net.graph) + block


def write_compact(net: Transducer, encoding: str) -> bytes:
    net = net if encoding == "utf-8" else _eight_bit_codes(net)
    graph, pairs = net.graph, net.graph.labels()
    if graph.relabelled(lambda upper, lower: [] if lower else [(upper, lower)]).topological_order() is None:
        raise error("SFST's compact format cannot hold a net that gives some word infinitely many analyses")
    return b"c" + _alphabet_block(net, pairs, encoding) + sfst_records.write_compact(graph)


def _read_alphabet(reader: Reader) -> _Alphabet:
    is_utf8, count = reader.fields("BH")
    table = SymbolTable()
    labels = {0: EPSILON}
    for _ in range(count):
        code, name = reader.number("H"), reader.terminated_text("utf-8" if is_utf8 else "latin-1")
        if not is_utf8:  # HFST and fst-text2bin write UTF-8 under the eight-bit mark
            with suppress(UnicodeDecodeError):
                name = name.encode("latin-1").decode()
        labels[code] = table.add(name) if code and name else EPSILON
    return _Alphabet(table, labels, sorted(reader.table("HH", reader.number("H"))))


@contextmanager
def _checked(reader: Reader) -> Iterator[None]:
    try:
        yield
    except ValueError as failure:
        raise reader.damaged(str(failure)) from None


def read(reader: Reader) -> Transducer:
    _, states = reader.fields("cI")
    with _checked(reader):
        graph, reader.offset = sfst_records.read_plain(reader.data, reader.offset, states)
    return _named(graph, _read_alphabet(reader), reader)


def read_compact(reader: Reader) -> Transducer:
    reader.take(1)
    alphabet = _read_alphabet(reader)
    with _checked(reader):
        return _named(sfst_records.read_compact(reader.data, reader.offset, alphabet.pairs), alphabet, reader)


def read_low_memory(reader: Reader) -> Transducer:
    reader.take(1)
    alphabet = _read_alphabet(reader)
    with _checked(reader):
        return _named(sfst_records.read_low_memory(reader.data, reader.offset), alphabet, reader)


def encoding_of(data: bytes, states: int, arcs: int) -> str:
    """The encoding that a file of this many states and arcs declares; UTF-8 if it is not SFST's."""
    flag = {b"a": 5 + 3 * states + 8 * arcs, b"c": 1, b"l": 1}.get(data[:1])
    return "latin-1" if flag and data[flag : flag + 1] == b"\0" else "utf-8"


def _named(graph: Graph, alphabet: _Alphabet, reader: Reader) -> Transducer:
    labels = alphabet.labels
    try:
        return Transducer(tuple(alphabet.table.names), graph.relabelled(lambda x, y: [(labels[x], labels[y])]))
    except KeyError:
        raise reader.damaged("an arc has a symbol that its alphabet lacks") from None
