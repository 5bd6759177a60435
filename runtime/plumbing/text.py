"""The one reader of text: encodings, byte-order marks, line ends, and characters that only look like syntax.

A stream is decoded into *runs*. A run is a string of one or more whole lines, each ended by a line feed.
"""

import codecs
import io
import re
import select
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO, cast

from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source, error, warning

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
ODD_SPACES = "\u00a0\u2007\u2009\u202f\u200b\u3000\ufeff"
ODD_QUOTES = "“”„‟″‘’"
_MEANT = dict.fromkeys(ODD_SPACES, "a plain space") | dict.fromkeys(ODD_QUOTES, 'a straight quote (")')
_MEANT |= {"；": "';'", "\u037e": "';'", "：": "':'", "–": "'-'", "−": "'-'"}

Lines = BinaryIO | Iterable[bytes] | Iterable[str]
_BATCH = 1 << 19  # bytes of a stream that are taken at once, if that many are waiting
# A byte that cannot be decoded is kept as the lone surrogate U+DC00 plus that byte.
_KEEP_BYTES = "lexfst.keep-bytes"
_FLAW = re.compile("[\0\ud800-\udfff]")


def _keep_bytes(failure: UnicodeError) -> tuple[str, int]:
    if not isinstance(failure, UnicodeDecodeError):
        raise failure
    return chr(0xDC00 + failure.object[failure.start]), failure.end


codecs.register_error(_KEEP_BYTES, _keep_bytes)


class BadLine(str):
    """A line that holds a NUL or an undecodable byte, with U+FFFD in the place of each. `diagnostic` says so."""

    diagnostic: Diagnostic


def source_of(name: str, data: bytes | str, encoding: str = "utf-8") -> Source:
    chunks = [data.encode("utf-8", "surrogatepass")] if isinstance(data, str) else [data]
    return Source(name, "".join(decode_lines(name, chunks, "utf-8" if isinstance(data, str) else encoding)))


def arriving(stream: BinaryIO) -> Iterator[bytes]:
    """The content of an open file or pipe, in chunks. A chunk is yielded as soon as no more input is waiting."""
    read = stream.read1 if isinstance(stream, io.BufferedIOBase) else stream.read
    while chunk := read(_BATCH):
        while len(chunk) < _BATCH and _has_more(stream) and (more := read(_BATCH - len(chunk))):
            chunk += more
        yield chunk


def _has_more(stream: BinaryIO) -> bool:
    try:
        return not stream.isatty() and bool(select.select([stream], [], [], 0)[0])
    except (OSError, ValueError, TypeError):  # it is in memory
        return False


def decode_lines(name: str, chunks: Iterable[bytes], encoding: str = "utf-8") -> Iterator[str]:
    """Decode a stream into runs, each as soon as it has arrived. A line that is not text is an error."""
    for run in decode_leniently(name, chunks, encoding):
        if isinstance(run, BadLine):
            raise LexfstError(run.diagnostic)
        yield run


def decode_leniently(
    name: str, chunks: Iterable[bytes], encoding: str = "utf-8", longest_line: int | None = None
) -> Iterator[str]:
    """Like `decode_lines`, but a line that is not text is no failure: it comes by itself, as a `BadLine`.

    A line of more characters than `longest_line` may be cut after a blank. Such a run lacks the line feed.
    """
    stream = iter(chunks)
    head = b""
    for piece in stream:
        head += piece
        if len(head) >= 4 or b"\n" in head:
            break
    encoding = _detect(head, encoding)
    line = 1
    try:
        for run in _runs(chain([head], stream), encoding, longest_line):
            yield from _split_at_bad_lines(run, Place(name, line), encoding)
            line += run.count("\n")
    except UnicodeError as failure:  # a decoder that objects to the stream as a whole
        raise error(f"the text is not valid {encoding.upper()}: {failure}", Place(name, line)) from None


def _whole_lines(name: str, texts: Iterable[str]) -> Iterator[str]:
    """Like `decode_leniently`, for strings that each hold one line or more, with or without the last line end."""
    line = 1
    for text in texts:
        run = _unify_line_ends(text).removesuffix("\n") + "\n"
        yield from [text] if isinstance(text, BadLine) else _split_at_bad_lines(run, Place(name, line), "utf-8")
        line += run.count("\n")


def runs_of(name: str, lines: Lines, encoding: str = "utf-8", longest_line: int | None = None) -> Iterator[str]:
    """The runs and bad lines of a binary file, of chunks of bytes, or of strings that each hold whole lines."""
    if isinstance(lines, io.BufferedIOBase | io.RawIOBase):
        return decode_leniently(name, arriving(cast(BinaryIO, lines)), encoding, longest_line)
    pieces: Iterator[Any] = iter([lines] if isinstance(lines, str | bytes) else lines)
    if (first := next(pieces, None)) is None:
        return iter(())
    pieces = chain([first], pieces)
    if isinstance(first, str):
        return _whole_lines(name, pieces)
    return decode_leniently(name, pieces, encoding, longest_line)


