"""The names in a pmatch script, for an editor: its definitions and functions, and the files that it includes."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from lexfst.frontends.names import CompletionPoint, Declaration, Declared, Kind, Link, Mention, Name, Names, escaper
from lexfst.frontends.pmatch.scanner import raw_tokens
from lexfst.frontends.tokens import Token, unescape

_SPELL = escaper("[](){}|<>^:;,@~\\&?$+*/-")
_KINDS: dict[str, Kind] = {"NAME": "definition", "FUNCTION": "function"}


def _mention(token: Token) -> Mention:
    written = token.text[:-1] if token.kind == "FUNCTION" else token.text
    return Mention(Name(_KINDS[token.kind], unescape(written)), token.offset, token.offset + len(written), _SPELL)


class PmatchNames(Names):
    @cached_property
    def _statements(self) -> list[list[Token]]:
        statements: list[list[Token]] = [[]]
        for token in raw_tokens(self.source):
            if token.kind in ("DEFINE", "regex", "set"):
                statements.append([])
            statements[-1].append(token)
        return statements

    @cached_property
    def declarations(self) -> list[Declaration]:
        return [
            Declaration(_mention(tokens[1]), tokens[0].offset, tokens[-1].end)
            for tokens in self._statements
            if len(tokens) > 1 and tokens[0].kind == "DEFINE" and tokens[1].kind in _KINDS
        ]

    @cached_property
    def links(self) -> list[Link]:
        includes = (token for tokens in self._statements for token in tokens if token.text.startswith('@include"'))
        return [Link(token.text.split('"')[1], "pmatch", True, token.offset, token.end) for token in includes]

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        """A function's parameters hide the definitions of their names, and a tag is no mention."""
        for tokens in self._statements:
            parameters: set[str] = set()
            if len(tokens) > 1 and (tokens[0].kind, tokens[1].kind) == ("DEFINE", "FUNCTION"):
                end = next((at for at, token in enumerate(tokens) if token.kind == ")"), len(tokens))
                parameters = {token.text for token in tokens[2:end]}
            for before, token in pairwise(tokens):
                is_word = before.kind in ("TAG", "VARIABLE") or before.text in ("EndTag(", "Lit(", "Counter(")
                if token.kind in _KINDS and token.text not in parameters and not is_word:
                    yield from [mention] if (mention := _mention(token)).name in declared.names else []

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        if "!" in self.line_before(offset):
            return None
        return CompletionPoint(self.start_of(r"\w*", offset), ("definition", "function"), _SPELL)
