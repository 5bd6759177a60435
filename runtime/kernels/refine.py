"""Minimization by partition refinement.

Each round splits blocks by their states' signatures: finality, and the label and target block of each
arc. Only a state with a target that has just changed block is looked at again. Signatures are compared
by hash, which could only merge too much, so the outcome is verified arc by arc.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.plain import Arc, Block, Group, bits_of, join, mix
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.graph import Graph


def merge_equivalent_states(graph: Graph) -> Graph:
    """The minimal form of a result of `determinize`, numbered breadth first: equal languages, equal bytes."""
    seed: uint64_t = 0
    while True:
        refinement: _Refinement = _Refinement(graph, seed)
        refinement.run()
        if refinement.is_sound():
            return refinement.quotient()
        seed += 1


@cython.final
@cython.cclass
class _Refinement:
    graph: Graph
    seed: uint64_t
    block_of: vector[cython.int]
    blocks: vector[Block]
    dirty: vector[cython.int]
    is_dirty: vector[cython.char]
    moved: vector[cython.int]
    groups: vector[Group]
    group_of: vector[cython.int]  # of each dirty state
    slots: vector[cython.int]
    ends: vector[cython.int]
    sources: vector[cython.int]

    def __init__(self, graph: Graph, seed: uint64_t) -> None:
        self.graph = graph
        self.seed = seed
        self.block_of.assign(graph.finals.size(), 0)
        self.is_dirty.assign(graph.finals.size(), 0)
        self.blocks.push_back(Block(graph.finals.size(), 0, -1))

    @cython.cfunc
    def run(self) -> cython.bint:
        self.mark_all()
        first_round: cython.bint = True
        while not self.dirty.empty():
            PyErr_CheckSignals()
            self.group(first_round)
            self.split()
            first_round = False
            if self.moved.size() * 16 > self.block_of.size():  # a sweep is then cheaper than following arcs back
                self.mark_all()
            else:
                self.mark_sources()
        return True

    @cython.cfunc
    def mark_all(self) -> cython.bint:
        self.dirty.clear()
        state: cython.size_t
        for state in range(self.block_of.size()):
            if self.blocks[self.block_of[state]].size > 1:
                self.dirty.push_back(state)
        return True

    @cython.cfunc
    def mark_sources(self) -> cython.bint:
        if self.ends.empty() and not self.moved.empty():
            self.graph.reverse(cython.address(self.ends), cython.address(self.sources))
        self.dirty.clear()
        state: cython.int
        at: cython.int
        for state in self.moved:
            for at in range(self.ends[state], self.ends[state + 1]):
                source: cython.int = self.sources[at]
                if not self.is_dirty[source] and self.blocks[self.block_of[source]].size > 1:
                    self.is_dirty[source] = 1
                    self.dirty.push_back(source)
        for state in self.dirty:
            self.is_dirty[state] = 0
        return True

    @cython.cfunc
    def group(self, by_labels: cython.bint) -> cython.bint:
        """Sort the dirty states into groups. After the first round, a block's states have the same labels."""
        graph: Graph = self.graph
        mask: cython.size_t = 15
        while mask < self.dirty.size() * 2:
            mask = mask * 2 + 1
        self.slots.assign(mask + 1, -1)
        self.groups.clear()
        self.group_of.clear()
        state: cython.int
        at: cython.int
        for state in self.dirty:
            block: cython.int = self.block_of[state]
            signature: uint64_t = mix(self.seed, bits_of(graph.finals[state]) if by_labels else block)
            for at in range(graph.first[state], graph.first[state + 1]):
                if by_labels:
                    signature = mix(signature, join(graph.arcs[at].upper, graph.arcs[at].lower))
                    signature = mix(signature, bits_of(graph.arcs[at].weight))
                else:
                    signature = mix(signature, self.block_of[graph.arcs[at].target])
            slot: cython.size_t = signature & mask
            number: cython.int = self.slots[slot]
            while number >= 0 and (
                self.groups[number].signature != signature or self.groups[number].block != block
            ):
                slot = (slot + 1) & mask
                number = self.slots[slot]
            if number < 0:
                number = self.groups.size()
                self.slots[slot] = number
                self.groups.push_back(Group(signature, block, 0))
            self.groups[number].size += 1
            self.group_of.push_back(number)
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
                self.blocks.push_back(Block(size, 0, -1))
            self.blocks[block].dirty -= size
            if is_largest:
                self.blocks[block].largest = -1
        self.moved.clear()
        for number in range(self.dirty.size()):
            block = self.groups[self.group_of[number]].block
            if self.block_of[self.dirty[number]] != block:
                self.block_of[self.dirty[number]] = block
                self.moved.push_back(self.dirty[number])
        return True

    @cython.cfunc
    def is_sound(self) -> cython.bint:
        """Whether each state is just like the first of its block."""
        graph: Graph = self.graph
        firsts = cython.declare(vector[cython.int])
        firsts.assign(self.blocks.size(), -1)
        state: cython.size_t
        at: cython.int
        for state in range(self.block_of.size()):
            other: cython.int = firsts[self.block_of[state]]
            if other < 0:
                firsts[self.block_of[state]] = state
                continue
            shift: cython.int = graph.first[other] - graph.first[state]
            if (
                graph.finals[state] != graph.finals[other]
                or graph.first[state + 1] + shift != graph.first[other + 1]
            ):
                return False
            for at in range(graph.first[state], graph.first[state + 1]):
                one: Arc = graph.arcs[at]
                two: Arc = graph.arcs[at + shift]
                if one.upper != two.upper or one.lower != two.lower or one.weight != two.weight:
                    return False
                if self.block_of[one.target] != self.block_of[two.target]:
                    return False
        return True

    @cython.cfunc
    def quotient(self) -> Graph:
        graph: Graph = self.graph
        result: Graph = Graph()
        result.clear()
        numbers = cython.declare(vector[cython.int])
        queue = cython.declare(vector[cython.int])
        numbers.assign(self.blocks.size(), -1)
        numbers[self.block_of[graph.start]] = 0
        queue.push_back(graph.start)
        result.arcs.reserve(graph.arcs.size())
        at: cython.int
        while result.finals.size() < queue.size():
            state: cython.int = queue[result.finals.size()]
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                block: cython.int = self.block_of[arc.target]
                if numbers[block] < 0:
                    numbers[block] = queue.size()
                    queue.push_back(arc.target)
                arc.target = numbers[block]
                result.arcs.push_back(arc)
            result.close_state(graph.finals[state])
        result.is_minimal = True
        return result
