"""The commands that set a project up, and serve it to an editor."""

from pathlib import Path

import click

import lexfst
from lexfst.cli import console


@click.command()
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(path_type=Path, readable=False))
@click.option("--force", is_flag=True, help="Replace a lexfst.toml that is there.")
def init(folder: Path, force: bool) -> None:
    """Write a lexfst.toml for the sources in a folder.

    Apertium's and GiellaLT's layouts are recognized. With the file, build, test, lint and explain need no
    file arguments.

    \b
    Example:
      lexfst init && lexfst build
    """
    path = lexfst.init_project(folder, force=force)
    console.show(f"Wrote {path}:\n{path.read_text('utf-8').rstrip()}")


@click.command()
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # which some editors always add
def lsp() -> int:
    """Serve an editor on standard input and output, by the Language Server Protocol.

    It gives errors as you type, navigation, and the forms of the entry under the cursor. The editor starts it;
    docs/editors.md has the set-up.

    \b
    Example, for Emacs:
      (add-to-list 'eglot-server-programs '(lexfst-mode "lexfst" "lsp"))
    """
    from lexfst.cli.lsp.server import serve  # pygls takes longer to import than most commands take to run

    return serve()
