"""Strings of pairs that a user has aligned, and the rules that reject them."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lexfst.runtime.nets.symbols import EDGE, EMPTY, RESERVED, Pair, cut, parse_flag, show_pair
from lexfst.runtime.plumbing.diagnostics import Place
from lexfst.runtime.twolevel.rules import EDGE_PAIR, OTHER_PAIR, RuleSystem

UNDECLARED = -1


class Alignment(NamedTuple):
    """A string of pairs, with the word's edges. `numbers` has each pair's number in the rules, or UNDECLARED."""

    pairs: tuple[Pair, ...]
    numbers: tuple[int, ...]

    def inner(self) -> list[Pair]:
        return [pair for pair in self.pairs if pair != EDGE_PAIR]

    def lower(self) -> list[str]:
        return [lower for _, lower in self.pairs if lower != EMPTY]

    def text(self) -> str:
        return "".join(symbol for symbol in self.lower() if not parse_flag(symbol))

    def position(self, index: int) -> int:
        """The number that a user gives to the pair at this index: from 1, not counting edges."""
        return 1 + sum(pair != EDGE_PAIR for pair in self.pairs[:index])


class Rejection(NamedTuple):
    """`position` counts pairs from 1. `rule` is None if the pair there is not feasible at all."""

    rule: str | None
    place: Place | None
    position: int
    pair: str  # empty at the end of the word

    def __str__(self) -> str:
        if self.rule is None:
            return f"the pair {self.pair} at position {self.position} is not in the alphabet"
        where = f"at position {self.position} ({self.pair})" if self.pair else "at the end of the word"
        return f"{name_of(self.rule, self.place)} rejects it {where}"


class PairTest(NamedTuple):
    """One line of blank-separated pairs, or a lexical line and a surface line."""

    lines: tuple[str, ...]
    negative: bool
    place: Place

    def pairs(self, symbols: Iterable[str]) -> list[Pair]:
        return (
            align_strings(self.lines[0], self.lines[1], symbols)
            if len(self.lines) == 2
            else read_pairs(self.lines[0])
        )


def name_of(rule: str, place: Place | None) -> str:
    return f'"{rule}" ({place.file}:{place.line})' if place else f'"{rule}"'


def align_strings(lexical: str, surface: str, symbols: Iterable[str]) -> list[Pair]:
    """Pair two strings by position, padding the shorter. A bare 0 is a gap, and % escapes a character."""
    known = set(symbols) - {*RESERVED, EDGE}

    def side(text: str) -> list[str]:
        chars = re.findall("%?.", text)
        found, at = [], 0
        for symbol in cut("".join(char[-1] for char in chars), known):
            found.append(EMPTY if symbol == chars[at] == "0" else symbol)
            at += len(symbol)
        return found

    return list(zip_longest(side(lexical), side(surface), fillvalue=EMPTY))


def read_pairs(text: str) -> list[Pair]:
    """`a b:c d:0`, where a backslash escapes a character."""
    found = []
    for item in re.findall(r"(?:\\.|[^ \t])+", text):
        match = re.fullmatch(r"((?:\\.|[^:])+):(.+)", item)
        upper, lower = (
            EMPTY if side == "0" else re.sub(r"\\(.)", r"\1", side)
            for side in (match.groups() if match else (item, item))
        )
        found.append((upper, lower))
    return found


def alignment_of(system: RuleSystem, pairs: Sequence[Pair]) -> Alignment:
    numbers = {pair: number for number, pair in enumerate(system.pairs)}
    edge = [EDGE_PAIR] if system.edges != "none" else []
    whole = (*edge, *pairs, *edge)
    seen = [
        OTHER_PAIR if upper == lower and upper not in system.symbols else (upper, lower) for upper, lower in whole
    ]
    return Alignment(whole, tuple(numbers.get(pair, UNDECLARED) for pair in seen))


def rejections(system: RuleSystem, pairs: Sequence[Pair]) -> list[Rejection]:
    alignment = alignment_of(system, pairs)

    def rejection(rule: str | None, place: Place | None, index: int) -> Rejection:
        pair = alignment.pairs[index] if index < len(alignment.pairs) else EDGE_PAIR
        return Rejection(rule, place, alignment.position(index), "" if pair == EDGE_PAIR else show_pair(pair))

    if UNDECLARED in alignment.numbers:
        return [
            rejection(None, None, index) for index, number in enumerate(alignment.numbers) if number == UNDECLARED
        ]
    found = []
    for parts in system.grouped():
        if stops := [index for part in parts if (index := part.stops_at(alignment.numbers)) is not None]:
            found.append(rejection(parts[0].name, parts[0].place, min(stops)))
    return found
