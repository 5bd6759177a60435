"""Look-up: a depth-first walk with one symbol of lookahead, and a lattice for inputs that defeat it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, Item, check_growth
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdio import snprintf
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.cutter import Cutter
    from lexfst.runtime.kernels.flagstates import FlagStates
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner

_UNKNOWN = cython.declare(cython.int, 1)
_IDENTITY = cython.declare(cython.int, 2)
_END_BIT = cython.declare(cython.int, 63)
_STEPS = cython.declare(cython.int, 50_000)  # beyond this a lattice is the cheaper way, or the only one
_SETTINGS = cython.declare(cython.int, 200_000)  # flag settings remembered between words


@cython.final
@cython.cclass
class Walker:
    """One direction of a net, indexed for look-up.

    An output label beyond the symbols, `len(symbols) + n`, stands for a copy of the input's n-th symbol.
    """

    graph: Graph  # `upper` is the input: a flag n as -1 - n, then epsilon, then symbols, in this order
    ahead: vector[uint64_t]  # for each state, bits of the symbols that can be read next
    bits: vector[cython.char]
    texts: vector[string]
    cutter: Cutter
    flags: FlagStates
    word: vector[cython.int]
    pieces: vector[string]
    stack: vector[Item]
    text: string  # the output so far
    found: vector[pair[string, cython.float]]
    ranked: vector[pair[cython.float, cython.int]]

    def __init__(
        self, graph: Graph, symbols: Sequence[str], flags: Mapping[int, tuple[str, str, str]], upward: cython.bint
    ) -> None:
        labels = graph.labels()
        used = [max(label) for label in labels] + list(flags)
        if len(symbols) <= max(_IDENTITY, max(used, default=0)) or min(used, default=0) < 0:
            raise ValueError("a label has no symbol")
        keys = cython.declare(vector[cython.int], range(len(symbols)))
        keys[_IDENTITY] = _UNKNOWN
        for number, label in enumerate(flags):
            keys[label] = -1 - number
        self.flags = FlagStates(flags.values())
        self.texts = [b"" if label == 0 or label in flags else text.encode() for label, text in enumerate(symbols)]
        read = {label[1] if upward else label[0] for label in labels}
        self.cutter = Cutter()
        self.bits.assign(len(symbols), 0)
        for rank, label in enumerate(sorted(read)):
            self.bits[label] = rank % _END_BIT
        for label, text in enumerate(symbols):
            if label > _IDENTITY and label not in flags and (label in read or len(text) == 1):
                self.cutter.add(text.encode(), label)
        self.index(graph, keys, upward)
        self.look_ahead()

    @cython.cfunc
    def index(self, graph: Graph, keys: vector[cython.int], upward: cython.bint) -> cython.bint:
        self.graph = Graph()
        self.graph.clear()
        self.graph.start = graph.start
        self.graph.arcs.reserve(graph.arcs.size())
        order = cython.declare(vector[pair[cython.int, cython.int]])
        entry = cython.declare(pair[cython.int, cython.int])
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            order.clear()
            for at in range(graph.first[state], graph.first[state + 1]):
                entry.first = keys[graph.arcs[at].lower if upward else graph.arcs[at].upper]
                entry.second = at
                order.push_back(entry)
            sort(order.begin(), order.end())
            for entry in order:
                arc: Arc = graph.arcs[entry.second]
                output: cython.int = arc.upper if upward else arc.lower
                if output == _IDENTITY and entry.first != _UNKNOWN:
                    output = _UNKNOWN
                self.graph.arcs.push_back(Arc(entry.first, output, arc.weight, arc.target))
            self.graph.close_state(graph.finals[state])
        return True

    @cython.cfunc
    def look_ahead(self) -> cython.bint:
        """Fill `ahead`: each state's own symbols, spread backwards over arcs that read nothing."""
        graph: Graph = self.graph
        count: cython.int = graph.finals.size()
        latest = cython.declare(vector[cython.int])  # a linked list of such arcs into each state
        earlier = cython.declare(vector[cython.int])
        sources = cython.declare(vector[cython.int])
        agenda = cython.declare(vector[cython.int])
        latest.assign(count, -1)
        self.ahead.assign(count, 0)
        one: uint64_t = 1
        state: cython.int
        at: cython.int
        for state in range(count):
            agenda.push_back(state)
            if graph.finals[state] != INFINITY:
                self.ahead[state] = one << _END_BIT
            for at in range(graph.first[state], graph.first[state + 1]):
                if graph.arcs[at].upper > 0:
                    self.ahead[state] |= one << self.bits[graph.arcs[at].upper]
                else:
                    earlier.push_back(latest[graph.arcs[at].target])
                    latest[graph.arcs[at].target] = sources.size()
                    sources.push_back(state)
        while not agenda.empty():
            state = agenda.back()
            agenda.pop_back()
            at = latest[state]
            while at >= 0:
                if self.ahead[state] & ~self.ahead[sources[at]]:
                    self.ahead[sources[at]] |= self.ahead[state]
                    agenda.push_back(sources[at])
                at = earlier[at]
        return True

    @cython.cfunc
    def cut(self, text: cython.p_const_char, size: cython.int) -> cython.bint:
        self.word.clear()
        at: cython.int = 0
        while at < size:
            label: cython.int = self.cutter.match(text + at, size - at)
            if label < 0:
                label = _UNKNOWN
                self.pieces.resize(max(self.pieces.size(), self.word.size() + 1))
                self.pieces[self.word.size()].assign(text + at, self.cutter.length)
            self.word.push_back(label)
            at += self.cutter.length
        return True

    @cython.cfunc
    def take(self, word: str | Sequence[int]) -> cython.bint:
        """Make a string, or a sequence of labels, the input."""
        if isinstance(word, str):
            encoded: bytes = word.encode()
            return self.cut(encoded, len(encoded))
        self.word = word
        at: cython.size_t
        for at in range(self.word.size()):
            if not 0 < self.word[at] < cython.cast(cython.int, self.texts.size()):
                raise ValueError("a label has no symbol")
            if self.word[at] <= _IDENTITY:
                self.word[at] = _UNKNOWN
                self.pieces.resize(max(self.pieces.size(), at + 1))
                self.pieces[at] = b"?"
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def wanted(self, position: cython.int) -> uint64_t:
        one: uint64_t = 1
        at_end: cython.bint = position == cython.cast(cython.int, self.word.size())
        return one << (_END_BIT if at_end else self.bits[self.word[position]])

    @cython.cfunc
    def expand(self, item: Item) -> cython.bint:
        """Push the items that follow, leaving out those that cannot read what comes next."""
        arcs = cython.declare(cython.pointer[Arc], self.graph.arcs.data())
        at: cython.int = self.graph.first[item.state]
        end: cython.int = self.graph.first[item.state + 1]
        wanted: uint64_t = self.wanted(item.position)
        while at < end and arcs[at].upper <= 0:
            arc: Arc = arcs[at]
            at += 1
            if self.ahead[arc.target] & wanted:
                setting: cython.int = self.flags.after(item.setting, -1 - arc.upper) if arc.upper else item.setting
                if setting >= 0:
                    self.stack.push_back(
                        Item(arc.target, item.position, setting, arc.lower, item.weight + arc.weight, item.depth)
                    )
        if item.position == cython.cast(cython.int, self.word.size()):
            return True
        symbol: cython.int = self.word[item.position]
        high: cython.int = end
        while at < high:
            middle: cython.int = (at + high) >> 1
            if arcs[middle].upper < symbol:
                at = middle + 1
            else:
                high = middle
        wanted = self.wanted(item.position + 1)
        while at < end and arcs[at].upper == symbol:
            arc = arcs[at]
            at += 1
            if self.ahead[arc.target] & wanted:
                output: cython.int = self.texts.size() + item.position if arc.lower == _IDENTITY else arc.lower
                self.stack.push_back(
                    Item(
                        arc.target,
                        item.position + 1,
                        item.setting,
                        output,
                        item.weight + arc.weight,
                        item.depth,
                    )
                )
        return True

    @cython.cfunc
    def search(self, most: cython.size_t) -> cython.bint:
        """Fill `found` and `ranked`; give up, with False, after too many steps or more than `most` paths."""
        if self.flags.settings.size > _SETTINGS:
            self.flags.forget()
        size: cython.int = self.word.size()
        self.found.clear()
        self.stack.assign(1, Item(self.graph.start, 0, 0, 0, 0, 0))
        steps: cython.long = _STEPS + 16 * cython.cast(cython.long, size)
        at: cython.int
        while not self.stack.empty():
            item: Item = self.stack.back()
            self.stack.pop_back()
            self.text.resize(item.depth)
            if item.output:
                copied: cython.int = item.output - cython.cast(cython.int, self.texts.size())
                if copied < 0:
                    self.text.append(self.texts[item.output])
                else:
                    self.text.append(self.pieces[copied])
                item.depth = self.text.size()
            if item.position == size and self.graph.finals[item.state] != INFINITY:
                self.found.resize(self.found.size() + 1)
                self.found.back().second = item.weight + self.graph.finals[item.state]
                self.found.back().first = self.text
                steps -= item.depth >> 4
            steps -= 1
            if steps < 0 or self.found.size() > most:
                return False
            self.expand(item)
        sort(self.found.begin(), self.found.end())
        self.ranked.clear()
        entry = cython.declare(pair[cython.float, cython.int])
        for at in range(cython.cast(cython.int, self.found.size())):
            if at == 0 or self.found[at].first != self.found[at - 1].first:
                entry.first = self.found[at].second
                entry.second = at
                self.ranked.push_back(entry)
        sort(self.ranked.begin(), self.ranked.end())
        return True

    def outputs(self, word: str | Sequence[int], most: cython.size_t) -> list[tuple[str, float]] | None:
        """The distinct outputs, lightest first; None if the input needs `lattice`."""
        self.take(word)
        if not self.search(most):
            return None
        return [
            (self.found[self.ranked[at].second].first.decode("utf-8"), self.ranked[at].first)
            for at in range(self.ranked.size())
        ]

    def knows(self, word: str) -> bool:
        """Whether the word is made of the net's own symbols."""
        self.take(word)
        return _UNKNOWN not in list(self.word)

    def lattice(self, word: str | Sequence[int], limit: cython.size_t) -> tuple[Graph, list[str]]:
        """An acceptor of all outputs, and the text of its labels. Each point of the search is visited once."""
        self.take(word)
        size: cython.int = self.word.size()
        self.pieces.resize(size)
        points: Interner = Interner()
        key = cython.declare(vector[cython.int], [self.graph.start, 0, 0])
        points.intern(cython.address(key))
        result: Graph = Graph()
        result.clear()
        item: Item
        while cython.cast(cython.int, result.finals.size()) < points.size:
            check_growth(points.size, result.arcs.size(), limit)
            at: cython.size_t = result.finals.size() * 3
            here: Item = Item(points.pool[at], points.pool[at + 1], points.pool[at + 2], 0, 0, 0)
            self.stack.clear()
            self.expand(here)
            for item in self.stack:
                key[0], key[1], key[2] = item.state, item.position, item.setting
                hidden: cython.bint = (
                    item.output < cython.cast(cython.int, self.texts.size()) and self.texts[item.output].empty()
                )
                label: cython.int = 0 if hidden else item.output
                result.arcs.push_back(Arc(label, label, item.weight, points.intern(cython.address(key))))
            result.close_state(self.graph.finals[here.state] if here.position == size else INFINITY)
        return result, [text.decode("utf-8") for text in list(self.texts) + list(self.pieces)]

    def answer_lines(
        self, lines: bytes, most: cython.size_t, careful: Callable[[str], list[tuple[str, float]]]
    ) -> bytes:
        """Answer each line in the command's layout. `careful` takes hard inputs, and misses that are not plain."""
        text = cython.declare(cython.p_const_char, lines)
        size: cython.Py_ssize_t = len(lines)
        out = cython.declare(string)
        word = cython.declare(string)
        at: cython.Py_ssize_t = 0
        rank: cython.size_t
        while at < size:
            word.clear()
            is_plain: cython.bint = True  # ASCII, with no blank
            while at < size and text[at] != 10:
                is_plain &= 32 < text[at] & 0xFF < 128
                word.push_back(text[at])
                at += 1
            at += 1
            self.cut(word.c_str(), word.size())
            before: cython.size_t = out.size()
            if self.search(most) and (is_plain or not self.ranked.empty()):
                for rank in range(self.ranked.size()):
                    output = cython.address(self.found[self.ranked[rank].second].first)
                    _print(cython.address(out), cython.address(word), output, self.ranked[rank].first)
            else:
                for form, weight in careful(word.decode("utf-8")):
                    encoded = cython.declare(string, form.encode())
                    _print(cython.address(out), cython.address(word), cython.address(encoded), weight)
            if out.size() == before:
                out.append(word).append(b"\t").append(word).append(b"+?\tinf\n")
            out.push_back(10)
        return bytes(out)


@cython.cfunc
def _print(
    out: cython.pointer[string], word: cython.pointer[string], output: cython.pointer[string], weight: cython.double
) -> cython.bint:
    out.append(word[0]).push_back(9)
    out.append(output[0])
    if weight == 0:
        out.append(b"\t0.000000\n")
    else:
        digits = cython.declare(string)
        digits.resize(64)
        snprintf(cython.address(digits[0]), 64, b"\t%.6f\n", weight)
        out.append(digits.c_str())
    return True
