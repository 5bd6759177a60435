"""Text laid out in columns, and a rule as a transition table."""

import math
from collections.abc import Iterator, Sequence

from lexfst.runtime.nets.symbols import Pair, show_pair
from lexfst.runtime.plumbing.diagnostics import width
from lexfst.runtime.twolevel.rules import Rule


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    return [
        " ".join(" " * (room - width(cell)) + cell for cell, room in zip(row, widths, strict=True)) for row in rows
    ]


def state_rows(rule: Rule, pairs: Sequence[int], rejection: str) -> Iterator[list[str]]:
    """A row for each state, with its target on each of the pairs, or else the text for a `rejection`.

    States count from 1. A row begins with its state, which ends in a colon if it is final, and else in a period.
    """
    for state in range(rule.graph.states):
        mark, row = "." if rule.graph.final(state) == math.inf else ":", rule.row(state)
        targets = (row.get(rule.labels[pair]) for pair in pairs)
        yield [f"{state + 1}{mark}", *(rejection if target is None else str(target + 1) for target in targets)]


def transition_table(rule: Rule, pairs: Sequence[Pair]) -> str:
    """The rule as twolc shows it, with a column for each class of pairs."""
    classes = rule.classes()
    rows = [["", *(show_pair(pairs[members[0]]) for members in classes)]]
    rows += state_rows(rule, [members[0] for members in classes], rejection="")
    listed = " ".join(f"({' '.join(show_pair(pairs[pair]) for pair in members)})" for members in classes)
    return "\n".join(
        [f'"{rule.name}"', *(line.rstrip() for line in columns(rows)), "Equivalence classes:", f"({listed})"]
    )
