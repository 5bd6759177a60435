"""What HFST does to flags that stand on one side of an arc, when it lets flags pass through a composition.

A flag is *lone* if the other side of its arc is not the same flag. HFST takes all flags off the two sides that face
each other, composes, and then copies each lone flag to the other side of its arc:

    F:F a  .o.  a:b     is composed as     F:0 a  .o.  a:b     and gives     F:F a:b

So a flag that was only on an outer side ends up on both, and one that was only on a facing side is lost.
"""

from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer


def lone_flag(net: Transducer) -> str | None:
    """A flag that stands opposite something other than itself, if there is one."""
    flags = flags_in(net.symbols)
    pairs = net.graph.labels() if flags else []
    return next((net.symbols[x] for pair in pairs if pair[0] != pair[1] for x in pair if x in flags), None)


def hidden(net: Transducer, lower: bool) -> Transducer:
    """Without the flags of the lower side, or of the upper."""
    flags = flags_in(net.symbols)

    def hide(x: int, y: int) -> list[tuple[int, int]]:
        return [(x, EPSILON if y in flags else y) if lower else (EPSILON if x in flags else x, y)]

    return net._replace(graph=net.graph.relabelled(hide))


def on_both_sides(net: Transducer) -> Transducer:
    """`F:0` and `0:F` become `F:F`."""
    if not lone_flag(net):
        return net
    flags = flags_in(net.symbols)

    def copy(upper: int, lower: int) -> list[tuple[int, int]]:
        label = upper or lower
        return [(label, label) if label in flags and EPSILON in (upper, lower) else (upper, lower)]

    return net._replace(graph=net.graph.relabelled(copy))


def as_operand(net: Transducer, is_first: bool) -> Transducer:
    """The net with its lone flags lost or copied, as they would be by a composition."""
    return on_both_sides(hidden(net, lower=is_first)) if lone_flag(net) else net
