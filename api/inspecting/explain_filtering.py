"""Following an analysis through a lexicon whose tags a project hides, and whose paths it drops."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lexfst.building import pipeline
from lexfst.building.filtering import ANALYSIS_ONLY
from lexfst.building.job import Input, Job
from lexfst.frontends.lexc.trace import EntryPath, Failure, Tracer
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.spelling import on_side
from lexfst.runtime.nets.symbols import cut
from lexfst.runtime.nets.tags_and_marks import TagChanges, tags_matching
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, error, listing


class Traced(NamedTuple):
    """The entry paths of an analysis. If it has none, `failure` says why."""

    entry_paths: list[EntryPath]
    failure: Failure | None


class FilteredLexicon:
    """With `for_analysis`, the entries that are only analysed count too."""

    def __init__(self, job: Job, lexicons: Sequence[Input], for_analysis: bool = False) -> None:
        if not lexicons:
            raise error("no lexicon is given")
        self._job = job
        self._lexicons = lexicons
        self.for_analysis = for_analysis

    @cached_property
    def net(self) -> Transducer:
        net = pipeline.filtered_top(self._job, self._lexicons)
        return TagChanges(hidden=[ANALYSIS_ONLY]).applied_to(net) if self.for_analysis else net

    @cached_property
    def _lookdown(self) -> Lookup:
        return Lookup(self.net, upward=False)

    @cached_property
    def _tracer(self) -> Tracer:
        job = self._job

        def work() -> Tracer:
            from lexfst.frontends.lexc.compiler import make_tracer  # and with it lark

            return make_tracer(list(map(job.lexicon_source, self._lexicons)), job.dialect, job.session)

        return job.session.cached(("tracer", *job.lexicon_key(self._lexicons)), work)

    def _tags(self, patterns: Sequence[str]) -> set[str]:
        return tags_matching(patterns, self._tracer.read)

    def trace(self, analysis: str) -> Traced:
        """A string that no entries are found for has got its analysis from a filter. Its path has no entries."""
        if not pipeline.changes_analyses(self._job):
            return Traced(*self._tracer.trace(analysis))
        dropped, optional, hidden = self._job.filtering.tags
        entry_paths, failure = self._tracer.trace(analysis, skipped=self._tags([*dropped, *optional, *hidden]))
        strings = [text for text, _ in self._lookdown.exact(analysis).outputs]
        kept = [path for path in entry_paths if path.text() in strings and not any(self._reasons(path, ""))]
        unexplained = [text for text in strings if text not in {path.text() for path in kept}]
        symbols = on_side(self.net, lower=True) if unexplained else ()
        kept += [EntryPath([], cut(text, symbols)) for text in unexplained]
        if kept or not entry_paths:
            return Traced(kept, None if kept else failure)
        filters = listing(given.name for given in self._job.filters)
        place, reason = next(
            self._reasons(entry_paths[0], analysis), (None, f"a filter removes or changes it: {filters}")
        )
        return Traced(
            [], Failure("lexicon", place, 0, [*entry_paths[0].lines(), f"  Its entries are there, but {reason}."])
        )

    def _reasons(self, path: EntryPath, analysis: str) -> Iterator[tuple[Place | None, str]]:
        """Why the project does not generate the analysis along this path."""
        filtering = self._job.filtering
        for tag in sorted(self._tags(filtering.tags.dropped).intersection(path.upper)):
            yield next((x.place for x in path.stops if tag in x.text()), None), f"drop-paths has its tag {tag}"
        for stop in () if self.for_analysis else path.stops:
            for word in filtering.analysed_entries:
                if word in stop.place.text.partition("!")[2]:
                    yield stop.place, f"the one at {stop.place} is marked {word}, which analyse-only has"
        hidden = self._tags(filtering.tags.hidden) - self._tags(filtering.tags.optional) if analysis else set()
        for tag in sorted(hidden.intersection(cut(analysis, self._tracer.read))):
            yield None, f"hide-tags has {tag}, so the analysis is written without it"
