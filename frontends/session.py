"""A compilation's access to everything outside its source text: files, other languages, the cache and processes.

A frontend reads files, writes files and gives warnings only through its `Session`. The session records each of
these effects in a `Journal`. A cached result is stored with its journal, which tells whether the result is still
valid and which effects to repeat.

Say that `a.fst` includes `b.fst` and draws a warning:

    session.cached(("sfst", text_of_a), compile_a)   runs compile_a; its journal gets b.fst's digest and the warning
    the same call tomorrow                           b.fst has that digest still: the stored net, and the warning
    the same call once b.fst is edited               runs compile_a again
"""

import os
import stat
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from lexfst.runtime.nets import engine
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import dry_runs, files, limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source, error, warning
from lexfst.runtime.plumbing.digests import digest
from lexfst.runtime.plumbing.files import StrPath
from lexfst.runtime.plumbing.forking import in_order
from lexfst.runtime.plumbing.text import source_of
from lexfst.runtime.plumbing.work_log import WorkLog

__all__ = ["Journal", "Session", "Store", "digest", "is_stream"]

T = TypeVar("T")
ABSENT = b""  # stands for the digest of a file that was looked for and not found
_STREAMS = ("/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/null")


def is_stream(path: StrPath) -> bool:
    """Whether this is a pipe, an open descriptor or the null device: a file that does not keep what it is given."""
    name = os.fspath(path)
    if name in _STREAMS or name.startswith(("/dev/fd/", "/proc/self/fd/")):
        return True
    try:
        return stat.S_ISFIFO(os.stat(name).st_mode)
    except (OSError, ValueError):
        return False


class Store(Protocol):
    """Where results are kept between runs. `get` gives None for a key that it lacks."""

    def get(self, key: bytes) -> Any: ...

    def has(self, key: bytes) -> bool: ...

    def put(self, key: bytes, value: Any) -> None: ...


class Journal(WorkLog):
    """The effects of a piece of work. A cached result carries them, so that it acts like a fresh one."""

    def __init__(self) -> None:
        super().__init__()
        self.reads: dict[str, bytes] = {}  # path -> digest
        self.misses: set[str] = set()  # paths that were tried in vain: a file there would change the result
        self.writes: dict[str, bytes] = {}  # path -> content
        self.remarks: list[str] = []  # status lines, which the stand-ins for other toolkits' commands print
        self.has_streams = False  # a pipe or the like was read or written, which cannot be checked or repeated

    def extend(self, other: "Journal") -> None:
        self.warnings += other.warnings
        for path, code in other.reads.items():
            self.note_read(path, code)
        self.misses |= other.misses
        self.writes |= other.writes
        self.timings += other.timings
        self.remarks += other.remarks
        self.has_streams |= other.has_streams

    def note_read(self, path: str, code: bytes) -> None:
        """What counts is the file as the work first found it, before any write of its own."""
        if path not in self.writes:
            self.reads.setdefault(path, code)


class _Entry(NamedTuple):
    """What the store keeps under a key."""

    value: Any
    journal: Journal


