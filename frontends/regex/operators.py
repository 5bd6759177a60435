"""What the operators of the calculus mean, given the finished nets of their operands."""

from functools import partial, reduce

from lexfst.frontends.regex import builtin_functions, derived_operators, twolc_operators
from lexfst.frontends.regex.complement import complement
from lexfst.frontends.regex.cross_product import cross
from lexfst.frontends.regex.environment import Setting
from lexfst.frontends.regex.merge import merge
from lexfst.frontends.regex.notation import Notation, refusal
from lexfst.frontends.regex.replacement import replace
from lexfst.frontends.regex.rule_parts import Arrow, Context, Mapping as RuleMapping, Rule
from lexfst.frontends.regex.syntax import COMPOSING, Node, Op, Symbol, is_pair_of_symbols
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets, graph_ops, net_ops
from lexfst.runtime.nets.flag_elimination import eliminate_flags
from lexfst.runtime.nets.graph_ops import concat
from lexfst.runtime.nets.symbols import SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal

_OF_LANGUAGES = (Op.COMPLEMENT, Op.TERM_COMPLEMENT, Op.CROSS, Op.BEFORE, Op.AFTER, Op.MERGE_LEFT, Op.MERGE_RIGHT)
_SHARED_WITH_TWOLC = (Op.INTERSECT, Op.MINUS, Op.IGNORE, Op.REVERSE, Op.TERM_COMPLEMENT)


def apply(node: Node, nets: list[Transducer], setting: Setting) -> Transducer:
    notation, lists = setting.notation, setting.environment.lists
    takes_pairs = node.op is Op.TERM_COMPLEMENT and notation.complements_pairs and not notation.in_lexc
    if node.op in _OF_LANGUAGES and not takes_pairs and not all(map(net_ops.is_language, nets)):
        hint = "Take one side of it with .u or .l."
        failure = node.token.error(f"'{node.token.text}' needs a language, but its operand has pairs", hint)
        raise refusal(failure, notation, "complements_pairs") if node.op is Op.TERM_COMPLEMENT else failure
    match node.op:
        case Op.CROSS if len(nets) > 2:
            raise node.token.error("a cross product has two sides, not more")
        case Op.CROSS:
            return cross(nets[0], nets[1], setting, is_pair_of_symbols(node) and all(map(_is_one_step, nets)))
        case Op.COMPLEMENT:
            return complement(nets[0], notation)
        case Op.INVERT:
            return net_ops.invert(nets[0])
        case Op.ELIMINATE_FLAGS:
            return eliminate_flags(nets[0], as_foma=notation.disallows_possible_values)
        case Op.SUBSTITUTE | Op.SUBSTITUTE_PAIR:
            names = [leaf.name for leaf in node.operands[1:] if isinstance(leaf, Symbol) and leaf.name]
            if node.op is Op.SUBSTITUTE:
                return net_ops.substitute_symbol(nets[0], names[0], names[1:])
            return net_ops.substitute_pair(nets[0], (names[0], names[1]), [(names[2], names[3])])
        case Op.CALL:
            return builtin_functions.call(node.token, nets, setting)
        case op if op in COMPOSING:
            return reduce(partial(derived_operators.apply, op, setting), nets)
        case Op.MERGE_RIGHT:
            return reduce(lambda filler, template: merge(filler, template, lists), nets)
        case Op.MERGE_LEFT:
            return reduce(lambda template, filler: merge(filler, template, lists), nets)
        case Op.CONTAIN if node.weight:
            return _containing_with_weight(node, nets[0], setting)
        case Op.CONTAIN | Op.CONTAIN_ONE | Op.CONTAIN_AT_MOST_ONE:
            return _containing(node, nets[0], notation)
    hide_flags = notation.complements_lack_flags if node.op in (Op.BEFORE, Op.AFTER) else notation.hides_flags
    table, graphs = alphabets.aligned(nets, hide_flags)
    return alphabets.finished(table, _on_graphs(node.op, graphs, table, hide_flags))


def _is_one_step(net: Transducer) -> bool:
    return net.graph.arc_count <= 1


def _on_graphs(op: Op, graphs: list[Graph], table: SymbolTable, hide_flags: bool) -> Graph:
    any_symbol = alphabets.any_symbol(table, hide_flags)
    if op in _SHARED_WITH_TWOLC:
        return twolc_operators.apply(op, graphs, any_symbol)
    return reduce(lambda left, right: minimal(_binary(op, left, right, graph_ops.star(any_symbol))), graphs)


def _binary(op: Op, left: Graph, right: Graph, anything: Graph) -> Graph:
    match op:
        case Op.SHUFFLE:
            return graph_ops.shuffle(left, right)
        case Op.IGNORE_INSIDE:
            return graph_ops.ignore_inside(left, right)
        case Op.BEFORE | Op.AFTER:
            first, second = (right, left) if op is Op.BEFORE else (left, right)
            return graph_ops.subtract(anything, concat([anything, first, anything, second, anything]))
    raise AssertionError(f"{op} is no binary operator")


def _containing(node: Node, net: Transducer, notation: Notation) -> Transducer:
    """`$A`, `$.A` and `$?A`."""
    of_language = node.op is Op.CONTAIN and net_ops.is_language(net)
    if of_language and notation.reweighs_containment:
        net = net.unweighted()
    table = SymbolTable(net.symbols)
    any_symbol = alphabets.any_symbol(table, notation.complements_lack_flags and not of_language)
    if node.op is Op.CONTAIN_AT_MOST_ONE and notation.reweighs_containment:
        once, some = (twolc_operators.apply(op, [net.graph], any_symbol) for op in (Op.CONTAIN_ONE, Op.CONTAIN))
        return alphabets.finished(
            table, graph_ops.union([once, graph_ops.subtract(graph_ops.star(any_symbol), some)])
        )
    return alphabets.finished(table, twolc_operators.apply(node.op, [net.graph], any_symbol))


def _containing_with_weight(node: Node, net: Transducer, setting: Setting) -> Transducer:
    """`$::w A`: the words that contain A, with the weight w once for each place where an occurrence starts."""
    nothing = net_ops.string([])
    weight_only = nothing._replace(graph=minimal(graph_ops.weighted(nothing.graph, node.weight)))
    mapping = RuleMapping(Arrow.spelt("->"), nothing, dotted=True, replacement=weight_only)
    context = Context(nothing, net_ops.project(net, lower=False))
    weighting = replace([Rule((mapping,), (context,), False, False)], hide_flags=False)
    return net_ops.compose(weighting, apply(node._replace(weight=0.0), [net], setting))
