"""Reports and status lines as hfst-xfst prints them, with its question marks where it counts nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from lexfst.frontends.regex.environment import Function
from lexfst.frontends.xfst import syntax
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.layouts.plain import (
    LEAVING_A_NET,
    FinishedCommand,
    Layout,
    arcs_by_pair,
    known_symbols,
    peer_label,
)
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.variables import IGNORED, Variables, full_name, shown
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME, Pair
from lexfst.runtime.nets.transducer import Transducer

_NO_SIZE = "? bytes. ? states, ? arcs, ? paths."
_SILENT = (
    *("compact sigma", "eliminate flag", "eliminate flags", "twosided flag-diacritics"),
    *("substitute defined", "substitute label", "compile-replace lower", "compile-replace upper"),
)
_WITH_SIZE = LEAVING_A_NET.difference(_SILENT) | {"turn stack", "rotate stack"}


class HfstLayout(Layout):
    lists_all = True
    cuts_loops = True
    ellipsis = False
    shortest_is_path = True
    has_status = True

    def status(self, done: FinishedCommand) -> Iterator[str]:
        command, before, after = done
        if not after.variables["verbose"]:
            return
        match command:
            case syntax.Define(name=name):
                yield f"{'Redefined' if name.text in before.nets else 'Defined'} '{name.text}'"
            case syntax.DefineFunction(name=name, parameters=parameters):
                verb = "Redefined" if name.text in before.functions else "Defined"
                yield f"{verb} function '{name.text}(@{len(parameters)})"
            case syntax.Simple(token, [spelling, value]) if token.kind == "set":
                if (variable := full_name(spelling.text, CONVENTIONS["hfst"])) and not value.text.isdigit():
                    yield self.variable(variable, value.text)
            case syntax.Simple(token) if token.kind == "quit":
                yield "."
            case _ if command.token.kind in _WITH_SIZE:
                for net in done.new_nets():
                    states = 0 if net.graph.is_empty() else net.graph.states
                    yield f"? bytes. {states} states, {net.graph.arc_count} arcs, ? paths"
                    yield from self.heading(net, after.variables)

    def verdict(self, holds: bool) -> str:
        return f"{int(holds)}, (1 = TRUE, 0 = FALSE)"

    def pair(self, upper: str, lower: str) -> str:
        return f"{upper}:{lower}" if lower else upper

    def size(self, net: Transducer) -> str:
        return _NO_SIZE

    def name(self, net: Transducer) -> str:
        return f"Name {net.name}" if net.name else super().name(net)

    def variable(self, name: str, value: str) -> str:
        return f"variable {name} = {value}"

    def function(self, name: str, function: Function, text: str) -> str:
        return f"{name}({','.join(function.parameters)})".rjust(10) + f" {text}"

    def arc_label(self, pair: Pair) -> str:
        return peer_label(pair, {EMPTY: "0", OTHER: "?", SAME: "?", "?": '"?"'})

    def sigma(self, net: Transducer, variables: Variables) -> Iterable[str]:
        used = {name for pair in net.pairs() for name in pair}
        marks = {OTHER: "?", SAME: "@" if variables.get("print-foma-sigma") == "ON" else "?"}
        unknown = dict.fromkeys(mark for name, mark in marks.items() if name in used)
        known = [f'"{name}"' if name in marks.values() else name for name in known_symbols(net)]
        return [f"Sigma: {', '.join([*unknown, *known])}", f"Size: {len(known)}."]

    def labels(self, net: Transducer) -> Iterable[str]:
        return [f"Labels: {', '.join(map(_label, sorted(net.pairs())))}", f"Size: {len(net.pairs())}"]

    def label_tally(self, net: Transducer) -> Iterable[str]:
        tally = enumerate(sorted(arcs_by_pair(net).items()), 1)
        return ["   ".join(f"{number}. {_label(pair)} {count}" for number, (pair, count) in tally)]

    def heading(self, net: Transducer, variables: Variables) -> Iterable[str]:
        return self.sigma(net, variables) if variables.get("print-sigma") == "ON" else ()

    def stack(self, state: State) -> Iterable[str]:
        return [f"{depth:10}: {_NO_SIZE}" for depth in range(len(state.stack))]

    def defined(self, state: State) -> Iterable[str]:
        nets = [f"{name:>10} {state.texts.get(name, '<net taken from stack>')}" for name in sorted(state.nets)]
        return [*(nets or ["No defined symbols."]), *(self.functions(state) or ["No function definitions."])]

    def lists(self, lists: Mapping[str, Sequence[str]], is_named: bool) -> Iterable[str]:
        lines = [f"{name:>10}{':' * is_named} {' '.join(sorted({*lists[name]}))} " for name in sorted(lists)]
        return lines or ["No lists defined."]

    def variables(self, variables: Variables) -> Iterable[str]:
        return [f"{name:>20}: {shown(value):>6}" for name, value in sorted({**IGNORED, **variables}.items())]


def _label(pair: Pair) -> str:
    return ":".join(dict.fromkeys(pair))
