"""Finding and resolving conflicts between rules (section 5.1 of the twolc chapter)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.twolc.subrules import Subrule
from lexfst.frontends.twolc.syntax import RuleSyntax
from lexfst.frontends.twolc.terms import Automata, Term, combine, pooled
from lexfst.runtime.nets.symbols import EMPTY, show_pair
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, warning
from lexfst.runtime.twolevel.composition import draft
from lexfst.runtime.twolevel.languages import PairLanguage, labels_of, members, partition
from lexfst.runtime.twolevel.rules import Conflict, RuleSystem

RESTRICTING, COERCING = ("=>", "<=>"), ("<=", "<=>")


class _Clash(NamedTuple):
    """Two members of a group whose contexts meet; `winner` is the one that keeps the sites they share."""

    first: int
    second: int
    winner: int | None
    example: str


class Resolution:
    """For each subrule, the sites where its centre is `allowed` and those where it is `required`.

    With a lexicon, conflicts that none of its words can meet are resolved as ever but not listed.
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

    def _right_arrows(self, pair: int, group: list[Subrule]) -> None:
        """Rules that restrict one pair to different sites: joined, each allows what any of them does."""
        own = {s.rule: combine(Op.UNION, [t.sites for t in group if t.rule == s.rule]) for s in group}
        joined = pooled(own.values())
        for rule, sites in own.items():
            self.allowed[rule, pair] = joined if self.dialect.join_right else sites
        if len(own) < 2:
            return
        rules = list(own)

        def differences(first: int, second: int) -> Iterator[PairLanguage]:
            one, other = (self._language(own[rules[n]], rules[n]) for n in (first, second))
            yield one - other
            yield other - one

        def find() -> list[_Clash]:  # each rule against the first that it differs from
            found = []
            for second in range(1, len(rules)):
                differing = (
                    (n, part) for n in range(second) for part in differences(n, second) if not part.is_empty()
                )
                if (hit := next(differing, None)) is not None:
                    found.append(_Clash(hit[0], second, None, self._example(hit[1], 1 << pair)))
            return found

        key = "right arrows", self.alphabet.digest, pair, *(sites.digest for sites in own.values())
        for first, second, _, example in self.session.cached(key, find):
            if self.lexicon is None or any(self._arises(part, 1 << pair) for part in differences(first, second)):
                outcome = "joined" if self.dialect.join_right else "unresolved"
                self._record("=>", (rules[first], rules[second]), (1 << pair, 1 << pair), outcome, example)

    def _left_arrows(self, numbers: list[int]) -> None:
        """Rules that force one symbol different ways at one site: the narrower takes its sites from the wider."""
        group = [self.subrules[number] for number in numbers]
        if len({subrule.pairs for subrule in group}) < 2:
            return
        shapes = [(subrule.pairs, subrule.sites.digest) for subrule in group]
        key = "left arrows", self.alphabet.digest, self.dialect, shapes
        for first, second, winner, example in self.session.cached(key, partial(self._find_overlaps, group)):
            if winner is not None:
                loser = numbers[first + second - winner]
                taken = self.required[numbers[winner]] if self.dialect.in_turn else group[winner].sites
                self.required[loser] = combine(Op.MINUS, [self.required[loser], taken])
            one, other = group[first], group[second]
            if one.pairs & other.pairs:
                continue
            if self.lexicon is None or self._arises(
                self._language(one.sites, one.rule) & self._language(other.sites, other.rule), one.pairs
            ):
                outcome = "unresolved" if winner is None else "first wins" if winner == first else "second wins"
                self._record("<=", (one.rule, other.rule), (one.pairs, other.pairs), outcome, example)

    def _find_overlaps(self, group: list[Subrule]) -> list[_Clash]:
        in_turn = self.dialect.in_turn and self.dialect.resolve_left
        sites = [self._language(subrule.sites, subrule.rule) for subrule in group]
        found = []
        for first, second in sorted(combinations(range(len(group)), 2), key=lambda both: both[::-1]):
            if group[first].pairs & group[second].pairs and not in_turn:
                continue
            shared = sites[first] & sites[second]
            if shared.is_empty():
                continue
            winner = None
            if self.dialect.resolve_left:
                order = [(second, first), (first, second)] if in_turn else [(first, second), (second, first)]
                winner = next((one for one, other in order if (sites[one] - sites[other]).is_empty()), None)
            if in_turn and winner is not None:
                sites[first + second - winner] -= sites[winner]
            found.append(_Clash(first, second, winner, self._example(shared, group[first].pairs)))
        return found

    def _example(self, sites: PairLanguage, centre: int) -> str:
        """A shortest word with such a site, where the centre's upper symbol stands in brackets."""
        upper = self.alphabet.upper_of(centre)
        parts = [sites.classes[label - 1] for label, _ in (sites.graph.shortest_path() or [])[1:-1]]
        return " ".join(
            f"[{show_pair((upper, upper)) if upper != EMPTY else 0}]"
            if part == self.automata.marker
            else show_pair(self.alphabet.sample(part))
            for part in parts
        )

    def _arises(self, sites: PairLanguage, centre: int) -> bool:
        """Whether some word of the lexicon has the centre's upper symbol at one of the sites."""
        assert self.lexicon
        upper = self.alphabet.upper_of(centre)
        classes = partition(sites.classes, [self.alphabet.by_upper[upper]])
        filler = [(0, 0)] if upper == EMPTY else labels_of(self.alphabet.by_upper[upper], classes)
        graph = sites.over(classes).relabelled(lambda *label: filler if label[0] == len(classes) else [label])
        rule = PairLanguage(classes, minimal(graph)).as_rule("", len(self.alphabet.pairs))
        system = RuleSystem(self.alphabet.symbols, self.alphabet.pairs, (rule,), "closed")
        return not draft(self.lexicon, system).net.graph.is_empty()

    def _record(
        self, arrow: str, rules: tuple[int, int], pairs: tuple[int, int], outcome: str, example: str
    ) -> None:
        first, second = (self.rules[number] for number in rules)
        names, places = (first.name, second.name), (first.token.place(), second.token.place())
        shown = self.alphabet.show(pairs[0]), self.alphabet.show(pairs[1])
        self.conflicts.append(Conflict(arrow, names, places, shown, outcome, example))


