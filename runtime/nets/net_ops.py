"""The algebra on whole nets.

    symbol, pair, string                          small nets
    union, concat, star, plus, shuffle, ignore    building up
    intersect, subtract, complement               sets of paths
    compose, cross, invert, project, reverse      the two sides
    substitute_symbol, _pair, _net                putting one thing for another

Each operand brings its own alphabet, and each result is minimal. `graph_ops.py` has the operations on bare graphs,
which must already share an alphabet.
"""

from collections.abc import Callable, Sequence

from lexfst.runtime.kernels.algebra.arc_counts import pair_counts
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets, composition, exclusion, graph_ops
from lexfst.runtime.nets.alphabets import aligned, finished
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, IDENTITY, RESERVED, UNKNOWN, Pair, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal, minimal_relabelled, widen

_FEW_ARCS = 50_000


def symbol(name: str) -> Transducer:
    return pair(name, name)


def pair(upper: str, lower: str) -> Transducer:
    table = SymbolTable()
    return finished(table, graph_ops.pairs([(table.add(upper), table.add(lower))]))


def string(names: Sequence[str]) -> Transducer:
    table = SymbolTable(names)
    return finished(table, graph_ops.pairs(*([(table.labels[name],) * 2] for name in names)))


def is_language(net: Transducer) -> bool:
    """Whether every arc maps a symbol to itself."""
    return all(upper == lower != UNKNOWN for upper, lower in net.graph.labels())


def _joined(join: Callable[[Graph, Graph], Graph], left: Transducer, right: Transducer) -> Transducer:
    table, graphs = aligned([left, right])
    return finished(table, join(*graphs))


def _changed(net: Transducer, graph: Graph) -> Transducer:
    return Transducer(net.symbols, minimal(graph))


def union(nets: Sequence[Transducer]) -> Transducer:
    table, graphs = aligned(nets)
    return finished(table, graph_ops.union(graphs))


def concat(nets: Sequence[Transducer], hide_flags: bool = False) -> Transducer:
    """With `hide_flags`, no `?` takes a flag of another of the nets."""
    table, graphs = aligned(nets, hide_flags)
    return finished(table, graph_ops.concat(graphs))


def intersect(left: Transducer, right: Transducer) -> Transducer:
    return _joined(graph_ops.intersect, left, right)


def subtract(left: Transducer, right: Transducer) -> Transducer:
    return _joined(graph_ops.subtract, left, right)


def shuffle(left: Transducer, right: Transducer) -> Transducer:
    return _joined(graph_ops.shuffle, left, right)


def cross(upper: Transducer, lower: Transducer) -> Transducer:
    """Both must be languages."""
    return _joined(composition.cross, upper, lower)


def ignore(net: Transducer, noise: Transducer) -> Transducer:
    return _joined(graph_ops.ignore, net, noise)


def complement(net: Transducer) -> Transducer:
    """The net must be a language."""
    return _changed(net, graph_ops.subtract(alphabets.every_string(SymbolTable(net.symbols)), net.graph))


def star(net: Transducer) -> Transducer:
    return _changed(net, graph_ops.star(net.graph))


def plus(net: Transducer) -> Transducer:
    return _changed(net, graph_ops.repeat(net.graph, 1, None))


def reverse(net: Transducer) -> Transducer:
    return _changed(net, graph_ops.reverse(net.graph))


def invert(net: Transducer) -> Transducer:
    return Transducer(net.symbols, minimal_relabelled(net.graph, lambda upper, lower: [(lower, upper)]))


def project(net: Transducer, lower: bool) -> Transducer:
    """The language of the lower side, or of the upper."""
    return _changed(net, net.side(lower).graph)


def compose(
    left: Transducer, right: Transducer, flag_is_epsilon: bool = False, hide_flags: bool = False
) -> Transducer:
    """`left .o. right`.

    With `flag_is_epsilon`, a flag that faces the other net goes into the result without being matched there. With
    `hide_flags`, a `?` does not match a flag.
    """
    return product(left, right, flag_is_epsilon, hide_flags).minimized(uses_up=True)


def exclude(net: Transducer, banned: Transducer) -> Transducer:
    """`net .o. ~banned`. This is much cheaper than that formula if `banned` is hard to determinize."""
    if alphabets.BOUNDARY in net.symbols and alphabets.BOUNDARY not in banned.symbols:
        edge = net.symbols.index(alphabets.BOUNDARY)  # no ? matches it, so the complement would lack it
        net = net._replace(graph=net.graph.relabelled(lambda *pair: [] if pair[1] == edge else [pair]))
    return _joined(exclusion.exclude, net, banned)


