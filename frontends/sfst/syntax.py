"""The syntax tree of an SFST program. Each node has the token that errors point at."""

import re
from typing import NamedTuple, TypeAlias

from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.symbols import EMPTY

TAG_CHARACTERS = r"!-;=?-\[\]-~"  # printable ASCII but the blank, <, > and \. Any other needs a \ before it
TAG = rf"<(?:[{TAG_CHARACTERS}]|\\.)*+>"
PIECE = re.compile(rf"{TAG}|[^ \t]")  # a symbol or a colon of a `Word`


def without_backslashes(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text) if "\\" in text else text


def symbol_named(spelling: str) -> str:
    """The name that a tag, a variable or a plain character has without its backslashes."""
    return EMPTY if spelling == "<>" else without_backslashes(spelling)


class Word(NamedTuple):
    """A run of plain symbols and pairs, such as `ox<pl>:<>`, which is left in one piece to save time."""

    token: Token

    def pieces(self) -> list[str]:
        return PIECE.findall(self.token.text)


class Span(NamedTuple):
    """`a-z`."""

    first: Token
    last: Token


Member: TypeAlias = Token | Span  # the token is a symbol, a set variable or a run of symbols


class Range(NamedTuple):
    """A list of symbols; `.` has no members."""

    token: Token
    members: tuple[Member, ...]
    negated: bool = False


class Pairs(NamedTuple):
    """Two ranges paired by position; `lower` is None for a range that stands alone."""

    token: Token
    upper: Range
    lower: Range | None


class Strings(NamedTuple):
    """`{..}:{..}`."""

    token: Token
    upper: list[Range | Word]
    lower: list[Range | Word]


class Reference(NamedTuple):
    """A variable, a lexicon file or a compiled net, as the token's kind says."""

    token: Token


class Operation(NamedTuple):
    """`op` is the operator's spelling, or "" for concatenation; `<<` has the inserted pair as second operand."""

    token: Token
    op: str
    operands: list["Expression"]


class Context(NamedTuple):
    left: "Expression | None"
    right: "Expression | None"


class TwoLevel(NamedTuple):
    token: Token
    centre: Pairs
    context: Context


class Restriction(NamedTuple):
    """`side` is the `^` or `_` before the arrow, if any."""

    token: Token
    side: str
    centre: "Expression"
    contexts: list[Context]


class Replacement(NamedTuple):
    token: Token
    optional: bool
    centre: "Expression"
    context: Context | None


Expression: TypeAlias = Word | Pairs | Strings | Reference | Operation | TwoLevel | Restriction | Replacement


class Statement(NamedTuple):
    """`target` is a variable, a set variable, ALPHABET, or the file after `>>`; None for the result."""

    target: Token | None
    value: Expression | Range
