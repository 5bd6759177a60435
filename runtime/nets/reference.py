"""The operations that kernels can stand in for, as pynini calls. `engine` chooses between the two."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable

from lexfst.runtime.kernels import codes
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.nets.crossing import to_fst, to_graph
from lexfst.runtime.plumbing import limits


def minimize(graph: Graph) -> Graph:
    """The minimal deterministic graph over (upper, lower, weight) labels, numbered breadth first."""
    import pynini
    import pywrapfst

    graph = graph.trimmed()
    if graph.has_weighted_empty_arc():
        graph = _without_empty_arcs(graph)
    acceptor, labels = codes.encode(graph)
    fst = to_fst(acceptor).rmepsilon()
    fst.properties(pynini.ACCEPTOR, True)  # OpenFst stops at `nstate` only if it knows that it has an acceptor
    fst = pynini.determinize(fst, nstate=limits.current().states + 1)
    limits.require_states(fst.num_states())
    final_weights = pywrapfst.EncodeMapper(fst.arc_type(), True, True)  # or minimizing would move them
    fst.encode(final_weights).minimize().decode(final_weights).arcsort()
    return codes.decode_minimal(to_graph(fst).trimmed(), labels)


def compose_unfiltered(left: Graph, right: Graph) -> Graph:
    """Composition in which a deletion and an insertion never pair up, and both their orders are kept."""
    import pynini

    return to_graph(pynini.compose(to_fst(left), to_fst(right), compose_filter="no_match"))


def _without_empty_arcs(graph: Graph) -> Graph:
    """Add the weight of the empty arcs to the label that follows them.

    Where one string leads to a state by several ways, the lightest counts. That depends on all the states that
    the string reaches, and OpenFst's epsilon removal looks at one state at a time, so the sets are followed here.
    """
    sketch = Sketch()
    queue = [frozenset([graph.start])]
    numbers = {queue[0]: sketch.add_state()}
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
            sketch.set_final(source, final)
        for label, members in moves.items():
            targets = frozenset(members)
            if targets not in numbers:
                numbers[targets] = sketch.add_state()
                queue.append(targets)
            sketch.add_arc(source, *label, numbers[targets])
    return sketch.finish()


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
