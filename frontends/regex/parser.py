"""The operators of Xerox regular expressions, by precedence. A language adds its tokens and its leaves."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Generic

from lexfst.frontends.regex.syntax import Leaf, Op, Operation
from lexfst.frontends.tokens import Cursor, Token, check_depth
from lexfst.runtime.plumbing import limits

POWER = r"\^[ \t]*(?:\{\s*[0-9]+\s*(?:,\s*[0-9]+\s*)?\}|[<>][0-9]+|[0-9]+(?:,[0-9]+)?)"
PREFIXES = frozenset(["~", "\\", "$", "$.", "$?"])
POSTFIXES = frozenset(["*", "+", "power", "weight", ".i", ".u", ".l", ".r"])
_BRACKETS = {"[": "]", "{": "}", "(": ")"}
_ESCAPE = re.compile(r"%(.)", re.DOTALL)


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "%" in text else text


class RegexParser(Cursor, ABC, Generic[Leaf]):
    leaf_kinds: frozenset[str]

    @abstractmethod
    def leaf(self) -> Operation[Leaf] | Leaf: ...

    @abstractmethod
    def covered_by(self, prefix: Token) -> frozenset[str]:
        """The postfix operators that bind more tightly than this prefix."""

    def prefixed(self, prefix: Token) -> None:
        """Called when the operand of a prefix operator has just been read."""

    def operation(
        self, op: Op, operands: Sequence[Operation[Leaf] | Leaf], token: Token, **details: Any
    ) -> Operation[Leaf]:
        depth = 1 + max((operand.depth for operand in operands if isinstance(operand, Operation)), default=0)
        check_depth(depth, token)
        return Operation(op, tuple(operands), token, depth, **details)

    def starts_expression(self) -> bool:
        kind = self.token.kind
        return kind in self.leaf_kinds or kind in _BRACKETS or kind in PREFIXES

    def expression(self) -> Operation[Leaf] | Leaf:
        return self._level((".x.", ".o."), lambda: self._level(("|", "&", "-"), self._concatenation))

    def _level(
        self, kinds: tuple[str, ...], operand: Callable[[], Operation[Leaf] | Leaf]
    ) -> Operation[Leaf] | Leaf:
        tree = operand()
        while self.token.kind in kinds:
            token, operands = self.token, [tree]
            while self.accept(token.kind):
                operands.append(operand())
            tree = self.operation(Op(token.kind), operands, token)
        return tree

    def _concatenation(self) -> Operation[Leaf] | Leaf:
        token, parts = self.token, [self._level(("/",), self._term)]
        while self.starts_expression():
            parts.append(self._level(("/",), self._term))
        return parts[0] if len(parts) == 1 else self.operation(Op.CONCAT, parts, token)

    def _term(self, postfixes: frozenset[str] = POSTFIXES) -> Operation[Leaf] | Leaf:
        tree: Operation[Leaf] | Leaf
        if self.token.kind in PREFIXES:
            prefix = self.advance()
            with self.nested():
                tree = self.operation(Op(prefix.kind), [self._term(self.covered_by(prefix))], prefix)
            self.prefixed(prefix)
        else:
            tree = self.primary()
        while self.token.kind in postfixes:
            tree = self._postfix(tree, self.advance())
        return tree

    def _postfix(self, tree: Operation[Leaf] | Leaf, token: Token) -> Operation[Leaf]:
        if token.kind == "weight":
            return self.operation(Op.WEIGHT, [tree], token, weight=read_weight(token.text[2:], token))
        if token.kind in ("*", "+"):
            return self.operation(Op.REPEAT, [tree], token, least=int(token.kind == "+"))
        if token.kind != "power":
            return self.operation(Op(token.kind), [tree], token)
        numbers = [int(digits[:12]) for digits in re.findall("[0-9]+", token.text)]
        if max(numbers) > limits.current().repeat:
            raise limits.refusal("repeat", f"the repetition {token.text}", token.place())
        if numbers[0] > numbers[-1]:
            raise token.error(f"the bounds of {token.text} are the wrong way round")
        least, most = numbers[0], numbers[-1]
        bounds = (0, most - 1) if "<" in token.text else (least + 1, None) if ">" in token.text else (least, most)
        return self.operation(Op.REPEAT, [tree], token, least=bounds[0], most=bounds[1])

    def primary(self) -> Operation[Leaf] | Leaf:
        if self.token.kind in self.leaf_kinds:
            return self.leaf()
        if self.token.kind not in _BRACKETS:
            raise self.unexpected(
                "a symbol or an expression", "To use a special character as a symbol, put % before it."
            )
        opener = self.advance()
        closer = _BRACKETS[opener.kind]
        with self.nested():
            tree = self.operation(Op.CONCAT, [], opener) if self.token.kind == closer else self.expression()
        self.close(opener, closer)
        return self.operation(Op.REPEAT, [tree], opener, most=1) if closer == ")" else tree


HEAVIEST = 1e30  # so that sums of weights stay finite in 32 bits
NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


def read_weight(text: str, token: Token) -> float:
    weight = float(text)
    if abs(weight) > HEAVIEST:
        raise token.error(f"the weight {text} is too large")
    return weight
