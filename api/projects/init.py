"""Guessing a project from the files in a folder, for `lexfst init` and for an editor that finds no lexfst.toml.

`guess_project` tries these layouts in order: GiellaLT's, Apertium's, an xfst script, lexc with twolc,
an SFST program.
"""

import glob
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lexfst.projects.settings import FILE_NAME, is_within
from lexfst.runtime.plumbing.diagnostics import error, listing
from lexfst.runtime.plumbing.files import StrPath, write_bytes

_DEEPEST = 5  # levels of folders that are searched
_MOST_FOLDERS = 2_000
_SKIPPED = {"build", "dev", "devtools", "node_modules", "venv", "__pycache__"}
_GIELLALT_FOLDERS = ("src/fst/morphology", "src/fst", "src/morphology")  # the newest layout first
_RULES = (".twol", ".twolc")
_SCRIPTS = (".xfst", ".xfscript", ".foma", ".script")
_WIDEST_LINE = 100


@dataclass
class ProjectGuess:
    """The keys of a project file, and remarks for whoever reads it."""

    keys: dict[str, str | list[str]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    # 2 if a known layout, a script or a program says which files belong; 0 for lexicons without a Root; else 1.
    certainty: int = 1

    def text(self) -> str:
        lines = [f"# {remark if remark.isprintable() else ascii(remark)}" for remark in self.remarks]
        for key, value in self.keys.items():
            line = f"{key} = {_quoted(value)}"
            if isinstance(value, list) and len(line) > _WIDEST_LINE:
                line = "\n".join([f"{key} = [", *(f"    {_quoted(item)}," for item in value), "]"])
            lines += [line] if value else []
        return "".join(f"{line}\n" for line in lines)


def _quoted(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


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
    found = _Folder(folder, note)
    layouts = (_giellalt, _apertium, _script, _lexicon, _program)
    return next((guess for layout in layouts if (guess := layout(found))), None)


class _Folder:
    """The files in and below a folder, by their names from there; the shallowest come first."""

    def __init__(self, path: Path, note: Callable[[Path], object]) -> None:
        self.path = path
        self._note = note
        self.names = sorted(self._walk(), key=lambda name: (name.count("/"), name))
        self.title = re.sub(r"[^\w.-]", "_", path.resolve().name) or "grammar"

    def _walk(self) -> Iterator[str]:
        self._note(self.path)
        for _, (parent, below, names) in zip(range(_MOST_FOLDERS), os.walk(self.path), strict=False):
            start = Path(parent).relative_to(self.path)
            if start.parts and FILE_NAME in names:  # another project
                below.clear()
                continue
            below[:] = sorted(x for x in below if x[0] != "." and x not in _SKIPPED and len(start.parts) < _DEEPEST)
            for name in below:
                self._note(Path(parent, name))
            for name in names:
                path = Path(parent, name)
                is_ours = not os.path.islink(path) or is_within(path, self.path)
                if name[0] != "." and str(start / name).isprintable() and is_ours and os.path.isfile(path):
                    yield (start / name).as_posix()

    def ending(self, *endings: str) -> list[str]:
        return [name for name in self.names if name.endswith(endings)]

    def text(self, name: str) -> str:
        if name not in self.names:
            return ""
        self._note(self.path / name)
        try:
            return (self.path / name).read_text("utf-8", "replace")
        except OSError:
            return ""

    def has(self, name: str, pattern: str) -> bool:
        return re.search(pattern, self.text(name), re.MULTILINE) is not None

    def tests(self) -> list[str]:
        tests = [name for name in self.ending(".yaml", ".yml") if self.has(name, r"^Tests\s*:")]
        return self.shortened(tests + self.ending(".pairtest"))

    def shortened(self, names: Sequence[str]) -> list[str]:
        """The names, with a pattern such as `stems/*.lexc` wherever it matches three or more and no other file."""
        kinds: dict[tuple[Path, str], list[str]] = {}
        for name in names:
            kinds.setdefault((Path(name).parent, Path(name).suffix), []).append(name)
        found = []
        for (parent, ending), members in kinds.items():
            whole = len(members) == sum(Path(name).parent == parent for name in self.ending(ending))
            found += [f"{Path(glob.escape(str(parent)), '*')}{ending}"] if whole and len(members) > 2 else members
        return found


def _giellalt(folder: _Folder) -> ProjectGuess | None:
    """root.lexc with stems/ and affixes/, in the order of the Makefile beside it, and one phonology."""
    home = next((home for home in _GIELLALT_FOLDERS if f"{home}/root.lexc" in folder.names), None)
    if home is None:
        return None
    guess = ProjectGuess(
        remarks=["GiellaLT's layout. This is the lexicon under its rules, before the filters of its build."]
    )
    variables = _make_variables(folder.text(f"{home}/Makefile.am"))
    words = _expanded("$(GT_LEXC_SRCS) $(GENERATED_LEXC_SRCS)", variables)
    listed = [os.path.normpath(f"{home}/{word}") for word in words if word.endswith(".lexc")]
    parts = [name for name in listed if name in folder.names]
    if absent := [Path(name).name for name in listed if name not in folder.names]:
        guess.remarks.append(f"Left out, since its build makes them: {listing(absent, 3)}.")
    if not parts:
        parts = folder.shortened([name for name in folder.ending(".lexc") if name.startswith(f"{home}/")])
    phonologies = [name for name in folder.ending(".twolc", ".xfscript") if re.match(r"src/.*phon[^/]*$", name)]
    phonologies.sort(key=lambda name: (Path(name).stem != "phonology", not name.endswith(".twolc")))
    rules = [name for name in phonologies[:1] if name.endswith(".twolc")]
    if phonologies and not rules:
        guess.remarks.append(f"The rules are a script. Compile it with 'lexfst xfst {phonologies[0]} -o NET',")
        guess.remarks.append('and add rules = ["NET"].')
    if tests := folder.tests():
        guess.remarks.append("Its YAML tests expect the filtered net. To run some all the same, add a line such as")
        guess.remarks.append(f"tests = {_quoted([min(tests, key=lambda name: 'gt-norm-yamls' not in name)])}")
    guess.certainty = 2
    guess.keys = {
        "dialect": "hfst",
        "lexc": list(dict.fromkeys([f"{home}/root.lexc", *parts])),
        "rules": rules,
        "output": f"{folder.title.removeprefix('lang-')}.net",
    }
    return guess


def _make_variables(makefile: str) -> dict[str, str]:
    variables: dict[str, str] = {"srcdir": "."}
    joined = re.sub(r"#.*", "", makefile.replace("\\\n", " "))
    for name, adding, value in re.findall(r"(?m)^(\w+)[ \t]*(\+?):?=(.*)", joined):
        variables[name] = f"{variables.get(name, '') if adding else ''} {value}".strip()
    return variables


def _expanded(text: str, variables: dict[str, str]) -> list[str]:
    """Expand a Makefile's variables. Each but srcdir is expanded once at most, so a circular one cannot loop."""
    unused = dict(variables)
    while True:
        expanded = re.sub(r"\$\((\w+)\)", lambda use: unused.pop(use[1], use[0]), text.replace("$(srcdir)", "."))
        if expanded == text:
            return text.split()
        text = expanded


def _apertium(folder: _Folder) -> ProjectGuess | None:
    """apertium-xyz.xyz.lexc beside apertium-xyz.xyz.twol, and perhaps a .twoc that prunes the analyses."""
    lexicons = [name for name in folder.names if re.fullmatch(r"apertium-[\w-]+\.[\w-]+\.lexc", name)]
    if not lexicons:
        return None
    lexicon = min(lexicons, key=lambda name: (f"{name[:-5]}.twol" not in folder.names, len(name)))
    stem = lexicon.removesuffix(".lexc")
    rules = [name for name in (f"{stem}.twol", f"{stem}.twolc") if name in folder.names]
    guess = ProjectGuess(
        remarks=["Apertium's layout. Entries marked Dir/LR or Dir/RL count in both directions here."]
    )
    others = [name for name in folder.ending(".lexc", ".twoc", *_RULES) if "/" not in name]
    if others := [name for name in others if name not in (lexicon, *rules)]:
        guess.remarks.append(f"Left out: {listing(others)}.")
    guess.certainty = 2
    guess.keys = {
        "dialect": "hfst",
        "lexc": [lexicon],
        "rules": rules,
        "output": f"{stem.rpartition('.')[2]}.net",
        "tests": folder.shortened(folder.ending(".pairtest")),
    }
    return guess


def _main_of(folder: _Folder, names: Sequence[str]) -> str:
    """The main script or program: preferably one that no other mentions, is shallow, and reads the most files."""
    texts = {name: folder.text(name) for name in names}

    def is_named(name: str) -> bool:
        spellings = Path(name).name, f"<{Path(name).stem}.a>"
        return any(spelling in texts[other] for other in names if other != name for spelling in spellings)

    def files_named(name: str) -> int:
        return len(re.findall(r'(?m)^[ \t]*(?:source|read lexc|load|#include)\b|"<?[\w/-]+\.\w+>?"', texts[name]))

    return min(names, key=lambda name: (is_named(name), name.count("/"), -files_named(name), -len(texts[name])))


def _script(folder: _Folder) -> ProjectGuess | None:
    """A script is the source if it reads the lexicon, or if nothing else could be."""
    scripts = folder.ending(*_SCRIPTS)
    reads_lexicon = any(folder.has(name, r"^[ \t]*(read\s+)?lexc\b") for name in scripts)
    if not scripts or (folder.ending(".lexc") and (folder.ending(*_RULES) or not reads_lexicon)):
        return None
    main = _main_of(folder, scripts)
    dialect = {".foma": "foma", ".xfscript": "hfst"}.get(Path(main).suffix, "xerox")
    keys = {"dialect": dialect, "xfst": main, "output": f"{Path(main).name.partition('.')[0]}.net"}
    return ProjectGuess({**keys, "tests": folder.tests()}, _left_out(folder.ending(*_RULES)), certainty=2)


def _lexicon(folder: _Folder) -> ProjectGuess | None:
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
    guess = ProjectGuess(remarks=_left_out(other_roots + grammars[1:]), certainty=int(bool(roots)))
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


def _program(folder: _Folder) -> ProjectGuess | None:
    programs = [name for name in folder.ending(".fst") if "\0" not in folder.text(name)]
    if not programs:
        return None
    main = _main_of(folder, programs)
    return ProjectGuess({"sfst": main, "output": f"{Path(main).stem}.net", "tests": folder.tests()}, certainty=2)


def _left_out(names: Sequence[str]) -> list[str]:
    return [f"Left out: {listing(names)}."] if names else []
