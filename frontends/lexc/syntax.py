"""The syntax tree of a lexc description."""

from array import array
from typing import NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.plumbing.diagnostics import Place, Source

ROOT = "Root"
WORD_END = "#"
# Each spelling of a keyword, and its main spelling.
KEYWORDS = {
    **dict.fromkeys(["LEXICON", "Lexicon"], "LEXICON"),
    **dict.fromkeys(["Multichar_Symbols", "MULTICHAR_SYMBOLS"], "Multichar_Symbols"),
    **dict.fromkeys(["Definitions", "DEFINITIONS", "Declarations", "DECLARATIONS"], "Definitions"),
    **dict.fromkeys(["NOFLAGS", "NoFlags"], "NOFLAGS"),
    "END": "END",
}
# The spellings that are keywords even where a form could stand. The others may also be ordinary words.
RESERVED_KEYWORDS = ("LEXICON", "Multichar_Symbols", "MULTICHAR_SYMBOLS")


class Entry(NamedTuple):
    """The forms are as written, escapes and zeros included; they are empty if there is a `regex`."""

    upper: str
    lower: str
    continuation: str
    weight: float
    offset: int
    regex: Regex | None = None


def keys_of(entries: list[Entry]) -> list[str]:
    """A string for each entry, for finding duplicates. It is made of the forms, continuation class and weight."""
    return [f"{upper}\0{lower}\0{following}\0{weight or ''}" for upper, lower, following, weight, _, _ in entries]


class Block(NamedTuple):
    """A run of plain entries, already compiled (see blocks.py). Offsets count from the block's start.

    Only the *notable* entries are kept as `Entry` objects. They include the first entry with each continuation
    class, and all that lint must look at. Of the other entries, just `keys`, `offsets` and counts remain.
    """

    length: int  # in characters
    symbols: list[str]
    continuations: dict[str, int]  # for each continuation class, how many of the other entries have it
    graph: Graph  # its labels number the `symbols`, and after those the `continuations`
    notable: list[Entry]
    keys: str  # `keys_of` the other entries, one a line
    offsets: "array[int]"  # of the other entries


class PlacedBlock(NamedTuple):
    offset: int
    block: Block


class Section(NamedTuple):
    """One LEXICON heading with its entries. Several may have the same name."""

    name: str
    token: Token
    entries: list[Entry]  # of its blocks, only the notable ones
    blocks: list[PlacedBlock]
    multichars: int  # how many multi-character symbols had been declared by then
    has_heading: bool = True  # False for the entries at the top of a later file

    @property
    def source(self) -> Source:
        return self.token.source

    @property
    def size(self) -> int:
        return len(self.entries) + sum(len(block.offsets) for _, block in self.blocks)

    def place(self, entry: Entry) -> Place:
        return self.source.place(entry.offset)


class Located(NamedTuple):
    """An entry, with the section that knows its file."""

    section: Section
    entry: Entry

    def place(self) -> Place:
        return self.section.place(self.entry)


class Definition(NamedTuple):
    name: str
    token: Token
    regex: Regex


class Description(NamedTuple):
    """All that the files of one lexicon say."""

    multichars: list[str]
    definitions: list[Definition]
    sections: list[Section]
    unflagged: list[str]  # the lexicons under NOFLAGS
    dialect: Dialect

    @property
    def start(self) -> str:
        return ROOT if any(section.name == ROOT for section in self.sections) else self.sections[0].name
