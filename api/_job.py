"""One call of a compiling function: its options, its inputs and its cached stages."""

import gc
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from lexfst import _cache
from lexfst._compiled import Report
from lexfst._input import Input, Text, listed
from lexfst._stored import as_level, is_compiled, read, read_net
from lexfst.frontends.dialects import Dialect, dialect_named
from lexfst.frontends.session import Session
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import files, limits
from lexfst.runtime.plumbing.diagnostics import WARNINGS, Diagnostic, LexfstError, Source, error, nearest

if TYPE_CHECKING:
    from lexfst.frontends.lexc.lexicon import Lexicon
    from lexfst.runtime.twolevel.rules import RuleSystem

__all__ = ["Input", "Job", "Options", "Text", "listed"]

T = TypeVar("T")


class Options(TypedDict, total=False):
    """The keyword arguments that all compiling functions take; docs/api.md has their defaults."""

    dialect: str | None
    resolve: bool | None
    join: bool
    encoding: str
    jobs: int
    cache: bool
    confine: bool | os.PathLike[str]
    unsaved: Mapping[Any, str]
    write_files: bool
    silence: Collection[str]
    werror: bool
    progress: Callable[[str], None] | None


class Job:
    def __init__(self, options: Options, first: object = None) -> None:
        """`first` is the main input, in whose folder a confined grammar must stay."""
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
        for kind in set(options.get("silence", ())) - WARNINGS:
            guess = nearest(kind, WARNINGS)
            raise error(f"there is no warning named '{kind}'", hint=f"Did you mean {guess}?" if guess else "")
        self.options = options
        self.dialect: Dialect = dialect_named(options.get("dialect") or "xerox").resolving(options.get("resolve"))
        self.dialect = self.dialect._replace(join_right=options.get("join", self.dialect.join_right))
        self.folder = Path(first).parent if isinstance(first, os.PathLike) else Path()
        self.paths: list[Path] = []
        confine = options.get("confine", False)
        self.session = Session(
            read_net,
            compilers={"lexc": self._lexicon_net},
            encoding=options.get("encoding", "utf-8"),
            store=_cache.FolderStore() if options.get("cache") else None,
            jobs=max(1, options.get("jobs", 1)),
            confine_to=Path(confine) if isinstance(confine, os.PathLike) else self.folder if confine else None,
            unsaved=options.get("unsaved"),
            write_files=options.get("write_files", True),
            progress=options.get("progress"),
        )

    def input(self, given: Text, name: str) -> Input:
        """`name` is what diagnostics call a text that has no file."""
        if isinstance(given, Input):
            return given
        if isinstance(given, str):
            return Input(name, given)
        self.paths.append(Path(given))
        if (text := self.session.unsaved_text(given)) is not None:
            return Input(os.fspath(given), text)
        return Input(os.fspath(given), files.read_bytes(given), self.session.encoding)

    def run(self, work: Callable[[], T]) -> tuple[T, Report]:
        """Do the work, and apply the options on warnings."""
        collecting = gc.isenabled()
        gc.disable()  # a compilation makes many objects and next to no cycles
        try:
            with limits.blaming("this job"):
                value, journal = self.session.apart(work)
        except LexfstError as failure:
            failed = LexfstError(*self._audible(failure.diagnostics))
            failed.files = self._files(self.session.journal.reads)
            raise failed from None
        finally:
            if collecting:
                gc.enable()
        if journal.timings and self.options.get("cache"):
            _cache.trim()
        report = Report(self._audible(journal.warnings), tuple(journal.timings), self._files(journal.reads))
        if self.options.get("werror") and any(item.severity == "warning" for item in report.warnings):
            failed = LexfstError(*map(_promoted, report.warnings))
            failed.files = report.files
            raise failed
        return value, report

    def _audible(self, found: Sequence[Diagnostic]) -> tuple[Diagnostic, ...]:
        """Each once, but for the silenced. One note on dialects is enough, and none if the user has chosen."""
        silenced = {*self.options.get("silence", ()), *(["dialect"] if self.options.get("dialect") else [])}
        kept = []
        for item in dict.fromkeys(found):
            if item.kind not in silenced:
                kept.append(item)
            if item.kind == "dialect":
                silenced.add("dialect")
        return tuple(kept)

    def _files(self, reads: Collection[str]) -> tuple[Path, ...]:
        return tuple(dict.fromkeys([*self.paths, *map(Path, reads)]))

    def lexicon_key(self, inputs: Sequence[Input]) -> tuple[object, ...]:
        return "lexicon", self.dialect.name, Path.cwd(), *(item.key for item in inputs)

    def lexicon(self, inputs: Sequence[Input]) -> "Lexicon":
        def work() -> "Lexicon":
            from lexfst.frontends.lexc.compiler import compile_lexc

            return compile_lexc([item.source() for item in inputs], self.dialect, self.session)

        if not inputs:
            raise error("no lexicon is given")
        return self.session.cached(self.lexicon_key(inputs), work)

    def _lexicon_net(self, source: Source) -> Transducer:
        return self.lexicon([Input(source.name, source.text)]).net

    def _rules_key(self, grammar: Input) -> tuple[object, ...]:
        return "rules", self.dialect, grammar.key

    def rules(self, grammar: Input, lexicon: Transducer | None = None) -> "RuleSystem":
        def work() -> "RuleSystem":
            from lexfst.frontends.twolc.compiler import compile_twolc

            return compile_twolc(grammar.source(), self.dialect, self.session, lexicon)

        return work() if lexicon else self.session.cached(self._rules_key(grammar), work)

    def level(self, given: Input) -> "RuleSystem | Transducer":
        """One level of a cascade, from a grammar or from a compiled file."""
        return (
            as_level(read(given.name, given.data), self.session) if is_compiled(given.data) else self.rules(given)
        )

    def cascade(self, net: Transducer, levels: Sequence["RuleSystem | Transducer"]) -> Transducer:
        from lexfst._cascade import cascade

        return cascade(net, levels, self.session)

    def build(self, lexicons: Sequence[Input], grammars: Sequence[Input]) -> Transducer:
        def lexicon() -> Transducer:
            if len(lexicons) == 1 and is_compiled(lexicons[0].data):
                return read_net(lexicons[0].name, lexicons[0].data).minimized()
            return self.lexicon(lexicons).net

        def work() -> Transducer:
            tasks: list[Callable[[], RuleSystem | Transducer]] = [
                lexicon,
                *(partial(self.level, g) for g in grammars),
            ]
            keys = [self.lexicon_key(lexicons), *map(self._rules_key, grammars)]
            net, *levels = self.session.side_by_side(tasks, sum(not self.session.has(key) for key in keys))
            assert isinstance(net, Transducer)
            return self.cascade(net, levels)

        key = "build", self.dialect, *self.lexicon_key(lexicons), "under", *(item.key for item in grammars)
        return self.session.cached(key, work) if grammars else lexicon()


def _promoted(item: Diagnostic) -> Diagnostic:
    return item._replace(severity="error") if item.severity == "warning" else item
