"""The files that a script reads and writes."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple, Protocol

from lexfst.frontends.dialect_notes import note_difference
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.notation import script_notation
from lexfst.frontends.regex.word_lists import read_list
from lexfst.frontends.session import Session, digest, is_stream
from lexfst.frontends.tokens import Token, unescape
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.dialect_notes import note_conventions, other_dialects
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Target
from lexfst.runtime.nets.composition_order import minimized_if_cheap
from lexfst.runtime.nets.openfst_files import write_fst
from lexfst.runtime.nets.transducer import Transducer, unite
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source
from lexfst.runtime.plumbing.text import source_of

_FIRST_LEXICON = re.compile(r"^[ \t]*LEXICON\b", re.MULTILINE)
_LEXC_EXPRESSION = re.compile(r"<(?<!%<)(?:[^%>]+|%.|(?<=[-=@])>)*+", re.DOTALL)
_LEXC_NAME = re.compile(r"(?:%.|[^][(){}<>|&*+/~\\:?$^%\"!;,.\s-])+")
_LEXC_INSERTION = re.compile(rb'@\0?(?:[a-z]\0?)*"')


class FileFormats(Protocol):
    """The lexc compiler, and the readers and writers of other file formats.

    A frontend may import none of them, so the caller of the interpreter hands them in.
    """

    @property
    def saves_exactly(self) -> bool:
        """Whether `load` gives back just what `save` was given."""

    @property
    def dropped_entries(self) -> tuple[str, ...]:
        """The words in comments for which `lexicon` drops an entry."""

    def lexicon(self, source: Source, given: Mapping[str, Transducer], aligned: bool) -> Transducer:
        """Compile lexc, whose expressions see the `given` definitions.

        The name and size of each LEXICON must be added to the journal's `remarks`, for foma's status line.
        """

    def load(self, name: str, data: bytes) -> list[Transducer]: ...

    def save(self, nets: Sequence[Transducer]) -> bytes: ...

    def att(self, net: Transducer, epsilon: str, always_weights: bool) -> str: ...

    def prolog(self, net: Transducer) -> str: ...

    def dot(self, net: Transducer) -> str: ...


class _File(NamedTuple):
    name: str
    data: bytes
    encoding: str

    def source(self) -> Source:
        return source_of(self.name, self.data, self.encoding)


class Files:
    """Names are relative to `folder`. A file to read that is not there is looked for `beside` the script too."""

    def __init__(
        self, plan: Plan[State], session: Session, formats: FileFormats, folder: Path, expansion: ExpansionLimit
    ) -> None:
        self.beside = folder
        self._plan = plan
        self._session = session
        self._formats = formats
        self._folder = folder
        self._expansion = expansion
        # The files that this run writes, by real path. If a file keeps its nets exactly, the value has their steps.
        self._written: dict[str, Sequence[Step] | None] = {}

    def start_run(self, script: Source) -> None:
        """Forget what earlier runs wrote, since anything may have changed it since."""
        self._written.clear()
        if os.path.isfile(script.name):
            self.beside = Path(script.name).parent

    # Reading

    def _read(self, name: str, token: Token) -> _File:
        path = self._folder / name
        if self._was_written(name) or is_stream(path):
            self._plan.carry_out()
        if is_stream(path):
            return _File(str(path), self._session.read_stream(path, token.place()), self._session.encoding)
        path = self._session.find(path, self.beside / name)
        encoding = self._session.encoding if self._session.unsaved_text(path) is None else "utf-8"
        return _File(str(path), self._session.read_bytes(path, token.place()), encoding)

    def _was_written(self, name: str) -> bool:
        paths = (os.path.realpath(folder / name) for folder in (self._folder, self.beside))
        return bool(self._written) and any(path in self._written for path in paths)

    def _read_grammar(self, name: str, token: Token) -> _File:
        file = self._read(name, token)
        if not self._was_written(name) and not is_stream(file.name):
            self._session.protect(file.name)
        return file

    def script(self, name: str, token: Token) -> Source:
        file = self._read_grammar(name, token)
        self._expansion.reads(file.name, len(file.data), token)
        return file.source()

    def text(self, name: Token) -> Source:
        return self._read(name.text, name).source()

    def word_list(self, name: str, token: Token, spaced: bool, dialect: Dialect, inserted: bool = False) -> Step:
        file, notation = self._read(name, token), script_notation(dialect)
        recipe = "word list", spaced, inserted, dialect.name, *file

        def work() -> Transducer:
            return read_list(file.source(), notation, self._session, spaced=spaced, inserted=inserted)

        return self._plan.step(f"word list {file.name}", token, recipe, [], work, size=len(file.data))

    def lexicon(self, name: Token, defined: Mapping[str, Step], aligned: bool, dialect: Dialect) -> Step:
        file, given = self._read_grammar(name.text, name), {}
        if CONVENTIONS[dialect.name].lexicons_see_definitions and defined:
            given = {word: defined[word] for word in sorted(set.union(*_names_in(file))) if word in defined}
        elif other_dialects(dialect) and defined and b"<" in file.data:
            self._note_definitions(name, file, defined, dialect)

        def work(*nets: Transducer) -> Transducer:
            return self._formats.lexicon(file.source(), dict(zip(given, nets, strict=True)), aligned)

        title = f"lexicon file {file.name}"
        if _LEXC_INSERTION.search(file.data):  # only compiling it tells which files it reads
            self._plan.carry_out()
            net, journal = self._session.with_own_journal(lambda: work(*(step.result() for step in given.values())))
            self._session.journal.extend(journal)
            recipe: Sequence[object] = "net", write_fst(net)
            return self._plan.step(title, name, recipe, [], lambda: net, is_cheap=True, remarks=journal.remarks)
        recipe = "lexc", dialect.name, aligned, self._formats.dropped_entries, *file, *given
        return self._plan.step(title, name, recipe, list(given.values()), work, size=len(file.data))

    def _note_definitions(self, name: Token, file: _File, defined: Mapping[str, Step], dialect: Dialect) -> None:
        in_head, in_expressions = _names_in(file)
        if word := min((word for word in in_expressions - in_head if word in defined), default=None):
            message = f"{word} is a symbol in this lexicon's expressions here, but the script's definition"
            sees = attrgetter("lexicons_see_definitions")
            self._plan.then(lambda: note_conventions(self._session, dialect, name, message, sees))

    def saved_stack(self, name: str, token: Token, is_operand: bool = False) -> Sequence[Step]:
        known = self._written.get(os.path.realpath(self._folder / name))
        return known or [step for _, step in self.saved_nets(name, token, is_operand)]

    def saved_nets(self, name: str, token: Token, is_operand: bool = False) -> list[tuple[str, Step]]:
        """The nets of a file in any format, with their names. Operands of a composition need not be minimal."""
        file = self._read(name, token)
        try:
            nets = self._formats.load(file.name, file.data)
        except LexfstError as failure:
            raise token.error(f"cannot use '{file.name}' here", str(failure)) from None
        content, title = digest(file.data), f"saved net {file.name}"
        named = []
        for number, net in enumerate(nets):
            work = partial(minimized_if_cheap, net) if is_operand else net.minimized
            recipe = "saved", content, number, is_operand
            named.append((net.name, self._plan.step(title, token, recipe, [], work, is_cheap=True, is_loaded=True)))
        return named

    def saved_net(self, name: str, token: Token, dialect: Dialect, is_operand: bool) -> Step:
        """The union of the nets in a file, or else the first of them."""
        steps = self.saved_stack(name, token, is_operand)
        if len(steps) == 1 or (steps and not dialect.unites_saved_nets):
            return steps[0]
        message = f"the {len(steps)} nets of '{name}' are united here, but only the first is taken"
        self._plan.then(lambda: note_difference(self._session, token.place(), ["foma", "hfst"], message))
        return self._plan.step(f"saved net {name}", token, ("united",), steps, lambda *nets: unite(nets))

    # Writing

    def save(self, file: Token, steps: Sequence[Step], names: Sequence[str] = ()) -> None:
        def content() -> bytes:
            nets = [step.result() for step in steps]
            return self._formats.save(
                [net._replace(name=name) for net, name in zip(nets, names, strict=False)] or nets
            )

        self.write(Target(file, appends=False), content)
        if self._formats.saves_exactly and not names and not is_stream(self._folder / file.text):
            self._written[os.path.realpath(self._folder / file.text)] = steps

    def write(self, target: Target, content: Callable[[], bytes | None]) -> None:
        """Plan to write a file. If `content` returns None, nothing is written."""
        path, place = self._folder / target.file.text, target.file.place()
        self._session.allow(path, place)

        def action() -> None:
            before, data = b"", content()
            if data is None:
                return
            if target.appends and not is_stream(path) and self._session.exists(path):
                before = self._session.read_bytes(path, place)
            self._session.write(path, before + data, place)

        self._plan.then(action)
        self._written[os.path.realpath(path)] = None


def _names_in(file: _File) -> tuple[set[str], set[str]]:
    """The words before a lexicon's first LEXICON, and the words between its `<` and `>`.

    The lexicon is not parsed, so both sets may have extra words. No name is missing from them.
    """
    text = file.source().text
    first = _FIRST_LEXICON.search(text)
    head, expressions = text[: first.start() if first else None], " ".join(set(_LEXC_EXPRESSION.findall(text)))
    return set(map(unescape, set(_LEXC_NAME.findall(head)))), set(map(unescape, _LEXC_NAME.findall(expressions)))
