"""What hfst-pmatch writes: the text with each match rewritten and tagged, or a list of the matches.

an owl      ->   an <Bird>owl</Bird>      or, with `locate`,   3|3|owl|<Bird>
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lexfst.compat.streams.units import Lines, Paragraphs, Role, parts_by_batch
from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.matching import Reading, Search, Symbols, pattern_matcher
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.tokens import Tags
from lexfst.runtime.plumbing.running_text import RunningText, encoded

_RULE = "-" * 24


class _Stretch(NamedTuple):
    """A match, or the gap between two."""

    length: int  # in symbols
    written: str  # with `locate`, the fields after the start
    tags: tuple[str, ...] = ()


class _Writer:
    def __init__(self, patterns: Patterns, shows_weights: bool) -> None:
        self.tags = Tags(patterns)
        self.locates = patterns.is_on("locate-patterns")
        self._shows_weights = shows_weights
        self._extracts, self._deletes, self._marks = (
            patterns.is_on(f"{name}-patterns") for name in ("extract", "delete", "mark")
        )

    def gap(self, symbols: Symbols) -> _Stretch:
        return _Stretch(len(symbols), "" if self.locates or self._extracts else "".join(symbols))

    def match(self, symbols: Symbols, readings: list[Reading]) -> _Stretch:
        weight, output, marks = readings[0]
        tags = tuple(self.tags[name] for name, _, _ in marks if name in self.tags)
        if not self.locates:
            return _Stretch(len(symbols), self._tagged(readings[0]), tags)
        fields = [str(len(symbols)), "".join(output), "".join(tags[-1:]), *[f"{weight:g}"] * self._shows_weights]
        return _Stretch(len(symbols), "|".join(fields), tags)

    def _tagged(self, reading: Reading) -> str:
        """A tag opens at the start of the innermost scope, so the text of each open scope is kept apart."""
        _, output, marks = reading
        scopes, done = [""], 0
        for name, place, _ in (*marks, ("", len(output), 0)):
            if len(scopes) > 1 or not self._extracts:
                scopes[-1] += "".join(output[done:place])
            done, tag = place, self.tags.get(name)
            if name == control.ENTRY:
                scopes.append("")
            elif name == control.EXIT and len(scopes) > 1:
                scopes[-2:] = ["".join(scopes[-2:])]
            elif tag and self._deletes:
                scopes[-1] = tag
            elif tag and self._marks:
                scopes[-1] = f"{tag}{scopes[-1]}</{tag[1:]}"
        return "".join(scopes)


def run(
    patterns: Patterns, text: RunningText, by_line: bool, shows_weights: bool = False, heaviest: float = math.inf
) -> Iterator[bytes]:
    """The patterns' variables say what is written. A match that weighs more than `heaviest` does not count."""
    writer = _Writer(patterns, shows_weights)
    search = Search({control.ENTRY, control.EXIT, *writer.tags}, True, None, heaviest, False, writer.locates)
    scanner = pattern_matcher(patterns, cuts_long_symbols=True).scanner(writer.match, writer.gap, text.warn, search)
    counts = Counter[str]() if patterns.is_on("count-patterns") else None
    position, has_matches = 0, False  # in the present unit
    for batch in parts_by_batch(text, Lines() if by_line else Paragraphs()):
        written = []
        for role, part in batch:
            stretches: list[_Stretch] = scanner.feed(part, role is Role.ENDED)
            if counts is not None:
                counts.update(tag for stretch in stretches for tag in stretch.tags)
            if not writer.locates:
                written += [stretch.written for stretch in stretches]
                written.append(("\n" if by_line else "\n\n") * (role is Role.ENDED))
                continue
            for stretch in stretches:
                if stretch.written:
                    written.append(f"{position}|{stretch.written}\n")
                    has_matches = True
                position += stretch.length
            if role is Role.ENDED:
                written.append("\n" * has_matches)
                position, has_matches = 0, False
        yield encoded("".join(written))
    if counts is not None:
        rows = [f"{tag}\t\t{count}\n" for tag, count in sorted(counts.items())]
        yield encoded(f"\nPattern\t\t# of matches\n{_RULE}\n{''.join(rows)}{_RULE}\nTotal:\t\t{counts.total()}\n\n")
