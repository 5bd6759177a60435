"""Likely mistakes in the entries of a lexc description that compiles.

`lint` also runs the checks of lint_continuations.py. forms.py explains the traits by which entries are picked.
"""

import heapq
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress

from lexfst.frontends.lexc import forms
from lexfst.frontends.lexc.lint_continuations import lint_continuations
from lexfst.frontends.lexc.syntax import Description, Located, Section, keys_of
from lexfst.frontends.regex.syntax import Symbol, leaves_of
from lexfst.frontends.tokens import unescape
from lexfst.runtime.kernels.algebra.trie import Speller
from lexfst.runtime.nets.symbols import RESERVED, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, counted, nearest, warning
from lexfst.runtime.plumbing.text import describe_char, odd_space, odd_warning

_TAG = r"@[PNRDCUE]\.[^@\s]+@|<[^<>\s]+>|\{[^{}\s]+\}|\[[^][\s]{2,}\]|[+^][A-Z][A-Za-z0-9_/]*"
_LOOK_ALIKES = frozenset("aceijopsxyABCEHIJKMOPSTXYëïöäəаеіјорсѕхуАВСЕНІЈКМОРЅТХУёїӧӓәονΑΒΕΗΙΚΜΝΟΡΤΥΧ")
_MOST_GUESSES = 20


def lint(
    description: Description, traits: Sequence[Sequence[int]], speller: Speller, net: Transducer
) -> list[Diagnostic]:
    """All warnings. `traits` has an item for each entry of each section. `speller` is the one that cut them."""
    forms = _Forms(description, traits, speller, net)
    links = list(lint_continuations(description))
    return [
        *links,
        *forms.undeclared_tags(),
        *forms.unset_flags(is_cut_off=bool(links)),
        *forms.one_sided_flags(),
        *forms.mixed_scripts(),
        *forms.mixed_normalization(),
        *forms.odd_spaces(),
        *filter(None, map(_duplicates, description.sections)),
    ]


def _duplicates(section: Section) -> Diagnostic | None:
    """One warning for the whole lexicon, at the first entry that repeats another."""
    plain = [entry for entry in section.entries if entry.regex is None]
    keys = [keys_of(plain), *(block.keys.split("\n") if block.keys else [] for _, block in section.blocks)]
    repeats = sum(map(len, keys)) - len(set[str]().union(*keys))
    if not repeats:
        return None
    offsets = [
        [entry.offset for entry in plain],
        *(map(start.__add__, block.offsets) for start, block in section.blocks),
    ]
    first_offsets: dict[str, int] = {}
    for offset, key in heapq.merge(*map(zip, offsets, keys)):
        if first_offsets.setdefault(key, offset) != offset:
            break
    message = f"this entry repeats the one on line {section.source.place(first_offsets[key]).line}"
    hint = f"LEXICON {section.name} has {counted(repeats, 'such repeat')}."
    return warning("duplicate-entry", message, section.source.place(offset), hint)


