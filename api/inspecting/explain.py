"""Explaining a word through a whole cascade, whatever its levels are written in.

    nouns.lexc, sounds.twolc | spelling.xfscript | filter.net

Such a cascade falls into stretches, each with its own kind of account. The word is followed through them until
one loses it, and the last one that it reaches gives the verdict.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from typing import Unpack

from lexfst._net import Net
from lexfst.building import pipeline
from lexfst.building.inputs import Input, Text, listed
from lexfst.building.job import Job, Options
from lexfst.building.preview import under_rules
from lexfst.frontends.lexc.trace import Route
from lexfst.inspecting.explain_twolc import Explainer, Explanation, RuleExplainer
from lexfst.runtime.nets.symbols import EDGE, RESERVED, cut
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, listing
from lexfst.runtime.twolevel.clauses import Finding
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon


def explain(
    lexc: Text | Sequence[Text],
    rules: Text | Sequence[Text],
    analysis: str,
    surface: str | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Follow an analysis through the lexicon and the rules; with `surface`, say why that is or is not its form.

    `lexc` may also be one xfst script, and so may each level of `rules`.
    """
    parts = listed(lexc)
    job = Job(options, parts[0] if parts else None)

    def work() -> Explanation:
        explainer = CascadeExplainer(job, pipeline.read_sources(job, parts), pipeline.read_levels(job, rules))
        return explainer.explain(analysis, surface)

    account, report = job.run(work)
    account.warnings = report.warnings
    return account


class CascadeExplainer:
    def __init__(self, job: Job, sources: Sequence[Input], levels: Sequence[Input]) -> None:
        self._job = job
        self._sources = sources
        self._levels = levels
        self._top = pipeline.kind_of_top(sources)
        self._kinds = [pipeline.kind_of_level(level) for level in levels]
        # Each stretch is a range of levels. The first has the sources too, and with lexc the twolc that follows.
        self._stretches = [range(0)]
        for kind, group in groupby(range(len(levels)), self._kinds.__getitem__):
            numbers = list(group)
            if kind != "twolc":
                self._stretches += [range(number, number + 1) for number in numbers]
            elif numbers[0] == 0 and self._top == "lexc":
                self._stretches = [range(len(numbers))]
            else:
                self._stretches.append(range(numbers[0], numbers[-1] + 1))

    @property
    def runs_scripts(self) -> bool:
        """Then each explanation takes about as long as a build."""
        return "xfst" in (self._top, *self._kinds)

    def explain(self, analysis: str, surface: str | None) -> Explanation:
        account, details = Explanation(), list[str]()
        for stretch in self._stretches:
            wanted = surface if stretch is self._stretches[-1] else None
            is_first = stretch is self._stretches[0]
            if is_first:
                account = self._from_the_top(analysis, wanted)
            else:
                account = self._below(stretch, account.forms, analysis, wanted)
            if account.details and not is_first:
                details += ["", f"Then, in {listing(self._levels[number].name for number in stretch)}:"]
                details += account.details[1:]
            else:
                details += account.details
            if not account.forms:
                break
        account.lines = account.lines[: len(account.lines) - len(account.details)] + details
        return account

    @cached_property
    def _lexicon_explainer(self) -> Explainer:
        return Explainer(self._job, self._sources, self._levels[: self._stretches[0].stop])

    def _from_the_top(self, analysis: str, surface: str | None) -> Explanation:
        if self._top == "lexc":
            return self._lexicon_explainer.explain(analysis, surface)
        if self._top == "xfst":
            return self._script(self._sources[0], analysis, surface, above=None)
        return self._outcome(self._sources[0], Net._of(self._top_net), analysis, surface)

    def _below(self, stretch: range, arrivals: list[str], analysis: str, surface: str | None) -> Explanation:
        """`arrivals` are the strings that the stretch above hands down."""
        level, kind = self._levels[stretch.start], self._kinds[stretch.start]
        if kind == "xfst":
            return self._script(level, analysis, surface, above=self._net(analysis, stretch.start))
        if kind == "compiled":
            return self._outcome(level, self._net(analysis, stretch.stop), analysis, surface)
        symbols = {lower for _, lower in self._net(analysis, stretch.start)._core.pairs()} - {*RESERVED, EDGE}
        routes = [Route([], cut(text, symbols)) for text in arrivals]
        rules = RuleExplainer(self._job, self._levels[stretch.start : stretch.stop])
        return rules.follow(routes, analysis, surface)

    @cached_property
    def _top_net(self) -> Transducer:
        return pipeline.top(self._job, self._sources)

    @cached_property
    def _sifter(self) -> PartialLexicon:
        return PartialLexicon(self._top_net, [])

    def _net(self, analysis: str, count: int) -> Net:
        """The paths for one analysis, under so many of the levels. The other words need not be composed."""
        part = self._sifter.part([analysis], upper=True) or self._top_net
        return Net._of(under_rules(part, [pipeline.level(self._job, level) for level in self._levels[:count]]))

    def _script(self, script: Input, analysis: str, surface: str | None, above: Net | None) -> Explanation:
        from lexfst.inspecting.explain_xfst import follow_script  # and with it lark

        account = follow_script(self._job, script, analysis, surface, above._core if above else None)
        return Explanation(account.forms, account.causes, account.lines)

    def _outcome(self, file: Input, net: Net, analysis: str, surface: str | None) -> Explanation:
        """Of a file that has no rules to name, there is only the outcome to tell."""
        forms = list(net.lookdown(analysis))
        account = Explanation(forms, lines=[f"{analysis} gives {listing(forms) if forms else 'no form'}."])
        if not forms:
            account.causes.append(Finding("loss", "", Place(file.name), 0, f"{file.name} has no output for it"))
        elif surface is not None and surface not in forms:
            account.lines.append(f"It does not give {surface}.")
        account.lines += [f"  {cause}" for cause in account.causes]
        return account
