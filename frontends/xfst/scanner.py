"""Splitting a script into commands, and each into tokens. The command decides how its arguments are read."""

import re
from collections.abc import Iterator
from operator import attrgetter

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.parser import is_blank, parse_expression
from lexfst.frontends.regex.scanner import SCRIPT_COMMENT
from lexfst.frontends.regex.syntax import Insertion, Regex
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token, unescape
from lexfst.frontends.xfst.command_names import COMMANDS, REFUSED, completed, spellings
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.dialect_notes import note_conventions
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source, nearest

BETWEEN_COMMANDS = rf"(?:[\s;]+|{SCRIPT_COMMENT})*+"
_GAP = re.compile(BETWEEN_COMMANDS, re.ASCII)
_BLANKS = re.compile(r"[ \t]*")
_COMMAND_END = re.compile(r"[ \t]*(?:[;\n!#]|\Z)")
FURTHER_KEYWORD = r"(?:[ \t]+([a-z-]+)(?![^\s;!#<>]))?"
_KEYWORDS = re.compile(rf"([a-záä-]+)(?![\w%]){FURTHER_KEYWORD}{FURTHER_KEYWORD}")
_TO_FILE = re.compile(r"[ \t]*>")
NAME_CHARACTER = r'(?:%.|[^][(){}\s;,!#%"=])'
_DEFINED_NAME = rf"{NAME_CHARACTER}(?:{NAME_CHARACTER}|=)*"
EQUALS = r"[ \t]*=(?!>)"  # in `Vowel = a | e ;`, which is short for `define Vowel a | e ;`
_NAME = re.compile(_DEFINED_NAME)
_EQUATION = re.compile(rf"({_DEFINED_NAME}?){EQUALS}")
_WORD = re.compile(r"[^\s;!#<>]+")
_NUMBER = re.compile(r"[0-9]{1,9}(?![^\s;!#>])")
_FROM_FILE = re.compile(r"[ \t]*<")
_REDIRECTION = re.compile(r">>|>|<")
_FILE_NAME = re.compile(r'"[^"\n]+"|[^\s;>](?:[^\s;>]|;(?=[^\s!#])|[ \t]+(?=[^\s;!#>]))*')
_QUOTED = r'"(?:[^"\\\n]|\\.)+"'
_SYMBOL = re.compile(rf"{_QUOTED}|(?:%.|[^\s;])+")
_LABEL_PART = re.compile(rf"{_QUOTED}|:|(?:%.|[^\s;:])+")
_LINE = re.compile(r"[^\n]*")
_END_OF_WORDS = ("END;", "<ctrl-d>")
_REDIRECTIONS = {">>": "APPEND", ">": "_TO", "<": "_FROM"}
_SURELY_COMMANDS = {"define", "regex", "read", "echo", "source", "push", "clear", "quit", "exit", "undefine"}


def starts_with_command(source: Source) -> bool:
    """Whether the first word is one that would hardly start an expression."""
    gap = _GAP.match(source.text)
    words = _KEYWORDS.match(source.text, gap.end() if gap else 0)
    return words is not None and words[1] in (*_SURELY_COMMANDS, "set")


class ExpressionToken(Token):
    """A whole expression with its semicolon, which the calculus has parsed already."""

    tree: Regex


