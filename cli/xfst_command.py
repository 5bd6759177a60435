"""The command that runs xfst scripts."""

from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.saving_results import compile_and_save, reporting


@click.command()
@click.argument("script", type=options.FILE, required=False)
@click.option("-o", "--output", type=options.OUTPUT, help="Save the net that is on top of the stack at the end.")
@reporting
@options.dialect
@options.compiling
def xfst(script: Path | None, **settings: Any) -> int:
    """Run an xfst script, or compile a .regex file. With no SCRIPT, start a shell.

    \b
    Examples:
      lexfst xfst nouns.xfst -o nouns.net
      lexfst xfst nouns.foma --dialect foma --watch
      lexfst xfst
    """
    output = settings["output"]
    if script is None:
        return _shell(settings)

    def show(text: str) -> None:
        """If the net goes to standard output, what the script prints goes to standard error."""
        console.say(text.removesuffix("\n")) if output == "-" else console.show_in_passing(text)

    def compile_(**chosen: Any) -> lexfst.Net:
        return lexfst.compile_xfst(script, output=show, required=output is not None, **chosen)

    return compile_and_save(compile_, [script], settings)


def _shell(settings: dict[str, Any]) -> int:
    from lexfst.cli.shells.xfst import XfstShell  # and with it readline and lark

    if settings.pop("output") or settings.pop("timings") or settings.pop("watch"):
        raise click.UsageError("-o, --timings and --watch need a SCRIPT; in the shell, use 'save stack' and 'time'")
    del settings["everything"]
    return XfstShell(settings.pop("quiet"), settings).main()
