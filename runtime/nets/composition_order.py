"""Composing a chain of nets, in a cheap order.

    lexicon .o. r1 .o. r2 .o. r3

From left to right, each composition would be a pass over the large lexicon, however small the rule is. So each rule
first loses its arcs for symbols that cannot reach it. Then the rules are composed with each other, for as long as
the result stays small. The lexicon then needs one pass for many rules.

Composition is associative path for path, so the order does not show in the result. Only weights could move from arc
to arc, so a chain that has weights is composed from left to right.
"""

from collections.abc import Callable, Sequence

from lexfst.runtime.nets import engine, net_ops, size_bound
from lexfst.runtime.nets.symbols import IDENTITY, UNKNOWN, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal

_LARGE = 2000  # arcs; below this, a pass costs less than planning to avoid it
_VAST = 100_000  # arcs
_STEP = 6  # each net on the stack has at least this many times the arcs of the next
_GROWTH = 0.5  # the composition of two neighbours may have this share of the arcs of the net before them

OnPrefix = Callable[[int, Transducer], None]


def compose_chain(
    nets: Sequence[Transducer], flag_is_epsilon: bool, hide_flags: bool, on_prefix: OnPrefix | None = None
) -> Transducer:
    """The composition of all the nets, not yet minimized.

    `on_prefix(count, net)` is called with the minimal composition of the first `count` nets, whenever that is made
    on the way. `net_ops.compose` explains `flag_is_epsilon` and `hide_flags`.
    """
    return _Chain(nets, flag_is_epsilon, hide_flags, on_prefix).composed()


def minimized_if_cheap(net: Transducer) -> Transducer:
    """The net minimized, or as it is if it is large and deterministic.

    Minimizing such a net would cost about as much as composing it.
    """
    return net if _size(net) > _VAST and net.graph.is_deterministic() else net.minimized()


class _Chain:
    """Keeps the nets met so far as a stack of compositions, each much smaller than the one before it."""

    def __init__(
        self, nets: Sequence[Transducer], flag_is_epsilon: bool, hide_flags: bool, on_prefix: OnPrefix | None
    ) -> None:
        self._nets = nets
        self._flag_is_epsilon = flag_is_epsilon
        self._hide_flags = hide_flags
        self._on_prefix = on_prefix
        self._has_weights = any(net.graph.is_weighted() for net in nets)
        self._minimal_arcs = _size(nets[0])  # of the first item of the stack, when it was last minimal
        self._stack = [nets[0]]
        self._ends = [1]  # for each item of the stack, how many of the chain's nets it and those before it cover

    def composed(self) -> Transducer:
        stack = self._stack
        arriving: set[str] | None = None  # the symbols that the next net may have to read; None if any
        for count, net in enumerate(self._nets[1:], 2):
            if len(stack) == 1:
                arriving = _written(stack[0]) if _size(stack[0]) > _LARGE else None
            if arriving is not None:
                net = self._cut_down(net, arriving) if _size(net) < _size(stack[0]) else net
                arriving = self._passed_on(net, arriving)
            stack.append(net)
            self._ends.append(count)
            while len(stack) > 1 and (
                self._has_weights or _size(stack[-2]) <= max(_LARGE, _size(stack[-1]) * _STEP)
            ):
                self._join(len(stack) - 2)
        while len(stack) > 1:
            self._join(len(stack) - 2)
        return stack[0]

    def _join(self, at: int) -> None:
        """Compose two neighbours. If that would outgrow the net before them, join the first to that net instead."""
        left, right = self._stack[at : at + 2]
        is_whole = at == 0 and self._ends[1] == len(self._nets)
        if at == 0:
            joined = net_ops.product(left, right, self._flag_is_epsilon, self._hide_flags)
            if not is_whole and (self._has_weights or engine.is_worth_minimizing(joined.graph, self._minimal_arcs)):
                joined = joined.minimized(uses_up=True)
                self._minimal_arcs = _size(joined)
                if self._on_prefix:
                    self._on_prefix(self._ends[1], joined)
        elif (
            small := self._if_small(left, right, max(_LARGE, int(_GROWTH * _size(self._stack[at - 1]))))
        ) is not None:
            joined = small
        else:
            self._join(at - 1)
            return
        self._stack[at : at + 2] = [joined]
        del self._ends[at]

    def _if_small(self, left: Transducer, right: Transducer, arcs: int) -> Transducer | None:
        """The composition, unless it looks like having more arcs than this."""
        states = arcs * left.graph.states / max(1, _size(left))
        return size_bound.within(
            states, lambda: net_ops.compose(left, right, self._flag_is_epsilon, self._hide_flags)
        )

    def _cut_down(self, net: Transducer, arriving: set[str]) -> Transducer:
        """The net without the arcs that read a symbol which never arrives."""
        idle = {
            label
            for label, name in enumerate(net.symbols)
            if label > IDENTITY and name not in arriving and not (self._flag_is_epsilon and parse_flag(name))
        }
        if not any(upper in idle for upper, _ in net.graph.labels()):
            return net
        graph = net.graph.relabelled(lambda upper, lower: [] if upper in idle else [(upper, lower)])
        return net._replace(graph=minimal(graph))

    def _passed_on(self, net: Transducer, arriving: set[str]) -> set[str] | None:
        """The symbols that can come out of the net, or None if any can."""
        labels = net.graph.labels()
        if any(lower == UNKNOWN for _, lower in labels):
            return None
        written = {net.symbols[lower] for _, lower in labels}
        if (IDENTITY, IDENTITY) in labels:
            written |= arriving.difference(net.symbols)
        return written | set(filter(parse_flag, arriving)) if self._flag_is_epsilon else written


def _size(net: Transducer) -> int:
    return net.graph.arc_count


def _written(net: Transducer) -> set[str] | None:
    """The symbols on the lower side, or None if it has unknown ones."""
    lowers = {lower for _, lower in net.graph.labels()}
    return None if lowers & {UNKNOWN, IDENTITY} else {net.symbols[lower] for lower in lowers}
