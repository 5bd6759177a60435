"""Stand-ins for the interpreters of xfst scripts: hfst-xfst and foma."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import lexfst
from lexfst import support
from lexfst.cli import console
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, RefusalError, UsageError, ignored

if TYPE_CHECKING:
    from lexfst import XfstInterpreter

_FORMATS = {
    "openfst-tropical": "hfst",
    "foma": "hfst-foma",
    "sfst": "hfst-sfst",
    "optimized-lookup-weighted": "hfstol",
    "optimized-lookup-unweighted": "hfstol-unweighted",
}


class _Screen:
    """The interpreter's standard output. It hides the echo of the `set` commands that carry out options."""

    def __init__(self) -> None:
        self._is_muted = False

    def write(self, text: str) -> None:
        if not self._is_muted:
            sys.stdout.write(text)

    def set(self, interpreter: "XfstInterpreter", variable: str, value: bool) -> None:
        self._is_muted = True
        _run(interpreter, _command(f"set {variable} {'ON' if value else 'OFF'}"), quiet=True)
        self._is_muted = False


def _run(interpreter: "XfstInterpreter", script: Path | support.Input, quiet: bool) -> None:
    if not interpreter.finished:
        warnings = interpreter.run(script)
        console.report(() if quiet else warnings)


def _command(text: str) -> support.Input:
    return support.Input("<command line>", f"{text}\n")


def _run_standard_input(interpreter: "XfstInterpreter", quiet: bool, piped: bool) -> None:
    """Take the rest of the commands from standard input."""
    if interpreter.finished:
        return
    if piped or not sys.stdin.isatty():
        _run(interpreter, stdio.read_file(None), quiet)
        return
    from lexfst.cli.shells.xfst import XfstShell

    XfstShell(quiet, {}, interpreter=interpreter).main()


def _hfst_xfst(call: Call) -> None:
    back_end, quiet, script = hfst_options.back_end(call), hfst_options.is_quiet(call), call.value("scriptfile")
    if back_end not in _FORMATS:
        raise RefusalError(f"--format {back_end}")
    if script and call.has("startupfile"):
        raise UsageError("--startupfile and --scriptfile exclude each other")
    screen = _Screen()
    interpreter = lexfst.XfstInterpreter(
        output=screen.write,
        format=_FORMATS[back_end],
        layout="hfst",
        dialect="hfst",
        confine=call.has("restricted-mode"),
        **hfst_options.compiling(),
    )
    screen.set(interpreter, "print-weight", call.has("print-weight"))
    screen.set(interpreter, "verbose", not quiet)
    for command in [*call.values("execute"), *call.values("execute-and-quit")[-1:]]:
        _run(interpreter, _command(command), quiet)
    if call.has("execute-and-quit"):
        return
    if first := script or call.value("startupfile"):
        _run(interpreter, Path(first), quiet)
    if not script:
        _run_standard_input(interpreter, quiet, call.has("pipe-mode"))


def _foma(call: Call) -> None:
    """foma acts on each option as it meets it."""
    quiet, screen = call.has("q"), _Screen()
    interpreter = lexfst.XfstInterpreter(
        output=screen.write, format="foma", layout="foma", dialect="foma", **hfst_options.compiling()
    )
    screen.set(interpreter, "verbose", True)
    for key, value in call.given:
        if key == "q":
            screen.set(interpreter, "verbose", False)
        if key in ("e", "f", "l"):
            _run(interpreter, _command(value) if key == "e" else Path(value), quiet)
        if key in ("f", "s"):
            return
    _run_standard_input(interpreter, quiet, call.has("p"))


COMMANDS = [
    Command(
        "hfst-xfst",
        "Run xfst commands, and then those of standard input.",
        [
            *hfst_options.COMMON,
            hfst_options.FORMAT,
            Option("-e --execute=COMMAND", "Run this first."),
            Option("-E --execute-and-quit=COMMAND", "Run this, and end."),
            Option("-l --startupfile=FILE", "Run this script first."),
            Option("-F --scriptfile=FILE", "Run this script, and end."),
            Option("-p --pipe-mode[=STREAM]", "Never prompt."),
            Option("-w --print-weight", "Print weights."),
            Option("-R --restricted-mode", "Read and write only within the working folder."),
            ignored("-r --no-readline"),
            ignored("-k --no-console"),
        ],
        _hfst_xfst,
        "",
    ),
    Command(
        "foma",
        "Run xfst commands, and then those of standard input.",
        [
            hfst_options.HELP,
            Option("-v --version", hfst_options.VERSION.help),
            Option("-e=COMMAND", "Run this."),
            Option("-l=FILE", "Run this script."),
            Option("-f=FILE", "Run this script, and end."),
            Option("-s", "End here."),
            Option("-p", "Never prompt."),
            Option("-q", "Print no sizes and no warnings."),
            ignored("-r"),
        ],
        _foma,
        "",
    ),
]
