"""Explaining a word through a whole cascade, whatever its levels are written in.

The cascade is split into *segments*, here marked by bars:

    nouns.lexc, sounds.twolc | spelling.xfscript | filter.net

twolc grammars that follow each other form one segment, together with the lexc files if they come straight after
those. Any other file is a segment by itself. Each kind of segment has its own kind of explanation.

The word is followed from segment to segment, until one has no output for it or the cascade ends. The last segment
that it reaches gives the verdict, and all of them give details.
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
from lexfst.frontends.lexc.trace import EntryPath
from lexfst.inspecting.explain_twolc import Explanation, LexiconExplainer, RuleExplainer
from lexfst.runtime.nets import mixing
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

    explanation, report = job.run(work)
    explanation.warnings = report.warnings
    return explanation


class CascadeExplainer:
    def __init__(self, job: Job, sources: Sequence[Input], levels: Sequence[Input]) -> None:
        self._job = job
        self._sources = sources
        self._levels = levels
        self._top = pipeline.kind_of_top(sources)
        self._kinds = [pipeline.kind_of_level(level) for level in levels]
        # A segment is a range of indices into `levels`. The first also stands for the sources, so it may be empty.
        self._segments = [range(0)]
        for kind, group in groupby(range(len(levels)), self._kinds.__getitem__):
            numbers = list(group)
            if kind != "twolc":
                self._segments += [range(number, number + 1) for number in numbers]
            elif numbers[0] == 0 and self._top == "lexc":
                self._segments = [range(len(numbers))]
            else:
                self._segments.append(range(numbers[0], numbers[-1] + 1))

    @property
    def runs_scripts(self) -> bool:
        """Whether the cascade has an xfst script. If so, each explanation takes about as long as a build."""
        return "xfst" in (self._top, *self._kinds)

    def explain(self, analysis: str, surface: str | None) -> Explanation:
        explanation, details = Explanation(), list[str]()
        for segment in self._segments:
            wanted = surface if segment is self._segments[-1] else None
            is_first = segment is self._segments[0]
            if is_first:
                explanation = self._explain_first(analysis, wanted)
            else:
                explanation = self._explain_later(segment, explanation.forms, analysis, wanted)
            if explanation.details and not is_first:
                details += ["", f"Then, in {listing(self._levels[number].name for number in segment)}:"]
                details += explanation.details[1:]
            else:
                details += explanation.details
            if not explanation.forms:
                break
        explanation.lines = explanation.lines[: len(explanation.lines) - len(explanation.details)] + details
        return explanation

    @cached_property
    def _lexicon_explainer(self) -> LexiconExplainer:
        return LexiconExplainer(self._job, self._sources, self._levels[: self._segments[0].stop])

    def _explain_first(self, analysis: str, surface: str | None) -> Explanation:
        if self._top == "lexc":
            return self._lexicon_explainer.explain(analysis, surface)
        if self._top == "xfst":
            return self._explain_script(self._sources[0], analysis, surface, above=None)
        return self._explain_compiled(self._sources[0], Net._of(self._top_net), analysis, surface)

    def _explain_later(self, segment: range, strings: list[str], analysis: str, surface: str | None) -> Explanation:
        """Explain a segment after the first. `strings` are the outputs of the segment before it."""
        level, kind = self._levels[segment.start], self._kinds[segment.start]
        if kind == "xfst":
            return self._explain_script(level, analysis, surface, above=self._net(analysis, segment.start))
        if kind == "compiled":
            return self._explain_compiled(level, self._net(analysis, segment.stop), analysis, surface)
        above = mixing.before_rules(self._net(analysis, segment.start)._core, self._job.rules(level).symbols)
        symbols = {lower for _, lower in above.pairs()} - {*RESERVED, EDGE}
        entry_paths = [EntryPath([], cut(text, symbols)) for text in strings]
        rules = RuleExplainer(self._job, self._levels[segment.start : segment.stop])
        return rules.follow(entry_paths, analysis, surface)

    @cached_property
    def _top_net(self) -> Transducer:
        return pipeline.top(self._job, self._sources)

    @cached_property
    def _partial_lexicon(self) -> PartialLexicon:
        return PartialLexicon(self._top_net, [])

    def _net(self, analysis: str, count: int) -> Net:
        """The lexicon's paths for one analysis, composed with the first `count` levels. Other words are skipped."""
        part = self._partial_lexicon.part([analysis], upper=True) or self._top_net
        return Net._of(under_rules(part, [pipeline.level(self._job, level) for level in self._levels[:count]]))

    def _explain_script(self, script: Input, analysis: str, surface: str | None, above: Net | None) -> Explanation:
        from lexfst.inspecting.explain_xfst import follow_script  # and with it lark

        return follow_script(self._job, script, analysis, surface, above._core if above else None)

    def _explain_compiled(self, file: Input, net: Net, analysis: str, surface: str | None) -> Explanation:
        """A saved net or an SFST program has no rules to name, so only its outputs are reported."""
        forms = list(net.lookdown(analysis))
        explanation = Explanation(forms, lines=[f"{analysis} gives {listing(forms) if forms else 'no form'}."])
        if not forms:
            explanation.causes.append(Finding("loss", "", Place(file.name), 0, f"{file.name} has no output for it"))
        elif surface is not None and surface not in forms:
            explanation.lines.append(f"It does not give {surface}.")
        explanation.lines += [f"  {cause}" for cause in explanation.causes]
        return explanation
