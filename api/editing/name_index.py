"""Finding, listing and renaming names across the files of a project."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lexfst.compat.source_kinds import kind_by_name
from lexfst.editing.open_files import OpenFiles, ProjectSetup, Span, Stamp
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.lexc.syntax import ROOT, WORD_END
from lexfst.frontends.names import DataNames, Declaration, Declared, Link, Mention, Name, Names, YamlNames
from lexfst.frontends.pmatch.names import PmatchNames
from lexfst.frontends.sfst.names import SfstNames, WordListNames
from lexfst.frontends.twolc.names import TwolcNames
from lexfst.frontends.xfst.names import XfstNames
from lexfst.projects.settings import is_within
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source, error

_READERS: dict[str, type[Names]] = {
    "lexc": LexcNames,
    "twolc": TwolcNames,
    "xfst": XfstNames,
    "sfst": SfstNames,
    "pmatch": PmatchNames,
    "words": WordListNames,
    "yaml": YamlNames,
    "pairs": DataNames,
}


class Edit(NamedTuple):
    """Text to put in the place of a span."""

    span: Span
    text: str


class Completion(NamedTuple):
    """A name that can be typed, as it must be written there."""

    kind: str
    text: str
    span: Span


class Heading(NamedTuple):
    """An item of a file's outline: where its name stands, and all that belongs to it."""

    kind: str
    name: str
    span: Span
    extent: Span


class NameCache:
    """The names of each file, read again only when the file has changed."""

    def __init__(self, open_files: OpenFiles) -> None:
        self._open_files = open_files
        self._read: dict[tuple[Path, str, str], tuple[Stamp, Names]] = {}

    def names(self, path: Path, language: str, setup: ProjectSetup) -> Names:
        """A file that cannot be read has no names."""
        encoding = setup.project.options.get("encoding", "utf-8")
        stamp, known = self._open_files.stamp(path), self._read.get((path, language, encoding))
        if known is None or known[0] != stamp:
            source = Source(str(path), "\n")
            with suppress(LexfstError):
                source = self._open_files.source(path, setup.confine_to, encoding)
            known = self._read[path, language, encoding] = stamp, _READERS[language](source)
        return known[1]

    def forget(self) -> None:
        self._read.clear()


