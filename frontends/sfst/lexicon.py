"""SFST lexicon files: one word a line, built as a trie.

A line is read from the left, a symbol at a time: `<...>` up to the next `>`, or a character, which `\\` may quote.
A colon right after a symbol pairs it with the next one. Any other colon is a symbol, as in the smiley `:-)`.
"""

import re

from lexfst.frontends.session import Session
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_PIECE = re.compile(r"<[^>]*+>|\\.|.")
_CONTENT = re.compile(r"(?:[ \t]*+(?:\\.|[^ \t]))*+")
_BEFORE_COMMENT = re.compile(r"(?:\\.|[^%])*+")


class _Labels(dict[str, int]):
    """The label of each piece of a line, as it is written."""

    def __init__(self, table: SymbolTable) -> None:
        super().__init__({"<>": EPSILON})
        self.table = table

    def __missing__(self, piece: str) -> int:
        self[piece] = self.table.add(piece[-1] if piece[0] == "\\" else piece)
        return self[piece]


def read_lexicon(source: Source, table: SymbolTable, comments: bool, session: Session) -> Graph:
    """The trie of the file's words. If `comments` is true, % starts a comment."""
    builder, label_of = GraphBuilder(), _Labels(table).__getitem__
    trie, root, end = Trie(builder), builder.add_state(), builder.add_state()
    builder.set_final(end, 0)
    for number, line in enumerate(source.text.split("\n"), 1):
        text = _prefix(_BEFORE_COMMENT, line) if comments and "%" in line else line
        if text.endswith((" ", "\t")):
            text = _prefix(_CONTENT, text)
        if not text:
            continue
        pieces = _PIECE.findall(text)
        if "<" in pieces and re.search(r"<\w+$", text):
            place = Place(source.name, number, text.rindex("<") + 1, line)
            session.warn("broken-tag", "this < is never closed, so it is read as a character", place, "Add the >.")
        if pieces[-1] == "\\":
            hint = "An entry cannot go on in the next line. For a backslash, write \\\\."
            place = Place(source.name, number, len(text), line)
            session.warn("odd-character", "this \\ quotes nothing, and is dropped", place, hint)
            pieces.pop()
        if ":" not in pieces:
            upper = lower = list(map(label_of, pieces))
        elif sides := _paired(pieces):
            labels = list(map(label_of, sides))
            upper, lower = labels[::2], labels[1::2]
        else:
            place = Place(source.name, number, len("".join(pieces)), line)
            hint = "Write <> for the empty symbol, or \\: for a colon."
            raise error("a colon needs a symbol on each side", place, hint)
        trie.add(root, upper, lower, end)
    return builder.finish()


def _prefix(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.match(text)
    return match[0] if match else ""


def _paired(pieces: list[str]) -> list[str] | None:
    """The upper and the lower symbol of each pair in turn; None if the last pair lacks its lower one."""
    sides: list[str] = []
    at, count = 0, len(pieces)
    while at < count:
        reach = 2 if at + 1 < count and pieces[at + 1] == ":" else 0
        if at + reach == count:
            return None
        sides += pieces[at], pieces[at + reach]
        at += reach + 1
    return sides
