"""A job is one call of a compiling function: its options, its inputs and its cached stages.

    job = Job(options, source)
    lexicon, report = job.run(lambda: job.lexicon([job.input(source, "<lexc>")]))

A job owns the `Session` that the frontends work in. The session notes warnings, timings and files in a journal.
All reading and compiling must happen inside `run`, which turns that journal into the caller's `Report`.
"""

import gc
import os
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from lexfst._compiled import Report
from lexfst.building import cache, input_mistakes
from lexfst.building.filtering import Filtering
from lexfst.building.inputs import Input, Text, listed
from lexfst.compat.loading import is_compiled, read_first_net, read_net
from lexfst.compat.overwriting import protect
from lexfst.frontends.dialect_notes import with_one_note
from lexfst.frontends.dialects import Dialect, dialect_named
from lexfst.frontends.session import Journal, Session, Store
from lexfst.runtime.nets import engine
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import dry_runs, files, limits
from lexfst.runtime.plumbing.diagnostics import WARNINGS, Diagnostic, LexfstError, Source, error, nearest

if TYPE_CHECKING:
    from lexfst.frontends.lexc.lexicon import Lexicon
    from lexfst.runtime.twolevel.rules import RuleSystem

__all__ = ["Input", "Job", "Options", "Text", "listed"]

T = TypeVar("T")
Key = tuple[object, ...]  # all that a cached result depends on


class Options(TypedDict, total=False):
    """The keyword arguments that all compiling functions take; docs/api.md has their defaults."""

    dialect: str | None
    resolve: bool | None
    join: bool
    encoding: str
    engine: str | None
    jobs: int
    cache: bool
    folder: files.StrPath
    confine: bool | os.PathLike[str]
    unsaved: Mapping[Any, str]
    write_files: bool
    silence: Collection[str]
    werror: bool
    progress: Callable[[str], None] | None
    drop_entries: Sequence[str]
    analyse_only: Sequence[str]
    drop_paths: Sequence[str]
    filters: Text | Sequence[Text]
    hide_tags: Sequence[str]
    optional_tags: Sequence[str]
    delete_marks: Sequence[str]
    replace_marks: Mapping[str, str]


