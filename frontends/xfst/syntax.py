"""The syntax tree of a script: a list of commands. The kind of each one's `token` is its full name."""

from typing import NamedTuple

from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.symbols import Pair
from lexfst.runtime.plumbing.diagnostics import LexfstError


class Define(NamedTuple):
    token: Token
    name: Token
    expression: Regex | None  # None takes the net off the stack
    end: int  # the offset after the command
    text: str | None = None  # of the expression


class DefineFunction(NamedTuple):
    token: Token
    name: Token
    parameters: tuple[Token, ...]
    expression: Regex
    end: int
    text: str = ""  # of the expression


class Push(NamedTuple):
    """`regex`."""

    token: Token
    expression: Regex
    end: int


class Simple(NamedTuple):
    """A command that takes names, a file or a line of text, if anything."""

    token: Token
    arguments: tuple[Token, ...]


class SymbolList(NamedTuple):
    token: Token
    name: Token
    symbols: tuple[str, ...]


class Target(NamedTuple):
    """`> FILE` or `>> FILE`."""

    file: Token
    appends: bool


class Report(NamedTuple):
    """`print` and `write`."""

    token: Token
    name: Token | None  # of a definition, to report on in place of the top net
    most: int | None
    target: Target | None


class Test(NamedTuple):
    token: Token
    asserted: bool


class Apply(NamedTuple):
    token: Token
    words: tuple[str, ...] = ()
    file: Token | None = None  # with further words
    target: Target | None = None


class Substitute(NamedTuple):
    """`substitute symbol` and `substitute label`. A symbol is given as its identity pair."""

    token: Token
    new: tuple[Pair, ...]
    old: Pair


class SubstituteDefined(NamedTuple):
    """`substitute defined`."""

    token: Token
    name: Token
    old: str


class Invalid(NamedTuple):
    """Text that is no command. It is an error only when the script gets that far."""

    token: Token
    error: LexfstError
    unfinished: bool = False  # the text ended before the semicolon


Command = (
    Define
    | DefineFunction
    | Push
    | Simple
    | SymbolList
    | Report
    | Test
    | Apply
    | Substitute
    | SubstituteDefined
    | Invalid
)
