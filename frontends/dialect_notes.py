"""Telling the user that a text may have been written for another dialect.

    note_difference(session, place, ["foma"], "'a?' is two symbols here, but one")

gives the note "'a?' is two symbols here, but one in foma", and under it the option to use. A frontend may note
every difference that it meets. The user sees only the first, and none if a dialect was named.
"""

import re
from collections.abc import Sequence

from lexfst.frontends.session import Session
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place

_PROGRAMS = {"foma": "foma", "hfst": "HFST"}
_OPTION = re.compile(f"--dialect ({'|'.join(_PROGRAMS)})")


def _programs(dialects: Sequence[str]) -> str:
    return " and ".join(_PROGRAMS[name] for name in dialects)


def _options(dialects: Sequence[str]) -> str:
    return " or ".join(f"--dialect {name}" for name in dialects)


def note_difference(session: Session, place: Place, dialects: Sequence[str], message: str) -> None:
    """The message is completed by "in foma" or the like. With no dialects, there is no note."""
    if dialects:
        program = "one of them" if len(dialects) > 1 else _programs(dialects)
        hint = (
            f"If this was written for {program}, use {_options(dialects)}. Naming any dialect silences this note."
        )
        session.note("dialect", f"{message} in {_programs(dialects)}", place, hint)


def naming_dialects(failure: LexfstError, dialects: Sequence[str]) -> LexfstError:
    """The failure, with a line added to each error's hint to say that these dialects accept the text."""

    def advised(item: Diagnostic) -> Diagnostic:
        unnamed = [name for name in dialects if name not in _OPTION.findall(item.hint)]
        if item.severity != "error" or not unnamed:
            return item
        advice = f"{_programs(unnamed)} can read this: for that reading, use {_options(unnamed)}."
        return item._replace(hint=f"{item.hint}\n{advice}".strip())

    return type(failure)(*map(advised, failure.diagnostics))


def with_one_note(found: Sequence[Diagnostic]) -> list[Diagnostic]:
    """The diagnostics, with only the first of their notes on dialects.

    Say that the first note is about foma, and a later one about HFST. The hint of the note that is kept then also
    says where HFST first differs.
    """
    notes = [item for item in found if item.kind == "dialect"]
    if not notes:
        return list(found)
    first = _first(notes)
    hint = first.hint
    for name in _PROGRAMS:
        about = [note for note in notes if name in _OPTION.findall(note.hint)]
        if about and name not in _OPTION.findall(first.hint):
            place = _first(about).place
            hint += f"\n{_PROGRAMS[name]} first differs at {place}; for its reading, use --dialect {name}."
    kept = [item for item in found if item.kind != "dialect"]
    kept.insert(found.index(notes[0]), first._replace(hint=hint))
    return kept


def _first(notes: Sequence[Diagnostic]) -> Diagnostic:
    """The note that stands earliest in the file of `notes[0]`.

    Notes are not made in the order of the text: an expression is read to its end before its start is compiled.
    """
    file = notes[0].place and notes[0].place.file
    in_file = [note for note in notes if note.place and note.place.file == file]
    return min(in_file, key=lambda note: note.place or (), default=notes[0])
