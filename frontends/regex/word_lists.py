"""Nets from lists of words."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets.symbols import EMPTY, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing.diagnostics import Source


def read_words(source: Source) -> Transducer:
    """One word a line, one symbol a character."""
    return _net_of(zip(line, line, strict=True) for line in source.text.split("\n") if line)


def read_spaced(source: Source, zero_is_digit: bool = False) -> Transducer:
    """A word a line, with blanks between symbols. Just two lines between empty ones are upper over lower."""
    special = {} if zero_is_digit else {"0": EMPTY, "%0": "0"}
    entries: list[Iterable[Pair]] = []
    for entry in re.finditer(r"(?:^[ \t]*[^ \t\n].*\n?)+", source.text, re.MULTILINE):
        lines = [
            [special.get(word, word) for word in re.findall(r"[^ \t]+", line)]
            for line in entry[0].strip().split("\n")
        ]
        sides = [lines] if len(lines) == 2 else [[line, line] for line in lines]
        entries += [zip_longest(upper, lower, fillvalue=EMPTY) for upper, lower in sides]
    return _net_of(entries)


def _net_of(words: Iterable[Iterable[Pair]]) -> Transducer:
    table, sketch = SymbolTable(), Sketch()
    start = sketch.add_state()
    following: dict[tuple[int, Pair], int] = {}  # the words form a tree
    for word in words:
        state = start
        for pair in word:
            source, state = state, following.get((state, pair), start)
            if state == start:
                state = following[source, pair] = sketch.add_state()
                sketch.add_arc(source, table.add(pair[0]), table.add(pair[1]), 0, state)
        sketch.set_final(state, 0)
    return Transducer(tuple(table.names), minimal(sketch.finish(start)))
