"""`Tokenizer`, the public class of compiled pmatch scripts."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from lexfst._compiled import Compiled, Report, warn
from lexfst.compat import pmhfst
from lexfst.runtime.nets import matching, tokens
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.pmatch_symbols import BACKTRACK
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error
from lexfst.text.tokens import Reading, Token, TokenScanners


class Tokenizer(Compiled):
    """Finds the tokens of running text, and their readings. It never changes, and is saved as HFST's archive."""

    def __init__(self, patterns: Patterns, report: Report | None = None) -> None:
        """Not for users: `compile_pmatch` and `load_tokenizer` make these."""
        self._patterns = patterns
        self._report = report or Report()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (pmhfst.write(self._patterns), self._report)

    def __repr__(self) -> str:
        return f"<lexfst.Tokenizer: {sum(graph.states for graph in self._patterns.nets.values())} states>"

    def tokens(self, text: str | Iterable[str], *, report: Callable[[Diagnostic], None] = warn) -> Iterator[Token]:
        """The longest matches from left to right, each with its distinct readings, lightest first.

        `text` may come in pieces, such as the lines of a file, and is read as the tokens are asked for. Text that
        matches nothing is left out. `report` gets a warning whenever a limit cuts the search short.
        """
        return self._scanners.tokens(text, report)

    @cached_property
    def _scanners(self) -> TokenScanners:
        tags = tokens.Tags(self._patterns)

        def readings_of(_: matching.Symbols, found: list[matching.Reading]) -> tuple[Reading, ...]:
            analyses = tokens.analyses_only(tags.readings(found))
            lightest: dict[tuple[str, str], Reading] = {}
            for weight, tag, output, _symbols, _marks in analyses:
                analysis = output.replace(BACKTRACK, "")
                lightest.setdefault((analysis, tag), Reading(analysis, weight, tag[1:-1]))
            return tuple(lightest.values())

        return TokenScanners(matching.pattern_matcher(self._patterns), readings_of, matching.Search(tags))

    def _serialize(self, format: str) -> tuple[bytes, list[Diagnostic]]:
        if format not in ("pmhfst", "openfst"):  # the second is what `save` asks for by default
            raise error(f"a tokenizer is saved as a pmatch archive, and not in the format '{format}'")
        return pmhfst.write(self._patterns), []

    def _symbol_names(self) -> tuple[str, ...]:
        return self._patterns.symbols

    def _drawing(self, format: str, max_nodes: int, rule: str | int | None = None) -> bytes:
        raise error("a tokenizer cannot be drawn")


def _unpickle(archive: bytes, report: Report) -> Tokenizer:
    """Pickles name this function."""
    return Tokenizer(pmhfst.read("<pickle>", archive), report)
