"""Difference, intersection and equality of two nets, of which either may have text; `mixing.py` says what that is.

Between nets of ours, difference and intersection go path by path, so `a:b` is not `a:0 0:b`. A pynini user does not
choose how the two sides are aligned. So with text, what counts is the pair of strings. That can be worked out if

    each pair has just one alignment: both nets are acceptors, or neither has an empty symbol on one side
    or one of the nets has few enough pairs to try each
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import alphabets, equivalence, graph_ops, net_ops, paths
from lexfst.runtime.nets.flag_elimination import eliminate_flags, resolve
from lexfst.runtime.nets.mixing import has_text, union, with_loops_for_flags, with_names_of
from lexfst.runtime.nets.random_paths import random_paths
from lexfst.runtime.nets.spelling import in_every_tokenization, multichar, spelt_out
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, SymbolTable, flags_in, visible
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error

_QUICK_TRIES = 5


def subtract(left: Transducer, right: Transducer) -> Transducer:
    if not has_text(left, right):
        return net_ops.subtract(left, right)
    left, right = _prepared(left, right)
    removed = _in_the_symbols_of(left, right) or _paths_with_pairs_of(left, right, weighted=False)
    return net_ops.subtract(left, removed)._replace(is_text=left.is_text)


def intersect(left: Transducer, right: Transducer) -> Transducer:
    if not has_text(left, right):
        return net_ops.intersect(left, right)
    if has_text(left) and not has_text(right):  # the result takes the first net's symbols and flags
        left, right = right, left
    left, right = _prepared(left, right)
    kept = _in_the_symbols_of(left, right)
    result = net_ops.intersect(left, kept) if kept else _paths_with_pairs_of(left, right, weighted=True)
    return result._replace(is_text=left.is_text)


def are_equal(left: Transducer, right: Transducer) -> bool:
    """Whether the nets pair the same strings with the same weights, once their flags are obeyed."""
    if _has_a_word_that_is_lacking(left, right) or _has_a_word_that_is_lacking(right, left):
        return False
    if has_text(left, right):
        left, right = map(_as_characters, _prepared(left, right))
    if equivalence.compare(left, right).witness is None:
        return True
    has_flags = any(_flags_on_arcs(net) for net in (left, right))
    return has_flags and equivalence.compare(*(eliminate_flags(net) for net in (left, right))).witness is None


def _has_a_word_that_is_lacking(net: Transducer, other: Transducer) -> bool:
    """A quick way to tell most large nets apart: try some of the one's pairs in the other."""
    if net.has_unknowns() or has_text(net, other):
        return False
    texts, walks = visible(net.symbols), random_paths(net.graph, flags_in(net.symbols), _QUICK_TRIES, Random(0))
    return not all(has_pair(other, *paths.spell(path, texts)) for path, _ in walks)


def has_pair(net: Transducer, upper: str, lower: str) -> bool:
    """Whether some path whose flags succeed has these two strings, however they are cut into symbols."""
    table, (graph, _) = alphabets.aligned([net, net_ops.string(sorted({*upper, *lower}))], hide_flags=True)
    return _weight(_paths_for(graph, table, (upper, lower)), table) != math.inf


def _prepared(left: Transducer, right: Transducer) -> tuple[Transducer, Transducer]:
    """The left net gets the other's tags in the place of their characters, as in a union with nothing."""
    right = with_names_of(right, left.symbols)
    return union([left, right._replace(graph=Graph(), is_text=(True, True))]) if has_text(left) else left, right


def _flags_on_arcs(net: Transducer) -> bool:
    flags = flags_in(net.symbols)
    return any(label in flags for pair in net.graph.labels() for label in pair)


def _as_characters(net: Transducer) -> Transducer:
    tags = multichar(net.symbols)
    if net_ops.is_language(net):
        return net_ops.project(spelt_out(net, tags, lower=True), lower=True)
    return spelt_out(spelt_out(net, tags, lower=True), tags, lower=False)


