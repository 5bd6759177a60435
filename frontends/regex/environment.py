"""What the names in an expression stand for, and the variables that change its meaning."""

from collections.abc import Callable, MutableMapping
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Regex
from lexfst.runtime.nets.transducer import Transducer


class Function(NamedTuple):
    """The parameters shadow definitions; any other name in the body is looked up at the call."""

    parameters: tuple[str, ...]
    body: Regex


class Environment:
    def __init__(self) -> None:
        self.nets: MutableMapping[str, Transducer] = {}
        self.functions: dict[tuple[str, int], Function] = {}
        """By name and number of parameters."""
        self.lists: dict[str, tuple[str, ...]] = {}
        """The symbols that a merge may put in the place of each name."""
        self.inserted: dict[tuple[str, str], Transducer] = {}
        """Nets that are read already, by the kind and file of an insertion such as `@txt"file"`."""
        self.flag_is_epsilon = False
        """Whether a flag passes through a composition unseen."""
        self.flags_are_symbols = True
        """Whether `?` matches the other net's flags in a composition."""
        self.on_prefix: Callable[[int, Transducer], None] | None = None
        """If the expression is a chain of `.o.`, this is told the composition of its first n parts, for some n."""
