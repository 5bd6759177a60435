"""What the stand-ins share: HFST's usual options, and standard streams in the place of files."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, BinaryIO

from lexfst import support, tools
from lexfst.cli import console
from lexfst.cli.shims.declaration import Call, Option, RefusalError, UsageError, ignored

if TYPE_CHECKING:
    from pathlib import Path

    from lexfst.tools import HfstNet

HFST_VERSION = "3.16.0"  # whose commands the stand-ins follow
FOMA_VERSION = "0.10.0alpha"

HELP = Option("-h --help", "Print this help.")
VERSION = Option("-V --version", "Print the version.")
COMMON = [
    HELP,
    VERSION,
    Option("-v --verbose", "Print more, where the command's result is a report."),
    Option("-q --quiet -s --silent", "Print no warnings."),
    ignored("-d --debug"),
    ignored("--color --colour[=WHEN]"),
]
INPUT = Option("-i --input=INFILE", "The file to read [default: standard input].")
OUTPUT = Option("-o --output=OUTFILE", "The file to write [default: standard output].")
UNARY = [*COMMON, INPUT, OUTPUT]
BINARY = [
    *COMMON,
    Option("-1 --input1=INFILE1", "The first operand [default: standard input]."),
    Option("-2 --input2=INFILE2", "The second operand."),
    OUTPUT,
    Option("-C --do-not-convert", "Fail if the operands have different back ends."),
]
FORMAT = Option("-f --format=FORMAT", "The back end [default: openfst-tropical].")
XEROX = Option("-x --xerox-composition=ON|OFF", "Whether ? matches flags in a composition.")
ENCODE_WEIGHTS = Option("-E --encode-weights", "Keep paths apart that differ only in their weights.")
FLAG_IS_EPSILON = Option("-X --xfst=flag-is-epsilon", "Let flags pass unseen through a composition.")

_OTHER_NAMES = {
    **dict.fromkeys(["openfst", "ofst", "ofst-tropical", "tropical-weight", "tropical"], "openfst-tropical"),
    **dict.fromkeys(["ofst-log", "log-weight", "log"], "openfst-log"),
    **dict.fromkeys(["optimized-lookup", "ol", "olw"], "optimized-lookup-weighted"),
    "olu": "optimized-lookup-unweighted",
}


def back_end(call: Call) -> str:
    given = (call.value("format") or "openfst-tropical").lower()
    name = _OTHER_NAMES.get(given, given)
    if name == "xfsm":
        raise RefusalError("--format xfsm")
    if name not in tools.BACK_ENDS:
        raise UsageError(f"--format takes one of {', '.join(tools.BACK_ENDS)}, not '{given}'")
    return name


def xerox_composition(call: Call) -> bool:
    choices = "ON", "on", "yes", "true", "OFF", "off", "no", "false"
    return any(value in choices[:4] for value in call.choice("xerox-composition", choices)[-1:])


def flag_is_epsilon(call: Call) -> bool:
    return bool(call.choice("xfst", ["flag-is-epsilon"]))


def is_quiet(call: Call) -> bool:
    return call.last_of("quiet", "verbose") == "quiet"


def is_verbose(call: Call) -> bool:
    return call.last_of("quiet", "verbose") == "verbose"


def compiling() -> dict[str, Any]:
    """The options of a compiling function."""
    return {"cache": True, "jobs": support.processors()}


def is_standard(name: str | None) -> bool:
    return name in (None, "-", "<stdin>", "<stdout>")


def file(name: str | None) -> support.Input:
    if name is None or is_standard(name):
        return support.Input("<stdin>", sys.stdin.buffer.read())
    return support.Input(name, support.read_bytes(name))


def only_input(call: Call) -> str | None:
    """The name of the one file to read, from -i or by position."""
    names = [*call.values("input")[-1:], *call.operands]
    if len(names) > 1:
        raise UsageError("no more than one file may be given")
    return names[0] if names else None


def nets(call: Call) -> "list[HfstNet]":
    return tools.read(file(only_input(call)))


def both_operands(call: Call) -> "tuple[list[HfstNet], list[HfstNet]]":
    """Names by position fill what -1 and -2 leave open, and a lone name is the second operand."""
    first, second, rest = call.value("input1"), call.value("input2"), list(call.operands)
    if second is None and rest:
        second = rest.pop()
    if first is None and rest:
        first = rest.pop()
    if rest:
        raise UsageError("no more than two files may be given")
    if is_standard(first) and is_standard(second):
        raise UsageError("at least one operand must be a named file")
    firsts, seconds = tools.read(file(first)), tools.read(file(second))
    if call.has("do-not-convert") and firsts[0].back_end != seconds[0].back_end:
        raise support.error(
            f"the operands have different back ends: {firsts[0].back_end} and {seconds[0].back_end}"
        )
    return firsts, seconds


def opened(name: str | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if name is None or is_standard(name) else open(name, "rb")


def words(name: str | None, encoding: str = "utf-8") -> Iterator[list[str]]:
    """The lines of a file, in runs of all that have arrived."""
    with opened(name) as stream:
        yield from tools.read_words(name or "<stdin>", stream, lambda item: console.report([item]), encoding)


def sink(name: str | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdout.buffer) if name is None or is_standard(name) else support.replacing(name)


def protect(output: str | None, sources: "Iterable[Path | support.Input]") -> None:
    """Refuse to write a net over one of its sources."""
    if output is not None and not is_standard(output):
        support.protect(output, [source for source in sources if not isinstance(source, support.Input)])


def put(call: Call, data: bytes | str) -> None:
    with sink(call.value("output")) as stream:
        stream.write(data.encode() if isinstance(data, str) else data)


def put_nets(call: Call, results: "Sequence[HfstNet]", headers: bool = True) -> None:
    warnings = dict.fromkeys(item for net in results for item in net.warnings)
    console.report(item for item in warnings if item.kind == "format-loss" or not is_quiet(call))
    put(call, tools.write(results, headers))
