"""The saved form of a rule set: an OpenFst archive of the pair alphabet and then one net for each rule."""

import re
from collections.abc import Sequence
from typing import cast

from lexfst.runtime.nets import openfst
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.twolevel.rules import Edges, RuleSystem

_VERSION = 1
_FIRST_KEY = re.compile(r"0{6} lexfst rules (\d+), edges (none|closed|open)")


def write_rules(system: RuleSystem) -> bytes:
    """An archive's keys must be sorted and distinct, so each starts with its number."""
    first = f"000000 lexfst rules {_VERSION}, edges {system.edges}", system.alphabet_net()
    rules = [(f"{number:06} {rule.name}", system.net_of(rule)) for number, rule in enumerate(system.rules, 1)]
    return openfst.write_far([first, *rules])


def rules_from(entries: Sequence[tuple[str, Transducer]], reader: Reader) -> RuleSystem | None:
    """None if the archive is not one of ours."""
    match = _FIRST_KEY.fullmatch(entries[0][0])
    if not match:
        return None
    if int(match[1]) > _VERSION:
        raise reader.unsupported(f"a rule set in format {match[1]}", "It was saved by a later lexfst; upgrade.")
    nets = [net._replace(name=key.partition(" ")[2]) for key, net in entries[1:]]
    return RuleSystem.from_nets(nets, cast(Edges, match[2]), entries[0][1])
