"""What each rule says, kept apart from its automaton, so that a verdict on a pair string can be given reasons."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.runtime.diagnostics import Place
from lexfst.runtime.pair_strings import UNDECLARED, Alignment, name_of
from lexfst.runtime.rules import EDGE_PAIR, OTHER_PAIR, Rule, RuleSystem
from lexfst.runtime.symbols import EMPTY, Pair, show_pair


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
    """A rule forbids `banned` at `sites`. These automata have one more pair, the last, to mark a site."""

    rule: int
    kind: str  # restriction, coercion or exclusion
    pairs: int  # the centre, as bits; 0 if it is a string
    banned: Rule
    sites: Rule
    contexts: Rule  # the sites as the rule itself states them, before any conflict was resolved


def stand_in(system: RuleSystem, pair: Pair) -> int:
    """The feasible pair that contexts most likely take an undeclared one for."""
    alike = [
        number
        for number, (_, lower) in enumerate(system.pairs)
        if lower == pair[1] and system.pairs[number] != EDGE_PAIR
    ]
    return min(alike, key=lambda number: system.pairs[number][0] != pair[1], default=system.pairs.index(OTHER_PAIR))


class Casebook(NamedTuple):
    system: RuleSystem
    clauses: tuple[Clause, ...]

    def _finding(self, kind: str, rule: int, position: int, text: str) -> Finding:
        name, place = self.system.rules[rule].name, self.system.rules[rule].place
        return Finding(kind, name, place, position, text.replace("RULE", name_of(name, place), 1))

    def _centre(self, clause: Clause) -> str:
        return (
            " or ".join(show_pair(p) for n, p in enumerate(self.system.pairs) if clause.pairs >> n & 1)
            or "its centre"
        )

    def _upper(self, clause: Clause) -> str | None:
        return self.system.pairs[clause.pairs.bit_length() - 1][0] if clause.pairs else None

    def _holds(self, sites: Rule, string: Sequence[int], begin: int, end: int) -> bool:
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
        string = [stand_in(self.system, pair) if n == UNDECLARED else n for pair, n in zip(*alignment, strict=True)]
        rejecting = {n for n, rule in enumerate(self.system.rules) if found or rule.stops_at(string) is not None}
        for clause in self.clauses:
            for begin, end in self._spans(clause, alignment, string) if clause.rule in rejecting else ():
                if self._holds(clause.sites, string, begin, end):
                    here = " ".join(map(show_pair, alignment.pairs[begin:end])) or "the gap"
                    text = {
                        "restriction": f"RULE rejects {here}: it lacks its context",
                        "coercion": f"RULE rejects {here}: {self._centre(clause)} is required there",
                        "exclusion": f"RULE rejects {here}: it is forbidden there",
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
        return [self._finding("blocks", rule, 0, "RULE") for rule in rules]

    def leeway(self, wanted: Alignment, other: Alignment) -> list[Finding]:
        """Where two accepted strings part, and what the rules about the two pairs there fail to demand."""
        index = next(n for n, (one, two) in enumerate(zip(wanted.pairs, other.pairs, strict=False)) if one != two)
        position, ours, theirs = wanted.position(index), wanted.pairs[index], other.pairs[index]
        gap = EMPTY in (ours[0], theirs[0]) and ours[0] != theirs[0]  # one has an insertion and the other nothing
        shown = [show_pair(pair) if pair[0] == EMPTY or not gap else "nothing" for pair in (theirs, ours)]
        found = [Finding("choice", "", self.system.place, position, f"{shown[0]} stands instead of {shown[1]}")]
        for alignment in (wanted, other):
            pair, number = alignment.pairs[index], alignment.numbers[index]
            concerned = [c for c in self.clauses if c.pairs >> number & 1 and (pair[0] == EMPTY or not gap)]
            for rule in dict.fromkeys(clause.rule for clause in concerned):
                own = [clause for clause in concerned if clause.rule == rule]
                kinds = {clause.kind for clause in own}
                applies = any(self._holds(clause.contexts, alignment.numbers, index, index + 1) for clause in own)
                if not applies:
                    text = f"RULE is about {show_pair(pair)}, but its context does not hold here"
                elif "coercion" in kinds:
                    text = f"RULE forces {show_pair(pair)} in one form, but its context does not hold in the other"
                else:
                    text = f"RULE allows {show_pair(pair)} here, but does not force it (it has no <=)"
                found.append(self._finding("leaves-open", rule, position, text))
        if len(found) == 1:
            found.append(
                Finding("choice", "", self.system.place, position, "both are possible, and no rule is about either")
            )
        return list(dict.fromkeys(found))
