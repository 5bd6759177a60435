"""SFST's binary formats: `.a`, and the compact `.ca`."""

import math
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate, pairwise

from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

_MOST = 0xFFFF  # symbols, pairs, and arcs of one state


def _alphabet_block(net: Transducer, pairs: list[tuple[int, int]], encoding: str) -> bytes:
    if max(len(net.symbols), len(pairs)) > _MOST:
        raise error(f"SFST's formats hold at most {_MOST} symbols and as many pairs; this net has more")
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
    """The net must be minimal: SFST takes that on trust."""
    net = net if encoding == "utf-8" else _eight_bit_codes(net)
    graph = net.graph
    block = _alphabet_block(net, graph.labels(), encoding)
    data = bytearray(b"a" + struct.pack("<I", graph.states))
    arc, met = struct.Struct("<HHI"), {graph.start}

    def open_record(state: int) -> Iterator[tuple[int, int, float, int]]:
        arcs = graph.arcs_of(state)
        data.extend(struct.pack("<BH", graph.final(state) != math.inf, len(arcs)))
        return iter(arcs)

    stack = [open_record(graph.start)]
    while stack:
        for upper, lower, _, target in stack[-1]:
            data += arc.pack(upper, lower, target)
            if target not in met:
                met.add(target)
                stack.append(open_record(target))
                break
        else:
            stack.pop()
    return bytes(data) + block


def write_compact(net: Transducer, encoding: str) -> bytes:
    net = net if encoding == "utf-8" else _eight_bit_codes(net)
    graph, pairs = net.graph, net.graph.labels()
    if graph.relabelled(lambda upper, lower: [] if lower else [(upper, lower)]).topological_order() is None:
        raise error("SFST's compact format cannot hold a net that gives some word infinitely many analyses")
    numbers = {pair: number for number, pair in enumerate(pairs)}
    states = [sorted(graph.arcs_of(state), key=lambda arc: arc[1]) for state in range(graph.states)]
    finals = "".join("0" if graph.final(state) == math.inf else "1" for state in range(graph.states))
    size = (graph.states + 7) // 8
    return b"".join([
        b"c" + _alphabet_block(net, pairs, encoding) + struct.pack("<II", graph.states, graph.arc_count),
        int(finals.ljust(size * 8, "0"), 2).to_bytes(size, "big"),
        _pack(accumulate(map(len, states), initial=0), _width(graph.arc_count + 1)),
        _pack((numbers[arc[:2]] for arcs in states for arc in arcs), _width(len(pairs))),
        _pack((arc[3] for arcs in states for arc in arcs), _width(graph.states)),
    ])  # fmt: skip


def _width(count: int) -> int:
    return max(count - 1, 0).bit_length()


def _pack(numbers: Iterable[int], width: int) -> bytes:
    bits = "".join([format(number, f"0{width}b") for number in numbers]) if width else ""
    words = [int(bits[at : at + 32].ljust(32, "0"), 2) for at in range(0, len(bits), 32)]
    return struct.pack(f"<{len(words)}I", *words)


def _unpack(reader: Reader, count: int, width: int) -> list[int]:
    if not width:
        if count > len(reader.data) * 8:
            raise reader.damaged("it announces more arcs than it could hold")
        return [0] * count
    bits = "".join([format(word, "032b") for (word,) in reader.table("I", (count * width + 31) // 32)])
    return [int(bits[at : at + width], 2) for at in range(0, count * width, width)]


def _read_alphabet(reader: Reader) -> tuple[SymbolTable, dict[int, int], list[tuple[int, int]]]:
    is_utf8, count = reader.fields("BH")
    table = SymbolTable()
    labels = {0: EPSILON}
    for _ in range(count):
        code, name = reader.number("H"), reader.terminated_text("utf-8" if is_utf8 else "latin-1")
        if not is_utf8:  # HFST and fst-text2bin write UTF-8 under the eight-bit mark
            with suppress(UnicodeDecodeError):
                name = name.encode("latin-1").decode()
        labels[code] = table.add(name) if code and name else EPSILON
    return table, labels, sorted(reader.table("HH", reader.number("H")))


def read(reader: Reader) -> Transducer:
    _, count = reader.fields("cI")
    sketch = Sketch()
    numbers: dict[int, int] = {}
    stack: list[list[int]] = []  # for each open record: its state, and how many of its arcs are to come

    def open_record(name: int) -> None:
        numbers[name] = sketch.add_state()
        final, arcs = reader.fields("BH")
        if final:
            sketch.set_final(numbers[name], 0)
        stack.append([numbers[name], arcs])

    open_record(0)
    while stack:
        record = stack[-1]
        if not record[1]:
            stack.pop()
            continue
        record[1] -= 1
        upper, lower, target = reader.fields("HHI")
        if target >= count:
            raise reader.damaged("an arc leads to a state that does not exist")
        if target not in numbers:
            open_record(target)
        sketch.add_arc(record[0], upper, lower, 0, numbers[target])
    return _named(sketch, *_read_alphabet(reader)[:2], reader)


def read_compact(reader: Reader) -> Transducer:
    reader.take(1)
    table, labels, pairs = _read_alphabet(reader)
    states, arcs = reader.fields("II")
    finals = reader.take((states + 7) // 8)
    offsets = _unpack(reader, states + 1, _width(arcs + 1))
    numbers, targets = (_unpack(reader, arcs, _width(count)) for count in (len(pairs), states))
    if (
        offsets != sorted(offsets)
        or offsets[-1] > arcs
        or any(n >= len(pairs) for n in numbers)
        or any(t >= states for t in targets)
    ):
        raise reader.damaged("its tables point outside themselves")
    sketch = Sketch()
    for state in range(states):
        sketch.add_state()
        if finals[state // 8] & 0x80 >> state % 8:
            sketch.set_final(state, 0)
    for state, (begin, end) in enumerate(pairwise(offsets)):
        for at in range(begin, end):
            sketch.add_arc(state, *pairs[numbers[at]], 0, targets[at])
    return _named(sketch, table, labels, reader)


def encoding_of(data: bytes, states: int, arcs: int) -> str:
    """The encoding that a file of this many states and arcs declares; UTF-8 if it is not SFST's."""
    flag = {b"a": 5 + 3 * states + 8 * arcs, b"c": 1}.get(data[:1])
    return "latin-1" if flag and data[flag : flag + 1] == b"\0" else "utf-8"


def _named(sketch: Sketch, table: SymbolTable, labels: dict[int, int], reader: Reader) -> Transducer:
    try:
        return Transducer(tuple(table.names), sketch.finish().relabelled(lambda x, y: [(labels[x], labels[y])]))
    except KeyError:
        raise reader.damaged("an arc has a symbol that its alphabet lacks") from None
