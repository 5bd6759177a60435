"""The lazy product of a lexicon with many rules (Karttunen 1994).

A *configuration* is one state of each rule. A state of the result is a lexicon state and a configuration. With the
lexicon `ab` and the rule `a:A => _ b`, the start state has the arcs a:a and a:A. Both lead to the lexicon's second
state. After a:a the rule is still at its start, and after a:A it waits for its b.

Far fewer configurations occur than states. So each configuration is numbered, and its moves on a symbol are worked
out once.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.structs import Arc, check_growth, mix
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap
    from lexfst.runtime.kernels.twolevel.rule_tables import RuleTables


@cython.final
@cython.cclass
class Product:
    """Rules, ready to run on a lexicon.

    A rule is given as a deterministic acceptor and a list that has the acceptor's label for each feasible pair.
    `choices[symbol]` lists the (pair, output) that may realize a symbol of the lexicon's lower side. It is None for
    an *unseen* symbol, which passes without the rules taking notice, as a flag does. `choices[0]` lists the
    insertions. If `backwards`, the lexicon will be a reversed one, and the rules read from right to left.
    """

    rules: RuleTables
    backwards: cython.bint
    choices: vector[vector[cython.int]]  # pair, output, pair, output, ...
    unseen: vector[cython.char]
    configurations: Interner
    scratch: vector[cython.int]  # the configuration being made
    last_rejecting: vector[cython.int]  # for each pair, the rule that last rejected it; it is asked first
    known: PairMap  # (configuration, symbol) -> place in moves
    moves: vector[cython.int]  # output, configuration, output, configuration, ..., -1
    numbers: PairMap  # (place, configuration) -> state of the result
    queue: vector[cython.int]  # the place and the configuration of each state of the result

    def __init__(
        self,
        rules: Sequence[tuple[Graph, Sequence[int]]],
        pair_count: cython.int,
        choices: Sequence[Sequence[tuple[int, int]] | None],
        backwards: cython.bint = False,
    ) -> None:
        self.rules = RuleTables(rules, pair_count, backwards)
        self.backwards = backwards
        self.scratch = self.rules.starts
        self.last_rejecting.assign(pair_count, 0)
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
    def step(self, configuration: cython.int, pair: cython.int) -> cython.int:
        """The configuration after the pair, or -1 if some rule rejects it."""
        count: cython.int = self.rules.count
        if count == 0:
            return 0
        states = cython.declare(cython.pointer[cython.int], self.configurations.pool.data())
        states += self.configurations.starts[configuration]
        columns = cython.declare(cython.pointer[cython.int], self.rules.columns.data() + pair * count)
        table = cython.declare(cython.pointer[cython.int], self.rules.table.data())
        after = cython.declare(cython.pointer[cython.int], self.scratch.data())
        rule: cython.int = self.last_rejecting[pair]
        if table[states[rule] + columns[rule]] == -1:
            return -1
        for rule in range(count):
            target: cython.int = table[states[rule] + columns[rule]]
            if target < -1:
                target = self.rules.fill_entry(rule, states[rule], columns[rule])
                table = self.rules.table.data()
            if target < 0:
                self.last_rejecting[pair] = rule
                return -1
            after[rule] = target
        return self.configurations.intern(cython.address(self.scratch))

    @cython.cfunc
    def accepts(self, configuration: cython.int) -> cython.bint:
        at: cython.size_t
        for at in range(self.configurations.starts[configuration], self.configurations.starts[configuration + 1]):
            if not self.rules.table[self.configurations.pool[at]]:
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
        """The number of a state of the result.

        `place` is twice the lexicon state, plus one if the step into it was a late one (see `run`).
        """
        count: cython.int = self.numbers.size
        number: cython.int = self.numbers.setdefault(place, configuration, count)
        if number == count:
            self.queue.push_back(place)
            self.queue.push_back(configuration)
        return number

    @cython.cfunc
    def follow(self, result: Graph, arc: Arc, configuration: cython.int, late: cython.int) -> cython.bint:
        at: cython.int = self.moves_on(configuration, arc.lower)
        while self.moves[at] >= 0:
            target: cython.int = self.state(arc.target * 2 + late, self.moves[at + 1])
            result.arcs.push_back(Arc(arc.upper, self.moves[at], arc.weight, target))
            at += 2
        return True

    def run(self, lexicon: Graph, edge: cython.int, outside: cython.bint, limit: cython.size_t) -> Graph:
        """The product, not yet trimmed. Raises OverflowError past `limit` states.

        Each word is read between two `edge` symbols, unless `edge` is 0. `outside` allows insertions beyond them.

        Between two symbols that the rules see, there may be both unseen arcs and insertions, and any order of those
        would mean the same. So that each result has one path, the unseen arcs stand to the left of the insertions.
        The kind of step that is read second is called *late*: insertions, or unseen arcs when reading backwards.
        After a late step, the other kind must wait until a symbol has been seen.
        """
        highest = max([edge] + [lower for _, lower in lexicon.labels()])
        if edge < 0 or highest >= self.choices.size():
            raise ValueError("a symbol has no entry in choices")
        before: cython.int = lexicon.finals.size()  # two more lexicon states, outside the edges
        after: cython.int = before + 1
        inserts: cython.bint = not self.choices[0].empty()
        unseen_is_late: cython.bint = self.backwards and inserts
        self.numbers = PairMap()
        self.numbers.expect(lexicon.finals.size() * 2)
        self.queue.clear()
        self.state((before if edge else lexicon.start) * 2, 0)
        result: Graph = Graph()
        result.clear()
        result.arcs.reserve(lexicon.arcs.size() * 4)
        at: cython.int
        while result.finals.size() * 2 < self.queue.size():
            remembered: cython.size_t = self.configurations.pool.size() + self.rules.table.size()
            check_growth(self.numbers.size, result.arcs.size() + remembered // 4, limit)
            source: cython.int = self.queue[result.finals.size() * 2] >> 1
            late: cython.bint = self.queue[result.finals.size() * 2] & 1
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
                    elif self.backwards or not late:
                        arc.target = self.state(arc.target * 2 + unseen_is_late, configuration)
                        result.arcs.push_back(arc)
                if edge and final != INFINITY:
                    self.follow(result, Arc(0, edge, final, after), configuration, 0)
                    final = INFINITY
            if inserts and (not late if self.backwards else may_insert):
                self.follow(result, Arc(0, 0, 0, source), configuration, not self.backwards)
            result.close_state(final if final != INFINITY and self.accepts(configuration) else INFINITY)
        self.numbers = PairMap()
        self.queue.clear()
        self.queue.shrink_to_fit()
        return result


def has_movable_weights(graph: Graph) -> bool:
    """Whether a weight stands on a final state, or on an arc whose upper label is epsilon.

    In a product such a weight can land on an empty arc, from which minimizing moves it (see `twolevel/routes.py`).
    """
    at: cython.size_t
    for at in range(graph.arcs.size()):
        if graph.arcs[at].weight != 0 and graph.arcs[at].upper == 0:
            return True
    for at in range(graph.finals.size()):  # noqa: SIM110
        if graph.finals[at] != 0 and graph.finals[at] != INFINITY:
            return True
    return False


def sample_of(graph: Graph, walks: cython.int, longest: cython.int) -> Graph:
    """The part of a graph that some pseudo-random walks cover, without weights. It is the same on every call."""
    covered = cython.declare(vector[cython.char])
    covered.assign(graph.arcs.size(), 0)
    random_state: uint64_t = 0
    state: cython.int
    at: cython.int
    for _ in range(walks):
        state = graph.start
        for _ in range(longest):
            count: cython.uint = graph.first[state + 1] - graph.first[state]
            random_state = mix(random_state, 0)
            choice: cython.uint = random_state % (count + (graph.finals[state] != INFINITY)) if count else 0
            if choice == count:
                break
            covered[graph.first[state] + choice] = 1
            state = graph.arcs[graph.first[state] + choice].target
    result: Graph = Graph()
    result.clear()
    result.start = graph.start
    for state in range(cython.cast(cython.int, graph.finals.size())):
        for at in range(graph.first[state], graph.first[state + 1]):
            if covered[at]:
                result.arcs.push_back(graph.arcs[at])
                result.arcs.back().weight = 0
        result.close_state(INFINITY if graph.finals[state] == INFINITY else 0)
    return result.trimmed()
