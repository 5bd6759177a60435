"""The operators that are defined through composition: priority union, lenient composition and the quotients.

    A .P. B    is    A | [~[A.u] .o. B]
    A /// B    is    [A .o. ?* B:0].l

The `Setting` says what those compositions do with flags.
"""

from lexfst.frontends.regex.complement import complement_with_flags
from lexfst.frontends.regex.environment import Setting
from lexfst.frontends.regex.syntax import Op
from lexfst.runtime.nets import alphabets, composition, exclusion, graph_ops, net_ops
from lexfst.runtime.nets.symbols import SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, project


def apply(op: Op, setting: Setting, left: Transducer, right: Transducer) -> Transducer:
    match op:
        case Op.UPPER_PRIORITY | Op.LOWER_PRIORITY:
            return _priority_union(left, right, op is Op.LOWER_PRIORITY, setting)
        case Op.UPPER_MINUS | Op.LOWER_MINUS:
            return _without_side(left, right, op is Op.LOWER_MINUS, setting).minimized()
        case Op.LENIENT:
            environment = setting.environment
            passed = setting.chain([left, right], environment.flag_is_epsilon, not environment.flags_are_symbols)
            return _priority_union(passed.minimized(), left, False, setting)
        case Op.LEFT_QUOTIENT:
            return _quotient(op, right, left, setting)
    return _quotient(op, left, right, setting)


def _priority_union(first: Transducer, second: Transducer, lower: bool, setting: Setting) -> Transducer:
    rest = _without_side(second, first, lower, setting)
    table, graphs = alphabets.aligned([first, rest], setting.notation.hides_flags)
    return alphabets.finished(table, graph_ops.union(graphs))


def _without_side(net: Transducer, other: Transducer, lower: bool, setting: Setting) -> Transducer:
    """The paths whose upper, or lower, string the other does not have. Not minimized."""
    notation = setting.notation
    table, (graph, banned) = alphabets.aligned(
        [net, other], notation.hides_flags and not notation.operators_compose
    )
    if (setting.passes_flags or setting.hides_flags) and flags_in(table.names):
        allowed = complement_with_flags(other.side(lower), notation)
        return setting.compose(net, allowed) if lower else setting.compose(allowed, net)
    # Where flags are like other symbols, the complement need not be built.
    graph = exclusion.exclude(graph if lower else graph_ops.invert(graph), project(banned, lower))
    return Transducer(tuple(table.names), graph if lower else graph_ops.invert(graph))


def _quotient(op: Op, whole: Transducer, part: Transducer, setting: Setting) -> Transducer:
    """The strings of `whole`, less one of `part` at their end, at their start, or spread through them."""
    passes_flags = setting.passes_flags and op is not Op.SHUFFLE_QUOTIENT  # which is rather an intersection
    table = SymbolTable(part.symbols) if passes_flags else alphabets.table_of([whole, part])
    hide_flags = setting.notation.hides_flags
    deleting = composition.cross(project(alphabets.over(part, table, hide_flags), lower=False), graph_ops.pairs())
    anything = alphabets.every_string(table)
    if op is Op.SHUFFLE_QUOTIENT:
        deletion = graph_ops.shuffle(deleting, anything)
    else:
        deletion = graph_ops.concat([anything, deleting] if op is Op.RIGHT_QUOTIENT else [deleting, anything])
    remainder = net_ops.compose(whole, alphabets.finished(table, deletion), passes_flags, hide_flags)
    return net_ops.project(remainder, lower=True)
