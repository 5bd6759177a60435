"""The operators that twolc shares with the calculus, on graphs of one alphabet."""

from collections.abc import Sequence
from functools import reduce

from lexfst.frontends.regex.syntax import Op
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra


def apply(op: Op, operands: Sequence[Graph], any_symbol: Graph, least: int = 0, most: int | None = None) -> Graph:
    """Complements are taken within strings of `any_symbol`."""
    match op:
        case Op.CONCAT:
            return algebra.concat(operands)
        case Op.UNION:
            return algebra.union(operands)
        case Op.INTERSECT:
            return reduce(algebra.intersect, operands)
        case Op.MINUS:
            return algebra.subtract(operands[0], algebra.union(operands[1:]))
        case Op.IGNORE:
            return reduce(algebra.ignore, operands)
        case Op.REPEAT:
            return algebra.repeat(operands[0], least, most)
        case Op.TERM_COMPLEMENT:
            return algebra.subtract(any_symbol, operands[0])
        case Op.COMPLEMENT:
            return algebra.subtract(algebra.star(any_symbol), operands[0])
        case Op.REVERSE:
            return algebra.reverse(operands[0])
        case _:
            return _containing(op, operands[0], any_symbol)


def _containing(op: Op, net: Graph, any_symbol: Graph) -> Graph:
    anything, something = algebra.star(any_symbol), algebra.repeat(any_symbol, 1, None)
    once = algebra.concat([anything, net, anything])
    if op is Op.CONTAIN:
        return once
    # Two occurrences start at different places, or start together and end at different ones.
    later = algebra.intersect(algebra.concat([net, anything]), algebra.concat([something, net, anything]))
    longer = algebra.intersect(algebra.concat([net, something]), net)
    twice = algebra.concat([anything, algebra.union([later, longer]), anything])
    return algebra.subtract(once if op is Op.CONTAIN_ONE else anything, twice)
