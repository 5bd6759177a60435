"""Whether two nets pair the same strings, with the same weights.

That cannot be decided in general, since `a:b` and `a:0 0:b` are different paths for one pair of strings. So:

    1. Nets with the same paths and the same weights are equal.
    2. Otherwise some paths are *suspects*: those that only one net has, and those whose weights may differ.
       The strings of each suspect are put through both nets, and a pair that they treat differently is a witness.
    3. With no witness the nets are equal, but only on a sample if there were too many suspects to try them all.

Flags count as symbols, since a later composition can see them.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import TYPE_CHECKING, NamedTuple

from lexfst.runtime.kernels.algebra.reweighting import reweighted
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets, graph_ops, size_bound, transducer, weighted_minimization
from lexfst.runtime.nets.paths import Path, shortest_first
from lexfst.runtime.nets.pynini_conversion import to_fst, to_graph
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer, minimal, project

if TYPE_CHECKING:
    from pynini import Fst

_SAMPLE = 500  # how many of the shortest suspects are tried, and how many random ones
_LONGEST_RANDOM_PATH = 200
# Determinizing is given up at this many times a graph's states, plus so many.
_GROWTH = 10
_SPARE_STATES = 200_000
# Weights are added up in single precision, and HFST rounds each to 1/1024 when it determinizes.
_ABSOLUTE_TOLERANCE = 0.01
_RELATIVE_TOLERANCE = 1e-5


class Witness(NamedTuple):
    """Two strings of symbols, and the weight with which each net pairs them. It is infinite if the net does not."""

    upper: tuple[str, ...]
    lower: tuple[str, ...]
    first_weight: float
    second_weight: float


class Comparison(NamedTuple):
    """The nets differ if there is a witness. Otherwise they are equal, or if `on_a_sample`, equal on a sample."""

    witness: Witness | None = None
    on_a_sample: bool = False


class _Suspects(NamedTuple):
    paths: list[Path]
    are_all: bool


def same_weight(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)


def compare(first: Transducer, second: Transducer) -> Comparison:
    """The witness is the shortest of those that were found."""
    names, one, other = _without_unknowns(first, second)
    if one.records() == other.records():
        return Comparison()
    one, other = (_minimal_if_small(graph) or graph for graph in (one, other))
    suspects = _suspects(one, other)
    strings = {(_side(path, 0), _side(path, 1)) for path in suspects.paths}
    for upper, lower in sorted(strings, key=lambda pair: (*map(len, pair), pair)):
        first_weight, second_weight = (_weight(graph, upper, lower) for graph in (one, other))
        if not same_weight(first_weight, second_weight):
            above, below = (tuple(names[label] for label in side) for side in (upper, lower))
            return Comparison(Witness(above, below, first_weight, second_weight))
    return Comparison(on_a_sample=not suspects.are_all)


def _without_unknowns(first: Transducer, second: Transducer) -> tuple[list[str], Graph, Graph]:
    """The graphs over one alphabet. Two letters that neither net knows stand for all unknown symbols."""
    table = alphabets.table_of([first, second])
    for letter in islice((chr(code) for code in count(ord("α")) if chr(code) not in table.labels), 2):
        table.add(letter)

    dropped = {UNKNOWN, IDENTITY}
    if alphabets.BOUNDARY in table.labels and first.has_unknowns() and second.has_unknowns():
        dropped.add(table.labels[alphabets.BOUNDARY])  # no word has .#., so rules may differ in how they map it

    def known_only(net: Transducer) -> Graph:
        graph = alphabets.over(net, table)
        return graph.relabelled(lambda *pair: [pair] if dropped.isdisjoint(pair) else []).trimmed()

    return table.names, known_only(first), known_only(second)


def _minimal_if_small(graph: Graph) -> Graph | None:
    return size_bound.within(graph.states * _GROWTH + _SPARE_STATES, lambda: minimal(graph))


def _suspects(one: Graph, other: Graph) -> _Suspects:
    if one.is_minimal and other.is_minimal and one.records() == other.records():
        return _Suspects([], are_all=True)
    is_weighted = one.is_weighted() or other.is_weighted()
    apart = _in_only_one(one, other)
    if apart is None:  # what is hard to determinize is often easy from the other end
        backwards = _in_only_one(graph_ops.reverse(one), graph_ops.reverse(other))
        apart = backwards and graph_ops.reverse(backwards)
    if apart is not None and apart.is_empty():
        return _weight_suspects(one, other) if is_weighted else _Suspects([], are_all=True)
    suspects = _sample(graph_ops.union([one, other]) if apart is None else apart)
    if suspects.are_all and not is_weighted:
        return suspects
    further = _sample(graph_ops.union([one, other])) if is_weighted else _Suspects([], are_all=False)
    return _Suspects([*suspects.paths, *further.paths, *_with_an_unshared_side(one, other)], further.are_all)


def _in_only_one(one: Graph, other: Graph) -> Graph | None:
    """The paths that one graph has and the other lacks, whatever their weights. None if that is too hard."""
    left, right = (_minimal_if_small(weighted_minimization.unweighted(graph)) for graph in (one, other))
    if left is None or right is None:
        return None
    room = (left.states + right.states) * _GROWTH + _SPARE_STATES
    return size_bound.within(
        room, lambda: graph_ops.union([graph_ops.subtract(left, right), graph_ops.subtract(right, left)])
    )


def _sample(graph: Graph) -> _Suspects:
    """The shortest paths, and if there are more, some at random."""
    import pynini

    by_length = to_fst(reweighted(graph.trimmed(), lambda *_: 1, lambda _: 0))
    shortest = _paths_of(pynini.shortestpath(by_length, nshortest=_SAMPLE + 1))
    if len(shortest) <= _SAMPLE:
        return _Suspects(shortest, are_all=True)
    random = _paths_of(pynini.randgen(by_length, npath=_SAMPLE, seed=1, max_length=_LONGEST_RANDOM_PATH))
    return _Suspects([*shortest, *random], are_all=False)


def _paths_of(fst: "Fst") -> list[Path]:
    return [path for path, _ in shortest_first(to_graph(fst))]


def _with_an_unshared_side(one: Graph, other: Graph) -> Iterator[Path]:
    """Paths whose upper string, or lower one, only one of the graphs has. A sample could miss them."""
    for lower in (False, True):
        apart = _in_only_one(project(one, lower), project(other, lower))
        if apart is not None and not apart.is_empty():
            word = _acceptor(_side(next(shortest_first(apart))[0], 0))
            for graph in (one, other):
                paths = graph_ops.compose(graph, word) if lower else graph_ops.compose(word, graph)
                yield from (path for path, _ in islice(shortest_first(paths), 1))


def _weight_suspects(one: Graph, other: Graph) -> _Suspects:
    """The paths whose weights may differ, in two graphs that have the same paths."""
    left, right = (
        weighted_minimization.determinized(graph) if graph.is_minimal else None for graph in (one, other)
    )
    if left is None or right is None:
        return _sample(one)
    paths = list(islice(_unevenly_weighted(minimal(left), minimal(right)), _SAMPLE + 1))
    if not paths:
        return _Suspects([], are_all=True)
    return _Suspects([*paths, *_sample(one).paths], are_all=False)


def _unevenly_weighted(one: Graph, other: Graph) -> Iterator[Path]:
    """Some paths to try. If the graphs give any path different weights, they do so for one of these.

    Each graph must have just one path for each string of pairs.

    One graph may charge a weight earlier than the other. Its *lead* is how much more it has charged so far. If the
    graphs are equal, all ways to a pair of states give the same lead, and the final weights cancel the lead.
    """
    Point = tuple[int, int]
    start = one.start, other.start
    leads = {start: 0.0}
    ways: dict[Point, tuple[Point, int, int]] = {}  # the point before, and the pair that leads on from it

    def way_to(point: Point) -> Path:
        path = []
        while point != start:
            point, upper, lower = ways[point]
            path.append((upper, lower))
        return path[::-1]

    agenda = [start]
    for point in agenda:
        lead = leads[point]
        if not same_weight(lead + one.final(point[0]), other.final(point[1])):
            yield way_to(point)
        for arc, twin in zip(one.arcs_of(point[0]), other.arcs_of(point[1]), strict=True):
            target = arc[3], twin[3]
            if target not in leads:
                leads[target], ways[target] = lead + arc[2] - twin[2], (point, arc[0], arc[1])
                agenda.append(target)
            elif not same_weight(lead + arc[2], leads[target] + twin[2]):
                ending = _ending(one, target[0])
                yield [*way_to(point), arc[:2], *ending]
                yield [*way_to(target), *ending]


def _ending(graph: Graph, state: int) -> Path:
    """A shortest way from a state of a trimmed graph to an end."""
    ways: dict[int, Path] = {state: []}
    agenda = [state]
    for source in agenda:
        if graph.final(source) != math.inf:
            break
        for upper, lower, _, target in graph.arcs_of(source):
            if target not in ways:
                ways[target] = [*ways[source], (upper, lower)]
                agenda.append(target)
    return ways[source]


def _side(path: Path, side: int) -> tuple[int, ...]:
    return tuple(pair[side] for pair in path if pair[side] != EPSILON)


def _acceptor(labels: Iterable[int]) -> Graph:
    return transducer.chain([(label, label)] for label in labels)


def _weight(graph: Graph, upper: Iterable[int], lower: Iterable[int]) -> float:
    """Of the lightest path that pairs the strings."""
    paths = graph_ops.compose(graph_ops.compose(_acceptor(upper), graph), _acceptor(lower))
    return minimal(paths.relabelled(lambda *_: [(EPSILON, EPSILON)])).final(0)
