"""Running the tests that grammar writers keep. There are three kinds.

    a test of forms   cat+Pl: cats        is looked down and up in a net
    a pair test       c a t +Pl:s         is run through two-level rules
    a regtest item    ^cats/cat<n><pl>$   is the recorded output for a line of input

`giellalt.py`, `apertium.py` and `regtest.py` in `compat/` read the tests. `GrammarUnderTest` provides the net and
the rules, and `Runner` judges each test.
"""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol, Unpack

from lexfst._net import Net, as_net
from lexfst._rule_set import RuleSet
from lexfst.building import pipeline
from lexfst.building.input_mistakes import GivenInput, file_name_as_text
from lexfst.building.inputs import Input, Text, kind_of, listed
from lexfst.building.job import Job, Options
from lexfst.building.preview import preview_of
from lexfst.compat import apertium, giellalt, hfst_rules, junit, regtest
from lexfst.compat.giellalt import FormTest
from lexfst.compat.loading import read
from lexfst.compat.overwriting import protect
from lexfst.compat.source_kinds import kind_by_name
from lexfst.inspecting.explain_cascade import CascadeExplainer
from lexfst.inspecting.explain_twolc import clauses_of
from lexfst.projects.settings import is_within
from lexfst.runtime.nets.transducer import unite
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source, error, listing, nearest
from lexfst.runtime.plumbing.files import StrPath, write_bytes
from lexfst.runtime.twolevel import pair_strings
from lexfst.runtime.twolevel.pair_strings import PairTest
from lexfst.runtime.twolevel.rules import RuleSystem

_MOST_EXPLAINED = 50
_MOST_EXPLAINED_BY_SCRIPTS = 3
_MOST_PREVIEWED = 2000  # words; for more, the whole composition is quicker
_KINDS_OF_TESTS = "'lexfst test' takes YAML, tests in lexc and twolc comments, lines of pairs, and tests.json."
_TAG = re.compile(r"<.+>|\{.+\}|\[.+\]|@.+@|[+^%].+")


class Answers(Protocol):
    """What tests of forms need of a net."""

    def lookup(self, word: str, /) -> Sequence[str]: ...

    def lookdown(self, analysis: str, /) -> Sequence[str]: ...


class Outcome(NamedTuple):
    """`problem` is empty if the test passed."""

    name: str
    place: Place
    problem: str


class _Outcomes(NamedTuple):
    outcomes: list[Outcome]


class Run(_Outcomes):
    warnings: tuple[Diagnostic, ...] = ()
    """The warnings about the sources, and about lines that look like tests but are not run."""
    files: tuple[Path, ...] = ()
    """The files that the run has read, or has looked for."""

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.problem]

    def save_junit(self, path: StrPath | BinaryIO) -> None:
        if isinstance(path, str | os.PathLike):
            protect(path, {outcome.place.file for outcome in self.outcomes})
        write_bytes(path, junit.write(self.outcomes))


def run_tests(
    files: Text | Sequence[Text],
    *,
    net: Net | None = None,
    rules: RuleSet | Text | Sequence[Text] | None = None,
    sources: Text | Sequence[Text] = (),
    name: str | None = None,
    **options: Unpack[Options],
) -> Run:
    """Run the tests in YAML, lexc, twolc and pair-string files, told apart by content.

    Tests of forms use `net`, or a compiled net among the files, or else what the sources among them build.

    rules     a rule set for pair tests; or files that are levels of the cascade, whatever they hold
    sources   further files to build from, whose own tests are not run
    name      keeps only the tests of forms that are for this net, such as "gt-norm", or have this title
    """
    job = Job(options, next((x for x in [*listed(sources), *listed(files)] if isinstance(x, os.PathLike)), None))

    def work() -> list[Outcome]:
        for given in listed(files):
            if isinstance(given, str) and file_name_as_text(GivenInput(Input("", given), "", as_str=True)):
                job.input(given, "<tests>")  # so that the job adds its hint about file names
                raise error("this text holds no tests")
        levels = [] if rules is None or isinstance(rules, RuleSet) else pipeline.read_levels(job, rules)
        tests = job.inputs(files, "<tests>")
        subject = GrammarUnderTest(job, [*job.inputs(sources, "<source>"), *tests], levels)
        subject.given_net = subject.given_net if net is None else as_net(net)
        if isinstance(rules, RuleSet):
            subject.given_rules = rules._system
        runner = Runner(subject, name)
        outcomes = runner.run([*tests, *levels])
        runner.require_name()
        if not outcomes:
            raise error("these files hold no tests", hint=_KINDS_OF_TESTS)
        return outcomes

    outcomes, report = job.run(work)
    run = Run(outcomes)
    run.warnings, run.files = report.warnings, (*report.files, *report.missed)
    return run


