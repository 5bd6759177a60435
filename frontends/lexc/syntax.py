"""The syntax tree of a lexc description."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Operation, leaves
from lexfst.frontends.tokens import Token
from lexfst.runtime.diagnostics import Place, Source

ROOT = "Root"
WORD_END = "#"


class Symbol(NamedTuple):
    """A leaf of a regular expression; `name` is None for `?`. Only a `plain` one can name a definition."""

    name: str | None
    plain: bool = False


class Insertion(NamedTuple):
    """`@"file"`."""

    file: str
    token: Token


Regex = Operation[Symbol | Insertion] | Symbol | Insertion


def leaves_of(regex: Regex) -> Iterator[Symbol | Insertion]:
    return leaves(regex)


class Entry(NamedTuple):
    """The forms are as written, escapes and zeros included; they are empty if there is a `regex`."""

    upper: str
    lower: str
    continuation: str
    weight: float
    offset: int
    regex: Regex | None = None


class Section(NamedTuple):
    """One LEXICON heading with its entries. Several may have the same name."""

    name: str
    token: Token
    entries: list[Entry]
    multichars: int  # how many multi-character symbols had been declared by then

    @property
    def source(self) -> Source:
        return self.token.source

    def place(self, entry: Entry) -> Place:
        return self.source.place(entry.offset)


class Definition(NamedTuple):
    name: str
    token: Token
    regex: Regex


@dataclass
class Description:
    multichars: list[str] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)

    @property
    def start(self) -> str:
        return ROOT if any(section.name == ROOT for section in self.sections) else self.sections[0].name
