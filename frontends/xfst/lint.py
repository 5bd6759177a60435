"""Warnings about names that look like those of definitions, but that nothing defines.

After `define Vowel a | e ;` the expression `Vowl -> 0` is valid: it deletes the multi-character symbol `Vowl`.
"""

import re
from collections.abc import Callable, Collection, Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from lexfst.frontends.regex.syntax import Op, Regex, Symbol, leaves_of, operations_of
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.spelling import on_side
from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Diagnostic, nearest, warning

_NAME_LIKE = re.compile(r"[^\W\d_][\w']+")  # matched as written, since an escape as in %+Pl marks a symbol
_CAPITALS_INSIDE = re.compile(r"[a-z][A-Z]")
_COMMAND_WORDS = ("define", "regex")
_MANY_BARE_TAGS = 6  # with so many undefined names, a script is taken to write its tags without quotes
_MOST_COMPARISONS = 100_000  # of an undefined name with a defined one, in a run
_MOST_SOUGHT = 20  # runs of letters, each of which takes a pass over the net
_SHORTEST_TYPO = 4  # letters; shorter names resemble each other by chance


@dataclass
class _UndefinedName:
    token: Token  # the first use
    earlier: int  # how many names had been defined by then
    composed: bool = False  # it is a whole operand of .o.
    later: Token | None = None  # its definition, if one comes after the use


class UndefinedNames:
    """Collects every use and definition of a name.

    The warnings are chosen at the end of the run, when the symbols of the lexicons are known too.
    """

    def __init__(self) -> None:
        self._defined: dict[str, Token] = {}  # with those that have since been undefined
        self._undefined: dict[str, _UndefinedName] = {}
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
                use = self._undefined.setdefault(leaf.name, _UndefinedName(leaf.token, len(self._defined)))
                use.composed |= id(leaf) in composed

    def define(self, name: Token, expression: Regex | None) -> None:
        if isinstance(expression, Symbol) and expression.name == name.text:  # `define Pl Pl ;` declares a symbol
            self._symbols.add(name.text)
        if name.text in self._undefined and name.text not in self._defined:
            self._undefined[name.text].later = name
        self._defined[name.text] = name

    def are_symbols(self, names: Iterable[str]) -> None:
        self._symbols.update(names)

    def findings(self, result: Callable[[], Transducer | None]) -> Iterator[Diagnostic]:
        """The warnings since the last call. `result` gives the net that the script leaves, if it leaves one."""
        undefined, self._undefined, self._comparisons = self._undefined, {}, 0
        letters = [name for name in undefined if name.isalpha() and name.islower() and name not in self._symbols]
        for name, use in undefined.items():
            if name in letters[:_MOST_SOUGHT] and (net := result()) and _hides_words(name, net):
                message = f"{name} is read as one symbol, so look-up misses the words that have {' '.join(name)}"
                hint = f'Put blanks between the letters. If the symbol is meant, write "{name}".'
                yield warning("implicit-symbol", message, use.token.place(), hint)
            elif name not in self._symbols and (advice := self._advice(name, use, undefined)):
                message = f"{name} is not defined here, so it is read as one multichar symbol"
                hint = f'{advice} If the symbol is meant, write "{name}".'
                yield warning("undefined-name", message, use.token.place(), hint)

    def _advice(self, name: str, use: _UndefinedName, others: Collection[str]) -> str:
        """The hint for a name that was probably meant as a definition's. Empty if it was probably not."""
        if name in _COMMAND_WORDS:
            return "It is also a command, so the line before may lack its ';'."
        if use.later:
            return f"Its definition, at {use.later.place()}, must come first."
        if name in self._defined:
            return f"Its definition at {self._defined[name].place()} has been undefined."
        guess = None
        if len(name) >= _SHORTEST_TYPO and self._comparisons < _MOST_COMPARISONS:
            self._comparisons += use.earlier
            guess = nearest(name, list(islice(self._defined, use.earlier)))
        if guess and (use.composed or _is_typo(name, guess)):
            return f"Did you mean {guess}?"
        # Capitals suggest a definition, unless the script has many undefined names: those are then tags.
        is_titled = name[0].isupper() and name[1].islower() and len(name) >= _SHORTEST_TYPO
        has_capitals = (is_titled or _CAPITALS_INSIDE.search(name)) and len(others) < _MANY_BARE_TAGS
        return "Define it first." if use.composed or has_capitals else ""


def _hides_words(name: str, net: Transducer) -> bool:
    """Whether a side has both the symbol and its letters in a row. Look-up always takes the longest symbol.

    A net with `?` has any letters in a row, and is taken to be a rule for a lexicon that has the symbol.
    """
    if name not in net.symbols or net.has_unknowns():
        return False
    return any(on_side(net, lower) >= {name, *name} and _has_in_a_row(name, net, lower) for lower in (True, False))


def _has_in_a_row(letters: str, net: Transducer, lower: bool) -> bool:
    flags = flags_in(net.symbols)
    side = net.graph.relabelled(lambda *pair: [(EPSILON, EPSILON if pair[lower] in flags else pair[lower])])
    anything = graph_ops.any_string((label, label) for label in range(1, len(net.symbols)))
    row = graph_ops.pairs(*([(net.symbols.index(letter),) * 2] for letter in letters))
    return not graph_ops.compose(side, graph_ops.concat([anything, row, anything])).is_empty()


def _is_typo(name: str, other: str) -> bool:
    """Whether the two differ only in case, or by one letter that is added, dropped, changed or moved."""
    name, other = name.casefold(), other.casefold()
    shortened = [{text, *(text[:at] + text[at + 1 :] for at in range(len(text)))} for text in (name, other)]
    return bool(shortened[0] & shortened[1])
