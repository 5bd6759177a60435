"""The tokens of twolc, by the terminals of twolc.lark. A keyword's or a mark's kind is its spelling."""

import re
from collections.abc import Iterator

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.parsing import grammar
from lexfst.frontends.tokens import END, Token, check_depth
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.text import ODD_QUOTES

TWOLC = grammar("twolc/twolc.lark")
SECTIONS = ("Diacritics", "Rule-variables", "Sets", "Definitions", "Rules")
HEADINGS = ("Alphabet", *SECTIONS)
RULE_KEYWORDS = ("where", "except")
KEYWORDS = (*HEADINGS, *RULE_KEYWORDS)
WHERE_KEYWORDS = {"in": "in", "and": "and", "matched": "MODE", "mixed": "MODE", "freely": "MODE"}
BRACKETS = {"[": "]", "{": "}", "(": ")"}
EDGE = ".#."
KEYWORD_END = r'(?![^\s;!"\[(])'  # must match after a keyword, so `Sets:a` is a pair
CENTRE_END = r"\]>(?=\s*[/<=])"  # the ]> of a centre, which an arrow must follow

_TERMINALS = "|".join(
    f"(?P<{name}>{TWOLC.patterns[name]})"
    for name in ("SET_OPERATOR", "IGNORE", "PREFIX", "REPEAT", "POWER", "RULE_NAME")
)
_TOKEN = re.compile(
    r"(?:[ \t\n\f\v]++|![^\n]*+)*+(?:"
    # A rule's name in typographic quotes is one token, so that the error is about the quotes.
    rf"(?P<curly>[{ODD_QUOTES}][^\n;!:]*[^\W_][^\n;!:]*[{ODD_QUOTES}](?=[ \t]*(?:[\n!]|\S+ +/?<?=)))"
    rf"|(?P<keyword>(?:{'|'.join(KEYWORDS)}){KEYWORD_END})"
    rf"|(?P<ARROW>{TWOLC.patterns['ARROW']})"
    rf"|(?P<SYMBOL>{TWOLC.patterns['SYMBOL']})(?!:)"
    rf"|(?P<PAIR>{TWOLC.patterns['PAIR']})"
    rf"|(?P<mark><\[|{CENTRE_END}|[][(){{}};=_])"
    rf"|{_TERMINALS}|(?P<other>.)|(?P<{END}>$))"
)


def scan(source: Source, dialect: Dialect) -> list[Token]:
    """All tokens, up to one of kind END. A character that starts no token is one of kind "other"."""
    tokens = list(_tokens(source, 0))
    if not dialect.edge_has_sides and f"{EDGE}:" in source.text:
        tokens = [part for token in tokens for part in _edge_apart(token)]
    _find_keywords(tokens)
    _check_nesting(tokens)
    return tokens


def token_after(token: Token) -> Token:
    return next(_tokens(token.source, token.end))


def _tokens(source: Source, offset: int) -> Iterator[Token]:
    new = tuple.__new__  # three times as fast as Token(...)
    for match in _TOKEN.finditer(source.text, offset):
        kind = match.lastgroup or END
        text = match[kind]
        yield new(Token, (text if kind in ("keyword", "mark") else kind, text, source, match.start(kind)))
        if kind == END:
            return


def _edge_apart(token: Token) -> list[Token]:
    """HFST reads `.#.:x` as `.#. :x`."""
    if token.kind != "PAIR" or not token.text.startswith(f"{EDGE}:"):
        return [token]
    rest = token._replace(text=token.text.removeprefix(EDGE), offset=token.offset + len(EDGE))
    return [token._replace(kind="SYMBOL", text=EDGE), rest]


def _find_keywords(tokens: list[Token]) -> None:
    """Give their own kinds to the words that are keywords in one place and symbols in any other."""
    in_where = in_list = False
    for number, token in enumerate(tokens):
        if token.kind == "SYMBOL":
            if in_where and not in_list and token.text in WHERE_KEYWORDS:
                tokens[number] = token._replace(kind=WHERE_KEYWORDS[token.text])
            elif token.text == "Attention" and tokens[number + 1].kind == "=":
                tokens[number] = (
                    token._replace(kind="Attention") if tokens[number - 1].kind == "RULE_NAME" else token
                )
        elif token.kind in ("where", ";", "RULE_NAME"):
            in_where, in_list = token.kind == "where", False
        elif token.kind in ("(", ")"):
            in_list = token.kind == "("


def _check_nesting(tokens: list[Token]) -> None:
    depth = 0
    for number, token in enumerate(tokens):
        if token.kind in BRACKETS:
            depth += 1
            check_depth(depth, tokens[number + 1])
        elif token.kind in ("]", "}", ")"):
            depth -= 1
        elif token.kind == ";":
            depth = 0
