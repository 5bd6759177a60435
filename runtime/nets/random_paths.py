"""Random paths of a net, which obey its flags. OpenFst's `randgen` knows no flags."""

import math
from collections.abc import Iterator
from random import Random

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.flag_lookahead import FlagLookahead
from lexfst.runtime.nets.flag_elimination import Flags
from lexfst.runtime.nets.paths import Path
from lexfst.runtime.plumbing import limits

_TRIES_A_PATH = 200
_LONGEST_CYCLING = 200  # arcs, beyond the number of states


def random_paths(graph: Graph, flags: Flags, count: int, chance: Random) -> Iterator[tuple[Path, float]]:
    """`count` paths with their weights, which may repeat. There are fewer if walks seldom reach an end.

    Each step picks evenly among the arcs whose flags may still succeed. In a final state, stopping is one more
    choice.
    """
    graph = graph.trimmed()
    with limits.blaming("this net's flags"):
        lookahead = FlagLookahead(graph, flags, limits.current().states)
    found = 0
    for _ in range(count * _TRIES_A_PATH):
        if found == count:
            return
        if walk := _walk(graph, lookahead, chance):
            found += 1
            yield walk


def _walk(graph: Graph, lookahead: FlagLookahead, chance: Random) -> tuple[Path, float] | None:
    state, setting, spent = graph.start, 0, 0.0
    path: Path = []
    for _ in range(graph.states + _LONGEST_CYCLING):
        steps, final = lookahead.steps(state, setting), graph.final(state)
        choice = chance.randrange(len(steps) + (final != math.inf)) if steps else 0
        if choice == len(steps):
            return None if final == math.inf else (path, spent + final)
        (upper, lower, weight, state), setting = steps[choice]
        path.append((upper, lower))
        spent += weight
    return None
