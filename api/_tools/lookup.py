"""Look-up through the nets of a stream."""

import re
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import BinaryIO, Literal

from lexfst._net import Results
from lexfst._tools.nets import HfstNet
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.text import BadLine, arriving, decode_leniently

Cascade = Literal["union", "priority-union", "composition"]


def looker(
    nets: Sequence[HfstNet],
    *,
    upward: bool = False,
    cascade: Cascade = "union",
    best: int | None = None,
    obey_flags: bool = True,
    show_flags: bool = False,
) -> Callable[[str], Results[tuple[str, float]]]:
    """hfst-lookup and flookup: a function from a word, exactly as it is spelt, to its outputs, lightest first.

    Several nets all answer, or the first that has an answer does, or each reads the outputs of the one before.
    With `best`, only that many of the lightest outputs are looked for.
    """
    lookups = [Lookup(net._core, upward, obey_flags, show_flags) for net in nets]

    def only(word: str) -> Results[tuple[str, float]]:
        return Results(*lookups[0].exact(word, best))

    def several(word: str) -> Results[tuple[str, float]]:
        found: dict[str, float] = {}
        inputs, note, endless = {word: 0.0}, "", False
        for number, lookup in enumerate(lookups):
            if cascade == "composition" and number:
                inputs, found = found, {}
            for text, spent in inputs.items():
                answer = lookup.exact(text, best if cascade != "composition" or lookup is lookups[-1] else None)
                note, endless = note or answer.note, endless or answer.endless
                for output, weight in answer.outputs:
                    found[output] = min(spent + weight, found.get(output, spent + weight))
            if found and cascade == "priority-union":
                break
        return Results(sorted(found.items(), key=itemgetter(1))[:best], note, endless)

    return only if len(lookups) == 1 else several


def input_test(net: HfstNet) -> Callable[[str], bool]:
    """A function that tells whether a word can be cut into symbols of the net's upper side."""
    inputs = {upper for upper, _ in net._core.pairs()}
    long = sorted((symbol for symbol in inputs if len(symbol) > 1), key=len, reverse=True)
    symbol = re.compile("|".join([*map(re.escape, long), "."]), re.DOTALL)
    return lambda word: inputs.issuperset(symbol.findall(word))


def read_words(
    name: str, stream: BinaryIO, report: Callable[[Diagnostic], None], encoding: str = "utf-8"
) -> Iterator[list[str]]:
    """The lines of a stream, in runs of all that have arrived. One that is not text is reported, and comes too."""
    for run in decode_leniently(name, arriving(stream), encoding):
        if isinstance(run, BadLine):
            report(run.diagnostic)
        yield run.split("\n")[:-1]
