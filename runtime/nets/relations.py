"""Operations on graphs of one alphabet that may hold unknown symbols: composition, cross product, shuffle."""

from collections.abc import Collection
from itertools import chain

from lexfst.runtime.kernels import alike, excluding
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra, attempts, composition, engine
from lexfst.runtime.nets.algebra import SCRATCH
from lexfst.runtime.nets.composition import Operand
from lexfst.runtime.nets.exploring import as_input
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal, project
from lexfst.runtime.plumbing import limits


def compose(left: Graph, right: Graph, passing: Collection[int] = ()) -> Graph:
    """An arc with a `passing` label on its facing side goes into the result while the other net stands still."""
    if not passing and UNKNOWN not in chain.from_iterable(left.labels() + right.labels()):
        return algebra.compose(left, right)
    return composition.compose(Operand(left), Operand(right), passing)


def compose_over(
    table: SymbolTable, left: Transducer, right: Transducer, covered: Collection[int], passing: Collection[int] = ()
) -> Graph:
    """The composition, where each net's `?` also stands for those of the `covered` labels that it does not know."""
    return composition.compose(_operand(left, table, covered), _operand(right, table, covered), passing)


def _operand(net: Transducer, table: SymbolTable, covered: Collection[int]) -> Operand:
    labels = [table.labels[name] for name in net.symbols]
    return Operand(net.graph, labels, sorted({*covered}.difference(labels)) if net.has_unknowns() else ())


def cross(upper: Graph, lower: Graph) -> Graph:
    """Pair each string of one acceptor with each of the other, from the left, padding the shorter."""
    above = minimal(upper).relabelled(lambda label, _: [(_alone(label), EPSILON)])
    below = minimal(lower).relabelled(lambda label, _: [(EPSILON, _alone(label))])
    # The "match" filter lets the two sides move together until one of them has moved alone.
    return algebra.compose(above, below, "match").relabelled(composition.outer_pairs)


def _exclude_by_complement(graph: Graph, banned: Graph) -> Graph:
    banned = attempts.simplified(banned)
    if not banned.is_minimal:  # determinize no more of it than the graph can write
        banned = algebra.compose(attempts.simplified(project(graph, lower=True)), banned)
    written = {as_input(lower) for _, lower in graph.labels()} - {EPSILON}
    return compose(graph, algebra.subtract(algebra.any_string((label, label) for label in written), banned))


def _exclude_lazily(graph: Graph, banned: Graph) -> Graph:
    banned = banned.trimmed()
    classes = {label: number + 1 for (label, _), number in alike.label_classes(banned).items() if label}
    kept = {label: (number, number) for number, label in {n: label for label, n in classes.items()}.items()}
    kept[EPSILON] = EPSILON, EPSILON
    narrowed = banned.relabelled(lambda label, _: [kept[label]] if label in kept else [])
    highest = max((lower for _, lower in graph.labels()), default=0)
    reading = [classes.get(as_input(label), SCRATCH) for label in range(highest + 1)]
    return excluding.exclude(graph, narrowed, reading, limits.current().states)


exclude = engine.accelerated(openfst=_exclude_by_complement, kernel=_exclude_lazily)
"""The paths of a graph whose lower side a language, which need not be deterministic, does not have."""


def shuffle(left: Graph, right: Graph) -> Graph:
    """All interleavings of a path of each."""
    # The right net's pairs are renamed, so that each net can let the other's pass.
    left, right = minimal(left), minimal(right)
    renamed = {pair: (SCRATCH - 1 - number,) * 2 for number, pair in enumerate(right.labels())}
    original = {new: old for old, new in renamed.items()}
    right = right.relabelled(lambda *pair: [renamed[pair]])
    both = algebra.intersect(left.with_loops(right.labels()), right.with_loops(left.labels()))
    return both.relabelled(lambda *pair: [original.get(pair, pair)])


def ignore_inside(graph: Graph, noise: Graph) -> Graph:
    """Allow strings of `noise` between the symbols, but not at the two ends."""
    graph, gap = minimal(graph), (SCRATCH, SCRATCH)
    anything = algebra.any_string([gap, *graph.labels()])
    at_an_end = [algebra.concat([algebra.pairs([gap]), anything]), algebra.concat([anything, algebra.pairs([gap])])]
    return algebra.fill(algebra.subtract(graph.with_loops([gap]), algebra.union(at_an_end)), SCRATCH, noise)


def compose_nets(left: Transducer, right: Transducer) -> Transducer:
    """Ordinary composition, except that flags which `right` does not know pass through it unseen."""
    table = SymbolTable([*left.symbols, *right.symbols])
    unseen = [table.names[label] for label in flags_in(table.names) if table.names[label] not in right.symbols]
    loops = [(label, label) for label in range(len(right.symbols), len(right.symbols) + len(unseen))]
    below = Transducer((*right.symbols, *unseen), right.graph.with_loops(loops)) if unseen else right
    result = compose_over(table, left, below, table.ordinary())
    return Transducer(tuple(table.names), minimal(result))


def _alone(label: int) -> int:
    return UNKNOWN if label == IDENTITY else label
