"""The ways to put a lexicon under rules, and the choice among them.

Read from the left, `a:A <=> _ ?* T` must guess at each `a` whether a T will come, so n such rules keep up to 2**n
guesses alive. Read from the right it guesses nothing, but then a rule with a far left context does. So there are
three *routes*, which give the same paths:

    from the left     all rules at once
    from the right    the same, on the reversed lexicon
    in groups         some rules at a time, each from the end that is cheaper for it, minimizing in between

A trial on a sample of the lexicon says which route to try first. A route is given up once it has made more states
than its *budget*.

Weights need care. Minimizing moves the weight of an empty arc to the arcs after it, and keeps only the lighter of
two ways into one state. Which ways meet depends on the shape of the graph, and each route gives another shape. So
if empty arcs with weights can arise, every route first minimizes its result with the codes of
`staged_composition.py` as lower labels. No arc of that graph is empty, and so it is the same for all routes.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.kernels.twolevel.compose_intersect import Product, has_movable_weights, sample_of
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import counted
from lexfst.runtime.twolevel.realizations import Choices
from lexfst.runtime.twolevel.rules import Rule, RuleSystem
from lexfst.runtime.twolevel.staged_composition import PairCodes, Stage

# A *growth* is the number of states that a product makes for each state of its lexicon. Real grammars show
# 2 to 16, from the left or from the right, whichever is less.
_PLAIN_GROWTH = 6  # if the sample grows no more than this from the left, no trial is made from the right
_HOPELESS_GROWTH = 30  # if the sample grows more than this, the route is not tried
_ROUTE_GROWTH = 24  # the budget of all rules at once
_GROUP_GROWTH = 50  # the budget of a group, which is halved if it needs more
_TRIAL_GROWTH = 15  # the budget of a group on the sample
_FREE_STATES = 20_000  # added to every budget: so few are made in a moment
_REVERSING_COST = 2  # reading from the right takes about so many times the work a state
_WALKS, _LONGEST_WALK = 64, 100  # the sample is what so many random walks cover, each of at most so many arcs


class Routed(NamedTuple):
    """A product that is not yet trimmed, and a description of the route that made it."""

    graph: Graph
    route: str


class Routes:
    def __init__(self, lexicon: Graph, system: RuleSystem, choices: Choices) -> None:
        self._lexicon = lexicon
        self._system = system
        self._choices = choices
        self._needs_codes = has_movable_weights(lexicon)
        self._rules = _distinct(system.rules)

    def best(self) -> Routed:
        """The product by the first route that keeps within its budget, or else in groups.

        Raises OverflowError only if every route passes the limit on states.
        """
        budget = _budget(self._lexicon, _ROUTE_GROWTH)
        for route in self._promising():
            with suppress(OverflowError):
                return route(budget)
        return self.in_groups()

    def _promising(self) -> list[Callable[[int], Routed]]:
        """The routes for all rules at once, best first."""
        if self._lexicon.states * _ROUTE_GROWTH < _FREE_STATES:  # a trial would cost more than a failure
            return [self.from_left, self.from_right]
        left = _growth(self._sample, lambda most: self._walk_from_left(self._sample, most))
        if left <= _PLAIN_GROWTH:
            return [self.from_left, self.from_right]
        right = self._sample_growth(self._rules, backwards=True) * _REVERSING_COST
        ranked = sorted([(left, self.from_left), (right, self.from_right)], key=lambda trial: trial[0])
        return [route for growth, route in ranked if growth < math.inf]

    def from_left(self, most_states: int) -> Routed:
        graph = self._walk_from_left(self._lexicon, most_states)
        return Routed(self._codes.decoded(minimal(graph)) if self._needs_codes else graph, "from the left")

    def from_right(self, most_states: int) -> Routed:
        stage = self._apply(self._start, self._rules, True, most_states)
        return Routed(self._finish(stage), "from the right")

    def in_groups(self) -> Routed:
        by_end: dict[bool, list[Rule]] = {True: [], False: []}
        for rule in self._rules:
            by_end[self._sample_growth([rule], True) <= self._sample_growth([rule], False)].append(rule)
        # A stack, whose top is the larger group: it strikes out more of what the other would have to read.
        waiting = sorted(by_end.items(), key=lambda group: len(group[1]))
        waiting = [group for group in waiting if group[1]] or [(False, [])]
        stage, sample, done = self._start, self._sample_stage, []
        while waiting:
            backwards, rules = waiting.pop()
            is_last_resort = len(rules) <= 1 and not backwards  # its product is no larger than rule times words
            most = limits.current().states if is_last_resort else _budget(stage.graph, _GROUP_GROWTH)
            try:
                tried = sample
                if len(rules) > 1:  # the sample is the cheaper place to fail
                    tried = self._apply(sample, rules, backwards, self._sample_stage.graph.states * _TRIAL_GROWTH)
                stage, sample = self._apply(stage, rules, backwards, most).minimized(), tried.minimized()
                done.append(f"{len(rules)} from the {'right' if backwards else 'left'}")
            except OverflowError:
                if is_last_resort:
                    raise
                half = len(rules) // 2
                waiting += [(backwards, rules[half:]), (backwards, rules[:half])] if half else [(False, rules)]
        return Routed(self._finish(stage), f"in {counted(len(done), 'group')} of rules: {', '.join(done)}")

    @cached_property
    def _product_from_left(self) -> Product:
        """The trial and the real run share this kernel, so the real run finds many of its moves worked out."""
        tables = [(rule.graph, rule.labels) for rule in self._rules]
        rows = self._codes.coded_rows() if self._needs_codes else self._choices.rows()
        return Product(tables, len(self._system.pairs), rows)

    def _walk_from_left(self, lexicon: Graph, most_states: int) -> Graph:
        edge = 0 if self._system.edges == "none" else self._choices.edge_label
        try:
            return self._product_from_left.run(lexicon, edge, self._system.edges == "open", most_states)
        except OverflowError:
            del self._product_from_left  # to free the memory of all that it has worked out
            raise

    @cached_property
    def _codes(self) -> PairCodes:
        return PairCodes(self._system, self._choices)

    @cached_property
    def _start(self) -> Stage:
        return self._codes.start(self._lexicon)

    def _apply(self, stage: Stage, rules: Sequence[Rule], backwards: bool, most_states: int) -> Stage:
        with limits.limits(states=most_states):  # reversing the words can explode too
            turned = stage.facing(backwards)
        return self._codes.apply(turned, rules, most_states)

    def _finish(self, stage: Stage) -> Graph:
        return self._codes.decoded(stage.facing(backwards=False).graph)

    @cached_property
    def _sample(self) -> Graph:
        return sample_of(self._lexicon, _WALKS, _LONGEST_WALK)

    @cached_property
    def _sample_stage(self) -> Stage:
        return self._codes.start(self._sample)

    def _sample_growth(self, rules: Sequence[Rule], backwards: bool) -> float:
        sample = self._sample_stage
        return _growth(sample.graph, lambda most: self._apply(sample, rules, backwards, most).graph)


def _distinct(rules: Sequence[Rule]) -> list[Rule]:
    """The rules without duplicates. Rules whose => were joined can have a part in common."""
    similar: dict[tuple[int, tuple[int, ...]], list[Rule]] = {}
    for rule in rules:
        others = similar.setdefault((rule.graph.arc_count, rule.labels), [])
        if not any(other.graph is rule.graph or other.graph.records() == rule.graph.records() for other in others):
            others.append(rule)
    return [rule for group in similar.values() for rule in group]


def _budget(words: Graph, growth: int) -> int:
    return min(words.states * growth + _FREE_STATES, limits.current().states)


def _growth(sample: Graph, product: Callable[[int], Graph]) -> float:
    """`product` is given a bound on its states. Past that, the growth counts as infinite."""
    try:
        return product(sample.states * _HOPELESS_GROWTH).states / sample.states
    except OverflowError:
        return math.inf
