"""From a twolc grammar to the automata of its rules.

A *site* is a place in a word (see terms.py). Each arrow is read as a *ban*, which forbids something at some sites.
A rule is the intersection of its bans:

    a:b <=> c _ ;    restriction (=>): no a:b at the sites without a c before them
                     coercion (<=): no other realization of a at the sites with one
    a:b /<= c _ ;    exclusion: no a:b at the sites with a c before them

The intersection can be vast although each ban is small, as when each of a dozen subrules must remember a vowel
of its own. Such a rule is left as several automata, its *parts*. A word must pass all of them, as if they were
separate rules.
"""

import operator
from collections import Counter
from collections.abc import Iterator
from functools import cached_property, partial, reduce
from typing import Literal, NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.twolc.alphabet import Alphabet
from lexfst.frontends.twolc.conflict_report import report
from lexfst.frontends.twolc.conflicts import COERCING, RESTRICTING, Resolution
from lexfst.frontends.twolc.dialect_notes import note_first_difference
from lexfst.frontends.twolc.lint import lint
from lexfst.frontends.twolc.parser import parse_twolc
from lexfst.frontends.twolc.subrules import Subrule, make_subrules
from lexfst.frontends.twolc.terms import Automata, RuleOp, Term, combine, one_of
from lexfst.frontends.twolc.variables import bindings, read_sets
from lexfst.runtime.nets.graph_ops import accepts_empty_string
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source, listing
from lexfst.runtime.twolevel.pair_languages import PairLanguage, intersect_while_small, members
from lexfst.runtime.twolevel.rules import ZERO_PAIR, Rule, RuleSystem

_RULES_A_PROCESS = 8  # compiling fewer rules takes less time than starting a process for them
_LARGEST_PART = 3_000  # states; bans are intersected only while the product stays below this
# Rules whose => conflict was resolved all have the same ban. If so many share one, it is compiled once, as a part.
_WIDELY_SHARED = 20


class Constraint(NamedTuple):
    """One thing that a rule forbids: `banned` at any of `sites`."""

    kind: Literal["restriction", "coercion", "exclusion"]
    subrule: Subrule
    banned: Term
    sites: Term


class _Task(NamedTuple):
    """Bans to compile together: those of one rule, or a single one that many rules share."""

    rule: int  # the number of the first rule that needs them
    bans: list[Term]
    subrules: list[Subrule]  # to check that some word has their contexts; empty for a shared ban

    @property
    def digests(self) -> tuple[bytes, ...]:
        return *(ban.digest for ban in self.bans), b"", *(subrule.sites.digest for subrule in self.subrules)