def product(left: Transducer, right: Transducer, flag_is_epsilon: bool, hide_flags: bool) -> Transducer:
    """The composition, not yet minimized."""
    table = alphabets.table_of([left, right])
    hide_flags |= flag_is_epsilon
    passing = flags_in(table.names).keys() if flag_is_epsilon else set()
    if _is_costly_to_widen(left, right, table) or _is_costly_to_widen(right, left, table):
        covered = alphabets.newly_known(Transducer(RESERVED, Graph()), table, hide_flags)
        return Transducer(tuple(table.names), composition.compose_over(table, left, right, covered, passing))
    above = alphabets.over(left, table, hide_flags)
    written = {lower for _, lower in above.labels()}
    below = _reading(right, table, {EPSILON, *passing, *written}, hide_flags)
    passing &= written | {upper for upper, _ in below.labels()} if passing else set()
    return Transducer(tuple(table.names), composition.compose(above, below, passing))


def _is_costly_to_widen(net: Transducer, other: Transducer, table: SymbolTable) -> bool:
    """Whether to avoid giving each `?` of the net an arc for each symbol that only the other net knows.

    Avoiding that (see `composition.py`) takes two passes over the other net, so for a small net widening is
    quicker.
    """
    new, affordable = len(table.names) - len(net.symbols), _FEW_ARCS + other.graph.arc_count // 2
    if net.graph.arc_count * new <= affordable or not net.has_unknowns():
        return False
    unknown = sum(count for pair, count in pair_counts(net.graph).items() if UNKNOWN in pair or IDENTITY in pair)
    return unknown * new > affordable + net.graph.arc_count // 2


def _reading(net: Transducer, table: SymbolTable, wanted: set[int], hide_flags: bool) -> Graph:
    """The net's graph over the table, without the arcs that read anything but the wanted labels."""
    if wanted & {UNKNOWN, IDENTITY}:
        wanted = wanted | {UNKNOWN, IDENTITY}
    labels = alphabets.labels_in(table, net)
    new = alphabets.newly_known(net, table, hide_flags)

    def widened(upper: int, lower: int) -> list[graph_ops.Labels]:
        if upper == lower == IDENTITY:
            return [(label, label) for label in sorted(wanted.intersection([IDENTITY, *new]))]
        if upper in (UNKNOWN, IDENTITY) or lower in (UNKNOWN, IDENTITY):
            return [pair for pair in widen(labels[upper], labels[lower], new) if pair[0] in wanted]
        return [(labels[upper], labels[lower])] if labels[upper] in wanted else []

    return net.graph.relabelled(widened)


def substitute_symbol(net: Transducer, old: str, new: Sequence[str]) -> Transducer:
    """Rename a symbol, on both sides, to each of the new ones. The net then no longer knows it."""
    if old not in net.symbols or old == EMPTY:
        return net
    table = SymbolTable(net.symbols)
    gone, labels = table.labels[old], [table.add(name) for name in new]

    def renamed(upper: int, lower: int) -> list[graph_ops.Labels]:
        if gone not in (upper, lower):
            return [(upper, lower)]
        return [(label if upper == gone else upper, label if lower == gone else lower) for label in labels]

    result = finished(table, net.graph.relabelled(renamed))
    return result if old in new else alphabets.without(result, old)


def substitute_pair(net: Transducer, old: Pair, new: Sequence[Pair]) -> Transducer:
    table = SymbolTable([*net.symbols, *(name for names in new for name in names)])
    gone = tuple(table.labels.get(name) for name in old)
    labels = [(table.labels[upper], table.labels[lower]) for upper, lower in new]
    return finished(table, alphabets.over(net, table).relabelled(lambda *pair: labels if pair == gone else [pair]))


def substitute_net(net: Transducer, old: str, filler: Transducer) -> Transducer:
    """Put the filler in the place of each arc `old:old`.

    An arc `old:b` is replaced by the filler's upper side crossed with `b`, and `a:old` by `a` crossed with the
    filler's lower side.
    """
    if old not in net.symbols or old == EMPTY:
        return net
    table, (graph, inside) = aligned([net, filler])
    gone = table.labels[old]
    arcs = [pair for pair in graph.labels() if gone in pair]
    markers = {pair: graph_ops.SCRATCH - 1 - number for number, pair in enumerate(arcs)}
    graph = graph.relabelled(lambda *pair: [(markers[pair],) * 2 if pair in markers else pair])
    for (upper, lower), marker in markers.items():
        replacement = inside
        if upper != lower:
            sides = (inside if label == gone else graph_ops.pairs([(label, label)]) for label in (upper, lower))
            nets = [Transducer(tuple(table.names), side) for side in sides]
            replacement = composition.cross(nets[0].side(lower=False).graph, nets[1].side(lower=True).graph)
        graph = graph_ops.fill(graph, marker, replacement)
    return finished(table, graph)
