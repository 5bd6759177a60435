"""A dry run leaves the user's files alone: what would be written goes into a folder of its own.

    with DryRun("trial"):
        write_bytes("/sme/a.hfst", data)      # goes to trial/written/sme/a.hfst, and is read back from there
        read_bytes("/sme/b.hfst")             # a copy is kept as trial/read/sme/b.hfst

Nothing is recorded outside that folder, so the record also covers what forked workers read and write.
"""

import os
from contextvars import ContextVar

_STANDARD_STREAMS = ("/dev/null", "/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd/0", "/dev/fd/1", "/dev/fd/2")
_folder: ContextVar[str | None] = ContextVar("dry_run", default=None)


class DryRun:
    """While a `with` block of it lasts, lexfst writes only into `folder`, and uses no cache."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = os.path.abspath(folder)

    def __enter__(self) -> "DryRun":
        self._token = _folder.set(self.folder)
        return self

    def __exit__(self, *_: object) -> None:
        _folder.reset(self._token)

    def written(self) -> dict[str, str]:
        """For each file that would have been written, the one that was written in its place."""
        return self._listing("written")

    def read(self) -> dict[str, str]:
        """For each file that was read, a copy of what it held."""
        return self._listing("read")

    def _listing(self, part: str) -> dict[str, str]:
        root = os.path.join(self.folder, part)
        paths = [os.path.join(folder, name) for folder, _, names in os.walk(root) for name in names]
        return {path.removeprefix(root): path for path in sorted(paths)}


def is_on() -> bool:
    return _folder.get() is not None


def _mirrored(name: str, part: str) -> str | None:
    folder = _folder.get()
    if folder is None or name in _STANDARD_STREAMS:
        return None
    path = name if name.startswith("/dev/fd/") else os.path.realpath(name)
    return os.path.join(folder, part, path.lstrip(os.sep))


def to_write(name: str) -> str:
    """The name of the file to write for this one. If its folder is missing, writing is left to fail."""
    mirror = _mirrored(name, "written")
    if mirror is None or not os.path.isdir(os.path.dirname(name) or os.curdir):
        return name
    os.makedirs(os.path.dirname(mirror), exist_ok=True)
    return mirror


def to_read(name: str) -> str:
    """The name of the file to read for this one."""
    mirror = _mirrored(name, "written")
    return mirror if mirror and os.path.exists(mirror) else name


def keep(name: str, data: bytes) -> None:
    """Note what a file held when it was read, unless the dry run itself wrote it."""
    if (mirror := _mirrored(name, "read")) and to_read(name) == name:
        os.makedirs(os.path.dirname(mirror), exist_ok=True)
        with open(mirror, "wb") as stream:
            stream.write(data)
