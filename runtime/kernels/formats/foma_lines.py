"""The lines under `##states##` in foma's format.

0 3 4 1 0     state 0, not final (the last field), has an arc 3:4 to state 1
5 1           and an arc 5:5 to state 1
1 -1 -1 1     state 1 is final, and has no arcs
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.formats.digits import put_number, start_first, take_number
from cython.cimports.lexfst.runtime.kernels.memory import make_room
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, GraphBuilder
    from lexfst.runtime.kernels.hashing import PairMap

_BLANK = cython.declare(cython.char, 32)
_LINE_FEED = cython.declare(cython.char, 10)
_PIECE = cython.declare(cython.int, 1 << 16)  # bytes
_LONGEST_LINE = cython.declare(cython.int, 64)


def write_states(graph: Graph, codes: Sequence[int]) -> tuple[list[bytes], int, int]:
    """The text in pieces, the number of lines, and the number of final states. `codes` has each label's number."""
    if any(max(pair) >= len(codes) for pair in graph.labels()):
        raise ValueError("a label has no number")
    numbers = cython.declare(vector[cython.uint], codes)
    text = cython.declare(vector[cython.char])
    text.resize(_PIECE + _LONGEST_LINE)
    out: cython.p_char = text.data()
    pieces = []
    lines: cython.size_t = graph.arcs.size()
    finals: cython.int = 0
    number: cython.size_t
    at: cython.int
    for number in range(graph.finals.size()):
        state: cython.int = start_first(number, graph.start)
        is_final: cython.bint = graph.finals[state] != INFINITY
        finals += is_final
        first: cython.int = graph.first[state]
        has_arcs: cython.bint = first < graph.first[state + 1]
        lines += not has_arcs
        for at in range(first, graph.first[state + 1] + (not has_arcs)):
            if at == first:
                out = put_number(out, number, _BLANK)
            if has_arcs:
                arc: Arc = graph.arcs[at]
                out = put_number(out, numbers[arc.upper], _BLANK)
                if arc.upper != arc.lower:
                    out = put_number(out, numbers[arc.lower], _BLANK)
                out = put_number(out, start_first(arc.target, graph.start), _BLANK if at == first else _LINE_FEED)
            else:
                memcpy(out, b"-1 -1 ", 6)
                out += 6
            if at == first:
                out = put_number(out, is_final, _LINE_FEED)
            if out - text.data() >= _PIECE:
                pieces.append(text.data()[: out - text.data()])
                out = text.data()
    pieces.append(text.data()[: out - text.data()])
    return pieces, lines, finals


def read_states(
    data: bytes, offset: cython.Py_ssize_t, labels: Mapping[int, int], arcs: cython.Py_ssize_t
) -> tuple[Graph, int]:
    """The graph, and the offset behind the closing line of five -1. Raises ValueError if it is damaged.

    `arcs` is how many the file says that there are.
    """
    if not 0 <= offset <= len(data) or arcs < 0:
        raise ValueError("no such offset")
    known: PairMap = PairMap()
    for code, label in labels.items():
        known.setdefault(code, 0, label)
    text = cython.declare(cython.p_const_char, data)
    most_states: cython.Py_ssize_t = len(data) - offset  # a state that exists has a line
    fields = cython.declare(vector[cython.int])
    fields.resize(5)
    builder: GraphBuilder = GraphBuilder()
    make_room(builder.arcs, min(arcs, most_states // 4))
    make_room(builder.sources, builder.arcs.capacity())
    source: cython.int = builder.add_state()
    while True:
        first: cython.int = 0
        # After the next few lines, `first` and `last` are where the arc's fields start and end.
        last: cython.int = _take_line(text, cython.address(offset), fields.data()) - 1
        if last >= 3:
            if fields[0] < 0:
                return builder.finish_without_copying(), offset
            source, first, last = fields[0], 1, last - 1
        highest: cython.int = max(source, fields[last])
        if highest > most_states:
            raise ValueError("a state does not exist")
        while highest >= cython.cast(cython.int, builder.finals.size()):
            builder.finals.push_back(INFINITY)
        if first and fields[last + 1] == 1:
            builder.finals[source] = 0
        if fields[last] >= 0:
            arc: Arc = Arc(known.get(fields[first], 0), 0, 0, fields[last])
            arc.lower = arc.upper if first == last - 1 else known.get(fields[last - 1], 0)
            if arc.upper < 0 or arc.lower < 0:
                raise ValueError("a label has no symbol")
            builder.sources.push_back(source)
            builder.arcs.push_back(arc)


@cython.cfunc
@cython.inline
def _take_line(
    text: cython.p_const_char, offset: cython.pointer[cython.Py_ssize_t], fields: cython.pointer[cython.int]
) -> cython.int:
    """Fill `fields` from a line of two to five numbers, move on to the next line, and say how many there were."""
    at: cython.Py_ssize_t = offset[0]
    count: cython.int = 0
    while text[at] != _LINE_FEED:
        if text[at] == _BLANK:
            at += 1
            continue
        is_negative: cython.bint = text[at] == ord("-")
        at += is_negative
        number: cython.int = take_number(text, cython.address(at))
        if number < 0 or count == 5:
            raise ValueError("a field is not a number, or is one too many")
        fields[count] = -number if is_negative else number
        count += 1
    if count < 2:
        raise ValueError("a line has too few fields")
    offset[0] = at + 1
    return count
