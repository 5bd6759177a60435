"""The symbols of a text, numbered as they are met, with the labels that each matches.

In `Owl`, the symbol `O` may match the labels of `O`, of `o` and of `Lst({AEIOU})`. That is worked out once.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.longest_match import LongestMatch
    from lexfst.runtime.kernels.lookup.match_index import MatchIndex


class TextSymbols:
    """`describe` gives the labels that a symbol matches, and whether it is a letter.

    Text is cut into the `long_symbols` by longest match, and into characters elsewhere. With `has_escapes`, a
    backslash is dropped, and what follows it is taken as it is. `edge` is the label that matches at both ends of a
    unit of input, or 0 if there is none.
    """

    if TYPE_CHECKING:
        index: MatchIndex
        describe: Callable[[str], tuple[Iterable[int], bool]]
        has_escapes: bool
        has_edges: bool
        known: LongestMatch
        texts: list[str]
        first_label: vector[int]  # the labels of symbol s are labels[first_label[s]:first_label[s + 1]]
        labels: vector[int]
        bits: vector[int]  # of each symbol's labels; see `next_symbols.py`
        is_letter: vector[int]

    def __init__(
        self,
        index: MatchIndex,
        describe: Callable[[str], tuple[Iterable[int], bool]],
        long_symbols: Iterable[str],
        edge: int,
        has_escapes: bool,
    ) -> None:
        self.index, self.describe, self.has_escapes, self.has_edges = index, describe, has_escapes, edge > 0
        self.known, self.texts = LongestMatch(), []
        self.first_label.push_back(0)
        self.add("", [], False)  # NO_SYMBOL
        self.add("", [edge] if edge else [], False)  # EDGE_SYMBOL
        for text in filter(None, long_symbols):
            self.learn(text)

    def add(self, text: str, labels: Iterable[int], is_letter: cython.bint) -> cython.int:
        one: uint64_t = 1
        bits: uint64_t = 0
        label: cython.int
        distinct = sorted(set(labels))
        if distinct and not 0 < distinct[0] <= distinct[len(distinct) - 1] < self.index.bits.size():
            raise ValueError("a symbol matches a label that does not exist")
        for label in distinct:
            self.labels.push_back(label)
            bits |= one << self.index.bits[label]
        self.first_label.push_back(self.labels.size())
        self.bits.push_back(bits)
        self.is_letter.push_back(is_letter)
        self.texts.append(text)
        return len(self.texts) - 1

    def learn(self, text: str) -> cython.int:
        labels, is_letter = self.describe(text)
        symbol: cython.int = self.add(text, labels, is_letter)
        self.known.add(text.encode("utf-8", "surrogatepass"), symbol)
        return symbol

    def cut(self, data: bytes, is_whole: cython.bint, symbols: cython.pointer[vector[cython.int]]) -> bytes:
        """Append the symbols of UTF-8 text.

        Unless the text `is_whole`, its end may be the start of a longer symbol. That rest is given back.
        """
        text = cython.declare(cython.p_const_char, data)
        size: cython.int = len(data)
        at: cython.int = 0
        while at < size:
            is_escape: cython.bint = self.has_escapes and text[at] == ord("\\")
            if is_escape and at + 1 == size and not is_whole:
                break
            start: cython.int = at + (is_escape and at + 1 < size)
            symbol: cython.int = self.known.match(text + start, size - start)
            if self.known.may_go_on and not is_whole:
                break
            at = start + self.known.length
            if symbol < 0:
                symbol = self.learn(data[start:at].decode("utf-8", "surrogatepass"))
            symbols.push_back(symbol)
        return data[at:]
