"""A project: the sources, settings and tests that a lexfst.toml names."""

import glob
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lexfst.frontends.dialects import DIALECTS
from lexfst.projects.file_patterns import Finder
from lexfst.projects.toml_places import Document, Key
from lexfst.runtime.nets import engine
from lexfst.runtime.plumbing import files
from lexfst.runtime.plumbing.diagnostics import WARNINGS, Diagnostic, LexfstError, Place, Source, error, nearest
from lexfst.runtime.plumbing.files import StrPath
from lexfst.runtime.plumbing.limits import Limits
from lexfst.runtime.plumbing.text import source_of

FILE_NAME = "lexfst.toml"
CONFINED = "The language server reads only within the project. 'lexfst build' has no such bound."
_TEXT_LISTS = ("drop-entries", "analyse-only", "drop-paths", "hide-tags", "optional-tags", "delete-marks")
_LISTS = ("lexc", "rules", "filters", "tests", "silence", *_TEXT_LISTS)
_STRINGS = ("xfst", "sfst", "output", "dialect", "encoding", "engine", "test-name")
_SWITCHES = ("resolve", "werror", "make", "lexicon-comments")
KEYS = (*_LISTS, *_STRINGS, *_SWITCHES, "replace-marks", "limits")
_MAIN_SOURCES = ("lexc", "xfst", "sfst")
# The checkouts beside a GiellaLT language that its build reads. The language server may read them too.
_SHARED_FOLDER = re.compile(r"shared-[\w-]+|giella-core")
_DEEPEST_PATH = 200  # folders
_LONGEST_PATH = 4096  # characters; Linux opens no longer one


@dataclass(frozen=True)
class Project:
    """What a lexfst.toml says, with its patterns expanded. The paths lead to the files from the current folder.

    The source is one of `lexc` (under `rules`), the script `xfst` and the program `sfst`. `options` has those
    keyword arguments of the compiling functions that the file sets, and `limits` those of `lexfst.limits`.
    """

    file: Path
    lexc: tuple[Path, ...] = ()
    rules: tuple[Path, ...] = ()
    xfst: Path | None = None
    sfst: Path | None = None
    output: Path | None = None
    tests: tuple[Path, ...] = ()
    test_name: str | None = None
    make: bool = True
    lexicon_comments: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    limits: Mapping[str, int] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        return self.file.parent

    @property
    def sources(self) -> tuple[Path, ...]:
        """The files that the net is built from, apart from those that they name themselves."""
        return (*self.lexc, *self.rules, *filter(None, (self.xfst, self.sfst)))


def load_project(start: StrPath = ".") -> Project:
    """Read the project file `start`, or the nearest lexfst.toml in or above the folder `start`."""
    path = project_file_for(start) if os.path.isdir(start) else Path(start)
    if path is None:
        hint = "Name the files, or let 'lexfst init' write one."
        raise error(f"there is no {FILE_NAME} in this folder or above it", hint=hint)
    project, problems = read_project(source_of(str(path), files.read_bytes(path)))
    if problems:
        failure = LexfstError(*problems)
        failure.files = (path,)
        raise failure
    return project


def find_project(start: StrPath = ".") -> Project | None:
    """The project that the folder `start` belongs to, or None if no lexfst.toml is in or above it."""
    path = project_file_for(start)
    return load_project(path) if path else None


def project_file_for(folder: StrPath) -> Path | None:
    whole = Path(os.path.abspath(folder))
    found = next(
        (above / FILE_NAME for above in (whole, *whole.parents) if os.path.isfile(above / FILE_NAME)), None
    )
    return found if found is None or os.path.isabs(folder) else Path(os.path.relpath(found))


def read_project(source: Source, confine: bool = False) -> tuple[Project, list[Diagnostic]]:
    """The project made of the valid settings, and the errors about the others.

    With `confine`, no file may lie outside the project's folder.
    """
    try:
        reader = _Reader(Document(source), Path(source.name), confine)
    except LexfstError as failure:
        return Project(Path(source.name)), list(failure.diagnostics)
    project = reader.project()
    return project, sorted(reader.problems, key=lambda item: item.place or Place(""))


