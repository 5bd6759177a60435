"""From tokens to the syntax tree: the transformer of regex.lark, and the errors that its parser gives."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import lark

from lexfst.frontends.dialect_notes import naming_dialects
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.parsing import MismatchError, Parser, grammar
from lexfst.frontends.regex.commas import settle_commas
from lexfst.frontends.regex.misreadings import misreadings, operand_end
from lexfst.frontends.regex.notation import Notation, other_notations, script_notation
from lexfst.frontends.regex.scanner import scan, spelling, symbol_of
from lexfst.frontends.regex.syntax import (
    Insertion,
    Op,
    Operation,
    Regex,
    Symbol,
    first_token,
    operation,
    read_weight,
    repetition,
)
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import ESCAPE_HINT, Token, unescape
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

_CLOSERS = {"[": "]", "{": "}", "(": ")", "[.": ".]", "FUNCTION": ")"}
_BLANKS = re.compile(r"(?:\s+|[!#][^\n]*)*+")
_RULE_SHAPE = "A rule is A -> B || LEFT _ RIGHT. Contexts are parted by ',' and whole rules by ',,'."


def parse_expression(
    source: Source, offset: int, closer: str, dialect: Dialect, session: Session
) -> tuple[Regex, int]:
    """An expression of a script, and the offset after its closer: `;`, or nothing for the end of the text."""
    if not closer:
        return parse_whole(source, offset, script_notation(dialect), session), len(source.text)
    return parse(source, offset, closer, script_notation(dialect), session)


def parse_whole(source: Source, offset: int, notation: Notation, session: Session) -> Regex:
    """The one expression that the rest of the text holds, with or without a `;`."""
    tree, end = parse(source, offset, "", notation, session)
    if (end := _skip_blanks(source, end)) < len(source.text):
        raise Token("", "", source, end).error("expected one expression, but more follows its ';'")
    return tree


def is_blank(source: Source, offset: int, closer: str, dialect: Dialect) -> int | None:
    """The offset after the closer, if only blanks and comments come before it."""
    offset = _skip_blanks(source, offset)
    return offset + len(closer) if source.text[offset : offset + 1] == closer else None


def _skip_blanks(source: Source, offset: int) -> int:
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
        session.apart(lambda: _parse(source, offset, closer, notation, session))
    except LexfstError:
        return False
    return True


def _parse(source: Source, offset: int, closer: str, notation: Notation, session: Session) -> tuple[Regex, int]:
    tokens = scan(source, offset, closer, notation, session)
    if other_notations(notation):
        for difference in misreadings(tokens, notation):
            difference.note(notation, session)
    settle_commas(tokens, notation, session)
    if notation.complements_pairs and not notation.tight_complement:
        tokens = _without_complemented_weights(tokens)
    try:
        tree: Regex | None = _parser(notation).parse(tokens)
    except MismatchError as mismatch:
        raise _explained(mismatch, closer) from None
    if tree is None and not notation.in_lexc:
        raise tokens[-1].unexpected("an expression")
    if notation.in_lexc:
        _warn_of_dialects(tokens, notation, session)
    return _or_nothing(tree, tokens[-1]), tokens[-1].end


def _without_complemented_weights(tokens: list[Token]) -> list[Token]:
    """Where `\\a::2` is `\\[a::2]`, its weight has no effect."""
    ends = {operand_end(tokens, at) for at, token in enumerate(tokens) if token.text == "\\"}
    return [token for at, token in enumerate(tokens) if at not in ends or not token.text.startswith("::")]


@cache
def _parser(notation: Notation) -> Parser:
    return Parser(grammar("regex/regex.lark"), _TreeBuilder(notation))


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


def _warn_of_dialects(tokens: Sequence[Token], notation: Notation, session: Session) -> None:
    """Point out what lexc's manual and today's compilers read differently."""
    for at, token in enumerate(tokens):
        if token.kind in ("PREFIX", "TIGHT_PREFIX") and token.text != "\\" and notation.tight_complement:
            after = tokens[operand_end(tokens, at)]
            if after.kind == "POSTFIX" and after.text[0] in "*+^":
                message = f"'{token.text}' is applied before '{after.text}' here, but after it in HFST and foma"
                hint = f"Say which is meant: [{token.text}A]{after.text} or {token.text}[A{after.text}]."
                session.warn("precedence", message, token.place(), hint)
        elif token.text[:1] == "{" and notation.braces_group and (token.kind == "{" or "%" in token.text):
            here, there = ("a group", "a string") if token.kind == "{" else ("an escape", "itself")
            subject = "'{'" if token.kind == "{" else "'%' within braces"
            message = f"{subject} is read as {'the start of ' * (token.kind == '{')}{here}, but HFST reads {there}"
            hint = "For that reading, use --dialect hfst or --dialect foma."
            session.note("dialect", message, token.place(), hint)


def _or_nothing(tree: Regex | None, token: Token) -> Regex:
    """The tree, or the empty string where one was left out."""
    return operation(Op.CONCAT, [], token) if tree is None else tree


def _trees(children: list[Any]) -> list[Regex]:
    return [child for child in children if not isinstance(child, Token)]


class _TreeBuilder(lark.Transformer[Any, Any]):
    """Each method gets the children of the grammar's rule of its name."""

    def __init__(self, notation: Notation) -> None:
        super().__init__()
        self._notation = notation

    def start(self, children: list[Any]) -> Any:
        return children[0]

    def joined(self, children: list[Any]) -> Regex:
        """Operands with operators between them. A run of one operator becomes one operation."""
        tree: Regex = children[0]
        for text, run in groupby(zip(children[1::2], children[2::2], strict=True), lambda step: spelling(step[0])):
            operators, operands = zip(*run, strict=True)
            tree = operation(Op(text), [tree, *operands], operators[0])
        return tree

    def concatenation(self, children: list[Any]) -> Regex:
        return operation(Op.CONCAT, children, first_token(children[0]))

    def prefix(self, children: list[Any]) -> Regex:
        token, operand = children
        if token.text.startswith("$::"):
            return operation(Op.CONTAIN, [operand], token, weight=read_weight(token.text[3:], token))
        return operation(Op(spelling(token)), [operand], token)

    def postfix(self, children: list[Any]) -> Regex:
        operand, token = children
        if token.text.startswith("::"):
            return operation(Op.WEIGHT, [operand], token, weight=read_weight(token.text[2:], token))
        if token.text[0] in "*+^":
            return repetition(operand, token)
        return operation(Op(spelling(token)), [operand], token)

    def pair(self, children: list[Any]) -> Regex:
        upper, colon, lower = children
        return operation(Op.CROSS, [upper, lower], colon)

    def operand(self, children: list[Any]) -> Regex:
        token = children[0]
        text = spelling(token) if self._notation.unicode_operators else token.text
        if text == "?":
            return Symbol(None, False, token)
        if text == "0":
            return Symbol(EMPTY, False, token)
        if text[0] == "{":
            letters = unescape(text[1:-1]) if self._notation.braces_group else text[1:-1]
            return operation(Op.CONCAT, [Symbol(letter, False, token) for letter in letters], token)
        if text[0] == "@" and text[-1] == '"' and text[-2] != "%":
            kind, file, _ = text[1:].split('"')
            return Insertion(file, token, kind or "bin")
        if text == "∅" and self._notation.unicode_operators:
            return operation(Op.UNION, [], token)
        name = symbol_of(token, self._notation)
        return Symbol(None, False, token) if name in (OTHER, SAME) else Symbol(name, text[0] != '"', token)

    def group(self, children: list[Any]) -> Regex:
        return _or_nothing(children[1], children[0])

    def option(self, children: list[Any]) -> Regex:
        return operation(Op.REPEAT, [self.group(children)], children[0], most=1)

    def call(self, children: list[Any]) -> Regex:
        token = children[0]._replace(text=children[0].text[:-1])
        return operation(Op.CALL, _trees(children), token, name=unescape(token.text))

    def substitution(self, children: list[Any], op: Op = Op.SUBSTITUTE) -> Regex:
        tokens = [child for child in children if isinstance(child, Token) and child.kind == "OPERAND"]
        symbols = []
        for token in tokens:
            symbol = self.operand([token])
            if not isinstance(symbol, Symbol) or symbol.name is None:
                raise token.unexpected("one symbol", "A substitution is `[EXPRESSION, OLD, NEW].")
            symbols.append(symbol._replace(plain=False))
        return operation(op, [children[2], *symbols], children[0])

    def pair_substitution(self, children: list[Any]) -> Regex:
        return self.substitution(children, Op.SUBSTITUTE_PAIR)

    def replacement(self, children: list[Any]) -> Regex:
        rules = children[:1]
        for separator, rule in zip(children[1::2], children[2::2], strict=True):
            if separator.text == ",":  # see commas.py
                parts = sorted([*rules[-1].operands, *rule.operands], key=lambda part: part.op is Op.CONTEXT)
                rules[-1] = operation(Op.RULE, parts, rules[-1].token, name=rules[-1].name)
            else:
                rules.append(rule)
        return operation(Op.REPLACE, rules, rules[0].token)

    def restriction(self, children: list[Any]) -> Regex:
        centre, arrow, contexts = children
        return operation(Op.RESTRICT, [centre, *contexts], arrow)

    def rule(self, children: list[Any]) -> Regex:
        mappings, mark, contexts = children
        parts = [*mappings, *(contexts or [])]
        return operation(Op.RULE, parts, mappings[0].token, name=mark.text if mark else "||")

    def mappings(self, children: list[Any]) -> list[Regex]:
        return children

    def contexts(self, children: list[Any]) -> list[Regex]:
        return children

    def mapping(self, children: list[Any]) -> Regex:
        left, arrow, right = children
        return self._mapping([left, right], arrow)

    def markup(self, children: list[Any]) -> Regex:
        matched, arrow, before, dots, after = children
        return self._mapping([matched, _or_nothing(before, dots), _or_nothing(after, dots)], arrow)

    def ready_made(self, children: list[Any]) -> Regex:
        return self._mapping(children[:1], children[1])

    def _mapping(self, sides: list[Regex], arrow: Token) -> Regex:
        inverse = "<" in arrow.text and ">" not in arrow.text
        output = sides[0] if inverse else sides[-1]
        if len(sides) == 2 and isinstance(output, Operation) and output.op is Op.DOTTED:
            if output.operands[0] != _or_nothing(None, output.token) and not self._notation.always_dotted:
                raise output.token.error("dotted brackets belong on the side that the arrow comes from")
            sides[not inverse] = output.operands[0]  # the dots have no effect there
        return operation(Op.MAPPING, sides, arrow, name=arrow.text)

    def dotted(self, children: list[Any]) -> Regex:
        return operation(Op.DOTTED, [self.group(children)], children[0])

    def context(self, children: list[Any]) -> Regex:
        left, centre, right = children
        return operation(Op.CONTEXT, [_or_nothing(left, centre), _or_nothing(right, centre)], centre)
