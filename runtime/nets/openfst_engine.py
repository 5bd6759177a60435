"""The operations that kernels can stand in for, as pynini calls. `engine.py` chooses between the two.

OpenFst's algorithms take time in proportion to the arcs. So each operation here first spares it what it can:

    what is known of a graph is declared, so that OpenFst does not search the graph to find it out
    a step that would change nothing, such as determinizing a deterministic graph, is left out
    of the labels that a graph does not tell apart, only one goes through minimizing
"""

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from lexfst.runtime.kernels.algebra import determinization
from lexfst.runtime.kernels.algebra.arc_counts import pair_counts
from lexfst.runtime.kernels.algebra.encoding import Encoding
from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.pynini_conversion import from_fst_bytes, to_fst, to_graph
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.memory_bound import within_memory

if TYPE_CHECKING:
    from pywrapfst import MutableFst

Epsilons = Literal["sequence", "match", "no_match"]  # OpenFst's composition filters
_ROOT = (1 << 31) - 1  # a label that no net has
_DENSE = 4  # arcs for each state, from which on it pays to look for classes of labels
_SURELY_SMALL = 100_000  # states and arcs of a result that is made without a bound, whatever the limit
_BYTES_A_STATE, _BYTES_AN_ARC, _SPARE_BYTES = 160, 32, 16 << 20  # that OpenFst may use for a product


def minimize(graph: Graph) -> Graph:
    """The minimal deterministic graph over (upper, lower, weight) labels, numbered breadth first."""
    if graph.has_weighted_empty_arc():
        # Such a weight moves on to the next label, and of all the ways that one string has to a state, only the
        # lightest counts. OpenFst has no such operation: its epsilon removal looks at one state at a time.
        graph = determinization.determinize(graph, limits.current().states)
    encoding = Encoding(graph.trimmed())
    acceptor = encoding.acceptor()
    members = _classes(acceptor)
    if members:
        acceptor = acceptor.relabelled(lambda code, _: [(code, code)] if code in members else [])
    acceptor = to_graph(_minimized(acceptor)).trimmed()
    if members:  # each class is known by its lowest code, so the numbers of the states are right already
        acceptor = to_graph(to_fst(acceptor.relabelled(lambda code, _: members[code])).arcsort())
    return encoding.decode_minimal(acceptor)


def reorder(graph: Graph) -> Graph:
    """For a graph that is minimal but for the order of its arcs and the numbers of its states."""
    encoding = Encoding(graph)
    return encoding.decode_minimal(to_graph(to_fst(encoding.acceptor()).arcsort()).trimmed())


def _classes(acceptor: Graph) -> dict[int, list[tuple[int, int]]] | None:
    """For the lowest label of each class, the pairs of all its members. None if that would spare little."""
    if acceptor.arc_count < acceptor.states * _DENSE:
        return None
    classes: dict[int, list[tuple[int, int]]] = {}
    found = label_classes(acceptor)
    for pair, number in sorted(found.items()):
        classes.setdefault(number if pair[0] else -1, []).append(pair)
    return {pairs[0][0]: pairs for pairs in classes.values()} if len(classes) < len(found) * 0.9 else None


def _minimized(acceptor: Graph) -> "MutableFst":
    """With its arcs sorted. Only its final states may have weights.

    In a cyclic graph, OpenFst merges two states only if their arcs come in the same order, so they are sorted.
    """
    import pywrapfst

    fst = _determinized(acceptor)
    if not acceptor.is_weighted():
        return fst.arcsort().minimize().arcsort()
    final_weights = pywrapfst.EncodeMapper(fst.arc_type(), True, True)  # or minimizing would move them
    return fst.encode(final_weights).arcsort().minimize().decode(final_weights).arcsort()


