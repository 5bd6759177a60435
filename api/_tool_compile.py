"""HFST's compilers, and its intersecting composition."""

import os
from collections.abc import Sequence
from typing import Unpack

from lexfst._cascade import cascade
from lexfst._input import Input, Text, listed
from lexfst._job import Job, Options
from lexfst._tool_nets import TROPICAL, HfstNet, common_back_end, derived_name, operand, stored_as
from lexfst._tool_unary import pruned
from lexfst.compat import hfst
from lexfst.runtime.kernels.arcwise import ambiguity
from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import Transducer, minimal

_LEXICON_FLAGS = ("@P.LEXNAME.", "@R.LEXNAME.")


def _name_of(source: Text) -> str:
    return source.name if isinstance(source, Input) else "<stdin>" if isinstance(source, str) else os.fspath(source)


def lexc(
    sources: Text | Sequence[Text],
    back_end: str = TROPICAL,
    *,
    align: bool = False,
    lexicon_flags: bool = False,
    **options: Unpack[Options],
) -> HfstNet:
    """hfst-lexc. `align` pairs equal symbols within an entry, and `lexicon_flags` marks each LEXICON entered."""
    parts = listed(sources)
    job = Job({"dialect": "hfst", **options}, parts[0] if parts else None)
    job.dialect = job.dialect._replace(align=align, lexicon_flags=lexicon_flags)

    def work() -> Transducer:
        net = job.lexicon([job.input(part, "<lexc>") for part in parts]).net
        return _first_flags_only(pruned(net)) if lexicon_flags else pruned(net)

    net, report = job.run(work)
    return stored_as(net._replace(name=derived_name("lexc", _name_of(parts[0]))), back_end, report.warnings)


def _first_flags_only(net: Transducer) -> Transducer:
    """Of each run of flags that name lexicons, HFST keeps the first."""
    sketch = Sketch()
    outside, inside = sketch.add_state(), sketch.add_state()
    for state in (outside, inside):
        sketch.set_final(state, 0)
        for label, name in enumerate(net.symbols[1:], 1):
            marks = name.startswith(_LEXICON_FLAGS)
            sketch.add_arc(
                state, label, EPSILON if marks and state == inside else label, 0, inside if marks else outside
            )
    runs = sketch.finish()
    return net._replace(graph=minimal(algebra.compose(algebra.compose(algebra.invert(runs), net.graph), runs)))


def twolc(source: Text, back_end: str = TROPICAL, **options: Unpack[Options]) -> list[HfstNet]:
    """hfst-twolc: a net for each rule. The first has the warnings."""
    job = Job({"dialect": "hfst", **options}, source)
    nets, report = job.run(lambda: hfst.rule_nets(job.rules(job.input(source, "<twolc>"))))
    return [
        stored_as(net._replace(name=f'"{net.name}"'), back_end, () if number else report.warnings)
        for number, net in enumerate(nets)
    ]


def compose_intersect(
    lexicon: HfstNet, rules: Sequence[HfstNet], *, invert: bool = False, **options: Unpack[Options]
) -> HfstNet:
    """hfst-compose-intersect. With `invert`, the rules stand above the lexicon, which is read on its upper side."""
    job = Job(options)

    def work() -> Transducer:
        net, cores = operand(lexicon), [operand(rule) for rule in rules]
        if invert:
            net, cores = net.inverted(), [hfst.inverted_rule(core) for core in cores]
        if len(cores) > 1 and any(core.graph.is_weighted() for core in cores):
            job.session.warn("format-loss", "the weights of nets that are used as parallel rules are dropped", None)
        if len(cores) > 1 or hfst.has_edges(cores):
            net = cascade(net, [hfst.rule_system(cores)], job.session)
        elif forward := _unreversed(cores[0]):
            net = _reversed(cascade(_reversed(net).minimized(), [forward], job.session))
        else:
            net = cascade(net, cores, job.session)
        return pruned(net.inverted() if invert else net)

    net, report = job.run(work)
    name = derived_name("compose", lexicon, "intersect(rules)")
    return stored_as(net._replace(name=name), common_back_end(lexicon, rules[0]), report.warnings)


def _reversed(net: Transducer) -> Transducer:
    return net._replace(graph=algebra.reverse(net.graph))


def _unreversed(net: Transducer) -> Transducer | None:
    """The reverse of a net, if that guesses less: a reversed cascade of rules tries many arcs for each symbol."""
    if net.graph.is_deterministic():
        return None
    other = _reversed(net)
    # Both have the same arcs, so more symbols a state mean fewer arcs a symbol.
    own, turned = (ambiguity(each.graph, lower=False)[0] for each in (net, other))
    return other if turned > own else None
