"""What a command takes from lexfst.toml when it is given no source."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import lexfst
from lexfst.cli.options import LIMITS_GIVEN

if TYPE_CHECKING:
    from lexfst import Project


def project_for(files: Sequence[Path]) -> "Project | None":
    """The project to use if a command is given no files, or only a project file. Otherwise None."""
    if not wants_project(files):
        return None
    project = lexfst.load_project(files[0]) if files else lexfst.find_project()
    if project is None:
        raise click.UsageError("name the source files, or let 'lexfst init' list them in a lexfst.toml")
    return project


def wants_project(files: Sequence[Path]) -> bool:
    return not files or (len(files) == 1 and files[0].suffix == ".toml")


@contextmanager
def within(project: "Project | None", settings: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Apply the project's limits, and yield the settings merged with the project's options.

    What the command line or the environment sets wins, except that --silence adds to the project's list.
    """
    if project is None:
        yield settings
        return
    context = click.get_current_context()
    unset = {
        name: value
        for name, value in project.options.items()
        if context.get_parameter_source(name) not in (ParameterSource.COMMANDLINE, ParameterSource.ENVIRONMENT)
    }
    silence = [*project.options.get("silence", ()), *settings["silence"]]
    limits = {name: value for name, value in project.limits.items() if name not in context.meta[LIMITS_GIVEN]}
    with lexfst.limits(**limits):
        yield settings | unset | {"silence": silence, "folder": project.folder}


def watched_files(project: "Project", *more: Path) -> list[Path]:
    """The files whose change may change the project, and their folders, where a new file may match a pattern."""
    files = [*project.sources, *project.options.get("filters", ()), *more]
    return [project.file, *files, *{file.parent for file in files}]


def net_of(project: "Project", rules: Sequence[Path], chosen: dict[str, Any]) -> "lexfst.Net":
    """Build a project under the settings of `within`. `rules`, if there are any, take the place of its own."""
    return lexfst.build(replace(project, limits={}), rules, **chosen)
