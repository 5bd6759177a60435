"""SFST lexicon files: one word a line, built as a trie."""

import re

from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import Graph, Sketch
from lexfst.runtime.kernels.trie import Trie
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_PIECE = re.compile(r"<(?:\\.|[^>\\])*>|\\.|.")
_CONTENT = re.compile(r"(?:[ \t]*+(?:\\.|[^ \t]))*+")
_BEFORE_COMMENT = re.compile(r"(?:\\.|[^%])*+")
_COLON = -1


class _Labels(dict[str, int]):
    """The label of each piece of a line, as it is written."""

    def __init__(self, table: SymbolTable) -> None:
        super().__init__({":": _COLON, "<>": EPSILON})
        self.table = table

    def __missing__(self, piece: str) -> int:
        self[piece] = self.table.add(re.sub(r"\\(.)", r"\1", piece))
        return self[piece]


def read_lexicon(source: Source, table: SymbolTable, comments: bool, session: Session) -> Graph:
    sketch, labels = Sketch(), _Labels(table)
    trie, root, end = Trie(sketch), sketch.add_state(), sketch.add_state()
    sketch.set_final(end, 0)
    for number, line in enumerate(source.text.split("\n"), 1):
        text = _prefix(_BEFORE_COMMENT, line) if comments and "%" in line else line
        if text.endswith((" ", "\t")):
            text = _prefix(_CONTENT, text)
        if not text:
            continue
        pieces = _PIECE.findall(text)
        upper = lower = [labels[piece] for piece in pieces]
        if "<" in pieces and re.search(r"<\w+$", text):
            place = Place(source.name, number, text.rindex("<") + 1, line)
            session.warn("broken-tag", "this < is never closed, so it is read as a character", place, "Add the >.")
        if _COLON in upper:
            upper, lower = _paired(upper, pieces, Place(source.name, number, 1, line))
        trie.add(root, upper, lower, end)
    return sketch.finish()


def _prefix(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.match(text)
    return match[0] if match else ""


def _paired(labels: list[int], pieces: list[str], place: Place) -> tuple[list[int], list[int]]:
    """The two sides of a line in which colons join the symbols beside them."""
    upper, lower, at = [], [], 0
    while at < len(labels):
        paired = labels[at + 1 : at + 2] == [_COLON]
        both = labels[at], labels[at + 2] if paired and at + 2 < len(labels) else _COLON if paired else labels[at]
        if _COLON in both:
            column = len("".join(pieces[: labels.index(_COLON, at)])) + 1
            hint = "Write <> for the empty symbol, or \\: for a colon."
            raise error("a colon needs a symbol on each side", place._replace(column=column), hint)
        upper.append(both[0])
        lower.append(both[1])
        at += 3 if paired else 1
    return upper, lower
