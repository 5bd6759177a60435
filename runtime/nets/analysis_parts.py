"""Telling the tags of an analysis from its lemmas, under the usual conventions.

hest+N+Cmp#sko+N+Pl          two parts: hest with +N +Cmp, and sko with +N +Pl
<past>walk<v>+up<adv>        two parts: walk with <past> <v>, and up with <adv>
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from lexfst.runtime.nets.spelling import multichar, on_side
from lexfst.runtime.nets.transducer import Transducer

_BRACKETED = r"<[^<>]+>|\[[^\[\]]+\]"
_AFTER_PLUS = r"(?<=.)\+[^+#<\[\s]+"
_JOINERS = "+#"
# Common names of cases, in the order of many grammars.
CASES = (
    *("nom", "gen", "acc", "par", "dat", "ine", "ill", "ela", "ade", "all", "abl", "loc"),
    *("ins", "com", "ess", "tra", "abe", "ter", "prl", "equ", "sim", "voc"),
)


class Part(NamedTuple):
    """A word, or one member of a compound."""

    lemma: str
    tags: list[str]


def is_tag(symbol: str) -> bool:
    """A symbol of several characters that has a sign among them. A digraph such as `ng` is none."""
    return len(symbol) > 1 and not all(unicodedata.category(char)[0] in "LM" for char in symbol)


def tags_on(net: Transducer, lower: bool = False) -> set[str]:
    return set(filter(is_tag, multichar(on_side(net, lower))))


def bare(tag: str) -> str:
    """The name of a tag, without the signs that mark it as one."""
    inner = tag[1:-1] if tag[0] + tag[-1] in ("<>", "[]") else tag
    return inner.strip("+") or inner


def has_bracketed_tags(tags: Iterable[str]) -> bool:
    """Whether most tags are like `<n>` or `[N]`, and not like `+N`. With those, a `+` joins two words."""
    return sum((tag[0] in "<[") - (tag[0] == "+") for tag in tags) > 0


def has_tags_below(net: Transducer) -> bool:
    """Whether the tags are on the lower side, as in the analysers that HFST's users save."""

    above, below = on_side(net, lower=False), on_side(net, lower=True)

    def count(symbols: set[str]) -> int:
        return sum(bool(re.fullmatch(rf"\+\w.*|{_BRACKETED}", name)) for name in symbols)

    return count(below - above) > 2 * count(above - below)


class AnalysisSplitter:
    """`tags` are those that the net has as symbols. A tag that is spelt in characters is found too."""

    def __init__(self, tags: Iterable[str] = ()) -> None:
        others = sorted((tag for tag in tags if tag[0] not in "+<["), key=lambda tag: (-len(tag), tag))
        self._with_brackets = re.compile(f"({'|'.join([*map(re.escape, others), _BRACKETED])})")
        self._with_plus = re.compile(f"({'|'.join([*map(re.escape, others), _BRACKETED, _AFTER_PLUS])})")

    def pieces(self, analysis: str) -> list[str]:
        """Text and tags in turn: every second piece is a tag, and the texts may be empty."""
        has_brackets = re.search(r"<[^<>]+>", analysis) is not None
        return (self._with_brackets if has_brackets else self._with_plus).split(analysis)

    def parts(self, analysis: str) -> list[Part]:
        parts = [Part("", [])]
        for number, piece in enumerate(self.pieces(analysis)):
            if number % 2:
                parts[-1].tags.append(piece)
            elif piece and parts[-1].lemma:
                parts.append(Part(piece[1:] if piece[0] in _JOINERS else piece, []))
            elif piece:
                parts[-1] = Part(piece, parts[-1].tags)
        return parts
