"""HFST's operations on two nets.

First the alphabets are brought together: each net's `?` is spelt out for the symbols that only the other knows,
though as a rule not for flags. With `harmonize=False` nothing is spelt out.

With `harmonize_flags`, each net lets the other's flags through wherever it is. If both have flags, their features
are first kept apart by the suffixes _1 and _2.
"""

from collections.abc import Callable

from lexfst._tools.nets import HfstNet, common_back_end, derived_name, operand, stored_as
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.nets import algebra, flag_sides, relations
from lexfst.runtime.nets.symbols import RESERVED, Pair, SymbolTable, flags_in, parse_flag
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
) -> HfstNet:
    left, right = operand(first), operand(second)
    table = SymbolTable([*left.symbols, *right.symbols])
    with limits.blaming(f"the result of {name}"):
        graph = operation(*(_over(net, table, table.ordinary() if harmonize else []) for net in (left, right)))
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
    """Where flags of both nets stand side by side, all orders mean the same, so only one is kept.

    HFST does this if both nets have a flag with a value. It then also loses each path with a flag that has none.
    """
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
        above, below = _passing_flags_of(first, second), _passing_flags_of(second, first)
        is_ordered = all(any(flag.value for flag in flags_in(net.symbols).values()) for net in (first, second))
        return _own_flags_first(above, first) if is_ordered else above, below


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
    left, right, back_end = operand(first), operand(second), common_back_end(first, second)
    if flag_is_epsilon:
        left, right = flag_sides.hidden(left, lower=True), flag_sides.hidden(right, lower=False)
    table = SymbolTable([*left.symbols, *right.symbols])
    covered = range(len(RESERVED), len(table.names)) if xerox or back_end == "foma" else table.ordinary()
    with limits.blaming("the result of compose"):
        graph = relations.compose_over(table, left, right, covered if harmonize else ())
    result = Transducer(tuple(table.names), graph, derived_name("compose", first, second))
    return stored_as(flag_sides.on_both_sides(result) if flag_is_epsilon else result, back_end)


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
