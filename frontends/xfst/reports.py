"""The text that `print`, `write` and `apply` give."""

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.files import FileFormats
from lexfst.frontends.xfst.layouts import Layout
from lexfst.frontends.xfst.long_lists import Columns, all_paths, plain_answers
from lexfst.frontends.xfst.symbol_paths import Path, PathWalk, at_random, shortest_first
from lexfst.frontends.xfst.variables import Variables
from lexfst.runtime.kernels.algebra.reweighting import reweighted
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.flag_elimination import Flags, eliminate_flags
from lexfst.runtime.nets.lookup import Answer, Lookup
from lexfst.runtime.nets.pynini_conversion import to_fst
from lexfst.runtime.nets.symbols import EMPTY, OTHER, SAME, Pair, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_MISS = "???"
_RANDOM_WORDS = 15
_WORDS_AT_ONCE = 2000  # of a file to look up
_SOME_WORDS = 100  # of a net whose words are too many to list


class Reporter:
    """Makes the lines of a report. The `Layout` decides the wording where foma or HFST differs."""

    def __init__(
        self, layout: Layout, variables: Variables, formats: FileFormats, rng: random.Random, as_foma: bool
    ) -> None:
        self._layout = layout
        self._variables = variables
        self._formats = formats
        self._rng = rng
        self._as_foma = as_foma
        self._obeying = bool(variables["obey-flags"])
        self._separator = " " if variables["print-space"] else ""

    def report(self, command: Token, net: Transducer, most: int | None, to_file: bool) -> Iterable[str] | None:
        """The lines of a `print` or `write` command. None if the layout would not write the file at all."""
        verb, _, subject = command.kind.partition(" ")
        if verb == "write":
            return self._written(subject, net, command)
        if subject.startswith("random-"):
            found = at_random(net, self._obeyed(net), most or _RANDOM_WORDS, self._rng)
            lines = [self._line(path, subject.removeprefix("random-")) for path in found]
            return lines if subject == "random-pairs" else self._layout.random_words(lines)
        if subject.endswith(("words", "pairs")):
            if to_file and most is None and not self._layout.writes_endless and not _is_finite(net):
                return None
            return self._words(command, net, subject.removesuffix("-words"), most, to_file)
        if "-string" in subject:
            return self._shortest_or_longest(net, subject.startswith("longest"), subject.endswith("size"))
        return self._description(subject, net)

    # Words

    def answers(self, net: Transducer, upward: bool, words: Sequence[str], echoing: bool) -> Iterator[str]:
        """If `echoing`, an empty line and the word come before the lines of each word."""
        in_detail = self._variables["print-pairs"] or self._variables["print-space"]
        lookup = Lookup(net, upward, self._obeying, bool(self._variables["show-flags"]), self._as_foma)
        walker = self._walker(net, upward)
        side = "words" if self._variables["print-pairs"] else "upper" if upward else "lower"
        is_plain = echoing and not (in_detail or self._variables["print-weight"] or "\n" in "".join(net.symbols))
        for start in range(0, len(words), _WORDS_AT_ONCE):
            some = words[start : start + _WORDS_AT_ONCE]
            if is_plain and (text := plain_answers(lookup, some)):
                yield from _unsplit(text)
                continue
            for word in some:
                outputs, note, _ = Answer([]) if in_detail else lookup.exact(word)
                if in_detail or (note and self._layout.cuts_loops):
                    outputs = self._walked(walker, word, side)
                yield from ["", word] * echoing
                yield from [self._weighed(text.replace(OTHER, "?"), weight) for text, weight in outputs] or [_MISS]
                yield from ["..."] * bool(note and self._layout.ellipsis)

    def nearest(self, net: Transducer, words: Sequence[str]) -> Iterator[str]:
        """As in foma, each match is shown over the word, with `-` for a gap in either."""
        from lexfst.runtime.nets.nearest_words import NearestWords, aligned  # other scripts start sooner without it

        search = NearestWords(net, lower=False, as_foma=True, obey_flags=self._obeying)
        most, dearest = (int(self._variables[name]) for name in ("med-limit", "med-cutoff"))
        for word in words:
            matches, note = search.nearest(word, max(1, most), dearest)
            for symbols, cost in matches:
                pairs = aligned(symbols, search.symbols_of(word))
                yield from ("".join(pair[side] or "-" for pair in pairs) for side in (0, 1))
                yield from [f"Cost[f]: {cost:.0f}", ""]
            yield from ["..."] if note else [] if matches else [_MISS]

    def _obeyed(self, net: Transducer) -> Flags:
        """The flags to obey; none if no arc has one."""
        flags = flags_in(net.symbols, self._as_foma) if self._obeying else {}
        return flags if any(label in flags for pair in net.graph.labels() for label in pair) else {}

    def _walker(self, net: Transducer, upward: bool = False) -> PathWalk:
        return PathWalk(net, upward, self._obeying, self._as_foma)

    def _walked(self, walker: PathWalk, word: str, side: str) -> list[tuple[str, float]]:
        paths = islice(walker.paths(word, int(self._variables["lookup-cycle-cutoff"])), limits.current().results)
        lightest: dict[str, float] = {}
        for path in sorted(paths, key=lambda path: path.weight):
            lightest.setdefault(self._spell(path, side), path.weight)
        return list(lightest.items())

    def _words(self, command: Token, net: Transducer, side: str, most: int | None, to_file: bool) -> Iterable[str]:
        has_flags = bool(self._obeyed(net))
        if side in ("upper", "lower") and not (has_flags and side == "lower"):  # flags are obeyed on the upper side
            net = net_ops.project(net, lower=side == "lower")
        endless = not _is_finite(net)
        if most is None and not (self._layout.cuts_loops if endless else to_file or self._layout.lists_all):
            most = _SOME_WORDS
        if most is None and endless:
            most = limits.current().results
        if most is None and (every := self._all_words(command, net, side)) is not None:
            return every
        if (endless and self._layout.cuts_loops) or (has_flags and self._variables["show-flags"]):
            paths = self._walker(net).paths(None, int(self._variables["print-words-cycle-cutoff"]))
        else:
            paths = shortest_first(net, self._obeyed(net))
        lines: Iterator[str] = (self._line(path, side) for path in paths)
        lines = _distinct(lines) if has_flags else lines
        listed = list(islice(lines, most))
        return listed + ["..."] * (self._layout.ellipsis and not to_file and next(lines, None) is not None)

    def _all_words(self, command: Token, net: Transducer, side: str) -> Iterable[str] | None:
        spellers = [partial(self._spell_pair, side=each) for each in _columns(side)]
        precision = int(self._variables["precision"]) if self._variables["print-weight"] else None
        text = all_paths(
            net, Columns(spellers, self._separator, precision=precision), self._obeyed(net), command.place()
        )
        return None if text is None else _unsplit(text)

    def _line(self, path: Path, side: str) -> str:
        return self._weighed("\t".join(self._spell(path, each) for each in _columns(side)), path.weight)

    def _weighed(self, text: str, weight: float) -> str:
        return f"{text}\t{weight:.{self._variables['precision']}f}" if self._variables["print-weight"] else text

    def _spell(self, path: Path, side: str) -> str:
        """One side of a path, or for `words` its pairs."""
        return self._separator.join(filter(None, (self._spell_pair(pair, side) for pair in path.pairs)))

    def _spell_pair(self, pair: Pair, side: str) -> str:
        upper, lower = map(self._visible, pair)
        if side != "words":
            return upper if side == "upper" else lower
        return upper if upper == lower and pair[0] != OTHER else self._layout.pair(upper, lower)

    def _visible(self, name: str) -> str:
        if name == EMPTY or (parse_flag(name) and not self._variables["show-flags"]):
            return ""
        return {SAME: self._layout.identity, OTHER: "?"}.get(name, name)

    def _shortest_or_longest(self, net: Transducer, longest: bool, as_size: bool) -> Iterator[str]:
        net = eliminate_flags(net, as_foma=self._as_foma) if self._obeying else net
        if not longest and self._layout.shortest_is_path and (first := next(shortest_first(net), None)):
            yield str(len(first.pairs)) if as_size else self._line(first, "words")
            return
        for side in [""] if net_ops.is_language(net) else ["upper", "lower"]:
            language, heading = net_ops.project(net, side == "lower"), side and f"{side.capitalize()}: "
            path = _longest(language) if longest else next(shortest_first(language), None)
            if path is None:
                yield f"{heading}there is no {'string' if net.graph.is_empty() else 'longest string'}"
            elif as_size and not longest:
                yield self._layout.shortest_size(side, len(path.pairs))
            else:
                yield f"{heading}{len(path.pairs) if as_size else self._spell(path, 'upper')}"

    # The net itself

    def _written(self, format: str, net: Transducer, command: Token) -> Iterable[str]:
        if format == "att":
            epsilon, weights = str(self._variables["att-epsilon"]), bool(self._variables["print-weight"])
            return _unsplit(self._formats.att(net, epsilon, weights))
        if format in ("prolog", "dot"):
            return _unsplit(self._formats.prolog(net) if format == "prolog" else self._formats.dot(net))
        if not _is_finite(net) or net.has_unknowns():
            raise command.error("the top net has no end of words, so they cannot be written")
        if format == "text" and not net_ops.is_language(net):
            raise command.error("the top net has pairs, which a word list cannot hold", "Use 'write spaced-text'.")
        if format == "text":
            return self._words(command, net, "upper", None, to_file=True)
        entries = Columns([partial(_spaced, side=side) for side in (0, 1)], " ", between="\n")
        text = all_paths(net, entries, {}, command.place()) or ""
        return _unsplit(f"0{text}" if text.startswith("\n") else text)  # the empty string comes first

    def _description(self, subject: str, net: Transducer) -> Iterable[str]:
        layout = self._layout
        if subject in ("size", "name"):
            return [layout.size(net) if subject == "size" else layout.name(net)]
        if subject == "sigma":
            return layout.sigma(net, self._variables)
        if subject == "net":
            return [*layout.heading(net, self._variables), *layout.states(net)]
        return {"flags": layout.flags, "labels": layout.labels, "label-tally": layout.label_tally}[subject](net)


