"""Following an analysis through the entries of a lexicon.

An *entry path* is the sequence of entries that a word takes. To find it, the lexicon is compiled so that each
entry ends in an arc with a label of its own, above the labels of the symbols. So the path

    c a t <entry 0> +Pl:s <entry 3>

is the entry path `cat Noun ;` then `+Pl:s # ;`. If no path reads the analysis, the search tells how far one got.
"""

import math
from array import array
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN, cut, flags_in, parse_flag, show_symbol
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, listing

_MOST_ROUTES = 100
_MOST_STEPS = 200_000


class _Step(NamedTuple):
    """The labels of an arc. A `lower` below 0 is a copy of the input symbol at position ~lower."""

    upper: int
    lower: int


class _Point(NamedTuple):
    state: int
    position: int  # in the analysis
    setting: int  # of the flags


class _Move(NamedTuple):
    step: _Step
    target: _Point


class _Visit(NamedTuple):
    point: _Point
    untried: Iterator[_Move]
    found_before: int  # how many paths had been found when the point was entered


Steps = tuple[_Step, ...]


class PathEntry(NamedTuple):
    """One entry on an entry path."""

    lexicon: str
    place: Place

    def text(self) -> str:
        written = self.place.text[self.place.column - 1 :].replace("%;", "\0").partition(";")[0].replace("\0", "%;")
        return " ".join(written.split())


class EntryPath(NamedTuple):
    stops: list[PathEntry]
    lower: list[str]
    upper: Sequence[str] = ()

    def text(self) -> str:
        return "".join(symbol for symbol in self.lower if not parse_flag(symbol))

    def lines(self) -> list[str]:
        heads = [f"{stop.place.file}:{stop.place.line}" for stop in self.stops]
        room, name_room = (
            max(map(len, heads), default=0),
            max((len(stop.lexicon) for stop in self.stops), default=0),
        )
        return [
            f"  {head:{room}}  {stop.lexicon:{name_room}}  {stop.text()}"
            for head, stop in zip(heads, self.stops, strict=True)
        ]

    def departure_from(self, other: "EntryPath") -> tuple[Place, str]:
        stop = next((one for one, two in zip(self.stops, other.stops, strict=False) if one != two), self.stops[-1])
        return stop.place, stop.text()


class Failure(NamedTuple):
    kind: str  # lexicon or flag
    place: Place | None
    position: int
    lines: list[str]


class Tracer(NamedTuple):
    """The net of a traced `LexiconGraph`, with what is needed to find each entry in the sources."""

    net: Transducer
    read: list[str]  # the symbols on the upper side
    sections: list[tuple[str, str]]  # lexicon and file
    texts: dict[str, bytes]
    entries: "array[int]"  # four numbers for each entry: section, line, column, byte offset of the line

    def stop(self, label: int) -> PathEntry:
        at = (label - len(self.net.symbols)) * 4
        section, line, column, offset = self.entries[at : at + 4]
        lexicon, file = self.sections[section]
        text = self.texts[file][offset : self.texts[file].find(b"\n", offset)].decode()
        return PathEntry(lexicon, Place(file, line, column, text))

    def trace(self, analysis: str, skipped: Collection[str] = ()) -> tuple[list[EntryPath], Failure | None]:
        """A path may have the `skipped` tags without the analysis having them."""
        word = cut(analysis, self.read)
        if found := list(_Search(self, word, skipped, obey_flags=True).paths()):
            return [self._entry_path(steps, word) for steps in found], None
        search = _Search(self, word, skipped, obey_flags=False)
        steps = next(search.paths(), None)
        return [], self._dead_end(search, word) if steps is None else self._failing_flag(steps, word)

    def _entry_path(self, steps: Steps, word: Sequence[str]) -> EntryPath:
        symbols = self.net.symbols
        lower = [word[~y] if y < 0 else symbols[y] for _, y in steps if y and y < len(symbols)]
        upper = [symbols[x] for x, _ in steps if 0 < x < len(symbols)]
        return EntryPath([self.stop(x) for x, _ in steps if x >= len(symbols)], lower, upper)

    def _dead_end(self, search: "_Search", word: Sequence[str]) -> Failure:
        position, entry_path = search.furthest, self._entry_path(search.best, word)
        options = [
            show_symbol(self.net.symbols[label]) if label else "the end of the word"
            for label in sorted(search.following)
        ]
        got = f"After {''.join(word[:position])}" if position else "At the start"
        found = f"not {''.join(word[position:])}" if position < len(word) else "but the analysis ends"
        lines = [*entry_path.lines(), f"  {got} can come {listing(options, 24) or 'nothing'}; {found}."]
        return Failure("lexicon", entry_path.stops[-1].place if entry_path.stops else None, position + 1, lines)

    def _failing_flag(self, steps: Steps, word: Sequence[str]) -> Failure:
        symbols, flags = self.net.symbols, flags_in(self.net.symbols)
        states, setting = FlagSettings(flags.values()), 0
        setters: dict[str, tuple[int, Place]] = {}
        for index, (label, _) in enumerate(steps):
            if label not in flags:
                continue
            place = self.stop(next(x for x, _ in steps[index:] if x >= len(symbols))).place
            setting, feature = states.after(setting, list(flags).index(label)), flags[label].feature
            if setting < 0:
                cause = f"nothing before it sets {feature}"
                if feature in setters:
                    cause = f"of {symbols[setters[feature][0]]} at {setters[feature][1]}"
                message = f"  The flag {symbols[label]} at {place} fails, because {cause}."
                return Failure("flag", place, 0, [*self._entry_path(steps, word).lines(), message])
            if flags[label].operator in "PNUC":
                setters[feature] = label, place
        return Failure("lexicon", None, 0, ["  The search through its flags was too long, and was given up."])


