"""The syntax tree of an SFST program. Each node has the token that errors point at."""

from typing import NamedTuple, TypeAlias

from lexfst.frontends.tokens import Token


class Range(NamedTuple):
    """A list of symbols. An item is a symbol, a set variable, or the two ends of a span; `.` has no items."""

    token: Token
    items: tuple[Token | tuple[Token, Token], ...]
    negated: bool = False


class Pairs(NamedTuple):
    """Two ranges paired by position; `lower` is None for a range that stands alone."""

    token: Token
    upper: Range
    lower: Range | None


class Strings(NamedTuple):
    """`{..}:{..}`."""

    token: Token
    upper: list[Range]
    lower: list[Range]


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


Expression: TypeAlias = Pairs | Strings | Reference | Operation | TwoLevel | Restriction | Replacement


class Statement(NamedTuple):
    """`target` is a variable, a set variable, ALPHABET, or the file after `>>`; None for the result."""

    target: Token | None
    value: Expression | Range
