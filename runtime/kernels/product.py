"""The lazy product of a lexicon with many rules (Karttunen 1994).

A state of the result is a lexicon state and a configuration: one state of each rule. Far fewer
configurations occur than states, so each is interned and its moves on a symbol are worked out once.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.plain import Arc, check_growth
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap


@cython.final
@cython.cclass
class Product:
    """Rules laid out as dense tables, ready to run on a lexicon.

    A rule is a deterministic acceptor and, for each pair, the label that stands for it there.
    `choices[symbol]` lists the (pair, output) that may realize a symbol of the lexicon's lower side,
    or is None if the rules do not see that symbol. `choices[0]` lists the insertions.
    """

    rule_count: cython.int
    table: vector[cython.int]  # a state is the offset of its row: finality, then a target or -1 for each label
    columns: vector[cython.int]  # [pair * rule_count + rule]
    choices: vector[vector[cython.int]]
    unseen: vector[cython.char]
    configurations: Interner
    scratch: vector[cython.int]
    known: PairMap  # (configuration, symbol) -> place in moves
    moves: vector[cython.int]  # output, configuration, output, configuration, ..., -1
    numbers: PairMap
    queue: vector[cython.int]

    def __init__(
        self,
        rules: Sequence[tuple[Graph, Sequence[int]]],
        pair_count: cython.int,
        choices: Sequence[Sequence[tuple[int, int]] | None],
    ) -> None:
        self.rule_count = len(rules)
        self.columns.resize(pair_count * len(rules))
        for number, (graph, labels) in enumerate(rules):
            if len(labels) != pair_count or min(labels, default=1) < 1:
                raise ValueError("a rule needs a positive label for each pair")
            for pair, label in enumerate(labels):
                self.columns[pair * self.rule_count + number] = label
            self.add_table(graph, max(labels, default=0) + 1)
        self.configurations = Interner()
        self.configurations.intern(cython.address(self.scratch))
        self.known = PairMap()
        self.choices.resize(len(choices))
        for symbol, listed in enumerate(choices):
            self.unseen.push_back(listed is None)
            for pair, output in listed or ():
                if not 0 <= pair < pair_count or output < 0:
                    raise ValueError("a choice names no pair or no output")
                self.choices[symbol].push_back(pair)
                self.choices[symbol].push_back(output)

    @cython.cfunc
    def add_table(self, graph: Graph, width: cython.int) -> cython.bint:
        base: cython.size_t = self.table.size()
        check_growth(0, base + graph.finals.size() * width, 1 << 30)
        self.table.resize(base + graph.finals.size() * width, -1)
        self.scratch.push_back(base + graph.start * width)
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            self.table[base + state * width] = graph.finals[state] != INFINITY
            for at in range(graph.first[state], graph.first[state + 1]):
                if 0 < graph.arcs[at].upper < width:
                    self.table[base + state * width + graph.arcs[at].upper] = base + graph.arcs[at].target * width
        return True

    @cython.cfunc
    def step(self, configuration: cython.int, pair: cython.int) -> cython.int:
        """The configuration after the pair, or -1 if some rule rejects it."""
        states: cython.size_t = self.configurations.starts[configuration]
        columns: cython.size_t = pair * self.rule_count
        rule: cython.int
        for rule in range(self.rule_count):
            target: cython.int = self.table[self.configurations.pool[states + rule] + self.columns[columns + rule]]
            if target < 0:
                return -1
            self.scratch[rule] = target
        return self.configurations.intern(cython.address(self.scratch))

    @cython.cfunc
    def accepts(self, configuration: cython.int) -> cython.bint:
        at: cython.size_t
        for at in range(self.configurations.starts[configuration], self.configurations.starts[configuration + 1]):
            if not self.table[self.configurations.pool[at]]:
                return False
        return True

    @cython.cfunc
    def moves_on(self, configuration: cython.int, symbol: cython.int) -> cython.int:
        place: cython.int = self.known.setdefault(configuration, symbol, self.moves.size())
        if place == cython.cast(cython.int, self.moves.size()):
            at: cython.size_t
            for at in range(0, self.choices[symbol].size(), 2):
                target: cython.int = self.step(configuration, self.choices[symbol][at])
                if target >= 0:
                    self.moves.push_back(self.choices[symbol][at + 1])
                    self.moves.push_back(target)
            self.moves.push_back(-1)
        return place

    @cython.cfunc
    def state(self, place: cython.int, configuration: cython.int) -> cython.int:
        """`place` is twice the lexicon state, plus one straight after an insertion."""
        count: cython.int = self.numbers.size
        number: cython.int = self.numbers.setdefault(place, configuration, count)
        if number == count:
            self.queue.push_back(place)
            self.queue.push_back(configuration)
        return number

    @cython.cfunc
    def follow(self, result: Graph, arc: Arc, configuration: cython.int, inserted: cython.int) -> cython.bint:
        at: cython.int = self.moves_on(configuration, arc.lower)
        while self.moves[at] >= 0:
            target: cython.int = self.state(arc.target * 2 + inserted, self.moves[at + 1])
            result.arcs.push_back(Arc(arc.upper, self.moves[at], arc.weight, target))
            at += 2
        return True

    def run(self, lexicon: Graph, edge: cython.int, outside: cython.bint, limit: cython.size_t) -> Graph:
        """The product, not yet trimmed.

        Each word is read between two `edge` symbols, unless that is 0; `outside` allows insertions beyond
        them. Where unseen arcs meet insertions the arcs go first, so that each result has one path.
        """
        highest = max([edge] + [lower for _, lower in lexicon.labels()])
        if edge < 0 or highest >= self.choices.size():
            raise ValueError("a symbol has no entry in choices")
        before: cython.int = lexicon.finals.size()
        after: cython.int = before + 1
        self.numbers = PairMap()
        self.numbers.expect(lexicon.finals.size() * 2)
        self.queue.clear()
        self.state((before if edge else lexicon.start) * 2, 0)
        result: Graph = Graph()
        result.clear()
        result.arcs.reserve(lexicon.arcs.size() * 4)
        at: cython.int
        while result.finals.size() * 2 < self.queue.size():
            check_growth(self.numbers.size, result.arcs.size() + self.configurations.pool.size() // 4, limit)
            source: cython.int = self.queue[result.finals.size() * 2] >> 1
            inserted: cython.bint = self.queue[result.finals.size() * 2] & 1
            configuration: cython.int = self.queue[result.finals.size() * 2 + 1]
            final: cython.float = 0 if source == after else INFINITY
            may_insert: cython.bint = outside
            if source == before:
                self.follow(result, Arc(0, edge, 0, lexicon.start), configuration, 0)
            elif source != after:
                final = lexicon.finals[source]
                may_insert = final != INFINITY
                for at in range(lexicon.first[source], lexicon.first[source + 1]):
                    arc: Arc = lexicon.arcs[at]
                    if arc.lower and not self.unseen[arc.lower]:
                        may_insert = True
                        self.follow(result, arc, configuration, 0)
                    elif not inserted:
                        arc.target = self.state(arc.target * 2, configuration)
                        result.arcs.push_back(arc)
                if edge and final != INFINITY:
                    self.follow(result, Arc(0, edge, final, after), configuration, 0)
                    final = INFINITY
            if may_insert and not self.choices[0].empty():
                self.follow(result, Arc(0, 0, 0, source), configuration, 1)
            result.close_state(final if final != INFINITY and self.accepts(configuration) else INFINITY)
        return result
