"""The public interpreter of xfst commands."""

from collections.abc import Callable
from typing import Any, Unpack

from lexfst._net import Net
from lexfst.building.inputs import Input, Text
from lexfst.building.job import Job, Options
from lexfst.building.xfst_file_formats import interpreter_for
from lexfst.compat.source_kinds import file_name_warning
from lexfst.frontends.xfst.command_names import GROUPS, completed
from lexfst.frontends.xfst.parser import parse_script
from lexfst.frontends.xfst.syntax import Invalid
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Source


class XfstInterpreter:
    """A stack of nets, definitions and variables, which last from one `run` to the next.

    `output` gets what the commands print. `layout` says whose style they print in: lexfst, hfst or foma.
    `format` is the file format that the command `save` writes.
    """

    def __init__(
        self,
        *,
        output: Callable[[str], Any] | None = None,
        format: str = "openfst",
        layout: str = "lexfst",
        **options: Unpack[Options],
    ) -> None:
        self._job = Job(options)
        self._core = interpreter_for(self._job, output, format, layout)

    def run(self, script: Text, name: str = "<xfst>") -> tuple[Diagnostic, ...]:
        """Run commands, and give their warnings. If a command fails, the earlier ones keep their effect.

        `name` is what diagnostics call a text that has no file.
        """
        return self._run(script, name, self._core.run_file)

    def run_expressions(self, source: Text, name: str = "<regex>", by_line: bool = False) -> tuple[Diagnostic, ...]:
        """Push a net for each expression of a text. An expression ends at `;`, or with `by_line` at a line end."""
        return self._run(source, name, lambda text: self._core.run_expressions(text, by_line))

    def _run(self, text: Text, name: str, action: Callable[[Source], None]) -> tuple[Diagnostic, ...]:
        def work() -> None:
            action((Input(name, text) if isinstance(text, str) else self._job.input(text, "<xfst>")).source())

        mistake = file_name_warning(text) if isinstance(text, str) else None
        try:
            return (*self._job.run(work)[1].warnings, *filter(None, [mistake]))
        except LexfstError as failure:
            if mistake is None:
                raise
            raise LexfstError(*failure.diagnostics, mistake._replace(severity="error", kind="")) from None

    def is_complete(self, text: str) -> bool:
        """False if the last command has an expression that still lacks its semicolon."""
        session = self._job.session
        commands, _ = session.with_own_journal(
            lambda: list(parse_script(Source("", f"{text}\n"), self._job.dialect, session))
        )
        return not (commands and isinstance(commands[-1], Invalid) and commands[-1].unfinished)

    def push(self, net: Net) -> None:
        self._job.run(lambda: self._core.push(net._core))

    @property
    def stack(self) -> list[Net]:
        """The top is last."""
        return [Net._of(step.result()) for step in self._core.state.stack.from_bottom()]

    @property
    def definitions(self) -> dict[str, Net]:
        return {name: Net._of(step.result()) for name, step in self._core.state.nets.items()}

    @property
    def variables(self) -> dict[str, bool | int | str]:
        return dict(self._core.state.variables)

    @property
    def finished(self) -> bool:
        """Whether the last run ended at `quit`."""
        return self._core.finished

    @staticmethod
    def commands() -> dict[str, dict[str, tuple[str, str]]]:
        """The help on all commands: heading -> a command's full name -> (its arguments, what it does)."""
        return {heading: dict(group) for heading, group in GROUPS.items()}

    @staticmethod
    def full_name(spelling: str) -> str | None:
        """The full name of the command that `spelling` stands for, or None if it stands for none."""
        return completed(" ".join(spelling.split()))
