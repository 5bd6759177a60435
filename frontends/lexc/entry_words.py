"""The words that pass through one entry of a lexicon.

Take the entry `+Pl:^lAr Case ;` in LEXICON Number. The search first finds a *prefix*: a shortest sequence of
entries that leads from Root to Number, say ev and +N. That prefix, the entry, and all that follows Case make
a small lexicon. Its shortest analyses are ev+N+Pl+Nom, ev+N+Pl+Acc and so on.

Each *step* of the search takes one entry. Of a compiled block the search sees only the notable entries (see
`Block`). That is enough, since they lead to every continuation class and have every flag.
"""

import heapq
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lexfst.frontends.lexc.compiler import LexiconGraph
from lexfst.frontends.lexc.plain_entries import plain_entries
from lexfst.frontends.lexc.syntax import ROOT, WORD_END, Description, Entry, Located, Section
from lexfst.frontends.regex.syntax import leaves_of
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.kernels.lookup.flag_settings import FlagSettings
from lexfst.runtime.nets.symbols import SymbolTable, flags_in, visible
from lexfst.runtime.nets.transducer import Transducer, minimal

_MOST_STEPS = 20_000  # entries that one search tries
_MOST_PREFIXES = 30  # that are tried for one entry; each leaves the flags in another setting
# An analysis costs its length in characters. These extra costs make simple words come first.
_COMPOUND_COST = 30  # for entering a lexicon a second time
_CLITIC_COST = 15  # for adding to what is a complete word already
_FAILED = -1  # instead of a setting of the flags, once a flag has failed


class Samples(NamedTuple):
    """Some analyses, and a net with all their paths through the entry."""

    analyses: list[str]
    net: Transducer


class _Prefix(NamedTuple):
    """Entries taken from the start, the analysis that they spell, and the setting of the flags after them."""

    steps: tuple[Located, ...]
    text: str
    setting: int


class _Candidate(NamedTuple):
    """A prefix, and a step that may follow it. Of equal costs, the entry that is earlier in the file wins."""

    cost: int
    choices: tuple[int, ...]
    prefix: _Prefix
    step: Located
    has_clitic_cost: bool = False


