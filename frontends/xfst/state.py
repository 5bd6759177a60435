"""All that one command of a script can leave for the next."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from lexfst.frontends.regex.environment import Function
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.persistent import Stack, VersionedDict
from lexfst.frontends.xfst.plan import Step
from lexfst.frontends.xfst.variables import DEFAULTS, Variables
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import counted, nearest


class State(NamedTuple):
    """A command makes a new state and leaves the old one as it is, so a failure can go back to an earlier one."""

    stack: Stack[Step]
    nets: VersionedDict[str, Step]
    functions: VersionedDict[str, Mapping[int, Function]]  # by name, and then by number of parameters
    lists: VersionedDict[str, tuple[str, ...]]
    texts: VersionedDict[str | tuple[str, int], str]  # the expression of each definition or function, as written
    variables: Variables  # also those of variables.IGNORED that the script has set

    @classmethod
    def initial(cls) -> "State":
        return cls(Stack(), VersionedDict(), VersionedDict(), VersionedDict(), VersionedDict(), DEFAULTS)

    def without_history(self) -> "State":
        """An equal state that does not refer to earlier definitions of a name, so their nets can be freed."""
        tables = (
            self.nets.without_history(),
            self.functions.without_history(),
            self.lists.without_history(),
            self.texts.without_history(),
        )
        return State(self.stack, *tables, self.variables)

    def top_net(self) -> Transducer | None:
        return next((step.result() for step in self.stack), None)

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
        return list(islice(self.stack, count))

    def pushing(self, *steps: Step, instead_of: int = 0) -> "State":
        return self._replace(stack=self.stack.popping(instead_of).pushing(steps))

    def defining(self, nets: Mapping[str, Step], text: str | None = None) -> "State":
        return self._replace(nets=self.nets.changing(nets), texts=self.texts.changing(dict.fromkeys(nets, text)))

    def defining_function(self, name: str, function: Function, text: str) -> "State":
        count = len(function.parameters)
        functions = self.functions.changing({name: {**self.functions.get(name, {}), count: function}})
        return self._replace(functions=functions, texts=self.texts.changing({(name, count): text}))

    def overloads(self, names: Iterable[str]) -> dict[tuple[str, int], Function]:
        """The functions of these names, by name and number of parameters."""
        return {(name, count): each for name in names for count, each in self.functions.get(name, {}).items()}

    def defined(self, name: Token) -> Step:
        if name.text not in self.nets:
            guess = nearest(name.text, self.nets)
            raise name.error(f"no net is defined as {name.text}", f"Did you mean {guess}?" if guess else "")
        return self.nets[name.text]
