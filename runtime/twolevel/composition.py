"""Intersecting composition: a lexicon under a system of rules, without ever intersecting the rules."""

from collections.abc import Sequence

from lexfst.runtime.kernels.product import Product
from lexfst.runtime.nets import paths
from lexfst.runtime.nets.symbols import (
    EDGE,
    EPSILON,
    IDENTITY,
    UNKNOWN,
    SymbolTable,
    flags_in,
    show_symbol,
    visible,
)
from lexfst.runtime.nets.transducer import Transducer, settle_unknowns, widen
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, warning
from lexfst.runtime.twolevel.rules import RuleSystem

Choices = list[list[tuple[int, int]] | None]
_MOST_EXAMPLES = 3


def compose_intersect(lexicon: Transducer, system: RuleSystem) -> Transducer:
    """The minimal net that maps the lexicon's upper side to what the rules make of its lower side."""
    return product(lexicon, system).minimized()


def product(lexicon: Transducer, system: RuleSystem) -> Transducer:
    """The same relation, not yet trimmed."""
    table = SymbolTable([*lexicon.symbols, *(name for name in system.symbols if name != EDGE)])
    unchanged = not lexicon.has_unknowns()
    graph = lexicon.graph if unchanged else lexicon.over(table)
    choices = choices_for(system, table)
    kernel = Product([(rule.graph, rule.labels) for rule in system.rules], len(system.pairs), choices)
    edge = 0 if system.edges == "none" else len(choices) - 1
    result = kernel.run(graph, edge, system.edges == "open", limits.current().states)
    if not unchanged or any(output == UNKNOWN for listed in choices for _, output in listed or ()):
        result = result.relabelled(settle_unknowns)
    return Transducer(tuple(table.names), result)


def choices_for(system: RuleSystem, table: SymbolTable) -> Choices:
    """For each label, and last for the edge, the pairs that may realize it with their outputs; None if unseen."""
    known = set(system.symbols)
    new = [label for label in table.ordinary() if table.names[label] not in known]
    choices: list[list[tuple[int, int]]] = [[] for _ in range(len(table.names) + 1)]
    for number, (upper, lower) in enumerate(system.pairs):
        output = EPSILON if lower == EDGE else table.labels[lower]
        if upper == EDGE:
            choices[-1].append((number, output))
            continue
        for read, written in widen(table.labels[upper], output, new):
            for label in (UNKNOWN, IDENTITY) if read in (UNKNOWN, IDENTITY) else (read,):
                choices[label].append((number, label if written == IDENTITY else written))
    unseen = {label for label in flags_in(table.names) if table.names[label] not in known}
    return [None if label in unseen else listed for label, listed in enumerate(choices)]


def mismatches(lexicon: Transducer, system: RuleSystem) -> list[Diagnostic]:
    """Warn of symbols on the lexicon's lower side that the rules drop, or that they have never heard of."""
    table = SymbolTable((*lexicon.symbols, *system.symbols))
    choices = choices_for(system, table)
    lower = sorted({label for _, label in lexicon.graph.labels() if label > IDENTITY})
    dropped = [label for label in lower if choices[label] == []]
    strange = [
        label
        for label in lower
        if choices[label] and len(name := table.names[label]) > 1 and name not in system.symbols
    ]
    found = []
    if dropped:
        message = f"the rules drop every word with {_names(dropped, table)} on its lower side"
        hint = "No pair has such a symbol as its upper side. Declare one in the Alphabet."
        found.append(warning("dropped-symbol", message, system.place, _examples(lexicon, dropped) + hint))
    if strange:
        message = f"the rules do not know {_names(strange, table)}, which will reach the surface unchanged"
        hint = "Declare a pair for each in the Alphabet, or correct the lexicon."
        found.append(warning("unknown-symbol", message, system.place, _examples(lexicon, strange) + hint))
    return found


def _names(labels: Sequence[int], table: SymbolTable) -> str:
    return listing((f"'{show_symbol(table.names[label])}'" for label in labels), 20)


def _examples(lexicon: Transducer, labels: Sequence[int]) -> str:
    texts = visible(lexicon.symbols)
    lines = []
    for label in labels[:_MOST_EXAMPLES]:
        upper, lower = paths.spell(lexicon.graph.shortest_path(label) or [], texts)
        lines.append(f"'{lexicon.symbols[label]}' is in {upper}:{lower}\n")
    return "".join(lines)
