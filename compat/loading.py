"""Opening a saved file, which holds either some nets or a system of rules.

lexfst's own nets are read here. Any other file goes to `formats.py`, which is imported only then, because it
imports every format.
"""

from typing import TYPE_CHECKING

from lexfst.compat.magic_numbers import format_of
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.transducer import Transducer, unite
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import Place, error

if TYPE_CHECKING:
    from lexfst.compat.formats import Stored


def is_compiled(data: bytes) -> bool:
    return format_of(data) is not None


def read(name: str, data: bytes) -> "Stored":
    if data.startswith(openfst_files.FST_MAGIC):  # perhaps one of lexfst's own nets
        reader = Reader(name, data, "OpenFst")
        raw = openfst_files.read_raw(reader)
        if raw.upper and raw.lower and "@#@" not in raw.upper.values():
            return [openfst_files.named(raw, reader)]
    from lexfst.compat import formats

    with limits.blaming("this file", lambda: Place(name)):
        return formats.read(name, data)


def as_net(stored: "Stored", name: str) -> Transducer:
    if not isinstance(stored, list):
        raise error("this file holds rules, not a net", Place(name), "Compose them with a lexicon first.")
    with limits.blaming("the union of this file's nets", lambda: Place(name)):
        return unite(stored)


def read_net(name: str, data: bytes) -> Transducer:
    return as_net(read(name, data), name)


def read_first_net(name: str, data: bytes) -> Transducer:
    stored = read(name, data)
    return as_net(stored[:1] if isinstance(stored, list) else stored, name)
