"""The transformer that builds the syntax tree. Each method gets the children of its rule in lexc.lark."""

import re
from typing import Any

import lark

from lexfst.frontends.lexc.plain_entries import lexicon_name, weight_in
from lexfst.frontends.lexc.scanner import Scanner, starts_line
from lexfst.frontends.lexc.syntax import KEYWORDS, Definition, Description, Entry, Section
from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.tokens import Token, keyword_hint, unescape
from lexfst.runtime.plumbing.text import odd_space, odd_warning

# The keywords that may end Multichar_Symbols, in lower case. In a wrong case they are read as more symbols.
_FOLDED_KEYWORDS = {"lexicon", "definitions"}


class TreeBuilder(lark.Transformer[Token, None]):
    """Adds what one file says to the description."""

    def __init__(self, description: Description, scanner: Scanner) -> None:
        super().__init__()
        self._description = description
        self._scanner = scanner
        self._session = scanner.session
        self._dialect = description.dialect
        self._has_dropped_weight = False

    def multichars(self, children: list[Token]) -> None:
        symbols = [token for token in children if token.kind == "SYMBOL"]
        if odd_space(" ".join([token.text for token in symbols])):
            odd = [token for token in symbols if odd_space(token.text)]
            self._session.journal.warnings += [odd_warning(odd_space(token.text), token.place()) for token in odd]
        self._warn_swallowed_entries(children)
        self._description.multichars.extend(filter(None, map(self._multichar, symbols)))

    def _multichar(self, token: Token) -> str:
        if self._dialect.zero_in_symbols or "0" not in token.text:
            return unescape(token.text)
        name = re.sub("%(.)|0", lambda match: match[1] or "", token.text)
        if name != unescape(token.text):
            message = f"foma drops the 0 of {token.text}, here and in entries"
            self._session.warn("foma-reading", message, token.place(), "Write %0 for the digit.")
        return name

    def _warn_swallowed_entries(self, tokens: list[Token]) -> None:
        """Without a heading after the symbols, the entries are taken for more symbols."""
        for token in tokens:
            if token.text.lower() in _FOLDED_KEYWORDS and starts_line(token):
                message = f"'{token.text}' is read as a multi-character symbol, and so is what follows it"
                self._session.warn("swallowed-entries", message, token.place(), keyword_hint(token.text, KEYWORDS))
                return
            if token.kind == ";" and token is not tokens[-1]:
                message = "this line is read as multi-character symbols, not as an entry"
                self._session.warn(
                    "swallowed-entries", message, token.place(), "Entries need a LEXICON above them."
                )
                return

    def no_flags(self, children: list[Token]) -> None:
        names = [lexicon_name(token.text.removesuffix(";"), self._dialect) for token in children]
        self._description.unflagged.extend(filter(None, names))

    def definition(self, children: list[Token]) -> None:
        name, expression = children
        regex = self._scanner.expressions.pop(expression)
        self._description.definitions.append(Definition(unescape(name.text), name, regex))

    def heading(self, children: list[Token]) -> None:
        name = lexicon_name(children[0].text, self._dialect)
        self._description.sections.append(Section(name, children[0], [], [], len(self._description.multichars)))

    def plain_entries(self, children: list[Token]) -> None:
        run, section = self._scanner.runs.pop(children[0]), self._description.sections[-1]
        section.entries.extend(run.entries)
        section.blocks.extend(run.blocks)

    def empty_entry(self, children: list[Any]) -> None:
        continuation, info = children
        self._add("", "", continuation, info, continuation)

    def word_entry(self, children: list[Any]) -> None:
        form, continuation, info = children
        self._add(form.text, form.text, continuation, info, form)

    def pair_entry(self, children: list[Any]) -> None:
        upper, colon, lower, continuation, info = children
        self._add(upper.text if upper else "", lower.text if lower else "", continuation, info, upper or colon)

    def expression_entry(self, children: list[Any]) -> None:
        opener, expression, continuation, info = children
        self._add("", "", continuation, info, opener, self._scanner.expressions.pop(expression))

    def _add(
        self, upper: str, lower: str, following: Token, info: Token | None, start: Token, regex: Regex | None = None
    ) -> None:
        continuation = lexicon_name(following.text, self._dialect)
        entry = Entry(upper, lower, continuation, self._weight(info) if info else 0.0, start.offset, regex)
        self._description.sections[-1].entries.append(entry)

    def _weight(self, info: Token) -> float:
        weight = weight_in(info.text)
        if not self._dialect.weights:
            if weight and not self._has_dropped_weight:
                self._has_dropped_weight = True
                message = "foma has no weights, so this one and any others in the file are dropped"
                self._session.warn("foma-reading", message, info.place(), "The other dialects keep them.")
            return 0.0
        if weight is None:
            message = f"cannot read the weight in {info.text}, so the entry has none"
            self._session.warn("weight", message, info.place(), 'Write it as in "weight: 1.5".')
        return weight or 0.0
