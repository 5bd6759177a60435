"""Look-up through the nets of a stream."""

import re
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import BinaryIO, Literal

from lexfst._net import Results
from lexfst.hfst.hfst_net import HfstNet
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.text import BadLine, arriving, decode_leniently

Cascade = Literal["union", "priority-union", "composition"]
Peer = Literal["hfst-lookup", "hfst-optimized-lookup", "flookup"]


def looker(
    nets: Sequence[HfstNet],
    *,
    upward: bool = False,
    cascade: Cascade = "union",
    best: int | None = None,
    obey_flags: bool = True,
    show_flags: bool = False,
    like: Peer | None = None,
) -> Callable[[str], Results[tuple[str, float]]]:
    """hfst-lookup and flookup: a function from a word, exactly as it is spelt, to its outputs, lightest first.

    `cascade` says how several nets work together:

        union            every net answers
        priority-union   the first net that has an answer gives it
        composition      each net reads the outputs of the one before

    With `best`, only that many of the lightest outputs are looked for. The real commands differ over unknown
    symbols, combining marks and one flag; `like` names the command to follow.
    """
    lookups = [Lookup(_as_read_by(like, net), upward, obey_flags, show_flags, like == "flookup") for net in nets]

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


def _as_read_by(command: Peer | None, net: HfstNet) -> Transducer:
    core = net._core
    if command == "hfst-optimized-lookup" and core.has_unknowns():  # it reads no unknown symbol
        graph = core.graph.relabelled(lambda upper, lower: [] if upper in (UNKNOWN, IDENTITY) else [(upper, lower)])
        return core._replace(graph=graph)
    if command == "hfst-lookup" and net.back_end.startswith("optimized-lookup") and core.has_unknowns():
        return core._replace(graph=core.graph.relabelled(_copying_for_unknown))
    return core


def _copying_for_unknown(upper: int, lower: int) -> list[tuple[int, int]]:
    """Where an optimized-lookup net writes `?`, hfst-lookup prints the symbol that the arc has read."""
    if lower != UNKNOWN or upper == EPSILON:
        return [(upper, lower)]
    return [(IDENTITY, IDENTITY) if upper == UNKNOWN else (upper, upper)]


def input_test(net: HfstNet) -> Callable[[str], bool]:
    """A function that tells whether a word can be cut into symbols of the net's upper side."""
    inputs = {upper for upper, _ in net._core.pairs()}
    long = sorted((symbol for symbol in inputs if len(symbol) > 1), key=len, reverse=True)
    symbol = re.compile("|".join([*map(re.escape, long), "."]), re.DOTALL)
    return lambda word: inputs.issuperset(symbol.findall(word))


def read_words(
    name: str, stream: BinaryIO, report: Callable[[Diagnostic], None], encoding: str = "utf-8"
) -> Iterator[list[str]]:
    """The lines of a stream, in batches. Each batch has all the lines that have arrived so far.

    A line that is not text goes to `report`, and is yielded all the same.
    """
    for run in decode_leniently(name, arriving(stream), encoding):
        if isinstance(run, BadLine):
            report(run.diagnostic)
        yield run.split("\n")[:-1]
