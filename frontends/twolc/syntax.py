"""The syntax tree of a twolc grammar. Symbols are as written, escapes included: `0` is not `%0`."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Operation
from lexfst.frontends.tokens import Token


class PairPattern(NamedTuple):
    """`a`, `a:b`, `a:`, `:b` or `?`; an open side is empty. Either side may name a set or a variable."""

    upper: str
    lower: str
    bare: bool  # written without a colon
    token: Token


Regex = Operation[PairPattern] | PairPattern


class SymbolSet(NamedTuple):
    token: Token
    members: list[Token]


class Definition(NamedTuple):
    token: Token
    regex: Regex


class Context(NamedTuple):
    left: Regex
    right: Regex


class Variable(NamedTuple):
    token: Token
    values: list[Token]
    listed: bool  # False if the one value is the name of a set


class Block(NamedTuple):
    """Variables of a where clause under one keyword."""

    variables: list[Variable]
    keyword: Token | None


class RuleSyntax(NamedTuple):
    name: str
    token: Token
    attention: list[Token]
    centre: Regex
    whole: bool  # the centre is written <[ ]>, so it counts as a string even if it has one pair
    arrow: str  # one of => <= <=> /<=
    contexts: list[Context]
    exceptions: list[Context]
    where: list[Block]

    def sides(self) -> list[Regex]:
        return [side for context in self.contexts + self.exceptions for side in context]


@dataclass
class Grammar:
    start: Token
    alphabet: list[PairPattern] = field(default_factory=list)
    diacritics: list[Token] = field(default_factory=list)
    sets: list[SymbolSet] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    rules: list[RuleSyntax] = field(default_factory=list)
    odd_symbols: list[Token] = field(default_factory=list)  # symbols that hold something like a no-break space
    gaps: list[Token] = field(default_factory=list)  # operators and keywords that lack what they apply to
    powers_of_prefixes: list[Token] = field(default_factory=list)  # the `^2` of each `\a^2`
