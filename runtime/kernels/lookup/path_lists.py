"""Long output for xfst scripts: counting and printing all paths of a graph, and the answers to many words."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdio import snprintf
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.lexfst.runtime.kernels.lookup.path_lists import Visit

    from lexfst.runtime.kernels.graph import Graph

MOST_PATHS = (1 << 63) - 1


def path_count(graph: Graph) -> int | None:
    """The number of paths, or MOST_PATHS if there are more. None if there is a cycle."""
    order = graph.topological_order()
    if order is None:
        return None
    most: uint64_t = MOST_PATHS
    below = cython.declare(vector[uint64_t])
    below.assign(graph.finals.size(), 0)
    state: cython.int
    at: cython.int
    for state in reversed(order):
        below[state] = graph.finals[state] != INFINITY
        for at in range(graph.first[state], graph.first[state + 1]):
            below[state] = min(most, below[state] + below[graph.arcs[at].target])
    return int(below[graph.start])


def states_without_arcs(graph: Graph) -> int:
    count: cython.int = 0
    state: cython.size_t
    for state in range(graph.finals.size()):
        count += graph.first[state] == graph.first[state + 1]
    return int(count)


def path_lines(
    graph: Graph, firsts: list[str], seconds: list[str] | None, separator: str, between: str, precision: int | None
) -> str:
    """A line for each path, in one column or two. The graph must have no cycle.

        firsts, seconds   the text of each lower label in the first column, and in the second if there is one
        separator         stands between the texts of a column that are not empty
        between           stands between the columns
        precision         the number of decimals of the weight, or None for no weights

    If `between` is a line end, a second column that equals the first is left out, and an empty line follows each
    path. Paths are sorted by their number of lower labels other than 0, and then come in the order of the arcs.
    """
    count = min(len(firsts), len(seconds or firsts))
    if graph.topological_order() is None or any(lower >= count for _, lower in graph.labels()):
        raise ValueError("the graph has a cycle, or a label without a text")
    first_texts = cython.declare(vector[string], [_encoded(text and separator + text) for text in firsts])
    second_texts = cython.declare(vector[string], [_encoded(text and separator + text) for text in seconds or ()])
    second_texts.resize(first_texts.size())
    skipped: cython.size_t = len(_encoded(separator))
    middle = cython.declare(string, _encoded(between))
    has_second: cython.bint = seconds is not None
    is_stacked: cython.bint = between == "\n"
    digits: cython.int = -1 if precision is None else min(precision, 99)
    number = cython.declare(vector[cython.char])
    number.resize(512)
    first, second = cython.declare(string), cython.declare(string)
    lines = cython.declare(vector[string])  # by length
    walk = cython.declare(vector[Visit])
    state: cython.int = graph.start
    length: cython.size_t = 0
    weight: cython.double = 0
    while True:
        if graph.finals[state] != INFINITY:
            lines.resize(max(lines.size(), length + 1))
            out = cython.address(lines[length])
            out.append(first, min(skipped, first.size()), first.size())
            if has_second and not (is_stacked and first == second):
                out.append(middle).append(second, min(skipped, second.size()), second.size())
            if digits >= 0:
                snprintf(number.data(), number.size(), b"\t%.*f", digits, weight + graph.finals[state])
                out.append(cython.cast(cython.p_const_char, number.data()))
            out.append(1 + is_stacked, cython.cast(cython.char, 10))
            PyErr_CheckSignals()
        walk.push_back(
            Visit(graph.first[state], graph.first[state + 1], first.size(), second.size(), length, weight)
        )
        while not walk.empty() and walk.back().next_arc == walk.back().end:
            walk.pop_back()
        if walk.empty():
            break
        visit = cython.address(walk.back())
        arc: Arc = graph.arcs[visit.next_arc]
        visit.next_arc += 1
        first.resize(visit.first_size)
        first.append(first_texts[arc.lower])
        second.resize(visit.second_size)
        second.append(second_texts[arc.lower])
        state, length, weight = arc.target, visit.length + (arc.lower != 0), visit.weight + arc.weight
    return "".join([_decoded(cython.address(lines[length])) for length in range(lines.size())])


def echoed_answers(words: bytes, answers: bytes) -> str:
    """Turn the layout of look-up into that of xfst's `apply` on a file. No output may have a line end.

    In `answers`, a word has some lines `word TAB output TAB weight` and then an empty line. In the result it has an
    empty line, a line with the word, and a line for each output, or `???` if there is none.
    """
    source, given = cython.declare(string, answers), cython.declare(string, words)
    out = cython.declare(string)
    at: cython.size_t = 0
    start: cython.size_t = 0
    while at < source.size() and start < given.size():
        size: cython.size_t = min(given.find(b"\n", start), given.size()) - start
        out.append(b"\n").append(given, start, size).append(b"\n")
        start += size + 1
        while at + size < source.size() and source[at] != 10:
            end: cython.size_t = min(source.find(b"\n", at), source.size())
            tab: cython.size_t = source.rfind(b"\t", end)
            if tab > end or tab <= at + size:
                raise ValueError("the answers are not those of the words")
            if source[tab + 1] == ord("i"):  # the weight of a miss is inf
                out.append(b"???\n")
            else:
                out.append(source, at + size + 1, tab - at - size - 1).append(b"\n")
            at = end + 1
        at += 1
    return _decoded(cython.address(out))


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


@cython.cfunc
def _decoded(text: cython.pointer[string]) -> str:
    decoded: str = PyUnicode_DecodeUTF8(text.data(), text.size(), b"surrogatepass")
    return decoded
