"""Compiling flag diacritics away."""

from collections.abc import Sequence

from lexfst.runtime.kernels.flagstates import FlagStates
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.kernels.product import Product
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits


def eliminate_flags(net: Transducer) -> Transducer:
    """A minimal net without flags, in which just those paths are left whose flags on the upper side succeed."""
    flags = flags_in(net.symbols)
    # The product reads the lower side, so the net is upside down meanwhile.
    graph = net.graph.relabelled(lambda upper, lower: [(EPSILON if lower in flags else lower, upper)])
    used = {label: flags[label] for _, label in graph.labels() if label in flags}
    for feature in sorted({flag.feature for flag in used.values()}):  # one at a time, so settings do not multiply
        labels = [label for label, flag in used.items() if flag.feature == feature]
        choices: list[list[tuple[int, int]] | None] = [[], *[None] * (len(net.symbols) - 1)]
        for number, label in enumerate(labels):
            choices[label] = [(number, EPSILON)]
        rule = _flag_rule([flags[label] for label in labels]), range(1, len(labels) + 1)
        graph = minimal(Product([rule], len(labels), choices).run(graph, 0, False, limits.current().states))
    kept = [name for label, name in enumerate(net.symbols) if label not in flags]
    table = SymbolTable(kept)
    renumbered = [table.labels.get(name, EPSILON) for name in net.symbols]
    return Transducer(tuple(kept), minimal(graph.relabelled(lambda x, y: [(renumbered[y], renumbered[x])])))


def _flag_rule(flags: Sequence[tuple[str, str, str]]) -> Graph:
    """The sequences of these flags that succeed, with the n-th flag as label n + 1."""
    states, sketch = FlagStates(flags), Sketch()
    settings = [sketch.add_state()]
    for setting in settings:
        sketch.set_final(setting, 0)
        for number in range(len(flags)):
            target = states.after(setting, number)
            if target == len(settings):
                settings.append(sketch.add_state())
            if target >= 0:
                sketch.add_arc(setting, number + 1, number + 1, 0, target)
    return sketch.finish()
