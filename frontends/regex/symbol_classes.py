"""The classes of symbols that a rule tells apart.

In `Vowel -> 0 || Consonant _` there are four: vowels, consonants, all other symbols, and the edge of the word.
The rule is built with one label for each class, and spelt out only at the end.
"""

from collections.abc import Sequence

from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.graph_ops import Labels
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer

EDGE = len(RESERVED)
"""The number of the word edge's class. The others are higher, so none is taken for epsilon or an unknown symbol."""


class SymbolClasses:
    def __init__(self, languages: Sequence[Transducer], relations: Sequence[Transducer], hide_flags: bool) -> None:
        """Two symbols share a class if, in each of the languages, they lead between the same states.

        If there are any `relations`, each symbol is a class of its own.
        """
        nets = list({id(net): net for net in [*languages, *relations]}.values())
        self.table = alphabets.table_of(nets)
        edge = self.table.add(BOUNDARY)
        self._graphs = {id(net): alphabets.over(net, self.table, hide_flags) for net in nets}
        traits: dict[int, list[object]] = {edge: [BOUNDARY]}
        for label in range(IDENTITY, len(self.table.names)):
            traits.setdefault(label, [label] if relations else [])
        for number, graph in enumerate(() if relations else self._graphs.values()):
            for (label, _), behaviour in label_classes(graph).items():
                traits[label].append((number, behaviour))
        by_traits: dict[tuple[object, ...], list[int]] = {}
        for label, trait in traits.items():
            by_traits.setdefault(tuple(trait), []).append(label)
        self.members = {EPSILON: [EPSILON]} | dict(enumerate(by_traits.values(), EDGE))
        self.of = {label: number for number, members in self.members.items() for label in members}
        self.of[UNKNOWN] = self.of[IDENTITY]
        self.symbols = [number for number in self.members if number > EDGE]
        """The classes that the symbols of a word can be in."""

    def aligned(self, net: Transducer) -> Graph:
        """One of the nets, with the labels of the table."""
        return self._graphs[id(net)]

    def over_classes(self, language: Transducer, keep_weights: bool = False) -> Graph:
        """One of the languages, with one arc for a class in place of the arcs for its symbols."""

        def once(label: int, _: int) -> list[Labels]:
            number = self.of[label]
            return [(number, number)] if self.members[number][0] == label else []

        return self.aligned(language).relabelled(once, keep_weights)

    def copies(self, number: int) -> tuple[Labels, ...]:
        """The pairs that copy a symbol of the class."""
        return tuple((label, label) for label in self.members[number])

    def crossings(self, upper: int, lower: int) -> tuple[Labels, ...]:
        """The pairs of any symbol of one class with any of another."""
        uppers, lowers = ([UNKNOWN if x == IDENTITY else x for x in self.members[side]] for side in (upper, lower))
        pairs = [(above, below) for above in uppers for below in lowers]
        return (*pairs, (IDENTITY, IDENTITY)) if UNKNOWN in uppers and UNKNOWN in lowers else tuple(pairs)

    def finished(self, graph: Graph) -> Transducer:
        """The net of a graph that has the table's labels. `.#.` leaves the alphabet unless an arc has it."""
        net = alphabets.finished(self.table, graph)
        edge = self.table.labels[BOUNDARY]
        return net if any(edge in pair for pair in net.graph.labels()) else alphabets.without(net, BOUNDARY)
