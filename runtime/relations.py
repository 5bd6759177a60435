"""Composition and cross product of nets that may hold unknown symbols."""

from pynini import Fst

from lexfst.runtime import algebra
from lexfst.runtime.algebra import SCRATCH, Labels
from lexfst.runtime.symbols import EPSILON, IDENTITY, UNKNOWN, flags_in
from lexfst.runtime.transducer import Transducer, harmonize, minimal

_MIDDLE = SCRATCH + 2  # an unknown symbol on the tape between the two nets
_CHANGED = SCRATCH + 3  # an unknown symbol that is not the one in the middle


def compose(left: Fst, right: Fst) -> Fst:
    """Both nets must have the same alphabet."""
    above = algebra.relabel(left, lambda upper, lower: [_facing(upper, lower)])
    below = algebra.relabel(right, lambda upper, lower: [_facing(lower, upper)[::-1]])
    return algebra.relabel(algebra.compose(above, below), _outer_pairs)


def cross(upper: Fst, lower: Fst) -> Fst:
    """Pair each string of one acceptor with each of the other, from the left, padding the shorter."""
    above = algebra.relabel(algebra.minimize(upper), lambda label, _: [(_alone(label), EPSILON)])
    below = algebra.relabel(algebra.minimize(lower), lambda label, _: [(EPSILON, _alone(label))])
    # The "match" filter lets the two sides move together until one of them has moved alone.
    return algebra.relabel(algebra.compose(above, below, "match"), _outer_pairs)


def compose_nets(left: Transducer, right: Transducer) -> Transducer:
    """Ordinary composition, except that flags which `right` does not know pass through it unseen."""
    table, (above, below) = harmonize(left, right)
    unseen = [label for label in flags_in(table.names) if table.names[label] not in right.symbols]
    below = below.with_loops((label, label) for label in unseen)
    result = compose(algebra.to_fst(above), algebra.to_fst(below))
    return Transducer(tuple(table.names), minimal(algebra.to_graph(result)))


def _alone(label: int) -> int:
    return UNKNOWN if label == IDENTITY else label


def _facing(outer: int, inner: int) -> Labels:
    if inner not in (UNKNOWN, IDENTITY):
        return outer, inner
    return _CHANGED if outer == UNKNOWN else outer, _MIDDLE


def _outer_pairs(upper: int, lower: int) -> list[Labels]:
    unknown = (UNKNOWN, IDENTITY, _CHANGED)
    if upper not in unknown or lower not in unknown:
        return [(UNKNOWN if upper in unknown else upper, UNKNOWN if lower in unknown else lower)]
    if upper == lower == IDENTITY:
        return [(IDENTITY, IDENTITY)]
    if IDENTITY in (upper, lower):
        return [(UNKNOWN, UNKNOWN)]
    return [(UNKNOWN, UNKNOWN), (IDENTITY, IDENTITY)]
