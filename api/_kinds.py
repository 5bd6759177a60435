"""Telling a project's files apart by their content."""

import re
from collections.abc import Sequence
from pathlib import Path

from lexfst._job import Input
from lexfst._stored import is_compiled
from lexfst.runtime.plumbing.files import read_bytes

_MARKS = {
    "twolc": r"\A(?:\s|!.*)*+Alphabet\b",
    "lexc": r"^[ \t]*(?:LEXICON|Lexicon|Multichar_Symbols|MULTICHAR_SYMBOLS)\s|^!!€[\w.-]+:",
    "yaml": r"^Tests\s*:",
    "sfst": r'^[ \t]*(?:ALPHABET\s*=|[$#]\S+[$#]\s*=|#include|"\S+")',
}


def kind_of(item: Input) -> str:
    """One of compiled, twolc, lexc, yaml and sfst, or else unknown."""
    if is_compiled(item.data):
        return "compiled"
    text = item.source().text
    return next((kind for kind, mark in _MARKS.items() if re.search(mark, text, re.MULTILINE)), "unknown")


def kind_of_file(path: Path, encoding: str) -> str:
    return kind_of(Input(str(path), read_bytes(path), encoding))


def sort_sources(paths: Sequence[Path], encoding: str) -> tuple[list[Path], list[Path], list[Path]]:
    """The lexc, twolc and SFST files. One too broken or too plain to tell goes by its name."""
    found: dict[str, list[Path]] = {"lexc": [], "twolc": [], "sfst": []}
    for path in paths:
        by_name = "twolc" if path.suffix.startswith(".twol") else "sfst" if path.suffix == ".fst" else "lexc"
        found.get(kind_of_file(path, encoding), found[by_name]).append(path)
    return found["lexc"], found["twolc"], found["sfst"]
