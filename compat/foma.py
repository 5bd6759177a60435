"""foma's format: gzipped text."""

import re
import zlib
from collections.abc import Sequence

from lexfst.runtime.kernels.formats.foma_lines import read_states, write_states
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, UNKNOWN, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

MAGIC = b"##foma-net"
GZIP_MAGIC = b"\x1f\x8b"
_GZIP = 31  # zlib's name for the gzip container
_COMPRESSION_LEVEL = 2  # of zlib's nine; its usual 6 takes several times as long, and saves only an eighth
_MOST_INFLATION = 400  # a file that unpacks to more than this many times its size is no net
_MOST_SYMBOLS = (1 << 15) - len(RESERVED)  # foma keeps a label in a signed 16-bit field
_LONGEST_SYMBOL = 4000  # bytes; foma reads a line into 4096
_LONGEST_NAME = 39  # bytes
_UNKNOWN_PROPERTIES = "-3 2 2 2 2 2 42"  # the number of paths, and whether it is deterministic, minimal...
_HEAD = re.compile(
    rb"\s*##foma-net 1\.0##\n##props##\n\S+ (?:(?P<arcs>\d{1,10})|\S+) (?:\S+ ){9}\S+ ?(?P<name>[^\n]*)\n"
    rb"##sigma##\n(?P<symbols>(?:(?:\d[^\n]*)?\n)*+)##states##\n"
)
_END = re.compile(rb"(?:##cmatrix##\n[-\d\n]*)?##end##\s*")


def write(nets: Sequence[Transducer]) -> bytes:
    packer = zlib.compressobj(_COMPRESSION_LEVEL, wbits=_GZIP)
    return b"".join([*(packer.compress(piece) for net in nets for piece in _pieces(net)), packer.flush()])


def require_room(net: Transducer) -> None:
    """Refuse a net that foma would take in and garble."""
    if (count := len(net.symbols) - len(RESERVED)) > _MOST_SYMBOLS:
        raise error(f"foma holds at most {_MOST_SYMBOLS} symbols, and this net has {count}", hint="Use --to hfst.")


def unpacked(net: Transducer) -> bytes:
    """One net as text that is not gzipped, as it stands in an HFST stream."""
    return b"".join(_pieces(net))


def _pieces(net: Transducer) -> list[bytes]:
    require_room(net)
    graph, pairs, names = net.graph, net.graph.labels(), [name.encode() for name in net.symbols]
    for name in names:
        if (b"\n" in name and name != b"\n") or b"\0" in name or len(name) > _LONGEST_SYMBOL:
            raise error(f"foma's format cannot hold the symbol {name.decode()[:60]!r}", hint="Use --to hfst.")
    ordinary = sorted(range(len(RESERVED), len(names)), key=names.__getitem__)  # foma relies on this order
    codes = list(range(len(names)))
    for code, label in enumerate(ordinary, len(RESERVED)):
        codes[label] = code
    reserved = sorted({label for pair in pairs for label in pair if label < len(RESERVED)})
    sigma = b"".join(b"%d %s\n" % (codes[label], names[label]) for label in [*reserved, *ordinary])
    states, lines, finals = write_states(graph, codes)
    arity = 1 if all(upper == lower != UNKNOWN for upper, lower in pairs) else 2
    title = (
        "_".join(net.name.replace("\0", "").split()).encode()[:_LONGEST_NAME].decode(errors="ignore") or "lexfst"
    )
    properties = f"{arity} {graph.arc_count} {graph.states} {lines + 1} {finals} {_UNKNOWN_PROPERTIES} {title}"
    head = f"##foma-net 1.0##\n##props##\n{properties}\n##sigma##\n".encode()
    return [head, sigma, b"##states##\n", *states, b"-1 -1 -1 -1 -1\n##end##\n"]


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
    incomplete = "a net lacks one of its sections, or is cut short"
    if not (head := _HEAD.match(reader.data, reader.offset)):
        raise reader.damaged(incomplete)
    table = SymbolTable()
    labels = {code: code for code in range(len(RESERVED))}
    try:
        for line in filter(None, head["symbols"].decode().split("\n")):
            code, _, name = line.partition(" ")
            labels[int(code)] = table.add(name or "\n") if int(code) else EPSILON
        graph, offset = read_states(reader.data, head.end(), labels, int(head["arcs"] or 0))
    except (ValueError, OverflowError):
        raise reader.damaged("a line of its symbols or states makes no sense, or is cut short") from None
    if not (end := _END.match(reader.data, offset)):
        raise reader.damaged(incomplete)
    reader.offset = end.end()
    return Transducer(tuple(table.names), graph, head["name"].decode(errors="replace"))
