"""Compiling a rule's parts and checking them. rule_formulas.py then builds the rule's net from them."""

from collections.abc import Callable

from lexfst.frontends.session import Session
from lexfst.frontends.sfst import rule_formulas
from lexfst.frontends.sfst.agreement import FIRST_PLACEHOLDER
from lexfst.frontends.sfst.ranges import Ranges
from lexfst.frontends.sfst.syntax import Context, Expression, Replacement, Restriction, TwoLevel
from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.graph_ops import Labels
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import project
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import listing


class RuleCompiler:
    def __init__(
        self,
        ranges: Ranges,
        session: Session,
        minimal_operand: Callable[[Expression | None, Token], Graph],
        expanded: Callable[[Expression, Token], Graph],
    ) -> None:
        """Both callables compile a part of a rule. Only `expanded` gives agreement variables their values."""
        self.ranges = ranges
        self.session = session
        self.minimal_operand = minimal_operand
        self.expanded = expanded

    def compile(self, node: TwoLevel | Restriction | Replacement) -> Graph:
        if isinstance(node, TwoLevel):
            return self.two_level(node)
        return self.restriction(node) if isinstance(node, Restriction) else self.replacement(node)

    def context(self, context: Context, operator: Token) -> tuple[Graph, Graph]:
        return self.minimal_operand(context.left, operator), self.minimal_operand(context.right, operator)

    def require_in_alphabet(self, pairs: list[Labels], token: Token) -> None:
        missing = sorted(set(pairs) - {(EPSILON, EPSILON), *self.ranges.alphabet(token)})
        if missing := [pair for pair in missing if max(pair) < FIRST_PLACEHOLDER]:
            shown = listing(f"{self.name(upper)}:{self.name(lower)}" for upper, lower in missing)
            hint = "The rule can never produce it. Add it to the ALPHABET."
            self.session.warn("missing-pair", f"the alphabet lacks this rule's pair {shown}", token.place(), hint)

    def name(self, label: int) -> str:
        return self.ranges.table.names[label] if label else "<>"

    def two_level(self, node: TwoLevel) -> Graph:
        token, alphabet = node.token, self.ranges.alphabet(node.token)
        left = self.minimal_operand(node.context.left, token)
        pairs = self.ranges.pairs(node.centre)
        context = left, self.minimal_operand(node.context.right, token)
        self.require_in_alphabet(pairs, token)
        uppers = {upper for upper, _ in pairs}
        banned = [pair for pair in alphabet if pair[0] in uppers and pair not in pairs]
        if EPSILON in uppers and token.text != "=>":
            if any(map(graph_ops.accepts_empty_string, context)):
                raise token.error("an obligatory insertion needs a left and a right context that cannot be empty")
            banned.append((EPSILON, EPSILON))
        return self.arrows(token, graph_ops.pairs(pairs), lambda: graph_ops.pairs(banned), [context])

    def restriction(self, node: Restriction) -> Graph:
        alphabet, centre = self.ranges.alphabet(node.token), self.minimal_operand(node.centre, node.token)
        contexts = [self.context(context, node.token) for context in node.contexts]
        self.require_in_alphabet(centre.labels(), node.token)
        side = {"^": rule_formulas.UPPER, "_": rule_formulas.LOWER}.get(node.side)
        return self.arrows(
            node.token, centre, lambda: rule_formulas.other_realizations(centre, side, alphabet), contexts
        )

    def arrows(
        self, arrow: Token, centre: Graph, other_realizations: Callable[[], Graph], contexts: rule_formulas.Contexts
    ) -> Graph:
        alphabet = self.ranges.alphabet(arrow)
        with limits.blaming("this rule", arrow.place, "rule_states"):
            halves = [rule_formulas.restrict(centre, contexts, alphabet)] if arrow.text.endswith("=>") else []
            halves += (
                [rule_formulas.forbid(other_realizations(), contexts, alphabet)]
                if arrow.text.startswith("<=")
                else []
            )
            return graph_ops.balanced(graph_ops.intersect, halves)

    def replacement(self, node: Replacement) -> Graph:
        token = node.token
        centre = self.expanded(node.centre, token)
        alphabet = self.ranges.alphabet(token)
        context = node.context and self.context(node.context, token)
        if any(x != y for side in context or () for x, y in side.labels()):
            raise token.error(
                "the context of a replace rule may hold identity pairs only", "Take one side with ^ or _."
            )
        source = rule_formulas.REPLACE_SIDES[token.text][0]
        if graph_ops.accepts_empty_string(project(centre, source)):
            when = "never" if context else "only optionally"
            message = f"the empty string is among this rule's matches, but is {when} replaced"
            self.session.warn("empty-match", message, token.place(), "To insert, replace a neighbour: {n}:{en}.")
        for side, name in enumerate(("analysis", "surface")) if context else ():
            lost = {pair[side] for pair in centre.labels()} - {0, *(pair[side] for pair in alphabet)}
            if lost:
                message = f"the alphabet lacks {listing(map(self.name, sorted(lost)))} on its {name} side"
                self.session.warn(
                    "missing-pair", message, token.place(), "Words that this rule must change get no result."
                )
        with limits.blaming("this rule", token.place, "rule_states"):
            return rule_formulas.replace(token.text, centre, context, node.optional, alphabet)
