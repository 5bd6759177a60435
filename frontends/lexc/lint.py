"""Likely mistakes in a lexc description that compiles."""

import heapq
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import compress
from operator import itemgetter

from lexfst.frontends.lexc.syntax import ROOT, WORD_END, Description, Entry, Section, keys_of, leaves_of
from lexfst.frontends.regex.parser import unescape
from lexfst.runtime.kernels.trie import Speller
from lexfst.runtime.nets.symbols import flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, counted, nearest, warning
from lexfst.runtime.plumbing.text import ODD_QUOTES, ODD_SPACES, describe_char, odd_space, odd_warning

# Traits of symbols. The compiler gathers them for each entry, so that only suspects need a closer look.
_SCRIPTS = {"LATIN": 1, "CYRILLIC": 2, "GREEK": 4}
_ANY_SCRIPT = 7
_OPENER, _MARK, _COMPOSED, _FLAG, _ODD = 8, 16, 32, 64, 128
_TAG = re.compile(r"@[PNRDCU]\.[^@\s]+@|<[^<>\s]+>|\{[^{}\s]+\}|\[[^][\s]{2,}\]|[+^][A-Z][A-Za-z0-9_/]*")
_LOOK_ALIKES = frozenset("aceijopsxyABCEHIJKMOPSTXYëïöäəаеіјорсѕхуАВСЕНІЈКМОРЅТХУёїӧӓәονΑΒΕΗΙΚΜΝΟΡΤΥΧ")

Located = tuple[Section, Entry]


@cache
def traits_of(symbol: str) -> int:
    if len(symbol) > 1:
        return _FLAG if parse_flag(symbol) else 0
    return (
        (_SCRIPTS.get(unicodedata.name(symbol, " ").split(" ")[0], 0) if symbol.isalpha() else 0)
        | (_OPENER if symbol in "@<{[+^" else 0)
        | (_MARK if unicodedata.category(symbol).startswith("M") else 0)
        | (_COMPOSED if not unicodedata.is_normalized("NFD", symbol) else 0)
        | (_ODD if symbol in ODD_SPACES else 0)
    )


def needs_a_look(traits: int) -> bool:
    """Whether lint must see every entry with these traits, and not just the first."""
    return bool(traits & (_OPENER | _MARK | _FLAG | _ODD)) or (traits & _ANY_SCRIPT).bit_count() > 1


def lint(
    description: Description, traits: Sequence[Sequence[int]], speller: Speller, net: Transducer
) -> list[Diagnostic]:
    occurring = set().union(*traits)

    def suspects(wanted: Iterable[int]) -> Iterator[Located]:
        chosen = set(wanted)
        for section, listed in zip(description.sections, traits, strict=True) if chosen else ():
            for entry in compress(section.entries, map(chosen.__contains__, listed)):
                yield section, entry

    def having(trait: int) -> Iterator[Located]:
        return suspects(bits for bits in occurring if bits & trait)

    forms = _Forms(speller, net.symbols)
    return [
        *_structure(description),
        *_duplicates(description),
        *forms.undeclared_tags(having(_OPENER)),
        *forms.one_sided_flags(having(_FLAG)),
        *_unset_flags(description, net, having(_FLAG)),
        *forms.mixed_scripts(suspects(bits for bits in occurring if (bits & _ANY_SCRIPT).bit_count() > 1)),
        *_mixed_normalization(having(_MARK), having(_COMPOSED)),
        *_odd_spaces(having(_ODD)),
    ]


