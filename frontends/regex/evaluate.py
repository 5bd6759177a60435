"""What the operators mean, given the nets of their operands."""

from collections.abc import Sequence
from functools import reduce

import pynini
from pynini import Fst

from lexfst.frontends.regex.syntax import Op
from lexfst.runtime import algebra


def apply(op: Op, operands: Sequence[Fst], any_symbol: Fst, least: int = 0, most: int | None = None) -> Fst:
    """The operators that lexc and twolc share. Complements are taken within strings of `any_symbol`."""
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
            return _repeat(operands[0], least, most)
        case Op.TERM_COMPLEMENT:
            return algebra.subtract(any_symbol, operands[0])
        case Op.COMPLEMENT:
            return algebra.subtract(algebra.star(any_symbol), operands[0])
        case Op.REVERSE:
            return pynini.reverse(operands[0])
        case _:
            return _containing(op, operands[0], any_symbol)


def _repeat(fst: Fst, least: int, most: int | None) -> Fst:
    if most is None and least < 2:
        return algebra.plus(fst) if least else algebra.star(fst)
    return algebra.optional(fst) if (least, most) == (0, 1) else algebra.repeat(fst, least, most)


def _containing(op: Op, fst: Fst, any_symbol: Fst) -> Fst:
    anything, something = algebra.star(any_symbol), algebra.plus(any_symbol)
    once = algebra.concat([anything, fst, anything])
    if op is Op.CONTAIN:
        return once
    # Two occurrences start at different places, or start together and end at different ones.
    later = algebra.intersect(algebra.concat([fst, anything]), algebra.concat([something, fst, anything]))
    longer = algebra.intersect(algebra.concat([fst, something]), fst)
    twice = algebra.concat([anything, algebra.union([later, longer]), anything])
    return algebra.subtract(once if op is Op.CONTAIN_ONE else anything, twice)
