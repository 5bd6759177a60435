"""`HfstNet`, a net as HFST's commands hand it to each other: reading, writing, naming and converting it.

An HFST file is a *stream* of nets. Each net has a name and a *back end*, the library in whose format it is stored,
such as openfst-tropical or foma.
"""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from lexfst.building.inputs import Input
from lexfst.compat import hfst_rules, hfst_stream
from lexfst.runtime.nets.symbols import RESERVED
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, error, warning
from lexfst.runtime.plumbing.files import StrPath, read_bytes

if TYPE_CHECKING:
    from lexfst._net import Net

TROPICAL = "openfst-tropical"
BACK_ENDS = tuple(hfst_stream.BACK_ENDS)
_LONGEST_NAME, _TRUNCATED_LENGTH = 1024, 1000  # bytes


class HfstNet:
    """One net of a stream, with its name and its back end. It never changes, and need not be minimal."""

    def __init__(self, core: Transducer, back_end: str, warnings: Iterable[Diagnostic] = ()) -> None:
        """Not for users: `read` and `from_net` make these."""
        self._core = core
        self.back_end = back_end
        """The kind of file that it is written as: one of `BACK_ENDS`."""
        self.warnings = tuple(warnings)
        """The warnings of the call that made it."""

    def __repr__(self) -> str:
        return f"<lexfst.tools.HfstNet {self.name!r}: {self.back_end}, {self._core.graph.states} states>"

    @property
    def name(self) -> str:
        return self._core.name

    @property
    def symbols(self) -> tuple[str, ...]:
        """The alphabet, which may hold symbols that are on no arc."""
        return self._core.symbols[len(RESERVED) :]

    @property
    def net(self) -> "Net":
        """The same as a `lexfst.Net`."""
        from lexfst._net import Net

        return Net._of(self._core)

    def named(self, name: str) -> "HfstNet":
        return HfstNet(self._core._replace(name=name), self.back_end, self.warnings)


def from_net(net: "Net", back_end: str = TROPICAL) -> HfstNet:
    """A `lexfst.Net` as a net of a stream."""
    return stored_as(net._core, back_end)


def read(source: StrPath | Input) -> list[HfstNet]:
    """The nets of a file, in any format that lexfst reads. Two-level rules come as one net each."""
    name, data = (
        (source.name, source.data) if isinstance(source, Input) else (os.fspath(source), read_bytes(source))
    )
    with limits.blaming("this file", lambda: Place(name)):
        if data.startswith(hfst_stream.MAGIC):
            return [HfstNet(net, back_end) for net, back_end in hfst_stream.read(name, data)]
        from lexfst.compat import foma, formats

        stored = formats.read(name, data)
        back_end = "foma" if data.startswith((foma.MAGIC, foma.GZIP_MAGIC)) else TROPICAL
        return [
            HfstNet(net, back_end) for net in (stored if isinstance(stored, list) else hfst_rules.rule_nets(stored))
        ]


def write(nets: Sequence[HfstNet], headers: bool = True) -> bytes:
    """The nets as one of HFST's files; without `headers`, as their back end's own tools write them."""
    with limits.blaming("this net"):
        return b"".join(hfst_stream.write(net._core, net.back_end, headers) for net in nets)


def convert(net: HfstNet, back_end: str) -> HfstNet:
    """hfst-fst2fst."""
    return stored_as(net._core._replace(name=derived_name("convert", net)), back_end)


def stored_as(core: Transducer, back_end: str, warnings: Iterable[Diagnostic] = ()) -> HfstNet:
    """The net in that back end. If the back end has no weights, they are dropped with a warning."""
    if back_end not in BACK_ENDS:
        raise error(f"there is no back end '{back_end}'", hint=f"Choose from {', '.join(BACK_ENDS)}.")
    if not hfst_stream.BACK_ENDS[back_end].weights and core.graph.is_weighted():
        loss = warning("format-loss", f"the back end {back_end} has no weights, so they are dropped")
        core, warnings = core.unweighted(), [*warnings, loss]
    return HfstNet(core, back_end, warnings)


def derived_name(operation: str, *sources: HfstNet | str) -> str:
    """The name of a result, which tells its history: `invert(lexc(nouns.lexc))`."""
    names = [source if isinstance(source, str) else source.name or "UNNAMED" for source in sources]
    name = f"{operation}({', '.join(names)})".encode(errors="replace")
    if len(name) > _LONGEST_NAME:
        name = b"truncated(" + name[:_TRUNCATED_LENGTH] + b"...)"
    return name.decode(errors="ignore")


def operand(net: HfstNet) -> Transducer:
    """The net's transducer, for use in an operation.

    It is an error if HFST does not compute with the net's back end, or does so in another semiring than lexfst.
    """
    if not hfst_stream.BACK_ENDS[net.back_end].algebra:
        raise error(
            f"cannot compute with a net of the type {net.back_end}", hint="Convert it with hfst-fst2fst -t."
        )
    return net._core


def common_back_end(first: HfstNet, second: HfstNet) -> str:
    """The back end of a result. It is the first net's, unless only the second net's back end has weights."""
    keeps = hfst_stream.BACK_ENDS[first.back_end].weights or not hfst_stream.BACK_ENDS[second.back_end].weights
    return first.back_end if keeps else second.back_end
