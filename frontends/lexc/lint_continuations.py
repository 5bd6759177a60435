"""Likely mistakes in how the lexicons continue to each other.

Only causes are reported. Say that Root leads to `Nuon`, a misspelling of `Noun`. Then Root is also a dead end,
and `Noun` and all that follows it are unreachable. But only the misspelling needs correcting, so only it gets
a warning.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from operator import attrgetter

from lexfst.frontends.lexc.syntax import ROOT, WORD_END, Description, Located, Section
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, nearest, warning
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, describe_char

_MOST_GUESSES = 20
_MOST_COMPARISONS = 50_000  # of names, for all guesses together

Links = Mapping[str, set[str]]


def lint_continuations(description: Description) -> Iterator[Diagnostic]:
    headings: dict[str, Section] = {}
    following: dict[str, set[str]] = defaultdict(set)
    for section in description.sections:
        first = headings.setdefault(section.name, section)
        following[section.name].update(map(attrgetter("continuation"), section.entries))
        if first is not section and section.has_heading:
            message = f"LEXICON {section.name} was already begun at {first.token.place()}"
            yield warning("repeated-lexicon", message, section.token.place(), "The entries of both parts count.")
    start = description.start
    if start != ROOT:
        message = f"there is no LEXICON Root, so words start in {start}"
        yield warning("no-root", message, description.sections[0].token.place())

    undefined = _first_uses(description, set[str]().union(*following.values()) - {WORD_END, *headings})
    guessed = list(undefined)[: min(_MOST_GUESSES, 1 + _MOST_COMPARISONS // len(headings))]
    guesses = {name: guess for name in guessed if (guess := nearest(name, headings))}
    yield from _undefined(description, undefined, guesses)

    reachable = _closure([start], following)
    meant = _closure(guesses.values(), following, reachable)
    lost = [name for name in headings if name not in reachable and name not in meant]
    for name, behind in _causes(lost, following).items():
        hint = f" Only it leads to {listing(behind)}." if behind else ""
        message = f"LEXICON {name} cannot be reached from {start}"
        place = headings[name].token.place()
        yield warning("unreachable-lexicon", message, place, f"Continue to it, or remove it.{hint}")

    preceding = defaultdict(set)
    for name, targets in following.items():
        for target in targets:
            preceding[target].add(name)
    ending = _closure([WORD_END, *undefined], preceding)
    for name, before in _causes([x for x in headings if x in reachable and x not in ending], preceding).items():
        hint = f" So none can after {listing(before)}." if before else ""
        message = f"no word can end after LEXICON {name}"
        place = headings[name].token.place()
        yield warning("dead-end-lexicon", message, place, f"No chain of its entries leads to #.{hint}")


def _closure(starts: Iterable[str], links: Links, known: Collection[str] = ()) -> set[str]:
    """All that the links lead to from the starts, without passing through what is known."""
    agenda = [name for name in starts if name not in known]
    found = set(agenda)
    while agenda:
        new = [name for name in links.get(agenda.pop(), ()) if name not in found and name not in known]
        found.update(new)
        agenda += new
    return found


def _causes(names: list[str], links: Links) -> dict[str, list[str]]:
    """The fewest of the names from which the links lead to all the others. Each comes with those it leads to.

    If A, B and C are unreachable, and A leads to B and C, then A is the cause: {"A": ["B", "C"]}.
    """
    order = {name: number for number, name in enumerate(names)}
    among = {name: {target for target in links.get(name, ()) if target in order} for name in names}
    # A name that no earlier one leads to may still follow from a later one, so a second sweep goes backwards.
    causes = _sweep(reversed(_sweep(names, among)), among)
    return {name: sorted(causes[name] - {name}, key=order.__getitem__) for name in reversed(causes)}


def _sweep(names: Iterable[str], links: Links) -> dict[str, set[str]]:
    """Go through the names in order. Each that is not yet reached comes with the names that it newly reaches."""
    covered: set[str] = set()
    reached = {}
    for name in names:
        if name not in covered:
            reached[name] = _closure([name], links, covered)
            covered |= reached[name]
    return reached


def _first_uses(description: Description, names: set[str]) -> dict[str, Located]:
    uses: dict[str, Located] = {}
    for section in description.sections if names else ():
        for entry in section.entries:
            if entry.continuation in names and entry.continuation not in uses:
                uses[entry.continuation] = Located(section, entry)
    return uses


def _undefined(description: Description, uses: dict[str, Located], guesses: dict[str, str]) -> Iterator[Diagnostic]:
    counts: Counter[str] = Counter()
    for section in description.sections if uses else ():
        counts.update(map(attrgetter("continuation"), section.entries))
        for placed in section.blocks:
            counts.update(placed.block.continuations)
    for name, use in uses.items():
        place = use.place()
        column = place.text.find(name, place.column - 1 + len(use.entry.upper)) + 1 or place.column
        hint = f"Define LEXICON {name}, or correct the name."
        before = place.text[place.column - 1 : column - 1]
        if before.endswith(":") or not (before or name[0].isupper()):
            hint = f"If {name} is part of the form, the continuation is missing: add # or the name of a LEXICON."
        if odd := next((char for char in name if char in ODD_SPACES + ODD_QUOTES), None):
            hint = f"The name has {describe_char(odd)}; a plain space or a straight quote may be meant."
        elif name in guesses:
            hint = f"Did you mean {guesses[name]}?"
        entries, ending = (f"{counts[name]} entries", "") if counts[name] > 1 else ("this entry", "s")
        fate = f"end{ending} the word" if description.dialect.undefined_ends_word else f"lead{ending} nowhere"
        message = f"there is no LEXICON {name}, so {entries} {fate}"
        yield warning("undefined-continuation", message, place._replace(column=column), hint)
