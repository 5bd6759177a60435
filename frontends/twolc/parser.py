"""Parsing a twolc grammar by twolc.lark, and saying what is wrong with one that does not fit it."""

import re
from collections.abc import Sequence
from itertools import chain
from operator import length_hint

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.parsing import MismatchError, Parser
from lexfst.frontends.tokens import END, ESCAPE_HINT, Token, keyword_hint
from lexfst.frontends.twolc.scanner import BRACKETS, KEYWORDS, SECTIONS, TWOLC, WHERE_KEYWORDS, scan
from lexfst.frontends.twolc.syntax import Grammar
from lexfst.frontends.twolc.transformer import RULE_SHAPE, TreeBuilder
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems, Source, error
from lexfst.runtime.plumbing.text import ODD_SPACES, odd_space

_BEFORE_OPERAND = ("SET_OPERATOR", "IGNORE", "PREFIX", "RULE_NAME", "<[", *BRACKETS)
_SEMICOLON_HINTS = {
    "Alphabet": "The Alphabet ends with a semicolon; a special character in it needs % before it.",
    "Rules": "Each context has one _ and ends with a semicolon.",
    "where": "A where clause is: where X in (a b) Y in (c d) matched ;",
}


def parse_twolc(source: Source, dialect: Dialect) -> Grammar:
    """After an error, parsing starts anew at the next set, definition or rule, so that one run reports several."""
    tokens = scan(source, dialect)
    if tokens[0].kind != "Alphabet":
        hint = keyword_hint(tokens[0].text, KEYWORDS) or "A grammar starts with its Alphabet."
        raise tokens[0].unexpected("'Alphabet'", hint)
    grammar, problems = Grammar(tokens[0]), Problems()
    parser = Parser(TWOLC, TreeBuilder(grammar, dialect))
    start, lead_in = 0, list[Token]()
    while tokens[start].kind != END:
        unread = iter(tokens[start:])
        try:
            parser.parse(chain(lead_in, unread))
            break
        except (MismatchError, LexfstError) as failure:
            read = tokens[: len(tokens) - length_hint(unread)]
            explained = _explain(failure, read) if isinstance(failure, MismatchError) else failure
            problems.add(_replace_rule(read[-1]) or explained)
        section = "Rules" if lead_in and lead_in[-1].kind == "Rules" else _section(read[:-1])
        start = _next_item(tokens, max(len(read) - 1, start + 1), section)
        section = "Rules" if tokens[start].kind == "RULE_NAME" else section if section != "Alphabet" else "Sets"
        lead_in = [Token(kind, kind, source, 0) for kind in ("Alphabet", ";", section)]
    problems.check()
    if any(space in source.text for space in ODD_SPACES):
        grammar.odd_symbols = [
            token for token in tokens if token.kind in ("SYMBOL", "PAIR") and odd_space(token.text)
        ]
    return grammar


def _replace_rule(failing: Token) -> LexfstError | None:
    """The error for a line that has a rule in xfst's notation."""
    place = failing.place()
    code = re.sub(r'%.|"[^"]*"|!.*', lambda skipped: " " * len(skipped[0]), place.text)
    if not (arrow := re.search(r"\(->\)|@?->|<-(?![>\w])", code)):
        return None
    hint = "In twolc, a -> b || x _ y is written a:b <=> x _ y ; and an xfst script can be a level of --rules too."
    return error(f"'{arrow[0]}' is an arrow of xfst, not of twolc", place._replace(column=arrow.start() + 1), hint)


def _section(read: Sequence[Token]) -> str:
    """The section in which to go on parsing after these tokens.

    Once the rules have begun, it is always Rules. Diacritics and Rule-variables count as Sets.
    """
    kinds = [token.kind for token in read if token.kind in SECTIONS or token.kind == "ARROW"]
    if "Rules" in kinds or "ARROW" in kinds:
        return "Rules"
    return "Alphabet" if not kinds else kinds[-1] if kinds[-1] == "Definitions" else "Sets"


