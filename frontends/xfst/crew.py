"""Tasks that wait for each other, on a few forked processes that last until all are done.

    with Crew(2) as crew:
        crew.add("a", [], lambda done: 1)
        crew.add("b", ["a"], lambda done: done["a"] + 1)
        crew.outcome("b")  # 2

A script has hundreds of small tasks, too small for a process each. The process that makes the crew only hands
out tasks, the earliest that is ready first, each with those results that its worker has not yet seen.
"""

import heapq
import os
import pickle
import select
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, BinaryIO, Generic, NamedTuple, Self, TypeVar

from lexfst.runtime.plumbing.diagnostics import error
from lexfst.runtime.plumbing.workers import Workers

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class _Task(NamedTuple, Generic[Key, Value]):
    awaited: Sequence[Key]
    work: Callable[[Mapping[Key, Value]], Value]


@dataclass
class _Worker(Generic[Key]):
    orders: BinaryIO
    replies: BinaryIO
    seen: set[Key] = field(default_factory=set)
    task: Key | None = None


class Crew(Generic[Key, Value]):
    """With a size of one there are no processes, and a task runs when its outcome is asked for."""

    def __init__(self, size: int) -> None:
        self._size = size if hasattr(os, "fork") else 1
        self._waiting: dict[Key, _Task[Key, Value]] = {}
        self._done: dict[Key, Value] = {}
        self._failed: dict[Key, Exception] = {}
        self._unmet: dict[Key, set[Key]] = {}  # what each task still awaits
        self._dependents: dict[Key, list[tuple[int, Key]]] = {}
        self._ready: list[tuple[int, Key]] = []  # a heap, by the order in which the tasks were added
        self._workers: list[_Worker[Key]] = []
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(BrokenPipeError):
            self._cleanup.close()

    def add(self, key: Key, awaited: Sequence[Key], work: Callable[[Mapping[Key, Value]], Value]) -> None:
        """All tasks must be added before the first outcome is asked for."""
        entry = len(self._waiting), key
        self._waiting[key], self._unmet[key] = _Task(awaited, work), set(awaited)
        for other in self._unmet[key]:
            self._dependents.setdefault(other, []).append(entry)
        if not awaited:
            self._ready.append(entry)

    def outcome(self, key: Key) -> Value:
        """The task's value, or its exception. Those that it awaits must have been asked for."""
        if self._size <= 1 and key not in self._done:
            self._done[key] = self._waiting.pop(key).work(self._done)
        if self._size > 1 and not self._workers:
            self._hire()
        while key not in self._done:
            if key in self._failed:
                raise self._failed[key]
            self._hand_out()
            self._take_in()
        self._hand_out()
        return self._done[key]

    def _hire(self) -> None:
        processes = self._cleanup.enter_context(Workers[int, None](parallel=True))
        for number in range(self._size):
            (orders_out, orders_in), (replies_out, replies_in) = os.pipe(), os.pipe()
            processes.start(number, partial(self._serve, orders_out, replies_in))
            os.close(orders_out)
            os.close(replies_in)
            orders = self._cleanup.enter_context(open(orders_in, "wb"))  # noqa: SIM115
            self._workers.append(_Worker(orders, self._cleanup.enter_context(open(replies_out, "rb"))))  # noqa: SIM115

    def _serve(self, orders_pipe: int, replies_pipe: int) -> None:
        """A worker's life. It has all the tasks, since it was forked after they were added."""
        with open(orders_pipe, "rb") as orders, open(replies_pipe, "wb") as replies:
            while True:
                key, news = pickle.load(orders)
                self._done |= news
                try:
                    self._done[key] = self._waiting[key].work(self._done)
                except Exception as failure:
                    _send((None, failure), replies)
                else:
                    _send((self._done[key], None), replies)

    def _hand_out(self) -> None:
        for worker in (worker for worker in self._workers if worker.task is None):
            if not self._ready:
                return
            worker.task = heapq.heappop(self._ready)[1]
            news = {
                key: self._done[key] for key in self._waiting.pop(worker.task).awaited if key not in worker.seen
            }
            worker.seen |= {worker.task, *news}
            with suppress(BrokenPipeError):  # its death is noticed when its reply is missed
                _send((worker.task, news), worker.orders)

    def _take_in(self) -> None:
        busy = {worker.replies: worker for worker in self._workers if worker.task is not None}
        for pipe in select.select(list(busy), [], [])[0]:
            worker = busy[pipe]
            assert worker.task is not None
            try:
                value, failure = pickle.load(pipe)
            except (EOFError, pickle.UnpicklingError):
                message = "a worker process was killed, most likely for lack of memory"
                raise error(message, hint="Try --jobs 1.") from None
            if failure is None:
                self._done[worker.task] = value
                for number, key in self._dependents.pop(worker.task, ()):
                    self._unmet[key].remove(worker.task)
                    if not self._unmet[key]:
                        heapq.heappush(self._ready, (number, key))
            else:
                self._failed[worker.task] = failure
            worker.task = None


def _send(message: Any, pipe: BinaryIO) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()
