"""Building again whenever a source changes."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from lexfst.cli import console
from lexfst.support import kind_by_name, printable

_POLL_SECONDS = 0.1


class BuildOutcome(NamedTuple):
    """How one build ended."""

    succeeded: bool
    summary: str
    files: Sequence[Path]  # another build is due when one changes or appears, or a folder gains a source


class _Stamp(NamedTuple):
    modified: int
    size: int
    changed: int  # also by `chmod`, or by a `cp -p` or `mv` that keeps the time and the size


_State = _Stamp | list[str] | None  # for a file, its stamp; for a folder, its sources' names; None if absent


def _stamp(path: Path) -> _State:
    try:
        if path.is_dir():
            return sorted(name for name in os.listdir(path) if kind_by_name(name) != "unknown")
        status = path.stat()
    except (OSError, ValueError):  # an editor may remove a file for a moment as it saves
        return None
    return _Stamp(status.st_mtime_ns, status.st_size, status.st_ctime_ns)


def _stamps(paths: Iterable[Path]) -> dict[Path, _State]:
    return {path: _stamp(path) for path in paths}


def keep_building(build: Callable[[], BuildOutcome], sources: Sequence[Path]) -> NoReturn:
    stamps = _stamps(sources)
    while True:
        last = build()
        stamps = _stamps(last.files) | stamps  # stamps from before the build, so that an edit during it counts
        watched = sum(isinstance(stamp, _Stamp) for stamp in stamps.values())
        summary = printable(last.summary)
        console.say(f"[{time.strftime('%H:%M:%S')}] {summary}; watching {watched} files (Ctrl-C stops)")
        while (now := _stamps(stamps)) == stamps:
            time.sleep(_POLL_SECONDS)
        stamps = now
