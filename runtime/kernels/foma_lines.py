"""The lines under `##states##` in foma's format.

0 3 4 1 0     state 0, not final (the last field), has an arc 3:4 to state 1
5 1           and an arc 5:5 to state 1
1 -1 -1 1     state 1 is final, and has no arcs
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.digits import append_number, start_first, take_number
from cython.cimports.lexfst.runtime.kernels.plain import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, Sketch
    from lexfst.runtime.kernels.hashing import PairMap

_BLANK = cython.declare(cython.char, 32)
_LINE_FEED = cython.declare(cython.char, 10)


def write_states(graph: Graph, codes: Sequence[int]) -> tuple[bytes, int]:
    """The lines, and the number of final states. `codes` has each label's number in the file."""
    if any(max(pair) >= len(codes) for pair in graph.labels()):
        raise ValueError("a label has no number")
    numbers = cython.declare(vector[cython.uint], codes)
    text = cython.declare(string)
    text.reserve(graph.arcs.size() * 12 + graph.finals.size() * 10)
    out = cython.address(text)
    finals: cython.int = 0
    number: cython.size_t
    at: cython.int
    for number in range(graph.finals.size()):
        state: cython.int = start_first(number, graph.start)
        is_final: cython.bint = graph.finals[state] != INFINITY
        finals += is_final
        append_number(out, number)
        text.push_back(_BLANK)
        if graph.first[state] == graph.first[state + 1]:
            text.append(b"-1 -1 ")
            append_number(out, is_final)
            text.push_back(_LINE_FEED)
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            append_number(out, numbers[arc.upper])
            text.push_back(_BLANK)
            if arc.upper != arc.lower:
                append_number(out, numbers[arc.lower])
                text.push_back(_BLANK)
            append_number(out, start_first(arc.target, graph.start))
            if at == graph.first[state]:
                text.push_back(_BLANK)
                append_number(out, is_final)
            text.push_back(_LINE_FEED)
    return bytes(text), finals


def read_states(data: bytes, offset: cython.Py_ssize_t, labels: Mapping[int, int]) -> tuple[Graph, int]:
    """The graph, and the offset behind the closing line of five -1. Raises ValueError if it is damaged."""
    if not 0 <= offset <= len(data):
        raise ValueError("no such offset")
    known: PairMap = PairMap()
    for code, label in labels.items():
        known.setdefault(code, 0, label)
    text = cython.declare(cython.p_const_char, data)
    most_states: cython.Py_ssize_t = len(data) - offset  # a state that exists has a line
    fields = cython.declare(vector[cython.int])
    sketch: Sketch = Sketch()
    source: cython.int = sketch.add_state()
    while True:
        offset = _take_line(text, offset, cython.address(fields))
        first: cython.int = 0
        last: cython.int = fields.size() - 1  # after the next few lines: where the arc's fields start and end
        if last >= 3:
            if fields[0] < 0:
                return sketch.finish(), offset
            source, first, last = fields[0], 1, last - 1
        highest: cython.int = max(source, fields[last])
        if highest > most_states:
            raise ValueError("a state does not exist")
        if highest >= cython.cast(cython.int, sketch.finals.size()):
            sketch.finals.resize(highest + 1, INFINITY)
        if first and fields.back() == 1:
            sketch.set_final(source, 0)
        if fields[last] >= 0:
            sketch.add_arc(source, known.get(fields[first], 0), known.get(fields[last - 1], 0), 0, fields[last])


@cython.cfunc
def _take_line(
    text: cython.p_const_char, at: cython.Py_ssize_t, fields: cython.pointer[vector[cython.int]]
) -> cython.Py_ssize_t:
    """Fill `fields` from a line of two to five numbers, and return where the next line starts."""
    fields.clear()
    while text[at] != _LINE_FEED:
        if text[at] == _BLANK:
            at += 1
            continue
        is_negative: cython.bint = text[at] == ord("-")
        at += is_negative
        number: cython.int = take_number(text, cython.address(at))
        if number < 0:
            raise ValueError("a field is not a number")
        fields.push_back(-number if is_negative else number)
    if not 2 <= fields.size() <= 5:
        raise ValueError("a line has too few fields or too many")
    return at + 1
