"""Splits an SFST program into the tokens that sfst.lark declares. `#include` inserts the tokens of another file."""

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.session import Session
from lexfst.frontends.sfst.syntax import PIECE, TAG, symbol_named
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, odd_warning

NAME_CHARACTERS = r"A-Za-z0-9._/&()+,=?^|~<>\-"
VARIABLE = rf"\$(?:[{NAME_CHARACTERS}\#]|\\.)+\$"
SET = rf"\#(?:[{NAME_CHARACTERS}$]|\\.)+\#"
FILE = r'"[^"\n]+"'
INCLUDE = rf"\#include[ \t]*{FILE}"
# A \ that continues the line, a comment that ends with such a \, or any other comment.
COMMENT_OR_CONTINUATION = r"\\[ \t]*(?:[ \t]%[^\n]*)?\n|%[^\n]*\\[ \t]*\n|%[^\n]*"
# A symbol that may be part of a WORD: it cannot start an operator or a name, and it draws no warning.
_SYMBOL = rf"""(?: [^][.,{{}}()&!?|*+:=_^\n \t\\%$\#"<>/{"".join(ODD_SPACES)}{ODD_QUOTES}-] | (?!<=>){TAG} )"""
_TOKEN = rf"""
      (?P<skip> ^[ \t]*%[^\n]*\n | ^[ \t]*\#use[ \t]+(?:hopcroft|default)[ \t]*$ )
    | (?P<ALPHABET> ^[ \t]*ALPHABET[ \t]*= )
    | [ \t]*+ (?:
          (?P<REPLACE> [_^/\\]-> )
        | (?P<ARROW> <=> | => | (?!{TAG})<= )
        | (?P<operator> \|\| | >> | << | __ | \^_ | [][.,{{}}()&!?|*+:=_^\n-] )
        | (?P<WORD> (?={_SYMBOL}(?::|[ \t]*+){_SYMBOL}) (?:[ \t]*+{_SYMBOL}(?::{_SYMBOL})?)++ )
        | (?P<VARIABLE> {VARIABLE} )
        | (?P<TAG> {TAG} )
        | (?P<gap> {COMMENT_OR_CONTINUATION} | \Z )
        | (?P<include> {INCLUDE} )
        | (?P<SET> {SET} )
        | (?P<FILE> {FILE} )
        | (?P<code> \\[0-9]+ )
        | (?P<quoted> \\. )
        | (?P<CHARACTER> . )
    )"""
_PLAIN_FILE = r"[A-Za-z0-9._/*+-]+|<[A-Za-z0-9._/*+-]+>|<[^<>]+\.a>|\w[\w /-]*\.\w+"
_BROKEN_TAG = r"<[^\s<>\\]*[^\x00-\x7f][^\s<>\\]*>|<\w[\w-]*(?: [\w-]+)+>"
_CURLY_FILE = rf"[{ODD_QUOTES}][\w<>/-]+\.[\w>]+[{ODD_QUOTES}]"
_TOKENS_AN_EXPANSION = 50  # against the limit `expansion`, a repeated #include counts 1, and 1 per 50 tokens


class Folders(NamedTuple):
    """Where a program's files are looked for: in the working folder as in SFST, and then beside the program."""

    working: Path
    program: Path

    def find(self, name: str, session: Session) -> Path:
        """A compiled net x.a is also found where there is only an x.fst to make it from."""
        for path in dict.fromkeys([self.working / name, self.program / name]):
            if session.exists(path) or (path.suffix == ".a" and session.exists(path.with_suffix(".fst"))):
                return path
        return self.working / name


def scan(source: Source, folders: Folders, session: Session) -> list[Token]:
    """The program's tokens. A symbol or a file has its bare name as its text, with no backslashes or quotes."""
    scanner = _Scanner(folders, session)
    scanner.append_all(scanner.tokens_of(source), [source.name])
    return [*scanner.tokens, Token(END, "", source, len(source.text))]


def spelt_out(word: Token) -> Iterator[Token]:
    """The symbols and colons of a WORD."""
    for match in PIECE.finditer(word.text):
        piece = match[0]
        kind = ":" if piece == ":" else "TAG" if len(piece) > 1 else "CHARACTER"
        yield Token(kind, symbol_named(piece), word.source, word.offset + match.start())


@cache
def _token_pattern() -> re.Pattern[str]:
    return re.compile(_TOKEN, re.VERBOSE | re.MULTILINE)


