"""What the compiling functions take as a source."""

import os
from collections.abc import Sequence
from functools import cached_property

from lexfst.compat.source_kinds import Kind, kind_by_content, kind_by_name, likely_kind
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.digests import digest
from lexfst.runtime.plumbing.files import StrPath, read_bytes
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
        """A digest of the name and the content, for use in cache keys."""
        return digest(self.name, self.data, self.encoding)


Text = str | os.PathLike[str] | Input  # a str is source text, and a path names a file


def kind_of(file: StrPath | Input, encoding: str = "utf-8") -> Kind:
    """What a file holds: compiled, lexc, twolc, xfst, sfst, pmatch, yaml, pairs, regtest, or unknown."""
    item = file if isinstance(file, Input) else Input(os.fspath(file), read_bytes(file), encoding)
    sure = kind_by_content(item.name, item.data, item.encoding)
    if sure != "unknown":
        return sure
    if (named := kind_by_name(item.name)) != "unknown":
        return named
    return likely_kind(item.source().text)


def listed(texts: Text | Sequence[Text]) -> list[Text]:
    if isinstance(texts, str | os.PathLike | Input):
        return [texts]
    if isinstance(texts, bytes) or hasattr(texts, "save"):
        what = (
            "bytes, which load() takes" if isinstance(texts, bytes) else "a compiled result, which compose() takes"
        )
        raise TypeError(f"a source is a str of text or a Path, not {what}")
    return list(texts)
