"""The tokens of lexc, by the terminals of lexc.lark.

The same text makes different tokens under Multichar_Symbols, Definitions and LEXICON. So tokens are made one at
a time, as the parser asks for them:

    LEXICON Root            "LEXICON" WORD
    cat N ;  dog N ;        PLAIN_ENTRIES
    < a b* > N ;            "<" EXPRESSION ">" WORD ";"
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lexfst.frontends.lexc.blocks import Blocks
from lexfst.frontends.lexc.expression_parser import parse_regex
from lexfst.frontends.lexc.plain_entries import GAP, SPACE, plain_entries
from lexfst.frontends.lexc.syntax import KEYWORDS, RESERVED_KEYWORDS, Description, Entry, PlacedBlock
from lexfst.frontends.parsing import grammar
from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

LEXC = grammar("lexc/lexc.lark")
WORD, SYMBOL, INFO = LEXC.patterns["WORD"], LEXC.patterns["SYMBOL"], LEXC.patterns["INFO"]
_FIELD = re.compile(rf"{GAP}(?:(?P<WORD>{WORD})|(?P<INFO>{INFO})|(?P<mark>.)|(?P<{END}>$))")
_SYMBOL = re.compile(rf"{GAP}({SYMBOL}|)")
# The rest are seldom needed, and compiled when they are.
_DEFINED = rf"{GAP}((?:[^{SPACE}%!=;]++|%[^\n])++){GAP}="
_REST_OF_ENTRY = rf"(?:[ \t]+(?![^;!\"\n]*=){WORD})?[ \t]*(?:{INFO}[ \t]*)?;"


class Run(NamedTuple):
    """What a PLAIN_ENTRIES token stands for."""

    entries: list[Entry]
    blocks: list[PlacedBlock]


class Scanner:
    """Reads one file. The contents of a PLAIN_ENTRIES or EXPRESSION token are in `runs` or `expressions`."""

    def __init__(self, source: Source, description: Description, session: Session, blocks: Blocks | None) -> None:
        self.source = source
        self.dialect = description.dialect
        self.session = session
        self.runs: dict[Token, Run] = {}
        self.expressions: dict[Token, Regex] = {}
        self.part = "LEXICON" if description.sections else ""  # the keyword of the part that is being read
        self._offset = 0
        self._multichars = description.multichars
        self._blocks = blocks
        self._in_head = True  # before the file's first LEXICON
        self._item = self.peek()  # the first token of the entry or definition that is being read

    def tokens(self) -> Iterator[Token]:
        """The tokens from where the scanner stands, up to one of kind END."""
        while (keyword := self._keyword()) != "END":
            self._item = self.peek()
            if keyword:
                self.part = keyword
                self._in_head &= keyword != "LEXICON"
                yield self._take()._replace(kind=keyword)
                if keyword == "LEXICON":
                    yield self._name()
            elif self.part == "LEXICON":
                yield from self._entries()
            elif self.part == "Definitions":
                yield from self._definition()
            elif self.part:
                yield from self._symbols()
            else:
                yield self._take()
        self._check_end()
        yield self.peek()._replace(kind=END)

    def peek(self) -> Token:
        match = _FIELD.match(self.source.text, self._offset)
        assert match and match.lastgroup
        kind, text = match.lastgroup, match[match.lastgroup]
        return Token(text if kind == "mark" else kind, text, self.source, match.start(kind))

    def _take(self) -> Token:
        token = self.peek()
        self._offset = token.end
        return token

    def _name(self) -> Token:
        return self._take()

    def _keyword(self) -> str | None:
        """The keyword that comes next, in its main spelling. The end of the text counts as END."""
        token, text = self.peek(), self.source.text
        keyword = KEYWORDS.get(token.text) if token.text else "END"
        if not token.text or not keyword:
            return keyword
        if text.startswith((":", ";"), token.end) or (keyword == "NOFLAGS" and not self._in_head):
            return None
        if token.text in RESERVED_KEYWORDS:
            return keyword
        if self.part == "Multichar_Symbols" and keyword != "LEXICON" and not starts_line(token):
            defines = keyword == "Definitions" and re.compile(_DEFINED).match(text, token.end)
            return keyword if defines else None
        # The other keywords may also be a definition's name, a word's form or a continuation class.
        if self.part == "Definitions":
            return None if re.compile(_DEFINED).match(text, token.offset) else keyword
        is_entry = (
            self.part == "LEXICON" and keyword != "NOFLAGS" and re.compile(_REST_OF_ENTRY).match(text, token.end)
        )
        return None if is_entry else keyword

    def _symbols(self) -> Iterator[Token]:
        """Symbols, up to one that may be a keyword."""
        while match := _SYMBOL.match(self.source.text, self._offset):
            token = Token("SYMBOL", match[1], self.source, match.start(1))
            if (token.text in KEYWORDS or not token.text) and self._keyword():
                return
            self._offset = token.end
            if not token.text:
                self._offset += 1
                raise token.error("this % has no character after it")
            yield token._replace(kind=";") if token.text == ";" else token

    def _definition(self) -> Iterator[Token]:
        match = re.compile(_DEFINED).match(self.source.text, self._offset)
        if not match:
            raise self._item.error("expected a definition", "A definition is NAME = EXPRESSION ;")
        self._offset = match.end()
        yield Token("SYMBOL", match[1], self.source, match.start(1))
        yield Token("=", "=", self.source, match.end() - 1)
        yield from self._expression(";")

    def _expression(self, closer: str) -> Iterator[Token]:
        token = Token("EXPRESSION", "", self.source, self._offset)
        regex, self._offset = parse_regex(self.source, token.offset, closer, self.dialect, self.session)
        self.expressions[token] = regex
        yield token
        yield Token(closer, closer, self.source, self._offset - 1)

    def _entries(self) -> Iterator[Token]:
        """A run of plain entries if one starts here, and otherwise the fields of one entry."""
        run, start = Run([], []), self._offset
        while self._blocks and (block := self._blocks.take(self.source.text, self._offset, self._multichars)):
            run.blocks.append(PlacedBlock(self._offset, block))
            run.entries.extend(entry._replace(offset=entry.offset + self._offset) for entry in block.notable)
            self._offset += block.length
        self._offset = plain_entries(self.source.text, self._offset, run.entries, self.dialect)
        if self._offset > start:
            token = Token("PLAIN_ENTRIES", "", self.source, start)
            self.runs[token] = run
            yield token
        if not self._keyword():
            self._item = self.peek()
            yield from self._entry()

    def _entry(self) -> Iterator[Token]:
        """Fields up to a semicolon. Before a LEXICON or the end, the parser finds the entry unfinished."""
        while True:
            token = self._take()
            yield token
            if token.kind == ";":
                return
            if token.kind == "<":
                yield from self._expression(">")
            if not self.peek().text or self._keyword() == "LEXICON":
                return

    def _check_end(self) -> None:
        """Warn if entries follow END."""
        end = self.peek()
        lost = end.text and re.compile(r"^[^!\n]*;", re.MULTILINE).findall(self.source.text[end.end :])
        if lost:
            message = f"END ends the file, so {len(lost)} line{'s' * (len(lost) > 1)} of entries after it"
            message += f" {'are' if len(lost) > 1 else 'is'} not read"
            self.session.warn("after-end", message, end.place(), "Move END to the end, or remove it.")

    def skip_part(self) -> None:
        """Go on at the next keyword."""
        self._offset = self._item.end
        while not self._keyword():
            self._take()

    def skip_item(self, failure: LexfstError) -> None:
        """Go on after the line of the error, or after the entry's semicolon if that comes later."""
        if self.part not in ("LEXICON", "Definitions"):
            return
        text, start, place = self.source.text, self._item, failure.place
        self._offset = start.offset
        for _ in range(max(1, place.line - start.place().line + 1) if place else 1):
            self._offset = text.find("\n", self._offset) + 1 or len(text)
        if start.kind == "<" and place and not re.search(r">.*;", place.text):
            closing = re.compile(r">[^\n]*;|\Z").search(text, self._offset)
            self._offset = closing.end() if closing else self._offset


def starts_line(token: Token) -> bool:
    offset = token.offset
    while offset and token.source.text[offset - 1] in " \t":
        offset -= 1
    return not offset or token.source.text[offset - 1] == "\n"


def ends_line(token: Token) -> bool:
    return re.compile(r"[ \t]*[!\n]").match(token.source.text, token.end) is not None