def _structure(description: Description) -> Iterator[Diagnostic]:
    headings: dict[str, Section] = {}
    following: dict[str, set[str]] = defaultdict(set)
    for section in description.sections:
        first = headings.setdefault(section.name, section)
        following[section.name].update(map(itemgetter(2), section.entries))
        if first is not section and section.token.kind == "word":
            message = f"LEXICON {section.name} was already begun at {first.token.place()}"
            yield warning("repeated-lexicon", message, section.token.place(), "The entries of both parts count.")
    if description.start != ROOT:
        message = f"there is no LEXICON Root, so words start in {description.start}"
        yield warning("no-root", message, description.sections[0].token.place())
    yield from _undefined(description, set().union(*following.values()) - {WORD_END, *headings}, headings)
    preceding = defaultdict(set)
    for name, targets in following.items():
        for target in targets:
            preceding[target].add(name)
    reachable, ending = _closure(description.start, following), _closure(WORD_END, preceding)
    for name, section in headings.items():
        if name not in reachable:
            message = f"LEXICON {name} cannot be reached from {description.start}"
            yield warning("unreachable-lexicon", message, section.token.place(), "Continue to it, or remove it.")
        elif name not in ending:
            message = f"no word can end after LEXICON {name}"
            yield warning("dead-end-lexicon", message, section.token.place(), "No chain of its entries leads to #.")


def _closure(start: str, links: Mapping[str, set[str]]) -> set[str]:
    found, agenda = {start}, [start]
    while agenda:
        new = links.get(agenda.pop(), set()) - found
        found |= new
        agenda += new
    return found


def _undefined(description: Description, names: set[str], defined: Iterable[str]) -> Iterator[Diagnostic]:
    uses: dict[str, list[Located]] = defaultdict(list)
    for section in description.sections if names else ():
        for entry in section.entries:
            if entry.continuation in names:
                uses[entry.continuation].append((section, entry))
    for number, (name, ((section, entry), *others)) in enumerate(uses.items()):
        guess = nearest(name, defined) if number < 20 else None
        odd = next((char for char in name if char in ODD_SPACES + ODD_QUOTES), None)
        hint = f"Did you mean {guess}?" if guess else f"Define LEXICON {name}, or correct the name."
        if odd:
            hint = f"The name has {describe_char(odd)}; a plain space or a straight quote may be meant."
        count = (
            len(others) + 1 + sum(b.continuations.get(name, 0) for s in description.sections for _, b in s.blocks)
        )
        lost = f"{count} entries lead" if count > 1 else "this entry leads"
        message = f"there is no LEXICON {name}, so {lost} nowhere"
        place = section.place(entry)
        column = place.text.find(name, place.column - 1 + len(entry.upper)) + 1 or place.column
        yield warning("undefined-continuation", message, place._replace(column=column), hint)


def _duplicates(description: Description) -> Iterator[Diagnostic]:
    """One warning for each lexicon."""
    for section in description.sections:
        plain = [entry for entry in section.entries if entry.regex is None]
        keys = [
            keys_of(plain),
            *(b.keys.split("\n") if b.keys else [] for _, b in section.blocks),
        ]
        repeats = sum(map(len, keys)) - len(set[str]().union(*keys))
        offsets = [
            (entry.offset for entry in plain),
            *(map(start.__add__, b.offsets) for start, b in section.blocks),
        ]
        seen: dict[str, int] = {}
        for offset, key in heapq.merge(*map(zip, offsets, keys)) if repeats else ():
            if seen.setdefault(key, offset) != offset:
                message = f"this entry repeats the one on line {section.source.place(seen[key]).line}"
                hint = f"LEXICON {section.name} has {counted(repeats, 'such repeat')}."
                yield warning("duplicate-entry", message, section.source.place(offset), hint)
                break


