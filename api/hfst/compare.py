"""Telling whether two nets, two sets of rules or two pmatch archives are the same."""

import math
from collections.abc import Sequence

from lexfst.building.inputs import Input
from lexfst.compat import hfst_rules, pmhfst
from lexfst.hfst.hfst_net import HfstNet
from lexfst.hfst.unary_operations import without_symbols
from lexfst.runtime.nets import equivalence
from lexfst.runtime.nets.equivalence import Comparison, Witness
from lexfst.runtime.nets.symbols import EMPTY, RESERVED
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel import rule_equivalence

__all__ = ["Comparison", "compare", "compare_archives", "compare_rules"]


def compare(first: HfstNet, second: HfstNet) -> Comparison:
    """Whether the nets pair the same strings with the same weights, however they align them. Flags are symbols."""
    with limits.blaming("the comparison of the nets"):
        return equivalence.compare(first._core, second._core)


def compare_rules(first: Sequence[HfstNet], second: Sequence[HfstNet]) -> Comparison:
    """Whether two sets of two-level rules accept the same strings of pairs.

    If they differ, the witness is a string of pairs that only one set accepts. Its two sides are aligned, with `0`
    for the empty symbol and `?` for a symbol that no rule knows.
    """
    with limits.blaming("the comparison of the rules"):
        system = hfst_rules.rule_system([_without_markers(rule._core) for rule in (*first, *second)])
        word, first_accepts, is_sure = rule_equivalence.compare(system, len(first))
    if word is None:
        return Comparison(on_a_sample=not is_sure)
    shown = {**dict.fromkeys(RESERVED, "?"), EMPTY: "0"}
    upper, lower = (tuple(shown.get(pair[side], pair[side]) for pair in word) for side in (0, 1))
    return Comparison(Witness(upper, lower, *((0.0, math.inf) if first_accepts else (math.inf, 0.0))))


def compare_archives(first: Input, second: Input) -> str | None:
    """A text that two pmatch archives match differently, or None if there is none in a sample."""
    from lexfst.runtime.nets.pattern_comparison import differing_text

    with limits.blaming("the comparison of the archives"):
        return differing_text(*(pmhfst.read(given.name, given.data) for given in (first, second)))


def _without_markers(rule: Transducer) -> Transducer:
    """Drop from the alphabet the unused auxiliary symbols that hfst-twolc leaves there."""
    used = {name for pair in rule.pairs() for name in pair}
    return without_symbols(rule, {name for name in rule.symbols if name.startswith("__HFST_TWOLC_")} - used)
