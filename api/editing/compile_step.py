"""One step of compiling a grammar that is being edited, with what it remembers between edits."""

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
_RECENT_ROUNDS = 2


class RecentStore:
    """A cache that holds only what its last sound round of work used, and its latest rounds of any kind.

    So its size follows the grammar's, however many edits there are, and a spell of errors loses nothing.
    The stores of one `family` find each other's entries.
    """

    def __init__(self, family: list["RecentStore"]) -> None:
        self._family = family
        self._sound: dict[bytes, Any] = {}
        self._rounds: deque[dict[bytes, Any]] = deque([{}], _RECENT_ROUNDS)
        family.append(self)

    @property
    def entries(self) -> int:
        return len(self._sound.keys() | {key for held in self._rounds for key in held})

    def begin(self) -> None:
        if self._rounds[0]:
            self._rounds.appendleft({})

    def succeed(self) -> None:
        if len(self._rounds[0]) > 1:  # one hit on the whole says nothing about the parts
            self._sound = self._rounds[0]
            self._rounds = deque([self._sound], _RECENT_ROUNDS)

    def _holder(self, key: bytes) -> dict[bytes, Any] | None:
        holders = (held for store in self._family for held in (*store._rounds, store._sound))
        return next((held for held in holders if key in held), None)

    def has(self, key: bytes) -> bool:
        return self._holder(key) is not None

    def get(self, key: bytes) -> Any:
        held = self._holder(key)
        return None if held is None else self._rounds[0].setdefault(key, held[key])

    def put(self, key: bytes, value: Any) -> None:
        self._rounds[0][key] = value


class Outcome(NamedTuple, Generic[T]):
    """`value` is None if there were errors."""

    value: T | None
    diagnostics: tuple[Diagnostic, ...]


class Conditions(NamedTuple):
    """All but files that a result depends on."""

    options: Options
    limits: Mapping[str, int]


class _Memo(NamedTuple, Generic[T]):
    key: object
    stamps: dict[Path, Stamp]
    outcome: Outcome[T]


class Stage(Generic[T]):
    """Work may be broken off at any point, so its result is noted in one assignment at the end."""

    def __init__(self, desk: OpenFiles, store: RecentStore) -> None:
        self._desk = desk
        self._store = store
        self._memo: _Memo[T] | None = None
        self.last_sound: T | None = None
        """The latest value that came without errors."""

    def result(
        self,
        conditions: Conditions,
        inputs: Iterable[Path],
        work: Callable[[Job], T],
        after: object = None,
        texts: Mapping[Path, str] | None = None,
    ) -> Outcome[T]:
        """Do the work unless it is done.

        `after` stands for the results of other stages that it uses, and `texts` take the place of files.
        """
        stamps = {path: self._desk.stamp(path) for path in inputs}
        key, memo = (conditions, list(stamps), after, texts), self._memo
        if memo and memo.key == key and all(self._desk.stamp(path) == old for path, old in memo.stamps.items()):
            return memo.outcome
        started = time.time_ns()
        self._store.begin()
        job = Job({**conditions.options, "unsaved": {**self._desk.texts, **(texts or {})}}, store=self._store)
        try:
            with limits.limits(**conditions.limits):
                value, report = job.run(lambda: work(job))
            outcome, read = Outcome(value, report.warnings), (*report.files, *report.missed)
            self._store.succeed()
            self.last_sound = value
        except LexfstError as failure:
            outcome, read = Outcome(None, failure.diagnostics), failure.files
        stamps = {path: self._stamp_as_read(path, started) for path in read} | stamps
        self._memo = _Memo(key, stamps, outcome)
        return outcome

    def _stamp_as_read(self, path: Path, started: int) -> Stamp:
        """A file that has changed since the work started counts as missing, so that the work is done again."""
        stamp = self._desk.stamp(path)
        return None if isinstance(stamp, DiskStamp) and started <= stamp.changed <= time.time_ns() else stamp