class GrammarUnderTest:
    """The grammar under test: a net and rules that were given compiled, or the sources that make them."""

    def __init__(self, job: Job, inputs: Sequence[Input], levels: Sequence[Input]) -> None:
        self.job = job
        self.given_net: Net | None = None
        self.given_rules: RuleSystem | None = None
        self.top: list[Input] = []  # lexc files, or one script or program
        self.levels: list[Input] = []
        kinds = [kind_of(item) for item in inputs]
        has_pairs = "pairs" in kinds or "unknown" in kinds
        for kind, item in zip(kinds, inputs, strict=True):
            if kind == "lexc":
                self.top.append(item)
            elif kind in ("twolc", "xfst"):
                self.levels.append(item)
            elif kind == "compiled":
                self._add_compiled(item, has_pairs)
            elif kind == "sfst" == kind_by_name(item.name):
                self.top = [item]
        # Beside lexc files a script is a level of rules, unless it reads them itself.
        scripts = [item for item in self.levels if kind_of(item) == "xfst"]
        readers = [item for item in scripts if re.search(r"(?m)^[ \t]*read[ \t]+lexc\b", item.source().text)]
        if readers or (scripts and not self.top):
            self.top = (readers or scripts)[:1]
            self.levels.remove(self.top[0])
        self.levels += levels

    def _add_compiled(self, item: Input, has_pairs: bool) -> None:
        stored = read(item.name, item.data)
        if not isinstance(stored, list) or (len(stored) > 1 and has_pairs):
            self.levels.append(item)
            return
        if self.given_net is not None:
            hint = "One net answers in both directions; leave the others out."
            self.job.session.warn(
                "skipped-test", "of several nets, only this last is tested", Place(item.name), hint
            )
        self.given_net = Net._of(unite(stored))

    def answers(self, tests: Sequence[FormTest]) -> Answers:
        """What to look the tests' words up in: the net, or a preview of it where that is quicker."""
        job = self.job
        if self.given_net is not None:
            return self.given_net
        if not self.top:
            raise error(
                "tests of forms need a net", tests[0].place, "Name a compiled net, or its sources, as well."
            )
        is_built = job.session.has(pipeline.build_key(job, self.top, self.levels))
        # With --werror the composition's own warnings count, and a preview has none.
        if is_built or not self.levels or len(tests) > _MOST_PREVIEWED or job.options.get("werror"):
            return Net._of(pipeline.build(job, self.top, self.levels))
        preview = preview_of(job, self.top, self.levels)
        preview.expect(
            [test.given for test in tests if test.generating], [test.given for test in tests if not test.generating]
        )
        return preview

    @cached_property
    def explainer(self) -> CascadeExplainer | None:
        """None if the net was given, and not built."""
        return CascadeExplainer(self.job, self.top, self.levels) if self.given_net is None and self.top else None

    def rules(self, grammar: Input | None, place: Place) -> RuleSystem:
        """The rules for pair tests: those of `grammar` if it is given, and otherwise the compiled ones."""
        if grammar:
            return self.job.rules(grammar)
        if self.given_rules is not None:
            return self.given_rules
        for item in self.levels:
            if kind_of(item) == "compiled":
                stored = read(item.name, item.data)
                return hfst_rules.rule_system(stored) if isinstance(stored, list) else stored
        raise error("pair tests need rules", place, "Name a twolc file or a compiled rule set as well.")


