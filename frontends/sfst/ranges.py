"""The symbols of a program: ranges, set variables and the alphabet.

A *range* is a list of symbols that may stand at one place: `a`, `[a-z]`, `[^#Vowel#]`, or `.` for any.
"""

from itertools import zip_longest

from lexfst.frontends.session import Session
from lexfst.frontends.sfst.agreement import Agreement
from lexfst.frontends.sfst.syntax import Pairs, Range, Span, Strings, Word, symbol_named
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.graph_ops import Labels
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, nearest

Step = list[Labels]  # the pairs that may stand at one place in a string
_SYMBOLS_AN_EXPANSION = 64  # a list may have 64 times as many symbols or pairs as the limit `expansion` says


def undefined(name: Token, known: list[str]) -> LexfstError:
    guess = nearest(name.text, known)
    return name.error(
        f"{name.text} is not defined", f"Did you mean {guess}?" if guess else "Define it before this line."
    )


class Ranges:
    def __init__(self, agreement: Agreement, session: Session) -> None:
        self.table = SymbolTable()
        self.sets: dict[str, list[int]] = {}
        self.declared: list[Labels] | None = None
        self._agreement = agreement
        self._session = session

    def alphabet(self, user: Token) -> list[Labels]:
        if self.declared is None:
            raise user.error(f"'{user.text}' needs an alphabet", "Put a line like ALPHABET = [a-z] e:<> before it.")
        return self.declared

    def symbols(self, members: Range, name: Token | None = None) -> list[int]:
        """The labels of a range. If the range defines a set, `name` is the set's, for errors."""
        found: list[int] = []
        for member in members.members:
            if isinstance(member, Span):
                found += self._span(*member)
            elif member.kind == "WORD":
                found += map(self._label, Word(member).pieces())
            elif member.kind != "SET":
                found.append(self.table.add(member.text))
            elif member.text in self.sets:
                found += self.sets[member.text]
            elif member.text in self._agreement.labels:
                found.append(self._agreement.placeholder(member.text))
            else:
                raise undefined(member, [*self.sets, *self._agreement.labels])
            if len(found) > 1:
                _check_size(len(found), name or members.token)
        if members.negated:
            excluded = set(found)
            found = [label for label in range(len(RESERVED), len(self.table.names)) if label not in excluded]
            if not found:
                raise members.token.error("this complement is empty", "[^...] draws on the symbols met before it.")
        return found

    def _span(self, first: Token, last: Token) -> list[int]:
        if first.text > last.text:
            self._session.warn(
                "empty-span", f"the span {first.text}-{last.text} is empty", first.place(), "Swap its ends."
            )
        codes = range(ord(first.text), ord(last.text) + 1)
        return [self.table.add(chr(code)) for code in codes if not 0xD800 <= code < 0xE000]

    def pairs(self, node: Pairs) -> list[Labels]:
        """The pairs of two ranges, matched by position: `[abc]:[xy]` is a:x, b:y and c:y.

        The shorter range repeats its last member. If a side is `.`, the pairs are selected from the alphabet
        instead.
        """
        upper = self.symbols(node.upper)
        other = node.lower or node.upper
        lower = self.symbols(other) if node.lower else upper
        if not node.upper.members or not other.members:
            uppers, lowers = set(upper), set(lower)
            alphabet = self.alphabet(other.token if node.upper.members else node.upper.token)
            return [(x, y) for x, y in alphabet if (x in uppers or not upper) and (y in lowers or not lower)]
        if not upper or not lower:
            return []
        return list(zip_longest(upper, lower, fillvalue=min(upper, lower, key=len)[-1]))

    def steps(self, node: Word | Pairs | Strings) -> list[Step]:
        if isinstance(node, Pairs):
            return [self.pairs(node)]
        return self._word(node) if isinstance(node, Word) else self._strings(node)

    def _label(self, spelling: str) -> int:
        return self.table.add(symbol_named(spelling))

    def _word(self, word: Word) -> list[Step]:
        steps: list[Step] = []
        pieces = iter(word.pieces())
        for piece in pieces:
            if piece == ":":
                [(upper, _)] = steps.pop()
                steps.append([(upper, self._label(next(pieces)))])
            else:
                label = self._label(piece)
                steps.append([(label, label)])
        return steps

    def _strings(self, node: Strings) -> list[Step]:
        """Pair `{ab}:{c}` from the left, as a:c b:<>. Two ranges at one place give all their combinations."""
        steps = []
        for upper, lower in zip_longest(self._places(node.upper), self._places(node.lower), fillvalue=[EPSILON]):
            if len(upper) > 1:
                _check_size(len(upper) * len(lower), node.token)
            steps.append([(x, y) for x in upper for y in lower])
        return steps

    def _places(self, side: list[Range | Word]) -> list[list[int]]:
        """The symbols that may stand at each place of a brace string."""
        places: list[list[int]] = []
        for part in side:
            if isinstance(part, Word):
                places += [[self._label(piece)] for piece in part.pieces()]
            elif part.members:
                places.append(self.symbols(part))
            else:
                hint = "List the symbols, or write \\. for a period."
                raise part.token.error("'.' cannot be part of a pair with braces", hint)
        return places


def _check_size(size: int, token: Token) -> None:
    if size > limits.current().expansion * _SYMBOLS_AN_EXPANSION:
        what = token.text if token.kind == "SET" else "this list"
        raise limits.refusal("expansion", f"a {_SYMBOLS_AN_EXPANSION}th of the size of {what}", token.place())
