"""HFST's files. Each is a *stream*: nets one after another, each behind a header.

The header has the net's name and its *back end*, the library in whose format the net follows: OpenFst, foma, SFST
or optimized lookup. `BACK_ENDS` has a reader and a writer for each.
"""

import struct
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from lexfst.compat import foma, hfstol, sfst
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader

MAGIC = b"HFST\0"
_LONGEST_NAME = 8000  # characters; the header's length must fit 16 bits
_TROPICAL_ARCS, _LOG_ARCS = b"\x08\0\0\0standard", b"\x03\0\0\0log"


class BackEnd(NamedTuple):
    type: str  # its name in a header
    read: Callable[[Reader], Transducer]
    write: Callable[[Transducer], bytes]  # what follows the header
    weights: bool = True
    algebra: bool = True  # whether HFST's operations take such nets and treat their weights as tropical


def header(back_end: str, name: str, properties: Mapping[str, str] | None = None) -> bytes:
    fields = {
        "version": "3.3",
        "type": back_end,
        "name": name[:_LONGEST_NAME].replace("\0", ""),
        **(properties or {}),
    }
    body = "".join(f"{key}\0{value}\0" for key, value in fields.items()).encode(errors="replace")
    return MAGIC + struct.pack("<HB", len(body), 0) + body


def read_header(reader: Reader) -> dict[str, str]:
    if reader.take(len(MAGIC)) != MAGIC:
        raise reader.damaged("what follows a net is not another net")
    size, _ = reader.fields("HB")
    fields = reader.take(size).decode(errors="replace").split("\0")
    return dict(zip(fields[::2], fields[1::2], strict=False))


def _read_tropical(reader: Reader) -> Transducer:
    raw = openfst_files.read_raw(reader)
    if raw.upper is None:
        raise reader.damaged("a net has no symbol table")
    return openfst_files.named(raw._replace(lower=None), reader)


def _write_sfst(net: Transducer) -> bytes:
    """SFST has no unknown symbols, so HFST stores its own as two ordinary ones."""
    moved = {UNKNOWN: len(net.symbols), IDENTITY: len(net.symbols) + 1}
    graph = net.graph.relabelled(lambda upper, lower: [(moved.get(upper, upper), moved.get(lower, lower))])
    return sfst.write(Transducer((*net.symbols, *RESERVED[1:]), graph).minimized(), "utf-8")


def _write_tropical(net: Transducer) -> bytes:
    return openfst_files.write_fst(net, both_tables=False)


def _write_log(net: Transducer) -> bytes:
    return _write_tropical(net).replace(_TROPICAL_ARCS, _LOG_ARCS, 1)


def _read_log(reader: Reader) -> Transducer:
    """A net in the log semiring. Its bytes differ from a tropical net's only in the name of the arc type."""
    rest = reader.data[reader.offset :]
    renamed = Reader(reader.name, rest[:32].replace(_LOG_ARCS, _TROPICAL_ARCS) + rest[32:], reader.kind)
    net = _read_tropical(renamed)
    reader.offset = len(reader.data) - renamed.left
    return net


BACK_ENDS = {
    "openfst-tropical": BackEnd("TROPICAL_OPENFST", _read_tropical, _write_tropical),
    "openfst-log": BackEnd("LOG_OPENFST", _read_log, _write_log, algebra=False),
    "foma": BackEnd("FOMA", foma.read, foma.unpacked, weights=False),
    "sfst": BackEnd("SFST", sfst.read, _write_sfst, weights=False),
    "optimized-lookup-weighted": BackEnd(
        "HFST_OLW", hfstol.read, lambda net: hfstol.write(net, True), algebra=False
    ),
    "optimized-lookup-unweighted": BackEnd(
        "HFST_OL", hfstol.read, lambda net: hfstol.write(net, False), weights=False, algebra=False
    ),
}
_NAMES = {back_end.type: name for name, back_end in BACK_ENDS.items()}


def read(name: str, data: bytes) -> Iterator[tuple[Transducer, str]]:
    """Each net, with the name of its back end."""
    reader = Reader(name, data, "HFST")
    while reader.left:
        fields = read_header(reader)
        if (back_end := _NAMES.get(fields.get("type", ""))) is None:
            raise reader.unsupported(
                f"an HFST net of type {fields.get('type')}", "Convert it with hfst-fst2fst -t."
            )
        yield BACK_ENDS[back_end].read(reader)._replace(name=fields.get("name", "")), back_end


def write(net: Transducer, back_end: str, with_header: bool = True) -> bytes:
    return header(BACK_ENDS[back_end].type, net.name) * with_header + BACK_ENDS[back_end].write(net)
