"""Bringing nets to one alphabet, which HFST calls harmonizing.

An arc for "any symbol" stands for the symbols that its net does not know. So before two nets are combined, each
such arc is *widened*: it gets a copy for each symbol that only the other net knows. For example, before the net `?`
is combined with the net `a`, it becomes `? | a`.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, filterfalse
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.pmatch_symbols import is_control
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal, minimal_relabelled, widen

BOUNDARY = ".#."
"""The edge of the word, in the contexts of a rule. No `?` ever matches it."""


class Aligned(NamedTuple):
    """Graphs whose labels are those of one table."""

    table: SymbolTable
    graphs: list[Graph]


def aligned(nets: Sequence[Transducer], hide_flags: bool = False) -> Aligned:
    """The nets' graphs over one table. With `hide_flags`, an arc for any symbol gets no copies for flags."""
    table = table_of(nets)
    return Aligned(table, [over(net, table, hide_flags) for net in nets])


def table_of(nets: Iterable[Transducer]) -> SymbolTable:
    return SymbolTable(chain.from_iterable(net.symbols for net in nets))


def over(net: Transducer, table: SymbolTable, hide_flags: bool = False) -> Graph:
    """The net's graph with the labels of a table that has all its symbols."""
    labels = labels_in(table, net)
    new = newly_known(net, table, hide_flags) if len(labels) < len(table.names) and net.has_unknowns() else []
    if new:
        return net.graph.relabelled(lambda upper, lower: widen(labels[upper], labels[lower], new))
    if labels == list(range(len(labels))):
        return net.graph
    return net.graph.relabelled(lambda upper, lower: [(labels[upper], labels[lower])])


def labels_in(table: SymbolTable, net: Transducer) -> list[int]:
    """The table's label for each of the net's."""
    return list(map(table.labels.__getitem__, net.symbols))


def newly_known(net: Transducer, table: SymbolTable, hide_flags: bool) -> list[int]:
    """The labels of the table's symbols that the net does not know, and that its arcs for `?` so stand for."""
    new = table.labels.keys() - {BOUNDARY, *net.symbols}
    return sorted(map(table.labels.__getitem__, filterfalse(_is_hidden, new) if hide_flags else new))


def _is_hidden(symbol: str) -> bool:
    """Where `?` stands for no flag, it stands for none of pmatch's control symbols either, as in HFST."""
    return symbol.startswith("@") and (parse_flag(symbol) is not None or is_control(symbol))


def any_symbol(table: SymbolTable, hide_flags: bool = False) -> Graph:
    """The graph of `?` over the table: an arc for the unknown symbols, and one for each known symbol."""
    labels = [IDENTITY, *newly_known(Transducer(RESERVED, Graph()), table, hide_flags)]
    return graph_ops.pairs((label, label) for label in labels)


def every_string(table: SymbolTable) -> Graph:
    """All strings of the table's symbols and of unknown ones. A complement is a difference from this language."""
    return graph_ops.any_string((label, label) for label in range(IDENTITY, len(table.names)))


def finished(table: SymbolTable, graph: Graph) -> Transducer:
    """The minimal net of a graph whose labels are those of the table."""
    return Transducer(tuple(table.names), minimal(graph))


def without(net: Transducer, name: str) -> Transducer:
    """The net with a symbol that is on none of its arcs taken out of its alphabet."""
    if name not in net.symbols:
        return net
    gone = net.symbols.index(name)
    symbols = net.symbols[:gone] + net.symbols[gone + 1 :]
    if gone == len(symbols):
        return Transducer(symbols, net.graph)
    return Transducer(symbols, minimal_relabelled(net.graph, lambda x, y: [(x - (x > gone), y - (y > gone))]))


def forget(net: Transducer, names: Collection[str]) -> Transducer:
    """Take symbols out of the alphabet, with any arcs that have them. A `?` then matches them."""
    if not names:
        return net
    table = SymbolTable(name for name in net.symbols if name not in names)
    labels = [table.labels.get(name, -1) for name in net.symbols]
    graph = minimal_relabelled(
        net.graph, lambda x, y: [] if -1 in (labels[x], labels[y]) else [(labels[x], labels[y])]
    )
    return Transducer(tuple(table.names), graph)
