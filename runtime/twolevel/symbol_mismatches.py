"""Warnings about symbols on which a lexicon and its rules do not agree."""

from collections.abc import Sequence

from lexfst.runtime.nets import paths
from lexfst.runtime.nets.symbols import IDENTITY, SymbolTable, show_symbol, visible
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, warning
from lexfst.runtime.twolevel.realizations import choices_for
from lexfst.runtime.twolevel.rules import RuleSystem

_MOST_EXAMPLES = 3


def mismatches(lexicon: Transducer, system: RuleSystem) -> list[Diagnostic]:
    """Warn of symbols on the lexicon's lower side that the rules drop, or that they have never heard of."""
    table = SymbolTable((*lexicon.symbols, *system.symbols))
    choices = choices_for(system, table).of_label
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
