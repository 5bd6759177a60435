"""The `read`, `load` and `save` commands, which move nets between files and the state. files.py does the access."""

from collections.abc import Callable, Sequence

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.xfst import variables
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.files import Files
from lexfst.frontends.xfst.lint import UndefinedNames
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Simple
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.symbols import EMPTY


class FileCommands:
    """Each command's method returns the state after the command."""

    def __init__(
        self,
        plan: Plan[State],
        files: Files,
        undefined_names: UndefinedNames,
        dialect: Dialect,
        expansion: ExpansionLimit,
    ) -> None:
        self._plan = plan
        self._files = files
        self._undefined_names = undefined_names
        self._dialect = dialect
        self._expansion = expansion

    def _read_lexc(self, command: Simple, state: State) -> State:
        aligned = bool(state.variables["lexc-align"])
        return self._pushing_read(
            command, state, [self._files.lexicon(command.arguments[0], state.nets, aligned, self._dialect)]
        )

    def _read_words(self, command: Simple, state: State) -> State:
        file, spaced = command.arguments[0], command.token.kind == "read spaced-text"
        return self._pushing_read(command, state, [self._files.word_list(file.text, file, spaced, self._dialect)])

    def _load_stack(self, command: Simple, state: State) -> State:
        file, epsilon = command.arguments[0], str(state.variables["att-epsilon"])
        steps = self._files.saved_stack(file.text, file)
        if command.token.kind == "read att" and epsilon != variables.DEFAULTS["att-epsilon"]:
            work = lambda net: net_ops.substitute_symbol(net, epsilon, [EMPTY])  # noqa: E731
            steps = [self._plan.step(step.name, file, ("att-epsilon", epsilon), [step], work) for step in steps]
        return self._pushing_read(command, state, steps)

    def _pushing_read(self, command: Simple, state: State, steps: Sequence[Step]) -> State:
        self._expansion.pushes(len(steps), len(state.stack), command.token)
        for step in set(steps):
            self._plan.then(lambda read=step: self._undefined_names.are_symbols(read.result().symbols))  # type: ignore[misc]
        return state.pushing(*steps)

    def _load_defined(self, command: Simple, state: State) -> State:
        file = command.arguments[0]
        named = self._files.saved_nets(file.text, file)
        if not all(name for name, _ in named):
            raise file.error(f"'{file.text}' has a net without a name", "Use 'load stack', and define it.")
        return state.defining(dict(named))

    def _save_stack(self, command: Simple, state: State) -> State:
        state.top(command.token)
        self._expansion.handles(len(state.stack), command.token)
        self._files.save(command.arguments[0], state.stack.from_bottom())
        return state

    def _save_defined(self, command: Simple, state: State) -> State:
        if not state.nets:
            raise command.token.error("there are no definitions to save")
        self._expansion.handles(len(state.nets), command.token)
        self._files.save(command.arguments[0], list(state.nets.values()), list(state.nets))
        return state


HANDLERS: dict[str, Callable[[FileCommands, Simple, State], State]] = {
    "read lexc": FileCommands._read_lexc,
    "read text": FileCommands._read_words,
    "read spaced-text": FileCommands._read_words,
    "read att": FileCommands._load_stack,
    "read prolog": FileCommands._load_stack,
    "load stack": FileCommands._load_stack,
    "load defined": FileCommands._load_defined,
    "save stack": FileCommands._save_stack,
    "save defined": FileCommands._save_defined,
}
