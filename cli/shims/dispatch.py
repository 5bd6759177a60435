"""Finding the stand-in of a given name, and running it."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module

import lexfst
from lexfst import __version__, support, tools
from lexfst.cli import console
from lexfst.cli.shims import FOMA_VERSION, HFST_VERSION
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError

_MODULES = (
    "compilers",
    "xfst_interpreters",
    "net_streams",
    "operations",
    "lookups",
    "running_text",
    "text_formats",
    "reports",
    "sfst",
)
_LIMIT = Option("--limit=NAME=N", "Change one of lexfst's limits.")


def commands() -> Iterator[tuple[str, Command]]:
    """Each command under each of its names. A module is imported only when its turn comes."""
    for module in _MODULES:
        for command in import_module(f"lexfst.cli.shims.{module}").COMMANDS:
            whole = command._replace(options=[*command.options, _LIMIT])
            yield from ((name, whole) for name in command.names.split())


def _print_version(name: str) -> None:
    """Print the real command's first line, which configure scripts read, and then a line that names lexfst.

    foma's commands print just one line, so for them ours goes to standard error.
    """
    own = f"{name} (lexfst's stand-in) {__version__}"
    if name.startswith("hfst-"):
        print(f"{name} 0.1 (hfst {HFST_VERSION})\n{own}")
    elif name.startswith("fst-"):
        print(own)
    else:
        print(f"foma {FOMA_VERSION}" if name == "foma" else f"{name} 1.03 (foma library version {FOMA_VERSION})")
        console.say(own)


def _limits(call: Call) -> dict[str, int]:
    settings = [setting.partition("=") for setting in call.values("limit")]
    if not all(re.fullmatch("[0-9]{1,18}", number) for _, _, number in settings):
        raise UsageError("--limit takes NAME=N")
    return {name.replace("-", "_"): int(number) for name, _, number in settings}


def command_named(name: str) -> Command:
    command = next((command for known, command in commands() if known == name), None)
    if command is None:
        raise UsageError("lexfst has no stand-in of this name")
    return command


def with_environment_options(name: str, arguments: Sequence[str]) -> list[str]:
    """The arguments, and for HFST's commands also those in the variable HFST_OPTIONS."""
    return [*arguments, *(os.environ.get("HFST_OPTIONS", "").split() if name.startswith("hfst-") else [])]


def run(name: str, arguments: Sequence[str]) -> int:
    try:
        command = command_named(name)
        call = command.parse(name, with_environment_options(name, arguments))
        if call.has("help"):
            print(command.help(name), end="")
        elif call.has("version"):
            _print_version(name)
        else:
            engine = tools.using_engine(os.environ.get("LEXFST_ENGINE") or "kernels")
            with engine, lexfst.limits(**_limits(call)), console.abruptly_interruptible():
                return command.run(call) or 0
    except UsageError as failure:
        console.say(f"{name}: error: {support.printable(str(failure))}\nTry '{name} --help'.")
        return failure.status
    return 0


def run_first_argument() -> int:
    return run("".join(sys.argv[1:2]), sys.argv[2:])
