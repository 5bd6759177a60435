"""A lexicon that is being edited. Lines with errors are left out, so that the rest keeps working."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

from lexfst.building.job import Job
from lexfst.frontends.lexc.compiler import Layout
from lexfst.frontends.lexc.entry_words import Sampler
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import Description
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Source

_GENTLE_ROUNDS = 3  # of leaving out single lines, before a file is cut down to its declarations
_ROUNDS = 6
# What a missing line can bring about in sound text.
_SIDE_EFFECTS = {"unreachable-lexicon", "dead-end-lexicon", "unset-flag", "empty-net", "unused-definition"}


class MendedLexicon:
    """The `sources` as far as they are sound, the `errors` of the rest, and a net that is not minimized."""

    def __init__(self, job: Job, paths: Sequence[Path]) -> None:
        self._session = job.session
        self.errors: list[Diagnostic] = []
        self.sources: list[Source] = []
        self._gutted: set[str] = set()
        for path in paths:
            try:
                self.sources.append(job.input(path, "<lexc>").source())
            except LexfstError as failure:
                self.errors += failure.diagnostics
        for attempt in range(_ROUNDS if self.sources else 0):
            try:
                (self._description, self._layout), journal = job.session.apart(partial(self._lay_out, job))
            except LexfstError as failure:
                self._mend([item for item in failure.diagnostics if item.severity == "error"], attempt)
            else:
                journal.warnings = []  # compiling the sources will give them again
                job.session.journal.extend(journal)
                self.net = self._layout.net
                return
        raise LexfstError(*self.errors)

    def _lay_out(self, job: Job) -> tuple[Description, Layout]:
        description = parse_lexc(self.sources, job.dialect, job.session, in_blocks=True)
        return description, Layout(description, job.session)

    def _mend(self, errors: list[Diagnostic], attempt: int) -> None:
        """Further errors in a file that has been mended may come of the mending, and are not reported."""
        blamed = {item.place and item.place.file for item in self.errors}
        self.errors += [item for item in errors if (item.place and item.place.file) not in blamed]
        if not any(item.place for item in errors):
            raise LexfstError(*self.errors)
        for number, source in enumerate(self.sources):
            lines = {item.place.line for item in errors if item.place and item.place.file == source.name}
            if lines and attempt >= _GENTLE_ROUNDS:
                self._gutted.add(source.name)
                self.sources[number] = _declarations_only(source)
            elif lines:
                self.sources[number] = _without(source, lines)

    def is_trustworthy(self, warning: Diagnostic) -> bool:
        """Whether a warning about the mended sources would hold of the real ones."""
        is_gutted = warning.place is not None and warning.place.file in self._gutted
        return not self.errors or not (is_gutted or warning.kind in _SIDE_EFFECTS)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self._description, self._layout, self._session)


def _without(source: Source, lines: set[int]) -> Source:
    """Blanks take their place, so that all offsets stay."""
    listed = enumerate(source.text.split("\n"), 1)
    return Source(source.name, "\n".join(" " * len(line) if number in lines else line for number, line in listed))


def _declarations_only(source: Source) -> Source:
    written: dict[str, list[str]] = {"symbol": [], "lexicon": [], "definition": []}
    for mention, _, _ in LexcNames(source).declarations:
        written[mention.name.kind].append(source.text[mention.start : mention.end])
    symbols = f"Multichar_Symbols {' '.join(written['symbol'])}\n" if written["symbol"] else ""
    return Source(source.name, symbols + "".join(f"LEXICON {name}\n" for name in written["lexicon"]))
