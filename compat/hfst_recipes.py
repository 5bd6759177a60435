"""What a Makefile's HFST commands make a net of. They are followed, not run.

    grep -v Dir/RL a.lexc | hfst-lexc -o a.hfst
    hfst-twolc a.twol -o rules.hfst
    hfst-compose-intersect -1 a.hfst -2 rules.hfst | hfst-invert -o analyser.hfst

gives the recipe: the lexicon a.lexc, less its entries marked Dir/RL, under the rules a.twol.
"""

import os
import re
import shlex
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lexfst.compat.makefiles import Makefile

_DEEPEST = 50  # targets that depend on each other
_SOURCE = re.compile(r".*\.(lexc|twolc?|twoc|spellrelax|regex|xfst|xfscript)")
_COMPILERS_OF_RULES = ("hfst-twolc", "hfst-regexp2fst", "hfst-xfst")
_COMPOSING = ("hfst-compose", "hfst-compose-intersect")
_UNITING = ("hfst-union", "hfst-disjunct")
# Commands that change how a net is stored, and not its words.
_KEEPING_WORDS = re.compile(
    r"cp|mv|gzip|hfst-(minimi[sz]e|determini[sz]e|fst2fst|fst2txt|realign|remove-epsilons|eliminate-flags|push-\w+)"
)
_OPTIONS_WITH_VALUE = ("-1", "-2", "-i", "-o", "-e", "-f", "-p", "--format", "--input", "--output", "<", ">")


class Recipe(NamedTuple):
    """Files are named as from the Makefile's folder. `filters` stand above the lexicon, and `rules` below it."""

    lexicons: tuple[str, ...]
    dropped_entries: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    filters: tuple[str, ...] = ()
    unread_commands: tuple[str, ...] = ()  # those whose work the recipe lacks
    is_inverted: bool = False


class _Text(NamedTuple):
    """Source files, less the lines that have one of some words."""

    files: tuple[str, ...]
    dropped_lines: tuple[str, ...] = ()


class _Rules(NamedTuple):
    file: str
    is_two_level: bool


_Content = Recipe | _Text | _Rules | None  # of a file or a pipe; None if it is not understood


def recipe_for(makefile: Makefile, target: str, exists: Callable[[str], bool]) -> Recipe | None:
    content = _Build(makefile, exists).content(target)
    return content if isinstance(content, Recipe) else None


class _Command(NamedTuple):
    program: str
    switches: list[str]
    options: list[tuple[str, str]]
    operands: list[str]

    def values(self, *names: str) -> list[str]:
        return [value for name, value in self.options if name in names]


class _Build:
    def __init__(self, makefile: Makefile, exists: Callable[[str], bool]) -> None:
        self._makefile = makefile
        self._exists = exists
        self._files: dict[str, _Content] = {}
        self._depth = 0

    def content(self, name: str) -> _Content:
        name = os.path.normpath(name)
        if name not in self._files and self._depth < _DEEPEST:
            self._files[name] = None  # so that a rule which needs its own target ends
            if rules := self._makefile.rules_for(name):
                self._depth += 1
                for line in rules[0].commands:
                    self._follow(line)
                self._depth -= 1
            elif _SOURCE.fullmatch(name) and not name.startswith(("/", "../")) and self._exists(name):
                self._files[name] = _Text((name,))
        return self._files.get(name)

    def _follow(self, line: str) -> None:
        piped: _Content = None
        for command in _commands(line):
            if command.program in ("cp", "mv"):
                command.options.extend(("-o", name) for name in command.operands[-1:])
                del command.operands[-1:]
            piped = _result(command, self._inputs(command, piped))
            for name in command.values("-o", "--output", ">"):
                self._files[os.path.normpath(name)] = piped

    def _inputs(self, command: _Command, piped: _Content) -> list[_Content]:
        if command.program == "grep" and not command.values("-e"):
            command.options.extend(("-e", pattern) for pattern in command.operands[:1])
            del command.operands[:1]
        names = [*command.values("-i", "--input", "<"), *command.operands]
        if command.program in (*_COMPOSING, *_UNITING):
            second = command.values("-2") or [names.pop() if names else "-"]
            names = [*command.values("-1"), *names, "-"][:1] + second
        return [piped if name == "-" else self.content(name) for name in names or ["-"]]


def _commands(line: str) -> Iterator[_Command]:
    scanner = shlex.shlex(re.sub(r"`echo ([^`]*)`", r"\1", line), posix=True, punctuation_chars=True)
    scanner.whitespace_split = True
    try:
        words = iter(list(scanner))
    except ValueError:  # an open quote
        return
    for program in words:
        command = _Command(os.path.basename(program), [], [], [])
        for word in words:
            if word in ("|", ";", "&&"):
                break
            if word in _OPTIONS_WITH_VALUE and (command.program, word) not in (("cp", "-f"), ("mv", "-f")):
                command.options.append((word, next(words, "")))
            else:
                (command.switches if word.startswith("-") and word != "-" else command.operands).append(word)
        yield command


def _result(command: _Command, inputs: list[_Content]) -> _Content:
    program, first = command.program, inputs[0]
    if isinstance(first, _Text) and program not in ("cp", "mv"):
        return _from_text(command, [text for text in inputs if isinstance(text, _Text)])
    if program in _COMPOSING:
        return _composed(program, first, inputs[1])
    if program == "cat" or _KEEPING_WORDS.fullmatch(program):
        return first
    if not isinstance(first, Recipe):
        return None
    if program == "hfst-invert":
        return first._replace(is_inverted=not first.is_inverted)
    return _without(first, program)


def _from_text(command: _Command, texts: list[_Text]) -> _Content:
    files = tuple(name for text in texts for name in text.files)
    dropped = tuple(dict.fromkeys(word for text in texts for word in text.dropped_lines))
    if command.program == "hfst-lexc":
        return Recipe(files, dropped)
    if command.program in _COMPILERS_OF_RULES:
        return _Rules(files[0], command.program == "hfst-twolc")
    if command.program == "grep" and "-v" in command.switches:
        words = [word for pattern in command.values("-e") for word in re.split(r"\\?\|", pattern)]
        dropped += tuple(word for word in words if re.fullmatch(r"[\w/ -]+", word))
    return _Text(files, dropped)


def _composed(program: str, first: _Content, second: _Content) -> _Content:
    if isinstance(first, Recipe) and isinstance(second, _Rules):
        if not first.is_inverted:
            return first._replace(rules=(*first.rules, second.file))
        if second.is_two_level:
            return first._replace(filters=(second.file, *first.filters))
    if (
        isinstance(first, _Rules)
        and isinstance(second, Recipe)
        and not second.is_inverted
        and not first.is_two_level
    ):
        return second._replace(filters=(first.file, *second.filters))
    return next((_without(side, program) for side in (first, second) if isinstance(side, Recipe)), None)


def _without(recipe: Recipe, program: str) -> Recipe:
    return recipe._replace(unread_commands=(*recipe.unread_commands, program))
