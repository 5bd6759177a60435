"""What the shells share: the command loop, questions, switches and help.

A command is a method `do_some_name(argument)`, whose docstring is its help.
"""

import inspect
import os
import re
import resource
import sys
import textwrap
import time
from pathlib import Path
from typing import Any, ClassVar

import click

from lexfst import LexfstError, __version__
from lexfst.cli import console, options
from lexfst.cli.shells.keyboard import Lines, Terminal
from lexfst.support import error, nearest, processors, protect


class Cancelled(Exception):
    """The user left a question unanswered."""


class Shell:
    NAME: ClassVar[str]
    PURPOSE: ClassVar[str]
    MENU: ClassVar[dict[str, str]]  # heading -> commands
    SWITCHES: ClassVar[dict[str, tuple[bool, str]]]  # name -> default, help

    def __init__(self, quiet: bool, settings: dict[str, Any]) -> None:
        self.quiet = quiet
        self.settings: dict[str, Any] = settings | {"cache": True, "jobs": processors()}
        self.switches = {name: default for name, (default, _) in self.SWITCHES.items()}
        self.commands = [name for names in self.MENU.values() for name in names.split()]
        self.lines = Terminal(self.NAME, self.commands) if os.isatty(0) else Lines(console.input_lines(), not quiet)
        self.history: list[str] = []  # each command, and each answer to a question of its
        self.inputs: set[Path] = set()  # the files that were read, which nothing may be saved over
        self.failed = False
        self.running = True

    @classmethod
    def launch(cls) -> None:
        @click.command(help=f"{cls.PURPOSE} Type ? at the prompt for its commands.", add_help_option=False)
        @click.option("-h", "usage", is_flag=True, help="Print the usage line and exit.")
        @click.help_option("-help", "--help")
        @click.option("-q", "quiet", is_flag=True, help="Print only results and errors.")
        @click.version_option(__version__, "-v", "--version", message=f"{cls.NAME} (lexfst) %(version)s")
        @options.together(options.dialect, options.encoding, options.engine, options.limit)
        def command(usage: bool, quiet: bool, **settings: Any) -> int:
            if usage:
                print(f"usage: {cls.NAME} [-h | -help | -q | -v] [--dialect D] [--encoding E] [--limit NAME=N]")
                return 0
            return cls(quiet, settings).main()

        console.run(lambda: console.invoke(command, cls.NAME))

    def main(self) -> int:
        if self.lines.interactive and not self.quiet:
            self.do_banner("")
            self.show_menu()
        self.loop()
        self.lines.close()
        return int(self.failed and not (self.lines.interactive and not self.switches.get("quit-on-fail")))

    def loop(self) -> None:
        while self.running:
            try:
                line = self.lines.read(f"{self.NAME}> ")
                if line is None:
                    return
                self.execute(line.strip())
            except KeyboardInterrupt:
                if not self.lines.interactive:
                    raise
                print("\nInterrupted. What was loaded is still there.")

    def execute(self, line: str) -> None:
        if not line or line[0] in "!#":
            return
        word, argument = [*line.split(None, 1), ""][:2]
        self.history.append(line)
        started = time.perf_counter()
        try:
            name = self.command_named(word)
            if name in self.switches:
                self.toggle(name, argument)
            else:
                getattr(self, "show_menu" if name == "?" else f"do_{name.replace('-', '_')}")(argument)
        except Cancelled:
            print("Cancelled.")
        except (LexfstError, MemoryError) as failure:
            sys.stdout.flush()
            console.report((failure if isinstance(failure, LexfstError) else error("memory ran out")).diagnostics)
            self.failed = True
            self.running = self.running and not self.switches.get("quit-on-fail")
        if self.switches["time"] and word != "time":
            print(f"Time: {time.perf_counter() - started:.3f} s")

    def command_named(self, word: str) -> str:
        matches = [word] if word in self.commands else [name for name in self.commands if name.startswith(word)]
        if len(matches) == 1 or word == "exit":
            return matches[0] if matches else "quit"
        guess = " or ".join(matches) or nearest(word, self.commands)
        raise error(
            f"there is no command '{word}'", hint=f"Did you mean {guess}?" if guess else "Type ? for the list."
        )

    def toggle(self, name: str, argument: str) -> None:
        if argument.lower() not in ("", "on", "off"):
            raise error(f"{name} takes on, off or nothing")
        self.switches[name] = argument.lower() == "on" if argument else not self.switches[name]
        self.tell(self.settings_of(name))

    def settings_of(self, *names: str) -> str:
        return ", ".join(f"{name}={'ON' if self.switches[name] else 'OFF'}" for name in names or self.switches)

    def tell(self, text: str) -> None:
        """Print what -q leaves out."""
        if not self.quiet:
            console.show(text)

    def warn(self, compiled: Any) -> None:
        self.inputs.update(compiled.files)
        sys.stdout.flush()
        most = None if self.NAME == "twolc" else console.SHOWN_OF_A_KIND
        console.report(() if self.quiet else compiled.warnings, most, "'lexfst lint --all'")

    def ask(self, given: str, prompt: str, any_text: bool = False) -> str:
        """A required argument: `given`, or else the answer to the prompt.

        In a script, a next line that starts with a command is not taken as the answer, unless `any_text`.
        """
        if given:
            return given
        following = (self.lines.peek() or "").split()[:1]
        answer = None if not any_text and following and following[0] in self.commands else self.lines.read(prompt)
        if not answer and self.lines.interactive:
            raise Cancelled
        if not answer:
            raise error(f"'{self.history[-1]}' needs an answer to: {prompt.strip()}")
        self.history.append(answer)
        return answer.strip()

    def ask_name(self, given: str, prompt: str) -> str:
        name = self.ask(given, prompt)
        return os.path.expanduser(name[1:-1] if re.fullmatch(r"\".+\"|'.+'", name) else name)

    def ask_file(self, given: str, prompt: str = "File: ") -> Path:
        """A file to read."""
        path = Path(self.ask_name(given, prompt))
        self.inputs.add(path)
        return path

    def ask_output(self, given: str, prompt: str = "File: ", *, text: bool = False) -> str:
        """The name of a file to write. With `text`, the name - stands for the screen.

        A net may replace a compiled file that was read. Text may not.
        """
        name = self.ask_name(given, prompt)
        if name == "-" and not text:
            raise error("this cannot be written to the screen", hint="Name a file.")
        protect(name, self.inputs, compiled_too=text)
        return name

    def choose(self, question: str, choices: list[str]) -> str:
        """Ask an optional question, whose default is the first choice.

        In a script, the next line is taken as the answer only if it is one of the choices.
        """
        answers = {spelling: choice for choice in choices for spelling in (choice, choice[0])}
        while self.lines.interactive or (self.lines.peek() or "").strip() in answers:
            answer = self.lines.read(f"{question} [{choices[0][0]}]: ")
            if answer is None:
                raise Cancelled
            if (answer := answer.strip().lower() or choices[0][0]) in answers:
                self.history.append(answer)
                return answers[answer]
        return choices[0]

    def show_labels(self, labels: list[str]) -> None:
        console.show(textwrap.fill(" ".join(labels), 78, break_long_words=False, break_on_hyphens=False))
        print(f"Size: {len(labels)}")

    def show_menu(self, _: str = "") -> None:
        for heading, names in self.MENU.items():
            line = f"{heading + ':':13}{', '.join(names.split())}"
            print(textwrap.fill(line, 78, subsequent_indent=" " * 13, break_on_hyphens=False))

    def sizes(self) -> dict[str, tuple[int, int]]:
        """States and arcs of whatever is loaded."""
        raise NotImplementedError

    def do_banner(self, _: str) -> None:
        """: say what this program is."""
        print(f"{self.NAME}, from lexfst {__version__}. {self.PURPOSE}")

    def do_help(self, argument: str) -> None:
        """[COMMAND | all]: explain one command, or each."""
        if not argument:
            self.show_menu()
            print("Type 'help COMMAND' for one of them, or 'help all'.")
        for name in self.commands if argument == "all" else [self.command_named(argument)] if argument else []:
            if name in self.SWITCHES:
                default, text = self.SWITCHES[name]
                text = f"[on | off]: switch, {'on' if default else 'off'} at the start; {text}"
            else:
                text = (
                    ": list the commands."
                    if name == "?"
                    else inspect.getdoc(getattr(self, f"do_{name.replace('-', '_')}")) or ""
                )
            print(
                textwrap.fill(
                    name + " " * (text[0] != ":") + text, 78, subsequent_indent="    ", break_on_hyphens=False
                )
            )

    def do_storage(self, _: str) -> None:
        """: show the size of what is loaded, and the most memory that this process has held."""
        for name, (states, arcs) in self.sizes().items():
            print(f"{name}: {states} states, {arcs} arcs")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (1024 if sys.platform == "darwin" else 1)
        print(f"Peak memory: {peak}k")

    def do_quit(self, _: str) -> None:
        """: leave."""
        self.running = False
