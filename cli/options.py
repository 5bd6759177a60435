"""Options that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

from lexfst import LexfstError, limits
from lexfst.cli.console import abruptly_interruptible
from lexfst.cli.progress import progress
from lexfst.support import DIALECTS, ENGINES, LIMITS, WARNINGS, processors

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(path_type=Path, readable=False)
OUTPUT = click.Path(readable=False, allow_dash=True)  # stays a str, since Path would make ./- into -
LIMITS_GIVEN = "lexfst.limits"  # under this key, the context's `meta` has the names that --limit sets


def _set_limits(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    context.meta[LIMITS_GIVEN] = []
    for setting in settings:
        name, _equals, value = setting.partition("=")
        context.meta[LIMITS_GIVEN].append(name.replace("-", "_"))
        try:
            context.with_resource(limits(**{name.replace("-", "_"): int(value)}))
        except (ValueError, LexfstError):
            raise click.BadParameter(f"give NAME=N, with N above 0 and NAME one of {', '.join(LIMITS)}") from None


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


limit = click.option(
    "--limit", multiple=True, expose_value=False, callback=_set_limits, metavar="NAME=N",
    help=f"Change a limit: {', '.join(LIMITS)}.",
)  # fmt: skip
encoding = click.option(
    "--encoding", default="utf-8", metavar="NAME", help="Code page of text that is not Unicode."
)
jobs = click.option(
    "-j", "--jobs", type=click.IntRange(1), default=processors, help="Processes to use [default: all cores]."
)
output = click.option("-o", "--output", required=True, type=OUTPUT, help="The file to write; - is standard output.")
rules = click.option(
    "--rules",
    multiple=True,
    type=FILE,
    help="A twolc grammar, an xfst script or compiled rules; several form a cascade.",
)
dialect = click.option(
    "--dialect",
    type=click.Choice(list(DIALECTS)),
    help="Whose reading to follow [default: xerox].",
)
resolve = click.option(
    "--resolve/--no-resolve", default=None, help="Resolve rule conflicts [default: as the dialect does]."
)
lexicon_comments = click.option(
    "--lexicon-comments", "-lc", is_flag=True, help="Let % start a comment in SFST lexicons."
)
engine = click.option(
    "--engine",
    type=click.Choice(ENGINES),
    envvar="LEXFST_ENGINE",
    help="What determinizes and minimizes; the bytes are the same [default: kernels].",
)
compiling = together(
    encoding,
    engine,
    jobs,
    click.option("--cache/--no-cache", default=True, help="Reuse earlier work [default: on]."),
    click.option("--confine", is_flag=True, help="Let a grammar read and write only within its own folder."),
    click.option(
        "--silence",
        multiple=True,
        type=click.Choice(sorted(WARNINGS)),
        metavar="WARNING",
        help="Drop one kind of warning.",
    ),
    click.option("--werror/--no-werror", default=False, help="Make warnings errors."),
    limit,
)
compiling_with_rules = together(dialect, resolve, compiling)


@contextmanager
def while_compiling(options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Show progress and let Ctrl-C kill the process. Yields the options to pass to the compiling function."""
    with progress() as announce, abruptly_interruptible():
        yield options | {"progress": announce}
