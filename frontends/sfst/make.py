"""Compiling a program through the cache, after bringing the compiled nets that it reads up to date.

This does the work of the Makefile in SFST's tutorial. Say that main.fst reads "<stems.a>" and "<rules.a>". The
programs stems.fst and rules.fst are then its *parts*. Those that are out of date are compiled side by side, and
main.fst is parsed meanwhile.
"""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from lexfst.frontends.session import ABSENT, Journal, Session
from lexfst.frontends.sfst.compiler import Settings, run_program
from lexfst.frontends.sfst.scanner import Folders, scan
from lexfst.frontends.sfst.syntax import Statement
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source
from lexfst.runtime.plumbing.forking import ForkedTasks


def compile_sfst(source: Source, folders: Folders, settings: Settings, session: Session, make: bool) -> Transducer:
    """With `make`, first bring each `"<x.a>"` that has an x.fst beside it up to date."""
    main = _Program(source, folders, settings, session)
    if make:
        _PartBuilder(main).run()
    return main.compile()


def _parser() -> Callable[[list[Token]], list[Statement]]:
    from lexfst.frontends.sfst.parser import parse_sfst  # a rebuild with nothing changed does without lark

    return parse_sfst


class _Program:
    """A program, which is scanned and parsed once, when that is first needed."""

    def __init__(self, source: Source, folders: Folders, settings: Settings, session: Session) -> None:
        self.source = source
        self.folders = folders
        self.settings = settings
        self.session = session
        self.texts = [Path(source.name)]  # after `find_files`: the program, its includes and its lexicons
        self.nets: dict[Path, Token] = {}  # the compiled nets that it reads, except those it has written itself
        self.outputs: set[Path] = set()  # written with >>

    @cached_property
    def scanned(self) -> tuple[list[Token], Journal]:
        return self.session.with_own_journal(partial(scan, self.source, self.folders, self.session))

    @cached_property
    def statements(self) -> list[Statement]:
        return _parser()(self.scanned[0])

    def compile(self) -> Transducer:
        def work() -> Transducer:
            with self.session.stage(f"program {self.source.name}"):
                self.session.journal.extend(self.scanned[1])
                return run_program(self.statements, self.folders, self.settings, self.session)

        source, settings = self.source, self.settings
        options = self.folders, Path.cwd(), settings.lexicon_comments, settings.format
        return self.session.cached(("sfst", source.name, source.text.encode(), *options), work)

    def find_files(self) -> "_Program":
        """Find out which files the program reads and writes."""
        tokens, journal = self.scanned
        self.texts += map(Path, journal.reads)
        for at, token in enumerate(tokens):
            if token.kind == "FILE" and tokens[at - 1].kind == ">>":
                self.outputs.add(_canonical(self.folders.working / token.text))
            elif token.kind == "FILE":
                self.texts.append(self.folders.find(token.text, self.session))
            elif token.kind == "NET":
                path = _canonical(self.folders.find(token.text, self.session))
                if path not in self.outputs:
                    self.session.allow(path, token.place())
                    self.nets[path] = token
        self.session.journal.reads |= dict.fromkeys(map(str, self.texts), ABSENT)  # so that they are watched
        return self


class _PartBuilder:
    def __init__(self, main: _Program) -> None:
        self.main = main
        self.session = session = main.session
        self.parts: dict[Path, _Program] = {}  # by the net that each is compiled to
        wanted = list(main.find_files().nets.items())
        for target, token in wanted:
            if target not in self.parts and target.suffix == ".a" and session.exists(target.with_suffix(".fst")):
                source = session.read_text(target.with_suffix(".fst"), token.place())
                folders = Folders(target.parent, target.parent)
                self.parts[target] = _Program(source, folders, main.settings, session).find_files()
                wanted += self.parts[target].nets.items()
        self.wanted = {net for net, _ in wanted}
        self.maker_of = {output: target for target, part in self.parts.items() for output in part.outputs}
        self.maker_of |= {target: target for target in self.parts}
        self.rebuilt: dict[Path, Journal] = {}

    def needs(self, target: Path) -> list[Path]:
        return [self.maker_of[net] for net in self.parts[target].nets if net in self.maker_of]

    def order(self) -> TopologicalSorter[Path]:
        order = TopologicalSorter({target: self.needs(target) for target in self.parts})
        try:
            order.prepare()
        except CycleError as failure:
            cycle = failure.args[1][::-1]
            reads = self.parts[cycle[0]].nets
            token = next(token for net, token in reads.items() if self.maker_of.get(net) == cycle[1])
            names = " -> ".join(self.parts[target].source.name for target in cycle)
            raise token.error(f"these programs need each other: {names}") from None
        return order

    def run(self) -> None:
        session, order = self.session, self.order()
        ready: list[Path] = []
        # Without `write_files`, outputs stay in memory, where they would be lost with a worker process.
        with ForkedTasks[Path, tuple[None, Journal]](session.jobs > 1 and session.write_files) as workers:
            while order.is_active():
                ready += order.get_ready()
                if ready and len(workers) < session.jobs:
                    target = ready.pop()
                    if self.is_stale(target):
                        _parser()  # before the fork, so that lark is imported once
                        session.announce(f"program {self.parts[target].source.name}")
                        workers.start(target, partial(session.with_own_journal, partial(self.build, target)))
                    else:
                        order.done(target)
                    continue
                if len(workers) < session.jobs:
                    with suppress(LexfstError):  # parse while waiting; an error comes again when main is compiled
                        _ = self.main.statements
                target, (_, self.rebuilt[target]) = workers.collect()
                order.done(target)
        for target in filter(self.rebuilt.__contains__, self.parts):
            session.journal.extend(self.rebuilt[target])

    def build(self, target: Path) -> None:
        part = self.parts[target]
        self.session.write(target, part.settings.serialize(part.compile()), None)
        self.session.journal.writes.clear()  # the files are written, and too large to send back from a worker

    def is_stale(self, target: Path) -> bool:
        part = self.parts[target]
        return (
            any(need in self.rebuilt for need in self.needs(target))
            or any(self.session.unsaved_text(path) is not None for path in part.texts)
            or not all(map(os.path.exists, part.outputs & self.wanted))
            or _is_older(target, [*part.texts, *part.nets])
        )


def _canonical(path: Path) -> Path:
    """One spelling for each file."""
    return Path(os.path.relpath(path.resolve()))


def _is_older(product: Path, inputs: Iterable[Path]) -> bool:
    """Whether the product is older than one of its inputs, or some file is missing."""
    try:
        made = product.stat().st_mtime_ns
        return any(path.stat().st_mtime_ns > made for path in inputs)
    except OSError:
        return True
