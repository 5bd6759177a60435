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
