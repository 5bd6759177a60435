"""Comparing the sites of many subrules two by two, without building an automaton for each answer."""

from collections.abc import Sequence

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.twolevel.rule_tables import RuleTables
from lexfst.runtime.twolevel.pair_languages import PairLanguage

Witness = list[int]
"""An example word with a site marked in it. Each item is a set of pairs, any of which may stand there."""


class SiteComparison:
    """Compares languages of sites, which its methods take by their indexes in `languages`.

    `pair_count` is the number of feasible pairs, plus one for the marker of a site.
    """

    def __init__(self, languages: Sequence[PairLanguage], pair_count: int) -> None:
        self._languages = list(languages)
        self._pair_count = pair_count
        self._rules = [self._as_table(language) for language in languages]
        self._tables = RuleTables(self._rules, pair_count)
        self._changed: set[int] = set()  # since the tables were made

    def shared(self, one: int, other: int) -> Witness | None:
        """A shortest word with a site that both have."""
        return self._witness(one, other, True)

    def only_in_first(self, one: int, other: int) -> Witness | None:
        """A shortest word with a site that only the first has; None if its sites lie within the other's."""
        return self._witness(one, other, False)

    def subtract(self, loser: int, winner: int) -> None:
        self._languages[loser] -= self._languages[winner]
        self._rules[loser] = self._as_table(self._languages[loser])
        self._changed.add(loser)

    def _as_table(self, language: PairLanguage) -> tuple[Graph, Sequence[int]]:
        return language.graph, language.as_rule("", self._pair_count).labels

    def _witness(self, one: int, other: int, in_other: bool) -> Witness | None:
        if one in self._changed or other in self._changed:
            path = RuleTables([self._rules[one], self._rules[other]], self._pair_count).witness(0, 1, in_other)
        else:
            path = self._tables.witness(one, other, in_other)
        if path is None:
            return None
        ours, theirs = self._languages[one].classes, self._languages[other].classes
        return [ours[left - 1] & theirs[right - 1] for left, right in path]
