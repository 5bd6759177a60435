"""Symbols: the reserved ones, flag diacritics, and tables that number them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

EPSILON, UNKNOWN, IDENTITY = range(3)
# Named as HFST and foma name them. IDENTITY:IDENTITY copies any symbol outside the net's table; UNKNOWN is
# any such symbol, and UNKNOWN:UNKNOWN maps one to a different one.
RESERVED = ("@_EPSILON_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_IDENTITY_SYMBOL_@")
EMPTY, OTHER, SAME = RESERVED
EDGE = "@_WORD_EDGE_@"

Pair = tuple[str, str]

# P sets a feature, N sets it to "not this", C clears it; R requires, D disallows, U unifies.
# foma adds @E.X.Y@, which requires the features X and Y to hold the same.
_FLAG = re.compile(r"@([PNRDCU]|E(?=\.[^.@]+\.[^.@]+@))\.([^.@]+)(?:\.([^@]*))?@")
_SHOWN = {EMPTY: "0", OTHER: "?", SAME: "?", EDGE: ".#.", "0": "%0", "?": "%?", " ": "% ", ":": "%:"}


class Flag(NamedTuple):
    operator: str
    feature: str
    value: str


def parse_flag(symbol: str) -> Flag | None:
    match = _FLAG.fullmatch(symbol) if symbol.startswith("@") else None
    return Flag(*match.groups("")) if match else None


def flags_in(symbols: Iterable[str], as_foma: bool = False) -> dict[int, Flag]:
    """The flags among the symbols, by label.

    After @N.F.x@, foma fails @D.F.y@, since F may be y. With `as_foma`, a D flag that has a value gets the operator
    d, which stands for this reading.
    """
    flags = {label: flag for label, symbol in enumerate(symbols) if (flag := parse_flag(symbol))}
    if as_foma:
        flags |= {label: x._replace(operator="d") for label, x in flags.items() if x.operator == "D" and x.value}
    return flags


def visible(symbols: Iterable[str]) -> list[str]:
    """The text that each symbol adds to a word: nothing for epsilon and flags, and `?` for an unknown symbol."""
    return ["" if name == EMPTY or parse_flag(name) else "?" if name in RESERVED else name for name in symbols]


def show_symbol(symbol: str) -> str:
    return _SHOWN.get(symbol, symbol)


def show_pair(pair: Pair) -> str:
    """A pair as a grammar writer would put it."""
    upper, lower = pair
    if upper == EDGE or (upper == lower and upper not in (EMPTY, OTHER)):
        return show_symbol(upper)
    return f"{show_symbol(upper)}:{show_symbol(lower)}"


def cut(text: str, symbols: Iterable[str]) -> list[str]:
    """Split text by longest match over the symbols, and into characters elsewhere."""
    long = sorted((symbol for symbol in symbols if len(symbol) > 1), key=len, reverse=True)
    return re.findall("|".join([*map(re.escape, long), "."]), text, re.DOTALL)


class SymbolTable:
    """Gives each symbol a label, in the order they are met."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = list(dict.fromkeys([*RESERVED, *names]))
        self.labels = dict(zip(self.names, range(len(self.names)), strict=True))

    def add(self, name: str) -> int:
        label = self.labels.setdefault(name, len(self.names))
        if label == len(self.names):
            self.names.append(name)
        return label

    def ordinary(self) -> list[int]:
        """The labels that "any symbol" covers besides the unknown ones: flags and the edge are not among them."""
        return [
            label
            for label, name in enumerate(self.names)
            if label > IDENTITY and name != EDGE and not parse_flag(name)
        ]
