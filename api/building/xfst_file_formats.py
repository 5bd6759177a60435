"""Sets up the xfst frontend's interpreter.

A script can read lexc, and can load and save nets in other toolkits' formats. No frontend may import another
frontend or the formats, so the interpreter gets these services from a *host* object, which is defined here.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lexfst.building.job import Job
from lexfst.compat.loading import read
from lexfst.frontends.dialect_notes import naming_dialects
from lexfst.frontends.dialects import FOMA
from lexfst.frontends.xfst.dialect_notes import other_dialects
from lexfst.frontends.xfst.interpreter import Interpreter
from lexfst.frontends.xfst.layouts import LAYOUTS
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source, error

_NUMBERED = re.compile(r"^[0-9]{6} ")  # an archive's keys must be sorted, so each name has its number before it
_EXACT_FORMATS = ("openfst", "hfst")
_LARGEST_DRAWING = 100_000  # states


def interpreter_for(
    job: Job, output: Callable[[str], Any] | None = None, format: str = "openfst", layout: str = "lexfst"
) -> Interpreter:
    if layout not in LAYOUTS:
        raise error(f"there is no layout '{layout}'", hint=f"Choose from {', '.join(LAYOUTS)}.")
    confined = job.options.get("confine") and "folder" not in job.options
    folder = job.folder if confined else job.session.folder
    return Interpreter(
        job.dialect, job.session, _FileFormats(job, format, layout), Path(folder), LAYOUTS[layout], output
    )


class _FileFormats:
    """The frontend's `FileFormats`.

    Each method imports what it needs, since that is slow and many scripts need none.
    """

    def __init__(self, job: Job, format: str, layout: str) -> None:
        self.saves_exactly = format in _EXACT_FORMATS
        self.dropped_entries = job.filtering.dropped_entries
        self._job = job
        self._format = format
        self._layout = layout

    def lexicon(self, source: Source, given: Mapping[str, Transducer], aligned: bool) -> Transducer:
        from lexfst.frontends.lexc.compiler import compile_lexc
        from lexfst.frontends.lexc.dropped_entries import without_entries

        dialect, session = self._job.dialect._replace(align=aligned), self._job.session
        source = without_entries(source, self.dropped_entries)
        try:
            net, sizes = compile_lexc([source], dialect, session, given=given)
        except LexfstError as failure:
            is_for_foma = (
                other_dialects(dialect) and "--dialect" not in str(failure) and self._foma_tolerates(source)
            )
            raise naming_dialects(failure, ["foma"] if is_for_foma else []) from None
        session.journal.remarks += [f"{name} {size}" for name, size in sizes]
        return net

    def _foma_tolerates(self, source: Source) -> bool:
        """Whether foma would accept the lexicon, by dropping or reinterpreting a part of it."""
        from lexfst.frontends.lexc.parser import parse_lexc

        session = self._job.session
        with suppress(LexfstError):
            _, journal = session.with_own_journal(lambda: parse_lexc([source], FOMA, session))
            return any(item.kind == "foma-reading" for item in journal.warnings)
        return False

    def load(self, name: str, data: bytes) -> list[Transducer]:
        stored = read(name, data)
        if not isinstance(stored, list):
            raise error("it holds two-level rules, not nets", hint="Apply them with 'lexfst build --rules'.")
        return [net._replace(name=_NUMBERED.sub("", net.name)) for net in stored]

    def save(self, nets: Sequence[Transducer]) -> bytes:
        if self._layout == "hfst" and self._format == "hfst" and any(net.graph.is_weighted() for net in nets):
            from lexfst.runtime.nets.weighted_minimization import minimized

            with limits.blaming("the weighted result"):  # hfst-xfst leaves the weights where minimizing puts them
                nets = [net._replace(graph=minimized(net.graph)) for net in nets]
        if self._format != "openfst":
            return self._written(nets, self._format)
        if len(nets) == 1 and not nets[0].name:
            return openfst_files.write_fst(nets[0])
        return openfst_files.write_far([(f"{number:06} {net.name}", net) for number, net in enumerate(nets)])

    def att(self, net: Transducer, epsilon: str, always_weights: bool) -> str:
        from lexfst.compat import att

        spelling = att.FOMA if self._layout == "foma" else att.HFST
        weights = always_weights or net.graph.is_weighted()
        return att.write([net], spelling._replace(epsilon=epsilon, weights=weights)).decode()

    def prolog(self, net: Transducer) -> str:
        return self._written([net], "prolog").decode()

    def dot(self, net: Transducer) -> str:
        from lexfst.compat.dot import draw_net

        return draw_net(net, "dot", _LARGEST_DRAWING).decode()

    def _written(self, nets: Sequence[Transducer], format: str) -> bytes:
        from lexfst.compat.formats import write_nets

        data, losses = write_nets(list(nets), format)
        self._job.session.journal.warnings += losses
        return data
