"""What hfst-tokenize writes: each token with its readings, in one of eight layouts."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lexfst.compat.streams import units
from lexfst.compat.streams.giella_cg import Cohorts, doubling_backslashes, unknown_cohort
from lexfst.compat.streams.units import Role
from lexfst.runtime.nets import pmatch_symbols as control, tokens
from lexfst.runtime.nets.matching import Reading, Search, Symbols, WholeMatches, pattern_matcher
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.tokens import TokenReading
from lexfst.runtime.plumbing.running_text import RunningText, encoded

_END_OF_SENTENCE = "<Boundary=Sentence>"
_FLUSH = b"<STREAMCMD:FLUSH>\n"
# Omorfi's names of features, with those of Universal Dependencies, in the order in which they are written.
_FEATURES = {
    **{name.upper(): name for name in ("Animacy", "Aspect", "Case", "Definite")},
    "CMP": "Degree",
    **{name.upper(): name for name in ("Gender", "Mood", "Negative", "Numtype")},
    "NUM": "Number",
    "PERS": "Person",
    **{name.upper(): name for name in ("Poss", "PronType", "Reflex", "Tense", "VerbForm", "Voice")},
}


class Settings(NamedTuple):
    layout: str = "segment"  # one of LAYOUTS
    unit: str = "paragraph"  # or "line", or "whole line" with its line feed; giella-cg and visl have their own
    superblanks: bool = False
    unmatched: bool = False  # whether text between tokens is written
    weights: bool = False
    unique: bool = False
    weight_classes: int | None = None
    beam: float = math.inf  # only the layout xerox heeds it
    multichar: bool = False  # whether text is cut into the longest symbols


class _Layout(NamedTuple):
    token: Callable[[str, list[TokenReading], Settings], str] | None  # None is for `Cohorts`
    unmatched: Callable[[str], str] = str  # a line feed is added
    after_unit: str = ""
    empty_unit: str = ""  # with `unmatched`, this and two line feeds stand for a unit that has no text


def _after_sentence(readings: list[TokenReading]) -> str:
    return "\n" if readings and readings[0][1] == _END_OF_SENTENCE else ""


def _weight(reading: TokenReading, settings: Settings, style: str = "g") -> str:
    return f"\t{reading[0]:{style}}" if settings.weights else ""


def _with_weight(text: str, readings: list[TokenReading], settings: Settings) -> str:
    return text + (_weight(readings[0], settings) if readings else "\tinf" * settings.weights)


def _segment(text: str, readings: list[TokenReading], settings: Settings) -> str:
    return f"{_with_weight(text, readings, settings)}\n{_after_sentence(readings)}"


def _space_separated(text: str, readings: list[TokenReading], settings: Settings) -> str:
    return f"{_with_weight(text, readings, settings)} {_after_sentence(readings)}"


def _xerox_unknown(text: str) -> str:
    return f"{text}\t{text}+?"


def _xerox(text: str, readings: list[TokenReading], settings: Settings) -> str:
    """A reading that only repeats the text is written only if there is no other."""
    near = [reading for reading in readings if reading[0] <= readings[0][0] + settings.beam]
    shown = [reading for reading in near if reading[2] != text] or near[:1]
    lines = "".join([f"{text}\t{reading[2]}{_weight(reading, settings)}\n" for reading in shown])
    return f"{lines or _xerox_unknown(text) + chr(10)}{_after_sentence(readings)}\n"


def _cg(text: str, readings: list[TokenReading], settings: Settings) -> str:
    if not readings:
        return f"{unknown_cohort(text)}\n\n"
    form = doubling_backslashes(text)
    lines = [f'"<{form}>"\n']
    for reading in readings:
        output = f'"{form}"{reading[2][len(text) :]}' if reading[2].startswith(text) else reading[2]
        lines.append(f"\t{output}{_weight(reading, settings, '.10f')}\n")
    return "".join(lines) + "\n"


def _conllu(text: str, readings: list[TokenReading], settings: Settings) -> str:
    """All columns but the first, which is the token's number."""
    rest = readings[0][2] if readings else ""

    def take(name: str) -> str:
        nonlocal rest
        if not (found := re.search(rf"\[{name}=([^]]*)\]", rest)):
            return ""
        rest = rest[: found.start()] + rest[found.end() :]
        return found[1]

    columns = [take("WORD_ID"), take("UPOS"), take("XPOS")]
    columns.append("|".join(f"{name}={value}" for key, name in _FEATURES.items() if (value := take(key))))
    line = "\t".join(["", text, *(column or "_" for column in (*columns, "", "", "", rest))])
    return f"{_with_weight(line, readings, settings)}\n"


