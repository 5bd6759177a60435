"""Builds the compiled nets that a program reads, as the tutorial's Makefile would."""

import os
from functools import partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.session import Journal, Session
from lexfst.frontends.sfst.compiler import Settings, compile_program
from lexfst.frontends.sfst.scanner import Folders, scan
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.workers import Workers


class _Program(NamedTuple):
    source: Source
    folders: Folders
    texts: list[Path]  # the program, its includes and its lexicons
    nets: dict[Path, Token]  # those it reads, apart from the ones it has written itself
    outputs: set[Path]  # written with >>


def compile_cached(source: Source, folders: Folders, settings: Settings, session: Session) -> Transducer:
    key = "sfst", source.name, source.text.encode(), folders, Path.cwd(), settings.lexicon_comments, settings.format
    return session.cached(key, partial(compile_program, source, folders, settings, session))


def make_parts(source: Source, folders: Folders, settings: Settings, session: Session) -> None:
    """Bring each `"<x.a>"` that has an x.fst beside it up to date, those that do not need each other at once."""
    main = _survey(source, folders, session)
    parts: dict[Path, _Program] = {}
    wanted = list(main.nets.items())
    for target, token in wanted:
        program = target.with_suffix(".fst")
        if target not in parts and target.suffix == ".a" and program.is_file():
            folder = program.parent
            parts[target] = _survey(session.read_text(program, token.place()), Folders(folder, folder), session)
            wanted += parts[target].nets.items()
    maker = {output: target for target, part in parts.items() for output in part.outputs} | {t: t for t in parts}
    order = TopologicalSorter({t: [maker[net] for net in part.nets if net in maker] for t, part in parts.items()})
    try:
        order.prepare()
    except CycleError as failure:
        cycle = failure.args[1][::-1]
        token = next(token for net, token in parts[cycle[0]].nets.items() if maker.get(net) == cycle[1])
        raise token.error(
            f"these programs need each other: {' -> '.join(parts[t].source.name for t in cycle)}"
        ) from None

    def build(target: Path) -> None:
        part = parts[target]
        session.write(
            target, settings.serialize(compile_cached(part.source, part.folders, settings, session)), None
        )
        session.journal.writes.clear()  # they are on disk, and too large to send back

    journals: dict[Path, Journal] = {}
    ready: list[Path] = []
    with Workers[Path, tuple[None, Journal]](session.jobs > 1) as workers:
        while order.is_active():
            ready += order.get_ready()
            if ready and len(workers) < session.jobs:
                target = ready.pop()
                products = [target, *(net for net, _ in wanted if maker.get(net) == target)]
                if _is_stale(products, [*parts[target].texts, *parts[target].nets]):
                    session.announce(f"program {parts[target].source.name}")
                    workers.start(target, partial(session.apart, partial(build, target)))
                else:
                    order.done(target)
            else:
                target, (_, journals[target]) = workers.collect()
                order.done(target)
    for target in filter(journals.__contains__, parts):
        session.journal.extend(journals[target])


def _survey(source: Source, folders: Folders, session: Session) -> _Program:
    tokens, journal = session.apart(lambda: scan(source, folders, session))
    texts, nets, outputs = [Path(name) for name in (source.name, *journal.reads)], {}, set()
    for before, token in zip([tokens[-1], *tokens], tokens, strict=False):
        if token.kind == "file" and before.kind == ">>":
            outputs.add(_plain(folders.working / token.text))
        elif token.kind == "file":
            texts.append(folders.find(token.text))
        elif token.kind == "net" and (path := _plain(folders.find(token.text))) not in outputs:
            session.allow(path, token.place())
            nets[path] = token
    session.journal.reads |= dict.fromkeys(map(str, texts), b"")
    return _Program(source, folders, texts, nets, outputs)


def _plain(path: Path) -> Path:
    """One spelling for each file."""
    return Path(os.path.relpath(path.resolve()))


def _is_stale(products: list[Path], inputs: list[Path]) -> bool:
    try:
        made = products[0].stat().st_mtime_ns
        return not all(map(Path.exists, products)) or any(path.stat().st_mtime_ns > made for path in inputs)
    except OSError:
        return True
