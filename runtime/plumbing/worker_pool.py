"""Forked processes that stay, and apply one function to many small tasks.

    with WorkerPool(len) as pool:
        list(pool.map(["a", "bc", "def"], processes=2))      # [1, 2, 3]

A worker starts with all that its parent had when it was forked, so only tasks and results are pickled.
`forking.py` forks once for each task instead, which suits a few long ones.
"""

import fcntl
import os
import pickle
import select
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO, Generic, NamedTuple, Self, TypeVar

from lexfst.runtime.plumbing.forking import fork, killed_worker

Task = TypeVar("Task")
Value = TypeVar("Value")
_PIPE_SIZE = 1 << 20  # so that a worker can hand in a result and go on


class _Worker(NamedTuple):
    process: int
    tasks: BinaryIO
    outcomes: BinaryIO


class WorkerPool(Generic[Task, Value]):
    """Workers are numbered from 0. Each is forked when first needed, and ends with the `with` block."""

    def __init__(self, function: Callable[[Task], Value]) -> None:
        self._function = function
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            with suppress(OSError):
                os.kill(worker.process, signal.SIGKILL)
                os.waitpid(worker.process, 0)
            for stream in (worker.tasks, worker.outcomes):
                with suppress(OSError):
                    stream.close()

    def map(self, tasks: Sequence[Task], processes: int) -> Iterator[Value]:
        """The results, in order. The tasks are dealt in turn to so many processes, starting with this one."""
        for worker in range(processes - 1):
            self.send(worker, tasks[worker + 1 :: processes])
        for number, task in enumerate(tasks):
            turn = number % processes
            outcome = self.receive(turn - 1) if turn else self._function(task)
            if isinstance(outcome, Exception):
                raise outcome
            yield outcome

    def start(self, count: int) -> None:
        """Make sure that there are so many workers."""
        while len(self._workers) < count:
            self._workers.append(self._fork_worker())

    def send(self, worker: int, tasks: Sequence[Task]) -> None:
        """Give a worker some tasks. The outcomes of all its earlier tasks must have been received."""
        self.start(worker + 1)
        with suppress(BrokenPipeError):  # `receive` tells of its death
            _send(tasks, self._workers[worker].tasks)

    def receive(self, worker: int) -> Value | Exception:
        """Wait for the result of the worker's next task, or for what that task raised."""
        try:
            outcome: Value | Exception = pickle.load(self._workers[worker].outcomes)
        except (EOFError, pickle.UnpicklingError):
            raise killed_worker() from None
        return outcome

    def wait_for_any(self, workers: Iterable[int]) -> list[int]:
        """Wait until one of the workers has finished, and list all that have. Each must have just one task."""
        numbers = {self._workers[worker].outcomes: worker for worker in workers}
        return [numbers[stream] for stream in select.select(list(numbers), [], [])[0]]

    def _fork_worker(self) -> _Worker:
        (their_tasks, tasks), (outcomes, their_outcomes) = os.pipe(), os.pipe()
        with suppress(AttributeError, OSError):
            fcntl.fcntl(outcomes, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)
        if process := fork():
            os.close(their_tasks)
            os.close(their_outcomes)
            return _Worker(process, os.fdopen(tasks, "wb"), os.fdopen(outcomes, "rb"))
        try:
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
