"""The one pattern that reads a whole plain entry, such as `goose:geese Noun "weight: 2" ;`.

A *plain* entry stands on one line and has no regular expression. Nearly all of a large lexicon is such lines.
Whatever the pattern does not take goes to the parser.
"""

import re
from functools import cache

from lexfst.frontends.dialects import XEROX, Dialect
from lexfst.frontends.lexc.syntax import KEYWORDS, Entry
from lexfst.frontends.regex.syntax import HEAVIEST, NUMBER
from lexfst.frontends.tokens import unescape

SPACE = r" \t\n\f\v"
COMMENT = r"![^\n]*+"
GAP = rf"[{SPACE}]*+(?:{COMMENT}[{SPACE}]*+)*+"  # blanks and comments
_WEIGHT = re.compile(rf"weight:\s*((?>{NUMBER})(?!,[0-9]))?")


@cache
def plain_pattern(dialect: Dialect) -> re.Pattern[str]:
    """Its groups are the entry's start, upper side, lower side, continuation class and info string."""
    opener = "<" if dialect.loose_entries else ""  # to foma, < starts an expression even inside a field
    letter = rf'[^{SPACE}%!;:"{opener}]'
    word = rf'(?=[^{SPACE}!;:"<]){letter}*+(?:%.{letter}*+)*+(?!%)'
    info = r'[^"\n]*' if dialect.weights else r'(?![^"\n]*weight:)[^"\n]*'
    return re.compile(
        rf"{GAP}(?!(?:{'|'.join(KEYWORDS)})[{SPACE}!])()"
        rf'(?:({word})?(?::({word}|))?[ \t]++)?({word})[ \t]*+(?:;|"({info})"[ \t]*+;)'
    )


def weight_in(info: str) -> float | None:
    """The weight that an info string gives; None if it tries to give one and fails."""
    match = _WEIGHT.search(info)
    weight = float(match[1] or "inf") if match else 0.0
    return weight if abs(weight) <= HEAVIEST else None


def lexicon_name(written: str, dialect: Dialect) -> str:
    return unescape(written) if dialect.escapes_in_names else written


def plain_entries(text: str, offset: int, entries: list[Entry], dialect: Dialect = XEROX) -> int:
    """Append entries for as long as they are plain and need no warning. Return the offset reached."""
    plain, new = plain_pattern(dialect).match, tuple.__new__  # three times as fast as Entry(...)
    while match := plain(text, offset):
        _, upper, lower, continuation, info = match.groups()
        weight = weight_in(info) if info else 0.0
        if weight is None:
            break
        upper = upper or ""
        if "%" in continuation:
            continuation = lexicon_name(continuation, dialect)
        entries.append(
            new(Entry, (upper, upper if lower is None else lower, continuation, weight, match.end(1), None))
        )
        offset = match.end()
    return offset
