"""Where a shell's lines come from: a terminal with history and completion, a pipe, or a script."""

import glob
import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress


class Lines:
    """Lines from a pipe or a script. Each is echoed behind its prompt, so that the output reads as a transcript."""

    interactive = False

    def __init__(self, runs: Iterable[str], echo: bool) -> None:
        self._runs: Iterator[str] = iter(runs)
        self._waiting: deque[str] = deque()
        self._echo = echo

    def peek(self) -> str | None:
        """The next line, if it has already arrived."""
        return self._waiting[0] if self._waiting else None

    def read(self, prompt: str) -> str | None:
        """None at the end."""
        sys.stdout.flush()
        if not self._waiting:
            self._waiting.extend(next(self._runs, "").split("\n")[:-1])
        line = self._waiting.popleft() if self._waiting else None
        if self._echo and line is not None:
            print(prompt + line, flush=True)
        return line

    def close(self) -> None:
        """Nothing is kept."""


class Terminal(Lines):
    interactive = True

    def __init__(self, shell: str, commands: Sequence[str]) -> None:
        import readline  # importing it takes over the terminal, which a script must not do

        from platformdirs import user_state_path

        super().__init__((), echo=False)
        self._commands = commands
        self._matches: list[str] = []
        self._history = user_state_path("lexfst") / f"{shell}-history"
        self._at_command = True
        readline.set_completer(self._complete)
        readline.set_completer_delims(" \t")
        readline.set_history_length(1000)
        readline.parse_and_bind("bind ^I rl_complete" if "libedit" in (readline.__doc__ or "") else "tab: complete")
        with suppress(OSError):
            readline.read_history_file(self._history)

    def _complete(self, text: str, number: int) -> str | None:
        import readline

        if number == 0:
            before = readline.get_line_buffer()[: readline.get_begidx()].split()
            if self._at_command and before in ([], ["help"]):
                self._matches = [f"{name} " for name in self._commands if name.startswith(text)]
            else:
                paths = sorted(glob.glob(glob.escape(os.path.expanduser(text)) + "*"))
                self._matches = [path + "/" * os.path.isdir(path) for path in paths]
        return self._matches[number] if number < len(self._matches) else None

    def read(self, prompt: str) -> str | None:
        self._at_command = prompt.endswith("> ")
        try:
            return input(prompt).encode("utf-8", "surrogateescape").decode(errors="replace")
        except EOFError:
            print()
            return None

    def close(self) -> None:
        import readline

        with suppress(OSError):
            self._history.parent.mkdir(parents=True, exist_ok=True)
            readline.write_history_file(self._history)
