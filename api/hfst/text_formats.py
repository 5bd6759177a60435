"""Between nets and text: lists of strings, and AT&T and Prolog listings of arcs."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lexfst.compat import att, prolog as facts
from lexfst.hfst.hfst_net import TROPICAL, HfstNet, derived_name, stored_as
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.symbols import EMPTY, Pair, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_ESCAPES = {"@_COLON_@": ":", "@_SPACE_@": " ", "@_TAB_@": "\t"}
_COLON = ":"


class Path(NamedTuple):
    """A string of symbol pairs with its weight. The empty symbol is `EMPTY`."""

    pairs: tuple[Pair, ...]
    weight: float = 0.0


def parse_strings(
    source: Source,
    *,
    pair_strings: bool = False,
    spaces: bool = False,
    symbols: Iterable[str] = (),
    epsilon: str = "@0@",
) -> Iterator[Path]:
    """The lines that hfst-strings2fst reads: `cat:dog`, and perhaps a tab and a weight.

    With `pair_strings` that is written `c:da:ot:g`.
    `symbols` lists the multi-character symbols. With `spaces`, blanks separate the symbols instead.
    """
    long = sorted({*symbols, epsilon, *_ESCAPES} - {""}, key=len, reverse=True)
    token = re.compile(r"(?:\\[\\: ]|[^ :])+|:" if spaces else "|".join([*map(re.escape, long), r"\\[\\: ]", "."]))
    spelt = {epsilon: EMPTY}

    def symbol(text: str) -> str:
        if text not in spelt:
            plain = re.sub(r"\\(.?)", r"\1", text)
            spelt[text] = re.sub("|".join(_ESCAPES), lambda match: _ESCAPES[match[0]], plain) or EMPTY
        return spelt[text]

    for number, line in enumerate(source.text.removesuffix("\n").split("\n") if source.text else [], 1):
        text, tab, weight = line.partition("\t")
        try:
            sides = (_paired if pair_strings else _two_sides)(token.findall(text), epsilon)
        except ValueError:
            hint = "Write \\: for the symbol. Pairs of symbols, as in c:da:ot:g, need the option -p."
            raise error("a colon here parts no two sides", Place(source.name, number, 1, line), hint) from None
        place = Place(source.name, number, len(text) + 2, line)
        yield Path(tuple((symbol(x), symbol(y)) for x, y in sides), _weight(weight, place) if tab else 0.0)


def _weight(text: str, place: Place) -> float:
    try:
        if abs(weight := float(text)) < 3.4e38:
            return weight
    except ValueError:
        pass
    raise error("what follows the tab is no weight", place, "Write a number, such as 1.5.")


def _two_sides(tokens: list[str], epsilon: str) -> list[Pair]:
    if _COLON not in tokens:
        return [(token, token) for token in tokens]
    at = tokens.index(_COLON)
    if _COLON in tokens[at + 1 :]:
        raise ValueError
    return list(zip_longest(tokens[:at], tokens[at + 1 :], fillvalue=epsilon))


def _paired(tokens: list[str], _epsilon: str) -> list[Pair]:
    pairs, at = [], 0
    while at < len(tokens):
        step = 3 if tokens[at + 1 : at + 2] == [_COLON] and at + 2 < len(tokens) else 1
        pairs.append((tokens[at], tokens[at + step - 1]))
        if _COLON in pairs[-1]:
            raise ValueError
        at += step
    return pairs


def from_paths(paths: Iterable[Path], back_end: str = TROPICAL) -> HfstNet:
    """hfst-strings2fst: a trie of the paths, with final weights. A repeated path keeps its lightest weight."""
    table, builder = SymbolTable(), GraphBuilder()
    start = builder.add_state()
    targets: dict[tuple[int, Pair], int] = {}
    ends: dict[int, float] = {}
    for path in paths:
        state = start
        for pair in path.pairs:
            if (state, pair) not in targets:
                targets[state, pair] = builder.add_state()
                builder.add_arc(state, table.add(pair[0]), table.add(pair[1]), 0, targets[state, pair])
            state = targets[state, pair]
        ends[state] = min(path.weight, ends.get(state, math.inf))
    for state, weight in ends.items():
        builder.set_final(state, weight)
    return stored_as(Transducer(tuple(table.names), builder.finish(), "strings(?)"), back_end)


def from_text(
    source: Source, back_end: str = TROPICAL, *, prolog: bool = False, epsilon: str = "@0@"
) -> list[HfstNet]:
    """hfst-txt2fst: the nets of Prolog facts or of AT&T text, where `epsilon` also names the empty symbol."""
    if prolog:  # hfst-fst2txt puts a line of two hyphens between nets here too
        nets = facts.read(Source(source.name, re.sub("(?m)^--$", "", source.text)))
    else:
        nets = att.read(source, epsilon=epsilon)
    return [stored_as(net._replace(name=derived_name("text", source.name)), back_end) for net in nets]


def to_text(nets: Sequence[HfstNet], *, prolog: bool = False, weights: bool | None = None) -> bytes:
    """hfst-fst2txt. Unless told otherwise, it prints weights if the back end is not foma or SFST."""
    if weights is None:
        weights = any(net.back_end not in ("foma", "sfst") for net in nets)
    if prolog:
        cores = [net._core if weights else net._core.unweighted() for net in nets]
        return facts.write([core._replace(name=f"NO_NAME_{number}") for number, core in enumerate(cores, 1)])
    spelling = att.HFST._replace(weights=weights)
    cores = [net._core for net in nets]
    return b"--\n".join(
        att.write([core], spelling) if core.graph.arc_count or not core.graph.is_empty() else b"" for core in cores
    )


def is_flag(symbol: str) -> bool:
    """Whether a symbol is a flag diacritic."""
    return parse_flag(symbol) is not None
