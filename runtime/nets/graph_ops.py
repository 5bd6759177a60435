"""The algebra on graphs that number their symbols in the same way. `net_ops.py` has it on whole nets.

    pairs, union, concat, star, ...   building blocks
    intersect, subtract, ignore       set operations that keep the alignment of the two sides
    compose, reverse                  on the two tapes
    sites, fill, avoiding             the parts that rules are made of
    to_fst, to_graph                  to and from pynini

Only epsilon on both sides is the empty string: `a:0` is a label like any other. Operations that only copy
graphs and link them by empty arcs are done here, and the rest by the current `engine`.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import engine
from lexfst.runtime.nets.openfst_engine import Epsilons
from lexfst.runtime.nets.pynini_conversion import to_fst as to_fst, to_graph as to_graph
from lexfst.runtime.nets.transducer import chain, minimal
from lexfst.runtime.plumbing import limits

T = TypeVar("T")
Labels = tuple[int, int]
SCRATCH = (1 << 31) - 16  # this label and those above it are no symbol's


def pairs(*steps: Iterable[Labels]) -> Graph:
    """One pair from each step in turn; with no steps, the empty string."""
    return chain(steps)


def any_string(alphabet: Iterable[Labels]) -> Graph:
    return pairs().with_loops(alphabet)


def accepts_empty_string(graph: Graph) -> bool:
    return minimal(graph).final(0) != math.inf


def balanced(join: Callable[[T, T], T], items: Sequence[T]) -> T:
    """Fold as a balanced tree, so that a long list does not cost its length squared."""
    while len(items) > 1:
        items = [join(*items[at : at + 2]) if at + 1 < len(items) else items[at] for at in range(0, len(items), 2)]
    return items[0]


def _builder_for(parts: Sequence[Graph]) -> tuple[GraphBuilder, int]:
    """A builder and its one final state."""
    limits.require_states(sum(part.states for part in parts))
    limits.require_arcs(sum(part.arc_count for part in parts))
    builder = GraphBuilder()
    builder.set_final(builder.add_state(), 0)
    return builder, 0


def union(parts: Sequence[Graph]) -> Graph:
    if len(parts) == 1:
        return parts[0]
    builder, _ = _builder_for(parts)
    start = builder.add_state()
    for part in parts:
        builder.add_arc(start, 0, 0, 0, builder.add_graph(part))
    return builder.finish(start)


def concat(parts: Sequence[Graph]) -> Graph:
    if len(parts) == 1:
        return parts[0]
    builder, start = _builder_for(parts)
    for part in reversed(parts):
        start = builder.add_graph(part, start)
    return builder.finish(start)


def repeat(graph: Graph, least: int, most: int | None) -> Graph:
    """From `least` to `most` copies; None is no upper bound."""
    if most is not None and most < least:
        return Graph()
    graph = minimal(graph) if max(least, most or 0) > 1 else graph
    builder, end = _builder_for([graph] * (most or least))
    start = end
    if most is None:  # the last copy may be entered again
        again = builder.add_graph(graph, end)
        builder.add_arc(end, 0, 0, 0, again)
        start, least = again if least else end, max(0, least - 1)
    for _ in range(0 if most is None else most - least):  # each further copy may be the last
        following, start = builder.add_graph(graph, start), builder.add_state()
        builder.add_arc(start, 0, 0, 0, following)
        builder.add_arc(start, 0, 0, 0, end)
    for _ in range(least):
        start = builder.add_graph(graph, start)
    return builder.finish(start)


def star(graph: Graph) -> Graph:
    return repeat(graph, 0, None)


def weighted(graph: Graph, weight: float) -> Graph:
    builder = GraphBuilder()
    builder.set_final(builder.add_state(), weight)
    return concat([graph, builder.finish()])


def invert(graph: Graph) -> Graph:
    return graph.relabelled(lambda upper, lower: [(lower, upper)])


def reverse(graph: Graph) -> Graph:
    import pynini

    return to_graph(pynini.reverse(to_fst(graph)))


def compose(left: Graph, right: Graph, epsilons: Epsilons = "sequence") -> Graph:
    """`epsilons` aligns a deletion a:0 of the left net with an insertion 0:b of the right one.

    "sequence" puts the deletion first, "match" makes a:b of the two, and "no_match" keeps both orders.
    """
    return engine.compose(left, right, epsilons)


def _in_order(graph: Graph) -> Graph:
    return graph if graph.is_in_order() else minimal(graph)


def intersect(left: Graph, right: Graph) -> Graph:
    return engine.intersect(_in_order(left), _in_order(right))


def subtract(left: Graph, right: Graph) -> Graph:
    unweighted = right.relabelled(lambda *pair: [pair], keep_weights=False) if right.is_weighted() else right
    return engine.subtract(_in_order(left), _in_order(unweighted))


def _single_pairs(graph: Graph) -> list[Labels] | None:
    """The strings of a minimal graph, if none is longer than one pair or has a weight."""
    if graph.states > 2 or graph.is_weighted() or graph.topological_order() is None:
        return None
    return graph.labels() + [(0, 0)] * accepts_empty_string(graph)


def fill(graph: Graph, marker: int, filler: Graph) -> Graph:
    """Put a copy of `filler` in the place of each arc marker:marker."""
    filler = minimal(filler)
    if (short := _single_pairs(filler)) is not None:
        return graph.relabelled(lambda *pair: short if pair == (marker, marker) else [pair])
    return engine.substitute(graph, marker, filler)


def ignore(graph: Graph, noise: Graph) -> Graph:
    """Allow strings of `noise` anywhere, the ends included."""
    return fill(minimal(graph).with_loops([(SCRATCH, SCRATCH)]), SCRATCH, noise)


def sites(left: Graph, right: Graph, anything: Graph, marker: int) -> Graph:
    """Whole strings with the marker at one place that has `left` before it and `right` after it."""
    return concat([anything, left, pairs([(marker, marker)]), right, anything])


def avoiding(anything: Graph, marked: Graph, marker: int, centre: Graph) -> Graph:
    """The strings in which `centre` stands at none of the marked sites. Every rule is a conjunction of these."""
    return subtract(anything, fill(minimal(marked), marker, centre))


def shuffle(left: Graph, right: Graph) -> Graph:
    """All interleavings of a path of each."""
    # The right net's pairs are renamed, so that each net can let the other's pass.
    left, right = minimal(left), minimal(right)
    renamed = {pair: (SCRATCH - 1 - number,) * 2 for number, pair in enumerate(right.labels())}
    original = {new: old for old, new in renamed.items()}
    right = right.relabelled(lambda *pair: [renamed[pair]])
    both = intersect(left.with_loops(right.labels()), right.with_loops(left.labels()))
    return both.relabelled(lambda *pair: [original.get(pair, pair)])


def ignore_inside(graph: Graph, noise: Graph) -> Graph:
    """Allow strings of `noise` between the symbols, but not at the two ends."""
    graph, gap = minimal(graph), (SCRATCH, SCRATCH)
    anything = any_string([gap, *graph.labels()])
    at_an_end = [
        concat([pairs([gap]), anything]),
        concat([anything, pairs([gap])]),
    ]
    return fill(subtract(graph.with_loops([gap]), union(at_an_end)), SCRATCH, noise)
