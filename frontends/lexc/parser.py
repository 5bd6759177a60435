"""Parser of lexc files. What `plain_entries` cannot take is read field by field."""

import re
from collections.abc import Sequence

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.blocks import Blocks
from lexfst.frontends.lexc.plain import GAP, KEYWORDS, SPACE, WORD, plain_entries, weight_in
from lexfst.frontends.lexc.regex import parse_regex
from lexfst.frontends.lexc.syntax import Definition, Description, Entry, Regex, Section
from lexfst.frontends.regex.parser import unescape
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems, Source
from lexfst.runtime.plumbing.text import odd_space, odd_warning

_FIELD = re.compile(rf'{GAP}(?:(?P<word>{WORD})|(?P<info>"[^"\n]*")|(?P<mark>.|$))', re.DOTALL)
_MULTICHAR = re.compile(rf"{GAP}((?:[^{SPACE}%!]++|%[^\n])*+)")
_DEFINED = re.compile(rf"{GAP}((?:[^{SPACE}%!=;]++|%[^\n])++){GAP}=")
_LINE_END = re.compile(r"[ \t]*[!\n]")
_ENTRY_SHAPE = (
    "An entry is FORM CONTINUATION ; or UPPER:LOWER CONTINUATION ; and a blank in a form is written '% '."
)


def parse_lexc(
    sources: Sequence[Source], dialect: Dialect, session: Session, in_blocks: bool = False
) -> Description:
    """Read the files as if they were joined, except that END ends only its own."""
    description, problems = Description([], [], []), Problems()
    for source in sources:
        _Parser(source, description, dialect, session, problems, Blocks(session) if in_blocks else None).parse()
    problems.check()
    if not description.sections:
        raise Token("", "", sources[-1], 0).error("there is no LEXICON", "Start the entries with: LEXICON Root")
    return description


