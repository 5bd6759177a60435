"""How much of a text a net can analyse."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from lexfst._net import Net
from lexfst.runtime.plumbing.files import read_chunks
from lexfst.runtime.plumbing.text import decode_lines

_REMEMBERED = 200_000  # distinct words


class Coverage(NamedTuple):
    tokens: int
    analysed: int
    unknown: Counter[str]

    @property
    def share(self) -> float:
        return self.analysed / self.tokens if self.tokens else 0.0


@cache
def _is_punctuation(char: str) -> bool:
    return unicodedata.category(char)[0] in "PS"


def _trimmed(token: str) -> str:
    return token.strip("".join(filter(_is_punctuation, token)))


def coverage(net: Net, corpus: str | os.PathLike[str] | Iterable[str], *, encoding: str = "utf-8") -> Coverage:
    """Count the tokens of a text, a file or some lines that have an analysis.

    A token is what stands between blanks, less the punctuation at its ends. It counts as analysed if it is
    found as written, with that punctuation, in lower case, or with only its first letter a capital.
    """
    if isinstance(corpus, os.PathLike):
        corpus = decode_lines(os.fspath(corpus), read_chunks(corpus), encoding)

    @lru_cache(_REMEMBERED)
    def judge(token: str) -> tuple[str, bool]:
        word = _trimmed(token)
        spellings = dict.fromkeys((word, token, word.lower(), word.capitalize())) if word else ()
        return word, any(map(net.lookup, spellings))

    tokens, unknown = 0, Counter[str]()
    for text in [corpus] if isinstance(corpus, str) else corpus:
        for word, found in map(judge, text.split()):
            tokens += bool(word)
            if word and not found:
                unknown[word] += 1
    return Coverage(tokens, tokens - unknown.total(), unknown)
