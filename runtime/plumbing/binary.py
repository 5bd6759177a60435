"""Reading little-endian binary data that may be damaged."""

import struct
from typing import Any

from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, error


class Reader:
    """A cursor over bytes. Every length is checked against what is left before anything is allocated."""

    def __init__(self, name: str, data: bytes, kind: str, offset: int = 0) -> None:
        self.name = name
        self.data = data
        self.kind = kind
        self.offset = offset

    @property
    def left(self) -> int:
        return len(self.data) - self.offset

    def damaged(self, cause: str) -> LexfstError:
        place = Place(self.name, 1, self.offset + 1)
        return error(f"this {self.kind} file is damaged: {cause}", place, "Copy it or build it again.")

    def unsupported(self, what: str, hint: str) -> LexfstError:
        return error(f"cannot read {what}", Place(self.name, 1, self.offset + 1), hint)

    def skip(self, size: int) -> int:
        """Pass so many bytes without copying them, and give the offset of the first."""
        if not 0 <= size <= self.left:
            raise self.damaged(f"it is cut short ({size} bytes are announced, {self.left} are left)")
        self.offset += size
        return self.offset - size

    def take(self, size: int) -> bytes:
        return self.data[self.skip(size) : self.offset]

    def fields(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack("<" + layout, self.take(struct.calcsize("<" + layout)))

    def number(self, layout: str) -> int:
        return int(self.fields(layout)[0])

    def table(self, layout: str, count: int) -> list[tuple[Any, ...]]:
        return list(struct.iter_unpack("<" + layout, self.take(count * struct.calcsize("<" + layout))))

    def text(self, size: int, encoding: str = "utf-8") -> str:
        try:
            return self.take(size).decode(encoding)
        except UnicodeDecodeError:
            raise self.damaged("a name is not valid UTF-8") from None

    def terminated_text(self, encoding: str = "utf-8") -> str:
        end = self.data.find(b"\0", self.offset)
        if end < 0:
            raise self.damaged("it is cut short inside a name")
        return self.text(end + 1 - self.offset, encoding)[:-1]
