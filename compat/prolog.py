"""Nets as Prolog facts, as xfst, foma and HFST write them.

network(N).
symbol(N, "q").             a symbol that is on no arc
arc(N, 0, 1, "a":"0").      "0" is epsilon and "?" an unknown symbol; "%0" and "%?" are those characters
final(N, 1, 1.5).           HFST adds weights
"""

import re
from collections.abc import Sequence

from lexfst.runtime.kernels.formats.att_lines import write_lines
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, OTHER, RESERVED, SAME, UNKNOWN, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_MEANT = {"0": EMPTY, "?": OTHER, "%0": "0", "%?": "?"}
_SPELT = {symbol: text for text, symbol in _MEANT.items()} | {SAME: "?"}
_SYMBOL = r'"((?:[^"\\]|\\.)+|\\)"'  # foma leaves a backslash as it is
_WEIGHT = r"(?:,\s*([^\s)]+))?"
_NETWORK = re.compile(r"network\((.*)\)\.")
_LONE_SYMBOL = re.compile(rf"symbol\([^,]*,\s*{_SYMBOL}\)\.")
_ARC = re.compile(rf"arc\([^,]*,\s*(\d+),\s*(\d+),\s*{_SYMBOL}(?::{_SYMBOL})?{_WEIGHT}\)\.")
_FINAL = re.compile(rf"final\([^,]*,\s*(\d+){_WEIGHT}\)\.")


def write(nets: Sequence[Transducer]) -> bytes:
    return b"\n".join(_facts(net, number) for number, net in enumerate(nets, 1))


def _quoted(symbol: str) -> str:
    if symbol in ("%0", "%?") or re.search("[\n\r\0]", symbol):
        raise error(f"Prolog facts cannot hold the symbol {symbol!r}", hint="Use --to hfst.")
    return '"' + _SPELT.get(symbol, symbol.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _facts(net: Transducer, number: int) -> bytes:
    name = re.sub(r"\W", "_", net.name)[:30] or f"net{number}"
    pairs, quoted = net.graph.labels(), [_quoted(symbol) for symbol in net.symbols]
    used = {label for pair in pairs for label in pair}
    unused = [quoted[label] for label in range(len(RESERVED), len(quoted)) if label not in used]
    head = f"network({name}).\n" + "".join(f"symbol({name}, {symbol}).\n" for symbol in unused)
    tails = {
        (x, y): (f", {quoted[x]}" if x == y != UNKNOWN else f", {quoted[x]}:{quoted[y]}").encode() for x, y in pairs
    }
    arc, final = (f"arc({name}, ".encode(), b", ", b", ", b").\n"), (f"final({name}, ".encode(), b", ", b").\n")
    return head.encode() + write_lines(net.graph, tails, arc, final, zeros=False)


def read(source: Source) -> list[Transducer]:
    nets: list[_Net] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        fact = line.strip()
        try:
            if match := _NETWORK.fullmatch(fact):
                nets.append(_Net(match[1]))
            elif fact and not fact.startswith(("#", "%")):
                nets[-1].add(fact)
        except (ValueError, IndexError, OverflowError):
            hint = 'A net is network(N). and then lines like arc(N, 0, 1, "a":"b"). and final(N, 1).'
            raise error(
                "this line is no Prolog fact about a net", Place(source.name, number, 1, line), hint
            ) from None
    if not nets:
        raise error("this file has no network(...) line", Place(source.name))
    return [Transducer(tuple(net.table.names), net.builder.finish(), net.name) for net in nets]


class _Net:
    def __init__(self, name: str) -> None:
        self.name, self.table, self.builder = name, SymbolTable(), GraphBuilder()
        self.states = {0: self.builder.add_state()}

    def add(self, fact: str) -> None:
        if match := _ARC.fullmatch(fact):
            source, target, upper, lower, weight = match.groups()
            above, below = self.label(upper), self.label(lower or upper)
            if above == UNKNOWN and not lower:
                above = below = IDENTITY
            self.builder.add_arc(self.state(source), above, below, float(weight or 0), self.state(target))
        elif match := _FINAL.fullmatch(fact):
            self.builder.set_final(self.state(match[1]), float(match[2] or 0))
        elif match := _LONE_SYMBOL.fullmatch(fact):
            self.label("%?" if match[1] == "?" else match[1])  # foma does not escape it here
        else:
            raise ValueError

    def state(self, field: str) -> int:
        if int(field) not in self.states:
            self.states[int(field)] = self.builder.add_state()
        return self.states[int(field)]

    def label(self, text: str) -> int:
        return self.table.add(_MEANT.get(text) or (re.sub(r'\\(["\\])', r"\1", text) if "\\" in text else text))
