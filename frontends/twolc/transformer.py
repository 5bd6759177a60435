"""The transformer that builds the syntax tree. Each method gets the children of its rule in twolc.lark."""

import re
from itertools import groupby
from typing import Any, NamedTuple

import lark

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import Op, operation, repetition
from lexfst.frontends.tokens import ESCAPE_HINT, Token
from lexfst.frontends.twolc.scanner import token_after
from lexfst.frontends.twolc.syntax import (
    Block,
    Context,
    Definition,
    Grammar,
    PairPattern,
    Regex,
    RuleSyntax,
    SymbolSet,
    Variable,
)

RULE_SHAPE = 'A rule is "NAME" CENTRE <=> LEFT _ RIGHT ; with further contexts, then except, then one where.'
_GAP_HINT = "HFST lets this be left out; a grammar that was written for it needs --dialect hfst."
_SIDES = re.compile(r"((?:[^%:]|%.)*+):?(.*)")


class _Centre(NamedTuple):
    regex: Regex
    arrow: Token
    whole: bool  # written <[ ]>, or with an arrow such as <==>


class TreeBuilder(lark.Transformer[Token, Grammar]):
    """Fills `grammar`.

    An empty expression has no token to give it a place, so it is passed up as None. The method above it turns
    it into the empty string, at a neighbouring token.
    """

    def __init__(self, grammar: Grammar, dialect: Dialect) -> None:
        super().__init__()
        self._grammar = grammar
        self._dialect = dialect

    def declared_pair(self, children: list[Token]) -> None:
        pair = self.pair(children)
        if not pair.upper or not pair.lower:
            raise pair.token.error("a pair in the Alphabet needs both of its sides", "Write a:0, or %: or %?.")
        self._grammar.alphabet.append(pair)

    def diacritics(self, children: list[list[Token]]) -> None:
        self._grammar.diacritics += children[0]

    def set(self, children: list[Any]) -> None:
        name, members = children
        self._grammar.sets.append(SymbolSet(name, members))

    def definition(self, children: list[Any]) -> None:
        name, equals, regex = children
        self._grammar.definitions.append(Definition(name, regex or _empty_string(equals)))

    def symbols(self, children: list[Token]) -> list[Token]:
        return children

    def rule(self, children: list[Any]) -> None:
        name, attention, centre, contexts, exceptions, where = children
        arrow = centre.arrow
        if not contexts:
            self._allow_gap(arrow, "'_'", RULE_SHAPE)
            nowhere = operation(Op.MINUS, [_empty_string(arrow), _empty_string(arrow)], arrow)
            contexts = [Context(nowhere, nowhere)]
        self._grammar.rules.append(
            RuleSyntax(
                name=name.text[1:-1].replace("\n", " "),
                token=name,
                attention=attention or [],
                centre=centre.regex,
                whole=centre.whole,
                arrow=arrow.text.replace("==", "="),
                contexts=contexts,
                exceptions=exceptions or [],
                where=where or [],
            )
        )

    def attention(self, children: list[list[Token]]) -> list[Token]:
        return children[0]

    def centre(self, children: list[Any]) -> _Centre:
        regex, arrow = children
        if regex is None:
            raise arrow.unexpected("a symbol or an expression", ESCAPE_HINT)
        return _Centre(regex, arrow, whole="==" in arrow.text)

    def string_centre(self, children: list[Any]) -> _Centre:
        return self.centre(children)._replace(whole=True)

    def contexts(self, children: list[Context]) -> list[Context]:
        return children

    def context(self, children: list[Any]) -> Context:
        left, underscore, right = children
        return Context(left or _empty_string(underscore), right or _empty_string(underscore))

    def exceptions(self, children: list[Any]) -> list[Context]:
        keyword, contexts = children
        if not contexts:
            self._allow_gap(keyword, "'_'", RULE_SHAPE)
        return list(contexts)

    def where(self, children: list[Any]) -> list[Block]:
        keyword, *blocks = children
        if not any(block.variables for block in blocks):
            self._allow_gap(keyword, "the name of a variable", ESCAPE_HINT)
        return [block for block in blocks if block.variables]

    def block(self, children: list[Any]) -> Block:
        *variables, mode = children
        return Block(variables, mode)

    def listed_variable(self, children: list[Any]) -> Variable:
        name, values = children
        return Variable(name, values, listed=True)

    def set_variable(self, children: list[Token]) -> Variable:
        """`where X in Name`. If no set has that name, HFST takes it for a list of one symbol."""
        name, value = children
        is_symbol = self._dialect.gaps and all(value.text != known.token.text for known in self._grammar.sets)
        return Variable(name, [value], listed=is_symbol)

    def expression(self, children: list[Any]) -> Regex:
        """`a | b | c - d` is `[a | b | c] - d`: a run of one operator is one operation."""
        operators, operands = children[1::2], children[::2]
        for number, operand in enumerate(operands):
            if operand is None:
                beside = operators[max(number - 1, 0)]
                self._allow_gap(beside, "a symbol or an expression", ESCAPE_HINT, is_after=number > 0)
                operands[number] = _empty_string(beside)
        tree: Regex = operands[0]
        for _, steps in groupby(zip(operators, operands[1:], strict=True), lambda step: step[0].text):
            run = list(steps)
            first = run[0][0]
            tree = operation(Op(first.text), [tree, *(operand for _, operand in run)], first)
        return tree

    def sequence(self, children: list[Regex]) -> Regex | None:
        if len(children) < 2:
            return children[0] if children else None
        return operation(Op.CONCAT, children, children[0].token)

    def ignoring(self, children: list[Any]) -> Regex:
        return operation(Op.IGNORE, children[::2], children[1])

    def term(self, children: list[Any]) -> Regex:
        """Prefixes bind more tightly than repetition, except that in HFST a power binds more tightly still."""
        middle = next(number for number, child in enumerate(children) if not isinstance(child, Token))
        prefixes, suffixes = children[:middle], children[middle + 1 :]
        tree: Regex = children[middle]
        if prefixes and suffixes and suffixes[0].kind == "POWER":
            self._grammar.powers_of_prefixes.append(suffixes[0])
        while suffixes and suffixes[0].kind == "POWER" and not self._dialect.tight_prefix:
            tree = repetition(tree, suffixes.pop(0))
        for prefix in reversed(prefixes):
            tree = operation(Op(prefix.text), [tree], prefix)
        for suffix in suffixes:
            tree = repetition(tree, suffix)
        return tree

    def pair(self, children: list[Token]) -> PairPattern:
        token = children[0]
        if token.kind == "SYMBOL":
            return PairPattern(token.text, token.text, True, token)
        if token.source.text.startswith(":", token.end):
            raise token_after(token).error("a pair has one colon", "To use a colon as a symbol, write %:.")
        sides = _SIDES.fullmatch(token.text)
        assert sides
        upper, lower = (side if side != "?" else "" for side in sides.groups())
        return PairPattern(upper, lower, token.text == "?", token)

    def group(self, children: list[Any]) -> Regex:
        opener, regex = children
        return regex or _empty_string(opener)

    def optional(self, children: list[Any]) -> Regex:
        return operation(Op.REPEAT, [self.group(children)], children[0], most=1)

    def _allow_gap(self, beside: Token, wanted: str, hint: str, is_after: bool = True) -> None:
        """Something is left out next to this token, which only HFST allows."""
        if not self._dialect.gaps:
            raise (token_after(beside) if is_after else beside).unexpected(wanted, f"{hint}\n{_GAP_HINT}")
        self._grammar.gaps.append(beside)


def _empty_string(token: Token) -> Regex:
    return operation(Op.CONCAT, [], token)
