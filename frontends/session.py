"""What one compilation has of the world: files, the cache, processes, and a journal of what it did."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import files, limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source, error, warning
from lexfst.runtime.plumbing.text import source_of
from lexfst.runtime.plumbing.workers import in_order

T = TypeVar("T")


def digest(*parts: object) -> bytes:
    """A hash of bytes, and of anything else by its repr."""
    state = sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.digest()[:20]


class Store(Protocol):
    def get(self, key: bytes) -> Any: ...

    def has(self, key: bytes) -> bool: ...

    def put(self, key: bytes, value: Any) -> None: ...


class Journal:
    """The effects of a piece of work. A cached result carries them, so that it acts like a fresh one."""

    def __init__(self) -> None:
        self.warnings: list[Diagnostic] = []
        self.reads: dict[str, bytes] = {}  # path -> digest
        self.writes: dict[str, bytes] = {}  # path -> content
        self.timings: list[tuple[str, float]] = []  # of work that was done, not taken from the cache

    def extend(self, other: "Journal") -> None:
        self.warnings += other.warnings
        self.reads |= {path: code for path, code in other.reads.items() if path not in self.writes}
        self.writes |= other.writes
        self.timings += other.timings


class Session:
    def __init__(
        self,
        loader: Callable[[str, bytes], Transducer],
        *,
        encoding: str = "utf-8",
        store: Store | None = None,
        jobs: int = 1,
        confine_to: Path | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.encoding = encoding
        self.jobs = jobs
        self.journal = Journal()
        self._loader = loader
        self._store = store
        self._folder = confine_to and confine_to.resolve()
        self._progress = progress
        limits.make_room_to_nest()

    def warn(self, kind: str, message: str, place: Place | None, hint: str = "") -> None:
        self.journal.warnings.append(warning(kind, message, place, hint))

    def allow(self, path: Path, place: Place | None) -> None:
        if self._folder and not path.resolve().is_relative_to(self._folder):
            raise error(f"'{path}' is outside the grammar's folder", place, "Move it inside, or drop --confine.")

    def read_bytes(self, path: Path, place: Place | None) -> bytes:
        """Read a file that the grammar names at `place`."""
        self.allow(path, place)
        if path.exists() and not path.is_file():
            raise error(f"cannot read '{path}': it is not a regular file", place)
        self.journal.reads.setdefault(str(path), b"")  # so that a watcher waits for it, should it be missing
        data = files.read_bytes(path, place)
        if str(path) in self.journal.writes:
            del self.journal.reads[str(path)]
        else:
            self.journal.reads[str(path)] = digest(data)
        return data

    def read_text(self, path: Path, place: Place | None) -> Source:
        return source_of(str(path), self.read_bytes(path, place), self.encoding)

    def read_net(self, path: Path, place: Place | None) -> Transducer:
        data = self.read_bytes(path, place)
        try:
            return self._loader(str(path), data)
        except LexfstError as failure:
            raise error(f"cannot use '{path}' here", place, str(failure)) from None

    def write(self, path: Path, data: bytes, place: Place | None) -> None:
        self.allow(path, place)
        files.write_bytes(path, data, place)
        self.journal.writes[str(path)] = data

    def announce(self, name: str) -> None:
        if self._progress:
            self._progress(name)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        self.announce(name)
        started = time.perf_counter()
        yield
        self.journal.timings.append((name, time.perf_counter() - started))

    def apart(self, work: Callable[[], T]) -> tuple[T, Journal]:
        """Do the work with a journal of its own. If it fails, its warnings travel with the error."""
        outer, self.journal = self.journal, Journal()
        try:
            return work(), self.journal
        except LexfstError as failure:
            outer.reads |= self.journal.reads
            raise LexfstError(*self.journal.warnings, *failure.diagnostics) from None
        finally:
            self.journal = outer

    def _key(self, parts: Sequence[object]) -> bytes:
        return digest(self.encoding, self._folder, limits.current(), *parts)

    def has(self, key: Sequence[object]) -> bool:
        """Whether `recall` is likely to succeed."""
        return self._store is not None and self._store.has(self._key(key))

    def recall(self, key: Sequence[object]) -> Any:
        """The stored value, with its effects done again; None if there is none or its inputs have changed."""
        entry = self._store.get(self._key(key)) if self._store else None
        if entry is None:
            return None
        value, journal = entry
        if any(_digest_of(path) != code for path, code in journal.reads.items()):
            return None
        for path, data in journal.writes.items():
            if _digest_of(path) != digest(data):
                self.write(Path(path), data, None)
        journal.timings = []
        self.journal.extend(journal)
        return value

    def remember(self, key: Sequence[object], work: Callable[[], T]) -> T:
        value, journal = self.apart(work)
        if self._store:
            self._store.put(self._key(key), (value, journal))
        self.journal.extend(journal)
        return value

    def cached(self, key: Sequence[object], work: Callable[[], T]) -> T:
        """The key must cover all that the work depends on, but for the files that it reads through the session."""
        value = self.recall(key)
        return self.remember(key, work) if value is None else cast(T, value)

    def side_by_side(self, tasks: Sequence[Callable[[], T]], worth: int) -> list[T]:
        """Run the tasks on as many processes as they are `worth`, this one included. The order is kept."""
        shares = max(1, min(self.jobs, len(tasks), worth))

        def run_share(share: int) -> list[tuple[T, Journal]]:
            return [self.apart(task) for task in tasks[share::shares]]

        done = list(in_order([partial(run_share, share) for share in range(shares)]))
        outcomes = [done[number % shares][number // shares] for number in range(len(tasks))]
        for _, journal in outcomes:
            self.journal.extend(journal)
        return [value for value, _ in outcomes]


def _digest_of(path: str) -> bytes | None:
    try:
        return digest(Path(path).read_bytes())
    except OSError:
        return None
