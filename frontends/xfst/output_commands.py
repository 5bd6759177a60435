"""The commands that only give output, to the screen or a file."""

import random
from collections.abc import Callable, Iterable
from typing import Any

from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst import net_tests, variables
from lexfst.frontends.xfst.files import FileFormats, Files
from lexfst.frontends.xfst.layouts.plain import FinishedCommand, Layout
from lexfst.frontends.xfst.plan import Plan
from lexfst.frontends.xfst.reports import Reporter
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Apply, Report, Target, Test
from lexfst.runtime.plumbing import limits

Lines = Callable[[], Iterable[str] | None]  # with None, not even an empty file is written
_OF_THE_STATE = ("print stack", "print stack-size", "print defined", "print lists", "show variables")


class OutputCommands:
    """Plans the output of commands. If `screen` is None, output for the screen is not even computed."""

    def __init__(
        self,
        plan: Plan[State],
        files: Files,
        formats: FileFormats,
        layout: Layout,
        screen: Callable[[str], Any] | None,
        as_foma: bool,
    ) -> None:
        self._plan = plan
        self._files = files
        self._formats = formats
        self._layout = layout
        self._screen = screen
        self._as_foma = as_foma
        self._rng = random.Random(0)  # so that a script prints the same each time

    def say(self, command: Token, lines: Lines, target: Target | None = None) -> None:
        def text() -> str | None:
            with limits.blaming(f"'{command.kind}'", command.place):
                found = lines()
                return None if found is None else "\n".join([*found, ""])

        def content() -> bytes | None:
            return None if (written := text()) is None else written.encode()

        def show() -> None:
            if self._screen and (shown := text()):
                self._screen(shown)

        # Output to /dev/stdout goes through the screen, so that it stays in order with what else is printed.
        is_screen = target and self._screen and target.file.text == "/dev/stdout"
        if target and not is_screen:
            self._files.write(target, content)
        elif self._screen:
            self._plan.then(show)

    def status(self, done: FinishedCommand) -> None:
        if self._layout.has_status:
            self.say(done.command.token, lambda: self._layout.status(done))

    def _reporter(self, state: State) -> Reporter:
        return Reporter(self._layout, state.variables, self._formats, self._rng, self._as_foma)

    def report(self, command: Report, state: State) -> None:
        token, reporter = command.token, self._reporter(state)
        if token.kind in _OF_THE_STATE:
            self.say(token, lambda: self._state_report(command, state), command.target)
        else:
            step = state.defined(command.name) if command.name else state.top(token)[0]
            to_file = command.target is not None
            self.say(token, lambda: reporter.report(token, step.result(), command.most, to_file), command.target)

    def _state_report(self, command: Report, state: State) -> Iterable[str]:
        kind, name = command.token.kind, command.name
        if kind == "print lists" and name and name.text not in state.lists:
            raise name.error(f"there is no list {name.text}")
        if kind == "print lists":
            return self._layout.lists({name.text: state.lists[name.text]} if name else state.lists, bool(name))
        if kind == "print stack-size":
            return [self._layout.stack_size(len(state.stack))]
        if kind == "show variables":
            return self._layout.variables(state.variables)
        return self._layout.stack(state) if kind == "print stack" else self._layout.defined(state)

    def show(self, command: Token, name: str, state: State) -> None:
        value = variables.shown({**variables.IGNORED, **state.variables}[name])
        self.say(command, lambda: [self._layout.variable(name, value)])

    def test(self, command: Test, state: State, hide_flags: bool) -> None:
        token = command.token
        steps = state.top(token, net_tests.nets_needed(token.kind))
        must_hold = command.asserted or (state.variables["assert"] and state.variables["quit-on-fail"])

        def action() -> None:
            with limits.blaming(f"'{token.kind}'", token.place):
                holds = net_tests.holds(token.kind, [step.result() for step in steps], hide_flags)
            if self._screen:
                self._screen(f"{self._layout.verdict(holds)}\n")
            if must_hold and not holds:
                raise token.error(f"'{token.kind}' is asserted, but false")

        if self._screen or must_hold:
            self._plan.then(action)

    def apply(self, command: Apply, state: State) -> None:
        step = state.top(command.token)[0]
        words = self._files.text(command.file).text.split("\n")[:-1] if command.file else command.words
        if command.token.kind == "apply med":
            self.say(command.token, lambda: self._reporter(state).nearest(step.result(), words), command.target)
            return
        upward, echoing = command.token.kind == "apply up", command.file is not None
        self.say(
            command.token,
            lambda: self._reporter(state).answers(step.result(), upward, words, echoing),
            command.target,
        )
