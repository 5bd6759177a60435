"""Running tasks that wait for each other's results, side by side where they can.

    with Scheduler(2) as scheduler:
        scheduler.add("a", [], lambda done: 1)
        scheduler.add("b", ["a"], lambda done: done["a"] + 1)
        scheduler.outcome("b")  # 2

A script has hundreds of small tasks, so they run on a pool of workers. This process only hands them out. The
earliest task that is ready goes first. Its worker is sent those of the task's inputs that it does not have yet.
"""

import heapq
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, Self, TypeVar

from lexfst.runtime.plumbing.worker_pool import WorkerPool

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class _Task(NamedTuple, Generic[Key, Value]):
    awaited: Sequence[Key]
    work: Callable[[Mapping[Key, Value]], Value]


class Scheduler(Generic[Key, Value]):
    """With one process there are no workers, and a task runs when its outcome is asked for."""

    def __init__(self, processes: int) -> None:
        self._processes = processes
        self._pool = WorkerPool(self._run_in_worker)
        self._waiting: dict[Key, _Task[Key, Value]] = {}
        self._done: dict[Key, Value] = {}
        self._failed: dict[Key, Exception] = {}
        self._unmet: dict[Key, set[Key]] = {}  # what each task still awaits
        self._dependents: dict[Key, list[tuple[int, Key]]] = {}
        self._ready: list[tuple[int, Key]] = []  # a heap, by the order in which the tasks were added
        self._running: dict[int, Key] = {}  # by worker
        self._seen: list[set[Key]] = [set() for _ in range(processes)]  # the results that each worker has

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.__exit__()

    def add(self, key: Key, awaited: Sequence[Key], work: Callable[[Mapping[Key, Value]], Value]) -> None:
        """All tasks must be added before the first outcome is asked for."""
        entry = len(self._waiting), key
        self._waiting[key], self._unmet[key] = _Task(awaited, work), set(awaited)
        for other in self._unmet[key]:
            self._dependents.setdefault(other, []).append(entry)
        if not awaited:
            self._ready.append(entry)

    def outcome(self, key: Key) -> Value:
        """Return the task's value, or raise its exception. Ask first for the tasks that it awaits."""
        if self._processes <= 1:
            if key not in self._done:
                self._done[key] = self._waiting.pop(key).work(self._done)
            return self._done[key]
        self._pool.start(self._processes)  # before any task leaves `_waiting`, so that each worker has them all
        while key not in self._done:
            if key in self._failed:
                raise self._failed[key]
            self._hand_out()
            self._collect()
        self._hand_out()
        return self._done[key]

    def _run_in_worker(self, order: tuple[Key, dict[Key, Value]]) -> Value:
        key, inputs = order
        self._done |= inputs
        self._done[key] = self._waiting[key].work(self._done)
        return self._done[key]

    def _hand_out(self) -> None:
        for worker, seen in enumerate(self._seen):
            if self._ready and worker not in self._running:
                key = self._running[worker] = heapq.heappop(self._ready)[1]
                inputs = {other: self._done[other] for other in self._waiting.pop(key).awaited if other not in seen}
                seen |= {key, *inputs}
                self._pool.send(worker, [(key, inputs)])

    def _collect(self) -> None:
        for worker in self._pool.wait_for_any(self._running):
            key, outcome = self._running.pop(worker), self._pool.receive(worker)
            if isinstance(outcome, Exception):
                self._failed[key] = outcome
                continue
            self._done[key] = outcome
            for number, dependent in self._dependents.pop(key, ()):
                self._unmet[dependent].remove(key)
                if not self._unmet[dependent]:
                    heapq.heappush(self._ready, (number, dependent))
