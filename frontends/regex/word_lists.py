"""Nets from lists of words, for `read text`, `read spaced-text`, `@txt"file"` and `@stxt"file"`.

A word list has a word on each line, and each character is a symbol. *Spaced text* has blanks between its symbols,
so it can hold multi-character symbols: `c a t +Pl`.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from lexfst.frontends.dialect_notes import note_difference
from lexfst.frontends.regex.notation import Notation, dialects_differing
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.symbols import EMPTY, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing.diagnostics import Source

_BLOCK = re.compile(r"(?:^[ \t]*[^ \t\n].*\n?)+", re.MULTILINE)  # the lines between two empty ones
_EMPTY_LINE = re.compile(r"^\n", re.MULTILINE)
_OUTER_BLANK = re.compile(r"(?<=\S)[^\S\n]++$|^[^\S\n]++(?=\S)", re.MULTILINE)
_THREE_LINES = re.compile(r"(?:^[ \t]*[^ \t\n].*(?:\n|\Z)){3}", re.MULTILINE)
_ZERO = re.compile(r"(?<![^ \t\n])%?0(?![^ \t\n])")
_PAIRING_COLON = re.compile(r"(?<=[^ \t\n\\]):(?=[^ \t\n])")
_LETTER_PAIR = re.compile(r"(\\:|.)(?::(\\:|.))?")


def read_list(source: Source, notation: Notation, session: Session, *, spaced: bool, inserted: bool) -> Transducer:
    """The net of a word list or of spaced text. It is `inserted` if an expression names it, and not a command."""
    for choice, pattern, message in _choices(spaced, inserted):
        if (dialects := dialects_differing(notation, choice)) and (match := pattern.search(source.text)):
            note_difference(session, source.place(match.start()), dialects, message)
    colons = notation.colons_pair_in_lists and not inserted
    if spaced:
        return _net_of(_spaced_entries(source.text, notation, colons))
    if blanks := list(_OUTER_BLANK.finditer(source.text)):
        hint = f"Lines with a blank at their start or end: {len(blanks)}. Every character of a line counts."
        session.warn("odd-character", "this blank is part of the word", source.place(blanks[0].start()), hint)
    lines = [line for line in source.text.split("\n") if line]
    if inserted and notation.empty_line_is_word and _EMPTY_LINE.search(source.text):
        lines.append("")
    return _net_of(
        _letter_pairs(line) if colons and ":" in line else zip(line, line, strict=True) for line in lines
    )


def _choices(spaced: bool, inserted: bool) -> Iterator[tuple[str, re.Pattern[str], str]]:
    """The notation's fields that can matter to a file. Each has a pattern for the affected text, and a message."""
    if spaced:
        yield "spaced_lines_in_twos", _THREE_LINES, "each of these lines is a word here, but each two are a pair"
        yield "spaced_zero_is_digit", _ZERO, "'0' is the empty string here and '%0' the digit, but not"
    elif inserted:
        yield "empty_line_is_word", _EMPTY_LINE, "this empty line is skipped here, but is the empty word"
    if not inserted:
        yield "colons_pair_in_lists", _PAIRING_COLON, "this ':' is a character here, but makes a pair"


def _letter_pairs(word: str) -> list[Pair]:
    """One symbol a character, but `a:b` is a pair and `\\:` the colon."""
    return [(upper[-1], (lower or upper)[-1]) for upper, lower in _LETTER_PAIR.findall(word)]


def _symbol_pair(symbol: str) -> Pair:
    sides = [side.replace("\\:", ":") for side in _PAIRING_COLON.split(symbol, 1)]
    return sides[0], sides[-1]


def _spaced_entries(text: str, notation: Notation, colons: bool) -> Iterator[Iterable[Pair]]:
    """The pairs of each word. A block of exactly two lines is one word: the upper side over the lower."""
    special = {} if notation.spaced_zero_is_digit else {"0": EMPTY, "%0": "0"}
    for block in _BLOCK.findall(text):
        lines = [
            [special.get(word, word) for word in re.findall(r"[^ \t]+", line)] for line in block.strip().split("\n")
        ]
        if colons and _PAIRING_COLON.search(block):
            yield from (map(_symbol_pair, line) for line in lines)
        elif len(lines) == 2 or notation.spaced_lines_in_twos:
            for upper, lower in zip_longest(lines[::2], lines[1::2]):
                yield zip_longest(upper, lower or upper, fillvalue=EMPTY)
        else:
            yield from (zip(line, line, strict=True) for line in lines)


def _net_of(words: Iterable[Iterable[Pair]]) -> Transducer:
    table, builder = SymbolTable(), GraphBuilder()
    start = builder.add_state()
    following: dict[tuple[int, Pair], int] = {}  # the words form a tree
    for word in words:
        state = start
        for pair in word:
            source, state = state, following.get((state, pair), start)
            if state == start:
                state = following[source, pair] = builder.add_state()
                builder.add_arc(source, table.add(pair[0]), table.add(pair[1]), 0, state)
        builder.set_final(state, 0)
    return Transducer(tuple(table.names), minimal(builder.finish(start)))
