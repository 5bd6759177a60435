"""A chain of compositions, `a || b || c`, grouped so that a large net is gone over fewer times."""

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

# Joining two neighbours first is given up at one state for this many arcs of the net that they are to filter.
# That is an eighth of its arcs at most, so a failed try costs little.
_ARCS_A_STATE = 128


def compose_all(graphs: list[Graph]) -> Graph:
    """Composition is associative, alignment included, so the grouping does not show."""
    result, waiting = graphs[0], graphs[:0:-1]
    while waiting:
        right = waiting.pop()
        while waiting and (joined := _if_small(right, waiting[-1], result.arc_count // _ARCS_A_STATE)):
            right = joined
            waiting.pop()
        result = _compose(result, right)
    return result


def _compose(left: Graph, right: Graph) -> Graph:
    return minimal(graph_ops.compose(left, right, "no_match"))


def _if_small(left: Graph, right: Graph, states: int) -> Graph | None:
    if max(left.states, right.states) > states:
        return None
    try:
        with limits.limits(states=min(states, limits.current().states)):
            return _compose(left, right)
    except OverflowError:
        return None
