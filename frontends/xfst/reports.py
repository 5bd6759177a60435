"""The text that `print`, `write`, `test` and `apply` give."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.files import Host
from lexfst.frontends.xfst.variables import Variables
from lexfst.frontends.xfst.walks import Path, Walker, shortest_first
from lexfst.runtime.nets import operations
from lexfst.runtime.nets.flags import eliminate_flags
from lexfst.runtime.nets.lookup import Answer, Lookup
from lexfst.runtime.nets.paths import count_paths
from lexfst.runtime.nets.symbols import EMPTY, OTHER, RESERVED, SAME, Pair, parse_flag, show_pair
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import counted

_MISS = "???"
_RANDOM_WORDS = 15
_SOME_WORDS = 100  # of a net whose words are too many to list


class Layout(NamedTuple):
    """The details in which the xfsts print differently."""

    verdict: str = "{} (1 = TRUE, 0 = FALSE)"
    identity: str = "?"  # the unknown symbol that is mapped to itself
    separator: str = " "  # in lists of symbols
    lists_all: bool = False  # the words of a finite net, even to the screen
    cuts_loops: bool = False  # endless words are cut by the cycle-cutoff variables, and not by their number
    ellipsis: bool = True  # a list that is cut ends with three dots


LAYOUTS = {
    "lexfst": Layout(),
    "foma": Layout(identity="@", ellipsis=False),
    "hfst": Layout("{}, (1 = TRUE, 0 = FALSE)", separator=", ", lists_all=True, cuts_loops=True, ellipsis=False),
}


def size_of(net: Transducer) -> str:
    paths = count_paths(net.graph)
    counts = [counted(net.graph.states, "state"), counted(net.graph.arc_count, "arc")]
    return f"{', '.join(counts)}, {'cyclic' if paths is None else counted(paths, 'path')}."


class Reporter:
    """Each method gives lines."""

    def __init__(self, layout: Layout, variables: Variables, host: Host, chance: random.Random) -> None:
        self._layout = layout
        self._variables = variables
        self._host = host
        self._chance = chance
        self._obeying = bool(variables["obey-flags"])

    def report(self, command: Token, net: Transducer, most: int | None, to_file: bool) -> Iterable[str]:
        verb, _, subject = command.kind.partition(" ")
        if verb == "write":
            return self._written(subject, net, command)
        if subject.startswith("random-"):
            found = Walker(net, obeying=self._obeying).random_paths(most or _RANDOM_WORDS, self._chance)
            return [self._line(path, subject.removeprefix("random-")) for path in found]
        if subject.endswith(("words", "pairs")):
            return self._words(net, subject.removesuffix("-words"), most, to_file)
        if "-string" in subject:
            return self._extremes(net, subject.startswith("longest"), subject.endswith("size"))
        return self._description(subject, net)

    def verdict(self, holds: bool) -> str:
        return self._layout.verdict.format(int(holds))

    # Words

    def answers(self, net: Transducer, upward: bool, words: Sequence[str]) -> Iterator[list[str]]:
        """The lines for each word."""
        in_detail = self._variables["print-pairs"] or self._variables["print-space"]
        lookup = Lookup(net, upward, self._obeying, bool(self._variables["show-flags"]))
        walker = Walker(net, upward, self._obeying)
        side = "words" if self._variables["print-pairs"] else "upper" if upward else "lower"
        for word in words:
            answer = Answer([]) if in_detail else lookup.exact(word)
            outputs, note = answer.outputs, answer.note
            if in_detail or (note and self._layout.cuts_loops):
                paths = islice(
                    walker.paths(word, int(self._variables["lookup-cycle-cutoff"])), limits.current().results
                )
                lightest: dict[str, float] = {}
                for path in sorted(paths, key=lambda path: path.weight):
                    lightest.setdefault(self._spell(path, side), path.weight)
                outputs = list(lightest.items())
            lines = [self._weighed(text.replace(OTHER, "?"), weight) for text, weight in outputs] or [_MISS]
            yield lines + ["..."] * bool(note and self._layout.ellipsis)

    def _words(self, net: Transducer, side: str, most: int | None, to_file: bool) -> Iterator[str]:
        has_flags = self._obeying and any(parse_flag(name) for pair in net.pairs() for name in pair)
        if side in ("upper", "lower") and not (has_flags and side == "lower"):  # flags are obeyed on the upper side
            net = operations.project(net, lower=side == "lower")
        endless = net.graph.topological_order() is None
        if most is None and not (self._layout.cuts_loops if endless else to_file or self._layout.lists_all):
            most = _SOME_WORDS
        if most is None and endless:
            most = limits.current().results
        if (endless and self._layout.cuts_loops) or (has_flags and self._variables["show-flags"]):
            paths = Walker(net, obeying=self._obeying).paths(None, int(self._variables["print-words-cycle-cutoff"]))
        else:
            paths = shortest_first(net, has_flags)
        lines: Iterator[str] = (self._line(path, side) for path in paths)
        lines = _distinct(lines) if has_flags else lines
        yield from islice(lines, most)
        if self._layout.ellipsis and not to_file and next(lines, None) is not None:
            yield "..."

    def _line(self, path: Path, side: str) -> str:
        sides = ["upper", "lower"] if side == "pairs" else [side]
        return self._weighed("\t".join(self._spell(path, each) for each in sides), path.weight)

    def _weighed(self, text: str, weight: float) -> str:
        return f"{text}\t{weight:.{self._variables['precision']}f}" if self._variables["print-weight"] else text

    def _spell(self, path: Path, side: str) -> str:
        """One side of a path, or for `words` its pairs."""
        parts = []
        for pair in path.pairs:
            upper, lower = (self._visible(name) for name in pair)
            both = upper if upper == lower and pair[0] != OTHER else f"{upper or 0}:{lower or 0}"
            parts.append(upper if side == "upper" else lower if side == "lower" else both)
        return (" " if self._variables["print-space"] else "").join(filter(None, parts))

    def _visible(self, name: str) -> str:
        if name == EMPTY or (parse_flag(name) and not self._variables["show-flags"]):
            return ""
        return {SAME: self._layout.identity, OTHER: "?"}.get(name, name)

    def _extremes(self, net: Transducer, longest: bool, as_size: bool) -> Iterator[str]:
        net = eliminate_flags(net) if self._obeying else net
        sides = {"": False} if operations.is_language(net) else {"Upper: ": False, "Lower: ": True}
        for heading, lower in sides.items():
            language = operations.project(net, lower)
            path = _longest(language) if longest else next(shortest_first(language), None)
            if path is None:
                yield f"{heading}there is no {'string' if net.graph.is_empty() else 'longest string'}"
            else:
                yield f"{heading}{len(path.pairs) if as_size else self._spell(path, 'upper')}"

    # The net itself

    def _written(self, format: str, net: Transducer, command: Token) -> Iterable[str]:
        if format == "att":
            epsilon, weights = str(self._variables["att-epsilon"]), bool(self._variables["print-weight"])
            return self._host.att(net, epsilon, weights).split("\n")[:-1]
        if format in ("prolog", "dot"):
            return (self._host.prolog(net) if format == "prolog" else self._host.dot(net)).split("\n")[:-1]
        if net.graph.topological_order() is None or net.has_unknowns():
            raise command.error("the top net has no end of words, so they cannot be written")
        if format == "text" and not operations.is_language(net):
            raise command.error("the top net has pairs, which a word list cannot hold", "Use 'write spaced-text'.")
        if format == "text":
            return self._words(net, "upper", None, to_file=True)
        return (line for path in Walker(net, obeying=False).paths(None, 0) for line in _spaced(path))

    def _description(self, subject: str, net: Transducer) -> Iterator[str]:
        graph, known = net.graph, sorted(net.symbols[len(RESERVED) :])
        if subject == "size":
            yield size_of(net)
        elif subject == "name":
            yield net.name or "No name."
        elif subject == "flags":
            yield from self._listed("Flags", [name for name in known if parse_flag(name)])
        elif subject == "labels":
            yield from self._listed("Labels", sorted(map(show_pair, net.pairs())))
        elif subject == "label-tally":
            arcs = (arc for state in range(graph.states) for arc in graph.arcs_of(state))
            tally = Counter(show_pair((net.symbols[upper], net.symbols[lower])) for upper, lower, _, _ in arcs)
            yield from (f"{label}\t{count}" for label, count in sorted(tally.items()))
        else:
            unknown = {self._visible(name) for pair in net.pairs() for name in pair if name in (OTHER, SAME)}
            yield from self._listed("Sigma", known, sorted(unknown))
        if subject == "net":
            yield from self._states(net)

    def _listed(self, heading: str, items: Sequence[str], uncounted: Sequence[str] = ()) -> list[str]:
        return [f"{heading}: {self._layout.separator.join([*uncounted, *items])}", f"Size: {len(items)}."]

    def _states(self, net: Transducer) -> Iterator[str]:
        graph = net.graph

        def name(state: int) -> str:
            return f"{'f' * (graph.final(state) != math.inf)}s{state}"

        def weighing(weight: float) -> str:
            return f"/{weight:g}" if weight not in (0, math.inf) else ""

        def label(pair: Pair) -> str:
            return show_pair(pair) if pair[0] == pair[1] != OTHER else f"<{show_pair(pair)}>"

        for state in range(graph.states):
            arcs = [
                f"{label((net.symbols[upper], net.symbols[lower]))}{weighing(weight)} -> {name(target)}"
                for upper, lower, weight, target in graph.arcs_of(state)
            ]
            mark = "S" if state == graph.start else ""
            yield f"{mark}{name(state)}{weighing(graph.final(state))}:\t{', '.join(arcs) or '(no arcs)'}."


def _distinct(lines: Iterable[str]) -> Iterator[str]:
    """Each line once. Paths without end may spell the same few lines, so a long run of repeats ends the list."""
    seen: set[str] = set()
    repeats = 0
    for line in lines:
        repeats = repeats + 1 if line in seen else 0
        if repeats > limits.current().results:
            return
        if not repeats:
            seen.add(line)
            yield line


def _spaced(path: Path) -> list[str]:
    """An entry of spaced text, with the empty line after it."""
    sides = [
        " ".join({EMPTY: "0", "0": "%0"}.get(pair[side], pair[side]) for pair in path.pairs) for side in (0, 1)
    ]
    return [*dict.fromkeys(side or "0" for side in sides), ""]


def _longest(language: Transducer) -> Path | None:
    """None if the language is empty or infinite."""
    graph, order = language.graph, language.graph.topological_order()
    if order is None or graph.is_empty():
        return None
    lengths = [0] * graph.states
    for state in reversed(order):
        lengths[state] = max((lengths[arc[3]] + 1 for arc in graph.arcs_of(state)), default=0)
    pairs, state = [], graph.start
    while lengths[state]:
        label, _, _, state = max(graph.arcs_of(state), key=lambda arc: lengths[arc[3]])
        pairs.append((language.symbols[label],) * 2)
    return Path(tuple(pairs), 0.0)
