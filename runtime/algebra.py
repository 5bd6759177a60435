"""The algebra of automata over symbol pairs, on pynini FSTs, shared by all three languages.

    to_fst, to_graph, minimize     crossing between OpenFst and the kernels
    pairs, union, concat, ...      building blocks; none changes its arguments
    intersect, subtract, ignore    set operations that keep the alignment of the two sides
    sites, fill, avoiding          the parts that rules are made of

Only epsilon on both sides is the empty string: `a:0` is a label like any other.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import pynini
from pynini import Fst

from lexfst.runtime import limits, openfst
from lexfst.runtime.binary import Reader
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.transducer import chain, minimal

T = TypeVar("T")
Labels = tuple[int, int]
SCRATCH = (1 << 31) - 16  # this label and those above it are no symbol's


def to_fst(graph: Graph) -> Fst:
    return Fst.read_from_string(openfst.header(graph) + graph.records())


def to_graph(fst: Fst) -> Graph:
    return openfst.read_raw(Reader("<fst>", fst.write_to_string(), "OpenFst")).graph


def minimize(fst: Fst) -> Fst:
    return to_fst(minimal(to_graph(fst)))


def relabel(fst: Fst, change: Callable[[int, int], Iterable[Labels]]) -> Fst:
    return to_fst(to_graph(fst).relabelled(change))


def pairs(*steps: Iterable[Labels]) -> Fst:
    """One pair from each step in turn; with no steps, the empty string."""
    return to_fst(chain(steps))


def any_string(alphabet: Iterable[Labels]) -> Fst:
    return to_fst(chain([]).with_loops(alphabet))


def balanced(join: Callable[[T, T], T], items: Sequence[T]) -> T:
    """Fold as a balanced tree, so that a long list does not cost its length squared."""
    while len(items) > 1:
        items = [join(*items[at : at + 2]) if at + 1 < len(items) else items[at] for at in range(0, len(items), 2)]
    return items[0]


def _bounded(fst: Fst) -> Fst:
    if fst.num_states() > limits.current().states:
        raise OverflowError
    return fst


def union(parts: Sequence[Fst]) -> Fst:
    return balanced(lambda left, right: _bounded(left.copy().union(right)), parts) if parts else Fst()


def concat(parts: Sequence[Fst]) -> Fst:
    return balanced(lambda left, right: _bounded(left.copy().concat(right)), parts) if parts else pairs()


def star(fst: Fst) -> Fst:
    return fst.copy().closure()


def plus(fst: Fst) -> Fst:
    return fst.copy().plus


def optional(fst: Fst) -> Fst:
    return union([fst, pairs()])


def repeat(fst: Fst, least: int, most: int | None) -> Fst:
    """From `least` to `most` copies; None is no upper bound."""
    if most is not None and most < least:
        return Fst()
    graph = minimal(to_graph(fst))
    if graph.states * (most or least) > limits.current().states:
        raise OverflowError
    sketch = Sketch()
    end = start = sketch.add_state()
    sketch.set_final(end, 0)
    for _ in range((most or least) - least):  # each further copy may be the last, which keeps subsets small
        following, start = sketch.add_graph(graph, start), sketch.add_state()
        sketch.add_arc(start, 0, 0, 0, following)
        sketch.add_arc(start, 0, 0, 0, end)
    return concat([*[to_fst(graph)] * least, star(fst) if most is None else to_fst(sketch.finish(start))])


def compose(left: Fst, right: Fst, epsilons: "pynini.ComposeFilter" = "sequence") -> Fst:
    return _bounded(pynini.compose(left, right, compose_filter=epsilons))


def _as_acceptors(operation: Callable[[Fst, Fst], Fst], left: Graph, right: Graph) -> Graph:
    """Apply an operation of OpenFst's on acceptors to deterministic graphs, with each pair as one label."""
    labels = sorted({*left.labels(), *right.labels()})
    if all(upper == lower for upper, lower in labels):
        return to_graph(_bounded(operation(to_fst(left), to_fst(right))))
    codes = {pair: [(code, code)] for code, pair in enumerate(labels, 1)}
    encoded = [to_fst(graph.relabelled(lambda *pair: codes[pair])) for graph in (left, right)]
    return to_graph(_bounded(operation(*encoded))).relabelled(lambda code, _: [labels[code - 1]])


def intersect_graphs(left: Graph, right: Graph) -> Graph:
    """Both must be free of empty arcs."""
    return _as_acceptors(pynini.intersect, left, right)


def subtract_graphs(left: Graph, right: Graph) -> Graph:
    """Both must be free of empty arcs, and `right` deterministic and unweighted."""
    return _as_acceptors(pynini.difference, left, right)


def intersect(left: Fst, right: Fst) -> Fst:
    return to_fst(intersect_graphs(minimal(to_graph(left)), minimal(to_graph(right))))


def subtract(left: Fst, right: Fst) -> Fst:
    unwanted = to_graph(right)
    if unwanted.is_weighted():
        unwanted = unwanted.relabelled(lambda *pair: [pair], keep_weights=False)
    return to_fst(subtract_graphs(minimal(to_graph(left)), minimal(unwanted)))


def fill(fst: Fst, marker: int, filler: Fst) -> Fst:
    """Put a copy of `filler` in the place of each arc marker:marker."""
    if fst.start() < 0 or filler.start() < 0:
        return relabel(fst, lambda *pair: [] if pair == (marker, marker) else [pair])
    return _bounded(pynini.replace([(SCRATCH + 1, fst), (marker, filler)], epsilon_on_replace=True))


def ignore(fst: Fst, noise: Fst) -> Fst:
    """Allow strings of `noise` anywhere, the ends included."""
    graph, filler = minimal(to_graph(fst)), minimal(to_graph(noise))
    if filler.states == 2 and not filler.arcs_of(1) and not filler.is_weighted():
        first = filler.arcs_of(0)
        if all(target == 1 for *_, target in first):  # single pairs need only loops
            return to_fst(graph.with_loops(filler.labels()))
    return fill(to_fst(graph.with_loops([(SCRATCH, SCRATCH)])), SCRATCH, to_fst(filler))


def sites(left: Fst, right: Fst, anything: Fst, marker: int) -> Fst:
    """Whole strings with the marker at one place that has `left` before it and `right` after it."""
    return concat([anything, left, pairs([(marker, marker)]), right, anything])


def avoiding(anything: Fst, marked: Fst, marker: int, centre: Fst) -> Fst:
    """The strings in which `centre` stands at none of the marked sites. Every rule is a conjunction of these."""
    return subtract(anything, fill(minimize(marked), marker, minimize(centre)))
