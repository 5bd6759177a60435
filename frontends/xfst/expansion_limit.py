"""Keeping a script's work in proportion to its text.

Thirty files that each `source` the next one twice ask for a billion commands, and thirty rounds of `save stack`
and `load stack` for a billion nets. The limit `expansion` refuses both long before that.
"""

from lexfst.frontends.tokens import Token
from lexfst.runtime.plumbing import limits

# The limit is a number of repeats. Reading a file again counts as 4 repeats, and one more for every 50 bytes.
_REPEATS_A_FILE = 4
_BYTES_A_REPEAT = 50
# Some commands go through the whole stack, or all definitions or lists. Every 5 of those count as a repeat.
_NETS_A_REPEAT = 5


class ExpansionLimit:
    def __init__(self) -> None:
        self._read: set[str] = set()
        self._repeats = 0
        self._handled = 0

    def start_run(self) -> None:
        self._read.clear()
        self._repeats = self._handled = 0

    def reads(self, path: str, size: int, token: Token) -> None:
        """Count the reading of a script or of an expression's file. Those can name further files."""
        self._repeats += _REPEATS_A_FILE + size // _BYTES_A_REPEAT if path in self._read else 0
        self._read.add(path)
        if self._repeats > limits.current().expansion:
            raise limits.refusal("expansion", "the text of the files that are read again", token.place())

    def pushes(self, count: int, depth: int, command: Token) -> None:
        """Count a command that pushes `count` nets onto a stack of `depth` nets.

        The stack may grow to any size by one net a command, or by one command that finds it empty.
        """
        if count > 1 and depth and depth + count > limits.current().expansion:
            raise limits.refusal("expansion", f"a stack of {depth + count} nets", command.place())
        self.handles(count, command)

    def handles(self, count: int, command: Token) -> None:
        """Count a command that goes through `count` nets or lists.

        It is refused only if the commands before it have used up the limit, so one large command is always allowed.
        """
        if self._handled > limits.current().expansion * _NETS_A_REPEAT:
            raise limits.refusal(
                "expansion", "the number of nets and lists that commands go through", command.place()
            )
        self._handled += max(0, count - 1)
