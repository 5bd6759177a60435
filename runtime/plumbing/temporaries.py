"""New files that take their name only once they are whole, and that no signal leaves behind.

Linux can make a file without a name. Such a file vanishes with its process, even at SIGKILL. Where the system or
the file system cannot make one, the file is written under a hidden name. A signal that would end the process then
removes the file first.
"""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGPIPE, signal.SIGXCPU)
_OPEN_FILES = "/proc/self/fd"  # the only way to give a name to a file that has none
_hidden_files: dict[str, int] = {}  # path -> the process that made it, since a forked worker inherits this


@contextmanager
def atomic_replacement(target: str) -> Iterator[BinaryIO]:
    """A stream whose file replaces `target`, and keeps its permissions, if the block ends well."""
    folder, name = os.path.split(target)
    hidden = os.path.join(folder, f".{name[:60]}.{os.urandom(4).hex()}.tmp")
    if (nameless := _open_nameless(folder)) is None:
        with _short_lived(hidden):
            with open(hidden, "xb") as stream:
                yield stream
            _rename(hidden, target)
        return
    try:
        with open(nameless, "wb", closefd=False) as stream:
            yield stream
        _give_name(nameless, target, hidden)
    finally:
        os.close(nameless)


def _open_nameless(folder: str) -> int | None:
    with suppress(AttributeError, OSError):
        if os.path.isdir(_OPEN_FILES):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _give_name(descriptor: int, target: str, hidden: str) -> None:
    """Link a nameless file to the name `target`.

    A link cannot replace a file. So if `target` exists, the file is linked to the hidden name and then renamed.
    Signals are blocked between those two steps.
    """
    with suppress(FileExistsError):
        _link(descriptor, target)
        return
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    try:
        _link(descriptor, hidden)
        _rename(hidden, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(hidden)
        raise
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _link(descriptor: int, path: str) -> None:
    """Python follows the link in /proc only if it is given a `src_dir_fd`, which an absolute path then ignores."""
    os.link(f"{_OPEN_FILES}/{descriptor}", path, src_dir_fd=descriptor)


def _rename(path: str, target: str) -> None:
    with suppress(FileNotFoundError):
        os.chmod(path, os.stat(target).st_mode & 0o777)
    os.replace(path, target)


@contextmanager
def _short_lived(path: str) -> Iterator[None]:
    """Remove the file when the block ends, or when a signal ends the process within it.

    A signal that is ignored or has a handler is left as it is. An outer block's handler serves this one too.
    """
    _hidden_files[path] = os.getpid()
    caught = []
    try:
        with suppress(ValueError):  # only the main thread may handle signals
            for number in _ENDING_SIGNALS:
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, _remove_all_and_end)
                    caught.append(number)
        yield
    finally:
        with suppress(OSError):
            os.unlink(path)
        del _hidden_files[path]
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _remove_all_and_end(number: int, _frame: object) -> None:
    for path, owner in list(_hidden_files.items()):
        if owner == os.getpid():
            with suppress(OSError):
                os.unlink(path)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
