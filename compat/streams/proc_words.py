"""How hfst-proc matches a word, picks its results, and gives them the word's case."""

import re
import unicodedata
from enum import Enum
from typing import NamedTuple

from lexfst.compat.streams.apertium import RESERVED, SUPERBLANK
from lexfst.runtime.nets.matching import Matcher, Reading, Symbols, net_matcher, text_labels
from lexfst.runtime.nets.transducer import Transducer

Result = tuple[Symbols, float]

_PUNCTUATION = re.compile("[!-/:-@[-`{-~¡-¿×÷\u2010-\u205e\u20a0-\u20b8\u2200-\u22ff]")
_SPACE = re.compile("[\0\t-\r \u00a0\u1680\u180e\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff\udc80-\udcff]")


class Settings(NamedTuple):
    layout: str = "apertium"  # or "cg", "xerox" or "transliterate"
    generation: str | None = None  # "marked", "unmarked" or "debugging"; None is analysis
    folds_case: bool = True  # a capital in the text also matches its small letter
    copies_case: bool = True  # from the text to the output
    raw: bool = False  # the input has no reserved characters
    null_flush: bool = False
    weights: bool = False
    best: int | None = None
    weight_classes: int | None = None
    fewest_compounds: bool = False
    whole_analysis: bool = False  # the layout cg also shows each analysis as it is


class Case(Enum):
    """What the first two symbols of a word say."""

    OTHER = 0
    FIRST_CAPITAL = 1
    ALL_CAPITALS = 2


def is_letter(symbol: str) -> bool:
    """A symbol that starts with punctuation is a letter if it has one of ASCII's, as a tag does."""
    if _PUNCTUATION.match(symbol):
        return any(char.isascii() and char.isalnum() for char in symbol)
    return not _SPACE.match(symbol)


def is_tag(symbol: str) -> bool:
    return len(symbol) > 1 and (symbol[0] == "+" or (symbol[0], symbol[-1]) == ("<", ">"))


def case_of(symbols: Symbols) -> Case:
    """A lone capital counts as two."""
    if not symbols or unicodedata.category(symbols[0][0]) != "Lu":
        return Case.OTHER
    second = unicodedata.category(symbols[:2][-1][0])
    return Case.ALL_CAPITALS if second == "Lu" else Case.FIRST_CAPITAL if second == "Ll" else Case.OTHER


def in_case(symbols: Symbols, case: Case) -> Symbols:
    if case is Case.OTHER:
        return symbols
    changed = symbols[:1] if case is Case.FIRST_CAPITAL else symbols
    raised = [symbol.upper() if unicodedata.category(symbol[0]) == "Ll" else symbol for symbol in changed]
    return (*raised, *symbols[len(changed) :])


def escaping(symbols: Symbols) -> str:
    """The output's text, with a backslash before each symbol that is one reserved character."""
    if _RESERVED.isdisjoint(symbols):
        return "".join(symbols)
    return "".join(["\\" + symbol if symbol in _RESERVED else symbol for symbol in symbols])


_RESERVED = frozenset(RESERVED)


def word_matcher(net: Transducer, settings: Settings) -> Matcher:
    labels = text_labels(net)
    small = {name.upper(): label for name, label in labels.items() if name[:1].islower()}

    def describe(symbol: str) -> tuple[list[int], bool]:
        found = [labels.get(" " if symbol == SUPERBLANK else symbol)]
        if settings.folds_case and unicodedata.category(symbol[0]) == "Lu":
            found.append(labels.get(symbol.lower()) or small.get(symbol))
        return [label for label in found if label], is_letter(symbol)

    long = [
        name
        for name in (*labels, *small)
        if len(name) > 1 and (name in labels or len(net.symbols[small[name]]) > 1)
    ]
    return net_matcher(net, describe, long, by_words=not settings.generation, has_escapes=not settings.raw)


def results_of(readings: list[Reading], settings: Settings) -> list[Result]:
    """The distinct outputs that the settings keep, lightest first."""
    lightest: dict[Symbols, float] = {}
    for weight, symbols, _ in readings:
        lightest.setdefault(symbols, weight)
    results = list(lightest.items())
    if settings.fewest_compounds:
        boundaries = [sum(symbol[-1] in "+#" for symbol in symbols) for symbols in lightest]
        fewest = min(boundaries)
        results = [result for result, count in zip(results, boundaries, strict=True) if count == fewest]
    if settings.weight_classes:
        heaviest = sorted({weight for _, weight in results})[: settings.weight_classes][-1]
        results = [result for result in results if result[1] <= heaviest]
    return results[: settings.best]
