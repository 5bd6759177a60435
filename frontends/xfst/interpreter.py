"""Running a script. Each command changes the state at once, but only plans the nets that it asks for."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.environment import Function
from lexfst.frontends.regex.notation import script_notation
from lexfst.frontends.regex.parser import parse_expression
from lexfst.frontends.regex.syntax import first_token
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst import syntax, variables
from lexfst.frontends.xfst.conventions import CONVENTIONS, Conventions
from lexfst.frontends.xfst.dialect_notes import note_conventions, other_dialects
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.expression_steps import ExpressionSteps
from lexfst.frontends.xfst.files import Files, Host
from lexfst.frontends.xfst.layouts.plain import Done, Layout
from lexfst.frontends.xfst.lint import Names
from lexfst.frontends.xfst.output_commands import OutputCommands
from lexfst.frontends.xfst.parser import parse_expressions, parse_script
from lexfst.frontends.xfst.persistent import Stack, Table
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.scanner import starts_with_command
from lexfst.frontends.xfst.stack_commands import StackCommands
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Command, Simple
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.openfst_files import write_fst
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source, counted, nearest

_EXPRESSION_ENDINGS = (".regex", ".re")


class Interpreter:
    """`screen` gets what is printed. File names are relative to `folder`."""

    def __init__(
        self,
        dialect: Dialect,
        session: Session,
        host: Host,
        folder: Path,
        layout: Layout,
        screen: Callable[[str], Any] | None,
    ) -> None:
        self.finished = False  # by `quit`
        self.plan = Plan(session, State.initial())
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]
        self._session = session
        self._names = Names()
        self._growth = ExpansionLimit()
        self._files = Files(self.plan, session, host, folder, self._growth)
        self.formulas = ExpressionSteps(self.plan, self._files, self._names, dialect, session, self._growth)
        self._combiner = StackCommands(self.plan, self.formulas, dialect, session)
        self._printer = OutputCommands(
            self.plan, self._files, host, layout, screen, self._conventions.applies_as_foma
        )
        self._depth = 0  # of `source`

    @property
    def state(self) -> State:
        return self.plan.checkpoint

    def run(self, script: Source) -> None:
        """After an error, all that came before the faulty command is done, and nothing after it."""
        self._run(script, parse_script(script, self._dialect, self._session))

    def run_expressions(self, source: Source, by_line: bool = False) -> None:
        self._run(source, parse_expressions(source, self._dialect, self._session, by_line))

    def run_file(self, source: Source) -> None:
        """Run a script, or compile a `.regex` file."""
        if Path(source.name).suffix in _EXPRESSION_ENDINGS and not starts_with_command(source):
            self.run_expression(source)
        else:
            self.run(source)

    def run_expression(self, source: Source) -> None:
        """Push the net of a text that is one expression."""
        tree = parse_expression(source, 0, "", self._dialect, self._session)[0]
        self._run(source, [syntax.Push(first_token(tree), tree, len(source.text))])

    def push(self, net: Transducer) -> None:
        token = Token("push", "", Source("<net>", ""), 0)
        recipe = "net", write_fst(net), net.name
        step = self.plan.step("net that was pushed", token, recipe, [], net.minimized, is_light=True)
        self.plan.checkpoint = self.state.pushing(step)
        self.plan.carry_out()

    def _run(self, source: Source, commands: Iterable[Command]) -> None:
        self.finished = False
        self._files.start_run(source)
        self._growth.start_run()
        try:
            try:
                self._execute_all(commands)
            except LexfstError:
                self.finished = False
                self.plan.carry_out()  # an earlier command may yet fail, and then its error is the one to give
                raise
            quitting, self.finished = self.finished, False
            self.plan.carry_out()
            self.finished = quitting
        finally:
            self.plan.abandon()
            self.plan.checkpoint = self.state.alone()
            findings = list(self._names.findings())  # dropped after an error, as some are of commands never run
        self._session.journal.warnings += findings

    def _execute_all(self, commands: Iterable[Command]) -> None:
        for command in self._with_warnings_in_turn(iter(commands)):
            before = self.state
            self.plan.checkpoint = self._execute(command, before)
            if command.token.kind != "source":  # which has had its say before the file's commands
                self._printer.status(Done(command, before, self.state))
            if self.finished:
                return

    def _with_warnings_in_turn(self, commands: Iterator[Command]) -> Iterator[Command]:
        """Hold back what the parser has to say until the commands before have had their say."""
        while True:
            command, journal = self._session.apart(lambda: next(commands, None))
            if journal.warnings:
                self.plan.then(lambda held=journal: self._session.journal.extend(held))  # type: ignore[misc]
            if command is None:
                return
            yield command

    def _execute(self, command: Command, state: State) -> State:
        match command:
            case syntax.Invalid():
                raise command.error
            case syntax.Define():
                return self._define(command, state)
            case syntax.DefineFunction(_, name, parameters, body):
                function = Function(tuple(parameter.text for parameter in parameters), body)
                return state.defining_function(name.text, function, command.text)
            case syntax.Push(token, expression):
                title = f"expression {token.source.name}:{token.place().line}"
                return state.pushing(self.formulas.plan(expression, state, title, token))
            case syntax.SymbolList(_, name, symbols):
                self._names.are_symbols([name.text, *symbols])
                return state._replace(lists=state.lists.changing({name.text: symbols}))
            case syntax.Substitute():
                self._names.are_symbols(name for pair in (*command.new, command.old) for name in pair)
                return self._combiner.substitute(command, state)
            case syntax.Splice():
                self._names.are_symbols([command.old])
                return self._combiner.splice(command, state)
            case syntax.Report():
                self._printer.report(command, state)
            case syntax.Test():
                self._printer.test(command, state, script_notation(self._dialect).hides_flags)
            case syntax.Apply():
                self._printer.apply(command, state)
            case Simple():
                return _HANDLERS.get(command.token.kind, Interpreter._combine)(self, command, state)
        return state

    def _combine(self, command: Simple, state: State) -> State:
        return self._combiner.simple(command, state)

    def _note(self, token: Token, message: str, differs: Callable[[Conventions], object]) -> None:
        if other_dialects(self._dialect):
            self.plan.then(lambda: note_conventions(self._session, self._dialect, token, message, differs))

    # Definitions

    def _define(self, command: syntax.Define, state: State) -> State:
        name = command.name
        if command.expression is not None:
            step = self.formulas.plan(command.expression, state, f"definition {name.text}", name)
        elif state.stack:
            step, state = state.top(name)[0], state.pushing(instead_of=1)
        else:
            hint = f"An expression must start on the line of 'define {name.text}', and end with ';'."
            raise name.error(f"{name.text} has no expression, and the stack has no net for it", hint)
        if state.variables["name-nets"]:
            step = self.plan.step(
                step.name, name, ("name net", name.text), [step], lambda x: x._replace(name=name.text)
            )
        self._names.define(name, command.expression)
        return state.defining({name.text: step}, command.text)

    def _undefine(self, command: Simple, state: State) -> State:
        names = dict.fromkeys(argument.text for argument in command.arguments)
        if list(names) == ["ALL"] and "ALL" not in state.nets:
            return state._replace(nets=Table(), functions=Table())
        return state._replace(nets=state.nets.changing(names), functions=state.functions.changing(names))

    def _unlist(self, command: Simple, state: State) -> State:
        return state._replace(lists=state.lists.changing({command.arguments[0].text: None}))

    # The stack

    def _push(self, command: Simple, state: State) -> State:
        if not command.arguments:
            return self._pushing_many(command, list(state.nets.values()))
        return state.pushing(state.defined(command.arguments[0]))

    def _pushing_many(self, command: Simple, steps: Sequence[Step]) -> State:
        self._growth.pushes(len(steps), len(self.state.stack), command.token)
        return self.state.pushing(*steps)

    def _pop(self, command: Simple, state: State) -> State:
        state.top(command.token)
        return state.pushing(instead_of=1)

    def _clear(self, _: Simple, state: State) -> State:
        return state._replace(stack=Stack())

    def _reorder(self, command: Simple, state: State) -> State:
        """`turn stack` and `rotate stack`."""
        self._growth.handles(len(state.stack), command.token)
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

    # Files

    def _source(self, command: Simple, state: State) -> State:
        file = command.arguments[0]
        if self._depth >= limits.current().includes:
            raise limits.refusal("includes", f"the depth of files at '{file.text}'", file.place())
        script = self._files.script(file.text, file)
        self._printer.status(Done(command, state, state))
        self._depth += 1
        try:
            self._execute_all(parse_script(script, self._dialect, self._session))
        finally:
            self._depth -= 1
        return self.state

    def _read_lexc(self, command: Simple, state: State) -> State:
        aligned = bool(state.variables["lexc-align"])
        return self._pushing_read(
            command, [self._files.lexicon(command.arguments[0], state.nets, aligned, self._dialect)]
        )

    def _read_words(self, command: Simple, _: State) -> State:
        file, spaced = command.arguments[0], command.token.kind == "read spaced-text"
        return self._pushing_read(command, [self._files.word_list(file.text, file, spaced, self._dialect)])

    def _load_stack(self, command: Simple, state: State) -> State:
        file, epsilon = command.arguments[0], str(state.variables["att-epsilon"])
        steps = self._files.saved_stack(file.text, file)
        if command.token.kind == "read att" and epsilon != variables.DEFAULTS["att-epsilon"]:
            work = lambda net: net_ops.substitute_symbol(net, epsilon, [EMPTY])  # noqa: E731
            steps = [self.plan.step(step.name, file, ("att-epsilon", epsilon), [step], work) for step in steps]
        return self._pushing_read(command, steps)

    def _pushing_read(self, command: Simple, steps: Sequence[Step]) -> State:
        state = self._pushing_many(command, steps)
        for step in set(steps):
            self.plan.then(lambda read=step: self._names.are_symbols(read.result().symbols))  # type: ignore[misc]
        return state

    def _load_defined(self, command: Simple, state: State) -> State:
        file = command.arguments[0]
        named = self._files.saved_nets(file.text, file)
        if not all(name for name, _ in named):
            raise file.error(f"'{file.text}' has a net without a name", "Use 'load stack', and define it.")
        return state.defining(dict(named))

    def _save_stack(self, command: Simple, state: State) -> State:
        state.top(command.token)
        self._growth.handles(len(state.stack), command.token)
        self._files.save(command.arguments[0], state.stack.from_bottom())
        return state

    def _save_defined(self, command: Simple, state: State) -> State:
        if not state.nets:
            raise command.token.error("there are no definitions to save")
        self._growth.handles(len(state.nets), command.token)
        self._files.save(command.arguments[0], list(state.nets.values()), list(state.nets))
        return state

    # The rest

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
        self.plan.then(lambda: self._session.warn("unknown-variable", message, spelling.place(), hint))
        return state

    def _show(self, command: Simple, state: State) -> State:
        spelling = command.arguments[0]
        if (name := variables.full_name(spelling.text, self._conventions)) is None:
            raise spelling.error(f"there is no variable {spelling.text}", "'show variables' lists them.")
        self._printer.show(command.token, name, state)
        return state

    def _echo(self, command: Simple, state: State) -> State:
        self._printer.say(command.token, lambda: ["".join(text.text for text in command.arguments)])
        return state

    def _quit(self, _: Simple, state: State) -> State:
        self.finished = True
        return state


def _reordered(steps: list[Step], order: str) -> list[Step]:
    """Both lists start at the bottom of the stack."""
    if len(steps) < 2 or order == "reverse":
        return steps[::-1]
    bottom, *middle, top = steps
    return [top, *middle, bottom] if order == "swap ends" else [top, bottom, *middle]


_HANDLERS: dict[str, Callable[[Interpreter, Simple, State], State]] = {
    "undefine": Interpreter._undefine,
    "unlist": Interpreter._unlist,
    "push defined": Interpreter._push,
    "pop stack": Interpreter._pop,
    "clear stack": Interpreter._clear,
    "turn stack": Interpreter._reorder,
    "rotate stack": Interpreter._reorder,
    "assert-stack": Interpreter._assert_stack,
    "source": Interpreter._source,
    "read lexc": Interpreter._read_lexc,
    "read text": Interpreter._read_words,
    "read spaced-text": Interpreter._read_words,
    "read att": Interpreter._load_stack,
    "read prolog": Interpreter._load_stack,
    "load stack": Interpreter._load_stack,
    "load defined": Interpreter._load_defined,
    "save stack": Interpreter._save_stack,
    "save defined": Interpreter._save_defined,
    "set": Interpreter._set,
    "show": Interpreter._show,
    "echo": Interpreter._echo,
    "quit": Interpreter._quit,
}