def _determinized(acceptor: Graph) -> "MutableFst":
    import pynini
    import pywrapfst

    known = pywrapfst.ACCEPTOR  # OpenFst stops at `nstate` only if it knows that it has an acceptor
    if not acceptor.is_weighted():
        known |= pywrapfst.UNWEIGHTED
    if acceptor.is_deterministic():
        limits.require_states(acceptor.states)
        return to_fst(acceptor, known | pywrapfst.I_DETERMINISTIC | pywrapfst.O_DETERMINISTIC)
    fst = to_fst(acceptor, known)
    if (0, 0) in acceptor.labels():
        fst.rmepsilon(connect=False)
    fst = pynini.determinize(fst, nstate=limits.current().states + 1)
    limits.require_states(fst.num_states())
    return fst


def compose(left: Graph, right: Graph, epsilons: Epsilons) -> Graph:
    import pywrapfst

    def product() -> "MutableFst":
        # OpenFst goes through the arcs of one net, and looks each up in the other, which must be sorted.
        above, below = to_fst(left), to_fst(right)
        if left.arc_count * right.states > right.arc_count * left.states:
            above.arcsort("olabel")
        else:
            below.arcsort("ilabel")
        return pywrapfst.compose(above, below, compose_filter=epsilons)

    return _bounded(product, 3 * left.states * right.states, lambda: 3 * _matching_arcs(left, right))


def _matching_arcs(left: Graph, right: Graph) -> int:
    """The number of ways in which an arc of one graph meets an arc of the other, or else moves alone."""
    written, read = Counter({0: left.states}), Counter({0: right.states})
    for (_, lower), count in pair_counts(left).items():
        written[lower] += count
    for (upper, _), count in pair_counts(right).items():
        read[upper] += count
    return sum(count * read[label] for label, count in written.items())


def intersect(left: Graph, right: Graph) -> Graph:
    import pywrapfst

    return _as_acceptors(pywrapfst.intersect, left, right)


def subtract(left: Graph, right: Graph) -> Graph:
    import pywrapfst

    return _as_acceptors(pywrapfst.difference, left, right)


def _as_acceptors(operation: Callable[..., "MutableFst"], left: Graph, right: Graph) -> Graph:
    """Apply an operation of OpenFst's on acceptors, with each pair as one label. The arcs must be in order."""
    labels = sorted({*left.labels(), *right.labels()})
    codes = {pair: [(code, code)] for code, pair in enumerate(labels, 1)}
    one, other = (graph.relabelled(lambda *pair: codes[pair]) for graph in (left, right))
    result = _bounded(
        lambda: operation(to_fst(one), to_fst(other), connect=False),
        left.states * (right.states + 1),
        lambda: left.arc_count + _matching_arcs(one, other),
    )
    return result.relabelled(lambda code, _: [labels[code - 1]])


def substitute(graph: Graph, marker: int, filler: Graph) -> Graph:
    import pynini

    copies = sum(count for (_, lower), count in pair_counts(graph).items() if lower == marker)
    return _bounded(
        lambda: pynini.replace([(_ROOT, to_fst(graph)), (marker, to_fst(filler))], epsilon_on_replace=True),
        graph.states + copies * filler.states,
        lambda: graph.arc_count + copies * (filler.arc_count + filler.states),
    )


def _bounded(make: Callable[[], "MutableFst"], most_states: int, most_arcs: Callable[[], int]) -> Graph:
    """What is made, trimmed. The other two arguments say how large it can be at worst.

    OpenFst cannot be told to stop, and when memory runs out it ends the process. So a result that could pass the
    limit is made in a process of its own, which has only the memory that the limit allows.
    """
    states = limits.current().states
    arcs = limits.most_arcs()
    if most_states <= max(states, _SURELY_SMALL) and most_arcs() <= max(arcs, _SURELY_SMALL * 16):
        result = to_graph(make())
    else:
        room = _SPARE_BYTES + states * _BYTES_A_STATE + arcs * _BYTES_AN_ARC
        result = from_fst_bytes(within_memory(room, lambda: make().write_to_string()))
    limits.require_arcs(result.arc_count)
    return result.trimmed()
