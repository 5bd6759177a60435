"""The xfst shell: the commands of a script, one at a time."""

import sys
import textwrap
import time
from collections.abc import Iterator
from typing import Any, ClassVar

from lexfst import LexfstError, XfstInterpreter
from lexfst.cli import console
from lexfst.cli.shells.base import Shell
from lexfst.support import counted, error, nearest

_COMMANDS = {name: entry for group in XfstInterpreter.commands().values() for name, entry in group.items()}
_OWN_COMMANDS = ("help", "apropos", "?", "banner", "storage", "time")
_END_OF_WORDS = ("END;", "<ctrl-d>")


class XfstShell(Shell):
    NAME = "xfst"
    PURPOSE = "Compiles regular expressions and replace rules."
    # For completion, which goes word by word.
    MENU: ClassVar = {"All": " ".join(dict.fromkeys([*(name.split()[0] for name in _COMMANDS), *_OWN_COMMANDS]))}
    SWITCHES: ClassVar = {"time": (False, "each command's time is printed.")}

    def __init__(self, quiet: bool, settings: dict[str, Any], interpreter: XfstInterpreter | None = None) -> None:
        super().__init__(quiet, settings)
        self.summarizes = interpreter is None and not quiet  # a stand-in's interpreter has status lines of its own
        self.xfst = interpreter or XfstInterpreter(output=sys.stdout.write, **self.settings | settings)

    def main(self) -> int:
        """Unlike the other shells, this one does not start by showing its menu, which would fill a screen."""
        if self.lines.interactive and not self.quiet:
            self.do_banner("")
            print("Type ? for the commands, or 'help COMMAND' for one.")
        self.loop()
        self.lines.close()
        return int(self.failed and (not self.lines.interactive or bool(self.xfst.variables["quit-on-fail"])))

    def loop(self) -> None:
        while self.running:
            try:
                line = self.lines.read(f"xfst[{len(self.xfst.stack)}]> ")
                if line is None:
                    return
                self.execute(line)
            except KeyboardInterrupt:
                if not self.lines.interactive:
                    raise
                print("\nInterrupted. The stack and the definitions are still there.")

    def execute(self, line: str) -> None:
        if next(iter(line.split()), "") in _OWN_COMMANDS and "=" not in line:
            super().execute(line.strip())
            return
        started = time.perf_counter()
        if self.xfst.full_name(line) in ("apply up", "apply down", "apply med") and self.xfst.stack:
            for word in self.words(line.strip()):
                self.run(f"{line} {word}" if word.strip() else f"{line}\n\n")
        else:
            while not self.xfst.is_complete(line) and (more := self.lines.read("    ... ")) is not None:
                line += f"\n{more}"
            self.run(line)
        if self.switches["time"]:
            print(f"Time: {time.perf_counter() - started:.3f} s")

    def words(self, command: str) -> Iterator[str]:
        if self.lines.interactive:
            self.tell("Type one word on each line, and Ctrl-D to stop.")
        while (word := self.lines.read(f"{command}: ")) is not None and word.strip() not in _END_OF_WORDS:
            yield word

    def run(self, text: str) -> None:
        before = set(self.summary())
        try:
            warnings = self.xfst.run(text, "<stdin>")
        except LexfstError as failure:
            sys.stdout.flush()
            console.report(failure.diagnostics)
            self.failed = True
            self.running = self.lines.interactive and not self.xfst.variables["quit-on-fail"]
            return
        sys.stdout.flush()
        console.report(() if self.quiet else warnings)
        news = [line for line in self.summary() if line not in before]
        for line in news if len(news) < 4 else [f"{counted(len(news), 'net')} were made."]:
            self.tell(line)
        self.running = not self.xfst.finished

    def summary(self) -> list[str]:
        if not self.summarizes:
            return []
        return [
            f"{name}: {counted(states, 'state')}, {counted(arcs, 'arc')}."
            for name, (states, arcs) in self.sizes().items()
        ]

    def sizes(self) -> dict[str, tuple[int, int]]:
        nets = self.xfst.definitions | {f"Net {number}": net for number, net in enumerate(self.xfst.stack, 1)}
        return {name: (net.states, net.arcs) for name, net in nets.items()}

    def show_menu(self, _: str = "") -> None:
        groups = {heading: list(group) for heading, group in self.xfst.commands().items()}
        for heading, names in (groups | {"Shell": list(_OWN_COMMANDS)}).items():
            line = f"{heading + ':':13}{', '.join(name.replace(' ', '_') for name in names)}"
            print(textwrap.fill(line, 78, subsequent_indent=" " * 13, break_on_hyphens=False).replace("_", " "))

    def do_help(self, argument: str) -> None:
        """[COMMAND | all]: explain one command, or each."""
        if not argument or argument in _OWN_COMMANDS:
            super().do_help(argument)
            return
        full = self.xfst.full_name(argument)
        names = [name for name in _COMMANDS if argument == "all" or name == full or name.split()[0] == argument]
        if not names:
            guess = nearest(argument, _COMMANDS)
            raise error(f"there is no command '{argument}'", hint=f"Did you mean {guess}?" if guess else "Type ?.")
        self.explain(names)

    def do_apropos(self, argument: str) -> None:
        """TEXT: explain the commands whose name or help has the text."""
        self.explain(
            [name for name, (_, text) in _COMMANDS.items() if argument.lower() in f"{name} {text}".lower()]
        )

    def explain(self, names: list[str]) -> None:
        for name in names:
            usage, text = _COMMANDS[name]
            print(textwrap.fill(f"{f'{name} {usage}'.rstrip()}: {text}.", 78, subsequent_indent="    "))
