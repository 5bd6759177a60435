"""Putting a minimal graph back in order after its pairs were renamed one for one.

For example, inverting a minimal graph leaves it minimal. But its arcs must be sorted again, and its states numbered
breadth first again.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill, make_room, prefetch
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, join
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph


def renumber(graph: Graph) -> Graph:
    """The caller vouches that the graph is minimal but for its order."""
    numbers = cython.declare(vector[cython.int])
    queue = cython.declare(vector[cython.int])
    fill(numbers, graph.finals.size(), -1)
    make_room(queue, graph.finals.size())
    numbers[graph.start] = 0
    queue.push_back(graph.start)
    result: Graph = Graph()
    result.clear()
    result.expect(graph.finals.size(), graph.arcs.size())
    at: cython.size_t
    while result.finals.size() < queue.size():
        done: cython.size_t = result.finals.size()
        if done + 16 < queue.size():
            prefetch(graph.first.data() + queue[done + 16])
            prefetch(graph.arcs.data() + graph.first[queue[done + 8]])
        state: cython.int = queue[done]
        begin: cython.size_t = result.arcs.size()
        for at in range(graph.first[state], graph.first[state + 1]):
            result.arcs.push_back(graph.arcs[at])
        # Given the function and not its address, Cython would write a call of `sort` that crashes with libc++.
        sort(result.arcs.begin() + begin, result.arcs.end(), cython.address(_precedes))
        for at in range(begin, result.arcs.size()):
            target: cython.int = result.arcs[at].target
            if numbers[target] < 0:
                numbers[target] = queue.size()
                queue.push_back(target)
            result.arcs[at].target = numbers[target]
        result.close_state(graph.finals[state])
    result.is_minimal = result.is_trim = True
    return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _precedes(one: Arc, other: Arc) -> cython.bint:
    """In the order of `Graph.is_in_order`."""
    precedes: cython.bint = join(one.upper, one.lower) < join(other.upper, other.lower)
    if one.upper == other.upper and one.lower == other.lower:
        precedes = cython.cast(cython.uint, bits_of(one.weight)) < cython.cast(cython.uint, bits_of(other.weight))
    return precedes
