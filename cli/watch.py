"""Building again whenever a source changes."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from lexfst import LexfstError
from lexfst.cli import console

if TYPE_CHECKING:
    from lexfst._compiled import Compiled

_POLL_SECONDS = 0.1


def _stamps(paths: Iterable[Path]) -> dict[Path, tuple[int, int] | None]:
    def stamp(path: Path) -> tuple[int, int] | None:
        try:
            status = path.stat()
        except OSError:  # an editor may remove a file for a moment as it saves
            return None
        return status.st_mtime_ns, status.st_size

    return {path: stamp(path) for path in paths}


def keep_building(build: Callable[[], "Compiled"], sources: list[Path], output: Path) -> NoReturn:
    stamps = _stamps(sources)
    while True:
        started = time.perf_counter()
        try:
            files = build().files
            outcome = f"wrote {output} in {time.perf_counter() - started:.2f} s"
        except LexfstError as failure:
            console.report(failure.diagnostics)
            files, outcome = failure.files, f"{output} is unchanged"
        stamps = _stamps(files) | stamps  # stamps from before the build, so that an edit during it counts
        console.say(f"[{time.strftime('%H:%M:%S')}] {outcome}; watching {len(stamps)} files (Ctrl-C stops)")
        while (now := _stamps(stamps)) == stamps:
            time.sleep(_POLL_SECONDS)
        stamps = now
