"""The names in a source, for an editor: where each is declared, and where it is mentioned.

Text that is being typed seldom parses. So each language has a subclass of `Names`, which accepts any text and
makes what it can of it. Reading takes two steps, since a word may be declared in another file. The caller first
collects the declarations of all files into a `Declared`, and then asks each file for its mentions:

    names = LexcNames(source)
    names.declarations         LEXICON Noun, the symbol +Pl
    names.mentions(declared)   those two, `Noun` as a continuation class, `+Pl` within the form +Pl:s
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from lexfst.frontends.tokens import unescape
from lexfst.runtime.plumbing.diagnostics import Source

Kind = Literal["lexicon", "symbol", "set", "definition", "function", "variable", "rule"]
Speller = Callable[[str], str]
"""Writes a name with the escapes that some place needs: `a;b` as `a%;b`."""


class Name(NamedTuple):
    """A name. `text` has no escapes.

    `scope` is empty, unless the name is local to one rule or function. It then identifies that rule or function.
    """

    kind: Kind
    text: str
    scope: str = ""


class Mention(NamedTuple):
    """A name between two offsets. `spell` writes a new name for this place, when the name is changed."""

    name: Name
    start: int
    end: int
    spell: Speller


class Declaration(NamedTuple):
    """A mention that introduces its name, and the offsets of the whole statement."""

    mention: Mention
    start: int
    end: int


class Link(NamedTuple):
    """A file that a source names, and the offsets of the text that names it.

    A file that `is_included` is read as a part of the source, as with xfst's `source`. The two share names.
    """

    file: str
    language: str
    is_included: bool
    start: int
    end: int


class CompletionPoint(NamedTuple):
    """What completion may offer at the cursor: names of these kinds, to replace the text from `start` on."""

    start: int
    kinds: tuple[Kind, ...]
    spell: Speller


class Declared:
    """The names that a source can use."""

    def __init__(self, names: Iterable[Name]) -> None:
        self.names = frozenset(names)
        self._symbols = {name.text for name in self.names if name.kind == "symbol"}
        self._lengths: dict[str, list[int]] = {}  # of the symbols with each first character, longest first
        for symbol in sorted(self._symbols, key=len, reverse=True):
            if len(symbol) not in self._lengths.setdefault(symbol[:1], []):
                self._lengths[symbol[:1]].append(len(symbol))

    def first(self, text: str, kinds: Collection[Kind]) -> Name | None:
        """The declared name with this text. If it is declared as several of the kinds, the first kind wins."""
        return next((name for kind in kinds if (name := Name(kind, text)) in self.names), None)

    def symbols_in(self, written: str, offset: int, spell: Speller) -> Iterator[Mention]:
        """The multi-character symbols of a form at that offset, by longest match. `%` escapes a character."""
        starts = [match.start() for match in re.finditer("%?.", written, re.DOTALL)] + [len(written)]
        text, at = "".join(written[end - 1] for end in starts[1:]), 0
        while at < len(text):
            lengths = (n for n in self._lengths.get(text[at], ()) if at + n <= len(text))
            length = next((n for n in lengths if text[at : at + n] in self._symbols), 1)
            if length > 1:
                name = Name("symbol", text[at : at + length])
                yield Mention(name, offset + starts[at], offset + starts[at + length], spell)
            at += length


class Names(ABC):
    """The names of one file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text

    @property
    def declarations(self) -> Sequence[Declaration]:
        return ()

    @property
    def links(self) -> Sequence[Link]:
        return ()

    @abstractmethod
    def mentions(self, declared: Declared) -> Iterable[Mention]:
        """Every mention of a name in the file, including those that declare one."""

    def mentions_of(self, name: Name, declared: Declared) -> list[Mention]:
        """In the order of the text."""
        found = (mention for mention in self.mentions(declared) if mention.name == name)
        return sorted(found, key=lambda mention: mention.start)

    def mention_at(self, offset: int, declared: Declared) -> Mention | None:
        return under_cursor(self.mentions(declared), offset)

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint | None:
        """What can be completed at this offset. None where no name belongs, as in a comment."""
        return None

    def read_name(self, typed: str) -> str:
        """The name that a user means by typing this."""
        return unescape(typed)

    def start_of(self, pattern: str, offset: int) -> int:
        """The start of the longest match that ends at the offset. It stays within the line and 200 characters."""
        line = max(self.text.rfind("\n", 0, offset) + 1, offset - 200)
        match = re.compile(rf"(?:{pattern})\Z").search(self.text, line, offset)
        return match.start() if match else offset

    def line_before(self, offset: int) -> str:
        return self.text[self.text.rfind("\n", 0, offset) + 1 : offset]