class _Reader:
    """Checks the values of a project file. A value with an error is reported, and then treated as absent."""

    def __init__(self, document: Document, file: Path, confine: bool) -> None:
        self.document = document
        self.file = file
        self.confine = confine
        self.finder = Finder(file.parent, self.may_read)
        self.problems: list[Diagnostic] = []
        self.values = {key: value for key, value in document.values.items() if self.is_valid(key, value)}

    def refuse(self, message: str, place: Place, hint: str = "") -> None:
        self.problems.append(Diagnostic("error", message, place, hint))

    def is_among(self, name: str, known: Collection[str], noun: str, place: Place) -> bool:
        if name not in known:
            guess = nearest(name, known)
            hint = f"Did you mean {guess}?" if guess else f"Choose from: {', '.join(sorted(known))}."
            self.refuse(f"there is no {noun} '{name}'", place, hint)
        return name in known

    def is_valid(self, key: str, value: object) -> bool:
        place = self.document.key_place((key,))
        if not self.is_among(key, KEYS, "key", place):
            return False
        if key in _LISTS:
            wanted = f'a list of strings, as in {key} = ["one", "two"]'
            fits = all(isinstance(item, str) for item in (value if isinstance(value, list) else [value]))
        elif key in _STRINGS:
            wanted, fits = "a string in quotes", isinstance(value, str) and bool(value)
        elif key in _SWITCHES:
            wanted, fits = "true or false", isinstance(value, bool)
        elif key == "replace-marks":
            wanted = 'a table of strings, as in replace-marks = { "[>]" = ">" }'
            fits = isinstance(value, dict) and all(mark and isinstance(text, str) for mark, text in value.items())
        else:
            wanted, fits = "a table, with lines such as results = 500 under [limits]", isinstance(value, dict)
        if not fits:
            self.refuse(f"{key} must be {wanted}", place)
        return fits

    def strings(self, key: str) -> list[tuple[str, Place]]:
        value = self.values.get(key, [])
        listed = value if isinstance(value, list) else [value]
        return [(text, self.document.string_place((key,), number)) for number, text in enumerate(listed)]

    def project(self) -> Project:
        self.check_main_source()
        keys = "lexc", "rules", "filters", "xfst", "sfst", "tests"
        lexc, rules, filters, xfst, sfst, tests = map(self.files, keys)
        return Project(
            self.file,
            lexc=lexc,
            rules=rules,
            xfst=next(iter(xfst), None),
            sfst=next(iter(sfst), None),
            output=self.output([self.file, *lexc, *rules, *filters, *xfst, *sfst, *tests]),
            tests=tests,
            test_name=self.values.get("test-name"),
            make=self.values.get("make", True),
            lexicon_comments=self.values.get("lexicon-comments", False),
            options=self.options() | self.filtering(filters),
            limits=self.limits(),
        )

    def check_main_source(self) -> None:
        given = [key for key, value in self.values.items() if key in (*_MAIN_SOURCES, "rules") and value]
        for key in given[1:]:
            if {given[0], key} != {"lexc", "rules"}:
                hint = "Keep lexc with rules, or xfst, or sfst. A script reads its own lexicons."
                self.refuse(f"{key} cannot stand beside {given[0]}", self.document.key_place((key,)), hint)
                del self.values[key]
        if self.values.get("analyse-only") and given and "lexc" not in given:
            hint = "Use drop-entries, which applies also to the lexicons that a script reads."
            self.refuse("analyse-only needs the key lexc", self.document.key_place(("analyse-only",)), hint)
        if not given and not self.problems:
            hint = 'Add lexc = ["FILE"], xfst = "SCRIPT" or sfst = "PROGRAM".'
            self.refuse("this project names no source", self.document.source.place(0), hint)

    def files(self, key: str) -> tuple[Path, ...]:
        """The files that a key names. A file that is matched again keeps its first position.

        So ["root.lexc", "*.lexc"] starts with root.lexc, and has it once.
        """
        found: dict[str, Path] = {}
        cascade = []  # the same rules may well apply twice
        for name, place in self.strings(key):
            for path in self.matches(name, place, may_be_pattern=key in _LISTS):
                found.setdefault(os.path.realpath(path), path)
                if path == self.path(name) or found[os.path.realpath(path)] is path:
                    cascade.append(path)
        return tuple(cascade if key in ("rules", "filters") else found.values())

    def path(self, name: str) -> Path:
        return self.file.parent / name

    def matches(self, name: str, place: Place, may_be_pattern: bool) -> list[Path]:
        path = self.path(name)
        if not self.is_a_name(name, place) or not self.is_allowed(name, place):
            return []
        if os.path.isfile(path):
            return [path]
        if may_be_pattern and glob.escape(name) != name:
            return self.pattern_matches(name, place)
        if os.path.exists(path):
            self.refuse(
                f"'{name}' is not a file", place, f'For the files in a folder, write "{name.rstrip("/")}/*".'
            )
            return []
        guess = nearest(path.name, _names_in(path.parent) if self.may_read(path.parent) else [])
        hint = (
            f"Did you mean {Path(name).with_name(guess)}?"
            if guess
            else f"Paths start from the folder of {FILE_NAME}."
        )
        self.refuse(f"there is no file '{name}'", place, hint)
        return []

    def pattern_matches(self, pattern: str, place: Place) -> list[Path]:
        found, barred = self.finder.matches(pattern)
        for folder in barred:
            self.refuse(f"'{folder}' is outside the project's folder", place, CONFINED)
        if not found and not barred:
            self.refuse(f"no file matches '{pattern}'", place, f"Patterns start from the folder of {FILE_NAME}.")
        return [self.path(match) for match in found if self.is_allowed(match, place)]

    def may_read(self, path: StrPath) -> bool:
        return not self.confine or is_within_or_shared(path, self.file.parent)

    def is_a_name(self, name: str, place: Place) -> bool:
        """Whether a file could have this name or pattern."""
        if "\0" in name:
            self.refuse("a file's name cannot hold a NUL character", place)
        elif name.count("/") > _DEEPEST_PATH:
            self.refuse(f"this path passes the limit of {_DEEPEST_PATH} folders", place, "One **/ is any depth.")
        elif len(name) > _LONGEST_PATH:
            self.refuse(f"this path passes the limit of {_LONGEST_PATH} characters", place)
        else:
            return True
        return False

    def is_allowed(self, name: str, place: Place) -> bool:
        if not self.may_read(self.path(name)):
            self.refuse(f"'{name}' is outside the project's folder", place, CONFINED)
            return False
        return True

    def output(self, inputs: list[Path]) -> Path | None:
        for name, place in self.strings("output"):
            if not self.is_a_name(name, place):
                return None
            if os.path.realpath(self.path(name)) in map(os.path.realpath, inputs):
                self.refuse(
                    f"'{name}' is one of the sources, and would be lost", place, "Name another output file."
                )
            else:
                return self.path(name)
        return None

    def options(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {key: self.values[key] for key in ("resolve", "werror") if key in self.values}
        for name, place in self.strings("dialect"):
            if self.is_among(name, DIALECTS, "dialect", place):
                chosen["dialect"] = name
        for name, place in self.strings("engine"):
            if self.is_among(name, engine.NAMES, "engine", place):
                chosen["engine"] = name
        for name, place in self.strings("encoding"):
            try:
                source_of("", b"", name)
                chosen["encoding"] = name
            except LexfstError as failure:
                self.problems += [item._replace(place=place) for item in failure.diagnostics]
        silenced = [
            name for name, place in self.strings("silence") if self.is_among(name, WARNINGS, "warning", place)
        ]
        return chosen | ({"silence": tuple(silenced)} if silenced else {})

    def filtering(self, filters: tuple[Path, ...]) -> dict[str, Any]:
        chosen: dict[str, Any] = {"filters": filters, "replace_marks": self.values.get("replace-marks")}
        for key in _TEXT_LISTS:
            for text, place in self.strings(key):
                if not text:
                    self.refuse(f"{key} cannot have an empty string", place)
            chosen[key.replace("-", "_")] = tuple(text for text, _ in self.strings(key) if text)
        return {name: value for name, value in chosen.items() if value}

    def limits(self) -> dict[str, int]:
        chosen = {}
        for written, value in self.values.get("limits", {}).items():
            key: Key = "limits", written
            name, place = written.replace("-", "_"), self.document.key_place(key)
            if name not in Limits._fields and written in KEYS:
                self.refuse(f"{written} is not a limit", place, "Move it above the line [limits].")
            elif self.is_among(name, Limits._fields, "limit", place):
                if type(value) is int and 0 < value < 1 << 31:
                    chosen[name] = value
                else:
                    self.refuse(f"the limit {written} must be a whole number from 1 to {(1 << 31) - 1}", place)
        return chosen


def is_within(path: StrPath, folder: StrPath) -> bool:
    """Whether the path, with its links followed, leads into the folder."""
    try:
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))
    except RecursionError:  # a chain of links far longer than any system follows
        return False


def is_within_or_shared(path: StrPath, folder: StrPath) -> bool:
    """Whether the path leads into the folder, or into a checkout of shared sources beside it."""
    if is_within(path, folder):
        return True
    parent = os.path.dirname(os.path.realpath(folder))
    if not is_within(path, parent):
        return False
    steps = Path(os.path.realpath(path)).relative_to(parent).parts
    return bool(steps and _SHARED_FOLDER.fullmatch(steps[0]))


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []
