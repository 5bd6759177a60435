"""Building a language state by state, for the few constructions that the algebra cannot express."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, NamedTuple, TypeVar

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets.symbols import IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

Node = TypeVar("Node", bound=Hashable)


def as_input(label: int) -> int:
    """The label that an acceptor has for one side of an arc. An acceptor's label for `?` is IDENTITY."""
    return IDENTITY if label == UNKNOWN else label


class Step(NamedTuple, Generic[Node]):
    reads: int
    target: Node
    weight: float = 0.0


def explored(start: Node, steps: Callable[[Node], Iterable[Step[Node]]], final: Callable[[Node], float]) -> Graph:
    """The minimal acceptor of a search from `start`. Its states are *nodes*, which may be any hashable values.

    `steps(node)` gives the arcs that leave a node. `final(node)` gives its final weight, which is infinite if no
    word ends there.
    """
    builder = GraphBuilder()
    states, agenda = {start: builder.add_state()}, [start]
    for node in agenda:
        limits.require_states(len(agenda))
        if final(node) != math.inf:
            builder.set_final(states[node], final(node))
        for reads, target, weight in steps(node):
            if target not in states:
                states[target] = builder.add_state()
                agenda.append(target)
            builder.add_arc(states[node], as_input(reads), as_input(reads), weight, states[target])
    return minimal(builder.finish())
