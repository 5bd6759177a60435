"""HFST's operations on one net. As in HFST, only `minimize` makes its result minimal."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from lexfst.hfst.hfst_net import TROPICAL, HfstNet, derived_name, operand, stored_as
from lexfst.runtime.kernels.algebra import determinization
from lexfst.runtime.kernels.algebra.reweighting import reweighted
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import engine, graph_ops, transducer, weighted_minimization
from lexfst.runtime.nets.pynini_conversion import to_fst, to_graph
from lexfst.runtime.nets.symbols import IDENTITY, Pair, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error

if TYPE_CHECKING:
    from pynini import Fst


def _changed(net: HfstNet, operation: str, change: Callable[[Graph], Graph]) -> HfstNet:
    core = operand(net)
    with limits.blaming(f"the result of {operation}"):
        return stored_as(Transducer(core.symbols, change(core.graph), derived_name(operation, net)), net.back_end)


def _in_openfst(change: Callable[["Fst"], "Fst"]) -> Callable[[Graph], Graph]:
    return lambda graph: to_graph(change(to_fst(graph)))


def determinize(net: HfstNet, encode_weights: bool = False) -> HfstNet:
    """hfst-determinize. With `encode_weights`, paths that differ only in weight are all kept."""

    def change(graph: Graph) -> Graph:
        graph = engine.determinize(graph)
        if encode_weights or not graph.is_weighted() or graph.is_deterministic():
            return graph
        return weighted_minimization.determinized(graph) or graph

    return _changed(net, "determinize", change)


def minimize(net: HfstNet, encode_weights: bool = False) -> HfstNet:
    """hfst-minimize. Weights move towards the start; with `encode_weights` they stay on their arcs."""
    return _changed(net, "minimize", minimal if encode_weights else weighted_minimization.minimized)


def as_compiled(core: Transducer, back_end: str, encode_weights: bool = False) -> Transducer:
    """The net with its weights on the arcs where HFST's compilers leave them.

    Those compilers end by minimizing, which moves weights. Their place matters to a later hfst-reweight.
    """
    if encode_weights or back_end != TROPICAL:
        return core
    with limits.blaming("the weighted result"):
        return core._replace(graph=weighted_minimization.minimized(core.graph))


def remove_epsilons(net: HfstNet) -> HfstNet:
    """hfst-remove-epsilons."""
    return _changed(net, "remove-epsilons", _without_epsilons)


def _without_epsilons(graph: Graph) -> Graph:
    """Remove the arcs 0:0 with OpenFst.

    Those arcs alone are determinized first, only to raise an error at a negative cycle or at the limit on states.
    """
    if (0, 0) not in graph.labels():
        return graph
    determinization.determinize(
        graph.relabelled(lambda *pair: [(0, 0)] if pair == (0, 0) else []), limits.current().states
    )
    return to_graph(to_fst(graph).rmepsilon())


def invert(net: HfstNet) -> HfstNet:
    """hfst-invert."""
    return _changed(net, "invert", graph_ops.invert)


def reverse(net: HfstNet) -> HfstNet:
    """hfst-reverse. Reversed two-level rules are rules for the reversed lexicon."""
    return _changed(net, "reverse", graph_ops.reverse)


def project(net: HfstNet, lower: bool) -> HfstNet:
    """hfst-project."""
    return _changed(net, "project-2nd" if lower else "project-1st", lambda g: transducer.project(g, lower))


def repeat(net: HfstNet, least: int = 0, most: int | None = None) -> HfstNet:
    """hfst-repeat; None is no upper bound."""
    if least < 0 or (most is not None and most < least):
        raise error(f"cannot repeat from {least} to {most} times")
    if max(least, most or 0) > limits.current().repeat:
        raise limits.refusal("repeat", "this repetition", None)
    name = f"repeat-{least}-plus" if most is None else f"repeat-{least}-to-{most}"
    return _changed(net, name, lambda graph: graph_ops.repeat(graph, least, most))


def push_weights(net: HfstNet, to_start: bool) -> HfstNet:
    """hfst-push-weights."""
    end = "to_initial" if to_start else "to_final"
    push = _in_openfst(lambda fst: fst.push(weighted_minimization.SMALLEST_DIFFERENCE, reweight_type=end))
    name = "push-weights-i" if to_start else "push-weights-f"
    return _changed(net, name, lambda graph: push(graph) if graph.is_weighted() else graph)


def realign(net: HfstNet) -> HfstNet:
    """hfst-realign: the symbols of each side move as far towards the start as they can."""
    import pynini

    def push(fst: "Fst") -> "Fst":
        return pynini.push(fst, push_labels=True, reweight_type="to_initial")

    change = _in_openfst(lambda fst: push(push(fst.invert()).invert()))
    weighted = net.back_end == "openfst-tropical"  # HFST leaves the nets of the other back ends as they are
    return _changed(net, "realign", lambda graph: change(graph) if weighted else graph)


def reweight(net: HfstNet, change: Callable[[Pair | None, float], float]) -> HfstNet:
    """hfst-reweight. `change` gives each new weight, from an arc's pair and weight, or None and a final weight."""

    names = net._core.symbols

    def checked(pair: Pair | None, weight: float) -> float:
        try:
            result = change(pair, weight)
        except (ValueError, OverflowError):
            result = math.nan
        if not abs(result) < 3.4e38:
            raise error(f"the weight {weight:g} would become {result}, which a net cannot hold")
        return result

    def apply(graph: Graph) -> Graph:
        graph = reweighted(graph, lambda x, y, w: checked((names[x], names[y]), w), lambda w: checked(None, w))
        return _without_epsilons(graph)

    return _changed(net.named(""), "reweight", apply)


