"""Whether two sets of patterns match alike.

Two compilers may lay out the same patterns differently, and nets that call each other have no normal form. So both
are run on a sample of texts, which are drawn from the paths of each.
"""

import math
from collections.abc import Iterator
from random import Random

from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.matching import Reading, Scanner, Search, Symbols, pattern_matcher
from lexfst.runtime.nets.patterns import TOP, Patterns
from lexfst.runtime.nets.random_paths import random_paths
from lexfst.runtime.nets.symbols import EMPTY, RESERVED, flags_in

_TEXTS = 2000  # from each side
_DEEPEST_CALL = 4
_WEIGHT_TOLERANCE = {"abs_tol": 0.01, "rel_tol": 1e-5}
_EXAMPLES = dict(zip(control.UNICODE_SETS, "жЖж ", strict=True))
_UNKNOWN = "☃"

_Stretch = tuple[Symbols, dict[tuple[object, ...], float]]  # a match's text, and the least weight of each output


def differing_text(first: Patterns, second: Patterns) -> str | None:
    """The shortest text of the sample in which the matches or their readings differ."""
    texts = {text for patterns in (first, second) for text in _sample(patterns)}
    one, other = _scanner(first), _scanner(second)
    ordered = sorted(texts, key=lambda text: (len(text), text))
    return next((text for text in ordered if not _are_alike(one.feed(text, True), other.feed(text, True))), None)


def _sample(patterns: Patterns) -> Iterator[str]:
    """What some paths read, with their contexts; and each such text before the next."""
    chance, flags = Random(1), flags_in(patterns.symbols)
    paths = {
        name: [path for path, _ in random_paths(graph, flags, _TEXTS // 2, chance)]
        for name, graph in patterns.nets.items()
    }

    def text_of(net: str, depth: int) -> str:
        left, text, context = "", [], ""
        for upper, lower in chance.choice(paths[net]) if paths.get(net) and depth < _DEEPEST_CALL else ():
            symbol, output = patterns.symbols[upper], patterns.symbols[lower]
            context = output if "C_E" in output and control.is_control(output) else context
            called = control.CALL.name_in(symbol)
            read = (
                "" if upper in flags else _example(symbol, chance) if called is None else text_of(called, depth + 1)
            )
            if context == control.CONTEXTS["LC"][0]:
                left = read + left
            else:
                text.append(read)
        return left + "".join(text)

    for _ in range(_TEXTS // 2):
        text = text_of(TOP, 0)
        yield from (text, f"{text} {text_of(TOP, 0)}")


def _example(symbol: str, chance: Random) -> str:
    """A text that the symbol matches."""
    if members := control.members_of(control.LIST, symbol):
        return chance.choice(members)
    if (symbol in RESERVED and symbol != EMPTY) or control.members_of(control.EXCLUSION, symbol):
        return _UNKNOWN
    return _EXAMPLES.get(symbol, "" if symbol == EMPTY or control.is_control(symbol) else symbol)


def _scanner(patterns: Patterns) -> Scanner:
    def stretch(symbols: Symbols, readings: list[Reading]) -> _Stretch:
        return symbols, {(output, marks): weight for weight, output, marks in reversed(readings)}

    tags = [symbol for symbol in patterns.symbols if control.END_TAG.name_in(symbol) is not None]
    search = Search({control.INPUT_MARK, *tags})
    return pattern_matcher(patterns, True).scanner(stretch, lambda gap: (gap, {}), lambda _: None, search)


def _are_alike(first: list[_Stretch], second: list[_Stretch]) -> bool:
    return len(first) == len(second) and all(
        text == other_text
        and weights.keys() == others.keys()
        and all(math.isclose(weight, others[output], **_WEIGHT_TOLERANCE) for output, weight in weights.items())
        for (text, weights), (other_text, others) in zip(first, second, strict=True)
    )
