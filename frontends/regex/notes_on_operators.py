"""Finding the operations for which foma or HFST would build another net.

A script that names no dialect gets a note at such a place. The search has two steps:

1. The operator and its operands tell which choices of the `Notation` could matter.
2. The operation is built again in the other dialect's notation, and the two nets are compared.

The second step avoids false alarms. In `a <- b || c _` the choice `marks_name_sides` could matter, yet both
readings give the same net. Differences that show in the text alone are found by notes_on_tokens.py.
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
# The operators that are not affected by whether a dialect hides flags from `?`.
_NEVER_HIDING = (Op.REPLACE, Op.CROSS, Op.INVERT, Op.REVERSE, Op.CONTAIN, Op.SUBSTITUTE, Op.CALL)


class CompiledTerm(NamedTuple):
    """A term with its net and the nets of its operands."""

    term: Term
    net: Transducer
    operands: Collection[Transducer]
    net_of: Callable[[Term], Transducer]  # gives an operand's net
    recompile: Callable[[Notation], Transducer]  # builds the term from the same operands in another notation


def differences(compiled: CompiledTerm, notation: Notation, environment: Environment) -> Iterator[Difference]:
    others = other_notations(notation)
    for difference in _possible_differences(compiled, environment):
        if any(_differs(compiled, others[name]) for name in dialects_differing(notation, difference.choice)):
            yield difference


def flag_in_complement(token: Token, flag: str) -> Difference:
    message = f"'{token.text}' admits strings with the flag {flag} here, but none"
    return Difference("complements_lack_flags", token, message)


def in_elimination(token: Token, net: Transducer) -> Iterator[Difference]:
    if flag := disallowed_after_negation(net.symbols):
        message = f"{flag} succeeds after an N flag with another value here, but fails"
        yield Difference("disallows_possible_values", token, message)


def _differs(compiled: CompiledTerm, notation: Notation) -> bool:
    if sum(net.graph.arc_count for net in [compiled.net, *compiled.operands]) > _LARGEST_COMPARED:
        return True
    try:
        other = compiled.recompile(notation)
    except (LexfstError, OverflowError):
        return True
    return (other.symbols, other.graph.records()) != (compiled.net.symbols, compiled.net.graph.records())


def _possible_differences(compiled: CompiledTerm, environment: Environment) -> Iterator[Difference]:
    op, token = compiled.term.op, compiled.term.node.token
    if op in _RULES:
        yield from _in_rule(compiled)
    if op in (Op.CONTAIN, Op.CONTAIN_AT_MOST_ONE) and any(net.graph.is_weighted() for net in compiled.operands):
        here, there = ("keeps", "drops") if op is Op.CONTAIN else ("drops", "keeps")
        message = f"'{token.text}' {here} the weights of its operand here, but {there} them"
        yield Difference("reweighs_containment", token, message)
    if op is Op.ELIMINATE_FLAGS:
        yield from in_elimination(token, *compiled.operands)
    if flags := {name for name in compiled.net.symbols if name[0] == "@" and parse_flag(name)}:
        yield from _depending_on_variables(compiled, environment)
        contains_pairs = op is Op.CONTAIN and not all(map(net_ops.is_language, compiled.operands))
        if op in COMPLEMENTING or contains_pairs:
            yield flag_in_complement(token, min(flags))
        elif op not in _NEVER_HIDING and (meeting := _flag_matched_by_any(compiled, flags)):
            yield Difference("hides_flags", meeting[0], f"'?' matches the flag {meeting[1]} here, but no flag")


def _depending_on_variables(compiled: CompiledTerm, environment: Environment) -> Iterator[Difference]:
    """The differences that arise only if a variable such as `flag-is-epsilon` makes flags special."""
    op, token = compiled.term.op, compiled.term.node.token
    if op in COMPOSING and (environment.flag_is_epsilon or not environment.flags_are_symbols):
        message = f"'{token.text}' takes flags for symbols here, but treats them as '.o.' does"
        yield Difference("operators_compose", token, message)
    elif op is Op.CROSS and environment.flag_is_epsilon:
        message = f"'{token.text}' pairs a flag like any symbol here, but puts it on both sides"
        yield Difference("crosses_by_composition", token, message)
    elif op is Op.COMPLEMENT and environment.flag_is_epsilon and (idle := idle_flags(*compiled.operands)):
        message = f"'{token.text}' has arcs for {min(idle)} here, which its operand does not use, but none"
        yield Difference("complements_forget_flags", token, message)


def _flag_matched_by_any(compiled: CompiledTerm, flags: set[str]) -> tuple[Token, str] | None:
    """A place where a `?` comes to match a flag, and that flag."""
    if compiled.term.op is Op.TERM_COMPLEMENT:
        return compiled.term.node.token, min(flags)
    if symbol := _written_any(compiled.term):
        return symbol.token, min(flags)
    for net in compiled.operands:
        if (new := flags.difference(net.symbols)) and net.has_unknowns():
            return compiled.term.node.token, min(new)
    return None


def _written_any(term: Term) -> Symbol | None:
    """The first `?` that is reached through concatenations, unions, repetitions and weights alone."""
    if term.key == ANY:
        return cast(Symbol, term.node)
    parts = term.operands if term.op in (Op.CONCAT, Op.UNION, Op.REPEAT, Op.WEIGHT) else ()
    return next(filter(None, map(_written_any, parts)), None)


def _in_rule(compiled: CompiledTerm) -> Iterator[Difference]:
    if compiled.term.op is Op.RESTRICT:
        if BOUNDARY in compiled.net_of(compiled.term.operands[0]).symbols:
            message = "'.#.' before '=>' matches nothing here, but the edge"
            yield Difference("edge_in_centres", compiled.term.node.token, message)
        return
    found: dict[str, Difference] = {}
    for rule in compiled.term.operands:
        for difference in _in_mappings(rule, compiled.net_of):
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
