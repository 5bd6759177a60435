"""Analysing running text, with a plain net or with a tokenizer.

The text is cut into *pieces*: tokens, and the blanks between them. What the matcher passes over becomes tokens too,
without readings. So every character of the text is in one piece.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import Generic, NamedTuple, TypedDict, TypeVar

from lexfst._compiled import warn
from lexfst.runtime.nets import matching, word_matching
from lexfst.runtime.nets.analysis_parts import AnalysisSplitter, tags_on
from lexfst.runtime.nets.matching import Matcher, Search, Symbols
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.nets.word_matching import is_letter
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error
from lexfst.runtime.plumbing.text import BadLine, Lines, runs_of
from lexfst.runtime.plumbing.worker_pool import WorkerPool
from lexfst.text.token_formats import FORMATS, Piece
from lexfst.text.tokens import Reading, Token

T = TypeVar("T")
Readings = tuple[Reading, ...]
ReadingsOf = Callable[[Symbols, list[matching.Reading]], Readings]
Report = Callable[[Diagnostic], None]

# A *share* is the text that one process analyses at once. All sizes are characters.
_SHARE = 16_000
_WORTH_WORKERS = 100_000  # no worker is started until so much has been read
_LONGEST_LINE = 100_000  # a longer one is cut at a blank, so that memory does not grow with it
_SENTENCE_END = re.compile(r"\n|[.!?]\s(?=\S)")


class AnalyseOptions(TypedDict, total=False):
    format: str  # text, json, cg, apertium or conllu
    jobs: int  # processes
    encoding: str  # of bytes
    name: str  # of the input, for messages and for the formats that show it
    report: Report  # takes the warnings on limits, and the errors about lines


class Analyser:
    """`readings_for` is given a function that takes warnings. It returns the one that makes a token's readings."""

    def __init__(
        self,
        matcher: Matcher,
        search: Search,
        readings_for: Callable[[Callable[[str], None]], ReadingsOf],
        tags: Iterable[str] = (),
    ) -> None:
        self.matcher = matcher
        self.search = search._replace(whole_gaps=True)
        self.readings_for = readings_for
        self._splitter = AnalysisSplitter(tags)
        # A cutter remembers the words that it has seen, so it is kept for the next text.
        self._idle: list[tuple[limits.Limits, _Cutter[Readings | None]]] = []

    def tokens(self, text: str, report: Report) -> list[Token]:
        if not isinstance(text, str):
            raise TypeError(f"expected the text as a str, not {type(text).__name__}")
        cutter = self._take_cutter()
        found, start = [], 0
        for piece, readings in cutter.pieces(text):
            end = start + len(piece)
            if readings is not None:
                found.append(Token(piece, start, end, readings))
            start = end
        for message in cutter.take_warnings():
            report(Diagnostic("warning", message))
        self._idle[:] = [(limits.current(), cutter)]
        return found

    def _take_cutter(self) -> "_Cutter[Readings | None]":
        try:
            if (idle := self._idle.pop())[0] == limits.current():
                return idle[1]
        except IndexError:
            pass
        return _Cutter(self, lambda _, readings: readings, lambda _: None)

    def stream(
        self,
        lines: Lines,
        report: Report = warn,
        format: str = "text",
        jobs: int = 1,
        encoding: str = "utf-8",
        name: str = "<input>",
    ) -> Iterator[bytes]:
        if format not in FORMATS:
            raise error(f"there is no format '{format}'", hint=f"Choose from: {', '.join(FORMATS)}.")
        layout = FORMATS[format](self._splitter, name)
        cutter = _Cutter(self, lambda *token: _encoded(layout.token(*token)), lambda x: _encoded(layout.blank(x)))

        def answer(share: _Share) -> tuple[bytes, list[str]]:
            pieces: list[Piece] = cutter.pieces(share.text)
            return layout.joined(pieces, share.start), cutter.take_warnings()

        return _answers(answer, text_runs(name, lines, encoding, report), jobs, report)


