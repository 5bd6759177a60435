"""Writing a net as a pynini FST whose sides have the given token types; `from_pynini.py` says what those are."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from lexfst.compat.from_pynini import SideType, TokenType, side_types
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.flag_elimination import eliminate_flags
from lexfst.runtime.nets.pynini_conversion import to_fst
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, OTHER, RESERVED, SAME, UNKNOWN, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing.diagnostics import error, listing

if TYPE_CHECKING:
    from pynini import Fst


def to_pynini(net: Transducer, token_type: TokenType, alphabet: Iterable[str] | None) -> "Fst":
    """Flags and `?` stay as they are if both sides have tables with their symbols.

    Otherwise flags are compiled away, and `?` becomes an arc for each new symbol of `alphabet`.
    """
    sides = side_types(token_type)
    tables = [side for side in sides if not isinstance(side, str)]

    def can_hold(names: Iterable[str]) -> bool:
        return len(tables) == 2 and all(table.member(name) for name in names for table in tables)

    if not can_hold(filter(parse_flag, net.symbols)):
        net = eliminate_flags(net)
    keeps_unknowns = alphabet is None and net.has_unknowns()
    if keeps_unknowns and not can_hold([OTHER, SAME]):
        raise error(
            "this net matches unknown symbols, which pynini lacks", hint="Pass the characters as alphabet=."
        )
    if keeps_unknowns:  # `?` means whatever the tables lack, so they and the net must know the same symbols
        for side in sides:
            _labels(net.symbols, side)
        alphabet = [name for table in tables for key, name in table if key]
    symbols = SymbolTable([*net.symbols, *(alphabet or ())])
    graph = net.over(symbols)
    if not keeps_unknowns:
        graph = graph.relabelled(lambda *pair: [] if UNKNOWN in pair or IDENTITY in pair else [pair])
    uppers, lowers = (
        _labels(sorted({symbols.names[pair[lower]] for pair in graph.labels()}), sides[lower]) for lower in (0, 1)
    )
    builder = GraphBuilder()
    builder.add_graph(graph.relabelled(lambda *_: []))
    trie = Trie(builder)
    for state in range(graph.states):
        for upper, lower, weight, target in graph.arcs_of(state):
            trie.add(state, uppers[symbols.names[upper]], lowers[symbols.names[lower]], target, weight)
    fst = to_fst(minimal(builder.finish(graph.start)))
    fst.set_input_symbols(None if isinstance(sides[0], str) else sides[0])
    fst.set_output_symbols(None if isinstance(sides[1], str) else sides[1])
    return fst


def _labels(names: Sequence[str], side: SideType) -> dict[str, list[int]]:
    """The labels that spell each of the symbols."""
    names = [name for name in names if name != EMPTY]
    if isinstance(side, str):
        found = {name: list(name.encode() if side == "byte" else map(ord, name)) for name in names}
    elif missing := [name for name in names if side.find(name) <= 0]:
        hint = "Add them to it, or pass the net's own table, net.fst.input_symbols()."
        shown = listing([name for name in missing if name not in RESERVED])
        raise error(f"the symbol table has no label, or the label 0, for {shown}", hint=hint)
    else:
        found = {name: [side.find(name)] for name in names}
    return found | {EMPTY: []}
