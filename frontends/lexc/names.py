"""The names in a lexc file: lexicons, multi-character symbols and definitions.

A lexicon may have a hundred thousand entries, so only the headings are indexed. An entry is read when the
cursor is in it, or when it holds the letters of a name that is looked for. The `Scanner` cannot do that: it must
start at the top of the file, and it raises errors. So this module uses only the scanner's patterns.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from lexfst.frontends.lexc.plain_entries import COMMENT, GAP
from lexfst.frontends.lexc.scanner import INFO, SYMBOL, WORD
from lexfst.frontends.lexc.syntax import KEYWORDS, RESERVED_KEYWORDS, WORD_END
from lexfst.frontends.names import (
    CompletionPoint,
    Declaration,
    Declared,
    Mention,
    Name,
    Names,
    escaper,
    symbol_start,
    under_cursor,
)
from lexfst.frontends.regex import names as regex

_KEYWORD = re.compile(rf"(?:{'|'.join(KEYWORDS)})(?![^\s!])")
_WORD = rf"(?:{WORD}|<)+"  # the scanner's word, except that a stray < may start it
_REGEX = rf'<(?:%.|{INFO}|{COMMENT}|[-=]>|[^%"!;>])*+>?'  # it ends before a semicolon if its > is missing
_TITLE = re.compile(rf"[ \t]+({_WORD})")
_FIELD = re.compile(rf"{COMMENT}|{INFO}|(?P<field>[:;]|{_WORD})")
_OPENING = re.compile(rf"{GAP}(?P<regex>{_REGEX})?")
_CODE = re.compile(rf"(?:%.|{INFO}|[^%!\n])*+")  # a line up to its comment
_SYMBOL = re.compile(rf"{COMMENT}|(?P<symbol>{SYMBOL})")
_DEFINITION = re.compile(rf"{COMMENT}|(?P<name>(?:%.|[^\s%!=;])++)\s*=(?P<body>(?:%.|{INFO}|{COMMENT}|[^;])*+);?")
_TEST = re.compile(r"(?m)^!![€$][ \t]+(.*?)(?:[ \t][!#].*)?$")

_spell = escaper('!;:"<>')
_spell_in_form = escaper('!;:"<>0')


class _Part(NamedTuple):
    """A keyword and the text up to the next one. `title` is the name of a LEXICON."""

    keyword: str
    start: int
    body: int
    end: int
    title: re.Match[str] | None


class Statement(NamedTuple):
    """An entry as far as it can be made out. The last of its `words` is the continuation class."""

    start: int
    end: int
    regex: tuple[int, int] | None
    words: list[re.Match[str]]


class LexcNames(Names):
    @cached_property
    def _parts(self) -> list[_Part]:
        parts = [_Part("LEXICON", 0, 0, 0, None)]  # a later file may go on with the last lexicon of an earlier one
        end = len(self.text)
        for match in filter(self._is_keyword, _KEYWORD.finditer(self.text)):
            if match[0] == "END":
                end = match.start()
                break
            keyword = KEYWORDS[match[0]]
            named = _TITLE.match(self.text, match.end()) if keyword == "LEXICON" else None
            parts.append(_Part(keyword, match.start(), (named or match).end(), 0, named))
        ends = [part.start for part in parts[1:]] + [end]
        return [part._replace(end=end) for part, end in zip(parts, ends, strict=True)]

    def _is_keyword(self, match: re.Match[str]) -> bool:
        before = self.line_before(match.start())
        if match[0] not in RESERVED_KEYWORDS:  # it may be a form or a continuation class
            as_entry = re.compile(r'(?:[ \t]+[^\s=;!]+)?[ \t]*(?:".*"[ \t]*)?;').match(self.text, match.end())
            return not before.strip() and not as_entry
        return not before or (before[-1] in " \t;" and not _in_comment(before) and before.count('"') % 2 == 0)

    def _part_at(self, offset: int) -> _Part:
        return self._parts[bisect_right(self._parts, offset, key=lambda part: part.start) - 1]

    @cached_property
    def declarations(self) -> list[Declaration]:
        return [found for part in self._parts for found in self._declared_in(part)]

    def _declared_in(self, part: _Part) -> Iterator[Declaration]:
        if part.title:
            mention = Mention(Name("lexicon", self.read_name(part.title[1])), *part.title.span(1), _spell)
            yield Declaration(mention, part.start, part.end)
        elif part.keyword == "Multichar_Symbols":
            for match in _SYMBOL.finditer(self.text, part.body, part.end):
                if len(symbol := self.read_name(match["symbol"] or "")) > 1:
                    yield Declaration(Mention(Name("symbol", symbol), *match.span(), _spell_in_form), *match.span())
        elif part.keyword == "Definitions":
            for match in _DEFINITION.finditer(self.text, part.body, part.end):
                if match["name"]:
                    name = Name("definition", self.read_name(match["name"]))
                    yield Declaration(Mention(name, *match.span("name"), regex.spell_word), *match.span())

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        yield from self._outside_entries(declared)
        for part in self._parts:
            for statement in self._statements(part.body, part) if part.keyword == "LEXICON" else ():
                yield from self._within(statement, declared)

    def mentions_of(self, name: Name, declared: Declared) -> list[Mention]:
        found, read = list(self._outside_entries(declared)), 0
        for hit in re.finditer("%?".join(map(re.escape, name.text)), self.text):
            if hit.start() >= read and (statement := self.statement_at(hit.start())):
                found += self._within(statement, declared)
                read = statement.end
        return sorted((mention for mention in found if mention.name == name), key=lambda mention: mention.start)

    def mention_at(self, offset: int, declared: Declared) -> Mention | None:
        statement = self.statement_at(offset)
        return under_cursor(
            self._within(statement, declared) if statement else self._outside_entries(declared), offset
        )

    def _outside_entries(self, declared: Declared) -> Iterator[Mention]:
        for mention, _, end in self.declarations:
            yield mention
            if mention.name.kind == "definition":
                yield from regex.mentions_in(self.text, mention.end, end, declared, {}, in_script=False)
        for part in self._parts:
            for word in _SYMBOL.finditer(self.text, part.body, part.end) if part.keyword == "NOFLAGS" else ():
                if (name := Name("lexicon", self.read_name(word[0]))) in declared.names:
                    yield Mention(name, *word.span(), _spell)
        for test in self._tests:
            yield from declared.symbols_in(test[1], test.start(1), str)

    @cached_property
    def _tests(self) -> list[re.Match[str]]:
        return list(_TEST.finditer(self.text)) if "!!€" in self.text else []

    def _within(self, statement: Statement, declared: Declared) -> Iterator[Mention]:
        if statement.regex:
            yield from regex.mentions_in(self.text, *statement.regex, declared, {}, in_script=False)
        for form in statement.words[:-1]:
            yield from declared.symbols_in(form[0], form.start(), _spell_in_form)
        for last in statement.words[-1:]:
            if last[0] != WORD_END:
                yield Mention(Name("lexicon", self.read_name(last[0])), *last.span(), _spell)

    def statement_at(self, offset: int) -> Statement | None:
        """The entry that has this offset in it, or at its end."""
        part = self._part_at(offset)
        if part.keyword != "LEXICON" or not part.body <= offset <= part.end:
            return None
        for statement in self._statements(self._start_before(offset, part), part):
            if statement.end >= offset:
                return statement if statement.start <= offset else None
        return None

    def _start_before(self, offset: int, part: _Part) -> int:
        """The start of the nearest line that follows a finished entry."""
        start = self.text.rfind("\n", 0, offset) + 1
        while start > part.body:
            earlier = self.text.rfind("\n", 0, start - 1) + 1
            code = _CODE.match(self.text, earlier)
            if code and code[0].rstrip().endswith(";") and not code[0].rstrip().endswith("%;"):
                return start
            start = earlier
        return part.body

    def _statements(self, offset: int, part: _Part) -> Iterator[Statement]:
        while (opening := _OPENING.match(self.text, offset, part.end)) and offset < part.end:
            span = opening.span("regex") if opening["regex"] else None
            fields, offset = [], part.end
            for match in _FIELD.finditer(self.text, opening.end(), part.end):
                if match["field"]:
                    fields.append(match)
                if match["field"] == ";" or len(fields) > 4:
                    offset = match.end()
                    break
            shape = "".join(field[0] if field[0] in ":;" else "w" for field in fields)
            start = span[0] if span else opening.end()
            # The shape of `a:b N ;` is w:ww; and an entry of no valid shape is taken to end with its line.
            if not re.fullmatch("w?;" if span else "(w?:w?)?w?;|ww;", shape):
                line_end = self.text.find("\n", opening.end(), part.end) % (len(self.text) + 1)
                fields = [field for field in fields if field.end() <= line_end]
                offset = min(offset, line_end)
            if fields or span:
                yield Statement(start, offset, span, [field for field in fields if field[0] not in ":;"])

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        part, before = self._part_at(offset), self.line_before(offset)
        if _in_comment(before) or part.keyword == "Multichar_Symbols":
            return None
        entry = re.sub("%.", "xx", before).rpartition(";")[2].lstrip()
        statement = self.statement_at(offset)
        in_regex = statement and statement.regex and statement.regex[0] < offset and not re.search(r">\s", entry)
        if part.keyword == "Definitions" or in_regex:
            return CompletionPoint(self.start_of(regex.WORD, offset), ("definition", "symbol"), regex.spell_word)
        word = self.start_of(_WORD, offset)
        if re.search(r"[^\s:]\s+\S*$|:\s+\S*$", entry):  # after a form
            return CompletionPoint(word, ("lexicon",), _spell)
        symbol = symbol_start(self, offset, declared)
        if ":" in entry or word < symbol < offset:
            return CompletionPoint(symbol, ("symbol",), _spell_in_form)
        return CompletionPoint(word, ("lexicon", "symbol"), _spell)


def _in_comment(line_so_far: str) -> bool:
    code = _CODE.match(line_so_far)
    return code is not None and line_so_far.startswith("!", code.end())
