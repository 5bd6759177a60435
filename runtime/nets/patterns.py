"""`Patterns`, the result of compiling a pmatch script."""

from collections.abc import Mapping
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.transducer import Transducer

TOP = "TOP"
# The variables that a script can set, with their defaults.
VARIABLES = {
    "count-patterns": "off",
    "delete-patterns": "off",
    "extract-patterns": "off",
    "locate-patterns": "off",
    "mark-patterns": "on",
    "max-context-length": "254",
    "max-recursion": "5000",
    "need-separators": "on",
    "unicode-character-classes": "off",
    "xerox-composition": "on",
}


class Patterns(NamedTuple):
    """Nets over one alphabet, which read their upper side. The first, `TOP`, may call the others.

    `halves` are the two nets that `Uncompose` names: the analyser is their composition, and a form between them
    can be looked up.
    """

    symbols: tuple[str, ...]
    nets: Mapping[str, Graph]
    variables: Mapping[str, str] = {}
    halves: tuple[Transducer, ...] = ()

    def is_on(self, variable: str) -> bool:
        return self.variables.get(variable, VARIABLES[variable]) == "on"

    def number(self, variable: str) -> int:
        value = self.variables.get(variable, "")
        return min(int(value[:12]), 1 << 29) if value.isascii() and value.isdigit() else int(VARIABLES[variable])
