"""Patterns for a plain analyser, so that it can serve where a compiled pmatch script is wanted."""

from lexfst.runtime.nets import alphabets, graph_ops, net_ops, pmatch_symbols as control
from lexfst.runtime.nets.patterns import TOP, Patterns
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer

UNKNOWN_WORD_WEIGHT = 1e30  # of the empty reading that every word has, which is dropped if it has another
_ANALYSER = "analyser"


def between_separators(net: Transducer) -> Transducer:
    """The net in a scope, with white space, punctuation or an edge as its context on both sides."""
    separator = net_ops.union(
        [net_ops.symbol(x) for x in (*control.WHITESPACE, *control.PUNCTUATION, control.EDGE)]
    )
    left, right = (enclosed(separator, *control.CONTEXTS[kind]) for kind in ("LC", "RC"))
    return enclosed(net_ops.concat([left, net, right], hide_flags=True), control.ENTRY, control.EXIT)


def enclosed(net: Transducer, start: str, end: str) -> Transducer:
    """The net between two control symbols that are outputs."""
    return net_ops.concat([net_ops.pair(EMPTY, start), net, net_ops.pair(EMPTY, end)], hide_flags=True)


def word_patterns(analyser: Transducer) -> Patterns:
    """Between separators, the analyser's words and each run of other symbols. The analyser reads its upper side."""
    letter = net_ops.pair(control.listing(control.EXCLUSION, control.WHITESPACE + control.PUNCTUATION), EMPTY)
    unknown = letter._replace(graph=graph_ops.weighted(net_ops.plus(letter).graph, UNKNOWN_WORD_WEIGHT))
    top = between_separators(net_ops.union([unknown, net_ops.symbol(control.CALL.symbol(_ANALYSER))]))
    table, (called, start) = alphabets.aligned([analyser, top], hide_flags=True)
    return Patterns(tuple(table.names), {TOP: start, _ANALYSER: called})
