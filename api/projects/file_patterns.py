"""The files that a pattern of lexfst.toml matches, such as `stems/**/*.lexc`.

A *step* is a part of the pattern between slashes. Each step turns the folders reached so far into the next list of
folders. A folder that is reached by several names, through a link or `..`, is kept under the first only. So the
work grows no faster than the number of steps times the number of folders.
"""

import fnmatch
import glob
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple


class Matches(NamedTuple):
    """Sorted paths, relative to the starting folder."""

    files: list[str]
    barred: list[str]  # the folders that the pattern leads to, and that may not be entered


class _Entry(NamedTuple):
    name: str
    is_plain_folder: bool  # and not a link to one


class Finder:
    """Lists each folder once, however many patterns lead there. A folder's name is empty or ends in a slash."""

    def __init__(self, start: Path, may_enter: Callable[[str], bool]) -> None:
        self._start = start
        self._may_enter = may_enter
        self._listings: dict[str, list[_Entry]] = {}
        self._found: dict[str, Matches] = {}

    def matches(self, pattern: str) -> Matches:
        """`**/` is any depth of folders that are neither hidden nor links."""
        if pattern not in self._found:
            self._found[pattern] = self._search(pattern)
        return self._found[pattern]

    def _search(self, pattern: str) -> Matches:
        *steps, last = pattern.split("/")
        folders, barred = ["/" if pattern.startswith("/") else ""], set()
        for previous, step in zip(["", *steps], steps, strict=False):
            if step in ("", ".") or step == previous == "**":
                continue
            if step == "**":
                folders = self._distinct(self._with_all_below(folders))
                continue
            reached = self._distinct(f"{name}/" for name in self._named(folders, step))
            barred |= {name for name in reached if not self._may_enter(self._path(name))}
            folders = [name for name in reached if name not in barred]
        files = [name for name in self._named(folders, last) if os.path.isfile(self._path(name))]
        return Matches(sorted(files), sorted(name.rstrip("/") for name in barred))

    def _path(self, name: str) -> str:
        return os.path.join(self._start, name)

    def _named(self, folders: list[str], step: str) -> Iterator[str]:
        """What one step matches in these folders. As in a shell, only a dot matches the dot of a hidden name."""
        for folder in folders:
            if glob.escape(step) == step:
                yield folder + step
                continue
            names = [name for name, _ in self._listing(folder) if step[0] == "." or name[0] != "."]
            yield from (folder + name for name in fnmatch.filter(names, step))

    def _with_all_below(self, folders: list[str]) -> set[str]:
        found, waiting = set(), list(folders)
        while waiting:
            if (folder := waiting.pop()) not in found:
                found.add(folder)
                waiting += [f"{folder}{name}/" for name, plain in self._listing(folder) if plain and name[0] != "."]
        return found

    def _distinct(self, folders: Iterable[str]) -> list[str]:
        """The folders that exist. One that has several names is kept under the name that sorts first."""
        first: dict[tuple[int, int], str] = {}
        for name in sorted(folders):
            try:
                status = os.stat(self._path(name))
            except OSError:
                continue
            first.setdefault((status.st_dev, status.st_ino), name)
        return list(first.values())

    def _listing(self, folder: str) -> list[_Entry]:
        if folder not in self._listings:
            try:
                with os.scandir(self._path(folder)) as entries:
                    listing = [_Entry(entry.name, entry.is_dir(follow_symlinks=False)) for entry in entries]
            except OSError:
                listing = []
            self._listings[folder] = listing
        return self._listings[folder]
