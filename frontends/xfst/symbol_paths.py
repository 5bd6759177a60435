"""Listing a net's paths with their symbols apart, for `print words` and the more detailed kinds of `apply`."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.flag_elimination import Flags
from lexfst.runtime.nets.random_paths import random_paths
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, Pair, cut, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits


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
    return _with_symbols(net, found)


def at_random(net: Transducer, flags: Flags, count: int, chance: random.Random) -> Iterator[Path]:
    return _with_symbols(net, random_paths(net.graph, flags, count, chance))


def _with_symbols(net: Transducer, found: Iterator[tuple[paths.Path, float]]) -> Iterator[Path]:
    for labels, weight in found:
        yield Path(tuple((net.symbols[upper], net.symbols[lower]) for upper, lower in labels), weight)


class PathWalk:
    """Reads the lower side if `upward`, else the upper, and obeys that side's flags if `obeying`."""

    def __init__(self, net: Transducer, upward: bool = False, obeying: bool = True, as_foma: bool = False) -> None:
        self._net = net
        self._side = int(upward)
        self._flags = {label: number for number, label in enumerate(flags_in(net.symbols))}
        self._settings = FlagSettings(flags_in(net.symbols, as_foma).values()) if obeying else None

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
