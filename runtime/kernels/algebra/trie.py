"""Lexicon entries as tries over symbol pairs.

With `+Pl` declared, the `Speller` cuts the entry `ox+Pl:oxen` into `o x +Pl` and `o x e n`. The `Trie` pairs these
from the left, as `o x +Pl:e 0:n`, and adds that path. A later `owl` shares its first arc. The last arc of a path is
never shared: it has the entry's weight, and leads to the root of the next lexicon.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.algebra.alignment import align
from cython.cimports.lexfst.runtime.kernels.structs import Arc
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph, GraphBuilder
    from lexfst.runtime.kernels.hashing import PairMap
    from lexfst.runtime.kernels.longest_match import LongestMatch


@cython.final
@cython.cclass
class Trie:
    """Adds paths to a builder. Paths that leave the same root share their common prefix."""

    builder: GraphBuilder
    pairs: PairMap  # (upper, lower) -> a number, if they differ
    children: PairMap  # (state, key) -> the next state; the key of a:a is a, and that of a:b is -1 - its number
    upper: vector[cython.int]  # the labels of the path that is about to be added
    lower: vector[cython.int]

    def __init__(self, builder: GraphBuilder) -> None:
        self.builder = builder
        self.pairs = PairMap()
        self.children = PairMap()

    def add(
        self,
        root: cython.int,
        upper: Sequence[int],
        lower: Sequence[int],
        target: cython.int,
        weight: cython.float = 0,
    ) -> None:
        """Add a path from the root to the target, with these labels on its sides."""
        self.upper = upper
        self.lower = lower
        self.add_path(root, weight, target)

    def add_graph(self, root: cython.int, graph: Graph, labels: Sequence[int], exits: Sequence[int]) -> None:
        """Copy a graph in, and lead to it from the root by an empty arc.

        The graph's label n becomes `labels[n]`. An arc with the label `len(labels) + n` becomes an empty arc to the
        state `exits[n]`.
        """
        known: cython.int = len(labels)
        meanings = cython.declare(vector[cython.int], list(labels) + list(exits))
        base: cython.int = self.builder.finals.size()
        state: cython.int
        at: cython.int
        for _ in range(graph.states):
            self.builder.add_state()
        self.builder.add_arc(root, 0, 0, 0, base + graph.start)
        for state in range(graph.states):
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                if arc.upper < known:
                    upper: cython.int = meanings[arc.upper]
                    self.builder.add_arc(base + state, upper, meanings.at(arc.lower), arc.weight, base + arc.target)
                else:
                    self.builder.add_arc(base + state, 0, 0, arc.weight, meanings.at(arc.upper))

    @cython.cfunc
    def add_path(self, state: cython.int, weight: cython.float, target: cython.int) -> cython.bint:
        """Pair `upper` and `lower` from the left, padding the shorter; the last arc takes the weight.

        A pair gets its arc only when the next one is met, since the last is treated differently. 0:0 gets none.
        """
        size: cython.size_t = max(self.upper.size(), self.lower.size())
        self.upper.resize(size, 0)
        self.lower.resize(size, 0)
        upper: cython.int = 0
        lower: cython.int = 0
        at: cython.size_t
        for at in range(size):
            if self.upper[at] or self.lower[at]:
                if upper or lower:
                    pair: cython.int = upper
                    if upper != lower:
                        pair = -1 - self.pairs.setdefault(upper, lower, self.pairs.size)
                    fresh: cython.int = self.builder.finals.size()
                    child: cython.int = self.children.setdefault(state, pair, fresh)
                    if child == fresh:
                        self.builder.add_arc(state, upper, lower, 0, self.builder.add_state())
                    state = child
                upper = self.upper[at]
                lower = self.lower[at]
        self.builder.add_arc(state, upper, lower, weight, target)
        return True


@cython.final
@cython.cclass
class Speller:
    """Cuts forms in lexc's spelling into symbols, by longest match. `%` escapes, and a bare 0 is epsilon.

    `describe(symbol)` is called once for each symbol. It returns the symbol's label and its *traits*, which are
    bits that only the caller interprets. Unless `zero_in_symbols`, no match runs across a bare 0. If `aligns`, the
    sides of an entry are paired as in `alignment.py`, and not from the left.

    A bit from the 16th up tells of two symbols in a row: it counts only if the symbol before has the bit 16 lower.
    """

    describe: Callable[[str], tuple[int, int]]
    zero_in_symbols: cython.bint
    aligns: cython.bint
    matcher: LongestMatch  # gives a symbol's number, which indexes `labels` and `traits`
    labels: vector[cython.int]
    traits: vector[cython.int]
    text: string  # the form in hand, without its % signs
    escaped: vector[cython.char]  # whether each of its bytes had one

    def __init__(
        self, describe: Callable[[str], tuple[int, int]], zero_in_symbols: bool = True, aligns: bool = False
    ) -> None:
        self.describe = describe
        self.zero_in_symbols = zero_in_symbols
        self.aligns = aligns
        self.matcher = LongestMatch()

    @cython.ccall
    def learn(self, symbol: str) -> cython.int:
        """Cut by this symbol from now on; return its number."""
        label, traits = self.describe(symbol)
        number: cython.int = self.labels.size()
        self.matcher.add(symbol.encode(), number)
        self.labels.push_back(label)
        self.traits.push_back(traits)
        return number

    @cython.cfunc
    def spell(self, form: str, out: cython.pointer[vector[cython.int]]) -> cython.int:
        """Fill `out` with the form's labels; return the union of their traits."""
        out.clear()
        self.text.clear()
        self.escaped.clear()
        escape: cython.bint = False
        byte: cython.char
        encoded: bytes = form.encode()
        for byte in encoded:
            if byte == ord("%") and not escape:
                escape = True
            else:
                self.text.push_back(byte)
                self.escaped.push_back(escape)
                escape = False
        traits: cython.int = 0
        counted: cython.int = 0xFFFF  # the bits of the next symbol that count
        size: cython.int = self.text.size()
        at: cython.int = 0
        stop: cython.int = size if self.zero_in_symbols else 0  # no match runs past this
        while at < size:
            if stop <= at:
                stop = at + 1
                while stop < size and not self.is_zero(at) and not self.is_zero(stop):
                    stop += 1
            number: cython.int = self.matcher.match(self.text.c_str() + at, stop - at)
            length: cython.int = self.matcher.length
            if length == 1 and self.is_zero(at):
                out.push_back(0)
                counted = 0xFFFF
            else:
                if number < 0:
                    number = self.learn(self.text.substr(at, length).decode("utf-8"))
                out.push_back(self.labels[number])
                traits |= self.traits[number] & counted
                counted = 0xFFFF | (self.traits[number] & 0x7FFF) << 16
            at += length
        return traits

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_zero(self, at: cython.int) -> cython.bint:
        return self.text[at] == ord("0") and not self.escaped[at]

    def cut(self, form: str) -> list[int]:
        """The form's labels."""
        labels = cython.declare(vector[cython.int])
        self.spell(form, cython.address(labels))
        return list(labels)

    def add_entry(
        self, trie: Trie, root: cython.int, upper: str, lower: str, weight: cython.float, target: cython.int
    ) -> int:
        """Add a pair of forms to the trie; return the traits of their symbols."""
        traits: cython.int = self.spell(upper, cython.address(trie.upper))
        if lower == upper:
            trie.lower = trie.upper
        else:
            traits |= self.spell(lower, cython.address(trie.lower))
            if self.aligns:
                align(cython.address(trie.upper), cython.address(trie.lower), self.zero_in_symbols)
        trie.add_path(root, weight, target)
        return traits
