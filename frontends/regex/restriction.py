"""`centre => left _ right , ...`: the words in which every occurrence of the centre has one of the contexts."""

from collections.abc import Sequence

from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.rule_parts import Context
from lexfst.frontends.regex.symbol_classes import EDGE, SymbolClasses
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.graph_ops import SCRATCH, concat, subtract
from lexfst.runtime.nets.symbols import flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal


def restrict(centre: Transducer, contexts: Sequence[Context], notation: Notation) -> Transducer:
    """Forbid the centre at each place where no context holds.

    A marker stands for one occurrence of the centre. From all words with one marker, subtract those in which a
    context holds round it. What is left, with the centre in place of the marker, is forbidden.
    """
    classes = SymbolClasses([centre, *(half for context in contexts for half in context)], [], notation.hides_flags)
    word = graph_ops.any_string((number, number) for number in classes.symbols)
    anything = graph_ops.any_string((number, number) for number in [EDGE, *classes.symbols])
    edge, site = graph_ops.pairs([(EDGE, EDGE)]), graph_ops.pairs([(SCRATCH, SCRATCH)])
    takes_edge = notation.edge_in_centres and BOUNDARY in centre.symbols
    wrong = concat([anything, site, anything] if takes_edge else [edge, word, site, word, edge])
    for context in contexts:
        left, right = map(classes.over_classes, context)
        wrong = minimal(subtract(wrong, graph_ops.sites(left, right, anything, SCRATCH)))
    allowed = minimal(graph_ops.avoiding(concat([edge, word, edge]), wrong, SCRATCH, classes.over_classes(centre)))
    banned = flags_in(classes.table.names) if notation.complements_lack_flags else {}

    def copies(number: int, _: int) -> list[graph_ops.Labels]:
        return [(0, 0)] if number == EDGE else [pair for pair in classes.copies(number) if pair[0] not in banned]

    return classes.finished(allowed.relabelled(copies))
