"""Converting between lexfst's nets and FSTs that have no symbol table, as is usual in pynini.

A label of such an FST is a byte of UTF-8 (pynini's token type "byte") or a code point (the token type "utf8"). So
`ı` is two arcs, 196 and 177, or the one arc 305. pynini gives a [bracketed] name a private-use code point, and
calls it a generated symbol.
"""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import graph_ops, openfst_files
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, project, settle_unknowns
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

if TYPE_CHECKING:
    from pynini import Fst

_LEAD_BYTES = range(0xC2, 0xF5)
_GENERATED = range(0xF0000, 0x110000)


def _require_known(token_type: str) -> None:
    if token_type not in ("byte", "utf8"):
        raise error(f"there is no token type '{token_type}'", hint='Choose "byte" or "utf8".')


def from_pynini(fst: "Fst", token_type: str) -> Transducer:
    """The FST as a net. If it has a symbol table, that is used and `token_type` is not.

    pynini's [bracketed] names become multi-character symbols.
    """
    from pynini import generated_symbols

    _require_known(token_type)
    if not hasattr(fst, "write_to_string"):
        raise TypeError(f"expected a pynini.Fst, not {type(fst).__name__}")
    reader = Reader("<fst>", fst.write_to_string(), "OpenFst")
    raw = openfst_files.read_raw(reader)
    if raw.upper is not None or raw.lower is not None:
        return openfst_files.named(raw, reader)
    generated = {label: name for label, name in generated_symbols() if label}
    net = (_from_code_points if token_type == "utf8" else _as_utf8)(raw.graph, generated)
    if net is None:
        raise error(
            "this FST's labels are not the bytes of UTF-8", hint='If they are code points, pass token_type="utf8".'
        )
    return net


def _from_code_points(graph: Graph, generated: Mapping[int, str]) -> Transducer:
    table = SymbolTable()

    def label(code: int) -> int:
        if code not in generated and (code >= 0x110000 or 0xD800 <= code < 0xE000):
            raise error(f"the FST has the label {code}, which is no character", hint="Give it a symbol table.")
        return table.add(generated.get(code) or chr(code)) if code else EPSILON

    graph = graph.relabelled(lambda upper, lower: [(label(upper), label(lower))])
    return Transducer(tuple(table.names), graph)


def _as_utf8(graph: Graph, generated: Mapping[int, str]) -> Transducer | None:
    """The net that the labels make as bytes; None if those beyond ASCII are not UTF-8."""
    high = {label for pair in graph.labels() for label in pair if label > 0x7F} - generated.keys()
    if not high or max(high) > 0xFF:
        return None if high else _from_code_points(graph, generated)
    net = _from_bytes(graph, generated)
    return net if net.has_unknowns() or not all(name.isascii() for name in net.symbols) else None


def from_bare_file(graph: Graph) -> Transducer:
    """The net of a file with no symbol table. Its labels are bytes if they make UTF-8, and else code points."""
    # The file lacks the names of [bracketed] symbols, so they stay the private characters that pynini chose.
    generated = {label: chr(label) for pair in graph.labels() for label in pair if label in _GENERATED}
    return _as_utf8(graph, generated) or _from_code_points(graph, {})


def _from_bytes(graph: Graph, generated: Mapping[int, str]) -> Transducer:
    """Regroup bytes into characters. Where the FST copies any bytes, the net copies any unknown symbol."""
    labels = {label for pair in graph.labels() for label in pair if label}
    chars, copies_any = _characters(graph)
    table = SymbolTable(chars)
    spellings = {table.labels[char]: list(char.encode()) for char in chars}
    spellings |= {table.add(generated.get(x) or chr(x)): [x] for x in sorted(labels) if x < 0x80 or x in generated}
    if copies_any:
        spellings[IDENTITY] = list(
            next(chr(c) for c in range(0x3400, 0xA000) if chr(c) not in table.labels).encode()
        )
    builder = GraphBuilder()
    trie, start = Trie(builder), builder.add_state()
    builder.set_final(start, 0)
    for label, spelling in spellings.items():  # pair the symbol with its last byte, to keep both sides in step
        trie.add(start, [EPSILON] * (len(spelling) - 1) + [label], spelling, start)
    encoder = builder.finish()
    both = graph_ops.compose(graph_ops.compose(encoder, graph), graph_ops.invert(encoder))
    return Transducer(tuple(table.names), minimal(both.relabelled(settle_unknowns)))


def _characters(graph: Graph) -> tuple[list[str], bool]:
    """The non-ASCII characters that the FST treats specially, and whether it copies all the others."""
    found: set[bytes] = set()
    copies_any = False
    for lower in (False, True):
        side = minimal(project(graph, lower))
        # A state that copies most lead bytes to one place is copying any character; the other leads are special.
        special: set[int] = set()
        for state in range(graph.states):
            arcs = [(x, y, target) for x, y, _, target in graph.arcs_of(state) if (x, y)[lower] in _LEAD_BYTES]
            copied = Counter(target for x, y, target in arcs if x == y)
            common = {target for target, count in copied.items() if count > len(_LEAD_BYTES) // 2}
            copies_any |= bool(common)
            special.update(arc[lower] for arc in arcs if arc[0] != arc[1] or arc[2] not in common)
        agenda = [
            (target, bytes([x])) for s in range(side.states) for x, _, _, target in side.arcs_of(s) if x in special
        ]
        seen = set(agenda)
        while agenda:
            state, begun = agenda.pop()
            if len(begun) == 2 + (begun[0] >= 0xE0) + (begun[0] >= 0xF0):
                found.add(begun)
                continue
            following = {
                (target, begun + bytes([x])) for x, _, _, target in side.arcs_of(state) if 0x80 <= x < 0xC0
            }
            agenda += following - seen
            seen |= following
            if len(found) > limits.current().expansion:
                raise limits.refusal("expansion", "the number of characters that this FST tells apart", None)
    return sorted(filter(None, (spelling.decode(errors="ignore") for spelling in found))), copies_any


def to_pynini(net: Transducer, token_type: str, alphabet: str | None) -> "Fst":
    """The net with each symbol spelt out as bytes or code points.

    pynini has no unknown symbol, so `?` becomes an arc for each new character of `alphabet`.
    """
    _require_known(token_type)
    if alphabet is None and net.has_unknowns():
        raise error(
            "this net matches unknown symbols, which pynini lacks", hint="Pass the characters as alphabet=."
        )
    table = SymbolTable([*net.symbols, *(alphabet or "")])
    graph = net.over(table)
    spellings = [
        list(name.encode()) if token_type == "byte" else [ord(char) for char in name] for name in table.names
    ]
    spellings[: len(RESERVED)] = [[]] * len(RESERVED)
    builder = GraphBuilder()
    builder.add_graph(graph.relabelled(lambda *_: []))
    trie = Trie(builder)
    for state in range(graph.states):
        for upper, lower, weight, target in graph.arcs_of(state):
            if UNKNOWN not in (upper, lower) and IDENTITY not in (upper, lower):
                trie.add(state, spellings[upper], spellings[lower], target, weight)
    return graph_ops.to_fst(minimal(builder.finish(graph.start)))
