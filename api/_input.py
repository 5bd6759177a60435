"""What the compiling functions take as a source."""

import os
from collections.abc import Sequence
from functools import cached_property

from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.digests import digest
from lexfst.runtime.plumbing.text import source_of


class Input:
    """A source or a compiled file that is already in memory. `name` is what diagnostics call it."""

    def __init__(self, name: str, data: bytes | str, encoding: str = "utf-8") -> None:
        self.name = name
        self.data = data.encode("utf-8", "surrogatepass") if isinstance(data, str) else data
        self.encoding = "utf-8" if isinstance(data, str) else encoding

    def source(self) -> Source:
        """The decoded text, with its name."""
        return source_of(self.name, self.data, self.encoding)

    @cached_property
    def key(self) -> bytes:
        """Stands for the name and the content in a key of the cache."""
        return digest(self.name, self.data, self.encoding)


Text = str | os.PathLike[str] | Input  # a str is source text, and a path names a file


def listed(texts: Text | Sequence[Text]) -> list[Text]:
    if isinstance(texts, str | os.PathLike | Input):
        return [texts]
    if isinstance(texts, bytes) or hasattr(texts, "save"):
        what = (
            "bytes, which load() takes" if isinstance(texts, bytes) else "a compiled result, which compose() takes"
        )
        raise TypeError(f"a source is a str of text or a Path, not {what}")
    return list(texts)
