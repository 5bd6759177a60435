"""The open documents, and the protocol's positions in them.

lexfst counts characters from 1. The protocol counts code units from 0, in UTF-16 unless another encoding is
agreed on. In `𐐷a` the first letter takes two units, so the `a` is at lexfst's column 2 and the protocol's offset 2.

The protocol's lines end only at \\n, \\r\\n and \\r. pygls's documents also end a line at a form feed or U+2028,
which is why they are not used.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote_to_bytes, urlsplit

from lsprotocol import types

from lexfst import Place

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")
_CODECS = {"utf-16": ("utf-16-le", 2), "utf-8": ("utf-8", 1), "utf-32": ("utf-32-le", 4)}
_BYTE_ORDER_MARK = "\ufeff"  # which lexfst does not count


class Cursor(NamedTuple):
    """A place as a workspace takes it."""

    path: Path
    line: int
    column: int


class Buffer:
    def __init__(self, uri: str, text: str, version: int) -> None:
        self.uri = uri
        self.version = version
        self.text = text
        self.lines = _split(text)


def _split(text: str) -> list[str]:
    """Each line with its end; the last has none."""
    last = max(text.rfind("\n"), text.rfind("\r")) + 1
    return [*_LINE.findall(text, 0, last), text[last:]]


class Buffers:
    def __init__(self) -> None:
        self.encoding = "utf-16"
        self.by_path: dict[Path, Buffer] = {}

    def texts(self) -> dict[Path, str]:
        return {path: buffer.text for path, buffer in self.by_path.items()}

    def change(self, path: Path, params: types.DidChangeTextDocumentParams) -> None:
        buffer = self.by_path[path]
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                self._replace_range(buffer.lines, change.range, change.text)
            else:
                buffer.lines = _split(change.text)
        buffer.text, buffer.version = "".join(buffer.lines), params.text_document.version

    def _replace_range(self, lines: list[str], place: types.Range, text: str) -> None:
        (first, start), (last, end) = sorted([self._index(lines, place.start), self._index(lines, place.end)])
        before = max(0, first - 1)  # the line before may end in \r, and the new text may start with \n
        joined = _split("".join([*lines[before:first], lines[first][:start], text, lines[last][end:]]))
        lines[before : last + 1] = joined if last == len(lines) - 1 else joined[:-1]

    def _index(self, lines: list[str], position: types.Position) -> tuple[int, int]:
        """The line, and the number of characters before the position. One past the end is moved to the end."""
        if position.line >= len(lines):
            return len(lines) - 1, len(lines[-1])
        units = 0
        line = lines[position.line].rstrip("\r\n")
        for index, char in enumerate(line):
            units += self._units(char)
            if units > position.character:
                return position.line, index
        return position.line, len(line)

    def _units(self, text: str) -> int:
        codec, size = _CODECS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def cursor(self, uri: str, position: types.Position) -> Cursor | None:
        """None if the document is not an open file."""
        path = path_of(uri)
        if path is None or path not in self.by_path:
            return None
        line, index = self._index(self.by_path[path].lines, position)
        return Cursor(path, line + 1, index + 1 - len(self._byte_order_mark(path, line + 1)))

    def position(self, place: Place) -> types.Position:
        before = place.text[: place.column - 1].ljust(place.column - 1)
        return types.Position(place.line - 1, self._units(self._byte_order_mark(place.file, place.line) + before))

    def offsets(self, path: Path, line: int, first_column: int, end_column: int) -> tuple[int, int]:
        """The protocol's offsets of two columns in a line of an open file."""
        text = self.by_path[path].lines[line - 1]
        if text.isascii():
            return first_column - 1, end_column - 1
        skipped = len(self._byte_order_mark(path, line))
        return self._units(text[: skipped + first_column - 1]), self._units(text[: skipped + end_column - 1])

    def range(self, start: Place, end: Place) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def _byte_order_mark(self, file: str | Path, line: int) -> str:
        buffer = self.by_path.get(Path(file)) if line == 1 else None
        return _BYTE_ORDER_MARK if buffer and buffer.text.startswith(_BYTE_ORDER_MARK) else ""

    def uri_of(self, file: str) -> str:
        """The URI of a file. For an open file it is spelt as the editor spelt it."""
        buffer = self.by_path.get(Path(file))
        return buffer.uri if buffer else Path(file).as_uri()


def path_of(uri: str) -> Path | None:
    """The local file that a URI names, or None. `file:///a`, `file:/a` and `file://localhost/a` are the same."""
    try:
        parts = urlsplit(uri)
        name = os.fsdecode(unquote_to_bytes(parts.path))  # a file's name need not be UTF-8
    except ValueError:
        return None
    is_local = parts.scheme == "file" and parts.netloc.lower() in ("", "localhost", os.uname().nodename.lower())
    if not is_local or not name.startswith("/") or "\0" in name:
        return None
    return Path(os.path.normpath(f"/{name.lstrip('/')}"))
