"""Listing a net's paths and counting its parts: hfst-fst2strings, hfst-summarize and SFST's fst-generate."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lexfst.hfst.hfst_net import HfstNet
from lexfst.hfst.text_formats import Path
from lexfst.runtime.kernels.algebra import arc_counts
from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
from lexfst.runtime.nets.ambiguity import is_infinitely_ambiguous as has_silent_cycle
from lexfst.runtime.nets.paths import shortest_first
from lexfst.runtime.nets.pynini_conversion import to_fst, to_graph
from lexfst.runtime.nets.random_paths import random_paths as random_walks
from lexfst.runtime.nets.symbols import EMPTY, Pair, flags_in
from lexfst.runtime.plumbing import limits

_MOST_REPEATS = 200  # random paths in a row that are not new, before the net is taken to have no more


class _Steps:
    """The arcs that can be taken from a state, given the values that the flags have been set to so far."""

    def __init__(self, net: HfstNet, obey_flags: bool) -> None:
        self.names, self.graph = net._core.symbols, net._core.graph.trimmed()
        flags = flags_in(self.names) if obey_flags else {}
        self.numbers = {label: number for number, label in enumerate(flags)}
        self.settings = FlagSettings(flags.values())
        self.known: dict[tuple[int, int], list[tuple[Pair, float, int, int]]] = {}

    def after(self, state: int, setting: int) -> list[tuple[Pair, float, int, int]]:
        """The pair, the weight, the target and the new flag setting of each such arc."""
        if (state, setting) not in self.known:
            self.known[state, setting] = steps = []
            for upper, lower, weight, target in self.graph.arcs_of(state):
                new = self.settings.after(setting, self.numbers[upper]) if upper in self.numbers else setting
                if new >= 0:
                    steps.append(((self.names[upper], self.names[lower]), weight, target, new))
        return self.known[state, setting]


def is_cyclic(net: HfstNet) -> bool:
    return net._core.graph.trimmed().topological_order() is None


def is_infinitely_ambiguous(net: HfstNet) -> bool:
    """Whether some cycle reads nothing on the upper side."""
    return has_silent_cycle(net._core)


def paths(
    net: HfstNet,
    *,
    cycles: int | None = None,
    obey_flags: bool = False,
    promising: Callable[[Sequence[Pair]], bool] | None = None,
) -> Iterator[Path]:
    """hfst-fst2strings: each path, lazily. It enters no state more than `cycles` + 1 times, if that is given.

    `promising` is called with each prefix of a path. If it returns false, that prefix is not extended.
    """
    steps = _Steps(net, obey_flags)
    if cycles is not None or not is_cyclic(net):
        yield from _depth_first(steps, math.inf if cycles is None else cycles + 1, promising)
        return
    if not obey_flags and promising is None:
        yield from shortest_paths(net)
        return
    level: list[tuple[tuple[Pair, ...], float, int, int]] = [((), 0.0, steps.graph.start, 0)]
    while level:  # by length, so that no cycle holds up the other paths
        following: list[tuple[tuple[Pair, ...], float, int, int]] = []
        for pairs, weight, state, setting in level:
            if steps.graph.final(state) != math.inf:
                yield Path(pairs, weight + steps.graph.final(state))
            following += [
                ((*pairs, pair), weight + step, to, new) for pair, step, to, new in steps.after(state, setting)
            ]
        level = [item for item in following if promising is None or promising(item[0])]
        if sum(len(item[0]) for item in level) > limits.current().states:
            raise limits.refusal("states", "the search for further paths", None)


def _depth_first(
    steps: _Steps, most_visits: float, promising: Callable[[Sequence[Pair]], bool] | None
) -> Iterator[Path]:
    graph = steps.graph
    pairs: list[Pair] = []
    visits = Counter([graph.start])
    stack = [(graph.start, 0.0, iter(steps.after(graph.start, 0)))]
    if graph.final(graph.start) != math.inf:
        yield Path((), graph.final(graph.start))
    while stack:
        state, spent, onward = stack[-1]
        for pair, weight, target, setting in onward:
            if visits[target] < most_visits and (promising is None or promising([*pairs, pair])):
                pairs.append(pair)
                visits[target] += 1
                stack.append((target, spent + weight, iter(steps.after(target, setting))))
                if (end := graph.final(target)) != math.inf:
                    yield Path(tuple(pairs), spent + weight + end)
                break
        else:
            stack.pop()
            visits[state] -= 1
            del pairs[-1:]


def shortest_paths(net: HfstNet) -> Iterator[Path]:
    """fst-generate: each path, by length and lazily, whatever its flags do."""
    names = net._core.symbols
    for path, weight in shortest_first(net._core.graph):
        yield Path(tuple((names[upper], names[lower]) for upper, lower in path), weight)


def lightest_paths(net: HfstNet, count: int, *, obey_flags: bool = False) -> list[Path]:
    """hfst-fst2strings -N: the `count` lightest paths, lightest first.

    With `obey_flags`, those among them whose flags fail are then left out, so there may be fewer.
    """
    import pynini

    with limits.blaming("the lightest paths"):
        graph = to_graph(pynini.shortestpath(to_fst(net._core.minimized().graph), nshortest=count))
    found = paths(HfstNet(net._core._replace(graph=graph), net.back_end), obey_flags=obey_flags)
    bare = [Path(tuple(pair for pair in pairs if pair != (EMPTY, EMPTY)), weight) for pairs, weight in found]
    return sorted(bare, key=lambda path: path.weight)


def random_paths(net: HfstNet, count: int, *, obey_flags: bool = False, seed: int | None = None) -> list[Path]:
    """hfst-fst2strings -r: at most `count` distinct paths."""
    names, graph = net._core.symbols, net._core.graph
    walks = random_walks(graph, flags_in(names) if obey_flags else {}, count * _MOST_REPEATS, random.Random(seed))
    found: dict[Path, None] = {}
    repeats = 0
    for labels, weight in walks:
        path = Path(tuple((names[upper], names[lower]) for upper, lower in labels), weight)
        repeats = repeats + 1 if path in found else 0
        found[path] = None
        if len(found) == count or repeats == _MOST_REPEATS:
            break
    return list(found)


class Ambiguity(NamedTuple):
    """How many arcs leave one state with the same symbol, on one side of the net.

    `most` is the largest such number, `symbol` is a symbol that reaches it, and `mean` is the average.
    """

    symbol: str
    most: int
    mean: float


class Summary(NamedTuple):
    """What hfst-summarize counts."""

    states: int
    final_states: int
    pairs: dict[Pair, int]  # the number of arcs with each
    fewest_arcs: int  # in one state
    most_arcs: int
    upper: Ambiguity
    lower: Ambiguity
    cyclic: bool
    cyclic_at_start: bool


def summarize(net: HfstNet) -> Summary:
    """hfst-summarize."""
    names, graph = net._core.symbols, net._core.graph
    finals, fewest, most = arc_counts.state_counts(graph)

    def ambiguity(lower: bool) -> Ambiguity:
        distinct, count, labels = arc_counts.ambiguity(graph, lower)
        symbol = min((names[label] for label in labels), default="")
        return Ambiguity(symbol, count, graph.arc_count / distinct if distinct else math.nan)

    return Summary(
        states=graph.states,
        final_states=finals,
        pairs={(names[x], names[y]): count for (x, y), count in arc_counts.pair_counts(graph).items()},
        fewest_arcs=fewest,
        most_arcs=most,
        upper=ambiguity(lower=False),
        lower=ambiguity(lower=True),
        cyclic=graph.topological_order() is None,
        cyclic_at_start=any(arc[3] == graph.start for arc in graph.arcs_of(graph.start)),
    )
