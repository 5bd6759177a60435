"""Finding what foma would read in another way, in a lexicon that an xfst script reads.

Most entries come from the cache and are never parsed, so this searches the text. Each search first looks for
something rare, such as a colon beside a blank, and only then examines that line.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from lexfst.frontends.dialect_notes import naming_dialects, note_difference
from lexfst.frontends.dialects import FOMA, HFST
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import Description
from lexfst.frontends.regex.notation import lexc_notation
from lexfst.frontends.regex.notes_on_tokens import misread_leaves
from lexfst.frontends.session import Session
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, Source


class _Search(NamedTuple):
    sign: str  # a pattern that is quick to find
    line: str  # a pattern that the sign's line must match too, after `_masked`
    message: str


_IN_ENTRIES = [
    _Search(
        r":(?:[ \t]|(?<=[ \t]:))",
        r"[^\s;]\s+:|:\s+[^\s;\"]+\s+[^\s;\"]",
        "both sides of this ':' make one form here, but the blank parts them, and the first is dropped,",
    ),
    _Search(r"<(?<=[^\s;]<)", r"[^\s;]<", "this '<' is a character here, but starts an expression"),
    _Search(r"weight:(?![ \t]*0*\.?0*[ \t]*\")", r'"', "this entry has a weight here, but none"),
]
_BARE_ZERO = re.compile(r"(?<!\S)(?=\S*0)\S{2,}")
_END = re.compile(r"END(?<![^\s;]END)\s(?:\s+|!.*)*+\S")
_MASKED = re.compile(r'%.|!.*|"[^"\n]*"|(?<![^\s;])<(?:%.|"[^"\n]*"|[^>\n])*')
_OF_WARNINGS = {
    "undefined-continuation": "an entry whose LEXICON is missing leads nowhere here, but ends the word",
    "precedence": "this operator is applied before the repetition here, but after it",
}


def note_foma_differences(description: Description, warnings: Sequence[Diagnostic], session: Session) -> None:
    """Note the first difference. `warnings` are those that the lexicon drew; some kinds show a difference."""
    found = [(item.place, _OF_WARNINGS[item.kind]) for item in warnings if item.kind in _OF_WARNINGS and item.place]
    found += _in_expressions(description)
    start = description.sections[0].token
    found += _in_text(start.source, start.offset)
    if found:
        place, message = min(found)
        note_difference(session, place, ["foma"], message)


def with_dialect_hints(failure: LexfstError, sources: Sequence[Source], session: Session) -> LexfstError:
    """The failure to parse a lexicon, with hints that name the dialects in which it does parse."""
    readers = []
    for dialect in (FOMA, HFST):
        with suppress(LexfstError):
            session.with_own_journal(partial(parse_lexc, sources, dialect, session))
            readers.append(dialect.name)
    return naming_dialects(failure, readers)


def _in_expressions(description: Description) -> Iterator[tuple[Place, str]]:
    trees = [definition.regex for definition in description.definitions]
    trees += [entry.regex for section in description.sections for entry in section.entries if entry.regex]
    for tree in trees:
        for difference in misread_leaves(tree, lexc_notation(description.dialect)):
            yield difference.token.place(), difference.message


def _masked(text: str) -> str:
    """The text with all that could mislead a search overwritten. Offsets stay the same.

    Comments become blanks, escapes and expressions become x's, and quotations become quotation marks.
    """

    def blanked(match: re.Match[str]) -> str:
        return {"!": " ", '"': '"'}.get(match[0][0], "x") * len(match[0])

    return _MASKED.sub(blanked, text)


def _in_text(source: Source, entries_start: int) -> Iterator[tuple[Place, str]]:
    text = source.text
    head = _masked(text[:entries_start]).partition("Definitions")[0]
    for symbol in _BARE_ZERO.finditer(head):
        if text.find(written := text[symbol.start() : symbol.end()], entries_start) >= 0:
            yield source.place(symbol.start()), f"the 0 of {written} is a digit here, but is dropped"
            break
    for search in _IN_ENTRIES:
        for sign in re.compile(search.sign).finditer(text, entries_start):
            line, column = _line_at(text, sign.start())
            if line[column] not in " x" and re.search(search.line, line):
                yield source.place(sign.start()), search.message
                break
    for end in _END.finditer(text, entries_start):
        line, _ = _line_at(text, end.start())
        if line.strip() == "END":
            yield source.place(end.start()), "END ends the file here, but not"
            break


def _line_at(text: str, offset: int) -> tuple[str, int]:
    """The `_masked` line that has the offset, and the offset within it."""
    start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
    return _masked(text[start : end if end >= 0 else None]), offset - start
