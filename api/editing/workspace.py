"""Grammars as an editor sees them: unsaved text, and questions about a place in it."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from lexfst.building.inputs import Input, kind_of
from lexfst.compat.source_kinds import kind_by_name
from lexfst.editing.colouring import Colour, colours
from lexfst.editing.definition_effects import DefinitionEffects
from lexfst.editing.hover import entry_lines, rule_lines
from lexfst.editing.live_grammar import Check, LiveGrammar
from lexfst.editing.name_index import Completion, Edit, Heading, NameCache, NameIndex
from lexfst.editing.open_files import OpenFiles, ProjectSetup, Span, offset_of
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.names import Names, ScriptNames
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
    setup: ProjectSetup
    index: NameIndex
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
        self._open_files = OpenFiles([_absolute(folder) for folder in folders])
        self._name_cache = NameCache(self._open_files)
        self._grammars: dict[str, LiveGrammar] = {}

    def edit(self, path: StrPath, text: str | None) -> None:
        """Let this text stand for the file, or with None the file on disk again."""
        self._open_files.put(_absolute(path), text)
        if text is None:
            self._name_cache.forget()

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

    def colours(self, path: StrPath, first_line: int = 1, last_line: int | None = None) -> list[Colour]:
        """What to colour in the file, or in some of its lines: each a line, a column, a length and a kind."""
        cursor = self._cursor(path, 1, 1)
        return colours(cursor.names, cursor.index.declared(cursor.path), first_line, last_line) if cursor else []

    def declaration(self, path: StrPath, line: int, column: int) -> Hover | None:
        """How the set, definition or variable that is used at this place is declared."""
        cursor = self._cursor(path, line, column)
        mention = cursor and cursor.index.mention_at(cursor.path, cursor.offset)
        if not cursor or not mention or mention.name.kind in ("lexicon", "symbol", "rule") or mention.name.scope:
            return None
        for names, found in cursor.index.declarations_of(mention, cursor.path):
            if found.mention != mention or not isinstance(names, ScriptNames):
                lines = names.text[found.start : found.end].split("\n")
                shown = lines[:_DECLARATION_LINES] + ["..."] * (len(lines) > _DECLARATION_LINES)
                return _hover(cursor, mention.start, mention.end, [line.expandtabs(4) for line in shown])
        return None

    # Compiling

    def checks(self) -> Iterator[Check]:
        """Errors, warnings and failing tests in the projects of all edited files, step by step."""
        setups = {_project_key(s): s for path in reversed(self._open_files.texts) if (s := self._setup(path))}
        self._grammars = {key: self._grammar(setup) for key, setup in setups.items()}
        for key, grammar in self._grammars.items():
            files = self._index(grammar.setup).files if grammar.main else {}
            lexicons = [path for path, names in files.items() if isinstance(names, LexcNames)]
            scripts = [path for path, names in files.items() if isinstance(names, XfstNames) and names.has_commands]
            for name, found in grammar.checks(lexicons, scripts):
                yield Check(f"{key}: {name}", tuple(self._for_editor(item, grammar.setup) for item in found))

    def forms(self, path: StrPath, line: int, column: int) -> Hover | None:
        """For a lexc entry, its first analyses and their forms. For a rule, words it changes, and its conflicts."""
        cursor = self._cursor(path, line, column)
        if cursor is None:
            return None
        try:
            with (
                limits.limits(**cursor.setup.project.limits),
                limits.room_to_nest(),
                limits.blaming("the words for this place"),
            ):
                return self._forms(cursor)
        except LexfstError as failure:
            return _hover(cursor, cursor.offset, cursor.offset, str(failure).split("\n"))

    def _forms(self, cursor: _Cursor) -> Hover | None:
        grammar, path, offset, names = self._grammar(cursor.setup), cursor.path, cursor.offset, cursor.names
        if isinstance(names, LexcNames):
            entry = names.statement_at(offset)
            lexicons = cursor.setup.project.lexc or (path,)
            lines = entry_lines(grammar, lexicons, path, entry.start, entry.end) if entry else []
            return _hover(cursor, entry.start, entry.end, lines) if entry else None
        if isinstance(names, ScriptNames):
            for formula in names.formulas:
                is_net = formula.target is None or formula.target.name.kind in ("definition", "variable")
                if is_net and formula.start <= offset <= formula.end:
                    lines = DefinitionEffects(grammar, cursor.index, path).lines(path, formula)
                    return _hover(cursor, formula.start, formula.end, lines)
        for mention, start, end in names.declarations:
            if mention.name.kind == "rule" and start <= offset <= end:
                place = names.source.place(start)
                return _hover(cursor, start, end, rule_lines(grammar, path, place.line, place.column))
        return None

    def _grammar(self, setup: ProjectSetup) -> LiveGrammar:
        grammar = self._grammars.setdefault(_project_key(setup), LiveGrammar(self._open_files, setup))
        grammar.setup = setup
        return grammar

    def _for_editor(self, item: Diagnostic, setup: ProjectSetup) -> Diagnostic:
        """The diagnostic with the editor's path for its file, and with relative paths in its message and hint."""
        assert item.place
        folder = os.path.join(setup.project.folder, "") if setup.project.folder.name else "\0"
        place = item.place._replace(file=str(self._open_files.known_as(setup.project.folder / item.place.file)))
        hint = CONFINED if "--confine" in item.hint else item.hint.replace(folder, "")
        return item._replace(message=item.message.replace(folder, ""), hint=hint, place=place)

    # Which project a file belongs to

    def _cursor(self, given: StrPath, line: int, column: int) -> _Cursor | None:
        path = self._open_files.known_as(_absolute(given))
        setup = self._setup(path)
        index = setup and self._index(setup)
        if not setup or not index or path not in index.files:
            return None
        return _Cursor(setup, index, path, offset_of(index.files[path].source, line, column))

    def _index(self, setup: ProjectSetup) -> NameIndex:
        return NameIndex(self._open_files, self._name_cache, setup)

    def _setup(self, path: Path) -> ProjectSetup | None:
        """The project of a file, or None if the file is no part of a grammar.

        A source that the surrounding project does not use becomes a project by itself, with the same options.
        """
        written = self._open_files.written_setup(path)
        candidates = [written] if written else self._open_files.guessed_setups(path)
        for setup in map(self._with_open_tests, candidates):
            project = setup.project
            if path in (project.file, *project.sources, *project.tests) or path in self._index(setup).files:
                return setup
        options, confine_to = Project(path.parent / FILE_NAME), self._open_files.top_of(path)
        if written:
            options, confine_to = (
                replace(written.project, lexc=(), rules=(), xfst=None, sfst=None, tests=()),
                written.confine_to,
            )
        if self._language(path) == "pmatch":
            return ProjectSetup(options, confine_to, pmatch=path)
        alone = {
            "lexc": replace(options, lexc=(path,)),
            "twolc": replace(options, rules=(path,)),
            "xfst": replace(options, xfst=path),
            "sfst": replace(options, sfst=path),
        }.get(self._language(path))
        return ProjectSetup(alone, confine_to) if alone else None

    def _with_open_tests(self, setup: ProjectSetup) -> ProjectSetup:
        """A file of tests in the project's folder is run while it is open, even if it is not listed."""
        project = setup.project
        unlisted = [
            path
            for path in self._open_files.texts
            if path.is_relative_to(project.folder)
            and path not in project.tests
            and self._language(path) in ("yaml", "pairs")
            and (self._open_files.written_setup(path) or setup).project.file == project.file
        ]
        return setup._replace(project=replace(project, tests=(*project.tests, *sorted(unlisted))))

    def _language(self, path: Path) -> str:
        """The language of a file. The file's name decides if it can, since the text may be broken.

        A YAML file counts only if it has tests.
        """
        named = kind_by_name(path)
        if named not in ("unknown", "yaml"):
            return named
        try:
            found = kind_of(Input(path.stem, self._open_files.source(path, self._open_files.top_of(path)).text))
        except LexfstError:
            return "unknown"
        return found if named in ("unknown", found) and found != "sfst" else "unknown"


def _absolute(path: StrPath) -> Path:
    return Path(os.path.abspath(path))


def _project_key(setup: ProjectSetup) -> str:
    """A text that tells projects apart, and stays the same while their files are edited."""
    return f"{setup.project.file} {next(iter(setup.project.sources), setup.pmatch or '')}"


def _hover(cursor: _Cursor, start: int, end: int, lines: list[str]) -> Hover | None:
    return Hover(Span.of(cursor.names.source, start, end), "\n".join(map(printable, lines))) if lines else None