class Runner:
    """Judges the tests in files. If `answers` is given, words are looked up in it and not in the subject's net."""

    def __init__(self, subject: GrammarUnderTest, name: str | None, answers: Answers | None = None) -> None:
        self.subject = subject
        self.session = subject.job.session
        self.name = name
        self.answers = answers
        self.names: dict[str, None] = {}  # the names that the tests have, in order, to check `name` against
        self.explained = 0

    def run(self, inputs: Sequence[Input]) -> list[Outcome]:
        kinds = [kind_of(item) for item in inputs]
        form_tests, outcomes = self.readable_form_tests(inputs, kinds)
        items = [
            self.regtest_items(item) if kind == "regtest" else [] for item, kind in zip(inputs, kinds, strict=True)
        ]
        if self.answers is None and (any(form_tests) or any(items)):
            asked = [
                *chain.from_iterable(form_tests),
                *(x for item in chain.from_iterable(items) for x in _lookups(item)),
            ]
            self.answers = self.subject.answers(asked)
        for item, kind, tests, own_items in zip(inputs, kinds, form_tests, items, strict=True):
            outcomes += [*map(self.judge_forms, tests), *map(self.judge_item, own_items)]
            if kind == "twolc":
                source = item.source()
                self.session.journal.warnings += giellalt.near_misses(source)
                outcomes += self.pairs([*giellalt.read_pair_tests(source), *apertium.read_comments(source)], item)
            elif kind in ("pairs", "unknown") or (kind == "sfst" and item not in self.subject.top):
                outcomes += self.pair_file(item)
        return outcomes

    def require_name(self) -> None:
        if self.name is not None and self.name not in self.names:
            guess = nearest(self.name, self.names)
            known = f"The names are: {listing(self.names)}." if self.names else "It picks among tests of forms."
            raise error(f"no tests are named '{self.name}'", hint=f"Did you mean {guess}?" if guess else known)

    # Tests of forms

    def readable_form_tests(
        self, inputs: Sequence[Input], kinds: Sequence[str]
    ) -> tuple[list[list[FormTest]], list[Outcome]]:
        """The tests of each file. Among several YAML files, one that cannot be read is a single failure."""
        tests, failures = [], []
        for item, kind in zip(inputs, kinds, strict=True):
            try:
                tests.append(self.form_tests(item, kind))
            except LexfstError as failure:
                if kinds.count("yaml") < 2:
                    raise
                tests.append([])
                problem = failure.diagnostics[-1]
                text = f"{problem.message}\n{problem.hint}".strip()
                failures.append(Outcome("read this file", problem.place or Place(item.name), text))
        return tests, failures

    def form_tests(self, item: Input, kind: str) -> list[FormTest]:
        if kind not in ("yaml", "lexc"):
            return []
        suite = (giellalt.read_yaml if kind == "yaml" else giellalt.read_lexc_tests)(item.source())
        if kind == "yaml" and not any(True for group in suite.groups for _ in group.tests()):
            raise error("this file holds no tests", Place(item.name), _KINDS_OF_TESTS)
        self.session.journal.warnings += suite.warnings
        self.names |= {name: None for group in suite.groups if group.lines for name in group.names}
        return [test for group in suite.groups if self.name in (None, *group.names) for test in group.tests()]

    def judge_forms(self, test: FormTest) -> Outcome:
        assert self.answers is not None
        found = (self.answers.lookdown if test.generating else self.answers.lookup)(test.given)
        missing = [text for text in test.expected if text not in found]
        extra = [
            text for text in found if text in test.forbidden or (test.generating and text not in test.expected)
        ]
        lines = [_difference(missing, extra, found)] if missing or extra else []
        if (
            extra
            and test.generating
            and test.forbidden
            and not test.expected
            and set(extra).isdisjoint(test.forbidden)
        ):
            lines.append("A test that only denies forms allows no others. List the right ones beside them.")
        elif lines and test.generating:
            lines += self.causes(test.given, next(iter(missing or test.expected), None))
        return Outcome(f"{'generate' if test.generating else 'analyse'} {test.given}", test.place, "\n".join(lines))

    def causes(self, analysis: str, wanted: str | None) -> list[str]:
        self.explained += 1
        explainer = self.subject.explainer
        if not explainer or self.explained > (
            _MOST_EXPLAINED_BY_SCRIPTS if explainer.runs_scripts else _MOST_EXPLAINED
        ):
            return []
        return list(dict.fromkeys(map(str, explainer.explain(analysis, wanted).causes)))

    # apertium-regtest

    def regtest_items(self, index: Input) -> list[regtest.Item]:
        folder = Path(index.name).parent

        def neighbour(name: str) -> Source | None:
            path = Path(os.path.normpath(folder / name))
            if not name.isprintable() or not is_within(path, folder / "..") or not os.path.isfile(path):
                return None
            return self.subject.job.input(path, "<tests>").source()

        items, warnings = regtest.read(index.source(), neighbour)
        self.session.journal.warnings += warnings
        self.names |= dict.fromkeys(item.corpus for item in items)
        return [item for item in items if self.name in (None, item.corpus)]

    def judge_item(self, item: regtest.Item) -> Outcome:
        """The order and the case of the answers do not count, since lt-proc copies the case of its input."""
        assert self.answers is not None
        look_up = self.answers.lookdown if item.generating else self.answers.lookup

        def problem(unit: regtest.Unit) -> str:
            found = {text.casefold(): text for spelling in _cases(unit.given) for text in look_up(spelling)}
            wanted = {text.casefold(): text for text in unit.answers}
            missing, extra = (
                [one[key] for key in one if key not in other] for one, other in ((wanted, found), (found, wanted))
            )
            return _difference(missing, extra, list(found.values()))

        problems = ["\n".join(filter(None, map(problem, units))) for units in item.outputs]
        name = f"{'generate' if item.generating else 'analyse'} {item.text}"
        return Outcome(name, item.place, min(problems, key=len))

    # Pair tests

    def pair_file(self, item: Input) -> Iterator[Outcome]:
        """Run a file of pair strings, after checking that it looks like one.

        Rules accept the symbols that they do not know, so without the check any text would pass as tests.
        """
        tests = apertium.read_pair_file(item.source())
        if not tests:
            raise error("this file holds no tests", Place(item.name), _KINDS_OF_TESTS)
        grammar = next((level for level in self.subject.levels if kind_of(level) == "twolc"), None)
        named_so = kind_by_name(item.name) == "pairs"
        if not named_so and (tabbed := next((test for test in tests if "\t" in test.lines[0]), None)):
            raise error("this is no kind of test that lexfst knows", tabbed.place, _KINDS_OF_TESTS)
        system = self.subject.rules(grammar, tests[0].place)
        doubtful = [test for test in tests if _unknown_multichar_symbol(test, system)]
        if len(doubtful) == len(tests) or (doubtful and not named_so):
            hint = (
                f"The rules have no symbol '{_unknown_multichar_symbol(doubtful[0], system)}'.\n{_KINDS_OF_TESTS}"
            )
            raise error("this is no kind of test that lexfst knows", doubtful[0].place, hint)
        return self.pairs(tests, grammar)

    def pairs(self, tests: Sequence[PairTest], grammar: Input | None) -> Iterator[Outcome]:
        if not tests:
            return
        system = self.subject.rules(grammar, tests[0].place)
        for test in tests:
            if word := _unknown_multichar_symbol(test, system):
                message = f"'{word}' is read as one symbol, which no rule looks at"
                self.session.warn("skipped-test", message, test.place, "Put a blank between each two pairs.")
            pairs = test.pairs(system.symbols)
            rejections = pair_strings.rejections(system, pairs)
            if test.negative:
                problem = "" if rejections else "every rule accepts it, but it should be rejected"
            elif rejections and grammar:
                clauses = clauses_of(self.subject.job, grammar)
                problem = "\n".join(
                    map(str, clauses.objections(pair_strings.alignment_of(system, pairs)) or rejections)
                )
            else:
                problem = "\n".join(map(str, rejections))
            yield Outcome(
                f"{'reject' if test.negative else 'accept'} {' / '.join(test.lines)}", test.place, problem
            )


