"""Finding the text that foma or HFST would split into other tokens, or group in another way.

For example, `a?` is two symbols by default, and one in foma. A script that names no dialect gets a note there.
"""

import re
from collections.abc import Iterator, Sequence

from lexfst.frontends.regex.notation import Difference, Notation
from lexfst.frontends.regex.scanner import CLOSERS, LOOSE_POWER, OPENERS, UNICODE_OPERATORS, symbol_of
from lexfst.frontends.regex.syntax import Regex, leaves_of
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token

_SUSPECT = re.compile(rf"[?#\\^{UNICODE_OPERATORS}]|%[^\s(]*[(@]")  # an expression without these has no difference
_UNESCAPED = re.compile(rf"%.|([{UNICODE_OPERATORS}])")


def token_differences(tokens: Sequence[Token], notation: Notation) -> Iterator[Difference]:
    """The differences in an expression, in the order of the text. The last token must be the END."""
    if not _SUSPECT.search(tokens[0].source.text, tokens[0].offset, tokens[-1].offset):
        return
    for at, token in enumerate(tokens[:-1]):
        if token.text == "\\":
            yield from _in_term_complement(token, tokens[operand_end(tokens, at, with_pairs=False)])
        elif token.kind == "POSTFIX" and re.match(LOOSE_POWER, token.text):
            yield Difference("drops_strays", token, f"'{token.text}' is a repetition here, but its '^' is skipped")
        elif token.kind in ("OPERAND", "FUNCTION"):
            yield from _in_operand(token, tokens[at + 1], notation)


def misread_leaves(tree: Regex, notation: Notation) -> Iterator[Difference]:
    """The differences within an expression's symbols, for a caller that has the tree and no tokens."""
    tokens = [leaf.token for leaf in leaves_of(tree)]
    for token, following in zip(tokens, tokens[1:] + tokens[-1:], strict=True):
        if _SUSPECT.search(token.text + following.text):
            yield from _in_operand(token, following, notation)


def warn_of_lexc_differences(tokens: Sequence[Token], notation: Notation, session: Session) -> None:
    """Point out what lexc's manual and today's compilers read differently."""
    for at, token in enumerate(tokens):
        if token.kind in ("PREFIX", "TIGHT_PREFIX") and token.text != "\\" and notation.tight_complement:
            after = tokens[operand_end(tokens, at)]
            if after.kind == "POSTFIX" and after.text[0] in "*+^":
                message = f"'{token.text}' is applied before '{after.text}' here, but after it in HFST and foma"
                hint = f"Say which is meant: [{token.text}A]{after.text} or {token.text}[A{after.text}]."
                session.warn("precedence", message, token.place(), hint)
        elif token.text[:1] == "{" and notation.braces_group and (token.kind == "{" or "%" in token.text):
            here, there = ("a group", "a string") if token.kind == "{" else ("an escape", "itself")
            subject = "'{'" if token.kind == "{" else "'%' within braces"
            message = f"{subject} is read as {'the start of ' * (token.kind == '{')}{here}, but HFST reads {there}"
            hint = "For that reading, use --dialect hfst or --dialect foma."
            session.note("dialect", message, token.place(), hint)


def operand_end(tokens: Sequence[Token], prefix: int, with_pairs: bool = True) -> int:
    """The index of the token after the operand of the tightly binding prefix operator at index `prefix`."""
    depth = 0
    for at in range(prefix + 1, len(tokens) - 1):
        kind = tokens[at].kind
        depth += (kind in OPENERS) - (kind in CLOSERS)
        if (
            depth == 0
            and (kind == "OPERAND" or kind in CLOSERS)
            and not (with_pairs and tokens[at + 1].kind == ":")
        ):
            return at + 1
    return len(tokens) - 1


def _is_name(token: Token) -> bool:
    """Whether the token is a plain name or `?`. To foma, `?` is a letter of a name."""
    return token.kind in ("OPERAND", "FUNCTION") and token.text[0] not in '"{@._'


def _in_term_complement(token: Token, after: Token) -> Iterator[Difference]:
    if after.text.startswith(":"):
        message = f"'\\' is applied before '{after.text}' here, but after it"
        yield Difference("complements_pairs", token, message)


def _in_operand(token: Token, following: Token, notation: Notation) -> Iterator[Difference]:
    if token.text.startswith('"'):
        yield from _in_quotes(token, notation)
    elif _is_name(token):
        yield from _in_name(token, following)


def _in_quotes(token: Token, notation: Notation) -> Iterator[Difference]:
    if "\\" in token.text and symbol_of(token, notation) != symbol_of(
        token, notation._replace(quoted_escapes=False)
    ):
        yield Difference("quoted_escapes", token, f"the '\\' of {token.text} is an escape here, but a character")


def _in_name(token: Token, following: Token) -> Iterator[Difference]:
    if token.kind == "FUNCTION":
        if "%" in token.text:
            message = f"'{token.text}' starts a call here, but is a symbol before an optional part"
            yield Difference("escapes_in_calls", token, message)
    elif following.offset == token.end and _is_name(following) and "?" in (token.text, following.text):
        message = f"'{token.text}{following.text}' is two symbols here, but one"
        yield Difference("question_in_names", token, message)
    elif token.text != "?" and token.source.text.startswith("#", token.end):
        mark = token._replace(offset=token.end)
        yield Difference(
            "hash_in_names", mark, f"'#' starts a comment here, but is part of the symbol {token.text}#"
        )
    elif token.text.startswith("%@") and re.search(r"(?<!%)\.", token.text):
        yield Difference("drops_strays", token, f"{token.text} is a flag here, but is cut at its dots")
    if sign := next(filter(None, _UNESCAPED.findall(token.text)), None):
        yield Difference("unicode_operators", token, f"'{sign}' is a letter here, but an operator")
