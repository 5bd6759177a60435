"""`Tokenizer`, the public class of compiled pmatch scripts."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from lexfst._compiled import Compiled, Report, warn
from lexfst.compat import pmhfst
from lexfst.runtime.nets import matching
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.pmatch_symbols import BACKTRACK
from lexfst.runtime.nets.tokens import Tags, analyses_only
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error
from lexfst.runtime.plumbing.text import Lines
from lexfst.text.tokens import Reading, Token, TokenScanners

if TYPE_CHECKING:
    from lexfst.text.analysing import AnalyseOptions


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

    def analyse_stream(self, lines: Lines, **options: "Unpack[AnalyseOptions]") -> Iterator[bytes]:
        """Like `Net.analyse_stream`. Text that matches nothing gives tokens without readings."""
        from lexfst.text.analysing import Analyser  # `tokens` starts sooner without it

        analyser = Analyser(self._matcher, matching.Search(self._tags), lambda _: self._readings_of)
        return analyser.stream(lines, **options)

    @cached_property
    def _tags(self) -> Tags:
        return Tags(self._patterns)

    @cached_property
    def _matcher(self) -> matching.Matcher:
        return matching.pattern_matcher(self._patterns)

    @cached_property
    def _scanners(self) -> TokenScanners:
        return TokenScanners(self._matcher, self._readings_of, matching.Search(self._tags))

    def _readings_of(self, _: matching.Symbols, found: list[matching.Reading]) -> tuple[Reading, ...]:
        lightest: dict[tuple[str, str], Reading] = {}
        for weight, tag, output, _symbols, _marks in analyses_only(self._tags.readings(found)):
            analysis = output.replace(BACKTRACK, "")
            lightest.setdefault((analysis, tag), Reading(analysis, weight, tag[1:-1]))
        return tuple(lightest.values())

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
