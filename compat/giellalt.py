"""GiellaLT's tests: YAML files, and comments in lexc and twolc files."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lexfst.runtime.plumbing.diagnostics import Place, Source, error
from lexfst.runtime.plumbing.text import syntax_error
from lexfst.runtime.twolevel.pair_strings import PairTest

_YAML_SHAPE = "Under Tests:, each group maps an analysis to a form or to a [list, of, forms]."


class FormTest(NamedTuple):
    """Generation must give just the expected forms, if any are; analysis may give more."""

    generating: bool
    given: str
    expected: list[str]
    forbidden: list[str]
    place: Place

    @property
    def exact(self) -> bool:
        return self.generating and bool(self.expected)


class _Line(NamedTuple):
    analysis: str
    form: str
    negative: bool
    place: Place


def _tests(lines: list[_Line], name: str) -> Iterator[FormTest]:
    """The tests of one group; `.gen` or `.ana` at the end of the name picks one direction."""
    for generating in (True, False):
        tests: dict[str, FormTest] = {}
        for analysis, form, negative, place in [] if name.endswith(".ana" if generating else ".gen") else lines:
            given, other = (analysis, form) if generating else (form, analysis)
            test = tests.setdefault(given, FormTest(generating, given, [], [], place))
            (test.forbidden if negative else test.expected).append(other)
        yield from tests.values()


def read_yaml(source: Source) -> list[FormTest]:
    """Every scalar is read as text: a form such as `no` or `1.10` is not a truth value or a number."""
    import yaml

    def place(node: yaml.Node) -> Place:
        return source.place(node.start_mark.index)

    def entries(node: yaml.Node | None) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        if node is None or node.value == "":
            return {}
        if not isinstance(node, yaml.MappingNode) or not all(isinstance(key.value, str) for key, _ in node.value):
            raise error("expected lines of the form 'key: value'", place(node), _YAML_SHAPE)
        return {key.value: (key, value) for key, value in node.value}

    try:
        top = entries(yaml.compose(source.text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError) as failure:
        offset = getattr(getattr(failure, "problem_mark", None), "index", getattr(failure, "position", 0))
        problem = getattr(failure, "problem", "it has a special character or nests too deeply")
        raise syntax_error(f"this is not valid YAML: {problem}", source.place(offset)) from None
    if "Tests" not in top:
        raise error("there is no Tests: section", source.place(0), _YAML_SHAPE)
    found: list[FormTest] = []
    for _, group in entries(top["Tests"][1]).values():
        lines = []
        for analysis, (key, value) in entries(group).items():
            for node in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(node.value, str) or not node.value:
                    raise error(f"expected a form for {analysis}", place(key), _YAML_SHAPE)
                lines.append(_Line(analysis, node.value.removeprefix("~"), node.value.startswith("~"), place(key)))
        found += _tests(lines, source.name.rpartition(".")[0])
    return found


def read_lexc_tests(source: Source, wanted: str | None) -> list[FormTest]:
    groups: list[tuple[str, list[_Line]]] = []
    for match in re.finditer(r"(?m)^!!(?:€([^\s:]+):|([€$])[ \t]+(.*))", source.text):
        place = source.place(match.start())
        if match[1]:
            groups.append((match[1], []))
        elif groups:
            both = re.fullmatch(r"(.*):\s+(.+)", re.sub(r"\s+[!#].*", "", match[3]).strip())
            if not both:
                raise syntax_error("expected a test of the form 'FORM: ANALYSIS'", place)
            groups[-1][1].append(_Line(both[2], both[1].strip(), match[2] == "$", place))
    chosen = [(name, lines) for name, lines in groups if wanted in (None, re.sub(r"\.(gen|ana)$", "", name))]
    return [test for name, lines in chosen for test in _tests(lines, name)]


def read_pair_tests(source: Source) -> list[PairTest]:
    found = []
    for mark in "€$":
        lines = list(re.finditer(rf"(?m)^[ \t]*!![{mark}](.*)", source.text))
        if len(lines) % 2:
            hint = "A test is two such lines: the lexical string, then the surface string."
            raise error(f"this !!{mark} line has no partner", source.place(lines[-1].start()), hint)
        for upper, lower in zip(lines[::2], lines[1::2], strict=True):
            found.append(PairTest((upper[1].strip(), lower[1].strip()), mark == "$", source.place(upper.start())))
    return sorted(found, key=lambda test: test.place.line)