class _Search:
    """A depth-first search for the paths that read a word. It also records how far into the word any path got.

    No point is entered twice on one path. A point that has proved to lead nowhere is never entered again.
    """

    def __init__(self, tracer: Tracer, word: Sequence[str], skipped: Collection[str], obey_flags: bool) -> None:
        self.net = tracer.net
        labels = {name: label for label, name in enumerate(self.net.symbols) if label >= len(RESERVED)}
        self.word = [labels.get(symbol, UNKNOWN) for symbol in word]
        self.skipped = {labels[name] for name in skipped}
        flags = flags_in(self.net.symbols)
        self.flags = {label: number for number, label in enumerate(flags)}
        self.states = FlagSettings(flags.values()) if obey_flags else None
        self.furthest = 0
        self.best: Steps = ()
        self.following: set[int] = set()  # at the furthest position; 0 for the end of the word

    def _moves(self, point: _Point) -> Iterator[_Move]:
        state, position, setting = point
        for upper, lower, _, target in self.net.graph.arcs_of(state):
            if upper == 0 or upper >= len(self.net.symbols):
                yield _Move(_Step(upper, lower), _Point(target, position, setting))
            elif upper in self.flags:
                after = self.states.after(setting, self.flags[upper]) if self.states else 0
                if after >= 0:
                    yield _Move(_Step(upper, lower), _Point(target, position, after))
            else:
                if upper in self.skipped:
                    yield _Move(_Step(upper, lower), _Point(target, position, setting))
                elif position == self.furthest:
                    self.following.add(upper)
                if self.word[position : position + 1] == [UNKNOWN if upper == IDENTITY else upper]:
                    step = _Step(upper, ~position if lower == IDENTITY else lower)
                    yield _Move(step, _Point(target, position + 1, setting))

    def paths(self) -> Iterator[Steps]:
        start = _Point(self.net.graph.start, 0, 0)
        stack, excluded, found = [_Visit(start, self._moves(start), 0)], {start}, 0
        steps: list[_Step] = []
        for _ in range(_MOST_STEPS + 8 * len(self.word)):
            if not stack or found == _MOST_ROUTES:
                return
            move = next(stack[-1].untried, None)
            if move is None:
                left = stack.pop()
                del steps[len(stack) - 1 :]
                if found > left.found_before:
                    excluded.discard(left.point)
            elif move.target not in excluded:
                step, point = move
                excluded.add(point)
                steps.append(step)
                stack.append(_Visit(point, self._moves(point), found))
                if point.position > self.furthest:
                    self.furthest, self.following, self.best = point.position, set(), ()
                if point.position == self.furthest and (not self.best or self._ends_entry(steps)):
                    self.best = self.best if self._ends_entry(self.best) else tuple(steps)
                if self.net.graph.final(point.state) != math.inf and point.position == self.furthest:
                    self.following.add(0)
                    if point.position == len(self.word):
                        found += 1
                        yield tuple(steps)

    def _ends_entry(self, steps: Sequence[_Step]) -> bool:
        return bool(steps) and steps[-1].upper >= len(self.net.symbols)
