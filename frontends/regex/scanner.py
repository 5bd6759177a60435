"""From text to the tokens that regex.lark declares.

A script and a lexicon have the same operators, and differ in what else is a symbol. In a script, a name is
letters and digits. In lexc it is anything but an operator, so `,` and `_` are symbols there unless the expression
holds a rule, and `>` ends the expression.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.notation import Notation, script_notation
from lexfst.frontends.regex.syntax import NUMBER, POWER
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token, check_depth, unescape
from lexfst.runtime.nets.symbols import EMPTY, parse_flag
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, odd_warning

SCRIPT_COMMENT = r"[!#][^\n]*"
PROTECTED = r'%.|"[^"\n]*"|\{[^}\n]*\}|\.#\.'
"""The parts of a script's expression within which `;`, `!` and `#` neither end it nor start a comment."""

_SPELLINGS = {
    "COMPOSING": ".o. .x. .O. .m>. .<m.",
    "CONTEXT_MARK": r"|| // \\ \/ |||",
    "ORDERING": "<> < >",
    "UNITING": "| & - .P. .p. .-u. .-l.",
    "IGNORING": r"/ ./. /// \\\ /\/",
    "PREFIX": "~ $ $. $?",
    "POSTFIX": "* + .u .l .i .r .f",
    "OPERAND": "? .#.",
}
_KINDS = {text: kind for kind, texts in _SPELLINGS.items() for text in texts.split()}
_UNICODE = {"ε": "0", "Σ": "?", "∪": "|", "∨": "|", "∩": "&", "∧": "&", "¬": "~", "∘": ".o.", "×": ".x."}
_UNICODE |= {"∥": "<>", "≺": "<", "≻": ">", "₁": ".u", "₂": ".l", "⁻¹": ".i", "∅": "∅"}
_ALIASES = _UNICODE | {".1": ".u", ".2": ".l"}
_LOGIC = "∀∃∈≠→↔"
UNICODE_OPERATORS = "".join(text[0] for text in _UNICODE) + _LOGIC
_UNSUPPORTED = {
    **dict.fromkeys(["<=", "<=>", "\\<="], "two-level rules"),
    **dict.fromkeys(_LOGIC, "first-order logic"),
}
OPENERS = frozenset(["[", "(", "{", "[.", "FUNCTION"])
CLOSERS = frozenset(["]", ")", "}", ".]"])
_RULE_SIGNS = frozenset(["ARROW", "FUNCTION", "=>", "`"])  # with one of these, , and _ are operators in lexc

_ARROW = r"@->|->@|<-@|@<-|<->|->|<-|@>|>@|<@|@<"
_BUILT_IN = (  # foma's, whether or not builtin_functions.py has them
    r"_(?:eq|is(?:functional|identity|unambiguous)|ambdom|(?:un)?ambpart|notid|lm|allfinal|closeu?|flatten|sublabel"
    r"|loweruniq(?:eps)?|marktail|add(?:(?:non)?final)?loop|addsink|leftrewr|S)\("
)
_FILE = r'@(?:bin|txt|stxt|pl|re)?"[^"\n]+"'
_INFIX = r"\.(?:[xoOPp/#]|m>|<m|-[ul])\."
_SUFFIX = r"\.[iulrf12]"
SUFFIX_BEFORE_NO_LETTER = rf"{_SUFFIX}(?![^\W_])"  # the .u of `a.u`, but not of `a.up`
_SHARED_OPERATORS = rf"{_INFIX}|///|\\\\\\|/\\/|<>|\$[.?]?"
_RULE_OPERATORS = r"=>|\|\|\|?|//|\\\\|\\/|(?:\.\.\.)+|\[\.(?!\#\.)|\.\]|,,?|_+|`"
_SIGNS = r"[][(){}|&*+/~\\:?-]"
QUOTED = r'"(?:[^"\\\n]|\\.)*"'
_FLAG = r"@[A-Z](?:\.\w+){1,2}"  # a flag without its last @. Its dots need no escape
LOOSE_POWER = r"\^(?![<>]?[0-9]|\{[0-9]+[ ]*,[ ]*[0-9]+\})"  # such as ^{2} and ^ 2, whose ^ foma skips
# foma skips .# if the expression ends on that line. If not, the # starts a comment.
_REST_ON_LINE = r"""(?:%.|"[^"\n]*"|\{[^}\n]*\}|\.\#|[^;!\#\n])*+;"""
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "v": "\v", "n": "\n", "t": "\t", "r": "\r"}
_MISTYPED = re.compile(r"[.,][oOxPp0][.,]|[.,][oOxP]$|^[.,][oOxPp]|^[oOxP]\.$")
_ODD = re.compile(f"(?<!%)[{ODD_SPACES}]|^[{ODD_QUOTES}](?=..)")


