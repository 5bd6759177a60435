"""Forked processes that stay, and apply one function to many small tasks.

`workers.py` forks once a task, which suits a few long ones.
"""

import fcntl
import os
import pickle
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO, Generic, NamedTuple, Self, TypeVar

from lexfst.runtime.plumbing.diagnostics import error
from lexfst.runtime.plumbing.workers import end_at_ctrl_c

Task = TypeVar("Task")
Value = TypeVar("Value")
_PIPE_SIZE = 1 << 20  # so that a member can hand in a value and go on


class _Member(NamedTuple):
    pid: int
    tasks: BinaryIO
    outcomes: BinaryIO


class Crew(Generic[Task, Value]):
    """Members are forked when first needed, and end with the `with` block or with this process."""

    def __init__(self, function: Callable[[Task], Value]) -> None:
        self._function = function
        self._members: list[_Member] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for member in self._members:
            with suppress(OSError):
                os.kill(member.pid, signal.SIGKILL)
                os.waitpid(member.pid, 0)
            for stream in (member.tasks, member.outcomes):
                with suppress(OSError):
                    stream.close()

    def map(self, tasks: Sequence[Task], hands: int) -> Iterator[Value]:
        """The values in order. The tasks are dealt round to so many processes, of which this is the first."""
        while len(self._members) < hands - 1:
            self._members.append(self._hire())
        for hand, member in enumerate(self._members[: hands - 1], 1):
            with suppress(BrokenPipeError):  # `_collect` tells of its death
                _send(tasks[hand::hands], member.tasks)
        for number, task in enumerate(tasks):
            hand = number % hands
            yield self._collect(self._members[hand - 1]) if hand else self._function(task)

    def _collect(self, member: _Member) -> Value:
        try:
            outcome: Value | Exception = pickle.load(member.outcomes)
        except (EOFError, pickle.UnpicklingError):
            raise error(
                "a worker process was killed, most likely for lack of memory", hint="Try --jobs 1."
            ) from None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _hire(self) -> _Member:
        (their_tasks, tasks), (outcomes, their_outcomes) = os.pipe(), os.pipe()
        with suppress(AttributeError, OSError):
            fcntl.fcntl(outcomes, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)
        if pid := os.fork():
            os.close(their_tasks)
            os.close(their_outcomes)
            return _Member(pid, os.fdopen(tasks, "wb"), os.fdopen(outcomes, "rb"))
        try:
            end_at_ctrl_c()
            os.close(tasks)
            os.close(outcomes)
            with open(their_tasks, "rb") as incoming, open(their_outcomes, "wb") as outgoing:
                while True:  # until the pipe's end raises EOFError
                    for task in pickle.load(incoming):
                        _send(self._attempt(task), outgoing)
        finally:
            os._exit(0)

    def _attempt(self, task: Task) -> Value | Exception:
        try:
            return self._function(task)
        except Exception as failure:
            return failure


def _send(item: object, stream: BinaryIO) -> None:
    pickle.dump(item, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()
