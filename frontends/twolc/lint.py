"""Likely slips in what a twolc grammar declares (section 5.4 of the twolc chapter)."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lexfst.frontends.regex.syntax import leaves
from lexfst.frontends.tokens import Token
from lexfst.frontends.twolc.alphabet import Alphabet, symbol_of
from lexfst.frontends.twolc.syntax import Grammar
from lexfst.runtime.nets.symbols import EMPTY, Pair, show_pair
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, nearest, warning
from lexfst.runtime.plumbing.text import odd_space, odd_warning


def lint(grammar: Grammar, alphabet: Alphabet) -> list[Diagnostic]:
    odd = [odd_warning(odd_space(token.text), token.place()) for token in grammar.oddities]
    return [*odd, *_implicit(alphabet), *_members(grammar, alphabet), *_unused(grammar)]


def _implicit(alphabet: Alphabet) -> Iterator[Diagnostic]:
    declared = {side for pair, (origin, _) in alphabet.origins.items() if origin == "alphabet" for side in pair}
    implied: dict[Token, list[Pair]] = defaultdict(list)  # with variables, one token declares several pairs
    for pair, (origin, token) in alphabet.origins.items():
        words = [
            side for side in dict.fromkeys(pair) if side not in declared and re.fullmatch(r"[^\W\d_]\w+", side)
        ]
        declared.update(words)
        for word in words:
            if guess := nearest(word, [*alphabet.sets, *alphabet.definitions]):
                message = f"{word} is no set or definition, so it is read as one symbol"
                yield warning("misspelt-name", message, token.place(), f"Did you mean {guess}?")
            else:
                message = f"{word} is read as one symbol, which the Alphabet does not have"
                yield warning(
                    "implicit-symbol", message, token.place(), "Put blanks between letters, or declare it."
                )
        upper, lower = pair
        competes = alphabet.by_upper[upper].bit_count() > 1
        if origin == "context" and not words and (upper != lower or upper == EMPTY or competes):
            implied[token].append(pair)
    for token, pairs in implied.items():
        what = f"the pair{'s' * (len(pairs) > 1)} {listing(map(show_pair, pairs))}"
        message = f"only this context declares {what}, which may now stand anywhere"
        hint = f"Write {show_pair((pairs[0][0],) * 2)}: for any realization, or declare the pair in the Alphabet."
        yield warning(
            "implicit-pair", message, token.place(), "Write [] for nothing." if pairs == [(EMPTY,) * 2] else hint
        )


def _members(grammar: Grammar, alphabet: Alphabet) -> Iterator[Diagnostic]:
    known = set(alphabet.symbols)
    earlier: set[str] = set()
    for name, members in grammar.sets:
        strays = [token for token in members if token.text not in earlier and symbol_of(token.text) not in known]
        for token in [token for token in strays if re.fullmatch(r"\w{3,}", token.text)]:
            if guess := nearest(token.text, earlier):
                strays.remove(token)
                message = f"{token.text} is neither a set nor a symbol of any pair"
                yield warning("misspelt-name", message, token.place(), f"Did you mean {guess}?")
        if strays:
            message = f"the set {name.text} never matches {listing(dict.fromkeys(t.text for t in strays))}"
            yield warning(
                "undeclared-member", message, strays[0].place(), "A set's members must be in the Alphabet."
            )
        earlier.add(name.text)


def _unused(grammar: Grammar) -> Iterator[Diagnostic]:
    regexes = [d.regex for d in grammar.definitions] + [
        x for rule in grammar.rules for x in (rule.centre, *rule.sides())
    ]
    used = {side for regex in regexes for pattern in leaves(regex) for side in (pattern.upper, pattern.lower)}
    used.update(token.text for named in grammar.sets for token in named.members)
    used.update(t.text for rule in grammar.rules for block in rule.where for v in block.variables for t in v.values)
    for noun, names in (
        ("set", [s.token for s in grammar.sets]),
        ("definition", [d.token for d in grammar.definitions]),
    ):
        if idle := [token for token in names if token.text not in used]:
            message = f"nothing uses the {noun}{'s' * (len(idle) > 1)} {listing((t.text for t in idle), 30)}"
            yield warning(f"unused-{noun}", message, idle[0].place())
