"""Listing a net's paths with their symbols apart, for `print words` and the more detailed kinds of `apply`."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.flagstates import FlagStates
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.flags import Flags
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, Pair, cut, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_RANDOM_TRIES = 200  # for each path that is wanted
_LONGEST_CYCLING = 200  # arcs, beyond the number of states


class Path(NamedTuple):
    pairs: tuple[Pair, ...]
    weight: float


class _Point(NamedTuple):
    """How far a walk has come."""

    state: int
    setting: int  # of the flags
    read: int  # symbols of the word
    path: Path


def shortest_first(net: Transducer, flags: Flags | None = None) -> Iterator[Path]:
    """Given `flags`, the paths on whose upper side they succeed, without them."""
    found = paths.succeeding_paths(net.graph, flags) if flags else paths.shortest_first(net.graph)
    for labels, weight in found:
        yield Path(tuple((net.symbols[upper], net.symbols[lower]) for upper, lower in labels), weight)


class Walker:
    """Reads the lower side if `upward`, else the upper, and obeys that side's flags if `obeying`."""

    def __init__(self, net: Transducer, upward: bool = False, obeying: bool = True, as_foma: bool = False) -> None:
        self._net = net
        self._side = int(upward)
        self._flags = {label: number for number, label in enumerate(flags_in(net.symbols))}
        self._settings = FlagStates(flags_in(net.symbols, as_foma).values()) if obeying else None

    def paths(self, word: str | None, rounds: int) -> Iterator[Path]:
        """All paths, or those that read the word, which take no loop more than `rounds` times without reading."""
        symbols = None if word is None else cut(word, self._net.symbols[len(RESERVED) :])
        visits = Counter[tuple[int, int]]()  # of the walk at hand, to each state at each position
        walk = [(self._start(), self._onward(self._start(), symbols))]
        yield from self._ending(self._start(), symbols)
        for _ in range(limits.current().states):
            if not walk:
                return
            point = next(walk[-1][1], None)
            if point is None:
                left = walk.pop()[0]
                visits[left.state, left.read] -= 1
            elif visits[point.state, point.read] + (point[::2] == (self._net.graph.start, 0)) <= rounds:
                visits[point.state, point.read] += 1
                walk.append((point, self._onward(point, symbols)))
                yield from self._ending(point, symbols)
        raise OverflowError

    def random_paths(self, count: int, chance: random.Random) -> Iterator[Path]:
        """Each step picks evenly among the arcs and, in a final state, stopping."""
        found = 0
        for _ in range(count * _RANDOM_TRIES):
            point = self._start()
            for _ in range(self._net.graph.states + _LONGEST_CYCLING):
                choices: list[_Point | Path] = [*self._onward(point, None), *self._ending(point, None)]
                choice = chance.choice(choices) if choices else None
                if not isinstance(choice, _Point):
                    break
                point = choice
            if isinstance(choice, Path):
                yield choice
                found += 1
            if found == count:
                return

    def _start(self) -> _Point:
        return _Point(self._net.graph.start, 0, 0, Path((), 0.0))

    def _ending(self, point: _Point, word: Sequence[str] | None) -> Iterator[Path]:
        final = self._net.graph.final(point.state)
        if final != math.inf and (word is None or point.read == len(word)):
            yield Path(point.path.pairs, point.path.weight + final)

    def _onward(self, point: _Point, word: Sequence[str] | None) -> Iterator[_Point]:
        names = self._net.symbols
        wanted = word[point.read] if word is not None and point.read < len(word) else None
        is_unknown = wanted is not None and wanted not in names
        for upper, lower, weight, target in self._net.graph.arcs_of(point.state):
            label, pair = (upper, lower)[self._side], (names[upper], names[lower])
            setting, read = point.setting, point.read
            if label in self._flags:
                setting = self._settings.after(setting, self._flags[label]) if self._settings else setting
            elif word is not None and label != EPSILON:
                if wanted is None or not (names[label] == wanted or (is_unknown and label in (UNKNOWN, IDENTITY))):
                    continue
                read += 1
                pair = (
                    (wanted, wanted)
                    if label == IDENTITY
                    else (pair[0], wanted)
                    if self._side
                    else (wanted, pair[1])
                )
            if setting >= 0:
                yield _Point(target, setting, read, Path((*point.path.pairs, pair), point.path.weight + weight))
