"""GiellaLT's tests, read as its runner reads them: YAML files, and comments in lexc and twolc files.

Tests:
  Plurals:                    a group
    cat+Pl: [cats, ~cates]    cat+Pl generates cats and nothing else; cats has that analysis and cates has not
    ~dog+Pl: cats             the same denial from the other side
    sheep+Pl: []              generates nothing
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, Source, error, nearest, warning
from lexfst.runtime.plumbing.text import syntax_error
from lexfst.runtime.twolevel.pair_strings import PairTest

if TYPE_CHECKING:
    from yaml import Node

_YAML_SHAPE = "Under Tests:, each group maps an analysis to a form or to a [list, of, forms]."

_LEXC_LINE = r"(?m)^!!(?:€(?P<net>[^\s:]+):(?P<title>[^#\n]*)|(?P<mark>[€$])[ \t]+(?P<test>.*))"


class FormTest(NamedTuple):
    """One word to look up or down. Generation must give only the expected forms, while analysis may give more."""

    generating: bool
    given: str
    expected: list[str]
    forbidden: list[str]
    place: Place


class Line(NamedTuple):
    """An analysis and its forms as written. A ~ before either denies the pair, and one before both cancels out."""

    analysis: str
    forms: list[str]
    place: Place


@dataclass
class Group:
    net: str  # the name of the net that it is written for, perhaps with .gen or .ana for one direction
    title: str
    lines: dict[str, Line] = field(default_factory=dict)  # by analysis

    @property
    def names(self) -> tuple[str, str]:
        """The names by which a user can select the group: its net's, and its title."""
        return re.sub(r"\.(gen|ana)$", "", self.net), self.title

    def tests(self) -> Iterator[FormTest]:
        generating, analysing = [], dict[str, FormTest]()
        for line in self.lines.values():
            down = FormTest(True, line.analysis.lstrip("~"), [], [], line.place)
            generating.append(down)
            for written in line.forms:
                form = written.lstrip("~")
                up = analysing.setdefault(form, FormTest(False, form, [], [], line.place))
                denied = written.startswith("~") != line.analysis.startswith("~")
                (down.forbidden if denied else down.expected).append(form)
                (up.forbidden if denied else up.expected).append(down.given)
        if not self.net.endswith(".ana"):
            yield from generating
        if not self.net.endswith(".gen"):
            yield from analysing.values()


class Suite(NamedTuple):
    groups: list[Group]
    warnings: list[Diagnostic]  # about lines that look like tests and are not run


