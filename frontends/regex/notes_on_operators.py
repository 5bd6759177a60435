"""The operations that foma or HFST would give another net, for the note that a script gets if no dialect is named.

`a <- b || c _` has a choice of the notation at stake, `marks_name_sides`, yet both ways give the same net. So an
operation that has a choice at stake is built once more in the other notation, and the nets are compared.
What the text alone shows is in notes_on_tokens.py.
"""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple, cast

from lexfst.frontends.regex.complement import idle_flags
from lexfst.frontends.regex.environment import Environment
from lexfst.frontends.regex.notation import Difference, Notation, dialects_differing, other_notations
from lexfst.frontends.regex.syntax import COMPLEMENTING, COMPOSING, Node, Op, Symbol
from lexfst.frontends.regex.terms import ANY, Term
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets import graph_ops, net_ops
from lexfst.runtime.nets.alphabets import BOUNDARY
from lexfst.runtime.nets.flag_elimination import disallowed_after_negation
from lexfst.runtime.nets.symbols import parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import LexfstError

_LARGEST_COMPARED = 20_000  # arcs, of the net and its operands; a larger operation is taken to differ
_RULES = (Op.REPLACE, Op.RESTRICT)
_NEVER_HIDING = (Op.REPLACE, Op.CROSS, Op.INVERT, Op.REVERSE, Op.CONTAIN, Op.SUBSTITUTE, Op.CALL)  # flags from ?


class Built(NamedTuple):
    """A term, and what came of compiling it."""

    term: Term
    net: Transducer
    operands: Collection[Transducer]
    net_of: Callable[[Term], Transducer]  # gives one of those
    again: Callable[[Notation], Transducer]  # builds the term from the same operands in another notation


def differences(built: Built, notation: Notation, environment: Environment) -> Iterator[Difference]:
    others = other_notations(notation)
    for difference in _at_stake(built, environment):
        if any(_differs(built, others[name]) for name in dialects_differing(notation, difference.choice)):
            yield difference


def flag_in_complement(token: Token, flag: str) -> Difference:
    message = f"'{token.text}' admits strings with the flag {flag} here, but none"
    return Difference("complements_lack_flags", token, message)


def in_elimination(token: Token, net: Transducer) -> Iterator[Difference]:
    if flag := disallowed_after_negation(net.symbols):
        message = f"{flag} succeeds after an N flag with another value here, but fails"
        yield Difference("disallows_possible_values", token, message)


def _differs(built: Built, notation: Notation) -> bool:
    if sum(net.graph.arc_count for net in [built.net, *built.operands]) > _LARGEST_COMPARED:
        return True
    try:
        other = built.again(notation)
    except (LexfstError, OverflowError):
        return True
    return (other.symbols, other.graph.records()) != (built.net.symbols, built.net.graph.records())


def _at_stake(built: Built, environment: Environment) -> Iterator[Difference]:
    op, token = built.term.op, built.term.node.token
    if op in _RULES:
        yield from _in_rule(built)
    if op in (Op.CONTAIN, Op.CONTAIN_AT_MOST_ONE) and any(net.graph.is_weighted() for net in built.operands):
        here, there = ("keeps", "drops") if op is Op.CONTAIN else ("drops", "keeps")
        message = f"'{token.text}' {here} the weights of its operand here, but {there} them"
        yield Difference("reweighs_containment", token, message)
    if op is Op.ELIMINATE_FLAGS:
        yield from in_elimination(token, *built.operands)
    if flags := {name for name in built.net.symbols if name[0] == "@" and parse_flag(name)}:
        yield from _under_variables(built, environment)
        contains_pairs = op is Op.CONTAIN and not all(map(net_ops.is_language, built.operands))
        if op in COMPLEMENTING or contains_pairs:
            yield flag_in_complement(token, min(flags))
        elif op not in _NEVER_HIDING and (meeting := _any_meeting_flag(built, flags)):
            yield Difference("hides_flags", meeting[0], f"'?' matches the flag {meeting[1]} here, but no flag")


def _under_variables(built: Built, environment: Environment) -> Iterator[Difference]:
    """Where flags are not symbols like any other to a composition."""
    op, token = built.term.op, built.term.node.token
    if op in COMPOSING and (environment.flag_is_epsilon or not environment.flags_are_symbols):
        message = f"'{token.text}' takes flags for symbols here, but treats them as '.o.' does"
        yield Difference("operators_compose", token, message)
    elif op is Op.CROSS and environment.flag_is_epsilon:
        message = f"'{token.text}' pairs a flag like any symbol here, but puts it on both sides"
        yield Difference("crosses_by_composition", token, message)
    elif op is Op.COMPLEMENT and environment.flag_is_epsilon and (idle := idle_flags(*built.operands)):
        message = f"'{token.text}' has arcs for {min(idle)} here, which its operand does not use, but none"
        yield Difference("complements_forget_flags", token, message)


def _any_meeting_flag(built: Built, flags: set[str]) -> tuple[Token, str] | None:
    """Where an arc for any symbol is widened by a flag, and that flag."""
    if built.term.op is Op.TERM_COMPLEMENT:
        return built.term.node.token, min(flags)
    if symbol := _written_any(built.term):
        return symbol.token, min(flags)
    for net in built.operands:
        if (new := flags.difference(net.symbols)) and net.has_unknowns():
            return built.term.node.token, min(new)
    return None


def _written_any(term: Term) -> Symbol | None:
    """The first `?` among the parts that are only joined."""
    if term.key == ANY:
        return cast(Symbol, term.node)
    parts = term.operands if term.op in (Op.CONCAT, Op.UNION, Op.REPEAT, Op.WEIGHT) else ()
    return next(filter(None, map(_written_any, parts)), None)


def _in_rule(built: Built) -> Iterator[Difference]:
    if built.term.op is Op.RESTRICT:
        if BOUNDARY in built.net_of(built.term.operands[0]).symbols:
            message = "'.#.' before '=>' matches nothing here, but the edge"
            yield Difference("edge_in_centres", built.term.node.token, message)
        return
    found: dict[str, Difference] = {}
    for rule in built.term.operands:
        for difference in _in_mappings(rule, built.net_of):
            found.setdefault(difference.choice, difference)
    yield from found.values()


def _in_mappings(rule: Term, net_of: Callable[[Term], Transducer]) -> Iterator[Difference]:
    mappings = [part for part in rule.operands if part.op is Op.MAPPING]
    first = cast(Node, mappings[0].node).name
    for mapping in mappings:
        token, arrow = mapping.node.token, cast(Node, mapping.node).name
        inverse = ">" not in arrow
        source = mapping.operands[-1 if inverse else 0]
        sides = [net_of(side.operands[0] if side.op is Op.DOTTED else side) for side in mapping.operands]
        if arrow != first:
            message = f"this arrow is '{arrow}' here, but is read as '{first}'"
            yield Difference("first_arrow_decides", token, message)
        if source.op is not Op.DOTTED and graph_ops.accepts_empty_string(net_of(source).graph):
            message = f"'{arrow}' takes an empty match any number of times here, but once"
            yield Difference("always_dotted", token, message)
        if inverse and len(mappings) < len(rule.operands):
            message = f"the contexts of '{arrow}' are read on one side here, but on the other"
            yield Difference("marks_name_sides", token, message)
        if any(BOUNDARY in side.symbols for side in sides):
            message = f"'.#.' beside '{arrow}' is a symbol here, but the empty string"
            yield Difference("edge_in_centres", token, message)
