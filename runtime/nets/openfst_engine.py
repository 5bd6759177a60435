"""The operations that kernels can stand in for, as pynini calls. `engine` chooses between the two.

Only OpenFst's determinization can be told to stop, and running out of memory in the others ends the process.
So where a result could pass the limit on states, the kernel first finds out whether it does.
"""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal

from lexfst.runtime.kernels.algebra import composition, intersection, substitution
from lexfst.runtime.kernels.algebra.encoding import Encoding
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets.pynini_conversion import to_fst, to_graph
from lexfst.runtime.plumbing import limits

if TYPE_CHECKING:
    from pynini import Fst

Epsilons = Literal["sequence", "match", "no_match"]  # OpenFst's composition filters
_ROOT = (1 << 31) - 1  # a label that no net has


def minimize(graph: Graph) -> Graph:
    """The minimal deterministic graph over (upper, lower, weight) labels, numbered breadth first."""
    import pynini
    import pywrapfst

    graph = graph.trimmed()
    if graph.has_weighted_empty_arc():
        graph = _without_empty_arcs(graph)
    codes = Encoding(graph)
    fst = to_fst(codes.acceptor()).rmepsilon()
    fst.properties(pywrapfst.ACCEPTOR, True)  # OpenFst stops at `nstate` only if it knows that it has an acceptor
    fst = pynini.determinize(fst, nstate=limits.current().states + 1)
    limits.require_states(fst.num_states())
    final_weights = pywrapfst.EncodeMapper(fst.arc_type(), True, True)  # or minimizing would move them
    fst.encode(final_weights).minimize().decode(final_weights).arcsort()
    return codes.decode_minimal(to_graph(fst).trimmed())


def compose(left: Graph, right: Graph, epsilons: Epsilons) -> Graph:
    import pynini

    if may_be_too_large(left, right):
        composition.compose(left, right, limits.current().states, epsilons)
    return to_graph(pynini.compose(to_fst(left), to_fst(right), compose_filter=epsilons))


def intersect(left: Graph, right: Graph) -> Graph:
    import pynini

    if may_be_too_large(left, right):
        intersection.intersect(left, right, limits.current().states)
    return _as_acceptors(pynini.intersect, left, right)


def subtract(left: Graph, right: Graph) -> Graph:
    import pynini

    if may_be_too_large(left, right):
        intersection.subtract(left, right, limits.current().states)
    return _as_acceptors(pynini.difference, left, right)


def substitute(graph: Graph, marker: int, filler: Graph) -> Graph:
    import pynini

    if may_be_too_large(graph, filler):
        substitution.substitute(graph, marker, filler, limits.current().states)
    return to_graph(
        pynini.replace([(_ROOT, to_fst(graph)), (marker, to_fst(filler))], epsilon_on_replace=True)
    ).trimmed()


def may_be_too_large(left: Graph, right: Graph) -> bool:
    """A product has at most three states for each pair of states, and as many arcs for each pair of arcs."""
    return 3 * (left.states + left.arc_count) * (right.states + right.arc_count) > limits.current().states


def _as_acceptors(operation: Callable[["Fst", "Fst"], "Fst"], left: Graph, right: Graph) -> Graph:
    """Apply an operation of OpenFst's on acceptors, with each pair as one label."""
    labels = sorted({*left.labels(), *right.labels()})
    codes = {pair: [(code, code)] for code, pair in enumerate(labels, 1)}
    encoded = [to_fst(graph.relabelled(lambda *pair: codes[pair])) for graph in (left, right)]
    return to_graph(operation(*encoded)).relabelled(lambda code, _: [labels[code - 1]])


def _without_empty_arcs(graph: Graph) -> Graph:
    """Add the weight of the empty arcs to the label that follows them.

    Where one string leads to a state by several ways, the lightest counts. That depends on all the states that
    the string reaches, and OpenFst's epsilon removal looks at one state at a time, so the sets are followed here.
    """
    builder = GraphBuilder()
    queue = [frozenset([graph.start])]
    numbers = {queue[0]: builder.add_state()}
    for source, reached in enumerate(queue):
        limits.require_states(len(queue))
        final = math.inf
        moves: dict[tuple[int, int, float], set[int]] = defaultdict(set)
        for state, owed in _distances(graph, reached).items():
            final = min(final, _add(owed, graph.final(state)))
            for upper, lower, weight, target in graph.arcs_of(state):
                if upper or lower:
                    moves[upper, lower, _add(owed, weight)].add(target)
        if final != math.inf:
            builder.set_final(source, final)
        for label, members in moves.items():
            targets = frozenset(members)
            if targets not in numbers:
                numbers[targets] = builder.add_state()
                queue.append(targets)
            builder.add_arc(source, *label, numbers[targets])
    return builder.finish()


def _distances(graph: Graph, sources: Iterable[int]) -> dict[int, float]:
    """The least weight of the empty arcs that lead from one of the sources to each state."""
    distances = dict.fromkeys(sources, 0.0)
    agenda = list(distances)
    for done, state in enumerate(agenda):
        if done > (len(distances) + 1) ** 2:
            raise limits.NegativeCycleError
        for upper, lower, weight, target in graph.arcs_of(state):
            if upper == lower == 0 and (total := _add(distances[state], weight)) < distances.get(target, math.inf):
                distances[target] = total
                agenda.append(target)
    return distances


def _add(one: float, other: float) -> float:
    """In OpenFst's single precision."""
    return array("f", [one + other])[0] if one else other
