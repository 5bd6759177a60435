"""Agreement variables, whose uses within one statement all take the same value.

    #=C# = bd
    [#=C#] a [#=C#]      is      bab | dad

While a statement is compiled, each variable is one label, its *placeholder*. At the end of the statement the net is
*expanded*: it becomes the union of one copy for each value.
"""

from itertools import count
from math import prod

from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops, paths
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits

FIRST_PLACEHOLDER = 1 << 30


class Agreement:
    def __init__(self) -> None:
        self.labels: dict[str, int] = {}
        self.is_used = False  # whether the current statement has a placeholder
        self._values: dict[int, list[int] | Graph] = {}
        self._fresh = count(FIRST_PLACEHOLDER)

    def define(self, name: Token, value: list[int] | Graph) -> None:
        """Give a variable its values: a list of symbols for `#=s#`, or a minimal graph for `$=v$`."""
        if isinstance(value, Graph) and value.topological_order() is None:
            raise name.error(f"{name.text} has infinitely many values", "An agreement variable cannot hold * or +.")
        self.labels[name.text] = next(self._fresh)
        self._values[self.labels[name.text]] = value if isinstance(value, Graph) else list(dict.fromkeys(value))

    def placeholder(self, name: str) -> int:
        self.is_used = True
        return self.labels[name]

    def used_in(self, net: Graph) -> list[int]:
        if not self.is_used:
            return []
        return sorted({label for pair in net.labels() for label in pair if label in self._values})

    def expand(self, net: Graph, token: Token) -> Graph:
        """Replace the placeholders in the net by each combination of their values."""
        used = [(label, self._values[label]) for label in self.used_in(net)]
        total = prod(len(value) if isinstance(value, list) else paths.count_paths(value) or 0 for _, value in used)
        if total > limits.current().expansion:
            raise limits.refusal("expansion", f"the agreement of variables in {total} ways", token.place())
        for label, value in used:
            graph = minimal(net)
            if isinstance(value, list):
                copies = [_substituted(graph, label, symbol) for symbol in value]
            else:
                strings = (graph_ops.pairs(*([pair] for pair in path)) for path, _ in paths.shortest_first(value))
                copies = [graph_ops.fill(graph, label, string) for string in strings]
            net = graph_ops.union(copies)
        return net


def _substituted(graph: Graph, label: int, symbol: int) -> Graph:
    return graph.relabelled(lambda x, y: [(symbol if x == label else x, symbol if y == label else y)])
