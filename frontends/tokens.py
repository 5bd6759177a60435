"""Tokens, which the scanners of all languages make, and the errors that point at one."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, Source
from lexfst.runtime.plumbing.text import syntax_error

END = "end"
ESCAPE_HINT = "To use a special character as a symbol, put % before it."
_ESCAPE = re.compile(r"%(.)", re.DOTALL)


class Token(NamedTuple):
    """A piece of the source. `kind` is the name of a terminal, such as "WORD", or an operator's own spelling."""

    kind: str
    text: str
    source: Source
    offset: int

    @property
    def end(self) -> int:
        return self.offset + len(self.text)

    def place(self) -> Place:
        return self.source.place(self.offset)

    def error(self, message: str, hint: str = "") -> LexfstError:
        return syntax_error(message, self.place(), hint)

    def unexpected(self, wanted: str, hint: str = "") -> LexfstError:
        """The error "expected WANTED, but found" this token."""
        found = "the end of the line" if self.text == "\n" else f"'{self.text[:40]}'" if self.text else "the end"
        return self.error(f"expected {wanted}, but found {found}", hint)


def unescape(text: str) -> str:
    """The text without the % signs that Xerox's languages put before special characters."""
    if "%%" in text or text.endswith("%"):
        return _ESCAPE.sub(r"\1", text)
    return text.replace("%", "")


def keyword_hint(word: str, keywords: Iterable[str]) -> str:
    """The hint for a word that is one of the keywords in the wrong case. Empty for any other word."""
    spellings = [keyword for keyword in keywords if keyword.lower() == word.lower()]
    is_miscased = spellings and word not in spellings
    return f"Upper and lower case matter in keywords: write {spellings[0]}." if is_miscased else ""


def check_depth(depth: int, token: Token) -> None:
    if depth > limits.current().nesting:
        raise limits.refusal("nesting", "this expression", token.place())
