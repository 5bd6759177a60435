"""From the text of a script to its commands."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, cast

import lark

from lexfst.frontends.dialect_notes import naming_dialects, note_difference
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.parsing import MismatchError, Parser, grammar
from lexfst.frontends.regex.parser import parse_expression, skip_blanks
from lexfst.frontends.regex.scanner import PROTECTED, SCRIPT_COMMENT, read_symbol
from lexfst.frontends.regex.syntax import first_token
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token, unescape
from lexfst.frontends.xfst import syntax
from lexfst.frontends.xfst.command_names import COMMANDS
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.dialect_notes import other_dialects
from lexfst.frontends.xfst.scanner import Scanner
from lexfst.frontends.xfst.syntax import Command, Invalid, Push
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME, Pair
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

# Up to the semicolon that ends an expression, even a faulty one.
_TO_SEMICOLON = re.compile(rf"(?:{PROTECTED}|{SCRIPT_COMMENT}|[^;])*+;", re.DOTALL)
_NOTHING = "NOTHING"  # in place of the new symbols, it removes the arcs
_READ_IN_SEVERAL_WAYS = (
    *("substitute symbol", "substitute label", "substitute defined"),
    *("read att", "read prolog", "write dot", "write att"),
)


def parse_script(source: Source, dialect: Dialect, session: Session) -> Iterator[Command]:
    """The commands in turn. A faulty one is given as Invalid, and reading goes on after it."""
    scanner = Scanner(source, dialect, session)
    while scanner.seek_command():
        start = Token("invalid", "", source, scanner.offset)
        try:
            command: Command = _parser(dialect).parse(scanner.command())
        except (MismatchError, LexfstError) as caught:
            failure = _usage_error(caught) if isinstance(caught, MismatchError) else caught
            if scanner.expression_start is None:  # an expression's errors name the dialects themselves
                readers = [
                    other.name for other in other_dialects(dialect) if _command_in_dialect(start, other, session)
                ]
                failure = naming_dialects(failure, readers)
            yield _skip(scanner, start, failure)
            continue
        if command.token.kind in _READ_IN_SEVERAL_WAYS:
            names = [
                other.name
                for other in other_dialects(dialect)
                if _command_in_dialect(start, other, session) != command
            ]
            note_difference(session, start.place(), names, "this command is read in one way here, but in another")
        yield command


def _command_in_dialect(start: Token, dialect: Dialect, session: Session) -> Command | None:
    """The command that a dialect reads at `start`, or None if it finds an error there."""
    scanner = Scanner(start.source, dialect, session)
    scanner.offset = start.offset
    with suppress(MismatchError, LexfstError):
        return cast(Command, session.with_own_journal(lambda: _parser(dialect).parse(scanner.command()))[0])
    return None


def parse_expressions(source: Source, dialect: Dialect, session: Session, by_line: bool) -> Iterator[Push]:
    """A `regex` command for each expression of a file that has no commands.

    Each expression ends with a semicolon, or with its line if `by_line`. The last may just end with the text.
    """
    text, offset = source.text, 0
    while (offset := skip_blanks(source, offset)) < len(text):
        if by_line:
            line = Source(source.name, text[: text.find("\n", offset) + 1 or None])
            tree, offset = parse_expression(line, offset, "", dialect, session)[0], len(line.text)
        elif _TO_SEMICOLON.match(text, offset):
            tree, offset = parse_expression(source, offset, ";", dialect, session)
        else:
            tree, offset = parse_expression(source, offset, "", dialect, session)[0], len(text)
        yield Push(first_token(tree)._replace(kind="regex"), tree, offset)


@cache
def _parser(dialect: Dialect) -> Parser:
    return Parser(grammar("xfst/xfst.lark"), _TreeBuilder(dialect))


def _skip(scanner: Scanner, start: Token, failure: LexfstError) -> Invalid:
    """Pass over a faulty command: to its semicolon if it has an expression, else to the end of its line."""
    text, inside, scanner.expression_start = scanner.source.text, scanner.expression_start, None
    if inside is None:
        scanner.offset = text.find("\n", scanner.offset) + 1 or len(text)
        return Invalid(start, failure)
    rest = _TO_SEMICOLON.match(text, inside)
    scanner.offset = rest.end() if rest else len(text)
    return Invalid(start, failure, unfinished=rest is None)


def _usage_error(mismatch: MismatchError) -> LexfstError:
    command = mismatch.pending(*COMMANDS)
    hint = f"The command is: {command.kind} {COMMANDS[command.kind].usage}".rstrip() if command else ""
    if END in mismatch.expected:
        return mismatch.error("the end of the command", hint)
    return mismatch.error("a test" if command and command.kind == "assert" else "", hint)


class _TreeBuilder(lark.Transformer[Any, Any]):
    """One method for each rule of xfst.lark."""

    def __init__(self, dialect: Dialect) -> None:
        super().__init__()
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]

    def definition(self, children: list[Any]) -> Command:
        token, name, expression = children
        return syntax.Define(
            token, name, expression and expression.tree, (expression or name).end, expression and expression.text
        )

    def function(self, children: list[Any]) -> Command:
        token, name, _, parameters, _, body = children
        return syntax.DefineFunction(token, name, parameters, body.tree, body.end, body.text)

    def parameters(self, children: list[Token]) -> tuple[Token, ...]:
        for number, parameter in enumerate(children):
            if any(parameter.text == earlier.text for earlier in children[:number]):
                raise parameter.error(f"the parameter {parameter.text} is named twice")
        return tuple(children)

    def regex(self, children: list[Any]) -> Command:
        token, expression = children
        return Push(token, expression.tree, expression.end)

    def bare(self, children: list[Token]) -> Command:
        return syntax.Simple(children[0], ())

    def named(self, children: list[Token | None]) -> Command:
        token, *arguments = (child for child in children if child and child.kind not in ("_FROM", "_TO"))
        return syntax.Simple(token, tuple(arguments))

    def symbol_list(self, children: list[Any]) -> Command:
        token, name, symbols = children
        if len(symbols) == 1 and re.fullmatch("[^%]-[^%]", symbols[0].text):
            raise symbols[0].error("a range is not supported in a list", "Name each symbol, or quote this one.")
        special = self._conventions.new_symbols
        return syntax.SymbolList(token, name, tuple(special.get(x.text) or self._symbol(x) for x in symbols))

    def report(self, children: list[Any]) -> Command:
        token, name, most, target = children
        if (
            token.kind == "write att"
            and self._conventions.att_takes_tables
            and target
            and _names_three_files(target)
        ):
            raise target.file.error("'write att' with symbol tables is not supported", "Name one file only.")
        return syntax.Report(token, name, int(most.text) if most else None, target)

    def target(self, children: list[Token]) -> syntax.Target:
        return syntax.Target(children[-1], appends=children[0].kind == "APPEND")

    def test(self, children: list[Any]) -> Command:
        return syntax.Test(children[-1], asserted=children[0] is not None)

    def apply_words(self, children: list[Token]) -> Command:
        return syntax.Apply(children[0], tuple(word.text for word in children[1:]))

    def apply_file(self, children: list[Any]) -> Command:
        return syntax.Apply(children[0], file=children[-2], target=children[-1])

    def substitution(self, children: list[Any]) -> Command:
        token, new, keyword, old = children
        if len(old) > 1:
            raise keyword.error("only one thing can be replaced at a time", "Give one symbol or pair after 'for'.")
        if token.kind == "substitute symbol":
            new = [(self._operand(symbol, self._conventions.new_symbols),) * 2 for symbol in new]
            old = [(self._operand(old[0], self._conventions.old_symbols),) * 2]
        kept = [pair for pair in new if pair != (_NOTHING, _NOTHING)]
        return syntax.Substitute(token, tuple(kept), old[0])

    def substitute_defined(self, children: list[Token]) -> Command:
        token, name, _, old = children
        return syntax.SubstituteDefined(token, name, self._operand(old, self._conventions.defined_for))

    def symbols(self, children: list[Token]) -> list[Token]:
        return children

    def labels(self, children: list[Pair]) -> list[Pair]:
        return children

    def label(self, children: list[Token | None]) -> Pair:
        sides = [side for side in children if side and side.kind == "SYMBOL"]
        names = [self._operand(side, {"0": EMPTY, "?": SAME if len(sides) == 1 else OTHER}) for side in sides]
        return names[0], names[-1]

    def _operand(self, token: Token, special: Mapping[str, str]) -> str:
        """A symbol of `substitute`."""
        is_plain = not self._conventions.operands_have_escapes and not _is_quoted(token)
        return special.get(token.text) or (token.text if is_plain else self._symbol(token))

    def _symbol(self, token: Token) -> str:
        if token.text == '""':
            return EMPTY
        return (
            read_symbol(token.source, token.offset, self._dialect)[0] if _is_quoted(token) else unescape(token.text)
        )


def _names_three_files(target: syntax.Target) -> bool:
    file = target.file
    return len(file.text.split()) == 3 and file.source.text[file.offset] != '"'


def _is_quoted(token: Token) -> bool:
    return len(token.text) > 1 and token.text[0] == token.text[-1] == '"'
