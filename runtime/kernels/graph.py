"""A transducer as flat arrays, and its conversion to and from OpenFst's state records.

An arc has an upper label, a lower label, a weight and a target state. Labels are integers, and 0 is epsilon. The
symbols that they stand for are kept apart, in a `Transducer`. All kernels use these words:

    pair       the two labels of an arc
    empty      an arc whose two labels are both epsilon; `a:0` is not empty
    trim       every state lies on a path from the start to a final state
    in order   no arc is empty, and each state's arcs are sorted and distinct (see `Graph.is_in_order`)
    minimal    minimal as an automaton whose labels are (upper, lower, weight), and numbered breadth first
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cpython.bytes import PyBytes_FromStringAndSize
from cython.cimports.lexfst.runtime.kernels.memory import fill, give_back, make_room, release
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, join
from cython.cimports.libc.math import INFINITY, isfinite, signbit
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.algorithm import is_sorted, reverse
from cython.cimports.libcpp.vector import vector

from lexfst.runtime.plumbing import limits

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import PairMap


class Graph:
    """The states and arcs of a transducer. A graph is never changed once built. `Graph()` accepts nothing."""

    if TYPE_CHECKING:
        first: vector[int]  # the arcs of state s are arcs[first[s]:first[s + 1]]
        arcs: vector[Arc]
        finals: vector[float]  # infinite if the state is not final
        known_labels: list[tuple[int, int]] | None
        start: int
        is_minimal: bool  # False also if nobody has found out
        is_trim: bool  # whether `trimmed` is known to change nothing

    def __cinit__(self) -> None:
        self.clear()
        self.close_state(INFINITY)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.records(), self.states, self.start, self.is_minimal)

    def clear(self) -> None:
        """Remove all states, so that a kernel can build a new graph with `close_state`."""
        self.first.assign(1, 0)
        self.finals.clear()

    def discard(self) -> None:
        """Give back the memory of a graph that is done with, but still referred to. It then accepts nothing."""
        release(self.first)
        release(self.finals)
        release(self.arcs)
        self.clear()
        self.close_state(INFINITY)
        self.start, self.known_labels = 0, None

    def expect(self, states: cython.size_t, arcs: cython.size_t) -> None:
        """Reserve memory for so many states and arcs."""
        make_room(self.first, states + 1)
        make_room(self.finals, states)
        make_room(self.arcs, arcs)

    def close_state(self, final: cython.float) -> None:
        """Make the arcs pushed since the last call those of a new state."""
        self.finals.push_back(final)
        self.first.push_back(self.arcs.size())

    def check_state(self, state: cython.int) -> None:
        if not 0 <= state < cython.cast(cython.int, self.finals.size()):
            raise IndexError(f"no state {state}")

    @property
    def states(self) -> int:
        return int(self.finals.size())

    @property
    def arc_count(self) -> int:
        return int(self.arcs.size())

    def final(self, state: cython.int) -> float:
        self.check_state(state)
        return float(self.finals[state])

    def arcs_of(self, state: cython.int) -> list[tuple[int, int, float, int]]:
        """Upper label, lower label, weight and target of each arc."""
        self.check_state(state)
        return [
            (self.arcs[at].upper, self.arcs[at].lower, self.arcs[at].weight, self.arcs[at].target)
            for at in range(self.first[state], self.first[state + 1])
        ]

    def labels(self) -> list[tuple[int, int]]:
        """The distinct label pairs, sorted."""
        if self.known_labels is not None:
            return list(self.known_labels)
        seen: PairMap = PairMap()
        found: list[tuple[int, int]] = []
        arc: Arc
        for arc in self.arcs:
            if seen.get(arc.upper, arc.lower) < 0:
                seen.setdefault(arc.upper, arc.lower, 0)
                found.append((arc.upper, arc.lower))
        self.known_labels = sorted(found)
        return list(self.known_labels)

    def is_weighted(self) -> bool:
        at: cython.size_t
        for at in range(self.arcs.size()):
            if self.arcs[at].weight != 0:
                return True
        for at in range(self.finals.size()):  # noqa: SIM110
            if self.finals[at] != 0 and self.finals[at] != INFINITY:
                return True
        return False

    def has_weighted_empty_arc(self) -> bool:
        arc: Arc
        for arc in self.arcs:  # noqa: SIM110
            if arc.weight != 0 and not (arc.upper or arc.lower):
                return True
        return False

    def is_deterministic(self) -> bool:
        """Whether no arc is empty, and no state has two with one pair."""
        if self.is_minimal:
            return True
        numbers: PairMap = PairMap()
        last_used = cython.declare(vector[cython.int])  # for each pair, the state where it was last seen
        state: cython.int
        at: cython.int
        for state in range(cython.cast(cython.int, self.finals.size())):
            for at in range(self.first[state], self.first[state + 1]):
                arc: Arc = self.arcs[at]
                number: cython.int = numbers.setdefault(arc.upper, arc.lower, numbers.size)
                last_used.resize(numbers.size, -1)
                if last_used[number] == state or not (arc.upper or arc.lower):
                    return False
                last_used[number] = state
        return True

    def is_in_order(self) -> bool:
        """Whether no arc is empty, each state's arcs ascend by (upper, lower, weight), and no weight is -0."""
        if self.is_minimal:
            return True
        state: cython.size_t
        at: cython.int
        for state in range(self.finals.size()):
            if self.finals[state] == 0 and signbit(self.finals[state]):
                return False
            last_pair: uint64_t = 0
            last_weight: cython.uint = 0xFFFFFFFF
            for at in range(self.first[state], self.first[state + 1]):
                arc: Arc = self.arcs[at]
                pair: uint64_t = join(arc.upper, arc.lower)
                weight: cython.uint = bits_of(arc.weight)
                if pair < last_pair or (pair == last_pair and weight <= last_weight):
                    return False
                if not weight and signbit(arc.weight):
                    return False
                last_pair, last_weight = pair, weight
        return True

    def is_empty(self) -> bool:
        seen = cython.declare(vector[cython.char])
        stack = cython.declare(vector[cython.int])
        seen.resize(self.finals.size())
        stack.push_back(self.start)
        at: cython.int
        while not stack.empty():
            state: cython.int = stack.back()
            stack.pop_back()
            if self.finals[state] != INFINITY:
                return False
            for at in range(self.first[state], self.first[state + 1]):
                if not seen[self.arcs[at].target]:
                    seen[self.arcs[at].target] = 1
                    stack.push_back(self.arcs[at].target)
        return True

    def relabelled(
        self, change: Callable[[int, int], Iterable[tuple[int, int]]], keep_weights: cython.bint = True
    ) -> Graph:
        """Replace each arc by one arc for each pair in `change(upper, lower)`.

        `change` is called once for each distinct pair. If it returns no pairs, the arc is dropped.
        """
        known: PairMap = PairMap()
        pairs = cython.declare(vector[cython.int])  # for each pair asked: its replacements, then -1
        result: Graph = Graph()
        result.clear()
        result.start = self.start
        result.expect(self.finals.size(), self.arcs.size())
        result.is_trim = self.is_trim
        checked: cython.size_t = self.arcs.size() + (1 << 20)  # beyond this, growth is held to the limit
        state: cython.size_t
        at: cython.int
        for state in range(self.finals.size()):
            for at in range(self.first[state], self.first[state + 1]):
                arc: Arc = self.arcs[at]
                place: cython.int = known.get(arc.upper, arc.lower)
                if place < 0:
                    place = known.setdefault(arc.upper, arc.lower, pairs.size())
                    for upper, lower in change(arc.upper, arc.lower):
                        if upper < 0 or lower < 0:
                            raise ValueError("negative label")
                        pairs.push_back(upper)
                        pairs.push_back(lower)
                    result.is_trim &= cython.cast(cython.size_t, place) < pairs.size()  # no arc is dropped
                    pairs.push_back(-1)
                weight: cython.float = arc.weight if keep_weights else 0
                while pairs[place] >= 0:
                    result.arcs.push_back(Arc(pairs[place], pairs[place + 1], weight, arc.target))
                    place += 2
                if result.arcs.size() > checked:
                    limits.require_arcs(result.arcs.size())
                    checked += checked // 8
            final: cython.float = self.finals[state]
            result.close_state(final if keep_weights or final == INFINITY else 0)
        return result

    def with_loops(self, pairs: Iterable[tuple[int, int]]) -> Graph:
        """The same graph with a loop for each of the pairs on every state."""
        builder: GraphBuilder = GraphBuilder()
        builder.add_graph(self)
        state: cython.size_t
        for upper, lower in pairs:
            if builder.arcs.size() > self.arcs.size() + (1 << 20):
                limits.require_arcs(builder.arcs.size() + self.finals.size())
            for state in range(self.finals.size()):
                builder.add_arc(state, upper, lower, 0, state)
        return builder.finish(self.start)

    def reverse(
        self, ends: cython.pointer[vector[cython.int]], sources: cython.pointer[vector[cython.int]]
    ) -> None:
        """Index the arcs backwards: the arcs into state s come from `sources[ends[s]:ends[s + 1]]`."""
        count: cython.int = self.finals.size()
        fill(ends[0], count + 1, 0)
        fill(sources[0], self.arcs.size(), 0)
        state: cython.int
        at: cython.int
        for at in range(self.first[count]):
            ends[0][self.arcs[at].target] += 1
        for state in range(count):
            ends[0][state + 1] += ends[0][state]
        for state in range(count):
            for at in range(self.first[state], self.first[state + 1]):
                ends[0][self.arcs[at].target] -= 1
                sources[0][ends[0][self.arcs[at].target]] = state

    def useful(self) -> vector[cython.char]:
        """For each state, whether a final state can be reached from it."""
        marks = cython.declare(vector[cython.char])
        if self.is_trim:
            has_strings: cython.bint = self.finals.size() > 1 or self.finals[0] != INFINITY
            marks.assign(self.finals.size(), has_strings)
            return marks
        state: cython.int
        at: cython.int
        if not self.mark_useful_by_sweeps(cython.address(marks)):
            ends = cython.declare(vector[cython.int])
            sources = cython.declare(vector[cython.int])
            stack = cython.declare(vector[cython.int])
            self.reverse(cython.address(ends), cython.address(sources))
            for state in range(cython.cast(cython.int, marks.size())):
                if marks[state] & 1:
                    stack.push_back(state)
            while not stack.empty():
                state = stack.back()
                stack.pop_back()
                for at in range(ends[state], ends[state + 1]):
                    if not marks[sources[at]] & 1:
                        marks[sources[at]] = 1
                        stack.push_back(sources[at])
        for state in range(cython.cast(cython.int, marks.size())):
            marks[state] &= 1
        return marks

    def mark_useful_by_sweeps(self, marks: cython.pointer[vector[cython.char]]) -> cython.bint:
        """Mark each state as useful (1), useless (0) or in doubt (2). A useful state can reach a final state.

        The first sweep goes through all states, and collects the arcs between those that stay in doubt. Later
        sweeps go back and forth over these arcs until nothing changes. The states still in doubt are then useless.
        As a rule this is much faster than following arcs backwards. Returns False if it gave up because it took too
        long.
        """
        count: cython.int = self.finals.size()
        marks.assign(count, 2)
        mark_of: cython.p_char = marks.data()
        arcs: cython.pointer[Arc] = self.arcs.data()
        doubtful = cython.declare(vector[uint64_t])  # source and target
        make_room(doubtful, min(self.arcs.size(), self.finals.size() * 2))
        state: cython.int
        at: cython.int
        for state in range(count):
            mark_of[state] -= self.finals[state] != INFINITY
        for state in range(count - 1, -1, -1):
            if mark_of[state] == 2:
                seen: cython.int = 0
                for at in range(self.first[state], self.first[state + 1]):
                    seen |= mark_of[arcs[at].target]
                mark_of[state] = 1 if seen & 1 else seen
                if seen == 2:
                    last: cython.int = state
                    for at in range(self.first[state], self.first[state + 1]):
                        if arcs[at].target != last and mark_of[arcs[at].target]:
                            last = arcs[at].target
                            doubtful.push_back(join(state, last))
        links: cython.pointer[uint64_t] = doubtful.data()
        size: cython.int = doubtful.size()
        budget: cython.longlong = (count + self.arcs.size()) * 12
        while budget > 0:
            reverse(links, cython.address(links[size]))
            kept: cython.int = 0
            for at in range(size):
                link: uint64_t = links[at]
                is_useful: cython.int = (mark_of[link >> 32] | mark_of[cython.cast(cython.uint, link)]) & 1
                mark_of[link >> 32] = 2 - is_useful
                links[kept] = link
                kept += 1 - is_useful
            if kept == size:
                return True
            budget -= size
            size = kept
        return False

    def drop_useless(self) -> None:
        """Trim a graph that is still being built, and whose states are numbered breadth first."""
        useful: vector[cython.char] = self.useful()
        numbers = cython.declare(vector[cython.int])
        make_room(numbers, useful.size())
        kept: cython.size_t = 0
        state: cython.size_t
        for state in range(useful.size()):
            number: cython.int = cython.cast(cython.int, kept) if useful[state] else -1
            numbers.push_back(number)
            kept += useful[state]
        self.is_trim = True
        if kept == useful.size():
            return
        arcs: cython.int = 0
        at: cython.int
        for state in range(useful.size()):
            if useful[state]:
                begin: cython.int = self.first[state]
                self.first[numbers[state]] = arcs
                self.finals[numbers[state]] = self.finals[state]
                for at in range(begin, self.first[state + 1]):
                    self.arcs[arcs] = self.arcs[at]
                    self.arcs[arcs].target = numbers[self.arcs[at].target]
                    arcs += self.arcs[arcs].target >= 0
        kept = max(kept, 1)
        self.first[kept] = arcs
        self.first.resize(kept + 1)
        self.finals.resize(kept)
        is_sparse: cython.bint = cython.cast(cython.size_t, arcs) < self.arcs.size() // 2
        give_back(self.arcs, arcs, self.arcs.size())
        self.arcs.resize(arcs)
        if is_sparse:
            self.arcs.shrink_to_fit()

    def trimmed(self) -> Graph:
        """The graph without the states that lie on no path, numbered breadth first."""
        if self.is_trim:
            return self
        useful: vector[cython.char] = self.useful()
        numbers = cython.declare(vector[cython.int])
        queue = cython.declare(vector[cython.int])
        fill(numbers, self.finals.size(), -1)
        numbers[self.start] = 0
        make_room(queue, self.finals.size())
        queue.push_back(self.start)
        result: Graph = Graph()
        result.clear()
        result.expect(self.finals.size(), self.arcs.size())
        at: cython.int
        while result.finals.size() < queue.size():
            state: cython.int = queue[result.finals.size()]
            for at in range(self.first[state], self.first[state + 1]):
                arc: Arc = self.arcs[at]
                if useful[arc.target]:
                    if numbers[arc.target] < 0:
                        numbers[arc.target] = queue.size()
                        queue.push_back(arc.target)
                    arc.target = numbers[arc.target]
                    result.arcs.push_back(arc)
            result.close_state(self.finals[state])
        result.is_trim = True
        return result

    def topological_order(self) -> list[int] | None:
        """All states, each before its targets; None if there is a cycle."""
        waiting = cython.declare(vector[cython.int])
        order = cython.declare(vector[cython.int])
        waiting.assign(self.finals.size(), 0)
        done: cython.size_t
        for done in range(self.arcs.size()):
            waiting[self.arcs[done].target] += 1
        for done in range(waiting.size()):
            if waiting[done] == 0:
                order.push_back(done)
        done = 0
        at: cython.int
        while done < order.size():
            for at in range(self.first[order[done]], self.first[order[done] + 1]):
                waiting[self.arcs[at].target] -= 1
                if waiting[self.arcs[at].target] == 0:
                    order.push_back(self.arcs[at].target)
            done += 1
        return list(order) if done == waiting.size() else None

    def shortest_path(self, through: cython.int = -1) -> list[tuple[int, int]] | None:
        """The labels of a shortest path; with `through`, of one that has this label on its lower side."""
        # A point is twice a state, plus one once the label has been passed.
        previous = cython.declare(vector[cython.int])
        entered_by = cython.declare(vector[cython.int])
        queue = cython.declare(vector[cython.int])
        previous.assign(self.finals.size() * 2, -1)
        entered_by.resize(previous.size())
        queue.push_back(self.start * 2 + (through < 0))
        previous[queue[0]] = queue[0]
        done: cython.size_t = 0
        at: cython.int
        while done < queue.size():
            point: cython.int = queue[done]
            done += 1
            if point & 1 and self.finals[point >> 1] != INFINITY:
                path = []
                while point != queue[0]:
                    path.append((self.arcs[entered_by[point]].upper, self.arcs[entered_by[point]].lower))
                    point = previous[point]
                return list(reversed(path))
            for at in range(self.first[point >> 1], self.first[(point >> 1) + 1]):
                target: cython.int = self.arcs[at].target * 2 + (point & 1 or self.arcs[at].lower == through)
                if previous[target] < 0:
                    previous[target] = point
                    entered_by[target] = at
                    queue.push_back(target)
        return None

    def records(self) -> bytes:
        """The states as a `vector` FST stores them: f32 final weight, i64 arc count, the arcs."""
        data: bytes = PyBytes_FromStringAndSize(cython.NULL, self.finals.size() * 12 + self.arcs.size() * 16)
        out = cython.declare(cython.p_char, data)
        state: cython.size_t
        for state in range(self.finals.size()):
            count: cython.longlong = self.first[state + 1] - self.first[state]
            memcpy(out, self.finals.data() + state, 4)
            memcpy(out + 4, cython.address(count), 8)
            if count:
                memcpy(out + 12, self.arcs.data() + self.first[state], count * 16)
            out += 12 + count * 16
        return data


