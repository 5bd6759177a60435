"""The build cache: one file for each result, named by a hash of all that went into it.

    3f9c….lexfst    the name hashes lexfst's own code and the session's key for the result;
                    the content is a pickle of the result and its journal, then four bytes of checksum

A hit touches its file, so that `trim` can remove those that have been unused for longest. A job trims when it
ends. A killed job cannot, so writing an entry now and then trims too.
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
_TRIMS_A_FILLING = 64  # how often writing trims, while as many bytes are written as the cache may hold
_OURS = re.compile(r"\.?[0-9a-f]{40}\.lexfst(\.[0-9a-f]+\.tmp)?")  # nothing else in the folder is touched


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
            if _OURS.fullmatch(entry.name):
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
    """Remove the entries unused for longest until the rest fit. One that could never fit displaces no other."""
    room = bound = _bound() if bound is None else bound
    for entry in sorted(_entries(), reverse=True):
        if entry.size <= bound:
            room -= entry.size
        if room < 0 or entry.size > bound or bound == 0:
            with suppress(OSError):
                os.unlink(entry.path)


def _is_time_to_trim(key: bytes, size: int) -> bool:
    """Whether to trim after writing an entry of this size.

    Processes share no count of what they have written, so the key draws a lot, and a larger entry wins more often.
    """
    lot = zlib.crc32(key) / (1 << 32)
    return lot * _bound() <= size * _TRIMS_A_FILLING


@cache
def _code() -> bytes:
    """The compiler itself is an input: its version, and its files in case they are being worked on."""
    package = Path(__file__).parent
    parts = [Path(part.__path__[0]) for part in (compat, frontends, runtime)]
    roots = [package, *(part for part in parts if part.parent != package or part.is_symlink())]
    stamps = []
    for root in roots:
        for folder, below, names in os.walk(root):
            below[:] = [name for name in below if name != "__pycache__"]
            stamps += [(name, os.stat(f"{folder}/{name}").st_mtime_ns) for name in names]
    return digest(__version__, sorted(stamps))


class _Summing:
    """A stream that keeps the checksum of what passes, so that no large pickle need be whole in memory."""

    def __init__(self, stream: BinaryIO, checksum: int) -> None:
        self._stream = stream
        self.checksum = checksum

    def write(self, data: bytes) -> None:
        self.checksum = zlib.crc32(data, self.checksum)
        self._stream.write(data)


class FolderStore:
    """A cache never fails a build: what cannot be read is a miss, and what cannot be written is left out."""

    def __init__(self) -> None:
        self._folder = _folder()
        self._has_grown = False

    def _path(self, key: bytes) -> Path:
        return self._folder / f"{digest(_code(), key).hex()}.lexfst"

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
                payload = _Summing(stream, zlib.crc32(key))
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
