"""Text with a line for each arc and each final state, as AT&T's format and Prolog facts have it.

    0<TAB>1<TAB>a<TAB>b<TAB>1.5
    1

What follows an arc's two states is its *tail*. A net has few distinct tails, so all that concerns symbols is
left to Python, which sees each tail once.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.formats.digits import append_number, start_first, take_number
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, GraphBuilder
    from lexfst.runtime.kernels.hashing import PairMap

_TAB = cython.declare(cython.char, 9)
_LINE_FEED = cython.declare(cython.char, 10)
_BLANK = cython.declare(cython.char, 32)
_LARGEST = cython.declare(cython.double, 3.4e38)  # that a weight can be


def write_lines(
    graph: Graph, tails: Mapping[tuple[int, int], bytes], arc: Sequence[bytes], final: Sequence[bytes], zeros: bool
) -> bytes:
    """The text of a graph. The start becomes state 0, and `tails` has the text for each pair of labels.

    `arc` has four texts: before the source, before the target, before a weight, and at the end of the line. `final`
    has three: before the state, before a weight, and at the end. Weights have six decimals. Those that are 0 are
    written only with `zeros`.
    """
    arc_start, before_target, before_weight, arc_end = arc
    final_start, before_final_weight, final_end = final
    pieces = cython.declare(vector[string], [arc_start, before_target, before_weight, arc_end])
    final_pieces = cython.declare(vector[string], [final_start, before_final_weight, final_end])
    numbers: PairMap = PairMap()
    texts = cython.declare(vector[string])
    for upper, lower in graph.labels():
        numbers.setdefault(upper, lower, texts.size())
        texts.push_back(tails[upper, lower])
    text = cython.declare(string)
    out = cython.address(text)
    with_zeros: cython.bint = zeros
    number: cython.size_t
    at: cython.int
    for number in range(graph.finals.size()):
        state: cython.int = start_first(number, graph.start)
        for at in range(graph.first[state], graph.first[state + 1]):
            step: Arc = graph.arcs[at]
            text.append(pieces[0])
            append_number(out, number)
            text.append(pieces[1])
            append_number(out, start_first(step.target, graph.start))
            text.append(texts[numbers.get(step.upper, step.lower)])
            if with_zeros or step.weight != 0:
                _append_weight(cython.address(text.append(pieces[2])), step.weight)
            text.append(pieces[3])
        if graph.finals[state] != INFINITY:
            text.append(final_pieces[0])
            append_number(out, number)
            if with_zeros or graph.finals[state] != 0:
                _append_weight(cython.address(text.append(final_pieces[1])), graph.finals[state])
            text.append(final_pieces[2])
    return bytes(text)


@cython.cfunc
def _append_weight(out: cython.pointer[string], weight: cython.double) -> cython.bint:
    if weight == 0:
        out.append(b"0.000000")
    else:
        digits: bytes = b"%.6f" % weight  # C's own would follow the locale
        out.append(cython.cast(cython.p_char, digits))
    return True


@cython.final
@cython.cclass
class Table:
    """The lines of one net in AT&T text. Raises ValueError with the number of a bad line, counted from 0.

    If a tail has three tab-separated fields, the third is taken off as the arc's weight, and 0 is put in its place.
    So arcs that differ only in weight have the same tail.
    """

    builder: GraphBuilder  # the `upper` of an arc is the number of its tail, plus one
    numbers: PairMap  # a state's number in the text -> its number in the builder, given as states are met
    tail_numbers: dict[bytes, int]
    tail_lines: list[int]

    def __init__(self, data: bytes) -> None:
        self.builder, self.numbers, self.tail_numbers, self.tail_lines = GraphBuilder(), PairMap(), {}, []
        text = cython.declare(cython.p_const_char, data)
        size: cython.Py_ssize_t = len(data)
        at: cython.Py_ssize_t = 0
        line: cython.long = 0
        while at < size:
            end: cython.Py_ssize_t = at
            while end < size and text[end] != _LINE_FEED:
                end += 1
            try:
                self.add_line(text, _past_blanks(text, at), end, line)
            except ValueError:
                raise ValueError(line) from None
            at, line = end + 1, line + 1

    def tails(self) -> list[tuple[bytes, int]]:
        """Each distinct tail, with the first line that has it."""
        return list(zip(self.tail_numbers, self.tail_lines, strict=True))

    def state_of(self, number: cython.int) -> int | None:
        """The state that has this number in the text. The first line's state is 0."""
        state: cython.int = self.numbers.get(number, 0)
        return None if state < 0 else state

    def graph(self, meanings: Sequence[tuple[int, int, float]], start: cython.int) -> Graph:
        """`meanings` has each tail's two labels, and a weight to add. An arc of infinite weight is left out."""
        if len(meanings) != len(self.tail_lines):
            raise ValueError("a tail has no meaning")
        meant = cython.declare(vector[Arc])
        for upper, lower, weight in meanings:
            meant.push_back(Arc(upper, lower, weight, 0))
        builder: GraphBuilder = GraphBuilder()
        builder.finals = self.builder.finals
        at: cython.size_t
        for at in range(self.builder.arcs.size()):
            arc: Arc = self.builder.arcs[at]
            meaning: Arc = meant[arc.upper - 1]
            if meaning.weight != INFINITY:
                total: cython.float = arc.weight + meaning.weight
                builder.add_arc(self.builder.sources[at], meaning.upper, meaning.lower, total, arc.target)
        return builder.finish(start)

    @cython.cfunc
    def state(self, number: cython.int) -> cython.int:
        if number < 0:
            raise ValueError("a state is not a number")
        state: cython.int = self.numbers.setdefault(number, 0, self.builder.finals.size())
        if state == cython.cast(cython.int, self.builder.finals.size()):
            self.builder.add_state()
        return state

    @cython.cfunc
    def add_line(
        self, text: cython.p_const_char, at: cython.Py_ssize_t, end: cython.Py_ssize_t, line: cython.long
    ) -> cython.bint:
        if at >= end:
            return True
        source: cython.int = self.state(take_number(text, cython.address(at)))
        second: cython.Py_ssize_t = _past_blanks(text, at)
        if second == at and at < end:
            raise ValueError("a state is not a number")
        at = second
        target: cython.int = take_number(text, cython.address(at))
        weight: cython.double = 0
        has_tail: cython.bint = at + 1 < end and (text[at] == _TAB or text[at] == _BLANK)
        if not has_tail or (
            text[at] == _BLANK and _past_blanks(text, at) >= end
        ):  # after a tab, a blank is a symbol
            weight = _weight(text, second, end) if second < end else 0
            if weight != INFINITY:
                self.builder.set_final(source, weight)
            return True
        tail: bytes = text[at + 1 : end]
        last: cython.Py_ssize_t = _last_field(text, at + 1, end)
        if last:
            weight = _weight(text, last, end)
            tail = text[at + 1 : last] + (b"0\t" if text[end - 1] == _TAB else b"0")
        number: cython.int = self.tail_numbers.setdefault(tail, len(self.tail_lines))
        if number == len(self.tail_lines):
            self.tail_lines.append(line)
        target = self.state(target)
        if weight != INFINITY:
            self.builder.add_arc(source, number + 1, 0, weight, target)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _past_blanks(text: cython.p_const_char, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
    while text[at] == _TAB or text[at] == _BLANK:
        at += 1
    return at


@cython.cfunc
@cython.exceptval(check=False)
def _last_field(text: cython.p_const_char, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Where a tail's weight starts, if two fields with text in them come before it; else 0."""
    fields: cython.int = 0
    last: cython.Py_ssize_t = 0
    at: cython.Py_ssize_t
    for at in range(start, end):
        if text[at] != _TAB and (at == start or text[at - 1] == _TAB):
            fields, last = fields + 1, at
    return last if fields == 3 else 0


@cython.cfunc
def _weight(text: cython.p_const_char, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.double:
    at: cython.Py_ssize_t = start
    while text[at] == ord("0") or (at == start + 1 and text[at] == ord(".")):
        at += 1
    weight: cython.double = 0 if at == end else float(text[start:end])
    if weight != INFINITY and not -_LARGEST < weight < _LARGEST:
        raise ValueError("a weight is not a finite number")
    return weight
