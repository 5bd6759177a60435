"""Bounds on what a grammar may ask for, and the errors for passing them.

Code that builds a net raises a plain OverflowError when the net has too many states or arcs. A caller that knows
what is being built turns that into a message for the user:

    with blaming("the composition"):      # error: the automaton of the composition passes the limit states=...
        ...

A caller that has another way to try catches the OverflowError instead.
"""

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
    match: int = 200_000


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
    """The error that says that `what` passes the limit `name`."""
    return error(
        f"{what} passes the limit {name}={getattr(current(), name)}",
        place,
        f"Simplify it, or raise the limit with --limit {name}=N.",
    )


class _RecursionLimit:
    """Python has one recursion limit for all threads. So the last thread to leave `room_to_nest` restores it."""

    def __init__(self) -> None:
        self.lock = allocate_lock()
        self.users = 0
        self.usual = 0


_recursion_limit = _RecursionLimit()


@contextmanager
def room_to_nest() -> Iterator[None]:
    """Raise Python's recursion limit for the length of a `with` block.

    Compilers recurse at each level of nesting, and must be able to go as deep as the limit `nesting` allows.
    """
    with _recursion_limit.lock:
        if not _recursion_limit.users:
            _recursion_limit.usual = sys.getrecursionlimit()
        _recursion_limit.users += 1
        needed = min(_recursion_limit.usual + current().nesting * _FRAMES_A_LEVEL, 1 << 30)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), needed))
    try:
        yield
    finally:
        with _recursion_limit.lock:
            _recursion_limit.users -= 1
            if not _recursion_limit.users:
                sys.setrecursionlimit(_recursion_limit.usual)


def require_states(count: int) -> None:
    """Raise OverflowError if a net may not have so many states."""
    if count > current().states:
        raise OverflowError("too many states")


def most_arcs() -> int:
    """How many arcs a net may have. `check_growth` in `kernels/structs.pxd` has the same bound, and explains it."""
    states = current().states
    return min(16 * (states + 256), 3 * states + (1 << 23), 1 << 30)


def require_arcs(count: int) -> None:
    """Raise OverflowError if a net may not have so many arcs."""
    if count > most_arcs():
        raise OverflowError("too many arcs")


@contextmanager
def blaming(what: str, place: Callable[[], Place | None] = lambda: None, name: str = "states") -> Iterator[None]:
    """Turn a passed limit, or a lack of memory, inside the block into an error that names `what`.

    `name` is the limit on the states of the nets that the block builds, such as "rule_states". The limit `states`
    holds as well. `place` is called only if there is an error.
    """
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
