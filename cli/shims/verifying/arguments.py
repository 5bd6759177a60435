"""What must be known of a call before it runs: whether it reads standard input, and how to compare its output."""

import os
import re
from contextlib import suppress
from enum import Enum

from lexfst.cli.shims import dispatch
from lexfst.cli.shims.declaration import Call, Command, UsageError
from lexfst.cli.shims.stdio import is_standard

INTERPRETERS = ("hfst-xfst", "foma")
_LOOKUPS = ("hfst-lookup", "hfst-optimized-lookup", "hfst-optimised-lookup", "flookup", "cgflookup")
_PROC = ("hfst-proc", "hfst-apertium-proc")
_MATCHERS = ("hfst-pmatch", "hfst-tokenize", "hfst-tokenise", "hfst-proc2")
_STDIN = ("/dev/stdin", "/dev/fd/0")
_QUIT = re.compile(r"^\s*(quit|exit|bye|stop|hyvästi|au revoir)\s*;?\s*$", re.MULTILINE)
# With these options a command may print any few of the right answers.
_CHOOSING = ("random", "max-strings", "nbest", "cycles", "max-number", "analyses", "n")


class Layout(Enum):
    """The layout of the text that a command prints, which decides how two outputs are compared."""

    LINES = "lines, in any order"
    ANSWERS = "a paragraph of lines for each word"
    UNITS = "running text, in which each word has its results"
    TRANSCRIPT = "lines, among which are prompts and progress"
    ABOUT_ITSELF = "facts about the program, which differ as they should"


def layout_of(name: str) -> Layout:
    if name in _LOOKUPS:
        return Layout.ANSWERS
    if name in _PROC:
        return Layout.UNITS
    if name in INTERPRETERS:
        return Layout.TRANSCRIPT
    return Layout.ABOUT_ITSELF if name == "hfst-info" else Layout.LINES


class Arguments:
    """A command line, read even if it has options that the stand-in refuses."""

    def __init__(self, name: str, words: list[str]) -> None:
        self.name = name
        self.words = words
        self._command: Command | None = None
        self._call: Call | None = None
        with suppress(UsageError):
            command = dispatch.command_named(name)
            lenient = command._replace(options=[option._replace(supported=None) for option in command.options])
            self._command, self._call = lenient, lenient.parse(name, dispatch.with_environment_options(name, words))

    def asks_about_the_program(self) -> bool:
        return self._call is not None and (self._call.has("help") or self._call.has("version"))

    def prints_progress(self) -> bool:
        """With -v and -o, HFST's commands tell their progress on standard output."""
        call = self._call
        return call is not None and call.has("verbose") and not is_standard(call.value("output"))

    def output(self) -> str | None:
        """The file that -o names."""
        name = self._call.value("output") if self._call else None
        return None if is_standard(name) else name

    def values(self) -> list[str]:
        """The operands and the options' values, but for the output. Those that name files are its inputs."""
        if self._call is None:
            return self.words
        return [*self._call.operands, *(value for key, value in self._call.given if key != "output")]

    def output_may_vary(self) -> bool:
        """Whether two correct outputs can differ, as when the command prints random paths."""
        if self.name in INTERPRETERS:
            return "random" in self._script()
        return self._call is not None and any(map(self._call.has, _CHOOSING))

    def reads_standard_input(self) -> bool:
        """Whether the command reads standard input.

        If it does not, the input must be left alone: it may be meant for the next command of a shell's loop.
        """
        call = self._call
        if call is None or self._command is None:
            return False
        if any(value in _STDIN or (value and is_standard(value)) for value in self.values()):
            return True
        if self.name in INTERPRETERS:
            script = self._script()
            ends_first = any(map(call.has, ("scriptfile", "execute-and-quit", "f", "s"))) or _QUIT.search(script)
            return not ends_first or any(name in script for name in _STDIN)
        if self.name in _MATCHERS:
            return True
        if self.name in ("fst-mor", "fst-infl", *_PROC):
            return len(call.operands) < 2
        if self.name in ("hfst-lexc", "fst-print"):
            return not call.operands
        # Of the other commands' inputs, one that is not named is the standard one.
        inputs = {"input", "input1", "input2", "input-strings"} & {option.key for option in self._command.options}
        named = len(call.operands) + sum(map(call.has, inputs))
        return named < len(inputs) or (self.name in _LOOKUPS and not inputs)

    def _script(self) -> str:
        """The commands on an interpreter's command line, and those in the files that it names."""
        texts = []
        for value in self.values():
            texts.append(value)
            if os.path.isfile(value):
                with suppress(OSError), open(value, encoding="utf-8", errors="replace") as stream:
                    texts.append(stream.read())
        return "\n".join(texts)
