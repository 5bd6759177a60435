"""hfst-lexc, hfst-twolc and hfst-compose-intersect."""

import os
from collections.abc import Sequence
from typing import Unpack

from lexfst.building.inputs import Input, Text, listed
from lexfst.building.job import Job, Options
from lexfst.compat import hfst_rules, hfst_stream
from lexfst.hfst.hfst_net import TROPICAL, HfstNet, common_back_end, derived_name, operand, stored_as
from lexfst.hfst.unary_operations import as_compiled, pruned
from lexfst.runtime.kernels.algebra.arc_counts import ambiguity
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.twolevel import cascade
from lexfst.runtime.twolevel.rules import RuleSystem

_LEXICON_FLAGS = ("@P.LEXNAME.", "@R.LEXNAME.")


def _name_of(source: Text) -> str:
    return source.name if isinstance(source, Input) else "<stdin>" if isinstance(source, str) else os.fspath(source)


def lexc(
    sources: Text | Sequence[Text],
    back_end: str = TROPICAL,
    *,
    align: bool = False,
    lexicon_flags: bool = False,
    encode_weights: bool = False,
    **options: Unpack[Options],
) -> HfstNet:
    """hfst-lexc. `align` pairs equal symbols within an entry, and `lexicon_flags` marks each LEXICON entered.

    `encode_weights` is as for `minimize`.
    """
    parts = listed(sources)
    job = Job({"dialect": "hfst", **options}, parts[0] if parts else None)
    job.dialect = job.dialect._replace(align=align, lexicon_flags=lexicon_flags)

    def work() -> Transducer:
        net = job.lexicon([job.input(part, "<lexc>") for part in parts]).net
        net = _first_flags_only(pruned(net)) if lexicon_flags else pruned(net)
        return as_compiled(net, back_end, encode_weights)

    net, report = job.run(work)
    return stored_as(net._replace(name=derived_name("lexc", _name_of(parts[0]))), back_end, report.warnings)


def _first_flags_only(net: Transducer) -> Transducer:
    """Where several flags that name lexicons follow each other on a path, keep only the first, as HFST does."""
    builder = GraphBuilder()
    outside, inside = builder.add_state(), builder.add_state()
    for state in (outside, inside):
        builder.set_final(state, 0)
        for label, name in enumerate(net.symbols[1:], 1):
            marks = name.startswith(_LEXICON_FLAGS)
            builder.add_arc(
                state, label, EPSILON if marks and state == inside else label, 0, inside if marks else outside
            )
    runs = builder.finish()
    return net._replace(
        graph=minimal(graph_ops.compose(graph_ops.compose(graph_ops.invert(runs), net.graph), runs))
    )


def twolc(source: Text, back_end: str = TROPICAL, **options: Unpack[Options]) -> list[HfstNet]:
    """hfst-twolc: a net for each rule. The warnings are attached to the first net."""
    job = Job({"dialect": "hfst", **options}, source)
    nets, report = job.run(lambda: hfst_rules.rule_nets(job.rules(job.input(source, "<twolc>"))))
    return [
        stored_as(net._replace(name=f'"{net.name}"'), back_end, () if number else report.warnings)
        for number, net in enumerate(nets)
    ]


def compose_intersect(
    lexicons: Sequence[HfstNet], rules: Sequence[HfstNet], *, invert: bool = False, **options: Unpack[Options]
) -> list[HfstNet]:
    """hfst-compose-intersect, for each lexicon. With `invert`, the rules stand above it and read its upper side."""
    job = Job(options)
    cores = [hfst_rules.inverted_rule(operand(rule)) if invert else operand(rule) for rule in rules]
    (level, is_reversed), _ = job.run(lambda: _level_of(cores))

    def work(net: Transducer) -> Transducer:
        if isinstance(level, RuleSystem) and any(core.graph.is_weighted() for core in cores):
            job.session.warn("format-loss", "the weights of nets that are used as parallel rules are dropped", None)
        net = net.inverted() if invert else net
        net = cascade.apply(_reversed(net).minimized() if is_reversed else net, [level], job.session.journal)
        net = _reversed(net) if is_reversed else net
        return pruned(net.inverted() if invert else net)

    def result(lexicon: HfstNet) -> HfstNet:
        net, report = job.run(lambda: work(lexicon._core))
        name, back_end = derived_name("compose", lexicon, "intersect(rules)"), common_back_end(lexicon, rules[0])
        return stored_as(
            net._replace(name=name),
            back_end if hfst_stream.BACK_ENDS[back_end].algebra else TROPICAL,
            report.warnings,
        )

    return list(map(result, lexicons))


def _reversed(net: Transducer) -> Transducer:
    return net._replace(graph=graph_ops.reverse(net.graph))


def _level_of(nets: Sequence[Transducer]) -> tuple[RuleSystem | Transducer, bool]:
    """The level to compose with, and whether it has been reversed here.

    The nets are read as two-level rules, unless there is just one and it lacks the word edge `@#@`. Such a net is
    composed in the ordinary way.
    """
    if len(nets) == 1 and not hfst_rules.has_edges(nets):
        graphs = _reversed_if_less_ambiguous([nets[0].graph])
        return (nets[0]._replace(graph=graphs[0]), True) if graphs else (nets[0], False)
    system = hfst_rules.unminimized_rules(nets)
    if graphs := _reversed_if_less_ambiguous([rule.graph for rule in system.rules]):
        rules = [rule._replace(graph=graph) for rule, graph in zip(system.rules, graphs, strict=True)]
        system = system._replace(rules=tuple(rules))
    return hfst_rules.minimal_rules(system), bool(graphs)


def _reversed_if_less_ambiguous(graphs: Sequence[Graph]) -> list[Graph]:
    """The reversed graphs if those are closer to deterministic, and otherwise an empty list.

    Makefiles reverse their rules to save HFST time. lexfst chooses its own direction, and reversed rules are
    expensive to determinize, so such a reversal is undone.
    """
    if all(graph.is_deterministic() for graph in graphs):
        return []
    reversals = [graph_ops.reverse(graph) for graph in graphs]
    # Count the distinct symbols that leave each state. Both directions have equally many arcs, so the one with the
    # higher count has fewer arcs that compete for a symbol.
    before, after = (sum(ambiguity(graph, lower=False)[0] for graph in each) for each in (graphs, reversals))
    return reversals if after > before else []
