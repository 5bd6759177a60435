"""The inner loops of look-up: a depth-first walk, and a lattice for an input with too many paths to walk.

    0 --c:k--> 1 --0:a--> 2 --t:t--> end        reading "ct"
    0 --c:g--> 3 --0:a--> 4 --r:r--> end

The walk keeps a stack of *items*. An item is a state, a position in the input, and a setting of the flags (see
`flag_settings.py`). Each state knows which symbols can be read next, also after arcs that read nothing. State 3
cannot read "t", so the walk never goes there, and gives "kat" in three steps.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.lookup.next_symbols import spread_backwards
from cython.cimports.lexfst.runtime.kernels.structs import Arc, Item, check_growth, first_reading, join
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdio import snprintf
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import PairMap
    from lexfst.runtime.kernels.longest_match import LongestMatch
    from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings

_UNKNOWN = cython.declare(cython.int, 1)
_IDENTITY = cython.declare(cython.int, 2)
_END_BIT = cython.declare(cython.int, 63)  # of `next_symbols`; the symbols share the bits below it
_STEPS = cython.declare(cython.int, 50_000)  # beyond this a lattice is the cheaper way, or the only one
_SETTINGS = cython.declare(cython.int, 200_000)  # flag settings remembered between words


@cython.final
@cython.cclass
class DepthFirstLookup:
    """One direction of a net, indexed for look-up.

    A flag reads no input. With `obey_flags`, the flags on the side that is read must succeed.
    """

    # The net
    graph: Graph  # arcs are sorted by their input, which is in `upper`: -1 - n for flag n, 0, or a symbol
    next_symbols: vector[uint64_t]  # for each state, the bits of the symbols that can be read next
    bits: vector[cython.char]  # for each label, its bit
    texts: vector[string]  # for each label, what is printed
    matcher: LongestMatch
    joins_marks: cython.bint
    flags: FlagSettings
    flag_labels: vector[cython.int]
    # The input. An output label beyond the symbols, `len(symbols) + n`, stands for a copy of its n-th symbol.
    word: vector[cython.int]
    pieces: vector[string]  # at the place of each unknown symbol, its text
    # The walk
    stack: vector[Item]
    text: string  # the output so far
    found: vector[pair[string, cython.float]]  # the output and weight of each path
    ranked: vector[pair[cython.float, cython.int]]  # for each distinct output, its weight and place in `found`

    def __init__(
        self,
        graph: Graph,
        symbols: Sequence[str],
        flags: Mapping[int, tuple[str, str, str]],
        upward: cython.bint,
        obey_flags: cython.bint = True,
        show_flags: cython.bint = False,
        as_foma: cython.bint = False,
    ) -> None:
        """`flags` has the operator, feature and value of each flag, by label. `upward` reads the lower side.

        With `as_foma`, the input is cut by the symbols of both sides, and a combining mark is never cut off from
        what precedes it.
        """
        labels = graph.labels()
        used = [max(label) for label in labels] + list(flags)
        if len(symbols) <= max(_IDENTITY, max(used, default=0)) or min(used, default=0) < 0:
            raise ValueError("a label has no symbol")
        keys = cython.declare(vector[cython.int], range(len(symbols)))
        keys[_IDENTITY] = _UNKNOWN
        for number, label in enumerate(flags):
            keys[label] = -1 - number if obey_flags else 0
        self.flags, self.flag_labels = FlagSettings(flags.values()), list(flags)
        hidden = {0} if show_flags else {0, *flags}
        self.texts = [b"" if label in hidden else text.encode() for label, text in enumerate(symbols)]
        read = {label[1] if upward else label[0] for label in labels}
        self.bits.assign(len(symbols), 0)
        for rank, label in enumerate(sorted(read)):
            self.bits[label] = rank % _END_BIT
        self.matcher, self.joins_marks = LongestMatch(), as_foma
        for label, text in enumerate(symbols):
            if label > _IDENTITY and (as_foma or (label not in flags and (label in read or len(text) == 1))):
                self.matcher.add(text.encode(), label)
        self.index(graph, keys, upward)
        self.find_next_symbols()

    @cython.cfunc
    def index(self, graph: Graph, keys: vector[cython.int], upward: cython.bint) -> cython.bint:
        """Copy the graph with the input on the upper side, and sort each state's arcs by it.

        `keys` has what stands for each input label in the copy.
        """
        self.graph = Graph()
        self.graph.clear()
        self.graph.start = graph.start
        self.graph.arcs.reserve(graph.arcs.size())
        self.graph.first.reserve(graph.first.size())
        self.graph.finals.reserve(graph.finals.size())
        order = cython.declare(vector[pair[cython.int, cython.int]])  # key, arc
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
    def find_next_symbols(self) -> cython.bint:
        """Fill `next_symbols`: each state's own symbols, spread backwards over arcs that read nothing."""
        graph: Graph = self.graph
        count: cython.int = graph.finals.size()
        empty_arcs = cython.declare(vector[uint64_t])
        self.next_symbols.assign(count, 0)
        one: uint64_t = 1
        state: cython.int
        at: cython.int
        for state in range(count):
            if graph.finals[state] != INFINITY:
                self.next_symbols[state] = one << _END_BIT
            for at in range(graph.first[state], graph.first[state + 1]):
                if graph.arcs[at].upper > 0:
                    self.next_symbols[state] |= one << self.bits[graph.arcs[at].upper]
                else:
                    empty_arcs.push_back(join(state, graph.arcs[at].target))
        spread_backwards(cython.address(self.next_symbols), cython.address(empty_arcs))
        return True

    @cython.cfunc
    def cut(self, text: cython.p_const_char, size: cython.int) -> cython.bint:
        """Make UTF-8 text the input, by longest match."""
        self.word.clear()
        at: cython.int = 0
        while at < size:
            label: cython.int = self.matcher.match(text + at, size - at)
            length: cython.int = self.matcher.length
            while self.joins_marks and _mark_length(text + at + length, size - at - length):
                label = -1
                length += _mark_length(text + at + length, size - at - length)
            if label < 0:
                label = _UNKNOWN
                self.pieces.resize(max(self.pieces.size(), self.word.size() + 1))
                self.pieces[self.word.size()].assign(text + at, length)
            self.word.push_back(label)
            at += length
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
    def wanted_bit(self, position: cython.int) -> uint64_t:
        """The bit that a state must have in `next_symbols` if the input is to go on from this position."""
        one: uint64_t = 1
        at_end: cython.bint = position == cython.cast(cython.int, self.word.size())
        return one << (_END_BIT if at_end else self.bits[self.word[position]])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def output_of(self, arc: Arc, position: cython.int) -> cython.int:
        output: cython.int = self.texts.size() + position if arc.lower == _IDENTITY else arc.lower
        return output

    @cython.cfunc
    def expand(self, item: Item) -> cython.bint:
        """Push the items that follow, leaving out those that cannot read what comes next."""
        arcs = cython.declare(cython.pointer[Arc], self.graph.arcs.data())
        at: cython.int = self.graph.first[item.state]
        end: cython.int = self.graph.first[item.state + 1]
        wanted_bit: uint64_t = self.wanted_bit(item.position)
        while at < end and arcs[at].upper <= 0:
            arc: Arc = arcs[at]
            at += 1
            if self.next_symbols[arc.target] & wanted_bit:
                setting: cython.int = self.flags.after(item.setting, -1 - arc.upper) if arc.upper else item.setting
                if setting >= 0:
                    self.stack.push_back(
                        Item(arc.target, item.position, setting, arc.lower, item.weight + arc.weight, item.depth)
                    )
        if item.position == cython.cast(cython.int, self.word.size()):
            return True
        symbol: cython.int = self.word[item.position]
        at = first_reading(arcs, symbol, at, end)
        wanted_bit = self.wanted_bit(item.position + 1)
        while at < end and arcs[at].upper == symbol:
            arc = arcs[at]
            at += 1
            if self.next_symbols[arc.target] & wanted_bit:
                output: cython.int = self.output_of(arc, item.position)
                self.stack.push_back(
                    Item(arc.target, item.position + 1, item.setting, output, item.weight + arc.weight, item.depth)
                )
        return True

    @cython.cfunc
    def walk(self, most: cython.size_t) -> cython.bint:
        """Fill `found`; give up, with False, after too many steps or more than `most` paths."""
        if self.flags.settings.size > _SETTINGS:
            self.flags.forget()
        size: cython.int = self.word.size()
        self.found.clear()
        self.stack.assign(1, Item(self.graph.start, 0, 0, 0, 0, 0))
        steps: cython.long = _STEPS + 16 * cython.cast(cython.long, size)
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
                steps -= item.depth >> 4  # copying a long output is work too
            steps -= 1
            if steps < 0 or self.found.size() > most:
                return False
            self.expand(item)
        return True

    @cython.cfunc
    def rank(self, best: cython.size_t) -> cython.bint:
        """Fill `ranked` with the `best` distinct outputs: by weight, and then by text."""
        sort(self.found.begin(), self.found.end())
        self.ranked.clear()
        entry = cython.declare(pair[cython.float, cython.int])
        at: cython.size_t
        for at in range(self.found.size()):
            if at == 0 or self.found[at].first != self.found[at - 1].first:
                entry.first = self.found[at].second
                entry.second = at
                self.ranked.push_back(entry)
        sort(self.ranked.begin(), self.ranked.end())
        self.ranked.resize(min(self.ranked.size(), best))
        return True

    def outputs(
        self, word: str | Sequence[int], best: cython.size_t, most: cython.size_t
    ) -> list[tuple[str, float]] | None:
        """The `best` distinct outputs. None if the input has more than `most` paths, or takes too many steps."""
        self.take(word)
        if not self.walk(most):
            return None
        self.rank(best)
        return [
            (self.found[self.ranked[at].second].first.decode("utf-8"), self.ranked[at].first)
            for at in range(self.ranked.size())
        ]

    def knows(self, word: str) -> bool:
        """Whether the word is made of the net's own symbols."""
        self.take(word)
        return _UNKNOWN not in list(self.word)

    def lattice(self, word: str | Sequence[int], limit: cython.size_t) -> tuple[Graph, list[str]]:
        """All ways to read the input, whatever their flags do, and the text of each lower label.

        A state of the lattice is a state of the net at a position. An arc has its flag, if any, as the
        upper label, and its output as the lower.
        """
        self.take(word)
        size: cython.int = self.word.size()
        self.pieces.resize(size)
        numbers: PairMap = PairMap()
        states = cython.declare(vector[cython.int], [self.graph.start])
        positions = cython.declare(vector[cython.int], [0])
        numbers.setdefault(self.graph.start, 0, 0)
        result: Graph = Graph()
        result.clear()
        at: cython.int
        while result.finals.size() < states.size():
            check_growth(states.size(), result.arcs.size(), limit)
            state: cython.int = states[result.finals.size()]
            position: cython.int = positions[result.finals.size()]
            for at in range(self.graph.first[state], self.graph.first[state + 1]):
                arc: Arc = self.graph.arcs[at]
                reads: cython.int = arc.upper > 0
                if reads and (position == size or arc.upper != self.word[position]):
                    continue
                if not self.next_symbols[arc.target] & self.wanted_bit(position + reads):
                    continue
                target: cython.int = numbers.setdefault(arc.target, position + reads, states.size())
                if target == cython.cast(cython.int, states.size()):
                    states.push_back(arc.target)
                    positions.push_back(position + reads)
                flag: cython.int = self.flag_labels[-1 - arc.upper] if arc.upper < 0 else 0
                output: cython.int = 0 if self.texts[arc.lower].empty() else self.output_of(arc, position)
                result.arcs.push_back(Arc(flag, output, arc.weight, target))
            result.close_state(self.graph.finals[state] if position == size else INFINITY)
        return result, [text.decode("utf-8") for text in list(self.texts) + list(self.pieces)]

    def answer_lines(
        self,
        lines: bytes,
        best: cython.size_t,
        most: cython.size_t,
        fallback: Callable[[str], list[tuple[str, float]]],
    ) -> bytes:
        """Answer each line, in the layout of the look-up commands.

        `fallback` answers a word on which the walk gives up. It also answers a word that is not found and is not
        plain ASCII without blanks, since another spelling of such a word may be found.
        """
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
            if self.walk(most) and (is_plain or not self.found.empty()):
                self.rank(best)
                for rank in range(self.ranked.size()):
                    output = cython.address(self.found[self.ranked[rank].second].first)
                    _print(cython.address(out), cython.address(word), output, self.ranked[rank].first)
            else:
                for form, weight in fallback(word.decode("utf-8")):
                    encoded = cython.declare(string, form.encode())
                    _print(cython.address(out), cython.address(word), cython.address(encoded), weight)
            if out.size() == before:
                out.append(word).append(b"\t").append(word).append(b"+?\tinf\n")
            out.push_back(10)
        return bytes(out)


