"""Minimization by partition refinement, from the ends of the words back to their beginnings.

    walk|talk      level 0: the two ends      level 1: the states before k      ...      level 4: the start

A state's *level* is the length of its longest string. A state that can reach a cycle has no longest string. Its
level comes from its distance to the nearest state that is final or reaches no cycle. Equivalent states have the
same level, so the levels are the first partition.

A *block* is a set of states that are not yet told apart. Blocks are split by *signature*: a state's final weight,
and the label and target block of each arc. A *round* does this for the *dirty* states of one level, which are those
that have to be looked at. A *sweep* takes the levels in turn, lowest first.

One sweep finishes a graph without cycles. With cycles, a state may have an arc to a level that was not yet refined,
and such a state is dirty in the second sweep. After that, a state is dirty only if one of its targets has changed
block.

Signatures are compared by hash. A collision could merge states that differ, so the outcome is verified arc by arc.
If that fails, the refinement is run again with another seed.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.memory import fill, give_back, keep_room, make_room, prefetch, release
from cython.cimports.lexfst.runtime.kernels.structs import Arc, bits_of, join, mix
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.lexfst.runtime.kernels.algebra.minimization import (
        ALONE,
        CLEAN,
        WAITING,
        Block,
        Group,
        Level,
    )

    from lexfst.runtime.kernels.graph import Graph


def merge_equivalent_states(graph: Graph, uses_up: cython.bint = False) -> Graph:
    """Minimize a result of `determinize`. States are numbered breadth first, so equal languages give equal bytes.

    With `uses_up`, the graph's memory is given back while the result grows. Nothing else may then hold the graph.
    """
    seed: uint64_t = 0
    while graph.finals.size() > 1:
        refinement: _Refinement = _Refinement(graph, seed)
        refinement.run()
        if refinement.blocks_made == graph.finals.size():
            break
        if refinement.number_blocks():
            graph = refinement.quotient(uses_up)
            break
        seed += 1
    graph.is_minimal = graph.is_trim = True
    return graph


@cython.final
@cython.cclass
class _Refinement:
    graph: Graph
    seed: uint64_t
    ends: vector[cython.int]  # with `sources`, the arcs backwards
    sources: vector[cython.int]
    block_of: vector[cython.int]  # of each state; ~level until the first sweep reaches it
    blocks: vector[Block]
    blocks_made: cython.size_t
    status: vector[cython.char]
    levels: vector[Level]
    waiting: vector[cython.int]
    turns: priority_queue[uint64_t]  # the rounds to come, each as ~(sweep, level), so that the earliest is on top
    sweep: cython.int
    level: cython.int
    # Of one round
    dirty: vector[cython.int]
    signatures: vector[uint64_t]
    group_of: vector[cython.int]
    groups: vector[Group]
    slots: vector[cython.int]
    moved: vector[cython.int]
    firsts: vector[cython.int]  # in the end, the first state of each block

    def __init__(self, graph: Graph, seed: uint64_t) -> None:
        self.graph = graph
        self.seed = seed

    @cython.cfunc
    def run(self) -> cython.bint:
        self.graph.reverse(cython.address(self.ends), cython.address(self.sources))
        self.find_levels()
        self.status.assign(self.block_of.size(), CLEAN)
        level: cython.size_t
        for level in range(self.levels.size()):
            self.level = level
            self.take_waiting()
            self.find_signatures()
            self.group()
            self.make_blocks()
        while not self.turns.empty():
            self.sweep = ~self.turns.top() >> 32
            self.level = cython.cast(cython.int, ~self.turns.top())
            self.turns.pop()
            self.take_waiting()
            self.find_signatures()
            self.group()
            self.split()
            self.schedule_sources()
        self.blocks_made = self.blocks.size()
        release(self.ends)
        release(self.sources)
        release(self.waiting)
        release(self.blocks)
        return True

    @cython.cfunc
    def find_levels(self) -> cython.bint:
        """Give every state its level, by a walk backwards from the states without arcs, and put it in `waiting`."""
        graph: Graph = self.graph
        count: cython.int = graph.finals.size()
        make_room(self.waiting, count)
        make_room(self.block_of, count)  # for now: how many arcs of each state the walk has yet to pass
        state: cython.int
        for state in range(count):
            self.block_of.push_back(graph.first[state + 1] - graph.first[state])
            if not self.block_of[state]:
                self.waiting.push_back(state)
        self.add_levels(0)
        finite: cython.int = self.waiting.size()
        if finite < count:
            for state in range(count):
                left: cython.int = self.block_of[state]
                if left > 0:
                    self.block_of[state] = 1
                    if graph.finals[state] != INFINITY or left < graph.first[state + 1] - graph.first[state]:
                        self.block_of[state] = 0
                        self.waiting.push_back(state)
            self.add_levels(finite)
        if cython.cast(cython.int, self.waiting.size()) < count:
            raise ValueError("the graph is not trim")
        level: cython.size_t
        at: cython.int
        for level in range(self.levels.size()):
            for at in range(self.levels[level].start, self.levels[level].start + self.levels[level].count):
                self.block_of[self.waiting[at]] = ~level
            self.levels[level].count = 0
        for state in range(count):  # in the order in which they lie in memory
            level = ~self.block_of[state]
            self.waiting[self.levels[level].start + self.levels[level].count] = state
            self.levels[level].count += 1
        return True

    @cython.cfunc
    def add_levels(self, start: cython.size_t) -> cython.bint:
        """Make a level of `waiting[start:]`, and pass the arcs into its states backwards.

        The states that are left with no arc to pass make the next level, and so on.
        """
        ends: cython.pointer[cython.int] = self.ends.data()
        sources: cython.pointer[cython.int] = self.sources.data()
        to_pass: cython.pointer[cython.int] = self.block_of.data()
        queue: cython.pointer[cython.int] = self.waiting.data()
        place: cython.size_t
        at: cython.int
        while start < self.waiting.size():
            end: cython.size_t = self.waiting.size()
            self.levels.push_back(Level(start, end - start))
            for place in range(start, end):
                if place + 16 < end:
                    prefetch(ends + queue[place + 16])
                    prefetch(sources + ends[queue[place + 8]])
                for at in range(ends[queue[place]], ends[queue[place] + 1]):
                    to_pass[sources[at]] -= 1
                    if not to_pass[sources[at]]:
                        self.waiting.push_back(sources[at])
            start = end
        return True

    @cython.cfunc
    def take_waiting(self) -> cython.bint:
        PyErr_CheckSignals()
        level: Level = self.levels[self.level]
        self.dirty.assign(self.waiting.begin() + level.start, self.waiting.begin() + level.start + level.count)
        self.levels[self.level].count = 0
        return True

    @cython.cfunc
    def find_signatures(self) -> cython.bint:
        """Find the signatures. In the first sweep, also mark the states that must be looked at again."""
        first: cython.pointer[cython.int] = self.graph.first.data()
        arcs: cython.pointer[Arc] = self.graph.arcs.data()
        block_of: cython.pointer[cython.int] = self.block_of.data()
        dirty: cython.pointer[cython.int] = self.dirty.data()
        count: cython.int = self.dirty.size()
        last_arc: cython.int = self.graph.arcs.size() - 1
        self.signatures.resize(count)
        place: cython.int
        at: cython.int
        for place in range(count):
            if place + 16 < count:
                prefetch(first + dirty[place + 16])
                prefetch(block_of + dirty[place + 16])
                prefetch(self.graph.finals.data() + dirty[place + 16])
                prefetch(arcs + first[dirty[place + 8]])
                prefetch(arcs + first[dirty[place + 8] + 1] - 1)
                for at in range(first[dirty[place + 3]], first[dirty[place + 3]] + 2):
                    prefetch(block_of + arcs[min(at, last_arc)].target)
            state: cython.int = dirty[place]
            signature: uint64_t
            if self.sweep:  # the states of a block have the same labels
                signature = mix(self.seed, block_of[state])
                for at in range(first[state], first[state + 1]):
                    signature = mix(signature, block_of[arcs[at].target])
                self.status[state] = CLEAN
            else:
                signature = mix(self.seed, bits_of(self.graph.finals[state]))
                unrefined: cython.int = 0
                for at in range(first[state], first[state + 1]):
                    block: cython.int = block_of[arcs[at].target]
                    unrefined |= block
                    label: uint64_t = mix(self.seed, join(arcs[at].upper, arcs[at].lower))
                    signature = mix(signature, label + join(bits_of(arcs[at].weight), block))
                self.status[state] = WAITING if unrefined < 0 else CLEAN
            self.signatures[place] = signature
        return True

    @cython.cfunc
    def group(self) -> cython.bint:
        """Sort the dirty states into groups."""
        count: cython.size_t = self.dirty.size()
        mask: cython.size_t = 3
        while mask < count * 2:
            mask = mask * 2 + 1
        self.slots.assign(mask + 1, -1)
        self.groups.clear()
        self.group_of.resize(count)
        slots: cython.pointer[cython.int] = self.slots.data()
        place: cython.size_t
        for place in range(count):
            signature: uint64_t = self.signatures[place]
            block: cython.int = self.block_of[self.dirty[place]]
            slot: cython.size_t = signature & mask
            number: cython.int = slots[slot]
            while number >= 0 and (
                self.groups[number].signature != signature or self.groups[number].block != block
            ):
                slot = (slot + 1) & mask
                number = slots[slot]
            if number < 0:
                number = slots[slot] = self.groups.size()
                self.groups.push_back(Group(signature, block, 0))
            self.groups[number].size += 1
            self.group_of[place] = number
        return True

    @cython.cfunc
    def make_blocks(self) -> cython.bint:
        """In the first sweep, each group becomes a block."""
        base: cython.int = self.blocks.size()
        place: cython.size_t
        for place in range(self.groups.size()):
            keep_room(self.blocks)
            self.blocks.push_back(Block(self.level, self.groups[place].size, 0, -1))
        for place in range(self.dirty.size()):
            state: cython.int = self.dirty[place]
            self.block_of[state] = base + self.group_of[place]
            if self.groups[self.group_of[place]].size == 1:
                self.status[state] = ALONE
            elif self.status[state] == WAITING:
                self.schedule(state, self.level)
        return True

    @cython.cfunc
    @cython.inline
    def schedule(self, state: cython.int, level: cython.int) -> cython.bint:
        """Have a state looked at when its level's turn next comes."""
        if not self.levels[level].count:
            self.turns.push(~join(self.sweep + (level <= self.level), level))
        self.waiting[self.levels[level].start + self.levels[level].count] = state
        self.levels[level].count += 1
        self.status[state] = WAITING
        return True

    @cython.cfunc
    def split(self) -> cython.bint:
        """Each group becomes a block. The old number stays with the clean states, or else the largest group."""
        number: cython.size_t
        block: cython.int
        for number in range(self.groups.size()):
            block = self.groups[number].block
            self.blocks[block].dirty += self.groups[number].size
            largest: cython.int = self.blocks[block].largest
            if largest < 0 or self.groups[largest].size < self.groups[number].size:
                self.blocks[block].largest = number
        for number in range(self.groups.size()):
            block = self.groups[number].block
            size: cython.int = self.groups[number].size
            is_largest: cython.bint = self.blocks[block].largest == cython.cast(cython.int, number)
            if not is_largest or self.blocks[block].dirty < self.blocks[block].size:
                self.blocks[block].size -= size
                self.groups[number].block = self.blocks.size()
                keep_room(self.blocks)
                self.blocks.push_back(Block(self.level, size, 0, -1))
            self.blocks[block].dirty -= size
            if is_largest:
                self.blocks[block].largest = -1
        self.moved.clear()
        for number in range(self.dirty.size()):
            state: cython.int = self.dirty[number]
            group: Group = self.groups[self.group_of[number]]
            if group.size == 1:
                self.status[state] = ALONE
            if self.block_of[state] != group.block:
                self.block_of[state] = group.block
                self.moved.push_back(state)
        return True

    @cython.cfunc
    def schedule_sources(self) -> cython.bint:
        """Schedule each clean state that has an arc to a state that has changed block."""
        ends: cython.pointer[cython.int] = self.ends.data()
        sources: cython.pointer[cython.int] = self.sources.data()
        moved: cython.pointer[cython.int] = self.moved.data()
        place: cython.size_t
        at: cython.int
        for place in range(self.moved.size()):
            if place + 16 < self.moved.size():
                prefetch(ends + moved[place + 16])
                prefetch(sources + ends[moved[place + 8]])
            for at in range(ends[moved[place]], ends[moved[place] + 1]):
                if self.status[sources[at]] == CLEAN:
                    self.schedule(sources[at], self.blocks[self.block_of[sources[at]]].level)
        return True

    @cython.cfunc
    def number_blocks(self) -> cython.bint:
        """Number the blocks in the order of their first states.

        Returns False if a state differs from the first of its block, which means that two hashes collided.
        """
        graph: Graph = self.graph
        numbers = cython.declare(vector[cython.int])
        fill(numbers, self.blocks_made, -1)
        make_room(self.firsts, self.blocks_made)
        block_of: cython.pointer[cython.int] = self.block_of.data()
        first: cython.pointer[cython.int] = graph.first.data()
        count: cython.int = self.block_of.size()
        state: cython.int
        at: cython.int
        for state in range(count):
            if numbers[block_of[state]] < 0:
                numbers[block_of[state]] = self.firsts.size()
                self.firsts.push_back(state)
            block_of[state] = numbers[block_of[state]]
        for state in range(count):
            if state + 8 < count:
                prefetch(graph.arcs.data() + first[self.firsts[block_of[state + 8]]])
            other: cython.int = self.firsts[block_of[state]]
            if other == state:
                continue
            shift: cython.int = first[other] - first[state]
            if graph.finals[state] != graph.finals[other] or first[state + 1] + shift != first[other + 1]:
                return False
            for at in range(first[state], first[state + 1]):
                one: Arc = graph.arcs[at]
                two: Arc = graph.arcs[at + shift]
                if one.upper != two.upper or one.lower != two.lower or one.weight != two.weight:
                    return False
                if block_of[one.target] != block_of[two.target]:
                    return False
        return True

    @cython.cfunc
    def quotient(self, uses_up: cython.bint) -> Graph:
        """The graph with one state for each block.

        The input was numbered breadth first, and the blocks are in the order of their first states. So the result
        is numbered breadth first too.
        """
        graph: Graph = self.graph
        arcs: cython.size_t = 0
        state: cython.int
        at: cython.int
        for state in self.firsts:
            arcs += graph.first[state + 1] - graph.first[state]
        result: Graph = Graph()
        result.clear()
        result.expect(self.firsts.size(), arcs)
        block_of: cython.pointer[cython.int] = self.block_of.data()
        for state in self.firsts:
            for at in range(graph.first[state], graph.first[state + 1]):
                result.arcs.push_back(graph.arcs[at])
            result.finals.push_back(graph.finals[state])
            result.first.push_back(result.arcs.size())
            if uses_up and not result.finals.size() & 0x3FFFF:
                give_back(graph.arcs, 0, graph.first[state])
        for at in range(cython.cast(cython.int, arcs)):
            result.arcs[at].target = block_of[result.arcs[at].target]
        return result
