"""Replacement by brute force: try every cut of a word into copied symbols and pieces, and keep the lawful ones."""

import re
from itertools import accumulate
from typing import NamedTuple

# Each language as the calculus writes it and as `re` does. A context sees the word between two # signs.
MATCHES = {
    "a": "a",
    "b": "b",
    "a b": "ab",
    "a a": "aa",
    "[a | b]": "[ab]",
    "a+": "a+",
    "[a | a b | b a]": "a|ab|ba",
    "a b*": "ab*",
    "\\a": "[^a]",
    "a ?": "a.",
}
NULLABLE = {"0": "", "(a)": "a?", "b*": "b*"}
OUTPUTS = {"x": ["x"], "0": [""], "a": ["a"], "b": ["b"], "b a": ["ba"], "[x | a b]": ["x", "ab"]}
HALVES = {
    "": "",
    " ": "",
    "a": "a",
    "b": "b",
    "x": "x",
    ".#.": "#",
    "[b | .#.]": "[b#]",
    "a b": "ab",
    "?": "[^#]",
    "\\b": "[^b#]",
    "b a*": "ba*",
    "a ?* b": "a[^#]*b",
}


class Mapping(NamedTuple):
    match: str
    arrow: str
    output: str  # for markup, what goes before the match
    after: str | None = None
    dotted: bool = False

    def __str__(self):
        match = f"[. {self.match} .]" if self.dotted else self.match
        return f"{match} {self.arrow} {self.output}" + ("" if self.after is None else f" ... {self.after}")

    def matches(self, text):
        return re.fullmatch((MATCHES | NULLABLE)[self.match], text) is not None

    def outputs(self, text):
        if self.after is None:
            return OUTPUTS[self.output]
        return [before + text + after for before in OUTPUTS[self.output] for after in OUTPUTS[self.after]]


class Rule(NamedTuple):
    mappings: list
    mark: str
    contexts: list

    def __str__(self):
        contexts = " , ".join(f"{left} _ {right}" for left, right in self.contexts)
        return " , ".join(map(str, self.mappings)) + (f" {self.mark} {contexts}" if contexts else "")

    def holds(self, before, after):
        """`before` and `after` each have the input and the output on that side of a stretch."""
        left_text = "#" + before[self.mark in ("//", "\\/")]
        right_text = after[self.mark in ("\\\\", "\\/")] + "#"
        return not self.contexts or any(
            re.search(f"(?:{HALVES[left]})$", left_text) and re.match(HALVES[right], right_text)
            for left, right in self.contexts
        )


class Step(NamedTuple):
    """A copied symbol if there is no rule, and otherwise a piece."""

    reads: str
    writes: str
    rule: Rule | None = None


def random_rules(rng, arrows, marks=("||", "//", "\\\\", "\\/"), dots=True):
    def mapping():
        dotted = dots and rng.random() < 0.25
        match = rng.choice(list(NULLABLE if dotted else MATCHES))
        after = rng.choice(["x", "0"]) if rng.random() < 0.15 else None
        return Mapping(match, rng.choice(arrows), rng.choice(list(OUTPUTS)), after, dotted)

    def rule():
        contexts = [rng.choices(list(HALVES), k=2) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        return Rule([mapping() for _ in range(rng.choice([1, 1, 1, 2]))], rng.choice(marks), contexts)

    rules = [rule() for _ in range(rng.choice([1, 1, 2]))]
    inserting = sum(mapping.dotted for rule in rules for mapping in rule.mappings)
    ambiguous = any(len(OUTPUTS[mapping.output]) > 1 for rule in rules for mapping in rule.mappings)
    return (
        rules if inserting < 2 or not ambiguous else random_rules(rng, arrows, marks, dots)
    )  # too many cuts to try


def written(rules):
    return " ,, ".join(map(str, rules))


def rewrite(rules, word):
    mappings = [(rule, mapping) for rule in rules for mapping in rule.mappings]
    lawful = (cut for cut in _cuts(mappings, word) if _is_lawful(mappings, cut, word))
    return {"".join(step.writes for step in cut) for cut in lawful}


def _cuts(mappings, rest, may_insert=True):
    if not rest:
        yield []
    else:
        yield from ([Step(rest[0], rest[0]), *cut] for cut in _cuts(mappings, rest[1:]))
    for size in range(0 if may_insert else 1, len(rest) + 1):
        for rule, mapping in mappings:
            if mapping.matches(rest[:size]):
                for cut in _cuts(mappings, rest[size:], size > 0):
                    yield from ([Step(rest[:size], text, rule), *cut] for text in mapping.outputs(rest[:size]))


def _sides(steps):
    return "".join(step.reads for step in steps), "".join(step.writes for step in steps)


def _is_lawful(mappings, cut, word):
    def holds(rule, start, end):
        return rule.holds(_sides(cut[:start]), _sides(cut[end:]))

    if any(step.rule and not holds(step.rule, at, at + 1) for at, step in enumerate(cut)):
        return False
    for rule, mapping in mappings:
        if mapping.arrow == "(->)":
            continue
        for start in range(len(cut) + 1):
            is_bare = all(step.reads for step in cut[max(0, start - 1) : start + 1])
            if is_bare and mapping.matches("") and holds(rule, start, start):
                return False
            for end in range(start + 1, len(cut) + 1) if mapping.arrow == "->" else ():
                copied = not any(step.rule for step in cut[start:end])
                if copied and mapping.matches(_sides(cut[start:end])[0]) and holds(rule, start, end):
                    return False
        if "@" in mapping.arrow and _is_outranked(rule, mapping, cut, word):
            return False
    return True


def _is_outranked(rule, mapping, cut, word):
    for at, (step, start) in enumerate(zip(cut, accumulate([0] + [len(x.reads) for x in cut]), strict=False)):
        for end in range(start + 1, len(word) + 1) if step.reads else ():
            if mapping.matches(word[start:end]) and rule.holds(_sides(cut[:at]), (word[end:], None)):
                size = end - start
                if not step.rule or (size > len(step.reads) if mapping.arrow == "@->" else size < len(step.reads)):
                    return True
    return False
