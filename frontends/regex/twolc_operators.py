"""The operators that twolc shares with the calculus, on graphs of one alphabet."""

from collections.abc import Sequence
from functools import reduce

from lexfst.frontends.regex.syntax import Op
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops


def apply(op: Op, operands: Sequence[Graph], any_symbol: Graph, least: int = 0, most: int | None = None) -> Graph:
    """Complements are taken within strings of `any_symbol`."""
    match op:
        case Op.CONCAT:
            return graph_ops.concat(operands)
        case Op.UNION:
            return graph_ops.union(operands)
        case Op.INTERSECT:
            return reduce(graph_ops.intersect, operands)
        case Op.MINUS:
            return graph_ops.subtract(operands[0], graph_ops.union(operands[1:]))
        case Op.IGNORE:
            return reduce(graph_ops.ignore, operands)
        case Op.REPEAT:
            return graph_ops.repeat(operands[0], least, most)
        case Op.TERM_COMPLEMENT:
            return graph_ops.subtract(any_symbol, operands[0])
        case Op.COMPLEMENT:
            return graph_ops.subtract(graph_ops.star(any_symbol), operands[0])
        case Op.REVERSE:
            return graph_ops.reverse(operands[0])
        case _:
            return _containing(op, operands[0], any_symbol)


def _containing(op: Op, net: Graph, any_symbol: Graph) -> Graph:
    anything, something = graph_ops.star(any_symbol), graph_ops.repeat(any_symbol, 1, None)
    once = graph_ops.concat([anything, net, anything])
    if op is Op.CONTAIN:
        return once
    # Two occurrences start at different places, or start together and end at different ones.
    later = graph_ops.intersect(graph_ops.concat([net, anything]), graph_ops.concat([something, net, anything]))
    longer = graph_ops.intersect(graph_ops.concat([net, something]), net)
    twice = graph_ops.concat([anything, graph_ops.union([later, longer]), anything])
    return graph_ops.subtract(once if op is Op.CONTAIN_ONE else anything, twice)
