"""`Compiled`, the base class of `Net`, `RuleSet` and `Tokenizer`: saving, and the report of their making."""

import os
import warnings
from abc import ABC, abstractmethod
from pathlib import Path
from typing import BinaryIO, NamedTuple

from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError
from lexfst.runtime.plumbing.files import StrPath, write_bytes

MOST_NODES = 80  # in a drawing that can still be read


class Report(NamedTuple):
    """What a compiling function returns beside its result. The properties of `Compiled` describe the fields."""

    warnings: tuple[Diagnostic, ...] = ()
    timings: tuple[tuple[str, float], ...] = ()
    files: tuple[Path, ...] = ()
    missed: tuple[Path, ...] = ()


def warn(diagnostic: Diagnostic) -> None:
    """The default `report` function: it issues the diagnostic as a Python warning."""
    warnings.warn(str(diagnostic), stacklevel=2)


class Compiled(ABC):
    _report = Report()

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """The warnings of the call that made this."""
        return self._report.warnings

    @property
    def timings(self) -> tuple[tuple[str, float], ...]:
        """The name and seconds of each stage that the call ran. A stage that came from the cache is left out."""
        return self._report.timings

    @property
    def files(self) -> tuple[Path, ...]:
        """The files which that call read."""
        return self._report.files

    @property
    def missed(self) -> tuple[Path, ...]:
        """The files which that call looked for in vain. Should one appear, the result may change."""
        return self._report.missed

    @abstractmethod
    def _serialize(self, format: str) -> tuple[bytes, list[Diagnostic]]: ...

    @abstractmethod
    def _symbol_names(self) -> tuple[str, ...]: ...

    @abstractmethod
    def _drawing(self, format: str, max_nodes: int, rule: str | int | None = None) -> bytes: ...

    def save(self, path: StrPath | BinaryIO, format: str = "openfst") -> list[Diagnostic]:
        """Write to a path or a stream. Returns a warning for each thing that the format loses.

        A file is written whole or not at all.
        """
        data, losses = self._serialize(format)
        self._write(path, data)
        return losses

    def save_symbols(self, path: StrPath | BinaryIO, format: str = "att") -> None:
        """Write the symbol table of both sides as text. OpenFst's tools take it beside a net saved in `format`."""
        from lexfst.compat.att import symbol_table

        self._write(path, symbol_table(self._symbol_names(), format))

    def _write(self, path: StrPath | BinaryIO, data: bytes) -> None:
        from lexfst.compat.overwriting import protect  # look-up starts sooner without it

        if isinstance(path, str | os.PathLike):
            protect(path, self.files)
        write_bytes(path, data)

    def _repr_svg_(self) -> str | None:
        try:
            return self._drawing("svg", MOST_NODES).decode()
        except LexfstError:  # too large, or no Graphviz: the notebook shows the repr
            return None
