"""What the `test` commands find out about the top net, or the top two."""

from collections.abc import Callable, Sequence

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import ambiguity, graph_ops, net_ops
from lexfst.runtime.nets.alphabets import aligned
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer


def _is_null(net: Transducer) -> bool:
    return net.graph.is_empty()


def _is_universal(net: Transducer, lower: bool) -> bool:
    return _is_null(net_ops.complement(net_ops.project(net, lower)))


def _is_bounded(net: Transducer, lower: bool) -> bool:
    silent = net.graph.relabelled(lambda *pair: [pair] if pair[lower] == EPSILON else [])
    return silent.topological_order() is not None


def _is_sequential(net: Transducer) -> bool:
    for state in range(net.graph.states):
        uppers = [UNKNOWN if upper == IDENTITY else upper for upper, *_ in net.graph.arcs_of(state)]
        if len(set(uppers)) < len(uppers) or (EPSILON in uppers and len(uppers) > 1):
            return False
    return True


def _is_within(first: Graph, second: Graph) -> bool:
    return graph_ops.subtract(first, second).is_empty()


_OF_ONE: dict[str, Callable[[Transducer], bool]] = {
    "test null": _is_null,
    "test non-null": lambda net: not _is_null(net),
    "test identity": ambiguity.is_identity,
    "test functional": ambiguity.is_functional,
    "test unambiguous": ambiguity.is_unambiguous,
    "test sequential": _is_sequential,
    "test upper-universal": lambda net: _is_universal(net, lower=False),
    "test lower-universal": lambda net: _is_universal(net, lower=True),
    "test upper-bounded": lambda net: _is_bounded(net, lower=False),
    "test lower-bounded": lambda net: _is_bounded(net, lower=True),
    "test infinitely-ambiguous": ambiguity.is_infinitely_ambiguous,
}
_OF_TWO: dict[str, Callable[[Graph, Graph], bool]] = {
    "test equivalent": lambda first, second: _is_within(first, second) and _is_within(second, first),
    "test sublanguage": _is_within,
    "test overlap": lambda first, second: not graph_ops.intersect(first, second).is_empty(),
}


def nets_needed(test: str) -> int:
    return 2 if test in _OF_TWO else 1


def holds(test: str, nets: Sequence[Transducer], hide_flags: bool) -> bool:
    """With `hide_flags`, one net's `?` does not stand for the other's flag diacritics."""
    return _OF_TWO[test](*aligned(nets, hide_flags).graphs) if test in _OF_TWO else _OF_ONE[test](nets[0])
