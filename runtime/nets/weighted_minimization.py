"""Determinizing and minimizing by weight, as OpenFst and HFST do it.

    a:b/1 c | a:b c/2     becomes     a:b/1 c

`minimal` counts a weight as part of a label, so it keeps both paths, and each weight where it is. Here only the
lightest of the paths with the same pairs stays, and minimizing moves the weights towards the start.
"""

from typing import TYPE_CHECKING

from lexfst.runtime.kernels.algebra.reweighting import reweighted
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.pynini_conversion import to_fst, to_graph
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

if TYPE_CHECKING:
    from pynini import Fst

SMALLEST_DIFFERENCE = 1e-6  # between weights that OpenFst is to tell apart
# With cycles, determinizing by weight may never end. It is given up at this many times the states, plus so many.
_GROWTH = 8
_SPARE_STATES = 10_000


def unweighted(graph: Graph) -> Graph:
    return graph.relabelled(lambda *pair: [pair], keep_weights=False) if graph.is_weighted() else graph


def determinized(graph: Graph) -> Graph | None:
    """A graph with at most one arc for each state and pair. None if determinizing seems never to end."""
    graph = minimal(graph)
    if not graph.is_weighted() or unweighted(graph).is_deterministic():
        return graph
    import pynini
    import pywrapfst

    is_cyclic, most = graph.topological_order() is None, limits.current().states
    if is_cyclic:
        most = min(most, graph.states * _GROWTH + _SPARE_STATES)
    # OpenFst stops at `nstate` only for an acceptor that has a lightest path. So no weight may be negative.
    lift = _lift(graph)
    fst = _encoded(_heavier_by(graph, lift))
    fst.properties(pywrapfst.ACCEPTOR, True)
    fst = pynini.determinize(fst, SMALLEST_DIFFERENCE, nstate=most + 1)
    if is_cyclic and fst.num_states() > most:
        return None
    return _heavier_by(_decoded(fst, graph), -lift)


def without_heavier_twins(graph: Graph) -> Graph:
    """A minimal graph in which no two paths have the same pairs, if determinizing by weight can make one.

    That is slow, and seldom needed. So the graph is first composed with itself: only if two paths have the same
    pairs does the product have more arcs.
    """
    graph = minimal(graph)
    if not graph.is_weighted() or unweighted(graph).is_deterministic():
        return graph
    codes = {pair: [(code, code)] for code, pair in enumerate(graph.labels(), 1)}
    acceptor = graph.relabelled(lambda *pair: codes[pair], keep_weights=False)
    return (
        minimized(graph) if graph_ops.compose(acceptor, acceptor).trimmed().arc_count > graph.arc_count else graph
    )


def minimized(graph: Graph) -> Graph:
    """If the graph cannot be determinized by weight, it is only made `minimal`."""
    graph = minimal(graph)
    if not graph.is_weighted() or (deterministic := determinized(graph)) is None:
        return graph
    lift = _lift(deterministic)
    fst = _encoded(_heavier_by(deterministic, lift)).minimize(SMALLEST_DIFFERENCE)
    return minimal(_heavier_by(_decoded(fst, deterministic), -lift))


def _lift(graph: Graph) -> float:
    """The weight to add to every arc so that none is negative.

    Paths with the same pairs have the same length, so adding it does not change which of them is the lightest.
    """
    weights = {0.0}

    def note(_upper: int, _lower: int, weight: float) -> float:
        weights.add(weight)
        return weight

    reweighted(graph, note, float)
    return -min(weights)


def _heavier_by(graph: Graph, gain: float) -> Graph:
    if not gain:
        return graph
    return reweighted(graph, lambda upper, lower, weight: weight + gain if upper or lower else weight, float)


def _encoded(graph: Graph) -> "Fst":
    """An acceptor, with a label for each pair."""
    codes = {pair: [(code, code)] for code, pair in enumerate(graph.labels(), 1)}
    return to_fst(graph.relabelled(lambda *pair: codes[pair]))


def _decoded(fst: "Fst", original: Graph) -> Graph:
    pairs = [(0, 0), *original.labels()]
    return to_graph(fst).relabelled(lambda code, _: [pairs[code]])
