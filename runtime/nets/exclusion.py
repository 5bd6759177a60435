"""`A .o. ~B` without the complement of B, which can be far larger than the result.

Optimality Theory grammars do this for each constraint: B has the candidates that some other candidate beats.
"""

from lexfst.runtime.kernels.algebra import exclusion
from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import composition, engine, graph_ops, size_bound
from lexfst.runtime.nets.graph_ops import SCRATCH
from lexfst.runtime.nets.state_search import as_input
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import project
from lexfst.runtime.plumbing import limits


def _exclude_by_complement(graph: Graph, banned: Graph) -> Graph:
    banned = size_bound.simplified(banned)
    if not banned.is_minimal:  # determinize no more of it than the graph can write
        banned = graph_ops.compose(size_bound.simplified(project(graph, lower=True)), banned)
    if not banned.is_minimal:  # what is hard to determinize is often easy by way of its reversal (Brzozowski)
        backwards = size_bound.simplified(graph_ops.reverse(banned))
        banned = graph_ops.reverse(backwards) if backwards.is_minimal else banned
    written = {as_input(lower) for _, lower in graph.labels()} - {EPSILON}
    return composition.compose(
        graph, graph_ops.subtract(graph_ops.any_string((label, label) for label in written), banned)
    )


def _exclude_lazily(graph: Graph, banned: Graph) -> Graph:
    """Keep one label of `banned` for each class of labels that it treats alike, and run the kernel on that."""
    banned = banned.trimmed()
    classes = {label: number + 1 for (label, _), number in label_classes(banned).items() if label}
    kept = {label: (number, number) for number, label in {n: label for label, n in classes.items()}.items()}
    kept[EPSILON] = EPSILON, EPSILON
    narrowed = banned.relabelled(lambda label, _: [kept[label]] if label in kept else [])
    highest = max((lower for _, lower in graph.labels()), default=0)
    reading = [classes.get(as_input(label), SCRATCH) for label in range(highest + 1)]
    return exclusion.exclude(graph, narrowed, reading, limits.current().states)


exclude = engine.accelerated(openfst=_exclude_by_complement, kernel=_exclude_lazily)
"""`exclude(graph, banned)` keeps the paths whose lower side is not in `banned`, which may be nondeterministic."""
