"""From text to the tokens that pmatch.lark declares.

As in HFST, the longest token is taken at each place, and of two that are as long, the one that is no name. A name
may hold `.`, `#`, `"`, `!` and `=`. So `[a].u` is a projection, but `a.u` is one name.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexfst.frontends.pmatch.syntax import SETS
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, ESCAPE_HINT, Token, check_depth
from lexfst.runtime.nets.patterns import VARIABLES
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source

_SPELLINGS = {
    "DEFINE": "Define define DefFun DefIns list",
    "VARIABLE": " ".join([*VARIABLES, "vector-similarity-projection-factor"]),
    "COMPOSING": ".o. .x. .O. .m>. .<m.",
    "ARROW": "-> (->) <- (<-) @-> @> ->@ >@",
    "CONTEXT_MARK": r"|| // \\ \//",
    "ORDERING": "<> < >",
    "UNITING": "| & - .P. .p.",
    "IGNORING": "/ ./.",
    "PREFIX": "~ $ $. $?",
    "POSTFIX": "* + .u .l .i .r",
    "TAG": ".t( .tag(",
    "OPERAND": " ".join(['0 "" ? # .#.', *SETS]),
    "refused": r"<-> (<->) <= <=> \<= .-u. .-l. \\\ Like( Unlike(",
}
_KINDS = {text: kind for kind, texts in _SPELLINGS.items() for text in texts.split()}
_OWN_KINDS = r"regex set .with( = [. .] [ ] ( ) : , ,, => \ `"
_KINDS |= {text: text for text in _OWN_KINDS.split()}
_WEIGHT = r"[-+]?[0-9]+(?:\.[0-9]+)?"
_BLANKS = re.compile(r"(?:[ \t\r\n]+|![^\n]*)*+")
_NAME = re.compile(r"(?:%[^\n]|[^][(){}\x00-\x20\x7f|<>%^:;,@~\\&?$+*/-])+\(?")
_OTHER = re.compile(
    rf"""(?P<QUOTED>"(?:[^"\\]|\\.)+") | (?P<OPERAND>\{{(?:[^}}\\]|\\.)+\}})
    | (?P<file>@(?:bin|txt|stxt|pl|lexc|re|vec|include)?"[^"\n]+")
    | (?P<POSTFIX>\^(?:[0-9]+(?:,[0-9]+)?|\{{[0-9]+,[0-9]+\}}|[<>][0-9]+))
    | (?P<WEIGHT>::{_WEIGHT}) | (?P<SEMICOLON>;(?:[ \t]*{_WEIGHT})?)
    | (?P<centre>_+) | (?P<dots>(?:\.\.\.)+)
    | (?P<fixed>{"|".join(map(re.escape, sorted(_KINDS, key=len, reverse=True)))})""",
    re.VERBOSE | re.DOTALL,
)
_RENAMED = {"centre": "_", "dots": "...", "file": "OPERAND"}
_OPENERS = frozenset(["[", "(", "[.", "FUNCTION", "TAG", ".with("])
_CLOSERS = frozenset(["]", ")", ".]"])
_INCLUDE = '@include"'


def raw_tokens(source: Source) -> Iterator[Token]:
    """The tokens of any text. Besides the grammar's kinds, there are `refused`, and `stray` for one character."""
    text, offset = source.text, 0
    while (offset := _end_of(_BLANKS, text, offset)) < len(text):
        other, name_end = _OTHER.match(text, offset), _end_of(_NAME, text, offset)
        if other and other.end() >= name_end:
            kind = _KINDS[other[0]] if other.lastgroup == "fixed" else str(other.lastgroup)
            token = Token(_RENAMED.get(kind, kind), other[0], source, offset)
        elif name_end > offset:
            is_call = re.sub("%.", "%", text[offset:name_end]).endswith("(")
            token = Token("FUNCTION" if is_call else "NAME", text[offset:name_end], source, offset)
        else:
            token = Token("stray", text[offset], source, offset)
        yield token
        offset = token.end


def _end_of(pattern: re.Pattern[str], text: str, offset: int) -> int:
    match = pattern.match(text, offset)
    return match.end() if match else offset


def scan(source: Source, folder: Path, session: Session) -> list[Token]:
    """The tokens of a script and of the files that it includes, whose names are relative to the folder."""
    tokens: list[Token] = []
    depth, includes = 0, 0

    def add(text: Source, including: Sequence[str]) -> None:
        nonlocal depth, includes
        for token in raw_tokens(text):
            if token.text.startswith(_INCLUDE):
                includes += 1
                included = _included(token, folder, including, includes, session)
                add(included, [*including, included.name])
                continue
            _check(token)
            depth += (token.kind in _OPENERS) - (token.kind in _CLOSERS)
            check_depth(depth, token)
            tokens.append(token)

    add(source, [source.name])
    return [*tokens, Token(END, "", source, len(source.text))]


def _included(token: Token, folder: Path, including: Sequence[str], count: int, session: Session) -> Source:
    path = folder / token.text[len(_INCLUDE) : -1]
    if str(path) in including:
        raise token.error(f"'{path}' includes itself, so it would never end")
    if len(including) > limits.current().includes:
        raise limits.refusal("includes", "this @include", token.place())
    if count > limits.current().expansion:
        raise limits.refusal("expansion", "the number of included files", token.place())
    return session.read_text(path, token.place())


def _check(token: Token) -> None:
    text = token.source.text
    if token.kind == "refused" or token.text.startswith('@vec"'):
        name = "@vec" if token.text.startswith("@vec") else token.text.removesuffix("(")
        uses_vectors = name in ("Like", "Unlike", "@vec")
        hint = "List the words in a file, and read it with @txt." if uses_vectors else "HFST refuses it too."
        raise token.error(
            f"'{name}'{', which needs word vectors,' * uses_vectors} is not part of lexfst's pmatch", hint
        )
    if token.kind == "stray" and token.text == "{":
        is_empty = text.startswith("{}", token.offset)
        raise token.error(
            *(("'{}' holds nothing", "The empty string is 0.") if is_empty else ("'{' is not closed",))
        )
    if token.kind == "stray":
        raise token.error(f"unexpected '{token.text}'", ESCAPE_HINT)
    if token.kind == "NAME" and token.text.startswith('"') and token.text.count('"') == 1:
        raise token.error("this '\"' is not closed", 'A quote by itself is written "\\"" or {"}.')
    if token.kind == ":" and (
        text[token.offset - 1 : token.offset].isspace() or text[token.end : token.end + 1].isspace()
    ):
        raise token.error("a ':' with a blank beside it is not part of lexfst's pmatch", "Write a:b, a:? or ?:b.")
