"""Dropping the entries whose comment has a given word, as Apertium's builds do with `grep -v`.

    colour:color N ;   ! Dir/RL

The entries become blanks, so every other entry keeps its line and column.
"""

import re
from collections.abc import Sequence

from lexfst.runtime.plumbing.diagnostics import Source

_CODE = re.compile(r'(?:%.|"[^"]*"|[^!])*')  # a line up to its comment
_HEADING = re.compile(r"\s*(?i:LEXICON)\s+\S+")
_ENDS_ENTRY = re.compile(r"(?<!%)(?:%%)*;\s*\Z")


def without_entries(source: Source, words: Sequence[str]) -> Source:
    """An entry's comment is the one on the line where it ends."""
    if not any(word in source.text for word in words):
        return source
    is_marked = re.compile("|".join(map(re.escape, words))).search
    lines = source.text.split("\n")
    for number, line in enumerate(lines):
        if is_marked(line) and is_marked(line, len(code := _code(line))) and _ENDS_ENTRY.search(code):
            _blank_entry(lines, number)
    return Source(source.name, "\n".join(lines))


def _code(line: str) -> str:
    return code[0] if (code := _CODE.match(line)) else ""


def _blank_entry(lines: list[str], last: int) -> None:
    """Blank a line's code, and that of the lines before it on which its entry has begun."""
    for number in range(last, -1, -1):
        code = _code(lines[number])
        if number < last and (_ENDS_ENTRY.search(code) or code.isspace() or not code):
            return
        heading = _HEADING.match(code)
        kept = heading[0] if heading else ""
        lines[number] = kept.ljust(len(code)) + lines[number][len(code) :]
        if heading:
            return
