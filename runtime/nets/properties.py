"""Whether a relation changes its inputs, gives several outputs, or has several paths; and for which inputs."""

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from lexfst.runtime.nets import operations
from lexfst.runtime.nets.exploring import as_input, explored
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer, minimal

_MOST_LEADS = 64  # a state that is reached with more different leads than this is taken to change its input


class _Lead(NamedTuple):
    """What one side of a path has, and the other has yet to repeat."""

    upper: tuple[int, ...] = ()
    lower: tuple[int, ...] = ()

    def after(self, upper: int, lower: int) -> "_Lead | None":
        """None if the sides can now differ."""
        if UNKNOWN in (upper, lower) or (upper == IDENTITY and (self.upper or self.lower)):
            return None
        above = (*self.upper, upper) if upper else self.upper
        below = (*self.lower, lower) if lower else self.lower
        if above and below:
            return _Lead(above[1:], below[1:]) if above[0] == below[0] else None
        return _Lead(above, below)


def is_identity(net: Transducer) -> bool:
    """Whether every path gives its input back. All paths to a state must then arrive with one lead."""
    graph = minimal(net.graph)
    leads, agenda = {graph.start: _Lead()}, [graph.start]
    while agenda:
        state = agenda.pop()
        if graph.final(state) != math.inf and leads[state] != _Lead():
            return False
        for upper, lower, _, target in graph.arcs_of(state):
            lead = leads[state].after(upper, lower)
            if target not in leads:
                agenda.append(target)
            if lead is None or leads.setdefault(target, lead) != lead:
                return False
    return True


def is_functional(net: Transducer) -> bool:
    """Whether no input has two outputs."""
    return is_identity(operations.compose(operations.invert(net), net))


def is_unambiguous(net: Transducer) -> bool:
    """Whether no input has two paths."""
    return ambiguous_inputs(net).graph.is_empty()


def changed_inputs(net: Transducer) -> Transducer:
    """The inputs that some path changes. Where the sides drift apart without bound, that is taken as a change."""
    graph = minimal(net.graph)
    leads: dict[int, set[_Lead]] = {}

    def steps(node: tuple[int, _Lead | None]) -> Iterable[tuple[int, tuple[int, _Lead | None]]]:
        state, before = node
        for upper, lower, _, target in graph.arcs_of(state):
            lead = None if before is None else before.after(upper, lower)
            known = leads.setdefault(target, set())
            if lead is not None and len(known) < _MOST_LEADS:
                known.add(lead)
            yield upper, (target, lead if lead in known else None)

    def ends(node: tuple[int, _Lead | None]) -> bool:
        return graph.final(node[0]) != math.inf and node[1] != _Lead()

    start: tuple[int, _Lead | None] = graph.start, _Lead()
    return Transducer(net.symbols, explored(start, steps, ends))


class _Phase(Enum):
    TOGETHER = 0
    WAITING = 1  # the first path took an arc that reads nothing, and the second must not
    APART = 2


class _TwoPaths(NamedTuple):
    first: int
    second: int
    phase: _Phase


def ambiguous_inputs(net: Transducer) -> Transducer:
    """The inputs that have several paths, found by following two paths at once."""
    graph = minimal(net.unweighted().graph)

    def steps(paths: _TwoPaths) -> Iterable[tuple[int, _TwoPaths]]:
        together = paths.phase is _Phase.TOGETHER
        second: dict[int, list[tuple[tuple[int, int], int]]] = {}
        for upper, lower, _, target in graph.arcs_of(paths.second):
            second.setdefault(as_input(upper), []).append(((upper, lower), target))
        for upper, lower, _, target in graph.arcs_of(paths.first):
            if upper == EPSILON:
                yield EPSILON, _TwoPaths(target, paths.second, _Phase.WAITING if together else paths.phase)
            if upper != EPSILON or together:
                for pair, other in second.get(as_input(upper), []):
                    same = together and pair == (upper, lower)
                    yield upper, _TwoPaths(target, other, _Phase.TOGETHER if same else _Phase.APART)
        if paths.phase is _Phase.APART:
            yield from ((EPSILON, paths._replace(second=other)) for _, other in second.get(EPSILON, []))

    def ends(paths: _TwoPaths) -> bool:
        return paths.phase is not _Phase.TOGETHER and math.inf not in map(graph.final, paths[:2])

    return Transducer(net.symbols, explored(_TwoPaths(graph.start, graph.start, _Phase.TOGETHER), steps, ends))
