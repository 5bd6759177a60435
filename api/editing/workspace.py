"""Grammars as an editor sees them: unsaved text, and questions about a place in it."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from lexfst.building.inputs import Input, kind_of
from lexfst.compat.source_kinds import kind_by_name
from lexfst.editing.definition_effects import Prober
from lexfst.editing.hover import entry_lines, rule_lines
from lexfst.editing.live_grammar import Check, LiveGrammar
from lexfst.editing.name_index import Completion, Edit, Heading, Index, Shelf
from lexfst.editing.open_files import OpenFiles, Setting, Span, offset_of
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.names import Calculus, Names
from lexfst.frontends.xfst.names import XfstNames
from lexfst.projects.settings import CONFINED, FILE_NAME, Project
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, error, printable
from lexfst.runtime.plumbing.files import StrPath

_DECLARATION_LINES = 8  # shown for a name


class Hover(NamedTuple):
    """Plain text about a span, laid out for a font of fixed width."""

    span: Span
    text: str


@dataclass(frozen=True)
class _Cursor:
    setting: Setting
    index: Index
    path: Path
    offset: int

    @property
    def names(self) -> Names:
        return self.index.files[self.path]


class Workspace:
    """Answers an editor's questions. It writes no file, and reads only within a file's project.

    A file's project is the nearest lexfst.toml above it, or else what `init_project` would write in or below one
    of `folders`, or else the file alone. Lines and columns count characters from 1. Only `checks` and `forms`
    compile; an exception may break them off at any point, and the parts that were finished are kept.
    """

    def __init__(self, folders: Iterable[StrPath] = ()) -> None:
        self._desk = OpenFiles([_absolute(folder) for folder in folders])
        self._shelf = Shelf(self._desk)
        self._grammars: dict[str, LiveGrammar] = {}

    def edit(self, path: StrPath, text: str | None) -> None:
        """Let this text stand for the file, or with None the file on disk again."""
        self._desk.put(_absolute(path), text)
        if text is None:
            self._shelf.forget()

    # Names

    def definitions(self, path: StrPath, line: int, column: int) -> list[Span]:
        """Where the name at this place is declared, or the file that is named here."""
        cursor = self._cursor(path, line, column)
        return cursor.index.definitions(cursor.path, cursor.offset) if cursor else []

    def references(self, path: StrPath, line: int, column: int, declarations: bool = True) -> list[Span]:
        """Each mention of the name at this place."""
        cursor = self._cursor(path, line, column)
        return cursor.index.references(cursor.path, cursor.offset, declarations) if cursor else []

    def name_at(self, path: StrPath, line: int, column: int) -> Span | None:
        """The name at this place, if there is one that can be renamed."""
        cursor = self._cursor(path, line, column)
        mention = cursor and cursor.index.mention_at(cursor.path, cursor.offset)
        if cursor and mention and mention.name.kind != "rule":
            return Span.of(cursor.names.source, mention.start, mention.end)
        return None

    def rename(self, path: StrPath, line: int, column: int, name: str) -> list[Edit]:
        """The edits that rename the name at this place. Raises LexfstError if they would change a meaning."""
        cursor = self._cursor(path, line, column)
        if cursor is None:
            raise error(f"'{path}' is no part of a grammar")
        return cursor.index.rename(cursor.path, cursor.offset, name)

    def completions(self, path: StrPath, line: int, column: int) -> list[Completion]:
        """The names that can stand at this place, whatever has been typed of them."""
        cursor = self._cursor(path, line, column)
        return cursor.index.completions(cursor.path, cursor.offset) if cursor else []

    def outline(self, path: StrPath) -> list[Heading]:
        """The file's lexicons, rules, sets, definitions and variables."""
        cursor = self._cursor(path, 1, 1)
        return list(cursor.index.outline(cursor.path)) if cursor else []

    def declaration(self, path: StrPath, line: int, column: int) -> Hover | None:
        """How the set, definition or variable that is used at this place is declared."""
        cursor = self._cursor(path, line, column)
        mention = cursor and cursor.index.mention_at(cursor.path, cursor.offset)
        if not cursor or not mention or mention.name.kind in ("lexicon", "symbol", "rule") or mention.name.scope:
            return None
        for names, found in cursor.index.declarations_of(mention, cursor.path):
            if found.mention != mention or not isinstance(names, Calculus):
                lines = names.text[found.start : found.end].split("\n")
                shown = lines[:_DECLARATION_LINES] + ["..."] * (len(lines) > _DECLARATION_LINES)
                return _hover(cursor, mention.start, mention.end, [line.expandtabs(4) for line in shown])
        return None

    # Compiling

    def checks(self) -> Iterator[Check]:
        """Errors, warnings and failing tests in the projects of all edited files, step by step."""
        settings = {_title(s): s for path in reversed(self._desk.texts) if (s := self._setting(path))}
        self._grammars = {title: self._grammar(setting) for title, setting in settings.items()}
        for title, grammar in self._grammars.items():
            files = self._index(grammar.setting).files if grammar.main else {}
            lexicons = [path for path, names in files.items() if isinstance(names, LexcNames)]
            scripts = [path for path, names in files.items() if isinstance(names, XfstNames) and names.has_commands]
            for name, found in grammar.checks(lexicons, scripts):
                yield Check(f"{title}: {name}", tuple(self._tidied(item, grammar.setting) for item in found))

    def forms(self, path: StrPath, line: int, column: int) -> Hover | None:
        """For a lexc entry, its first analyses and their forms. For a rule, words it changes, and its conflicts."""
        cursor = self._cursor(path, line, column)
        if cursor is None:
            return None
        try:
            with (
                limits.limits(**cursor.setting.project.limits),
                limits.room_to_nest(),
                limits.blaming("the words for this place"),
            ):
                return self._forms(cursor)
        except LexfstError as failure:
            return _hover(cursor, cursor.offset, cursor.offset, str(failure).split("\n"))

    def _forms(self, cursor: _Cursor) -> Hover | None:
        grammar, path, offset, names = self._grammar(cursor.setting), cursor.path, cursor.offset, cursor.names
        if isinstance(names, LexcNames):
            entry = names.statement_at(offset)
            lexicons = cursor.setting.project.lexc or (path,)
            lines = entry_lines(grammar, lexicons, path, entry.start, entry.end) if entry else []
            return _hover(cursor, entry.start, entry.end, lines) if entry else None
        if isinstance(names, Calculus):
            for formula in names.formulas:
                is_net = formula.target is None or formula.target.name.kind in ("definition", "variable")
                if is_net and formula.start <= offset <= formula.end:
                    lines = Prober(grammar, cursor.index, path).lines(path, formula)
                    return _hover(cursor, formula.start, formula.end, lines)
        for mention, start, end in names.declarations:
            if mention.name.kind == "rule" and start <= offset <= end:
                place = names.source.place(start)
                return _hover(cursor, start, end, rule_lines(grammar, path, place.line, place.column))
        return None

    def _grammar(self, setting: Setting) -> LiveGrammar:
        grammar = self._grammars.setdefault(_title(setting), LiveGrammar(self._desk, setting))
        grammar.setting = setting
        return grammar

    def _tidied(self, item: Diagnostic, setting: Setting) -> Diagnostic:
        """Its file as the editor knows it, and other files by their names within the project."""
        assert item.place
        folder = os.path.join(setting.project.folder, "") if setting.project.folder.name else "\0"
        place = item.place._replace(file=str(self._desk.known_as(setting.project.folder / item.place.file)))
        hint = CONFINED if "--confine" in item.hint else item.hint.replace(folder, "")
        return item._replace(message=item.message.replace(folder, ""), hint=hint, place=place)

    # Which project a file belongs to

    def _cursor(self, given: StrPath, line: int, column: int) -> _Cursor | None:
        path = self._desk.known_as(_absolute(given))
        setting = self._setting(path)
        index = setting and self._index(setting)
        if not setting or not index or path not in index.files:
            return None
        return _Cursor(setting, index, path, offset_of(index.files[path].source, line, column))

    def _index(self, setting: Setting) -> Index:
        return Index(self._desk, self._shelf, setting)

    def _setting(self, path: Path) -> Setting | None:
        """A source that its project does not use stands alone, with the project's options."""
        written = self._desk.written_setting(path)
        candidates = [written] if written else self._desk.guessed_settings(path)
        for setting in map(self._with_open_tests, candidates):
            project = setting.project
            if path in (project.file, *project.sources, *project.tests) or path in self._index(setting).files:
                return setting
        options, bound = Project(path.parent / FILE_NAME), self._desk.top_of(path)
        if written:
            options, bound = (
                replace(written.project, lexc=(), rules=(), xfst=None, sfst=None, tests=()),
                written.bound,
            )
        alone = {
            "lexc": replace(options, lexc=(path,)),
            "twolc": replace(options, rules=(path,)),
            "xfst": replace(options, xfst=path),
            "sfst": replace(options, sfst=path),
        }.get(self._language(path))
        return Setting(alone, bound) if alone else None

    def _with_open_tests(self, setting: Setting) -> Setting:
        """A file of tests in the project's folder is run while it is open, even if it is not listed."""
        project = setting.project
        unlisted = [
            path
            for path in self._desk.texts
            if path.is_relative_to(project.folder)
            and path not in project.tests
            and self._language(path) in ("yaml", "pairs")
            and (self._desk.written_setting(path) or setting).project.file == project.file
        ]
        return setting._replace(project=replace(project, tests=(*project.tests, *sorted(unlisted))))

    def _language(self, path: Path) -> str:
        """By the name if that tells, since the text may be broken. YAML is ours only if it has tests."""
        named = kind_by_name(path)
        if named not in ("unknown", "yaml"):
            return named
        try:
            found = kind_of(Input(path.stem, self._desk.source(path, self._desk.top_of(path)).text))
        except LexfstError:
            return "unknown"
        return found if named in ("unknown", found) and found != "sfst" else "unknown"


def _absolute(path: StrPath) -> Path:
    return Path(os.path.abspath(path))


def _title(setting: Setting) -> str:
    """Tells projects apart, and stays the same while their files are edited."""
    return f"{setting.project.file} {next(iter(setting.project.sources), '')}"


def _hover(cursor: _Cursor, start: int, end: int, lines: list[str]) -> Hover | None:
    return Hover(Span.of(cursor.names.source, start, end), "\n".join(map(printable, lines))) if lines else None
