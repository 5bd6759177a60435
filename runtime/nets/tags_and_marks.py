"""Taking a grammar's working symbols out of its net: tags on the upper side, and boundary marks on the lower.

    hest+N+Sem/Ani+Pl : hest>ar      with +Sem/* hidden and > deleted, becomes      hest+N+Pl : hestar

Tags are named by patterns, in which `*` stands for any text.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, IDENTITY, RESERVED, SymbolTable, parse_flag
from lexfst.runtime.nets.transducer import Transducer


def tags_matching(patterns: Iterable[str], symbols: Iterable[str]) -> set[str]:
    """The symbols that the patterns name. One with `*` names only symbols of several characters, and no flag."""
    exact = set(patterns)
    wild = re.compile("|".join(_expression(pattern) for pattern in exact if "*" in pattern), re.DOTALL)
    return {
        name
        for name in symbols
        if name not in RESERVED
        and (name in exact or (len(name) > 1 and not parse_flag(name) and wild.fullmatch(name)))
    }


def _expression(pattern: str) -> str:
    """Each inner part is taken at its first place and never given back, so no pattern takes exponential time."""
    first, *inner, last = map(re.escape, pattern.split("*"))
    return f"(?:{first}{''.join(f'(?>.*?{part})' for part in inner)}.*{last})"


class TagChanges(NamedTuple):
    """Patterns of the tags whose paths are dropped, that are hidden, and that may be left out.

    A tag that several patterns name gets the first of these: an optional tag is not hidden.
    """

    dropped: Sequence[str] = ()
    optional: Sequence[str] = ()
    hidden: Sequence[str] = ()

    def applied_to(self, net: Transducer) -> Transducer:
        """The changed net, which is not minimized; or the same net, if it has none of the tags."""
        dropped, optional, hidden = (
            {net.symbols.index(tag) for tag in tags_matching(patterns, net.symbols)} for patterns in self
        )

        def changed(upper: int, lower: int) -> list[tuple[int, int]]:
            if upper in dropped:
                return []
            if upper in optional:
                return [(upper, lower), (EPSILON, lower)]
            return [(EPSILON if upper in hidden else upper, lower)]

        return net._replace(graph=net.graph.relabelled(changed)) if dropped or optional or hidden else net


def mark_replacer(marks: Mapping[str, str]) -> Transducer:
    """A net that puts each mark's text in its place, and copies all else. An empty text deletes the mark."""
    table, builder = SymbolTable([*marks, *filter(None, marks.values())]), GraphBuilder()
    state = builder.add_state()
    for label, name in enumerate(table.names[IDENTITY:], IDENTITY):
        builder.add_arc(state, label, table.labels[marks.get(name, name) or EMPTY], 0, state)
    builder.set_final(state, 0)
    return Transducer(tuple(table.names), builder.finish())