def _difference(missing: list[str], extra: list[str], found: Sequence[str]) -> str:
    if missing and extra:
        return f"missing {', '.join(missing)}; unwanted {', '.join(extra)}"
    if missing:
        return f"missing {', '.join(missing)}; got {', '.join(found) or 'nothing'}"
    return f"unwanted {', '.join(extra)}" if extra else ""


def _cases(text: str) -> list[str]:
    """The spellings that lt-proc would match: a capital also stands for its small letter."""
    small = text.replace("İ", "i").lower()
    return list(dict.fromkeys([text, small[:1] + text[1:], text[:1] + small[1:], small]))


def _lookups(item: regtest.Item) -> Iterator[FormTest]:
    """What judging the item will ask for."""
    for unit in chain.from_iterable(item.outputs):
        yield from (FormTest(item.generating, text, [], [], item.place) for text in _cases(unit.given))


def _unknown_multichar_symbol(test: PairTest, system: RuleSystem) -> str:
    """In a line of pairs, the first run of several characters that is neither a symbol of the rules nor a tag."""
    for upper, lower in test.pairs(system.symbols) if len(test.lines) == 1 else ():
        if upper == lower and len(upper) > 1 and upper not in system.symbols and not _TAG.fullmatch(upper):
            return upper
    return ""
