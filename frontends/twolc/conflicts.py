"""Finding and resolving conflicts between rules (section 5.1 of the twolc chapter).

A rule's *sites* are the places where its contexts hold: the words with a marker for the centre, such as `c◊d`
for `c _ d`. Two rules conflict when, each read alone, they leave a word no form:

    a:b => c _ ;   a:b => _ d ;      each forbids a:b where only the other allows it. Joined, both allow
                                     the union of their sites.
    a:b <= c _ ;   a:e <= c _ d ;    at `c◊d` they demand different things. The second's sites lie within
                                     the first's, so it wins, and they are subtracted from the first's.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.twolc.site_comparison import SiteComparison, Witness
from lexfst.frontends.twolc.subrules import Subrule
from lexfst.frontends.twolc.syntax import RuleSyntax
from lexfst.frontends.twolc.terms import Automata, Term, combine, joined_sites, without
from lexfst.runtime.nets.symbols import EMPTY, show_pair
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.twolevel.compose_intersect import compose_unminimized
from lexfst.runtime.twolevel.pair_languages import PairLanguage, labels_of, members, partition
from lexfst.runtime.twolevel.rules import Conflict, RuleSystem

RESTRICTING, COERCING = ("=>", "<=>"), ("<=", "<=>")


class _FoundConflict(NamedTuple):
    """Two rules or subrules that conflict, by their places in the list that was compared.

    `winner` is the one that keeps the sites they share, if either does.
    """

    first: int
    second: int
    winner: int | None
    example: str


class Resolution:
    """The conflicts of a grammar, and the sites of its rules once they are resolved.

    allowed    for a rule and a pair of its centre, the sites where => lets the pair stand
    required   for each subrule, the sites where <= demands its centre

    If a lexicon is given, conflicts that none of its words can meet are still resolved, but are not listed.
    """

    def __init__(
        self,
        rules: Sequence[RuleSyntax],
        subrules: Sequence[Subrule],
        automata: Automata,
        session: Session,
        lexicon: Transducer | None,
    ) -> None:
        self.rules = rules
        self.subrules = subrules
        self.automata = automata
        self.alphabet = automata.alphabet
        self.dialect = automata.alphabet.dialect
        self.session = session
        self.lexicon = lexicon
        self.required = [subrule.sites for subrule in subrules]
        self.allowed: dict[tuple[int, int], Term] = {}  # by rule and pair
        self.conflicts: list[Conflict] = []
        self._places = [rule.token.place() for rule in rules]
        self._show = cache(self.alphabet.show)
        self._show_sample = cache(lambda pairs: show_pair(self.alphabet.sample(pairs)))
        by_pair: dict[int, list[Subrule]] = defaultdict(list)
        by_upper: dict[str, list[int]] = defaultdict(list)
        for number, subrule in enumerate(subrules):
            if rules[subrule.rule].arrow in RESTRICTING:
                for pair in members(subrule.pairs):
                    by_pair[pair].append(subrule)
            if subrule.pairs and rules[subrule.rule].arrow in COERCING:
                by_upper[self.alphabet.upper_of(subrule.pairs)].append(number)
        for pair, restrictions in by_pair.items():
            self._right_arrows(pair, restrictions)
        for coercions in by_upper.values():
            self._left_arrows(coercions)

    def _language(self, sites: Term, rule: int) -> PairLanguage:
        with limits.blaming(f'the rule "{self.rules[rule].name}"', self.rules[rule].token.place, "rule_states"):
            return self.automata.language(self.automata.in_words(sites))

    def _comparison(self, group: Sequence[tuple[Term, int]]) -> SiteComparison:
        """For the sites of some rules, each given with its rule's number."""
        return SiteComparison([self._language(sites, rule) for sites, rule in group], len(self.alphabet.pairs) + 1)

    def _right_arrows(self, pair: int, group: list[Subrule]) -> None:
        """Resolve the => rules about one pair. Once joined, each allows the pair wherever any of them does."""
        by_rule: dict[int, list[Term]] = defaultdict(list)
        for subrule in group:
            by_rule[subrule.rule].append(subrule.sites)
        own = {rule: combine(Op.UNION, sites) for rule, sites in by_rule.items()}
        joined = joined_sites(own.values())
        for rule, sites in own.items():
            self.allowed[rule, pair] = joined if self.dialect.join_right else sites
        if len(own) < 2:
            return
        centre, rules = 1 << pair, list(own)
        key = "right arrows", self.alphabet.digest, pair, *(sites.digest for sites in own.values())
        for found in self.session.cached(key, partial(self._find_differences, own, centre)):
            both = rules[found.first], rules[found.second]
            if self.lexicon is not None:
                one, other = (self._language(own[rule], rule) for rule in both)
                if not (
                    self._occurs_in_lexicon(one - other, centre) or self._occurs_in_lexicon(other - one, centre)
                ):
                    continue
            outcome = "joined" if self.dialect.join_right else "unresolved"
            self._record("=>", both, (centre, centre), outcome, found.example)

    def _find_differences(self, own: dict[int, Term], centre: int) -> list[_FoundConflict]:
        """For each rule, its conflict with the first earlier rule that has other sites."""
        sites = self._comparison([(term, rule) for rule, term in own.items()])
        found = []
        for second in range(len(own)):
            for first in range(second):
                if witness := sites.only_in_first(first, second) or sites.only_in_first(second, first):
                    found.append(_FoundConflict(first, second, None, self._example(witness, centre)))
                    break
        return found

    def _left_arrows(self, numbers: list[int]) -> None:
        """Resolve the <= subrules about one upper symbol.

        Two conflict if they demand different pairs at one site. If the sites of one lie within those of the
        other, the narrower wins, and its sites are subtracted from the wider's.
        """
        group = [self.subrules[number] for number in numbers]
        if len({subrule.pairs for subrule in group}) < 2:
            return
        shapes = [(subrule.pairs, subrule.sites.digest) for subrule in group]
        key = "left arrows", self.alphabet.digest, self.dialect, shapes
        for first, second, winner, example in self.session.cached(key, partial(self._find_overlaps, group)):
            if winner is not None:
                loser = numbers[second if winner == first else first]
                taken = self.required[numbers[winner]] if self.dialect.in_turn else group[winner].sites
                self.required[loser] = without(self.required[loser], taken)
            one, other = group[first], group[second]
            if one.pairs & other.pairs:  # they can agree, so there is nothing to tell
                continue
            if self.lexicon is None or self._occurs_in_lexicon(
                self._language(one.sites, one.rule) & self._language(other.sites, other.rule), one.pairs
            ):
                outcome = "unresolved" if winner is None else "first wins" if winner == first else "second wins"
                self._record("<=", (one.rule, other.rule), (one.pairs, other.pairs), outcome, example)

    def _find_overlaps(self, group: list[Subrule]) -> list[_FoundConflict]:
        """Each two subrules that share a site, and the winner.

        If their sites are equal the earlier wins. In a dialect that resolves conflicts `in_turn`, the later does.
        """
        in_turn = self.dialect.in_turn and self.dialect.resolve_left
        sites = self._comparison([(subrule.sites, subrule.rule) for subrule in group])
        found = []
        for second in range(len(group)):
            for first in range(second):
                if group[first].pairs & group[second].pairs and not in_turn:
                    continue
                if not (shared := sites.shared(first, second)):
                    continue
                winner = None
                if self.dialect.resolve_left:
                    order = [(second, first), (first, second)] if in_turn else [(first, second), (second, first)]
                    winner = next((one for one, other in order if not sites.only_in_first(one, other)), None)
                if in_turn and winner is not None:
                    sites.subtract(second if winner == first else first, winner)
                found.append(_FoundConflict(first, second, winner, self._example(shared, group[first].pairs)))
        return found

    def _example(self, witness: Witness, centre: int) -> str:
        """The word without its edges, and with the centre's upper symbol in brackets at the site."""
        upper = self.alphabet.upper_of(centre)
        site = f"[{show_pair((upper, upper)) if upper != EMPTY else 0}]"
        return " ".join(site if step == self.automata.marker else self._show_sample(step) for step in witness[1:-1])

    def _occurs_in_lexicon(self, sites: PairLanguage, centre: int) -> bool:
        """Whether some word of the lexicon has the centre's upper symbol at one of the sites."""
        assert self.lexicon
        upper = self.alphabet.upper_of(centre)
        classes = partition(sites.classes, [self.alphabet.by_upper[upper]])
        filler = [(0, 0)] if upper == EMPTY else labels_of(self.alphabet.by_upper[upper], classes)
        graph = sites.over(classes).relabelled(lambda *label: filler if label[0] == len(classes) else [label])
        rule = PairLanguage(classes, minimal(graph)).as_rule("", len(self.alphabet.pairs))
        system = RuleSystem(self.alphabet.symbols, self.alphabet.pairs, (rule,), "closed")
        return not compose_unminimized(self.lexicon, system).net.graph.is_empty()

    def _record(
        self, arrow: str, rules: tuple[int, int], pairs: tuple[int, int], outcome: str, example: str
    ) -> None:
        first, second = (self.rules[number] for number in rules)
        names, places = (first.name, second.name), (self._places[rules[0]], self._places[rules[1]])
        shown = self._show(pairs[0]), self._show(pairs[1])
        self.conflicts.append(Conflict(arrow, names, places, shown, outcome, example))
