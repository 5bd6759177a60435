"""The three `substitute` commands, which put one thing for another on the arcs of a net.

They have to decide what `?` matches afterwards. To *widen* a `?` is to add an arc beside it for each symbol that is
new to the alphabet. Take `? x`, and put `N` for `x`:

    widened       [? | x | N's symbols] N     as in an expression, `?` still matches what it did
    not widened   [? | x] N                   `?` matches only what neither net knows
"""

from collections.abc import Sequence

from lexfst.frontends.xfst.alphabet_commands import idle_symbols
from lexfst.frontends.xfst.conventions import Conventions
from lexfst.runtime.nets import composition, graph_ops, net_ops
from lexfst.runtime.nets.alphabets import aligned, finished, forget, labels_in, table_of
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME, Pair, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, project, settle_unknowns


def substitute_symbol(net: Transducer, old: str, new: Sequence[str]) -> Transducer:
    """Rename a symbol on both sides. The unknown symbols can be renamed too, by their reserved names."""
    if old not in (OTHER, SAME):
        renamed = net_ops.substitute_symbol(net, old, new)
        if SAME not in new:
            return renamed
        return finished(SymbolTable(renamed.symbols), renamed.graph.relabelled(settle_unknowns))
    if not any(old in pair for pair in net.pairs()):
        return net
    table = SymbolTable([*net.symbols, *new])
    gone, labels = table.labels[old], [table.labels[name] for name in new]

    def renamings(upper: int, lower: int) -> list[graph_ops.Labels]:
        pairs = [(x if upper == gone else upper, x if lower == gone else lower) for x in labels]
        return [settle_unknowns(*pair)[0] for pair in pairs] if gone in (upper, lower) else [(upper, lower)]

    return finished(table, net.graph.relabelled(renamings))


def substitute_label(net: Transducer, old: Pair, new: Sequence[Pair], conventions: Conventions) -> Transducer:
    if old not in net.pairs():
        return net
    if not conventions.substitution_widens:
        net = net._replace(symbols=tuple(SymbolTable([*net.symbols, *(x for pair in new for x in pair)]).names))
    return _without_replaced(net_ops.substitute_pair(net, old, new), old, conventions)


def is_refused(net: Transducer, old: str, conventions: Conventions) -> bool:
    """Whether `substitute defined` does nothing because some arc has the symbol on just one side."""
    return conventions.defined_in_pairs == "no substitution" and any(pair.count(old) == 1 for pair in net.pairs())


def substitute_defined(net: Transducer, filler: Transducer, old: str, conventions: Conventions) -> Transducer:
    """Put the filler for each arc old:old. If the dialect crosses, an arc old:b becomes `filler.u .x. b`."""
    crosses = conventions.defined_in_pairs == "crossed"
    if old == EMPTY or old not in net.symbols or is_refused(net, old, conventions):
        return net
    if conventions.substitution_widens and not any(
        old in pair if crosses else pair == (old, old) for pair in net.pairs()
    ):
        return net
    if conventions.substitution_widens:
        table, (graph, inside) = aligned([net, filler])
    else:
        table, graph = table_of([net, filler]), net.graph
        labels = labels_in(table, filler)
        inside = filler.graph.relabelled(lambda upper, lower: [(labels[upper], labels[lower])])
    gone = table.labels[old]
    replaced = [pair for pair in graph.labels() if pair == (gone, gone) or (crosses and gone in pair)]
    markers = {pair: graph_ops.SCRATCH - 1 - number for number, pair in enumerate(replaced)}
    graph = graph.relabelled(lambda *pair: [(markers[pair],) * 2 if pair in markers else pair])
    for (upper, lower), marker in markers.items():
        replacement = inside
        if upper != lower:
            sides = (inside if label == gone else graph_ops.pairs([(label, label)]) for label in (upper, lower))
            replacement = composition.cross(*(project(side, lower=False) for side in sides))
        graph = graph_ops.fill(graph, marker, replacement)
    is_kept = old in filler.symbols and not conventions.substitution_widens
    return _without_replaced(finished(table, graph), [] if is_kept else [old], conventions)


def _without_replaced(net: Transducer, replaced: Sequence[str], conventions: Conventions) -> Transducer:
    """Take the replaced symbols out of the alphabet, if no arc has them any more.

    If the dialect widens and the net has `?`, they must stay. Otherwise `?` would begin to match them.
    """
    if conventions.substitution_widens and net.has_unknowns():
        return net
    return forget(net, idle_symbols(net).intersection(replaced))
