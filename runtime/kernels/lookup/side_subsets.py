"""The strings of one side of a net as a deterministic automaton, which is built only where it is walked.

    0 --c:k--> 1 --0:a--> 2 --t:t--> end        the upper side:   {0} --c--> {1, 3} --t--> {end}
    0 --c:g--> 3 --0:a--> 4 --r:r--> end                                            --r--> {end}

A state of the automaton is a *subset*: the points that one string leads to. A *point* is a state of the net with a
setting of the flags and a *residual*, which is what it weighs beyond the lightest point of its subset.

Weights are pushed towards the start. So no move has a negative weight, and a string's weight so far is the least
that any word which begins with it can have.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, weight_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

from lexfst.runtime.kernels.lookup.shortest_distance import PARTS, Distances

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap
    from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings

_UNKNOWN = cython.declare(cython.int, 1)
_IDENTITY = cython.declare(cython.int, 2)


class SideSubsets:
    """Subset 0 is the start. Only the flags on the side that is read are obeyed, as in look-up.

    A move is an `Arc` whose `upper` is its label. Both labels for unknown symbols come as the identity label.
    Without `by_weight`, or if a cycle has a negative weight, all weights count as 0.
    """

    if TYPE_CHECKING:
        graph: Graph
        lower: bool
        by_weight: bool
        start_weight: float
        distances: vector[float]  # from each state to the end
        flags: FlagSettings
        flag_numbers: vector[int]  # of each label, or -1
        most_points: int
        subsets: Interner  # each as state, setting, residual, state, setting, residual...
        first_move: vector[int]  # of each subset; -1 until it is expanded
        last_move: vector[int]
        absent_labels: vector[int]  # of each subset: bit n is set if no move's label is n modulo 64
        end_weights: vector[float]
        moves: vector[Arc]  # sorted by label within a subset
        # While one subset is expanded. A point is kept as an `Arc`: setting, nothing, residual, state.
        points: vector[Arc]
        point_numbers: PairMap
        onward: vector[pair[pair[int, int], pair[int, float]]]  # label, state, setting, weight

    def __init__(
        self,
        graph: Graph,
        flags: Mapping[int, tuple[str, str, str]],
        labels: int,
        lower: bool,
        by_weight: bool,
        most_points: int,
    ) -> None:
        if any(not 0 <= label < labels for both in graph.labels() for label in both):
            raise ValueError("an arc has a label that does not exist")
        self.graph, self.lower, self.most_points = graph, lower, most_points
        self.flags = FlagSettings(flags.values())
        self.flag_numbers.assign(labels, -1)
        for number, label in enumerate(flags):
            self.flag_numbers[label] = number
        self.distances.assign(graph.finals.size(), 0)
        if by_weight and graph.is_weighted() and (distances := Distances(graph, True)).by_weight:
            self.by_weight = True
            for state in range(graph.finals.size()):
                found = distances.of(state)
                self.distances[state] = INFINITY if found is None else found[0] / PARTS
        self.start_weight = self.distances[graph.start]
        self.point_numbers = PairMap()
        self.forget()

    def forget(self) -> None:
        """Give back the memory of all subsets. Their numbers are then void."""
        self.subsets = Interner()
        self.first_move.clear()
        self.last_move.clear()
        self.absent_labels.clear()
        self.end_weights.clear()
        self.moves.clear()
        self.flags.forget()
        start = cython.declare(vector[cython.int], [self.graph.start, 0, bits_of(0)])
        self.number_of(cython.address(start))

    def number_of(self, subset: cython.pointer[vector[cython.int]]) -> cython.int:
        number: cython.int = self.subsets.intern(subset)
        if cython.cast(cython.size_t, number) == self.first_move.size():
            self.first_move.push_back(-1)
            self.last_move.push_back(-1)
            self.absent_labels.push_back(0)
            self.end_weights.push_back(INFINITY)
        return number

    def moves_of(self, subset: cython.int) -> tuple[bool, list[tuple[int, int]]]:
        """Whether a string may end here, and the label and the subset of each move."""
        if not 0 <= subset < self.subsets.size:
            raise IndexError("no such subset")
        self.expand(subset)
        moves = [
            (self.moves[at].upper, self.moves[at].target)
            for at in range(self.first_move[subset], self.last_move[subset])
        ]
        return self.end_weights[subset] != INFINITY, moves

    def expand(self, subset: cython.int) -> cython.int:
        """Work out the subset's moves and its end weight, once. Too many points raise OverflowError."""
        if self.first_move[subset] >= 0:
            return 0
        PyErr_CheckSignals()
        self.follow_silent_arcs(subset)
        self.onward.clear()
        point: Arc
        at: cython.int
        for point in self.points:
            if self.graph.finals[point.target] != INFINITY:
                ending: cython.float = point.weight + self.pushed(self.graph.finals[point.target], point.target, 0)
                self.end_weights[subset] = min(self.end_weights[subset], ending)
            for at in range(self.graph.first[point.target], self.graph.first[point.target + 1]):
                arc: Arc = self.graph.arcs[at]
                label: cython.int = arc.lower if self.lower else arc.upper
                if label != 0 and self.flag_numbers[label] < 0 and self.distances[arc.target] != INFINITY:
                    self.onward.resize(self.onward.size() + 1)
                    self.onward.back().first.first = _IDENTITY if label == _UNKNOWN else label
                    self.onward.back().first.second = arc.target
                    self.onward.back().second.first = point.upper
                    self.onward.back().second.second = point.weight + self.pushed(
                        arc.weight, point.target, self.distances[arc.target]
                    )
        sort(self.onward.begin(), self.onward.end())
        first_move: cython.int = self.moves.size()
        done: cython.size_t = 0
        present: cython.size_t = 0
        while done < self.onward.size():
            done = self.add_move(done)
            present |= cython.cast(cython.size_t, 1) << (self.moves.back().upper & 63)
        self.absent_labels[subset] = ~present
        self.first_move[subset], self.last_move[subset] = first_move, self.moves.size()
        return 0

    def pushed(self, weight: cython.float, source: cython.int, distance_after: cython.float) -> cython.float:
        if not self.by_weight:
            return 0
        difference: cython.float = weight + distance_after - self.distances[source]
        return difference if difference > 0 else 0

    def follow_silent_arcs(self, subset: cython.int) -> cython.int:
        """Fill `points` with those of the subset, and all that empty arcs and flags lead to."""
        self.points.clear()
        self.point_numbers.clear()
        waiting = cython.declare(vector[cython.int])
        at: cython.size_t
        for at in range(self.subsets.starts[subset], self.subsets.starts[subset + 1], 3):
            stored: cython.p_const_int = self.subsets.pool.data() + at
            waiting.push_back(self.reach(stored[0], stored[1], weight_of(stored[2])))
        done: cython.size_t = 0
        number: cython.int
        while done < waiting.size():
            point: Arc = self.points[waiting[done]]
            done += 1
            for number in range(self.graph.first[point.target], self.graph.first[point.target + 1]):
                arc: Arc = self.graph.arcs[number]
                label: cython.int = arc.lower if self.lower else arc.upper
                if (label != 0 and self.flag_numbers[label] < 0) or self.distances[arc.target] == INFINITY:
                    continue
                setting: cython.int = (
                    self.flags.after(point.upper, self.flag_numbers[label]) if label else point.upper
                )
                weight: cython.float = point.weight + self.pushed(
                    arc.weight, point.target, self.distances[arc.target]
                )
                reached: cython.int = self.reach(arc.target, setting, weight) if setting >= 0 else -1
                if reached >= 0:
                    waiting.push_back(reached)
            if waiting.size() + self.subsets.pool.size() // 3 > self.most_points:
                raise OverflowError("too many states")
        return 0

    def reach(self, state: cython.int, setting: cython.int, weight: cython.float) -> cython.int:
        """The number of the point if it is new or has become lighter, and else -1."""
        number: cython.int = self.point_numbers.setdefault(state, setting, self.points.size())
        if cython.cast(cython.size_t, number) == self.points.size():
            self.points.push_back(Arc(setting, 0, weight, state))
        elif weight < self.points[number].weight:
            self.points[number].weight = weight
        else:
            return -1
        return number

    def add_move(self, start: cython.size_t) -> cython.size_t:
        """Make a move of the entries of `onward` that have the label at `start`. Gives the end of those entries."""
        label: cython.int = self.onward[start].first.first
        least: cython.float = INFINITY
        end: cython.size_t = start
        while end < self.onward.size() and self.onward[end].first.first == label:
            least = min(least, self.onward[end].second.second)
            end += 1
        subset = cython.declare(vector[cython.int])
        at: cython.size_t
        for at in range(start, end):
            state: cython.int = self.onward[at].first.second
            setting: cython.int = self.onward[at].second.first
            if at == start or state != subset[subset.size() - 3] or setting != subset[subset.size() - 2]:
                subset.push_back(state)
                subset.push_back(setting)
                subset.push_back(bits_of(self.onward[at].second.second - least))
        self.moves.push_back(Arc(label, 0, least, self.number_of(cython.address(subset))))
        return end
