"""Parses an SFST program line by line with sfst.lark, and words the errors."""

from collections.abc import Iterator
from functools import cache

from lexfst.frontends.parsing import MismatchError, Parser, grammar
from lexfst.frontends.sfst.scanner import spelt_out
from lexfst.frontends.sfst.syntax import Statement
from lexfst.frontends.sfst.transformer import TreeBuilder
from lexfst.frontends.tokens import END, Token, check_depth
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems

_QUOTE = "To use an operator as a symbol, put \\ before it; to go on in the next line, end this one with \\."
_UNARY = frozenset("!^_*+?")
# These operators apply to one symbol of a WORD: the first of the word after them, or the last of the word before.
_TAKES_FIRST = frozenset([":", "-", "<<", "!", "^", "_"])
_TAKES_LAST = frozenset([":", "-", "*", "+", "?", "^", "_"])


@cache
def _parser() -> Parser:
    return Parser(grammar("sfst/sfst.lark"), TreeBuilder())


def parse_sfst(tokens: list[Token]) -> list[Statement]:
    """The last statement is the result. Each faulty line gets its own error."""
    statements: list[Statement] = []
    problems = Problems()
    for line in _lines(tokens):
        try:
            _require_no_result(statements)
            for statement in _parse_line(line):
                _require_no_result(statements)
                statements.append(statement)
        except LexfstError as failure:
            problems.add(failure)
    problems.check()
    if not statements or statements[-1].target is not None:
        raise tokens[-1].error("the program has no result", "End it with an expression on a line of its own.")
    return statements


def _require_no_result(statements: list[Statement]) -> None:
    if statements and statements[-1].target is None:
        raise statements.pop().value.token.error("only the last expression of a program may stand alone", _QUOTE)


def _lines(tokens: list[Token]) -> Iterator[list[Token]]:
    """The tokens of each line that is not empty. The line end becomes a token of kind END."""
    start = 0
    for at, token in enumerate(tokens):
        if token.kind in ("\n", END):
            if at > start:
                yield [*tokens[start:at], token._replace(kind=END)]
            start = at + 1


def _parse_line(line: list[Token]) -> list[Statement]:
    if len(line) > limits.current().nesting:
        _check_nesting(line)
    has_arrow = any(token.kind == "ARROW" for token in line)  # a two-level rule takes single symbols
    try:
        statements: list[Statement] = _parser().parse(_with_words_split(line, has_arrow), "line")
    except (MismatchError, LexfstError):
        try:  # symbol by symbol, so that the error points at one
            statements = _parser().parse(_with_words_split(line, True), "line")
        except MismatchError as mismatch:
            raise _explained(mismatch) from None
    return statements


def _with_words_split(line: list[Token], everywhere: bool) -> Iterator[Token]:
    """The tokens, with a WORD split into its symbols if an operator applies to just one, as in `abc*`."""
    for at, token in enumerate(line):
        if token.kind == "WORD" and (
            everywhere or line[at - 1].kind in _TAKES_FIRST or line[at + 1].kind in _TAKES_LAST
        ):
            yield from spelt_out(token)
        else:
            yield token


def _check_nesting(line: list[Token]) -> None:
    """Limit the open parentheses, and the unary operators in a row. Within `[ ]` both are plain symbols."""
    parentheses = operators = 0
    in_list = False
    for token in line if line[0].kind != "SET" else ():
        in_list = token.kind == "[" or (in_list and token.kind != "]")
        if not in_list:
            parentheses += (token.kind == "(") - (token.kind == ")")
            operators = operators + 1 if token.kind in _UNARY else 0
            check_depth(max(parentheses, operators), token)


def _explained(mismatch: MismatchError) -> LexfstError:
    expected, token = mismatch.expected, mismatch.token
    last = mismatch.stack[-1] if mismatch.stack else None
    if isinstance(last, Token) and last.kind == "SET" and expected == {"="}:  # it was taken to begin a definition
        wanted = "an expression" if len(mismatch.stack) == 1 else "an operator or the end of the line"
        return last.unexpected(wanted, f"Write [{last.text}].")
    if expected == {"FILE"}:
        return mismatch.error("a file name in double quotes")
    if expected == {":"}:
        return mismatch.error("':'", "Braces are one side of a pair, as in {ab}:{c}. Group with parentheses.")
    if END in expected:
        return mismatch.error("an operator or the end of the line", _QUOTE)
    if unclosed := mismatch.unclosed(_closable(expected)):
        return unclosed
    if "__" in expected:
        return mismatch.error("'__'", "A context is (LEFT __ RIGHT).")
    if "VARIABLE" in expected:
        return mismatch.error("an expression", f"Write [{token.text}]." if token.kind == "SET" else _QUOTE)
    return mismatch.error("a symbol" if "TAG" in expected else "the last character of the span", _QUOTE)


def _closable(expected: frozenset[str]) -> dict[str, str]:
    """The kind of bracket that could be closed here, if any."""
    if "]" in expected:
        return {"[": "]"}
    if "=" in expected:  # a list, in which the other brackets are symbols
        return {}
    if "}" in expected:
        return {"{": "}"}
    return {"(": ")"} if {")", "<<"} <= expected or expected <= {")", ","} else {}
