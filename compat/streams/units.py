"""Cutting running text into *units*, the stretches that are matched one by one.

A splitter takes each piece of a `RunningText`, and gives the `Part`s that it makes of it.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Protocol

from lexfst.runtime.plumbing.running_text import RunningText

_ASCII_SPACE = " \t\n\r\f\v\0"


class Role(Enum):
    BEGUN = "a part of a unit, whose rest is yet to come"
    ENDED = "a unit, or its last part"
    COPIED = "text that is not matched"
    FLUSH = "a NUL that asks for all output so far"


Part = tuple[Role, str]


class Splitter(Protocol):
    def parts(self, piece: str) -> Iterable[Part]: ...

    def last_parts(self) -> Iterable[Part]:
        """What is left at the end of the text."""


class Lines:
    def __init__(self, keeps_line_feed: bool = False) -> None:
        self._keeps_line_feed = keeps_line_feed
        self._is_begun = False

    def parts(self, piece: str) -> Iterable[Part]:
        self._is_begun = piece[-1] != "\n"
        if self._is_begun:
            return [(Role.BEGUN, piece)]
        return [(Role.ENDED, piece if self._keeps_line_feed else piece[:-1])]

    def last_parts(self) -> Iterable[Part]:
        return [(Role.ENDED, "")] * self._is_begun


class Paragraphs:
    """Each empty line ends a unit. The line feed at the end of a unit is no part of it."""

    def __init__(self) -> None:
        self._is_begun = False
        self._line_feed = ""  # held back, until it is known whether the unit goes on

    def parts(self, piece: str) -> Iterable[Part]:
        if piece == "\n" and (self._line_feed or not self._is_begun):
            self._is_begun, self._line_feed = False, ""
            return [(Role.ENDED, "")]
        text = self._line_feed + piece.removesuffix("\n")
        self._is_begun, self._line_feed = True, "\n" * (piece[-1] == "\n")
        return [(Role.BEGUN, text)]

    def last_parts(self) -> Iterable[Part]:
        return [(Role.ENDED, "")] * self._is_begun


class TrimmedLines:
    """Lines without the blanks at their ends, as VISL has them. Empty lines and markup such as `<s>` are copied."""

    def __init__(self) -> None:
        self._begun: list[str] = []

    def parts(self, piece: str) -> Iterable[Part]:
        self._begun.append(piece)
        return self.last_parts() if piece[-1] == "\n" else []

    def last_parts(self) -> Iterable[Part]:
        if not self._begun:
            return []
        line, self._begun = "".join(self._begun).strip(_ASCII_SPACE), []
        return [(Role.COPIED if not line or (line[0], line[-1]) == ("<", ">") else Role.ENDED, line)]


class FlushedLines:
    """A unit is a line with its line feed, or what ends at a NUL. With `superblanks`, `[...]` is copied.

    A backslash takes the special meaning from the next character, unless that is a NUL.
    """

    _SPECIAL = re.compile(r"\\[^\0]?|[][\n\0]", re.DOTALL)

    def __init__(self, text: RunningText, superblanks: bool) -> None:
        self._text = text
        self._superblanks = superblanks
        self._is_begun = False
        self._is_escaped = False  # the last piece ended with a backslash
        self._blank: list[str] = []  # the run of superblanks so far
        self._open_since = 0  # the line of its latest [, while that is not closed

    def parts(self, piece: str) -> Iterable[Part]:
        is_plain = not (self._is_escaped or self._blank or "\\" in piece or (self._superblanks and "[" in piece))
        if is_plain and piece[-1] == "\n":
            self._is_begun = False
            return [(Role.ENDED, piece)]
        return self._special_parts(piece)

    def _special_parts(self, piece: str) -> Iterator[Part]:
        done, start, self._is_escaped = 0, int(self._is_escaped and piece != "\0"), False
        for special in self._SPECIAL.finditer(piece, start):
            char = special[0]
            self._is_escaped = char == "\\" and special.end() == len(piece)
            opens = char == "[" and self._superblanks and not self._open_since
            if not (opens or char == "\0" or char == ("]" if self._open_since else "\n")):
                continue
            before_char = opens or char == "\0"
            yield from self._more(piece[done : special.start() if before_char else special.end()])
            done = special.start() if opens else special.end()
            if char == "]":
                self._open_since = 0
            elif not (opens and self._blank):
                yield from self.last_parts()
            if opens:
                self._open_since = self._text.line
            elif char == "\0":
                yield Role.FLUSH, ""
        yield from self._more(piece[done:])

    def _more(self, text: str) -> Iterator[Part]:
        if self._open_since:
            self._blank.append(text)
        elif text:
            if self._blank:
                yield from self.last_parts()
            self._is_begun = True
            yield Role.BEGUN, text

    def last_parts(self) -> Iterable[Part]:
        if self._open_since:
            self._text.warn("this line's '[' is not closed, so the rest is copied", "blank", self._open_since)
        parts = [(Role.COPIED, "".join(self._blank))] if self._blank else [(Role.ENDED, "")] * self._is_begun
        self._is_begun, self._blank, self._open_since = False, [], 0
        return parts


def parts_by_batch(text: RunningText, splitter: Splitter) -> Iterator[Iterable[Part]]:
    for batch in text.batches():
        yield (part for piece in batch for part in splitter.parts(piece))
    yield splitter.last_parts()
