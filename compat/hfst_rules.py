"""Two-level rules as HFST keeps them: one net for each rule, with an arc for each pair.

HFST writes the word edge as the pair `@#@:0`, so that pair tells rules from ordinary nets. `rule_nets` turns a
`RuleSystem` into such nets, and `rule_system` turns them back.
"""

from collections.abc import Sequence

from lexfst.runtime.kernels.algebra.label_classes import label_classes
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.symbols import EDGE, EMPTY, EPSILON, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, harmonize, minimal
from lexfst.runtime.twolevel.rules import EDGE_PAIR, Edges, Rule, RuleSystem

EDGE_NAME = "@#@"
_NO_PAIR = EPSILON, EPSILON


def rule_nets(system: RuleSystem) -> list[Transducer]:
    """One net for each rule, as hfst-compose-intersect wants them.

    That tool allows insertions outside the word's edges. If the rules do not allow them, the first net gets a
    constraint that forbids them.
    """
    from lexfst.runtime.twolevel.pair_languages import PairLanguage

    count = len(system.pairs)
    rules = list(system.rules or [PairLanguage.anything((1 << count) - 1).as_rule("", count)])
    if system.edges == "closed" and any(upper == EMPTY for upper, _ in system.pairs):
        words = PairLanguage.words((1 << count) - 1, 1 << system.pairs.index(EDGE_PAIR))
        rules[0] = (PairLanguage.of_rule(rules[0]) & words).as_rule(rules[0].name, count)
    return [_renamed(system.net_of(rule), EDGE, EDGE_NAME) for rule in rules]


def has_edges(nets: Sequence[Transducer]) -> bool:
    return any(EDGE_NAME in net.symbols and (EDGE_NAME, EMPTY) in net.pairs() for net in nets)


def inverted_rule(net: Transducer) -> Transducer:
    """The rule with its two sides swapped. The pair for the word edge stays as it is."""
    edge = net.symbols.index(EDGE_NAME) if EDGE_NAME in net.symbols else -1
    return net._replace(graph=net.graph.relabelled(lambda x, y: [(x, y) if (x, y) == (edge, EPSILON) else (y, x)]))


def rule_system(nets: Sequence[Transducer]) -> RuleSystem:
    """Read each net as an automaton over pairs. Weights are dropped, and an empty arc is no pair."""
    return minimal_rules(unminimized_rules(nets))


def unminimized_rules(nets: Sequence[Transducer]) -> RuleSystem:
    """Like `rule_system`, but each rule keeps its net's states, so it need not be deterministic."""
    edges: Edges = "open" if has_edges(nets) else "none"
    nets = [_renamed(net, EDGE_NAME, EDGE) if edges == "open" else net for net in nets]
    if len({net.symbols for net in nets}) == 1:
        table, graphs = SymbolTable(nets[0].symbols), [net.graph for net in nets]
    else:
        table, graphs = harmonize(*nets)
    labels = sorted({pair for graph in graphs for pair in graph.labels()} - {_NO_PAIR})
    rules = [_over_classes(net.name, graph, labels) for net, graph in zip(nets, graphs, strict=True)]
    pairs = tuple((table.names[upper], table.names[lower]) for upper, lower in labels)
    return RuleSystem(tuple(table.names), pairs, tuple(rules), edges)


def minimal_rules(system: RuleSystem) -> RuleSystem:
    return system._replace(rules=tuple(rule._replace(graph=minimal(rule.graph)) for rule in system.rules))


def _over_classes(name: str, graph: Graph, pairs: Sequence[tuple[int, int]]) -> Rule:
    """The rule with one label for each class of pairs that it treats alike.

    A file has an arc for each of some hundred pairs, of which one rule tells only a few apart.
    """
    classes = label_classes(graph)
    numbers: dict[int | None, int] = {}  # None is the class of the pairs that are on no arc
    labels = tuple(numbers.setdefault(classes.get(pair), len(numbers) + 1) for pair in pairs)
    samples = {pair: [(label, label)] for label, pair in dict(zip(labels, pairs, strict=True)).items()}
    samples[_NO_PAIR] = [_NO_PAIR]
    return Rule(name, graph.relabelled(lambda *pair: samples.get(pair, []), keep_weights=False), labels)


def _renamed(net: Transducer, old: str, new: str) -> Transducer:
    return net._replace(symbols=tuple(new if name == old else name for name in net.symbols))
