"""The build cache: one file for each result, named by a hash of all that went into it.

    3f9c….lexfst    The name is a hash of lexfst's own code and of the session's key for the result.
                    The content is a pickle of the result and its journal, then a checksum of four bytes.

The total size of the files has a bound. A hit updates its file's time, so that `trim` can remove the files that
have been unused for longest. A job trims the cache when it ends. A job that is killed cannot do that, so some
writes trim the cache too; `_is_time_to_trim` chooses which.
"""

import os
import pickle
import re
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from lexfst import compat, frontends, runtime
from lexfst._version import __version__
from lexfst.runtime.plumbing.diagnostics import LexfstError, error
from lexfst.runtime.plumbing.digests import digest
from lexfst.runtime.plumbing.files import replacing

_DEFAULT_MEGABYTES = 1024
_TRIMS_PER_BOUND = 64  # the average number of trims while as many bytes are written as the cache may hold
_ENTRY_NAME = re.compile(r"\.?[0-9a-f]{40}\.lexfst(\.[0-9a-f]+\.tmp)?")  # nothing else in the folder is touched


class CacheInfo(NamedTuple):
    folder: Path
    entries: int
    size: int  # in bytes, like the bound
    bound: int


def _folder() -> Path:
    if chosen := os.environ.get("LEXFST_CACHE_DIR"):
        return Path(chosen)
    from platformdirs import user_cache_path  # slow to import, and often not needed

    return user_cache_path("lexfst")


def _bound() -> int:
    text = os.environ.get("LEXFST_CACHE_MB") or str(_DEFAULT_MEGABYTES)
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text):
        raise error(f"LEXFST_CACHE_MB must be a number of megabytes, not '{text}'")
    return int(float(text) * (1 << 20))


class _Entry(NamedTuple):
    last_used: float
    size: int
    path: str


def _entries() -> list[_Entry]:
    found = []
    with suppress(OSError), os.scandir(_folder()) as listing:
        for entry in listing:
            if _ENTRY_NAME.fullmatch(entry.name):
                with suppress(OSError):
                    status = entry.stat()
                    found.append(_Entry(status.st_mtime, status.st_size, entry.path))
    return found


def cache_info() -> CacheInfo:
    """Where the build cache is and how full. LEXFST_CACHE_DIR moves it and LEXFST_CACHE_MB bounds it."""
    entries = _entries()
    return CacheInfo(_folder(), len(entries), sum(entry.size for entry in entries), _bound())


def clear_cache() -> None:
    """Remove every entry of the build cache."""
    trim(0)


def trim(bound: int | None = None) -> None:
    """Remove the least recently used entries until the rest fit within `bound` bytes.

    An entry that is itself larger than the bound is removed, and does not push any other out.
    """
    room = bound = _bound() if bound is None else bound
    for entry in sorted(_entries(), reverse=True):
        if entry.size <= bound:
            room -= entry.size
        if room < 0 or entry.size > bound or bound == 0:
            with suppress(OSError):
                os.unlink(entry.path)


def _is_time_to_trim(key: bytes, size: int) -> bool:
    """Whether to trim after writing an entry of this size.

    Processes share no count of what they have written, so the choice is left to chance. The key's hash serves as
    the random number, and the probability grows with the size of the entry.
    """
    chance = zlib.crc32(key) / (1 << 32)
    return chance * _bound() <= size * _TRIMS_PER_BOUND


@cache
def _code_digest() -> bytes:
    """A digest of lexfst itself, which is part of every entry's name.

    It covers the version, and also the times of lexfst's files, in case a developer is changing them.
    """
    package = Path(__file__).parent.parent
    parts = [Path(part.__path__[0]) for part in (compat, frontends, runtime)]
    roots = [package, *(part for part in parts if part.parent != package or part.is_symlink())]
    stamps = []
    for root in roots:
        for folder, below, names in os.walk(root):
            below[:] = [name for name in below if name != "__pycache__"]
            stamps += [(name, os.stat(f"{folder}/{name}").st_mtime_ns) for name in names]
    return digest(__version__, sorted(stamps))


class _ChecksumWriter:
    """Writes to a stream and keeps a running checksum, so that a large pickle need not be whole in memory."""

    def __init__(self, stream: BinaryIO, checksum: int) -> None:
        self._stream = stream
        self.checksum = checksum

    def write(self, data: bytes) -> None:
        self.checksum = zlib.crc32(data, self.checksum)
        self._stream.write(data)


class FolderStore:
    """The cache as a session's `Store`.

    It never fails a build: an entry that cannot be read is a miss, and one that cannot be written is left out.
    """

    def __init__(self) -> None:
        self._folder = _folder()
        self._has_grown = False

    def _path(self, key: bytes) -> Path:
        return self._folder / f"{digest(_code_digest(), key).hex()}.lexfst"

    def has(self, key: bytes) -> bool:
        return os.path.exists(self._path(key))

    def get(self, key: bytes) -> Any:
        path = self._path(key)
        try:
            data = memoryview(path.read_bytes())
        except OSError:
            return None
        payload, checksum = data[:-4], int.from_bytes(data[-4:], "little")
        if not payload or checksum != zlib.crc32(payload, zlib.crc32(key)):
            return None
        with suppress(OSError):
            os.utime(path)
        return pickle.loads(payload)

    def put(self, key: bytes, value: Any) -> None:
        with suppress(OSError, LexfstError):
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            with replacing(self._path(key)) as stream:
                payload = _ChecksumWriter(stream, zlib.crc32(key))
                pickle.dump(value, payload, pickle.HIGHEST_PROTOCOL)
                stream.write(payload.checksum.to_bytes(4, "little"))
                size = stream.tell()
            self._has_grown = True
            if _is_time_to_trim(key, size):
                trim()

    def finish(self, has_compiled: bool) -> None:
        """Trim at the end of a job, if it has written entries or its workers may have."""
        if has_compiled or self._has_grown:
            self._has_grown = False
            trim()
