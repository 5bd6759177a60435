"""HFST's operations on two nets.

Each first *harmonizes* the alphabets: a net's `?` gets an arc for each symbol that only the other net knows. Flag
diacritics usually get no such arc; `compose` has the exceptions. With `harmonize=False` no arcs are added.

With `harmonize_flags`, each net lets the other's flags pass at every state. `runtime/nets/flag_harmonization.py`
says how.
"""

from collections.abc import Callable

from lexfst.hfst.hfst_net import HfstNet, common_back_end, derived_name, operand, stored_as
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import composition, graph_ops, one_sided_flags
from lexfst.runtime.nets.flag_harmonization import harmonized, have_flags, with_features_apart
from lexfst.runtime.nets.symbols import RESERVED, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, widen
from lexfst.runtime.plumbing import limits


def _over(net: Transducer, table: SymbolTable, spelt_out: list[int]) -> Graph:
    """The net's graph with the labels of `table`. Its `?` gets an arc for each label of `spelt_out` that is new."""
    labels = [table.labels[name] for name in net.symbols]
    new = sorted(set(spelt_out) - set(labels)) if net.has_unknowns() else []
    if not new and labels == list(range(len(labels))):
        return net.graph
    return net.graph.relabelled(lambda upper, lower: widen(labels[upper], labels[lower], new))


def _combined(
    name: str, first: HfstNet, second: HfstNet, operation: Callable[[Graph, Graph], Graph], harmonize: bool
) -> HfstNet:
    left, right = operand(first), operand(second)
    table = SymbolTable([*left.symbols, *right.symbols])
    with limits.blaming(f"the result of {name}"):
        graph = operation(*(_over(net, table, table.ordinary() if harmonize else []) for net in (left, right)))
    core = Transducer(tuple(table.names), graph, derived_name(name, first, second))
    return stored_as(core, common_back_end(first, second))


def _both_changed(
    first: HfstNet, second: HfstNet, change: Callable[[Transducer, Transducer], tuple[Transducer, Transducer]]
) -> tuple[HfstNet, HfstNet]:
    left, right = change(first._core, second._core)
    return HfstNet(left, first.back_end), HfstNet(right, second.back_end)


def compose(
    first: HfstNet,
    second: HfstNet,
    *,
    harmonize: bool = True,
    harmonize_flags: bool = False,
    xerox: bool = False,
    flag_is_epsilon: bool = False,
) -> HfstNet:
    """hfst-compose. `?` matches flags with `xerox`, and always in the back end foma."""
    if harmonize_flags:
        first, second = _both_changed(first, second, harmonized)
    left, right, back_end = operand(first), operand(second), common_back_end(first, second)
    if flag_is_epsilon:
        left, right = one_sided_flags.hidden(left, lower=True), one_sided_flags.hidden(right, lower=False)
    table = SymbolTable([*left.symbols, *right.symbols])
    covered = range(len(RESERVED), len(table.names)) if xerox or back_end == "foma" else table.ordinary()
    with limits.blaming("the result of compose"):
        graph = composition.compose_over(table, left, right, covered if harmonize else ())
    result = Transducer(tuple(table.names), graph, derived_name("compose", first, second))
    return stored_as(one_sided_flags.on_both_sides(result) if flag_is_epsilon else result, back_end)


def disjunct(first: HfstNet, second: HfstNet, *, harmonize: bool = True) -> HfstNet:
    """hfst-disjunct."""
    return _combined("union", first, second, lambda *graphs: graph_ops.union(graphs), harmonize)


def concatenate(
    first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False
) -> HfstNet:
    """hfst-concatenate. Here `harmonize_flags` only renames the flags' features, so that the nets share none."""
    if harmonize_flags and have_flags(first._core, second._core):
        first, second = _both_changed(first, second, with_features_apart)
    return _combined("concatenate", first, second, lambda *graphs: graph_ops.concat(graphs), harmonize)


def conjunct(first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False) -> HfstNet:
    """hfst-conjunct: the paths that both have, pair by pair."""
    if harmonize_flags and (have_flags(first._core) or have_flags(second._core)):
        first, second = _both_changed(first, second, harmonized)
    return _combined("intersect", first, second, graph_ops.intersect, harmonize)


def subtract(first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False) -> HfstNet:
    """hfst-subtract: the paths of the first that the second lacks, pair by pair."""
    if harmonize_flags and have_flags(first._core, second._core):
        first, second = _both_changed(first, second, harmonized)
    return _combined("subtract", first, second, graph_ops.subtract, harmonize)


def substitute_net(net: HfstNet, pair: Pair, filler: HfstNet) -> HfstNet:
    """hfst-substitute -T: a copy of `filler` in the place of each arc with that pair."""
    labels = SymbolTable(net.symbols).labels
    old = labels.get(pair[0]), labels.get(pair[1])

    def insert_filler(graph: Graph, inner: Graph) -> Graph:
        marked = graph.relabelled(
            lambda *found: [(graph_ops.SCRATCH, graph_ops.SCRATCH) if found == old else found]
        )
        return graph_ops.fill(marked, graph_ops.SCRATCH, inner)

    return _combined("substitute", net, filler, insert_filler, harmonize=True).named(net.name)
