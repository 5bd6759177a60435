"""Laying a lemma's analyses out in tables, by their tags.

    +N+Sg+Nom  +N+Sg+Gen             +N      Sg      Pl
    +N+Pl+Nom  +N+Pl+Gen     ->      Nom     owl     owls
                                     Gen     owl's   owls'

Nothing tells us that +Sg and +Pl are numbers. But they stand in the same place of analyses that are otherwise the
same, and never together. Such tags form a *category*. One category gives a table its columns, and the others its
rows. Some names of tags are common enough to decide the order, and which category makes the columns.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from lexfst.runtime.nets.analysis_parts import CASES, bare

Tags = tuple[str, ...]

_NUMBER = re.compile(r"(?i)p?[1-5]?(?:sg|du|pl|sp)[1-5]?")
_VERBAL = "inf", "ind", "prs", "pres", "prt", "past", "fut", "cond", "pot", "imprt", "imp", "act", "pass", "pss"
_USUAL_ORDER = (*_VERBAL, "sg", "du", "pl", "p1", "p2", "p3", *CASES)
_MOST_COLUMNS = 9
_MOST_ROWS = 16  # a longer table is split, if its rows have several categories


class Table(NamedTuple):
    """`title` has the tags that all cells share. A cell is the tags of its analysis, or None if there is none."""

    title: Tags
    columns: list[str]  # a tag each, or "" for the analyses that have no tag of the category
    rows: list[tuple[Tags, list[Tags | None]]]


def tables_of(analyses: Sequence[Tags]) -> list[Table]:
    """Each of the distinct sequences of tags is in just one cell."""
    groups: dict[Tags, list[Tags]] = defaultdict(list)
    for tags in sorted(analyses, key=_order):
        groups[_part_of_speech(tags)].append(tags)
    return [table for group in groups.values() for table in sorted(_Layout(group).tables(), key=_first_cell)]


def _first_cell(table: Table) -> list[tuple[int, int, str]]:
    return min(_order(cell) for _, cells in table.rows for cell in cells if cell is not None)


def _part_of_speech(tags: Tags) -> Tags:
    """The first tag, with a homonym's number before it. If that tag is an inflection's, there is none."""
    length = 2 if tags and bare(tags[0]).startswith("Hom") else 1
    return (
        ()
        if tags and (_NUMBER.fullmatch(bare(tags[0])) or bare(tags[0]).lower() in _USUAL_ORDER)
        else tags[:length]
    )


def _order(tags: Iterable[str]) -> list[tuple[int, int, str]]:
    return list(map(_rank, tags))


@cache
def _rank(tag: str) -> tuple[int, int, str]:
    """Sg1, Sg2, Pl1 come in this order, also with a prefix such as Px. Unknown tags follow the usual ones."""
    name = bare(tag).lower() if tag else ""
    if name in _USUAL_ORDER:
        return 1, _USUAL_ORDER.index(name), ""
    if number := re.search("sg|du|pl", name) if re.search("[1-5]", name) else None:
        return 2, _USUAL_ORDER.index(number[0]), name
    return 3 * bool(name), 0, name


def _categories(analyses: Sequence[Tags]) -> dict[str, frozenset[str]]:
    """The category of each tag. The tags that alternate most often are joined first."""
    in_place: dict[tuple[Tags, Tags], list[str]] = defaultdict(list)
    for tags in analyses:
        for at, tag in enumerate(tags):
            in_place[tags[:at], tags[at + 1 :]].append(tag)
    alternations = Counter(pair for tags in in_place.values() for pair in pairwise(tags))
    together = {frozenset(pair) for tags in set(map(frozenset, analyses)) for pair in combinations(tags, 2)}
    categories = {tag: frozenset([tag]) for tags in analyses for tag in tags}
    for (one, other), _ in alternations.most_common():
        first, second = categories[one], categories[other]
        is_mixed = len({bool(_NUMBER.fullmatch(bare(tag))) for tag in first | second}) > 1
        if (
            first != second
            and not is_mixed
            and all(frozenset((x, y)) not in together for x in first for y in second)
        ):
            categories |= dict.fromkeys(first | second, first | second)
    return categories


class _Layout:
    def __init__(self, analyses: list[Tags]) -> None:
        self._analyses = analyses
        self._categories = _categories(analyses)

    def tables(self) -> list[Table]:
        found, rest = [], self._analyses
        while rest:
            category = self._for_columns(rest)
            rows = {_without(tags, category) for tags in rest if not category or not category.isdisjoint(tags)}
            cells: dict[Tags, dict[str, Tags]] = defaultdict(dict)
            left = []
            for tags in rest:
                row, column = _without(tags, category), next((tag for tag in tags if tag in category), "")
                if row in rows and column not in cells[row]:
                    cells[row][column] = tags
                else:
                    left.append(tags)
            for has_bare_cell in (True, False):
                alike = [row for row in cells if ("" in cells[row]) == has_bare_cell]
                found += [_table({row: cells[row] for row in part}) for part in self._split(alike) if part]
            rest = left
        return found

    def _varying(self, analyses: Sequence[Tags]) -> dict[frozenset[str], set[str]]:
        """The categories in which the analyses differ, each with those of its tags that they have."""
        counts = Counter(tag for tags in analyses for tag in set(tags))
        found: dict[frozenset[str], set[str]] = defaultdict(set)
        for tag in sorted((tag for tag in counts if counts[tag] < len(analyses)), key=_rank):
            found[self._categories[tag]].add(tag)
        return found

    def _for_columns(self, analyses: Sequence[Tags]) -> frozenset[str]:
        """Number if there is such a category, and else the one that saves the most rows. Empty if none does."""

        def saved_rows(category: frozenset[str]) -> int:
            return len(analyses) - len({_without(tags, category) for tags in analyses})

        def worth(category: frozenset[str]) -> tuple[bool, int]:
            return all(_NUMBER.fullmatch(bare(tag)) for tag in category), saved_rows(category)

        fitting = [
            category
            for category, tags in self._varying(analyses).items()
            if len(tags) <= _MOST_COLUMNS
            and saved_rows(category) * (8 if worth(category)[0] else 3) >= len(analyses)
            if worth(category)[0] or saved_rows(category) < len(analyses) - 1
        ]
        return max(fitting, key=worth, default=frozenset())

    def _split(self, rows: list[Tags]) -> list[list[Tags]]:
        """In a long table only one category stays in the rows: case, or else the one with the most tags.

        Each choice among the other tags gets a table of its own. The rows that would be alone share one.
        """
        varying = self._varying(rows)
        if len(rows) <= _MOST_ROWS or len(varying) < 2:
            return [sorted(rows, key=_order)]
        kept = max(varying, key=lambda x: (sum(bare(tag).lower() in CASES for tag in x), len(varying[x])))
        parts: dict[Tags, list[Tags]] = defaultdict(list)
        for row in sorted(
            rows, key=lambda row: (len(_without(row, kept)), _order(_without(row, kept)), _order(row))
        ):
            parts[_without(row, kept)].append(row)
        alone = sorted((part[0] for part in parts.values() if len(part) == 1), key=_order)
        return [*(part for part in parts.values() if len(part) > 1), *filter(None, [alone])]


def _without(tags: Tags, category: frozenset[str]) -> Tags:
    return tuple(tag for tag in tags if tag not in category)


def _table(cells: dict[Tags, dict[str, Tags]]) -> Table:
    columns = sorted({column for row in cells.values() for column in row}, key=_rank)
    shared = frozenset.intersection(*map(frozenset, cells))
    title = tuple(tag for tag in next(iter(cells)) if tag in shared)
    return Table(title, columns, [(_without(row, shared), list(map(cells[row].get, columns))) for row in cells])
