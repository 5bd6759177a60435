"""Reading a pynini FST, or an OpenFst file, whose sides may lack symbol tables.

pynini calls the meaning of a side's labels its *token type*:

    "byte"            a label is a byte of UTF-8, so `ı` is the two arcs 196 and 177
    "utf8"            a label is a code point, so `ı` is the one arc 305
    a symbol table    a label is the symbol that the table gives it

With the first two, pynini gives a [bracketed] name a private-use code point, and calls it a generated symbol.
A side of those two types becomes *text* in the net; `runtime/nets/mixing.py` says what follows from that.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from lexfst.compat.utf8_bytes import LEAD_BYTES, Characters, bytes_after
from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import alphabets, graph_ops, openfst_files
from lexfst.runtime.nets.openfst_files import RawFst
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, project, settle_unknowns
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

if TYPE_CHECKING:
    from pynini import Fst
    from pywrapfst import SymbolTableView

SideType: TypeAlias = "Literal['byte', 'utf8'] | SymbolTableView"
TokenType: TypeAlias = "SideType | tuple[SideType, SideType]"
Side = Literal["byte", "utf8"] | Mapping[int, str]  # a token type, with a table as a mapping

_GENERATED = range(0xF0000, 0x110000)
_NO_PART_OF_UTF8 = (0xC0, 0xC1, *range(0xF5, 0x100))
_SIDES = (False, True)  # as the argument `lower` names them


def side_types(token_type: Any) -> tuple[SideType, SideType]:
    """The token type of the upper side and of the lower."""
    upper, lower = token_type if isinstance(token_type, tuple | list) and len(token_type) == 2 else [token_type] * 2
    for side in (upper, lower):
        if not hasattr(side, "available_key") and not (isinstance(side, str) and side in ("byte", "utf8")):
            hint = 'Choose "byte", "utf8" or a pynini.SymbolTable, or a pair of those for the two sides.'
            raise error(f"there is no token type {side!r}", hint=hint)
    return upper, lower


def from_fst(fst: "Fst", token_type: "TokenType | None") -> Transducer:
    """A table that is given goes before one that the FST has, and that before "byte" or "utf8".

    With no token type, a side without a table is bytes if its labels make UTF-8, and else code points.
    """
    from pynini import generated_symbols

    given = (None, None) if token_type is None else side_types(token_type)
    if fst.arc_type() != "standard":
        hint = 'Convert it with pynini.arcmap(fst, map_type="to_std").'
        raise error(f"this FST has '{fst.arc_type()}' arcs, and a net has tropical weights", hint=hint)
    reader = Reader("<fst>", fst.write_to_string(), "OpenFst")
    raw = openfst_files.read_raw(reader)
    upper, lower = map(_side_of, given, _tables_of(raw))
    return _net(raw.graph, upper, lower, {label: name for label, name in generated_symbols() if label})


def _side_of(given: "SideType | None", own: Mapping[int, str] | None) -> Side | None:
    return (own or given) if given is None or isinstance(given, str) else dict(given)


def from_file(raw: RawFst) -> Transducer:
    """A file lacks the names of [bracketed] symbols, so they stay the private characters that pynini chose."""
    generated = {label: chr(label) for pair in raw.graph.labels() for label in pair if label in _GENERATED}
    return _net(raw.graph, *_tables_of(raw), generated)


def _tables_of(raw: RawFst) -> tuple[Mapping[int, str] | None, Mapping[int, str] | None]:
    """One table serves both sides of an acceptor."""
    if all(upper == lower for upper, lower in raw.graph.labels()):
        return raw.upper or raw.lower, raw.lower or raw.upper
    return raw.upper or None, raw.lower or None


def _net(graph: Graph, upper: Side | None, lower: Side | None, generated: Mapping[int, str]) -> Transducer:
    """None stands for a token type that is to be guessed."""
    sides = [upper, lower]
    unknown = [side for side in _SIDES if sides[side] is None]
    if unknown:
        guess = _guess(graph, unknown, generated)
        sides = [guess if side is None else side for side in sides]
    table, both_bytes = SymbolTable(), sides == ["byte", "byte"]
    has_high = [bool(_high_labels(graph, [side], generated)) for side in _SIDES]
    if any(sides[side] == "byte" and has_high[side] for side in _SIDES):
        graph = minimal(graph)
        found = {side: Characters(graph, side, both_bytes) for side in _SIDES if sides[side] == "byte"}
        graph = _as_characters(graph, sides, found, generated, table)
        net = _without_idle_ascii(Transducer(tuple(table.names), graph))
    else:
        labels = [_labels(_on_side(graph, side), sides[side], generated, table) for side in _SIDES]
        net = Transducer(tuple(table.names), graph.relabelled(lambda x, y: [(labels[0][x], labels[1][y])]))
    return net._replace(is_text=(isinstance(sides[0], str), isinstance(sides[1], str)))


def _on_side(graph: Graph, lower: bool) -> set[int]:
    return {pair[lower] for pair in graph.labels()} - {EPSILON}


def _high_labels(graph: Graph, sides: Iterable[bool], generated: Mapping[int, str]) -> set[int]:
    return {label for side in sides for label in _on_side(graph, side) if label > 0x7F} - generated.keys()


def _labels(used: set[int], side: Side | None, generated: Mapping[int, str], table: SymbolTable) -> dict[int, int]:
    """For each label of a side that is not made of bytes, the label that its symbol gets in the table."""
    if isinstance(side, Mapping):
        if missing := [label for label in used if not side.get(label)]:
            raise error(f"the FST has the label {min(missing)}, which its symbol table lacks")
        return {key: table.add(name) for key, name in side.items() if key and name} | {EPSILON: EPSILON}
    for code in used - generated.keys():
        if code >= 0x110000 or 0xD800 <= code < 0xE000:
            raise error(f"the FST has the label {code}, which is no character", hint="Give it a symbol table.")
    return {code: table.add(generated.get(code) or chr(code)) for code in sorted(used)} | {EPSILON: EPSILON}


# Bytes or code points?


def _guess(graph: Graph, sides: list[bool], generated: Mapping[int, str]) -> Literal["byte", "utf8"]:
    high = _high_labels(graph, sides, generated)
    if not high or max(high) > 0xFF:
        return "utf8"
    graph = minimal(graph)
    if all(_is_all_utf8(graph, side, generated) for side in sides):
        return "byte"
    found = [Characters(graph, side, may_copy=len(sides) == 2) for side in sides]
    if not any(characters.has_generic for characters in found):
        return "utf8"
    if _has_stray_byte(graph, sides) or any(characters.has_special_lead for characters in found):
        raise error(
            "this FST takes any bytes, but seems to have a letter as a code point, so its meaning cannot be told",
            hint='Give its parts one token type, and name it: lexfst.Net(fst, token_type="utf8"), or "byte".',
        )
    return "byte"


def _is_all_utf8(graph: Graph, lower: bool, generated: Mapping[int, str]) -> bool:
    def one_of(values: Iterable[int]) -> list[tuple[int, int]]:
        return [(value, value) for value in values]

    short = graph_ops.pairs(one_of([*range(1, 0x80), *generated]))
    long = [graph_ops.pairs(one_of([lead]), *map(one_of, bytes_after(lead))) for lead in LEAD_BYTES]
    valid = graph_ops.star(graph_ops.union([short, *long]))
    return graph_ops.subtract(project(graph, lower), valid).is_empty()


def _has_stray_byte(graph: Graph, sides: Iterable[bool]) -> bool:
    """Whether the graph tells apart bytes that are in no character, as it would for ö as the code point 246."""
    classes = label_classes(graph)
    for side in sides:
        roles = {
            frozenset(number for pair, number in classes.items() if pair[side] == byte) for byte in _NO_PART_OF_UTF8
        }
        if len(roles) > 1:
            return True
    return False


# From bytes to characters


def _as_characters(
    graph: Graph,
    sides: list[Side | None],
    found: Mapping[bool, Characters],
    generated: Mapping[int, str],
    table: SymbolTable,
) -> Graph:
    """Regroup the bytes of a minimal graph. `found` has the characters of each side that is made of bytes."""
    special = sorted({char for characters in found.values() for char in characters.special()})
    has_generic = any(characters.has_generic for characters in found.values())
    high = _high_labels(graph, found, generated)
    if max(high) > 0xFF or not (special or has_generic) or _has_stray_byte(graph, found):
        hint = 'If they are code points, pass token_type="utf8".'
        raise error("this FST's labels are not the bytes of UTF-8", hint=hint)
    singles = {label for side in found for label in _on_side(graph, side)} - high
    if has_generic:  # an ASCII character that it lacks must be known, or else `?` would match it
        singles |= set(range(1, 0x80))
    spellings = {label: [code] for code, label in _labels(singles, "byte", generated, table).items() if code}
    spellings |= {table.add(char): list(char.encode()) for char in special}
    labels = {
        side: _labels(_on_side(graph, side), sides[side], generated, table) for side in _SIDES if side not in found
    }
    if has_generic:  # two generic characters stand for all, so that a change of one into another shows
        unused = (chr(code) for code in range(0x3400, 0xA000) if chr(code) not in table.labels)
        spellings |= {label: list(next(unused).encode()) for label in (IDENTITY, UNKNOWN)}
    encoder = _encoder(spellings)
    graph = graph_ops.compose(encoder, graph) if False in found else graph
    graph = graph_ops.compose(graph, graph_ops.invert(encoder)) if True in found else graph

    def finished(upper: int, lower: int) -> list[tuple[int, int]]:
        if (False in found and upper == UNKNOWN) or (True in found and lower == UNKNOWN and upper != IDENTITY):
            return []  # the second generic character is needed only under the first
        upper = labels[False][upper] if False in labels else upper
        return settle_unknowns(upper, labels[True][lower] if True in labels else lower)

    return minimal(graph.relabelled(finished))


def _encoder(spellings: Mapping[int, list[int]]) -> Graph:
    """From symbols to their bytes. A symbol is paired with its last byte, which keeps the two sides in step."""
    builder = GraphBuilder()
    trie, start = Trie(builder), builder.add_state()
    builder.set_final(start, 0)
    for label, spelling in spellings.items():
        trie.add(start, [EPSILON] * (len(spelling) - 1) + [label], spelling, start)
    return builder.finish()


def _without_idle_ascii(net: Transducer) -> Transducer:
    """Leave to `?` the characters that are only copied, and just where `?` is."""
    classes = label_classes(net.graph)
    if (IDENTITY, IDENTITY) not in classes or any(UNKNOWN in pair for pair in classes):
        return net
    paired = {label for pair in classes if pair[0] != pair[1] for label in pair}
    like_any = {x for (x, y), number in classes.items() if x == y and number == classes[IDENTITY, IDENTITY]}
    return alphabets.forget(net, {net.symbols[x] for x in like_any - paired if len(net.symbols[x]) == 1})
