"""Running the tests that grammar writers keep: of forms against a net, and of pair strings against rules."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Unpack

from lexfst._explain import Explainer, casebook_of
from lexfst._job import Input, Job, Options, Text, listed
from lexfst._kinds import kind_of
from lexfst._net import Net
from lexfst._rule_set import RuleSet
from lexfst._stored import read
from lexfst.compat import apertium, giellalt, hfst, junit
from lexfst.runtime.nets.transducer import unite
from lexfst.runtime.plumbing.diagnostics import Place, error
from lexfst.runtime.plumbing.files import StrPath, write_bytes
from lexfst.runtime.twolevel import pair_strings
from lexfst.runtime.twolevel.pair_strings import PairTest
from lexfst.runtime.twolevel.rules import RuleSystem

_MOST_EXPLAINED = 50


class Outcome(NamedTuple):
    """`problem` is empty if the test passed."""

    name: str
    place: Place
    problem: str


class Run(NamedTuple):
    outcomes: list[Outcome]

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.problem]

    def save_junit(self, path: StrPath) -> None:
        write_bytes(path, junit.write(self.outcomes))


def run_tests(
    files: Text | Sequence[Text],
    *,
    net: Net | None = None,
    rules: RuleSet | None = None,
    name: str | None = None,
    **options: Unpack[Options],
) -> Run:
    """Run the tests in YAML, lexc, twolc and pair-string files, told apart by content.

    Tests of forms use `net`, or a compiled net among the files, or else the lexc and twolc files built
    together. `name` keeps only the groups of lexc tests that are headed with it, such as "gt-norm".
    """
    job = Job(options, next((x for x in listed(files) if isinstance(x, os.PathLike)), None))
    return job.run(lambda: _Runner(job, [job.input(x, "<tests>") for x in listed(files)], net, rules).run(name))[0]


class _Runner:
    def __init__(self, job: Job, inputs: list[Input], net: Net | None, rules: RuleSet | None) -> None:
        self.job = job
        self.inputs = [(kind_of(item), item) for item in inputs]
        self.given_net = net
        self.given_rules = rules._system if rules is not None else None
        self.explained = 0
        for item in self.of_kind("compiled"):
            stored = read(item.name, item.data)
            if isinstance(stored, list) and (len(stored) == 1 or not self.of_kind("unknown")):
                self.given_net = Net._of(unite(stored))
            else:
                self.given_rules = hfst.rule_system(stored) if isinstance(stored, list) else stored

    def of_kind(self, wanted: str) -> list[Input]:
        return [item for kind, item in self.inputs if kind == wanted]

    @cached_property
    def net(self) -> Net:
        if self.given_net is None and not self.of_kind("lexc"):
            raise error(
                "tests of forms need a net", hint="Name a compiled net, or the lexc and twolc files, as well."
            )
        return self.given_net or Net._of(self.job.build(self.of_kind("lexc"), self.of_kind("twolc")))

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.job, self.of_kind("lexc"), self.of_kind("twolc"))

    def run(self, name: str | None) -> Run:
        outcomes: list[Outcome] = []
        for kind, item in self.inputs:
            if kind == "yaml":
                outcomes += self.forms(giellalt.read_yaml(item.source()))
            elif kind == "lexc":
                outcomes += self.forms(giellalt.read_lexc_tests(item.source(), name))
            elif kind == "twolc":
                source = item.source()
                outcomes += self.pairs([*giellalt.read_pair_tests(source), *apertium.read_comments(source)], item)
            elif kind != "compiled":
                outcomes += self.pairs(
                    apertium.read_pair_file(item.source()), next(iter(self.of_kind("twolc")), None)
                )
        if not outcomes:
            raise error("these files hold no tests", hint="docs/testing.md shows the forms that tests may take.")
        return Run(outcomes)

    def forms(self, tests: Sequence[giellalt.FormTest]) -> Iterator[Outcome]:
        for test in tests:
            found = (self.net.lookdown if test.generating else self.net.lookup)(test.given)
            missing = [text for text in test.expected if text not in found]
            extra = [text for text in found if text in test.forbidden or (test.exact and text not in test.expected)]
            problems = [
                f"{label} {', '.join(texts)}"
                for label, texts in (("missing", missing), ("unwanted", extra))
                if texts
            ]
            problem = "; ".join(problems) + (
                f"; got {', '.join(found) or 'nothing'}" if missing and not extra else ""
            )
            if problem and test.generating and self.given_net is None and self.explained < _MOST_EXPLAINED:
                self.explained += 1
                causes = self.explainer.explain(test.given, next(iter(missing or test.expected), None)).causes
                problem += "".join(f"\n{cause}" for cause in dict.fromkeys(causes))
            yield Outcome(f"{'generate' if test.generating else 'analyse'} {test.given}", test.place, problem)

    def pairs(self, tests: Sequence[PairTest], grammar: Input | None) -> Iterator[Outcome]:
        if not tests:
            return
        system: RuleSystem | None = self.job.rules(grammar) if grammar else self.given_rules
        if system is None:
            raise error(
                "pair tests need rules", tests[0].place, "Name a twolc file or a compiled rule set as well."
            )
        for test in tests:
            pairs = test.pairs(system.symbols)
            rejections = pair_strings.rejections(system, pairs)
            if test.negative:
                problem = "" if rejections else "every rule accepts it, but it should be rejected"
            elif rejections and grammar:
                alignment = pair_strings.alignment_of(system, pairs)
                problem = "\n".join(map(str, casebook_of(self.job, grammar).objections(alignment) or rejections))
            else:
                problem = "\n".join(map(str, rejections))
            yield Outcome(
                f"{'reject' if test.negative else 'accept'} {' / '.join(test.lines)}", test.place, problem
            )
