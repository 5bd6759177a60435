"""A lexicon under a cascade: each level is a system of two-level rules, or a net to compose with."""

from collections.abc import Callable, Sequence
from functools import partial

from lexfst.runtime.nets import mixing
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Place, warning
from lexfst.runtime.plumbing.work_log import WorkLog
from lexfst.runtime.twolevel.compose_intersect import compose_unminimized
from lexfst.runtime.twolevel.rules import RuleSystem
from lexfst.runtime.twolevel.symbol_mismatches import mismatches

Level = RuleSystem | Transducer
Announce = Callable[[str], None] | None  # is told the name of each stage as it begins


def apply(net: Transducer, levels: Sequence[Level], log: WorkLog, announce: Announce = None) -> Transducer:
    """The minimal net under each level in turn."""
    for level in levels:
        if isinstance(level, Transducer):
            with log.stage("composition", announce), limits.blaming("the composition"):
                net = mixing.compose(net, level)
            continue
        with limits.blaming("the lexicon"):
            net = mixing.before_rules(net, level.symbols)
        log.warnings += mismatches(net, level)
        with limits.blaming("the lexicon under these rules", partial(getattr, level, "place")):
            with log.stage("composition", announce):
                unfinished = compose_unminimized(net, level)
            _, seconds = log.timings[-1]
            log.timings.append((f"  its route: {unfinished.route}", seconds))
            with log.stage("result: minimize", announce):
                net = unfinished.net.minimized()._replace(is_text=(net.is_text[0], False))
    return net


def apply_or_warn(
    net: Transducer,
    levels: Sequence[Level],
    log: WorkLog,
    announce: Announce = None,
    names: Sequence[str | None] = (),
) -> Transducer:
    """Like `apply`, but if the result is empty, warn of the first level that left no word.

    `names` has the file of each level.
    """
    result = apply(net, levels, log, announce)
    if result.is_empty() and not net.is_empty():
        number = _first_emptying(net, levels)
        name = names[number] if number < len(names) else None
        which = "these rules" if name else f"level {number + 1} of the rules"
        hint = "'lexfst explain' shows what stops a word."
        log.warnings.append(
            warning(
                "empty-net", f"the result is empty: no word passes {which}", Place(name) if name else None, hint
            )
        )
    return result


def _first_emptying(net: Transducer, levels: Sequence[Level]) -> int:
    for number, level in enumerate(levels[:-1]):
        net = apply(net, [level], WorkLog())
        if net.is_empty():
            return number
    return len(levels) - 1
