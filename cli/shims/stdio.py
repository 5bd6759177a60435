"""A stand-in's input and output. Where no file is named, or the name is `-`, they are the standard streams."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, BinaryIO

from lexfst import limits, support, tools
from lexfst.cli import console
from lexfst.cli.shims.declaration import Call, UsageError
from lexfst.cli.shims.hfst_options import is_quiet

if TYPE_CHECKING:
    from pathlib import Path

    from lexfst.tools import HfstNet


def is_standard(name: str | None) -> bool:
    return name in (None, "-", "<stdin>", "<stdout>")


def read_file(name: str | None) -> support.Input:
    if name is None or is_standard(name):
        return support.Input("<stdin>", sys.stdin.buffer.read())
    return support.Input(name, support.read_bytes(name))


def input_name(call: Call) -> str | None:
    """The name of the one file to read, from -i or by position."""
    names = [*call.values("input")[-1:], *call.operands]
    if len(names) > 1:
        raise UsageError("no more than one file may be given")
    return names[0] if names else None


def read_nets(call: Call) -> "list[HfstNet]":
    return tools.read(read_file(input_name(call)))


def read_operands(call: Call) -> "tuple[list[HfstNet], list[HfstNet]]":
    """The nets of a command's two inputs.

    File names without an option fill in what -1 and -2 leave open. A single such name is the second operand.
    """
    first, second, rest = call.value("input1"), call.value("input2"), list(call.operands)
    if second is None and rest:
        second = rest.pop()
    if first is None and rest:
        first = rest.pop()
    if rest:
        raise UsageError("no more than two files may be given")
    if is_standard(first) and is_standard(second):
        raise UsageError("at least one operand must be a named file")
    firsts, seconds = tools.read(read_file(first)), tools.read(read_file(second))
    if call.has("do-not-convert") and firsts[0].back_end != seconds[0].back_end:
        raise support.error(
            f"the operands have different back ends: {firsts[0].back_end} and {seconds[0].back_end}"
        )
    return firsts, seconds


def open_input(name: str | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if name is None or is_standard(name) else open(name, "rb")


def read_words(name: str | None, encoding: str = "utf-8") -> Iterator[list[str]]:
    """The lines of a file, in batches. Each batch has all the lines that have arrived so far."""
    with open_input(name) as stream:
        yield from tools.read_words(name or "<stdin>", stream, lambda item: console.report([item]), encoding)


def open_output(name: str | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdout.buffer) if name is None or is_standard(name) else support.replacing(name)


def more_results(call: Call, most: int) -> AbstractContextManager[None]:
    """Raise the limit `results`, unless the call sets it."""
    is_set = any(setting.startswith("results=") for setting in call.values("limit"))
    return nullcontext() if is_set else limits(results=most)


def protect(output: str | None, sources: "Iterable[Path | support.Input]") -> None:
    """Refuse to write a net over one of its sources."""
    if output is not None and not is_standard(output):
        support.protect(output, [source for source in sources if not isinstance(source, support.Input)])


def write(call: Call, data: bytes | str) -> None:
    with open_output(call.value("output")) as stream:
        stream.write(data.encode() if isinstance(data, str) else data)


def write_nets(call: Call, results: "Sequence[HfstNet]", headers: bool = True) -> None:
    warnings = dict.fromkeys(item for net in results for item in net.warnings)
    console.report(item for item in warnings if item.kind == "format-loss" or not is_quiet(call))
    write(call, tools.write(results, headers))
