"""Terms: expressions over sets of feasible pairs, free of names and positions, and their automata.

A *site* is a place in a word where a centre could stand. It is written as the word with the marker ◊ at that
place, so a set of sites is a regular language. The rule `a:b => c _ d` is built in three steps:

    sites      SITES(c, d)                    ?* c ◊ d ?*
    elsewhere  SITES([], []) - sites          ?* ◊ ?*, less those
    the rule   AVOID(elsewhere, a:b)          ?*, less each such string with a:b for its ◊

Each term has a digest, and equal terms have equal digests. So a context is compiled once, however many subrules
share it. A rule's digest also serves as its key in the cache: it changes when the rule does, or a set or
definition that it uses, or a rule that it conflicts with.
"""

import operator
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import reduce
from hashlib import blake2b

from lexfst.frontends.regex import twolc_operators
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.twolc.alphabet import Alphabet
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.twolevel.pair_languages import PairLanguage, labels_of, partition


class RuleOp(Enum):
    """The operators of terms that regular expressions lack."""

    PAIRS = "pairs"  # any one of `pairs`
    SITES = "sites"  # the sites between a left and a right context; both skip the diacritics in `pairs`
    AVOID = "avoid"  # strings where the second operand stands at none of the first one's sites
    OTHER_REALIZATIONS = "rivals"  # other realizations of the operand's upper side


class Term:
    """An operator with its operands.

    `pairs` is a set of pairs, as in alphabet.py. `RuleOp` says what it means to PAIRS and SITES. To a complement or
    a containment it is the set that "any pair" stands for. `sets` has all the sets of pairs within the term.
    """

    __slots__ = ("digest", "least", "most", "op", "operands", "pairs", "sets")

    def __init__(
        self,
        op: Op | RuleOp,
        operands: Sequence["Term"] = (),
        pairs: int = 0,
        least: int = 0,
        most: int | None = None,
    ) -> None:
        self.op = op
        self.operands = operands
        self.pairs = pairs
        self.least = least
        self.most = most
        self.sets: frozenset[int] = frozenset([pairs]).union(*[operand.sets for operand in operands])
        head = f"{op.value} {pairs:x} {least} {most} ".encode()
        self.digest: bytes = blake2b(head + b"".join([term.digest for term in operands]), digest_size=20).digest()


EMPTY_STRING = Term(Op.CONCAT)


def one_of(pairs: int) -> Term:
    return Term(RuleOp.PAIRS, pairs=pairs)


def combine(op: Op, operands: Iterable[Term]) -> Term:
    """A union, intersection or difference. If all operands are sets of pairs, the result is one set of pairs."""
    terms = list(operands)
    terms = terms if op is Op.MINUS else list({term.digest: term for term in terms}.values())
    if len(terms) == 1:
        return terms[0]
    if all(term.op is RuleOp.PAIRS for term in terms):
        join = {Op.UNION: operator.or_, Op.INTERSECT: operator.and_, Op.MINUS: lambda a, b: a & ~b}[op]
        return one_of(reduce(join, [term.pairs for term in terms], *([] if terms else [0])))
    return Term(op, terms)


def without(sites: Term, taken: Term) -> Term:
    """`sites - taken`. Repeated subtraction gives one term with many operands, and not a deeply nested one."""
    return combine(Op.MINUS, [*(sites.operands if sites.op is Op.MINUS else [sites]), taken])


def joined_sites(sites: Iterable[Term]) -> Term:
    """The union of the sites of several rules, as if one rule had all their contexts.

    A diacritic is then skipped only if every one of the rules skips it.
    """

    def contexts(term: Term) -> list[Term]:
        return [term] if term.op is RuleOp.SITES else [found for part in term.operands for found in contexts(part)]

    def rebuilt(term: Term) -> Term:
        return (
            Term(term.op, term.operands, ignored)
            if term.op is RuleOp.SITES
            else Term(term.op, list(map(rebuilt, term.operands)))
        )

    whole = combine(Op.UNION, sites)
    masks = {context.pairs for context in contexts(whole)}
    ignored = reduce(operator.and_, masks)
    return rebuilt(whole) if len(masks) > 1 else whole


