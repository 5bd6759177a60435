"""Composition and cross product of nets that may hold unknown symbols."""

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.algebra import SCRATCH, Labels
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, flags_in
from lexfst.runtime.nets.transducer import Transducer, harmonize, minimal

_MIDDLE = SCRATCH + 2  # an unknown symbol on the tape between the two nets
_CHANGED = SCRATCH + 3  # an unknown symbol that is not the one in the middle


def compose(left: Graph, right: Graph) -> Graph:
    """Both nets must have the same alphabet."""
    above = left.relabelled(lambda upper, lower: [_facing(upper, lower)])
    below = right.relabelled(lambda upper, lower: [_facing(lower, upper)[::-1]])
    return algebra.compose(above, below).relabelled(_outer_pairs)


def cross(upper: Graph, lower: Graph) -> Graph:
    """Pair each string of one acceptor with each of the other, from the left, padding the shorter."""
    above = minimal(upper).relabelled(lambda label, _: [(_alone(label), EPSILON)])
    below = minimal(lower).relabelled(lambda label, _: [(EPSILON, _alone(label))])
    # The "match" filter lets the two sides move together until one of them has moved alone.
    return algebra.compose(above, below, "match").relabelled(_outer_pairs)


def compose_nets(left: Transducer, right: Transducer) -> Transducer:
    """Ordinary composition, except that flags which `right` does not know pass through it unseen."""
    table, (above, below) = harmonize(left, right)
    unseen = [label for label in flags_in(table.names) if table.names[label] not in right.symbols]
    below = below.with_loops((label, label) for label in unseen)
    result = compose(above, below)
    return Transducer(tuple(table.names), minimal(result))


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