class UnclosedError(LexfstError):
    """The text ends before the expression does. A shell would ask for another line."""


class _LanguagePatterns(NamedTuple):
    """The patterns in which a script and a lexicon differ."""

    comment: str
    suffix: str
    name: str
    function: str
    quoted: str
    arrow: str


def _script_patterns(notation: Notation, unicode: str) -> _LanguagePatterns:
    letter = rf"[0-9A-Za-z']|=(?!>)|[^\x00-\x7f{unicode}]" + r"|\?" * notation.question_in_names
    later = letter + r"|[\#`]" * notation.hash_in_names
    name = rf"(?:%.|{letter})(?:%.|{later})*"
    called = name if notation.escapes_in_calls else f"(?:{letter})(?:{later})*"
    return _LanguagePatterns(
        comment=r"[!\#]",
        suffix=_SUFFIX,
        name=name if notation.drops_strays else f"%{_FLAG}%@|{name}",
        function=rf"{_BUILT_IN}|(?![0?]\(){called}\((?!(?:{_ARROW})\))",
        quoted=rf'"\\"(?=[\s|\]);:])|{QUOTED}',  # "\" before a blank or one of |]);: is a backslash
        arrow=_ARROW,
    )


def _lexc_patterns(notation: Notation, unicode: str, with_rules: bool) -> _LanguagePatterns:
    ends = f"{_INFIX}|{SUFFIX_BEFORE_NO_LETTER}" + f"|{_RULE_OPERATORS}|{_ARROW}" * with_rules
    special = unicode + "?" * (not notation.question_in_names) + ".@" * notation.drops_strays
    name = rf"""(?:%.|(?!{ends})[^][(){{}}|&*+/~\\:$^%"!<>;\ \t\n\f\v{special}-])+"""
    return _LanguagePatterns(
        comment="!",
        suffix=SUFFIX_BEFORE_NO_LETTER,
        name=f"{_FLAG}@|{name}" if notation.drops_strays else name,
        function=_BUILT_IN,
        quoted=QUOTED,
        arrow=f"(?!(?:@>|>@)(?![^;]*>))(?:{_ARROW})",  # @> and >@ are arrows only if another > follows
    )


@cache
def _pattern(notation: Notation, with_rules: bool) -> re.Pattern[str]:
    """One token after any blanks and comments; the first alternative that fits is taken."""
    unicode = UNICODE_OPERATORS if notation.unicode_operators else ""
    patterns = (
        _lexc_patterns(notation, unicode, with_rules) if notation.in_lexc else _script_patterns(notation, unicode)
    )
    quoted = patterns.quoted if notation.quoted_escapes else '"[^"]*"'
    braces = r"\{(?:%.|[^%{}])*\}" if notation.braces_group else r"\{[^}]*\}"
    power = f"(?!{LOOSE_POWER}){POWER}" if notation.drops_strays else POWER
    half_edge = rf"\.\#(?={_REST_ON_LINE})|" if notation.drops_strays and not notation.in_lexc else ""
    operators = [
        _SHARED_OPERATORS,
        rf"\\?<=>?|{_RULE_OPERATORS}" if with_rules else r"=>|`(?=\[)",
        *([f"⁻¹|[{unicode}]"] if unicode else []),
        patterns.suffix,
        _SIGNS,
    ]
    return re.compile(
        rf"""(?:[ \t\n\f\v]+|{patterns.comment}[^\n]*)*+(?:
          (?P<POSTFIX>{power}|::{NUMBER}) | (?P<PREFIX>\$::{NUMBER})
        | (?P<ARROW>\((?:{_ARROW})\)|{patterns.arrow}) | (?P<FUNCTION>{patterns.function})
        | (?P<OPERAND>{_FILE}|{quoted}) | (?P<braces>{braces})
        | (?P<name>(?!=>|`\[)(?:{patterns.name}))
        | (?P<operator>{"|".join(operators)})
        | (?P<other>{half_edge}.|$))""",
        re.VERBOSE | re.DOTALL,
    )


