"""The words that pass through one entry of a lexicon.

For `+Pl:^lAr Case ;` in LEXICON Number, a shortest way from Root to Number is found, say ev and +N. That way,
the entry and all that follows Case make a small lexicon, whose shortest analyses are ev+N+Pl+Nom, ev+N+Pl+Acc...

The search goes from entry to entry. Of a compiled block it sees only the notable entries, which is enough:
they lead to every continuation class, and have every flag.
"""

import heapq
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lexfst.frontends.lexc.compiler import Layout
from lexfst.frontends.lexc.plain_entries import plain_entries
from lexfst.frontends.lexc.syntax import ROOT, WORD_END, Description, Entry, Section
from lexfst.frontends.regex.syntax import leaves_of
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
from lexfst.runtime.nets.symbols import SymbolTable, flags_in, visible
from lexfst.runtime.nets.transducer import Transducer, minimal

_MOST_STEPS = 20_000  # entries that one search tries
_MOST_WAYS_IN = 30  # each with another setting of the flags
_COMPOUND = 30  # what it costs, in characters, to enter a lexicon again: simple words are shown first
_CLITIC = 15  # and to add to a word that is whole already
_FAILED = -1  # in the place of a setting


class Step(NamedTuple):
    section: Section
    entry: Entry


class Samples(NamedTuple):
    """Some analyses, and a net with all their paths through the entry."""

    analyses: list[str]
    net: Transducer


class _Way(NamedTuple):
    """Entries taken from the start, the analysis that they spell, and the setting of the flags after them."""

    steps: tuple[Step, ...]
    text: str
    setting: int


class _Candidate(NamedTuple):
    """A way, and a step that it may go on with. Of equal costs, the one that the file has first is the least."""

    cost: int
    choices: tuple[int, ...]
    way: _Way
    step: Step
    is_put_off: bool = False


