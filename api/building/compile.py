"""The compiling functions. A `str` is source text, and a `Path` names a file."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeGuard, Unpack, cast

from lexfst._compiled import Report
from lexfst._net import Net, core_of
from lexfst.building import pipeline
from lexfst.building.compile_pmatch import compile_pmatch
from lexfst.building.compile_xfst import compile_xfst
from lexfst.building.inputs import Input, Text, listed
from lexfst.building.job import Job, Options
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError

if TYPE_CHECKING:
    from pynini import Fst

    from lexfst._rule_set import RuleSet  # an unchanged rebuild starts sooner without it
    from lexfst.projects.settings import Project

_FILTERING_OPTIONS = ("drop_paths", "filters", "hide_tags", "optional_tags", "delete_marks", "replace_marks")


def compile_lexc(source: Text | Sequence[Text], **options: Unpack[Options]) -> Net:
    """Compile a lexicon, given whole or as several parts that share their LEXICONs."""
    parts = listed(source)
    job = Job(options, parts[0] if parts else None)
    lexicon, report = job.run(lambda: pipeline.lexicon(job, job.inputs(parts, "<lexc>")))
    return Net._of(lexicon.net, report, lexicon.sizes)


def compile_twolc(source: Text, *, lexicon: "Net | Fst | None" = None, **options: Unpack[Options]) -> "RuleSet":
    """Compile two-level rules. With `lexicon`, a conflict is reported only if it can arise in one of its words."""
    from lexfst._rule_set import RuleSet

    job = Job(options, source)
    words = None if lexicon is None else core_of(lexicon)
    return RuleSet(*job.run(lambda: job.rules(job.input(source, "<twolc>"), words)))


def rule_names(source: Text, **options: Unpack[Options]) -> list[str]:
    """Check the syntax of a twolc grammar without compiling it, and give the names of its rules."""
    from lexfst.frontends.twolc.parser import parse_twolc

    job = Job(options, source)
    grammar, _ = job.run(lambda: parse_twolc(job.input(source, "<twolc>").source(), job.dialect))
    return [rule.name for rule in grammar.rules]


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
    job = Job(options, source)

    def work() -> Transducer:
        given = job.input(source, "<sfst>")
        return pipeline.program(job, given, make=make, lexicon_comments=lexicon_comments, parts=parts)

    return Net._of(*job.run(work))


def compose(net: "Net | Fst", *rules: "RuleSet | Net | Fst | Text", **options: Unpack[Options]) -> Net:
    """Compose a lexicon with rules. Several `rules` form a cascade, in their order.

    A rule set is applied by intersecting composition, and a net by ordinary composition.
    """
    from lexfst._rule_set import RuleSet

    job = Job(options, next((given for given in rules if isinstance(given, os.PathLike)), None))

    def level(given: "RuleSet | Net | Fst | Text") -> pipeline.Level:
        if isinstance(given, RuleSet):
            return given._system
        if isinstance(given, str | os.PathLike | Input):
            return pipeline.level(job, *pipeline.read_levels(job, given))
        return core_of(given)

    names = [os.fspath(given) if isinstance(given, os.PathLike) else None for given in rules]

    def work() -> Transducer:
        return pipeline.cascade(job, pipeline.filtered(job, core_of(net)), list(map(level, rules)), names)

    return Net._of(*job.run(work))


def build(
    lexc: "Text | Sequence[Text] | Project", rules: Text | Sequence[Text] = (), **options: Unpack[Options]
) -> Net:
    """Compile a lexicon and a cascade of rule files, and compose them. With `jobs`, they compile in parallel.

    `lexc` may also be a project. Its settings then apply, but for those that `rules` and the keywords replace.
    """
    if is_project(lexc):
        return _build_project(lexc, rules, options)
    parts = listed(cast("Text | Sequence[Text]", lexc))
    job = Job(options, parts[0] if parts else None)

    def work() -> Transducer:
        return pipeline.build(job, pipeline.read_sources(job, parts), pipeline.read_levels(job, rules))

    return Net._of(*job.run(work))


def is_project(given: object) -> TypeGuard["Project"]:
    """Without importing the class, which would slow every other build's start."""
    return hasattr(given, "lexicon_comments")


def project_options(project: "Project", given: Options) -> Options:
    return cast(Options, {"folder": project.folder, **project.options, **given})


def _build_project(project: "Project", rules: Text | Sequence[Text], given: Options) -> Net:
    options = project_options(project, given)
    levels = listed(rules) or project.rules
    with limits.limits(**project.limits):
        if project.sfst is None:
            return build(project.xfst or project.lexc, levels, **options)
        net = compile_sfst(project.sfst, make=project.make, lexicon_comments=project.lexicon_comments, **options)
        if not levels and options.keys().isdisjoint(_FILTERING_OPTIONS):
            return net
        composed = compose(net, *levels, **options)
        reports = zip(net._report, composed._report, strict=True)
        return Net._of(composed._core, Report._make(first + second for first, second in reports))


def lint(
    lexc: Text | Sequence[Text] = (),
    rules: Text | Sequence[Text] = (),
    sfst: Text | Sequence[Text] = (),
    xfst: Text | Sequence[Text] = (),
    *,
    pmatch: Text | Sequence[Text] = (),
    make: bool = False,
    lexicon_comments: bool = False,
    **options: Unpack[Options],
) -> list[Diagnostic]:
    """All errors and warnings of each source, and of the lexicon with its rules. Errors are returned, not raised.

    `make` and `lexicon_comments` are as for `compile_sfst`. A script's files are not saved.
    """
    found: list[Diagnostic] = []

    def gather(step: Callable[[], Sequence[Diagnostic]]) -> None:
        try:
            found.extend(step())
        except LexfstError as failure:
            found.extend(failure.diagnostics)

    def level_warnings(given: Text) -> Sequence[Diagnostic]:
        job = Job(options, given)
        return job.run(lambda: pipeline.level(job, *pipeline.read_levels(job, given)))[1].warnings

    def program_warnings(given: Text) -> Sequence[Diagnostic]:
        return compile_sfst(given, make=make, lexicon_comments=lexicon_comments, **options).warnings

    def script_warnings(given: Text) -> Sequence[Diagnostic]:
        unwritten: Options = {**options, "write_files": False}
        return compile_xfst(given, required=False, **unwritten).warnings

    def pmatch_warnings(given: Text) -> Sequence[Diagnostic]:
        return compile_pmatch(given, **options).warnings

    if listed(lexc):
        gather(lambda: compile_lexc(lexc, **options).warnings)
    languages = (
        (level_warnings, [*listed(options.get("filters", ())), *listed(rules)]),
        (program_warnings, sfst),
        (script_warnings, xfst),
        (pmatch_warnings, pmatch),
    )
    for warnings_of, sources in languages:
        for given in listed(sources):
            gather(partial(warnings_of, given))
    if listed(lexc) and listed(rules):
        gather(lambda: build(lexc, rules, **options).warnings)
    notes = [item for item in found if item.kind == "dialect"]
    return [item for item in dict.fromkeys(found) if item not in notes or item == notes[0]]
