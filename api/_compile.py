"""The compiling functions. A `str` is source text, and a `Path` names a file."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from lexfst._job import Input, Job, Options, Text, listed
from lexfst._net import Net
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError

if TYPE_CHECKING:
    from collections.abc import Callable

    from pynini import Fst

    from lexfst._rule_set import RuleSet
    from lexfst.runtime.twolevel.rules import RuleSystem


def compile_lexc(source: Text | Sequence[Text], **options: Unpack[Options]) -> Net:
    """Compile a lexicon, given whole or as several parts that share their LEXICONs."""
    parts = listed(source)
    job = Job(options, parts[0] if parts else None)
    lexicon, report = job.run(lambda: job.lexicon([job.input(part, "<lexc>") for part in parts]))
    return Net._of(lexicon.net, report, lexicon.sizes)


def compile_twolc(source: Text, *, lexicon: "Net | Fst | None" = None, **options: Unpack[Options]) -> "RuleSet":
    """Compile two-level rules. Conflicts that no word of `lexicon` can meet are not reported."""
    from lexfst._rule_set import RuleSet

    job = Job(options, source)
    words = None if lexicon is None else _as_net(lexicon)._core
    return RuleSet(*job.run(lambda: job.rules(job.input(source, "<twolc>"), words)))


def read_twolc(path: Path, **options: Unpack[Options]) -> tuple[Input, list[str]]:
    """A grammar as it is now, with its syntax checked, and the names of its rules."""
    from lexfst.frontends.twolc.parser import parse_twolc

    job = Job(options)
    grammar = job.input(path, "")
    return grammar, [rule.name for rule in job.run(lambda: parse_twolc(grammar.source(), job.dialect))[0].rules]


def compile_sfst(
    source: Text,
    *,
    make: bool = False,
    lexicon_comments: bool = False,
    parts: str = "openfst",
    **options: Unpack[Options],
) -> Net:
    """Compile an SFST program. `make` first brings the compiled nets that it reads up to date.

    `parts` is the format of those nets, and of the ones that `>>` writes.
    """
    from lexfst.frontends.sfst.compiler import Settings
    from lexfst.frontends.sfst.make import compile_cached, make_parts
    from lexfst.frontends.sfst.scanner import Folders

    job = Job(options, source)
    folders = Folders(job.folder if options.get("confine") else Path(), job.folder)
    settings = Settings(lexicon_comments, parts, lambda net: Net._of(net)._serialize(parts)[0])

    def work() -> Transducer:
        program = job.input(source, "<sfst>").source()
        if make:
            make_parts(program, folders, settings, job.session)
        return compile_cached(program, folders, settings, job.session)

    return Net._of(*job.run(work))


def compose(net: "Net | Fst", *rules: "RuleSet | Net | Fst | Text", **options: Unpack[Options]) -> Net:
    """Put a lexicon under rules; several form a cascade, and a net among them is composed in the ordinary way."""
    from lexfst._rule_set import RuleSet

    job = Job(options)

    def level(given: "RuleSet | Net | Fst | Text") -> "RuleSystem | Transducer":
        if isinstance(given, RuleSet):
            return given._system
        return (
            job.level(job.input(given, "<twolc>"))
            if isinstance(given, str | os.PathLike | Input)
            else _as_net(given)._core
        )

    return Net._of(*job.run(lambda: job.cascade(_as_net(net)._core, [level(given) for given in rules])))


def build(lexc: Text | Sequence[Text], rules: Text | Sequence[Text] = (), **options: Unpack[Options]) -> Net:
    """Compile a lexicon and a cascade of rule files, side by side, and compose them."""
    parts = listed(lexc)
    job = Job(options, parts[0] if parts else None)

    def work() -> Transducer:
        return job.build([job.input(x, "<lexc>") for x in parts], [job.input(x, "<twolc>") for x in listed(rules)])

    return Net._of(*job.run(work))


def lint(
    lexc: Text | Sequence[Text] = (),
    rules: Text | Sequence[Text] = (),
    sfst: Text | Sequence[Text] = (),
    **options: Unpack[Options],
) -> list[Diagnostic]:
    """All errors and warnings of the sources, alone and together. Errors are returned, not raised."""
    steps: list[Callable[[], Net | RuleSet]] = [lambda: compile_lexc(lexc, **options)] if listed(lexc) else []
    steps += [partial(compile_twolc, x, **options) for x in listed(rules)]
    steps += [partial(compile_sfst, x, **options) for x in listed(sfst)]
    if listed(lexc) and listed(rules):
        steps.append(lambda: build(lexc, rules, **options))
    found: list[Diagnostic] = []
    for step in steps:
        try:
            found += step().warnings
        except LexfstError as failure:
            found += failure.diagnostics
    return list(dict.fromkeys(found))


def _as_net(given: object) -> Net:
    return given if isinstance(given, Net) else Net(given)  # type: ignore[arg-type]
