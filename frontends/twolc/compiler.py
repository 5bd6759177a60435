"""From a twolc grammar to one automaton for each rule."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.twolc import conflicts
from lexfst.frontends.twolc.alphabet import Alphabet
from lexfst.frontends.twolc.conflicts import COERCING, RESTRICTING, Resolution
from lexfst.frontends.twolc.lint import lint
from lexfst.frontends.twolc.parser import parse_twolc
from lexfst.frontends.twolc.subrules import Subrule, make_subrules
from lexfst.frontends.twolc.terms import Automata, Form, Term, combine, one_of
from lexfst.frontends.twolc.variables import bindings, read_sets
from lexfst.runtime.nets.algebra import accepts_empty_string
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source, listing
from lexfst.runtime.twolevel.languages import members
from lexfst.runtime.twolevel.rules import Rule, RuleSystem

_RULES_A_PROCESS = 8  # fewer compile sooner than a process starts


class Constraint(NamedTuple):
    """One thing that a rule forbids: `banned` at any of `sites`."""

    kind: Literal["restriction", "coercion", "exclusion"]
    subrule: Subrule
    banned: Term
    sites: Term


class _Compiled(NamedTuple):
    rule: Rule
    applies: bool
    blocked: int  # centre pairs that have a context, and that the rule still lets into no word


def compile_twolc(
    source: Source, dialect: Dialect, session: Session, lexicon: Transducer | None = None
) -> RuleSystem:
    return Compiler(source, dialect, session, lexicon).compile()


class Compiler:
    """Construction reads the grammar and settles its conflicts; `compile` builds the automata."""

    def __init__(
        self, source: Source, dialect: Dialect, session: Session, lexicon: Transducer | None = None
    ) -> None:
        self.session = session
        self.dialect = dialect
        with session.stage("rules: read"):
            self.grammar = grammar = parse_twolc(source, dialect)
            sets = read_sets(grammar)
            listed = [bindings(rule, sets, dialect) for rule in grammar.rules]
            self.alphabet = Alphabet(grammar, sets, listed, dialect)
            session.journal.warnings += lint(grammar, self.alphabet)
            subrules = make_subrules(grammar, listed, self.alphabet)
        self.automata = Automata(self.alphabet)
        with session.stage("rules: conflicts"), limits.blaming("the search for conflicts", grammar.start.place):
            self.resolution = Resolution(grammar.rules, subrules, self.automata, session, lexicon)
        session.journal.warnings += conflicts.report(self.resolution.conflicts, dialect.report_right)
        self.constraints: list[list[Constraint]] = [[] for _ in grammar.rules]
        for subrule, required in zip(subrules, self.resolution.required, strict=True):
            rule = grammar.rules[subrule.rule]
            with limits.blaming(f'the rule "{rule.name}"', rule.token.place, "rule_states"):
                self.constraints[subrule.rule] += self._constraints(subrule, required)

    def _constraints(self, subrule: Subrule, required: Term) -> Iterator[Constraint]:
        """The negative readings of the chapter's Table 1."""
        arrow, centre, pairs = self.grammar.rules[subrule.rule].arrow, subrule.centre, subrule.pairs
        if arrow in RESTRICTING:  # the centre outside its contexts
            parts = [(one_of(1 << pair), self.resolution.allowed[subrule.rule, pair]) for pair in members(pairs)]
            alone = self.dialect.in_turn and not self.dialect.join_right  # not even joined within its rule
            for part, allowed in parts if parts and not alone else [(centre, subrule.sites)]:
                elsewhere = combine(Op.MINUS, [self.automata.all_sites, allowed])
                yield Constraint("restriction", subrule, part, self._inside(elsewhere, part))
        if arrow in COERCING and not pairs:  # another realization of the centre's upper side, in its contexts
            rivals = Term(Form.RIVALS, [centre])
            yield Constraint("coercion", subrule, rivals, self._inside(required, rivals))
        elif arrow in COERCING:
            upper = self.alphabet.upper_of(pairs)
            rivals = one_of(self.alphabet.by_upper[upper] & ~pairs)
            if upper == EMPTY:  # leaving an insertion out is one of its rivals
                rivals = Term(Op.REPEAT, [rivals], most=1)
            yield Constraint("coercion", subrule, rivals, self._inside(required, rivals))
        elif arrow == "/<=":
            yield Constraint("exclusion", subrule, centre, self._inside(subrule.sites, centre))

    def _inside(self, sites: Term, banned: Term) -> Term:
        """The empty string fits even beyond the word's edges; only the hfst dialect counts those sites."""
        may_be_empty = banned.op is not Form.PAIRS and accepts_empty_string(self.automata.language(banned).graph)
        return self.automata.in_words(sites) if may_be_empty and not self.dialect.edge_is_pair else sites

    def compile(self) -> RuleSystem:
        terms = [self._term(constraints) for constraints in self.constraints]
        keys = [
            ("rule", self.alphabet.digest, term.digest, rule.arrow, *(c.subrule.sites.digest for c in constraints))
            for term, rule, constraints in zip(terms, self.grammar.rules, self.constraints, strict=True)
        ]
        done: list[_Compiled | None] = [self.session.recall(key) for key in keys]
        missing = [number for number, found in enumerate(done) if found is None]
        tasks = [partial(self.session.remember, keys[n], partial(self._rule, n, terms[n])) for n in missing]
        for number, fresh in zip(
            missing, self.session.side_by_side(tasks, len(tasks) // _RULES_A_PROCESS), strict=True
        ):
            done[number] = fresh
        rules = []
        for syntax, compiled in zip(self.grammar.rules, done, strict=True):
            assert compiled
            rules.append(compiled.rule._replace(name=syntax.name, place=syntax.token.place()))
            self._judge(rules[-1], compiled)
        return RuleSystem(
            self.alphabet.symbols,
            self.alphabet.pairs,
            tuple(rules),
            "open" if self.dialect.edge_is_pair else "closed",
            tuple(self.resolution.conflicts),
            self.grammar.start.place(),
        )

    def _term(self, constraints: list[Constraint]) -> Term:
        parts = [Term(Form.AVOID, [constraint.sites, constraint.banned]) for constraint in constraints]
        return combine(Op.INTERSECT, parts or [Term(Form.AVOID, [self.automata.all_sites, one_of(0)])])

    def _rule(self, number: int, term: Term) -> _Compiled:
        syntax, automata = self.grammar.rules[number], self.automata
        what = f'rule "{syntax.name}"'
        with self.session.stage(what), limits.blaming(f"the {what}", syntax.token.place, "rule_states"):
            language = automata.language(term)
            in_words = language & automata.words
            usable = sum(in_words.classes[label - 1] for label, _ in in_words.graph.labels())
            subrules = [constraint.subrule for constraint in self.constraints[number]]

            def has_sites(subrule: Subrule) -> bool:
                return not automata.language(automata.in_words(subrule.sites)).is_empty()

            unusable = [s for s in subrules if syntax.arrow != "/<=" and s.pairs & ~usable]
            blocked = sum({subrule.pairs & ~usable for subrule in unusable if has_sites(subrule)})
            return _Compiled(language.as_rule("", len(self.alphabet.pairs)), any(map(has_sites, subrules)), blocked)

    def _judge(self, rule: Rule, compiled: _Compiled) -> None:
        if not compiled.applies:
            message = f'"{rule.name}" can never apply: no word has its context'
            self.session.warn("dead-rule", message, rule.place, "Check its exceptions, and what stands beyond .#.")
        if compiled.blocked:
            pairs = listing(self.alphabet.spell(compiled.blocked))
            message = f'"{rule.name}" blocks itself: it lets {pairs} into no word'
            hint = "Its demands contradict each other. An insertion's contexts must not match the inserted pair."
            self.session.warn("self-blocking-rule", message, rule.place, hint)
