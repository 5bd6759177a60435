"""check-all: what became of every word of a lexicon."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lexfst._net import Net
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.flags import eliminate_flags
from lexfst.runtime.nets.symbols import UNKNOWN, visible
from lexfst.runtime.nets.transducer import Transducer, harmonize, minimal
from lexfst.runtime.plumbing import limits

_MOST_LISTED = 100_000_000  # words; listing more would take hours


class Checked(NamedTuple):
    analysis: str
    forms: list[str]


class Check:
    """Iterate over it, once, for the words that were asked for; the counts are complete after that.

    If `exhaustive` is false the source has too many words to list, and only failures are looked for. Then
    `single`, `multiple` and `outputs` stay 0, and `failure` is exact, or None for infinitely many.
    """

    def __init__(self, source: Net, result: Net, wanted: tuple[bool, bool, bool], limit: int) -> None:
        self._result, self._wanted, self.limit = result, wanted, limit
        with limits.blaming("the words of the source"):
            self._words = _analyses(source._core)
        self.words = paths.count_paths(self._words.graph)
        self.exhaustive = self.words is not None and self.words <= _MOST_LISTED
        self.single = self.multiple = self.outputs = 0
        self.failure: int | None = 0

    def __iter__(self) -> Iterator[Checked]:
        return self._list() if self.exhaustive else self._subtract()

    def _list(self) -> Iterator[Checked]:
        texts, answer = visible(self._words.symbols), self._result._down.exact
        labels = {name: label for label, name in enumerate(self._result._core.symbols)}
        theirs = [labels.get(name, UNKNOWN) for name in self._words.symbols]
        counts = [0, 0, 0]  # failures, singles, duplicates
        for word in paths.depth_first(self._words.graph):
            outputs = answer([theirs[label] for label in word]).outputs
            kind = min(len(outputs), 2)
            counts[kind] += 1
            self.outputs += len(outputs)
            if self._wanted[kind]:
                self.failure, self.single, self.multiple = counts
                yield Checked("".join([texts[label] for label in word]), [form for form, _ in outputs])
        self.failure, self.single, self.multiple = counts

    def _subtract(self) -> Iterator[Checked]:
        from lexfst.runtime.nets.algebra import subtract

        with limits.blaming("the difference between source and result"):
            table, graphs = harmonize(self._words, _analyses(self._result._core))
            lost = minimal(subtract(*graphs))
        self.failure = paths.count_paths(lost)
        texts = visible(table.names)
        for path, _ in islice(paths.shortest_first(lost), self.limit if self._wanted[0] else 0):
            yield Checked(paths.spell(path, texts)[0], [])


def _analyses(net: Transducer) -> Transducer:
    return eliminate_flags(net.side(lower=False).unweighted().minimized())


def check_all(
    source: Net,
    result: Net,
    *,
    singles: bool = False,
    duplicates: bool = True,
    failures: bool = True,
    limit: int = 100,
) -> Check:
    """Look each analysis of `source` down in `result`, in memory that does not grow with their number.

    Where listing cannot end, the `limit` shortest failures are found by subtracting automata.
    """
    return Check(source, result, (failures, singles, duplicates), limit)
