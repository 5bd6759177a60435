"""Compiled two-level rules: one automaton for each rule, all over one alphabet of pairs."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.symbols import EDGE, EMPTY, SAME, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, chain, harmonize, minimal
from lexfst.runtime.plumbing.diagnostics import Place

# How the rules read the edges of a word:
#   none     the word is read as it is
#   closed   the word is read between two EDGE_PAIRs
#   open     the same, and insertions may also stand outside those
Edges = Literal["none", "closed", "open"]
EDGE_PAIR = (EDGE, EMPTY)
OTHER_PAIR = (SAME, SAME)
ZERO_PAIR = (EMPTY, EMPTY)


class Rule(NamedTuple):
    """A deterministic acceptor over classes of pairs; `labels[n]` is the class of the alphabet's n-th pair."""

    name: str
    graph: Graph
    labels: tuple[int, ...]
    place: Place | None = None
    # A rule that is too large for one automaton is several `Rule`s in a row, which must all accept.
    part: int = 0  # its number among those, from 0

    def row(self, state: int) -> dict[int, int]:
        """One state's row of the transition table: the target on each label that has one."""
        return {label: target for label, _, _, target in self.graph.arcs_of(state)}

    def stops_at(self, string: Sequence[int]) -> int | None:
        """Where the rule rejects a string of pair numbers (its length, if only at the end); None if it accepts."""
        state = self.graph.start
        for position, pair in enumerate(string):
            state = self.row(state).get(self.labels[pair], -1)
            if state < 0:
                return position
        return len(string) if self.graph.final(state) == math.inf else None

    def classes(self) -> list[list[int]]:
        """The coarsest classes: pairs that lead to the same state from every state."""
        class_of = label_classes(self.graph)
        groups: dict[int | None, list[int]] = {}
        for pair, label in enumerate(self.labels):
            groups.setdefault(class_of.get((label, label)), []).append(pair)
        return list(groups.values())


class Conflict(NamedTuple):
    """Two rules at odds over `pairs`, one entry for each rule.

    `arrow` is "=>" or "<=". `outcome` is "joined", "first wins", "second wins" or "unresolved". `example`
    is a shortest string of pairs on which they disagree, with the disputed symbol in brackets.
    """

    arrow: str
    rules: tuple[str, str]
    places: tuple[Place, Place]
    pairs: tuple[str, str]
    outcome: str
    example: str


class RuleSystem(NamedTuple):
    """The rules of one grammar, and its feasible `pairs`.

    `symbols` are those that the rules know. Any other symbol is matched by OTHER_PAIR.
    """

    symbols: tuple[str, ...]
    pairs: tuple[Pair, ...]
    rules: tuple[Rule, ...]
    edges: Edges
    conflicts: tuple[Conflict, ...] = ()
    place: Place | None = None  # of the Alphabet

    def grouped(self) -> list[list[Rule]]:
        """The parts of each of the grammar's rules; most have one."""
        groups: list[list[Rule]] = []
        for rule in self.rules:
            if rule.part == 0 or not groups:
                groups.append([])
            groups[-1].append(rule)
        return groups

    def net_of(self, rule: Rule) -> Transducer:
        """One rule with its classes spelt out."""
        table = SymbolTable(self.symbols)
        members: dict[int, list[tuple[int, int]]] = {}
        for (upper, lower), label in zip(self.pairs, rule.labels, strict=True):
            members.setdefault(label, []).append((table.add(upper), table.add(lower)))
        graph = rule.graph.relabelled(lambda label, _: members.get(label, []))
        return Transducer(tuple(table.names), graph, rule.name)

    def alphabet_net(self) -> Transducer:
        return self.net_of(Rule("", chain([[(1, 1)]]), (1,) * len(self.pairs)))

    @classmethod
    def from_nets(
        cls, nets: Sequence[Transducer], edges: Edges, alphabet: Transducer | None = None
    ) -> "RuleSystem":
        """Make a rule of each net, by reading it as an automaton over pairs.

        Even 0:0 counts as a pair. Weights are dropped.
        """
        table, graphs = harmonize(*nets, *([alphabet] if alphabet else []))
        labels = [arc[:2] for arc in graphs[-1].arcs_of(0)] if alphabet else []
        labels = list(dict.fromkeys(labels + sorted({pair for graph in graphs for pair in graph.labels()})))
        codes = {pair: [(code, code)] for code, pair in enumerate(labels, 1)}
        rules = [
            Rule(
                net.name,
                minimal(graph.relabelled(lambda *pair: codes[pair], False)),
                tuple(range(1, len(codes) + 1)),
            )
            for net, graph in zip(nets, graphs, strict=False)
        ]
        pairs = tuple((table.names[upper], table.names[lower]) for upper, lower in labels)
        return cls(tuple(table.names), pairs, tuple(rules), edges)
