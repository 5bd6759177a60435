"""Tasks in forked processes, which start with all that the parent has already worked out."""

import os
import pickle
import select
import signal
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

from lexfst.runtime.plumbing.diagnostics import LexfstError, error

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
_PR_SET_PDEATHSIG = 1
_SECONDS_BETWEEN_CHECKS = 0.5


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def end_at_ctrl_c() -> None:
    """Let Ctrl-C end this worker quietly, unless it is ignored."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def end_with_parent(parent: int) -> None:
    """Let this process end when its parent does.

    Any system can do that by a timer, though not within a call of OpenFst. Linux can also do it at once.
    """

    def end_if_orphaned(*_: object) -> None:
        if os.getppid() != parent:
            os._exit(1)

    signal.signal(signal.SIGALRM, end_if_orphaned)
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_CHECKS, _SECONDS_BETWEEN_CHECKS)
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    end_if_orphaned()


def fork() -> int:
    """Fork a child that dies quietly at Ctrl-C, and with its parent."""
    parent, pid = os.getpid(), os.fork()
    if pid == 0:
        end_at_ctrl_c()
        end_with_parent(parent)
    return pid


def killed_worker() -> LexfstError:
    return error("a worker process was killed, most likely for lack of memory", hint="Try --jobs 1.")


class ForkedTasks(Generic[Key, Value]):
    """Runs each task in a process of its own, or at once in this process if not `parallel`.

    Leaving the `with` block kills the tasks that are still running.
    """

    def __init__(self, parallel: bool) -> None:
        self._parallel = parallel and hasattr(os, "fork")
        self._running: dict[int, tuple[Key, int]] = {}  # by the pipe that brings the outcome
        self._done: list[tuple[Key, Value]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pipe, (_key, pid) in self._running.items():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            os.close(pipe)

    def __len__(self) -> int:
        """How many tasks have been started and not collected."""
        return len(self._running) + len(self._done)

    def start(self, key: Key, task: Callable[[], Value]) -> None:
        if not self._parallel:
            self._done.append((key, task()))
            return
        reader, writer = os.pipe()
        pid = fork()
        if pid == 0:
            try:
                _report(task, writer)
            finally:
                os._exit(0)
        os.close(writer)
        self._running[reader] = key, pid

    def collect(self) -> tuple[Key, Value]:
        """Wait for any task; raise what it raised."""
        if self._done:
            return self._done.pop(0)
        pipe = select.select(list(self._running), [], [])[0][0]
        key, pid = self._running.pop(pipe)
        with open(pipe, "rb") as stream:
            data = stream.read()
        if os.waitpid(pid, 0)[1] or not data:
            raise killed_worker()
        succeeded, outcome = pickle.loads(data)
        if not succeeded:
            raise outcome
        return key, outcome


def in_order(tasks: Sequence[Callable[[], Value]]) -> Iterator[Value]:
    """Run all the tasks at once, the first in this process, and yield their values in their order."""
    with ForkedTasks[int, Value](parallel=True) as workers:
        for number, task in enumerate(tasks[1:], 1):
            workers.start(number, task)
        done = {0: tasks[0]()}
        for number in range(len(tasks)):
            while number not in done:
                done.update([workers.collect()])
            yield done.pop(number)


def _report(task: Callable[[], Any], pipe: int) -> None:
    try:
        outcome = True, task()
    except Exception as failure:
        outcome = False, failure
    with open(pipe, "wb") as stream:
        pickle.dump(outcome, stream, pickle.HIGHEST_PROTOCOL)
