"""Preparing two nets so that each lets the other's flags through, as `hfst-compose -F` does.

Each net gets a loop on every state for each flag of the other. If both have flags, their features are first kept
apart by the suffixes _1 and _2, so @P.Case.Nom@ becomes @P.Case_1.Nom@ in the first net.
"""

from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits


def have_flags(*nets: Transducer) -> bool:
    return all(any(map(parse_flag, net.symbols)) for net in nets)


def harmonized(first: Transducer, second: Transducer) -> tuple[Transducer, Transducer]:
    """The two nets, each with loops for the other's flags. A net that is changed loses its name, as in HFST."""
    if not have_flags(first, second):
        return _passing_flags_of(first, second), _passing_flags_of(second, first)
    first, second = with_features_apart(first, second)
    with limits.blaming("the harmonization of flags"):
        above, below = _passing_flags_of(first, second), _passing_flags_of(second, first)
        is_ordered = all(any(flag.value for flag in flags_in(net.symbols).values()) for net in (first, second))
        return _own_flags_first(above, first) if is_ordered else above, below


def with_features_apart(first: Transducer, second: Transducer) -> tuple[Transducer, Transducer]:
    return _with_suffix(first, "_1"), _with_suffix(second, "_2")


def _with_suffix(net: Transducer, suffix: str) -> Transducer:
    def renamed(name: str) -> str:
        flag = parse_flag(name)
        return f"@{flag.operator}.{flag.feature}{suffix}{'.' * bool(flag.value)}{flag.value}@" if flag else name

    return Transducer(tuple(map(renamed, net.symbols)), net.graph)


def _passing_flags_of(net: Transducer, other: Transducer) -> Transducer:
    new = [name for name in other.symbols if parse_flag(name) and name not in net.symbols]
    if not new:
        return net
    loops = [(label, label) for label in range(len(net.symbols), len(net.symbols) + len(new))]
    return Transducer((*net.symbols, *new), net.graph.with_loops(loops))


def _own_flags_first(net: Transducer, own: Transducer) -> Transducer:
    """Where flags of both nets stand side by side, keep only the order that has those of `own` first.

    All orders of such flags mean the same, so one is enough. HFST does this if both nets have a flag with a value.
    HFST then also loses each path with a flag that has no value.
    """
    builder = GraphBuilder()
    free, after_foreign = builder.add_state(), builder.add_state()
    flags = flags_in(net.symbols)
    for state in (free, after_foreign):
        builder.set_final(state, 0)
        for label in range(1, len(net.symbols)):
            foreign = label in flags and label >= len(own.symbols)
            if state == free or foreign or label not in flags:
                builder.add_arc(state, label, label, 0, after_foreign if foreign else free)
    return net._replace(graph=graph_ops.compose(net.graph, builder.finish()))
