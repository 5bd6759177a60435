"""Checking the commas of a rule: `,` belongs between two contexts, and `,,` between two whole rules.

foma accepts either in both places. If a single comma stands between two rules, they share all their contexts.
"""

from collections.abc import Iterator, Sequence

from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.scanner import CLOSERS, OPENERS
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token


def check_commas(tokens: list[Token], notation: Notation, session: Session) -> None:
    """Refuse a comma of the wrong kind. If the dialect accepts it, warn and correct the token's kind."""
    for at in _misplaced(tokens):
        comma = tokens[at]
        meant, parts = (",,", "rules") if comma.kind == "," else (",", "contexts")
        message, hint = f"this '{comma.text}' stands between two {parts}", f"Write '{meant}' here."
        if not notation.loose_commas:
            raise comma.error(message, hint)
        reading = "so each gets the other's contexts too" if meant == ",," else "and is read as ','"
        session.warn("odd-character", f"{message}, {reading}", comma.place(), hint)
        tokens[at] = comma._replace(kind=meant)


def _misplaced(tokens: Sequence[Token]) -> Iterator[int]:
    """The positions of `,` between a `_` and an arrow, and of `,,` between two `_`."""
    recent: list[list[int]] = [[]]  # for each open bracket: where its arrows, commas and centres are
    for at, token in enumerate(tokens):
        if token.kind in OPENERS:
            recent.append([])
        elif token.kind in CLOSERS and len(recent) > 1:
            recent.pop()
        elif token.kind in ("_", ",", ",,", "ARROW", "COMPOSING", "=>"):
            recent[-1].append(at)
            kinds = [tokens[position].kind for position in recent[-1][-3:]]
            if kinds in (["_", ",", "ARROW"], ["_", ",,", "_"]):
                yield recent[-1][-2]
