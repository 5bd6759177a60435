"""The symbols that steer a matcher, spelt as in HFST's archives. They are called *control symbols* here.

    Define Name Alpha+ RC({.}) EndTag(Name) ;

has the arcs ENTRY, the letters, RC_ENTRY, `.`, RC_EXIT, `@PMATCH_ENDTAG_Name@` and EXIT. Those that stand for a
set of symbols, for the edge or for a call are on both sides of their arc, and so is PASSTHROUGH. The others are
outputs, with no input.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

ENTRY, EXIT = "@PMATCH_ENTRY@", "@PMATCH_EXIT@"  # round a scope
PASSTHROUGH = "@PMATCH_PASSTHROUGH@"  # the way on if a negative context does not match
EDGE = "@BOUNDARY@"
CONTEXTS = {kind: (f"@PMATCH_{kind}_ENTRY@", f"@PMATCH_{kind}_EXIT@") for kind in ("LC", "RC", "NLC", "NRC")}
ANY_LETTER, ANY_CAPITAL = "@UNICODE_ALPHA@", "@UNICODE_UPPERALPHA@"
ANY_SMALL_LETTER, ANY_SPACE = "@UNICODE_LOWERALPHA@", "@UNICODE_WHITESPACE@"
UNICODE_SETS = (ANY_LETTER, ANY_CAPITAL, ANY_SMALL_LETTER, ANY_SPACE)
# To the calculus these two are ordinary symbols. They cut a reading, and mark a place at which to cut its token.
INPUT_MARK, BACKTRACK = "@PMATCH_INPUT_MARK@", "@PMATCH_BACKTRACK@"
GLOBAL_FEATURE = "PMATCH_GLOBAL_"  # before the feature of a flag that reaches into called nets

WHITESPACE = " \t\n\r\u00a0\u2008\u2009\u2028\u2029"
PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~´¡«»¿"

_CONTROL = re.compile(r"@(?:PMATCH.*|I\..*|[LX]\..+|BOUNDARY|UNICODE_(?:(?:UPPER|LOWER)?ALPHA|WHITESPACE))@", re.S)


class Family(NamedTuple):
    """The control symbols that differ only in a name."""

    prefix: str

    def symbol(self, name: str) -> str:
        return f"{self.prefix}{name}@"

    def name_in(self, symbol: str) -> str | None:
        """None if the symbol is not of this family."""
        return symbol[len(self.prefix) : -1] if symbol.startswith(self.prefix) and symbol.endswith("@") else None


CALL = Family("@I.")
END_TAG = Family("@PMATCH_ENDTAG_")
CAPTURE, CAPTURED = Family("@PMATCH_CAPTURE_"), Family("@PMATCH_CAPTURED_")
GUARD = Family("@PMATCH_GUARD_")  # keeps the states of two negative contexts apart
COUNTER = Family("@PMATCH_COUNTER_")
LIST, EXCLUSION = Family("@L."), Family("@X.")  # any one of the members, and any other symbol


def is_control(symbol: str) -> bool:
    return symbol.startswith("@") and bool(_CONTROL.fullmatch(symbol)) and symbol not in (INPUT_MARK, BACKTRACK)


def listing(family: Family, members: Iterable[str]) -> str:
    """The symbol of a list or an exclusion: `@L.a_b_@`."""
    return family.symbol("".join(f"{member}_" for member in sorted(members)))


def members_of(family: Family, symbol: str) -> list[str] | None:
    """Undo `listing`. Early releases of HFST ran the members together, with no `_`."""
    text = family.name_in(symbol)
    if not text:
        return None
    return re.findall(r"(_|[^_]+)_", text) if text.endswith("_") and len(text) > 1 else list(text)