class Session:
    def __init__(
        self,
        loader: Callable[[str, bytes], Transducer],
        *,
        compilers: Mapping[str, Callable[[Source], Transducer]] | None = None,
        encoding: str = "utf-8",
        store: Store | None = None,
        jobs: int = 1,
        folder: Path = Path(),
        confine_to: Path | None = None,
        unsaved: Mapping[Any, str] | None = None,
        write_files: bool = True,
        guard: Callable[[Path, bytes], None] | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        """No frontend imports another, so what one needs of the others is handed in.

        loader       a file's name and bytes -> the saved net in it
        compilers    a language's name -> its compiler
        folder       what file names in a grammar are relative to; HFST and foma use the working folder
        confine_to   the folder outside which a grammar may neither read nor write
        unsaved      path -> text that stands in for that file, as in an editor
        write_files  if false, what a grammar writes stays in memory, where it can read it back
        guard        raises if these bytes may not replace that file
        progress     is told the name of each stage as it begins
        """
        self.encoding = encoding
        self.jobs = jobs
        self.folder = folder
        self.journal = Journal()
        self.write_files = write_files
        self._reads_streams = write_files  # an editor's session must not wait for a pipe, or take its input
        self._loader = loader
        self._compilers = compilers or {}
        self._store = store
        self._confine_to = confine_to and confine_to.resolve()
        self._unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}
        self._unwritten: dict[str, bytes] = {}
        self._sources: set[str] = set()
        self._guard = guard
        self._progress = progress

    # Diagnostics and progress

    def warn(self, kind: str, message: str, place: Place | None, hint: str = "") -> None:
        self.journal.warnings.append(warning(kind, message, place, hint))

    def note(self, kind: str, message: str, place: Place | None, hint: str = "") -> None:
        """Tell the user something that is not a fault.

        Of the notes of kind `dialect` the user sees only the first, and none if a dialect was named.
        """
        self.journal.warnings.append(Diagnostic("note", message, place, hint, kind))

    def announce(self, name: str) -> None:
        if self._progress:
            self._progress(name)

    def stage(self, name: str) -> AbstractContextManager[None]:
        return self.journal.stage(name, self._progress)

    # Files. `place` is always where the grammar names the file.

    def allow(self, path: Path, place: Place | None) -> None:
        """Raise if the grammar may not read or write this path."""
        if self._confine_to and not Path(os.path.realpath(path)).is_relative_to(self._confine_to):
            raise error(f"'{path}' is outside the grammar's folder", place, "Move it inside, or drop --confine.")

    def unsaved_text(self, path: StrPath) -> str | None:
        return self._unsaved.get(os.path.realpath(path)) if self._unsaved else None

    def exists(self, path: Path) -> bool:
        """Whether there is such a file. Ask here, so that the cache notices when one appears."""
        found = self._is_file(path)
        if not found:
            self.journal.misses.add(str(path))
        return found

    def find(self, *candidates: Path) -> Path:
        """The first candidate that exists, or else the first."""
        return next(filter(self.exists, candidates), candidates[0])

    def read_bytes(self, path: Path, place: Place | None) -> bytes:
        self.allow(path, place)
        data = self._in_memory(path)
        try:
            if data is None:
                if os.path.exists(path) and not os.path.isfile(path):
                    raise error(f"cannot read '{path}': it is not a regular file", place)
                data = files.read_bytes(path, place)
        finally:  # a missing file is noted too, so that a watcher waits for it
            self.journal.note_read(str(path), ABSENT if data is None else digest(data))
        return data

    def read_stream(self, path: Path, place: Place | None) -> bytes:
        """All that a pipe or the like still has. The work that asks for it is not cached."""
        self.allow(path, place)
        if not self._reads_streams:
            raise error(f"cannot read '{path}': it is not a regular file", place)
        self.journal.has_streams = True
        return files.read_bytes(path, place)

    def read_text(self, path: Path, place: Place | None) -> Source:
        encoding = self.encoding if self.unsaved_text(path) is None else "utf-8"
        if str(path) not in self.journal.writes:
            self.protect(path)
        return source_of(str(path), self.read_bytes(path, place), encoding)

    def read_net(self, path: Path, place: Place | None) -> Transducer:
        data = self.read_bytes(path, place)
        try:
            return self._loader(str(path), data)
        except LexfstError as failure:
            raise error(f"cannot use '{path}' here", place, str(failure)) from None

    def compile(self, language: str, source: Source) -> Transducer:
        """The net of a source in another frontend's language."""
        return self._compilers[language](source)

    def protect(self, path: StrPath) -> None:
        """Note that a file is a source, which the grammar may not write over."""
        self._sources.add(os.fspath(path))

    def write(self, path: Path, data: bytes, place: Place | None) -> None:
        self.allow(path, place)
        if any(files.same_file(path, source) for source in self._sources):
            raise error(f"'{path}' is one of the sources, and would be lost", place, "Name another file.")
        if self.write_files:
            try:
                if self._guard:
                    self._guard(path, data)
            except LexfstError as failure:
                raise LexfstError(*(item._replace(place=place) for item in failure.diagnostics)) from None
            files.write_bytes(path, data, place)
        else:
            self._unwritten[os.path.realpath(path)] = data
        self.journal.writes[str(path)] = data
        self.journal.has_streams |= is_stream(path)

    def _in_memory(self, path: StrPath) -> bytes | None:
        if (text := self.unsaved_text(path)) is not None:
            return text.encode("utf-8", "surrogatepass")
        return self._unwritten.get(os.path.realpath(path)) if self._unwritten else None

    def _is_file(self, path: StrPath) -> bool:
        return os.path.isfile(dry_runs.to_read(os.fspath(path))) or self._in_memory(path) is not None

    def _digest_now(self, path: str) -> bytes:
        data = self._in_memory(path)
        try:
            return digest(Path(path).read_bytes() if data is None else data) if self._is_file(path) else ABSENT
        except OSError:
            return ABSENT

    # The cache

    def cached(self, key: Sequence[object], work: Callable[[], T]) -> T:
        """The stored value for the key, or else the value of `work`, which is then stored.

        The key must cover all that the work depends on, except the files that it reads through the session.
        """
        value = self.recall(key)
        return self.remember(key, work) if value is None else cast(T, value)

    def has(self, key: Sequence[object]) -> bool:
        """Whether `recall` is likely to succeed."""
        return self._store is not None and self._store.has(self._key(key))

    def recall(self, key: Sequence[object]) -> Any:
        """The stored value, with its effects done again; None if there is none or its inputs have changed."""
        entry: _Entry | None = self._store.get(self._key(key)) if self._store else None
        if entry is None or not self._is_current(entry.journal):
            return None
        for path, data in entry.journal.writes.items():
            self.write(Path(path), data, None)  # even if unchanged, since make goes by the time of the file
        entry.journal.timings = []
        self.journal.extend(entry.journal)
        return entry.value

    def remember(
        self, key: Sequence[object], work: Callable[[], T], is_kept: Callable[[T], bool] | None = None
    ) -> T:
        """Do the work, and store its value with its effects, unless `is_kept` turns the value down."""
        value, journal = self.with_own_journal(work)
        self.journal.extend(journal)
        if self._store and not journal.has_streams and (is_kept is None or is_kept(value)):
            self._store.put(self._key(key), _Entry(value, journal))
        return value

    def _key(self, parts: Sequence[object]) -> bytes:
        return digest(self.encoding, self.folder, self._confine_to, engine.current(), limits.current(), *parts)

    def _is_current(self, journal: Journal) -> bool:
        """Whether the work would find the same files as it did."""
        appeared = any(map(self._is_file, journal.misses))
        return not appeared and all(self._digest_now(path) == code for path, code in journal.reads.items())

    # Work with a journal of its own

    def with_own_journal(self, work: Callable[[], T]) -> tuple[T, Journal]:
        """Do the work with a new journal, and return that too. The caller decides whether to keep its effects.

        If the work fails, its warnings are added to the error.
        """
        outer, self.journal = self.journal, Journal()
        try:
            return work(), self.journal
        except LexfstError as failure:
            outer.reads |= self.journal.reads
            outer.misses |= self.journal.misses
            raise LexfstError(*self.journal.warnings, *failure.diagnostics) from None
        finally:
            self.journal = outer

    def in_parallel(self, tasks: Sequence[Callable[[], T]], worth: int) -> list[T]:
        """Run the tasks in parallel, and return their values in order.

        `worth` is the largest number of processes, this one included, that would pay for so much work.
        """
        shares = max(1, min(self.jobs, len(tasks), worth))

        def run_share(share: int) -> list[tuple[T, Journal]]:
            return [self.with_own_journal(task) for task in tasks[share::shares]]

        done = list(in_order([partial(run_share, share) for share in range(shares)]))
        outcomes = [done[number % shares][number // shares] for number in range(len(tasks))]
        for _, journal in outcomes:
            self.journal.extend(journal)
        return [value for value, _ in outcomes]
