"""The changes to a net that a command can make, but no expression."""

from collections.abc import Collection, Mapping, Sequence

from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.nets import algebra, operations
from lexfst.runtime.nets.algebra import Labels
from lexfst.runtime.nets.alphabets import aligned, finished, labels_in, table_of, without
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, Pair, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal


def sigma_net(net: Transducer) -> Transducer:
    """The union of the known symbols."""
    known = [(label, label) for label in range(len(RESERVED), len(net.symbols))]
    return Transducer(net.symbols, minimal(algebra.pairs(known)))


def label_net(net: Transducer) -> Transducer:
    """The union of the pairs on the arcs."""
    return Transducer(net.symbols, minimal(algebra.pairs(net.graph.labels())))


def compact_sigma(net: Transducer, only: Collection[str] | None = None) -> Transducer:
    """Forget the symbols that are on no arc, or `only` those of them.

    Beside an unknown symbol they stay, since they tell what the unknown one is not.
    """
    idle = {*(net.symbols if only is None else only)}.difference(*net.pairs())
    if net.has_unknowns() or not idle:
        return net
    table = SymbolTable(name for name in net.symbols if name not in idle)
    labels = [table.labels.get(name, EPSILON) for name in net.symbols]
    graph = net.graph.relabelled(lambda upper, lower: [(labels[upper], labels[lower])])
    return Transducer(tuple(table.names), minimal(graph))


def twosided_flags(net: Transducer) -> Transducer:
    """`flag:0` becomes `flag`, and `flag:a` becomes `flag 0:a`. The upper symbol always comes first."""
    flags = flags_in(net.symbols)

    def parts(upper: int, lower: int) -> list[Labels]:
        if upper == lower or (upper not in flags and lower not in flags):
            return [(upper, lower)]
        both = [(upper, upper if upper in flags else EPSILON), (lower if lower in flags else EPSILON, lower)]
        return [pair for pair in both if pair != (EPSILON, EPSILON)]

    return Transducer(net.symbols, minimal(_respell(net.graph, {x: parts(*x) for x in net.graph.labels()})))


def _respell(graph: Graph, strings: Mapping[Labels, Sequence[Labels]]) -> Graph:
    """Put a string of pairs in the place of each pair."""
    if all(len(string) == 1 for string in strings.values()):
        return graph.relabelled(lambda *pair: strings[pair])
    # With a code for each pair the graph is an acceptor, which a speller can rewrite by composition.
    pairs = list(dict.fromkeys([*strings, *(pair for string in strings.values() for pair in string)]))
    codes = {pair: code for code, pair in enumerate(pairs, 1)}
    speller = Sketch()
    home = speller.add_state()
    speller.set_final(home, 0)
    for pair, string in strings.items():
        states = [home, *(speller.add_state() for _ in string[1:]), home]
        for at, part in enumerate(string):
            speller.add_arc(states[at], EPSILON if at else codes[pair], codes[part], 0, states[at + 1])
    spelt = algebra.compose(graph.relabelled(lambda *pair: [(codes[pair],) * 2]), speller.finish())
    return spelt.relabelled(lambda _, code: [pairs[code - 1]])


def substitute_label(net: Transducer, old: Pair, new: Sequence[Pair]) -> Transducer:
    return compact_sigma(operations.substitute_pair(net, old, new), old) if old in net.pairs() else net


def splice_as_it_is(net: Transducer, filler: Transducer, symbol: str) -> Transducer:
    """Put `filler` for each arc symbol:symbol, and widen no `?`. It then matches what neither net knows."""
    if symbol not in net.symbols:
        return net
    table = table_of([net, filler])
    names = tuple(table.names)
    labels = labels_in(table, filler)
    inside = filler.graph.relabelled(lambda upper, lower: [(labels[upper], labels[lower])])
    spliced = splice(Transducer(names, net.graph), Transducer(names, inside), symbol, into_pairs=False)
    is_needed = symbol in filler.symbols or any(symbol in pair for pair in spliced.pairs())
    return spliced if is_needed else without(spliced, symbol)


def splice(net: Transducer, filler: Transducer, symbol: str, into_pairs: bool) -> Transducer:
    """Put `filler` for each arc symbol:symbol. `into_pairs`, cross its upper side with the b of symbol:b too."""
    if into_pairs:
        return compact_sigma(operations.substitute_net(net, symbol, filler), [symbol])
    if (symbol, symbol) not in net.pairs():
        return net
    table, (graph, inside) = aligned([net, filler])
    socket, marker = (table.labels[symbol],) * 2, algebra.SCRATCH - 1
    marked = graph.relabelled(lambda *pair: [(marker, marker) if pair == socket else pair])
    return compact_sigma(finished(table, algebra.fill(marked, marker, inside)), [symbol])
