"""Opening saved nets and rule sets, in any format."""

import os
import re
from typing import TYPE_CHECKING

from lexfst._net import Net
from lexfst.runtime import limits, openfst
from lexfst.runtime.binary import Reader
from lexfst.runtime.diagnostics import Place, error
from lexfst.runtime.files import StrPath, read_bytes
from lexfst.runtime.transducer import Transducer, unite

if TYPE_CHECKING:
    from lexfst._rule_set import RuleSet
    from lexfst.compat.formats import Stored
    from lexfst.runtime.rules import RuleSystem
    from lexfst.runtime.session import Session

_COMPILED = re.compile(
    rb"\xd6\xfd\xb2\x7e|\x5c\xf3\xb2\x7e|HFST\0|\x1f\x8b|##foma-net|[ac].{0,6}\0|\d+\t\d+\t", re.DOTALL
)


def load(path: StrPath | bytes) -> "Net | RuleSet":
    """Open a file, or its bytes. Several nets in one file are united, unless they are two-level rules."""
    name, stored = _open(path)
    return Net._of(as_net(stored, name)) if isinstance(stored, list) else _rule_set(stored)


def load_net(path: StrPath | bytes) -> Net:
    """Like `load`, but a rule set is an error."""
    name, stored = _open(path)
    return Net._of(as_net(stored, name))


def load_rules(path: StrPath | bytes) -> "RuleSet":
    """Like `load`, but any nets are taken for rules that must all hold."""
    from lexfst.compat.hfst import rule_system

    _, stored = _open(path)
    return _rule_set(rule_system(stored) if isinstance(stored, list) else stored)


def _rule_set(system: "RuleSystem") -> "RuleSet":
    from lexfst._rule_set import RuleSet

    return RuleSet(system)


def _open(path: StrPath | bytes) -> tuple[str, "Stored"]:
    name, data = ("<bytes>", path) if isinstance(path, bytes) else (os.fspath(path), read_bytes(path))
    return name, read(name, data)


def is_compiled(data: bytes) -> bool:
    return _COMPILED.match(data) is not None


def read(name: str, data: bytes) -> "Stored":
    if data.startswith(openfst.FST_MAGIC):  # lexfst's own nets open without the other formats being imported
        reader = Reader(name, data, "OpenFst")
        raw = openfst.read_raw(reader)
        if raw.upper and "@#@" not in raw.upper.values():
            return [openfst.named(raw, reader)]
    from lexfst.compat import formats

    with limits.blaming("this file", lambda: Place(name)):
        return formats.read(name, data)


def as_net(stored: "Stored", name: str) -> Transducer:
    if not isinstance(stored, list):
        raise error("this file holds rules, not a net", Place(name), "Compose them with a lexicon first.")
    with limits.blaming("the union of this file's nets", lambda: Place(name)):
        return unite(stored)


def as_level(stored: "Stored", session: "Session") -> "RuleSystem | Transducer":
    """What to compose with: one plain net as it is, and several as rules."""
    from lexfst.compat.hfst import rule_system

    if not isinstance(stored, list):
        return stored
    if len(stored) > 1 and any(net.graph.is_weighted() for net in stored):
        session.warn("format-loss", "the weights of nets that are used as parallel rules are dropped", None)
    return stored[0] if len(stored) == 1 else rule_system(stored)
