"""Trimming, epsilon removal and the subset construction in one pass.

    0 -a-> 1,  0 -a-> 2,  2 -empty/0.5-> 3,  3 -b-> 4     becomes     {0} -a-> {1, 3/0.5} -b/0.5-> {4}

A label is the triple of upper symbol, lower symbol and weight, so any transducer can be determinized and its
alignment is kept. A member of a subset has a *residual*: the weight of the empty arcs that led to it, such as the
0.5 of state 3. The residual is added to the next arc. If several ways lead to one member, the lightest counts.

A subset's arcs are found in one of three ways:

    copy_arcs      In a lexicon, nearly every subset is one state. Its arcs are copied.
    fill_buckets   In a rule, a subset is many states with an arc for each label. A counting sort groups them.
    sort_moves     Otherwise the members' arcs are sorted.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.memory import fill, keep_room, make_room, prefetch
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, check_growth, join, mix, weight_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

from lexfst.runtime.plumbing.limits import NegativeCycleError

if TYPE_CHECKING:
    from cython.cimports.lexfst.runtime.kernels.algebra.determinization import (
        HAS_EPSILON,
        MATTERS,
        OUT_OF_ORDER,
        RECENT_BUCKETS,
        UNIVERSAL,
        UNSEEN,
        USELESS,
        Bucket,
    )

    from lexfst.runtime.kernels.algebra.encoding import Encoding
    from lexfst.runtime.kernels.graph import Graph
    from lexfst.runtime.kernels.hashing import Interner, PairMap


def determinize(graph: Graph, limit: cython.size_t) -> Graph:
    """An equivalent graph that is trim and in order (`Graph.is_in_order`), numbered breadth first."""
    if graph.is_in_order():
        graph = graph.trimmed()
        check_growth(graph.finals.size(), graph.arcs.size(), limit)
        return graph
    construction: _Construction = _Construction(graph, limit)
    return Graph() if construction.numbers[graph.start] == USELESS else construction.run()


@cython.final
@cython.cclass
class _Construction:
    graph: Graph
    result: Graph
    limit: cython.size_t
    traits: vector[cython.char]
    numbers: vector[cython.int]  # of the subset that a state makes when it is reached alone
    stride: cython.int  # 2 if empty arcs have weights: each member of a subset is then followed by its residual
    heads: vector[cython.int]  # of each subset: its one member, or else ~n if it is sequence n of `several`
    several: Interner  # the subsets that have several members, or a residual
    numbers_of_several: vector[cython.int]  # the subset's number for each of those
    # For closing a set of states under empty arcs
    first_empty: vector[cython.int]  # as `Graph.first`, into `empties`
    empties: vector[cython.int]  # the empty arcs to useful states
    distance: vector[cython.float]
    members: vector[cython.int]
    agenda: vector[cython.int]
    key: vector[cython.int]
    # For finding the arcs of a subset
    sources: vector[cython.int]  # its members
    moves: vector[pair[uint64_t, uint64_t]]  # (upper, lower), (weight, target)
    sorted_so_far: cython.size_t
    codes: Encoding  # for the buckets; made only once sorting has cost more than making it would
    bounds: vector[cython.int]  # of each code's bucket; 0 between subsets
    used: vector[cython.int]
    bucketed: vector[cython.int]
    recent: vector[Bucket]

    def __init__(self, graph: Graph, limit: cython.size_t) -> None:
        self.graph = graph
        self.limit = limit
        self.result = Graph()
        self.several = Interner()
        self.stride = 1
        useful: vector[cython.char] = graph.useful()
        make_room(self.numbers, useful.size())
        state: cython.size_t
        for state in range(useful.size()):
            number: cython.int = UNSEEN if useful[state] else USELESS
            self.numbers.push_back(number)
        self.find_traits()
        self.find_universal_states()

    @cython.cfunc
    def find_traits(self) -> cython.bint:
        graph: Graph = self.graph
        count: cython.int = graph.finals.size()
        self.traits.resize(count)
        arcs: cython.pointer[Arc] = graph.arcs.data()
        state: cython.int
        at: cython.int
        for state in range(count):
            traits: cython.int = MATTERS if graph.finals[state] != INFINITY else 0
            previous: uint64_t = 0
            for at in range(graph.first[state], graph.first[state + 1]):
                label: uint64_t = join(arcs[at].upper, arcs[at].lower)
                if label:
                    traits |= MATTERS | (OUT_OF_ORDER if label <= previous else 0)
                    previous = label
                elif self.numbers[arcs[at].target] != USELESS:
                    if not traits & HAS_EPSILON:
                        self.first_empty.resize(state + 1, self.empties.size())
                    traits |= HAS_EPSILON
                    self.empties.push_back(at)
                    if arcs[at].weight != 0:
                        self.stride = 2
            if traits & HAS_EPSILON:
                self.first_empty.push_back(self.empties.size())
            self.traits[state] = traits
        if not self.empties.empty():
            fill(self.distance, count, INFINITY)
        return True

    @cython.cfunc
    def find_universal_states(self) -> cython.bint:
        """Mark the states that accept everything: those that are final and loop on every label.

        A graph with weights has none.
        """
        graph: Graph = self.graph
        labels: PairMap = PairMap()
        last_loop = cython.declare(vector[cython.int])  # for each label, the state where it last looped
        candidates = cython.declare(vector[cython.int])  # the final states that have `most` loops
        most: cython.int = 1
        state: cython.int
        at: cython.int
        arc: Arc
        for state in range(cython.cast(cython.int, graph.finals.size())):
            if graph.finals[state] != 0 or graph.first[state + 1] - graph.first[state] < max(most, labels.size):
                continue
            loops: cython.int = 0
            for at in range(graph.first[state], graph.first[state + 1]):
                arc = graph.arcs[at]
                if arc.target == state and (arc.upper or arc.lower):
                    label: cython.int = labels.setdefault(arc.upper, arc.lower, labels.size)
                    last_loop.resize(labels.size, -1)
                    loops += last_loop[label] != state
                    last_loop[label] = state
            if loops > most:
                most = loops
                candidates.clear()
            if loops == most:
                candidates.push_back(state)
        if candidates.empty() or labels.size > most:
            return False
        for arc in graph.arcs:
            if (arc.upper or arc.lower) and labels.get(arc.upper, arc.lower) < 0:
                return False
        if not graph.is_weighted():
            for state in candidates:
                self.traits[state] |= UNIVERSAL
        return True

    @cython.cfunc
    def run(self) -> Graph:
        graph: Graph = self.graph
        result: Graph = self.result
        result.clear()
        result.expect(graph.finals.size() + 8192 * (graph.finals.size() >> 16 > 0), graph.arcs.size() * 9 // 8)
        self.subset_of_one(graph.start)
        current: cython.size_t = 0
        while current < self.heads.size():
            head: cython.int = self.heads[current]
            if current + 16 < self.heads.size():
                prefetch(graph.first.data() + max(0, self.heads[current + 16]))
                prefetch(graph.arcs.data() + graph.first[max(0, self.heads[current + 8])])
            is_plain: cython.bint = head >= 0 and not self.traits[head] & OUT_OF_ORDER
            if is_plain:
                self.copy_arcs(head)
            else:
                self.merge_arcs(head)
            current += 1
            if not is_plain or current & 15 == 0 or current == self.heads.size():
                self.check_growth()
                keep_room(self.heads)
                keep_room(result.arcs)
                keep_room(result.first)
                keep_room(result.finals)
        result.is_trim = True
        return result

    @cython.cfunc
    @cython.inline
    def check_growth(self) -> cython.bint:
        """The stored subsets count towards the limit on arcs: four members take the memory of one arc."""
        check_growth(self.heads.size(), self.result.arcs.size() + self.several.pool.size() // 4, self.limit)
        return True

    @cython.cfunc
    @cython.inline
    def copy_arcs(self, state: cython.int) -> cython.bint:
        at: cython.int
        for at in range(self.graph.first[state], self.graph.first[state + 1]):
            arc: Arc = self.graph.arcs[at]
            number: cython.int = self.numbers[arc.target]
            if number != USELESS and (arc.upper or arc.lower):
                arc.target = self.subset_of_one(arc.target) if number == UNSEEN else number
                arc.weight = weight_of(bits_of(arc.weight))
                self.result.arcs.push_back(arc)
        self.result.finals.push_back(weight_of(bits_of(self.graph.finals[state])))
        self.result.first.push_back(self.result.arcs.size())
        return True

    @cython.cfunc
    def merge_arcs(self, head: cython.int) -> cython.bint:
        graph: Graph = self.graph
        if head >= 0:
            self.sources.assign(self.stride, 0)
            self.sources[0] = head
        else:
            pool: cython.pointer[cython.int] = self.several.pool.data()
            self.sources.assign(pool + self.several.starts[~head], pool + self.several.starts[~head + 1])
        final: cython.float = INFINITY
        arcs: cython.size_t = 0
        place: cython.size_t = 0
        while place < self.sources.size():
            state: cython.int = self.sources[place]
            final = min(final, self.residual(place) + graph.finals[state])
            arcs += graph.first[state + 1] - graph.first[state]
            place += self.stride
        # An encoding takes a quarter of the graph's own memory. A vast graph gets one only for huge subsets.
        is_large: cython.bint = arcs > (256 if graph.arcs.size() >> 24 else 16) and self.stride == 1
        self.sorted_so_far += arcs * is_large
        if is_large and self.sorted_so_far * 8 > graph.arcs.size():
            self.fill_buckets(arcs)
            self.add_buckets()
        else:
            self.sort_moves()
            self.add_moves()
        self.result.close_state(final)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def residual(self, place: cython.size_t) -> cython.float:
        weight: cython.float = weight_of(self.sources[place + 1]) if self.stride == 2 else 0
        return weight

    @cython.cfunc
    def sort_moves(self) -> cython.bint:
        graph: Graph = self.graph
        move = cython.declare(pair[uint64_t, uint64_t])
        self.moves.clear()
        place: cython.size_t = 0
        at: cython.int
        while place < self.sources.size():
            for at in range(graph.first[self.sources[place]], graph.first[self.sources[place] + 1]):
                arc: Arc = graph.arcs[at]
                if (arc.upper or arc.lower) and self.numbers[arc.target] != USELESS:
                    move.first = join(arc.upper, arc.lower)
                    move.second = join(bits_of(self.residual(place) + arc.weight), arc.target)
                    self.moves.push_back(move)
            place += self.stride
        sort(self.moves.begin(), self.moves.end())
        return True

    @cython.cfunc
    def add_moves(self) -> cython.bint:
        """One arc for each run of sorted moves with one label."""
        place: cython.size_t = 0
        while place < self.moves.size():
            labels: uint64_t = self.moves[place].first
            weight: uint64_t = self.moves[place].second >> 32
            self.members.clear()
            while (
                place < self.moves.size()
                and self.moves[place].first == labels
                and self.moves[place].second >> 32 == weight
            ):
                state: cython.int = cython.cast(cython.int, self.moves[place].second)
                if self.members.empty() or self.members.back() != state:
                    self.members.push_back(state)
                place += 1
            target: cython.int = self.subset_of_members()
            self.result.arcs.push_back(
                Arc(labels >> 32, cython.cast(cython.int, labels), weight_of(weight), target)
            )
        return True

    @cython.cfunc
    def fill_buckets(self, arcs: cython.size_t) -> cython.bint:
        """Put the targets in `bucketed` by code. `used` then has the codes in order, and `bounds` their ends."""
        graph: Graph = self.graph
        if self.codes is None:
            self.codes = Encoding(graph)
            self.bounds.assign(self.codes.labels.size(), 0)
            self.recent.assign(RECENT_BUCKETS, Bucket(-1, 0, 0, 0))
        codes: cython.pointer[cython.int] = self.codes.of_arc.data()
        bounds: cython.pointer[cython.int] = self.bounds.data()
        is_dense: cython.bint = arcs * 4 > self.bounds.size()
        self.used.clear()
        state: cython.int
        at: cython.int
        code: cython.int
        for state in self.sources:
            for at in range(graph.first[state], graph.first[state + 1]):
                if not is_dense and not bounds[codes[at]]:
                    self.used.push_back(codes[at])
                bounds[codes[at]] += 1
        if is_dense:
            for code in range(cython.cast(cython.int, self.bounds.size())):
                if bounds[code]:
                    self.used.push_back(code)
        else:
            sort(self.used.begin(), self.used.end())
        total: cython.int = 0
        for code in self.used:
            total += bounds[code]
            bounds[code] = total - bounds[code]
        self.bucketed.resize(max(self.bucketed.size(), arcs))
        bucketed: cython.pointer[cython.int] = self.bucketed.data()
        for state in self.sources:
            for at in range(graph.first[state], graph.first[state + 1]):
                bucketed[bounds[codes[at]]] = graph.arcs[at].target
                bounds[codes[at]] += 1
        return True

    @cython.cfunc
    def add_buckets(self) -> cython.bint:
        """Add one arc for each bucket.

        Most labels of a rule have the same targets as some other label. So `recent` remembers the subset that each
        list of targets has led to.
        """
        source: cython.int = self.result.finals.size()
        bucketed: cython.pointer[cython.int] = self.bucketed.data()
        end: cython.int = 0
        code: cython.int
        at: cython.int
        for code in self.used:
            start: cython.int = end
            end = self.bounds[code]
            self.bounds[code] = 0
            arc: Arc = self.codes.labels[code]
            if not (arc.upper or arc.lower):
                continue
            total: uint64_t = 0
            for at in range(start, end):
                total += bucketed[at]
            known: cython.pointer[Bucket] = self.recent.data() + mix(0, total) % RECENT_BUCKETS
            if (
                known.source != source
                or known.end - known.start != end - start
                or memcmp(bucketed + known.start, bucketed + start, (end - start) * 4)
            ):
                known[0] = Bucket(source, start, end, self.subset_of_bucket(start, end))
            if known.number != USELESS:
                arc.target = known.number
                self.result.arcs.push_back(arc)
        return True

    @cython.cfunc
    def subset_of_bucket(self, start: cython.int, end: cython.int) -> cython.int:
        self.agenda.assign(self.bucketed.begin() + start, self.bucketed.begin() + end)
        sort(self.agenda.begin(), self.agenda.end())
        self.members.clear()
        state: cython.int
        for state in self.agenda:
            if self.numbers[state] != USELESS and (self.members.empty() or self.members.back() != state):
                self.members.push_back(state)
        number: cython.int = USELESS if self.members.empty() else self.subset_of_members()
        return number

    @cython.cfunc
    @cython.inline
    def subset_of_one(self, state: cython.int) -> cython.int:
        """The number of the subset of a state that is reached alone for the first time."""
        if not self.traits[state] & HAS_EPSILON:
            return self.alone(state)
        self.members.assign(1, state)
        return self.subset_of_members()

    @cython.cfunc
    @cython.inline
    def alone(self, state: cython.int) -> cython.int:
        """The number of the subset in which just this state matters, with no residual."""
        if self.numbers[state] == UNSEEN:
            self.numbers[state] = self.heads.size()
            self.heads.push_back(state)
        number: cython.int = self.numbers[state]
        return number

    @cython.cfunc
    def subset_of_members(self) -> cython.int:
        """The number of the subset that the sorted `members` lead to."""
        single: cython.int = self.members[0] if self.members.size() == 1 else -1
        number: cython.int = self.numbers[single] if single >= 0 else UNSEEN
        if number != UNSEEN:
            return number
        traits: cython.int = 0
        state: cython.int
        for state in self.members:
            traits |= self.traits[state]
        if traits & HAS_EPSILON:
            self.close_under_empty_arcs()
        self.key.clear()
        sink: cython.int = -1
        for state in self.members:
            if self.traits[state] & UNIVERSAL:
                sink = state
            if self.traits[state] & MATTERS:
                self.key.push_back(state)
                if self.stride == 2:
                    self.key.push_back(bits_of(self.distance[state]) if traits & HAS_EPSILON else 0)
            if traits & HAS_EPSILON:
                self.distance[state] = INFINITY
        if sink >= 0:
            number = self.alone(sink)
        elif self.key.size() == 1 or (self.key.size() == 2 and self.stride == 2 and not self.key[1]):
            number = self.alone(self.key[0])
        else:
            place: cython.int = self.several.intern(cython.address(self.key))
            if cython.cast(cython.size_t, place) == self.numbers_of_several.size():
                self.numbers_of_several.push_back(self.heads.size())
                self.heads.push_back(~place)
                self.check_growth()
            number = self.numbers_of_several[place]
        if single >= 0:
            self.numbers[single] = number
        return number

    @cython.cfunc
    def close_under_empty_arcs(self) -> cython.bint:
        """Add to `members` all that empty arcs lead to, each with its least `distance`."""
        graph: Graph = self.graph
        self.agenda = self.members
        state: cython.int
        for state in self.members:
            self.distance[state] = 0
        done: cython.size_t = 0
        at: cython.int
        while done < self.agenda.size():
            state = self.agenda[done]
            done += 1
            if not self.traits[state] & HAS_EPSILON:
                continue
            if done > (self.members.size() + 1) * (self.members.size() + 1):
                raise NegativeCycleError
            for at in range(self.first_empty[state], self.first_empty[state + 1]):
                arc: Arc = graph.arcs[self.empties[at]]
                weight: cython.float = self.distance[state] + arc.weight
                if weight < self.distance[arc.target]:
                    if self.distance[arc.target] == INFINITY:
                        self.members.push_back(arc.target)
                    self.distance[arc.target] = weight
                    self.agenda.push_back(arc.target)
        sort(self.members.begin(), self.members.end())
        return True
