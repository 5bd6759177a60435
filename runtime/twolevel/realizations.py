"""What may become of each symbol on a lexicon's lower side, by the feasible pairs alone."""

from typing import NamedTuple

from lexfst.runtime.nets.symbols import EDGE, EPSILON, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import widen
from lexfst.runtime.twolevel.rules import RuleSystem


class Choice(NamedTuple):
    """One way to realize a symbol: the number of a feasible pair, and the label that it writes."""

    pair: int
    output: int


class Choices(NamedTuple):
    """The choices of every label. With the Alphabet `a a:b 0:x`, `a` has two, and there is one insertion."""

    of_label: list[list[Choice] | None]
    """None if the rules do not see the symbol, as with a flag. The choices of EPSILON are the insertions."""
    of_edge: list[Choice]

    @property
    def edge_label(self) -> int:
        """A label for the word's edge, which is no symbol of the lexicon."""
        return len(self.of_label)

    def rows(self) -> list[list[Choice] | None]:
        """The choices of every label, the edge's included, as `Product` takes them."""
        return [*self.of_label, self.of_edge]


def choices_for(system: RuleSystem, table: SymbolTable) -> Choices:
    """The choices of each label of a table that has the symbols of both the lexicon and the rules.

    A symbol that the rules do not know gets the choices of `?`.
    """
    known = set(system.symbols)
    new = [label for label in table.ordinary() if table.names[label] not in known]
    of_label: list[list[Choice]] = [[] for _ in table.names]
    of_edge = []
    for number, (upper, lower) in enumerate(system.pairs):
        output = EPSILON if lower == EDGE else table.labels[lower]
        if upper == EDGE:
            of_edge.append(Choice(number, output))
            continue
        for read, written in widen(table.labels[upper], output, new):
            for label in (UNKNOWN, IDENTITY) if read in (UNKNOWN, IDENTITY) else (read,):
                of_label[label].append(Choice(number, label if written == IDENTITY else written))
    unseen = {label for label in flags_in(table.names) if table.names[label] not in known}
    return Choices([None if label in unseen else listed for label, listed in enumerate(of_label)], of_edge)
