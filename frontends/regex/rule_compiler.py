"""Compiling and checking the parts of a rule, such as the A, B, L and R of `A -> B || L _ R`.

The parts go into the classes of rule_parts.py, from which replacement.py or restriction.py builds the rule's net.
"""

from collections.abc import Callable, Sequence
from typing import cast

from lexfst.frontends.regex.notation import Notation, refusal
from lexfst.frontends.regex.replacement import replace
from lexfst.frontends.regex.restriction import restrict
from lexfst.frontends.regex.rule_parts import Arrow, Context, Mapping, Match, Rule
from lexfst.frontends.regex.syntax import Node, Op, first_token
from lexfst.frontends.regex.terms import Term
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer


class RuleCompiler:
    def __init__(self, net_of: Callable[[Term], Transducer], notation: Notation, session: Session) -> None:
        self._net_of = net_of
        self._notation = notation
        self._session = session

    def restriction(self, term: Term) -> Transducer:
        centre = self._language(term.operands[0], "the centre of '=>'")
        contexts = [
            Context(*(self._language(half, "a context") for half in part.operands)) for part in term.operands[1:]
        ]
        return restrict(centre, contexts, self._notation)

    def replacement(self, term: Term) -> Transducer:
        if _is_one_plain_mapping(term):  # in a bare `A -> B`, no dialect lets A have pairs
            mapping = term.operands[0].operands[0]
            self._language(mapping.operands[0], f"what '{mapping.node.token.text}' rewrites")
        rules = [self._rule(part) for part in term.operands]
        _check_arrows(term, rules)
        return replace(rules, self._notation.hides_flags and not self._notation.pairing_sees_flags)

    def _rule(self, term: Term) -> Rule:
        mapping_terms = [part for part in term.operands if part.op is Op.MAPPING]
        mappings = tuple(map(self._mapping, mapping_terms, self._arrows(mapping_terms)))
        context_terms = [part for part in term.operands if part.op is Op.CONTEXT]
        rule = self._with_contexts(mappings, cast(Node, term.node).name, context_terms)
        if rule.contexts and not any(context.can_hold() for context in rule.contexts):
            hint = "Each half must match something, with .#. at its outer end only."
            self._never_applies(term, "none of its contexts can hold", hint)
        for part, mapping in zip(mapping_terms, mappings, strict=True):
            if mapping.matched.graph.is_empty():
                self._never_applies(part, "what it rewrites is the empty language", "Check its & and - operators.")
            elif mapping.needs_edge():
                self._never_applies(part, "only a context can match .#.", "Move it there, as in a -> b || _ .#.")
        return rule

    def _with_contexts(self, mappings: tuple[Mapping, ...], mark: str, contexts: Sequence[Term]) -> Rule:
        inverse = mappings[0].arrow.inverse
        if mark == "|||":
            inputs, outputs = (
                tuple(self._side_of_context(x, lower) for x in contexts) for lower in (inverse, not inverse)
            )
            return Rule(mappings, inputs, False, False, outputs)
        left_on_output, right_on_output = mark in ("//", "\\/"), mark in ("\\\\", "\\/")
        if inverse and self._notation.marks_name_sides:
            left_on_output, right_on_output = not left_on_output, not right_on_output
        return Rule(mappings, tuple(map(self._context, contexts)), left_on_output, right_on_output)

    def _side_of_context(self, term: Term, lower: bool) -> Context:
        return Context(*(net_ops.project(self._net_of(half), lower) for half in term.operands))

    def _never_applies(self, term: Term, reason: str, hint: str) -> None:
        self._session.warn(
            "dead-rule", f"this rule can never apply: {reason}", first_token(term.node).place(), hint
        )

    def _arrows(self, mappings: Sequence[Term]) -> list[str]:
        arrows = [cast(Node, mapping.node).name for mapping in mappings]
        if not self._notation.first_arrow_decides:
            return arrows
        for mapping, arrow in zip(mappings, arrows, strict=True):
            if arrow != arrows[0]:
                message = (
                    f"this '{arrow}' is read as '{arrows[0]}', as HFST gives a rule's first arrow to all of it"
                )
                self._session.warn("odd-character", message, mapping.node.token.place(), "Write the same arrow.")
        return arrows[:1] * len(arrows)

    def _mapping(self, term: Term, text: str) -> Mapping:
        arrow = Arrow.spelt(text)
        dotted = self._notation.always_dotted or any(side.op is Op.DOTTED for side in term.operands)
        sides = [side.operands[0] if side.op is Op.DOTTED else side for side in term.operands]
        source, *results = sides[::-1] if arrow.inverse else sides
        if not results:
            return Mapping(arrow, self._ready_made(source, term.node.token), dotted)
        is_markup = len(results) == 2
        if is_markup and arrow.inverse:
            raise term.node.token.error(f"markup with '...' needs an arrow that points right, not '{text}'")
        applies_pairs = is_markup and self._notation.marks_up_relations
        choices = ("projects_relations", "marks_up_relations")[: 1 + is_markup]
        matched = self._net_of(source) if applies_pairs else self._side(source, f"what '{text}' rewrites", *choices)
        written = [self._side(part, f"what '{text}' writes", "projects_relations") for part in results]
        if self._notation.edge_in_centres:
            matched, *written = (net_ops.substitute_symbol(net, BOUNDARY, [EMPTY]) for net in [matched, *written])
        if not is_markup:
            return Mapping(arrow, matched, dotted, replacement=written[0])
        if net_ops.is_language(matched):
            return Mapping(arrow, matched, dotted, markup=(written[0], written[1]))
        before, after = (net_ops.cross(net_ops.string([]), mark) for mark in written)
        return Mapping(arrow, net_ops.concat([before, matched, after]), dotted)

    def _ready_made(self, term: Term, arrow: Token) -> Transducer:
        relation = self._net_of(term)
        if net_ops.is_language(relation) and not self._notation.language_before_bare_arrow:
            hint = "To delete, write 0 after it. Only a relation such as a:b can stand there alone."
            failure = arrow.error(f"there is nothing after '{arrow.text}'", hint)
            raise refusal(failure, self._notation, "language_before_bare_arrow")
        return relation

    def _context(self, term: Term) -> Context:
        return Context(*(self._side(half, "a context", "projects_relations") for half in term.operands))

    def _side(self, term: Term, what: str, *choices: str) -> Transducer:
        """A part of a replace rule, as a language. `choices` are the notation's fields that would allow pairs."""
        if not self._notation.projects_relations:
            return self._language(term, what, *choices)
        net = self._net_of(term)
        return net if net_ops.is_language(net) else net_ops.project(net, lower=True)

    def _language(self, term: Term, what: str, *choices: str) -> Transducer:
        net = self._net_of(term)
        if not net_ops.is_language(net):
            message = f"{what} must be a language, but this has pairs"
            failure = first_token(term.node).error(message, "Take one side of it with .u or .l.")
            raise refusal(failure, self._notation, *choices)
        return net


