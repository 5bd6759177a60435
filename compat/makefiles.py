"""Reading a Makefile.am, to learn what a repository's build does. Nothing is run.

This is the part of make that GiellaLT's and Apertium's Makefiles need: variables, rules, pattern rules, `include`,
Automake's `if`, and the function `word`. Any other function expands to nothing.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

_MOST_EXPANSIONS = 2_000  # in one text; variables that multiply each other could ask for billions
_MOST_INCLUDES = 20
_LONGEST_TEXT = 200_000  # characters of an expansion
_ASSIGNMENT = re.compile(r"\s*(\w+)\s*([+:?]?)=(.*)")
_INNERMOST_USE = re.compile(r"\$(?:\(([^$()]*)\)|\{(\w+)\}|([@<^*]))")
_ESCAPED_DOLLAR = "\0"  # stands for $$ during an expansion


class Rule(NamedTuple):
    """A rule for one target, with its variables expanded."""

    prerequisites: list[str]
    commands: list[str]


class _WrittenRule(NamedTuple):
    targets: list[str]
    prerequisites: list[str]
    commands: list[str]  # not yet expanded


class Makefile:
    def __init__(
        self,
        text: str,
        variables: Mapping[str, str],
        *,
        included: Callable[[str], str] = lambda _: "",
        true_conditions: str = r"HAVE_\w+",
    ) -> None:
        """
        variables         those that `configure` would set
        included          gives the text of a file that an `include` names
        true_conditions   a regular expression for the conditions of `if` that hold
        """
        self._variables = dict(variables)
        self._included = included
        self._includes_left = _MOST_INCLUDES
        self._true_conditions = re.compile(true_conditions)
        self._rules: list[_WrittenRule] = []
        self._read(text)

    @property
    def targets(self) -> list[str]:
        """Those that have commands, but for patterns."""
        return [name for rule in self._rules if rule.commands for name in rule.targets if "%" not in name]

    def rules_for(self, target: str) -> list[Rule]:
        """The rules with commands that could make the target, in the order in which make would try them."""
        matching = [
            (stem, rule)
            for rule in self._rules
            if rule.commands
            for pattern in rule.targets
            if (stem := _stem(pattern, target)) is not None
        ]
        found = []
        for stem, rule in sorted(matching, key=lambda match: len(match[0])):
            prerequisites = [name.replace("%", stem, 1) for name in rule.prerequisites]
            automatic = {"@": target, "<": "".join(prerequisites[:1]), "^": " ".join(prerequisites), "*": stem}
            found.append(Rule(prerequisites, [self.expand(command, automatic) for command in rule.commands]))
        return found

    def expand(self, text: str, automatic: Mapping[str, str] | None = None) -> str:
        variables = {**self._variables, **(automatic or {})}
        text = text.replace("$$", _ESCAPED_DOLLAR)
        for _ in range(_MOST_EXPANSIONS):
            if len(text) > _LONGEST_TEXT or not (use := _INNERMOST_USE.search(text)):
                break
            name = use[1] or use[2] or use[3] or ""
            if call := re.fullmatch(r"word +(\d{1,4}),(.*)", name):
                value = "".join(call[2].split()[int(call[1]) - 1 : int(call[1])])
            else:
                value = variables.get(name, "").replace("$$", _ESCAPED_DOLLAR)
            text = text[: use.start()] + value + text[use.end() :]
        return text.replace(_ESCAPED_DOLLAR, "$")

    def _read(self, text: str) -> None:
        commands: list[str] = []  # of the latest rule
        for line in self._active_lines(text):
            if line.startswith("\t"):
                commands.append(line.strip().lstrip("@-"))
                continue
            line = line.partition("#")[0].strip()
            if assignment := _ASSIGNMENT.fullmatch(line):
                name, operator, value = assignment.groups()
                before = self._variables.get(name, "")
                value = f"{before} {value}" if operator == "+" else value
                self._variables[name] = value.replace(f"$({name})", before, 1).strip()[:_LONGEST_TEXT]
                commands = []
            elif line.startswith("include ") and self._includes_left:
                self._includes_left -= 1
                self._read(self._included(self.expand(line.removeprefix("include ")).strip()))
            elif ":" in line:
                targets, _, prerequisites = self.expand(line).partition(":")
                commands = []
                self._rules.append(_WrittenRule(targets.split(), prerequisites.replace("|", " ").split(), commands))

    def _active_lines(self, text: str) -> Iterator[str]:
        """The lines, joined where they are continued, less those in a branch of `if` that is not taken."""
        branches: list[bool] = []
        for line in text.replace("\r\n", "\n").replace("\\\n", " ").split("\n"):
            keyword, condition, *_ = ["", ""] if line.startswith("\t") else [*line.split(), "", ""]
            if keyword in ("if", "ifeq", "ifneq", "ifdef", "ifndef"):
                holds = self._true_conditions.fullmatch(condition.lstrip("!")) is not None
                branches.append(holds != condition.startswith("!"))
            elif keyword == "else" and branches:
                branches[-1] = not branches[-1]
            elif keyword == "endif" and branches:
                branches.pop()
            elif all(branches):
                yield line


def _stem(pattern: str, target: str) -> str | None:
    """What the pattern's % stands for: empty if it has none and is the target, and None if it does not match."""
    start, percent, end = pattern.partition("%")
    if not percent:
        return "" if pattern == target else None
    if len(target) >= len(pattern) and target.startswith(start) and target.endswith(end):
        return target[len(start) : len(target) - len(end)]
    return None