class _Forms:
    """The checks that look at how forms are cut into symbols."""

    def __init__(self, speller: Speller, symbols: Sequence[str]) -> None:
        self.speller = speller
        self.symbols = symbols
        self.flags = flags_in(symbols)
        self.letters = [name if len(name) == 1 else " " for name in symbols]

    def loose_text(self, form: str) -> str:
        """The form with a blank in the place of each multi-character symbol."""
        return "".join([self.letters[label] for label in self.speller.cut(form)])

    def undeclared_tags(self, entries: Iterable[Located]) -> Iterator[Diagnostic]:
        uses: dict[str, list[Located]] = defaultdict(list)
        for section, entry in entries:
            for tag in dict.fromkeys(
                _TAG.findall(f"{self.loose_text(entry.upper)} {self.loose_text(entry.lower)}")
            ):
                uses[tag].append((section, entry))
        has_caret_tags = any(len(name) > 1 and name[0] == "^" for name in self.symbols)
        for tag, ((section, entry), *others) in uses.items():
            if tag[0] == "^" and not has_caret_tags:  # then ^ is just a boundary
                continue
            message = f"'{tag}' looks like a tag, but is read as {len(tag)} characters"
            hint = "Declare it under Multichar_Symbols." + (
                f" {len(others) + 1} entries have it." if others else ""
            )
            yield warning("undeclared-tag", message, section.place(entry), hint)

    def one_sided_flags(self, entries: Iterable[Located]) -> Iterator[Diagnostic]:
        seen = set()
        for section, entry in entries:
            if entry.upper == entry.lower:
                continue
            upper, lower = ({x for x in self.speller.cut(form) if x in self.flags} for form in entry[:2])
            for label in sorted(upper ^ lower):
                if label not in seen:
                    seen.add(label)
                    side, direction = ("upper", "analysis") if label in upper else ("lower", "generation")
                    message = (
                        f"the flag {self.symbols[label]} is on the {side} side only, so {direction} ignores it"
                    )
                    yield warning("one-sided-flag", message, section.place(entry), "Write it on both sides.")

    def mixed_scripts(self, entries: Iterable[Located]) -> Iterator[Diagnostic]:
        for section, entry in entries:
            for word in dict.fromkeys(re.findall(r"[^\W\d_]+", " ".join(map(self.loose_text, entry[:2])))):
                scripts: dict[int, list[str]] = defaultdict(list)
                for char in word:
                    scripts[traits_of(char) & _ANY_SCRIPT].append(char)
                scripts.pop(0, None)
                strays = min(scripts.values(), key=len, default=[])
                if len(scripts) > 1 and _LOOK_ALIKES.issuperset(strays):
                    message = f"'{word}' has {describe_char(strays[0])} among letters of another script"
                    yield warning("mixed-scripts", message, section.place(entry), "Retype the look-alike letter.")
                    break


def _unset_flags(description: Description, net: Transducer, entries: Iterable[Located]) -> Iterator[Diagnostic]:
    flags = flags_in(net.symbols)
    used = (
        [label for label in sorted({x for pair in net.graph.labels() for x in pair}) if label in flags]
        if flags
        else []
    )
    settings = {flags[label][1:] for label in used if flags[label].operator in "PU"}
    features = {flags[label].feature for label in used if flags[label].operator in "PUN"}
    unset = [
        net.symbols[label]
        for label in used
        if flags[label].operator == "R"
        and (flags[label][1:] not in settings if flags[label].value else flags[label].feature not in features)
    ]
    flagged = list(entries) if unset else []
    for name in unset:
        place = next((s.place(e) for s, e in flagged if name in unescape(e.upper + e.lower)), None)
        message = f"{name} can never succeed: no word sets what it requires"
        yield warning("unset-flag", message, place or _regex_with(description, name), "Set it with a P or U flag.")


def _regex_with(description: Description, name: str) -> Place:
    for section in description.sections:
        for entry in section.entries:
            if entry.regex is not None and any(leaf[0] == name for leaf in leaves_of(entry.regex)):
                return section.place(entry)
    return description.sections[0].token.place()


def _mixed_normalization(marked: Iterable[Located], composed: Iterable[Located]) -> Iterator[Diagnostic]:
    apart = [(s, e) for s, e in marked if not unicodedata.is_normalized("NFC", f"{e.upper} {e.lower}")]
    other = next(iter(composed), None) if apart else None
    if other:
        section, entry = apart[0]
        yield warning(
            "mixed-normalization",
            f"this entry has a decomposed letter, but {other[0].place(other[1])} has a precomposed one",
            section.place(entry),
            f"Entries not in Unicode normal form NFC: {len(apart)}. Words match only as they are spelt.",
        )


def _odd_spaces(entries: Iterable[Located]) -> Iterator[Diagnostic]:
    for section, entry in entries:
        if odd := odd_space(f"{entry.upper} {entry.lower}"):
            yield odd_warning(odd, section.place(entry))
