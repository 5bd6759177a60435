"""Parsing lexc files by lexc.lark, and saying what is wrong with one that does not fit it."""

import re
from collections.abc import Sequence
from itertools import chain, takewhile

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.blocks import Blocks
from lexfst.frontends.lexc.scanner import LEXC, Scanner, ends_line
from lexfst.frontends.lexc.syntax import KEYWORDS, Description, Section
from lexfst.frontends.lexc.transformer import TreeBuilder
from lexfst.frontends.parsing import MismatchError, Parser
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import END, Token, keyword_hint
from lexfst.runtime.plumbing.diagnostics import LexfstError, Problems, Source

_ENTRY_SHAPE = (
    "An entry is FORM CONTINUATION ; or UPPER:LOWER CONTINUATION ; and a blank in a form is written '% '."
)
_FOMA_HINT = "foma reads past this; a lexicon that was written for it needs --dialect foma."


def parse_lexc(
    sources: Sequence[Source], dialect: Dialect, session: Session, in_blocks: bool = False
) -> Description:
    """Read the files as if they were joined, except that END ends only its own.

    With `in_blocks`, long runs of plain entries are compiled as they are read, or taken from the cache.
    """
    description, problems = Description([], [], [], [], dialect), Problems()
    scanner_type = Scanner
    if dialect.loose_entries:
        from lexfst.frontends.lexc.foma_scanner import FomaScanner  # compiling its patterns takes a millisecond

        scanner_type = FomaScanner
    for source in sources:
        blocks = Blocks(session, dialect) if in_blocks else None
        _parse_file(scanner_type(source, description, session, blocks), description, problems)
    problems.check()
    if not description.sections:
        raise Token("", "", sources[-1], 0).error("there is no LEXICON", "Start the entries with: LEXICON Root")
    return description


def _parse_file(scanner: Scanner, description: Description, problems: Problems) -> None:
    """After an error, parsing starts anew at the next line or keyword, so that one run reports several."""
    parser, sections = Parser(LEXC, TreeBuilder(description, scanner)), description.sections
    start = "later_file" if sections else "first_file"
    if sections:
        sections.append(Section(sections[-1].name, scanner.peek(), [], [], len(description.multichars), False))
    lead_in: list[Token] = []
    while True:
        try:
            parser.parse(chain(lead_in, scanner.tokens()), start)
            return
        except MismatchError as mismatch:
            failure = _explain(mismatch)
            if _is_in_entry(mismatch):
                scanner.skip_item(failure)
            else:
                scanner.skip_part()
        except LexfstError as raised:
            failure = raised
            scanner.skip_item(failure)
        problems.add(failure)
        kinds = ["LEXICON", "WORD"] if scanner.part == "LEXICON" else [scanner.part] if scanner.part else []
        lead_in = [Token(kind, "", scanner.source, 0) for kind in kinds]


def _fields(mismatch: MismatchError) -> list[Token]:
    """What has been read of the entry in hand."""
    last = list(takewhile(lambda item: isinstance(item, Token) and item.kind != ";", reversed(mismatch.stack)))
    fields: list[Token] = [token for token in reversed(last) if token.kind != "PLAIN_ENTRIES"]
    return fields[2:] if fields and fields[0].kind == "LEXICON" else fields


def _is_in_entry(mismatch: MismatchError) -> bool:
    return "PLAIN_ENTRIES" in mismatch.expected or bool(_fields(mismatch))


def _explain(mismatch: MismatchError) -> LexfstError:
    found, fields = mismatch.token, _fields(mismatch)
    first = fields[0] if fields else found
    if (mark := re.match(r"#|//|/\*", first.text)) and (len(fields) > 1 or not _is_in_entry(mismatch)):
        return first.error(f"'{mark[0]}' does not start a comment", "In lexc, a comment starts with !.")
    if not _is_in_entry(mismatch):
        if keyword := mismatch.pending("LEXICON"):
            return keyword.error("expected a name after LEXICON")
        return found.error("expected Multichar_Symbols, Definitions or LEXICON", keyword_hint(found.text, KEYWORDS))
    if fields and fields[0].text not in KEYWORDS and _ends_heading(fields):
        return fields[0].error(f"'{fields[0].text}' is not a keyword", keyword_hint(fields[0].text, KEYWORDS))
    if ";" in mismatch.expected and found.kind in ("WORD", ":", "<", "LEXICON", END):
        return _unfinished(fields, found)
    if found.kind == ";":
        return found.error("this entry has no continuation class", _ENTRY_SHAPE)
    if found.kind in ("LEXICON", END):
        return found.error("the last entry is not finished", _ENTRY_SHAPE)
    hint = f"To use it in a form, write %{found.text}." if len(found.text) == 1 else _ENTRY_SHAPE
    return found.error(f"unexpected '{found.text}'", hint)


def _ends_heading(fields: list[Token]) -> bool:
    """Whether the fields begin with a line such as `lexicon Nouns` or `End`."""
    meant = next((keyword for keyword in KEYWORDS if keyword.lower() == fields[0].text.lower()), None)
    size = 2 if meant == "LEXICON" else 1
    return meant is not None and len(fields) >= size and ends_line(fields[size - 1])


def _unfinished(fields: list[Token], found: Token) -> LexfstError:
    """The error for a missing semicolon. It points after the last field that ends a line, or else after all."""
    at_line_end = next((field for field in reversed(fields) if field.text and ends_line(field)), None)
    last = at_line_end or fields[-1]
    hint = _ENTRY_SHAPE if at_line_end or found.kind == END else f"{_ENTRY_SHAPE}\n{_FOMA_HINT}"
    return last._replace(offset=last.end).error(f"expected ';' after '{last.text}'", hint)
