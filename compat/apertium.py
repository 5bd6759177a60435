"""Apertium's pair tests: `!@` comments in a rule file, and files with one pair string a line."""

import re

from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.twolevel.pair_strings import PairTest


def read_comments(source: Source) -> list[PairTest]:
    return _read(source, r"!@[ \t]*(\S.*)")


def read_pair_file(source: Source) -> list[PairTest]:
    return _read(source, r"(?m)^[ \t]*([^\s!].*)")


def _read(source: Source, pattern: str) -> list[PairTest]:
    return [
        PairTest((match[1].strip(),), False, source.place(match.start(1)))
        for match in re.finditer(pattern, source.text)
    ]
