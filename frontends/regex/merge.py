"""Merge: filling the slots of a template, in order, with the symbols of a root or a vowel pattern.

A *slot* is a symbol of the template that names a list. With the lists C = k t b and V = a i:

    {ktb} .m>. {CVCVC}     is     kVtVb
    {kVtVb} .<m. [a+]      is     katab
"""

from collections.abc import Iterable, Mapping, Sequence

from lexfst.runtime.nets import alphabets, composition, graph_ops
from lexfst.runtime.nets.state_search import Step, explored
from lexfst.runtime.nets.transducer import Transducer, minimal, project


def merge(filler: Transducer, template: Transducer, lists: Mapping[str, Sequence[str]]) -> Transducer:
    """A slot that the filler's next symbol does not fit stays as it is. Only the fullest fillings are kept."""
    table, graphs = alphabets.aligned([template, filler])
    frame, filling = map(minimal, graphs)
    slots = {
        table.labels[name]: {table.labels.get(x) for x in lists[name]} for name in lists if name in table.labels
    }
    codes: dict[tuple[int, int], int] = {}  # a label for each slot with the symbol that fills it

    def steps(states: tuple[int, int]) -> Iterable[Step[tuple[int, int]]]:
        offered = filling.arcs_of(states[1])
        for label, _, weight, target in frame.arcs_of(states[0]):
            fitting = [arc for arc in offered if arc[0] in slots.get(label, ())]
            for symbol, _, extra, after in fitting:
                code = codes.setdefault((label, symbol), len(table.names) + len(codes))
                yield Step(code, (target, after), weight + extra)
            if not fitting:
                yield Step(label, (target, states[1]), weight)

    def final(states: tuple[int, int]) -> float:
        return frame.final(states[0]) + filling.final(states[1])

    merged = explored((frame.start, filling.start), steps, final)
    # A filling is dropped if another one fills all the slots that it fills, and at least one more.
    refilled = [
        (code, other) for (slot, _), code in codes.items() for (same, _), other in codes.items() if slot == same
    ]
    opened = [(code, slot) for (slot, _), code in codes.items()]
    no_better = graph_ops.any_string([*frame.labels(), *refilled, *opened])
    worse = minimal(graph_ops.concat([no_better, graph_ops.pairs(opened), no_better]))
    best = graph_ops.subtract(merged, project(composition.compose(merged, worse), lower=True))
    symbols = {code: symbol for (_, symbol), code in codes.items()}
    return alphabets.finished(table, best.relabelled(lambda label, _: [(symbols.get(label, label),) * 2]))
