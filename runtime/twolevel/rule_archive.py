"""The saved form of a rule set: an OpenFst archive of the pair alphabet and then one net for each rule.

An archive's keys must be sorted and distinct, so each starts with the number of its rule: `000007 Softening`.
Format 2 adds the further parts of a large rule, as in `000007+000001 Softening`. A rule set that has none is
written in format 1.
"""

import re
from collections.abc import Sequence
from typing import cast

from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.twolevel.rules import Edges, RuleSystem

_NEWEST_FORMAT = 2
_FIRST_KEY = re.compile(r"0{6} lexfst rules (\d+), edges (none|closed|open)")
_PART_KEY = re.compile(r"[0-9]+\+([0-9]{6}) ")


def write_rules(system: RuleSystem) -> bytes:
    version = 2 if any(rule.part for rule in system.rules) else 1
    entries = [(f"000000 lexfst rules {version}, edges {system.edges}", system.alphabet_net())]
    for number, parts in enumerate(system.grouped(), 1):
        for rule in parts:
            part = f"+{rule.part:06}" if rule.part else ""
            entries.append((f"{number:06}{part} {rule.name}", system.net_of(rule)))
    return openfst_files.write_far(entries)


def rules_from(entries: Sequence[tuple[str, Transducer]], reader: Reader) -> RuleSystem | None:
    """None if the archive is not one of ours."""
    match = _FIRST_KEY.fullmatch(entries[0][0])
    if not match:
        return None
    if int(match[1]) > _NEWEST_FORMAT:
        raise reader.unsupported(f"a rule set in format {match[1]}", "It was saved by a later lexfst; upgrade.")
    nets = [net._replace(name=key.partition(" ")[2]) for key, net in entries[1:]]
    system = RuleSystem.from_nets(nets, cast(Edges, match[2]), entries[0][1])
    parts = [int(found[1]) if (found := _PART_KEY.match(key)) else 0 for key, _ in entries[1:]]
    return system._replace(rules=tuple(rule._replace(part=n) for rule, n in zip(system.rules, parts, strict=True)))
