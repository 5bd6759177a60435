"""Whether a relation changes its inputs, gives several outputs, or has several paths; and for which inputs."""

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.state_search import Step, as_input, explored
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
    return is_identity(net_ops.compose(net_ops.invert(net), net))


def is_unambiguous(net: Transducer) -> bool:
    """Whether no input has two paths."""
    return ambiguous_inputs(net).graph.is_empty()


class _Point(NamedTuple):
    state: int
    lead: _Lead | None  # None once the path has changed its input


def changed_inputs(net: Transducer) -> Transducer:
    """The inputs that some path changes. Where the sides drift apart without bound, that is taken as a change."""
    graph = minimal(net.unweighted().graph)
    leads: dict[int, set[_Lead]] = {}

    def steps(point: _Point) -> Iterable[Step[_Point]]:
        for upper, lower, _, target in graph.arcs_of(point.state):
            lead = None if point.lead is None else point.lead.after(upper, lower)
            known = leads.setdefault(target, set())
            if lead is not None and len(known) < _MOST_LEADS:
                known.add(lead)
            yield Step(upper, _Point(target, lead if lead in known else None))

    def final(point: _Point) -> float:
        return math.inf if point.lead == _Lead() else graph.final(point.state)

    return Transducer(net.symbols, explored(_Point(graph.start, _Lead()), steps, final))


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

    def steps(paths: _TwoPaths) -> Iterable[Step[_TwoPaths]]:
        together = paths.phase is _Phase.TOGETHER
        second: dict[int, list[tuple[tuple[int, int], int]]] = {}
        for upper, lower, _, target in graph.arcs_of(paths.second):
            second.setdefault(as_input(upper), []).append(((upper, lower), target))
        for upper, lower, _, target in graph.arcs_of(paths.first):
            if upper == EPSILON:
                yield Step(EPSILON, _TwoPaths(target, paths.second, _Phase.WAITING if together else paths.phase))
            if upper != EPSILON or together:
                for pair, other in second.get(as_input(upper), []):
                    same = together and pair == (upper, lower)
                    yield Step(upper, _TwoPaths(target, other, _Phase.TOGETHER if same else _Phase.APART))
        if paths.phase is _Phase.APART:
            yield from (Step(EPSILON, paths._replace(second=other)) for _, other in second.get(EPSILON, []))

    def final(paths: _TwoPaths) -> float:
        return math.inf if paths.phase is _Phase.TOGETHER else graph.final(paths.first) + graph.final(paths.second)

    return Transducer(net.symbols, explored(_TwoPaths(graph.start, graph.start, _Phase.TOGETHER), steps, final))
