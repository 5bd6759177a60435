"""`Token` and `Reading`, and scanning a text into them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from lexfst.runtime.nets import matching
from lexfst.runtime.nets.matching import Matcher, Scanner, Search, Symbols
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic

_LONGEST_PIECE = 1 << 14  # characters that are scanned at once


class Reading(NamedTuple):
    """One analysis of a token. `tag` is the name in the last `EndTag` that a pmatch script gave it, if any."""

    analysis: str
    weight: float = 0.0
    tag: str = ""


class Token(NamedTuple):
    """`text` is the input from `start` to `end`, in characters. `readings` is empty for an unknown word."""

    text: str
    start: int
    end: int
    readings: tuple[Reading, ...]

    @property
    def analyses(self) -> list[str]:
        return [reading.analysis for reading in self.readings]


Stretch = tuple[str, tuple[Reading, ...] | None]  # a token's text and readings, or a gap's text and None


class TokenScanners:
    """Scans texts with one matcher. `readings_of` makes a token's readings of the matcher's.

    A scanner remembers the words that it has seen. So when a text is done, its scanner is kept for the next.
    """

    def __init__(
        self,
        matcher: Matcher,
        readings_of: Callable[[Symbols, list[matching.Reading]], tuple[Reading, ...]],
        search: Search,
    ) -> None:
        self._matcher = matcher
        self._readings_of = readings_of
        self._search = search
        self._idle: list[tuple[limits.Limits, Scanner, list[str]]] = []

    def tokens(self, text: str | Iterable[str], report: Callable[[Diagnostic], None]) -> Iterator[Token]:
        """The text, or all its pieces together, is one unit."""
        if isinstance(text, bytes):
            raise TypeError("expected text as a str or as pieces of one, not bytes")
        bounds, scanner, warnings = self._take()
        start = 0
        for piece, is_last in _pieces([text] if isinstance(text, str) else text):
            stretches: list[Stretch] = scanner.feed(piece, is_last)
            for message in dict.fromkeys(warnings):
                report(Diagnostic("warning", message))
            warnings.clear()
            for stretch, readings in stretches:
                end = start + len(stretch)
                if readings is not None:
                    yield Token(stretch, start, end, readings)
                start = end
        self._idle[:] = [(bounds, scanner, warnings)]

    def _take(self) -> tuple[limits.Limits, Scanner, list[str]]:
        """A scanner that works within the present limits, and the list that takes its warnings."""
        try:
            if (idle := self._idle.pop())[0] == limits.current():
                return idle
        except IndexError:
            pass
        warnings: list[str] = []
        scanner = self._matcher.scanner(self._token, _gap, warnings.append, self._search)
        return limits.current(), scanner, warnings

    def _token(self, symbols: Symbols, found: list[matching.Reading]) -> Stretch:
        return "".join(symbols), self._readings_of(symbols, found) if symbols else None


def _gap(symbols: Symbols) -> Stretch:
    return "".join(symbols), None


def _pieces(texts: Iterable[str]) -> Iterator[tuple[str, bool]]:
    """Short pieces, each with whether it is the last."""
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"expected text as a str or as pieces of one, not as {type(text).__name__}")
        yield from ((text[at : at + _LONGEST_PIECE], False) for at in range(0, len(text), _LONGEST_PIECE))
    yield "", True
