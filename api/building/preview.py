"""Look-up through a lexicon and its rules, without composing the two in full.

`PartialLexicon` finds the part of the lexicon that a word can pass through. Only that part is composed with the
rules, and the word is looked up in the small result. The answer is the one that the fully built net would give.
"""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Unpack, cast

from lexfst._net import Results
from lexfst.building import pipeline
from lexfst.building.compile import build, is_project, project_options
from lexfst.building.inputs import Input, Text, listed
from lexfst.building.job import Job, Options
from lexfst.runtime.nets.lookup import Answer, Lookup
from lexfst.runtime.nets.mixing import has_text
from lexfst.runtime.nets.symbols import RESERVED, cut, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.work_log import WorkLog
from lexfst.runtime.twolevel import cascade
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon
from lexfst.runtime.twolevel.rules import RuleSystem

if TYPE_CHECKING:
    from lexfst.projects.settings import Project


class _Part:
    """A part of the built net. It has every path that a look-up of one of `words` can take, in one direction."""

    def __init__(self, net: Transducer, words: Iterable[str], upward: bool) -> None:
        self.words = frozenset(words)
        self.lookup = Lookup(net, upward)
        self.multichar_symbols = _multichar_symbols(net.symbols[labels[upward]] for labels in net.graph.labels())


class Preview:
    """Answers as the built net would, but applies the rules only to the words that are asked for.

    `preview` makes one. It is the quicker way for up to some hundreds of words.
    """

    warnings: tuple[Diagnostic, ...] = ()
    """The warnings from compiling the lexicon and the rules. Those from composing them are not included."""

    def __init__(self, lexicon: Transducer, levels: Sequence[RuleSystem | Transducer]) -> None:
        self._lexicon = lexicon
        self._levels = levels
        self._partial_lexicon = PartialLexicon(lexicon, levels)
        # A pynini FST may cut symbols apart, which the search for a word's part does not follow.
        self._has_text = has_text(lexicon, *(level for level in levels if isinstance(level, Transducer)))
        self._parts: dict[bool, _Part] = {}  # the latest part for each value of `upward`

    def lookup(self, word: str) -> Results[str]:
        """The distinct analyses of a surface form, lightest first."""
        return _texts(self._answer(word, upward=True))

    def lookdown(self, analysis: str) -> Results[str]:
        """The distinct surface forms of an analysis, lightest first."""
        return _texts(self._answer(analysis, upward=False))

    def lookup_weighted(self, word: str) -> Results[tuple[str, float]]:
        return Results(*self._answer(word, upward=True))

    def lookdown_weighted(self, analysis: str) -> Results[tuple[str, float]]:
        return Results(*self._answer(analysis, upward=False))

    def expect(self, analyses: Iterable[str] = (), words: Iterable[str] = ()) -> None:
        """Name what will be asked next, so that one composition serves it all."""
        for upward, texts in ((False, list(analyses)), (True, list(words))):
            if texts:
                self._prepare(texts, upward)

    def _prepare(self, words: Sequence[str], upward: bool) -> _Part:
        spellings = dict.fromkeys(spelling for word in words for spelling in _spellings(word))
        with limits.blaming("the lexicon's part for these words"):
            part = None if self._has_text else self._partial_lexicon.part(spellings, upper=not upward)
        self._parts[upward] = _Part(self._whole if part is None else self._under_rules(part), words, upward)
        return self._parts[upward]

    def _answer(self, word: str, upward: bool) -> Answer:
        part = self._parts.get(upward)
        if part is None or word not in part.words:
            part = self._prepare([word], upward)
        answer = part.lookup.answer(word)
        if (answer.outputs or answer.note) and not self._is_tokenized_alike(word, part, upward):
            return self._whole_lookups[upward].answer(word)
        return answer

    def _is_tokenized_alike(self, word: str, part: _Part, upward: bool) -> bool:
        """Whether the part is sure to split the word into the same symbols as the built net does.

        A net splits a word into the longest symbols on its arcs, and the built net has symbols that the part lacks.
        Say that `ng` is a symbol in some other word. Then the built net reads "ngo" as ng-o and finds nothing,
        while the part would find n-g-o.
        """
        possible = self._lower_symbols if upward else self._upper_symbols
        for text in _spellings(word):
            present = [symbol for symbol in possible if symbol in text]
            if cut(text, present) != cut(text, part.multichar_symbols.intersection(present)):
                return False
        return True

    @cached_property
    def _upper_symbols(self) -> frozenset[str]:
        return _multichar_symbols(
            self._partial_lexicon.symbols[upper] for upper, _ in self._partial_lexicon.graph.labels()
        )

    @cached_property
    def _lower_symbols(self) -> frozenset[str]:
        own = [self._partial_lexicon.symbols[lower] for _, lower in self._partial_lexicon.graph.labels()]
        return _multichar_symbols([*own, *(symbol for level in self._levels for symbol in level.symbols)])

    def _under_rules(self, lexicon: Transducer) -> Transducer:
        return under_rules(lexicon, self._levels)

    @cached_property
    def _whole(self) -> Transducer:
        return self._under_rules(self._lexicon)

    @cached_property
    def _whole_lookups(self) -> dict[bool, Lookup]:
        return {upward: Lookup(self._whole, upward) for upward in (False, True)}


def under_rules(lexicon: Transducer, levels: Sequence[RuleSystem | Transducer]) -> Transducer:
    """Apply the levels to a lexicon, which need not be minimal. The warnings of the composition are dropped."""
    with limits.blaming("the lexicon"):
        return cascade.apply(lexicon.minimized(), levels, WorkLog())


def preview(
    lexc: "Text | Sequence[Text] | Project", rules: Text | Sequence[Text] = (), **options: Unpack[Options]
) -> Preview:
    """Compile a lexicon and a cascade of rule files, or a project, as `build` does, but do not compose them."""
    if is_project(lexc):
        if lexc.sfst:
            return Preview(build(lexc, rules, **options)._core, [])
        with limits.limits(**lexc.limits):
            return preview(lexc.xfst or lexc.lexc, listed(rules) or lexc.rules, **project_options(lexc, options))
    parts = listed(cast("Text | Sequence[Text]", lexc))
    job = Job(options, parts[0] if parts else None)

    def work() -> Preview:
        return preview_of(job, pipeline.read_sources(job, parts), pipeline.read_levels(job, rules))

    result, report = job.run(work)
    result.warnings = report.warnings
    return result


def preview_of(job: Job, lexicons: Sequence[Input], grammars: Sequence[Input]) -> Preview:
    tasks: list[Callable[[], RuleSystem | Transducer]] = [
        partial(pipeline.filtered_top, job, lexicons),
        *(partial(pipeline.level, job, grammar) for grammar in grammars),
    ]
    lexicon, *levels = job.session.in_parallel(tasks, len(tasks))
    assert isinstance(lexicon, Transducer)
    return Preview(lexicon, [*levels, *job.filtering.mark_levels()])


def _spellings(word: str) -> set[str]:
    """The spellings that look-up may try for a word: with and without outer blanks, and in NFC and NFD."""
    bare = {word, word.strip()}
    return bare | {unicodedata.normalize(form, text) for text in bare for form in ("NFC", "NFD")}


def _multichar_symbols(symbols: Iterable[str]) -> frozenset[str]:
    return frozenset(
        name for name in set(symbols) if len(name) > 1 and name not in RESERVED and not parse_flag(name)
    )


def _texts(answer: Answer) -> Results[str]:
    return Results((text for text, _ in answer.outputs), answer.note)