class _Forms:
    """The checks that look at how forms are cut into symbols."""

    def __init__(
        self, description: Description, traits: Sequence[Sequence[int]], speller: Speller, net: Transducer
    ) -> None:
        self.description = description
        self.traits = traits
        self.occurring = set[int]().union(*traits)
        self.speller = speller
        self.net = net
        self.flags = flags_in(net.symbols)
        self.letters = [name if len(name) == 1 else " " for name in net.symbols]
        self.in_expressions = self._symbols_in_expressions()
        self.split_tags: set[str] = set()  # those that undeclared_tags has reported

    def suspects(self, is_suspect: Callable[[int], object]) -> Iterator[Located]:
        """The entries whose traits pass the test."""
        chosen = set(filter(is_suspect, self.occurring))
        for section, traits in zip(self.description.sections, self.traits, strict=True) if chosen else ():
            for entry in compress(section.entries, map(chosen.__contains__, traits)):
                yield Located(section, entry)

    def having(self, trait: int) -> Iterator[Located]:
        return self.suspects(lambda traits: traits & trait)

    def single_characters(self, *forms: str) -> str:
        """The forms with a blank between them, and in the place of each multi-character symbol."""
        return " ".join(["".join([self.letters[label] for label in self.speller.cut(form)]) for form in forms])

    def _symbols_in_expressions(self) -> dict[str, Callable[[], Place]]:
        """The multi-character symbols in expressions, each with a function that gives its first place."""
        description = self.description
        defined = {definition.name for definition in description.definitions}
        regexes = [(definition.regex, definition.token.place) for definition in description.definitions]
        for section in description.sections:
            regexes += [(e.regex, Located(section, e).place) for e in section.entries if e.regex is not None]
        found: dict[str, Callable[[], Place]] = {}
        for regex, place in regexes:
            for leaf in leaves_of(regex):
                if isinstance(leaf, Symbol) and leaf.name and not (leaf.plain and leaf.name in defined):
                    found.setdefault(leaf.name, place)
        known = set(self.net.symbols).difference(RESERVED)
        return {name: place for name, place in found.items() if len(name) > 1 and name in known}

    def undeclared_tags(self) -> Iterator[Diagnostic]:
        yield from self._undeclared_in_expressions()
        uses: dict[str, list[Located]] = defaultdict(list)
        for located in self.having(forms.OPENER):
            for tag in dict.fromkeys(
                re.findall(_TAG, self.single_characters(located.entry.upper, located.entry.lower))
            ):
                uses[tag].append(located)
        has_caret_tags = any(len(name) > 1 and name[0] == "^" for name in self.net.symbols)
        for tag, entries in uses.items():
            is_boundary = tag[0] == "^" and not has_caret_tags
            if not is_boundary and tag not in self.split_tags:
                self.split_tags.add(tag)
                message = f"'{tag}' looks like a tag, but is read as {len(tag)} characters"
                count = f" {len(entries)} entries have it." if len(entries) > 1 else ""
                hint = f"Declare it under Multichar_Symbols.{count}"
                yield warning("undeclared-tag", message, entries[0].place(), hint)
        yield from self._behind_declared_tags()

    def _behind_declared_tags(self) -> Iterator[Diagnostic]:
        """Such as +Nom, which is read as +N o m if only +N is declared."""
        for located in self.having(forms.LONGER_TAG):
            symbols = "\0".join(self.net.symbols[label] for label in self.speller.cut(located.entry.upper))
            for start, rest in re.findall(r"(?<![^\0])(\+[^\0]*\w)((?:\0[A-Za-z0-9_/](?![^\0]))+)", symbols):
                if (tag := start + rest.replace("\0", "")) not in self.split_tags:
                    self.split_tags.add(tag)
                    message = f"'{tag}' looks like a tag, but is read as the symbols {start}{rest}".replace(
                        "\0", " "
                    )
                    yield warning("undeclared-tag", message, located.place(), "Declare it under Multichar_Symbols.")

    def _undeclared_in_expressions(self) -> Iterator[Diagnostic]:
        """Multi-character symbols that expressions have, but Multichar_Symbols lacks.

        A plain entry with the same text has it as separate characters. Look-up cuts its input by all symbols of
        the net, so it never finds that entry.
        """
        declared = set(self.description.multichars)
        undeclared = [name for name in self.in_expressions if name not in declared]
        spelt_out = self._spelt_out(undeclared) if undeclared else {}
        for number, name in enumerate(undeclared):
            place = self.in_expressions[name]
            hint = "Declare it under Multichar_Symbols."
            if name in spelt_out:
                self.split_tags.add(name)
                message = f"'{name}' is one symbol here, but {len(name)} characters at {spelt_out[name]}"
                yield warning("undeclared-tag", f"{message}, where look-up cannot find it", place(), hint)
            elif re.fullmatch(_TAG, name) and not parse_flag(name):
                guess = nearest(name, declared) if number < _MOST_GUESSES else None
                message = f"'{name}' looks like a tag, but is not declared"
                yield warning("undeclared-tag", message, place(), f"Did you mean {guess}?" if guess else hint)

    def _spelt_out(self, names: list[str]) -> dict[str, Place]:
        """The first plain entry that has each of these as separate characters."""
        wanted = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))
        found: dict[str, Place] = {}
        for section in self.description.sections:
            own = zip(keys_of(section.entries), [entry.offset for entry in section.entries], strict=True)
            in_blocks = (
                zip(block.keys.split("\n"), map(start.__add__, block.offsets), strict=True)
                for start, block in section.blocks
                if wanted.search(block.keys.replace("%", "")) or "%%" in block.keys
            )
            for key, offset in chain(own, *in_blocks):
                if wanted.search(unescape(key)):
                    for name in set(wanted.findall(self.single_characters(*key.split("\0")[:2]))) - found.keys():
                        found[name] = section.source.place(offset)
        return found

    def unset_flags(self, is_cut_off: bool) -> Iterator[Diagnostic]:
        """R flags that require a value which no word sets.

        Two causes have warnings of their own, and are not reported again. The flag that sets the value may be
        undeclared. Or, if `is_cut_off`, it may stand in a lexicon that faulty continuations keep out of the net.
        """
        if not self.flags:
            return
        in_net = {label for pair in self.net.graph.labels() for label in pair} & self.flags.keys()
        required = [label for label in sorted(in_net) if self.flags[label].operator == "R"]
        written = self._written_flags() if is_cut_off and required else set()
        known = [self.flags[label] for label in in_net | written] + list(
            filter(None, map(parse_flag, self.split_tags))
        )
        settings = {(flag.feature, flag.value) for flag in known if flag.operator in "PU"}
        settings |= {(flag.feature, "") for flag in known if flag.operator in "PUN"}
        unset = {
            label
            for label in required
            if (self.flags[label].feature, self.flags[label].value or "") not in settings
        }
        places: dict[int, Place] = {}
        for located in self.having(forms.FLAG) if unset else ():
            for label in unset.intersection(self._labels(located)) - places.keys():
                places[label] = located.place()
        for label in sorted(unset):
            name = self.net.symbols[label]
            place = places.get(label) or self.in_expressions.get(name, self.description.sections[0].token.place)()
            message = f"{name} can never succeed: no word sets what it requires"
            yield warning("unset-flag", message, place, "Set it with a P or U flag.")

    def _labels(self, located: Located) -> list[int]:
        return self.speller.cut(located.entry.upper) + self.speller.cut(located.entry.lower)

    def _written_flags(self) -> set[int]:
        in_entries = {label for located in self.having(forms.FLAG) for label in self._labels(located)}
        return {x for x in self.flags if x in in_entries or self.net.symbols[x] in self.in_expressions}

    def one_sided_flags(self) -> Iterator[Diagnostic]:
        reported: set[int] = set()
        for section, entry in self.having(forms.FLAG):
            if entry.upper == entry.lower:
                continue
            upper, lower = (self.flags.keys() & self.speller.cut(form) for form in (entry.upper, entry.lower))
            for label in sorted((upper ^ lower) - reported):
                reported.add(label)
                side, direction = ("upper", "analysis") if label in upper else ("lower", "generation")
                message = (
                    f"the flag {self.net.symbols[label]} is on the {side} side only, so {direction} ignores it"
                )
                yield warning("one-sided-flag", message, section.place(entry), "Write it on both sides.")

    def mixed_scripts(self) -> Iterator[Diagnostic]:
        for section, entry in self.suspects(forms.mixes_scripts):
            for word in dict.fromkeys(re.findall(r"[^\W\d_]+", self.single_characters(entry.upper, entry.lower))):
                scripts: dict[int, list[str]] = defaultdict(list)
                for char in word:
                    scripts[forms.traits_of(char) & forms.ANY_SCRIPT].append(char)
                scripts.pop(0, None)
                strays = min(scripts.values(), key=len, default=[])
                if len(scripts) > 1 and _LOOK_ALIKES.issuperset(strays):
                    message = f"'{word}' has {describe_char(strays[0])} among letters of another script"
                    yield warning("mixed-scripts", message, section.place(entry), "Retype the look-alike letter.")
                    break

    def mixed_normalization(self) -> Iterator[Diagnostic]:
        decomposed = [
            located
            for located in self.having(forms.COMBINING)
            if not unicodedata.is_normalized("NFC", f"{located.entry.upper} {located.entry.lower}")
        ]
        if decomposed and (other := next(self.having(forms.PRECOMPOSED), None)):
            yield warning(
                "mixed-normalization",
                f"this entry has a decomposed letter, but {other.place()} has a precomposed one",
                decomposed[0].place(),
                f"Entries not in Unicode normal form NFC: {len(decomposed)}. Words match only as they are spelt.",
            )

    def odd_spaces(self) -> Iterator[Diagnostic]:
        for section, entry in self.having(forms.ODD_SPACE):
            if odd := odd_space(f"{entry.upper} {entry.lower}"):
                yield odd_warning(odd, section.place(entry))
