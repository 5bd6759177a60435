"""`explain`: why an analysis has or lacks a form, and why a word has or lacks an analysis."""

from collections.abc import Sequence
from typing import Unpack

from lexfst.building import pipeline
from lexfst.building.inputs import Text, listed
from lexfst.building.job import Job, Options
from lexfst.inspecting.explain_cascade import CascadeExplainer
from lexfst.inspecting.explain_twolc import Explanation
from lexfst.inspecting.explain_word import explain_word


def explain(
    lexc: Text | Sequence[Text],
    rules: Text | Sequence[Text],
    analysis: str | None = None,
    surface: str | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Follow an analysis through the lexicon and the rules; with `surface`, say why that is or is not its form.

    With `surface` alone, follow that word's analyses. If it has none, follow those of the nearest word.
    `lexc` may also be one xfst script, and so may each level of `rules`.
    """
    if analysis is None and surface is None:
        raise TypeError("explain() needs an analysis or a surface form")
    parts = listed(lexc)
    job = Job(options, parts[0] if parts else None)

    def work() -> Explanation:
        sources, levels = pipeline.read_sources(job, parts), pipeline.read_levels(job, rules)
        if analysis is None:
            return explain_word(job, sources, levels, surface or "")
        return CascadeExplainer(job, sources, levels).explain(analysis, surface)

    explanation, report = job.run(work)
    explanation.warnings = report.warnings
    return explanation
