"""Apertium's stream format.

    the [<b>]owl[</b>] \\/ ^wren<n>$

The characters in `RESERVED` need a backslash in text. `[...]` is a *superblank*: formatting that is copied, and
counts as one blank. With *null flush*, a NUL ends a block of the stream, and is copied once that is answered.

While a text is matched, each of its superblanks waits in a queue, and `SUPERBLANK` keeps its place.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol

from lexfst.runtime.plumbing.diagnostics import LexfstError
from lexfst.runtime.plumbing.running_text import RunningText, encoded

RESERVED = "[]{}^$/\\@<>"
SUPERBLANK = "\0"  # no block holds this character

ESCAPES = str.maketrans({char: f"\\{char}" for char in RESERVED})
_ESCAPED = re.compile(r"\\(.)", re.DOTALL)
_BRACKET = re.compile(r"\\.?|\[\[?|\]", re.DOTALL)
_BARE = re.compile(rf"\\.|<[^<>\n]*>|[{re.escape(RESERVED)}]", re.DOTALL)
_UNDECIDED = re.compile(r"(?<!\\)(?:\\\\)*(\\|\[|<[^<>\n]{0,200})\Z")  # what the next piece may go on with


def unescaped(text: str) -> str:
    return _ESCAPED.sub(r"\1", text) if "\\" in text else text


class Processor(Protocol):
    def process(self, text: str, ends_block: bool) -> list[bytes]:
        """The output for as much of the text so far as is decided. It raises `BadStreamError` at a fault."""


class BadStreamError(Exception):
    """A fault in the stream, with the output for the text before it."""

    def __init__(self, written: list[bytes], failure: LexfstError) -> None:
        super().__init__()
        self.written = written
        self.failure = failure


def first_bare(text: str, is_tag: Callable[[str], bool]) -> int:
    """The offset of the first reserved character that has no backslash and starts no tag, or -1."""
    for found in _BARE.finditer(text):
        if len(found[0]) == 1 or (found[0][0] == "<" and not is_tag(found[0])):
            return found.start()
    return -1


def bare_error(stream: RunningText, char: str) -> LexfstError:
    hint = f"In Apertium's stream format it is written \\{char}, as apertium-destxt does it."
    return stream.error(f"the reserved character '{char}' has no backslash", hint)


class _Superblanks:
    """Takes the superblanks out of a text, and puts them into its output."""

    def __init__(self, text: RunningText) -> None:
        self._text = text
        self._waiting: deque[bytes] = deque()
        self._held = ""  # the end of the last piece, which cannot be judged yet
        self._open: list[str] = []  # the superblank that is not closed yet
        self._brackets = 0  # that it still needs: [[ needs two
        self._line = 0  # where it starts

    def taken_out(self, piece: str, is_last: bool) -> str:
        piece, self._held = self._held + piece, ""
        if not (is_last or piece.endswith("\n")) and (
            undecided := _UNDECIDED.search(piece, max(0, len(piece) - 999))
        ):
            piece, self._held = piece[: undecided.start(1)], undecided[1]
            while piece.endswith("[") and self._held[0] == "[" and not piece.endswith("\\["):
                piece, self._held = piece[:-1], "[" + self._held
        if not self._brackets and "[" not in piece:
            return piece
        kept, done = [], 0
        for bracket in _BRACKET.finditer(piece):
            if bracket[0][0] == "[" and not self._brackets:
                kept.append(piece[done : bracket.start()])
                done, self._brackets, self._line = bracket.start(), len(bracket[0]), self._text.line
            elif bracket[0] == "]" and self._brackets:
                self._brackets -= 1
                if not self._brackets:
                    self._waiting.append(encoded("".join([*self._open, piece[done : bracket.end()]])))
                    kept.append(SUPERBLANK)
                    done, self._open = bracket.end(), []
        (self._open if self._brackets else kept).append(piece[done:])
        return "".join(kept)

    def require_closed(self) -> None:
        if self._brackets:
            failure = self._text.error("this line's '[' is not closed", "Close it, or write \\[.", self._line)
            raise BadStreamError([encoded("".join(self._open))], failure)

    def put_into(self, written: list[bytes], are_kept: bool) -> bytes:
        joined = b"".join(written)
        if not are_kept:
            self._waiting.clear()
        elif self._waiting:
            first, *rest = joined.split(encoded(SUPERBLANK))
            return first + b"".join([self._waiting.popleft() + part for part in rest])
        return joined


def run(
    processor: Processor, text: RunningText, null_flush: bool, is_raw: bool, keeps_blanks: bool = True
) -> Iterator[bytes]:
    """A raw stream has no superblanks. A processor that `keeps_blanks` writes each SUPERBLANK, in order."""
    superblanks = _Superblanks(text)
    done: list[bytes] = []
    written: list[bytes] = []

    def process(piece: str, ends_block: bool) -> None:
        written.extend(processor.process(piece if is_raw else superblanks.taken_out(piece, ends_block), ends_block))
        if ends_block:
            superblanks.require_closed()

    def output() -> bytes:
        blocks = b"\0".join([*done, superblanks.put_into(written, keeps_blanks)])
        done.clear()
        written.clear()
        return blocks

    try:
        for batch in text.batches():
            for piece in batch:
                ends_block = piece[-1] == "\0"
                process(piece[:-1] if ends_block else piece, ends_block)
                if ends_block and not null_flush:
                    text.warn("a NUL ends the input here; with -z it only ends a block", "NUL")
                    yield output()
                    return
                if ends_block:
                    done.append(superblanks.put_into(written, keeps_blanks))
                    written.clear()
            yield output()
        process("", True)
    except BadStreamError as fault:
        written += fault.written
        yield output()
        raise fault.failure from None
    yield output()
