"""Composing graphs that have arcs for unknown symbols, without spelling those out.

A `?` of one net also stands for the symbols that only the other net knows. An arc for each of those would make a
large filter vast. So the *middle* symbols, on the sides where the two nets face each other, are relabelled by which
net knows them:

    who knows the symbol    its label      the arcs that have that label
    both nets               its own        those with that symbol
    neither                 _NEITHER       each net's arcs for ?
    the left net alone      _LEFT_ONLY     the left net's arcs with such a symbol, and the right's for ?
    the right net alone     _RIGHT_ONLY    the other way round

An arc that loses its middle symbol in this way gets a *code* on its other side, the *outer* one. The code stands
for the pair that the arc had. For example, let `?` be composed with `b:c`. The product has an arc from `?` to the
code of `b:c`, and that arc is decoded as `b:c`.
"""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.graph_ops import SCRATCH, Labels
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal

_NEITHER, _LEFT_ONLY, _RIGHT_ONLY = SCRATCH + 2, SCRATCH + 4, SCRATCH + 5
_CHANGED = SCRATCH + 3  # on an outer side: an unknown symbol that is not the one in the middle


class _Operand(NamedTuple):
    graph: Graph
    labels: Sequence[int] | None = None  # the result's label for each of the graph's; None if they are the same
    covered: Sequence[int] = ()  # the other net's symbols that this net's ? stands for, as labels of the result


class _Coded(NamedTuple):
    """What a code stands for."""

    outer: int
    middle: int
    passes: bool  # the arc goes into the result whole, while the other net stands still


def compose(left: Graph, right: Graph, passing: Collection[int] = ()) -> Graph:
    """Compose two graphs of one alphabet.

    An arc whose middle label is in `passing` goes into the result as it is, while the other net stands still.
    """
    if not passing and UNKNOWN not in chain.from_iterable(left.labels() + right.labels()):
        return graph_ops.compose(left, right)
    return _compose_by_kinds(_Operand(left), _Operand(right), passing)


def compose_over(
    table: SymbolTable, left: Transducer, right: Transducer, covered: Collection[int], passing: Collection[int] = ()
) -> Graph:
    """The composition, where each net's `?` also stands for those of the `covered` labels that it does not know."""
    return _compose_by_kinds(_operand(left, table, covered), _operand(right, table, covered), passing)


def compose_nets(left: Transducer, right: Transducer) -> Transducer:
    """Ordinary composition, except that flags which `right` does not know pass through it unseen."""
    table = SymbolTable([*left.symbols, *right.symbols])
    unseen = [table.names[label] for label in flags_in(table.names) if table.names[label] not in right.symbols]
    loops = [(label, label) for label in range(len(right.symbols), len(right.symbols) + len(unseen))]
    below = Transducer((*right.symbols, *unseen), right.graph.with_loops(loops)) if unseen else right
    result = compose_over(table, left, below, table.ordinary())
    return Transducer(tuple(table.names), minimal(result))


def cross(upper: Graph, lower: Graph) -> Graph:
    """Pair each string of one acceptor with each of the other, from the left, padding the shorter."""
    above = minimal(upper).relabelled(lambda label, _: [(_alone(label), EPSILON)])
    below = minimal(lower).relabelled(lambda label, _: [(EPSILON, _alone(label))])
    # The "match" filter lets the two sides move together until one of them has moved alone.
    return graph_ops.compose(above, below, "match").relabelled(_outer_pairs)


def _alone(label: int) -> int:
    return UNKNOWN if label == IDENTITY else label


def _operand(net: Transducer, table: SymbolTable, covered: Collection[int]) -> _Operand:
    labels = [table.labels[name] for name in net.symbols]
    return _Operand(net.graph, labels, sorted({*covered}.difference(labels)) if net.has_unknowns() else ())


def _compose_by_kinds(left: _Operand, right: _Operand, passing: Collection[int] = ()) -> Graph:
    codes: dict[_Coded, int] = {}
    above = _encoded(left, right, True, passing, codes)
    below = _encoded(right, left, False, passing, codes)
    meanings = {code: coded for coded, code in codes.items()}

    def decoded(upper: int, lower: int) -> list[Labels]:
        first, second = meanings.get(upper), meanings.get(lower)
        if first and first.passes:
            return [(x, first.middle) for x in _outer_labels(first.outer, None, left)]
        if second and second.passes:
            return [(second.middle, y) for y in _outer_labels(second.outer, None, right)]
        middle = first.middle if first else second.middle if second else None
        uppers = _outer_labels(first.outer if first else upper, middle, left)
        lowers = _outer_labels(second.outer if second else lower, middle, right)
        return [pair for x in uppers for y in lowers for pair in _outer_pairs(x, y)]

    return graph_ops.compose(above, below).relabelled(decoded)


def _encoded(
    own: _Operand, other: _Operand, is_left: bool, passing: Collection[int], codes: dict[_Coded, int]
) -> Graph:
    own_only, other_only = (_LEFT_ONLY, _RIGHT_ONLY) if is_left else (_RIGHT_ONLY, _LEFT_ONLY)
    unknown_kinds = [_NEITHER, other_only] if own.covered else [_NEITHER]
    known_here_only = set(other.covered)

    def code_of(coded: _Coded) -> int:
        return codes.setdefault(coded, SCRATCH - 1 - len(codes))

    def from_outside(outer: int, middle: int) -> list[Labels]:
        if middle in (UNKNOWN, IDENTITY):
            return [(_CHANGED if outer == UNKNOWN else outer, kind) for kind in unknown_kinds]
        if middle in passing:
            return [(code_of(_Coded(outer, middle, passes=True)), EPSILON)]
        if middle in known_here_only:
            return [(code_of(_Coded(outer, middle, passes=False)), own_only)]
        return [(outer, middle)]

    def change(upper: int, lower: int) -> list[Labels]:
        if own.labels is not None:
            upper, lower = own.labels[upper], own.labels[lower]
        return from_outside(upper, lower) if is_left else [pair[::-1] for pair in from_outside(lower, upper)]

    return own.graph.relabelled(change)


def _outer_labels(label: int, middle: int | None, operand: _Operand) -> list[int]:
    """The labels that an outer label stands for. `middle` is the middle symbol if only one net knows it."""
    if label == IDENTITY and middle is not None:
        return [middle]
    if label == _CHANGED and middle is not None:
        return [UNKNOWN, *(symbol for symbol in operand.covered if symbol != middle)]
    return [label, *operand.covered] if label in (UNKNOWN, _CHANGED) else [label]


def _outer_pairs(upper: int, lower: int) -> list[Labels]:
    """The pairs of a result. Two unknown symbols are one and the same only if both copy the middle one."""
    unknown = (UNKNOWN, IDENTITY, _CHANGED)
    if upper not in unknown or lower not in unknown:
        return [(UNKNOWN if upper in unknown else upper, UNKNOWN if lower in unknown else lower)]
    if upper == lower == IDENTITY:
        return [(IDENTITY, IDENTITY)]
    if IDENTITY in (upper, lower):
        return [(UNKNOWN, UNKNOWN)]
    return [(UNKNOWN, UNKNOWN), (IDENTITY, IDENTITY)]
