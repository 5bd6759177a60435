"""What the operators of the calculus mean, given the finished nets of their operands."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple

from lexfst.frontends.regex import evaluate, functions
from lexfst.frontends.regex.merging import merge
from lexfst.frontends.regex.notation import Notation
from lexfst.frontends.regex.replacement import replace
from lexfst.frontends.regex.rules import Arrow, Context, Rule
from lexfst.frontends.regex.rules import Mapping as RuleMapping
from lexfst.frontends.regex.syntax import Node, Op, Symbol
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra, alphabets, operations, relations
from lexfst.runtime.nets.algebra import concat
from lexfst.runtime.nets.flags import eliminate_flags
from lexfst.runtime.nets.symbols import SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, project

_OF_LANGUAGES = (Op.COMPLEMENT, Op.TERM_COMPLEMENT, Op.CROSS, Op.BEFORE, Op.AFTER, Op.MERGE_LEFT, Op.MERGE_RIGHT)
_CONTAINING = (Op.CONTAIN, Op.CONTAIN_ONE, Op.CONTAIN_AT_MOST_ONE)
_SHARED_WITH_TWOLC = (Op.INTERSECT, Op.MINUS, Op.IGNORE, Op.REVERSE, Op.TERM_COMPLEMENT, *_CONTAINING)


class Setting(NamedTuple):
    """What some operators depend on besides their operands."""

    notation: Notation
    lists: Mapping[str, Sequence[str]]
    compose: Callable[[Sequence[Transducer]], Transducer]


def apply(node: Node, nets: list[Transducer], setting: Setting) -> Transducer:
    notation = setting.notation
    takes_pairs = node.op is Op.TERM_COMPLEMENT and notation.complements_pairs and not notation.in_lexc
    if node.op in _OF_LANGUAGES and not takes_pairs and not all(map(operations.is_language, nets)):
        hint = "Take one side of it with .u or .l."
        raise node.token.error(f"'{node.token.text}' needs a language, but its operand has pairs", hint)
    match node.op:
        case Op.CROSS if len(nets) > 2:
            raise node.token.error("a cross product has two sides, not more")
        case Op.COMPLEMENT:
            return operations.complement(nets[0])
        case Op.INVERT:
            return operations.invert(nets[0])
        case Op.ELIMINATE_FLAGS:
            return eliminate_flags(nets[0])
        case Op.SUBSTITUTE:
            old, *new = (leaf.name for leaf in node.operands[1:] if isinstance(leaf, Symbol) and leaf.name)
            return operations.substitute_symbol(nets[0], old, new)
        case Op.CALL:
            return functions.call(node.token, nets)
        case Op.LENIENT:
            return reduce(partial(_lenient, setting), nets)
        case Op.MERGE_RIGHT:
            return reduce(lambda filler, template: merge(filler, template, setting.lists), nets)
        case Op.MERGE_LEFT:
            return reduce(lambda template, filler: merge(filler, template, setting.lists), nets)
        case Op.CONTAIN if node.weight:
            return _charging(node, nets[0], setting)
    hide_flags = notation.hides_flags and node.op not in (*_CONTAINING, Op.BEFORE, Op.AFTER)
    table, graphs = alphabets.aligned(nets, hide_flags)
    return alphabets.finished(table, _on_graphs(node.op, graphs, table, hide_flags))


def _on_graphs(op: Op, graphs: list[Graph], table: SymbolTable, hide_flags: bool) -> Graph:
    any_symbol = alphabets.any_symbol(table, hide_flags)
    if op in _SHARED_WITH_TWOLC:
        return evaluate.apply(op, graphs, any_symbol)
    return reduce(lambda left, right: minimal(_binary(op, left, right, table, algebra.star(any_symbol))), graphs)


def _binary(op: Op, left: Graph, right: Graph, table: SymbolTable, anything: Graph) -> Graph:
    match op:
        case Op.CROSS:
            return relations.cross(left, right)
        case Op.SHUFFLE:
            return relations.shuffle(left, right)
        case Op.IGNORE_INSIDE:
            return relations.ignore_inside(left, right)
        case Op.UPPER_PRIORITY | Op.LOWER_PRIORITY:
            return algebra.union([left, _without_side(right, left, op is Op.LOWER_PRIORITY)])
        case Op.UPPER_MINUS | Op.LOWER_MINUS:
            return _without_side(left, right, op is Op.LOWER_MINUS)
        case Op.BEFORE | Op.AFTER:
            first, second = (right, left) if op is Op.BEFORE else (left, right)
            return algebra.subtract(anything, concat([anything, first, anything, second, anything]))
        case Op.RIGHT_QUOTIENT:
            return _remainder(left, concat([alphabets.every_string(table), _deleting(right)]))
        case Op.LEFT_QUOTIENT:
            return _remainder(right, concat([_deleting(left), alphabets.every_string(table)]))
        case Op.SHUFFLE_QUOTIENT:
            return _remainder(left, relations.shuffle(_deleting(right), alphabets.every_string(table)))
    raise AssertionError(f"{op} is no binary operator")


def _without_side(graph: Graph, other: Graph, lower: bool) -> Graph:
    """The paths whose upper, or lower, string the other does not have."""
    if lower:
        return relations.exclude(graph, project(other, lower))
    return algebra.invert(relations.exclude(algebra.invert(graph), project(other, lower)))


def _deleting(graph: Graph) -> Graph:
    return relations.cross(project(graph, lower=False), algebra.pairs())


def _remainder(graph: Graph, deletion: Graph) -> Graph:
    return project(relations.compose(graph, minimal(deletion)), lower=True)


def _lenient(setting: Setting, candidates: Transducer, constraint: Transducer) -> Transducer:
    """`[A .o. B] .P. A`."""
    table, graphs = alphabets.aligned(
        [setting.compose([candidates, constraint]), candidates], setting.notation.hides_flags
    )
    return alphabets.finished(table, algebra.union([graphs[0], _without_side(graphs[1], graphs[0], lower=False)]))


def _charging(node: Node, net: Transducer, setting: Setting) -> Transducer:
    """`$::w A`: the words that contain A, with the weight for each place where an occurrence starts."""
    nothing = operations.string([])
    charge = nothing._replace(graph=minimal(algebra.weighted(nothing.graph, node.weight)))
    mapping = RuleMapping(Arrow.spelt("->"), nothing, dotted=True, replacement=charge)
    context = Context(nothing, operations.project(net, lower=False))
    counter = replace([Rule((mapping,), (context,), False, False)], setting.notation.hides_flags)
    return operations.compose(counter, apply(node._replace(weight=0.0), [net], setting))