def read_yaml(source: Source) -> Suite:
    """Every scalar is read as text: a form such as `no` or `1.10` is not a truth value or a number."""
    import yaml  # other tests start sooner without it

    try:
        return _YamlReader(source).suite(yaml.compose(source.text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError) as failure:
        offset = getattr(getattr(failure, "problem_mark", None), "index", getattr(failure, "position", 0))
        problem = getattr(failure, "problem", "it has a special character or nests too deeply")
        raise syntax_error(f"this is not valid YAML: {problem}", source.place(offset)) from None


class _Entry(NamedTuple):
    key: "Node"
    value: "Node"


class _YamlReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.warnings: list[Diagnostic] = []

    def place(self, node: "Node") -> Place:
        return self.source.place(node.start_mark.index)

    def suite(self, document: "Node | None") -> Suite:
        top = self.entries(document)
        if "Tests" not in top:
            guess = nearest("Tests", top)
            if guess:
                raise error("there is no Tests: section", self.place(top[guess].key), f"Spell {guess} as Tests.")
            raise error("there is no Tests: section", self.source.place(0), _YAML_SHAPE)
        net = PurePath(self.source.name).stem.rpartition("_")[2]  # nouns_gt-norm.gen.yaml is for gt-norm.gen
        groups = [
            Group(net, title, {analysis: self.line(entry) for analysis, entry in self.entries(group.value).items()})
            for title, group in self.entries(top.pop("Tests").value).items()
        ]
        for title, entry in top.items():
            if title != "Config" and _shape(entry.value) == "mapping" and not _content(entry.value).startswith("&"):
                self.skipped(entry.key, f"'{title}' is outside Tests:, so it is not run", "Indent it.")
        return Suite(groups, sorted(self.warnings, key=lambda item: item.place or Place("")))

    def entries(self, node: "Node | None") -> dict[str, _Entry]:
        """A mapping, in which a repeated key keeps its last value, and `<<: *other` takes in another."""
        if node is None or node.value == "":
            return {}
        if _shape(node) != "mapping" or not all(isinstance(key.value, str) for key, _ in node.value):
            raise error("expected lines of the form 'key: value'", self.place(node), _YAML_SHAPE)
        own: dict[str, _Entry] = {}
        merged: dict[str, _Entry] = {}
        for key, value in node.value:
            if key.value == "<<" and _shape(value) != "scalar":
                for other in value.value if _shape(value) == "sequence" else [value]:
                    merged = self.entries(other) | merged
                continue
            if key.value in own and _content(own[key.value].value) != _content(value):
                message = f"'{key.value}' comes again on line {self.place(key).line}, so this one is not run"
                self.skipped(own[key.value].key, message, "Only the last counts. Merge them, or rename one.")
            own[key.value] = _Entry(key, value)
        return merged | own

    def line(self, entry: _Entry) -> Line:
        nodes = entry.value.value if _shape(entry.value) == "sequence" else [entry.value]
        if any(
            _shape(node) != "scalar" or (node.value in ("", "~") and not getattr(node, "style", None))
            for node in nodes
        ):
            hint = f"{_YAML_SHAPE} An empty list, [], means no form."
            raise error(f"expected a form for {entry.key.value}", self.place(entry.key), hint)
        return Line(entry.key.value, [node.value for node in nodes], self.place(entry.key))

    def skipped(self, node: "Node", message: str, hint: str) -> None:
        self.warnings.append(warning("skipped-test", message, self.place(node), hint))


def _shape(node: "Node") -> str:
    """One of scalar, sequence and mapping."""
    return str(getattr(node, "id", ""))


def _content(node: "Node") -> str:
    """The text of a value, so that a line which is merely written twice draws no warning."""
    start, end = node.start_mark, node.end_mark
    return str(start.buffer)[start.pointer : end.pointer].strip()


def read_lexc_tests(source: Source) -> Suite:
    """The tests in a lexc file's `!!€` and `!!$` comments.

    Several lines for one analysis add up, also across groups that have the same header.
    """
    groups: dict[tuple[str, str], Group] = {}
    group = None
    warnings, is_headless = near_misses(source), False
    for match in re.finditer(_LEXC_LINE, source.text):
        if match["net"]:
            header = match["net"], match["title"].strip()
            group = groups.setdefault(header, Group(*header))
            continue
        place = source.place(match.start())
        if group is None:
            if not is_headless:
                hint = "Put a line such as '!!€gt-norm: Nouns' above them, with no blank after the €."
                warnings.append(
                    warning("skipped-test", "the tests from here have no header, and are not run", place, hint)
                )
            is_headless = True
            continue
        both = re.fullmatch(r"(?P<form>.*):\s+(?P<analysis>.+)", re.sub(r"\s+[!#].*", "", match["test"]).strip())
        if not both:
            hint = "A test has the form 'FORM: ANALYSIS', with a blank after the colon."
            warnings.append(warning("skipped-test", "this line is no test, and is not run", place, hint))
            continue
        line = group.lines.setdefault(both["analysis"], Line(both["analysis"], [], place))
        line.forms.append(("~" if match["mark"] == "$" else "") + both["form"].strip())
    return Suite(list(groups.values()), warnings)


def near_misses(source: Source) -> list[Diagnostic]:
    """A warning about the comments that are marked almost as tests are, such as with `!€` for `!!€`."""
    lines = list(re.finditer(r"(?m)^[ \t]*(?:!|![ \t]+!?|!![ \t]+)(?:€|\$(?=[ \t]))", source.text))
    if not lines:
        return []
    hint = f"A test starts with !!€ or !!$. Lines like this one: {len(lines)}."
    return [
        warning("skipped-test", "this line looks like a test, but is not run", source.place(lines[0].start()), hint)
    ]


def read_pair_tests(source: Source) -> list[PairTest]:
    found = []
    for mark in "€$":
        lines = list(re.finditer(rf"(?m)^[ \t]*!![{mark}](.*)", source.text))
        if stray := _stray_line(lines):
            hint = "A test is two such lines: the lexical string, then the surface string."
            raise error(
                f"this !!{mark} line, or one just above it, has no partner", source.place(stray.start()), hint
            )
        for upper, lower in zip(lines[::2], lines[1::2], strict=True):
            found.append(PairTest((upper[1].strip(), lower[1].strip()), mark == "$", source.place(upper.start())))
    return sorted(found, key=lambda test: test.place.line)


def _stray_line(lines: list[re.Match[str]]) -> re.Match[str] | None:
    """If the count is odd: the last line of the first block that has an odd count.

    A block is the lines with only comments and empty lines between them. Within one, empty lines part it further.
    """
    if len(lines) % 2 == 0:
        return None
    for divider in (r"(?m)^[ \t]*[^\s!]", r"\n[^\n]*\n"):
        blocks = [[lines[0]]]
        for before, line in pairwise(lines):
            if re.search(divider, line.string[before.end() : line.start()]):
                blocks.append([])
            blocks[-1].append(line)
        lines = next(block for block in blocks if len(block) % 2)
    return lines[-1]
