"""The names in a twolc grammar: sets, definitions, rules with their variables, and multi-character symbols.

The tokens here are made of the scanner's patterns, but differ from its tokens in two ways. Each side of a pair is
a word by itself, since either may be a name. And a rule's name needs no closing quote.
"""

import re
from collections.abc import Iterator
from functools import cached_property

from lexfst.frontends.names import CompletionPoint, Declaration, Declared, Kind, Mention, Name, Names, escaper
from lexfst.frontends.twolc.scanner import (
    CENTRE_END,
    EDGE,
    HEADINGS,
    KEYWORD_END,
    RULE_KEYWORDS,
    TWOLC,
    WHERE_KEYWORDS,
)

_WORD = TWOLC.patterns["SYMBOL"]
_TITLE = rf'{TWOLC.patterns["RULE_NAME"]}|"[^\n]*'  # a rule's name; if it is not closed, it ends with its line
# The operators with a character that could be taken for part of a word, or for the = of a definition.
# Slashes before an arrow go with it, so that a mistyped /<=> is skipped whole.
_OPERATOR = rf"/*{TWOLC.patterns['ARROW']}|{CENTRE_END}|\$\.|\^\d+(?:,\d+)?|\^\{{[\d,]*\}}"
# Comments and operators match outside any group, and are skipped.
_TOKEN = re.compile(
    rf"![^\n]*|(?P<title>{_TITLE})|{_OPERATOR}"
    rf"|(?P<section>(?:{'|'.join(HEADINGS)}){KEYWORD_END})|(?P<word>{_WORD})|(?P<mark>[=;])"
)
_KEYWORDS = {*RULE_KEYWORDS, *WHERE_KEYWORDS, "Attention", EDGE}
_KINDS: dict[str, Kind] = {"Sets": "set", "Definitions": "definition"}
_TEST = re.compile(r"(?m)^[ \t]*!![€$](.*)|!@(.*)")

_spell = escaper('[](){}|&*+/~\\:?$^"!<>;=_-')


class TwolcNames(Names):
    @cached_property
    def _tokens(self) -> list[re.Match[str]]:
        return [token for token in _TOKEN.finditer(self.text) if token.lastgroup]

    @cached_property
    def declarations(self) -> list[Declaration]:
        tokens, section = self._tokens, ""
        found: list[Declaration] = []
        rule = Declaration(Mention(Name("rule", ""), 0, 0, str), 0, 0)
        for number, token in enumerate(tokens):
            following = tokens[number + 1][0] if number + 1 < len(tokens) else ""
            if token["section"]:
                section = token[0]
            elif token["title"]:
                section = "Rules"
                title = Name("rule", " ".join(token[0][1:].removesuffix('"').split("\n")), str(token.start()))
                rule = Declaration(Mention(title, *token.span(), str), token.start(), self._end(number, "title"))
                found.append(rule)
            elif token["word"] and section in _KINDS and following == "=":
                mention = self._mention(token, _KINDS[section])
                found.append(Declaration(mention, token.start(), self._end(number, "mark")))
            elif token["word"] and section == "Rules" and following == "in":
                mention = self._mention(token, "variable", rule.mention.name.scope)
                found.append(Declaration(mention, rule.start, rule.end))
            elif token["word"] and section in ("Alphabet", "Diacritics") and len(self.read_name(token[0])) > 1:
                found.append(Declaration(self._mention(token, "symbol"), *token.span()))
        return found

    def _end(self, number: int, until: str) -> int:
        """Where the statement ends that starts with this token: a rule before the next title, others at `;`."""
        end = self._tokens[number].end()
        for token in (self._tokens[at] for at in range(number + 1, len(self._tokens))):
            if token["title"] or token["section"]:
                break
            end = token.end()
            if until == "mark" and token[0] == ";":
                break
        return end

    def _mention(self, token: re.Match[str], kind: Kind, scope: str = "") -> Mention:
        return Mention(Name(kind, self.read_name(token[0]), scope), *token.span(), _spell)

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        by_start = {found.mention.start: found.mention for found in self.declarations}
        rule_variables = {found.mention.name.text for found in self.declarations if found.mention.name.scope}
        scope = section = ""
        for token in self._tokens:
            scope = str(token.start()) if token["title"] else scope
            section = token["section"] or section
            text = self.read_name(token["word"] or "")
            if token.start() in by_start:
                yield by_start[token.start()]
            elif not text or token[0] in _KEYWORDS or section == "Alphabet":
                continue
            elif Name("variable", text, scope) in declared.names:
                yield self._mention(token, "variable", scope)
            elif name := declared.first(text, ("set", "definition")):
                yield self._mention(token, name.kind)
            elif len(text) > 1 and not (section == "Rule-variables" and text in rule_variables):
                yield self._mention(token, "symbol")
        for test in _TEST.finditer(self.text):
            line = test.lastindex or 0
            yield from declared.symbols_in(test[line], test.start(line), str)

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        if re.search('!|^[^"]*"[^"]*$', re.sub("%.", "", self.line_before(offset))):  # a comment or a title
            return None
        return CompletionPoint(
            self.start_of(f"{_WORD}%?|%", offset), ("variable", "set", "definition", "symbol"), _spell
        )
