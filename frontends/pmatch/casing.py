"""`UpCase`, `DownCase`, `Cap` and their optional forms, which change the letters on the arcs of a net.

    UpCase({ab}:{cd})       {AB}:{CD}
    UpCase({ab}:{cd}, U)    {AB}:{cd}
    OptCap({a b})           {a b} | {A b} | {a B} | {A B}

Flags and control symbols stay as they are, and are no letters of a word.
"""

import unicodedata
from collections.abc import Callable
from itertools import product

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import alphabets, graph_ops, pmatch_symbols as control
from lexfst.runtime.nets.symbols import EMPTY, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer

Sides = tuple[bool, bool]  # something about the input side, and about the output side
SIDES: dict[str, Sides] = {"": (True, True), "U": (True, False), "L": (False, True)}


def _raised(symbol: str) -> str:
    return symbol.upper() if len(symbol) == 1 and unicodedata.category(symbol) == "Ll" else symbol


def _lowered(symbol: str) -> str:
    return symbol.lower() if len(symbol) == 1 and unicodedata.category(symbol) == "Lu" else symbol


def recased(function: str, net: Transducer, sides: Sides) -> Transducer:
    """The result of one of the functions in `syntax.CASINGS`."""
    changes = [_raised, _lowered] if function == "AnyCase" else [_lowered if "Down" in function else _raised]
    table = SymbolTable([*net.symbols, *(change(name) for change in changes for name in net.symbols)])
    graph = alphabets.over(net, table, hide_flags=True)
    is_optional = function.startswith(("Opt", "Any"))
    if function.endswith("Cap"):
        return alphabets.finished(table, _capitalized(graph, table, sides, is_optional))
    graphs = [graph.relabelled(_changing(table, change, sides, is_optional)) for change in changes]
    return alphabets.finished(table, graph_ops.union(graphs))


def _changing(
    table: SymbolTable, change: Callable[[str], str], sides: Sides, is_optional: bool
) -> Callable[[int, int], list[graph_ops.Labels]]:
    """The function that gives the pairs for a pair. Where the change is optional, both sides make it or neither."""

    def changed(label: int, on_this_side: bool) -> int:
        return table.labels.get(change(table.names[label]), label) if on_this_side else label

    def pairs(upper: int, lower: int) -> list[graph_ops.Labels]:
        new = changed(upper, sides[0]), changed(lower, sides[1])
        return list(dict.fromkeys([(upper, lower), new])) if is_optional else [new]

    return pairs


def _capitalized(graph: Graph, table: SymbolTable, sides: Sides, is_optional: bool) -> Graph:
    """Raise the first letter of each word.

    Each pair gets a code. The graph of the codes is composed with a machine that changes them, and whose state says
    for each side whether a word starts there.
    """
    codes = {pair: code for code, pair in enumerate(graph.labels(), 1)}
    coded = graph.relabelled(lambda *pair: [(codes[pair],) * 2])
    builder = GraphBuilder()
    states = {(upper, lower): builder.add_state() for upper, lower in product((True, False), repeat=2)}
    for starts, state in states.items():
        builder.set_final(state, 0)
        pairs_for = _changing(table, _raised, starts, is_optional)
        for pair in graph.labels():
            upper, lower = (sides[side] and _starts_word(table.names[pair[side]], starts[side]) for side in (0, 1))
            for new in pairs_for(*pair):
                builder.add_arc(state, codes[pair], codes.setdefault(new, len(codes) + 1), 0, states[upper, lower])
    pairs = [(0, 0), *codes]
    return graph_ops.compose(coded, builder.finish(states[sides])).relabelled(lambda _, code: [pairs[code]])


def _starts_word(symbol: str, started_word: bool) -> bool:
    """Whether a word starts after the symbol, given whether one did before it."""
    stands_for_text = symbol[:3] in ("@L.", "@X.", "@I.") or symbol in control.UNICODE_SETS
    if symbol == EMPTY or parse_flag(symbol) or (control.is_control(symbol) and not stands_for_text):
        return started_word
    return symbol in (*control.WHITESPACE, control.ANY_SPACE)
