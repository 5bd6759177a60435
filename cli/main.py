"""The `lexfst` command."""

import gc
import sys
from collections.abc import Iterator, MutableMapping
from importlib import import_module

import click

from lexfst import __version__
from lexfst.cli import console

# The commands of each module of lexfst.cli. A command is the function of its name, with _ for -.
_MODULES = {
    "build_commands": "build lexc twolc sfst pmatch compose convert cache shims",
    "query_commands": "lookup lookdown info coverage diff",
    "text_commands": "analyse analyze paradigm suggest",
    "diagnostic_commands": "explain lint check-all draw",
    "testing_command": "test",
    "xfst_command": "xfst",
    "project_commands": "init lsp",
}
# If a reader such as `head` closes the pipe, most commands exit with 0. These commands do not, because they still
# have a verdict to give or a file to write.
_DOING_MORE_THAN_PRINT = ("test", "lint", "diff", "xfst")


class _Commands(MutableMapping[str, click.Command]):
    """The commands by name. A module is imported only when one of its commands is asked for."""

    def __init__(self) -> None:
        self._homes: dict[str, str | click.Command] = {
            name: module for module, names in _MODULES.items() for name in names.split()
        }

    def __getitem__(self, name: str) -> click.Command:
        home = self._homes[name]
        return (
            getattr(import_module(f"lexfst.cli.{home}"), name.replace("-", "_")) if isinstance(home, str) else home
        )

    def __setitem__(self, name: str, command: click.Command) -> None:
        self._homes[name] = command

    def __delitem__(self, name: str) -> None:
        del self._homes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._homes)

    def __len__(self) -> int:
        return len(self._homes)


@click.group(
    commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="lexfst", message="%(prog)s %(version)s")
def cli() -> None:
    """Compile lexc lexicons, twolc rules, xfst scripts and SFST programs, and analyse words and text.

    \b
    Examples:
      lexfst build nouns.lexc --rules sounds.twolc -o nouns.net
      lexfst lookup nouns.net kitabı
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı

    \b
    Completion, for bash (likewise zsh and fish):
      eval "$(_LEXFST_COMPLETE=bash_source lexfst)"
    """


def main() -> None:
    gc.freeze()  # what start-up made will never be garbage, so no collection need look at it
    unread_status = console.CUT_SHORT if "".join(sys.argv[1:2]) in _DOING_MORE_THAN_PRINT else 0
    console.run(lambda: console.invoke(cli, "lexfst"), unread_status)
