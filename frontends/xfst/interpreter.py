"""Running a script.

Each command changes the state at once, but only plans the nets that it asks for. The plan is carried out when the
script ends, or earlier if a command needs its results, such as a file that the script has saved.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.environment import Function
from lexfst.frontends.regex.notation import script_notation
from lexfst.frontends.regex.parser import parse_expression
from lexfst.frontends.regex.syntax import first_token
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst import file_commands, state_commands, syntax, variables
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.expression_steps import ExpressionSteps
from lexfst.frontends.xfst.file_commands import FileCommands
from lexfst.frontends.xfst.files import FileFormats, Files
from lexfst.frontends.xfst.layouts.plain import FinishedCommand, Layout
from lexfst.frontends.xfst.lint import UndefinedNames
from lexfst.frontends.xfst.output_commands import OutputCommands
from lexfst.frontends.xfst.parser import parse_expressions, parse_script
from lexfst.frontends.xfst.plan import Plan
from lexfst.frontends.xfst.scanner import starts_with_command
from lexfst.frontends.xfst.stack_commands import StackCommands
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.state_commands import StateCommands
from lexfst.frontends.xfst.syntax import Command, Simple
from lexfst.runtime.nets.openfst_files import write_fst
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

_EXPRESSION_ENDINGS = (".regex", ".re", ".spellrelax")


class Interpreter:
    """`screen` gets what is printed. File names are relative to `folder`."""

    def __init__(
        self,
        dialect: Dialect,
        session: Session,
        formats: FileFormats,
        folder: Path,
        layout: Layout,
        screen: Callable[[str], Any] | None,
    ) -> None:
        self.finished = False  # by `quit`
        self.plan = Plan(session, State.initial())
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]
        self._session = session
        self._undefined_names = UndefinedNames()
        self._expansion = ExpansionLimit()
        self._files = Files(self.plan, session, formats, folder, self._expansion)
        self.expressions = ExpressionSteps(
            self.plan, self._files, self._undefined_names, dialect, session, self._expansion
        )
        self._state_commands = StateCommands(
            self.plan, self.expressions, self._undefined_names, dialect, session, self._expansion
        )
        self._file_commands = FileCommands(self.plan, self._files, self._undefined_names, dialect, self._expansion)
        self._stack_commands = StackCommands(self.plan, self.expressions, dialect, session)
        self._output_commands = OutputCommands(
            self.plan, self._files, formats, layout, screen, self._conventions.applies_as_foma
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
        step = self.plan.step("net that was pushed", token, recipe, [], net.minimized, is_cheap=True)
        self.plan.checkpoint = self.state.pushing(step)
        self.plan.carry_out()

    def _run(self, source: Source, commands: Iterable[Command]) -> None:
        self.finished = False
        self._files.start_run(source)
        self._expansion.start_run()
        top = None
        try:
            try:
                self._execute_all(commands)
            except LexfstError:
                self.finished = False
                self.plan.carry_out()  # an earlier command may yet fail, and then its error is reported instead
                raise
            quitting, self.finished = self.finished, False
            self.plan.carry_out()
            self.finished = quitting
            top = next(iter(self.state.stack), None)
        finally:
            self.plan.abandon()
            self.plan.checkpoint = self.state.without_history()
            # After an error these warnings are dropped, since some may be about commands that never ran.
            findings = list(self._undefined_names.findings(lambda: top.result() if top else None))
        self._session.journal.warnings += findings

    def _execute_all(self, commands: Iterable[Command]) -> None:
        for command in self._with_deferred_warnings(iter(commands)):
            before = self.state
            self.plan.checkpoint = self._execute(command, before)
            if command.token.kind != "source":  # its status line was planned before the file's commands
                self._output_commands.status(FinishedCommand(command, before, self.state))
            if self.finished:
                return

    def _with_deferred_warnings(self, commands: Iterator[Command]) -> Iterator[Command]:
        """Hold back the parser's warnings about a command until the earlier commands have given their output."""
        while True:
            command, journal = self._session.with_own_journal(lambda: next(commands, None))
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
                return self._state_commands.define(command, state)
            case syntax.DefineFunction(_, name, parameters, body):
                function = Function(tuple(parameter.text for parameter in parameters), body)
                return state.defining_function(name.text, function, command.text)
            case syntax.Push(token, expression):
                title = f"expression {token.source.name}:{token.place().line}"
                return state.pushing(self.expressions.plan(expression, state, title, token))
            case syntax.SymbolList(_, name, symbols):
                self._undefined_names.are_symbols([name.text, *symbols])
                return state._replace(lists=state.lists.changing({name.text: symbols}))
            case syntax.Substitute():
                self._undefined_names.are_symbols(name for pair in (*command.new, command.old) for name in pair)
                return self._stack_commands.substitute(command, state)
            case syntax.SubstituteDefined():
                self._undefined_names.are_symbols([command.old])
                return self._stack_commands.substitute_defined(command, state)
            case syntax.Report():
                self._output_commands.report(command, state)
            case syntax.Test():
                self._output_commands.test(command, state, script_notation(self._dialect).hides_flags)
            case syntax.Apply():
                self._output_commands.apply(command, state)
            case Simple():
                return self._simple(command, state)
        return state

    def _simple(self, command: Simple, state: State) -> State:
        kind = command.token.kind
        if kind in _HANDLERS:
            return _HANDLERS[kind](self, command, state)
        if kind in state_commands.HANDLERS:
            return state_commands.HANDLERS[kind](self._state_commands, command, state)
        if kind in file_commands.HANDLERS:
            return file_commands.HANDLERS[kind](self._file_commands, command, state)
        return self._stack_commands.simple(command, state)

    def _source(self, command: Simple, state: State) -> State:
        file = command.arguments[0]
        if self._depth >= limits.current().includes:
            raise limits.refusal("includes", f"the depth of files at '{file.text}'", file.place())
        script = self._files.script(file.text, file)
        self._output_commands.status(FinishedCommand(command, state, state))
        self._depth += 1
        try:
            self._execute_all(parse_script(script, self._dialect, self._session))
        finally:
            self._depth -= 1
        return self.state

    def _show(self, command: Simple, state: State) -> State:
        spelling = command.arguments[0]
        if (name := variables.full_name(spelling.text, self._conventions)) is None:
            raise spelling.error(f"there is no variable {spelling.text}", "'show variables' lists them.")
        self._output_commands.show(command.token, name, state)
        return state

    def _echo(self, command: Simple, state: State) -> State:
        self._output_commands.say(command.token, lambda: ["".join(text.text for text in command.arguments)])
        return state

    def _quit(self, _: Simple, state: State) -> State:
        self.finished = True
        return state


_HANDLERS: dict[str, Callable[[Interpreter, Simple, State], State]] = {
    "source": Interpreter._source,
    "show": Interpreter._show,
    "echo": Interpreter._echo,
    "quit": Interpreter._quit,
}