def _in_the_symbols_of(left: Transducer, right: Transducer) -> Transducer | None:
    """The right net with each path that the left one could have for its strings. None if alignment is in doubt."""
    tags = multichar(left.symbols)
    if net_ops.is_language(left) and net_ops.is_language(right):
        spelt = _as_characters(eliminate_flags(right) if _flags_on_arcs(right) else right)
        return with_loops_for_flags(
            net_ops.project(in_every_tokenization(spelt, tags, lower=True), lower=True), left.symbols
        )
    is_letter_by_letter = not any(
        multichar(name for pair in net.pairs() for name in pair)
        or _flags_on_arcs(net)
        or any(pair.count(EPSILON) == 1 for pair in net.graph.labels())
        for net in (left, right)
    )
    return right if is_letter_by_letter else None


def _paths_with_pairs_of(left: Transducer, right: Transducer, weighted: bool) -> Transducer:
    """The left net's paths whose pair of strings the right net has. If `weighted`, its weight is added."""
    listed = _pairs_of_the_smaller(left, right)
    letters = sorted({char for pair in listed for text in pair for char in text})
    table, (ours, theirs, _) = alphabets.aligned([left, right, net_ops.string(letters)], hide_flags=True)
    found = []
    for pair in listed:
        own, weight = _paths_for(ours, table, pair), _weight(_paths_for(theirs, table, pair), table)
        if weight != math.inf:
            found.append(graph_ops.weighted(own, weight) if weighted and weight else own)
    return Transducer(tuple(table.names), minimal(graph_ops.union(found) if found else Graph()))


def _paths_for(graph: Graph, table: SymbolTable, pair: tuple[str, str]) -> Graph:
    """The paths with these two strings, whatever their flags do."""
    loops = [(label, label) for label in flags_in(table.names)]
    upper, lower = (_every_cut(text, table).with_loops(loops) for text in pair)
    return graph_ops.compose(graph_ops.compose(upper, graph), lower)


def _weight(graph: Graph, table: SymbolTable) -> float:
    """Of the lightest path whose flags succeed."""
    succeeding = resolve(graph, flags_in(table.names))
    return minimal(succeeding.relabelled(lambda *_: [(EPSILON, EPSILON)])).final(0)


def _pairs_of_the_smaller(*nets: Transducer) -> Sequence[tuple[str, str]]:
    counts = [math.inf if net.has_unknowns() else paths.count_paths(net.graph.trimmed()) for net in nets]
    sizes = [math.inf if count is None else count for count in counts]
    if min(sizes) == math.inf:
        raise error(
            "a pynini FST and a net that both have endless pairs cannot be held against each other pair by pair",
            hint="Pass acceptors, as pynini itself requires. To go path by path instead, pass lexfst.Net(fst).fst.",
        )
    if min(sizes) > limits.current().expansion:
        raise limits.refusal("expansion", "the number of pairs to look up", None)
    return sorted(set(_spelt_pairs(nets[sizes.index(min(sizes))])))


def _spelt_pairs(net: Transducer) -> Iterator[tuple[str, str]]:
    texts = visible(net.symbols)
    found = islice(paths.shortest_first(net.graph), limits.current().expansion)
    return (paths.spell(path, texts) for path, _ in found)


def _every_cut(text: str, table: SymbolTable) -> Graph:
    """The acceptor of all ways to write the text in the table's symbols."""
    builder, longest = GraphBuilder(), max(map(len, table.names))
    states = [builder.add_state() for _ in range(len(text) + 1)]
    builder.set_final(states[-1], 0)
    for start in range(len(text)):
        for end in range(start + 1, min(len(text), start + longest) + 1):
            if (label := table.labels.get(text[start:end], EPSILON)) > IDENTITY:
                builder.add_arc(states[start], label, label, 0, states[end])
    return builder.finish()
