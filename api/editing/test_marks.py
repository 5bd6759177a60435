"""The failing tests of a grammar that is being edited, as diagnostics."""

from contextlib import suppress
from pathlib import Path

from lexfst.building.inputs import Input, kind_of
from lexfst.building.preview import Preview
from lexfst.compat.giellalt import FormTest
from lexfst.inspecting.run_tests import Answers, GrammarUnderTest, Outcome, Runner
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError

_MOST_EXPLAINED = 50
_MOST_EXPLAINED_BY_SCRIPTS = 3
_LINES_OF_EXPLANATION = 14
Reasons = dict[tuple[str, str | None], list[str]]
"""For an analysis and the form that a test wants of it, the lines that say why the test fails.

These are slow to find, so the caller keeps them even if a run of the tests is interrupted.
"""


class LiveRunner(Runner):
    """Runs the tests. While the grammar has errors `answers` is None, and tests of forms are read but not run."""

    def __init__(
        self, subject: GrammarUnderTest, name: str | None, answers: Answers | None, reasons: Reasons
    ) -> None:
        super().__init__(subject, name, answers)
        self._reasons = reasons

    def causes(self, analysis: str, wanted: str | None) -> list[str]:
        """Why a test fails. If the explanation blames nothing in particular, its first lines are given instead."""
        self.explained += 1
        explainer = self.subject.explainer
        if explainer and (analysis, wanted) not in self._reasons:
            if self.explained > (_MOST_EXPLAINED_BY_SCRIPTS if explainer.runs_scripts else _MOST_EXPLAINED):
                return []
            with suppress(LexfstError):  # the test is marked all the same
                account = explainer.explain(analysis, wanted)
                causes = list(dict.fromkeys(map(str, account.causes)))
                told = [" ".join(line.split()) for line in account.lines[1:_LINES_OF_EXPLANATION] if line]
                self._reasons[analysis, wanted] = causes or told
        return self._reasons.get((analysis, wanted), [])

    def failures(self, file: Input | Path, rules_compile: bool) -> list[Diagnostic]:
        """The failing tests of one file. A file that cannot be read gives its errors, and nothing is raised."""
        try:
            item = self.subject.job.input(file, "<tests>")
            kind = kind_of(item)
            if kind in ("yaml", "lexc"):
                outcomes = self._judged(self.form_tests(item, kind))
            elif kind == "regtest":
                outcomes = self.run([item]) if self.answers is not None else []
            else:
                outcomes = self.run([item]) if rules_compile or kind == "twolc" else []
        except LexfstError as failure:
            return [found for found in failure.diagnostics if found.severity == "error"]
        return [
            Diagnostic("error", f"failed to {name}", place, problem, "test")
            for name, place, problem in outcomes
            if problem
        ]

    def _judged(self, tests: list[FormTest]) -> list[Outcome]:
        """The outcomes of tests of forms.

        When a form lacks an expected analysis, the reason is added. It is left out if another test generates from
        that analysis, since the failure of that test gives the reason already.
        """
        if self.answers is None:
            return []
        generated = {test.given for test in tests if test.generating}
        if isinstance(self.answers, Preview):
            self.answers.expect(generated, [test.given for test in tests if not test.generating])
        outcomes = []
        for test in tests:
            outcome = self.judge_forms(test)
            if outcome.problem and not test.generating:
                found = self.answers.lookup(test.given)
                missing = [text for text in test.expected if text not in found and text not in generated]
                causes = self.causes(missing[0], test.given) if missing else []
                outcome = outcome._replace(problem="\n".join([outcome.problem, *causes]))
            outcomes.append(outcome)
        return outcomes
