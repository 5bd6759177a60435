"""The complement of a language, and which flags it has."""

from lexfst.frontends.regex.notation import Notation
from lexfst.runtime.nets import alphabets, graph_ops, net_ops
from lexfst.runtime.nets.symbols import SymbolTable, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer


def complement(net: Transducer, notation: Notation) -> Transducer:
    """`~A`."""
    if not notation.complements_lack_flags:
        return complement_with_flags(net, notation)
    table = SymbolTable(net.symbols)
    flags = flags_in(table.names)
    anything = graph_ops.any_string(pair for pair in alphabets.every_string(table).labels() if pair[0] not in flags)
    return alphabets.finished(table, graph_ops.subtract(anything, net.graph))


def complement_with_flags(net: Transducer, notation: Notation) -> Transducer:
    """`~A` in which flags are symbols like any other.

    If flags pass through a composition with the result, the composition may insert each flag that the result has an
    arc for, at any place. So it matters whether the dialect first forgets A's idle flags.
    """
    return net_ops.complement(without_idle_flags(net) if notation.complements_forget_flags else net)


def idle_flags(net: Transducer) -> set[str]:
    """The flags that are in the net's alphabet, but on no arc.

    In a net with `?` no flag counts as idle, since being in the alphabet keeps `?` from matching it.
    """
    flags = set(filter(parse_flag, net.symbols))
    return flags.difference(*net.pairs()) if flags and not net.has_unknowns() else set()


def without_idle_flags(net: Transducer) -> Transducer:
    if not (idle := idle_flags(net)):
        return net
    table = SymbolTable(name for name in net.symbols if name not in idle)
    labels = [table.labels.get(name, 0) for name in net.symbols]
    return alphabets.finished(table, net.graph.relabelled(lambda upper, lower: [(labels[upper], labels[lower])]))
