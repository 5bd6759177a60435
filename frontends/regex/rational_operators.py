"""Symbols, concatenation, union and repetition: the operators that only join graphs together.

In `[a | b:c]* ~d e`, everything but `~d` is of this kind. Such a part of an expression is built as one graph over
one alphabet, and minimized once at the end.
"""

from collections.abc import Callable, Hashable
from itertools import groupby
from typing import cast

from lexfst.frontends.regex.syntax import Node, Op
from lexfst.frontends.regex.terms import ANY, Term
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets, graph_ops
from lexfst.runtime.nets.symbols import SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal

OPERATORS = (Op.CONCAT, Op.UNION, Op.REPEAT, Op.WEIGHT)


def joined(term: Term, net_of: Callable[[Term], Transducer], hide_flags: bool) -> Transducer:
    """The net of a term. `net_of` gives the nets of the subterms that are of other kinds, such as `~d`."""
    table = SymbolTable()
    nets: dict[Hashable, Transducer] = {}
    has_any = False
    stack = [term]
    while stack:
        part = stack.pop()
        if part.pair:
            table.add(part.pair[0])
            table.add(part.pair[1])
        elif part.op in OPERATORS:
            stack += reversed(part.operands)
        elif part.key == ANY:
            has_any = True
        elif part.key not in nets:
            nets[part.key] = net_of(part)
            for name in nets[part.key].symbols:
                table.add(name)
    made = {key: alphabets.over(net, table, hide_flags) for key, net in nets.items()}
    if has_any:
        made[ANY] = alphabets.any_symbol(table, hide_flags)
    return alphabets.finished(table, _graph(term, table.labels, made))


def _graph(term: Term, labels: dict[str, int], made: dict[Hashable, Graph]) -> Graph:
    if term.key in made:
        return made[term.key]
    if term.pair:
        return graph_ops.pairs([(labels[term.pair[0]], labels[term.pair[1]])])
    parts = []
    for are_pairs, run in groupby(term.operands, lambda operand: operand.pair is not None):
        if are_pairs:  # a run of them becomes one graph at once
            pairs = [(labels[x.pair[0]], labels[x.pair[1]]) for x in run if x.pair]
            parts.append(graph_ops.pairs(pairs) if term.op is Op.UNION else graph_ops.pairs(*([x] for x in pairs)))
        else:
            parts += [_operand(operand, term, labels, made) for operand in run]
    node = cast(Node, term.node)
    match term.op:
        case Op.UNION:
            return graph_ops.union(parts)
        case Op.CONCAT:
            return graph_ops.concat(parts)
        case Op.REPEAT:
            return graph_ops.repeat(parts[0], node.least, node.most)
        case _:
            return graph_ops.weighted(parts[0], node.weight)


def _operand(term: Term, parent: Term, labels: dict[str, int], made: dict[Hashable, Graph]) -> Graph:
    """The graph of an operand. A union inside another operator is minimized first, to ease determinization."""
    graph = _graph(term, labels, made)
    if term.op is Op.UNION and parent.op is not Op.UNION and graph.states > 2 and not graph.is_weighted():
        graph = made[term.key] = minimal(graph)
    return graph
