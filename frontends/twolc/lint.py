"""Likely mistakes in what a twolc grammar declares (section 5.4 of the twolc chapter)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from lexfst.frontends.regex.syntax import Op, leaves
from lexfst.frontends.tokens import Token, keyword_hint
from lexfst.frontends.twolc.alphabet import Alphabet, symbol_of
from lexfst.frontends.twolc.scanner import KEYWORDS
from lexfst.frontends.twolc.syntax import Grammar, PairPattern, Regex, RuleSyntax
from lexfst.runtime.nets.symbols import EMPTY, Pair, show_pair
from lexfst.runtime.plumbing.diagnostics import Diagnostic, listing, nearest, warning
from lexfst.runtime.plumbing.text import odd_space, odd_warning

_MOST_GUESSES = 100  # each compares a word with all names


def lint(grammar: Grammar, alphabet: Alphabet) -> list[Diagnostic]:
    """All warnings, one for each mistake.

    So there is none for a pair that only a faulty centre declares, or for a set that is unused because its name
    is misspelt elsewhere.
    """
    odd = [odd_warning(odd_space(token.text), token.place()) for token in grammar.odd_symbols]
    mistakes = {rule.token: found for rule in grammar.rules if (found := _centre_mistake(rule))}
    reported = {leaf.token for rule in grammar.rules if rule.token in mistakes for leaf in leaves(rule.centre)}
    names = _Names(grammar, alphabet)
    return [
        *odd,
        *mistakes.values(),
        *map(_gap, grammar.gaps),
        *names.repeated(),
        *names.implicit(reported.union(grammar.odd_symbols)),
        *names.only_changed(reported),
        *names.stray_members(),
        *names.unused(),
    ]


def _gap(token: Token) -> Diagnostic:
    message = {
        "SET_OPERATOR": f"'{token.text}' lacks an operand, which is taken for the empty string",
        "ARROW": "this rule has no context",
        "except": "no context follows 'except'",
        "where": "this where clause has no variable",
    }[token.kind]
    return warning("left-out", message, token.place())


def _centre_mistake(rule: RuleSyntax) -> Diagnostic | None:
    """The warning for a centre that looks like one pair, but is read as something else.

    With its blanks, `t : s` is a string of three pairs, and the rule would silently do nothing. HFST has no such
    trap, since it accepts only pairs as a centre.
    """
    parts = [rule.centre]
    while parts and not rule.whole:
        part = parts.pop()
        if isinstance(part, PairPattern):
            continue
        if part.op is Op.UNION:
            parts += part.operands
        elif _seems_one_pair(part.op, patterns := _patterns(part), rule.arrow):
            written = [pattern.token.text for pattern in patterns]
            what = (
                f"a string of {len(written)} pairs" if part.op is Op.CONCAT else f"a pattern with {part.token.text}"
            )
            message = f"this centre is read as {what}, not as one pair: {listing(written)}"
            hint = "A pair has no blanks, and its special characters need %. Put a string that is meant in <[ ]>."
            return warning("centre-slip", message, patterns[0].token.place(), hint)
    return None


def _patterns(regex: Regex) -> list[PairPattern]:
    return list(leaves(regex))


def _seems_one_pair(op: Op, patterns: list[PairPattern], arrow: str) -> bool:
    if op is not Op.CONCAT and op is not Op.MINUS:
        return op is Op.REPEAT and bool(patterns) and arrow != "/<="
    if arrow != "/<=" and patterns and all(pattern.bare for pattern in patterns):  # t s, or t-s
        return True
    # As in `t: s` or `t :s`: a pair has an open side, and a symbol without a colon stands on that side.
    return op is Op.CONCAT and any(
        (not first.bare and not first.lower and second.bare)
        or (first.bare and not second.bare and not second.upper)
        for first, second in pairwise(patterns)
    )


class _Names:
    """The checks of what each symbol and name is taken for."""

    def __init__(self, grammar: Grammar, alphabet: Alphabet) -> None:
        self.grammar = grammar
        self.alphabet = alphabet
        self.meant: set[str] = set()  # names that a warning has offered for a misspelt word
        self._guesses = 0

    def _guess(self, word: str, names: Iterable[str]) -> str | None:
        self._guesses += 1
        guess = nearest(word, names) if self._guesses <= _MOST_GUESSES else None
        self.meant.update([guess] if guess else [])
        return guess

    def repeated(self) -> Iterator[Diagnostic]:
        earlier: dict[str, Token] = {}
        for token in [item.token for item in self.grammar.sets] + [x.token for x in self.grammar.definitions]:
            if earlier.setdefault(token.text, token) is not token:
                message = f"{token.text} was already defined on line {earlier[token.text].place().line}"
                yield warning("repeated-name", message, token.place(), "Give each a name of its own.")

    def implicit(self, reported: set[Token]) -> Iterator[Diagnostic]:
        """Symbols and pairs that exist only because a rule has them. The `reported` tokens have their warnings."""
        alphabet = self.alphabet
        declared = {side for pair, (origin, _) in alphabet.origins.items() if origin == "alphabet" for side in pair}
        in_centres = {side for pair, (origin, _) in alphabet.origins.items() if origin == "centre" for side in pair}
        implied: dict[Token, list[Pair]] = defaultdict(list)  # with variables, one token declares several pairs
        for pair, (origin, token) in alphabet.origins.items():
            new = [side for side in dict.fromkeys(pair) if side not in declared and token not in reported]
            mistakes = [
                found for side in new if (found := self._symbol_mistake(side, token, side not in in_centres))
            ]
            declared.update(new if mistakes else ())
            yield from mistakes
            upper, lower = pair
            competes = alphabet.by_upper[upper].bit_count() > 1
            if origin == "context" and not mistakes and (upper != lower or upper == EMPTY or competes):
                implied[token].append(pair)
        for token, pairs in implied.items():
            what = f"the pair{'s' * (len(pairs) > 1)} {listing(map(show_pair, pairs))}"
            message = f"only this context declares {what}, which may now stand anywhere"
            hint = (
                f"Write {show_pair((pairs[0][0],) * 2)}: for any realization, or declare the pair in the Alphabet."
            )
            hint = "Write [] for nothing." if pairs == [(EMPTY, EMPTY)] else hint
            yield warning("implicit-pair", message, token.place(), hint)

    def _symbol_mistake(self, symbol: str, token: Token, only_in_contexts: bool) -> Diagnostic | None:
        """What may have been meant by a symbol that the Alphabet does not have."""
        alphabet = self.alphabet
        message = f"{symbol} is read as one symbol, which the Alphabet does not have"
        if token.source.text.startswith(f"{{{symbol}}}", token.offset - 1) and f"{{{symbol}}}" in alphabet.symbols:
            hint = f"Braces only group; write %{{{symbol}%}} for the symbol that has them."
        elif ".#." in symbol:
            hint = "Put blanks around .#. for the word edge."
        elif re.fullmatch(r"[^\W\d_]\w+", symbol):
            if guess := self._guess(symbol, chain(alphabet.sets, alphabet.definitions)):
                message = f"{symbol} is no set or definition, so it is read as one symbol"
                return warning("misspelt-name", message, token.place(), f"Did you mean {guess}?")
            hint = keyword_hint(symbol, KEYWORDS) or "Put blanks between letters, or declare it."
        elif only_in_contexts and symbol[0].isupper():
            message = (
                f"{symbol} is no set or definition, so it is read as a symbol, which the Alphabet does not have"
            )
            hint = "Define it under Sets, or declare it in the Alphabet."
        else:
            return None
        return warning("implicit-symbol", message, token.place(), hint)

    def only_changed(self, reported: set[Token]) -> Iterator[Diagnostic]:
        """Small letters that only the centres of rules have on top. Such a letter can never stay as it is."""
        origins: dict[str, list[tuple[str, str, Token]]] = defaultdict(list)
        for (upper, lower), (origin, token) in self.alphabet.origins.items():
            origins[upper].append((lower, origin, token))
        for letter, pairs in origins.items():
            is_left_out = all(lower != letter and origin == "centre" for lower, origin, _ in pairs)
            if len(letter) == 1 and letter.islower() and is_left_out and pairs[0][2] not in reported:
                message = f"the Alphabet lacks {letter}, so a word loses its form wherever {letter} is not changed"
                hint = f"Add {letter} to the Alphabet, which declares the pair {letter}:{letter}."
                yield warning("missing-pair", message, pairs[0][2].place(), hint)

    def stray_members(self) -> Iterator[Diagnostic]:
        known = set(self.alphabet.symbols)
        earlier: set[str] = set()
        for name, members in self.grammar.sets:
            strays = []
            for token in members:
                if token.text in earlier or symbol_of(token.text) in known:
                    continue
                if re.fullmatch(r"\w{3,}", token.text) and (guess := self._guess(token.text, earlier)):
                    message = f"{token.text} is neither a set nor a symbol of any pair"
                    yield warning("misspelt-name", message, token.place(), f"Did you mean {guess}?")
                else:
                    strays.append(token)
            if strays:
                message = f"the set {name.text} never matches {listing(dict.fromkeys(t.text for t in strays))}"
                hint = "A set's members must be in the Alphabet."
                yield warning("undeclared-member", message, strays[0].place(), hint)
            earlier.add(name.text)

    def unused(self) -> Iterator[Diagnostic]:
        grammar = self.grammar
        regexes = [definition.regex for definition in grammar.definitions]
        regexes += [regex for rule in grammar.rules for regex in (rule.centre, *rule.sides())]
        variables = [variable for rule in grammar.rules for block in rule.where for variable in block.variables]
        used = {side for regex in regexes for pattern in leaves(regex) for side in (pattern.upper, pattern.lower)}
        used.update(token.text for named in grammar.sets for token in named.members)
        used.update(token.text for variable in variables for token in variable.values)
        for noun, names in (
            ("set", [named.token for named in grammar.sets]),
            ("definition", [definition.token for definition in grammar.definitions]),
        ):
            if unused := [token for token in names if token.text not in used and token.text not in self.meant]:
                message = (
                    f"nothing uses the {noun}{'s' * (len(unused) > 1)} {listing((t.text for t in unused), 30)}"
                )
                yield warning(f"unused-{noun}", message, unused[0].place())
