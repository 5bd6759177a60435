"""Building again whenever a source changes."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

from lexfst.cli import console
from lexfst.support import printable

_POLL_SECONDS = 0.1


class Round(NamedTuple):
    """How one build ended."""

    succeeded: bool
    outcome: str
    files: Sequence[Path]  # a change to one of them, or its appearing, calls for another build


class _Stamp(NamedTuple):
    modified: int
    size: int


def _stamp(path: Path) -> _Stamp | None:
    try:
        status = path.stat()
    except (OSError, ValueError):  # an editor may remove a file for a moment as it saves
        return None
    return _Stamp(status.st_mtime_ns, status.st_size)


def _stamps(paths: Iterable[Path]) -> dict[Path, _Stamp | None]:
    return {path: _stamp(path) for path in paths}


def keep_building(build: Callable[[], Round], sources: Sequence[Path]) -> NoReturn:
    stamps = _stamps(sources)
    while True:
        last = build()
        stamps = _stamps(last.files) | stamps  # stamps from before the build, so that an edit during it counts
        watched = sum(stamp is not None for stamp in stamps.values())
        outcome = printable(last.outcome)
        console.say(f"[{time.strftime('%H:%M:%S')}] {outcome}; watching {watched} files (Ctrl-C stops)")
        while (now := _stamps(stamps)) == stamps:
            time.sleep(_POLL_SECONDS)
        stamps = now
