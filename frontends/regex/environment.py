"""What the names in an expression stand for, and the variables that change its meaning."""

from collections.abc import Callable, MutableMapping, Sequence
from typing import NamedTuple

from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.syntax import Regex
from lexfst.runtime.nets import one_sided_flags
from lexfst.runtime.nets.composition_order import OnPrefix, compose_chain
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
        self.composer: Callable[[Transducer, Transducer], Transducer] | None = None
        """If set, this replaces ordinary composition in a chain of `.o.`, which is then composed from the left."""
        self.on_prefix: OnPrefix | None = None
        """If the expression is a chain of `.o.`, this is called with some n and the net of the first n operands."""


class Setting(NamedTuple):
    """What some operators depend on besides their operands: the dialect's choices and the script's variables.

    Operators such as `.P.` are defined through composition. In foma and HFST, the variables that change how `.o.`
    treats flags change those inner compositions too.
    """

    notation: Notation
    environment: Environment

    @property
    def passes_flags(self) -> bool:
        """Whether flags pass unseen through an operator's inner compositions."""
        return self.notation.operators_compose and self.environment.flag_is_epsilon

    @property
    def hides_flags(self) -> bool:
        """Whether `?` fails to match the other net's flags in an operator's inner compositions."""
        return self.notation.operators_compose and not self.environment.flags_are_symbols

    def compose(self, left: Transducer, right: Transducer) -> Transducer:
        """An inner composition of an operator, minimized."""
        return self.chain([left, right], self.passes_flags, self.hides_flags).minimized()

    def chain(
        self, nets: Sequence[Transducer], passes_flags: bool, hides_flags: bool, on_prefix: OnPrefix | None = None
    ) -> Transducer:
        """The composition of all the nets, not yet minimized."""
        if not (
            passes_flags
            and self.notation.settles_lone_flags
            and nets[1:]
            and any(map(one_sided_flags.lone_flag, nets))
        ):
            return compose_chain(nets, passes_flags, hides_flags, on_prefix)
        operands = [one_sided_flags.as_operand(net, is_first=number == 0) for number, net in enumerate(nets)]
        return one_sided_flags.on_both_sides(compose_chain(operands, passes_flags, hides_flags))
