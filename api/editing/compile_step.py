"""One step of compiling a grammar that is being edited, and what the step keeps between edits.

A *step* makes one thing, such as the lexicon or the rules of one twolc file. A *run* is one attempt to make it,
and a run is *good* if it ends without errors. Work is saved in two ways:

    CompileStep   keeps the result of its last run. It runs again only when an input of that run has changed.
    RecentStore   keeps the pieces that recent runs compiled, such as single rules and blocks of lexc entries.

So after an edit to one rule, the lexicon's step does not run at all. The step of the twolc file does run, but it
finds the rules that the edit did not touch in its store.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from lexfst.building.job import Job, Options
from lexfst.editing.open_files import DiskStamp, OpenFiles, Stamp
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError

T = TypeVar("T")
_RECENT_RUNS = 2


class RecentStore:
    """One step's cache of compiled pieces, in memory.

    It holds only what the last good run used, and what the latest `_RECENT_RUNS` runs used, good or not. So its
    size follows the size of the grammar, however many edits there are. And when an error is corrected, the pieces
    from before the error are still there.

    A new store adds itself to `all_stores`, which has a store for each step of the grammar. It searches all of
    them, so one step finds a piece that another has compiled.
    """

    def __init__(self, all_stores: list["RecentStore"]) -> None:
        self._all_stores = all_stores
        self._last_good_run: dict[bytes, Any] = {}
        self._runs: deque[dict[bytes, Any]] = deque([{}], _RECENT_RUNS)
        all_stores.append(self)

    @property
    def entries(self) -> int:
        return len(self._last_good_run.keys() | {key for held in self._runs for key in held})

    def begin(self) -> None:
        """Start a run."""
        if self._runs[0]:
            self._runs.appendleft({})

    def succeed(self) -> None:
        """The run was good, so forget the pieces that only earlier runs used."""
        # If the whole result came from the cache, no piece was looked up, so keep the older entries.
        if len(self._runs[0]) > 1:
            self._last_good_run = self._runs[0]
            self._runs = deque([self._last_good_run], _RECENT_RUNS)

    def _holder(self, key: bytes) -> dict[bytes, Any] | None:
        holders = (held for store in self._all_stores for held in (*store._runs, store._last_good_run))
        return next((held for held in holders if key in held), None)

    def has(self, key: bytes) -> bool:
        return self._holder(key) is not None

    def get(self, key: bytes) -> Any:
        """A piece that is found counts as used by the current run."""
        held = self._holder(key)
        return None if held is None else self._runs[0].setdefault(key, held[key])

    def put(self, key: bytes, value: Any) -> None:
        self._runs[0][key] = value


class Outcome(NamedTuple, Generic[T]):
    """The result of a run. `value` is None if there were errors."""

    value: T | None
    diagnostics: tuple[Diagnostic, ...]


class Conditions(NamedTuple):
    """What a result depends on besides files."""

    options: Options
    limits: Mapping[str, int]


class _LastRun(NamedTuple, Generic[T]):
    key: object
    stamps: dict[Path, Stamp]
    outcome: Outcome[T]


class CompileStep(Generic[T]):
    """A step, with the result of its last run.

    An exception may interrupt a run at any point. So the result is recorded at the end, in one assignment.
    """

    def __init__(self, open_files: OpenFiles, store: RecentStore) -> None:
        self._open_files = open_files
        self._store = store
        self._last_run: _LastRun[T] | None = None
        self.last_good: T | None = None
        """The latest value that came without errors."""

    def result(
        self,
        conditions: Conditions,
        inputs: Iterable[Path],
        work: Callable[[Job], T],
        depends_on: object = None,
        texts: Mapping[Path, str] | None = None,
    ) -> Outcome[T]:
        """The outcome of `work`, which is run only if something has changed since the last run.

        inputs       the files that the work starts from; any others that it reads are watched too
        depends_on   the results of other steps that the work uses
        texts        texts to compile instead of these files
        """
        stamps = {path: self._open_files.stamp(path) for path in inputs}
        key, last = (conditions, list(stamps), depends_on, texts), self._last_run
        if (
            last
            and last.key == key
            and all(self._open_files.stamp(path) == old for path, old in last.stamps.items())
        ):
            return last.outcome
        started = time.time_ns()
        self._store.begin()
        job = Job({**conditions.options, "unsaved": {**self._open_files.texts, **(texts or {})}}, store=self._store)
        try:
            with limits.limits(**conditions.limits):
                value, report = job.run(lambda: work(job))
            outcome, read = Outcome(value, report.warnings), (*report.files, *report.missed)
            self._store.succeed()
            self.last_good = value
        except LexfstError as failure:
            outcome, read = Outcome(None, failure.diagnostics), failure.files
        stamps = {path: self._stamp_as_read(path, started) for path in read} | stamps
        self._last_run = _LastRun(key, stamps, outcome)
        return outcome

    def _stamp_as_read(self, path: Path, started: int) -> Stamp:
        """The stamp to record for a file that the run read.

        If the file has changed since the run started, the run may have read the older text. The file is then
        recorded as missing, so that the next call runs the work again.
        """
        stamp = self._open_files.stamp(path)
        return None if isinstance(stamp, DiskStamp) and started <= stamp.changed <= time.time_ns() else stamp
