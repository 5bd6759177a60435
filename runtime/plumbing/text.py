"""The one reader of text: encodings, byte-order marks, line ends, and characters that only look like syntax."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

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


def source_of(name: str, data: bytes | str, encoding: str = "utf-8") -> Source:
    chunks = [data.encode("utf-8", "surrogatepass")] if isinstance(data, str) else [data]
    return Source(name, "".join(decode_lines(name, chunks, "utf-8" if isinstance(data, str) else encoding)))


def decode_lines(name: str, chunks: Iterable[bytes], encoding: str = "utf-8") -> Iterator[str]:
    """Decode a stream into runs of whole lines, each as soon as it has arrived, all ended by line feeds."""
    stream = iter(chunks)
    head = b""
    for piece in stream:
        head += piece
        if len(head) >= 4 or b"\n" in head:
            break
    encoding = _detect(head, encoding)
    decoder = codecs.getincrementaldecoder(encoding)()
    pending, line, after_return, at_start = "", 1, False, True
    for chunk in filter(lambda chunk: chunk != b"", chain([head], stream, [None])):
        try:
            text = decoder.decode(chunk or b"", final=chunk is None)
        except UnicodeError as failure:
            raise _undecodable(name, encoding, failure, line, pending) from None
        if not text:
            continue
        text = text.removeprefix("\ufeff") if at_start else text.removeprefix("\n") if after_return else text
        after_return, at_start = text.endswith("\r"), False
        lines, newline, pending = (pending + _unify(text)).rpartition("\n")
        if "\0" in lines or "\0" in pending:
            whole = Source(name, lines + newline + pending)
            place = whole.place(whole.text.index("\0"))
            raise error(
                "this is not text: it holds a NUL character", Place(name, line + place.line - 1, place.column)
            )
        if newline:
            line += lines.count("\n") + 1
            yield lines + newline
    if pending:
        yield pending + "\n"


def _unify(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _detect(head: bytes, encoding: str) -> str:
    """What the bytes say of themselves comes before what the user says of them."""
    try:
        "".encode(encoding)
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise error(f"there is no text encoding '{encoding}'", hint="Try utf-8, latin1 or cp1251.") from None
    for mark, marked in _MARKS.items():
        if head.startswith(mark):
            return marked
    sample = head[:4096]
    if b"\0" in sample and codecs.lookup(encoding).name not in ("utf-32-le", "utf-32-be"):
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) > 8 * min(even, odd) and max(even, odd) * 40 > len(sample) and len(head) % 2 == 0:
            return "utf-16-be" if even > odd else "utf-16-le"
    return encoding


def _undecodable(name: str, encoding: str, failure: UnicodeError, line: int, pending: str) -> LexfstError:
    data, start = getattr(failure, "object", b""), getattr(failure, "start", 0)
    before = pending + _unify(data[:start].decode(encoding, "replace"))
    begun = before.rpartition("\n")[2]
    rest = _unify(data[start : start + 200].decode(encoding, "replace")).partition("\n")[0]
    return error(
        f"the text is not valid {encoding.upper()} (byte 0x{data[start : start + 1].hex().upper()})",
        Place(name, line + before.count("\n"), len(begun) + 1, begun + rest),
        "Save it as UTF-8, or name its code page, as in --encoding latin1 or --encoding cp1251.",
    )


def describe_char(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, 'unnamed')}"


def odd_space(text: str) -> str:
    """The first character that looks like a blank, is none, and has no % before it; empty if there is none."""
    match = re.search(f"(?<!%)[{ODD_SPACES}]", text)
    return match[0] if match else ""


def odd_warning(char: str, place: Place) -> Diagnostic:
    """Real grammars have these by accident and the peers read them as symbols, so they are no error."""
    hint = f"If it stands for {_MEANT[char]}, type that instead; if not, escape it."
    return warning("odd-character", f"{describe_char(char)} is read as text, not as syntax", place, hint)


def syntax_error(message: str, place: Place | None, hint: str = "") -> LexfstError:
    """An error that also names any character on its line that only looks like syntax."""
    odd = next((char for char in place.text if char in _MEANT), None) if place else None
    if odd:
        hint = f"This line has {describe_char(odd)}; if it stands for {_MEANT[odd]}, type that instead.\n{hint}"
    return error(message, place, hint)
