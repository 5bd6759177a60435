"""Guessing a project from the files in a folder, for `lexfst init` and for an editor that finds no lexfst.toml.

`guess_project` tries these layouts in order: GiellaLT's, Apertium's, an xfst script, lexc with twolc,
an SFST program.
"""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from lexfst.projects.apertium_layout import apertium_project
from lexfst.projects.giellalt_layout import giellalt_project
from lexfst.projects.project_guess import ProjectGuess, left_out
from lexfst.projects.settings import FILE_NAME
from lexfst.projects.source_folder import SourceFolder
from lexfst.runtime.plumbing.diagnostics import error
from lexfst.runtime.plumbing.files import StrPath, write_bytes

_RULES = (".twol", ".twolc")
_SCRIPTS = (".xfst", ".xfscript", ".foma", ".script")


def init_project(folder: StrPath = ".", *, force: bool = False) -> Path:
    """Write a lexfst.toml for the sources in a folder, and return its path. Only `force` replaces one."""
    path = Path(folder) / FILE_NAME
    if not os.path.isdir(folder):
        raise error(f"'{folder}' is not a folder")
    if os.path.lexists(path) and not force:
        raise error(f"'{path}' exists already", hint="Edit it, or replace it with --force.")
    guess = guess_project(Path(folder))
    if guess is None:
        endings = ", ".join((".lexc", *_RULES, *_SCRIPTS, ".fst"))
        raise error(f"found no grammar in '{folder}'", hint=f"The names of sources end in {endings}.")
    write_bytes(path, guess.text().encode())
    return path


def guess_project(folder: Path, note: Callable[[Path], object] = lambda _: None) -> ProjectGuess | None:
    """`note` is told of each folder and file that the guess depends on, before it is read."""
    found = SourceFolder(folder, note)
    layouts = (giellalt_project, apertium_project, _script, _lexicon, _program)
    return next((guess for layout in layouts if (guess := layout(found))), None)


def _main_of(folder: SourceFolder, names: Sequence[str]) -> str:
    """The main script or program: preferably one that no other mentions, is shallow, and reads the most files."""
    texts = {name: folder.text(name) for name in names}

    def is_named(name: str) -> bool:
        spellings = Path(name).name, f"<{Path(name).stem}.a>"
        return any(spelling in texts[other] for other in names if other != name for spelling in spellings)

    def files_named(name: str) -> int:
        return len(re.findall(r'(?m)^[ \t]*(?:source|read lexc|load|#include)\b|"<?[\w/-]+\.\w+>?"', texts[name]))

    return min(names, key=lambda name: (is_named(name), name.count("/"), -files_named(name), -len(texts[name])))


def _script(folder: SourceFolder) -> ProjectGuess | None:
    """A script is the source if it reads the lexicon, or if nothing else could be."""
    scripts = folder.ending(*_SCRIPTS)
    reads_lexicon = any(folder.has(name, r"^[ \t]*(read\s+)?lexc\b") for name in scripts)
    if not scripts or (folder.ending(".lexc") and (folder.ending(*_RULES) or not reads_lexicon)):
        return None
    main = _main_of(folder, scripts)
    dialect = {".foma": "foma", ".xfscript": "hfst"}.get(Path(main).suffix, "xerox")
    keys = {"dialect": dialect, "xfst": main, "output": f"{Path(main).name.partition('.')[0]}.net"}
    return ProjectGuess({**keys, "tests": folder.tests()}, left_out(folder.ending(*_RULES)), certainty=2)


def _lexicon(folder: SourceFolder) -> ProjectGuess | None:
    lexicons, grammars = folder.ending(".lexc"), folder.ending(*_RULES)
    if not lexicons and not grammars:
        return None
    roots = [name for name in lexicons if folder.has(name, r"^[ \t]*LEXICON\s+Root\b")]
    declaring = [name for name in lexicons if folder.has(name, r"^[ \t]*Multichar_Symbols\b")]
    roots.sort(key=lambda name: name not in declaring)
    first = sorted(dict.fromkeys(declaring + roots[:1]), key=lambda name: name in roots)
    other_roots = roots[1:]  # whole lexicons of their own
    parts = [name for name in first if name not in other_roots]
    parts += folder.shortened([name for name in lexicons if name not in first + other_roots])
    guess = ProjectGuess(remarks=left_out(other_roots + grammars[1:]), certainty=int(bool(roots)))
    if grammars[1:]:
        guess.remarks.append("Several files under rules form a cascade, in their order.")
    # It is HFST's users who name their rules .twol.
    is_hfst = any(name.endswith(".twol") for name in grammars[:1]) or "hfst-" in folder.text("Makefile")
    guess.keys = {
        "dialect": "hfst" if is_hfst else "xerox",
        "lexc": parts,
        "rules": grammars[:1],
        "output": f"{Path(parts[0]).stem if len(parts) == 1 else folder.title}.net",
        "tests": folder.tests(),
    }
    return guess


def _program(folder: SourceFolder) -> ProjectGuess | None:
    programs = [name for name in folder.ending(".fst") if "\0" not in folder.text(name)]
    if not programs:
        return None
    main = _main_of(folder, programs)
    return ProjectGuess({"sfst": main, "output": f"{Path(main).stem}.net", "tests": folder.tests()}, certainty=2)
