"""The readings of a token, in the order and the selection that all of a tokenizer's layouts share."""

from collections.abc import Iterable
from operator import itemgetter

from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.matching import Mark, Reading, Symbols
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.word_patterns import UNKNOWN_WORD_WEIGHT

TokenReading = tuple[float, str, str, Symbols, tuple[Mark, ...]]
"""The weight, the last tag such as `<Name>`, the output as one text, its symbols, and the marks between those."""

_UNKNOWN_WORD = " ??"  # by GiellaLT's convention, the output of a guess that gives no analysis
_FIRST_FIELDS = itemgetter(0, 1, 2)


class Tags(dict[str, str]):
    """For each control symbol that ends a tag, the tag: `<Name>`."""

    def __init__(self, patterns: Patterns) -> None:
        names = {symbol: control.END_TAG.name_in(symbol) for symbol in patterns.symbols}
        super().__init__({symbol: f"<{name}>" for symbol, name in names.items() if name is not None})

    def readings(self, found: Iterable[Reading]) -> list[TokenReading]:
        """The readings by weight, then by tag, then by output."""
        readings = []
        for weight, symbols, marks in found:
            tag = ""
            for name, _, _ in marks:
                tag = self.get(name, tag)
            if symbols or weight < UNKNOWN_WORD_WEIGHT / 2:
                readings.append((weight, tag, "".join(symbols), symbols, marks))
        readings.sort(key=_FIRST_FIELDS)
        return readings


def distinct(readings: list[TokenReading], by_weight: bool) -> list[TokenReading]:
    """The first of the readings that have one tag and one output, and with `by_weight` one weight."""
    if len(readings) < 2:
        return readings
    first: dict[object, TokenReading] = {}
    for reading in readings:
        first.setdefault(reading[:3] if by_weight else reading[1:3], reading)
    return list(first.values())


def lightest_classes(readings: list[TokenReading], classes: int) -> list[TokenReading]:
    """The readings of so many distinct weights. An empty reading is of no class."""
    weights = set()
    for number, reading in enumerate(readings):
        if reading[2]:
            weights.add(reading[0])
            if len(weights) > classes:
                return readings[:number]
    return readings


def analyses_only(readings: list[TokenReading]) -> list[TokenReading]:
    """Without the readings that only say that a word is unknown."""
    return [reading for reading in readings if reading[2] and _UNKNOWN_WORD not in reading[2]]
