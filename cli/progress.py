"""A status line on the terminal for work that takes over a second."""

import mmap
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lexfst.support import printable

_STAGE_BYTES = 256
_CLEAR = b"\r\x1b[K"


@contextmanager
def progress() -> Iterator[Callable[[str], None] | None]:
    """Yields the function that names the current stage. It works from forked workers too."""
    if not sys.stderr.isatty():
        yield None
        return
    stage, started = mmap.mmap(-1, _STAGE_BYTES), time.monotonic()

    def announce(name: str) -> None:
        stage[:] = printable(name).encode()[:_STAGE_BYTES].ljust(_STAGE_BYTES)

    def draw(*_: object) -> None:
        line = f"[{time.monotonic() - started:.0f} s] {stage[:].decode(errors='ignore').strip(' ' + chr(0))}"
        os.write(2, _CLEAR + line[: (os.get_terminal_size(2).columns or 80) - 2].encode())

    previous = signal.signal(signal.SIGALRM, draw)
    signal.setitimer(signal.ITIMER_REAL, 1, 0.25)
    try:
        yield announce
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        if time.monotonic() - started >= 1:
            os.write(2, _CLEAR)
