"""Running the real command with a copy kept of its streams, and running our own work where it can do no harm."""

import fcntl
import os
import re
import resource
import select
import shutil
import signal
import stat
import subprocess
import time
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lexfst.cli import console

_CHUNK = 1 << 16
_SCRIPT_WAIT_SECONDS = (
    0.3  # seconds for which a script on standard input is waited for, before the real command starts
)
_PASSED_ON = (signal.SIGHUP, signal.SIGINT, signal.SIGTERM)


class Exit(NamedTuple):
    status: int  # negative for a signal
    seconds: float  # of CPU time


class Signals:
    """Passes the signals that end a command on to the child that is running, and remembers the last."""

    def __init__(self) -> None:
        self.child: int | None = None
        self.received: int | None = None
        self._caught = [number for number in _PASSED_ON if signal.getsignal(number) != signal.SIG_IGN]
        for number in self._caught:
            signal.signal(number, self._pass_on)

    def _pass_on(self, number: int, _frame: object) -> None:
        self.received = number
        if self.child:
            with suppress(ProcessLookupError):
                os.kill(self.child, number)

    def release(self) -> None:
        for number in self._caught:
            signal.signal(number, signal.SIG_DFL)

    def wait_for(self, process: int) -> Exit:
        self.child = process
        _, status, usage = os.wait4(process, 0)
        self.child = None
        return Exit(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime)


class StandardInput:
    """Standard input, of which a copy is kept if the command reads it."""

    def __init__(self, copy: Path, is_read: bool) -> None:
        self.copy = copy
        self.is_typed = is_read and os.isatty(0)
        self.is_relayed = is_read and not self.is_typed and not stat.S_ISREG(os.fstat(0).st_mode)
        """Whether it is a pipe, so that this process must read it and hand it to the real command."""
        self.is_whole = not self.is_relayed
        """Whether it has been read to its end."""
        self.is_kept = True
        self.unsent = b""
        copy.touch()
        if is_read and not self.is_typed and not self.is_relayed:
            offset = os.lseek(0, 0, os.SEEK_CUR)
            while chunk := os.pread(0, _CHUNK, offset):
                offset += len(chunk)
                self._keep(chunk)

    def _keep(self, chunk: bytes) -> None:
        self.is_kept = self.is_kept and _append(self.copy, chunk)

    def take(self) -> None:
        """Read what has arrived."""
        chunk = os.read(0, _CHUNK)
        self.unsent += chunk
        self.is_whole = not chunk
        self._keep(chunk)

    def take_all_if_quick(self) -> None:
        end = time.monotonic() + _SCRIPT_WAIT_SECONDS
        while not self.is_whole and (left := end - time.monotonic()) > 0 and select.select([0], [], [], left)[0]:
            self.take()


def keep_piped_operands(values: Iterable[str], folder: Path) -> list[int]:
    """A shell's `<(...)` can be read only once. Put a copy in its place, and give the descriptors."""
    descriptors = []
    for number in {int(match[1]) for value in values if (match := re.fullmatch("/dev/fd/([0-9]{1,6})", value))}:
        with suppress(OSError):
            is_input = fcntl.fcntl(number, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY
            if number > 2 and is_input and stat.S_ISFIFO(os.fstat(number).st_mode):
                with open(number, "rb", closefd=False) as pipe, (folder / f"fd{number}").open("w+b") as copy:
                    shutil.copyfileobj(pipe, copy)
                    copy.seek(0)
                    os.dup2(copy.fileno(), number)
                descriptors.append(number)
    return descriptors


def run_real(command: list[str], given: StandardInput, output: Path, signals: Signals) -> tuple[Exit, bool]:
    """Run the real command, and copy its standard output to `output`. Also gives whether the copies are whole."""
    stdin = subprocess.PIPE if given.is_relayed else None
    real = subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, close_fds=False, bufsize=0)
    signals.child = real.pid
    is_whole, has_failed = False, False
    try:
        is_whole = _relay(real, given, output)
    except BrokenPipeError:  # our reader has gone; closing the pipes below tells the real command so
        pass
    except OSError as failure:
        console.say(f"{command[0]}: error: its output cannot be handed on: {failure.strerror}")
        has_failed = True
    for pipe in filter(None, (real.stdin, real.stdout)):
        pipe.close()
    exit_ = signals.wait_for(real.pid)
    real.returncode = exit_.status
    return exit_._replace(status=1) if has_failed else exit_, is_whole and given.is_kept


def _relay(real: "subprocess.Popen[bytes]", given: StandardInput, output: Path) -> bool:
    """Output is handed on as it comes, so that the command can answer a program that waits for each line."""
    assert real.stdout
    is_whole = True
    if real.stdin:
        os.set_blocking(real.stdin.fileno(), False)
    while True:
        if real.stdin and given.is_whole and not given.unsent:
            real.stdin.close()
        feeding = [real.stdin.fileno()] if real.stdin and not real.stdin.closed else []
        sources = [real.stdout.fileno(), *([0] if feeding and not given.unsent else [])]
        readable, writable, _ = select.select(sources, feeding if given.unsent else [], [])
        if 0 in readable:
            given.take()
        if writable:
            _feed(writable[0], given)
        if real.stdout.fileno() in readable:
            if not (chunk := real.stdout.read(_CHUNK)):
                return is_whole
            _write_all(1, chunk)
            is_whole = is_whole and _append(output, chunk)


def _append(copy: Path, chunk: bytes) -> bool:
    """False if that fails. A full disk may spoil the verdict, but not the build."""
    try:
        with copy.open("ab") as stream:
            stream.write(chunk)
    except OSError:
        return False
    return True


def _feed(pipe: int, given: StandardInput) -> None:
    try:
        given.unsent = given.unsent[os.write(pipe, given.unsent[:_CHUNK]) :]
    except BlockingIOError:
        pass
    except BrokenPipeError:  # the command has read all that it wants
        given.unsent, given.is_whole = b"", True


def _write_all(descriptor: int, data: bytes) -> None:
    while data:
        select.select([], [descriptor], [])
        with suppress(BlockingIOError):
            data = data[os.write(descriptor, data) :]


def detach_from_pipeline() -> None:
    """Let go of standard input and output, so that the neighbours in a pipeline need not wait for the verdict."""
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    os.close(nothing)


def run_in_child(work: Callable[[], int], streams: Iterable[Path], seconds: float, signals: Signals) -> Exit:
    """Do the work in a child with these standard streams, which is ended after so much CPU time."""
    if process := os.fork():
        return signals.wait_for(process)
    status = 1
    try:
        signals.release()
        for number, path in enumerate(streams):
            os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND if number else os.O_RDONLY, 0o666), number)
        soft, hard = resource.getrlimit(resource.RLIMIT_CPU)
        if soft == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_CPU, (int(seconds), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        status = work()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)
