"""Slips in how sources are handed over. They show as syntax errors, which would send the user the wrong way."""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from lexfst.building.inputs import Input, kind_of
from lexfst.compat.source_kinds import kind_by_content, kind_by_name
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, warning


class _Use(NamedTuple):
    description: str
    advice: str


_USES = {
    "lexc": _Use("a lexc lexicon", "Compile it with 'lexfst lexc', or name it first in 'lexfst build'."),
    "twolc": _Use("a twolc grammar", "Give it with --rules, or compile it alone with 'lexfst twolc'."),
    "xfst": _Use("an xfst script", "Give it with --rules, or run it with 'lexfst xfst'."),
    "sfst": _Use("an SFST program", "Compile it with 'lexfst sfst'."),
    "yaml": _Use("a file of tests", "Run it with 'lexfst test'."),
    "compiled": _Use("compiled already", "Give its source here. 'lexfst compose' takes compiled nets and rules."),
}


class Given(NamedTuple):
    """An input, and how the caller gave it."""

    item: Input
    language: str  # what it was taken for; empty if it may be anything
    as_str: bool
    also: Collection[str] = ()  # other kinds that would have done


def file_name_as_text(given: Given) -> Diagnostic | None:
    """A warning if a `str`, which is source text, looks meant as the name of a file."""
    if not given.as_str or len(given.item.data) > 1000:
        return None
    text = given.item.data.decode(errors="replace")
    if not re.fullmatch(r"[^\n;]*\w\.\w+", text):
        return None
    if not os.path.isfile(text) and (kind_by_name(text) == "unknown" or " " in text):
        return None
    hint = f"A str is source text. To name a file, give pathlib.Path({text!r})."
    return warning("file-name", f"{text!r} was read as text, not as the name of a file", None, hint)


def explained(found: tuple[Diagnostic, ...], inputs: list[Given]) -> tuple[Diagnostic, ...]:
    """The diagnostics of a failure, or in their place the slip that caused them."""
    blamed = {item.place.file for item in found if item.place and item.severity == "error"}
    for given in inputs:
        if given.item.name in blamed and (slip := _wrong_language(given)):
            return (slip,)
    for given in inputs:
        if slip := file_name_as_text(given):
            return *found, slip._replace(severity="error", kind="")
    return found


def _wrong_language(given: Given) -> Diagnostic | None:
    """Only if the content leaves no doubt, or the file's ending says the same."""
    with suppress(LexfstError):
        kind = kind_of(given.item)
        is_sure = kind in (
            kind_by_content(given.item.name, given.item.data, given.item.encoding),
            kind_by_name(given.item.name),
        )
        if is_sure and kind in _USES and given.language in _USES and kind not in (given.language, *given.also):
            message = f"this is {_USES[kind].description}, where {_USES[given.language].description} is wanted"
            return Diagnostic("error", message, Place(given.item.name), _USES[kind].advice)
    return None
