"""Long runs of plain entries, compiled block by block so that an edit recompiles only its own block.

A block is the minimal graph of its entries. It does not know the lexicons that follow it, so an entry ends in an
arc that stands for its continuation class, an *exit*:

    cat N ;  cow N ;  cut V ;      is      c [ a t | o w ] <exit N>  |  c u t <exit V>

Where a block ends is decided by the checksums of its lines, and not by counting them. So adding an entry to one
block does not move the ends of the others, which are still found in the cache.
"""

import unicodedata
import zlib
from array import array
from collections import Counter
from functools import partial

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.forms import COMBINING, needs_lint, speller_for
from lexfst.frontends.lexc.plain_entries import plain_entries, plain_pattern
from lexfst.frontends.lexc.syntax import Block, Entry, keys_of
from lexfst.frontends.session import Session, digest
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.symbols import EPSILON, SymbolTable
from lexfst.runtime.nets.transducer import minimal

_SHORTEST_RUN = 4_000  # characters; a shorter run is quicker to read again than to fetch from the cache
_SHORTEST_BLOCK = 32_000  # characters; only the last block of a run is shorter
_MEAN_EXTRA_LINES = 64  # past its shortest length, a block ends at one line in so many
_FIRST_EXIT = 1 << 30  # above the label of any symbol


class Blocks:
    """Finds the blocks of one file, and compiles them or takes them from the cache."""

    def __init__(self, session: Session, dialect: Dialect) -> None:
        self._session = session
        self._dialect = dialect
        self._heading = -1  # where the current LEXICON seems to end
        self._declared = -1  # how many multi-character symbols `_key` covers
        self._key = b""

    def take(self, text: str, start: int, multichars: list[str]) -> Block | None:
        """The block that starts here. None if no plain entry does, or too little is left of the LEXICON."""
        if start > self._heading:
            found = text.find("\nLEXICON", start)
            self._heading = found if found >= 0 else len(text)
        if self._heading - start < _SHORTEST_RUN or not plain_pattern(self._dialect).match(
            text, start, self._heading
        ):
            return None
        if self._declared != len(multichars):
            self._declared, self._key = len(multichars), digest(self._dialect, multichars)
        stretch = text[start : self._end(text, start)]
        work = partial(_compile, stretch, multichars, self._dialect)
        block = self._session.cached(("block", self._key, stretch.encode()), work)
        return block if block.length else None

    def _end(self, text: str, start: int) -> int:
        """Where a block ends: after the first line past its shortest length that has a fitting checksum."""
        end = text.find("\n", start + _SHORTEST_BLOCK, self._heading)
        while end >= 0:
            begin, end = end, text.find("\n", end + 1, self._heading)
            if end >= 0 and zlib.crc32(text[begin:end].encode()) % _MEAN_EXTRA_LINES == 0:
                return end
        return self._heading


def _compile(text: str, multichars: list[str], dialect: Dialect) -> Block:
    """The block of as many plain entries as the text starts with."""
    entries: list[Entry] = []
    length = plain_entries(text, 0, entries, dialect)
    table, builder = SymbolTable(), GraphBuilder()
    speller, trie = speller_for(table, dialect), Trie(builder)
    root, end = builder.add_state(), builder.add_state()
    builder.set_final(end, 0)
    for symbol in multichars:
        speller.learn(symbol)
    exits: dict[str, int] = {}  # the state before each continuation's exit
    harmless: set[int] = set()  # traits (see forms.py) of which lint needs one example, and has one in `notable`
    beside_marks: set[int] = set()  # the labels of notable entries that have combining marks
    notable, others = [], []
    for entry in entries:
        upper, lower, continuation, weight, _, _ = entry
        is_first = continuation not in exits
        if is_first:
            label = _FIRST_EXIT + len(exits)
            exits[continuation] = builder.add_state()
            builder.add_arc(exits[continuation], label, label, 0, end)
        traits = speller.add_entry(trie, root, upper, lower, weight, exits[continuation])
        is_unremarkable = traits in harmless
        if traits & COMBINING and not needs_lint(traits & ~COMBINING):
            # Every word of an Indic script has combining marks, but lint needs only the entries that are not in
            # NFC. An entry with a new symbol is notable too, since notable entries decide the order of the symbols.
            labels = speller.cut(upper) if lower == upper else speller.cut(upper) + speller.cut(lower)
            is_unremarkable = beside_marks.issuperset(labels) and unicodedata.is_normalized(
                "NFC", f"{upper} {lower}"
            )
            beside_marks.update(() if is_unremarkable else labels)
        if is_first or not is_unremarkable:
            notable.append(entry)
            if not needs_lint(traits):
                harmless.add(traits)
        else:
            others.append(entry)
    graph = minimal(builder.finish())
    used = sorted({EPSILON, *(label for pair in graph.labels() for label in pair)})
    places = {label: place for place, label in enumerate(used)}
    return Block(
        length=length,
        symbols=[table.names[label] for label in used if label < _FIRST_EXIT],
        continuations=dict.fromkeys(exits, 0) | Counter([entry.continuation for entry in others]),
        graph=graph.relabelled(lambda upper, lower: [(places[upper], places[lower])]),
        notable=notable,
        keys="\n".join(keys_of(others)),
        offsets=array("i", [entry.offset for entry in others]),
    )