class _Compiled(NamedTuple):
    parts: list[Rule]  # as yet without name and place
    usable: int  # the pairs that every part lets into some word
    applicable: int | None  # the centre pairs of the subrules whose contexts some word has; None if there are none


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
            subrules = make_subrules(grammar, listed, self.alphabet, session)
        self.automata = Automata(self.alphabet)
        with session.stage("rules: conflicts"), limits.blaming("the search for conflicts", grammar.start.place):
            self.resolution = Resolution(grammar.rules, subrules, self.automata, session, lexicon)
        session.journal.warnings += report(self.resolution.conflicts, dialect.report_right)
        note_first_difference(grammar, self.alphabet, subrules, self.resolution.conflicts, session)
        self.constraints: list[list[Constraint]] = [[] for _ in grammar.rules]
        for subrule, required in zip(subrules, self.resolution.required, strict=True):
            rule = grammar.rules[subrule.rule]
            with limits.blaming(f'the rule "{rule.name}"', rule.token.place, "rule_states"):
                self.constraints[subrule.rule] += self._constraints(subrule, required)

    def _constraints(self, subrule: Subrule, required: Term) -> Iterator[Constraint]:
        """What a subrule forbids, by the negative readings in Table 1 of the twolc chapter."""
        arrow, centre, pairs = self.grammar.rules[subrule.rule].arrow, subrule.centre, subrule.pairs
        if arrow in RESTRICTING:  # the centre outside its contexts
            parts = [(one_of(1 << pair), self.resolution.allowed[subrule.rule, pair]) for pair in members(pairs)]
            # In this case not even the subrules of one rule are joined.
            alone = self.dialect.in_turn and not self.dialect.join_right
            for part, allowed in parts if parts and not alone else [(centre, subrule.sites)]:
                elsewhere = combine(Op.MINUS, [self.automata.all_sites, allowed])
                yield Constraint("restriction", subrule, part, self._inside(elsewhere, part))
        if arrow in COERCING and not pairs:  # another realization of the centre's upper side, in its contexts
            others = Term(RuleOp.OTHER_REALIZATIONS, [centre])
            yield Constraint("coercion", subrule, others, self._inside(required, others))
        elif arrow in COERCING:
            upper = self.alphabet.upper_of(pairs)
            others = one_of(self.alphabet.by_upper[upper] & ~pairs)
            if upper == EMPTY:  # to leave an insertion out is another realization too
                others = Term(Op.REPEAT, [others], most=1)
            yield Constraint("coercion", subrule, others, self._inside(required, others))
        elif arrow == "/<=":
            yield Constraint("exclusion", subrule, centre, self._inside(subrule.sites, centre))

    def _inside(self, sites: Term, banned: Term) -> Term:
        """The sites at which to apply a ban.

        If the empty string is banned, it would also be found beyond the edges of the word. So the sites are then
        limited to those inside the word, except in the hfst dialect, which counts the outer ones too.
        """
        may_be_empty = banned.op is not RuleOp.PAIRS and accepts_empty_string(self.automata.language(banned).graph)
        return self.automata.in_words(sites) if may_be_empty and not self.dialect.edge_is_pair else sites

    def compile(self) -> RuleSystem:
        tasks_of_rules = self._tasks()
        done = self._run([task for tasks in tasks_of_rules for task in tasks])
        rules: list[Rule] = []
        for syntax, tasks in zip(self.grammar.rules, tasks_of_rules, strict=True):
            results, place = [done[self._key(task)] for task in tasks], syntax.token.place()
            parts = [part for result in results for part in result.parts]
            rules += [part._replace(name=syntax.name, place=place, part=n) for n, part in enumerate(parts)]
            self._warn_of_faults(rules[-1], syntax.arrow, bool(tasks[0].subrules), results)
        return RuleSystem(
            self.alphabet.symbols,
            self.alphabet.pairs,
            tuple(rules),
            "open" if self.dialect.edge_is_pair else "closed",
            tuple(self.resolution.conflicts),
            self.grammar.start.place(),
        )

    @cached_property
    def _may_split(self) -> bool:
        """Whether a rule may be left in several parts.

        It may not if 0:0 is a feasible pair. A rule may skip that pair, but all its parts would have to skip it
        together, and separate automata would each decide on their own.
        """
        return ZERO_PAIR not in self.alphabet.pairs

    def _tasks(self) -> list[list[_Task]]:
        """For each rule, the task that is its own and then the shared ones."""
        bans_of_rules = [
            {ban.digest: ban for ban in (Term(RuleOp.AVOID, [c.sites, c.banned]) for c in constraints)}
            for constraints in self.constraints
        ]
        uses = Counter(digest for bans in bans_of_rules for digest in bans)
        shared = {digest for digest, count in uses.items() if count >= _WIDELY_SHARED and self._may_split}
        tasks = []
        for number, bans in enumerate(bans_of_rules):
            own = [ban for digest, ban in bans.items() if digest not in shared]
            subrules = [constraint.subrule for constraint in self.constraints[number]]
            others = [_Task(number, [ban], []) for digest, ban in bans.items() if digest in shared]
            tasks.append([_Task(number, own, subrules), *others])
        return tasks

    def _key(self, task: _Task) -> tuple[object, ...]:
        return "rule", self.alphabet.digest, *task.digests, *(subrule.pairs for subrule in task.subrules)

    def _run(self, tasks: list[_Task]) -> dict[tuple[object, ...], _Compiled]:
        """The result of each distinct task: from the cache, or else compiled in parallel with the others."""
        distinct: dict[tuple[object, ...], _Task] = {}
        for task in tasks:
            distinct.setdefault(self._key(task), task)
        done = {key: found for key in distinct if (found := self.session.recall(key)) is not None}
        missing = [key for key in distinct if key not in done]
        work = [partial(self.session.remember, key, partial(self._compile, distinct[key])) for key in missing]
        return done | dict(zip(missing, self.session.in_parallel(work, len(work) // _RULES_A_PROCESS), strict=True))

    def _compile(self, task: _Task) -> _Compiled:
        syntax, automata = self.grammar.rules[task.rule], self.automata
        what = f'rule "{syntax.name}"'
        with self.session.stage(what), limits.blaming(f"the {what}", syntax.token.place, "rule_states"):
            bans = [automata.language(ban) for ban in task.bans] or [PairLanguage.anything(self.alphabet.all)]
            parts = intersect_while_small(bans, _LARGEST_PART if self._may_split else limits.current().states)
            usable = reduce(operator.and_, (part.pairs_within(automata.words) for part in parts))
            applicable = None
            for subrule in task.subrules:
                adds_pairs = applicable is None or subrule.pairs & ~applicable
                if adds_pairs and automata.language(subrule.sites).pairs_within(automata.marked_words):
                    applicable = (applicable or 0) | subrule.pairs
            return _Compiled([part.as_rule("", len(self.alphabet.pairs)) for part in parts], usable, applicable)

    def _warn_of_faults(self, rule: Rule, arrow: str, has_centre: bool, results: list[_Compiled]) -> None:
        """Warn of a rule that can do nothing, or that lets its own centre into no word."""
        applicable = results[0].applicable
        usable = reduce(operator.and_, (result.usable for result in results))
        if applicable is None and has_centre:
            message = f'"{rule.name}" can never apply: no word has its context'
            self.session.warn("dead-rule", message, rule.place, "Check its exceptions, and what stands beyond .#.")
        if arrow != "/<=" and (blocked := (applicable or 0) & ~usable):
            pairs = listing(self.alphabet.spell(blocked))
            message = f'"{rule.name}" blocks itself: it lets {pairs} into no word'
            hint = "Its demands contradict each other. An insertion's contexts must not match the inserted pair."
            self.session.warn("self-blocking-rule", message, rule.place, hint)