class EntrySampler:
    def __init__(self, description: Description, joined: LexiconGraph, session: Session) -> None:
        self._description = description
        self._joined = joined
        self._session = session
        self._sections: dict[str, list[Section]] = defaultdict(list)
        for section in description.sections:
            self._sections[section.name].append(section)
        flags = flags_in(joined.net.symbols)
        self._flag_numbers = {label: number for number, label in enumerate(flags)}
        self._flag_states = FlagSettings(flags.values())
        self._texts = visible(joined.net.symbols)
        self._labels = {name: label for label, name in enumerate(joined.net.symbols)}
        self._expressions: dict[tuple[str, int], list[int] | None] = {}

    def entry_at(self, file: str, start: int, end: int) -> Located | None:
        """The entry that is written between two offsets of a file."""
        before = [s for s in self._description.sections if s.source.name == file and s.token.offset <= start]
        if not before:
            return None
        entries = [entry for entry in before[-1].entries if start <= entry.offset < end]
        if not entries:
            plain_entries(before[-1].source.text[:end], start, entries, self._description.dialect)
        return Located(before[-1], entries[0]) if entries else None

    def through(self, step: Located, count: int) -> Samples | None:
        """Up to `count` analyses. None if no word is found that has this entry."""
        for prefix in islice(self._prefixes_to(step.section.name), _MOST_PREFIXES):
            if analyses := list(islice(self._endings(prefix, step, 2 * count), count)):
                return Samples(analyses, self._net_after([*prefix.steps, step]))
        return None

    def _steps_of(self, lexicon: str) -> Iterator[Located]:
        return (Located(section, entry) for section in self._sections.get(lexicon, ()) for entry in section.entries)

    def _after(self, step: Located) -> str:
        """The lexicon that follows, or the end of the word."""
        is_undefined = step.entry.continuation not in self._sections
        return (
            WORD_END if is_undefined and self._description.dialect.undefined_ends_word else step.entry.continuation
        )

    def _prefixes_to(self, lexicon: str) -> Iterator[_Prefix]:
        """Prefixes that lead from the start to this lexicon, breadth first: one for each setting of the flags."""
        leading = self._leading_to(lexicon)
        agenda = deque([(self._description.start, _Prefix((), "", 0))])
        seen = {(self._description.start, 0)}
        budget = _MOST_STEPS
        while agenda and budget > 0:
            reached, prefix = agenda.popleft()
            if reached == lexicon:
                yield prefix
            for step in self._steps_of(reached):
                following = step.entry.continuation
                is_plain = step.entry.regex is None and "@" not in step.entry.upper
                if following in leading and not (is_plain and (following, prefix.setting) in seen):
                    budget -= 1
                    longer = self._extended(prefix, step)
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

    def _endings(self, start: _Prefix, first: Located, most_visits: int) -> Iterator[str]:
        """The distinct analyses that continue a prefix with the step `first`, the cheapest first."""
        heap = [_Candidate(0, (), start, first)]
        seen: set[tuple[str, int, str]] = set()
        visits: Counter[tuple[str, int]] = Counter()
        for _ in range(_MOST_STEPS):
            if not heap:
                return
            cost, choices, before, step, has_clitic_cost = heapq.heappop(heap)
            prefix, lexicon = self._extended(before, step), self._after(step)
            if not has_clitic_cost and prefix.text != before.text and (WORD_END, 0, before.text) in seen:
                heapq.heappush(heap, _Candidate(cost + _CLITIC_COST, choices, before, step, has_clitic_cost=True))
                continue
            key = lexicon, 0 if lexicon == WORD_END else prefix.setting, prefix.text
            if prefix.setting == _FAILED or key in seen or visits[key[:2]] >= most_visits:
                continue
            seen.add(key)
            visits[key[:2]] += 1
            if lexicon == WORD_END:
                yield prefix.text
                continue
            passed = {taken.section.name for taken in prefix.steps}
            for number, option in enumerate(self._steps_of(lexicon)):
                price = self._length(option.entry) + _COMPOUND_COST * (option.entry.continuation in passed)
                heapq.heappush(heap, _Candidate(cost + price, (*choices, number), prefix, option))

    def _length(self, entry: Entry) -> int:
        if entry.regex is not None:
            return 1
        return sum(len(self._texts[label]) for label in self._joined.speller.cut(entry.upper))

    def _extended(self, prefix: _Prefix, step: Located) -> _Prefix:
        labels = self._joined.speller.cut(step.entry.upper) if step.entry.regex is None else self._example(step)
        setting = _FAILED if labels is None else prefix.setting
        for label in labels or ():
            if setting != _FAILED and label in self._flag_numbers:
                setting = self._flag_states.after(setting, self._flag_numbers[label])
        return _Prefix(
            (*prefix.steps, step), prefix.text + "".join(self._texts[label] for label in labels or ()), setting
        )

    def _example(self, step: Located) -> list[int] | None:
        """The upper side of a shortest string of a regular expression."""
        key = step.section.source.name, step.entry.offset
        if key not in self._expressions:
            net = self._chain([step])
            path = minimal(net.graph).shortest_path()
            self._expressions[key] = None if path is None else [self._labels[net.symbols[x]] for x, _ in path]
        return self._expressions[key]

    def _chain(self, steps: Sequence[Located]) -> Transducer:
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
        return LexiconGraph(part, self._session).net

    def _net_after(self, steps: Sequence[Located]) -> Transducer:
        """The entries, then the whole lexicon from the continuation class of the last."""
        whole, builder = self._joined.net, GraphBuilder()
        head = self._chain(steps).over(SymbolTable(whole.symbols))
        if self._after(steps[-1]) == WORD_END:
            return whole._replace(graph=head)
        builder.add_graph(whole.graph)
        start = builder.add_graph(head, self._joined.roots[steps[-1].entry.continuation])
        return whole._replace(graph=builder.finish(start))
