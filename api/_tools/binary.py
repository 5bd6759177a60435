"""HFST's operations on two nets.

First the alphabets are brought together: each net's `?` is spelt out for the symbols that only the other knows,
though as a rule not for flags. With `harmonize=False` nothing is spelt out.

With `harmonize_flags`, each net lets the other's flags through wherever it is. If both have flags, their features
are first kept apart by the suffixes _1 and _2.
"""

from collections.abc import Callable

from lexfst._tools.nets import HfstNet, common_back_end, derived_name, operand, stored_as
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.nets import algebra, relations
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, Pair, SymbolTable, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer, widen
from lexfst.runtime.plumbing import limits


def _over(net: Transducer, table: SymbolTable, spelt_out: list[int]) -> Graph:
    labels = [table.labels[name] for name in net.symbols]
    new = sorted(set(spelt_out) - set(labels)) if net.has_unknowns() else []
    if not new and labels == list(range(len(labels))):
        return net.graph
    return net.graph.relabelled(lambda upper, lower: widen(labels[upper], labels[lower], new))


def _combined(
    name: str,
    first: HfstNet,
    second: HfstNet,
    operation: Callable[[Graph, Graph], Graph],
    harmonize: bool,
    matches_flags: bool = False,
) -> HfstNet:
    left, right = operand(first), operand(second)
    table = SymbolTable([*left.symbols, *right.symbols])
    spelt_out = list(range(len(RESERVED), len(table.names))) if matches_flags else table.ordinary()
    with limits.blaming(f"the result of {name}"):
        graph = operation(*(_over(net, table, spelt_out if harmonize else []) for net in (left, right)))
    core = Transducer(tuple(table.names), graph, derived_name(name, first, second))
    return stored_as(core, common_back_end(first, second))


def _with_suffix(net: HfstNet, suffix: str) -> HfstNet:
    def renamed(name: str) -> str:
        flag = parse_flag(name)
        return f"@{flag.operator}.{flag.feature}{suffix}{'.' * bool(flag.value)}{flag.value}@" if flag else name

    return HfstNet(net._core._replace(symbols=tuple(map(renamed, net._core.symbols)), name=""), net.back_end)


def _passing_flags_of(net: HfstNet, other: HfstNet) -> HfstNet:
    core = net._core
    new = [name for name in other.symbols if parse_flag(name) and name not in core.symbols]
    if not new:
        return net
    loops = [(label, label) for label in range(len(core.symbols), len(core.symbols) + len(new))]
    return HfstNet(Transducer((*core.symbols, *new), core.graph.with_loops(loops)), net.back_end)


def _own_flags_first(net: HfstNet, own: HfstNet) -> HfstNet:
    """Where flags of both nets stand side by side, all orders mean the same, so only one is kept."""
    core, sketch = net._core, Sketch()
    free, after_foreign = sketch.add_state(), sketch.add_state()
    flags = flags_in(core.symbols)
    for state in (free, after_foreign):
        sketch.set_final(state, 0)
        for label in range(1, len(core.symbols)):
            foreign = label in flags and label >= len(own._core.symbols)
            if state == free or foreign or label not in flags:
                sketch.add_arc(state, label, label, 0, after_foreign if foreign else free)
    return HfstNet(core._replace(graph=algebra.compose(core.graph, sketch.finish())), net.back_end)


def _have_flags(*nets: HfstNet) -> bool:
    return all(any(map(parse_flag, net.symbols)) for net in nets)


def _flags_harmonized(first: HfstNet, second: HfstNet) -> tuple[HfstNet, HfstNet]:
    if not _have_flags(first, second):
        return _passing_flags_of(first, second), _passing_flags_of(second, first)
    first, second = _with_suffix(first, "_1"), _with_suffix(second, "_2")
    with limits.blaming("the harmonization of flags"):
        return _own_flags_first(_passing_flags_of(first, second), first), _passing_flags_of(second, first)


def _flags_hidden(net: HfstNet, lower: bool) -> HfstNet:
    flags = flags_in(net._core.symbols)

    def hide(x: int, y: int) -> list[tuple[int, int]]:
        return [(x, EPSILON if y in flags else y) if lower else (EPSILON if x in flags else x, y)]

    return HfstNet(net._core._replace(graph=net._core.graph.relabelled(hide)), net.back_end)


def _flags_on_both_sides(net: HfstNet) -> HfstNet:
    flags = flags_in(net._core.symbols)
    graph = net._core.graph.relabelled(lambda x, y: [(x + y, x + y) if x + y in flags and not x * y else (x, y)])
    return HfstNet(net._core._replace(graph=graph), net.back_end)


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
        first, second = _flags_harmonized(first, second)
    if flag_is_epsilon:
        first, second = _flags_hidden(first, lower=True), _flags_hidden(second, lower=False)
    matches_flags = xerox or common_back_end(first, second) == "foma"
    result = _combined("compose", first, second, relations.compose, harmonize, matches_flags)
    return _flags_on_both_sides(result) if flag_is_epsilon else result


def disjunct(first: HfstNet, second: HfstNet, *, harmonize: bool = True) -> HfstNet:
    """hfst-disjunct."""
    return _combined("union", first, second, lambda *graphs: algebra.union(graphs), harmonize)


def concatenate(
    first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False
) -> HfstNet:
    """hfst-concatenate. Here `harmonize_flags` only keeps the features apart."""
    if harmonize_flags and _have_flags(first, second):
        first, second = _with_suffix(first, "_1"), _with_suffix(second, "_2")
    return _combined("concatenate", first, second, lambda *graphs: algebra.concat(graphs), harmonize)


def conjunct(first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False) -> HfstNet:
    """hfst-conjunct: the paths that both have, pair by pair."""
    if harmonize_flags and (_have_flags(first) or _have_flags(second)):
        first, second = _flags_harmonized(first, second)
    return _combined("intersect", first, second, algebra.intersect, harmonize)


def subtract(first: HfstNet, second: HfstNet, *, harmonize: bool = True, harmonize_flags: bool = False) -> HfstNet:
    """hfst-subtract: the paths of the first that the second lacks, pair by pair."""
    if harmonize_flags and _have_flags(first, second):
        first, second = _flags_harmonized(first, second)
    return _combined("subtract", first, second, algebra.subtract, harmonize)


def substitute_net(net: HfstNet, pair: Pair, filler: HfstNet) -> HfstNet:
    """hfst-substitute -T: a copy of `filler` in the place of each arc with that pair."""
    labels = SymbolTable(net.symbols).labels
    old = labels.get(pair[0]), labels.get(pair[1])

    def splice(graph: Graph, inner: Graph) -> Graph:
        marked = graph.relabelled(lambda *found: [(algebra.SCRATCH, algebra.SCRATCH) if found == old else found])
        return algebra.fill(marked, algebra.SCRATCH, inner)

    return _combined("substitute", net, filler, splice, harmonize=True).named(net.name)
