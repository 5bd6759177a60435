"""Running text from a stream, piece by piece as it arrives, with nothing changed and nothing lost.

`text.py` reads whole lines, and unifies their ends. Here a line may be of any length, a NUL is a character, and a
byte that is not UTF-8 is kept, as the lone surrogate that `encoded` turns back into that byte.
"""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, cast

from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, error
from lexfst.runtime.plumbing.text import arriving

_LONGEST_BATCH = 1 << 15  # bytes. What is made of a batch takes many times as much
_PIECE = re.compile(r"[^\n\0]*[\n\0]|[^\n\0]+")
_BAD_BYTE = re.compile("[\udc80-\udcff]")
_WARNINGS_OF_A_KIND = 20


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


class RunningText:
    """The text of a binary file, or of chunks of bytes. `report` takes the warnings, which name their line."""

    def __init__(self, name: str, stream: BinaryIO | Iterable[bytes], report: Callable[[Diagnostic], None]) -> None:
        self.name = name
        self.line = 1
        self._chunks = arriving(cast(BinaryIO, stream)) if hasattr(stream, "read") else stream
        self._report = report
        self._warnings = Counter[str]()
        self._last_warned = 0, ""

    def batches(self) -> Iterator[Iterator[str]]:
        """The text in batches of pieces. After a batch, reading may have to wait, so its answers should be written.

        A piece ends with a line feed, with a NUL, or where its batch does.
        """
        decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        for chunk in self._chunks:
            for start in range(0, len(chunk), _LONGEST_BATCH):
                yield self._pieces(decoder.decode(chunk[start : start + _LONGEST_BATCH]))
        yield self._pieces(decoder.decode(b"", final=True))

    def _pieces(self, text: str) -> Iterator[str]:
        has_bad_bytes = _BAD_BYTE.search(text) is not None
        for piece in _PIECE.findall(text):
            if has_bad_bytes and (bad := _BAD_BYTE.search(piece)):
                self.warn(f"the text is not valid UTF-8 (byte 0x{ord(bad[0]) & 0xFF:02X}), and is copied", "bytes")
            yield piece
            self.line += piece[-1] == "\n"

    def warn(self, message: str, kind: str = "limit", line: int | None = None) -> None:
        """Of each kind, a line gets one warning. After many, the rest are only counted, for `finish`."""
        line = line or self.line
        if (line, kind) != self._last_warned:
            self._last_warned = line, kind
            self._warnings[kind] += 1
            if self._warnings[kind] <= _WARNINGS_OF_A_KIND:
                self._report(Diagnostic("warning", message, Place(self.name, line)))

    def finish(self) -> None:
        if more := sum(max(0, count - _WARNINGS_OF_A_KIND) for count in self._warnings.values()):
            self._report(Diagnostic("warning", f"{more} more lines of {self.name} draw such warnings"))

    def error(self, message: str, hint: str, line: int | None = None) -> LexfstError:
        return error(message, Place(self.name, line or self.line), hint)
