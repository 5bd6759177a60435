"""How much of a text a net can analyse."""

import os
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from lexfst._compiled import warn
from lexfst._net import Net, as_net
from lexfst.compat.source_kinds import file_name_warning
from lexfst.runtime.nets.word_matching import is_letter
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.files import read_chunks
from lexfst.runtime.plumbing.text import Lines
from lexfst.text.analysing import text_runs


class Coverage(NamedTuple):
    tokens: int
    analysed: int
    unknown: Counter[str]

    @property
    def share(self) -> float:
        return self.analysed / self.tokens if self.tokens else 0.0


def coverage(
    net: Net,
    corpus: str | os.PathLike[str] | Lines,
    *,
    encoding: str = "utf-8",
    report: Callable[[Diagnostic], None] = warn,
) -> Coverage:
    """Count the words of a text, a file or some lines that have an analysis.

    The tokens are those of `Net.analyse`, less the punctuation. A line with a byte that is not text goes to
    `report`, and its other tokens count as usual.
    """
    net = as_net(net)
    if isinstance(corpus, str) and (mistake := file_name_warning(corpus)):
        report(mistake)
    if isinstance(corpus, os.PathLike):
        runs = text_runs(os.fspath(corpus), read_chunks(corpus), encoding, report)
    else:
        runs = text_runs(str(getattr(corpus, "name", "<corpus>")), corpus, encoding, report)
    words, unknown = 0, Counter[str]()
    for run in runs:
        for text, _, _, readings in net.analyse(run, report=report):
            if text.isalnum() or any(map(is_letter, text)):
                words += 1
                if not readings:
                    unknown[text] += 1
    return Coverage(words, words - unknown.total(), unknown)
