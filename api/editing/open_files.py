"""The files that an editor has open, and the projects that they belong to."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexfst.projects.init import guess_project
from lexfst.projects.project_guess import ProjectGuess
from lexfst.projects.settings import FILE_NAME, Project, is_within_or_shared, project_file_for, read_project
from lexfst.runtime.plumbing import files
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source, error
from lexfst.runtime.plumbing.text import source_of


class Span(NamedTuple):
    """The text from one place up to another."""

    start: Place
    end: Place

    @classmethod
    def of(cls, source: Source, start: int, end: int) -> "Span":
        return cls(source.place(start), source.place(end))


class ProjectSetup(NamedTuple):
    """A project, the folder outside which nothing may be read for it, and the errors of its lexfst.toml.

    No project names a pmatch script, so one that is open is the `pmatch` of a project without sources.
    """

    project: Project
    confine_to: Path
    problems: tuple[Diagnostic, ...] = ()
    pmatch: Path | None = None


class DiskStamp(NamedTuple):
    """The state of a file on disk. The times are in nanoseconds.

    `changed` is the file's ctime. It moves even when `modified` is preserved, as by `cp -p` or `chmod`.
    """

    modified: int
    changed: int
    size: int
    inode: int


Stamp = str | DiskStamp | None
"""A value that changes whenever a file does: its unsaved text, else its state on disk, or None if it is missing."""


class _StampedGuess(NamedTuple):
    """The guess of a project for a folder, with the folders and files that it was made from."""

    guess: ProjectGuess | None
    stamps: dict[Path, DiskStamp | None]


class OpenFiles:
    """The editor's `folders`, and the unsaved `texts` of its open files. All paths are absolute."""

    def __init__(self, folders: list[Path]) -> None:
        self.folders = folders
        self.texts: dict[Path, str] = {}
        self._guesses: dict[Path, _StampedGuess] = {}

    def put(self, path: Path, text: str | None) -> None:
        if text is None:
            self.texts.pop(path, None)
        else:
            self.texts[path] = text

    def known_as(self, path: Path) -> Path:
        """The path under which the editor has this file open. Through a symbolic link, it may be another path."""
        if path in self.texts:
            return path
        real = os.path.realpath(path)
        return next((x for x in self.texts if os.path.realpath(x) == real), Path(os.path.normpath(path)))

    def stamp(self, path: Path) -> Stamp:
        if (text := self.texts.get(self.known_as(path))) is not None:
            return text
        return _disk_stamp(path)

    def source(self, path: Path, confine_to: Path, encoding: str = "utf-8") -> Source:
        """The text, with an empty line after it so that the very end has a place. Raises LexfstError."""
        data: str | bytes | None = self.texts.get(self.known_as(path))
        if data is None:
            if not is_within_or_shared(path, confine_to) or not os.path.isfile(path):
                raise error(f"'{path}' is no file within the project's folder", Place(str(path)))
            data = files.read_bytes(path)
        return Source(str(path), source_of(str(path), data, encoding).text + "\n")

    def written_setup(self, path: Path) -> ProjectSetup | None:
        """What the nearest lexfst.toml above a file says."""
        file = path if path.name == FILE_NAME else project_file_for(path.parent)
        if file is None:
            return None
        try:
            return self._setup(self.source(file, file.parent))
        except LexfstError as failure:
            return ProjectSetup(Project(file), file.parent, failure.diagnostics)

    def guessed_setups(self, path: Path) -> list[ProjectSetup]:
        """The projects that a file with no lexfst.toml may belong to, the likeliest first.

        Each is what `lexfst init` would write in one of the folders above the file, up to the editor's folder.
        """
        top = self.top_of(path)
        guesses = []
        for folder in (folder for folder in path.parents if folder.is_relative_to(top)):
            if guess := self._guess_in(folder):
                guesses.append((folder, guess))
        # Among guesses that are certain, the outermost goes first, since it takes in the most files.
        certain = [found for found in reversed(guesses) if found[1].certainty > 1]
        guesses = certain + sorted((x for x in guesses if x not in certain), key=lambda found: -found[1].certainty)
        setups = [self._setup(Source(str(folder / FILE_NAME), guess.text())) for folder, guess in guesses]
        return [ProjectSetup(setup.project, top) for setup in setups]

    def _guess_in(self, folder: Path) -> ProjectGuess | None:
        """What `lexfst init` would write in a folder. It is made again when the files there change."""
        known = self._guesses.get(folder)
        if known is None or any(_disk_stamp(path) != old for path, old in known.stamps.items()):
            stamps: dict[Path, DiskStamp | None] = {}
            guess = guess_project(folder, lambda path: stamps.setdefault(path, _disk_stamp(path)))
            known = self._guesses[folder] = _StampedGuess(guess, stamps)
        return known.guess

    def top_of(self, path: Path) -> Path:
        """The innermost of the editor's folders that holds the file, or else the file's own folder."""
        holding = [folder for folder in self.folders if path.is_relative_to(folder)]
        return max(holding, key=lambda folder: len(folder.parts), default=path.parent)

    def _setup(self, source: Source) -> ProjectSetup:
        project, problems = read_project(source, confine=True)
        project = replace(
            project,
            lexc=tuple(map(self.known_as, project.lexc)),
            rules=tuple(map(self.known_as, project.rules)),
            tests=tuple(map(self.known_as, project.tests)),
            xfst=project.xfst and self.known_as(project.xfst),
            sfst=project.sfst and self.known_as(project.sfst),
        )
        return ProjectSetup(project, project.folder, tuple(problems))


def _disk_stamp(path: Path) -> DiskStamp | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return DiskStamp(status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)


def offset_of(source: Source, line: int, column: int) -> int:
    """Lines and columns count characters from 1. A place beyond the end of its line is that end."""
    start = len(source.text) - len(source.text.split("\n", max(0, line - 1))[-1])
    return min(start + max(0, column - 1), source.text.find("\n", start) % (len(source.text) + 1))
