"""Finding alignments of one word: those that the rules accept, and the one that they object to least.

An *alignment* pairs a lexical string with a surface form, symbol by symbol, as in `k i t a B:b ^:0 I:ı`.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.symbols import EMPTY, Pair, SymbolTable, parse_flag, show_symbol
from lexfst.runtime.nets.transducer import chain, minimal
from lexfst.runtime.twolevel.clauses import Finding, nearest_feasible_pair
from lexfst.runtime.twolevel.later_spellings import LaterSpellings
from lexfst.runtime.twolevel.pair_languages import skipping_zeros
from lexfst.runtime.twolevel.pair_strings import UNDECLARED, Alignment
from lexfst.runtime.twolevel.realizations import Choice, Choices, choices_for
from lexfst.runtime.twolevel.routes import Routes
from lexfst.runtime.twolevel.rules import EDGE_PAIR, OTHER_PAIR, RuleSystem

_MOST_ALIGNMENTS = 100
_MOST_STEPS = 30_000
# What the search pays: for each rule that rejects, for a pair outside the alphabet, and for any change.
_REJECTION, _UNDECLARED, _CHANGE = 100, 450, 1
_INSERTED_LATER = 150  # for a symbol that only a later level could have put in


class _Point(NamedTuple):
    read: int  # symbols of the lexical string
    written: int  # characters of the surface form
    states: tuple[int, ...]  # of each rule; -1 once it has rejected


class _Candidate(NamedTuple):
    """The beginning of an alignment, on a heap: the cheapest first, and among equals the oldest."""

    cost: int
    serial: int
    point: _Point | None  # None if the alignment is complete
    alignment: Alignment


def is_close(cost: int, best: int) -> bool:
    """Whether an alignment of this cost is rejected by at most one more rule than the best alignment."""
    return cost // _REJECTION <= best // _REJECTION + 1


class Aligner:
    def __init__(self, system: RuleSystem) -> None:
        self.system = system = skipping_zeros(system)
        self._parts = system.grouped()
        self.known = set(system.symbols)
        self.by_upper: dict[str, list[int]] = {}
        for number, (upper, _) in enumerate(system.pairs):
            self.by_upper.setdefault(upper, []).append(number)
        self._rows: list[dict[int, dict[int, int]]] = [{} for _ in system.rules]

    def _seen(self, word: Sequence[str]) -> list[str]:
        """The symbols of the word that the rules see: all but the flags that they do not know."""
        return [symbol for symbol in word if symbol in self.known or not parse_flag(symbol)]

    def _run(self, word: Sequence[str], rules: Sequence[int]) -> tuple[Graph, SymbolTable]:
        """The word under some of the rules; an arc's lower label is its pair's number plus one."""
        table = SymbolTable([*self.system.symbols, *word])
        plain = choices_for(self.system, table)
        *of_label, of_edge = ([Choice(pair, pair + 1) for pair, _ in row or ()] for row in plain.rows())
        system = self.system._replace(rules=tuple(part for number in rules for part in self._parts[number]))
        lexicon = chain([(table.labels[symbol],) * 2] for symbol in self._seen(word))
        return Routes(lexicon, system, Choices([*of_label], of_edge)).best().graph, table

    def accepted(self, word: Sequence[str]) -> list[Alignment]:
        graph, table = self._run(word, range(len(self._parts)))
        found = []
        for path, _ in islice(paths.shortest_first(minimal(graph)), _MOST_ALIGNMENTS):
            pairs = [(self.system.pairs[code - 1], table.names[symbol]) for symbol, code in path]
            spelt = tuple((name, name) if pair == OTHER_PAIR else pair for pair, name in pairs)
            found.append(Alignment(spelt, tuple(code - 1 for _, code in path)))
        return found

    def symbols_without_pairs(self, word: Sequence[str]) -> list[Finding]:
        """A finding for each symbol of the word that no feasible pair has on its upper side."""
        return [
            Finding(
                "undeclared",
                "",
                self.system.place,
                position,
                f"the Alphabet has no pair with {show_symbol(symbol)} on top",
            )
            for position, symbol in enumerate(self._seen(word), 1)
            if symbol in self.known and symbol not in self.by_upper
        ]

    def blocking(self, word: Sequence[str]) -> list[int]:
        """A minimal set of rules that together leave the word no form."""
        needed = list(range(len(self._parts)))
        for rule in reversed(range(len(needed))):
            others = [number for number in needed if number != rule]
            if self._run(word, others)[0].is_empty():
                needed = others
        return needed

    def nearest(
        self, word: Sequence[str], surface: str | None, later: LaterSpellings | None = None
    ) -> list[tuple[int, Alignment]]:
        """The cheapest alignment of the word with `surface`, and those close to it, each with its cost.

        If `surface` is None, any form will do. A rule that has rejected an alignment is not asked again, so a cost
        counts the rules that object, and not the places where they do. `later` is for the levels that come
        between these rules and the surface.
        """
        later = later or LaterSpellings()
        found: list[tuple[int, Alignment]] = []
        symbols = [EDGE_PAIR[0], *self._seen(word), EDGE_PAIR[0]]
        serial = count()
        starts = tuple(rule.graph.start for rule in self.system.rules)
        heap = [_Candidate(0, next(serial), _Point(0, 0, starts), Alignment((), ()))]
        seen: set[_Point] = set()
        while heap and len(seen) < _MOST_STEPS and (not found or is_close(heap[0].cost, found[0][0])):
            cost, _, point, so_far = heapq.heappop(heap)
            if point is None:
                found.append((cost, so_far))
                continue
            if point in seen:
                continue
            seen.add(point)
            read, written, states = point
            if read == len(symbols):
                rules = zip(self.system.rules, states, strict=True)
                unfinished = sum(state >= 0 and rule.graph.final(state) == math.inf for rule, state in rules)
                heapq.heappush(heap, _Candidate(cost + unfinished * _REJECTION, next(serial), None, so_far))
                continue
            rest = None if surface is None else surface[written:]
            for text in later.insertions if rest and read else ():
                if rest and rest.startswith(text):
                    following = point._replace(written=written + len(text))
                    heapq.heappush(heap, _Candidate(cost + _INSERTED_LATER, next(serial), following, so_far))
            for pair, number, length in self._moves(symbols[read], rest, read == 0, later):
                after = self._step(
                    states, nearest_feasible_pair(self.system, pair) if number == UNDECLARED else number
                )
                price = (after.count(-1) - states.count(-1)) * _REJECTION + (pair[0] != pair[1]) * _CHANGE
                price += _UNDECLARED * (number == UNDECLARED)
                following = _Point(read + (pair[0] != EMPTY), written + length, after)
                longer = Alignment((*so_far.pairs, pair), (*so_far.numbers, number))
                heapq.heappush(heap, _Candidate(cost + price, next(serial), following, longer))
        return found

    def _moves(
        self, symbol: str, rest: str | None, at_start: bool, later: LaterSpellings
    ) -> Iterator[tuple[Pair, int, int]]:
        """Each pair that fits, with its number and how much of the rest of the surface form it spells."""
        at_edge = symbol == EDGE_PAIR[0]
        if at_edge and (at_start or not rest):
            yield EDGE_PAIR, self.system.pairs.index(EDGE_PAIR), 0
        for upper in () if at_start else (EMPTY,) if at_edge else (EMPTY, symbol):
            options = {self.system.pairs[n][1]: n for n in self.by_upper.get(upper, ())}
            if upper not in self.known:
                options[upper] = self.system.pairs.index(OTHER_PAIR)
            if rest is not None:
                options = dict.fromkeys([*rest[:1], *([EMPTY] if upper != EMPTY else [])], UNDECLARED) | options
            for lower, number in options.items():
                texts = [""] if rest is None or lower == EMPTY else sorted(later.of(lower))
                yield from (((upper, lower), number, len(x)) for x in texts if (rest or "").startswith(x))

    def _step(self, states: tuple[int, ...], pair: int) -> tuple[int, ...]:
        after = []
        for rule, rows, state in zip(self.system.rules, self._rows, states, strict=True):
            if state not in rows:
                rows[state] = rule.row(state) if state >= 0 else {}
            after.append(rows[state].get(rule.labels[pair], -1))
        return tuple(after)