def pruned(core: Transducer, force: bool = False) -> Transducer:
    """Drop from the alphabet the symbols that are on no arc. A net with `?` keeps them, unless `force`."""
    used = {label for pair in core.graph.labels() for label in pair}
    if core.has_unknowns() and not force:
        return core
    return without_symbols(core, {name for label, name in enumerate(core.symbols) if label not in used})


def without_symbols(core: Transducer, unused: set[str]) -> Transducer:
    """Take symbols that are on no arc out of the alphabet."""
    table = SymbolTable(name for name in core.symbols if name not in unused)
    if len(table.names) == len(core.symbols):
        return core
    labels = [table.labels.get(name, IDENTITY) for name in core.symbols]
    return Transducer(tuple(table.names), core.graph.relabelled(lambda x, y: [(labels[x], labels[y])]), core.name)


def prune_alphabet(net: HfstNet, force: bool = False) -> HfstNet:
    """hfst-prune-alphabet. A net with `?` is left alone unless forced, since `?` then matches what is dropped."""
    return HfstNet(pruned(operand(net), force), net.back_end).named(derived_name("prune-alphabet", net))


def eliminate_flags(net: HfstNet, feature: str | None = None) -> HfstNet:
    """hfst-eliminate-flags, for one feature or all."""
    if feature is not None and all(flag.feature != feature for flag in flags_in(operand(net).symbols).values()):
        raise error(f"the net has no flag of the feature '{feature}'", hint="Give no operator and no value.")
    core = net.net.without_flags(*([feature] if feature else []))._core
    return HfstNet(core, net.back_end).named(derived_name("eliminate-flags", net.named("")))


def substitute(net: HfstNet, changes: Mapping[str | Pair, str | Pair], forget: bool = False) -> HfstNet:
    """hfst-substitute: rename symbols on both sides, all at once, and then replace pairs.

    With `forget`, as for a single change in HFST, what was replaced also leaves the alphabet.
    """
    core = operand(net)
    symbols = {old: new for old, new in changes.items() if isinstance(old, str) and isinstance(new, str)}
    pairs = {old: new for old, new in changes.items() if isinstance(old, tuple) and isinstance(new, tuple)}
    if len(symbols) + len(pairs) < len(changes):
        raise error("a symbol can be replaced only by a symbol, and a pair only by a pair")
    table = SymbolTable(core.symbols)

    def change(*labels: int) -> list[tuple[int, int]]:
        upper, lower = (symbols.get(core.symbols[label], core.symbols[label]) for label in labels)
        upper, lower = pairs.get((upper, lower), (upper, lower))
        return [(table.add(upper), table.add(lower))]

    graph = core.graph.relabelled(change)
    result = Transducer(tuple(table.names), graph, core.name)
    if forget:
        result = pruned(result) if pairs else without_symbols(result, {*symbols} - {*symbols.values()})
    return HfstNet(result, net.back_end)
