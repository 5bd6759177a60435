"""Whether a relation changes its inputs, gives several outputs, or has several paths; and for which inputs."""

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.state_search import Step, as_input, explored
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal

_MOST_DELAYS = 64  # a state that is reached with more different delays than this is taken to change its input


class _Delay(NamedTuple):
    """The symbols that one side of a path has, and that the other side has yet to repeat.

    After `a:0 b:0 0:a`, the upper side is ahead by `b`. At most one of the two fields is not empty.
    """

    upper: tuple[int, ...] = ()
    lower: tuple[int, ...] = ()

    def after(self, upper: int, lower: int) -> "_Delay | None":
        """The delay after one more pair, or None if the two sides can now differ."""
        if UNKNOWN in (upper, lower) or (upper == IDENTITY and (self.upper or self.lower)):
            return None
        above = (*self.upper, upper) if upper else self.upper
        below = (*self.lower, lower) if lower else self.lower
        if above and below:
            return _Delay(above[1:], below[1:]) if above[0] == below[0] else None
        return _Delay(above, below)


def is_identity(net: Transducer) -> bool:
    """Whether every path gives its input back. All paths to a state must then have the same delay."""
    graph = minimal(net.graph)
    delays, agenda = {graph.start: _Delay()}, [graph.start]
    while agenda:
        state = agenda.pop()
        if graph.final(state) != math.inf and delays[state] != _Delay():
            return False
        for upper, lower, _, target in graph.arcs_of(state):
            delay = delays[state].after(upper, lower)
            if target not in delays:
                agenda.append(target)
            if delay is None or delays.setdefault(target, delay) != delay:
                return False
    return True


def is_functional(net: Transducer) -> bool:
    """Whether no input has two outputs."""
    return is_identity(net_ops.compose(net_ops.invert(net), net))


def is_unambiguous(net: Transducer) -> bool:
    """Whether no input has two paths."""
    return ambiguous_inputs(net).graph.is_empty()


def is_infinitely_ambiguous(net: Transducer) -> bool:
    """Whether some cycle reads nothing on the upper side."""
    unread = {EPSILON, *flags_in(net.symbols)}
    return net.graph.relabelled(lambda *pair: [pair] if pair[0] in unread else []).topological_order() is None


class _Point(NamedTuple):
    state: int
    delay: _Delay | None  # None once the path has changed its input


def changed_inputs(net: Transducer) -> Transducer:
    """The inputs that some path changes. A delay that grows without bound is taken as a change."""
    graph = minimal(net.unweighted().graph)
    delays: dict[int, set[_Delay]] = {}

    def steps(point: _Point) -> Iterable[Step[_Point]]:
        for upper, lower, _, target in graph.arcs_of(point.state):
            delay = None if point.delay is None else point.delay.after(upper, lower)
            known = delays.setdefault(target, set())
            if delay is not None and len(known) < _MOST_DELAYS:
                known.add(delay)
            yield Step(upper, _Point(target, delay if delay in known else None))

    def final(point: _Point) -> float:
        return math.inf if point.delay == _Delay() else graph.final(point.state)

    return Transducer(net.symbols, explored(_Point(graph.start, _Delay()), steps, final))


class _Phase(Enum):
    """Whether the two paths have taken the same arcs so far."""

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
