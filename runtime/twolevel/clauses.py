"""Saying why rules accept or reject a string of pairs.

A rule's automaton only says yes or no. So the compiler also keeps each rule as *clauses*, each of which bans
something at some *sites*, the places in a word where it applies. `a:b <=> c _` has two clauses:

    restriction   a:b is banned at the sites that do not follow c
    coercion      every other pair of a is banned at the sites that follow c

The arrow `/<=` makes a third kind, an exclusion, which bans the centre where the context holds.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.nets.symbols import EMPTY, Pair, show_pair
from lexfst.runtime.plumbing.diagnostics import Place
from lexfst.runtime.twolevel.pair_strings import UNDECLARED, Alignment, name_of
from lexfst.runtime.twolevel.rules import EDGE_PAIR, OTHER_PAIR, Rule, RuleSystem


class Finding(NamedTuple):
    """One reason. `rule` is a rule's name or empty; `position` counts pairs from 1, and is 0 if none is meant."""

    kind: str
    rule: str
    place: Place | None
    position: int
    text: str

    def __str__(self) -> str:
        return (
            f"at {self.position}: {self.text}"
            if self.position and self.kind not in ("lexicon", "flag")
            else self.text
        )


class Clause(NamedTuple):
    """One ban of a rule: no string of `banned` may stand at any of the `sites`.

    The automata read one more pair than the grammar has. It has the last number, and marks a site in a word.
    """

    rule: int
    kind: str  # restriction, coercion or exclusion
    pairs: int  # the centre, as bits; 0 if it is a string
    banned: Rule
    sites: Rule
    contexts: Rule  # the sites as the rule itself states them, before any conflict was resolved


def nearest_feasible_pair(system: RuleSystem, pair: Pair) -> int:
    """The number of the feasible pair to read in the place of an undeclared one, when contexts are matched.

    It is a pair with the same lower symbol, such as `b:b` or else `a:b` for `x:b`. If there is none, it is the pair
    for unknown symbols.
    """
    same_lower = [
        number
        for number, (_, lower) in enumerate(system.pairs)
        if lower == pair[1] and system.pairs[number] != EDGE_PAIR
    ]
    return min(
        same_lower, key=lambda number: system.pairs[number][0] != pair[1], default=system.pairs.index(OTHER_PAIR)
    )


