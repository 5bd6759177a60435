"""Text laid out in columns, and a rule as a transition table."""

import math
from collections.abc import Sequence

from lexfst.runtime.nets.symbols import Pair, show_pair
from lexfst.runtime.plumbing.diagnostics import width
from lexfst.runtime.twolevel.rules import Rule


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    return [
        " ".join(" " * (room - width(cell)) + cell for cell, room in zip(row, widths, strict=True)) for row in rows
    ]


def transition_table(rule: Rule, pairs: Sequence[Pair]) -> str:
    """States count from 1 and end in a colon if final, in a period if not. A gap is a rejection."""
    classes = rule.classes()
    rows = [["", *(show_pair(pairs[members[0]]) for members in classes)]]
    for state, targets in enumerate(rule.table(classes)):
        mark = "." if rule.graph.final(state) == math.inf else ":"
        rows.append([f"{state + 1}{mark}", *("" if target is None else str(target + 1) for target in targets)])
    listed = " ".join(f"({' '.join(show_pair(pairs[pair]) for pair in members)})" for members in classes)
    return "\n".join(
        [f'"{rule.name}"', *(line.rstrip() for line in columns(rows)), "Equivalence classes:", f"({listed})"]
    )
