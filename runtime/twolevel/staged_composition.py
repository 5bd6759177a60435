"""A lexicon under some of the rules, to which the others can be applied later and from either end.

An arc keeps its upper symbol, and has a *code* as its lower label. The code says which feasible pair stands there,
and which symbol that pair writes. With the Alphabet `a a:A b`, and writing a code as [pair], the word `ab` becomes
two paths:

    a:[a:a] b:[b:b]
    a:[a:A] b:[b:b]

A later rule then only has to remove paths. That is plain intersection, which can be done in any order and in either
direction. At the end, each code is replaced by the symbol that it writes.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.algebra.minimal_reversal import reverse_minimal
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.kernels.twolevel.compose_intersect import Product
from lexfst.runtime.nets import engine, graph_ops
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel.realizations import Choice, Choices
from lexfst.runtime.twolevel.rules import Rule, RuleSystem

_reverse_minimal: Callable[[Graph], Graph] = engine.accelerated(
    openfst=lambda graph: minimal(graph_ops.reverse(graph)),
    kernel=lambda graph: reverse_minimal(graph, limits.current().states),
)


class Stage(NamedTuple):
    """The words so far, as a deterministic graph. Its lower side has codes once any rules have been applied."""

    graph: Graph
    coded: bool = False
    backwards: bool = False  # the words are reversed

    def facing(self, backwards: bool) -> "Stage":
        """The same words, to be read in the given direction. If they have to be reversed, the result is minimal."""
        if backwards == self.backwards:
            return self
        return Stage(_reverse_minimal(self.graph), self.coded, backwards)

    def minimized(self) -> "Stage":
        return self._replace(graph=minimal(self.graph))


class PairCodes:
    """The codes for one system of rules and one table of symbols.

    Each word stands between two *brackets*, so that its ends and its final weight are arcs like any other, and
    reversing it is exact. A bracket is one more pair, which the grammar's rules skip.
    """

    def __init__(self, system: RuleSystem, choices: Choices) -> None:
        self._edges = system.edges
        self._edge = choices.edge_label
        self._bracket = self._edge + 1
        self._bracket_pair = len(system.pairs)
        rows = [*choices.rows(), [Choice(self._bracket_pair, EPSILON)]]
        self._meanings: dict[int, Choice] = {}
        self._for_symbols: list[list[Choice] | None] = []
        for row in rows:
            fresh = dict(enumerate(dict.fromkeys(row or ()), len(rows) + len(self._meanings)))
            self._meanings |= fresh
            self._for_symbols.append(row and [Choice(choice.pair, code) for code, choice in fresh.items()])
        # The choices for a stage that has codes already. It needs no more insertions. Any label that is not a code
        # is one that the rules do not see.
        self._for_codes: list[list[Choice] | None] = [[], *[None] * (len(rows) - 1)]
        self._for_codes += [[Choice(choice.pair, code)] for code, choice in self._meanings.items()]

    def coded_rows(self) -> list[list[Choice] | None]:
        """`Choices.rows` with codes for outputs, for words that have no brackets."""
        return self._for_symbols[: self._bracket]

    def start(self, lexicon: Graph) -> Stage:
        """The lexicon's words in brackets, and within them between edges if the rules expect those."""
        ends = [self._bracket] if self._edges == "none" else [self._edge, self._bracket]
        builder = GraphBuilder()
        last = builder.add_state()
        builder.set_final(last, 0)
        for label in reversed(ends):
            last, following = builder.add_state(), last
            builder.add_arc(last, EPSILON, label, 0, following)
        first = builder.add_graph(lexicon, last)
        for label in ends:
            first, following = builder.add_state(), first
            builder.add_arc(first, EPSILON, label, 0, following)
        return Stage(minimal(builder.finish(first)))

    def apply(self, stage: Stage, rules: Sequence[Rule], most_states: int) -> Stage:
        """Keep what the rules accept, reading in the stage's direction. Raises OverflowError past the bound."""
        tables = [self._skipping_brackets(rule) for rule in rules]
        if not stage.coded:
            tables.append(self._against_outer_insertions())
        rows = self._for_codes if stage.coded else self._for_symbols
        product = Product(tables, self._bracket_pair + 1, rows, stage.backwards)
        return Stage(product.run(stage.graph, 0, False, most_states), True, stage.backwards)

    def decoded(self, graph: Graph) -> Graph:
        """The graph with each code replaced by the symbol that it writes. The result is not minimal."""
        outputs = {code: choice.output for code, choice in self._meanings.items()}
        return graph.relabelled(lambda upper, lower: [(upper, outputs.get(lower, lower))])

    def _skipping_brackets(self, rule: Rule) -> tuple[Graph, list[int]]:
        label = max(*rule.labels, *(label for label, _ in rule.graph.labels()), 0) + 1
        return rule.graph.with_loops([(label, label)]), [*rule.labels, label]

    def _against_outer_insertions(self) -> tuple[Graph, list[int]]:
        """A rule against insertions outside the brackets and, where edges are closed, outside the edges."""
        inner, edge, bracket = ((label, label) for label in (1, 2, 3))
        labels = [1] * self._bracket_pair + [3]
        ends = [[bracket]]
        if self._edges == "closed":
            ends.append([edge])
            for choice in self._for_symbols[self._edge] or ():
                labels[choice.pair] = 2
        parts = [graph_ops.pairs(*ends), graph_ops.any_string([inner]), graph_ops.pairs(*reversed(ends))]
        return minimal(graph_ops.concat(parts)), labels
