"""The changes to a net's alphabet and flags that a command can make, but no expression.

A symbol is *idle* if the net's alphabet has it but no arc does. In a net with `?` it still matters, since `?`
matches only the symbols outside the alphabet.
"""

from lexfst.frontends.xfst.conventions import Conventions
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.alphabets import forget
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, widen


def idle_symbols(net: Transducer) -> set[str]:
    """The symbols that are in the net's alphabet, but on no arc."""
    return set(net.symbols[len(RESERVED) :]).difference(*net.pairs())


def alphabet_of(net: Transducer, conventions: Conventions) -> list[str]:
    """The alphabet as the dialect's commands see it. foma leaves out idle symbols, unless the net has `?`."""
    dropped = set() if conventions.keeps_idle_symbols or net.has_unknowns() else idle_symbols(net)
    return [name for name in net.symbols[len(RESERVED) :] if name not in dropped]


def sigma_net(net: Transducer, conventions: Conventions) -> Transducer:
    """The union of the known symbols."""
    table = SymbolTable(alphabet_of(net, conventions))
    has_unknown = conventions.sigma_net_has_unknown and net.has_unknowns()
    labels = range(IDENTITY if has_unknown else len(RESERVED), len(table.names))
    return Transducer(tuple(table.names), minimal(graph_ops.pairs((label, label) for label in labels)))


def label_net(net: Transducer, conventions: Conventions) -> Transducer:
    """The union of the pairs on the arcs."""
    pairs = net.graph.labels()
    if conventions.label_net_unknown == "all but flags":
        known = SymbolTable(net.symbols).ordinary()
        pairs = sorted({wide for pair in pairs for wide in widen(*pair, [x for x in known if x not in pair])})
    union = Transducer(net.symbols, minimal(graph_ops.pairs(pairs)))
    return union if conventions.label_net_unknown == "as it was" else forget(union, idle_symbols(net))


def compact_sigma(net: Transducer, conventions: Conventions) -> Transducer:
    if conventions.compacts == "idle" or not net.has_unknowns():
        return forget(net, idle_symbols(net))
    return forget(net, _redundant_letters(net)) if conventions.compacts == "redundant letters" else net


def _redundant_letters(net: Transducer) -> set[str]:
    """The symbols of one character that are only ever copied, and lead wherever an unknown one leads."""
    graph = net.graph
    paired = {label for pair in graph.labels() if pair[0] != pair[1] for label in pair}
    letters = {label for label, name in enumerate(net.symbols) if len(name) == 1} - paired
    for state in range(graph.states):
        copies = {upper: rest for upper, lower, *rest in graph.arcs_of(state) if upper == lower}
        letters = {label for label in letters if copies.get(label) == copies.get(IDENTITY)}
    return {net.symbols[label] for label in letters}