def read_records(data: bytes, offset: cython.Py_ssize_t, states: int, start: int) -> tuple[Graph, int]:
    """Undo `Graph.records`; also give the offset at which the records end. Raises ValueError if damaged."""
    size: cython.Py_ssize_t = len(data)
    if not 0 <= offset <= size or not 0 <= states <= (size - offset) // 12:
        raise ValueError("it ends before the last of its states")
    if not -1 <= start < states:
        raise ValueError("its start state does not exist")
    graph: Graph = Graph()
    graph.clear()
    source = cython.declare(cython.p_char, data)
    total: cython.int = states
    most_arcs: cython.Py_ssize_t = (size - offset - cython.cast(cython.Py_ssize_t, total) * 12) // 16
    graph.expect(total, min(most_arcs, cython.cast(cython.Py_ssize_t, total) * 256))
    final: cython.float = 0
    count: cython.longlong = 0
    arc: Arc = Arc(0, 0, 0, 0)
    for _ in range(total):
        if size - offset >= 12:
            memcpy(cython.address(final), source + offset, 4)
            memcpy(cython.address(count), source + offset + 4, 8)
        offset += 12
        if offset > size or not 0 <= count <= (size - offset) // 16:
            raise ValueError("it ends before the last of its arcs")
        for _ in range(count):
            memcpy(cython.address(arc), source + offset, 16)
            offset += 16
            if arc.upper < 0 or arc.lower < 0 or not 0 <= arc.target < total:
                raise ValueError("an arc has a negative label or leads to a state that does not exist")
            if arc.weight != INFINITY:
                _check_weight(arc.weight)
                graph.arcs.push_back(arc)
        if final != INFINITY:
            _check_weight(final)
        graph.close_state(final)
    graph.start = start
    return (graph if start >= 0 else Graph()), offset


