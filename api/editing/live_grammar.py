"""The compiled parts of a project that is being edited, and the checks that give its diagnostics.

The parts are the lexicon, each file of rules, and the result of a script or program. Each is made by a
`CompileStep`, so it is compiled again only when its own inputs change.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

from lexfst._net import Net
from lexfst.building import pipeline
from lexfst.building.compile_pmatch import patterns_of
from lexfst.building.compile_xfst import run_quietly
from lexfst.building.filtering import Filtering, with_analysis_only
from lexfst.building.inputs import Input
from lexfst.building.job import Job, Options
from lexfst.building.pipeline import Level
from lexfst.building.preview import Preview
from lexfst.compat.source_kinds import kind_by_name
from lexfst.editing.compile_step import CompileStep, Conditions, Outcome, RecentStore
from lexfst.editing.mended_lexicon import MendedLexicon
from lexfst.editing.open_files import OpenFiles, ProjectSetup
from lexfst.editing.test_marks import LiveRunner, Reasons
from lexfst.frontends.lexc.compiler import compile_lexc
from lexfst.frontends.xfst.parser import parse_script
from lexfst.frontends.xfst.syntax import Invalid
from lexfst.inspecting.run_tests import GrammarUnderTest
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place
from lexfst.runtime.twolevel.rules import RuleSystem
from lexfst.runtime.twolevel.symbol_mismatches import mismatches


class Check(NamedTuple):
    """All that one step of checking has found. A later check with the same `name` replaces it."""

    name: str
    diagnostics: tuple[Diagnostic, ...]


class Cascade(NamedTuple):
    """The compiled files of rules, in order, and those of the files that now have errors.

    A faulty file's level is the last one that compiled. If some file has never compiled, `levels` is None.
    """

    levels: list[Level] | None
    faulty: list[Path]


class LiveGrammar:
    def __init__(self, open_files: OpenFiles, setup: ProjectSetup) -> None:
        self.setup = setup
        self._open_files = open_files
        self._steps: dict[object, CompileStep[Any]] = {}
        # The compiled parts that were last tested, and the reasons that were found for their failing tests.
        self._reasons: tuple[object, Reasons] = None, {}
        self.stores: list[RecentStore] = []

    def step(self, name: object) -> CompileStep[Any]:
        if name not in self._steps:
            self._steps[name] = CompileStep(self._open_files, RecentStore(self.stores))
        return self._steps[name]

    @property
    def conditions(self) -> Conditions:
        """Whatever the project says, nothing is written, and nothing is read outside its folder."""
        project = self.setup.project
        bounds = {"werror": False, "write_files": False, "confine": self.setup.confine_to, "folder": project.folder}
        return Conditions(cast(Options, {**project.options, **bounds}), project.limits)

    # The parts

    def mended(self, paths: tuple[Path, ...]) -> Outcome[MendedLexicon]:
        step = self.step(("mended", paths[0]))
        return step.result(self.conditions, paths, lambda job: MendedLexicon(job, paths))

    def lexicon(self, paths: tuple[Path, ...]) -> Outcome[Transducer]:
        """The minimal net of the lines that have no errors. The diagnostics include the errors of the others."""
        mended, failure = self.mended(paths)
        if mended is None:
            return Outcome(None, failure)

        def work(job: Job) -> Transducer:
            net = compile_lexc(mended.sources, job.dialect, job.session).net
            return (
                with_analysis_only(net, job.generated_lexicon(mended.sources))
                if job.filtering.analysed_entries
                else net
            )

        net, found = self.step(("lexicon", paths[0])).result(self.conditions, paths, work, mended)
        return Outcome(net, (*mended.errors, *filter(mended.is_trustworthy, found)))

    def level(self, path: Path) -> Outcome[Level]:
        """One file of rules, compiled."""
        return self.step(path).result(
            self.conditions, [path], lambda job: pipeline.level(job, job.input(path, "<twolc>"))
        )

    def cascade(self) -> Cascade:
        paths = self.setup.project.rules
        faulty = [path for path in paths if self.level(path).value is None]
        levels = [self.step(path).last_good for path in paths]
        if any(level is None for level in levels):
            return Cascade(None, faulty)
        return Cascade([*cast(list[Level], levels), *self._mark_levels()], faulty)

    def _mark_levels(self) -> list[Transducer]:
        return Filtering.of(self.conditions.options).mark_levels()

    @property
    def filters(self) -> list[Path]:
        return [self._open_files.known_as(path) for path in self.setup.project.options.get("filters", ())]

    def filtered(self, name: str, net: Transducer | None) -> Transducer | None:
        """The net with the analyses that the project gives it; None while a filter has errors."""
        if net is None or any(self.level(path).value is None for path in self.filters):
            return None
        step = self.step(("filtered", name))
        return step.result(self.conditions, self.filters, lambda job: pipeline.filtered(job, net), net).value

    def finished(self, result: Transducer | None) -> Net | None:
        """The project's net, given that of its script or program."""
        net = self.filtered("result", result)
        if net is None:
            return None
        step = self.step("finished")
        finished = step.result(self.conditions, [], lambda job: pipeline.cascade(job, net, []), net).value
        return finished and Net._of(finished)

    @property
    def main(self) -> Path | None:
        """The project's xfst script or SFST program, if it is built by one."""
        return self.setup.project.xfst or self.setup.project.sfst

    def result(self, main: Path) -> Outcome[Transducer | None]:
        """The net of a script or program."""
        return self.step(main).result(self.conditions, [main], partial(self.compile_main, main))

    def compile_main(self, main: Path, job: Job) -> Transducer | None:
        """None for a script that leaves no net."""
        project = self.setup.project
        if project.sfst or kind_by_name(main) == "sfst":
            given = job.input(main, "<sfst>")
            return pipeline.program(job, given, make=project.make, lexicon_comments=project.lexicon_comments)
        return run_quietly(job, job.input(main, "<xfst>"))

    # The checks

    def checks(self, lexicons: list[Path], scripts: list[Path]) -> Iterator[Check]:
        """Run the checks one at a time, the quickest first.

        `lexicons` and `scripts` are the files that the project's script uses. A script stops at its first error.
        So if it fails, each of those files is also checked alone, to find the errors beyond the first.
        """
        project = self.setup.project
        yield self._check("project", self.setup.problems)
        if project.lexc:
            yield self._check("lexicon", self.lexicon(project.lexc).diagnostics)
        for path in dict.fromkeys([*self.filters, *project.rules]):
            yield self._check(f"rules {path}", self.level(path).diagnostics)
        if self.main:
            result = self.result(self.main)
            yield self._check("result", result.diagnostics)
            for path in scripts if result.value is None else ():
                yield self._check(f"syntax {path}", self._faulty_commands(path))
            for path in lexicons if result.value is None else ():
                yield self._check(f"lexicon {path}", self.lexicon((path,)).diagnostics)
        if script := self.setup.pmatch:
            yield self._check("patterns", self._pmatch_diagnostics(script))
        if project.lexc and project.rules:
            yield self._check("lexicon under rules", self._mismatches())
        yield self._check("tests", self._tests())

    def _check(self, name: str, found: tuple[Diagnostic, ...]) -> Check:
        """Give a place to each diagnostic that lacks one, and apply the project's `werror`."""
        project = self.setup.project
        home = Place(str(next(iter(project.sources), self.setup.pmatch or project.file)))
        placed = [item._replace(place=item.place or home) for item in found]
        if project.options.get("werror"):
            placed = [item._replace(severity="error") if item.severity == "warning" else item for item in placed]
        return Check(name, tuple(placed))

    def _pmatch_diagnostics(self, script: Path) -> tuple[Diagnostic, ...]:
        def work(job: Job) -> None:
            patterns_of(job, job.input(script, "<pmatch>"))

        return self.step(script).result(self.conditions, [script], work).diagnostics

    def _faulty_commands(self, path: Path) -> tuple[Diagnostic, ...]:
        def work(job: Job) -> tuple[Diagnostic, ...]:
            commands = parse_script(job.input(path, "<xfst>").source(), job.dialect, job.session)
            return tuple(item for x in commands if isinstance(x, Invalid) for item in x.error.diagnostics)

        return self.step(("syntax", path)).result(self.conditions, [path], work).value or ()

    def _mismatches(self) -> tuple[Diagnostic, ...]:
        project = self.setup.project
        lexicon, rules = self.lexicon(project.lexc).value, self.level(project.rules[0]).value
        if lexicon is None or not isinstance(rules, RuleSystem):
            return ()

        def work(job: Job) -> None:
            job.session.journal.warnings += mismatches(lexicon, rules)

        return self.step("mismatches").result(self.conditions, [], work, (lexicon, rules)).diagnostics

    def _tests(self) -> tuple[Diagnostic, ...]:
        project = self.setup.project
        top = (
            self.lexicon(project.lexc).value
            if project.lexc
            else self.result(self.main).value
            if self.main
            else None
        )
        levels = [self.level(path).value for path in project.rules]
        answers: Preview | Net | None = None
        if not project.lexc:
            answers = self.finished(top)
        elif all(level is not None for level in levels) and (lexicon := self.filtered("lexicon", top)):
            answers = Preview(lexicon, [*cast(list[Level], levels), *self._mark_levels()])
        parts = [top, *levels, *(self.level(path).value for path in self.filters), self.conditions]
        if self._reasons[0] != parts:
            self._reasons = parts, {}
        files = [*project.sources, *project.tests]
        work = partial(self._run_tests, answers)
        found, failure = self.step("tests").result(self.conditions, files, work, parts)
        remarks = [item for item in failure if item.kind == "skipped-test" or item.severity == "error"]
        return (*(found or ()), *remarks)

    def _run_tests(self, answers: Preview | Net | None, job: Job) -> list[Diagnostic]:
        project = self.setup.project
        mended = self.mended(project.lexc).value if project.lexc else None
        error_free = [path for path in project.rules if self.level(path).value is not None]
        subject = GrammarUnderTest(job, [], job.inputs(error_free, "<twolc>"))
        subject.top = [Input(source.name, source.text) for source in mended.sources] if mended else []
        subject.top += job.inputs([project.xfst] if project.xfst and answers else [], "<xfst>")
        runner = LiveRunner(subject, project.test_name, answers, self._reasons[1])
        # Only so many failures are explained, so the files that are open go first.
        tests = sorted(project.tests, key=lambda path: path not in self._open_files.texts)
        files: list[Input | Path] = [*tests, *subject.top, *subject.levels]
        return [item for file in files for item in runner.failures(file, len(error_free) == len(project.rules))]
