"""Finding out which characters an FST over the bytes of UTF-8 tells apart.

A rule over pynini's `VALID_UTF8_CHAR` or `BYTE` takes a million characters, and treats nearly all alike.
Those are its *generic* characters, and become `?`. The others are *special*, and each gets a symbol.

Two characters are alike if their bytes lead from the same states to the same states, and write the same on the
other side. The characters are gone through as a tree of their bytes. A node of the tree holds all the walks that
its bytes allow, and equal nodes are worked out once, so a million characters take some dozens of nodes.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.plumbing import limits

LEAD_BYTES = range(0xC2, 0xF5)
CONTINUATION_BYTES = range(0x80, 0xC0)
_SECOND_BYTES = {0xE0: range(0xA0, 0xC0), 0xED: range(0x80, 0xA0), 0xF0: range(0x90, 0xC0), 0xF4: range(0x80, 0x90)}
# In the place of a label on the other side: the same byte as on this side, and any of many labels.
_COPY, _MANY = -1, -2
_FEW_LABELS = 8


class _Walk(NamedTuple):
    """A way through the FST that reads the bytes so far."""

    origin: int
    written: tuple[int, ...]  # on the other side
    weight: float
    state: int

    def then(self, label: int, weight: float, target: int) -> "_Walk":
        is_silent = label == 0 or (label < 0 and self.written[-1:] == (label,))  # so that length does not count
        return _Walk(self.origin, self.written + (label,) * (not is_silent), self.weight + weight, target)


_Node = frozenset[_Walk]


def bytes_after(lead: int) -> tuple[range, ...]:
    """For each further byte of a character, the values that it may have."""
    return _SECOND_BYTES.get(lead, CONTINUATION_BYTES), *[CONTINUATION_BYTES] * ((lead >= 0xE0) + (lead >= 0xF0))


class Characters:
    """The characters beyond ASCII on one side of a minimal graph. `may_copy` if the other side is bytes too."""

    def __init__(self, graph: Graph, lower: bool, may_copy: bool) -> None:
        self._graph, self._lower, self._may_copy = graph, lower, may_copy
        self._moves = cache(self._find_moves)
        self._children = cache(self._find_children)
        self._tally = cache(self._find_tally)
        self._after_lead = self._step(_Walk(state, (), 0.0, state) for state in range(graph.states))
        by_lead = [self._tally(self._after_lead.get(lead, _Node()), bytes_after(lead)) for lead in LEAD_BYTES]
        self._commonest = sum(by_lead, Counter()).most_common(1)[0][0]
        self.has_generic = bool(self._commonest)
        self.has_special_lead = self.has_generic and any(self._commonest not in tally for tally in by_lead)
        """Whether all characters with some first byte are special, as if that byte were a letter of Latin-1."""

    def special(self) -> list[str]:
        found = []
        for lead in LEAD_BYTES:
            for spelling in self._special_below(self._after_lead.get(lead, _Node()), bytes_after(lead)):
                found.append(bytes([lead, *spelling]).decode())
                if len(found) > limits.current().expansion:
                    raise limits.refusal("expansion", "the number of characters that this FST tells apart", None)
        return found

    def _special_below(self, node: _Node, to_come: tuple[range, ...]) -> Iterator[tuple[int, ...]]:
        if self._tally(node, to_come).keys() == {self._commonest}:
            return
        if not to_come:
            yield ()
        for byte in to_come[0] if to_come else ():
            child = self._children(node).get(byte, _Node())
            yield from ((byte, *rest) for rest in self._special_below(child, to_come[1:]))

    def _find_tally(self, node: _Node, to_come: tuple[range, ...]) -> Counter[_Node]:
        """How many characters below the node have each behaviour."""
        if not to_come:
            return Counter([_Node(map(self._finished, node))])
        tally: Counter[_Node] = Counter()
        children = Counter(self._children(node).get(byte, _Node()) for byte in to_come[0])
        for child, count in children.items():
            tally.update({leaf: number * count for leaf, number in self._tally(child, to_come[1:]).items()})
        return tally

    def _finished(self, walk: _Walk) -> _Walk:
        """A short character is read before all of a long replacement is written. So that is written too."""
        if _MANY in walk.written:  # any character becomes any other, whatever the lengths of the two
            return _Walk(walk.origin, (_MANY,), 0.0, 0)
        while self._graph.final(walk.state) == math.inf and len(self._graph.arcs_of(walk.state)) == 1:
            if not (silent := self._moves(walk.state).get(0)):
                break
            walk = walk.then(*silent[0])
        return walk

    def _find_children(self, node: _Node) -> dict[int, _Node]:
        walks = list(node)
        reached = {(walk.origin, walk.state) for walk in walks}
        for walk in walks:  # the other side may go on between two bytes of a character
            for move in self._moves(walk.state).get(0, ()):
                if (walk.origin, move[2]) not in reached:
                    reached.add((walk.origin, move[2]))
                    walks.append(walk.then(*move))
        return self._step(iter(walks))

    def _step(self, walks: Iterator[_Walk]) -> dict[int, _Node]:
        longer: dict[int, list[_Walk]] = defaultdict(list)
        for walk in walks:
            for byte, moves in self._moves(walk.state).items():
                longer[byte] += [walk.then(*move) for move in moves if byte]
        return {byte: _Node(found) for byte, found in longer.items()}

    def _find_moves(self, state: int) -> dict[int, list[tuple[int, float, int]]]:
        """For each byte beyond ASCII, and for 0: the other side's label, the weight and the target of each arc."""
        others: dict[tuple[int, float, int], list[int]] = defaultdict(list)
        for upper, lower, weight, target in self._graph.arcs_of(state):
            own, other = (lower, upper) if self._lower else (upper, lower)
            if own == 0 or 0x80 <= own <= 0xFF:
                others[own, weight, target].append(_COPY if own == other and self._may_copy else other)
        moves: dict[int, list[tuple[int, float, int]]] = defaultdict(list)
        for (own, weight, target), labels in others.items():
            moves[own] += [(label, weight, target) for label in (labels if len(labels) <= _FEW_LABELS else [_MANY])]
        return dict(moves)