@cython.cfunc
@cython.inline
def _check_weight(weight: cython.float) -> cython.bint:
    if not isfinite(weight):
        raise ValueError("a weight is not a finite number")
    return True


def _restore(data: bytes, states: int, start: int, is_minimal: bool = False) -> Graph:
    graph: Graph = read_records(data, 0, states, start)[0]
    graph.is_minimal = graph.is_trim = is_minimal
    return graph


class GraphBuilder:
    """A graph under construction, whose arcs may come in any order."""

    if TYPE_CHECKING:
        sources: vector[int]
        arcs: vector[Arc]
        finals: vector[float]

    def add_state(self) -> cython.int:
        self.finals.push_back(INFINITY)
        state: cython.int = self.finals.size() - 1
        return state

    def add_arc(
        self, source: cython.int, upper: cython.int, lower: cython.int, weight: cython.float, target: cython.int
    ) -> None:
        count: cython.int = self.finals.size()
        if not (0 <= source < count and 0 <= target < count) or upper < 0 or lower < 0:
            raise ValueError("an arc has a negative label or joins states that do not exist")
        _check_weight(weight)
        self.sources.push_back(source)
        self.arcs.push_back(Arc(upper, lower, weight, target))

    def set_final(self, state: cython.int, weight: cython.float) -> None:
        if not 0 <= state < cython.cast(cython.int, self.finals.size()):
            raise ValueError("a final state does not exist")
        _check_weight(weight)
        self.finals[state] = weight

    def add_graph(self, graph: Graph, then: cython.int = -1) -> int:
        """Copy a graph in, and return its start state.

        If the state `then` is given, the copy's final states are not final, but have an empty arc to that state.
        """
        base: cython.int = self.finals.size()
        if then >= base + cython.cast(cython.int, graph.finals.size()):
            raise ValueError("an arc joins states that do not exist")
        needed: cython.size_t = self.arcs.size() + graph.arcs.size() + graph.arcs.size() // 8
        if needed > self.arcs.capacity():
            make_room(self.arcs, max(needed, self.arcs.size() * 2))
            make_room(self.sources, max(needed, self.arcs.size() * 2))
        self.finals.resize(base + graph.finals.size(), INFINITY)
        state: cython.size_t
        at: cython.int
        for state in range(graph.finals.size()):
            for at in range(graph.first[state], graph.first[state + 1]):
                self.sources.push_back(base + state)
                arc: Arc = graph.arcs[at]
                arc.target += base
                self.arcs.push_back(arc)
            if then < 0:
                self.finals[base + state] = graph.finals[state]
            elif graph.finals[state] != INFINITY:
                self.add_arc(base + state, 0, 0, graph.finals[state], then)
        return base + graph.start

    def finish_without_copying(self) -> Graph:
        """Like `finish`. If the arcs were added in order of their source, they are moved out of the builder.

        The builder is then left empty.
        """
        if self.finals.empty() or not is_sorted(self.sources.begin(), self.sources.end()):
            return self.finish()
        graph: Graph = Graph()
        fill(graph.first, self.finals.size() + 1, 0)
        at: cython.size_t
        for at in range(self.sources.size()):
            graph.first[self.sources[at] + 1] += 1
        for at in range(self.finals.size()):
            graph.first[at + 1] += graph.first[at]
        graph.finals.clear()
        graph.finals.swap(self.finals)
        graph.arcs.swap(self.arcs)
        self.sources.clear()
        return graph

    def finish(self, start: cython.int = 0) -> Graph:
        graph: Graph = Graph()
        if self.finals.empty():
            return graph
        graph.finals = self.finals
        graph.check_state(start)
        graph.start = start
        fill(graph.first, self.finals.size() + 1, 0)
        make_room(graph.arcs, self.arcs.size())
        graph.arcs.resize(self.arcs.size())
        at: cython.Py_ssize_t
        count: cython.Py_ssize_t = self.arcs.size()
        for at in range(count):
            graph.first[self.sources[at]] += 1
        for at in range(cython.cast(cython.Py_ssize_t, self.finals.size())):
            graph.first[at + 1] += graph.first[at]
        for at in range(count - 1, -1, -1):
            graph.first[self.sources[at]] -= 1
            graph.arcs[graph.first[self.sources[at]]] = self.arcs[at]
        return graph
