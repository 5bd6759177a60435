"""From the terms of replace rules and restrictions to their compiled parts, with the checks on those."""

from collections.abc import Callable, Sequence
from typing import cast

from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.replacement import replace
from lexfst.frontends.regex.restriction import restrict
from lexfst.frontends.regex.rules import Arrow, Context, Mapping, Match, Rule
from lexfst.frontends.regex.syntax import Node, Op, first_token
from lexfst.frontends.regex.terms import Term
from lexfst.frontends.session import Session
from lexfst.runtime.nets import operations
from lexfst.runtime.nets.transducer import Transducer


class RuleCompiler:
    def __init__(self, net_of: Callable[[Term], Transducer], notation: Notation, session: Session) -> None:
        self._net_of = net_of
        self._notation = notation
        self._session = session

    def restriction(self, term: Term) -> Transducer:
        centre = self._language(term.operands[0], "the centre of '=>'")
        return restrict(centre, [self._context(part) for part in term.operands[1:]], self._notation.hides_flags)

    def replacement(self, term: Term) -> Transducer:
        rules = [self._rule(part) for part in term.operands]
        _check_arrows(term, rules)
        return replace(rules, self._notation.hides_flags)

    def _rule(self, term: Term) -> Rule:
        mapping_terms = [part for part in term.operands if part.op is Op.MAPPING]
        mappings = tuple(self._mapping(part) for part in mapping_terms)
        contexts = tuple(self._context(part) for part in term.operands if part.op is Op.CONTEXT)
        mark = cast(Node, term.node).name
        left_on_output, right_on_output = mark in ("//", "\\/"), mark in ("\\\\", "\\/")
        if mappings[0].arrow.inverse and self._notation.marks_name_sides:
            left_on_output, right_on_output = not left_on_output, not right_on_output
        if contexts and not any(context.can_hold() for context in contexts):
            hint = "Each half must match something, with .#. at its outer end only."
            self._never_applies(term, "none of its contexts can hold", hint)
        for part, mapping in zip(mapping_terms, mappings, strict=True):
            if mapping.matched.graph.is_empty():
                self._never_applies(part, "what it rewrites is the empty language", "Check its & and - operators.")
        return Rule(mappings, contexts, left_on_output, right_on_output)

    def _never_applies(self, term: Term, reason: str, hint: str) -> None:
        self._session.warn(
            "dead-rule", f"this rule can never apply: {reason}", first_token(term.node).place(), hint
        )

    def _mapping(self, term: Term) -> Mapping:
        text = cast(Node, term.node).name
        arrow = Arrow.spelt(text)
        source, *results = term.operands[::-1] if arrow.inverse else term.operands
        dotted = source.op is Op.DOTTED
        source = source.operands[0] if dotted else source
        dotted |= self._notation.always_dotted
        if not results:
            relation = self._net_of(source)
            if operations.is_language(relation):
                hint = "To delete, write 0 after it. Only a relation such as a:b can stand there alone."
                raise term.node.token.error(f"there is nothing after '{text}'", hint)
            return Mapping(arrow, relation, dotted)
        matched = self._language(source, f"what '{text}' rewrites")
        if self._notation.projects_replacement:
            nets = [_lower_side(self._net_of(part)) for part in results]
        else:
            nets = [self._language(part, f"what '{text}' writes") for part in results]
        if len(nets) == 1:
            return Mapping(arrow, matched, dotted, replacement=nets[0])
        return Mapping(arrow, matched, dotted, markup=(nets[0], nets[1]))

    def _context(self, term: Term) -> Context:
        return Context(*(self._language(half, "a context") for half in term.operands))

    def _language(self, term: Term, what: str) -> Transducer:
        net = self._net_of(term)
        if not operations.is_language(net):
            message = f"{what} must be a language, but this has pairs"
            raise first_token(term.node).error(message, "Take one side of it with .u or .l.")
        return net


def _lower_side(net: Transducer) -> Transducer:
    return net if operations.is_language(net) else operations.project(net, lower=True)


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
