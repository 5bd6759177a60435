"""Multi-character symbols and the characters that spell them, on one side of a net.

    spelt_out     c a t +Pl      becomes     c a t + P l
    tokenized     c a t + P l    becomes     c a t +Pl, by longest match, as look-up cuts a word

A symbol is always paired with its last character, as in `0:+ 0:P +Pl:l`. So if both sides are changed, a symbol
that was copied is still copied by one arc.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache

from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.composition import compose_nets
from lexfst.runtime.nets.symbols import EDGE, EPSILON, IDENTITY, RESERVED, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal


def multichar(symbols: Iterable[str]) -> frozenset[str]:
    """Those of the symbols that stand for a text of several characters."""
    unspelt = (*RESERVED, EDGE, BOUNDARY)
    return frozenset(name for name in symbols if len(name) > 1 and name not in unspelt and not parse_flag(name))


def on_side(net: Transducer, lower: bool) -> set[str]:
    """The symbols that arcs have on one side."""
    return {pair[lower] for pair in net.pairs()}


def spelt_out(net: Transducer, names: Collection[str], lower: bool) -> Transducer:
    """The net with the characters of each of these symbols in its place."""
    present = frozenset(on_side(net, lower).intersection(names))
    return _changed_by(_speller(present), net, lower) if present else net


def tokenized(net: Transducer, names: Collection[str], lower: bool) -> Transducer:
    """The net with each of these symbols in the place of its characters."""
    net = spelt_out(net, names, lower)
    possible = _possible(net, names, lower)
    return _changed_by(_tokenizer(possible), net, lower) if possible else net


def in_every_tokenization(net: Transducer, names: Collection[str], lower: bool) -> Transducer:
    """Like `tokenized`, but any of the symbols may also stay as characters. The net must have none of them."""
    possible = _possible(net, names, lower)
    return _changed_by(_speller(possible).inverted(), net, lower) if possible else net


def _possible(net: Transducer, names: Collection[str], lower: bool) -> frozenset[str]:
    """The names whose characters the side may have."""
    present = on_side(net, lower)
    return frozenset(names if net.has_unknowns() else filter(present.issuperset, names))


def _changed_by(change: Transducer, net: Transducer, lower: bool) -> Transducer:
    changed = compose_nets(net, change) if lower else compose_nets(net.inverted(), change).inverted().minimized()
    return net._replace(symbols=changed.symbols, graph=changed.graph)


def _table_for(names: frozenset[str]) -> SymbolTable:
    return SymbolTable([*sorted(set("".join(names))), *sorted(names)])


def _spellings(table: SymbolTable, first: Iterable[int] = ()) -> Graph:
    """Any string of the table's symbols, over their characters. `first` is written before each symbol's."""
    builder = GraphBuilder()
    trie, start = Trie(builder), builder.add_state()
    builder.set_final(start, 0)
    for label, name in list(enumerate(table.names))[IDENTITY:]:
        characters = [*first, *([IDENTITY] if label == IDENTITY else (table.labels[char] for char in name))]
        trie.add(start, [EPSILON] * (len(characters) - 1) + [label], characters, start)
    return builder.finish()


@lru_cache(maxsize=8)
def _speller(names: frozenset[str]) -> Transducer:
    table = _table_for(names)
    return Transducer(tuple(table.names), minimal(_spellings(table)))


@lru_cache(maxsize=8)  # a preview puts one word after another through the same levels
def _tokenizer(names: frozenset[str]) -> Transducer:
    """From characters to symbols, by longest match.

    A mark is put before each symbol, as in `|c|a|t|+Pl`. A cut is wrong if the characters after some mark spell one
    of the names, and a further mark stands inside them, as in `|+|P|l`.
    """
    table = _table_for(names)
    mark = len(table.names)
    marked = graph_ops.pairs([(mark, mark)])
    letters = [mark, IDENTITY, *(table.labels[name] for name in table.names if len(name) == 1)]
    anything = graph_ops.any_string((label, label) for label in letters)
    words = graph_ops.union([graph_ops.pairs(*([(table.labels[char],) * 2] for char in name)) for name in names])
    broken = graph_ops.subtract(graph_ops.ignore_inside(words, marked), words)
    right = graph_ops.subtract(anything, graph_ops.concat([anything, marked, minimal(broken), anything]))
    cutting = graph_ops.compose(right, graph_ops.invert(_spellings(table, first=[mark])))
    unmarked = cutting.relabelled(lambda upper, lower: [(EPSILON if upper == mark else upper, lower)])
    return Transducer(tuple(table.names), minimal(unmarked))
