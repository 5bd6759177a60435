"""How much of a text a net can analyse."""

import os
import unicodedata
from collections import Counter
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from lexfst._compiled import warn
from lexfst._net import Net, as_net
from lexfst.compat.source_kinds import file_name_warning
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.files import read_chunks
from lexfst.runtime.plumbing.text import BadLine, Lines, runs_of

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
    return unicodedata.category(char)[0] in "PS" and char != "\ufffd"  # which stands for a bad byte


def _trimmed(token: str) -> str:
    return token.strip("".join(filter(_is_punctuation, token)))


def coverage(
    net: Net,
    corpus: str | os.PathLike[str] | Lines,
    *,
    encoding: str = "utf-8",
    report: Callable[[Diagnostic], None] = warn,
) -> Coverage:
    """Count the tokens of a text, a file or some lines that have an analysis.

    A token is what stands between blanks, less the punctuation at its ends. It counts as analysed if it is
    found as written, with that punctuation, in lower case, or with only its first letter a capital.
    A line with a byte that is not text goes to `report`, and its other tokens count as usual.
    """
    net = as_net(net)
    if isinstance(corpus, str) and (mistake := file_name_warning(corpus)):
        report(mistake)
    if isinstance(corpus, os.PathLike):
        runs = runs_of(os.fspath(corpus), read_chunks(corpus), encoding)
    else:
        runs = runs_of(str(getattr(corpus, "name", "<corpus>")), corpus, encoding)

    @lru_cache(_REMEMBERED)
    def judge(token: str) -> tuple[str, bool]:
        word = _trimmed(token)
        spellings = dict.fromkeys((word, token, word.lower(), word.capitalize())) if word else ()
        return word, any(net.lookup(spelling, best=1) for spelling in spellings)

    tokens, unknown = 0, Counter[str]()
    for text in runs:
        if isinstance(text, BadLine):
            report(text.diagnostic)
        for word, found in map(judge, text.split()):
            tokens += bool(word)
            if word and not found:
                unknown[word] += 1
    return Coverage(tokens, tokens - unknown.total(), unknown)