def net_analyser(net: Transducer) -> Analyser:
    matcher = word_matching.word_matcher(net)

    def readings_for(on_limit: Callable[[str], None]) -> ReadingsOf:
        other_spellings = word_matching.OtherSpellings(matcher, on_limit)

        def readings_of(symbols: Symbols, found: list[matching.Reading]) -> Readings:
            lightest: dict[str, float] = {}
            for weight, output, _ in other_spellings.readings(symbols, found):
                lightest.setdefault("".join(output), weight)
            return tuple(
                [Reading(text, weight) for weight, text in sorted(zip(lightest.values(), lightest, strict=True))]
            )

        return readings_of

    return Analyser(matcher, Search(), readings_for, tags_on(net))


def text_runs(name: str, lines: Lines, encoding: str, report: Report) -> Iterator[str]:
    """The text as it arrives, in runs that end at a line's end or at a blank."""
    for run in runs_of(name, lines, encoding, _LONGEST_LINE):
        if isinstance(run, BadLine):
            report(run.diagnostic)
        yield run


class _Cutter(Generic[T]):
    """Gives each piece with what `of_token` or `of_blank` makes of it. No token reaches over the end of a line."""

    def __init__(self, analyser: Analyser, of_token: Callable[[str, Readings], T], of_blank: Callable[[str], T]):
        self._of_token = of_token
        self._of_blank = of_blank
        self._warnings: list[str] = []
        self._readings_of = analyser.readings_for(self._warnings.append)
        self._scanner = analyser.matcher.scanner(self._match, self._gap, self._warnings.append, analyser.search)
        self._line_end = (("\n", of_blank("\n")),)

    def pieces(self, text: str) -> list[tuple[str, T]]:
        found = []
        for line in text.split("\n"):
            found += self._scanner.feed(line, True)
            found.append(self._line_end)
        return list(chain.from_iterable(found[:-1]))

    def take_warnings(self) -> list[str]:
        distinct = list(dict.fromkeys(self._warnings))
        self._warnings.clear()
        return distinct

    def _match(self, symbols: Symbols, found: list[matching.Reading]) -> Sequence[tuple[str, T]]:
        text = "".join(symbols)
        if not text or text.isspace():
            return self._gap(symbols)
        return ((text, self._of_token(text, self._readings_of(symbols, found))),)

    def _gap(self, symbols: Symbols) -> Sequence[tuple[str, T]]:
        """A run of letters is one token, and so is a run of the same sign, such as `...`."""
        runs = groupby("".join(symbols), lambda char: " " if char.isspace() else is_letter(char) or char)
        texts = ["".join(chars) for _, chars in runs]
        return [(text, self._of_blank(text) if text.isspace() else self._of_token(text, ())) for text in texts]


def _encoded(text: str | None) -> bytes | None:
    return None if text is None else text.encode("utf-8", "replace")


class _Share(NamedTuple):
    text: str
    start: int  # its offset in the whole text


def _answers(
    answer: Callable[[_Share], tuple[bytes, list[str]]], runs: Iterable[str], jobs: int, report: Report
) -> Iterator[bytes]:
    """Each run is answered before the next is asked for."""
    start = 0
    with WorkerPool(answer) as pool:
        for run in runs:
            shares = list(_shares(run, start))
            start += len(run)
            processes = max(1, min(jobs, len(shares))) if start > _WORTH_WORKERS else 1
            for output, warnings in pool.map(shares, processes):
                for message in warnings:
                    report(Diagnostic("warning", message))
                yield output


def _shares(run: str, start: int) -> Iterator[_Share]:
    """A share ends with a line. Only a very long line is cut, after a sentence."""
    done = 0
    while done < len(run):
        end = run.find("\n", done + _SHARE) + 1 or len(run)
        if end - done > _LONGEST_LINE // 2 and (sentence_end := _SENTENCE_END.search(run, done + _SHARE)):
            end = sentence_end.end()
        yield _Share(run[done:end], start + done)
        done = end
