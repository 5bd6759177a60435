"""A lexicon under a cascade: each level is a system of two-level rules, or a net to compose with."""

from collections.abc import Sequence
from functools import partial

from lexfst.frontends.session import Session
from lexfst.runtime.nets.relations import compose_nets
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel import composition
from lexfst.runtime.twolevel.rules import RuleSystem


def cascade(net: Transducer, levels: Sequence[RuleSystem | Transducer], session: Session) -> Transducer:
    for level in levels:
        if isinstance(level, Transducer):
            with session.stage("composition"), limits.blaming("the composition"):
                net = compose_nets(net, level)
            continue
        session.journal.warnings += composition.mismatches(net, level)
        with limits.blaming("the lexicon under these rules", partial(getattr, level, "place")):
            with session.stage("composition"):
                net = composition.product(net, level)
            with session.stage("result: minimize"):
                net = net.minimized()
    return net