def spelling(token: Token) -> str:
    """The usual way to write the token's operator."""
    return _ALIASES.get(token.text, token.text)


def scan(source: Source, offset: int, closer: str, notation: Notation, session: Session) -> list[Token]:
    """The tokens of an expression. The last is the `closer`, which gets the kind END.

    An empty `closer` stands for the end of the text.
    """
    raw = _until_closer(source, offset, closer, notation, with_rules=not notation.in_lexc)
    if notation.in_lexc and any(token.kind in _RULE_SIGNS for token in raw):
        raw = _until_closer(source, offset, closer, notation, with_rules=True)
    tokens: list[Token] = []
    depth = 0  # of brackets
    for token in raw:
        if token.kind == "name":
            _check_name(token, notation, session)
            token = Token("OPERAND", token.text, source, token.offset)
        elif token.kind == "other":
            _stray(token, offset, closer, notation, session)
            continue
        elif token.text == "⁻":
            raise token.error("unexpected '⁻'", "The inverse is written ⁻¹ or .i.")
        elif token.text in _UNSUPPORTED:
            raise token.error(f"'{token.text}' ({_UNSUPPORTED[token.text]}) is not part of lexfst's calculus")
        if tokens and tokens[-1].kind in OPENERS:
            check_depth(depth, token)
        depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
        tokens.append(token)
    return tokens


def _until_closer(source: Source, offset: int, closer: str, notation: Notation, with_rules: bool) -> list[Token]:
    """The raw tokens up to the closer. If that is missing, the last token is what stands there instead."""
    tokens: list[Token] = []
    depth = 0
    for token in _raw_tokens(source, offset, notation, with_rules):
        depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
        if token.kind in ("<", ">"):
            is_operator = not notation.in_lexc or (depth > 0 and _closes_later(token, closer))
            token = token._replace(kind="ORDERING" if is_operator else "other")
        if token.kind == "other" and token.text in (closer, "", ";", "<"):
            return [*tokens, token._replace(kind=END) if token.text in (closer, closer or ";") else token]
        tokens.append(token)
    raise AssertionError("the pattern matches anywhere")


def _raw_tokens(source: Source, offset: int, notation: Notation, with_rules: bool) -> Iterator[Token]:
    """An endless stream of tokens. Besides the grammar's kinds, it has `name`, `<`, `>` and `other`."""
    pattern = _pattern(notation, with_rules)
    while match := pattern.match(source.text, offset):
        kind = match.lastgroup or ""
        text, start, offset = match[kind], match.start(kind), match.end()
        if kind == "operator":
            usual = _ALIASES.get(text, text)
            usual = "_" if text[0] == "_" else "..." if text.startswith("...") else usual
            kind = "OPERAND" if usual in ("0", "∅") else _KINDS.get(usual, usual)
            if (kind == "PREFIX" and notation.tight_complement) or (kind == "\\" and notation.complements_pairs):
                kind = "TIGHT_PREFIX"
        elif kind == "braces":
            kind = "OPERAND"
            if notation.braces_group and "|" in re.sub("%.", "", text):
                kind, text, offset = "{", "{", start + 1
        elif text in ("<", ">"):
            kind = text
        yield Token(kind, text, source, start)


