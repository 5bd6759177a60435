"""The part of a lexicon that a few words need, so that only this part has to be put under the rules.

    PartialLexicon(lexicon, []).part(["kitap+N+Acc"], upper=True)    the entries that spell this analysis
    PartialLexicon(lexicon, [rules]).part(["kitabı"], upper=False)   those that the rules can turn into this form

A part has every path of the lexicon that the words need. It may have further paths, but none that the lexicon
lacks. So for these words, composing the part gives the same answers as composing the whole lexicon, also where
there are weights, flags or unknown symbols.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.kernels.twolevel.lexicon_filter import Level, LexiconFilter
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.paths import Path, spell
from lexfst.runtime.nets.symbols import EDGE, EPSILON, IDENTITY, UNKNOWN, SymbolTable, flags_in, visible
from lexfst.runtime.nets.transducer import Transducer, chain
from lexfst.runtime.twolevel.pair_languages import skipping_zeros
from lexfst.runtime.twolevel.realizations import choices_for
from lexfst.runtime.twolevel.rules import RuleSystem

_MOST_STEPS = 2_000_000  # for one word; beyond this the whole composition is the better way
_MOST_STEPS_FOR_ALL = 6_000_000  # of a search for samples, which then makes do with the words that it has seen
_TRIES = 40  # for each word of a sample
_UNSEEN = -1  # in the place of a pair: the rules take no notice of this move


class Sample(NamedTuple):
    """Some words of a lexicon, the shortest first. If `has_no_words`, certainly no word passes the levels."""

    symbols: tuple[str, ...]
    paths: list[Path]
    has_no_words: bool

    @property
    def net(self) -> Transducer:
        words = [chain([pair] for pair in path) for path in self.paths]
        return Transducer(self.symbols, graph_ops.union(words) if words else Graph())

    def pairs(self) -> list[tuple[str, str]]:
        texts = visible(self.symbols)
        return [spell(path, texts) for path in self.paths]


class PartialLexicon:
    """A lexicon, which need not be deterministic, above the levels of a cascade."""

    def __init__(self, lexicon: Transducer, levels: Sequence[RuleSystem | Transducer]) -> None:
        self._levels = levels
        names = [name for level in levels for name in level.symbols if name != EDGE]
        self._table = SymbolTable([*lexicon.symbols, *names])
        self.symbols = tuple(self._table.names)
        self.graph = lexicon.over(self._table) if levels and lexicon.has_unknowns() else lexicon.graph

    @cached_property
    def _upper_filter(self) -> LexiconFilter:
        return LexiconFilter(self.graph, True, [], visible(self.symbols))

    @cached_property
    def _lower_filter(self) -> LexiconFilter:
        levels = [
            _net_level(level, self._table) if isinstance(level, Transducer) else _rule_level(level, self._table)
            for level in self._levels
        ]
        return LexiconFilter(self.graph, False, levels, visible(self.symbols))

    def part(self, words: Iterable[str], upper: bool) -> Transducer | None:
        """All paths for these analyses (`upper`) or surface forms. None if they are too hard to find."""
        lexicon_filter = self._upper_filter if upper else self._lower_filter
        is_whole = all(lexicon_filter.mark(word, _MOST_STEPS) for word in words)
        graph = lexicon_filter.take_marked()
        return Transducer(self.symbols, graph) if is_whole else None

    def samples(self, counts: Iterable[int]) -> Iterator[Sample]:
        """For each count, up to so many short words that pass the levels and their own flags.

        The words are the same on every call.
        """
        is_whole = self._lower_filter.explore(_MOST_STEPS_FOR_ALL)
        has_no_words = is_whole and not self._lower_filter.reached_end()
        for count in counts:
            yield Sample(
                self.symbols,
                self._lower_filter.draw_paths(flags_in(self.symbols), count, count * _TRIES),
                has_no_words,
            )

    def sample(self, count: int) -> Sample:
        return next(self.samples([count]))


def _rule_level(system: RuleSystem, table: SymbolTable) -> Level:
    """A system of rules as a `Level`. Its graph has three states: before the word, inside it, and after it."""
    system, builder = skipping_zeros(system), GraphBuilder()
    outputs: list[int] = []
    pairs: list[int] = []
    before, inside, after = (builder.add_state() for _ in range(3))

    def add(source: int, symbol: int, choices: Iterable[tuple[int, int]], target: int) -> None:
        for pair, output in choices:
            builder.add_arc(source, symbol, len(outputs), 0, target)
            outputs.append(output)
            pairs.append(pair)

    by_symbol, at_edge = choices_for(system, table)
    for symbol, choices in enumerate(by_symbol):
        add(inside, symbol, [(_UNSEEN, symbol)] if choices is None else choices, inside)
    edge = [(_UNSEEN, EPSILON)] if system.edges == "none" else at_edge
    add(before, EPSILON, edge, inside)
    add(inside, EPSILON, edge, after)
    for outside in (before, after) if system.edges == "open" else ():
        add(outside, EPSILON, by_symbol[EPSILON] or [], outside)
    builder.set_final(after, 0)
    return Level(builder.finish(before), outputs, pairs, [(rule.graph, rule.labels) for rule in system.rules])


def _net_level(net: Transducer, table: SymbolTable) -> Level:
    """A net as a `Level`. The number of a move is the label that it writes. Any flag may also pass unseen."""
    graph = net.over(table).relabelled(lambda upper, lower: [(UNKNOWN if upper == IDENTITY else upper, lower)])
    graph = graph.with_loops((label, label) for label in flags_in(table.names))
    return Level(graph, range(len(table.names)), [_UNSEEN] * len(table.names), [])
