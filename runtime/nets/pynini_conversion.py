"""Handing a graph to pynini, and taking one back, as the bytes of a `vector` FST without symbol tables."""

import struct
from typing import TYPE_CHECKING

from lexfst.runtime.kernels.graph import Graph, read_records
from lexfst.runtime.plumbing import limits

if TYPE_CHECKING:
    from pynini import Fst
    from pywrapfst import FstProperties, MutableFst

FST_MAGIC = struct.pack("<i", 2125659606)
_TYPES = FST_MAGIC + b"\6\0\0\0vector\x08\0\0\0standard"
_FIELDS = struct.Struct("<iiQqqq")  # version, symbol tables, properties, start, states, arcs
_VERSION = 2
_EXPANDED_AND_MUTABLE = 3


def header(graph: Graph, tables: int = 0, properties: int = 0) -> bytes:
    """The header of an FST's file. `tables` has one bit for each side whose symbol table will follow it."""
    return _TYPES + _FIELDS.pack(
        _VERSION, tables, _EXPANDED_AND_MUTABLE | properties, graph.start, graph.states, graph.arc_count
    )


def to_fst(graph: Graph, known: "FstProperties | None" = None) -> "Fst":
    """`known` has properties that the graph surely has. OpenFst then need not search it to find them out."""
    from pynini import Fst

    return Fst.read_from_string(header(graph, properties=known.value if known else 0) + graph.records())


def to_graph(fst: "MutableFst") -> Graph:
    if fst.input_symbols() is not None or fst.output_symbols() is not None:
        fst = fst.copy().set_input_symbols(None).set_output_symbols(None)
    limits.require_states(fst.num_states())
    return from_fst_bytes(fst.write_to_string())


def from_fst_bytes(data: bytes) -> Graph:
    """The graph of an FST that OpenFst has just written, without symbol tables."""
    *_, start, states, _ = _FIELDS.unpack_from(data, len(_TYPES))
    limits.require_states(states)
    return read_records(data, len(_TYPES) + _FIELDS.size, states, start)[0]
