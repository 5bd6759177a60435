"""A graph with the symbols that its labels stand for."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import engine
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN, Pair, SymbolTable


def minimal(graph: Graph, uses_up: bool = False) -> Graph:
    """The minimal deterministic graph over (upper, lower, weight) labels. Raises OverflowError past the limit.

    With `uses_up`, the caller promises not to read the given graph again, unless it was minimal already. Its memory
    can then be given back early.
    """
    return graph if graph.is_minimal else engine.minimize(graph, uses_up)


def minimal_relabelled(graph: Graph, change: Callable[[int, int], Sequence[tuple[int, int]]]) -> Graph:
    """`minimal(graph.relabelled(change))`, with less work where a minimal graph's pairs only change names."""
    new = {pair: change(*pair) for pair in graph.labels()}
    if graph.is_minimal and all(list(pairs) == [old] for old, pairs in new.items()):
        return graph
    changed = graph.relabelled(lambda *pair: new[pair])
    names = {pairs[0] for pairs in new.values() if len(pairs) == 1} - {(EPSILON, EPSILON)}
    return engine.reorder(changed) if graph.is_minimal and len(names) == len(new) else minimal(changed)


def chain(steps: Iterable[Iterable[tuple[int, int]]]) -> Graph:
    """The strings that take one pair from each step."""
    builder = GraphBuilder()
    state = builder.add_state()
    for step in steps:
        target = builder.add_state()
        for upper, lower in step:
            builder.add_arc(state, upper, lower, 0, target)
        state = target
    builder.set_final(state, 0)
    return builder.finish()


def widen(upper: int, lower: int, new: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs that must replace a pair once the symbols `new` are added to its net's alphabet.

    For example, `?:a` with the new symbol `b` becomes `?:a` and `b:a`. A pair without `?` stays as it is.
    """
    if IDENTITY in (upper, lower) and upper == lower:
        return [(label, label) for label in (IDENTITY, *new)]
    uppers, lowers = ([UNKNOWN, *new] if side in (UNKNOWN, IDENTITY) else [side] for side in (upper, lower))
    return [(x, y) for x in uppers for y in lowers if x != y or x == UNKNOWN or min(len(uppers), len(lowers)) == 1]


def settle_unknowns(upper: int, lower: int) -> list[tuple[int, int]]:
    """Turn IDENTITY into UNKNOWN unless it is on both sides of the pair, since only there does it mean a copy."""
    if upper == lower:
        return [(upper, lower)]
    return [(UNKNOWN if upper == IDENTITY else upper, UNKNOWN if lower == IDENTITY else lower)]


class Transducer(NamedTuple):
    """A net: a graph, and the symbol of each label.

    `symbols` starts with the three reserved ones. It is also the net's alphabet: any symbol that it lacks is
    unknown, and is matched by the arcs for `?`.
    """

    symbols: tuple[str, ...]
    graph: Graph
    name: str = ""
    is_text: tuple[bool, bool] = (False, False)  # for each side, whether it is spelt as in pynini; see `mixing.py`

    def pairs(self) -> list[Pair]:
        return [(self.symbols[upper], self.symbols[lower]) for upper, lower in self.graph.labels()]

    def has_unknowns(self) -> bool:
        return not {UNKNOWN, IDENTITY}.isdisjoint(itertools.chain.from_iterable(self.graph.labels()))

    def is_empty(self) -> bool:
        """Whether it has no path. A minimal net shows that without a search."""
        return not (self.graph.is_minimal and self.graph.arc_count) and self.graph.is_empty()

    def minimized(self, uses_up: bool = False) -> "Transducer":
        return self._replace(graph=minimal(self.graph, uses_up))

    def unweighted(self) -> "Transducer":
        return self._replace(graph=self.graph.relabelled(lambda *pair: [pair], keep_weights=False))

    def inverted(self) -> "Transducer":
        graph = self.graph.relabelled(lambda upper, lower: [(lower, upper)])
        return self._replace(graph=graph, is_text=(self.is_text[1], self.is_text[0]))

    def side(self, lower: bool) -> "Transducer":
        """The strings of one side, as an acceptor; not minimized."""
        return self._replace(graph=project(self.graph, lower), is_text=(self.is_text[lower],) * 2)

    def over(self, table: SymbolTable) -> Graph:
        """The graph with the table's labels. The net's symbols are added to the table.

        Each arc for `?` is widened by those of the table's `ordinary` symbols that the net does not know.
        """
        labels = [table.add(name) for name in self.symbols]
        own = set(labels)
        new = [label for label in table.ordinary() if label not in own] if self.has_unknowns() else []
        return self.graph.relabelled(lambda upper, lower: widen(labels[upper], labels[lower], new))


def project(graph: Graph, lower: bool) -> Graph:
    return graph.relabelled(lambda *pair: [(IDENTITY, IDENTITY) if pair[lower] == UNKNOWN else (pair[lower],) * 2])


def harmonize(*nets: Transducer) -> tuple[SymbolTable, list[Graph]]:
    table = SymbolTable(name for net in nets for name in net.symbols)
    return table, [net.over(table) for net in nets]


def unite(nets: Sequence[Transducer]) -> Transducer:
    if len(nets) == 1:
        return nets[0]
    table, graphs = harmonize(*nets)
    builder = GraphBuilder()
    start = builder.add_state()
    for graph in graphs:
        builder.add_arc(start, 0, 0, 0, builder.add_graph(graph))
    return Transducer(tuple(table.names), minimal(builder.finish()))
