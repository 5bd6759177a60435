"""Matching the words of running text with a plain net, from its lower side.

A word may be written otherwise than the net has it:

    Owls, OWLS      a capital also matches its small letter
    KİTAP, IŞIK     in Turkic spelling, İ is the capital of i, and I that of ı
    cafe + ´        a letter with combining marks matches the letter that has them built in, and the reverse
    ice + TAB + age any blank matches the blank of a multiword entry
"""

import unicodedata
from collections.abc import Callable

from lexfst.runtime.nets.matching import Matcher, Reading, Symbols, WholeMatches, net_matcher, text_labels
from lexfst.runtime.nets.spelling import on_side
from lexfst.runtime.nets.symbols import IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer

# The soft hyphen, the two joiners, and what stands for a byte that is not text.
_WITHIN_WORDS = "\u00ad\u200c\u200d\ufffd"


def is_letter(char: str) -> bool:
    """Whether the character is part of a word, as digits and combining marks are too."""
    return unicodedata.category(char)[0] in "LMN" or char in _WITHIN_WORDS


def word_matcher(net: Transducer) -> Matcher:
    known, present = text_labels(net), on_side(net, lower=True)
    labels_of: dict[str, list[int]] = {}
    for name in sorted(present & known.keys()):
        for spelling in _spellings(name, present):
            labels_of.setdefault(spelling, []).append(known[name])

    def describe(symbol: str) -> tuple[list[int], bool]:
        if symbol.isspace():
            return [*labels_of.get(symbol, ()), *labels_of.get(" ", ())] if symbol != "\n" else [], False
        unknown = () if symbol in known else (IDENTITY, UNKNOWN)
        return [*labels_of.get(symbol, ()), *unknown], any(map(is_letter, symbol))

    return net_matcher(net, describe, [text for text in labels_of if len(text) > 1], upward=True)


def _spellings(symbol: str, present: set[str]) -> set[str]:
    """The texts that match a symbol. One of several characters would hide those, so it is added with care."""
    capitals = {symbol.upper(), symbol.capitalize()} if symbol[0].islower() else set()
    spellings = {symbol, *(text for text in capitals if len(text) == len(symbol)), *["İ"] * (symbol == "i")}
    decomposed = {unicodedata.normalize("NFD", text) for text in spellings}
    return spellings | {text for text in decomposed if present.isdisjoint(text[1:]) and len(symbol) == 1}


class OtherSpellings:
    """Decides what the matcher alone cannot, by matching a word once more in another spelling."""

    def __init__(self, matcher: Matcher, warn: Callable[[str], None]) -> None:
        self._matches = WholeMatches(matcher, warn)
        self._has_dotless_i = "ı" in matcher.names

    def readings(self, symbols: Symbols, found: list[Reading]) -> list[Reading]:
        """The readings of a word, given those that the matcher has found."""
        if found and not (self._has_dotless_i and "I" in symbols):
            return found
        word = "".join(symbols)
        if found:
            return self._turkic(word, found)
        if word.isascii():
            return []
        others = (unicodedata.normalize(form, word) for form in ("NFC", "NFD"))
        return next((match for other in others if other != word and (match := self._matches.of(other)[1])), [])

    def _turkic(self, word: str, found: list[Reading]) -> list[Reading]:
        """KIR is kır, and not kir, in a net that has both. In a net without kır, the I is the usual one."""
        if not (dotless := self._matches.of(word.replace("I", "ı"))[1]):
            return found
        dotted = self._matches.of(word.replace("I", "i"))[1]
        return [reading for reading in found if reading in dotless or reading not in dotted]
