"""Conflicts between rules, as warnings."""

from collections import defaultdict
from collections.abc import Sequence

from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, warning
from lexfst.runtime.twolevel.rules import Conflict

_HINTS = {
    "joined": "Each now allows the contexts of both.",
    "first wins": '"{0}" takes precedence, since its contexts lie within those of the other.',
    "second wins": '"{1}" takes precedence, since its contexts lie within those of the other.',
    "=>": "Example: {2}\nThe pair is allowed only where both agree. Merge the rules, or use --resolve.",
    "<=": "Example: {2}\nSuch a word has no surface form. Take one context out of the other with 'except'.",
}


def report(conflicts: Sequence[Conflict], with_joins: bool) -> list[Diagnostic]:
    """One warning for each two rules, arrow and outcome. Resolved => conflicts are left out unless `with_joins`."""
    groups: dict[object, list[Conflict]] = defaultdict(list)
    for conflict in conflicts:
        if with_joins or conflict.outcome != "joined":
            groups[conflict.arrow, conflict.places, conflict.outcome].append(conflict)
    found = []
    for group in groups.values():
        arrow, names, places, _, outcome, example = group[0]
        pairs = listing(dict.fromkeys(c.pairs[0] if arrow == "=>" else " against ".join(c.pairs) for c in group), 4)
        state = "unresolved" if outcome == "unresolved" else "resolved"
        first, second = (f'"{name}" (line {place.line})' for name, place in zip(names, places, strict=True))
        between = f"within {first}" if places[0] == places[1] else f"between {first} and {second}"
        hint = _HINTS[arrow if outcome == "unresolved" else outcome].format(*names, example)
        found.append(
            warning(f"{state}-conflict", f"{state} {arrow} conflict {between} over {pairs}", places[1], hint)
        )
    return found