class Job:
    def __init__(self, options: Options, first: object = None, *, store: Store | None = None) -> None:
        """`first` is the main input. With the option `confine`, a grammar may not leave that file's folder.

        `store`, if given, is used instead of the cache on disk.
        """
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
        self.options = options
        self.dialect = _dialect(options)
        self.filtering = Filtering.of(options)
        self.folder = Path(first).parent if isinstance(first, os.PathLike) else Path()
        self.paths: list[Path] = []  # the files among the inputs
        self._given: list[input_mistakes.GivenInput] = []
        self._silenced = _silenced(options)
        uses_disk = store is None and options.get("cache") and not dry_runs.is_on()
        self._disk = cache.FolderStore() if uses_disk else None
        confine = options.get("confine", False)
        self.session = Session(
            read_net if self.dialect.unites_saved_nets else read_first_net,
            compilers={"lexc": self._lexicon_net},
            encoding=options.get("encoding", "utf-8"),
            store=self._disk or store,
            jobs=max(1, options.get("jobs", 1)),
            folder=Path(options.get("folder", "")),
            confine_to=Path(confine) if isinstance(confine, os.PathLike) else self.folder if confine else None,
            unsaved=options.get("unsaved"),
            write_files=options.get("write_files", True),
            guard=_protect_grammars,
            progress=options.get("progress"),
        )

    def input(self, given: Text, name: str, also: Collection[str] = ()) -> Input:
        """Read an input.

        `name` is the expected language in angle brackets, such as "<lexc>". Diagnostics also use it as the name of
        a text that has no file. `also` lists the other kinds of file that are accepted.
        """
        if isinstance(given, Input):
            item = given
        elif isinstance(given, str):
            item = Input(name, given)
        elif isinstance(given, os.PathLike):
            self.paths.append(Path(given))
            text = self.session.unsaved_text(given)
            item = Input(os.fspath(given), files.read_bytes(given) if text is None else text, self.session.encoding)
            if not is_compiled(item.data):
                self.session.protect(given)
        else:
            raise TypeError(f"a source is a str of text or a Path, not {type(given).__name__}")
        self._given.append(input_mistakes.GivenInput(item, name.strip("<>"), isinstance(given, str), also))
        return item

    def inputs(self, given: Text | Sequence[Text], name: str) -> list[Input]:
        return [self.input(each, name) for each in listed(given)]

    @cached_property
    def filters(self) -> list[Input]:
        """The files of the option `filters`."""
        return [
            self.input(given, "<xfst>", ("compiled", "twolc")) for given in listed(self.options.get("filters", ()))
        ]

    def lexicon_source(self, item: Input) -> Source:
        """The text of a lexc file, less the entries that are to be dropped."""
        from lexfst.frontends.lexc.dropped_entries import without_entries

        return without_entries(item.source(), self.filtering.dropped_entries)

    def run(self, work: Callable[[], T]) -> tuple[T, Report]:
        """Do the work with the chosen engine, and report its warnings as the options `silence` and `werror` ask."""
        try:
            with (
                _without_garbage_collection(),
                engine.using_engine(self.options.get("engine") or engine.current()),
                limits.room_to_nest(),
                limits.blaming("this job"),
            ):
                value, journal = self._work_and_trim(work)
        except LexfstError as failure:
            found = input_mistakes.with_input_mistakes(self._reportable(failure.diagnostics), self._given)
            raise _failure(found, self._report(self.session.journal)) from None
        journal.warnings += filter(None, map(input_mistakes.file_name_as_text, self._given))
        report = self._report(journal)
        if self.options.get("werror") and any(item.severity == "warning" for item in report.warnings):
            raise _failure([_as_error(item) for item in report.warnings], report)
        return value, report

    def _work_and_trim(self, work: Callable[[], T]) -> tuple[T, Journal]:
        """Do the work, then trim the cache. Work that fails or is interrupted may have added entries too."""
        if self._disk is None:
            return self.session.with_own_journal(work)
        try:
            value, journal = self.session.with_own_journal(work)
        except BaseException:
            with suppress(LexfstError):  # a bad LEXFST_CACHE_MB must not hide the work's own failure
                self._disk.finish(has_compiled=True)
            raise
        self._disk.finish(has_compiled=bool(journal.timings))
        return value, journal

    def _report(self, journal: Journal) -> Report:
        return Report(
            warnings=self._reportable(journal.warnings),
            timings=tuple(journal.timings),
            files=tuple(dict.fromkeys([*self.paths, *map(Path, journal.reads)])),
            missed=tuple(map(Path, sorted(journal.misses - journal.writes.keys()))),
        )

    def _reportable(self, found: Sequence[Diagnostic]) -> tuple[Diagnostic, ...]:
        """The diagnostics without repeats, without the silenced kinds, and with at most one note on dialects."""
        return tuple(with_one_note([item for item in dict.fromkeys(found) if item.kind not in self._silenced]))

    # The cached stages. Each imports its frontend, and with it lark, only if it has to compile.

    def lexicon_key(self, inputs: Sequence[Input]) -> Key:
        """The key leaves out the options on rule conflicts, since no lexicon depends on them."""
        dialect = self.dialect._replace(resolve_left=True, join_right=True)
        return "lexicon", dialect, Path.cwd(), self.filtering.dropped_entries, *(item.key for item in inputs)

    def lexicon(self, inputs: Sequence[Input]) -> "Lexicon":
        def work() -> "Lexicon":
            from lexfst.frontends.lexc.compiler import compile_lexc

            return compile_lexc(list(map(self.lexicon_source, inputs)), self.dialect, self.session)

        if not inputs:
            raise error("no lexicon is given")
        return self.session.cached(self.lexicon_key(inputs), work)

    def generated_lexicon(self, sources: Sequence[Source]) -> Transducer:
        """The lexicon less the entries that are only analysed. Its warnings are those of the whole lexicon."""
        from lexfst.frontends.lexc.compiler import compile_lexc
        from lexfst.frontends.lexc.dropped_entries import without_entries

        kept = [without_entries(source, self.filtering.analysed_entries) for source in sources]
        return self.session.with_own_journal(lambda: compile_lexc(kept, self.dialect, self.session))[0].net

    def _lexicon_net(self, source: Source) -> Transducer:
        return self.lexicon([Input(source.name, source.text)]).net

    def rules_key(self, grammar: Input) -> Key:
        return "rules", self.dialect, grammar.key

    def rules(self, grammar: Input, lexicon: Transducer | None = None) -> "RuleSystem":
        """Compile a twolc grammar. With a lexicon, a conflict is reported only if it can arise in its words."""

        def work() -> "RuleSystem":
            from lexfst.frontends.twolc.compiler import compile_twolc

            return compile_twolc(grammar.source(), self.dialect, self.session, lexicon)

        return work() if lexicon else self.session.cached(self.rules_key(grammar), work)


def _dialect(options: Options) -> Dialect:
    dialect = dialect_named(options.get("dialect") or "xerox").resolving(options.get("resolve"))
    return dialect._replace(join_right=options.get("join", dialect.join_right))


def _silenced(options: Options) -> set[str]:
    """The kinds of diagnostic to drop. The notes on dialects are among them if the caller has named a dialect."""
    names = options.get("silence", ())
    kinds = {names} if isinstance(names, str) else set(names)
    for kind in sorted(kinds - WARNINGS):
        guess = nearest(kind, WARNINGS)
        raise error(f"there is no warning named '{kind}'", hint=f"Did you mean {guess}?" if guess else "")
    return kinds | {"dialect"} if options.get("dialect") else kinds


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the cycle collector. A compilation makes many objects for it to scan, and almost no cycles."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _protect_grammars(path: Path, data: bytes) -> None:
    """Refuse to let a script save a net over a grammar's source. A script may still write text over one."""
    if is_compiled(data):
        protect(path)


def _as_error(item: Diagnostic) -> Diagnostic:
    return item._replace(severity="error") if item.severity == "warning" else item


def _failure(found: Sequence[Diagnostic], report: Report) -> LexfstError:
    failure = LexfstError(*found)
    failure.files = (*report.files, *report.missed)
    return failure
