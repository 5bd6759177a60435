"""Names that look like those of definitions, but are read as multichar symbols since nothing defines them."""

import re
from collections.abc import Collection, Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from lexfst.frontends.regex.syntax import Op, Regex, Symbol, leaves_of, operations_of
from lexfst.frontends.tokens import Token
from lexfst.runtime.plumbing.diagnostics import Diagnostic, nearest, warning

_NAME_LIKE = re.compile(r"[^\W\d_][\w']+")  # as written: a symbol with an escape, such as %+Pl, is meant as one
_CAPITALS_INSIDE = re.compile(r"[a-z][A-Z]")
_COMMAND_WORDS = ("define", "regex")
_MANY_BARE_TAGS = 6
_MOST_COMPARISONS = 100_000  # of an undefined name with a defined one, in a run
_SHORTEST_SLIP = 4  # letters; shorter names resemble each other by chance


@dataclass
class _Suspect:
    token: Token  # the first use
    earlier: int  # how many names had been defined by then
    composed: bool = False  # it is a whole operand of .o.
    later: Token | None = None  # its definition, if one comes after the use


class Names:
    """Is told of every use and definition, and judges at the end, when it knows the lexicons' symbols."""

    def __init__(self) -> None:
        self._defined: dict[str, Token] = {}  # ever
        self._suspects: dict[str, _Suspect] = {}
        self._symbols: set[str] = set()  # names that are plainly meant as symbols
        self._comparisons = 0

    def use(self, tree: Regex, defined: Container[str], parameters: Collection[str] = ()) -> None:
        chains = [node for node in operations_of(tree) if node.op in (Op.COMPOSE, Op.LENIENT)]
        composed = {id(operand) for chain in chains for operand in chain.operands}
        for leaf in leaves_of(tree):
            if not isinstance(leaf, Symbol) or leaf.name is None or len(leaf.name) < 2:
                continue
            if not leaf.plain or not _NAME_LIKE.fullmatch(leaf.token.text):
                self._symbols.add(leaf.name)
            elif leaf.name not in defined and leaf.name not in parameters:
                suspect = self._suspects.setdefault(leaf.name, _Suspect(leaf.token, len(self._defined)))
                suspect.composed |= id(leaf) in composed

    def define(self, name: Token, expression: Regex | None) -> None:
        if isinstance(expression, Symbol) and expression.name == name.text:  # `define Pl Pl ;` declares a symbol
            self._symbols.add(name.text)
        if name.text in self._suspects and name.text not in self._defined:
            self._suspects[name.text].later = name
        self._defined[name.text] = name

    def are_symbols(self, names: Iterable[str]) -> None:
        self._symbols.update(names)

    def findings(self) -> Iterator[Diagnostic]:
        """The warnings since the last call."""
        suspects, self._suspects, self._comparisons = self._suspects, {}, 0
        for name, suspect in suspects.items():
            if name not in self._symbols and (advice := self._advice(name, suspect, suspects)):
                message = f"{name} is not defined here, so it is read as one multichar symbol"
                hint = f'{advice} If the symbol is meant, write "{name}".'
                yield warning("undefined-name", message, suspect.token.place(), hint)

    def _advice(self, name: str, suspect: _Suspect, others: Collection[str]) -> str:
        """Why the name is taken for a definition's; empty if it is not."""
        if name in _COMMAND_WORDS:
            return "It is also a command, so the line before may lack its ';'."
        if suspect.later:
            return f"Its definition, at {suspect.later.place()}, must come first."
        if name in self._defined:
            return f"Its definition at {self._defined[name].place()} has been undefined."
        guess = None
        if len(name) >= _SHORTEST_SLIP and self._comparisons < _MOST_COMPARISONS:
            self._comparisons += suspect.earlier
            guess = nearest(name, list(islice(self._defined, suspect.earlier)))
        if guess and (suspect.composed or _is_slip(name, guess)):
            return f"Did you mean {guess}?"
        # A script that spells its tags as bare names has many such; there a capital proves nothing.
        is_titled = name[0].isupper() and name[1].islower() and len(name) >= _SHORTEST_SLIP
        has_capitals = (is_titled or _CAPITALS_INSIDE.search(name)) and len(others) < _MANY_BARE_TAGS
        return "Define it first." if suspect.composed or has_capitals else ""


def _is_slip(name: str, other: str) -> bool:
    """Whether the two differ only in case, or by one letter that is added, dropped, changed or moved."""
    name, other = name.casefold(), other.casefold()
    shortened = [{text, *(text[:at] + text[at + 1 :] for at in range(len(text)))} for text in (name, other)]
    return bool(shortened[0] & shortened[1])
