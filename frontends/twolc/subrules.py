"""From rules as written to subrules. A *subrule* has one centre, and the sites where its contexts hold.

    Cx:Cy <=> _ V ;  where Cx in (p t) Cy in (b d) matched ;

has one subrule for p:b and one for t:d. Names of sets, definitions and variables are resolved here, so the later
steps see only terms over sets of feasible pairs. terms.py explains terms and sites.
"""

from collections.abc import Iterable
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Op, Operation, leaves
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.twolc.alphabet import Alphabet, bound, symbol_of
from lexfst.frontends.twolc.syntax import Context, Grammar, PairPattern, Regex, RuleSyntax
from lexfst.frontends.twolc.terms import EMPTY_STRING, RuleOp, Term, combine, one_of
from lexfst.frontends.twolc.variables import Binding
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems, listing
from lexfst.runtime.twolevel.pair_languages import members


class _Centre(NamedTuple):
    term: Term
    pairs: int  # as in Subrule


class Subrule(NamedTuple):
    rule: int
    centre: Term
    pairs: int  # the centre's pairs, which share their upper symbol; 0 if the centre is a string
    sites: Term


def make_subrules(
    grammar: Grammar, bindings: list[list[Binding]], alphabet: Alphabet, session: Session
) -> list[Subrule]:
    resolver, problems, found = _Resolver(alphabet), Problems(), []
    for token, regex in grammar.definitions:
        try:
            resolver.define(token.text, regex)
        except LexfstError as failure:
            problems.add(failure)
            resolver.definitions[token.text] = EMPTY_STRING
    for number, rule in enumerate(grammar.rules):
        try:
            found += resolver.subrules(number, rule, bindings[number])
        except LexfstError as failure:
            problems.add(failure)
    problems.check()
    for token, written in resolver.unmatched.items():
        hint = "A set in a centre declares no pairs. Declare them in the Alphabet, or use a variable and 'where'."
        message = f"no feasible pair matches {listing(dict.fromkeys(written))}, so this centre does nothing"
        session.warn("dead-rule", message, token.place(), hint)
    return found


class _Resolver:
    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.definitions: dict[str, Term] = {}
        self.mentions: dict[str, set[str]] = {}  # the symbols that each definition names
        self.leaves: dict[tuple[str, str, bool, bool], Term] = {}
        self.unmatched: dict[Token, list[str]] = {}  # sets in centres that match no pair, as HFST allows

    def define(self, name: str, regex: Regex) -> None:
        self.definitions[name] = self.term(regex, {})
        self.mentions[name] = self.mentioned([regex], {})

    def subrules(self, number: int, rule: RuleSyntax, bindings: list[Binding]) -> list[Subrule]:
        dialect = self.alphabet.dialect
        # Subrules with one centre act as one, unless the dialect lets them conflict with each other.
        apart = dialect.in_turn and (dialect.resolve_left or not dialect.join_right)
        groups: dict[tuple[bytes, int], list[Subrule]] = {}
        for serial, binding in enumerate(bindings):
            sites = self.sites(rule, binding)
            for centre in self.centres(rule, binding):
                key = centre.term.digest, serial if apart else 0
                groups.setdefault(key, []).append(Subrule(number, centre.term, centre.pairs, sites))
        return [
            group[0]._replace(sites=combine(Op.UNION, [subrule.sites for subrule in group]))
            for group in groups.values()
        ]

    def centres(self, rule: RuleSyntax, binding: Binding) -> list[_Centre]:
        """The centres of a rule's subrules, for one binding of its variables.

        A string is one centre. A set of pairs gives one centre for each upper symbol or, in HFST, for each pair.
        """
        centre = self.term(rule.centre, binding, in_centre=True)
        if (
            centre.op is RuleOp.PAIRS
            and not centre.pairs
            and any(p.token in self.unmatched for p in leaves(rule.centre))
        ):
            return []
        if centre.digest == EMPTY_STRING.digest or (centre.op is RuleOp.PAIRS and not centre.pairs):
            raise rule.token.error(f'the centre of "{rule.name}" has no pair', "An insertion is written 0:x.")
        if rule.whole or centre.op is not RuleOp.PAIRS:
            return [_Centre(centre, 0)]
        if self.alphabet.dialect.split_centres:
            parts = [1 << number for number in members(centre.pairs)]
        else:
            parts = [centre.pairs & pairs for pairs in self.alphabet.by_upper.values()]
        return [_Centre(one_of(pairs), pairs) for pairs in parts if pairs]

    def sites(self, rule: RuleSyntax, binding: Binding) -> Term:
        """The sites where some context holds and no exception does.

        The contexts skip over any diacritic that the rule never names.
        """
        ignored = 0
        if self.alphabet.diacritics:
            noticed = self.mentioned([rule.centre, *rule.sides()], binding)
            noticed.update(symbol_of(token.text) for token in rule.attention)
            ignored = sum(
                {self.alphabet.by_upper[mark] for mark in self.alphabet.diacritics if mark not in noticed}
            )

        def any_of(contexts: list[Context]) -> Term:
            sides = ([self.term(side, binding) for side in context] for context in contexts)
            return combine(Op.UNION, (Term(RuleOp.SITES, both, ignored) for both in sides))

        allowed = any_of(rule.contexts)
        return combine(Op.MINUS, [allowed, any_of(rule.exceptions)]) if rule.exceptions else allowed

    def mentioned(self, regexes: Iterable[Regex], binding: Binding) -> set[str]:
        """The upper symbols that these expressions name, directly or through sets and definitions."""
        found: set[str] = set()
        for pattern in (bound(leaf, binding) for regex in regexes for leaf in leaves(regex)):
            if not (pattern.bare or self.alphabet.dialect.open_diacritics) and pattern.upper in self.alphabet.sets:
                continue
            named = self.alphabet.names_definition(pattern)
            found.update(self.mentions.get(pattern.upper, ()) if named else self.alphabet.symbols_of(pattern.upper))
        return found

    def term(self, regex: Regex, binding: Binding, in_centre: bool = False) -> Term:
        if not isinstance(regex, Operation):
            return self.leaf(bound(regex, binding), in_centre)
        operands = [self.term(operand, binding, in_centre) for operand in regex.operands]
        any_pair = self.alphabet.any & ~(self.alphabet.edge if in_centre else 0)
        match regex.op:
            case Op.UNION | Op.INTERSECT | Op.MINUS:
                return combine(regex.op, operands)
            case Op.TERM_COMPLEMENT:
                return combine(Op.MINUS, [one_of(any_pair), *operands])
            case Op.COMPLEMENT | Op.CONTAIN | Op.CONTAIN_ONE:
                return Term(regex.op, operands, any_pair)
        return Term(regex.op, operands, 0, regex.least, regex.most)

    def leaf(self, pattern: PairPattern, in_centre: bool) -> Term:
        if self.alphabet.names_definition(pattern):
            if pattern.upper not in self.definitions:
                raise pattern.token.error(f"{pattern.upper} is used before its definition is complete")
            return self.definitions[pattern.upper]
        if pattern.upper == pattern.lower == "0":
            return EMPTY_STRING
        key = pattern.upper, pattern.lower, pattern.bare, in_centre
        if key not in self.leaves:
            self.leaves[key] = one_of(self.alphabet.match(pattern, in_centre))
        if not self.leaves[key].pairs:
            self.unmatched.setdefault(pattern.token, []).append(
                pattern.upper if pattern.bare else f"{pattern.upper}:{pattern.lower}"
            )
        return self.leaves[key]
