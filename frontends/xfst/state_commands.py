"""The commands that name nets, move them about on the stack, or set a variable. They change no net's paths."""

import re
from collections.abc import Callable
from functools import partial

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst import syntax, variables
from lexfst.frontends.xfst.conventions import CONVENTIONS, Conventions
from lexfst.frontends.xfst.dialect_notes import note_conventions, other_dialects
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.expression_steps import ExpressionSteps
from lexfst.frontends.xfst.lint import UndefinedNames
from lexfst.frontends.xfst.persistent import Stack, VersionedDict
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Simple
from lexfst.runtime.plumbing.diagnostics import counted, nearest


class StateCommands:
    """Each command's method returns the state after the command."""

    def __init__(
        self,
        plan: Plan[State],
        expressions: ExpressionSteps,
        undefined_names: UndefinedNames,
        dialect: Dialect,
        session: Session,
        expansion: ExpansionLimit,
    ) -> None:
        self._plan = plan
        self._expressions = expressions
        self._undefined_names = undefined_names
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]
        self._session = session
        self._expansion = expansion

    # Definitions

    def define(self, command: syntax.Define, state: State) -> State:
        name = command.name
        if command.expression is not None:
            step = self._expressions.plan(command.expression, state, f"definition {name.text}", name)
        elif state.stack:
            step, state = state.top(name)[0], state.pushing(instead_of=1)
        else:
            hint = f"An expression must start on the line of 'define {name.text}', and end with ';'."
            raise name.error(f"{name.text} has no expression, and the stack has no net for it", hint)
        if state.variables["name-nets"]:
            step = self._plan.step(
                step.name, name, ("name net", name.text), [step], lambda x: x._replace(name=name.text)
            )
        self._undefined_names.define(name, command.expression)
        return state.defining({name.text: step}, command.text)

    def _undefine(self, command: Simple, state: State) -> State:
        names = dict.fromkeys(argument.text for argument in command.arguments)
        if list(names) == ["ALL"] and "ALL" not in state.nets:
            return state._replace(nets=VersionedDict(), functions=VersionedDict())
        return state._replace(nets=state.nets.changing(names), functions=state.functions.changing(names))

    def _unlist(self, command: Simple, state: State) -> State:
        return state._replace(lists=state.lists.changing({command.arguments[0].text: None}))

    # The stack

    def _push(self, command: Simple, state: State) -> State:
        if not command.arguments:
            steps = list(state.nets.values())
            self._expansion.pushes(len(steps), len(state.stack), command.token)
            return state.pushing(*steps)
        return state.pushing(state.defined(command.arguments[0]))

    def _pop(self, command: Simple, state: State) -> State:
        state.top(command.token)
        return state.pushing(instead_of=1)

    def _clear(self, _: Simple, state: State) -> State:
        return state._replace(stack=Stack())

    def _reorder(self, command: Simple, state: State) -> State:
        """`turn stack` and `rotate stack`."""
        self._expansion.handles(len(state.stack), command.token)
        order = "reverse" if command.token.kind == "turn stack" else self._conventions.rotation
        steps = _reordered(before := state.stack.from_bottom(), order)
        if command.token.kind == "rotate stack":
            message = "the top net goes to the bottom here, but the order is another"
            self._note(command.token, message, lambda other: _reordered(before, other.rotation) != steps)
        return state._replace(stack=Stack[Step]().pushing(steps))

    def _assert_stack(self, command: Simple, state: State) -> State:
        count = command.arguments[0]
        if not re.fullmatch("[0-9]{1,9}", count.text):
            raise count.unexpected("a number")
        if int(count.text) != len(state.stack):
            raise count.error(f"the stack has {counted(len(state.stack), 'net')}, and not {count.text}")
        return state

    # Variables

    def _set(self, command: Simple, state: State) -> State:
        spelling, value = command.arguments
        effect = partial(variables.effect_on_nets, spelling.text, value.text, state.variables)
        message = "this setting has one effect here, but another or none"
        self._note(spelling, message, lambda other: effect(other) != effect(self._conventions))
        if (name := variables.full_name(spelling.text, self._conventions)) is None:
            guess = nearest(spelling.text, [*variables.DEFAULTS, *variables.IGNORED])
            message, hint = f"there is no variable {spelling.text}", f"Did you mean {guess}?" if guess else ""
        else:
            setting = variables.read_value(name, spelling, value)
            if variables.is_heeded(name, value.text, self._conventions):
                return state._replace(variables={**state.variables, name: setting})
            message = f"this setting has no effect in the {self._dialect.name} dialect"
            hint = f"It lacks {name}." if name in self._conventions.lacks_variables else "Write ON or OFF."
        self._plan.then(lambda: self._session.warn("unknown-variable", message, spelling.place(), hint))
        return state

    def _note(self, token: Token, message: str, differs: Callable[[Conventions], object]) -> None:
        if other_dialects(self._dialect):
            self._plan.then(lambda: note_conventions(self._session, self._dialect, token, message, differs))


def _reordered(steps: list[Step], order: str) -> list[Step]:
    """Both lists start at the bottom of the stack."""
    if len(steps) < 2 or order == "reverse":
        return steps[::-1]
    bottom, *middle, top = steps
    return [top, *middle, bottom] if order == "swap ends" else [top, bottom, *middle]


HANDLERS: dict[str, Callable[[StateCommands, Simple, State], State]] = {
    "undefine": StateCommands._undefine,
    "unlist": StateCommands._unlist,
    "push defined": StateCommands._push,
    "pop stack": StateCommands._pop,
    "clear stack": StateCommands._clear,
    "turn stack": StateCommands._reorder,
    "rotate stack": StateCommands._reorder,
    "assert-stack": StateCommands._assert_stack,
    "set": StateCommands._set,
}
