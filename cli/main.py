"""The `lexfst` command."""

import gc

import click

from lexfst import __version__
from lexfst.cli import compiling, console, diagnosing, querying


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="lexfst", message="%(prog)s %(version)s")
def cli() -> None:
    """Compile lexc lexicons, twolc rules and SFST programs, and look words up.

    \b
    Examples:
      lexfst build nouns.lexc --rules sounds.twolc -o nouns.net
      lexfst lookup nouns.net kitabı
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı

    \b
    Completion, for bash (likewise zsh and fish):
      eval "$(_LEXFST_COMPLETE=bash_source lexfst)"
    """


for module in (compiling, querying, diagnosing):
    for command in vars(module).values():
        if isinstance(command, click.Command):
            cli.add_command(command)


def main() -> None:
    gc.freeze()  # what start-up made will never be garbage, so no collection need look at it
    console.run(lambda: console.invoke(cli, "lexfst"))
