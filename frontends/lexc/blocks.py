"""Long runs of plain entries, compiled block by block so that an edit recompiles only its own block.

A block ends after a line chosen by its content, so adding an entry does not move the ends of the others.
"""

import zlib
from array import array
from collections import Counter
from functools import partial

from lexfst.frontends.lexc.lint import needs_a_look, traits_of
from lexfst.frontends.lexc.plain import PLAIN_ENTRY, plain_entries
from lexfst.frontends.lexc.syntax import Block, Entry, keys_of
from lexfst.frontends.session import Session, digest
from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.kernels.trie import Speller, Trie
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable
from lexfst.runtime.nets.transducer import minimal

_SHORTEST_RUN = 4_000  # characters; less is quicker to read again than to fetch
_SHORTEST_BLOCK = 32_000
_LINES_TO_AN_END = 64  # on average
_FIRST_EXIT = 1 << 30


def speller_for(table: SymbolTable) -> Speller:
    return Speller(lambda symbol: (EPSILON if symbol == "@0@" else table.add(symbol), traits_of(symbol)))


class Blocks:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._text, self._heading = "", -1  # where the current LEXICON seems to end
        self._declared, self._key = -1, b""

    def take(self, text: str, start: int, multichars: list[str]) -> Block | None:
        """The block that starts here, or None if the parser had better read on."""
        if text is not self._text or start > self._heading:
            self._text, self._heading = text, text.find("\nLEXICON", start) % (len(text) + 1)
        if self._heading - start < _SHORTEST_RUN or not PLAIN_ENTRY.match(text, start, self._heading):
            return None
        if self._declared != len(multichars):
            self._declared, self._key = len(multichars), digest(multichars)
        stretch = text[start : self._end(text, start)]
        block = self._session.cached(("block", self._key, stretch.encode()), partial(_compile, stretch, multichars))
        return block if block.length else None

    def _end(self, text: str, start: int) -> int:
        end = text.find("\n", start + _SHORTEST_BLOCK, self._heading)
        while end >= 0:
            begin, end = end, text.find("\n", end + 1, self._heading)
            if end >= 0 and zlib.crc32(text[begin:end].encode()) % _LINES_TO_AN_END == 0:
                return end
        return self._heading


def _compile(text: str, multichars: list[str]) -> Block:
    entries: list[Entry] = []
    length = plain_entries(text, 0, entries)
    table, sketch = SymbolTable(), Sketch()
    speller, trie, root, end = speller_for(table), Trie(sketch), sketch.add_state(), sketch.add_state()
    sketch.set_final(end, 0)
    for symbol in multichars:
        speller.learn(symbol)
    exits: dict[str, int] = {}
    seen: set[int] = set()
    notable, others = [], []
    for entry in entries:
        upper, lower, continuation, weight, _, _ = entry
        is_first = continuation not in exits
        if is_first:
            label = _FIRST_EXIT + len(exits)
            exits[continuation] = sketch.add_state()
            sketch.add_arc(exits[continuation], label, label, 0, end)
        traits = speller.add_entry(trie, root, upper, lower, weight, exits[continuation])
        if is_first or traits not in seen:
            notable.append(entry)
            if not needs_a_look(traits):
                seen.add(traits)
        else:
            others.append(entry)
    graph = minimal(sketch.finish())
    used = sorted({EPSILON, *(label for pair in graph.labels() for label in pair)})
    places = {label: place for place, label in enumerate(used)}
    return Block(
        length,
        [table.names[label] for label in used if label < _FIRST_EXIT],
        dict.fromkeys(exits, 0) | Counter([entry.continuation for entry in others]),
        graph.relabelled(lambda upper, lower: [(places[upper], places[lower])]),
        notable,
        "\n".join(keys_of(others)),
        array("i", [entry.offset for entry in others]),
    )