def _closes_later(token: Token, closer: str) -> bool:
    """Whether a bracket is closed between this token and the end of its entry or definition."""
    return bool(re.compile(rf"[^;]*[\])][^;]*{closer}").match(token.source.text, token.end))


def _stray(token: Token, start: int, closer: str, notation: Notation, session: Session) -> None:
    """Refuse a character that has no meaning here, or warn that the dialect skips it."""
    if token.text in ("", ";", "<"):
        opener = token._replace(offset=max(0, start - 1))
        failure = opener.error(f"this expression is not closed by '{closer}'")
        raise failure if token.text else UnclosedError(*failure.diagnostics)
    hint = "The edge is written .#." if token.text == ".#" else f"To use it as a symbol, write %{token.text}."
    if not notation.drops_strays or token.text in '"%>':
        raise token.error(f"unexpected '{token.text}'", hint)
    session.warn("odd-character", f"this '{token.text}' is skipped, as foma skips it", token.place(), hint)


def _check_name(token: Token, notation: Notation, session: Session) -> None:
    if not token.text.isascii() and (odd := _ODD.search(token.text)):
        session.journal.warnings.append(odd_warning(odd[0], token.place()))
    if not notation.in_lexc or token.text.isalnum() or parse_flag(token.text):
        return
    bare = re.sub("%.", "%", token.text)
    if _MISTYPED.search(bare) or re.compile(r"[.,] ?[oOxP] ?[.,]").match(token.source.text, token.offset):
        hint = "The dotted operators are .o. .x. .O. .P. and .p.; in a symbol, put % before the mark."
        raise token.error(f"'{token.text}' looks like a mistyped operator", hint)
    if bare.startswith("@") and token.source.text.startswith('"', token.end):
        hint = 'A file is read by @"file", @txt"file", @stxt"file", @pl"file" or @re"file".'
        raise token.error(f"'{token.text}' before a quote is no way to read a file", hint)
    if mark := re.search("[.,_`]", bare):
        message = f"'{mark[0]}' is read as {'a symbol' if bare == mark[0] else f'part of the symbol {token.text}'}"
        hint = f"HFST refuses it and foma does not keep it. If that is meant, write %{mark[0]}."
        session.warn("odd-character", message, token.place(), hint)


def symbol_of(token: Token, notation: Notation) -> str:
    """The symbol that a name or a quoted token spells."""
    if not token.text.startswith('"'):
        return EMPTY if token.text == "0" else unescape(token.text)

    def decode(match: re.Match[str]) -> str:
        if match["code"] is None:
            known = "ntr" if notation.in_lexc else _CONTROLS
            return _CONTROLS[match["char"]] if match["char"] in known else match["char"]
        digits = match["code"]
        code = int(digits[1:], 16) if digits[0] in "ux" else int(digits, 8)
        if code == 0 or 0xD800 <= code < 0xE000:
            raise token.error(f"{match[0]} is not a character")
        return chr(code)

    escape = r"\\(?P<code>u[0-9a-fA-F]{4})"
    if notation.quoted_escapes:
        octal = "" if notation.in_lexc else "|[0-3][0-7]{2}"
        escape = rf"\\(?:(?P<code>u[0-9a-fA-F]{{4}}|x[0-9a-fA-F]{{2}}{octal})|(?P<char>.))"
    inside = token.text[1:-1]
    return (re.sub(escape, decode, inside) if "\\" in inside else inside) or EMPTY


def read_symbol(source: Source, offset: int, dialect: Dialect) -> tuple[str, int]:
    """One symbol of a script, plain or quoted, and the offset after it."""
    notation = script_notation(dialect)
    token = next(_raw_tokens(source, offset, notation, with_rules=True))
    if token.kind != "name" and not (token.kind == "OPERAND" and token.text.startswith(('"', ".#."))):
        raise token.unexpected("a symbol", "Put a symbol with special characters in double quotes.")
    return symbol_of(token, notation), token.end
