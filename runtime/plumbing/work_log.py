"""What a piece of work has to tell besides its result: warnings, and how long each stage took."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lexfst.runtime.plumbing.diagnostics import Diagnostic


class WorkLog:
    def __init__(self) -> None:
        self.warnings: list[Diagnostic] = []  # and notes
        self.timings: list[tuple[str, float]] = []  # of work that was done, not taken from the cache

    @contextmanager
    def stage(self, name: str, announce: Callable[[str], None] | None = None) -> Iterator[None]:
        """Time a `with` block. `announce` is first told its name."""
        if announce:
            announce(name)
        started = time.perf_counter()
        yield
        self.timings.append((name, time.perf_counter() - started))
