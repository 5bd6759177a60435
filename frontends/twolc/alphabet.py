"""The feasible pairs of a grammar, and which of them a pattern such as `a:` or `:Vowel` matches.

The pairs are numbered, and a set of pairs is an integer with one bit for each member: 0b101 has pairs 0 and 2.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import leaves
from lexfst.frontends.session import digest
from lexfst.frontends.tokens import Token, unescape
from lexfst.frontends.twolc.syntax import Grammar, PairPattern, Regex
from lexfst.frontends.twolc.variables import Binding, Sets
from lexfst.runtime.nets.symbols import EDGE, EMPTY, Pair, SymbolTable, show_pair
from lexfst.runtime.plumbing.diagnostics import nearest
from lexfst.runtime.twolevel.pair_languages import members
from lexfst.runtime.twolevel.rules import EDGE_PAIR, OTHER_PAIR

Origin = Literal["alphabet", "centre", "context"]


def symbol_of(written: str) -> str:
    return EMPTY if written == "0" else EDGE if written == ".#." else unescape(written)


def bound(pattern: PairPattern, binding: Binding) -> PairPattern:
    """The pattern with its variables replaced by their values."""
    if pattern.upper in binding or pattern.lower in binding:
        upper, lower, bare, token = pattern
        return PairPattern(binding.get(upper, upper), binding.get(lower, lower), bare, token)
    return pattern


class Alphabet:
    """The feasible pairs.

    Every pair that the grammar writes with both its sides is feasible, in the Alphabet or anywhere else. Two more
    come last: the pair of any unknown symbol with itself, and the word edge.
    """

    def __init__(self, grammar: Grammar, sets: Sets, bindings: Sequence[list[Binding]], dialect: Dialect) -> None:
        self.sets = sets
        self.dialect = dialect
        self.definitions = {definition.token.text for definition in grammar.definitions}
        self.diacritics = [symbol_of(token.text) for token in grammar.diacritics]
        # What declares each pair. The Alphabet counts before a centre, and a centre before a context.
        self.origins: dict[Pair, tuple[Origin, Token]] = {}
        for pattern in grammar.alphabet:
            self._declare(pattern, "alphabet")
        for token in grammar.diacritics:
            self._declare(PairPattern(token.text, "0", False, token), "alphabet")
        for rule, listed in zip(grammar.rules, bindings, strict=True):
            self._declare_all([rule.centre], listed, "centre")
        self._declare_all([definition.regex for definition in grammar.definitions], [{}], "context")
        for rule, listed in zip(grammar.rules, bindings, strict=True):
            self._declare_all(rule.sides(), listed, "context")
        self.pairs = (*self.origins, OTHER_PAIR, EDGE_PAIR)
        self.symbols = tuple(SymbolTable(side for pair in self.pairs for side in pair).names)
        self.digest = digest(self.pairs)
        self.all = (1 << len(self.pairs)) - 1
        self.edge = 1 << len(self.pairs) - 1
        # In the convention of Xerox's 1993 report, the edge is the pair #:0, if the Alphabet has that.
        self.edge_is_hash = not dialect.edge_is_pair and any(p[:2] == ("#", "0") for p in grammar.alphabet)
        self.any = self.all if dialect.edge_is_pair or self.edge_is_hash else self.all & ~self.edge  # what ? is
        self.by_upper: dict[str, int] = defaultdict(int)
        self.by_lower: dict[str, int] = defaultdict(int)
        for number, (upper, lower) in enumerate(self.pairs[:-1]):
            self.by_upper[upper] |= 1 << number
            self.by_lower[lower] |= 1 << number
        self._sides: dict[tuple[str, bool], int] = {}

    def _declare_all(self, regexes: Iterable[Regex], bindings: list[Binding], origin: Origin) -> None:
        for regex in regexes:
            for pattern in leaves(regex):
                varies = bindings and (pattern.upper in bindings[0] or pattern.lower in bindings[0])
                for binding in bindings if varies else bindings[:1]:
                    self._declare(bound(pattern, binding), origin)

    def _declare(self, pattern: PairPattern, origin: Origin) -> None:
        sides = pattern.upper, pattern.lower
        if "" in sides or ".#." in sides:
            return
        if origin != "alphabet" and (any(side in self.sets for side in sides) or self.names_definition(pattern)):
            return
        upper, lower = map(symbol_of, sides)
        if upper == lower and upper in self.diacritics:
            lower = EMPTY
        if (upper, lower) != (EMPTY, EMPTY) or self.dialect.zero_is_pair:
            self.origins.setdefault((upper, lower), (origin, pattern.token))

    def names_definition(self, pattern: PairPattern) -> bool:
        return pattern.bare and pattern.upper in self.definitions

    def symbols_of(self, written: str) -> list[str]:
        """What one side of a pattern stands for."""
        if written not in self.sets:
            return [symbol_of(written)]
        return [symbol_of(member) for member in self.sets[written] if member != "#" or self.dialect.hash_in_sets]

    def _side(self, written: str, lower: bool) -> int:
        if not written:
            return self.all
        if (written, lower) not in self._sides:
            index = self.by_lower if lower else self.by_upper
            self._sides[written, lower] = sum({index.get(symbol, 0) for symbol in self.symbols_of(written)})
        return self._sides[written, lower]

    def match(self, pattern: PairPattern, in_centre: bool) -> int:
        """The set of pairs that a pattern matches. It is an error if there is none."""
        upper, lower = pattern.upper, pattern.lower
        pairs = self._side(upper, False) & self._side(lower, True) if upper or lower else self.any
        marks = sum({self.by_upper[mark] for mark in self.diacritics}) if upper or lower else 0
        if pattern.bare:  # a diacritic's name stands for its deletion
            pairs |= self._side(upper, False) & marks
        elif not self.dialect.open_diacritics and (not upper or upper in self.sets):
            pairs &= ~marks
        if in_centre:
            pairs &= ~self.edge
        elif upper in (".#.", "#") or (self.edge_is_hash and not upper and EMPTY in self.symbols_of(lower)):
            pairs |= self.edge
        # Where each pair of a centre is a rule of its own, a set with no pair makes no rule.
        may_match_nothing = in_centre and self.dialect.split_centres and (upper in self.sets or lower in self.sets)
        if not pairs and not may_match_nothing:
            named = [side for side in (upper, lower) if side not in self.sets and len(side) > 1]
            guess = next(filter(None, (nearest(side, [*self.sets, *self.definitions]) for side in named)), None)
            hint = "Declare such a pair in the Alphabet. A set's members and open pairs like x: declare none."
            written = upper if pattern.bare else f"{upper}:{lower}"
            raise pattern.token.error(
                f"no feasible pair matches {written}", f"Did you mean {guess}?" if guess else hint
            )
        return pairs

    def upper_of(self, pairs: int) -> str:
        return self.pairs[next(members(pairs))][0]

    def show(self, pairs: int) -> str:
        return " | ".join(self.spell(pairs))

    def spell(self, pairs: int) -> list[str]:
        return [show_pair(self.pairs[number]) for number in members(pairs)]

    def sample(self, pairs: int) -> Pair:
        """The plainest of the pairs, for an example."""
        return min(
            (self.pairs[number] for number in members(pairs)),
            key=lambda pair: (pair[0] != pair[1], len(pair[0]) > 1, not pair[0].islower()),
        )
