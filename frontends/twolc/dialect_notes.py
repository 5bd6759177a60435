"""The first place in a grammar that HFST reads in another way than the manuals; docs/dialects.md lists them all.

The search goes by what is written, and compiles nothing. So it may point at a construct on which no word depends.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.frontends.regex.syntax import Op, leaves
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.twolc.alphabet import Alphabet
from lexfst.frontends.twolc.subrules import Subrule
from lexfst.frontends.twolc.syntax import Grammar, PairPattern, Regex
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.plumbing.diagnostics import Place
from lexfst.runtime.twolevel.rules import Conflict

_HINT = "If the grammar was written for HFST, use --dialect hfst. Naming any dialect silences this note."
_OUTSIDE = "this insertion stays inside the word here, but in HFST may stand outside its edge"


class _Difference(NamedTuple):
    token: Token
    message: str


def note_first_difference(
    grammar: Grammar,
    alphabet: Alphabet,
    subrules: Sequence[Subrule],
    conflicts: Sequence[Conflict],
    session: Session,
) -> None:
    if alphabet.dialect.name != "xerox":
        return
    found = [*_in_lists(grammar), *_in_pairs(grammar, alphabet), *_in_rules(grammar, alphabet, subrules)]
    notes: list[tuple[Place, str]] = []
    if first := min(found, key=lambda difference: difference.token.offset, default=None):
        notes.append((first.token.place(), first.message))
    for conflict in conflicts:
        if conflict.arrow == "<=" and conflict.outcome != "unresolved":
            message = (
                f'the conflict with "{conflict.rules[0]}" is resolved here, but HFST leaves it unless given -R'
            )
            notes.append((conflict.places[1], message))
    if notes:
        place, message = min(notes)
        session.note("dialect", message, place, _HINT)


def _in_lists(grammar: Grammar) -> Iterator[_Difference]:
    for token in grammar.powers_of_prefixes:
        yield _Difference(token, f"{token.text} is applied after the operator before it here, but first in HFST")
    for token in (member for named in grammar.sets for member in named.members if member.text == "#"):
        yield _Difference(token, "# in a set is a symbol here, but matches nothing in HFST")
    for block in (block for rule in grammar.rules for block in rule.where):
        if block.keyword and block.keyword.text == "mixed" and len(block.variables) > 1:
            yield _Difference(
                block.keyword, "'mixed' makes all pairings here, but HFST leaves out the matched ones"
            )


def _in_pairs(grammar: Grammar, alphabet: Alphabet) -> Iterator[_Difference]:
    for pattern in (*grammar.alphabet, *(leaf for item in grammar.definitions for leaf in leaves(item.regex))):
        yield from _in_pair(pattern, alphabet, {"0"})
    for rule in grammar.rules:
        zeros = {"0"} | {
            variable.token.text
            for block in rule.where
            for variable in block.variables
            if any(EMPTY in alphabet.symbols_of(value.text) for value in variable.values)
        }
        for pattern in (leaf for regex in (rule.centre, *rule.sides()) for leaf in leaves(regex)):
            yield from _in_pair(pattern, alphabet, zeros)


def _in_pair(pattern: PairPattern, alphabet: Alphabet, zeros: set[str]) -> Iterator[_Difference]:
    """`zeros` are the spellings that may stand for 0."""
    upper, lower, token = pattern.upper, pattern.lower, pattern.token
    if upper in zeros and upper == lower:
        yield _Difference(token, "a bare 0 is the empty string here, but in HFST it also declares the pair 0:0")
    elif upper == ".#." and not pattern.bare:
        yield _Difference(token, f"{token.text} is the word edge here, but HFST reads it as .#. {token.text[3:]}")
    elif alphabet.diacritics and not pattern.bare and (upper in alphabet.sets or (lower and not upper)):
        takes_diacritic = not upper or set(alphabet.symbols_of(upper)) & set(alphabet.diacritics)
        if takes_diacritic and (not lower or EMPTY in alphabet.symbols_of(lower)):
            yield _Difference(token, f"{token.text} can match a diacritic here, but not in HFST")


def _in_rules(grammar: Grammar, alphabet: Alphabet, subrules: Sequence[Subrule]) -> Iterator[_Difference]:
    starts, ends = _Ends(grammar, alphabet, backwards=False), _Ends(grammar, alphabet, backwards=True)
    here, there = ("matches", "does not") if alphabet.edge_is_hash else ("does not match", "does")
    inserting = set()
    restricted = {subrule.pairs for subrule in subrules if grammar.rules[subrule.rule].arrow in ("=>", "<=>")}
    for subrule in subrules:
        rule = grammar.rules[subrule.rule]
        if subrule.pairs and alphabet.upper_of(subrule.pairs) == EMPTY:
            inserting.add(subrule.rule)
            if rule.arrow == "/<=" and subrule.pairs not in restricted:
                yield _Difference(rule.centre.token, _OUTSIDE)
        if subrule.pairs.bit_count() > 1 and rule.arrow in ("<=", "<=>"):
            message = f"any of {alphabet.show(subrule.pairs)} will do here, but in HFST they exclude each other"
            yield _Difference(rule.centre.token, message)
    for number, rule in enumerate(grammar.rules):
        for left, right in rule.contexts + rule.exceptions:
            for token in filter(None, (starts.of(left).disputed, ends.of(right).disputed)):
                yield _Difference(token, f"'{token.text}' {here} the word edge here, but {there} in HFST")
            if number in inserting and rule.arrow != "/<=":
                before, after = ends.of(left), starts.of(right)
                if (before.is_optional and after.may_be_edge) or (after.is_optional and before.may_be_edge):
                    yield _Difference(rule.centre.token, _OUTSIDE)


class _End(NamedTuple):
    """What an expression must match at one of its ends, as far as the word edge is concerned."""

    is_optional: bool = False  # the expression matches the empty string, so it demands nothing
    is_edge: bool = False  # the end may be the word edge, in both dialects
    disputed: Token | None = None  # the token that lets the end be the word edge in just one dialect
    is_longer: bool = False  # the expression must match more than this one pair

    @property
    def may_be_edge(self) -> bool:
        return self.is_edge or self.disputed is not None


class _Ends:
    """Finds the `_End` of expressions: at their start or, if `backwards`, at their end.

    The dialects differ on whether `\\a` matches the word edge. That matters only if a context needs it at its outer
    end: in `_ \\a`, but not in `_ \\a b` or `_ b \\a*`.
    """

    def __init__(self, grammar: Grammar, alphabet: Alphabet, backwards: bool) -> None:
        self._alphabet = alphabet
        self._backwards = backwards
        self._defined: dict[str, _End] = {}
        for definition in grammar.definitions:
            self._defined[definition.token.text] = self.of(definition.regex)

    def of(self, regex: Regex) -> _End:
        if isinstance(regex, PairPattern):
            return self._of_pair(regex)
        if regex.op is Op.CONCAT:
            parts = map(self.of, reversed(regex.operands) if self._backwards else regex.operands)
            end = next((part for part in parts if not part.is_optional), _End(is_optional=True))
            return end._replace(is_longer=True)
        first, *others = ends = list(map(self.of, regex.operands))
        match regex.op:
            case Op.UNION if any(end.is_optional for end in ends):
                return _End(is_optional=True)
            case Op.UNION if any(end.is_edge and not end.is_longer for end in ends):
                return _End(is_edge=True)
            case Op.UNION:
                return max(ends, key=lambda end: (end.disputed is not None, end.is_edge))
            case Op.INTERSECT if not all(end.is_optional or end.may_be_edge for end in ends):
                return _End()
            case Op.INTERSECT:
                return next((end for end in ends if not end.is_optional), first)
            case Op.MINUS if any(end.may_be_edge and not end.is_longer for end in others):
                return _End(is_optional=first.is_optional)
            case Op.REPEAT if regex.least == 0:
                return _End(is_optional=True)
            case Op.COMPLEMENT if not first.is_optional:
                return _End(is_optional=True)
            case Op.COMPLEMENT | Op.TERM_COMPLEMENT:
                return _End() if first.may_be_edge and not first.is_longer else self._any_pair(regex.token)
        return first

    def _of_pair(self, pattern: PairPattern) -> _End:
        alphabet = self._alphabet
        if alphabet.names_definition(pattern):
            return self._defined.get(pattern.upper, _End())
        if not pattern.upper and not pattern.lower:
            return self._any_pair(pattern.token)
        if alphabet.edge_is_hash and not pattern.upper and EMPTY in alphabet.symbols_of(pattern.lower):
            return _End(disputed=pattern.token)
        return _End(is_optional=pattern.upper == pattern.lower == "0", is_edge=pattern.upper in (".#.", "#"))

    def _any_pair(self, token: Token) -> _End:
        return _End(is_edge=True) if self._alphabet.edge_is_hash else _End(disputed=token)
