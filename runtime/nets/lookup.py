"""Look-up in one direction of a net."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from lexfst.runtime.kernels.walker import Walker
from lexfst.runtime.nets.symbols import flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.workers import in_order

ENDLESS_RESULTS = 100  # how many results of an infinitely ambiguous input are given
_PATHS_A_RESULT = 20
_SMALLEST_SHARE = 100_000  # characters of input that are worth a process


class Answer(NamedTuple):
    """Distinct outputs with their weights, lightest first. `note` says why there are no more, if there could be."""

    outputs: list[tuple[str, float]]
    note: str = ""


class Lookup:
    def __init__(self, net: Transducer, upward: bool) -> None:
        self._walker = Walker(net.graph, net.symbols, flags_in(net.symbols), upward)

    def exact(self, word: str | Sequence[int]) -> Answer:
        """The answer for a string just as it is, or for a sequence of labels."""
        outputs = self._walker.outputs(word, limits.current().results)
        return self._from_lattice(word) if outputs is None else Answer(outputs)

    def answer(self, word: str) -> Answer:
        """Like `exact`, but a miss is tried without blanks at its ends, and in the other Unicode normal forms."""
        answer = self.exact(word)
        if answer.outputs:
            return answer
        if (bare := word.strip()) and bare != word and self.answer(bare).outputs:
            return Answer([], f"'{word}' is not found, but it is without the blank at its start or end")
        for form in ("NFC", "NFD"):
            variant = unicodedata.normalize(form, word)
            if variant != word and (other := self.exact(variant)).outputs:
                if not self._walker.knows(word):
                    return other
                # The net has the characters of both spellings, so it may well mean to tell them apart.
                return Answer([], f"'{word}' is not found, but its spelling in Unicode normal form {form} is")
        return answer

    def answer_stream(self, texts: Iterable[str], jobs: int, remark: Callable[[str], None]) -> Iterator[bytes]:
        """The look-up commands' output, for each run of whole lines in turn. Notes go to `remark`."""
        for text in texts:
            shares = max(1, min(jobs, len(text) // _SMALLEST_SHARE))
            cuts = [0, *(text.index("\n", len(text) * share // shares - 1) + 1 for share in range(1, shares + 1))]
            tasks = [partial(self._answer_lines, text[begin:end]) for begin, end in pairwise(cuts)]
            for output, notes in in_order(tasks) if shares > 1 else [tasks[0]()]:
                for note in notes:
                    remark(note)
                yield output

    def _answer_lines(self, lines: str) -> tuple[bytes, list[str]]:
        notes = []

        def careful(word: str) -> list[tuple[str, float]]:
            answer = self.answer(word)
            if answer.note:
                notes.append(answer.note)
            return answer.outputs

        return self._walker.answer_lines(lines.encode(), limits.current().results, careful), notes

    def _from_lattice(self, word: str | Sequence[int]) -> Answer:
        from lexfst.runtime.nets.paths import shortest_first

        name = f"'{word[:60]}'" if isinstance(word, str) else "the input"
        with limits.blaming(f"the look-up of {name}"):
            lattice, texts = self._walker.lattice(word, limits.current().states)
            lattice = minimal(lattice)
        endless = lattice.topological_order() is None
        most = min(limits.current().results, ENDLESS_RESULTS) if endless else limits.current().results
        found: dict[str, float] = {}
        paths = shortest_first(lattice, by_weight=True)
        cut = False
        for path, weight in islice(paths, most * _PATHS_A_RESULT):
            text = "".join(texts[label] for label, _ in path)
            if cut := text not in found and len(found) == most:
                break
            found[text] = min(weight, found.get(text, weight))
        note = ""
        if endless:
            note = f"{name} has infinitely many results; the first {len(found)} are given"
        elif cut or next(paths, None):
            note = f"{name} has more results than the {len(found)} given (limit results={most})"
        return Answer(sorted(found.items(), key=lambda item: item[1]), note)
