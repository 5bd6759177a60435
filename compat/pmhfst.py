"""HFST's archives of pmatch patterns, whose names end in .pmhfst.

An archive is a stream of weighted optimized-lookup nets. The first is named TOP, has the script's variables in its
header, and has the symbols of all. The nets that it calls follow under their names, with no symbols of their own.
"""

from collections import Counter

from lexfst.compat import hfst_stream, hfstol
from lexfst.runtime.kernels.algebra.arc_counts import pair_counts
from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.patterns import TOP, VARIABLES, Patterns
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader

_HALVES = "UNCOMPOSE LEFT ", "UNCOMPOSE RIGHT "
_TYPES = "HFST_OLW", "HFST_OL"


def is_archive(name: str, data: bytes) -> bool:
    if not data.startswith(hfst_stream.MAGIC):
        return False
    fields = hfst_stream.read_header(Reader(name, data, "HFST"))
    return fields.get("name") == TOP and fields.get("type") in _TYPES


def write(patterns: Patterns) -> bytes:
    # Where the input mark is not among the symbols, HFST takes every arc that writes nothing for one.
    symbols = tuple(dict.fromkeys([*patterns.symbols, control.INPUT_MARK]))
    unread = hfstol.unread_labels(symbols, with_calls=True)
    used = {label for graph in patterns.nets.values() for pair in graph.labels() for label in pair}
    left_out = {EPSILON, *unread, *({UNKNOWN, IDENTITY} - used)}
    arcs_reading = Counter[int]()
    for graph in patterns.nets.values():
        for (upper, _), count in pair_counts(graph).items():
            arcs_reading[upper] += count
    # The index table is smallest if the symbols that are read most have the lowest numbers.
    inputs = [EPSILON, *sorted(set(range(len(symbols))) - left_out, key=lambda x: (-arcs_reading[x], x))]
    numbering = hfstol.Numbering(symbols, [*inputs, *unread], len(inputs))
    parts = []
    for name, graph in patterns.nets.items():
        parts.append(hfst_stream.header(_TYPES[0], name, patterns.variables if name == TOP else {}))
        parts += numbering.tables(graph, weighted=True, with_symbols=name == TOP, probes_all=True)
    for prefix, half in zip(_HALVES, patterns.halves, strict=False):
        parts += hfst_stream.header(_TYPES[0], prefix + half.name), hfstol.write(half, weighted=True)
    return b"".join(parts)


def read(name: str, data: bytes) -> Patterns:
    """The first net is taken as TOP, whatever its name."""
    reader = Reader(name, data, "pmatch archive")
    fields = _read_header(reader)
    head = hfstol.read_head(reader)
    shared = hfstol.FileSymbols(head.names, with_calls=True)

    def read_net(own: hfstol.Head) -> Transducer:
        symbols = shared if own.names in ([], head.names) else hfstol.FileSymbols(own.names)
        return hfstol.read_net(reader, own._replace(inputs=len(symbols.labels)), symbols)  # any symbol may be read

    top = read_net(head)
    nets, halves = {TOP: top.graph}, {}
    while reader.left:
        called = _read_header(reader).get("name", "")
        if prefix := next((prefix for prefix in _HALVES if called.startswith(prefix)), None):
            halves[prefix] = read_net(hfstol.read_head(reader))._replace(name=called.removeprefix(prefix))
        elif (net := read_net(hfstol.read_head(reader))).symbols == top.symbols:
            nets.setdefault(called, net.graph)
        else:
            raise reader.damaged(f"the net '{called}' has other symbols than the first")
    used = {top.symbols[upper] for graph in nets.values() for upper, _ in graph.labels()}
    if missing := sorted(
        {called for called in map(control.CALL.name_in, used) if called is not None} - nets.keys()
    ):
        raise reader.damaged(f"it lacks the net '{missing[0]}', which it calls")
    variables = {variable: fields[variable] for variable in VARIABLES if variable in fields}
    both = tuple(halves[prefix] for prefix in _HALVES) if len(halves) == len(_HALVES) else ()
    return Patterns(top.symbols, nets, variables, both)


def _read_header(reader: Reader) -> dict[str, str]:
    if not reader.offset and not reader.data.startswith(hfst_stream.MAGIC):
        what = "this file as a pmatch archive" + ("" if reader.data else ": it is empty")
        raise reader.unsupported(what, "Compile the script with 'lexfst pmatch' or hfst-pmatch2fst.")
    fields = hfst_stream.read_header(reader)
    if fields.get("type") not in _TYPES:
        hint = "An archive has optimized-lookup nets. Compile the script with 'lexfst pmatch' or hfst-pmatch2fst."
        raise reader.unsupported(f"a net of the type {fields.get('type')} as a pmatch archive", hint)
    return fields