def _next_item(tokens: Sequence[Token], position: int, section: str) -> int:
    """The index of the first token from `position` on at which a section, set, definition or rule may start."""
    name = None  # before the word Rules, a quoted name starts a rule only if an arrow follows
    for number in range(position, len(tokens)):
        kind = tokens[number].kind
        if kind == "RULE_NAME":
            name = number
        if name is not None and (section == "Rules" or kind == "ARROW"):
            return name
        if section != "Rules" and kind in SECTIONS:
            return number
        if section in ("Sets", "Definitions") and kind == ";" != tokens[number + 1].kind:
            return number + 1
    return len(tokens) - 1


def _explain(mismatch: MismatchError, read: Sequence[Token]) -> LexfstError:
    """Name what would have finished the construct in hand. The last token read is the one that did not fit."""
    expected, found, previous = mismatch.expected, mismatch.token, read[-2]
    in_where = mismatch.pending("where") is not None and previous.kind != ";"
    if miscased := _miscased_keyword(read, [*KEYWORDS, *(WHERE_KEYWORDS if in_where else ())]):
        return miscased
    if expected <= {"SYMBOL", "(", ")", ";"} and ("SYMBOL" in expected or isinstance(mismatch.stack[-1], list)):
        return _in_list(mismatch)
    if "PAIR" in expected and previous.kind in _BEFORE_OPERAND:
        return mismatch.error("a symbol or an expression", ESCAPE_HINT)
    if unclosed := mismatch.unclosed(BRACKETS | {"<[": "]>"}):
        return unclosed
    if "Rules" in expected:
        if "SYMBOL" in expected and found.kind not in ("RULE_NAME", END):
            return mismatch.error("a name", ESCAPE_HINT)
        return mismatch.error("'Rules'", "The rules come last, after the word Rules.")
    if "RULE_NAME" in expected and previous.kind not in ("ARROW", "except"):
        is_first = mismatch.pending("RULE_NAME") is None
        wanted = "the name of a rule in straight double quotes" if is_first else "the name of the next rule"
        return mismatch.error(wanted, RULE_SHAPE)
    if "ARROW" in expected:
        return mismatch.error("one of <=> => <= /<=", RULE_SHAPE)
    if "_" in expected:
        return mismatch.error("'_'", RULE_SHAPE)
    if previous.kind in ("where", "and"):
        return mismatch.error("the name of a variable", ESCAPE_HINT)
    if expected == {"in"} and read[-3].kind not in ("where", "and"):
        return previous.unexpected("';'", _SEMICOLON_HINTS["where"])
    if ";" in expected:
        return mismatch.error("';'", _SEMICOLON_HINTS.get("where" if in_where else _section(read[:-1]), ""))
    return mismatch.error(hint=_SEMICOLON_HINTS["where"] if in_where else "")


def _in_list(mismatch: MismatchError) -> LexfstError:
    """The mismatch is where only a plain symbol may stand."""
    if "(" in mismatch.expected:
        return mismatch.error("a set, or a list in parentheses", ESCAPE_HINT)
    closer = ")" if ")" in mismatch.expected else ";"
    if mismatch.token.kind in ("=", *SECTIONS):
        return mismatch.error(f"'{closer}' to end the list before this")
    return mismatch.error(f"a symbol or '{closer}'", ESCAPE_HINT)


def _miscased_keyword(read: Sequence[Token], keywords: Sequence[str]) -> LexfstError | None:
    """A keyword in the wrong case reads as a symbol, and the grammar fails a little later in that statement."""
    for token in reversed(read):
        if token.kind == "SYMBOL" and (hint := keyword_hint(token.text, keywords)):
            return token.error(f"'{token.text}' is not a keyword", hint)
        if token.kind in (";", "RULE_NAME") and token is not read[-1]:
            break
    return None
