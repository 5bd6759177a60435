"""Cutting forms into symbols, and picking out the entries that lint must look at.

A `Speller` cuts a form into symbols. Each symbol has *traits*, a set of bits such as "is Cyrillic" or "is a flag".
As it cuts an entry, the speller takes the union of the traits of its symbols, which costs next to nothing. Lint
then looks only at entries with suspect traits. For example `кoт`, with a Latin o, is both Cyrillic and Latin.
"""

import unicodedata
from functools import cache

from lexfst.frontends.dialects import Dialect
from lexfst.runtime.kernels.algebra.trie import Speller
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, SymbolTable, parse_flag
from lexfst.runtime.plumbing.text import ODD_SPACES

_SCRIPTS = {"LATIN": 1, "CYRILLIC": 2, "GREEK": 4}
ANY_SCRIPT = 7
OPENER = 8  # a character with which tags begin
COMBINING = 16
PRECOMPOSED = 32
FLAG = 64
ODD_SPACE = 128
_PLUS_TAG = 256
LONGER_TAG = _PLUS_TAG << 16  # a letter or digit directly after such a tag, as in +N o m

NAMED_ZEROS = ("@0@", EMPTY)  # HFST's spellings of the empty string


def speller_for(table: SymbolTable, dialect: Dialect) -> Speller:
    """A speller that takes its labels from the table. It has yet to learn the declared symbols."""

    def describe(symbol: str) -> tuple[int, int]:
        return EPSILON if symbol in NAMED_ZEROS else table.add(symbol), traits_of(symbol)

    speller = Speller(describe, dialect.zero_in_symbols, dialect.align)
    for symbol in NAMED_ZEROS if dialect.named_zeros else ():
        speller.learn(symbol)
    return speller


@cache
def traits_of(symbol: str) -> int:
    if len(symbol) > 1:
        return FLAG if parse_flag(symbol) else _PLUS_TAG if symbol[0] == "+" and symbol[-1].isalnum() else 0
    return (
        (_SCRIPTS.get(unicodedata.name(symbol, " ").split(" ")[0], 0) if symbol.isalpha() else 0)
        | (OPENER if symbol in "@<{[+^" else 0)
        | (LONGER_TAG if symbol.isascii() and (symbol.isalnum() or symbol in "_/") else 0)
        | (COMBINING if unicodedata.category(symbol).startswith("M") else 0)
        | (PRECOMPOSED if not unicodedata.is_normalized("NFD", symbol) else 0)
        | (ODD_SPACE if symbol in ODD_SPACES else 0)
    )


def mixes_scripts(traits: int) -> bool:
    return (traits & ANY_SCRIPT).bit_count() > 1


def needs_lint(traits: int) -> bool:
    """Whether lint must see every entry with these traits, and not just the first."""
    return bool(traits & (OPENER | LONGER_TAG | COMBINING | FLAG | ODD_SPACE)) or mixes_scripts(traits)
