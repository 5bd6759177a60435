"""The names in an SFST program, for an editor: $variables$, #sets# and <symbols>.

The program need not be well formed. Only its names, files and line ends are read, with the scanner's patterns.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePath

from lexfst.frontends.names import (
    CompletionPoint,
    Declaration,
    Declared,
    DefinedExpression,
    Kind,
    Link,
    Mention,
    Name,
    ScriptNames,
    Speller,
)
from lexfst.frontends.sfst.scanner import COMMENT_OR_CONTINUATION, FILE, INCLUDE, NAME_CHARACTERS, SET, VARIABLE
from lexfst.frontends.sfst.syntax import TAG, TAG_CHARACTERS, without_backslashes

# What is in no named group is matched only in order to be skipped.
_TOKEN = re.compile(
    rf"""{COMMENT_OR_CONTINUATION} | \\. | <=> | >>[ \t]*{FILE}
    | (?P<include>{INCLUDE}) | "(?P<file><?[\w./*+ -]+>?)"
    | (?P<variable>{VARIABLE}) | (?P<set>{SET}) | (?P<symbol>(?!<>){TAG})
    | (?P<alphabet>^[ \t]*ALPHABET) | (?P<end>\n)""",
    re.VERBOSE | re.MULTILINE,
)
_SIGN = re.compile(r"[ \t]*=(?!>)")
_KINDS: dict[str, Kind] = {"$": "variable", "#": "set", "<": "symbol"}
_CLOSERS = {"$": "$", "#": "#", "<": ">"}


def _speller(opener: str) -> Speller:
    """A function that writes a name with its backslashes, and adds its delimiters if it lacks them."""
    closer = _CLOSERS[opener]
    plain = TAG_CHARACTERS if opener == "<" else NAME_CHARACTERS

    def spell(name: str) -> str:
        inside = name[1:-1] if name[0] + name[-1] == opener + closer else name
        return opener + re.sub(f"[^{plain}]", r"\\\g<0>", inside) + closer

    return spell


_SPELLERS = {opener: _speller(opener) for opener in _CLOSERS}


class SfstNames(ScriptNames):
    COMPOSE = "||"
    NOISE = re.compile(
        r'(?P<comment>%[^\n]*|\\[ \t]*(?=\n|[ \t]%))|\\.|"[^"\n]*"|\$[^\s$]+\$|<[^\s<>]*>|\[[^]\n]*\]'
    )

    def result_statement(self, expression: str) -> str:
        return f"\n{expression}\n"

    @cached_property
    def _statements(self) -> list[list[re.Match[str]]]:
        """The tokens of each statement. The last token of each is its line end."""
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
    def formulas(self) -> list[DefinedExpression]:
        found = []
        for first, *rest in self._statements:
            start, sign = first.start() - len(self.line_before(first.start())), self._sign_after(first)
            target = self._mention(first) if sign and first["variable"] else None
            found.append(DefinedExpression(start, sign.end() if sign else start, rest[-1].start(), target))
        return found

    @cached_property
    def links(self) -> list[Link]:
        """A compiled net stands for the program that it is made from."""
        found = []
        for token in (token for tokens in self._statements for token in tokens):
            if token["include"]:
                found.append(Link(token["include"].split('"')[1], "sfst", True, *token.span()))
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
        return without_backslashes(typed)

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        before = re.sub(r"\\.", "xx", self.line_before(offset))
        if "%" in before:
            return None
        unfinished = re.search(r"[$#<][^\s$#<>]*$", _TOKEN.sub(lambda token: " " * len(token[0]), before))
        if unfinished:
            return CompletionPoint(
                offset - len(unfinished[0]), (_KINDS[unfinished[0][0]],), _SPELLERS[unfinished[0][0]]
            )
        return CompletionPoint(
            offset, ("variable", "set", "symbol"), lambda name: _SPELLERS.get(name[0], str)(name)
        )


class WordListNames(SfstNames):
    """A lexicon file of a program. Only its <symbols> are names."""

    @cached_property
    def _statements(self) -> list[list[re.Match[str]]]:
        return []

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        return (self._mention(token) for token in re.finditer(r"\\.|(<[^<>\n]+>)", self.text) if token[1])
