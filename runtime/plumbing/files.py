"""Reading files with clear errors, and writing them whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO

from lexfst.runtime.plumbing.diagnostics import Place, error

StrPath = str | os.PathLike[str]


def digest(*parts: object) -> bytes:
    """A hash of bytes, and of anything else by its repr."""
    state = sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.digest()[:20]


def read_bytes(path: StrPath, place: Place | None = None) -> bytes:
    """`place` is where a grammar asks for the file."""
    try:
        return Path(path).read_bytes()
    except (OSError, ValueError) as failure:
        raise error(f"cannot read '{path}': {getattr(failure, 'strerror', failure)}", place) from None


def read_chunks(path: StrPath) -> Iterator[bytes]:
    try:
        with open(path, "rb") as stream:
            yield from iter(lambda: stream.read(1 << 20), b"")
    except OSError as failure:
        raise error(f"cannot read '{path}': {failure.strerror}") from None


@contextmanager
def replacing(path: StrPath, place: Place | None = None) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place only once the block has ended well."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".{target.name[:60]}.{os.urandom(4).hex()}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            with open(path, "wb") as stream:
                yield stream
            return
        with open(temporary, "xb") as stream:
            yield stream
        with suppress(FileNotFoundError):
            temporary.chmod(target.stat().st_mode & 0o777)
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise error(f"cannot write '{path}': {failure.strerror}", place) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: StrPath, data: bytes, place: Place | None = None) -> None:
    with replacing(path, place) as stream:
        stream.write(data)
