"""Opening saved nets, rule sets and tokenizers, in any format.

The modules for rules are imported only when a file holds rules. Look-up starts 35 ms sooner without them.
"""

import os
from typing import TYPE_CHECKING

from lexfst._net import Net
from lexfst.compat.loading import as_net, read
from lexfst.runtime.plumbing.files import StrPath, read_bytes

if TYPE_CHECKING:
    from lexfst._rule_set import RuleSet
    from lexfst.compat.formats import Stored
    from lexfst.runtime.twolevel.rules import RuleSystem
    from lexfst.text.tokenizer import Tokenizer


def load(path: StrPath | bytes) -> "Net | RuleSet":
    """Open a file, or its bytes. Several nets in one file are united, unless they are two-level rules."""
    name, stored = _open(path)
    return Net._of(as_net(stored, name)) if isinstance(stored, list) else _rule_set(stored)


def load_net(path: StrPath | bytes) -> Net:
    """Like `load`, but a rule set is an error."""
    name, stored = _open(path)
    return Net._of(as_net(stored, name))


def load_rules(path: StrPath | bytes) -> "RuleSet":
    """Like `load`, but a file of nets is read as parallel rules, one for each net."""
    from lexfst.compat.hfst_rules import rule_system

    _, stored = _open(path)
    return _rule_set(rule_system(stored) if isinstance(stored, list) else stored)


def load_tokenizer(path: StrPath | bytes) -> "Tokenizer":
    """Open a pmatch archive, whether lexfst or HFST wrote it."""
    from lexfst.compat import pmhfst
    from lexfst.text.tokenizer import Tokenizer

    return Tokenizer(pmhfst.read(*_named_bytes(path)))


def load_analyser(path: StrPath | bytes) -> "Net | Tokenizer":
    """Open what can analyse running text: a pmatch archive, or else a net."""
    from lexfst.compat import pmhfst
    from lexfst.text.tokenizer import Tokenizer

    name, data = _named_bytes(path)
    if pmhfst.is_archive(name, data):
        return Tokenizer(pmhfst.read(name, data))
    return Net._of(as_net(read(name, data), name))


def _rule_set(system: "RuleSystem") -> "RuleSet":
    from lexfst._rule_set import RuleSet

    return RuleSet(system)


def _named_bytes(path: StrPath | bytes) -> tuple[str, bytes]:
    return ("<bytes>", path) if isinstance(path, bytes) else (os.fspath(path), read_bytes(path))


def _open(path: StrPath | bytes) -> tuple[str, "Stored"]:
    name, data = _named_bytes(path)
    return name, read(name, data)
