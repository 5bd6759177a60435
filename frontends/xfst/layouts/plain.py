"""lexfst's own wording of reports. The layouts of foma and HFST override the parts that differ."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexfst.frontends.regex.environment import Function
from lexfst.frontends.xfst.command_names import GROUPS
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Command
from lexfst.frontends.xfst.variables import Variables, shown
from lexfst.runtime.nets.paths import count_paths
from lexfst.runtime.nets.symbols import OTHER, RESERVED, Pair, parse_flag, show_pair
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import counted

LEAVING_A_NET = frozenset(
    [
        *(name for group in ("Combining", "Top net", "No effect") for name in GROUPS[group]),
        *(name for name in GROUPS["Files"] if name.startswith("read")),
        *("regex", "push defined", "load stack"),
    ]
)
"""The commands that push a net or work on the top one. foma and HFST then print its size."""


class FinishedCommand(NamedTuple):
    """A command that has run, with the states around it."""

    command: Command
    before: State
    after: State

    def new_nets(self) -> list[Transducer]:
        """The nets that the command pushed, in that order. If the stack did not grow, the top net."""
        count = min(len(self.after.stack), max(1, len(self.after.stack) - len(self.before.stack)))
        return [step.result() for step in reversed(self.after.top(self.command.token, count))]


def arcs_by_pair(net: Transducer) -> Counter[Pair]:
    arcs = (arc for state in range(net.graph.states) for arc in net.graph.arcs_of(state))
    return Counter((net.symbols[upper], net.symbols[lower]) for upper, lower, _, _ in arcs)


def peer_label(pair: Pair, spellings: Mapping[str, str]) -> str:
    """An arc's label in the `print net` of foma or HFST."""
    upper, lower = (spellings.get(name, name) for name in pair)
    return "?:?" if pair == (OTHER, OTHER) else upper if pair[0] == pair[1] else f"<{upper}:{lower}>"


def known_symbols(net: Transducer) -> list[str]:
    return sorted(net.symbols[len(RESERVED) :])


class Layout:
    """A method that returns a string gives one line. The others give several lines."""

    identity = "?"  # how to show the unknown symbol that is mapped to itself
    lists_all = False  # all words of a finite net are listed, even on the screen
    cuts_loops = False  # an endless list of words is bounded by the cycle-cutoff variables, not by a count
    ellipsis = True  # a list that is cut ends with three dots
    writes_endless = True  # if False, listing the words of a cyclic net to a file writes no file
    shortest_is_path = False  # `print shortest-string` shows a path, and not a string of each side
    has_status = False

    def status(self, done: FinishedCommand) -> Iterable[str]:
        """What a command says besides its result."""
        return ()

    # Single lines

    def verdict(self, holds: bool) -> str:
        return f"{int(holds)} (1 = TRUE, 0 = FALSE)"

    def pair(self, upper: str, lower: str) -> str:
        """A pair of two different symbols within a word. Either may be empty."""
        return f"{upper or 0}:{lower or 0}"

    def size(self, net: Transducer) -> str:
        paths = count_paths(net.graph)
        counts = [counted(net.graph.states, "state"), counted(net.graph.arc_count, "arc")]
        return f"{', '.join(counts)}, {'cyclic' if paths is None else counted(paths, 'path')}."

    def name(self, net: Transducer) -> str:
        return net.name or "No name."

    def shortest_size(self, side: str, size: int) -> str:
        """The length of a shortest string. `side` is empty if the net is a language."""
        return f"{side.capitalize()}: {size}" if side else str(size)

    def variable(self, name: str, value: str) -> str:
        return f"{name} = {value}"

    def stack_size(self, size: int) -> str:
        return str(size)

    def function(self, name: str, function: Function, text: str) -> str:
        return f"{name}({', '.join(function.parameters)})"

    def arc_label(self, pair: Pair) -> str:
        return show_pair(pair) if pair[0] == pair[1] != OTHER else f"<{show_pair(pair)}>"

    # One net

    def random_words(self, words: Sequence[str]) -> Iterable[str]:
        return words

    def sigma(self, net: Transducer, variables: Variables) -> Iterable[str]:
        return self._listed("Sigma", known_symbols(net), ["?"] * net.has_unknowns())

    def flags(self, net: Transducer) -> Iterable[str]:
        return self._listed("Flags", [name for name in known_symbols(net) if parse_flag(name)])

    def labels(self, net: Transducer) -> Iterable[str]:
        return self._listed("Labels", sorted(map(show_pair, net.pairs())))

    def label_tally(self, net: Transducer) -> Iterable[str]:
        return sorted(f"{show_pair(pair)}\t{count}" for pair, count in arcs_by_pair(net).items())

    def heading(self, net: Transducer, variables: Variables) -> Iterable[str]:
        """What `print net` shows before the states."""
        return self.sigma(net, variables)

    def states(self, net: Transducer) -> Iterator[str]:
        graph = net.graph
        labels = {pair: self.arc_label(names) for pair, names in zip(graph.labels(), net.pairs(), strict=True)}
        names = [f"{'f' * (graph.final(state) != math.inf)}s{state}" for state in range(graph.states)]

        def weighing(weight: float) -> str:
            return f"/{weight:g}" if weight not in (0, math.inf) else ""

        for state, name in enumerate(names):
            arcs = [
                f"{labels[upper, lower]}{weighing(weight) if weight else ''} -> {names[target]}"
                for upper, lower, weight, target in graph.arcs_of(state)
            ]
            mark = "S" if state == graph.start else ""
            yield f"{mark}{name}{weighing(graph.final(state))}:\t{', '.join(arcs) or '(no arcs)'}."

    def _listed(self, heading: str, items: Sequence[str], uncounted: Sequence[str] = ()) -> list[str]:
        return [f"{heading}: {' '.join([*uncounted, *items])}", f"Size: {len(items)}."]

    # The state

    def stack(self, state: State) -> Iterable[str]:
        return [f"{depth}: {self.size(step.result())}" for depth, step in enumerate(state.stack)]

    def defined(self, state: State) -> Iterable[str]:
        return [
            *(f"{name}\t{self.size(step.result())}" for name, step in state.nets.items()),
            *self.functions(state),
        ]

    def functions(self, state: State) -> list[str]:
        functions = state.overloads(state.functions).items()
        return [self.function(name, function, state.texts[name, count]) for (name, count), function in functions]

    def lists(self, lists: Mapping[str, Sequence[str]], is_named: bool) -> Iterable[str]:
        """All lists, or the one that the command names."""
        return [f"{name}\t{' '.join(symbols)}" for name, symbols in lists.items()]

    def variables(self, variables: Variables) -> Iterable[str]:
        return [self.variable(name, shown(value)) for name, value in sorted(variables.items())]
