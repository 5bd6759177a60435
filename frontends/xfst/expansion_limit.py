"""Keeping a script's work in proportion to its text.

Thirty files that each `source` the next one twice ask for a billion commands, and thirty rounds of `save stack`
and `load stack` for a billion nets. The limit `expansion` refuses both long before that.
"""

from lexfst.frontends.tokens import Token
from lexfst.runtime.plumbing import limits

_REPEATS_A_FILE = 4  # what a file counts for each time that it is read again,
_BYTES_A_REPEAT = 50  # and once more for each so many bytes
_NETS_A_REPEAT = 5  # for the commands that go through the whole stack, or all definitions or lists


class ExpansionLimit:
    def __init__(self) -> None:
        self._read: set[str] = set()
        self._repeats = 0
        self._handled = 0

    def start_run(self) -> None:
        self._read.clear()
        self._repeats = self._handled = 0

    def reads(self, path: str, size: int, token: Token) -> None:
        """A file of commands or of an expression, which may name further files."""
        self._repeats += _REPEATS_A_FILE + size // _BYTES_A_REPEAT if path in self._read else 0
        self._read.add(path)
        if self._repeats > limits.current().expansion:
            raise limits.refusal("expansion", "the text of the files that are read again", token.place())

    def pushes(self, count: int, depth: int, command: Token) -> None:
        """One net a command, or any number onto an empty stack, is in proportion."""
        if count > 1 and depth and depth + count > limits.current().expansion:
            raise limits.refusal("expansion", f"a stack of {depth + count} nets", command.place())
        self.handles(count, command)

    def handles(self, count: int, command: Token) -> None:
        """A command that goes through so many nets or lists. Only the commands before it count against it."""
        if self._handled > limits.current().expansion * _NETS_A_REPEAT:
            raise limits.refusal(
                "expansion", "the number of nets and lists that commands go through", command.place()
            )
        self._handled += max(0, count - 1)
