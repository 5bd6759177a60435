"""SFST's rule operators, as conditions on strings of the alphabet's pairs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from pynini import Fst

from lexfst.runtime import algebra
from lexfst.runtime.algebra import SCRATCH, Labels
from lexfst.runtime.transducer import minimal, project

Contexts = Sequence[tuple[Fst, Fst]]
UPPER, LOWER = 0, 1
# For each replace operator, the side on which it reads its matches, its left context and its right context.
REPLACE_SIDES = {
    "^->": (UPPER, UPPER, UPPER),
    "_->": (LOWER, LOWER, LOWER),
    "/->": (UPPER, LOWER, UPPER),
    "\\->": (UPPER, UPPER, LOWER),
}
_MARKER = SCRATCH + 4


def side_of(fst: Fst, side: int) -> Fst:
    return algebra.to_fst(project(algebra.to_graph(fst), bool(side)))


def _spread(strings: Fst, symbols: Iterable[tuple[int, Labels]]) -> Fst:
    """The label strings that spell one of `strings`, given which symbol each label spells; 0 is none."""
    spelling: dict[int, list[Labels]] = defaultdict(list)
    for symbol, label in symbols:
        spelling[symbol].append(label)
    graph = minimal(algebra.to_graph(strings)).relabelled(lambda symbol, _: spelling[symbol])
    return algebra.to_fst(graph.with_loops(spelling[0]))


def _sites(contexts: Contexts, anything: Fst) -> Fst:
    return algebra.union([algebra.minimize(algebra.sites(*context, anything, _MARKER)) for context in contexts])


def restrict(centre: Fst, contexts: Contexts, alphabet: Sequence[Labels]) -> Fst:
    """Every occurrence of the centre has one of the contexts: it stands at no other site."""
    anything = algebra.any_string(alphabet)
    everywhere = _sites([(algebra.pairs(), algebra.pairs())], anything)
    return algebra.avoiding(anything, algebra.subtract(everywhere, _sites(contexts, anything)), _MARKER, centre)


def forbid(banned: Fst, contexts: Contexts, alphabet: Sequence[Labels]) -> Fst:
    anything = algebra.any_string(alphabet)
    return algebra.avoiding(anything, _sites(contexts, anything), _MARKER, banned)


def rivals(centre: Fst, side: int | None, alphabet: Sequence[Labels]) -> Fst:
    """The pair strings outside the centre that have one of its strings on `side`, or any if that is None."""
    if side is None:
        return algebra.subtract(algebra.any_string(alphabet), centre)
    return algebra.subtract(_spread(side_of(centre, side), ((pair[side], pair) for pair in alphabet)), centre)


def replace(
    operator: str, centre: Fst, context: tuple[Fst, Fst] | None, optional: bool, alphabet: Sequence[Labels]
) -> Fst:
    """Every way to cut a string into matches that stand in context and gaps that hold no such match.

    The work is done on acceptors of codes: a pair has one code in a gap and another inside a match, and
    two more codes open and close a match.
    """
    source, left_side, right_side = REPLACE_SIDES[operator]
    matches = algebra.subtract(side_of(centre, source), algebra.pairs())
    graph = minimal(algebra.to_graph(centre))
    known = [{0, *(pair[side] for pair in alphabet)} for side in (UPPER, LOWER)]
    inner = [(x, y) for x, y in graph.labels() if not context or (x in known[UPPER] and y in known[LOWER])]
    decoded = [(0, 0), (0, 0), (0, 0), *alphabet, *inner]
    codes = [(code, code) for code in range(len(decoded))]
    opener, closer, gaps = codes[1], codes[2], codes[3 : 3 + len(alphabet)]
    inside = dict(zip(inner, codes[3 + len(alphabet) :], strict=True))

    def spread(strings: Fst, side: int, among: Sequence[Labels] = codes[1:]) -> Fst:
        return _spread(strings, ((decoded[code[0]][side], code) for code in among))

    anything = algebra.any_string(codes[1:])
    coded = algebra.to_fst(graph.relabelled(lambda *pair: [inside[pair]] if pair in inside else []))
    coded = algebra.subtract(coded, spread(algebra.pairs(), source))  # the empty string is never replaced
    match = algebra.concat([algebra.pairs([opener]), coded, algebra.pairs([closer])])
    result = algebra.star(algebra.union([algebra.pairs(gaps), match]))
    before = after = anything
    if context:
        before = algebra.minimize(algebra.concat([anything, spread(context[0], left_side)]))
        after = algebra.minimize(algebra.concat([spread(context[1], right_side), anything]))
        unprepared = [algebra.subtract(anything, before), algebra.pairs([opener]), anything]
        unfollowed = [anything, algebra.pairs([closer]), algebra.subtract(anything, after)]
        for wrong in (unprepared, unfollowed):
            result = algebra.subtract(result, algebra.concat(wrong))
    if not optional:
        result = algebra.subtract(result, algebra.concat([before, spread(matches, source, gaps), after]))
    return algebra.relabel(result, lambda code, _: [decoded[code]])
