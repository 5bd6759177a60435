"""A TOML document with the places of its keys and strings, which `tomllib` does not keep."""

import re
import tomllib
from collections import defaultdict
from typing import Any

from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, Source, error
from lexfst.runtime.plumbing.text import syntax_error

Key = tuple[str, ...]  # the names of the tables around a key, then its own

_DEEPEST = 100  # brackets within each other, and parts of a dotted key. A project needs two.
_LONGEST_WORD = 1000  # characters of a number or a bare key
_STRING = "|".join([r'"""(?:\\.|[^\\])*?"{3,5}', r"'''.*?'{3,5}", r'"(?!"")(?:\\.|[^"\\])*"', r"'(?!'')[^']*'"])
_TOKEN = re.compile(
    rf"""#[^\n]*|(?P<string>{_STRING})|(?P<unclosed>["'])|(?P<bare>[\w-]+)|(?P<mark>[][{{}}=,\n])""", re.DOTALL
)


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._latest = 0, source.place(0)  # an offset and its place
        _require_within_limits(source)
        try:
            self.values: dict[str, Any] = tomllib.loads(source.text)
        except (ValueError, RecursionError) as failure:
            raise _syntax_error(source, failure) from None
        self._keys: dict[Key, int] = {}
        self._strings: dict[Key, list[int]] = defaultdict(list)
        self._locate()

    def key_place(self, key: Key) -> Place:
        return self._place(self._keys.get(key, 0))

    def string_place(self, key: Key, number: int) -> Place:
        """Where the key's value has its string of that number, counted from 0."""
        offsets = self._strings[key]
        return self._place(offsets[number]) if number < len(offsets) else self.key_place(key)

    def _place(self, offset: int) -> Place:
        """The place of an offset. Places on one line share one copy of its text, as it may hold many names."""
        known, place = self._latest
        column = place.column + offset - known
        place = place._replace(column=column) if 0 < column <= len(place.text) else self.source.place(offset)
        self._latest = offset, place
        return place

    def _locate(self) -> None:
        """Note the offset of each key and string. The text is valid TOML, so telling keys from values is enough."""
        table: Key = ()
        key: Key = ()
        opened: list[tuple[str, Key]] = []  # the brackets of a value that are open, each with its key
        in_value = False
        for token in _TOKEN.finditer(self.source.text):
            mark = token["mark"]
            if token.lastgroup in ("string", "bare") and not in_value:
                key = (*key, next(iter(tomllib.loads(f"{token[0]} = 0"))))
                self._keys.setdefault(key, token.start())
            elif token.lastgroup == "string":
                self._strings[key].append(token.start())
            elif mark == "=":
                in_value = True
            elif mark in ("[", "{") and in_value:
                opened.append((mark, key))
                in_value = mark == "["
            elif mark in ("]", "}") and opened:
                key, in_value = opened.pop()[1], True
            elif mark == "," and opened[-1][0] == "{":
                key, in_value = opened[-1][1], False
            elif mark == "[":  # a table's heading starts
                key = ()
            elif mark == "]":
                table = key
            elif mark == "\n" and not opened:
                key, in_value = table, False


def _require_within_limits(source: Source) -> None:
    """Refuse a text that would overwhelm tomllib.

    tomllib recurses at each bracket, and takes quadratic time over a key's parts or a number's digits.
    """
    depth = parts = previous_end = 0
    for token in _TOKEN.finditer(source.text):
        if token.lastgroup == "unclosed":  # tomllib stops there
            return
        depth += (token["mark"] in ("[", "{")) - (token["mark"] in ("]", "}"))
        is_dotted = "." in source.text[previous_end : token.start()]
        parts, previous_end = parts + 1 if is_dotted else 1, token.end()
        if max(depth, parts) > _DEEPEST:
            raise error(
                f"this nests too deeply: it passes the limit of {_DEEPEST} levels", source.place(token.start())
            )
        if len(token["bare"] or "") > _LONGEST_WORD:
            raise error(f"this word passes the limit of {_LONGEST_WORD} characters", source.place(token.start()))


def _syntax_error(source: Source, failure: Exception) -> LexfstError:
    reason, _, where = str(failure).partition(" (at ")
    offset = len(source.text)
    if position := re.match(r"line (\d+), column (\d+)", where):
        offset = (
            sum(len(line) + 1 for line in source.text.split("\n")[: int(position[1]) - 1]) + int(position[2]) - 1
        )
    if isinstance(failure, RecursionError):
        reason = "it nests too deeply"
    hint = 'A line is key = "text" or key = ["one", "two"], and each key stands once.'
    return syntax_error(f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}", source.place(offset), hint)
