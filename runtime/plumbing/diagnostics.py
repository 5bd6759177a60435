"""Places in source text, the messages that point at them, and the one error type."""

import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from pathlib import Path

_WIDEST_EXCERPT = 160
# The names of all warnings and notes, the gravest first; docs/diagnostics.md explains each.
_LOSING_WORDS = """
    empty-net undefined-continuation after-end swallowed-entries dead-end-lexicon dropped-symbol
    unresolved-conflict centre-slip foma-reading self-blocking-rule missing-pair unset-flag undefined-name
    misspelt-name empty-span unreachable-lexicon undeclared-tag implicit-symbol no-root
""".split()  # noqa: SIM905
_CHANGING_WORDS = """
    file-name skipped-test broken-tag unknown-symbol left-out repeated-name dead-rule undeclared-member
    one-sided-flag odd-character mixed-scripts mixed-normalization precedence weight agreement empty-match
    implicit-pair format-loss unknown-variable skipped-substitution
""".split()  # noqa: SIM905
_HARMLESS = """
    resolved-conflict repeated-lexicon duplicate-entry unused-set unused-definition dialect
""".split()  # noqa: SIM905
_RANKS = {kind: rank for rank, kind in enumerate([*_LOSING_WORDS, *_CHANGING_WORDS, *_HARMLESS])}
WARNINGS = frozenset(_RANKS)


class Place(NamedTuple):
    """A position in a file, counted from 1. In a binary file the line is 1 and the column is the byte."""

    file: str
    line: int = 1
    column: int = 1
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Diagnostic(NamedTuple):
    """An error, a warning or a note. `kind` is the name of a warning or a note; `hint` says what to do."""

    severity: Literal["error", "warning", "note"]
    message: str
    place: Place | None = None
    hint: str = ""
    kind: str = ""

    def __str__(self) -> str:
        name = f" [{self.kind}]" if self.kind else ""
        lines = [f"{self.place or 'lexfst'}: {self.severity}: {self.message}{name}"]
        if self.place and self.place.text.strip():
            lines += _excerpt(self.place)
        lines += [f"  {line}" for line in self.hint.splitlines()]
        return "\n".join(printable(line) for line in lines)


class LexfstError(Exception):
    """Any failure that lexfst can explain. `diagnostics` has the errors, after the warnings that led up to them."""

    files: "tuple[Path, ...]" = ()
    """The files that the failed compilation had read or looked for."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(item) for item in self.diagnostics if item.severity == "error")

    @property
    def place(self) -> Place | None:
        """Where the first error is."""
        return next((item.place for item in self.diagnostics if item.severity == "error"), None)


def error(message: str, place: Place | None = None, hint: str = "") -> LexfstError:
    return LexfstError(Diagnostic("error", message, place, hint))


def warning(kind: str, message: str, place: Place | None = None, hint: str = "") -> Diagnostic:
    return Diagnostic("warning", message, place, hint, kind)


def ranked(found: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sorted for reading: warnings about lost words first, then the other warnings, then notes, then errors."""
    return sorted(found, key=lambda item: (item.severity == "error", _RANKS.get(item.kind, len(_RANKS))))


class Source:
    """A named text whose lines end in line feeds."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._last = 0, 1  # an offset and its line: places are mostly asked for in order

    def place(self, offset: int) -> Place:
        text, (known, line) = self.text, self._last
        offset = offset if offset < len(text) else len(text.rstrip("\n"))
        line += text.count("\n", known, offset) - text.count("\n", offset, known)
        self._last = offset, line
        start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
        return Place(self.name, line, offset - start + 1, text[start : end if end >= 0 else None])


class Problems:
    """Collects errors after which a reader can safely go on, so that one run reports several."""

    MOST = 20

    def __init__(self) -> None:
        self.found: list[Diagnostic] = []

    def add(self, failure: LexfstError) -> None:
        self.found += [item for item in failure.diagnostics if item not in self.found]
        if len(self.found) >= self.MOST:
            self.check()

    def check(self) -> None:
        if self.found:
            raise LexfstError(*self.found)


def printable(text: str) -> str:
    """Show control characters as pictures, so that a user's text cannot steer a terminal."""
    return "".join(
        chr(0x2400 + ord(char)) if char < " " else "\ufffd" if unicodedata.category(char) in ("Cc", "Cs") else char
        for char in text
    )


def width(text: str) -> int:
    """How many terminal columns the text takes."""
    return sum(
        0 if unicodedata.category(char) in ("Mn", "Me", "Cf") else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )


def listing(items: Iterable[str], most: int = 8) -> str:
    """A comma-separated list that counts what does not fit."""
    shown = list(items)
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    from difflib import get_close_matches  # a run with no slips starts sooner without it

    folded = {other.casefold(): other for other in known if other != name and abs(len(other) - len(name)) < 4}
    return next((folded[match] for match in get_close_matches(name.casefold(), folded, 1, 0.75)), None)


def _excerpt(place: Place) -> list[str]:
    start = max(0, place.column - _WIDEST_EXCERPT * 3 // 4)
    text = place.text[start : start + _WIDEST_EXCERPT].replace("\t", " ")
    return [f"    {text}".rstrip(), "    " + " " * width(text[: place.column - 1 - start]) + "^"]
