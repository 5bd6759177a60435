"""Explaining a word through a whole cascade, whatever its levels are written in.

The cascade is split into *segments*, here marked by bars:

    nouns.lexc, sounds.twolc | spelling.xfscript | filter.net

twolc grammars that follow each other form one segment, together with the lexc files if they come straight after
those. Any other file is a segment by itself. Each kind of segment has its own kind of explanation.

The word is followed from segment to segment. It stops at the end of the cascade, at a segment that has no output
for it, or at one whose outputs could not become the wanted form. The last segment that it reaches gives the
verdict, and all of them give details.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from lexfst._net import Net
from lexfst.building import pipeline
from lexfst.building.inputs import Input
from lexfst.building.job import Job
from lexfst.building.preview import under_rules
from lexfst.frontends.lexc.trace import EntryPath
from lexfst.inspecting.explain_filtering import FilteredLexicon
from lexfst.inspecting.explain_twolc import Explanation, RuleExplainer, not_in_lexicon
from lexfst.runtime.nets import mixing
from lexfst.runtime.nets.symbols import EDGE, RESERVED, cut
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, listing
from lexfst.runtime.twolevel.clauses import Finding
from lexfst.runtime.twolevel.later_spellings import LaterSpellings
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon


class CascadeExplainer:
    """With `for_analysis`, the entries that are only analysed count too."""

    def __init__(
        self, job: Job, sources: Sequence[Input], levels: Sequence[Input], for_analysis: bool = False
    ) -> None:
        self._lexicon = FilteredLexicon(job, sources, for_analysis)
        self._rule_explainers: dict[range, RuleExplainer] = {}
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
        """Whether a script makes the lexicon or the first rules. If so, an explanation takes as long as a build."""
        return "xfst" in (self._top, *self._kinds[:1])

    def explain(self, analysis: str, surface: str | None) -> Explanation:
        explanation = self._follow(analysis, surface)
        if surface is not None and surface not in explanation.forms and self._for_analysis:
            analysed = self._for_analysis.explain(analysis, surface)
            if surface in analysed.forms:
                words = " or ".join(self._job.filtering.analysed_entries)
                cause = Finding(
                    "lexicon", "", None, 0, f"it is only analysed, since one of its entries is marked {words}"
                )
                lines = [explanation.lines[0], f"It does not give {surface}:", f"  {cause}", *analysed.details]
                return Explanation(explanation.forms, [cause], lines)
        return explanation

    @cached_property
    def _for_analysis(self) -> "CascadeExplainer | None":
        """The same with the entries that are only analysed, if that makes a difference."""
        if self._lexicon.for_analysis or not self._job.filtering.analysed_entries:
            return None
        return CascadeExplainer(self._job, self._sources, self._levels, for_analysis=True)

    def _follow(self, analysis: str, surface: str | None) -> Explanation:
        explanation, details = Explanation(), list[str]()
        for segment in self._segments:
            is_first, is_last = segment is self._segments[0], segment.stop == len(self._compiled_levels)
            strings = explanation.forms
            if not is_first and not is_last and self._is_idle(segment, strings, analysis, surface):
                continue
            explanation = self._explain_segment(segment, strings, analysis, surface if is_last else None)
            is_blamed = not is_last and self._is_to_blame(segment, explanation.forms, surface)
            if is_blamed:
                explanation = self._explain_segment(segment, strings, analysis, surface)
            if explanation.details and not is_first:
                details += ["", f"Then, in {listing(self._levels[number].name for number in segment)}:"]
                details += explanation.details[1:]
            else:
                details += explanation.details
            if is_blamed or not explanation.forms:
                break
        explanation.lines = explanation.lines[: len(explanation.lines) - len(explanation.details)] + details
        if explanation.forms and not is_last:
            self._finish(explanation, analysis, surface)
        return explanation

    def _is_idle(self, segment: range, strings: list[str], analysis: str, surface: str | None) -> bool:
        """Whether the segment changes nothing, and is not to blame for that. It then need not be run again."""
        outputs = self._net(analysis, segment.stop).lookdown(analysis)
        return set(outputs) == set(strings) and self._may_give(segment, strings, surface)

    def _is_to_blame(self, segment: range, outputs: list[str], surface: str | None) -> bool:
        """A lexicon above a script is not blamed, since there is no telling what the script was meant to do."""
        is_bare_lexicon = self._top == "lexc" and not segment and bool(self._levels)
        return bool(outputs) and not is_bare_lexicon and not self._may_give(segment, outputs, surface)

    def _may_give(self, segment: range, outputs: list[str], surface: str | None) -> bool:
        later = LaterSpellings(self._compiled_levels[segment.stop :])
        return surface is None or any(later.may_give(output, surface) for output in outputs)

    def _finish(self, explanation: Explanation, analysis: str, surface: str | None) -> None:
        """Put the forms of the whole cascade in the place of those of a part."""
        explanation.forms = forms = list(self._net(analysis, len(self._compiled_levels)).lookdown(analysis))
        explanation.lines[0] = f"{analysis} gives {listing(forms) if forms else 'no form'}."
        if (
            surface is not None
            and surface not in forms
            and not any(x.startswith("It does not") for x in explanation.lines)
        ):
            explanation.lines.insert(1, f"It does not give {surface}.")

    @cached_property
    def _compiled_levels(self) -> list[pipeline.Level]:
        """The last may be the one that deletes the marks, which has no file and is in no segment."""
        return [*(pipeline.level(self._job, level) for level in self._levels), *self._job.filtering.mark_levels()]

    def _rules(self, segment: range) -> RuleExplainer:
        if segment not in self._rule_explainers:
            grammars, below = self._levels[segment.start : segment.stop], self._compiled_levels[segment.stop :]
            self._rule_explainers[segment] = RuleExplainer(self._job, grammars, below)
        return self._rule_explainers[segment]

    def _explain_segment(
        self, segment: range, strings: list[str], analysis: str, surface: str | None
    ) -> Explanation:
        """`strings` are the outputs of the segment before it."""
        if segment is self._segments[0]:
            return self._explain_first(segment, analysis, surface)
        level, kind = self._levels[segment.start], self._kinds[segment.start]
        if kind == "xfst":
            return self._explain_script(level, analysis, surface, self._net(analysis, segment.start), segment)
        if kind == "compiled":
            return self._explain_compiled(level, self._net(analysis, segment.stop), analysis, surface)
        above = mixing.before_rules(self._net(analysis, segment.start)._core, self._job.rules(level).symbols)
        symbols = {lower for _, lower in above.pairs()} - {*RESERVED, EDGE}
        return self._rules(segment).follow(
            [EntryPath([], cut(text, symbols)) for text in strings], analysis, surface
        )

    def _explain_first(self, segment: range, analysis: str, surface: str | None) -> Explanation:
        if self._top == "lexc":
            entry_paths, failure = self._lexicon.trace(analysis)
            return (
                not_in_lexicon(analysis, failure)
                if failure
                else self._rules(segment).follow(entry_paths, analysis, surface)
            )
        if self._top == "xfst" and self._is_unfiltered(analysis):
            return self._explain_script(self._sources[0], analysis, surface, None, segment)
        return self._explain_compiled(self._sources[0], Net._of(self._lexicon.net), analysis, surface)

    def _is_unfiltered(self, analysis: str) -> bool:
        """Whether the script itself gives the analysis the forms that it has after the project's filters."""
        if not pipeline.changes_analyses(self._job):
            return True
        own, filtered = (Net._of(net) for net in (pipeline.top(self._job, self._sources), self._lexicon.net))
        return set(own.lookdown(analysis)) == set(filtered.lookdown(analysis))

    @cached_property
    def _partial_lexicon(self) -> PartialLexicon:
        return PartialLexicon(self._lexicon.net, [])

    def _net(self, analysis: str, count: int) -> Net:
        """The lexicon's paths for one analysis, composed with the first `count` levels. Other words are skipped."""
        part = self._partial_lexicon.part([analysis], upper=True) or self._lexicon.net
        return Net._of(under_rules(part, self._compiled_levels[:count]))

    def _explain_script(
        self, script: Input, analysis: str, surface: str | None, above: Net | None, segment: range
    ) -> Explanation:
        """To say why a form is missing, the script is followed on through the nets below it."""
        from lexfst.inspecting.explain_xfst import follow_script  # and with it lark

        names = [*(level.name for level in self._levels), "the deletion of marks"][segment.stop :]
        later = list(zip(names, self._compiled_levels[segment.stop :], strict=False))
        nets = [(name, level) for name, level in later if isinstance(level, Transducer)]
        wanted = surface if len(nets) == len(later) else None
        return follow_script(
            self._job, script, analysis, wanted, above._core if above else None, nets if wanted else ()
        )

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
