"""SFST's rule operators, as conditions on strings of the alphabet's pairs.

A rule's *centre* is what it restricts or replaces. A *site* is a place in a string, shown by a marker: the sites of
the context `L __ R` are the strings `.* L MARKER R .*`.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.graph_ops import SCRATCH, Labels
from lexfst.runtime.nets.transducer import minimal, project

Contexts = Sequence[tuple[Graph, Graph]]
UPPER, LOWER = False, True
# For each replace operator, the side on which it reads its matches, its left context and its right context.
REPLACE_SIDES = {
    "^->": (UPPER, UPPER, UPPER),
    "_->": (LOWER, LOWER, LOWER),
    "/->": (UPPER, LOWER, UPPER),
    "\\->": (UPPER, UPPER, LOWER),
}
_MARKER = SCRATCH + 4


def _spellings(strings: Graph, symbols: Iterable[tuple[int, Labels]]) -> Graph:
    """The strings of labels that spell one of the `strings`.

    `symbols` tells which symbol each label spells. A label that spells 0 spells nothing, and may stand anywhere.
    """
    spelling: dict[int, list[Labels]] = defaultdict(list)
    for symbol, label in symbols:
        spelling[symbol].append(label)
    graph = minimal(strings).relabelled(lambda symbol, _: spelling[symbol])
    return graph.with_loops(spelling[0])


def _sites(contexts: Contexts, anything: Graph) -> Graph:
    return graph_ops.union([minimal(graph_ops.sites(*context, anything, _MARKER)) for context in contexts])


def restrict(centre: Graph, contexts: Contexts, alphabet: Sequence[Labels]) -> Graph:
    """Every occurrence of the centre has one of the contexts: it stands at no other site."""
    anything = graph_ops.any_string(alphabet)
    everywhere = _sites([(graph_ops.pairs(), graph_ops.pairs())], anything)
    return graph_ops.avoiding(anything, graph_ops.subtract(everywhere, _sites(contexts, anything)), _MARKER, centre)


def forbid(banned: Graph, contexts: Contexts, alphabet: Sequence[Labels]) -> Graph:
    """No banned string stands in one of the contexts."""
    anything = graph_ops.any_string(alphabet)
    return graph_ops.avoiding(anything, _sites(contexts, anything), _MARKER, banned)


def other_realizations(centre: Graph, side: bool | None, alphabet: Sequence[Labels]) -> Graph:
    """What `<=` forbids: the pair strings that are not in the centre, but share their `side` with one that is.

    For the centre a:b and the upper side, a:a is one of them. If `side` is None, all strings outside the centre
    are.
    """
    if side is None:
        return graph_ops.subtract(graph_ops.any_string(alphabet), centre)
    return graph_ops.subtract(_spellings(project(centre, side), ((pair[side], pair) for pair in alphabet)), centre)


def replace(
    operator: str, centre: Graph, context: tuple[Graph, Graph] | None, optional: bool, alphabet: Sequence[Labels]
) -> Graph:
    """Every way to cut a string into matches that stand in context and gaps that hold no such match.

    The work is done on acceptors of codes: a pair has one code in a gap and another inside a match, and
    two more codes open and close a match.
    """
    source, left_side, right_side = REPLACE_SIDES[operator]
    matches = graph_ops.subtract(project(centre, source), graph_ops.pairs())
    graph = minimal(graph_ops.union([centre, matches]) if optional else centre)  # or a match is replaced by itself
    known = [{0, *(pair[side] for pair in alphabet)} for side in (UPPER, LOWER)]
    inner = [(x, y) for x, y in graph.labels() if not context or (x in known[UPPER] and y in known[LOWER])]
    decoded = [(0, 0), (0, 0), (0, 0), *alphabet, *inner]
    codes = [(code, code) for code in range(len(decoded))]
    opener, closer, gaps = codes[1], codes[2], codes[3 : 3 + len(alphabet)]
    inside = dict(zip(inner, codes[3 + len(alphabet) :], strict=True))

    def spellings(strings: Graph, side: int, among: Sequence[Labels] = codes[1:]) -> Graph:
        return _spellings(strings, ((decoded[code[0]][side], code) for code in among))

    anything = graph_ops.any_string(codes[1:])
    coded = graph.relabelled(lambda *pair: [inside[pair]] if pair in inside else [])
    if context:  # then the empty string is never replaced; without one it may be, anywhere
        coded = graph_ops.subtract(coded, spellings(graph_ops.pairs(), source))
    match = graph_ops.concat([graph_ops.pairs([opener]), coded, graph_ops.pairs([closer])])
    result = graph_ops.star(graph_ops.union([graph_ops.pairs(gaps), match]))
    before = after = anything
    if context:
        before = minimal(graph_ops.concat([anything, spellings(context[0], left_side)]))
        after = minimal(graph_ops.concat([spellings(context[1], right_side), anything]))
        unprepared = [graph_ops.subtract(anything, before), graph_ops.pairs([opener]), anything]
        unfollowed = [anything, graph_ops.pairs([closer]), graph_ops.subtract(anything, after)]
        for wrong in (unprepared, unfollowed):
            result = graph_ops.subtract(result, graph_ops.concat(wrong))
    result = graph_ops.subtract(result, graph_ops.concat([before, spellings(matches, source, gaps), after]))
    return result.relabelled(lambda code, _: [decoded[code]])