class Automata:
    """Compiles terms. The marker ◊ is treated as one more pair, with the bit above those of the alphabet."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.marker = alphabet.all + 1
        edge, inside = one_of(alphabet.edge), Term(Op.REPEAT, [one_of(alphabet.all & ~alphabet.edge)])
        self.words = PairLanguage.words(alphabet.all, alphabet.edge)
        self.all_sites = Term(RuleOp.SITES, [EMPTY_STRING, EMPTY_STRING])
        self.word_sites = Term(Op.CONCAT, [edge, inside, one_of(self.marker), inside, edge])
        self._known: dict[bytes, PairLanguage] = {}
        self.marked_words = self.language(self.word_sites)

    def in_words(self, sites: Term) -> Term:
        """Those of the sites that lie between the two edges of a word."""
        return Term(Op.INTERSECT, [sites, self.word_sites])

    def language(self, term: Term) -> PairLanguage:
        if term.digest not in self._known:
            self._known[term.digest] = self._compile(term)
        return self._known[term.digest]

    def _compile(self, term: Term) -> PairLanguage:
        match term.op:
            case Op.UNION | Op.INTERSECT:
                join = operator.or_ if term.op is Op.UNION else operator.and_
                return graph_ops.balanced(join, [self.language(operand) for operand in term.operands])
            case Op.MINUS:
                whole, *taken = map(self.language, term.operands)
                return whole - graph_ops.balanced(operator.or_, taken)
            case RuleOp.AVOID:
                return self._avoid(*map(self.language, term.operands))
            case RuleOp.OTHER_REALIZATIONS:
                return self._other_realizations(self.language(term.operands[0]))
            case RuleOp.SITES:
                return self._sites(term)
        classes = partition([self.alphabet.all], term.sets)
        return PairLanguage.of(classes, self._net(term, classes, -1))

    def _sites(self, term: Term) -> PairLanguage:
        classes = partition([self.alphabet.all, self.marker], term.sets)
        left, right = (self._net(side, classes, ~term.pairs) for side in term.operands)
        anything = graph_ops.any_string(labels_of(self.alphabet.all & ~term.pairs, classes))
        sites = PairLanguage.of(classes, graph_ops.sites(left, right, anything, len(classes)))
        return sites._replace(graph=sites.graph.with_loops(labels_of(term.pairs, classes))) if term.pairs else sites

    def _avoid(self, sites: PairLanguage, centre: PairLanguage) -> PairLanguage:
        classes = partition(sites.classes, [self.marker, self.alphabet.all, *centre.classes])
        anything = graph_ops.any_string(labels_of(self.alphabet.all, classes))
        marked, filler = (part.over(classes) for part in (sites, centre))
        return PairLanguage.of(classes[:-1], graph_ops.avoiding(anything, marked, len(classes), filler))

    def _other_realizations(self, centre: PairLanguage) -> PairLanguage:
        """The strings with the same upper side as a string of the centre, except those of the centre itself.

        Each pair may be swapped for any with the same upper symbol, and an insertion may be left out.
        """
        groups = self.alphabet.by_upper
        classes = partition(centre.classes, groups.values())

        def swaps(label: int, _: int) -> list[tuple[int, int]]:
            upper = self.alphabet.upper_of(classes[label - 1])
            return labels_of(groups.get(upper, 0), classes) + ([(0, 0)] if upper == EMPTY else [])

        return PairLanguage.of(classes, centre.over(classes).relabelled(swaps)) - centre

    def _net(self, term: Term, classes: tuple[int, ...], seen: int) -> Graph:
        """The graph of a term without sites. Label n stands for `classes[n - 1]`; only pairs in `seen` are used."""
        nets: dict[bytes, Graph] = {}

        def labels(pairs: int) -> list[tuple[int, int]]:
            return labels_of(pairs & seen, classes)

        def net(term: Term) -> Graph:
            if term.digest not in nets:
                nets[term.digest] = build(term)
            return nets[term.digest]

        def build(term: Term) -> Graph:
            if term.op is RuleOp.PAIRS:
                return graph_ops.pairs(labels(term.pairs))
            if term.op is Op.CONCAT and all(operand.op is RuleOp.PAIRS for operand in term.operands):
                return graph_ops.pairs(*(labels(operand.pairs) for operand in term.operands))
            assert isinstance(term.op, Op)
            any_pair = graph_ops.pairs(labels(term.pairs)) if term.pairs else Graph()
            return twolc_operators.apply(term.op, list(map(net, term.operands)), any_pair, term.least, term.most)

        return net(term)
