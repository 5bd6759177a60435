"""The symbols of a program: ranges, set variables and the alphabet."""

from itertools import zip_longest

from lexfst.frontends.session import Session
from lexfst.frontends.sfst.agreement import Agreement
from lexfst.frontends.sfst.syntax import Pairs, Range, Strings
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.algebra import Labels
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable
from lexfst.runtime.plumbing.diagnostics import LexfstError, nearest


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

    def symbols(self, members: Range) -> list[int]:
        found: list[int] = []
        for item in members.items:
            if not isinstance(item, Token):
                found += self._span(*item)
            elif item.kind != "set":
                found.append(self.table.add(item.text))
            elif item.text in self.sets:
                found += self.sets[item.text]
            elif item.text in self._agreement.labels:
                found.append(self._agreement.labels[item.text])
            else:
                raise undefined(item, [*self.sets, *self._agreement.labels])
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
        """Ranges pair off by position, the shorter repeating its last member; `.` selects from the alphabet."""
        upper = self.symbols(node.upper)
        other = node.lower or node.upper
        lower = self.symbols(other) if node.lower else upper
        if not node.upper.items or not other.items:
            uppers, lowers = set(upper), set(lower)
            alphabet = self.alphabet(other.token if node.upper.items else node.upper.token)
            return [(x, y) for x, y in alphabet if (x in uppers or not upper) and (y in lowers or not lower)]
        if not upper or not lower:
            return []
        return list(zip_longest(upper, lower, fillvalue=min(upper, lower, key=len)[-1]))

    def steps(self, node: Strings) -> list[list[Labels]]:
        """Brace strings pair from the left, and facing ranges give all their combinations."""
        for members in (*node.upper, *node.lower):
            if not members.items:
                raise members.token.error(
                    "'.' cannot be part of a pair with braces", "List the symbols, or write \\. for a period."
                )
        sides = ([self.symbols(members) for members in side] for side in (node.upper, node.lower))
        return [[(x, y) for x in upper for y in lower] for upper, lower in zip_longest(*sides, fillvalue=[EPSILON])]
