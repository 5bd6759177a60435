"""Trying a construction that is worth having only if it stays small."""

from collections.abc import Callable
from typing import TypeVar

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

Result = TypeVar("Result")
_GROWTH = 6


def within(states: float, build: Callable[[], Result]) -> Result | None:
    """The result of `build()`, or None if an automaton on the way has more states than this."""
    try:
        with limits.limits(states=max(1, min(int(states), limits.current().states))):
            return build()
    except OverflowError:
        return None


def simplified(graph: Graph) -> Graph:
    """The graph minimized, or as it is if determinizing would make it much larger."""
    return within(_GROWTH * graph.states, lambda: minimal(graph)) or graph
