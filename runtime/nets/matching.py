"""Matching in running text, with patterns or with a plain net.

    matcher = pattern_matcher(patterns)
    scanner = matcher.scanner(on_match, on_gap, warn)
    scanner.feed("an owl", ends_unit=True)          what on_gap makes of "an ", and on_match of "owl"

A *match* is the longest text that the nets accept at a place, and each path that accepts it is a *reading*. A *gap*
is text between matches. A *unit* is a stretch of input, such as a line, beyond which no match or context reaches.
This module tells the kernels what the symbols mean; `kernels/lookup/scanning.py` does the work.
"""

import math
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.lookup.chart import Chart
from lexfst.runtime.kernels.lookup.chart_readings import ChartReadings, Mark as Mark, Reading as Reading
from lexfst.runtime.kernels.lookup.match_index import MatchIndex
from lexfst.runtime.kernels.lookup.scanning import Scanner as Scanner
from lexfst.runtime.kernels.lookup.text_symbols import TextSymbols
from lexfst.runtime.nets import pmatch_symbols as control
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

Symbols = tuple[str, ...]
Describer = Callable[[str], tuple[Iterable[int], bool]]
"""Gives the labels that a symbol of the text matches, and whether it is a letter."""

_REMEMBERED = 20 << 20  # bytes of values that a scanner keeps
_STATES_A_LINK = 10  # a link of a chart, with its item, takes the memory of so many states of a net
_ALL = (1 << 31) - 1
_ACTIONS = {
    control.ENTRY: "open scope",
    control.EXIT: "close scope",
    control.PASSTHROUGH: "pass through",
    **{start: kind for kind, (start, _) in control.CONTEXTS.items()},
    **{end: "end of context" for _, end in control.CONTEXTS.values()},
}


class Search(NamedTuple):
    """Which readings a scanner gives, and how. `Scanner` explains the last two."""

    marks: Collection[str] = ()  # the control symbols that a reading reports
    best_only: bool = False
    weight_classes: int | None = None  # only the readings of so many distinct weights
    heaviest: float = math.inf  # of a reading
    whole_gaps: bool = False
    empty_matches: bool = True


