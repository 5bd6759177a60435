"""Random words of a net."""

import math
import random

from lexfst.runtime.kernels.foresight import Foresight
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.symbols import flags_in, visible
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_TRIES_A_WORD = 200
_LONGEST_CYCLING = 200  # arcs, beyond the number of states


def random_pairs(net: Transducer, count: int, seed: int | None) -> list[tuple[str, str]]:
    """Each step picks evenly among the arcs whose flags may still succeed and, in a final state, stopping."""
    rng, graph, texts = random.Random(seed), net.graph.trimmed(), visible(net.symbols)
    with limits.blaming("this net's flags"):
        foresight = Foresight(graph, flags_in(net.symbols), limits.current().states)

    def walk() -> paths.Path | None:
        state, setting = graph.start, 0
        path: paths.Path = []
        for _ in range(graph.states + _LONGEST_CYCLING):
            steps = foresight.steps(state, setting)
            final = graph.final(state) != math.inf
            choice = rng.randrange(len(steps) + final) if steps else 0
            if choice == len(steps):
                return path if final else None
            (upper, lower, _weight, state), setting = steps[choice]
            path.append((upper, lower))
        return None

    found: list[tuple[str, str]] = []
    for _ in range(count * _TRIES_A_WORD):
        if len(found) < count and (path := walk()) is not None:
            found.append(paths.spell(path, texts))
    return found
