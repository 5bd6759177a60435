"""Scanner of SFST programs. `#include` splices in the tokens of another file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, odd_warning

_NAME = r"A-Za-z0-9._/&()+,=?^|~<>\-"
_TOKEN = re.compile(
    rf"""(?P<skip>^[ \t]*%[^\n]*\n | ^[ \t]*\#use[ \t]+(?:hopcroft|default)[ \t]*$)
    | (?P<alphabet>^[ \t]*ALPHABET[ \t]*=)
    | (?P<gap>[ \t]+ | \\[ \t]*(?:[ \t]%[^\n]*)?\n | %[^\n]*\\[ \t]*\n | %[^\n]*)
    | \#include[ \t]*"(?P<include>[^"\n]+)"
    | (?P<variable>\$(?:[{_NAME}\#]|\\.)+\$) | (?P<set>\#(?:[{_NAME}$]|\\.)+\#)
    | (?P<replace>[_^/\\]->) | (?P<arrow><=>|=>) | (?P<tag><(?:[!-;=?-\[\]-~]|\\.)*>) | (?P<coerce><=)
    | (?P<operator>\|\||>>|<<|__|\^_|[][.,{{}}()&!?|*+:=_^\n-])
    | "(?P<file>[^"\n]+)" | \\(?P<code>[0-9]+) | \\(?P<quoted>.) | (?P<char>.)""",
    re.VERBOSE | re.MULTILINE,
)
_PLAIN_FILE = re.compile(r"[A-Za-z0-9._/*+-]+|<[A-Za-z0-9._/*+-]+>|<[^<>]+\.a>|\w[\w /-]*\.\w+")
_BROKEN_TAG = re.compile(r"<[^\s<>\\]*[^\x00-\x7f][^\s<>\\]*>|<\w[\w-]*(?: [\w-]+)+>")
_CURLY_FILE = re.compile(rf"[{ODD_QUOTES}][\w<>/-]+\.[\w>]+[{ODD_QUOTES}]")


class Folders(NamedTuple):
    """Where a program's file names lead: to the working folder as in SFST, and failing that beside the program."""

    working: Path
    program: Path

    def find(self, name: str) -> Path:
        options = [self.working / name, self.program / name]
        sources = [path for path in options if name.endswith(".a") and path.with_suffix(".fst").is_file()]
        return next((path for path in options if _is_file(path) or path in sources), options[0])


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # not even a possible name
        return False


def scan(source: Source, folders: Folders, session: Session) -> list[Token]:
    """A symbol's token is of kind "char" or "tag", and its text is the symbol's name."""
    tokens = list(_scan(source, folders, session, [source.name]))
    return [*tokens, Token(END, "", source, len(source.text))]


def _scan(source: Source, folders: Folders, session: Session, chain: list[str]) -> Iterator[Token]:
    text, offset, previous = source.text, 0, ""
    while match := _TOKEN.match(text, offset):
        kind = match.lastgroup or ""
        token = Token(kind, match[kind], source, offset)
        offset = match.end()
        if kind in ("skip", "gap") or (offset == len(text) and token.text == "\n" and len(chain) > 1):
            continue
        if kind == "include":
            yield from _included(token, folders, session, chain)
        elif kind == "file":
            if (
                previous == ">>"
                or _PLAIN_FILE.fullmatch(token.text)
                or _is_file(folders.find(token.text.strip("<>")))
            ):
                yield (
                    token._replace(kind="net", text=token.text[1:-1]) if re.fullmatch("<.+>", token.text) else token
                )
            else:
                offset = token.offset + 1
                yield token._replace(kind="char", text='"')
        else:
            if kind == "char" and (token.text == "<" or token.text > "~"):
                _suspect(token, session)
            yield token if kind == "char" else _classified(token)
        previous = token.text


def _classified(token: Token) -> Token:
    kind, text, source, offset = token
    if kind == "code":
        code = int(text[:9])
        if not 0 < code < 0x110000 or 0xD800 <= code < 0xE000:
            raise token.error(f"\\{text} is not the number of a character")
        kind, text = "char", chr(code)
    elif kind in ("tag", "variable", "set"):
        text = EMPTY if text == "<>" else re.sub(r"\\(.)", r"\1", text) if "\\" in text else text
    else:
        kind = {"operator": text, "quoted": "char", "coerce": "arrow"}.get(kind, kind)
    return Token(kind, text, source, offset)


def _suspect(token: Token, session: Session) -> None:
    if broken := _BROKEN_TAG.match(token.source.text, token.offset):
        message = f"{broken[0]} is read as separate characters, not as one symbol"
        session.warn(
            "broken-tag", message, token.place(), "Put \\ before each blank and each letter outside ASCII."
        )
    elif token.text in ODD_SPACES or _CURLY_FILE.match(token.source.text, token.offset):
        session.journal.warnings.append(odd_warning(token.text, token.place()))


def _included(token: Token, folders: Folders, session: Session, chain: list[str]) -> Iterator[Token]:
    path = folders.find(token.text)
    if path.resolve() in (Path(name).resolve() for name in chain):
        raise token.error(f"this file includes itself: {' -> '.join([*chain, str(path)])}")
    if len(chain) > limits.current().includes:
        raise limits.refusal("includes", "the depth of this #include", token.place())
    yield from _scan(session.read_text(path, token.place()), folders, session, [*chain, str(path)])