_HINTS = {
    "joined": "Each now allows the contexts of both.",
    "first wins": '"{0}" takes precedence, since its contexts lie within those of the other.',
    "second wins": '"{1}" takes precedence, since its contexts lie within those of the other.',
    "=>": "Example: {2}\nThe pair is allowed only where both agree. Merge the rules, or use --resolve.",
    "<=": "Example: {2}\nSuch a word has no surface form. Take one context out of the other with 'except'.",
}


def report(conflicts: Sequence[Conflict], with_joins: bool) -> list[Diagnostic]:
    """One warning for each two rules and what was done about them."""
    groups: dict[object, list[Conflict]] = defaultdict(list)
    for conflict in conflicts:
        if with_joins or conflict.outcome != "joined":
            groups[conflict.arrow, conflict.places, conflict.outcome].append(conflict)
    found = []
    for group in groups.values():
        arrow, names, places, _, outcome, example = group[0]
        pairs = listing(dict.fromkeys(c.pairs[0] if arrow == "=>" else " against ".join(c.pairs) for c in group), 4)
        state = "unresolved" if outcome == "unresolved" else "resolved"
        first, second = (f'"{name}" (line {place.line})' for name, place in zip(names, places, strict=True))
        between = f"within {first}" if places[0] == places[1] else f"between {first} and {second}"
        hint = _HINTS[arrow if outcome == "unresolved" else outcome].format(*names, example)
        found.append(
            warning(f"{state}-conflict", f"{state} {arrow} conflict {between} over {pairs}", places[1], hint)
        )
    return found
