"""The files that a script reads and writes."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from lexfst.frontends.dialect_notes import note_difference
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.notation import script_notation
from lexfst.frontends.regex.word_lists import read_list
from lexfst.frontends.session import ABSENT, Session, digest
from lexfst.frontends.tokens import Token, unescape
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Target
from lexfst.runtime.nets.openfst import write_fst
from lexfst.runtime.nets.transducer import Transducer, unite
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source
from lexfst.runtime.plumbing.text import source_of

_FIRST_LEXICON = re.compile(r"^[ \t]*LEXICON\b", re.MULTILINE)
_LEXC_EXPRESSION = re.compile(r"<(?<!%<)(?:[^%>]+|%.|(?<=[-=@])>)*+", re.DOTALL)
_LEXC_NAME = re.compile(r"(?:%.|[^][(){}<>|&*+/~\\:?$^%\"!;,.\s-])+")
_LEXC_INSERTION = re.compile(rb'@\0?(?:[a-z]\0?)*"')


class Host(Protocol):
    """What a script needs of the other languages and of the file formats, none of which a frontend may import."""

    @property
    def saves_exactly(self) -> bool:
        """Whether `load` gives back just what `save` was given."""

    def lexicon(self, source: Source, given: Mapping[str, Transducer], aligned: bool) -> Transducer:
        """Compile lexc, whose expressions see the `given` definitions."""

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

    def __init__(self, plan: Plan[State], session: Session, host: Host, folder: Path) -> None:
        self.beside = folder
        self._plan = plan
        self._session = session
        self._host = host
        self._folder = folder
        self._written: dict[
            str, Sequence[Step] | None
        ] = {}  # by real path; with its nets, if it keeps them exactly

    def start_run(self, script: Source) -> None:
        """Forget what earlier runs wrote, since anything may have changed it since."""
        self._written.clear()
        if os.path.isfile(script.name):
            self.beside = Path(script.name).parent

    # Reading

    def _read(self, name: str, token: Token) -> _File:
        if os.path.realpath(self._folder / name) in self._written:
            self._plan.carry_out()
        path = self._session.find(self._folder / name, self.beside / name)
        encoding = self._session.encoding if self._session.unsaved_text(path) is None else "utf-8"
        return _File(str(path), self._session.read_bytes(path, token.place()), encoding)

    def _read_grammar(self, name: str, token: Token) -> _File:
        was_written = os.path.realpath(self._folder / name) in self._written
        file = self._read(name, token)
        if not was_written:
            self._session.protect(file.name)
        return file

    def script(self, name: str, token: Token) -> Source:
        return self._read_grammar(name, token).source()

    def text(self, name: Token) -> Source:
        return self._read(name.text, name).source()

    def word_list(self, name: str, token: Token, spaced: bool, dialect: Dialect, inserted: bool = False) -> Step:
        file, notation = self._read(name, token), script_notation(dialect)
        recipe = "word list", spaced, inserted, dialect.name, *file

        def work() -> Transducer:
            return read_list(file.source(), notation, self._session, spaced=spaced, inserted=inserted)

        return self._plan.step(f"word list {file.name}", token, recipe, [], work, size=len(file.data))

    def lexicon(self, name: Token, visible: Mapping[str, Step], aligned: bool, dialect: str) -> Step:
        file = self._read_grammar(name.text, name)
        given = {name: visible[name] for name in _names_in_expressions(file) if name in visible} if visible else {}

        def work(*nets: Transducer) -> Transducer:
            return self._host.lexicon(file.source(), dict(zip(given, nets, strict=True)), aligned)

        title = f"lexicon file {file.name}"
        if _LEXC_INSERTION.search(file.data):  # only compiling it tells which files it reads
            self._plan.carry_out()
            net = work(*(step.result() for step in given.values()))
            return self._plan.step(title, name, ("net", write_fst(net)), [], lambda: net, is_light=True)
        recipe = "lexc", dialect, aligned, *file, *given
        return self._plan.step(title, name, recipe, list(given.values()), work, size=len(file.data))

    def saved_stack(self, name: str, token: Token) -> Sequence[Step]:
        known = self._written.get(os.path.realpath(self._folder / name))
        return known or [step for _, step in self.saved_nets(name, token)]

    def saved_nets(self, name: str, token: Token) -> list[tuple[str, Step]]:
        """The nets of a file in any format, with their names."""
        file = self._read(name, token)
        try:
            nets = self._host.load(file.name, file.data)
        except LexfstError as failure:
            raise token.error(f"cannot use '{file.name}' here", str(failure)) from None
        content, title = digest(file.data), f"saved net {file.name}"
        return [
            (net.name, self._plan.step(title, token, ("saved", content, number), [], net.minimized, is_light=True))
            for number, net in enumerate(nets)
        ]

    def saved_net(self, name: str, token: Token, dialect: Dialect) -> Step:
        """The union of the nets in a file, or else the first of them."""
        steps = self.saved_stack(name, token)
        if len(steps) == 1 or (steps and not dialect.unites_saved_nets):
            return steps[0]
        message = f"the {len(steps)} nets of '{name}' are united here, but only the first is taken"
        self._plan.then(lambda: note_difference(self._session, token.place(), ["foma", "hfst"], message))
        return self._plan.step(f"saved net {name}", token, ("united",), steps, lambda *nets: unite(nets))

    # Writing

    def save(self, file: Token, steps: Sequence[Step], names: Sequence[str] = ()) -> None:
        def content() -> bytes:
            nets = [step.result() for step in steps]
            return self._host.save(
                [net._replace(name=name) for net, name in zip(nets, names, strict=False)] or nets
            )

        self.write(Target(file, appends=False), content)
        if self._host.saves_exactly and not names:
            self._written[os.path.realpath(self._folder / file.text)] = steps

    def write(self, target: Target, content: Callable[[], bytes]) -> None:
        path, place = self._folder / target.file.text, target.file.place()
        self._session.allow(path, place)

        def action() -> None:
            before = b""
            if target.appends and self._session.exists(path):
                before = self._session.read_bytes(path, place)
            elif target.appends:  # the next run will find the file, and so must not come from the cache
                self._session.journal.reads[str(path)] = ABSENT
            self._session.write(path, before + content(), place)

        self._plan.then(action)
        self._written[os.path.realpath(path)] = None


def _names_in_expressions(file: _File) -> list[str]:
    """Every name that may stand in one of a lexicon's regular expressions, and perhaps more."""
    text = file.source().text
    first = _FIRST_LEXICON.search(text)
    stretches = [text[: first.start() if first else None], *set(_LEXC_EXPRESSION.findall(text))]
    return sorted(map(unescape, set(_LEXC_NAME.findall(" ".join(stretches)))))
