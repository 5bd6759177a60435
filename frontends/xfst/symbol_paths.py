"""A net's paths as sequences of symbol pairs.

`print words` needs those, and so does `apply` under `print-pairs` or `print-space`. Ordinary look-up gives only
strings.
"""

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


class _PartialPath(NamedTuple):
    """A path from the start state, and where it has led."""

    state: int
    setting: int  # the values of the flags' features, as FlagSettings numbers them
    read: int  # how many symbols of the word
    path: Path


def shortest_first(net: Transducer, flags: Flags | None = None) -> Iterator[Path]:
    """All paths, the shortest first.

    If `flags` are given, a path is kept only if they succeed on its upper side, and they are left out of it.
    """
    found = paths.succeeding_paths(net.graph, flags) if flags else paths.shortest_first(net.graph)
    return _with_symbols(net, found)


def at_random(net: Transducer, flags: Flags, count: int, rng: random.Random) -> Iterator[Path]:
    return _with_symbols(net, random_paths(net.graph, flags, count, rng))


def _with_symbols(net: Transducer, found: Iterator[tuple[paths.Path, float]]) -> Iterator[Path]:
    for labels, weight in found:
        yield Path(tuple((net.symbols[upper], net.symbols[lower]) for upper, lower in labels), weight)


class PathWalk:
    """A depth-first walk through a net.

    It reads the lower side if `upward`, else the upper. If `obeying`, it obeys the flags of that side.
    """

    def __init__(self, net: Transducer, upward: bool = False, obeying: bool = True, as_foma: bool = False) -> None:
        self._net = net
        self._side = int(upward)
        self._flags = {label: number for number, label in enumerate(flags_in(net.symbols))}
        self._settings = FlagSettings(flags_in(net.symbols, as_foma).values()) if obeying else None

    def paths(self, word: str | None, rounds: int) -> Iterator[Path]:
        """The paths that read the word, or all paths if it is None.

        A loop that reads nothing of the word is taken at most `rounds` times.
        """
        symbols = None if word is None else cut(word, self._net.symbols[len(RESERVED) :])
        visits = Counter[tuple[int, int]]()  # how often the current path has been at each (state, position)
        walk = [(self._start(), self._successors(self._start(), symbols))]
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
                walk.append((point, self._successors(point, symbols)))
                yield from self._ending(point, symbols)
        raise OverflowError

    def _start(self) -> _PartialPath:
        return _PartialPath(self._net.graph.start, 0, 0, Path((), 0.0))

    def _ending(self, point: _PartialPath, word: Sequence[str] | None) -> Iterator[Path]:
        final = self._net.graph.final(point.state)
        if final != math.inf and (word is None or point.read == len(word)):
            yield Path(point.path.pairs, point.path.weight + final)

    def _successors(self, point: _PartialPath, word: Sequence[str] | None) -> Iterator[_PartialPath]:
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
                yield _PartialPath(
                    target, setting, read, Path((*point.path.pairs, pair), point.path.weight + weight)
                )