class DefinedExpression(NamedTuple):
    """A statement that has an expression, such as `define Rules A .o. B ;`.

    The statement begins at `start`. Its expression runs from `body` to `end`. `target` is the name that it defines.
    """

    start: int
    body: int
    end: int
    target: Mention | None


class ScriptNames(Names):
    """The names of an xfst script or an SFST program, where rules are named expressions that are composed."""

    COMPOSE: str
    """The language's operator of composition."""
    NOISE: re.Pattern[str]
    """Matches text in which a bracket is no operator, such as a quotation. Its group `comment` matches comments."""

    @property
    @abstractmethod
    def formulas(self) -> Sequence[DefinedExpression]: ...

    @abstractmethod
    def result_statement(self, expression: str) -> str:
        """A statement that makes the expression the result, when it is added after any complete statement."""

    def chain_before(self, formula: DefinedExpression, mention: Mention) -> str | None:
        """The operands that a composition has before the mention: `A .o. B` for the C of `A .o. B .o. C`.

        Empty if the mention is the first operand, and None if it is not an operand of a composition.
        """
        text = self.NOISE.sub(
            lambda noise: (" " if noise["comment"] else "x") * len(noise[0]), self.text[formula.body : formula.end]
        )
        before, after = text[: mention.start - formula.body].rstrip(), text[mention.end - formula.body :].lstrip()
        depth, start = 0, len(before)
        while start and (depth or before[start - 1] not in "[("):
            start -= 1
            depth += (before[start] in "])") - (before[start] in "[(")
        if before.endswith(self.COMPOSE):
            return self.text[formula.body + start : formula.body + len(before) - len(self.COMPOSE)]
        return "" if start == len(before) and after.startswith(self.COMPOSE) else None


class DataNames(Names):
    """A word list or a file of pair strings: it only uses symbols."""

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        for word in re.finditer(r"\S+", self.text):
            yield from declared.symbols_in(word[0], word.start(), str)

    def gap_at(self, offset: int, declared: Declared) -> CompletionPoint:
        return CompletionPoint(symbol_start(self, offset, declared), ("symbol",), str)


class YamlNames(DataNames):
    """Tests of forms. Headings and the configuration have no symbols."""

    def mentions(self, declared: Declared) -> Iterator[Mention]:
        heading = re.search(r"(?m)^Tests\s*:", self.text)
        test = re.compile(r"(?m)^[ \t]+([^#\s].*?):[ \t]+([^#\s].*?)(?:[ \t]#.*)?$")
        for line in test.finditer(self.text, heading.end()) if heading else ():
            for side in (1, 2):
                yield from declared.symbols_in(line[side], line.start(side), str)


def under_cursor(mentions: Iterable[Mention], offset: int) -> Mention | None:
    """The mention at the offset. A cursor just after a name is on that name, unless another starts there."""
    touching = [mention for mention in mentions if mention.start <= offset <= mention.end]
    return max(touching, key=lambda mention: mention.start, default=None)


def symbol_start(names: Names, offset: int, declared: Declared) -> int:
    """Where the symbol begins that is being typed at the offset: at the + in `ev+P`.

    Symbols run together in a form. So this takes the longest end of the form that begins a declared symbol.
    """
    first = names.start_of(r"\S*", offset)
    starts = [first + match.start() for match in re.finditer("%?.", names.text[first:offset])]
    symbols = [name.text for name in declared.names if name.kind == "symbol"]
    for start in starts:
        begun = names.read_name(names.text[start:offset])
        if any(symbol.startswith(begun) for symbol in symbols):
            return start
    return offset


def escaper(special: str) -> Speller:
    """Puts % before blanks and the special characters."""
    pattern = re.compile(rf"[\s%{re.escape(special)}]")
    return lambda name: pattern.sub(r"%\g<0>", name)
