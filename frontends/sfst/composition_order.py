"""Composing a chain such as `large || a || b` with few passes over the large net.

Small neighbours are composed first, as `large || (a || b)`, if their composition stays small too.
"""

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import engine, graph_ops
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

# The composition of two neighbours may have one state for every 128 arcs of the large net. Beyond that it is given
# up. By then it has at most an eighth as many arcs as the large net, so a failed try costs little.
_ARCS_A_STATE = 128


def compose_all(graphs: list[Graph]) -> Graph:
    """Compose the graphs. Composition is associative, even in its alignments, so any grouping gives one result."""
    result, waiting = graphs[0], graphs[:0:-1]
    minimal_arcs, has_weights = result.arc_count, any(graph.is_weighted() for graph in graphs)
    while waiting:
        right = waiting.pop()
        while waiting and (joined := _if_small(right, waiting[-1], result.arc_count // _ARCS_A_STATE)):
            right = joined
            waiting.pop()
        result = graph_ops.compose(result, right, "no_match")
        if has_weights or not waiting or engine.is_worth_minimizing(result, minimal_arcs):
            result = minimal(result)
            minimal_arcs = result.arc_count
    return result


def _if_small(left: Graph, right: Graph, states: int) -> Graph | None:
    if max(left.states, right.states) > states:
        return None
    try:
        with limits.limits(states=min(states, limits.current().states)):
            return minimal(graph_ops.compose(left, right, "no_match"))
    except OverflowError:
        return None
