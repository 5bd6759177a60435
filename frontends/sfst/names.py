"""The names in an SFST program: $variables$, #sets# and <symbols>."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePath

from lexfst.frontends.names import Calculus, Declaration, Declared, Formula, Gap, Kind, Link, Mention, Name, Speller

_LETTERS = r"A-Za-z0-9._/&()+,=?^|~<>\-"
_TOKEN = re.compile(
    rf"""%[^\n]*\\[ \t]*\n | %[^\n]* | \\[ \t]*(?:[ \t]%[^\n]*)?\n | \\. | <=>
    | \#include[ \t]*"(?P<include>[^"\n]+)" | >>[ \t]*"[^"\n]+" | "(?P<file><?[\w./*+ -]+>?)"
    | (?P<variable>\$(?:[{_LETTERS}\#]|\\.)+\$) | (?P<set>\#(?:[{_LETTERS}$]|\\.)+\#)
    | (?P<symbol><(?:[!-;=?-\[\]-~]|\\.)+>) | (?P<alphabet>^[ \t]*ALPHABET) | (?P<end>\n)""",
    re.VERBOSE | re.MULTILINE,
)
_SIGN = re.compile(r"[ \t]*=(?!>)")
_KINDS: dict[str, Kind] = {"$": "variable", "#": "set", "<": "symbol"}
_CLOSERS = {"$": "$", "#": "#", "<": ">"}


def _speller(opener: str) -> Speller:
    """A name is kept with its delimiters, and a new one may be typed without them."""
    closer = _CLOSERS[opener]
    plain = r"!-;=?-\[\]-~" if opener == "<" else _LETTERS

    def spell(name: str) -> str:
        inside = name[1:-1] if name[0] + name[-1] == opener + closer else name
        return opener + re.sub(f"[^{plain}]", r"\\\g<0>", inside) + closer

    return spell


_SPELLERS = {opener: _speller(opener) for opener in _CLOSERS}


class SfstNames(Calculus):
    COMPOSE = "||"
    NOISE = re.compile(
        r'(?P<comment>%[^\n]*|\\[ \t]*(?=\n|[ \t]%))|\\.|"[^"\n]*"|\$[^\s$]+\$|<[^\s<>]*>|\[[^]\n]*\]'
    )

    def result_statement(self, expression: str) -> str:
        return f"\n{expression}\n"

    @cached_property
    def _statements(self) -> list[list[re.Match[str]]]:
        """The tokens of each, with its line end last."""
        statements: list[list[re.Match[str]]] = [[]]
        for token in _TOKEN.finditer(self.text):
            if token.lastgroup:
                statements[-1].append(token)
            if token["end"]:
                statements.append([])
        return [tokens for tokens in statements if len(tokens) > 1]

    def _mention(self, token: re.Match[str]) -> Mention:
        opener = token[0][0]
        return Mention(Name(_KINDS[opener], self.read_name(token[0])), *token.span(), _SPELLERS[opener])

    def _sign_after(self, first: re.Match[str]) -> re.Match[str] | None:
        """The = of an assignment that starts with this token."""
        return None if self.line_before(first.start()).strip() else _SIGN.match(self.text, first.end())

    @cached_property
    def declarations(self) -> list[Declaration]:
        """A symbol counts as declared by a set or an alphabet that lists it."""
        found = []
        for first, *rest in self._statements:
            if first.lastgroup in ("variable", "set") and self._sign_after(first):
                found.append(Declaration(self._mention(first), first.start(), rest[-1].start()))
            if first.lastgroup in ("set", "alphabet") and self._sign_after(first):
                found += [Declaration(self._mention(token), *token.span()) for token in rest if token["symbol"]]
        return found

    @cached_property
    def formulas(self) -> list[Formula]:
        found = []
        for first, *rest in self._statements:
            start, sign = first.start() - len(self.line_before(first.start())), self._sign_after(first)
            target = self._mention(first) if sign and first["variable"] else None
            found.append(Formula(start, sign.end() if sign else start, rest[-1].start(), target))
        return found

    @cached_property
    def links(self) -> list[Link]:
        """A compiled net stands for the program that it is made from."""
        found = []
        for token in (token for tokens in self._statements for token in tokens):
            if token["include"]:
                found.append(Link(token["include"], "sfst", True, *token.span()))
            elif token["file"] and token["file"].endswith(".a>"):
                found.append(
                    Link(str(PurePath(token["file"][1:-1]).with_suffix(".fst")), "sfst", False, *token.span())
                )
            elif token["file"] and not token["file"].startswith("<"):
                found.append(Link(token["file"], "words", False, *token.span()))
        return found

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        for tokens in self._statements:
            yield from (
                self._mention(token) for token in tokens if token.lastgroup in ("variable", "set", "symbol")
            )

    def read_name(self, typed: str) -> str:
        return re.sub(r"\\(.)", r"\1", typed)

    def gap_at(self, offset: int, declared: Declared) -> Gap | None:
        before = re.sub(r"\\.", "xx", self.line_before(offset))
        if "%" in before:
            return None
        unfinished = re.search(r"[$#<][^\s$#<>]*$", _TOKEN.sub(lambda token: " " * len(token[0]), before))
        if unfinished:
            return Gap(offset - len(unfinished[0]), (_KINDS[unfinished[0][0]],), _SPELLERS[unfinished[0][0]])
        return Gap(offset, ("variable", "set", "symbol"), lambda name: _SPELLERS.get(name[0], str)(name))


class WordListNames(SfstNames):
    """A lexicon file of a program. Only its <symbols> are names."""

    @cached_property
    def _statements(self) -> list[list[re.Match[str]]]:
        return []

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        return (self._mention(token) for token in re.finditer(r"\\.|(<[^<>\n]+>)", self.text) if token[1])
