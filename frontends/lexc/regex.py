"""Parser of the regular expressions in lexc: between < and >, and in definitions."""

import re

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.syntax import Insertion, Regex, Symbol
from lexfst.frontends.regex.parser import NUMBER, POSTFIXES, POWER, RegexParser, unescape
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, odd_warning

_DOTTED = r"\.[xo]\.|\.[iulr12](?![^\W_])"
_TOKEN = re.compile(
    rf"""(?:[ \t\n\f\v]+|![^\n]*)*+(?:
      (?P<power>{POWER}) | (?P<weight>::{NUMBER})
    | (?P<file>@(?:bin)?"[^"\n]*") | (?P<quoted>"(?:[^"\\\n]|\\.)*") | (?P<braces>\{{(?:%.|[^%{{}}])*\}})
    | (?P<replace>\(?@?->@?\)?|<-|=>)
    | (?P<operator>{_DOTTED}|\$[.?]?|[][(){{}}|&*+/~\\:?-])
    | (?P<symbol>(?:%.|(?!{_DOTTED})[^][(){{}}|&*+/~\\:?$^%"!<>;\ \t\n\f\v-])+)
    | (?P<other>.|$))""",
    re.VERBOSE | re.DOTALL,
)
_QUOTED_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|x([0-9a-fA-F]{2})|(.))")
_CONTROLS = {"n": "\n", "t": "\t", "r": "\r"}
_ALIASES = {".1": ".u", ".2": ".l"}


def parse_regex(source: Source, offset: int, closer: str, dialect: Dialect, session: Session) -> tuple[Regex, int]:
    """Read from the offset to the closing character; also give the offset after that."""
    parser = _Parser(_scan(source, offset, closer, dialect, session), dialect, session)
    tree = parser.operation(Op.CONCAT, [], parser.token) if parser.token.kind == END else parser.expression()
    if parser.token.kind != END:
        raise parser.unexpected(f"an operator or '{closer}'")
    return tree, parser.token.offset + 1


def _scan(source: Source, offset: int, closer: str, dialect: Dialect, session: Session) -> list[Token]:
    tokens: list[Token] = []
    opened = offset - 1
    while match := _TOKEN.match(source.text, offset):
        kind = match.lastgroup or ""
        token = Token(kind, match[kind], source, match.start(kind))
        offset = match.end()
        if kind == "operator":
            token = token._replace(kind=_ALIASES.get(token.text, token.text))
        elif kind == "braces" and dialect.braces_group and "|" in re.sub("%.", "", token.text):
            token, offset = token._replace(kind="{", text="{"), token.offset + 1
        elif kind == "replace":
            raise token.error(f"the rule operator '{token.text}' is not part of lexc", "State it as a twolc rule.")
        elif kind == "symbol" and (odd := re.search(f"(?<!%)[{ODD_SPACES}]|^[{ODD_QUOTES}](?=..)", token.text)):
            session.journal.warnings.append(odd_warning(odd[0], token.place()))
        elif kind == "other":
            if token.text == closer:
                return [*tokens, token._replace(kind=END)]
            if token.text in ("", ";", "<"):
                raise token._replace(offset=opened).error(f"this expression is not closed by '{closer}'")
            raise token.error(f"unexpected '{token.text}'", f"To use it as a symbol, write %{token.text}.")
        tokens.append(token)
    raise AssertionError("the pattern matches anywhere")


def _unquote(token: Token) -> str:
    def replace(match: re.Match[str]) -> str:
        if match[3]:
            return _CONTROLS.get(match[3], match[3])
        code = int(match[1] or match[2], 16)
        if code == 0 or 0xD800 <= code < 0xE000:
            raise token.error(f"{match[0]} is not a character")
        return chr(code)

    return _QUOTED_ESCAPE.sub(replace, token.text[1:-1])


class _Parser(RegexParser[Symbol | Insertion]):
    leaf_kinds = frozenset(["symbol", "quoted", "braces", "file", "?"])

    def __init__(self, tokens: list[Token], dialect: Dialect, session: Session) -> None:
        super().__init__(tokens)
        self.dialect = dialect
        self.session = session

    def covered_by(self, prefix: Token) -> frozenset[str]:
        return frozenset() if self.dialect.tight_complement or prefix.kind == "\\" else POSTFIXES

    def prefixed(self, prefix: Token) -> None:
        if prefix.kind != "\\" and self.token.kind in ("*", "+", "power"):
            before, after = prefix.text, self.token.text
            message = f"'{before}' is applied before '{after}' here, but after it in HFST and foma"
            hint = f"Say which is meant: [{before}A]{after} or {before}[A{after}]."
            self.session.warn("precedence", message, prefix.place(), hint)

    def primary(self) -> Regex:
        upper = super().primary()
        colon = self.accept(":")
        return self.operation(Op.CROSS, [upper, super().primary()], colon) if colon else upper

    def leaf(self) -> Regex:
        token = self.advance()
        match token.kind:
            case "?":
                return Symbol(None)
            case "quoted":
                return Symbol(_unquote(token) or EMPTY)
            case "file":
                return Insertion(token.text.split('"')[1], token)
            case "braces":
                return self.operation(Op.CONCAT, [Symbol(char) for char in unescape(token.text[1:-1])], token)
        return Symbol(EMPTY) if token.text == "0" else Symbol(unescape(token.text), plain=True)
