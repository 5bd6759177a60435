"""Building a language state by state, for the few constructions that are no formula of the algebra."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.nets.symbols import IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

Node = TypeVar("Node", bound=Hashable)


def as_input(label: int) -> int:
    """The label of one side of an arc, as a language has it."""
    return IDENTITY if label == UNKNOWN else label


def explored(
    start: Node, steps: Callable[[Node], Iterable[tuple[int, Node]]], ends: Callable[[Node], bool]
) -> Graph:
    """The language whose states are the nodes that `steps` reaches, each step with the label that it reads."""
    sketch = Sketch()
    states, agenda = {start: sketch.add_state()}, [start]
    for node in agenda:
        limits.require_states(len(agenda))
        if ends(node):
            sketch.set_final(states[node], 0)
        for label, target in steps(node):
            if target not in states:
                states[target] = sketch.add_state()
                agenda.append(target)
            sketch.add_arc(states[node], as_input(label), as_input(label), 0, states[target])
    return minimal(sketch.finish())
