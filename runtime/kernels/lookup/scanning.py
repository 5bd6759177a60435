"""Scanning a text from left to right: the longest match is taken at each place, and scanning goes on behind it.

    scanner.feed("an ow", ends_unit=False)     [on_gap(("a", "n", " "))]; "ow" may yet become a match
    scanner.feed("l", ends_unit=True)          [on_match(("o", "w", "l"), readings)]

Text repeats its words. So what `on_match` makes of a match is remembered under the match's *window*: the symbols
that the match depended on, and on up to the next one that is no letter. In `an owl, a wren` that is `owl,`. If
the nets have a left context, the symbol before the match is a part of the window too.

An entry such as `owl light` makes the match of `owl ` depend on one more symbol. That one stays out of the window.
Instead the window keeps the set of symbols, here `l`, after which the match has to be looked for again.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexfst.runtime.kernels.lookup.match_structs import (
    EDGE_SYMBOL,
    END_BIT,
    NO_SYMBOL,
    KnownMatch,
    Limit,
)
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.hashing import Interner
    from lexfst.runtime.kernels.lookup.chart import Chart
    from lexfst.runtime.kernels.lookup.chart_readings import ChartReadings
    from lexfst.runtime.kernels.lookup.text_symbols import TextSymbols

_LIMITS = {
    "long match": Limit.LONG_MATCH,
    "long context": Limit.LONG_CONTEXT,
    "many paths": Limit.MANY_PATHS,
    "many readings": Limit.MANY_READINGS,
    "endless readings": Limit.ENDLESS_READINGS,
}
# In the place of a match's end: it depends on text that has not come.
_WAIT: cython.int = cython.declare(cython.int, -2)
_LONGEST_WINDOW = cython.declare(cython.int, 64)  # symbols
_WINDOWS_TRIED = cython.declare(cython.int, 3)  # at one place, each up to one more symbol that is no letter
_LONGEST_KEPT_GAP = cython.declare(cython.int, 4)
_SETTINGS = cython.declare(cython.int, 100_000)  # flag settings remembered between matches
_QUOTED = cython.declare(cython.int, 30)  # symbols that are handed to `on_limit`


@cython.final
@cython.cclass
class Scanner:
    """Turns text into a list of values: what `on_match` makes of each match, and `on_gap` of the text between.

    Both get the symbols of their text as a tuple, and must always give the same value for the same arguments.
    `on_limit` gets a name from `_LIMITS`, and the start of the text at which that limit was passed. About
    `memory` bytes of values are remembered.

    whole_gaps     a gap is not handed on in parts, but only once it has ended
    empty_matches  a match may be empty at the start of a unit and directly behind another match, as elsewhere

    If the chart matches by words, a run of letters that starts no match is a match without readings.
    """

    chart: Chart
    symbols: TextSymbols
    readings: ChartReadings
    on_match: object
    on_gap: object
    on_limit: object
    whole_gaps: cython.bint
    empty_matches: cython.bint
    # The present unit. The text starts and ends with NO_SYMBOL, and is empty between units.
    text: vector[cython.int]
    uncut: bytes
    position: cython.int
    gap_start: cython.int
    last_end: cython.int  # of the latest match, or the start of the unit
    value: object  # of the latest match
    # What is remembered. The windows are numbered, and so are the gaps.
    windows: Interner
    values: list[Any]
    matches: vector[KnownMatch]  # in each window
    is_sure: cython.bint  # whether the match of the window that was last found holds, given the symbol behind it
    gaps: Interner
    gap_values: list[Any]
    key: vector[cython.int]
    memory: cython.size_t
    memory_used: cython.size_t

    def __init__(
        self,
        chart: Chart,
        readings: ChartReadings,
        on_match: Callable[[tuple[str, ...], list[Any]], Any],
        on_gap: Callable[[tuple[str, ...]], Any],
        on_limit: Callable[[str, str], None],
        memory: int,
        whole_gaps: bool,
        empty_matches: bool,
    ) -> None:
        if chart.context is None or readings.outputs.size() != chart.index.actions.size():
            raise ValueError("the chart and the readings do not fit")
        self.chart, self.symbols, self.readings = chart, chart.symbols, readings
        self.on_match, self.on_gap, self.on_limit = on_match, on_gap, on_limit
        self.memory, self.whole_gaps, self.empty_matches = memory, whole_gaps, empty_matches
        self.uncut = b""
        self.forget()

    @cython.cfunc
    def forget(self) -> cython.void:
        self.windows, self.values, self.gaps, self.gap_values = Interner(), [], Interner(), []
        self.matches.clear()
        self.memory_used = 0

    def feed(self, text: str, ends_unit: cython.bint) -> list[Any]:
        """The values of as much of the text so far as is decided. No match reaches beyond a unit."""
        self.take(text, ends_unit)
        last: cython.int = self.text.size() - 1
        found: list[Any] = []
        while self.position < last:
            end: cython.int = self.match(ends_unit)
            if end == _WAIT:
                break
            if end >= 0:
                self.end_gap(found)
                found.append(self.value)
                self.gap_start = self.last_end = end
            self.position = max(end, self.position + 1)
        if ends_unit or not self.whole_gaps:
            self.end_gap(found)
        if ends_unit:
            self.text.clear()
            self.chart.forget_captures()
        return found

    @cython.cfunc
    def take(self, text: str, ends_unit: cython.bint) -> cython.void:
        """Add text, and drop what is done with and lies beyond the reach of a left context."""
        if self.text.empty():
            self.text.push_back(NO_SYMBOL)
            self.position = self.gap_start = self.last_end = 1
            if self.symbols.has_edges:
                self.text.push_back(EDGE_SYMBOL)
        else:
            self.text.pop_back()
            done: cython.int = min(self.gap_start, self.position - self.chart.context.longest - 1) - 1
            if done > cython.cast(cython.int, self.text.size() // 2):
                self.text.erase(self.text.begin() + 1, self.text.begin() + 1 + done)
                self.position, self.gap_start = self.position - done, self.gap_start - done
                self.last_end = max(0, self.last_end - done)
        data: bytes = self.uncut + text.encode("utf-8", "surrogatepass")
        if self.text.size() + len(data) >> 30:
            raise MemoryError
        self.uncut = self.symbols.cut(data, ends_unit, cython.address(self.text))
        if ends_unit and self.symbols.has_edges:
            self.text.push_back(EDGE_SYMBOL)
        self.text.push_back(NO_SYMBOL)

    @cython.cfunc
    def pieces(self, start: cython.int, end: cython.int) -> tuple[str, ...]:
        texts: list[str] = []
        at: cython.int
        for at in range(start, end):
            if self.text[at] > EDGE_SYMBOL:
                texts.append(self.symbols.texts[self.text[at]])
        return tuple(texts)

    @cython.cfunc
    def end_gap(self, found: list[Any]) -> cython.void:
        start: cython.int = self.gap_start + (self.text[self.gap_start] == EDGE_SYMBOL)
        end: cython.int = self.position - (self.text[self.position - 1] == EDGE_SYMBOL)
        self.gap_start = self.position
        if end - start > _LONGEST_KEPT_GAP:
            found.append(self.on_gap(self.pieces(start, end)))  # type: ignore[operator]
        elif end > start:
            number: cython.int = self.gaps.find(self.text.data() + start, end - start)
            if number < 0:
                value = self.on_gap(self.pieces(start, end))  # type: ignore[operator]
                self.make_room(100)
                self.key.assign(self.text.begin() + start, self.text.begin() + end)
                number = self.gaps.intern(cython.address(self.key))
                self.gap_values.append(value)
            found.append(self.gap_values[number])

    @cython.cfunc
    def match(self, ends_unit: cython.bint) -> cython.int:
        """The end of the match at the present position, whose value is left in `value`; or -1, or _WAIT."""
        chart: Chart = self.chart
        start: cython.int = self.position
        last: cython.int = self.text.size() - 1
        is_word: cython.bint = chart.by_words and self.symbols.is_letter[self.text[start]]
        first_symbols: uint64_t = chart.index.next_symbols[chart.graph.start]
        if not (is_word or first_symbols >> END_BIT or first_symbols & self.symbols.bits[self.text[start]]):
            return -1
        known: cython.int = self.known_window(last if ends_unit else last - 1)
        end: cython.int = start + self.matches[known].length if known >= 0 else -1
        if known >= 0 and self.is_sure:
            self.value = self.values[known]
            return end
        PyErr_CheckSignals()
        if chart.index.flags.settings.size > _SETTINGS:
            chart.index.flags.forget()
        chart.run(self.text.data(), start, 1, chart.graph.start, 0)
        if chart.end < 0 and is_word:
            chart.highest = max(chart.highest, self.end_of_letters(start, last))
        if not ends_unit and (chart.highest >= last or (chart.hoped_for != 0 and chart.position >= last)):
            return _WAIT
        if known >= 0 and chart.end == end and not chart.limits_passed:
            self.value = self.values[known]
            return end
        end = self.end_of_letters(start, last) if chart.end < 0 and is_word else chart.end
        if end == start == self.last_end and not self.empty_matches:
            end = -1
        if end >= 0:
            self.make_value(end)
        if chart.limits_passed:
            self.report_limits(last)
        return end

    @cython.cfunc
    def make_value(self, end: cython.int) -> cython.void:
        chart: Chart = self.chart
        readings: list[Any] = []
        size: cython.size_t = 120 + 8 * (end - self.position)
        if chart.end >= 0:
            readings = self.readings.of(chart)
            chart.keep_captures(self.readings.best_final)
            size += 16 * len(readings) + 3 * self.readings.size
        self.value = self.on_match(self.pieces(self.position, end), readings)  # type: ignore[operator]
        if end > self.position and not chart.limits_passed and not chart.index.has_captures:
            self.remember(end, size)

    @cython.cfunc
    def report_limits(self, last: cython.int) -> cython.void:
        text = "".join(self.pieces(self.position, min(last, self.position + _QUOTED)))
        for name, bit in _LIMITS.items():
            if self.chart.limits_passed & bit:
                self.on_limit(name, text)  # type: ignore[operator]

    # Remembering

    @cython.cfunc
    @cython.exceptval(check=False)
    def end_of_letters(self, start: cython.int, bound: cython.int) -> cython.int:
        while start < bound and self.symbols.is_letter[self.text[start]]:
            start += 1
        return start

    @cython.cfunc
    @cython.exceptval(check=False)
    def known_window(self, last_known: cython.int) -> cython.int:
        """The number of a remembered window that starts here, or -1. It also sets `is_sure`."""
        known: cython.int = -1
        first: cython.int = self.position - self.chart.index.looks_left
        bound: cython.int = min(last_known + 1, first + _LONGEST_WINDOW)
        last: cython.int = self.position
        tries: cython.int
        for tries in range(_WINDOWS_TRIED):  # noqa: B007
            last = self.end_of_letters(last + 1, bound)
            if last >= bound:
                break
            number: cython.int = self.windows.find(self.text.data() + first, last + 1 - first)
            if number >= 0:
                known = number
                hoped_for: uint64_t = self.matches[number].hoped_for
                self.is_sure = hoped_for == 0 or (
                    last < last_known and hoped_for & self.symbols.bits[self.text[last + 1]] == 0
                )
                if self.is_sure:
                    break
        return known

    @cython.cfunc
    def remember(self, end: cython.int, size: cython.size_t) -> cython.void:
        first: cython.int = self.position - self.chart.index.looks_left
        bound: cython.int = min(cython.cast(cython.int, self.text.size()), first + _LONGEST_WINDOW)
        last: cython.int = self.end_of_letters(max(self.chart.highest, self.position + 1), bound)
        if self.chart.lowest >= first and last < bound and size * 16 < self.memory:
            self.make_room(size)
            self.key.assign(self.text.begin() + first, self.text.begin() + last + 1)
            if self.windows.intern(cython.address(self.key)) == len(self.values):
                self.values.append(self.value)
                hoped_for: uint64_t = self.chart.hoped_for if self.chart.position > last else 0
                self.matches.push_back(KnownMatch(end - self.position, hoped_for))

    @cython.cfunc
    def make_room(self, size: cython.size_t) -> cython.void:
        if self.memory_used + size > self.memory:
            self.forget()
        self.memory_used += size
