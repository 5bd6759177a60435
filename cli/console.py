"""The process's streams: encodings, diagnostics, exit codes and Ctrl-C."""

import io
import os
import select
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, BinaryIO, NoReturn

from lexfst import Diagnostic, LexfstError
from lexfst.support import decode_lines, error, printable, ranked

if TYPE_CHECKING:
    import click

SHOWN_OF_A_KIND = 5
CUT_SHORT = 128 + signal.SIGPIPE  # the status that a shell gives a program whose pipe has lost its reader
_BATCH = 1 << 22  # bytes of input taken at once, if that many are waiting


def run(main: Callable[[], int], unread_status: int = CUT_SHORT) -> NoReturn:
    """Run `main` as the whole program, and end the process with its exit status."""
    _fill_closed_streams()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # while it is ignored, no worker can be waited for
    os._exit(status_of(main, unread_status))  # skips Python's clean-up, which is slow after a large net


def _fill_closed_streams() -> None:
    """Open the null device for each closed standard stream, or the next file opened would take its descriptor."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
            os.set_inheritable(number, True)
            setattr(sys, name, open(number, "w" if number else "r", encoding="utf-8", closefd=False))  # noqa: SIM115


def status_of(main: Callable[[], int], unread_status: int = CUT_SHORT) -> int:
    """Run `main` and give its exit code. An expected failure prints at most a message, never a traceback.

    `unread_status` is the code if the reader of the output goes away first, as `head` does.
    """
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.argv = [_as_utf8(argument) for argument in sys.argv]
    try:
        status = main()
        sys.stdout.flush()
    except LexfstError as failure:
        status = _fail(failure)
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except BrokenPipeError:
        status = unread_status
    except MemoryError:
        status = _fail(error("memory ran out"))
    except OSError as failure:
        status = _fail(
            error(f"{failure.filename}: {failure.strerror}" if failure.filename else str(failure.strerror))
        )
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    return status


def _as_utf8(argument: str) -> str:
    """Decode an argument as UTF-8, since under an ASCII locale it arrives as escaped bytes.

    The name of an existing file keeps its escaped bytes.
    """
    if argument.isascii() or os.path.lexists(argument):
        return argument
    with suppress(UnicodeError):
        word = argument.encode("utf-8", "surrogateescape").decode()
        os.fsencode(word)
        return word
    return argument


def _fail(failure: LexfstError) -> int:
    with suppress(OSError):
        report(failure.diagnostics)
    return 1


def invoke(command: "click.Command", name: str, arguments: Sequence[str] | None = None) -> int:
    """Run a click command. Ctrl-C and broken pipes are left to `status_of`, and not to click's own handling."""
    import click  # the stand-ins start much sooner without it

    arguments = sys.argv[1:] if arguments is None else arguments
    if os.environ.get(f"_{name.upper()}_COMPLETE"):
        command.main(prog_name=name)
    try:
        with command.make_context(name, list(arguments)) as context:
            return int(command.invoke(context) or 0)
    except click.ClickException as failure:
        failure.show()
        return failure.exit_code
    except click.exceptions.Exit as leaving:
        return leaving.exit_code
    except click.Abort:
        raise KeyboardInterrupt from None


def say(text: str) -> None:
    with suppress(OSError):  # that nobody reads the warnings is no reason to leave the work undone
        print(text, file=sys.stderr, flush=True)


def show(text: str = "") -> None:
    """Print text that may quote the user's input, with its control characters made harmless."""
    print("\n".join(map(printable, text.split("\n"))))


def show_in_passing(text: str) -> None:
    """Print what a script says. The script may have files to save yet, so it goes on if nobody reads this."""
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        with open(os.devnull, "wb") as nothing:
            os.dup2(nothing.fileno(), sys.stdout.fileno())


def report(diagnostics: Iterable[Diagnostic], most: int | None = SHOWN_OF_A_KIND, more: str = "--all") -> None:
    """Print diagnostics, the gravest kinds first, and at most `most` of each kind.

    The others are counted in a last line, which says that the option `more` shows them.
    """
    seen = Counter[str]()
    for item in ranked(diagnostics):
        seen[item.kind] += 1
        if not item.kind or most is None or seen[item.kind] <= most:
            say(str(item))
    if hidden := [
        f"{count - most} {kind}" for kind, count in seen.items() if kind and most is not None and count > most
    ]:
        say(f"lexfst: not shown: {', '.join(hidden)} ({more} shows them)")


def destination(output: str, binary: bool = False) -> str | BinaryIO:
    """What to write to for an option such as -o, where - is standard output."""
    if output != "-":
        return output
    if sys.__stdout__ is None:
        raise error("standard output is closed", hint="Name a file.")
    if binary and sys.stdout.isatty():
        raise error("this output is binary, and would garble the terminal", hint="Name a file, or use a pipe.")
    sys.stdout.flush()
    return sys.stdout.buffer


def remark(note: str) -> None:
    if note:
        say(f"lexfst: warning: {printable(note)}")


def input_lines(encoding: str = "utf-8") -> Iterator[str]:
    """Standard input in batches of whole lines. Each batch has all the lines that have arrived so far."""

    def chunks() -> Iterator[bytes]:
        while chunk := os.read(0, _BATCH):
            while (
                len(chunk) < _BATCH // 4
                and select.select([0], [], [], 0)[0]
                and not os.isatty(0)
                and (more := os.read(0, _BATCH))
            ):
                chunk += more
            yield chunk

    return decode_lines("<stdin>", chunks(), encoding)


@contextmanager
def abruptly_interruptible() -> Iterator[None]:
    """Let Ctrl-C kill the process at once. Use this only while no work can be lost.

    Python cannot raise KeyboardInterrupt inside OpenFst, so the usual handling could take long. If the caller
    ignores Ctrl-C, it stays ignored.
    """
    previous = signal.getsignal(signal.SIGINT)
    if previous != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
