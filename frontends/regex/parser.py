"""From text to the syntax tree, by regex.lark, and the errors that its parser gives."""

import re
from functools import cache

from lexfst.frontends.dialect_notes import naming_dialects
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.parsing import MismatchError, Parser, grammar
from lexfst.frontends.regex.notation import Notation, other_notations, script_notation
from lexfst.frontends.regex.notes_on_tokens import operand_end, token_differences, warn_of_lexc_differences
from lexfst.frontends.regex.rule_commas import check_commas
from lexfst.frontends.regex.scanner import SCRIPT_COMMENT, scan
from lexfst.frontends.regex.syntax import Op, Operation, Regex
from lexfst.frontends.regex.transformer import TreeBuilder, or_nothing
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import ESCAPE_HINT, Token
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

_CLOSERS = {"[": "]", "{": "}", "(": ")", "[.": ".]", "FUNCTION": ")"}
_BLANKS = re.compile(rf"(?:\s+|{SCRIPT_COMMENT})*+")
_RULE_SHAPE = "A rule is A -> B || LEFT _ RIGHT. Contexts are parted by ',' and whole rules by ',,'."


def parse_expression(
    source: Source, offset: int, closer: str, dialect: Dialect, session: Session
) -> tuple[Regex, int]:
    """Parse an expression of a script. Return its tree, and the offset after its `closer`.

    The `closer` is `;`, or the empty string if the expression runs to the end of the text.
    """
    if not closer:
        return parse_whole(source, offset, script_notation(dialect), session), len(source.text)
    return parse(source, offset, closer, script_notation(dialect), session)


def parse_whole(source: Source, offset: int, notation: Notation, session: Session) -> Regex:
    """The one expression that the rest of the text holds, with or without a `;`."""
    tree, end = parse(source, offset, "", notation, session)
    if (end := skip_blanks(source, end)) < len(source.text):
        raise Token("", "", source, end).error("expected one expression, but more follows its ';'")
    return tree


def is_blank(source: Source, offset: int, closer: str, dialect: Dialect) -> int | None:
    """The offset after the closer, if only blanks and comments come before it."""
    offset = skip_blanks(source, offset)
    return offset + len(closer) if source.text[offset : offset + 1] == closer else None


def skip_blanks(source: Source, offset: int) -> int:
    """The offset after any blanks and comments."""
    match = _BLANKS.match(source.text, offset)
    return match.end() if match else offset


def parse(source: Source, offset: int, closer: str, notation: Notation, session: Session) -> tuple[Regex, int]:
    """The expression from the offset to the closer, and the offset after that."""
    try:
        return _parse(source, offset, closer, notation, session)
    except LexfstError as failure:
        others = other_notations(notation)
        readers = [name for name in others if _can_parse(source, offset, closer, others[name], session)]
        raise naming_dialects(failure, readers) from None


def _can_parse(source: Source, offset: int, closer: str, notation: Notation, session: Session) -> bool:
    try:
        session.with_own_journal(lambda: _parse(source, offset, closer, notation, session))
    except LexfstError:
        return False
    return True


def _parse(source: Source, offset: int, closer: str, notation: Notation, session: Session) -> tuple[Regex, int]:
    tokens = scan(source, offset, closer, notation, session)
    if other_notations(notation):
        for difference in token_differences(tokens, notation):
            difference.note(notation, session)
    check_commas(tokens, notation, session)
    if notation.complements_pairs and not notation.tight_complement:
        tokens = _without_complemented_weights(tokens)
    try:
        tree: Regex | None = _parser(notation).parse(tokens)
    except MismatchError as mismatch:
        raise _explained(mismatch, closer) from None
    if tree is None and not notation.in_lexc:
        raise tokens[-1].unexpected("an expression")
    if notation.in_lexc:
        warn_of_lexc_differences(tokens, notation, session)
    return or_nothing(tree, tokens[-1]), tokens[-1].end


def _without_complemented_weights(tokens: list[Token]) -> list[Token]:
    """Drop the weight from `\\a::2`. Where that is read as `\\[a::2]`, the weight has no effect."""
    ends = {operand_end(tokens, at) for at, token in enumerate(tokens) if token.text == "\\"}
    return [token for at, token in enumerate(tokens) if at not in ends or not token.text.startswith("::")]


@cache
def _parser(notation: Notation) -> Parser:
    return Parser(grammar("regex/regex.lark"), TreeBuilder(notation))


def _explained(mismatch: MismatchError, closer: str) -> LexfstError:
    token, last = mismatch.token, mismatch.stack[-1] if mismatch.stack else None
    waiting = last.kind if isinstance(last, Token) and last.kind not in ("OPERAND", "POSTFIX", *")]}") else None
    if waiting == "`" or (mismatch.pending("`") and mismatch.pending(",") and "[" not in mismatch.expected):
        return mismatch.error(hint="A substitution is `[EXPRESSION, OLD, NEW].")
    if waiting == ".]":
        return mismatch.error("an arrow", "Dotted brackets stand only beside the arrow of a rule.")
    if last is None or waiting not in (None, "_", "...", "ARROW"):
        return mismatch.error("a symbol or an expression", ESCAPE_HINT)
    inner = mismatch.pending("CONTEXT_MARK", "=>", "ARROW", *_CLOSERS)
    if inner and inner.kind in ("CONTEXT_MARK", "=>"):
        has_centre = token.kind in ("_", "CONTEXT_MARK")
        return mismatch.error("the end of the context" if has_centre else "'_' in the context", _RULE_SHAPE)
    if token.kind in (",", ",,", "CONTEXT_MARK") and isinstance(last, Operation) and last.op is Op.REPLACE:
        return token.error(
            f"'{token.text}' cannot follow a rule in brackets", "Put the whole rule in one pair of them."
        )
    if token.kind in ("_", "CONTEXT_MARK", ",", ",,", "...", "ARROW"):
        hint = f"{_RULE_SHAPE}\n{ESCAPE_HINT}"
        return token.error(f"'{token.text}' is part of a rule, and has no place here", hint)
    return mismatch.unclosed(_CLOSERS) or mismatch.error(f"an operator or '{closer or ';'}'")