@cython.cfunc
@cython.exceptval(check=False)
def _mark_length(text: cython.p_const_char, size: cython.int) -> cython.int:
    """The bytes of the combining mark that starts UTF-8 text, or 0. The ranges are those that foma knows."""
    code: cython.int = 0
    if size >= 2 and text[0] & 0xE0 == 0xC0:
        code = (text[0] & 0x1F) << 6 | text[1] & 0x3F
    elif size >= 3 and text[0] & 0xF0 == 0xE0:
        code = (text[0] & 0x0F) << 12 | (text[1] & 0x3F) << 6 | text[2] & 0x3F
    if 0x0300 <= code <= 0x036F:
        return 2
    if 0x1AB0 <= code <= 0x1ABE or 0x1DC0 <= code <= 0x1DFF or 0x20D0 <= code <= 0x20F0 or 0xFE20 <= code <= 0xFE2D:
        return 3
    return 0


def spelt(graph: Graph, texts: Sequence[str]) -> Graph:
    """An acceptor of what the lower labels spell. A character's label is its code point plus one."""
    characters = cython.declare(vector[vector[cython.int]])
    characters.resize(len(texts))
    for label in {lower for _, lower in graph.labels()}:
        spelling = [ord(char) + 1 for char in texts[label]] or [0]
        characters[label] = spelling
    result: Graph = Graph()
    result.clear()
    result.start = graph.start
    inner = cython.declare(vector[Arc])  # the one arc of each state that stands inside a symbol
    state: cython.size_t
    at: cython.int
    place: cython.int
    for state in range(graph.finals.size()):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            target: cython.int = arc.target
            for place in range(characters[arc.lower].size() - 1, -1, -1):
                code: cython.int = characters[arc.lower][place]
                if place:
                    inner.push_back(Arc(code, code, 0, target))
                    target = graph.finals.size() + inner.size() - 1
                else:
                    result.arcs.push_back(Arc(code, code, arc.weight, target))
        result.close_state(graph.finals[state])
    for arc in inner:
        result.arcs.push_back(arc)
        result.close_state(INFINITY)
    return result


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
