"""The answers of a lexicon under its rules, without composing the two."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Unpack

from lexfst._net import Results
from lexfst.building import pipeline
from lexfst.building.inputs import Input, Text, listed
from lexfst.building.job import Job, Options
from lexfst.runtime.nets.lookup import Answer, Lookup
from lexfst.runtime.nets.symbols import RESERVED, cut, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.work_log import WorkLog
from lexfst.runtime.twolevel import cascade
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon
from lexfst.runtime.twolevel.rules import RuleSystem


class _Part:
    """The part of the built net that has all its paths for some words, in one direction."""

    def __init__(self, net: Transducer, words: Iterable[str], upward: bool) -> None:
        self.words = frozenset(words)
        self.lookup = Lookup(net, upward)
        self.long_symbols = _long_symbols(net.symbols[labels[upward]] for labels in net.graph.labels())


class Preview:
    """Answers as the built net would, but puts only the words that are asked for under the rules.

    `preview` makes one. It is the quicker way for up to some hundreds of words.
    """

    warnings: tuple[Diagnostic, ...] = ()
    """Those of the lexicon and of the rules, each alone."""

    def __init__(self, lexicon: Transducer, levels: Sequence[RuleSystem | Transducer]) -> None:
        self._lexicon = lexicon
        self._levels = levels
        self._sifter = PartialLexicon(lexicon, levels)
        self._parts: dict[bool, _Part] = {}  # the latest of each direction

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
            part = self._sifter.part(spellings, upper=not upward)
        self._parts[upward] = _Part(self._whole if part is None else self._under_rules(part), words, upward)
        return self._parts[upward]

    def _answer(self, word: str, upward: bool) -> Answer:
        part = self._parts.get(upward)
        if part is None or word not in part.words:
            part = self._prepare([word], upward)
        answer = part.lookup.answer(word)
        if (answer.outputs or answer.note) and not self._is_cut_alike(word, part, upward):
            return self._whole_lookups[upward].answer(word)
        return answer

    def _is_cut_alike(self, word: str, part: _Part, upward: bool) -> bool:
        """A net cuts a word at the longest symbols on its arcs, and the whole has symbols that the part lacks.

        With `ng` a symbol of some other word, the whole finds nothing for n-g-o where the part would.
        """
        possible = self._lower_symbols if upward else self._upper_symbols
        for text in _spellings(word):
            present = [symbol for symbol in possible if symbol in text]
            if cut(text, present) != cut(text, part.long_symbols.intersection(present)):
                return False
        return True

    @cached_property
    def _upper_symbols(self) -> frozenset[str]:
        return _long_symbols(self._sifter.symbols[upper] for upper, _ in self._sifter.graph.labels())

    @cached_property
    def _lower_symbols(self) -> frozenset[str]:
        own = [self._sifter.symbols[lower] for _, lower in self._sifter.graph.labels()]
        return _long_symbols([*own, *(symbol for level in self._levels for symbol in level.symbols)])

    def _under_rules(self, lexicon: Transducer) -> Transducer:
        return under_rules(lexicon, self._levels)

    @cached_property
    def _whole(self) -> Transducer:
        return self._under_rules(self._lexicon)

    @cached_property
    def _whole_lookups(self) -> dict[bool, Lookup]:
        return {upward: Lookup(self._whole, upward) for upward in (False, True)}


def under_rules(lexicon: Transducer, levels: Sequence[RuleSystem | Transducer]) -> Transducer:
    """The built net of a lexicon that need not be minimal. Its warnings are dropped."""
    with limits.blaming("the lexicon"):
        return cascade.apply(lexicon.minimized(), levels, WorkLog())


def preview(lexc: Text | Sequence[Text], rules: Text | Sequence[Text] = (), **options: Unpack[Options]) -> Preview:
    """Compile a lexicon and a cascade of rule files, as `build` does, but leave out the composition."""
    parts = listed(lexc)
    job = Job(options, parts[0] if parts else None)

    def work() -> Preview:
        return preview_of(job, pipeline.read_sources(job, parts), pipeline.read_levels(job, rules))

    result, report = job.run(work)
    result.warnings = report.warnings
    return result


def preview_of(job: Job, lexicons: Sequence[Input], grammars: Sequence[Input]) -> Preview:
    tasks: list[Callable[[], RuleSystem | Transducer]] = [
        partial(pipeline.top, job, lexicons),
        *(partial(pipeline.level, job, grammar) for grammar in grammars),
    ]
    lexicon, *levels = job.session.side_by_side(tasks, len(tasks))
    assert isinstance(lexicon, Transducer)
    return Preview(lexicon, levels)


def _spellings(word: str) -> set[str]:
    """All that a look-up may try for a word that it does not find."""
    bare = {word, word.strip()}
    return bare | {unicodedata.normalize(form, text) for text in bare for form in ("NFC", "NFD")}


def _long_symbols(symbols: Iterable[str]) -> frozenset[str]:
    return frozenset(
        name for name in set(symbols) if len(name) > 1 and name not in RESERVED and not parse_flag(name)
    )


def _texts(answer: Answer) -> Results[str]:
    return Results((text for text, _ in answer.outputs), answer.note)
