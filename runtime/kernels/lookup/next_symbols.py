"""Which symbols each state can read next, also after arcs that read nothing.

    0 --0:a--> 1 --t:t--> 2

State 1 can read `t`, and so state 0 can too. A set of symbols is 64 bits. Several symbols may share a bit, so a set
bit means "perhaps", and a clear one "no".
"""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector


def spread_backwards(
    bits: cython.pointer[vector[uint64_t]], empty_arcs: cython.pointer[vector[uint64_t]]
) -> cython.bint:
    """Give each state the bits of all that it reaches by such arcs. An arc is `join(source, target)`."""
    latest = cython.declare(vector[cython.int])  # for each state, the last arc into it
    earlier = cython.declare(vector[cython.int])  # for each arc, the one before it into the same state
    agenda = cython.declare(vector[cython.int])
    latest.assign(bits.size(), -1)
    earlier.reserve(empty_arcs.size())
    state: cython.int
    at: cython.int
    for at in range(cython.cast(cython.int, empty_arcs.size())):
        state = cython.cast(cython.int, empty_arcs[0][at])
        earlier.push_back(latest[state])
        latest[state] = at
    for state in range(cython.cast(cython.int, bits.size())):
        if latest[state] >= 0:
            agenda.push_back(state)
    while not agenda.empty():
        state = agenda.back()
        agenda.pop_back()
        at = latest[state]
        while at >= 0:
            source: cython.int = empty_arcs[0][at] >> 32
            if bits[0][state] & ~bits[0][source]:
                bits[0][source] |= bits[0][state]
                agenda.push_back(source)
            at = earlier[at]
    return True
