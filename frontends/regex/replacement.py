"""Replace rules.

A *cut* divides a word into copied symbols and *pieces*, each of which one rule rewrites:

    a b -> x || c _      cuts  c a b a b  into  c [a:x b:0] a b

We start from all cuts, written as strings of `Letters`, and subtract one language for each thing that can be wrong:

    a piece with no context of its rule round it                                  (licence)
    a match that was copied though a context holds                                (obligation)
    a place with no piece, where a dotted rule matches the empty string           (insertion)
    a match that starts earlier than a piece, or with it and is longer or shorter (directed arrows)

Erasing the brackets then leaves the relation.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.frontends.regex.cut_alphabet import Letter, Letters, Role
from lexfst.frontends.regex.rule_parts import Context, Mapping, Match, Rule
from lexfst.frontends.regex.symbol_classes import EDGE, SymbolClasses
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import composition, graph_ops, net_ops
from lexfst.runtime.nets.graph_ops import SCRATCH, Labels, concat, intersect, star, subtract, union
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import Transducer, minimal, project

_OPENERS = (Role.OPEN, Role.OPEN_EMPTY, Role.OPEN_DOTTED)
_MANY_PIECES = 20


def replace(rules: Sequence[Rule], hide_flags: bool) -> Transducer:
    """The relation of rules in parallel. If one is directed, all must point the same way."""
    arrows = [mapping.arrow for rule in rules for mapping in rule.mappings]
    from_right = any(arrow.from_right for arrow in arrows)
    inverse = all(arrow.inverse for arrow in arrows)
    net = _Construction(
        _merged([rule.mirrored() for rule in rules] if from_right else rules), inverse, hide_flags
    ).net()
    net = net_ops.reverse(net) if from_right else net
    return net_ops.invert(net) if inverse else net


def _merged(rules: Sequence[Rule]) -> list[Rule]:
    """One rule for all that have the same contexts."""
    merged: dict[tuple[object, ...], Rule] = {}
    for rule in rules:
        halves = [id(half) for context in rule.contexts + rule.outputs for half in context]
        key = rule.left_on_output, rule.right_on_output, len(rule.outputs), *halves
        merged[key] = rule._replace(mappings=merged[key].mappings + rule.mappings) if key in merged else rule
    return list(merged.values())


class _Sides(NamedTuple):
    """A context as two languages of letters: all that may come before a stretch, and all that may follow it."""

    before: Graph
    after: Graph
    awaits_output: bool = False  # whether `after` asks for something on the output


class _Construction:
    def __init__(self, rules: Sequence[Rule], inverse: bool, hide_flags: bool) -> None:
        """If `inverse`, all arrows point left, and the relation is built upside down."""
        self.rules = rules
        self.inverse = inverse
        ready_made = [mapping.matched for rule in rules for mapping in rule.mappings if mapping.is_ready_made]
        self.classes = SymbolClasses([net for rule in rules for net in rule.nets()], ready_made, hide_flags)
        self.letters = Letters(self.classes)
        self.pieces: dict[Role, list[Graph]] = {role: [] for role in _OPENERS}
        for number, rule in enumerate(rules):
            for mapping in rule.mappings:
                self._add_pieces(mapping, number)
        self.anything = self.letters.many()

    def net(self) -> Transducer:
        cuts = minimal(self._all_cuts())
        for number, rule in enumerate(self.rules):
            for wrong in self._faults(rule, number):
                cuts = minimal(subtract(cuts, wrong))
        return self.classes.finished(self.letters.erased(cuts))

    def _add_pieces(self, mapping: Mapping, rule: int) -> None:
        inside = minimal(self._inside(mapping))
        kinds = {Role.OPEN: inside}
        if graph_ops.accepts_empty_string(self._matched(mapping)) or mapping.arrow.inverse != self.inverse:
            silent = self.letters.many(Role.INSIDE, reading=False)
            role = Role.OPEN_DOTTED if mapping.dotted else Role.OPEN_EMPTY
            kinds = {Role.OPEN: subtract(inside, silent), role: intersect(inside, silent)}
        for role, graph in kinds.items():
            if not graph.is_empty():
                opener = self.letters.label(Letter(role, rule=rule))
                closer = self.letters.label(Letter(Role.CLOSE if role is Role.OPEN else Role.CLOSE_EMPTY))
                self.pieces[role].append(concat([graph_ops.pairs([opener]), graph, graph_ops.pairs([closer])]))

    def _inside(self, mapping: Mapping) -> Graph:
        """What may stand between the brackets of the mapping's pieces."""
        classes = self.classes

        def letter(reads: int, writes: int, pairs: tuple[Labels, ...]) -> list[Labels]:
            return [self.letters.label(Letter(Role.INSIDE, reads, writes, pairs))]

        def crossed(upper: Graph, lower: Transducer) -> Graph:
            graph = minimal(composition.cross(upper, classes.over_classes(lower, keep_weights=True)))
            graph = graph_ops.invert(graph) if mapping.arrow.inverse != self.inverse else graph
            return graph.relabelled(lambda x, y: letter(x, y, classes.crossings(x, y)))

        if mapping.is_ready_made:
            relation = classes.aligned(mapping.matched)
            relation = graph_ops.invert(relation) if self.inverse else relation
            return relation.relabelled(lambda x, y: letter(classes.of[x], classes.of[y], ((x, y),)))
        matched = classes.over_classes(mapping.matched, keep_weights=True)
        if mapping.replacement:
            return crossed(matched, mapping.replacement)
        before, after = (crossed(graph_ops.pairs(), half) for half in mapping.markup or ())
        return concat([before, matched.relabelled(lambda x, _: letter(x, x, classes.copies(x))), after])

    def _matched(self, mapping: Mapping) -> Graph:
        """The language of classes that the mapping rewrites."""
        if not mapping.is_ready_made:
            return self.classes.over_classes(mapping.matched)
        side = project(self.classes.aligned(mapping.matched), lower=mapping.arrow.inverse)
        return side.relabelled(lambda label, _: [(self.classes.of[label],) * 2], keep_weights=False)

    def _all_cuts(self) -> Graph:
        """Copies and pieces in any order, with at most one empty piece of a dotted rule at each place."""
        one, pieces = self.letters.one, self.pieces
        empties = star(union(pieces[Role.OPEN_EMPTY]))
        gap = concat([empties, graph_ops.repeat(union(pieces[Role.OPEN_DOTTED]), 0, 1), empties])
        reading = union([one(Role.COPY), *pieces[Role.OPEN]])
        if len(pieces[Role.OPEN]) > _MANY_PIECES and not reading.is_weighted():
            reading = minimal(reading)  # or the end of each piece would lead to the starts of all
        return concat([one(Role.START), gap, star(concat([reading, gap])), one(Role.END)])

    def _faults(self, rule: Rule, number: int) -> Iterator[Graph]:
        contexts = list(self._contexts(rule))
        if contexts:
            yield self._unlicensed(number, contexts)
        skipped = self._skipped(rule)
        inserts = any(
            mapping.dotted and not mapping.arrow.optional and graph_ops.accepts_empty_string(self._matched(mapping))
            for mapping in rule.mappings
        )
        for sides in contexts or [_Sides(self.anything, self.anything)]:
            if skipped:
                yield concat([sides.before, skipped, sides.after])
            if inserts:
                yield self._not_inserted(sides)
            for match in (Match.LONGEST, Match.SHORTEST):
                yield from self._outranked(rule, match, sides)

    def _contexts(self, rule: Rule) -> Iterator[_Sides]:
        for number, context in enumerate(rule.contexts):
            sides = self._sides(rule, context)
            if rule.outputs:
                output = self._sides(rule._replace(left_on_output=True, right_on_output=True), rule.outputs[number])
                before, after = intersect(sides.before, output.before), intersect(sides.after, output.after)
                sides = _Sides(before, after, output.awaits_output)
            yield sides

    def _sides(self, rule: Rule, context: Context) -> _Sides:
        anything = graph_ops.any_string((number, number) for number in [EDGE, *self.classes.symbols])
        turned = rule.mappings[0].arrow.inverse != self.inverse  # its input is the output of the construction
        left, right = map(self.classes.over_classes, context)
        return _Sides(
            self.letters.spelling(concat([anything, left]), rule.left_on_output != turned),
            self.letters.spelling(concat([right, anything]), rule.right_on_output != turned),
            rule.right_on_output and not graph_ops.accepts_empty_string(right),
        )

    def _unlicensed(self, rule: int, contexts: Sequence[_Sides]) -> Graph:
        """Mark one piece of the rule, and take away the marked strings that some context allows."""
        letters = self.letters
        opener = concat([graph_ops.pairs([(SCRATCH, SCRATCH)]), letters.one(*_OPENERS, rule=rule)])
        piece = concat([opener, letters.many(Role.INSIDE), letters.one(Role.CLOSE, Role.CLOSE_EMPTY)])
        wrong = concat([self.anything, piece, self.anything])
        for sides in contexts:
            wrong = minimal(subtract(wrong, concat([sides.before, piece, sides.after])))
        return wrong.relabelled(lambda x, y: [(EPSILON, EPSILON) if x == SCRATCH else (x, y)])

    def _skipped(self, rule: Rule) -> Graph | None:
        """The runs of copied symbols that an obligatory, undirected arrow of the rule would rewrite."""
        matches = []
        for mapping in rule.mappings:
            if not mapping.arrow.optional and mapping.arrow.match is Match.ANY:
                matches.append(self._matched(mapping))
                if mapping.arrow.both_ways and mapping.replacement:
                    matches.append(self.classes.over_classes(mapping.replacement))
        return self.letters.spelling(_not_empty(union(matches)), roles=[Role.COPY]) if matches else None

    def _not_inserted(self, sides: _Sides) -> Graph:
        """The cuts with a place where the context holds, but no dotted piece inserts anything."""
        one = self.letters.one
        before = intersect(sides.before, concat([self.anything, one(Role.START, Role.COPY, Role.CLOSE)]))
        after = intersect(sides.after, concat([one(Role.END, Role.COPY, Role.OPEN), self.anything]))
        return concat([before, star(union(self.pieces[Role.OPEN_EMPTY])), after])

    def _outranked(self, rule: Rule, match: Match, sides: _Sides) -> Iterator[Graph]:
        """The cuts that pass over a candidate: a match of a directed arrow with the context round it."""
        for optional in (False, True):
            mappings = [x for x in rule.mappings if (x.arrow.match, x.arrow.optional) == (match, optional)]
            if mappings:
                language = _not_empty(union([self._matched(mapping) for mapping in mappings]))
                candidate = self.letters.spelling(language)
                yield concat([sides.before, intersect(candidate, self._earlier(optional)), sides.after])
                if sides.awaits_output:  # a context on the output has no meaning in the middle of a piece
                    ending = self.letters.one(Role.COPY, Role.CLOSE)
                    candidate = intersect(candidate, concat([self.anything, ending]))
                preferred = self._longer if match is Match.LONGEST else self._shorter
                yield concat([sides.before, preferred(candidate, sides.after)])

    def _earlier(self, optional: bool) -> Graph:
        """The shape of a candidate that starts at a copied symbol, and so before the next piece.

        An optional arrow may skip a candidate altogether. Then the cut is wrong only if it rewrites a part of the
        candidate.
        """
        overlap = [self.letters.one(Role.INSIDE, reading=True), self.anything] if optional else []
        return concat([self.letters.one(Role.COPY), self.anything, *overlap])

    def _longer(self, candidate: Graph, after: Graph) -> Graph:
        """A candidate that starts with a piece and reads on beyond it, and then the rest of the cut."""
        one, many = self.letters.one, self.letters.many
        piece = concat([one(Role.OPEN, Role.OPEN_EMPTY), many(Role.INSIDE), one(Role.CLOSE, Role.CLOSE_EMPTY)])
        shape = concat([piece, self.anything, one(Role.COPY, Role.INSIDE, reading=True), self.anything])
        return concat([intersect(candidate, shape), after])

    def _shorter(self, candidate: Graph, after: Graph) -> Graph:
        """A candidate that starts with a piece which reads on beyond it, and then the rest of the cut."""
        one, many = self.letters.one, self.letters.many
        goes_on = concat([many(Role.INSIDE), one(Role.INSIDE, reading=True), self.anything])
        return concat(
            [intersect(candidate, concat([one(Role.OPEN), many(Role.INSIDE)])), intersect(after, goes_on)]
        )


def _not_empty(language: Graph) -> Graph:
    language = minimal(language)
    return subtract(language, graph_ops.pairs()) if graph_ops.accepts_empty_string(language) else language