class Matcher(NamedTuple):
    """Nets that are ready for matching. Each text that is being scanned needs a scanner of its own."""

    names: Sequence[str]  # of the labels
    outputs: Sequence[str]  # what each label adds to a reading; see `ChartReadings`
    symbols: TextSymbols
    by_words: bool  # see `Chart`
    longest_context: int = 0

    def scanner(
        self,
        on_match: Callable[[Symbols, list[Reading]], Any],
        on_gap: Callable[[Symbols], Any],
        warn: Callable[[str], None],
        search: Search = Search(),  # noqa: B008 (a tuple)
    ) -> Scanner:
        """`warn` gets a message whenever a limit keeps a match or a reading from being found."""
        bounds = limits.current()
        most_links = max(1, bounds.states // _STATES_A_LINK)
        context = Chart(self.symbols, None, self.longest_context, most_links)
        chart = Chart(self.symbols, context, bounds.match, most_links, self.by_words, search.heaviest)
        outputs = ["mark" if name in search.marks else x for name, x in zip(self.names, self.outputs, strict=True)]
        most = 1 if search.best_only else bounds.results
        readings = ChartReadings(self.names, outputs, most, min(search.weight_classes or _ALL, _ALL))
        messages = {
            "long match": f"may be longer than was tried (limit match={bounds.match})",
            "long context": f"has a context that needs more than max-context-length={self.longest_context} symbols",
            "many paths": f"may be longer, but has too many paths to follow (limit states={bounds.states})",
            "many readings": f"has more readings than are given (limit results={bounds.results})",
            "endless readings": "has infinitely many readings; those that go round a loop are left out",
        }

        def on_limit(limit: str, text: str) -> None:
            warn(f"the match at '{text.splitlines()[0] if text else ''}' {messages[limit]}")

        return Scanner(
            chart, readings, on_match, on_gap, on_limit, _REMEMBERED, search.whole_gaps, search.empty_matches
        )


class WholeMatches:
    """Matches one text at a time, as a unit of its own."""

    def __init__(self, matcher: Matcher, warn: Callable[[str], None], search: Search = Search()) -> None:  # noqa: B008
        self._scanner = matcher.scanner(lambda *match: match, lambda gap: (gap, []), warn, search)

    def of(self, text: str) -> tuple[Symbols, list[Reading]]:
        """The symbols of the text, and the readings of a match that covers them all, if there is one."""
        found = [part for part in self._scanner.feed(text, True) if part[0]]
        return found[0] if len(found) == 1 else (tuple(symbol for part, _ in found for symbol in part), [])


def pattern_matcher(patterns: Patterns, cuts_long_symbols: bool = False) -> Matcher:
    """With `cuts_long_symbols`, text is cut into the longest symbols of the alphabet, and not into characters."""
    names = patterns.symbols
    flags = flags_in(names)
    plain = {
        name: label
        for label, name in enumerate(names)
        if label > IDENTITY and label not in flags and not control.is_control(name)
    }
    sets = _symbol_sets(names)

    def describe(symbol: str) -> tuple[list[int], bool]:
        own = [plain[symbol]] if symbol in plain else [IDENTITY, UNKNOWN]
        return [*own, *(label for label, has in sets.items() if has(symbol))], symbol.isalnum()

    outputs = ["name" if name in plain else "nothing" for name in names]
    for label, name in enumerate(names):
        if label in (UNKNOWN, IDENTITY) or label in sets or control.CAPTURED.name_in(name) is not None:
            outputs[label] = "input"
        elif name == control.INPUT_MARK:
            outputs[label] = "nothing"
    index = _index(names, list(patterns.nets.values()), _actions(names, list(patterns.nets)), upward=False)
    edge = names.index(control.EDGE) if control.EDGE in names else 0
    symbols = TextSymbols(index, describe, plain if cuts_long_symbols else (), edge, False)
    return Matcher(names, outputs, symbols, False, patterns.number("max-context-length"))


def net_matcher(
    net: Transducer,
    describe: Describer,
    long_symbols: Iterable[str],
    *,
    upward: bool = False,
    by_words: bool = True,
    has_escapes: bool = False,
) -> Matcher:
    """A matcher for a plain net, in which only flags have an action. `upward` reads its lower side."""
    flags = flags_in(net.symbols)
    outputs = ["nothing" if label == EPSILON or label in flags else "name" for label in range(len(net.symbols))]
    outputs[IDENTITY] = "input"
    index = _index(net.symbols, [net.graph], {}, upward)
    return Matcher(net.symbols, outputs, TextSymbols(index, describe, long_symbols, 0, has_escapes), by_words)


def text_labels(net: Transducer) -> dict[str, int]:
    """The label of each symbol of the net that can stand in a text: all but the reserved ones and the flags."""
    flags = flags_in(net.symbols)
    return {name: label for label, name in enumerate(net.symbols) if label >= len(RESERVED) and label not in flags}


def _index(
    names: Sequence[str], graphs: Sequence[Graph], actions: Mapping[int, tuple[str, int]], upward: bool
) -> MatchIndex:
    flags = flags_in(names)
    every_action = {**actions, **{label: ("flag", number) for number, label in enumerate(flags)}}
    plain = [flag._replace(feature=flag.feature.removeprefix(control.GLOBAL_FEATURE)) for flag in flags.values()]
    global_flags = [number for number, flag in enumerate(flags.values()) if flag != plain[number]]
    listed = [every_action.get(label, ("", 0)) for label in range(len(names))]
    return MatchIndex(graphs, listed, plain, global_flags, upward)


def _actions(names: Sequence[str], nets: Sequence[str]) -> dict[int, tuple[str, int]]:
    """The action of each control symbol that has one, as `MatchIndex` takes it."""
    actions = {}
    captures: dict[str, int] = {}
    for label, symbol in enumerate(names):
        if symbol in _ACTIONS:
            actions[label] = _ACTIONS[symbol], 0
        elif (name := control.CALL.name_in(symbol)) is not None and name in nets:
            actions[label] = "call", nets.index(name)
        for family, action in ((control.CAPTURE, "capture"), (control.CAPTURED, "captured text")):
            if (name := family.name_in(symbol)) is not None:
                actions[label] = action, captures.setdefault(name, len(captures))
    return actions


def _symbol_sets(names: Sequence[str]) -> dict[int, Callable[[str], bool]]:
    """For each label that stands for a set of symbols, the test of whether a symbol is in the set."""

    def in_categories(*categories: str) -> Callable[[str], bool]:
        return lambda symbol: unicodedata.category(symbol[0]) in categories

    def lacking(members: Iterable[str]) -> Callable[[str], bool]:
        excluded = frozenset(members)
        return lambda symbol: symbol not in excluded

    unicode_sets: dict[str, Callable[[str], bool]] = {
        control.ANY_LETTER: in_categories("Lu", "Ll"),
        control.ANY_CAPITAL: in_categories("Lu"),
        control.ANY_SMALL_LETTER: in_categories("Ll"),
        control.ANY_SPACE: lambda symbol: symbol[0].isspace() and not "\x1c" <= symbol[0] <= "\x1f",
    }
    sets = {}
    for label, name in enumerate(names):
        if name in unicode_sets:
            sets[label] = unicode_sets[name]
        elif (members := control.members_of(control.LIST, name)) is not None:
            sets[label] = frozenset(members).__contains__
        elif (members := control.members_of(control.EXCLUSION, name)) is not None:
            sets[label] = lacking(members)
    return sets