class _Parser:
    def __init__(
        self,
        source: Source,
        description: Description,
        dialect: Dialect,
        session: Session,
        problems: Problems,
        blocks: Blocks | None,
    ) -> None:
        self.source = source
        self.description = description
        self.dialect = dialect
        self.session = session
        self.problems = problems
        self.blocks = blocks
        self.offset = 0

    def peek(self) -> Token:
        match = _FIELD.match(self.source.text, self.offset)
        assert match and match.lastgroup
        text = match[match.lastgroup]
        return Token(
            text if match.lastgroup == "mark" else match.lastgroup, text, self.source, match.start(match.lastgroup)
        )

    def take(self) -> Token:
        token = self.peek()
        self.offset = token.end
        return token

    def keyword(self) -> str | None:
        """The keyword that comes next. All but LEXICON and Multichar_Symbols may also be a word's form."""
        token = self.peek()
        if not token.text:
            return "END"
        if token.text not in KEYWORDS:
            return None
        line = self.source.text[token.offset : self.source.text.find("\n", token.offset)]
        if token.text in ("END", "Lexicon", "Definitions") and re.match(
            rf"\w+(:{WORD})?\s+{WORD}\s*(\".*\"\s*)?;", line
        ):
            return "Definitions" if "=" in line.partition(";")[0] and token.text == "Definitions" else None
        follower = line[len(token.text) : len(token.text) + 1]
        return None if follower in (":", ";") else KEYWORDS[token.text]

    def parse(self) -> None:
        sections = self.description.sections
        if sections:  # entries at the top of a later file go on with the last lexicon
            sections.append(
                sections[-1]._replace(token=self.peek()._replace(kind="continued"), entries=[], blocks=[])
            )
            self.entries(sections[-1])
        while (keyword := self.keyword()) != "END":
            token = self.take()
            if keyword == "Multichar_Symbols":
                self.multichars()
            elif keyword == "Definitions":
                self.definitions()
            elif keyword == "LEXICON" and self.peek().kind == "word":
                name = self.take()
                sections.append(Section(unescape(name.text), name, [], [], len(self.description.multichars)))
                self.entries(sections[-1])
            else:
                wanted = "a name after LEXICON" if keyword else "Multichar_Symbols, Definitions or LEXICON"
                self.problems.add(token.error(f"expected {wanted}"))
                while not self.keyword():
                    self.take()

    def multichars(self) -> None:
        while not self.keyword():
            match = _MULTICHAR.match(self.source.text, self.offset)
            assert match
            token = Token("", match[1], self.source, match.start(1))
            self.offset = max(match.end(), token.offset + 1)
            if odd := odd_space(token.text):
                self.session.journal.warnings.append(odd_warning(odd, token.place()))
            if not token.text:
                self.problems.add(token.error("this % has no character after it"))
            elif token.text != ";":
                self.description.multichars.append(unescape(token.text))

    def definitions(self) -> None:
        while not self.keyword():
            start = self.peek()
            try:
                match = _DEFINED.match(self.source.text, self.offset)
                if not match:
                    raise start.error("expected a definition", "A definition is NAME = EXPRESSION ;")
                regex, self.offset = parse_regex(self.source, match.end(), ";", self.dialect, self.session)
                self.description.definitions.append(Definition(unescape(match[1]), start, regex))
            except LexfstError as failure:
                self.recover(failure, start)

    def entries(self, section: Section) -> None:
        text, entries = self.source.text, section.entries
        while True:
            while self.blocks and (block := self.blocks.take(text, self.offset, self.description.multichars)):
                section.blocks.append((self.offset, block))
                entries += [entry._replace(offset=entry.offset + self.offset) for entry in block.notable]
                self.offset += block.length
            self.offset = plain_entries(text, self.offset, entries)
            if self.keyword():
                return
            start = self.peek()
            try:
                entries.append(self.entry(start))
            except LexfstError as failure:
                self.recover(failure, start)

    def weight(self, info: Token) -> float:
        weight = weight_in(info.text)
        if weight is None:
            message = f"cannot read the weight in {info.text}, so the entry has none"
            self.session.warn("weight", message, info.place(), 'Write it as in "weight: 1.5".')
        return weight or 0.0

    def entry(self, start: Token) -> Entry:
        regex: Regex | None = None
        if start.kind == "<":
            regex, self.offset = parse_regex(self.source, start.offset + 1, ">", self.dialect, self.session)
        fields: list[Token] = []
        while self.peek().kind in ("word", ":") and not (fields and self.keyword() == "LEXICON"):
            fields.append(self.take())
        info = self.take() if self.peek().kind == "info" else None
        shape = "".join("w" if field.kind == "word" else ":" for field in fields)
        fitting = re.match("w" if regex is not None else "w?:w?w|ww?", shape)
        if fitting and (fitting.end() < len(shape) or self.peek().kind in ("word", "<", "")):
            raise self.unfinished([info] if info and fitting.end() == len(shape) else fields[: fitting.end()])
        if self.peek().kind != ";":
            mark = self.peek()
            hint = _ENTRY_SHAPE if len(mark.text) != 1 else f"To use it in a form, write %{mark.text}."
            raise mark.error(f"unexpected '{mark.text}'" if mark.text else "the last entry is not finished", hint)
        if not fitting:
            raise self.peek().error("this entry has no continuation class", _ENTRY_SHAPE)
        self.take()
        forms = [field.text for field in fields[:-1]]
        upper = forms[0] if shape.startswith("w") and forms else ""
        lower = upper if ":" not in shape else "" if forms[-1] == ":" else forms[-1]
        weight = self.weight(info) if info else 0.0
        return Entry(upper, lower, unescape(fields[-1].text), weight, start.offset, regex)

    def unfinished(self, fields: list[Token]) -> LexfstError:
        """The semicolon is most likely missing at the end of a line, and otherwise after all these fields."""
        last = next((one for one in reversed(fields) if _LINE_END.match(self.source.text, one.end)), fields[-1])
        return last._replace(offset=last.end).error(f"expected ';' after '{last.text}'", _ENTRY_SHAPE)

    def recover(self, failure: LexfstError, start: Token) -> None:
        """Go on after the line of the error, or after the entry's semicolon if that comes later."""
        self.problems.add(failure)
        place = failure.place
        self.offset = start.offset
        for _ in range(max(1, place.line - start.place().line + 1) if place else 1):
            self.offset = self.source.text.find("\n", self.offset) + 1 or len(self.source.text)
        if start.kind == "<" and place and not re.search(r">.*;", place.text):
            closing = re.compile(r">[^\n]*;|\Z").search(self.source.text, self.offset)
            self.offset = closing.end() if closing else self.offset
