"""The commands that only give output, to the screen or a file."""

import random
from collections.abc import Callable, Iterable
from typing import Any

from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst import variables, verdicts
from lexfst.frontends.xfst.files import Files, Host
from lexfst.frontends.xfst.plan import Plan
from lexfst.frontends.xfst.reports import Layout, Reporter, size_of
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Apply, Report, Target, Test
from lexfst.runtime.plumbing import limits

Lines = Callable[[], Iterable[str]]


class Printer:
    """Plans output. With no `screen`, what would go there is not even worked out."""

    def __init__(
        self, plan: Plan[State], files: Files, host: Host, layout: Layout, screen: Callable[[str], Any] | None
    ) -> None:
        self._plan = plan
        self._files = files
        self._host = host
        self._layout = layout
        self._screen = screen
        self._chance = random.Random(0)  # so that a script prints the same each time

    def say(self, command: Token, lines: Lines, target: Target | None = None) -> None:
        def text() -> str:
            with limits.blaming(f"'{command.kind}'", command.place):
                return "".join(f"{line}\n" for line in lines())

        if target:
            self._files.write(target, lambda: text().encode())
        elif screen := self._screen:
            self._plan.then(lambda: screen(text()))

    def _reporter(self, state: State) -> Reporter:
        return Reporter(self._layout, state.variables, self._host, self._chance)

    def report(self, command: Report, state: State) -> None:
        token, reporter = command.token, self._reporter(state)
        if token.kind in ("print stack", "print defined", "print lists", "show variables"):
            self.say(token, lambda: _inventory(token.kind, state), command.target)
        else:
            step = state.defined(command.name) if command.name else state.top(token)[0]
            to_file = command.target is not None
            self.say(token, lambda: reporter.report(token, step.result(), command.most, to_file), command.target)

    def test(self, command: Test, state: State, hide_flags: bool) -> None:
        token = command.token
        steps = state.top(token, verdicts.nets_needed(token.kind))
        must_hold = command.asserted or (state.variables["assert"] and state.variables["quit-on-fail"])

        def action() -> None:
            with limits.blaming(f"'{token.kind}'", token.place):
                holds = verdicts.holds(token.kind, [step.result() for step in steps], hide_flags)
            if self._screen:
                self._screen(f"{self._reporter(state).verdict(holds)}\n")
            if must_hold and not holds:
                raise token.error(f"'{token.kind}' is asserted, but false")

        if self._screen or must_hold:
            self._plan.then(action)

    def apply(self, command: Apply, state: State) -> None:
        step = state.top(command.token)[0]
        words = self._files.text(command.file).text.split("\n")[:-1] if command.file else command.words

        def lines() -> Iterable[str]:
            answers = self._reporter(state).answers(step.result(), command.token.kind == "apply up", words)
            for word, answer in zip(words, answers, strict=True):
                yield from ["", word, *answer] if command.file else answer

        self.say(command.token, lines, command.target)


def _inventory(command: str, state: State) -> list[str]:
    if command == "print stack":
        return [f"{depth}: {size_of(step.result())}" for depth, step in enumerate(reversed(state.stack))]
    if command == "print lists":
        return [f"{name}\t{' '.join(symbols)}" for name, symbols in state.lists.items()]
    if command == "show variables":
        return [f"{name} = {variables.shown(value)}" for name, value in sorted(state.variables.items())]
    functions = [f"{name}({', '.join(function.parameters)})" for (name, _), function in state.functions.items()]
    return [*(f"{name}\t{size_of(step.result())}" for name, step in state.nets.items()), *functions]
