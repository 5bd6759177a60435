"""Why an analysis has the forms it has, and not another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lexfst.building.job import Input, Job
from lexfst.frontends.lexc.trace import Route, Tracer
from lexfst.runtime.nets.symbols import show_symbol
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error, listing, printable
from lexfst.runtime.twolevel.alignment_search import Aligner, is_close
from lexfst.runtime.twolevel.clauses import Finding, RuleClauses
from lexfst.runtime.twolevel.pair_strings import Alignment
from lexfst.runtime.twolevel.transition_table import columns

_MOST_SHOWN = 8  # routes through the lexicon, and forms of each
_MOST_ALIGNED = 3
_MOST_IN_VERDICT = 4


@dataclass
class Explanation:
    """`str()` gives the whole account. `causes` has what keeps the wanted form out, or lets an extra one in."""

    forms: list[str] = field(default_factory=list)
    causes: list[Finding] = field(default_factory=list)
    lines: list[str] = field(default_factory=list, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), repr=False)

    @property
    def verdict(self) -> str:
        """The first paragraph of the account: what the analysis gives, and the main reasons."""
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

    return job.session.cached(("casebook", job.dialect, grammar.key), work)


@dataclass
class _Derivation:
    """A route through the lexicon, and an alignment for each level of rules that it has passed."""

    route: Route
    steps: list[Alignment]

    def symbols(self) -> list[str]:
        return self.steps[-1].lower() if self.steps else self.route.lower

    def form(self) -> str:
        return self.steps[-1].text() if self.steps else self.route.text()


class Explainer:
    """For lexc files under twolc grammars."""

    def __init__(self, job: Job, lexicons: Sequence[Input], grammars: Sequence[Input]) -> None:
        def work() -> Tracer:
            from lexfst.frontends.lexc.compiler import make_tracer  # and with it lark

            return make_tracer([item.source() for item in lexicons], job.dialect, job.session)

        if not lexicons:
            raise error("no lexicon is given")
        self.tracer = job.session.cached(("tracer", *job.lexicon_key(lexicons)), work)
        self.rules = RuleExplainer(job, grammars)

    def explain(self, analysis: str, surface: str | None) -> Explanation:
        routes, failure = self.tracer.trace(analysis)
        if not failure:
            return self.rules.follow(routes, analysis, surface)
        *entries, reason = failure.lines
        lines = [f"{analysis} is not in the lexicon.", reason, *(["", "Lexicon", *entries] if entries else [])]
        return Explanation([], [Finding(failure.kind, "", failure.place, failure.position, reason.strip())], lines)


class RuleExplainer:
    """For a cascade of twolc grammars, given the strings that reach it."""

    def __init__(self, job: Job, grammars: Sequence[Input]) -> None:
        self.books = [clauses_of(job, grammar) for grammar in grammars]
        self.aligners = [Aligner(book.system) for book in self.books]

    def follow(self, routes: Sequence[Route], analysis: str, surface: str | None) -> Explanation:
        """A route has no entries if its string comes from something other than a lexicon."""
        self.account = account = Explanation()
        self.main_causes: list[Finding] = []
        levels = [[_Derivation(route, []) for route in routes]]
        for aligner in self.aligners:
            levels.append(
                [_Derivation(d.route, [*d.steps, a]) for d in levels[-1] for a in aligner.accepted(d.symbols())]
            )
        account.forms = list(dict.fromkeys(derivation.form() for derivation in levels[-1]))
        for route in routes[:_MOST_SHOWN]:
            self.show_route(route, [d for d in levels[-1] if d.route is route])
        if len(routes) > _MOST_SHOWN:
            self.say("", f"The lexicon has further paths for it, beyond these {_MOST_SHOWN}.")
        if not levels[-1]:
            level = next(number for number, reached in enumerate(levels) if not reached) - 1
            self.show_blockers(level, levels[level], with_nearest=surface is None or level < len(self.books) - 1)
        if surface is not None and surface not in account.forms:
            self.show_missing(surface, levels[-2] if self.books else [])
        elif len(account.forms) > 1:
            self.show_extras(account.forms[0] if surface is None else surface, levels[-1])
        account.lines[:0] = self.verdict(analysis, surface)
        return account

    def verdict(self, analysis: str, surface: str | None) -> Iterator[str]:
        """The outcome, and the causes that matter most; the account that follows has them all in their places."""
        forms = self.account.forms
        yield f"{analysis} gives {listing(forms) if forms else 'no form'}."
        if surface is not None and surface not in forms:
            yield f"It does not give {surface}" + (":" if self.account.causes else ".")
        causes = [str(cause) for cause in dict.fromkeys(self.main_causes or self.account.causes)]
        yield from (f"  {cause}" for cause in causes[:_MOST_IN_VERDICT])
        if len(causes) > _MOST_IN_VERDICT:
            yield f"  and {len(causes) - _MOST_IN_VERDICT} more"

    def say(self, *lines: str) -> None:
        self.account.lines += lines

    def blame(self, findings: Sequence[Finding]) -> None:
        self.account.causes += findings
        self.say(*(f"  {finding}" for finding in findings))

    def show_route(self, route: Route, derivations: list[_Derivation]) -> None:
        self.say("", *(["Lexicon", *route.lines()] if route.stops else []))
        self.say(f"  intermediate: {' '.join(map(show_symbol, route.lower))}")
        distinct = list({derivation.form(): derivation for derivation in reversed(derivations)}.values())[::-1]
        for derivation in distinct[:_MOST_SHOWN] if self.books else ():
            self.say("", f"Form {derivation.form()}")
            for book, alignment in zip(self.books, derivation.steps, strict=True):
                self.say(*_grid(alignment), *(f"  {finding}" for finding in book.reasons(alignment)))

    def show_blockers(self, level: int, arrivals: list[_Derivation], with_nearest: bool) -> None:
        book, aligner = self.books[level], self.aligners[level]
        for symbols in list(dict.fromkeys(tuple(d.symbols()) for d in arrivals))[:_MOST_SHOWN]:
            self.say("", f"Every candidate for {' '.join(map(show_symbol, symbols))} is blocked, between them, by:")
            self.blame(aligner.stranded(symbols) or book.blockers(aligner.blocking(symbols)))
            if with_nearest and not aligner.stranded(symbols) and (nearest := aligner.nearest(symbols, None)):
                self.say(f"The candidate that fails least is {nearest[0][1].text()}:", *_grid(nearest[0][1]))
                self.blame(book.objections(nearest[0][1]))

    def show_missing(self, surface: str, arrivals: list[_Derivation]) -> None:
        if not self.books:
            self.say("", f"{surface} is not produced: no entries spell it.")
            self.account.causes.append(Finding("lexicon", "", None, 0, "no entries spell it"))
        if not arrivals:
            return
        words = dict.fromkeys(tuple(derivation.symbols()) for derivation in arrivals)
        found = sorted(near for symbols in words for near in self.aligners[-1].nearest(symbols, surface))
        if not found:
            self.say("", f"{surface} is not produced, and is too far from the intermediate string to be aligned.")
            return
        heading = f"{surface} is not produced. Its best alignment is:"
        for cost, alignment in found[:_MOST_ALIGNED]:
            objections = self.books[-1].objections(alignment)
            news = {finding.rule for finding in objections} - {cause.rule for cause in self.account.causes}
            if alignment is found[0][1] or (is_close(cost, found[0][0]) and news - {""}):
                self.say("", heading, *_grid(alignment))
                self.blame(objections)
                if self.account.forms:  # with no form at all, what blocks every candidate matters more
                    self.main_causes = self.main_causes or list(objections)
                heading = "Nearly as good is:"

    def show_extras(self, wanted: str, derivations: list[_Derivation]) -> None:
        """Each other form is set against the wanted one or, with no common intermediate string, a sibling."""
        compared = [derivation for derivation in derivations if derivation.form() == wanted]
        for form in [form for form in self.account.forms if form != wanted][:_MOST_SHOWN]:
            own = [derivation for derivation in derivations if derivation.form() == form]
            ours, theirs = min(
                ((a, b) for a in compared for b in own), key=lambda two: two[0].route.lower != two[1].route.lower
            )
            if ours.route.lower != theirs.route.lower and not theirs.route.stops:
                self.say("", f"{form} parts from {wanted} before these rules.")
            elif ours.route.lower != theirs.route.lower:
                place, text = theirs.route.departure_from(compared[0].route)
                self.say("", f"{form} parts from {wanted}:")
                self.blame([Finding("lexicon", "", place, 0, f"in the lexicon, at the entry {text} ({place})")])
                for book, alignment in zip(self.books, theirs.steps, strict=True):
                    self.blame(book.enablers(alignment))
            else:
                level = next(n for n, (a, b) in enumerate(zip(ours.steps, theirs.steps, strict=True)) if a != b)
                self.say("", f"{form} parts from {ours.form()}:")
                self.blame(self.books[level].leeway(ours.steps[level], theirs.steps[level]))
            compared += own


def _grid(alignment: Alignment) -> Iterator[str]:
    pairs = alignment.inner()
    rows = [
        [str(n) for n in range(1, len(pairs) + 1)],
        *([show_symbol(pair[side]) for pair in pairs] for side in (0, 1)),
    ]
    return (f"  {line}" for line in columns(rows))
