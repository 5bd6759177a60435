"""A lexicon under a cascade: each level is a system of two-level rules, or a net to compose with."""

from collections.abc import Sequence
from functools import partial

from lexfst.frontends.session import Session
from lexfst.runtime.nets.relations import compose_nets
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel.composition import draft
from lexfst.runtime.twolevel.mismatches import mismatches
from lexfst.runtime.twolevel.rules import RuleSystem


def cascade(net: Transducer, levels: Sequence[RuleSystem | Transducer], session: Session) -> Transducer:
    for level in levels:
        if isinstance(level, Transducer):
            with session.stage("composition"), limits.blaming("the composition"):
                net = compose_nets(net, level)
            continue
        session.journal.warnings += mismatches(net, level)
        with limits.blaming("the lexicon under these rules", partial(getattr, level, "place")):
            with session.stage("composition"):
                unfinished = draft(net, level)
            _, seconds = session.journal.timings[-1]
            session.journal.timings.append((f"  its route: {unfinished.route}", seconds))
            with session.stage("result: minimize"):
                net = unfinished.net.minimized()
    return net
