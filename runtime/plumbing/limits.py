"""Bounds on what a grammar may ask for, and the refusals past them."""

import sys
from _thread import allocate_lock
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, error

_FRAMES_A_LEVEL = 16


class NegativeCycleError(Exception):
    """A cycle of empty arcs has a negative weight, so no path is the lightest."""


class Limits(NamedTuple):
    nesting: int = 200
    repeat: int = 10_000
    expansion: int = 20_000
    includes: int = 32
    states: int = 20_000_000
    rule_states: int = 500_000
    results: int = 10_000


_current = ContextVar("limits", default=Limits())  # noqa: B039 (a tuple)


def current() -> Limits:
    return _current.get()


@contextmanager
def limits(**changes: int) -> Iterator[None]:
    """Change limits for the length of a `with` block, as in `with lexfst.limits(results=50):`."""
    for name, value in changes.items():
        if name not in Limits._fields or not 0 < value < 1 << 31:
            known = ", ".join(Limits._fields)
            raise error(f"cannot set the limit {name}={value}", hint=f"Give a positive number to one of: {known}.")
    token = _current.set(current()._replace(**changes))
    try:
        yield
    finally:
        _current.reset(token)


def refusal(name: str, what: str, place: Place | None) -> LexfstError:
    return error(
        f"{what} passes the limit {name}={getattr(current(), name)}",
        place,
        f"Simplify it, or raise the limit with --limit {name}=N.",
    )


class _Room:
    """Python's recursion limit is one for all threads, so the last to leave puts it back."""

    def __init__(self) -> None:
        self.lock = allocate_lock()
        self.users = 0
        self.usual = 0


_room = _Room()


@contextmanager
def room_to_nest() -> Iterator[None]:
    """Compilers recurse once a level of nesting; inside the block, Python may go as deep as that limit allows."""
    with _room.lock:
        if not _room.users:
            _room.usual = sys.getrecursionlimit()
        _room.users += 1
        needed = min(_room.usual + current().nesting * _FRAMES_A_LEVEL, 1 << 30)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), needed))
    try:
        yield
    finally:
        with _room.lock:
            _room.users -= 1
            if not _room.users:
                sys.setrecursionlimit(_room.usual)


def require_states(count: int) -> None:
    """Raise what `blaming` turns into a refusal, if a net may not have so many states."""
    if count > current().states:
        raise OverflowError("too many states")


def require_arcs(count: int) -> None:
    """The same for arcs, by the rule of the kernels' `check_growth`."""
    states = current().states
    if count > min(16 * (states + 256), 3 * states + (1 << 23), 1 << 30):
        raise OverflowError("too many arcs")


@contextmanager
def blaming(what: str, place: Callable[[], Place | None] = lambda: None, name: str = "states") -> Iterator[None]:
    """Name `what` if a net built inside the block passes the limit `name` on its states, or memory ends."""
    try:
        with limits(states=min(current().states, getattr(current(), name))):
            yield
    except OverflowError:
        name = name if getattr(current(), name) < current().states else "states"
        raise refusal(name, f"the automaton of {what}", place()) from None
    except MemoryError:
        raise error(f"memory ran out on {what}", place(), "Simplify it, or allow more memory.") from None
    except RecursionError:
        raise refusal("nesting", what, place()) from None
    except NegativeCycleError:
        raise error(f"{what} has a loop of empty arcs whose weight is negative", place()) from None
