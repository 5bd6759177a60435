"""`Paradigm`, the public class for all forms of a lemma."""

from collections.abc import Callable, Sequence

from lexfst.runtime.nets.lookup import Answer
from lexfst.runtime.nets.paradigms import Analysis, LemmaAnalyses
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error, listing
from lexfst.text import paradigm_formats
from lexfst.text.paradigm_formats import Contents

_MOST_TAGS_NAMED = 8


class Paradigm(dict[str, list[str]]):
    """The forms of each analysis of a lemma. `str()` gives its tables as text, and a notebook as HTML."""

    lemma = ""
    left_out: Sequence[str] = ()
    """The tags of the derivations and clitics that were not followed."""
    note = ""
    """What was left out, in words; empty if nothing was."""
    _analyses: dict[str, Analysis]

    def render(self, format: str = "text") -> str:
        """As "text", "csv", "json" or "html"."""
        if format not in paradigm_formats.WRITERS:
            raise error(
                f"there is no format '{format}'", hint=f"Choose from: {', '.join(paradigm_formats.WRITERS)}."
            )
        return paradigm_formats.WRITERS[format](self._contents())

    def _contents(self) -> Contents:
        analyses = {text: self._analyses.get(text, Analysis(text)) for text in self}
        return Contents(self.lemma, self, analyses, self.left_out, self.note)

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return paradigm_formats.html_tables(self._contents())


def paradigm_of(lemma: str, found: LemmaAnalyses, generate: Callable[[str], Answer]) -> Paradigm:
    answers = {text: generate(text) for text in found.analyses}
    paradigm = Paradigm({text: [form for form, _ in x.outputs] for text, x in answers.items() if x.outputs})
    paradigm.lemma, paradigm.left_out = lemma, found.left_out
    paradigm._analyses = found.analyses
    absent = [f"forms with {listing(found.left_out, _MOST_TAGS_NAMED)}"] if found.left_out else []
    absent += ["forms with a second case or part of speech, or with tags that repeat"] * found.has_repeats
    absent += ["compounds and other forms with a further word"] * found.has_further_words
    absent += [f"the analyses beyond the limit results={limits.current().results}"] * found.is_cut
    remarks = [f"Left out: {'; '.join(absent)}."] if absent else []
    remarks += [f"{answer.note}." for answer in answers.values() if answer.note][:1]
    paradigm.note = " ".join(remarks)
    return paradigm
