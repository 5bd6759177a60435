"""Telling which language a file is in: by its content, and where that does not tell, by its name."""

import os
import re
from pathlib import Path
from typing import Literal

from lexfst.compat.loading import is_compiled
from lexfst.runtime.plumbing.diagnostics import Diagnostic, warning
from lexfst.runtime.plumbing.files import StrPath
from lexfst.runtime.plumbing.text import decode_lines

Kind = Literal["compiled", "lexc", "twolc", "xfst", "sfst", "pmatch", "yaml", "pairs", "regtest", "unknown"]

LONGEST_FILE_NAME = 1000
_HEAD = 1 << 16  # bytes that are tried before the rest
# Patterns that only one language has.
_SURE_MARKS: dict[Kind, str] = {
    "twolc": r"\A(?:\s|!.*)*+Alphabet\b",
    "lexc": r"^[ \t]*(?:LEXICON[ \t]+[^\s.|&;@-]|Multichar_Symbols\s|MULTICHAR_SYMBOLS\s)|^!!€[\w.-]+:",
    "yaml": r"^Tests\s*:",
    "sfst": r"^[ \t]*(?:ALPHABET[ \t]*=|\$[\w=-]+\$[ \t]*=)",
    "pmatch": r"^[ \t]*(?:set[ \t]+need-separators\s|DefIns[ \t]|Define[ \t]+TOP\s)",
}
# Patterns that suggest a language, but could be ordinary names in another. A file's ending counts for more.
_LIKELY_MARKS: dict[Kind, str] = {
    "xfst": r"^[ \t]*(?:define[ \t]+\S|(?:read[ \t]+)?regex\b|read[ \t]+lexc\b)|^[^!#%<\n]*(?:\.o\.|->)",
    "lexc": r"^[ \t]*(?i:lexicon|multichar_symbols)\s|\A(?:\s|!.*)*+(?i:noflags|declarations|definitions)\s",
    "twolc": r"\A(?:\s|!.*)*+(?i:alphabet)\b(?!\s*=)",
    "sfst": r'^[ \t]*(?:ALPHABET\s*=|[$#]\S+[$#]\s*=|#include|"\S+")',
}
_ENDINGS: dict[Kind, str] = {
    "lexc": ".lexc",
    "twolc": ".twolc .twol .twoc",
    "xfst": ".xfst .foma .xfscript .script .regex .re .spellrelax",
    "sfst": ".fst .sfst",
    "pmatch": ".pmscript .pmatch",
    "yaml": ".yaml .yml",
    "pairs": ".pairtest",
}


def kind_by_name(name: StrPath) -> Kind:
    if Path(name).name == "tests.json":
        return "regtest"
    ending = Path(name).suffix.lower()
    return next((kind for kind, endings in _ENDINGS.items() if ending in endings.split()), "unknown")


def kind_by_content(name: str, data: bytes, encoding: str) -> Kind:
    """The kind of the file, or "unknown" if the content leaves any doubt.

    The head of a long file usually decides, so it is tried before the rest is decoded.
    """
    if is_compiled(data):
        return "compiled"
    text = ""
    for run in decode_lines(name, [data[:_HEAD], data[_HEAD:]], encoding):
        text += run
        if (kind := _marked(text, _SURE_MARKS)) != "unknown":
            return kind
    return "unknown"


def likely_kind(text: str) -> Kind:
    """A guess, for a file whose content and name have not told for sure."""
    return _marked(text, _LIKELY_MARKS)


def file_name_warning(text: str) -> Diagnostic | None:
    """A warning if a `str` that is taken as text looks meant as the name of a file."""
    if len(text) > LONGEST_FILE_NAME or not re.fullmatch(r"[^\n;]*\w\.\w+", text):
        return None
    if not os.path.isfile(text) and (kind_by_name(text) == "unknown" or " " in text):
        return None
    hint = f"A str is source text. To name a file, give pathlib.Path({text!r})."
    return warning("file-name", f"{text!r} was read as text, not as the name of a file", None, hint)


def _marked(text: str, marks: dict[Kind, str]) -> Kind:
    return next((kind for kind, mark in marks.items() if re.search(mark, text, re.MULTILINE)), "unknown")
