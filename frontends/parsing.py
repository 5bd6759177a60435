"""Parsing with lark: a `.lark` grammar, its saved LALR tables, and a transformer that builds the typed tree.

    parser = Parser(grammar("twolc/twolc.lark"), TreeBuilder())
    tree = parser.parse(tokens, "start")

The tokens are ours, so each keeps its source and offset. A token's kind is the name of a terminal, or the
spelling of a string in the grammar, such as ";". The transformer is called as each rule is reduced, so no
depth of nesting makes the parser recurse.
"""

import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import lark
from lark.parse_tree_builder import ParseTreeBuilder
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from lexfst.frontends import tables
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.plumbing.diagnostics import LexfstError

_END = "$END"  # lark's name for the end of the input


class Grammar:
    """A loaded `.lark` file."""

    def __init__(self, loaded: lark.Lark) -> None:
        self.rules = loaded.rules
        self.table = loaded.parse_interactive("", loaded.options.start[0]).parser_state.parse_conf.parse_table
        self.patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in loaded.terminals}
        """The regular expression of each terminal that the file defines, for building a scanner."""
        self.terminals = {END: _END} | {
            terminal.pattern.value: terminal.name for terminal in loaded.terminals if terminal.pattern.type == "str"
        }
        """The terminal of each kind of token that is not itself a terminal's name."""


@cache
def grammar(name: str) -> Grammar:
    """The grammar in a file below frontends/. Its tables are made anew only if another lark saved them."""
    path = Path(__file__).parent / name
    with suppress(OSError):
        version, _, saved = tables.saved_path(path).read_bytes().partition(b"\n")
        if version.decode() == lark.__version__:
            return Grammar(lark.Lark.load(io.BytesIO(saved)))
    return Grammar(tables.analyse(path))


class MismatchError(Exception):
    """The grammar has no place for `token`.

    `expected` has the kinds of token that the tables allow there. `stack` has what was read and is not yet part
    of a finished rule, oldest first: tokens, such as a bracket that is still open, and the transformer's results.
    """

    def __init__(self, token: Token, expected: frozenset[str], stack: Sequence[Any]) -> None:
        super().__init__(token.text)
        self.token = token
        self.expected = expected
        self.stack = stack

    def error(self, wanted: str = "", hint: str = "") -> LexfstError:
        """The error "expected WANTED, but found ...". Without `wanted`, it lists the expected kinds of token."""
        return self.token.unexpected(wanted or " or ".join(sorted(map(_spoken, self.expected))), hint)

    def pending(self, *kinds: str) -> Token | None:
        """The latest token of one of these kinds that no finished rule has taken."""
        return next((item for item in reversed(self.stack) if isinstance(item, Token) and item.kind in kinds), None)

    def unclosed(self, closers: Mapping[str, str]) -> LexfstError | None:
        """The error for the innermost bracket that is still open, if any. `closers` is such as `{"[": "]"}`."""
        opener = self.pending(*closers)
        if opener is None:
            return None
        return self.error(f"'{closers[opener.kind]}'", f"The '{opener.text}' at {opener.place()} is still open.")


def _spoken(kind: str) -> str:
    """A kind of token in a message: FILE_NAME is "a file name"."""
    if kind == END:
        return "the end"
    if not kind.isupper():
        return f"'{kind}'"
    noun = kind.strip("_").replace("_", " ").lower()
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


class _Fed(NamedTuple):
    """A token as lark's parser wants it."""

    type: str
    token: Token


class Parser:
    """A grammar with the transformer whose methods are named after its rules. It can be used many times."""

    def __init__(self, language: Grammar, transformer: lark.Transformer[Any, Any]) -> None:
        self._grammar = language
        builder = ParseTreeBuilder(language.rules, lark.Tree, maybe_placeholders=True)  # type: ignore[no-untyped-call]
        terminals = {symbol.name for rule in language.rules for symbol in rule.expansion if symbol.is_term}
        self._callbacks = builder.create_callback(transformer)  # type: ignore[no-untyped-call]
        self._callbacks |= dict.fromkeys(terminals, attrgetter("token"))

    def parse(self, tokens: Iterable[Token], start: str = "start") -> Any:
        """What the transformer makes of the tokens, up to one of kind END. Raises MismatchError."""
        terminals = self._grammar.terminals
        state: Any = ParserState(ParseConf(self._grammar.table, self._callbacks, start), None)  # type: ignore[arg-type]
        for token in tokens:
            try:
                tree = state.feed_token(_Fed(terminals.get(token.kind, token.kind), token), token.kind == END)
            except lark.UnexpectedToken:
                kinds = {name: kind for kind, name in terminals.items()}
                allowed = [name for name in state.parse_conf.states[state.position] if name.isupper()]
                raise MismatchError(token, frozenset(kinds.get(x, x) for x in allowed), state.value_stack) from None
            if token.kind == END:
                return tree
        raise ValueError("the tokens lack their END")
