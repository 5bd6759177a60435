"""Aligning the two sides of a lexicon entry, as HFST and foma do when asked to align.

Equal symbols are paired, as many as can be, and every other symbol is paired with 0:

    g o o s e        becomes        g 0 0 o o s e
    g e e s e                       g e e 0 0 s e
"""

import cython
from cython.cimports.libcpp.vector import vector

_MATCH = cython.declare(cython.char, 0)
_DELETE = cython.declare(cython.char, 1)
_INSERT = cython.declare(cython.char, 2)


def align(
    upper: cython.pointer[vector[cython.int]], lower: cython.pointer[vector[cython.int]], keeps_zeros: cython.bint
) -> cython.bint:
    """Insert zeros into both sides, in place, so that they are aligned.

    If `keeps_zeros`, the zeros that are already there are aligned like symbols. Otherwise they are removed first.
    """
    above = cython.declare(vector[cython.int])
    below = cython.declare(vector[cython.int])
    label: cython.int
    for label in upper[0]:
        if label or keeps_zeros:
            above.push_back(label)
    for label in lower[0]:
        if label or keeps_zeros:
            below.push_back(label)

    # steps[row * width + column] is the last step of the cheapest way through so many symbols of each side.
    width: cython.size_t = below.size() + 1
    steps = cython.declare(vector[cython.char])
    steps.resize((above.size() + 1) * width, _INSERT)
    # Left of the current column, `costs` has those of the current row. From there on it has the previous row's.
    costs = cython.declare(vector[cython.size_t])
    row: cython.size_t
    column: cython.size_t
    for column in range(width):
        costs.push_back(column)
    for row in range(1, above.size() + 1):
        diagonal: cython.size_t = costs[0]
        costs[0] = row
        steps[row * width] = _DELETE
        for column in range(1, width):
            deleting: cython.size_t = costs[column] + 1
            cheapest: cython.size_t = min(deleting, costs[column - 1] + 1)
            if above[row - 1] == below[column - 1] and diagonal <= cheapest:
                cheapest = diagonal
                steps[row * width + column] = _MATCH
            elif deleting == cheapest:
                steps[row * width + column] = _DELETE
            diagonal = costs[column]
            costs[column] = cheapest

    # Trace the steps back, and fill both sides from their ends. The unused places at their starts stay 0:0.
    row, column = above.size(), below.size()
    at: cython.size_t = row + column
    upper.assign(at, 0)
    lower.assign(at, 0)
    while row or column:
        step: cython.char = steps[row * width + column]
        at -= 1
        if step != _INSERT:
            row -= 1
            upper[0][at] = above[row]
        if step != _DELETE:
            column -= 1
            lower[0][at] = below[column]
    return True
