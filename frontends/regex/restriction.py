"""`centre => left _ right , ...`: the words in which every occurrence of the centre has one of the contexts."""

from collections.abc import Sequence

from lexfst.frontends.regex.classes import EDGE, Classes
from lexfst.frontends.regex.rules import Context
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.algebra import SCRATCH, concat, subtract
from lexfst.runtime.nets.transducer import Transducer, minimal


def restrict(centre: Transducer, contexts: Sequence[Context], hide_flags: bool) -> Transducer:
    """Mark one occurrence, take away the marked words that a context allows, and forbid what is left."""
    classes = Classes([centre, *(half for context in contexts for half in context)], [], hide_flags)
    word = algebra.any_string((number, number) for number in classes.symbols)
    anything = algebra.any_string((number, number) for number in [EDGE, *classes.symbols])
    edge, site = algebra.pairs([(EDGE, EDGE)]), algebra.pairs([(SCRATCH, SCRATCH)])
    wrong = concat([edge, word, site, word, edge])
    for context in contexts:
        left, right = map(classes.narrowed, context)
        wrong = minimal(subtract(wrong, algebra.sites(left, right, anything, SCRATCH)))
    allowed = minimal(algebra.avoiding(concat([edge, word, edge]), wrong, SCRATCH, classes.narrowed(centre)))
    return classes.finished(allowed.relabelled(lambda x, _: [(0, 0)] if x == EDGE else classes.copies(x)))
