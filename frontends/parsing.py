"""Parsing with lark: a `.lark` grammar, its saved LALR tables, and a transformer that builds the typed tree.

    parser = Parser(grammar("twolc/twolc.lark"), TreeBuilder())
    tree = parser.parse(tokens, "start")

The tokens come from each language's own scanner, not from lark's, so each keeps its source and offset. A token's
kind is the name of a terminal, or the spelling of a string in the grammar, such as ";". The transformer is called
as each rule is reduced, so no depth of nesting makes the parser recurse.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from operator import attrgetter, itemgetter
from pathlib import Path
from typing import Any

import lark
from lark.grammar import Rule
from lark.parse_tree_builder import ParseTreeBuilder
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from lexfst.frontends import lalr_tables
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.plumbing.diagnostics import LexfstError

_END = "$END"  # lark's name for the end of the input


class Grammar:
    """A loaded `.lark` file."""

    def __init__(self, loaded: lalr_tables.Tables) -> None:
        self.rules = loaded.rules
        self.table = loaded.actions
        self.patterns = loaded.patterns
        """The regular expression of each terminal that the file defines, for building a scanner."""
        self.terminals = {END: _END} | loaded.spellings
        """lark's name for each kind of token that is not a terminal's name already: SEMICOLON for ";"."""


@cache
def grammar(name: str) -> Grammar:
    """The grammar in a file below frontends/."""
    return Grammar(lalr_tables.load(Path(__file__).parent / name))


class MismatchError(Exception):
    """The grammar has no place for `token`.

    `expected` has the kinds of token that could come next. `stack` has what was read and is not yet part
    of a finished rule, oldest first: tokens, such as a bracket that is still open, and the transformer's results.
    """

    def __init__(self, token: Token, expected: frozenset[str], stack: Sequence[Any]) -> None:
        super().__init__(token.text)
        self.token = token
        self.expected = expected
        self.stack = stack

    def error(self, wanted: str = "", hint: str = "") -> LexfstError:
        """The error "expected WANTED, but found ...". Without `wanted`, it lists the expected kinds of token."""
        return self.token.unexpected(wanted or " or ".join(sorted(map(_described, self.expected))), hint)

    def pending(self, *kinds: str) -> Token | None:
        """The latest token of one of these kinds that no finished rule has taken."""
        return next((item for item in reversed(self.stack) if isinstance(item, Token) and item.kind in kinds), None)

    def unclosed(self, closers: Mapping[str, str]) -> LexfstError | None:
        """The error for the innermost bracket that is still open, if any. `closers` is such as `{"[": "]"}`."""
        openers: list[Token] = []
        for item in self.stack:
            if isinstance(item, Token) and openers and item.kind == closers[openers[-1].kind]:
                openers.pop()
            elif isinstance(item, Token) and item.kind in closers:
                openers.append(item)
        if not openers:
            return None
        opener = openers[-1]
        return self.error(f"'{closers[opener.kind]}'", f"The '{opener.text}' at {opener.place()} is still open.")


def _described(kind: str) -> str:
    """A kind of token in a message: FILE_NAME is "a file name"."""
    if kind == END:
        return "the end"
    if not kind.isupper():
        return f"'{kind}'"
    noun = kind.strip("_").replace("_", " ").lower()
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


class _LarkToken:
    """A token as lark's parser wants it."""

    __slots__ = ("token", "type")
    token: Token
    type: str


class Parser:
    """A grammar with the transformer whose methods are named after its rules. It can be used many times."""

    def __init__(self, language: Grammar, transformer: lark.Transformer[Any, Any]) -> None:
        self._grammar = language
        rules = [rule for rule in language.rules if not _passes_child_through(rule)]
        builder = ParseTreeBuilder(rules, lark.Tree, maybe_placeholders=True)  # type: ignore[no-untyped-call]
        terminals = {symbol.name for rule in language.rules for symbol in rule.expansion if symbol.is_term}
        self._callbacks = dict.fromkeys(language.rules, itemgetter(0))
        self._callbacks |= builder.create_callback(transformer)  # type: ignore[no-untyped-call]
        self._callbacks |= dict.fromkeys(terminals, attrgetter("token"))  # type: ignore[arg-type]

    def parse(self, tokens: Iterable[Token], start: str = "start") -> Any:
        """What the transformer makes of the tokens, up to one of kind END. Raises MismatchError."""
        state: Any = ParserState(ParseConf(self._grammar.table, self._callbacks, start), None)  # type: ignore[arg-type]
        terminal_of, feed, fed = self._grammar.terminals.get, state.feed_token, _LarkToken()
        for token in tokens:
            kind = token.kind
            fed.token, fed.type = token, terminal_of(kind, kind)
            try:
                if kind == END:
                    return feed(fed, True)
                feed(fed)
            except lark.UnexpectedToken:
                raise MismatchError(token, self._expected(state, start), state.value_stack) from None
        raise ValueError("the tokens lack their END")

    def _expected(self, state: Any, start: str) -> frozenset[str]:
        """The kinds of token that could come next.

        LALR tables list some terminals that fail a few steps later, so each is tried on a copy of the stack.
        """
        kinds = {name: kind for kind, name in self._grammar.terminals.items()}
        dry_run: Any = ParseConf(self._grammar.table, {}, start)
        expected = set()
        for name in filter(str.isupper, dry_run.states[state.position]):
            trial: Any = ParserState(dry_run, None, state.state_stack[:], state.value_stack[:])  # type: ignore[arg-type]
            with suppress(lark.UnexpectedToken):
                trial.feed_token(lark.Token(name, ""), name == _END)
                expected.add(kinds.get(name, name))
        return frozenset(expected)


def _passes_child_through(rule: Rule) -> bool:
    """Whether this is an alternative such as `?sum: product`, whose value is that of its only child."""
    if not rule.options.expand1 or rule.alias or len(rule.expansion) != 1 or rule.options.empty_indices:
        return False
    return not rule.expansion[0].name.startswith("_") and not getattr(rule.expansion[0], "filter_out", False)
