"""A lexicon that is being edited, *mended* so that it compiles in spite of its errors.

Lines with errors are blanked out, and the lexicon is read again. If a file still has errors after a few attempts,
it is reduced to its Multichar_Symbols and its LEXICON headings, which the other files may need.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

from lexfst.building.job import Job
from lexfst.frontends.lexc.compiler import LexiconGraph
from lexfst.frontends.lexc.entry_words import EntrySampler
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import Description
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Source

_ATTEMPTS_BY_LINE = 3  # that blank out lines; later attempts reduce a file to its declarations
_ATTEMPTS = 6
# The warnings that blanking out one line can cause on other, correct lines.
_SIDE_EFFECTS = {"unreachable-lexicon", "dead-end-lexicon", "unset-flag", "empty-net", "unused-definition"}


class MendedLexicon:
    """The mended `sources`, the `errors` that were mended, and the `net`, which is not minimized."""

    def __init__(self, job: Job, paths: Sequence[Path]) -> None:
        self._session = job.session
        self.errors: list[Diagnostic] = []
        self.sources: list[Source] = []
        self._reduced_files: set[str] = set()
        for path in paths:
            try:
                self.sources.append(job.lexicon_source(job.input(path, "<lexc>")))
            except LexfstError as failure:
                self.errors += failure.diagnostics
        for attempt in range(_ATTEMPTS if self.sources else 0):
            try:
                (self._description, self._joined), journal = job.session.with_own_journal(partial(self._join, job))
            except LexfstError as failure:
                self._mend([item for item in failure.diagnostics if item.severity == "error"], attempt)
            else:
                journal.warnings = []  # compiling the sources will give them again
                job.session.journal.extend(journal)
                self.net = self._joined.net
                return
        raise LexfstError(*self.errors)

    def _join(self, job: Job) -> tuple[Description, LexiconGraph]:
        description = parse_lexc(self.sources, job.dialect, job.session, in_blocks=True)
        return description, LexiconGraph(description, job.session)

    def _mend(self, errors: list[Diagnostic], attempt: int) -> None:
        """Take the text with these errors out of the sources.

        Only a file's first batch of errors is reported, since later ones may be caused by the mending itself.
        """
        blamed = {item.place and item.place.file for item in self.errors}
        self.errors += [item for item in errors if (item.place and item.place.file) not in blamed]
        if not any(item.place for item in errors):
            raise LexfstError(*self.errors)
        for number, source in enumerate(self.sources):
            lines = {item.place.line for item in errors if item.place and item.place.file == source.name}
            if lines and attempt >= _ATTEMPTS_BY_LINE:
                self._reduced_files.add(source.name)
                self.sources[number] = _declarations_only(source)
            elif lines:
                self.sources[number] = _without(source, lines)

    def is_trustworthy(self, warning: Diagnostic) -> bool:
        """Whether a warning about the mended sources would hold of the real ones."""
        is_reduced = warning.place is not None and warning.place.file in self._reduced_files
        return not self.errors or not (is_reduced or warning.kind in _SIDE_EFFECTS)

    @cached_property
    def sampler(self) -> EntrySampler:
        return EntrySampler(self._description, self._joined, self._session)


def _without(source: Source, lines: set[int]) -> Source:
    """The source with these lines turned into blanks, so that all offsets stay the same."""
    listed = enumerate(source.text.split("\n"), 1)
    return Source(source.name, "\n".join(" " * len(line) if number in lines else line for number, line in listed))


def _declarations_only(source: Source) -> Source:
    written: dict[str, list[str]] = {"symbol": [], "lexicon": [], "definition": []}
    for mention, _, _ in LexcNames(source).declarations:
        written[mention.name.kind].append(source.text[mention.start : mention.end])
    symbols = f"Multichar_Symbols {' '.join(written['symbol'])}\n" if written["symbol"] else ""
    return Source(source.name, symbols + "".join(f"LEXICON {name}\n" for name in written["lexicon"]))
