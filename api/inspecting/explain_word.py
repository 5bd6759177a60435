"""Explaining from a surface word: by its analyses if it has any, and else by those of the words nearest to it."""

from collections.abc import Sequence

from lexfst._net import Net
from lexfst.building import pipeline
from lexfst.building.job import Input, Job
from lexfst.inspecting.explain_cascade import CascadeExplainer
from lexfst.inspecting.explain_twolc import Explanation
from lexfst.runtime.plumbing.diagnostics import listing

_MOST_ANALYSES = 4  # that are explained, of a known word
_NEAR_WORDS = 16
_MOST_TRIED = 16  # analyses of the nearest words


def explain_word(job: Job, sources: Sequence[Input], levels: Sequence[Input], word: str) -> Explanation:
    net = Net._of(pipeline.build(job, sources, levels))
    explainer = CascadeExplainer(job, sources, levels, for_analysis=True)
    if analyses := net.lookup(word):
        return _known(explainer, word, analyses)
    return _unknown(explainer, net, word, analyses.note)


def _known(explainer: CascadeExplainer, word: str, analyses: list[str]) -> Explanation:
    explanation = Explanation([word], lines=[f"{word} is {listing(analyses)}."])
    for analysis in analyses[:_MOST_ANALYSES]:
        explanation.lines += ["", *explainer.explain(analysis, word).lines]
    if len(analyses) > _MOST_ANALYSES:
        explanation.lines += ["", f"It has further analyses, beyond these {_MOST_ANALYSES}."]
    return explanation


def _unknown(explainer: CascadeExplainer, net: Net, word: str, note: str) -> Explanation:
    """Of the nearest words' analyses, the one is shown whose rules come closest to giving the word."""
    near = net.suggest(word, _NEAR_WORDS)
    lines = [f"{word} has no analysis.", *(f"  {text}" for text in (note, near.note) if text)]
    nearest = [form for form, cost in near if cost == near[0][1]]
    candidates = [(form, analysis) for form in nearest for analysis in net.lookup(form, best=2)]
    most = 1 if explainer.runs_scripts else _MOST_TRIED
    tried = [(form, analysis, explainer.explain(analysis, word)) for form, analysis in candidates[:most]]
    if not tried:
        return Explanation(lines=lines)
    form, analysis, best = min(tried, key=lambda item: (_distance(item[2]), len(item[1])))
    lines.append(f"The nearest word is {form}, which is {analysis}.")
    lines += best.lines[1 : len(best.lines) - len(best.details)]
    if _distance(best)[0]:
        lines.append("No pair of the rules makes that difference, so the lexicon may lack the word or its ending.")
    if others := [other for other, _ in near if other != form]:
        lines.append(f"Other near words: {listing(others, 5)}.")
    return Explanation([], best.causes, [*lines, *best.details])


def _distance(explanation: Explanation) -> tuple[bool, int]:
    """Whether it would take more than other contexts to give the word, and how many causes there are."""
    kinds = [cause.kind for cause in explanation.causes]
    return not kinds or "undeclared" in kinds or "lexicon" in kinds, len(kinds)