class RuleClauses(NamedTuple):
    """A system of rules with their clauses. The methods give findings about alignments."""

    system: RuleSystem
    clauses: tuple[Clause, ...]

    def _finding(self, kind: str, rule: int, position: int, text: str) -> Finding:
        first = self.system.grouped()[rule][0]
        name, place = first.name, first.place
        return Finding(kind, name, place, position, text.replace("RULE", name_of(name, place), 1))

    def _centre(self, clause: Clause) -> str:
        return (
            " or ".join(show_pair(p) for n, p in enumerate(self.system.pairs) if clause.pairs >> n & 1)
            or "its centre"
        )

    def _upper(self, clause: Clause) -> str | None:
        return self.system.pairs[clause.pairs.bit_length() - 1][0] if clause.pairs else None

    def _holds(self, sites: Rule, string: Sequence[int], begin: int, end: int) -> bool:
        """Whether `string[begin:end]` stands at one of the sites."""
        return sites.stops_at([*string[:begin], len(self.system.pairs), *string[end:]]) is None

    def reasons(self, alignment: Alignment) -> Iterator[Finding]:
        """For each change in an accepted string, the rules that force or license it."""
        for index, (pair, number) in enumerate(zip(*alignment, strict=True)):
            if pair == EDGE_PAIR:
                continue
            position, shown = alignment.position(index), show_pair(pair)
            verbs: dict[int, str] = {}
            for clause in self.clauses:
                sites = clause.sites if clause.kind == "coercion" else clause.contexts
                if (
                    clause.kind != "exclusion"
                    and clause.pairs >> number & 1
                    and self._holds(sites, alignment.numbers, index, index + 1)
                ):
                    verbs[clause.rule] = (
                        "forced" if clause.kind == "coercion" else verbs.get(clause.rule, "licensed")
                    )
            yield from (
                self._finding(verb, rule, position, f"RULE {verb[:-1]}s {shown}") for rule, verb in verbs.items()
            )
            if not verbs and pair[0] != pair[1]:
                sole = sum(upper == pair[0] for upper, _ in self.system.pairs) == 1
                why = "the only pair for that symbol" if sole else "in the Alphabet, and no rule objects"
                yield Finding(
                    "default",
                    "",
                    self.system.place,
                    position,
                    f"{shown} is {why}",
                )

    def objections(self, alignment: Alignment) -> list[Finding]:
        """All that is wrong with a string, from left to right."""
        found = [
            Finding(
                "undeclared",
                "",
                self.system.place,
                alignment.position(index),
                f"the pair {show_pair(pair)} is not declared",
            )
            for index, pair in enumerate(alignment.pairs)
            if alignment.numbers[index] == UNDECLARED
        ]
        string = [
            nearest_feasible_pair(self.system, pair) if n == UNDECLARED else n
            for pair, n in zip(*alignment, strict=True)
        ]
        rejecting = {
            number
            for number, parts in enumerate(self.system.grouped())
            if found or any(part.stops_at(string) is not None for part in parts)
        }
        for clause in self.clauses:
            for begin, end in self._spans(clause, alignment, string) if clause.rule in rejecting else ():
                if self._holds(clause.sites, string, begin, end):
                    here = " ".join(map(show_pair, alignment.pairs[begin:end])) or "the gap"
                    text = {
                        "restriction": f"RULE rejects {here}, which lacks its context",
                        "coercion": f"RULE rejects {here}, since {self._centre(clause)} is required there",
                        "exclusion": f"RULE rejects {here}, which is forbidden there",
                    }[clause.kind]
                    found.append(self._finding(clause.kind, clause.rule, alignment.position(begin), text))
        return sorted(dict.fromkeys(found), key=lambda finding: finding.position)

    def _spans(self, clause: Clause, alignment: Alignment, string: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Where the string has what the clause bans."""
        for begin in range(len(string) + 1):
            for end in range(begin, len(string) + 1):
                if UNDECLARED in alignment.numbers[begin:end]:
                    if (
                        end == begin + 1
                        and clause.kind == "coercion"
                        and alignment.pairs[begin][0] == self._upper(clause)
                    ):
                        yield begin, end
                    break
                stop = clause.banned.stops_at(string[begin:end])
                if stop is None:
                    yield begin, end
                elif stop < end - begin:
                    break

    def blockers(self, rules: Sequence[int]) -> list[Finding]:
        """A finding that names each of these rules."""
        return [self._finding("blocks", rule, 0, "RULE") for rule in rules]

    def why_both_accepted(self, wanted: Alignment, other: Alignment) -> list[Finding]:
        """Why the rules accept two alignments of one word.

        The findings name each place where the two differ, and what the rules about that place fail to demand.
        """
        found = []
        for position, ours, theirs in _differences(wanted, other):
            sides = [(side, index) for side, index in ((wanted, ours), (other, theirs)) if index is not None]
            shown = [
                "nothing" if n is None else show_pair(side.pairs[n])
                for side, n in ((other, theirs), (wanted, ours))
            ]
            reasons = [finding for side, index in sides for finding in self._why_left_open(side, index, position)]
            text = f"{shown[0]} stands instead of {shown[1]}" + ("" if reasons else ", and no rule is about either")
            found += [Finding("choice", "", self.system.place, position, text), *reasons]
        return found

    def rules_allowing(self, alignment: Alignment) -> list[Finding]:
        """The rules that allow the changes in an accepted string. If they were stricter, they would reject it."""
        found = [finding for finding in self.reasons(alignment) if finding.rule]
        for index, (upper, lower) in enumerate(alignment.pairs):
            if upper != lower and alignment.position(index) not in {finding.position for finding in found}:
                found += self._why_left_open(alignment, index, alignment.position(index))
        return sorted(found, key=lambda finding: finding.position)

    def _why_left_open(self, alignment: Alignment, index: int, position: int) -> Iterator[Finding]:
        """For each rule about the pair at this index, why it does not decide whether the pair stands there."""
        pair = show_pair(alignment.pairs[index])
        concerned = [clause for clause in self.clauses if clause.pairs >> alignment.numbers[index] & 1]
        for rule in dict.fromkeys(clause.rule for clause in concerned):
            own = [clause for clause in concerned if clause.rule == rule]
            kinds = {clause.kind for clause in own}
            if not any(self._holds(clause.contexts, alignment.numbers, index, index + 1) for clause in own):
                unbound = " and nothing confines it to that (it has no =>)" if kinds == {"coercion"} else ""
                text = f"RULE is about {pair}, but its context does not hold here{unbound}"
            elif "coercion" in kinds:
                text = f"RULE forces {pair} in one form, but its context does not hold in the other"
            else:
                text = f"RULE allows {pair} here, but does not force it (it has no <=)"
            yield self._finding("leaves-open", rule, position, text)


def _differences(one: Alignment, two: Alignment) -> Iterator[tuple[int, int | None, int | None]]:
    """Each place where two alignments of one word differ: its position in `one`, and its index in each.

    An index is None where only the other alignment has an insertion.
    """
    first = second = 0
    while first < len(one.pairs) or second < len(two.pairs):
        ours, theirs = one.pairs[first : first + 1], two.pairs[second : second + 1]
        inserts = [bool(rest) and rest[0][0] == EMPTY for rest in (ours, theirs)]
        steps = inserts if any(inserts) else [True, True]
        if ours != theirs:
            yield one.position(first), first if steps[0] else None, second if steps[1] else None
        first, second = first + steps[0], second + steps[1]
