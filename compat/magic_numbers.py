"""Telling the formats apart by their first bytes, without importing the module of any format."""

import re
from typing import NamedTuple

_READABLE = {
    "openfst": rb"\xd6\xfd\xb2\x7e",
    "far": rb"\x5c\xf3\xb2\x7e|\x5c\x51\x56\x00",
    "hfst": rb"HFST\0",
    # Sizes, nine truth values and a name for epsilon. The first byte is a count, so it may look like SFST's.
    "hfstol": rb"(?!\0\0).{20}(?:[\0\x01]\0\0\0){9}(?:@_EPSILON_SYMBOL_@|@0@|<>|)\0",
    "gzip": rb"\x1f\x8b",
    "foma": rb"##foma-net",
    "sfst": rb"a...[\0-\x03][\0\x01]",
    # The second byte is 1 for UTF-8, and 0 for an eight-bit code. The look-ahead excludes text in UTF-16.
    "sfst-compact": rb"c(?:\x01|\0(?!(?:[\t-~]\0){3}))",
    "sfst-low-memory": rb"l(?:\x01|\0(?!(?:[\t-~]\0){3}))",
    "att": rb"\d+\t\d+\t",
    "prolog": rb"network\([^\n]*\)\.\s",
}


class Unreadable(NamedTuple):
    """A kind of file that lexfst recognizes but cannot read."""

    signature: bytes
    what: str
    hint: str


_UNREADABLE = [
    Unreadable(
        b"LTTB", "a compiled dictionary of lttoolbox", "lt-print writes it as AT&T text, which lexfst reads."
    ),
    Unreadable(
        b"n:\x01\x00\xfaQ\x03\x00", "a Voikko transducer (VFST)", "Use the AT&T text that it was made from."
    ),
    Unreadable(b"t\xfb\xb2\x7e", "a symbol table of OpenFst's, with no net", "Name the FST's file instead."),
    Unreadable(b"PK\x03\x04", "a zip archive, such as a .zhfst speller", "Unpack it, and name a net from inside."),
    Unreadable(b"\xfd7zXZ\0", "compressed with xz", "Unpack it first."),
    Unreadable(b"BZh", "compressed with bzip2", "Unpack it first."),
    Unreadable(b"\x28\xb5\x2f\xfd", "compressed with zstd", "Unpack it first."),
    Unreadable(
        b"version https://git-lfs", "a pointer of Git LFS, not the file itself", "Fetch it with git lfs pull."
    ),
]


def format_of(data: bytes) -> str | None:
    """The format's name, or None. AT&T text or Prolog facts that start in an unusual way also give None."""
    return next((name for name, pattern in _READABLE.items() if re.match(pattern, data, re.DOTALL)), None)


def unreadable(data: bytes) -> Unreadable | None:
    return next((kind for kind in _UNREADABLE if data.startswith(kind.signature)), None)
