"""Look-up in one direction of a net.

Nearly every word is answered by a plain depth-first walk (`kernels/lookup/depth_first.py`). The walk gives up on a
word with very many paths, or whose flags fail late. Such a word takes three steps:

    1. Its *lattice* is built: a graph of all ways to read it, whose states are (state of the net, position).
    2. The lattice's flags are compiled away (`flag_elimination.py`).
    3. The outputs are listed, lightest first, as far as they are wanted (`best_strings.py`).

If that would make too large a graph, the lattice's paths are searched one by one instead (`paths.py`).
"""

import unicodedata
from collections.abc import Sequence
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.depth_first import DepthFirstLookup, spelt
from lexfst.runtime.nets.best_strings import BestStrings
from lexfst.runtime.nets.flag_elimination import resolve, state_budget
from lexfst.runtime.nets.paths import succeeding_paths
from lexfst.runtime.nets.symbols import OTHER, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits

ENDLESS_RESULTS = 100  # how many results of an infinitely ambiguous input are given
_PATHS_A_RESULT = 20  # a search tries so many paths for each result, since several paths may spell one text
_SPARE_STATES = 50_000

Word = str | Sequence[int]  # text, or labels


class Answer(NamedTuple):
    """Distinct outputs with their weights, lightest first. If outputs may be missing, `note` says why."""

    outputs: list[tuple[str, float]]
    note: str = ""
    endless: bool = False


class Printed(NamedTuple):
    """The answers to some lines in the layout of the look-up commands, and the notes on them."""

    output: bytes
    notes: list[str]


class Lookup:
    """A net that is ready for look-up from its lower side (`upward`) or from its upper side.

    A method that is given `best` looks for only that many of the lightest outputs. With `as_foma`, words are cut
    into symbols and flags are obeyed as in foma, and an unknown symbol is written as `?`.
    """

    def __init__(
        self,
        net: Transducer,
        upward: bool,
        obey_flags: bool = True,
        show_flags: bool = False,
        as_foma: bool = False,
    ) -> None:
        self._flags = flags_in(net.symbols, as_foma)
        texts = ["?" if name == OTHER else name for name in net.symbols] if as_foma else net.symbols
        self._depth_first = DepthFirstLookup(net.graph, texts, self._flags, upward, obey_flags, show_flags, as_foma)

    def exact(self, word: Word, best: int | None = None) -> Answer:
        """The answer for a word just as it is."""
        most = limits.current().results
        outputs = self._depth_first.outputs(word, min(best or most, most), most)
        return self._from_lattice(word, best) if outputs is None else Answer(outputs)

    def answer(self, word: str, best: int | None = None) -> Answer:
        """Like `exact`, but a miss is tried in the other Unicode normal forms, then without blanks at its ends."""
        answer = self.exact(word, best)
        if answer.outputs:
            return answer
        for form in ("NFC", "NFD"):
            variant = unicodedata.normalize(form, word)
            if variant != word and (other := self.exact(variant, best)).outputs:
                if not self._depth_first.knows(word):
                    return other
                # The net has the characters of both spellings, so it may well mean to tell them apart.
                return Answer([], f"'{word}' is not found, but its spelling in Unicode normal form {form} is")
        if (bare := word.strip()) and bare != word and self.answer(bare, 1).outputs:
            return Answer([], f"'{word}' is not found, but it is without the blank at its start or end")
        return answer

    def answer_lines(self, lines: bytes, best: int | None = None, exact: bool = False) -> Printed:
        """Like `answer`, or like `exact`, for each line of UTF-8 text."""
        notes = []

        def fallback(word: str) -> list[tuple[str, float]]:
            answer = self.exact(word, best) if exact else self.answer(word, best)
            if answer.note:
                notes.append(answer.note)
            return answer.outputs

        most = limits.current().results
        return Printed(self._depth_first.answer_lines(lines, min(best or most, most), most, fallback), notes)

    def _from_lattice(self, word: Word, best: int | None = None) -> Answer:
        name = f"'{word[:60]}'" if isinstance(word, str) else "the input"
        limit = limits.current().results
        is_enough = best is not None and best <= limit  # the caller wants no more than the limit allows
        wanted = best if best and is_enough else limit + 1
        with limits.blaming(f"the look-up of {name}"):
            lattice, texts = self._depth_first.lattice(word, limits.current().states)
            try:
                with limits.limits(states=min(limits.current().states, state_budget(lattice))):
                    strings = BestStrings(_characters(resolve(lattice, self._flags), texts))
            except OverflowError:
                found = self._searched(lattice, texts, wanted, name)
            else:
                if strings.endless and best is None:
                    wanted = min(limit, ENDLESS_RESULTS)
                found = Answer(strings.best(wanted), endless=strings.endless)
        outputs, note = sorted(found.outputs[:limit], key=itemgetter(1)), found.note
        if found.endless and not is_enough:
            note = f"{name} has infinitely many results; the first {len(outputs)} are given"
        elif len(found.outputs) > limit:
            note = f"{name} has more results than the {limit} given (limit results={limit})"
        return Answer(outputs, note, found.endless)

    def _searched(self, lattice: Graph, texts: Sequence[str], wanted: int, name: str) -> Answer:
        found: dict[str, float] = {}
        paths = succeeding_paths(lattice, self._flags, by_weight=True)
        try:
            for path, weight in islice(paths, wanted * _PATHS_A_RESULT):
                found.setdefault("".join([texts[lower] for _, lower in path]), weight)
                if len(found) == wanted:
                    break
            is_whole = len(found) == wanted or next(paths, None) is None
        except OverflowError:
            is_whole = False
        note = f"{name} may have more results than the {len(found)} given: there are too many ways to try"
        return Answer(list(found.items()), "" if is_whole else note)


def _characters(lattice: Graph, texts: Sequence[str]) -> Graph:
    """The lattice as `BestStrings` takes it. Raises OverflowError if determinizing makes it much larger."""
    graph = spelt(lattice.trimmed(), texts)
    with limits.limits(states=min(limits.current().states, graph.states + _SPARE_STATES)):
        return minimal(graph)
