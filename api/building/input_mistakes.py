"""Two mistakes in handing sources over, which would otherwise show as misleading syntax errors.

compile_lexc("nouns.lexc")            a str is source text, so a Path was meant
compile_lexc(Path("sounds.twolc"))    the file is in another language
"""

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from lexfst.building.inputs import Input, kind_of
from lexfst.compat.source_kinds import LONGEST_FILE_NAME, file_name_warning, kind_by_content, kind_by_name
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place


class _Use(NamedTuple):
    description: str
    advice: str


_USES = {
    "lexc": _Use("a lexc lexicon", "Compile it with 'lexfst lexc', or name it first in 'lexfst build'."),
    "twolc": _Use("a twolc grammar", "Give it with --rules, or compile it alone with 'lexfst twolc'."),
    "xfst": _Use("an xfst script", "Give it with --rules, or run it with 'lexfst xfst'."),
    "sfst": _Use("an SFST program", "Compile it with 'lexfst sfst'."),
    "pmatch": _Use("a pmatch script", "Compile it with 'lexfst pmatch'."),
    "yaml": _Use("a file of tests", "Run it with 'lexfst test'."),
    "compiled": _Use("compiled already", "Give its source here. 'lexfst compose' takes compiled nets and rules."),
}


class GivenInput(NamedTuple):
    """An input, and how the caller gave it."""

    item: Input
    language: str  # the language that the function expects; empty if any will do
    as_str: bool
    also: Collection[str] = ()  # the other kinds of file that the function accepts here


def file_name_as_text(given: GivenInput) -> Diagnostic | None:
    """A warning if a `str`, which is source text, looks meant as the name of a file."""
    is_short = given.as_str and len(given.item.data) <= LONGEST_FILE_NAME
    return file_name_warning(given.item.data.decode(errors="replace")) if is_short else None


def with_input_mistakes(found: tuple[Diagnostic, ...], inputs: list[GivenInput]) -> tuple[Diagnostic, ...]:
    """The diagnostics of a failure, with an error for the mistake that caused it, if there was one.

    An error about a wrong language replaces the diagnostics. One about a file name is added to them.
    """
    blamed = {item.place.file for item in found if item.place and item.severity == "error"}
    for given in inputs:
        if given.item.name in blamed and (mistake := _wrong_language(given)):
            return (mistake,)
    for given in inputs:
        if mistake := file_name_as_text(given):
            return *found, mistake._replace(severity="error", kind="")
    return found


def _wrong_language(given: GivenInput) -> Diagnostic | None:
    """An error if the input is in another language than expected.

    The content must leave no doubt about the language, or else the file's ending must name it.
    """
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
