"""Putting each flag on both sides of its arc, so that look-up obeys it in both directions."""

from collections.abc import Mapping, Sequence

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.graph_ops import Labels
from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal, minimal_relabelled


def twosided_flags(net: Transducer) -> Transducer:
    """`flag:0` becomes `flag`, and `flag:a` becomes `flag 0:a`. The upper symbol always comes first."""
    flags = flags_in(net.symbols)

    def parts(upper: int, lower: int) -> list[Labels]:
        if upper == lower or (upper not in flags and lower not in flags):
            return [(upper, lower)]
        both = [(upper, upper if upper in flags else EPSILON), (lower if lower in flags else EPSILON, lower)]
        return [pair for pair in both if pair != (EPSILON, EPSILON)]

    strings = {pair: parts(*pair) for pair in net.graph.labels()}
    if all(len(string) == 1 for string in strings.values()):
        return Transducer(net.symbols, minimal_relabelled(net.graph, lambda *pair: strings[pair]))
    return Transducer(net.symbols, minimal(_respell(net.graph, strings)))


def _respell(graph: Graph, strings: Mapping[Labels, Sequence[Labels]]) -> Graph:
    """Put a string of pairs in the place of each pair."""
    # Encode each pair as one label. Then compose with `speller`, which maps each code to the codes of its string.
    pairs = list(dict.fromkeys([*strings, *(pair for string in strings.values() for pair in string)]))
    codes = {pair: code for code, pair in enumerate(pairs, 1)}
    speller = GraphBuilder()
    home = speller.add_state()
    speller.set_final(home, 0)
    for pair, string in strings.items():
        states = [home, *(speller.add_state() for _ in string[1:]), home]
        for at, part in enumerate(string):
            speller.add_arc(states[at], EPSILON if at else codes[pair], codes[part], 0, states[at + 1])
    spelt = graph_ops.compose(graph.relabelled(lambda *pair: [(codes[pair],) * 2]), speller.finish())
    return spelt.relabelled(lambda _, code: [pairs[code - 1]])
