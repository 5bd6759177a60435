"""AT&T text, in the spellings of HFST, foma, lttoolbox and SFST."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets.symbols import EMPTY, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_NAMED = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}


class Spelling(NamedTuple):
    epsilon: str
    escapes: dict[str, str]
    weights: bool
    arc_end: str = ""


HFST = Spelling("@0@", {" ": "@_SPACE_@", "\t": "@_TAB_@"}, True)
FOMA = Spelling("@0@", {}, False)
LTTOOLBOX = Spelling("ε", {"\t": "@_TAB_@"}, True, "\t")
SFST = Spelling("<>", {"\\": "\\\\", ":": "\\:"}, False)


def write(nets: Sequence[Transducer], spelling: Spelling) -> bytes:
    return "--\n".join("".join(_lines(net, spelling)) for net in nets).encode()


def _lines(net: Transducer, spelling: Spelling) -> Iterator[str]:
    graph, escapes = net.graph, str.maketrans(spelling.escapes)
    names = [spelling.epsilon, *(name.translate(escapes) for name in net.symbols[1:])]
    for label in {label for pair in graph.labels() for label in pair if label}:
        if names[label] == spelling.epsilon or re.search("[\t\n\r]", names[label]):
            raise error(
                f"this spelling of AT&T text cannot hold the symbol {net.symbols[label]!r}", hint="Use --to hfst."
            )
    if not graph.arc_count and graph.is_empty():  # no text at all would look like a failed copy
        yield f"0\t1\t{spelling.epsilon}\t{spelling.epsilon}\n"
    swap = {0: graph.start, graph.start: 0}
    for number in range(graph.states):
        state = swap.get(number, number)
        for upper, lower, weight, target in graph.arcs_of(state):
            tail = f"\t{weight:.6f}" if spelling.weights else ""
            yield f"{number}\t{swap.get(target, target)}\t{names[upper]}\t{names[lower]}{tail}{spelling.arc_end}\n"
        if (final := graph.final(state)) != math.inf:
            yield f"{number}\t{final:.6f}\n" if spelling.weights else f"{number}\n"


def symbol_table(symbols: Sequence[str]) -> bytes:
    """OpenFst splits a table's lines at blanks, so those are spelt as HFST spells them."""
    escapes = str.maketrans(HFST.escapes | {"\n": "@_NEWLINE_@"})
    return "".join(f"{name.translate(escapes)}\t{label}\n" for label, name in enumerate(symbols)).encode()


def read(source: Source) -> list[Transducer]:
    """The spelling is told from the text: ε and <> are epsilon unless HFST's name for it is in use."""
    text = source.text
    has_hfst_epsilon = "@0@" in text or EMPTY in text
    is_lttoolbox = not has_hfst_epsilon and re.search(r"(?m)\.\d+\t$", text) is not None
    is_sfst = not has_hfst_epsilon and re.search(r"(?m)\t(<>|\\:|\\\\)(\t|$)", text) is not None
    epsilons = {"@0@", *(["ε"] if is_lttoolbox else []), *(["<>"] if is_sfst else [])}
    nets = [_Net(epsilons, is_sfst)]
    for number, line in enumerate(text.split("\n"), 1):
        if line == "--":
            nets.append(_Net(epsilons, is_sfst))
        elif line.strip():
            fields = line.rstrip("\t").split("\t") if "\t" in line else line.split()
            try:
                nets[-1].add([*fields, "@0@"] if len(fields) == 3 else fields)
            except (ValueError, OverflowError):
                hint = "An arc is SOURCE TARGET INPUT OUTPUT [WEIGHT], and a final state is STATE [WEIGHT]."
                raise error("this line is not AT&T text", Place(source.name, number, 1, line), hint) from None
    return [Transducer(tuple(net.table.names), net.sketch.finish()) for net in nets]


class _Net:
    def __init__(self, epsilons: set[str], backslashes: bool) -> None:
        self.table = SymbolTable()
        self.sketch = Sketch()
        self.states = {0: self.sketch.add_state()}
        self.labels = dict.fromkeys(epsilons, 0)
        self.backslashes = backslashes

    def state(self, field: str) -> int:
        number = int(field)
        if number not in self.states:
            self.states[number] = self.sketch.add_state()
        return self.states[number]

    def label(self, field: str) -> int:
        if field not in self.labels:
            if not field:
                raise ValueError
            name = re.sub("|".join(_NAMED), lambda match: _NAMED[match[0]], field)
            self.labels[field] = self.table.add(re.sub(r"\\(.)", r"\1", name) if self.backslashes else name)
        return self.labels[field]

    def add(self, fields: list[str]) -> None:
        weight = float(fields.pop()) if len(fields) in (2, 5) else 0.0
        if len(fields) == 1:
            self.sketch.set_final(self.state(fields[0]), weight)
        else:
            source, target, upper, lower = fields
            self.sketch.add_arc(
                self.state(source), self.label(upper), self.label(lower), weight, self.state(target)
            )
