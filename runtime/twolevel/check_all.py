"""check-all: what became of every word of a lexicon once it was put under its rules.

The *source* is the lexicon, and the *result* is the lexicon under the rules. A *failure* is an analysis of the
source that has no form in the result. There are three ways to find the failures:

    _list       If the source has few enough words, each is listed, and looked down in the result.
    _subtract   If it has too many, or infinitely many, the result's analyses are subtracted from the source's.
    _search     If the flags cannot be compiled away for that, they count as symbols in the subtraction.
                Each analysis that is left is then looked down.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lexfst.runtime.nets import graph_ops, paths
from lexfst.runtime.nets.flag_elimination import eliminate_flags
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.symbols import EPSILON, UNKNOWN, flags_in, visible
from lexfst.runtime.nets.transducer import Transducer, harmonize, minimal
from lexfst.runtime.plumbing import limits

_MOST_LISTED = 100_000_000  # words; listing more would take hours
_SPARE_STATES = 1_000_000  # if eliminating the flags of a cyclic net adds more states, `_search` is used instead
_MOST_CANDIDATES = 20_000  # analyses that `_search` looks down, beyond the limit on failures


class Checked(NamedTuple):
    analysis: str
    forms: list[str]


class Check:
    """Iterate over it once, to get the words that were asked for. After that the counts are complete.

    `wanted` says whether to yield the words with no form, those with one, and those with several. `failure`,
    `single` and `multiple` count those three kinds, and `outputs` counts the forms.

    If `exhaustive` is false, the source has too many words to list, and only failures are looked for. At most
    `limit` of them are yielded, and `single`, `multiple` and `outputs` stay 0. `failure` is exact, or None for
    infinitely many. Only where the flags are too many to compile away may it be a lower bound, and then `note` says
    so.
    """

    def __init__(self, source: Transducer, result: Transducer, wanted: tuple[bool, bool, bool], limit: int) -> None:
        self._source, self._result, self._wanted, self.limit = source, result, wanted, limit
        self._lookup = Lookup(result, upward=False)
        with limits.blaming("the words of the source"):
            self._words = _analyses(source)
        self.words = paths.count_paths(self._words.graph) if self._words else None
        self.exhaustive = self.words is not None and self.words <= _MOST_LISTED
        self.single = self.multiple = self.outputs = 0
        self.failure: int | None = 0
        self.note = ""

    def __iter__(self) -> Iterator[Checked]:
        if self._words and self.exhaustive:
            return self._list(self._words)
        return self._subtract(self._words) if self._words else self._search()

    def _list(self, words: Transducer) -> Iterator[Checked]:
        texts, answer = visible(words.symbols), self._lookup.exact
        theirs = self._labels_in_result(words.symbols)
        counts = [0, 0, 0]  # of words with no form, one, and more; `_wanted` has the same order
        for word in paths.depth_first(words.graph):
            outputs = answer([theirs[label] for label in word]).outputs
            kind = min(len(outputs), 2)
            counts[kind] += 1
            self.outputs += len(outputs)
            if self._wanted[kind]:
                self.failure, self.single, self.multiple = counts
                yield Checked("".join([texts[label] for label in word]), [form for form, _ in outputs])
        self.failure, self.single, self.multiple = counts

    def _subtract(self, words: Transducer) -> Iterator[Checked]:
        with limits.blaming("the difference between source and result"):
            if kept := _analyses(self._result):
                table, graphs = harmonize(words, kept)
                lost = minimal(graph_ops.subtract(*graphs))
        if not kept:
            yield from self._search()
            return
        self.failure = paths.count_paths(lost)
        texts = visible(table.names)
        for path, _ in islice(paths.shortest_first(lost), self.limit if self._wanted[0] else 0):
            yield Checked(paths.spell(path, texts)[0], [])

    def _search(self) -> Iterator[Checked]:
        """Subtract with the flags as symbols. What is left is a failure, unless other flags give it a form."""
        with limits.blaming("the difference between source and result"):
            table, graphs = harmonize(_upper_side(self._source), _upper_side(self._result))
            lost = graph_ops.subtract(*graphs).relabelled(lambda upper, _: [(upper, EPSILON)])
            candidates = paths.succeeding_paths(lost, flags_in(table.names))
        texts, theirs = visible(table.names), self._labels_in_result(table.names)
        self.failure = count = 0
        with suppress(OverflowError):  # the search through the flags was given up
            for path, _ in islice(candidates, _MOST_CANDIDATES + self.limit):
                if not self._lookup.exact([theirs[label] for label, _ in path], best=1).outputs:
                    self.failure = count = count + 1
                    if count > self.limit:
                        break
                    if self._wanted[0]:
                        yield Checked(paths.spell(path, texts)[0], [])
            if next(candidates, None) is None:
                return
        self.note = "there may be more failures: the flags are too many to count them all"

    def _labels_in_result(self, symbols: Sequence[str]) -> list[int]:
        labels = {name: label for label, name in enumerate(self._result.symbols)}
        return [labels.get(name, UNKNOWN) for name in symbols]


def _upper_side(net: Transducer) -> Transducer:
    return net.side(lower=False).unweighted().minimized()


def _analyses(net: Transducer) -> Transducer | None:
    """The upper side without flags; None if it is cyclic, and its flags would make it far larger."""
    upper = _upper_side(net)
    if upper.graph.topological_order() is not None:
        return eliminate_flags(upper)
    room = min(upper.graph.states + _SPARE_STATES, limits.current().states)
    with suppress(OverflowError), limits.limits(states=room):
        return eliminate_flags(upper)
    return None
