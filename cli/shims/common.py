"""What the stand-ins share: standard streams in the place of files, and flags that are ignored or refused."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import click

import lexfst
from lexfst._compiled import Compiled
from lexfst._job import Input
from lexfst.cli import console, options
from lexfst.runtime.plumbing.files import read_chunks, replacing
from lexfst.runtime.plumbing.text import decode_lines
from lexfst.runtime.plumbing.workers import processors

Decorator = Callable[[Any], Any]


def ignored(*names: str, **details: Any) -> Decorator:
    """A flag that does not change the result."""
    return click.option(
        *names,
        expose_value=False,
        help="Accepted; has no effect.",
        **(details or {"is_flag": True}),
    )


def refused(*names: str, unless: tuple[str, ...] | None = None) -> Decorator:
    """A flag that would change the result. With `unless` it takes a value, and those values are fine."""

    def refuse(context: click.Context, _: click.Parameter, value: object) -> None:
        if value and value not in (unless or ()):
            flag = "/".join(names) + (f" {value}" if unless is not None else "")
            raise click.UsageError(
                f"lexfst's stand-in does not support {flag}; use the real tool for this step", context
            )

    details = "Not supported" + (f", except with {', '.join(unless)}." if unless else ".")
    return click.option(*names, is_flag=unless is None, expose_value=False, callback=refuse, help=details)


def version(*names: str) -> Decorator:
    return click.version_option(lexfst.__version__, *names, message="%(prog)s (lexfst's stand-in) %(version)s")


def is_standard(name: str | None) -> bool:
    return name in (None, "-", "<stdin>", "<stdout>")


def source(name: str | None) -> Path | Input:
    return Input("<stdin>", sys.stdin.buffer.read(), "utf-8") if is_standard(name) else Path(str(name))


def saved(name: str | None) -> Path | bytes:
    return sys.stdin.buffer.read() if is_standard(name) else Path(str(name))


def text_runs(name: str | None, encoding: str = "utf-8") -> Iterator[str]:
    return (
        console.input_lines(encoding)
        if is_standard(name)
        else decode_lines(str(name), read_chunks(str(name)), encoding)
    )


def sink(name: str | None) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdout.buffer) if is_standard(name) else replacing(str(name))


def produce(
    compile_: Callable[..., Compiled], format: str, output: str | None, quiet: bool, **settings: Any
) -> None:
    with options.working({"cache": True, "jobs": processors(), **settings}) as chosen:
        result = compile_(**chosen)
        data, losses = result._serialize(format)
    console.report([*(() if quiet else result.warnings), *losses])
    with sink(output) as stream:
        stream.write(data)
