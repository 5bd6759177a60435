"""The readings of a chart's longest match: one for each path, found by following the links back from the end.

A reading is (weight, symbols, marks). `symbols` is the output, as a tuple of strings. A *mark* is an output that
stands between the symbols, such as the start of a scope. It is (name, symbols before it, input before it):

    (1.5, ("o", "w", "l", "+N"), (("@PMATCH_ENDTAG_word@", 4, 3),))
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.lexfst.runtime.kernels.lookup.match_structs import EDGE_SYMBOL, Choice, Limit, Link, Output
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from lexfst.runtime.kernels.lookup.chart import Chart

Mark = tuple[str, int, int]
Reading = tuple[float, tuple[str, ...], tuple[Mark, ...]]

_OUTPUTS = {"nothing": Output.NOTHING, "name": Output.ITS_NAME, "input": Output.THE_INPUT, "mark": Output.A_MARK}
_STEPS_A_READING = cython.declare(cython.longlong, 200)


class ChartReadings:
    """`outputs` says what each label adds to a reading: "nothing", its "name", the "input", or a "mark".

    At most `most` readings are listed, and the lightest is always among them. If `most` is 1, the others are not
    missed. Of the readings with any output, only those of the first `weight_classes` distinct weights are given.
    """

    if TYPE_CHECKING:
        names: list[str]
        outputs: vector[int]
        most: int
        weight_classes: int
        chart: Chart
        path: vector[Choice]  # from the end back to the item at hand
        # The first `count` are the paths so far. An output is a list of labels. A symbol of the text is -1 - its
        # number, and a mark's label is followed by the length of the input before it.
        found: vector[pair[float, vector[int]]]
        count: int
        budget: int  # steps that are left
        best_final: int
        size: int  # the symbols and marks in the last list of readings

    def __init__(self, names: Sequence[str], outputs: Sequence[str], most: int, weight_classes: int) -> None:
        if len(names) != len(outputs) or most < 1:
            raise ValueError("a label has no output")
        self.names, self.outputs = list(names), [_OUTPUTS[output] for output in outputs]
        self.most, self.weight_classes = most, weight_classes

    def of(self, chart: Chart) -> list[Reading]:
        """Sorted by weight, and then by their labels. Limits that are passed are noted in the chart."""
        self.chart, self.count = chart, 0
        self.budget = _STEPS_A_READING * max(self.most, 1000) + 4 * chart.links.size()
        least: cython.float = INFINITY
        self.best_final = chart.finals[0]
        final: cython.int
        for final in chart.finals:
            weight: cython.float = chart.items[final].weight + chart.graph.finals[chart.items[final].point.state]
            if weight < least:
                least, self.best_final = weight, final
        if self.follow_back(self.best_final):
            for final in chart.finals:
                if final != self.best_final and not self.follow_back(final):
                    break
        if self.most == 1:
            chart.limits_passed &= ~Limit.ENDLESS_READINGS
        return self.as_objects()

    def follow_back(self, final: cython.int) -> cython.bint:
        """Note each path into a final item, the lightest first. Returns False if no more are to be listed."""
        chart: Chart = self.chart
        self.path.assign(1, Choice(final, chart.items[final].best, -1, -1))
        while self.budget > 0:
            self.budget -= 1
            last: cython.int = self.path.size() - 1
            link: Link = chart.links[self.path[last].link]
            choice: Choice = Choice(link.previous, 0, last, self.path[last].caller)
            if link.callee >= 0:
                choice.item, choice.caller = link.callee, last
            elif link.previous < 0 and choice.caller >= 0:
                caller: Choice = self.path[choice.caller]
                choice = Choice(chart.links[caller.link].previous, 0, choice.caller, caller.caller)
            if choice.item < 0:
                if self.count == self.most:
                    break
                self.note_path()
                if self.most == 1:
                    return False
            elif not (chart.has_back_links and self.closes_loop(choice)):
                choice.link = chart.items[choice.item].best
                self.path.push_back(choice)
                continue
            if not self.next_path():
                return True
        chart.limits_passed |= Limit.MANY_READINGS
        return False

    def next_path(self) -> cython.bint:
        """Take another link at the latest choice that has one. An item's best link comes first, then the others."""
        while not self.path.empty():
            choice: cython.pointer[Choice] = cython.address(self.path.back())
            best: cython.int = self.chart.items[choice.item].best
            link: cython.int = self.chart.links[choice.link].next
            if choice.link == best:
                link = self.chart.items[choice.item].links
            choice.link = self.chart.links[link].next if link == best else link
            if choice.link >= 0:
                return True
            self.path.pop_back()
        return False

    def closes_loop(self, choice: Choice) -> cython.bint:
        """Whether the item is among those that led to it. If that loop writes, there is no end of readings."""
        chart: Chart = self.chart
        parent: cython.int = choice.parent
        while parent >= 0 and self.path[parent].item != choice.item:
            if chart.items[self.path[parent].item].position != chart.items[choice.item].position:
                return False
            parent = self.path[parent].parent
        at: cython.int
        for at in range(parent, cython.cast(cython.int, self.path.size()) if parent >= 0 else parent):
            arc: cython.int = chart.links[self.path[at].link].arc
            if arc >= 0 and self.outputs[chart.graph.arcs[arc].lower] == Output.ITS_NAME:
                chart.limits_passed |= Limit.ENDLESS_READINGS
        return parent >= 0

    def note_path(self) -> cython.bint:
        """The weights are added from the start on, as HFST adds them, so that the sums are rounded alike."""
        chart: Chart = self.chart
        if self.count == self.found.size():
            self.found.resize(self.count + 1)
        labels: cython.pointer[vector[cython.int]] = cython.address(self.found[self.count].second)
        labels.clear()
        weight: cython.float = 0
        at: cython.int
        place: cython.int
        for at in range(cython.cast(cython.int, self.path.size()) - 1, -1, -1):
            link: Link = chart.links[self.path[at].link]
            if link.arc < 0:
                continue
            weight += link.weight
            label: cython.int = chart.graph.arcs[link.arc].lower
            start: cython.int = chart.items[link.previous].position
            end: cython.int = chart.items[link.target].position
            output: cython.int = self.outputs[label]
            if output == Output.THE_INPUT and start < end:
                for place in range(start, end):
                    if chart.text[place] != EDGE_SYMBOL:
                        labels.push_back(-1 - chart.text[place])
            elif output != Output.NOTHING:
                labels.push_back(label)
                if output == Output.A_MARK:
                    labels.push_back(end - chart.origin)
        weight += chart.graph.finals[chart.items[self.path[0].item].point.state]
        self.budget -= labels.size()
        if weight <= chart.heaviest or not self.count:
            self.found[self.count].first = weight
            self.count += 1
        return True

    def as_objects(self) -> list[Reading]:
        if self.count > 1:
            sort(self.found.begin(), self.found.begin() + self.count)
        readings: list[Reading] = []
        classes: cython.size_t = 0
        weight: cython.float = INFINITY  # of the latest class
        self.size = 0
        number: cython.size_t
        for number in range(self.count):
            if self.found[number].first != weight and classes == self.weight_classes:
                break
            reading: tuple = self.as_object(number)  # type: ignore[type-arg]
            if reading[1] and self.found[number].first != weight:
                classes, weight = classes + 1, self.found[number].first
            readings.append(reading)
        if self.found.size() > 1000:
            self.found.clear()
        return readings

    def as_object(self, number: cython.size_t) -> Reading:
        chart: Chart = self.chart
        labels: cython.pointer[vector[cython.int]] = cython.address(self.found[number].second)
        symbols: list[str] = []
        marks: list[Mark] = []
        at: cython.size_t = 0
        while at < labels.size():
            label: cython.int = labels[0][at]
            at += 1
            if label < 0:
                symbols.append(chart.symbols.texts[-1 - label])
            elif self.outputs[label] == Output.A_MARK:
                read: cython.int = labels[0][at]
                at += 1
                edges: cython.int = read > 0 and chart.text[chart.origin] == EDGE_SYMBOL
                edges += read > 1 and chart.text[chart.origin + read - 1] == EDGE_SYMBOL
                marks.append((self.names[label], len(symbols), read - edges))
            else:
                symbols.append(self.names[label])
        self.size += labels.size()
        return self.found[number].first, tuple(symbols), tuple(marks)