def _runs(chunks: Iterable[bytes], encoding: str, longest_line: int | None) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(_KEEP_BYTES)
    begun: list[str] = []  # the pieces of a line whose end has not come
    after_return, at_start = False, True
    for chunk in chain(filter(None, chunks), [b""]):
        if not (text := decoder.decode(chunk, final=not chunk)):
            continue
        text = text.removeprefix("\ufeff") if at_start else text.removeprefix("\n") if after_return else text
        after_return, at_start = text.endswith("\r"), False
        text = _unify_line_ends(text)
        end = text.rfind("\n") + 1
        if not end and longest_line and sum(map(len, begun)) + len(text) > longest_line:
            end = text.rfind(". ") + 2 if ". " in text else text.rfind(" ") + 1
        if end:
            yield "".join([*begun, text[:end]])
            begun = []
        if rest := text[end:]:
            begun.append(rest)
    if begun:
        yield "".join([*begun, "\n"])


def _split_at_bad_lines(run: str, first: Place, encoding: str) -> Iterator[str]:
    """The run, cut before and after each bad line."""
    if _is_text(run):
        yield run
        return
    done, number = 0, first.line
    while flaw := _FLAW.search(run, done):
        start, end = run.rfind("\n", 0, flaw.start()) + 1, run.find("\n", flaw.start()) + 1 or len(run)
        if start > done:
            yield run[done:start]
        number += run.count("\n", done, start)
        line = BadLine(_FLAW.sub("\ufffd", run[start:end]))
        line.diagnostic = _bad_line_error(
            flaw[0], Place(first.file, number, flaw.start() - start + 1, line.removesuffix("\n")), encoding
        )
        yield line
        done, number = end, number + 1
    if done < len(run):
        yield run[done:]


def _is_text(run: str) -> bool:
    """Whether `_FLAW` would find nothing; this is many times as fast."""
    try:
        return "\0" not in run and (run.isascii() or bool(run.encode("utf-16-le")))
    except UnicodeEncodeError:
        return False


def _bad_line_error(flaw: str, place: Place, encoding: str) -> Diagnostic:
    if flaw == "\0":
        return Diagnostic("error", "this is not text: it holds a NUL character", place._replace(text=""))
    return Diagnostic(
        "error",
        f"the text is not valid {encoding.upper()} (byte 0x{ord(flaw) & 0xFF:02X})",
        place,
        "Save it as UTF-8, or name its code page, as in --encoding latin1 or --encoding cp1251.",
    )


def _unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _detect(head: bytes, encoding: str) -> str:
    """The encoding to use. A byte-order mark, or the look of UTF-16, overrides the user's `encoding`."""
    try:
        "".encode(encoding)
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise error(f"there is no text encoding '{encoding}'", hint="Try utf-8, latin1 or cp1251.") from None
    for mark, marked in _MARKS.items():
        if head.startswith(mark):
            return marked
    sample = head[:4096]
    if b"\0" in sample and len(head) % 2 == 0 and codecs.lookup(encoding).name not in ("utf-32-le", "utf-32-be"):
        return _unmarked_utf16(sample) or encoding
    return encoding


def _unmarked_utf16(sample: bytes) -> str | None:
    """The kind of UTF-16 that a text without a byte-order mark is in, or None if it seems to be none.

    UTF-16 has its NULs all at even or all at odd offsets, and one beside each line feed. Stray NULs in another
    encoding do not follow that pattern.
    """
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    nuls = max(even, odd)
    if nuls <= 8 * min(even, odd) or nuls * 40 <= len(sample):
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    line_feeds = sample.decode(encoding, "ignore").count("\n")
    if line_feeds > 1 or line_feeds * 2 > sample.count(b"\n") or nuls * 3 > len(sample):
        return encoding
    return None


def describe_char(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, 'unnamed')}"


def odd_space(text: str) -> str:
    """The first character that looks like a blank, is none, and has no % before it; empty if there is none."""
    match = re.search(f"(?<!%)[{ODD_SPACES}]", text)
    return match[0] if match else ""


def odd_warning(char: str, place: Place) -> Diagnostic:
    """A warning, not an error: real grammars have these by accident, and other toolkits read them as symbols."""
    hint = f"If it stands for {_MEANT[char]}, type that instead; if not, escape it."
    return warning("odd-character", f"{describe_char(char)} is read as text, not as syntax", place, hint)


def syntax_error(message: str, place: Place | None, hint: str = "") -> LexfstError:
    """An error that also names any character on its line that only looks like syntax."""
    odd = next((char for char in place.text if char in _MEANT), None) if place else None
    if odd:
        hint = f"This line has {describe_char(odd)}; if it stands for {_MEANT[odd]}, type that instead.\n{hint}"
    return error(message, place, hint)