def _is_one_plain_mapping(term: Term) -> bool:
    """Whether the term is just `A -> B`, with any arrow that points right."""
    parts = [part for rule in term.operands for part in rule.operands]
    sides = parts[0].operands
    return len(parts) == 1 and len(sides) == 2 and sides[0].op is not Op.DOTTED and ">" in parts[0].node.token.text


def _check_arrows(term: Term, rules: Sequence[Rule]) -> None:
    """Refuse parallel rules that have no meaning together."""
    mappings = [mapping for rule in rules for mapping in rule.mappings]
    directed = [mapping.arrow for mapping in mappings if mapping.arrow.match is not Match.ANY]
    hint = "Compose them with .o. instead."
    if len({arrow.from_right for arrow in directed}) > 1:
        raise term.node.token.error("parallel rules cannot run both from the left and from the right", hint)
    if len({mapping.arrow.inverse for mapping in mappings}) > 1:
        mixed = any(
            len({mapping.arrow.inverse for mapping in rule.mappings}) > 1 and rule.contexts for rule in rules
        )
        if mixed or directed or any(x.arrow.inverse and (x.is_ready_made or _inserts(x)) for x in mappings):
            raise term.node.token.error("these parallel rules cannot point both left and right", hint)


def _inserts(mapping: Mapping) -> bool:
    return mapping.dotted and mapping.matched.graph.final(mapping.matched.graph.start) != float("inf")