class Sampler:
    def __init__(self, description: Description, layout: Layout, session: Session) -> None:
        self._description = description
        self._layout = layout
        self._session = session
        self._sections: dict[str, list[Section]] = defaultdict(list)
        for section in description.sections:
            self._sections[section.name].append(section)
        flags = flags_in(layout.net.symbols)
        self._flag_numbers = {label: number for number, label in enumerate(flags)}
        self._flag_states = FlagSettings(flags.values())
        self._texts = visible(layout.net.symbols)
        self._labels = {name: label for label, name in enumerate(layout.net.symbols)}
        self._expressions: dict[tuple[str, int], list[int] | None] = {}

    def step_at(self, file: str, start: int, end: int) -> Step | None:
        """The entry that is written between two offsets of a file."""
        before = [s for s in self._description.sections if s.source.name == file and s.token.offset <= start]
        if not before:
            return None
        entries = [entry for entry in before[-1].entries if start <= entry.offset < end]
        if not entries:
            plain_entries(before[-1].source.text[:end], start, entries, self._description.dialect)
        return Step(before[-1], entries[0]) if entries else None

    def through(self, step: Step, count: int) -> Samples | None:
        """Up to `count` analyses. None if no word is found that has this entry."""
        for way in islice(self._ways_to(step.section.name), _MOST_WAYS_IN):
            if analyses := list(islice(self._endings(way, step, 2 * count), count)):
                return Samples(analyses, self._net_after([*way.steps, step]))
        return None

    def _steps_of(self, lexicon: str) -> Iterator[Step]:
        return (Step(section, entry) for section in self._sections.get(lexicon, ()) for entry in section.entries)

    def _after(self, step: Step) -> str:
        """The lexicon that follows, or the end of the word."""
        is_undefined = step.entry.continuation not in self._sections
        return (
            WORD_END if is_undefined and self._description.dialect.undefined_ends_word else step.entry.continuation
        )

    def _ways_to(self, lexicon: str) -> Iterator[_Way]:
        """Breadth first, through the lexicons that lead there."""
        leading = self._leading_to(lexicon)
        agenda = deque([(self._description.start, _Way((), "", 0))])
        seen = {(self._description.start, 0)}
        budget = _MOST_STEPS
        while agenda and budget > 0:
            reached, way = agenda.popleft()
            if reached == lexicon:
                yield way
            for step in self._steps_of(reached):
                following = step.entry.continuation
                is_plain = step.entry.regex is None and "@" not in step.entry.upper
                if following in leading and not (is_plain and (following, way.setting) in seen):
                    budget -= 1
                    longer = self._extended(way, step)
                    if longer.setting != _FAILED and (following, longer.setting) not in seen:
                        seen.add((following, longer.setting))
                        agenda.append((following, longer))

    def _leading_to(self, lexicon: str) -> set[str]:
        preceding: dict[str, list[str]] = defaultdict(list)
        for section in self._description.sections:
            for following in {entry.continuation for entry in section.entries}:
                preceding[following].append(section.name)
        found, agenda = {lexicon}, [lexicon]
        while agenda:
            new = set(preceding[agenda.pop()]) - found
            found |= new
            agenda += new
        return found

    def _endings(self, start: _Way, first: Step, most_visits: int) -> Iterator[str]:
        """The distinct analyses that go on from a way with that step, shortest first."""
        heap = [_Candidate(0, (), start, first)]
        seen: set[tuple[str, int, str]] = set()
        visits: Counter[tuple[str, int]] = Counter()
        for _ in range(_MOST_STEPS):
            if not heap:
                return
            cost, choices, before, step, is_put_off = heapq.heappop(heap)
            way, lexicon = self._extended(before, step), self._after(step)
            if not is_put_off and way.text != before.text and (WORD_END, 0, before.text) in seen:
                heapq.heappush(heap, _Candidate(cost + _CLITIC, choices, before, step, is_put_off=True))
                continue
            key = lexicon, 0 if lexicon == WORD_END else way.setting, way.text
            if way.setting == _FAILED or key in seen or visits[key[:2]] >= most_visits:
                continue
            seen.add(key)
            visits[key[:2]] += 1
            if lexicon == WORD_END:
                yield way.text
                continue
            passed = {taken.section.name for taken in way.steps}
            for number, option in enumerate(self._steps_of(lexicon)):
                price = self._length(option.entry) + _COMPOUND * (option.entry.continuation in passed)
                heapq.heappush(heap, _Candidate(cost + price, (*choices, number), way, option))

    def _length(self, entry: Entry) -> int:
        if entry.regex is not None:
            return 1
        return sum(len(self._texts[label]) for label in self._layout.speller.cut(entry.upper))

    def _extended(self, way: _Way, step: Step) -> _Way:
        labels = self._layout.speller.cut(step.entry.upper) if step.entry.regex is None else self._example(step)
        setting = _FAILED if labels is None else way.setting
        for label in labels or ():
            if setting != _FAILED and label in self._flag_numbers:
                setting = self._flag_states.after(setting, self._flag_numbers[label])
        return _Way((*way.steps, step), way.text + "".join(self._texts[label] for label in labels or ()), setting)

    def _example(self, step: Step) -> list[int] | None:
        """The upper side of a shortest string of a regular expression."""
        key = step.section.source.name, step.entry.offset
        if key not in self._expressions:
            net = self._chain([step])
            path = minimal(net.graph).shortest_path()
            self._expressions[key] = None if path is None else [self._labels[net.symbols[x]] for x, _ in path]
        return self._expressions[key]

    def _chain(self, steps: Sequence[Step]) -> Transducer:
        """The entries one after another, as a lexicon of their own."""
        names = [ROOT, *map(str, range(1, len(steps))), WORD_END]
        has_forms = any(entry.regex is None for _, entry in steps)
        sections = [
            section._replace(name=name, entries=[entry._replace(continuation=following)], blocks=[])
            for (section, entry), name, following in zip(steps, names, names[1:], strict=False)
        ]
        defined = {definition.name for definition in self._description.definitions}
        used = {leaf[0] for _, entry in steps if entry.regex is not None for leaf in leaves_of(entry.regex)}
        part = self._description._replace(
            multichars=self._description.multichars if has_forms else [],
            definitions=self._description.definitions if defined & used else [],
            sections=sorted(sections, key=lambda section: section.multichars),
        )
        return Layout(part, self._session).net

    def _net_after(self, steps: Sequence[Step]) -> Transducer:
        """The entries, then the whole lexicon from the continuation class of the last."""
        whole, builder = self._layout.net, GraphBuilder()
        head = self._chain(steps).over(SymbolTable(whole.symbols))
        if self._after(steps[-1]) == WORD_END:
            return whole._replace(graph=head)
        builder.add_graph(whole.graph)
        start = builder.add_graph(head, self._layout.roots[steps[-1].entry.continuation])
        return whole._replace(graph=builder.finish(start))