class Scanner:
    def __init__(self, source: Source, dialect: Dialect, session: Session) -> None:
        self.source = source
        self.offset = 0
        self.expression_start: int | None = None  # while one is being read
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]
        self._session = session

    def seek_command(self) -> bool:
        """Skip blanks and comments; tell whether anything is left."""
        self._take(_GAP, "")
        return self.offset < len(self.source.text)

    def command(self) -> Iterator[Token]:
        """The tokens of the command that starts here."""
        if (equation := _EQUATION.match(self.source.text, self.offset)) and not self._is_command(equation):
            yield Token("define", equation[1], self.source, self.offset)
            yield Token("NAME", unescape(equation[1]), self.source, self.offset)
            self.offset = equation.end()
            yield self._expression()
        else:
            keyword = self._keyword()
            if keyword.kind == "assert":
                yield keyword
                self._take(_BLANKS, "")
                keyword = self._keyword()
            yield keyword
            yield from self._arguments(keyword.kind)
        yield Token(END, "\n", self.source, self.offset)

    def _take(self, pattern: re.Pattern[str], kind: str) -> Token | None:
        match = pattern.match(self.source.text, self.offset)
        if match is None:
            return None
        self.offset = match.end()
        return Token(kind, match[0], self.source, match.start())

    def _next(self, pattern: re.Pattern[str], kind: str) -> Token | None:
        self._take(_BLANKS, "")
        return self._take(pattern, kind)

    def _at_end(self) -> bool:
        return _COMMAND_END.match(self.source.text, self.offset) is not None

    def _command_at(self, offset: int, cut_short: bool = False) -> Token | None:
        find = completed if cut_short else spellings().get
        if match := _KEYWORDS.match(self.source.text, offset):
            for count in range(match.lastindex or 1, 0, -1):
                spelling = " ".join(match.groups()[:count])
                if name := self._conventions.spellings.get(spelling) or find(spelling):
                    return Token(name, self.source.text[offset : match.end(count)], self.source, offset)
        return None

    def _is_command(self, equation: re.Match[str]) -> bool:
        """Whether text of the form `WORD =` is a command, and not a definition of WORD.

        In `up =` and `regex = a ;` the sign is an argument. But `to = a ;` and `na = a ;` define names, although
        `to` and `na` are also short forms of commands.
        """
        command = self._command_at(equation.start())
        if command is None or command.kind not in COMMANDS or not COMMANDS[command.kind].usage:
            return False
        return len(command.text) > 2 or command.text == "up"

    def _meaning(self, keyword: Token) -> str:
        """The command's full name. Some spellings stand for two commands, as in `att < FILE` and `att > FILE`."""
        text, is_alone = self.source.text, self._at_end()
        redirects = _TO_FILE.match(text, self.offset)
        if keyword.text in ("att", "prolog") and (is_alone or redirects):
            return f"write {keyword.text}"
        if keyword.text in ("att", "prolog") and _FROM_FILE.match(text, self.offset):
            return f"read {keyword.text}"
        if keyword.kind == "show variables" and not (is_alone or redirects):
            return "show"
        return "print name" if keyword.kind == "name net" and is_alone and " " not in keyword.text else keyword.kind

    def _keyword(self) -> Token:
        token = self._command_at(self.offset, cut_short=True)
        if token is None:
            raise self._unknown_command()
        if token.kind in REFUSED:
            raise token.error(f"the command '{token.kind}' is not supported", REFUSED[token.kind])
        self.offset = token.end
        return token._replace(kind=self._meaning(token))

    def _unknown_command(self) -> LexfstError:
        line = Token(
            "", self.source.text[self.offset : self.offset + 80].partition("\n")[0], self.source, self.offset
        )
        words = line.text.replace(";", " ").split() or [line.text]
        begins_one = any(name.startswith(f"{words[0]} ") for name in COMMANDS)
        written = " ".join(words[: 1 + begins_one])
        guess = nearest(" ".join(words[:2]), COMMANDS) or nearest(written, [*COMMANDS, *spellings()])
        hint = f"Did you mean '{guess}'?" if guess else "An expression needs 'regex' or 'define NAME' before it."
        return line.error(f"there is no command '{written[:40]}'", hint)

    def _arguments(self, command: str) -> Iterator[Token]:
        usage = COMMANDS[command].usage
        if command == "regex":
            yield self._expression_file() if self._take(_FROM_FILE, "") else self._expression()
        elif command == "define":
            yield from self._definition()
        elif command == "echo":
            yield from filter(None, [self._next(_LINE, "TEXT")])
        elif command.startswith("apply"):
            yield from self._words()
        elif command == "list" or command.startswith("substitute"):
            yield from self._symbols(command)
        elif usage.endswith("FILE]") or usage == "FILE":
            is_drawing = command == "write dot" and self._conventions.dot_takes_name
            yield from self._files(with_options=is_drawing or usage.startswith("[NAME]"))
        else:
            while not self._at_end():
                self._take(_BLANKS, "")
                if not usage and self._command_at(self.offset):  # two commands on a line
                    return
                word = self._take(_WORD, "NAME") or self._stray()
                yield word._replace(text=unescape(word.text))

    def _stray(self) -> Token:
        return Token("stray", self.source.text[self.offset], self.source, self.offset)

    def _expression(self) -> Token:
        self.expression_start = start = self.offset
        tree, self.offset = parse_expression(self.source, start, ";", self._dialect, self._session)
        self.expression_start = None
        token = ExpressionToken("EXPRESSION", self.source.text[start : self.offset], self.source, start)
        token.tree = tree
        return token

    def _expression_file(self) -> Token:
        """`read regex < FILE` is `read regex @re"FILE" ;`."""
        file = self._file_name()
        token = ExpressionToken("EXPRESSION", *file[1:])
        token.tree = Insertion(file.text, file, "re")
        return token

    def _file_name(self) -> Token:
        file = self._next(_FILE_NAME, "FILE_NAME")
        if file is None:
            raise self._stray().unexpected("a file name")
        return file._replace(text=file.text[1:-1]) if re.fullmatch('".+"', file.text) else file

    def _definition(self) -> Iterator[Token]:
        text = self.source.text
        name = self._next(_NAME, "NAME")
        if name is None:
            return
        yield name._replace(text=unescape(name.text))
        if text.startswith("(", self.offset):
            while text[self.offset : self.offset + 1] in ("(", ","):
                self.offset += 1
                yield Token(text[self.offset - 1], text[self.offset - 1], self.source, self.offset - 1)
                parameter = self._next(_NAME, "NAME") or self._stray()
                yield parameter._replace(text=unescape(parameter.text))
                self._take(_BLANKS, "")
            yield self._stray()._replace(kind=text[self.offset])
            self.offset += 1
            yield self._expression()
        elif (after := is_blank(self.source, self.offset, ";", self._dialect)) is not None:
            self.offset = after
        elif not self._defines_from_stack():
            yield self._expression()

    def _defines_from_stack(self) -> bool:
        """Whether the `define NAME` that ends here has no expression, and so takes the top net.

        If a blank or a comment follows the name, an expression may start on the next line, unless that line is
        plainly a command.
        """
        text = self.source.text
        if not self._at_end():
            return False
        rest = text[self.offset : text.find("\n", self.offset)]
        if not rest or (rest.isspace() and self._conventions.blank_ends_definition):
            return True
        gap = _GAP.match(text, self.offset)
        start = gap.end() if gap else self.offset
        following = self._command_at(start)
        if start == len(text) or (
            following and (following.text in _SURELY_COMMANDS or " " in following.text or following.kind == "set")
        ):
            return True
        if rest.isspace():
            message = "the definition goes on in the next line here, but takes the top net of the stack"
            place = Token("", rest, self.source, self.offset)
            note_conventions(self._session, self._dialect, place, message, attrgetter("blank_ends_definition"))
        return False

    def _files(self, with_options: bool) -> Iterator[Token]:
        if with_options and not self._at_end():
            count = self._next(_NUMBER, "NUMBER")
            if count is None and (name := self._next(_WORD, "NAME")):
                yield name._replace(text=unescape(name.text))
                count = self._next(_NUMBER, "NUMBER")
            yield from filter(None, [count])
        expects_file = not with_options
        while not self._at_end():
            if sign := self._next(_REDIRECTION, ""):
                expects_file = True
                yield sign._replace(kind=_REDIRECTIONS[sign.text])
            else:
                yield self._file_name() if expects_file else self._stray()

    def _words(self) -> Iterator[Token]:
        line = self._next(_LINE, "TEXT")
        assert line is not None
        if re.match(r"<[ \t]", line.text):
            self.offset = line.offset
            yield from self._files(with_options=False)
        elif line.text.strip():
            yield line._replace(text=line.text.strip(" \t"))
        else:
            while self.offset + 1 < len(self.source.text):
                self.offset += 1
                word = self._take(_LINE, "TEXT")
                if word is None or word.text.strip() in _END_OF_WORDS:
                    return
                yield word

    def _symbols(self, command: str) -> Iterator[Token]:
        if command in ("list", "substitute defined") and (name := self._next(_NAME, "NAME")):
            yield name._replace(text=unescape(name.text))
        pattern = _LABEL_PART if command == "substitute label" else _SYMBOL
        after_for = False  # right after `for`, even ! or # is a symbol
        while (after_for or not self._at_end()) and (token := self._next(pattern, "SYMBOL")):
            after_for = token.text == "for" and command != "list"
            is_colon = token.text == ":" and pattern is _LABEL_PART
            yield token._replace(kind=token.text) if after_for or is_colon else token
