"""The transformer of regex.lark, which builds the syntax tree."""

from itertools import groupby
from typing import Any

import lark

from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.scanner import spelling, symbol_of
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
from lexfst.frontends.tokens import Token, unescape
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME


def or_nothing(tree: Regex | None, token: Token) -> Regex:
    """The tree, or the empty string where one was left out."""
    return operation(Op.CONCAT, [], token) if tree is None else tree


def _trees(children: list[Any]) -> list[Regex]:
    return [child for child in children if not isinstance(child, Token)]


class TreeBuilder(lark.Transformer[Any, Any]):
    """Each method is named after a rule of regex.lark, and gets that rule's children."""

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
        return or_nothing(children[1], children[0])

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
            if separator.text == ",":  # see rule_commas.py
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
        return self._mapping([matched, or_nothing(before, dots), or_nothing(after, dots)], arrow)

    def ready_made(self, children: list[Any]) -> Regex:
        return self._mapping(children[:1], children[1])

    def _mapping(self, sides: list[Regex], arrow: Token) -> Regex:
        inverse = "<" in arrow.text and ">" not in arrow.text
        output = sides[0] if inverse else sides[-1]
        if len(sides) == 2 and isinstance(output, Operation) and output.op is Op.DOTTED:
            if output.operands[0] != or_nothing(None, output.token) and not self._notation.always_dotted:
                raise output.token.error("dotted brackets belong on the side that the arrow comes from")
            sides[not inverse] = output.operands[0]  # the dots have no effect there
        return operation(Op.MAPPING, sides, arrow, name=arrow.text)

    def dotted(self, children: list[Any]) -> Regex:
        return operation(Op.DOTTED, [self.group(children)], children[0])

    def context(self, children: list[Any]) -> Regex:
        left, centre, right = children
        return operation(Op.CONTEXT, [or_nothing(left, centre), or_nothing(right, centre)], centre)
