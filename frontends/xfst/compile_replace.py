"""`compile-replace`: compiling the expressions that a net spells between ^[ and ^] on one of its sides.

    upper   b a g i +Pl                      upper   b a g i +Pl
    lower   ^[ { b a g i } ^ 2 ^]    gives   lower   b a g i b a g i

A *stretch* is a part of a path from ^[ to ^]. It is replaced by the cross product of its other side with the net
of the expression that it spells.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.alphabets import aligned, finished
from lexfst.runtime.nets.symbols import EMPTY, RESERVED, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError

OPEN, CLOSE = "^[", "^]"


class _Stretch(NamedTuple):
    """A path from `source`, whose first arc has OPEN, to `target`."""

    source: int
    target: int
    spelt: tuple[str, ...]  # on the side to compile, after OPEN
    opposite: tuple[str, ...]
    weight: float


class _Arc(NamedTuple):
    own: str  # the symbol on the side to compile
    other: str
    weight: float
    target: int


def compile_replace(
    net: Transducer, lower: bool, compile_text: Callable[[str], Transducer], separator: str, command: Token
) -> Transducer:
    """`separator` goes between the symbols of an expression."""

    @cache
    def language(spelt: tuple[str, ...]) -> Transducer:
        text = separator.join(f'"{name}"' if parse_flag(name) else name for name in spelt)
        try:
            compiled = compile_text(text.strip() or "0")
        except LexfstError as failure:
            reason = failure.diagnostics[-1].message
            raise command.error(f"cannot compile {OPEN}{text[:200]}{CLOSE}: {reason}") from None
        if not net_ops.is_language(compiled):
            raise command.error(f"{OPEN}{text[:200]}{CLOSE} has pairs, but one side can only hold a language")
        return compiled

    def replacement(stretch: _Stretch) -> Transducer:
        sides = [language(stretch.spelt[:-1]), net_ops.string(stretch.opposite)]
        return net_ops.cross(*(sides[::-1] if lower else sides))

    stretches = list(_stretches(net, lower, command))
    if not stretches:
        return net
    table, (graph, *fillers) = aligned([net, *map(replacement, stretches)])
    opener, builder = table.labels[OPEN], GraphBuilder()
    start = builder.add_graph(graph.relabelled(lambda *pair: [] if pair[lower] == opener else [pair]))
    for stretch, filler in zip(stretches, fillers, strict=True):
        builder.add_arc(stretch.source, 0, 0, stretch.weight, builder.add_graph(filler, stretch.target))
    return finished(table, builder.finish(start))


def _arcs(net: Transducer, state: int, lower: bool) -> Iterator[_Arc]:
    for above, below, weight, target in net.graph.arcs_of(state):
        own, other = (below, above) if lower else (above, below)
        yield _Arc(net.symbols[own], net.symbols[other], weight, target)


def _stretches(net: Transducer, lower: bool, command: Token) -> Iterator[_Stretch]:
    outside, seen = [net.graph.start], {net.graph.start}
    for state in outside:
        for arc in _arcs(net, state, lower):
            if arc.own == CLOSE:
                raise command.error(f"a path has {CLOSE} with no {OPEN} before it")
            opened = _Stretch(state, arc.target, (), (arc.other,), arc.weight)
            found = list(_ways_to_close(net, opened, lower, command)) if arc.own == OPEN else []
            yield from found
            for target in [stretch.target for stretch in found] or [arc.target]:
                if target not in seen:
                    seen.add(target)
                    outside.append(target)


def _ways_to_close(net: Transducer, opened: _Stretch, lower: bool, command: Token) -> Iterator[_Stretch]:
    """Each path that leads on from an OPEN to the next CLOSE."""
    waiting = [(opened, frozenset[int]())]
    for _ in range(limits.current().states):
        if not waiting:
            return
        stretch, passed = waiting.pop()
        begun = OPEN + "".join(stretch.spelt)[:200]
        if net.graph.final(stretch.target) != math.inf:
            raise command.error(f"a path ends with {begun}, and no {CLOSE}")
        if stretch.target in passed:
            raise command.error(f"there is a loop after {begun}, and so no end to the expressions")
        for own, other, weight, target in _arcs(net, stretch.target, lower):
            if own == OPEN or {own, other} & {*RESERVED} - {EMPTY}:
                raise command.error(f"{begun} goes on with {'another ' + OPEN if own == OPEN else '?'}")
            longer = stretch._replace(
                target=target,
                spelt=stretch.spelt + (own,) * (own != EMPTY),
                opposite=(*stretch.opposite, other),
                weight=stretch.weight + weight,
            )
            if own == CLOSE:
                yield longer._replace(opposite=tuple(name for name in longer.opposite if name != EMPTY))
            else:
                waiting.append((longer, passed | {stretch.target}))
    raise OverflowError
