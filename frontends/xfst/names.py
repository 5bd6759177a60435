"""The names in an xfst script, for an editor: definitions, functions, parameters, lists and symbols.

The script need not be well formed, so it is only split into commands, with pieces of the scanner's patterns.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from lexfst.frontends.names import (
    CompletionPoint,
    Declaration,
    Declared,
    DefinedExpression,
    Kind,
    Link,
    Mention,
    Name,
    ScriptNames,
)
from lexfst.frontends.regex import names as regex
from lexfst.frontends.regex.scanner import PROTECTED, SCRIPT_COMMENT
from lexfst.frontends.xfst.command_names import COMMANDS, spellings
from lexfst.frontends.xfst.scanner import BETWEEN_COMMANDS, EQUALS, FURTHER_KEYWORD, NAME_CHARACTER

_GAP = re.compile(BETWEEN_COMMANDS)
_KEYWORDS = re.compile(rf"([a-z-]+)(?![\w%]){FURTHER_KEYWORD}")
_NAME = f"{NAME_CHARACTER}+"
_HEAD = re.compile(rf"[ \t]*(?P<name>{_NAME})(?:\((?P<parameters>[^()\n]*)\))?")
_EQUATION = re.compile(rf"(?P<name>{_NAME})(?P<parameters>){EQUALS}")
# An expression whose semicolon is missing ends before a line that is plainly a command.
_COMMAND_LINE = r"\n[ \t]*(?:define|regex|read|echo|source|push|clear|save|print)[ \t]"
_EXPRESSION = re.compile(rf"(?:{PROTECTED}|{SCRIPT_COMMENT}|(?!{_COMMAND_LINE})[^;])*+", re.DOTALL)
_ARGUMENTS = re.compile(r'(?:%.|"[^"\n]*"|[^;!#\n])*+')
_FILE = re.compile(r'[ \t]*<?[ \t]*(?:"([^"\n]+)"|([^\s;]+))')
_LANGUAGES = {"source": "xfst", "read lexc": "lexc", "read text": "pairs", "read spaced-text": "pairs"}


class _Command(NamedTuple):
    """A command's offsets. Its arguments or its expression go from `body` to `end`."""

    name: str  # the full name, or empty for a bare expression
    start: int
    body: int
    end: int
    head: re.Match[str] | None = None  # the name that it defines, with any parameters


class XfstNames(ScriptNames):
    COMPOSE = ".o."
    NOISE = re.compile(rf"{PROTECTED}|(?P<comment>{SCRIPT_COMMENT})")

    def result_statement(self, expression: str) -> str:
        return f"\nclear stack\nregex {expression}\n;\n"

    @cached_property
    def _commands(self) -> list[_Command]:
        found, offset = [], 0
        while (offset := self._past(_GAP, offset)) < len(self.text):
            found.append(self._command(offset))
            offset = max(found[-1].end, offset + 1)
        return found

    @property
    def keywords(self) -> list[tuple[int, int]]:
        """The offsets of the name of each command."""
        spans = [(x.start, x.head.start() if x.head else x.body) for x in self._commands if x.name]
        return [(start, end) for start, end in spans if start < end]

    @property
    def has_commands(self) -> bool:
        """False for a file of bare expressions."""
        return any(command.name for command in self._commands)

    def _past(self, pattern: re.Pattern[str], offset: int) -> int:
        match = pattern.match(self.text, offset)
        return match.end() if match else offset

    def _command(self, start: int) -> _Command:
        name, body = "", start
        if words := _KEYWORDS.match(self.text, start):
            name, body = spellings().get(f"{words[1]} {words[2]}", ""), words.end()
            if not name:
                name, body = spellings().get(words[1], ""), words.end(1)
        head = _HEAD.match(self.text, body) if name in ("define", "list") else None
        if not name:
            head = _EQUATION.match(self.text, start)
            name, body = "define" if head else "", start
        body = head.end() if head else body
        if name == "echo" or name.startswith("apply"):
            return _Command(name, start, body, self.text.find("\n", body))
        has_expression = name in ("regex", "") or (name == "define" and self.text[body : body + 1] != "\n")
        return _Command(name, start, body, self._past(_EXPRESSION if has_expression else _ARGUMENTS, body), head)

    @cached_property
    def declarations(self) -> list[Declaration]:
        found = []
        for command in self._commands:
            for mention in self._declared_by(command):
                found.append(
                    Declaration(mention, command.start, command.end + self.text.startswith(";", command.end))
                )
        return found

    def _declared_by(self, command: _Command) -> Iterator[Mention]:
        """The name first, then any parameters."""
        if head := command.head:
            kind: Kind = "set" if command.name == "list" else "function" if head["parameters"] else "definition"
            yield Mention(Name(kind, self.read_name(head["name"])), *head.span("name"), regex.spell_word)
            for word in (
                re.compile(_NAME).finditer(self.text, *head.span("parameters")) if head["parameters"] else ()
            ):
                name = Name("variable", self.read_name(word[0]), str(command.start))
                yield Mention(name, *word.span(), regex.spell_word)

    @cached_property
    def formulas(self) -> list[DefinedExpression]:
        return [
            DefinedExpression(command.start, command.body, command.end, next(self._declared_by(command), None))
            for command in self._commands
            if command.name in ("define", "regex", "")
        ]

    @cached_property
    def links(self) -> list[Link]:
        files = [(c, _FILE.match(self.text, c.body)) for c in self._commands if c.name in _LANGUAGES]
        return [
            Link(file[1] or file[2], _LANGUAGES[command.name], command.name == "source", command.start, file.end())
            for command, file in files
            if file
        ]

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        for command in self._commands:
            own = list(self._declared_by(command))
            yield from own
            variables = {mention.name.text: mention.name for mention in own[1:]}
            words = regex.mentions_in(self.text, command.body, command.end, declared, variables, in_script=True)
            if command.name.startswith("apply"):
                yield from declared.symbols_in(self.text[command.body : command.end], command.body, str)
            elif command.name in ("define", "regex", "list", ""):
                yield from words
            elif command.name.startswith("substitute"):
                yield from (word for word in words if word.name.text != "for")
            elif command.name in COMMANDS and "NAME" in COMMANDS[command.name].usage:
                redirected = self.text.find(">", command.body, command.end) % (len(self.text) + 1)
                yield from (word for word in words if word.name.kind != "symbol" and word.end <= redirected)

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        noise = self.NOISE.finditer(self.line_before(offset))
        if any(token["comment"] for token in noise):
            return None
        kinds: tuple[Kind, ...] = "variable", "definition", "function", "set", "symbol"
        if quoted := re.fullmatch(r'[^"]*(?:"[^"]*"[^"]*)*"([^"]*)', self.line_before(offset)):
            return CompletionPoint(offset - len(quoted[1]), ("symbol",), regex.spell_quoted)
        return CompletionPoint(self.start_of(f"{regex.WORD}%?|%", offset), kinds, regex.spell_word)
