"""Compiling flag diacritics away.

    [@P.F.a@ x | @P.F.b@ y] z @R.F.a@   becomes   x z

A *setting* says what value each feature holds. Each state is copied once for each setting that matters there; see
`kernels/lookup/flag_lookahead.py`.
"""

from collections.abc import Collection, Mapping, Sequence

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.flag_lookahead import FlagLookahead
from lexfst.runtime.nets.symbols import EPSILON, Flag, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits

Flags = Mapping[int, Flag]  # by label
# Several features are resolved at once only while the graph stays within this factor, plus this many states.
_GROWTH = 8
_SPARE_STATES = 250_000


def eliminate_flags(
    net: Transducer, features: Collection[str] | None = None, either_side: bool = False, as_foma: bool = False
) -> Transducer:
    """A minimal net without the flags of these features, or of all. It keeps the paths on which they succeed.

    Flags are obeyed on the upper side; with `either_side`, on the lower as well. If an E flag compares a named
    feature with another, the other is eliminated too. `flags_in` explains `as_foma`.
    """
    flags: Flags = flags_in(net.symbols, as_foma)
    if features is not None:
        named = [group for group in _independent(flags) if not _features_of(group).isdisjoint(features)]
        flags = _joined(named)
    graph = net.graph
    if either_side and any(x != y and (x in flags or y in flags) for x, y in graph.labels()):
        graph = _swapped(resolve(_swapped(graph), flags))
    graph = resolve(graph.relabelled(lambda upper, lower: [(upper, EPSILON if lower in flags else lower)]), flags)
    table = SymbolTable(name for label, name in enumerate(net.symbols) if label not in flags)
    labels = [table.labels.get(name, EPSILON) for name in net.symbols]
    return Transducer(tuple(table.names), minimal(graph.relabelled(lambda x, y: [(labels[x], labels[y])])))


def disallowed_after_negation(symbols: Sequence[str]) -> str | None:
    """A flag @D.F.y@ among symbols that also have an @N.F.x@, or None.

    Only such a flag is obeyed differently `as_foma`.
    """
    flags = flags_in(symbols)
    negated = [flag for flag in flags.values() if flag.operator == "N"]
    for label, flag in flags.items():
        if flag.operator == "D" and any(
            x.feature == flag.feature and flag.value not in ("", x.value) for x in negated
        ):
            return symbols[label]
    return None


def resolve(graph: Graph, flags: Flags) -> Graph:
    """The paths whose upper flags succeed, with epsilon in the place of those flags. Not minimal.

    All features at once take one pass, but their settings may multiply where minimizing would have merged
    them. So a batch of features that makes the graph grow too fast is halved.
    """
    limit = limits.current().states
    groups = _independent(used_in(graph, flags))
    size = len(groups)
    while groups:
        room = limit if size == 1 else min(limit, state_budget(graph))
        try:
            resolved = FlagLookahead(graph, _joined(groups[:size]), room).resolved()
        except OverflowError:
            if size == 1:
                raise
            size //= 2
            continue
        groups = groups[size:]
        size = min(len(groups), size * 2 if resolved.states < graph.states * 2 else size)
        graph = minimal(resolved) if groups else resolved
    return graph


def state_budget(graph: Graph) -> int:
    """The number of states at which to give up resolving a graph's flags, if the caller has another way."""
    return graph.states * _GROWTH + _SPARE_STATES


def used_in(graph: Graph, flags: Flags) -> Flags:
    """The flags that stand on the upper side of an arc."""
    return {upper: flags[upper] for upper, _ in graph.labels() if upper in flags}


def _independent(flags: Flags) -> list[Flags]:
    """The flags by feature, in order of name. Features that E flags compare share a group."""
    leaders: dict[str, str] = {}

    def leader(feature: str) -> str:
        while feature in leaders:
            feature = leaders[feature]
        return feature

    for flag in flags.values():
        if flag.operator == "E" and leader(flag.feature) != leader(flag.value):
            leaders[leader(flag.feature)] = leader(flag.value)
    groups: dict[str, dict[int, Flag]] = {}
    for label, flag in flags.items():
        groups.setdefault(leader(flag.feature), {})[label] = flag
    return [groups[name] for name in sorted(groups)]


def _features_of(flags: Flags) -> set[str]:
    compared = {flag.value for flag in flags.values() if flag.operator == "E"}
    return compared | {flag.feature for flag in flags.values()}


def _joined(groups: list[Flags]) -> Flags:
    return {label: flag for group in groups for label, flag in group.items()}


def _swapped(graph: Graph) -> Graph:
    return graph.relabelled(lambda upper, lower: [(lower, upper)])
