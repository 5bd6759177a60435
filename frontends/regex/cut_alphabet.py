"""The alphabet in which replacement.py writes a *cut*: a word divided into copied symbols and rewritten *pieces*.

    a -> b c || d _      cuts  d a  in one way:      START  d  OPEN  a:b  0:c  CLOSE  END

Each of those seven is a `Letter`. Letters read and write classes of symbols, which symbol_classes.py defines.
"""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from lexfst.frontends.regex.symbol_classes import EDGE, SymbolClasses
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.graph_ops import Labels
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import minimal

_NOTHING = ((EPSILON, EPSILON),)


class Role(Enum):
    START = "the edge before the word"
    END = "the edge after it"
    COPY = "a symbol outside all pieces"
    INSIDE = "a pair within a piece"
    OPEN = "the start of a piece that reads something"
    CLOSE = "the end of such a piece"
    OPEN_EMPTY = "the start of a piece that reads nothing"
    OPEN_DOTTED = "the same, for a rule with dotted brackets"
    CLOSE_EMPTY = "the end of either"


class Letter(NamedTuple):
    role: Role
    reads: int = EPSILON  # a class of symbols
    writes: int = EPSILON
    pairs: tuple[Labels, ...] = _NOTHING  # the arcs that it becomes in the end
    rule: int = -1  # for an opening bracket, the number of the rule that the piece belongs to


class Letters:
    """Numbers the letters as they are asked for. A graph of letters has each number on both sides of its arcs."""

    def __init__(self, classes: SymbolClasses) -> None:
        self.classes = classes
        self._labels: dict[Letter, Labels] = {}
        for role in (Role.START, Role.END):
            self.label(Letter(role, EDGE, EDGE))
        for number in classes.symbols:
            self.label(Letter(Role.COPY, number, number, classes.copies(number)))

    def label(self, letter: Letter) -> Labels:
        return self._labels.setdefault(letter, (len(self._labels) + 1,) * 2)

    def labels(self, *roles: Role, reading: bool | None = None, rule: int | None = None) -> list[Labels]:
        """The labels of the letters that have one of the roles, or of all letters if no role is given.

        `reading` keeps only the letters that read a symbol (True) or that read none (False).
        """
        return [
            label
            for letter, label in self._labels.items()
            if (not roles or letter.role in roles)
            and reading in (None, letter.reads != EPSILON)
            and rule in (None, letter.rule)
        ]

    def one(self, *roles: Role, reading: bool | None = None, rule: int | None = None) -> Graph:
        return graph_ops.pairs(self.labels(*roles, reading=reading, rule=rule))

    def many(self, *roles: Role, reading: bool | None = None) -> Graph:
        return graph_ops.any_string(self.labels(*roles, reading=reading))

    def spelling(self, language: Graph, on_output: bool = False, roles: Iterable[Role] = Role) -> Graph:
        """The strings of letters whose input, or output, is in a language of classes."""
        wanted = list(roles)
        letters: dict[int, list[Labels]] = {}
        for letter, label in self._labels.items():
            if letter.role in wanted:
                letters.setdefault(letter.writes if on_output else letter.reads, []).append(label)
        spelt = minimal(language).relabelled(lambda number, _: letters.get(number, []))
        return spelt.with_loops(letters[EPSILON]) if EPSILON in letters else spelt

    def erased(self, cuts: Graph) -> Graph:
        """The relation that a set of cuts stands for. Brackets are erased first, while the alphabet is small."""
        numbers: dict[tuple[Labels, ...], int] = {_NOTHING: EPSILON}
        merged = {
            label: [(numbers.setdefault(letter.pairs, len(numbers)),) * 2] for letter, label in self._labels.items()
        }
        pairs = list(numbers)
        return minimal(cuts.relabelled(lambda *label: merged[label])).relabelled(lambda number, _: pairs[number])
