"""Reading files with clear errors, and writing them whole or not at all.

This module does without pathlib, whose import would slow the start of every stand-in.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from lexfst.runtime.plumbing import dry_runs
from lexfst.runtime.plumbing.diagnostics import Place, error
from lexfst.runtime.plumbing.temporaries import atomic_replacement

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath, place: Place | None = None) -> bytes:
    """`place` is where a grammar asks for the file."""
    try:
        with open(dry_runs.to_read(os.fspath(path)), "rb") as stream:
            data = stream.read()
        dry_runs.keep(os.fspath(path), data)
        return data
    except (OSError, ValueError) as failure:
        raise error(f"cannot read '{path}': {getattr(failure, 'strerror', failure)}", place) from None


def read_chunks(path: StrPath) -> Iterator[bytes]:
    try:
        with open(path, "rb") as stream:
            yield from iter(lambda: stream.read(1 << 20), b"")
    except OSError as failure:
        raise error(f"cannot read '{path}': {failure.strerror}") from None


def same_file(one: StrPath, other: StrPath) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return False


@contextmanager
def replacing(path: StrPath | BinaryIO, place: Place | None = None) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place only once the block has ended well.

    An open stream is used as it is. So is a device or a pipe, which cannot be replaced.
    """
    if not isinstance(path, str | os.PathLike):
        yield path
        return
    name = os.fspath(path)
    if not os.path.basename(name) or "\0" in name:
        raise error(f"cannot write '{name}': that is not the name of a file", place)
    try:
        name = dry_runs.to_write(name)
        is_descriptor = name in ("/dev/stdout", "/dev/stderr") or name.startswith(("/dev/fd/", "/proc/self/fd/"))
        if is_descriptor or (os.path.exists(name) and not os.path.isfile(name)):
            with open(name, "ab") as stream:
                yield stream
        else:
            with atomic_replacement(os.path.realpath(name)) as temporary:
                yield temporary
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise error(f"cannot write '{name}': {failure.strerror}", place) from None


def write_bytes(path: StrPath | BinaryIO, data: bytes, place: Place | None = None) -> None:
    with replacing(path, place) as stream:
        stream.write(data)
