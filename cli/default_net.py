"""Which net a command queries: the one that its first operand names, or else the project's."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.support import is_compiled, processors, protect, write_bytes

if TYPE_CHECKING:
    from lexfst import Project

_NET_ENDINGS = (".att", ".far", ".foma", ".fst", ".hfst", ".hfstol", ".net", ".pmhfst", ".rules", ".toml")
_HEAD = 512  # bytes that tell a compiled file


def net_and_rest(operands: Sequence[str], rest_are_files: bool = False) -> "tuple[Path | Project, Sequence[str]]":
    """The file of the net or else the project, and the other operands.

    The first operand is the net if it is a file or has the ending of one, or if there is no project. Where the
    other operands are files of text, it must be a compiled file.
    """
    first = operands[0] if operands else ""
    if first.endswith(".toml"):
        return _with_limits(lexfst.load_project(first)), operands[1:]
    is_file = _is_compiled_file(first) if rest_are_files else os.path.exists(first) and not os.path.isdir(first)
    if is_file or first.endswith(_NET_ENDINGS):
        return Path(first), operands[1:]
    project = lexfst.find_project()
    if project is None and not operands:
        raise click.UsageError("name a NET, or let 'lexfst init' write a lexfst.toml for your sources")
    if project is None or (
        project.output and first and os.path.realpath(first) == os.path.realpath(project.output)
    ):
        return Path(first), operands[1:]
    return _with_limits(project), operands


def _is_compiled_file(name: str) -> bool:
    if not os.path.isfile(name):
        return False
    with suppress(OSError), open(name, "rb") as file:
        return is_compiled(file.read(_HEAD))
    return False


def _with_limits(project: "Project") -> "Project":
    """Set the project's limits for the whole command, but for those that --limit sets."""
    context = click.get_current_context()
    given = context.meta[options.LIMITS_GIVEN]
    context.with_resource(lexfst.limits(**{name: n for name, n in project.limits.items() if name not in given}))
    return replace(project, limits={})


@contextmanager
def _compiling() -> Iterator[dict[str, Any]]:
    """A query is answered whatever the grammar's warnings are. `build` and `lint` show those."""
    jobs = click.get_current_context().params.get("jobs") or processors()
    engine = {"engine": name} if (name := os.environ.get("LEXFST_ENGINE")) else {}
    with options.while_compiling({"jobs": jobs, "cache": True, "werror": False, **engine}) as chosen:
        yield chosen


def net_of(source: "Path | Project") -> "lexfst.Net":
    """A project is built, from the cache as far as that goes, and its output is brought up to date."""
    if isinstance(source, Path):
        return lexfst.load_net(source)
    with _compiling() as chosen:
        net = lexfst.build(source, **chosen)
    refused = source.options.get("werror") and any(item.severity == "warning" for item in net.warnings)
    if source.output and not refused:
        _save_if_stale(net, source.output)
    return net


def _save_if_stale(net: "lexfst.Net", output: Path) -> None:
    net.save(saved := io.BytesIO())
    with suppress(OSError):
        if (not output.is_file() and output.exists()) or output.read_bytes() == saved.getbuffer():
            return
    try:
        protect(output, net.files)
        write_bytes(output, saved.getvalue())
    except lexfst.LexfstError as failure:
        console.report(item._replace(severity="warning") for item in failure.diagnostics)


def preview_of(project: "Project") -> "lexfst.Preview":
    with _compiling() as chosen:
        return lexfst.preview(project, **chosen)


def analysing_net(source: "Path | Project") -> "lexfst.Net":
    """Like `net_of`, but a saved net that faces the other way is turned over."""
    return facing_up(net_of(source), source) if isinstance(source, Path) else net_of(source)


def facing_up(net: "lexfst.Net", file: Path) -> "lexfst.Net":
    if not net.looks_inverted:
        return net
    console.report([_inverted_note(file, "It is read the other way round here.")])
    return net.inverted()


def note_if_inverted(net: "lexfst.Net", file: Path, other_command: str) -> None:
    if net.looks_inverted:
        hint = f"Use 'lexfst {other_command}', or turn it over with 'lexfst convert --invert'."
        console.report([_inverted_note(file, hint)])


def _inverted_note(file: Path, hint: str) -> lexfst.Diagnostic:
    message = "this net has its tags on the lower side, as HFST's analysers do"
    return lexfst.Diagnostic("note", message, lexfst.Place(str(file)), hint)