class _Scanner:
    def __init__(self, folders: Folders, session: Session) -> None:
        self.folders = folders
        self.session = session
        self.tokens: list[Token] = []
        self.included: dict[Path, list[Token]] = {}
        self.repeats = 0

    def append_all(self, tokens: list[Token], chain: list[str]) -> None:
        """Append tokens, following each #include. `chain` has the files being included, outermost first."""
        for token in tokens:
            if token.kind == "include":
                self.include(token, chain)
            else:
                self.tokens.append(token)

    def include(self, token: Token, chain: list[str]) -> None:
        path = self.folders.find(token.text, self.session)
        if path in self.included and str(path) not in chain:
            self.repeats += 1 + len(self.included[path]) // _TOKENS_AN_EXPANSION
            if self.repeats > limits.current().expansion:
                raise limits.refusal("expansion", "the text that is included again and again", token.place())
        else:
            source = self.session.read_text(path, token.place())
            if os.path.realpath(path) in map(os.path.realpath, chain):
                raise token.error(f"this file includes itself: {' -> '.join([*chain, str(path)])}")
            tokens = self.tokens_of(source)
            ends_line = tokens and tokens[-1].kind == "\n" and tokens[-1].end == len(source.text)
            self.included[path] = tokens[:-1] if ends_line else tokens  # the #include has a line end of its own
        if len(chain) > limits.current().includes:
            raise limits.refusal("includes", "the depth of this #include", token.place())
        self.append_all(self.included[path], [*chain, str(path)])

    def tokens_of(self, source: Source) -> list[Token]:
        tokens: list[Token] = []
        text, offset, match_at = source.text, 0, _token_pattern().match
        while offset < len(text) and (match := match_at(text, offset)):
            kind = match.lastgroup or ""
            start, offset = match.span(kind)
            if kind == "operator":
                tokens.append(Token(match[kind], match[kind], source, start))
            elif kind == "FILE":
                token = Token(kind, match[kind][1:-1], source, start)
                tokens.append(self.file_or_quote(token, bool(tokens) and tokens[-1].kind == ">>"))
                offset = offset if tokens[-1].kind != "CHARACTER" else start + 1
            elif kind not in ("skip", "gap"):
                tokens.append(self.classified(Token(kind, match[kind], source, start)))
        return tokens

    def file_or_quote(self, token: Token, is_written: bool) -> Token:
        """As in SFST, a double quote that opens no file's name is a symbol."""
        name = token.text
        if (
            not is_written
            and not re.fullmatch(_PLAIN_FILE, name)
            and not self.session.exists(self.folders.find(name.strip("<>"), self.session))
        ):
            return token._replace(kind="CHARACTER", text='"')
        return token._replace(kind="NET", text=name[1:-1]) if re.fullmatch("<.+>", name) else token

    def classified(self, token: Token) -> Token:
        kind, text, source, offset = token
        if kind == "CHARACTER":
            if text in "<#" or text > "~":
                self.check_character(token)
        elif kind in ("TAG", "VARIABLE", "SET"):
            return token if text != "<>" and "\\" not in text else Token(kind, symbol_named(text), source, offset)
        elif kind == "quoted":
            return Token("CHARACTER", text[1], source, offset)
        elif kind == "code":
            code = int(text[1:].lstrip("0")[:9] or "0")
            if not 0 < code < 0x110000 or 0xD800 <= code < 0xE000:
                raise token.error(f"{text} is not the number of a character")
            return Token("CHARACTER", chr(code), source, offset)
        elif kind == "include":
            return token._replace(text=text.split('"')[1])
        return token

    def check_character(self, token: Token) -> None:
        """Warn or fail if a character looks like the start of a malformed tag, #include or file name."""
        text, offset = token.source.text, token.offset
        if text.startswith("#include", offset):
            hint = 'Write #include "symbols.fst". For the symbol #, write \\#.'
            raise token.error("#include needs a file name in double quotes", hint)
        if token.text == "<" and (broken := re.compile(_BROKEN_TAG).match(text, offset)):
            message = f"{broken[0]} is read as separate characters, not as one symbol"
            hint = "Put \\ before each blank and each letter outside ASCII."
            self.session.warn("broken-tag", message, token.place(), hint)
        elif token.text in ODD_SPACES or (token.text in ODD_QUOTES and re.compile(_CURLY_FILE).match(text, offset)):
            self.session.journal.warnings.append(odd_warning(token.text, token.place()))
