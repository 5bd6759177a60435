"""The nets of what pmatch adds to the calculus: the built-in sets, lists, contexts and separators."""

import string
from collections.abc import Iterable

from lexfst.runtime.nets import alphabets, graph_ops, net_ops, pmatch_symbols as control
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.nets.word_patterns import enclosed

_ACCENTS = "\u0300\u0301\u0302\u0303\u0305\u0308\u030c\u0327\u0337\u0338"  # they count as letters of both cases
_LATIN_1 = [chr(code) for code in range(0xC0, 0x100) if chr(code) not in "×÷ÿ"]
_CAPITALS = [*string.ascii_uppercase, *filter(str.isupper, _LATIN_1), "ẞ", *_ACCENTS]
_SMALL_LETTERS = [*string.ascii_lowercase, *filter(str.islower, _LATIN_1), *_ACCENTS]
_SETS: dict[str, Iterable[str]] = {
    "Alpha": [*_CAPITALS, *_SMALL_LETTERS],
    "UppercaseAlpha": _CAPITALS,
    "LowercaseAlpha": _SMALL_LETTERS,
    "Num": string.digits,
    "Punct": control.PUNCTUATION,
    "Whitespace": control.WHITESPACE,
}
_UNICODE_SETS = dict(
    zip(["Alpha", "UppercaseAlpha", "LowercaseAlpha", "Whitespace"], control.UNICODE_SETS, strict=True)
)


def one_of(symbols: Iterable[str]) -> Transducer:
    table = SymbolTable(symbols)
    return alphabets.finished(table, graph_ops.pairs((x, x) for x in range(len(RESERVED), len(table.names))))


def any_symbol_but(symbols: Iterable[str]) -> Transducer:
    return alphabets.finished(SymbolTable(symbols), graph_ops.pairs([(IDENTITY, IDENTITY)]))


def built_in_set(name: str, in_all_of_unicode: bool) -> Transducer:
    return one_of([_UNICODE_SETS[name]] if in_all_of_unicode and name in _UNICODE_SETS else _SETS[name])


def text_symbols(net: Transducer) -> list[str]:
    """The net's alphabet, without flags, control symbols and whatever else stands between two @."""
    return sorted(name for name in net.symbols if not (len(name) > 2 and name[0] == name[-1] == "@"))


def has_context(net: Transducer) -> bool:
    return any(start in net.symbols for start, _ in control.CONTEXTS.values())


def context(kind: str, net: Transducer, number: int) -> Transducer:
    """The net of `LC(X)`, `RC(X)`, `NLC(X)` or `NRC(X)`. For a left context, X must have been reversed.

    A negative context has a second way, which the matcher takes if the first one fails. Minimizing would join the
    second ways of different contexts, so each starts with a guard that has its `number`.
    """
    tested = enclosed(net, *control.CONTEXTS[kind])
    if not kind.startswith("N"):
        return tested
    if net.is_empty():
        return net_ops.string([])
    table, ways = alphabets.aligned([tested, net_ops.symbol(control.PASSTHROUGH)], hide_flags=True)
    guard = net_ops.pair(EMPTY, control.GUARD.symbol(str(number)))
    return net_ops.concat([guard, alphabets.finished(table, graph_ops.union(ways))], hide_flags=True)


def needs_separators(top: Transducer) -> bool:
    """Whether some path reads something else than white space both first and last.

    As in HFST, a path counts only if it reads plain symbols alone: no flag, list, call or edge.
    """
    solid, anything = any_symbol_but(control.WHITESPACE), net_ops.star(any_symbol_but([]))
    words = net_ops.union([solid, net_ops.concat([solid, anything, solid])])
    return not net_ops.product(words, top, flag_is_epsilon=False, hide_flags=True).graph.is_empty()
