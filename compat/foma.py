"""foma's format: gzipped text."""

import math
import re
import zlib
from collections.abc import Sequence

from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

MAGIC = b"##foma-net"
GZIP_MAGIC = b"\x1f\x8b"
_GZIP = 31  # zlib's name for the gzip container
_MOST_INFLATION = 400  # text that shrinks more than this is no net
_NET = re.compile(
    rb"\s*##foma-net 1\.0##\n##props##\n(?:\S+ ){12}([^\n]*)\n##sigma##\n(.*?)##states##\n"
    rb"([-\d \n]*?)-1 -1 -1 -1 -1\n(?:##cmatrix##\n[-\d\n]*)?##end##\s*",
    re.DOTALL,
)


def write(nets: Sequence[Transducer]) -> bytes:
    return zlib.compress("".join(map(text, nets)).encode(), 6, _GZIP)


def text(net: Transducer) -> str:
    graph, pairs = net.graph, net.graph.labels()
    if any("\n" in name and len(name) > 1 for name in net.symbols):
        raise error("foma's format cannot hold a symbol with a line break inside it")
    ordinary = sorted(range(len(RESERVED), len(net.symbols)), key=lambda label: net.symbols[label].encode())
    codes = {label: label for label in sorted({x for pair in pairs for x in pair if x < len(RESERVED)})}
    codes |= {label: code for code, label in enumerate(ordinary, len(RESERVED))}
    swap = {0: graph.start, graph.start: 0}
    lines, finals = [], 0
    for number in range(graph.states):
        state = swap.get(number, number)
        final = int(graph.final(state) != math.inf)
        finals += final
        arcs = [
            f"{codes[x]} {swap.get(target, target)}"
            if x == y
            else f"{codes[x]} {codes[y]} {swap.get(target, target)}"
            for x, y, _, target in graph.arcs_of(state)
        ] or ["-1 -1"]
        lines += [f"{number} {arcs[0]} {final}", *arcs[1:]]
    arity = 1 if all(x == y != 1 for x, y in pairs) else 2
    name = "_".join(net.name.split())[:30].encode("ascii", "ignore").decode() or "lexfst"
    properties = f"{arity} {graph.arc_count} {graph.states} {len(lines) + 1} {finals} -3 2 2 2 2 2 42 {name}"
    sigma = [f"{code} {net.symbols[label]}" for label, code in codes.items()]
    parts = ["##foma-net 1.0##", "##props##", properties, "##sigma##", *sigma, "##states##", *lines]
    return "\n".join([*parts, "-1 -1 -1 -1 -1", "##end##\n"])


def inflate(reader: Reader) -> bytes:
    parts, rest, room = [], reader.data, len(reader.data) * _MOST_INFLATION + (1 << 20)
    while rest.startswith(GZIP_MAGIC):
        stream = zlib.decompressobj(_GZIP)
        try:
            parts.append(stream.decompress(rest, room))
        except zlib.error:
            raise reader.damaged("it does not unpack") from None
        room -= len(parts[-1])
        if not stream.eof or room <= 0:
            raise reader.damaged("it is cut short, or unpacks to far more than a net would")
        rest = stream.unused_data
    return b"".join(parts)


def read(reader: Reader) -> Transducer:
    """Read one net of the unpacked text."""
    match = _NET.match(reader.data, reader.offset)
    if not match:
        raise reader.damaged("a net lacks one of its sections, or is cut short")
    table, sketch = SymbolTable(), Sketch()
    labels = {code: code for code in range(len(RESERVED))}
    numbers = {0: sketch.add_state()}

    def state(number: int) -> int:
        if number not in numbers:
            numbers[number] = sketch.add_state()
        return numbers[number]

    try:
        for line in filter(None, match[2].decode().split("\n")):
            code, _, name = line.partition(" ")
            labels[int(code)] = table.add(name or "\n") if int(code) else EPSILON
        source = 0
        for row in match[3].splitlines():
            fields = [int(field) for field in row.split()]
            if len(fields) > 3:
                source = state(fields.pop(0))
                if fields.pop() == 1:
                    sketch.set_final(source, 0)
            if fields[-1] >= 0:
                sketch.add_arc(source, labels[fields[0]], labels[fields[-2]], 0, state(fields[-1]))
    except (ValueError, KeyError, IndexError):
        raise reader.damaged("a line of its symbols or states makes no sense") from None
    reader.offset = match.end()
    return Transducer(tuple(table.names), sketch.finish(), match[1].decode(errors="replace"))