def _is_finite(net: Transducer) -> bool:
    return net.graph.topological_order() is not None


def _columns(side: str) -> list[str]:
    return ["upper", "lower"] if side == "pairs" else [side]


def _unsplit(text: str) -> list[str]:
    """A text as a list of one item. Splitting it into lines would waste time, as they are joined again."""
    return [text.removesuffix("\n")] if text else []


def _distinct(lines: Iterable[str]) -> Iterator[str]:
    """Each line once. Endless paths may spell just a few lines, so a long run of repeats ends the list."""
    seen: set[str] = set()
    repeats = 0
    for line in lines:
        repeats = repeats + 1 if line in seen else 0
        if repeats > limits.current().results:
            return
        if not repeats:
            seen.add(line)
            yield line


def _spaced(pair: Pair, side: int) -> str:
    """One side of a pair, as spaced text has it."""
    return {EMPTY: "0", "0": "%0"}.get(pair[side], pair[side])


def _longest(language: Transducer) -> Path | None:
    """A longest string of the language. None if the language is empty or infinite."""
    import pynini

    graph = language.graph
    if not _is_finite(language) or graph.is_empty():
        return None
    distances = pynini.shortestdistance(to_fst(reweighted(graph, lambda *_: -1, lambda _: 0)), reverse=True)
    lengths = [-float(distance) for distance in distances]  # of the longest way from each state to an end
    pairs, state = [], graph.start
    while lengths[state]:
        label, _, _, state = max(graph.arcs_of(state), key=lambda arc: lengths[arc[3]])
        pairs.append((language.symbols[label],) * 2)
    return Path(tuple(pairs), 0.0)
