"""The words of a net that are nearest to a given one. A word's *cost* is its edit distance plus its weight."""

import math
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.lookup.nearest_strings import NearestStrings
from lexfst.runtime.kernels.lookup.side_subsets import SideSubsets
from lexfst.runtime.nets.matching import text_labels
from lexfst.runtime.nets.spelling import multichar, on_side, spelt_out
from lexfst.runtime.nets.symbols import cut, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_STATES_A_STEP = 2  # a step of the search takes the memory of so many states of a net


class Nearest(NamedTuple):
    """Each word as its symbols, with its cost; the cheapest first. If words may be missing, `note` says why."""

    words: list[tuple[list[str], float]]
    note: str = ""


class NearestWords:
    """One side of a net, ready for the search. An edit inserts, deletes or replaces one character.

    With `as_foma`, an edit is of a whole symbol, and weights count for nothing.
    """

    def __init__(self, net: Transducer, lower: bool = True, as_foma: bool = False, obey_flags: bool = True) -> None:
        if not as_foma:
            net = spelt_out(net, multichar(net.symbols), lower)
        flags = flags_in(net.symbols, as_foma)
        if not obey_flags:
            flags = {label: flag._replace(operator="C") for label, flag in flags.items()}
        self._names = net.symbols
        self._labels = text_labels(net)
        self._present = on_side(net, lower)
        self._long_symbols = multichar(self._present)
        self._most_steps = limits.current().states // _STATES_A_STEP
        side = SideSubsets(net.graph, flags, len(net.symbols), lower, not as_foma, self._most_steps)
        self._search = NearestStrings(side)

    def symbols_of(self, word: str) -> list[str]:
        """The word is put in the Unicode normal form whose characters the net has, if its own form is not that."""
        spellings = (word, unicodedata.normalize("NFC", word), unicodedata.normalize("NFD", word))
        fitting = min(spellings, key=lambda text: sum(char not in self._present for char in text))
        return cut(word if self._long_symbols else fitting, self._long_symbols)

    def nearest(self, word: str, most: int, dearest: float = math.inf) -> Nearest:
        symbols = self.symbols_of(word)
        names = [*self._names, *dict.fromkeys(name for name in symbols if name not in self._labels)]
        unknown = {name: label for label, name in enumerate(names[len(self._names) :], len(self._names))}
        labels = [self._labels.get(name) or unknown[name] for name in symbols]
        bounds = limits.current()
        found, is_finished = self._search.nearest(
            labels, min(most, bounds.results), dearest, bounds.states // _STATES_A_STEP
        )
        words = [([names[label] for label in spelling], round(cost, 5) + 0.0) for spelling, cost in found]
        note = ""
        if not is_finished:
            note = f"the search for words near '{word[:60]}' was given up (limit states={bounds.states})"
        elif len(found) == bounds.results < most:
            note = f"only {len(found)} words near '{word[:60]}' are given (limit results={bounds.results})"
        return Nearest(sorted(words, key=lambda item: (item[1], item[0])), note)


def aligned(one: Sequence[str], other: Sequence[str]) -> list[tuple[str, str]]:
    """The two strings paired symbol by symbol with the fewest edits. A gap is the empty string."""
    costs = [list(range(len(other) + 1))]
    for row, symbol in enumerate(one, 1):
        above, line = costs[-1], [row]
        for column, partner in enumerate(other):
            line.append(min(above[column] + (symbol != partner), above[column + 1] + 1, line[column] + 1))
        costs.append(line)
    pairs = []
    row, column = len(one), len(other)
    while row or column:
        if row and costs[row][column] == costs[row - 1][column] + 1:
            row -= 1
            pairs.append((one[row], ""))
        elif (
            row
            and column
            and costs[row][column] == costs[row - 1][column - 1] + (one[row - 1] != other[column - 1])
        ):
            row, column = row - 1, column - 1
            pairs.append((one[row], other[column]))
        else:
            column -= 1
            pairs.append(("", other[column]))
    return pairs[::-1]