class NameIndex:
    """The files of a project, grouped into units.

    A *unit* is a list of files that are compiled as one text, and so can use each other's names. The lexc files
    together are one unit. Each twolc grammar is a unit, and so is each script or program with the files that it
    includes. Multi-character symbols are the exception: they belong to the whole project.
    """

    def __init__(self, open_files: OpenFiles, name_cache: NameCache, setup: ProjectSetup) -> None:
        self._open_files = open_files
        self._name_cache = name_cache
        self._setup = setup
        self.files: dict[Path, Names] = {}
        self.units: list[list[Path]] = []
        project = setup.project
        self._add_unit(list(project.lexc), "lexc")
        for path in [*project.rules, *project.options.get("filters", ())]:
            self._add_unit([path], "xfst" if kind_by_name(path) == "xfst" else "twolc")
        for main, language in ((project.xfst, "xfst"), (project.sfst, "sfst"), (setup.pmatch, "pmatch")):
            self._add_unit([main] if main else [], language)
        for path in project.tests:
            self._add_unit([path], kind if (kind := kind_by_name(path)) in _READERS else "pairs")

    def _add_unit(self, unit: list[Path], language: str) -> None:
        if not unit or any(unit[0] == other[0] for other in self.units):
            return
        self.units.append(unit)
        for path in unit:  # included files are appended on the way
            self.files.setdefault(path, self._name_cache.names(path, language, self._setup))
            for link in self.files[path].links:
                target = self.target_of(link, unit[0], path)
                if target and not link.is_included:
                    self._add_unit([target], link.language)
                elif target and target not in unit:
                    unit.append(target)

    def target_of(self, link: Link, main: Path, path: Path) -> Path | None:
        for folder in (self._setup.project.folder, main.parent, path.parent):
            target = folder / link.file
            if "\0" not in link.file and is_within(target, self._setup.confine_to) and os.path.isfile(target):
                return self._open_files.known_as(target)
        return None

    def _files_sharing_names(self, path: Path) -> list[Path]:
        return list(dict.fromkeys(file for unit in self.units if path in unit for file in unit))

    def declared(self, path: Path) -> Declared:
        """The names that a file can use."""
        sharing = self._files_sharing_names(path)
        return Declared(
            found.mention.name
            for file, names in self.files.items()
            for found in names.declarations
            if file == path
            or found.mention.name.kind == "symbol"
            or (file in sharing and not found.mention.name.scope)
        )

    def mention_at(self, path: Path, offset: int) -> Mention | None:
        return self.files[path].mention_at(offset, self.declared(path))

    def mentions_of(self, name: Name, path: Path) -> dict[Path, list[Mention]]:
        """The mentions of a name that the file at `path` can use, file by file.

        Two units may include the same file. If that file mentions the name, both units are searched.
        """
        reach = (
            [path] if name.scope else list(self.files) if name.kind == "symbol" else self._files_sharing_names(path)
        )
        found: dict[Path, list[Mention]] = {}
        for file in reach:  # more files are appended on the way
            if mentions := self.files[file].mentions_of(name, self.declared(file)):
                found[file] = mentions
                reach += (
                    [] if name.scope else [other for other in self._files_sharing_names(file) if other not in reach]
                )
        return found

    def declarations_of(self, mention: Mention, path: Path) -> list[tuple[Names, Declaration]]:
        """The declarations that a mention refers to.

        A variable or definition may be given a value several times. The mention then refers to the last one
        before it in its own file, or to all of them if none comes before it.
        """
        name = mention.name
        reach = [path] if name.scope else self.files if name.kind == "symbol" else self._files_sharing_names(path)
        found = [(self.files[x], d) for x in reach for d in self.files[x].declarations if d.mention.name == name]
        if name.kind == "symbol":  # other files only repeat what the first declares
            return found[:1]
        own = [(names, d) for names, d in found if names is self.files[path]]
        earlier = [(names, d) for names, d in own if d.end <= mention.start or d.mention.start == mention.start]
        return found if name.kind == "lexicon" else earlier[-1:] or found

    def definitions(self, path: Path, offset: int) -> list[Span]:
        if mention := self.mention_at(path, offset):
            return [_span(names, found.mention) for names, found in self.declarations_of(mention, path)]
        links = [link for link in self.files[path].links if link.start <= offset < link.end]
        main = next(unit[0] for unit in self.units if path in unit)
        targets = [self.target_of(link, main, path) for link in links]
        return [Span.of(self.files[target].source, 0, 0) for target in targets if target in self.files]

    def references(self, path: Path, offset: int, with_declarations: bool) -> list[Span]:
        mention = self.mention_at(path, offset)
        spans = []
        for file, mentions in self.mentions_of(mention.name, path).items() if mention else ():
            left_out = set() if with_declarations else {d.mention.start for d in self.files[file].declarations}
            spans += [_span(self.files[file], found) for found in mentions if found.start not in left_out]
        return spans

    def rename(self, path: Path, offset: int, typed: str) -> list[Edit]:
        mention = self.mention_at(path, offset)
        if mention is None or mention.name.kind == "rule":
            raise error("there is no name here that can be renamed")
        if mention.name == Name("lexicon", ROOT):
            raise error(f"words start in LEXICON {ROOT}, so it must keep its name")
        names, old = self.files[path], mention.name
        if not typed or any(char.isspace() for char in typed.replace("% ", "").replace("\\ ", "")):
            raise error("a name cannot be empty or have a blank in it")
        new = old._replace(text=names.read_name(mention.spell(names.read_name(typed))))
        if new == old:
            return []
        taken = {name.text for name in self.declared(path).names if name.kind not in ("lexicon", "rule")}
        if self.mentions_of(new, path) or (old.kind != "lexicon" and new.text in taken):
            raise error(f"the name {new.text} is in use already")
        edits = []
        for file, mentions in self.mentions_of(old, path).items():
            if not self._keeps_its_meaning(file, mentions, new):
                raise error(f"{new.text} would be read as something else in {file.name}; choose another name")
            edits += [Edit(_span(self.files[file], found), found.spell(new.text)) for found in mentions]
        return edits

    def _keeps_its_meaning(self, file: Path, mentions: list[Mention], new: Name) -> bool:
        """Whether the file, once renamed and read again, has as many mentions of the new name as of the old.

        It has fewer if the new name is a keyword, and more if a form happens to contain a symbol's new name.
        """
        names, pieces, done = self.files[file], [], 0
        for mention in mentions:
            pieces += [names.text[done : mention.start], mention.spell(new.text)]
            done = mention.end
        renamed = type(names)(Source(str(file), "".join([*pieces, names.text[done:]])))
        declared = Declared(self.declared(file).names - {mentions[0].name} | {new})
        return len(renamed.mentions_of(new, declared)) == len(mentions)

    def completions(self, path: Path, offset: int) -> list[Completion]:
        names, declared = self.files[path], self.declared(path)
        gap = names.gap_at(offset, declared)
        if gap is None:
            return []
        around = {d.mention.name for d in names.declarations if d.start <= offset <= max(d.end, gap.start + 1)}
        usable = [name for name in declared.names if name.kind in gap.kinds and (not name.scope or name in around)]
        usable.sort(key=lambda name: (gap.kinds.index(name.kind), name.text))
        span = Span.of(names.source, gap.start, offset)
        found = [Completion(name.kind, gap.spell(name.text), span) for name in usable]
        return found + [Completion("lexicon", WORD_END, span)] * ("lexicon" in gap.kinds)

    def outline(self, path: Path) -> Iterator[Heading]:
        names = self.files[path]
        for mention, start, end in names.declarations:
            if mention.name.kind != "symbol" and not (mention.name.kind == "variable" and mention.name.scope):
                last = start + len(names.text[start:end].rstrip())
                extent = Span.of(names.source, start, max(last, mention.end))
                yield Heading(mention.name.kind, mention.name.text, _span(names, mention), extent)


def _span(names: Names, mention: Mention) -> Span:
    return Span.of(names.source, mention.start, mention.end)
