"""What the levels below a grammar may make of its output, whatever their contexts.

    hest>ar       the rules' output
    hestar        the word, after a later level has deleted >

A user asks why `hester` is missing, but the rules that could give it would give `hest>er`. So to hold their output
against the word, each symbol counts as any text that the later levels could turn it into.
"""

from collections.abc import Sequence
from functools import cache

from lexfst.runtime.nets.symbols import EDGE, EMPTY, RESERVED, cut, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.twolevel.rules import RuleSystem


class LaterSpellings:
    def __init__(self, levels: Sequence[RuleSystem | Transducer] = ()) -> None:
        self._changes: list[dict[str, set[str]]] = []  # for each level, what each symbol may become
        for level in levels:
            self._changes.append({})
            for upper, lower in level.pairs() if isinstance(level, Transducer) else level.pairs:
                if not {upper, lower} & {*RESERVED[1:], EDGE}:
                    self._changes[-1].setdefault(upper, set()).add(lower)
        self.of = cache(self._texts_of)
        self.insertions = sorted(self.of(EMPTY) - {""})

    def _texts_of(self, symbol: str) -> set[str]:
        """Letters may also stay as they are. If a later level changes them all the same, that level is to blame."""
        symbols = {symbol}
        for changes in self._changes:
            symbols = {new for old in symbols for new in changes.get(old, {old})} | (symbols & {EMPTY})
        if symbol[0].isalpha():
            symbols.add(symbol)
        return {"" if name == EMPTY or parse_flag(name) else name for name in symbols}

    def may_give(self, output: str, word: str) -> bool:
        reached = self._with_insertions({0}, word)
        for symbol in cut(output, {name for changes in self._changes for name in changes}):
            ends = {at + len(text) for at in reached for text in self.of(symbol) if word.startswith(text, at)}
            reached = self._with_insertions(ends, word)
        return len(word) in reached

    def _with_insertions(self, positions: set[int], word: str) -> set[int]:
        for at in range(len(word)):
            if at in positions:
                positions |= {at + len(text) for text in self.insertions if word.startswith(text, at)}
        return positions
