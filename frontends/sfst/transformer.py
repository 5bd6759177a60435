"""Builds the syntax tree as the rules of sfst.lark are reduced. Each method gets a rule's children."""

from typing import Any

import lark

from lexfst.frontends.sfst.syntax import (
    Context,
    Expression,
    Member,
    Operation,
    Pairs,
    Range,
    Reference,
    Replacement,
    Restriction,
    Span,
    Statement,
    Strings,
    TwoLevel,
    Word,
)
from lexfst.frontends.tokens import Token

Children = list[Any]


class _ReversedSequence(list[Expression]):
    """A sequence that is still growing: its items are reduced from the last to the first."""


def _whole(node: Any) -> Any:
    """If the node is a finished `_ReversedSequence`, the concatenation of its items. Otherwise the node itself."""
    return Operation(node[-1].token, "", node[::-1]) if isinstance(node, _ReversedSequence) else node


def _under(prefixes: list[Token], operand: Expression) -> Expression:
    for prefix in reversed(prefixes):
        operand = Operation(prefix, prefix.kind, [operand])
    return operand


class TreeBuilder(lark.Transformer[Any, Any]):
    # Statements

    def line(self, statements: list[Statement]) -> list[Statement]:
        return statements

    def definition(self, children: Children) -> Statement:
        name, value = children
        return Statement(name, _whole(value))

    def set_definition(self, children: Children) -> Statement:
        name, equals, members = children
        return Statement(name, Range(equals, _without_agreement(members)))

    def saving(self, children: Children) -> Statement:
        value, file = children
        return Statement(file, _whole(value))

    def result(self, children: Children) -> Statement:
        return Statement(None, _whole(children[0]))

    # Operators

    def composition(self, children: Children) -> Operation:
        operator = children[1]
        return Operation(operator, operator.kind, [_whole(operand) for operand in children[::2]])

    union = difference = intersection = composition

    def sequence(self, children: Children) -> _ReversedSequence:
        first, rest = children
        items = rest if isinstance(rest, _ReversedSequence) else _ReversedSequence([rest])
        items.append(first)
        return items

    def repetition(self, children: Children) -> Operation:
        operand, operator = children
        return Operation(operator, operator.kind, [operand])

    def inversion(self, children: Children) -> Operation:
        operator, operand = children
        return Operation(operator, operator.kind, [_whole(operand)])

    def insertion(self, children: Children) -> Operation:
        operand, operator, upper, *lower = children
        return Operation(operator, operator.kind, [_whole(operand), Pairs(operator, upper, lower[-1])])

    def prefixes(self, tokens: list[Token]) -> list[Token]:
        return tokens

    def prefixed(self, children: Children) -> Expression:
        prefixes, operand = children
        return _under(prefixes, _whole(operand))

    def prefixed_pair(self, children: Children) -> Operation:
        prefixes, first, second = children
        return Operation(prefixes[0], "", [_under(prefixes, first), second])

    def prefixed_centre(self, children: Children) -> Restriction:
        prefixes, centre, *rest = children
        return self.one_sided([_under(prefixes, centre), *rest])

    # Rules

    def two_level(self, children: Children) -> TwoLevel:
        return self.rule_after([None, *children])

    def rule_after(self, children: Children) -> TwoLevel:
        left, upper, arrow, lower, right = children
        return TwoLevel(arrow, Pairs(upper.token, upper, lower), Context(left, _whole(right)))

    def restriction(self, children: Children) -> Restriction:
        centre, arrow, contexts = children
        return Restriction(arrow, "", _whole(centre), contexts)

    def one_sided(self, children: Children) -> Restriction:
        centre, side, arrow, contexts = children
        return Restriction(arrow, side.kind, centre, contexts)

    def replacement(self, children: Children) -> Replacement:
        centre, operator, optional, contexts = children
        if len(contexts) > 1:
            raise operator.error("a replace rule takes one context", "Compose one rule for each context with ||.")
        return Replacement(operator, optional is not None, _whole(centre), contexts[0])

    def replacement_everywhere(self, children: Children) -> Replacement:
        centre, operator, optional, *_ = children
        return Replacement(operator, optional is not None, _whole(centre), None)

    def context_list(self, contexts: list[Context]) -> list[Context]:
        return contexts

    def context(self, children: Children) -> Context:
        left, gap, right = children
        if left is None and right is None:
            raise gap.error("a context needs at least one side", "Write () for a rule that applies everywhere.")
        return Context(_whole(left), _whole(right))

    # Operands

    def group(self, children: Children) -> Any:
        return _whole(children[0])

    def pairs(self, ranges: list[Range]) -> Pairs:
        return Pairs(ranges[0].token, ranges[0], ranges[1] if len(ranges) > 1 else None)

    def strings(self, sides: Children) -> Strings:
        """A side is a range, or what `string` gives."""
        parts: list[Children] = [[side] if isinstance(side, Range) else side[1:-1] for side in sides]
        return Strings(sides[0].token if isinstance(sides[0], Range) else sides[0][0], parts[0], parts[1])

    def string(self, children: Children) -> Children:
        """The braces, with the ranges and words between them."""
        for at, child in enumerate(children):
            if isinstance(child, Token) and child.kind == "WORD":
                if ":" in Word(child).pieces():
                    raise child.error("a pair cannot stand inside braces")
                children[at] = Word(child)
        return children

    def word(self, tokens: list[Token]) -> Word:
        return Word(tokens[0])

    def reference(self, tokens: list[Token]) -> Reference:
        return Reference(tokens[0])

    def single(self, tokens: list[Token]) -> Range:
        return Range(tokens[0], (tokens[0],))

    symbol = single

    def any_symbol(self, tokens: list[Token]) -> Range:
        return Range(tokens[0], ())

    def listed(self, children: Children) -> Range:
        opener, members, _ = children
        return Range(opener, members if len(members) == 1 else _without_agreement(members))

    def complement(self, children: Children) -> Range:
        opener, _, members, closer = children
        return self.listed([opener, members, closer])._replace(negated=True)

    def members(self, members: list[Member]) -> tuple[Member, ...]:
        return tuple(members)

    def span(self, ends: list[Token]) -> Span:
        return Span(*ends)


def _without_agreement(members: tuple[Member, ...]) -> tuple[Member, ...]:
    for member in members:
        if isinstance(member, Token) and member.kind == "SET" and member.text.startswith("#="):
            raise member.error(f"{member.text} must be alone in its brackets")
    return members