def _finnpos(text: str, readings: list[TokenReading], _: Settings) -> str:
    halves = [reading[2].rsplit(" ", 1) for reading in readings if " " in reading[2]]
    lemmas = sorted({lemma for lemma, _ in halves if " " not in lemma}) or ["_"]
    tags = sorted({tag for _, tag in halves}) or ["_"]
    return f"{text}\t_\t{' '.join(lemmas)}\t{' '.join(tags)}\t_\n{_after_sentence(readings)}"


LAYOUTS = {
    "segment": _Layout(_segment, after_unit="\n"),
    "space-separated": _Layout(_space_separated),
    "xerox": _Layout(_xerox, _xerox_unknown, "\n", _xerox_unknown("")),
    "cg": _Layout(_cg, unknown_cohort, empty_unit=unknown_cohort("")),
    "giella-cg": _Layout(None, lambda text: ":" + text.replace("\n", "\\n")),
    "visl": _Layout(None),
    "conllu": _Layout(_conllu),
    "finnpos": _Layout(_finnpos, lambda text: f"{text}\t_\t_\t_\t_", "\n"),
}


class _NumberedLine(bytes):
    """A token's line in CoNLL-U, which still lacks its number."""


class _Writer:
    def __init__(self, patterns: Patterns, text: RunningText, settings: Settings) -> None:
        self._settings = settings
        self._layout = LAYOUTS[settings.layout]
        self._tags = tokens.Tags(patterns)
        self._tokens = 0  # in the present unit
        self._is_begun = False
        matcher = pattern_matcher(patterns, settings.multichar)
        # If repeats of other weights are dropped, a class may vanish, so the scanner cannot count the classes.
        classes = None if settings.unique and not settings.weights else settings.weight_classes
        search = Search({control.INPUT_MARK, *self._tags}, weight_classes=classes, whole_gaps=settings.unmatched)
        self._scanner = matcher.scanner(self._token, self._gap, text.warn, search)
        self._parts = WholeMatches(matcher, text.warn, search)
        self._cohorts = Cohorts(patterns, self._analysed, settings.weights, settings.layout == "giella-cg")

    def _selected(self, found: list[Reading]) -> list[TokenReading]:
        readings, settings = self._tags.readings(found), self._settings
        if len(readings) > 1:
            readings = tokens.distinct(readings, settings.weights) if settings.unique else readings
            if settings.weight_classes and settings.unique and not settings.weights:
                readings = tokens.lightest_classes(readings, settings.weight_classes)
        return readings

    def _analysed(self, text: str) -> tuple[Symbols, list[TokenReading]]:
        symbols, found = self._parts.of(text)
        return symbols, self._selected(found)

    def _token(self, symbols: Symbols, found: list[Reading]) -> bytes:
        if self._layout.token is None:
            return encoded(self._cohorts.cohort(symbols, self._selected(found)))
        written = encoded(self._layout.token("".join(symbols), self._selected(found), self._settings))
        return _NumberedLine(written) if self._layout.token is _conllu else written

    def _gap(self, symbols: Symbols) -> bytes:
        return self._unmatched("".join(symbols)) if self._settings.unmatched else b""

    def _unmatched(self, text: str) -> bytes:
        return encoded(f"{self._layout.unmatched(text)}\n")

    def written(self, role: Role, part: str) -> list[bytes]:
        if role is Role.FLUSH:
            return [_FLUSH]
        if role is Role.COPIED:
            return [self._unmatched(part)]
        written: list[bytes] = self._scanner.feed(part, role is Role.ENDED)
        if self._layout.token is _conllu:
            written = [self._numbered(line) if isinstance(line, _NumberedLine) else line for line in written]
        if role is Role.BEGUN:
            self._is_begun |= bool(part)
            return written
        if not (written or part or self._is_begun) and self._settings.unmatched:
            written.append(encoded(f"{self._layout.empty_unit}\n\n"))
        elif self._layout.after_unit:
            written.append(encoded(self._layout.after_unit))
        self._tokens, self._is_begun = 0, False
        return written

    def _numbered(self, line: bytes) -> bytes:
        self._tokens += 1
        return b"%d%s" % (self._tokens, line)


def _splitter(text: RunningText, settings: Settings) -> units.Splitter:
    if settings.layout == "giella-cg" or settings.superblanks:
        return units.FlushedLines(text, settings.superblanks)
    if settings.layout == "visl":
        return units.TrimmedLines()
    return units.Paragraphs() if settings.unit == "paragraph" else units.Lines(settings.unit == "whole line")


def run(patterns: Patterns, text: RunningText, settings: Settings) -> Iterator[bytes]:
    writer = _Writer(patterns, text, settings)
    del patterns  # the writer has what it needs of the nets, and they are large
    for batch in units.parts_by_batch(text, _splitter(text, settings)):
        written: list[bytes] = []
        for role, part in batch:
            written += writer.written(role, part)
        yield b"".join(written)
