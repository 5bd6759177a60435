"""All that one command of a script can leave for the next."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from lexfst.frontends.regex.environment import Function
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.plan import Step
from lexfst.frontends.xfst.variables import DEFAULTS, Variables
from lexfst.runtime.plumbing.diagnostics import counted, nearest


class State(NamedTuple):
    """A command makes a new state and changes none, so a failure can go back to an earlier one."""

    stack: tuple[Step, ...] = ()  # the top is last
    nets: Mapping[str, Step] = MappingProxyType({})
    functions: Mapping[tuple[str, int], Function] = MappingProxyType({})  # by name and number of parameters
    lists: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    variables: Variables = DEFAULTS

    @property
    def flags_pass(self) -> bool:
        """Whether flag diacritics go through a composition unseen by the other net."""
        return bool(self.variables["flag-is-epsilon"] or self.variables["harmonize-flags"])

    def top(self, command: Token, count: int = 1) -> list[Step]:
        """The nets that a command needs, the topmost first."""
        if len(self.stack) < count:
            found = f"has only {len(self.stack)}" if self.stack else "is empty"
            hint = "Push one with regex, read, load or push."
            raise command.error(f"'{command.kind}' needs {counted(count, 'net')}, but the stack {found}", hint)
        return list(self.stack[::-1][:count])

    def pushing(self, *steps: Step, instead_of: int = 0) -> "State":
        return self._replace(stack=(*self.stack[: len(self.stack) - instead_of], *steps))

    def defining(self, nets: Mapping[str, Step]) -> "State":
        return self._replace(nets={**self.nets, **nets})

    def defined(self, name: Token) -> Step:
        if name.text not in self.nets:
            guess = nearest(name.text, self.nets)
            raise name.error(f"no net is defined as {name.text}", f"Did you mean {guess}?" if guess else "")
        return self.nets[name.text]
