"""Why an analysis has the forms that it has, and not another, under lexc files and twolc rules.

    kitap+N+Abl  ->  kitaB^DAn  ->  kitaptan

The lexicon maps the analysis to an intermediate string, along a path of entries. Each twolc grammar then pairs
its input with an output, symbol by symbol, which is an *alignment*. The grammar's `RuleClauses` tell which rule
allows or forbids each pair of an alignment. A wanted form that is missing is explained by the rules that reject
its best alignment.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lexfst.building.job import Input, Job
from lexfst.frontends.lexc.trace import EntryPath, Failure
from lexfst.runtime.nets.symbols import show_symbol
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, printable
from lexfst.runtime.twolevel.alignment_search import Aligner, is_close
from lexfst.runtime.twolevel.cascade import Level
from lexfst.runtime.twolevel.clauses import Finding, RuleClauses
from lexfst.runtime.twolevel.later_spellings import LaterSpellings
from lexfst.runtime.twolevel.pair_strings import Alignment
from lexfst.runtime.twolevel.transition_table import columns

_MOST_SHOWN = 8  # paths through the lexicon, and forms of each
_MOST_ALIGNED = 3
_MOST_IN_VERDICT = 4


@dataclass
class Explanation:
    """`str()` gives the whole text. `causes` has what keeps the wanted form out, or lets an extra one in."""

    forms: list[str] = field(default_factory=list)
    causes: list[Finding] = field(default_factory=list)
    lines: list[str] = field(default_factory=list, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), repr=False)

    @property
    def verdict(self) -> str:
        """The first paragraph of the explanation: what the analysis gives, and the main reasons."""
        return str(self).partition("\n\n")[0]

    @property
    def details(self) -> list[str]:
        """The lines after the verdict."""
        return self.lines[self.lines.index("") :] if "" in self.lines else []

    def __str__(self) -> str:
        return "\n".join(map(printable, self.lines))


def clauses_of(job: Job, grammar: Input) -> RuleClauses:
    def work() -> RuleClauses:
        from lexfst.frontends.twolc.clauses import make_clauses

        return make_clauses(grammar.source(), job.dialect, job.session)

    return job.session.cached(("twolc clauses", job.dialect, grammar.key), work)


@dataclass
class _Derivation:
    """A path through the lexicon, and an alignment for each level of rules that it has passed."""

    entry_path: EntryPath
    steps: list[Alignment]

    def symbols(self) -> list[str]:
        return self.steps[-1].lower() if self.steps else self.entry_path.lower

    def form(self) -> str:
        return self.steps[-1].text() if self.steps else self.entry_path.text()


def not_in_lexicon(analysis: str, failure: Failure) -> Explanation:
    *entries, reason = failure.lines
    lines = [f"{analysis} is not in the lexicon.", reason, *(["", "Lexicon", *entries] if entries else [])]
    return Explanation([], [Finding(failure.kind, "", failure.place, failure.position, reason.strip())], lines)


class RuleExplainer:
    """For a cascade of twolc grammars, given the strings that reach it. `below` are the levels after it."""

    def __init__(self, job: Job, grammars: Sequence[Input], below: Sequence[Level] = ()) -> None:
        self.grammars = [clauses_of(job, grammar) for grammar in grammars]
        self.aligners = [Aligner(clauses.system) for clauses in self.grammars]
        levels: list[Level] = [*(clauses.system for clauses in self.grammars), *below]
        self.later = [LaterSpellings(levels[number + 1 :]) for number in range(len(grammars))]

    def follow(self, entry_paths: Sequence[EntryPath], analysis: str, surface: str | None) -> Explanation:
        """Explain what the rules make of each entry path's string.

        An entry path has no entries if its string comes from something other than a lexicon.
        """
        self.explanation = explanation = Explanation()
        self.main_causes: list[Finding] = []
        levels = [[_Derivation(entry_path, []) for entry_path in entry_paths]]
        for aligner in self.aligners:
            levels.append(
                [
                    _Derivation(d.entry_path, [*d.steps, a])
                    for d in levels[-1]
                    for a in aligner.accepted(d.symbols())
                ]
            )
        explanation.forms = list(dict.fromkeys(derivation.form() for derivation in levels[-1]))
        for entry_path in entry_paths[:_MOST_SHOWN]:
            self.show_entry_path(entry_path, [d for d in levels[-1] if d.entry_path is entry_path])
        if len(entry_paths) > _MOST_SHOWN:
            self.say("", f"The lexicon has further paths for it, beyond these {_MOST_SHOWN}.")
        if not levels[-1]:
            level = next(number for number, reached in enumerate(levels) if not reached) - 1
            self.show_blockers(level, levels[level], with_nearest=surface is None or level < len(self.grammars) - 1)
        if surface is not None and surface not in explanation.forms:
            self.show_missing(surface, levels)
        elif len(explanation.forms) > 1:
            self.show_extras(explanation.forms[0] if surface is None else surface, levels[-1])
        explanation.lines[:0] = self.verdict(analysis, surface)
        return explanation

    def verdict(self, analysis: str, surface: str | None) -> Iterator[str]:
        """The first paragraph: the forms, and the causes that matter most. The details list every cause."""
        forms = self.explanation.forms
        yield f"{analysis} gives {listing(forms) if forms else 'no form'}."
        if surface is not None and surface not in forms:
            yield f"It does not give {surface}" + (":" if self.explanation.causes else ".")
        causes = [str(cause) for cause in dict.fromkeys(self.main_causes or self.explanation.causes)]
        yield from (f"  {cause}" for cause in causes[:_MOST_IN_VERDICT])
        if len(causes) > _MOST_IN_VERDICT:
            yield f"  and {len(causes) - _MOST_IN_VERDICT} more"

    def say(self, *lines: str) -> None:
        self.explanation.lines += lines

    def blame(self, findings: Sequence[Finding]) -> None:
        self.explanation.causes += findings
        self.say(*(f"  {finding}" for finding in findings))

    def show_entry_path(self, entry_path: EntryPath, derivations: list[_Derivation]) -> None:
        self.say("", *(["Lexicon", *entry_path.lines()] if entry_path.stops else []))
        self.say(f"  intermediate: {' '.join(map(show_symbol, entry_path.lower))}")
        distinct = list({derivation.form(): derivation for derivation in reversed(derivations)}.values())[::-1]
        for derivation in distinct[:_MOST_SHOWN] if self.grammars else ():
            self.say("", f"Form {derivation.form()}")
            for clauses, alignment in zip(self.grammars, derivation.steps, strict=True):
                self.say(*_grid(alignment), *(f"  {finding}" for finding in clauses.reasons(alignment)))

    def show_blockers(self, level: int, derivations: list[_Derivation], with_nearest: bool) -> None:
        clauses, aligner = self.grammars[level], self.aligners[level]
        for symbols in list(dict.fromkeys(tuple(d.symbols()) for d in derivations))[:_MOST_SHOWN]:
            self.say("", f"Every candidate for {' '.join(map(show_symbol, symbols))} is blocked, between them, by:")
            self.blame(aligner.symbols_without_pairs(symbols) or clauses.blockers(aligner.blocking(symbols)))
            if (
                with_nearest
                and not aligner.symbols_without_pairs(symbols)
                and (nearest := aligner.nearest(symbols, None))
            ):
                self.say(f"The candidate that fails least is {nearest[0][1].text()}:", *_grid(nearest[0][1]))
                self.blame(clauses.objections(nearest[0][1]))

    def show_missing(self, surface: str, levels: list[list[_Derivation]]) -> None:
        """The grammar to blame is the first whose outputs the later levels could not make the form of."""
        if not self.grammars:
            self.say("", f"{surface} is not produced: no entries spell it.")
            self.explanation.causes.append(Finding("lexicon", "", None, 0, "no entries spell it"))
            return
        gives = [
            any(later.may_give(d.form(), surface) for d in levels[n + 1]) for n, later in enumerate(self.later)
        ]
        level = [*gives[:-1], False].index(False)
        if not (derivations := levels[level]):
            return
        words = dict.fromkeys(tuple(derivation.symbols()) for derivation in derivations)
        found = sorted(
            near for symbols in words for near in self.aligners[level].nearest(symbols, surface, self.later[level])
        )
        if not found:
            self.say("", f"{surface} is not produced, and is too far from the intermediate string to be aligned.")
            return
        heading = f"{surface} is not produced. Its best alignment is:"
        for cost, alignment in found[:_MOST_ALIGNED]:
            objections = self.grammars[level].objections(alignment)
            new_rules = {finding.rule for finding in objections} - {cause.rule for cause in self.explanation.causes}
            if alignment is found[0][1] or (is_close(cost, found[0][0]) and new_rules - {""}):
                self.say("", heading, *_grid(alignment))
                self.blame(objections)
                if self.explanation.forms:  # with no form at all, what blocks every candidate matters more
                    self.main_causes = self.main_causes or list(objections)
                heading = "Nearly as good is:"

    def show_extras(self, wanted: str, derivations: list[_Derivation]) -> None:
        """Say where each other form parts from the wanted one.

        If the two have no intermediate string in common, the form is compared with an earlier extra form that has
        its intermediate string, where there is one.
        """
        compared = [derivation for derivation in derivations if derivation.form() == wanted]
        for form in [form for form in self.explanation.forms if form != wanted][:_MOST_SHOWN]:
            own = [derivation for derivation in derivations if derivation.form() == form]
            ours, theirs = min(
                ((a, b) for a in compared for b in own),
                key=lambda two: two[0].entry_path.lower != two[1].entry_path.lower,
            )
            if ours.entry_path.lower != theirs.entry_path.lower and not theirs.entry_path.stops:
                self.say("", f"{form} parts from {wanted} before these rules.")
            elif ours.entry_path.lower != theirs.entry_path.lower:
                place, text = theirs.entry_path.departure_from(compared[0].entry_path)
                self.say("", f"{form} parts from {wanted}:")
                self.blame([Finding("lexicon", "", place, 0, f"in the lexicon, at the entry {text} ({place})")])
                for clauses, alignment in zip(self.grammars, theirs.steps, strict=True):
                    self.blame(clauses.rules_allowing(alignment))
            else:
                level = next(n for n, (a, b) in enumerate(zip(ours.steps, theirs.steps, strict=True)) if a != b)
                self.say("", f"{form} parts from {ours.form()}:")
                self.blame(self.grammars[level].why_both_accepted(ours.steps[level], theirs.steps[level]))
            compared += own


def _grid(alignment: Alignment) -> Iterator[str]:
    pairs = alignment.inner()
    rows = [
        [str(n) for n in range(1, len(pairs) + 1)],
        *([show_symbol(pair[side]) for pair in pairs] for side in (0, 1)),
    ]
    return (f"  {line}" for line in columns(rows))
