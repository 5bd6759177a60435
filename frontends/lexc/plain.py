"""The fields of lexc, and the one pattern that reads a whole ordinary entry."""

import re

from lexfst.frontends.lexc.syntax import Entry
from lexfst.frontends.regex.parser import HEAVIEST, NUMBER, unescape

SPACE = r" \t\n\f\v"
GAP = rf"(?:[{SPACE}]++|![^\n]*+)*+"
WORD = rf'(?:[^{SPACE}%!;:<"]++|%[^\n])(?:[^{SPACE}%!;:"]++|%[^\n])*+'
KEYWORDS = {
    "LEXICON": "LEXICON",
    "Lexicon": "LEXICON",
    "Multichar_Symbols": "Multichar_Symbols",
    "MULTICHAR_SYMBOLS": "Multichar_Symbols",
    "Definitions": "Definitions",
    "END": "END",
}
PLAIN_ENTRY = re.compile(
    rf"{GAP}(?!(?:{'|'.join(KEYWORDS)})[{SPACE}!])()"
    rf'(?:({WORD})?(?::({WORD}|))?[ \t]+)?({WORD})[ \t]*+(?:"([^"\n]*)"[ \t]*)?;'
)
_WEIGHT = re.compile(rf"weight:\s*((?>{NUMBER})(?!,[0-9]))?")


def weight_in(info: str) -> float | None:
    """The weight that an info string gives; None if it tries to give one and fails."""
    match = _WEIGHT.search(info)
    weight = float(match[1] or "inf") if match else 0.0
    return weight if abs(weight) <= HEAVIEST else None


def plain_entries(text: str, offset: int, entries: list[Entry]) -> int:
    """Read on for as long as there is nothing to remark on; return the offset reached."""
    plain, new = PLAIN_ENTRY.match, tuple.__new__
    while match := plain(text, offset):
        _, upper, lower, continuation, info = match.groups()
        weight = weight_in(info) if info else 0.0
        if weight is None:
            break
        upper = upper or ""
        if "%" in continuation:
            continuation = unescape(continuation)
        entries.append(
            new(Entry, (upper, upper if lower is None else lower, continuation, weight, match.end(1), None))
        )
        offset = match.end()
    return offset
