"""OpenFst and the kernels that can replace its operations give the same bytes."""

import random
from functools import partial
from itertools import pairwise

import pytest
from helpers import seeds

import lexfst
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets import engine, graph_ops
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing.limits import NegativeCycleError

WEIGHTS = {"none": [0], "some": [0, 0, 0, 1, 2, 0.1, 0.2, 0.3], "signed": [0, 0, 0, -0.0, 1, -1, 2.5, 1e-5]}

OPERATIONS = {
    "minimize": lambda graph, _: graph,
    "sequence": graph_ops.compose,
    "match": partial(graph_ops.compose, epsilons="match"),
    "no_match": partial(graph_ops.compose, epsilons="no_match"),
    "intersect": graph_ops.intersect,
    "subtract": graph_ops.subtract,
    "ignore": graph_ops.ignore,
}


def random_graph(rng, weights, most=7):
    builder = GraphBuilder()
    states = [builder.add_state() for _ in range(rng.randint(1, most))]
    acyclic = rng.random() < 0.3
    for _ in range(rng.randint(len(states), 4 * len(states))):
        source, target = rng.choices(states, k=2)
        if source < target or not acyclic:
            pair = (0, 0) if rng.random() < 0.2 else rng.choices([0, 3, 3, 4], k=2)
            builder.add_arc(source, *pair, rng.choice(weights), target)
    for state in states:
        if rng.random() < 0.4:
            builder.set_final(state, rng.choice(weights))
    return builder.finish()


def outcome(name, operation, *graphs):
    with engine.using_engine(name):
        try:
            result = minimal(operation(*graphs))
        except NegativeCycleError:
            return "negative cycle"
    return result.start, result.records()


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("operation", OPERATIONS)
def test_engines_agree(operation, weights):
    operation = OPERATIONS[operation]
    seen = set()
    for seed in seeds(200):
        rng = random.Random(seed)
        graphs = [random_graph(rng, WEIGHTS[weights]) for _ in range(2)]
        fast, defined = (outcome(name, operation, *graphs) for name in engine.NAMES)
        assert fast == defined, seed
        seen.add(fast)
    assert len(seen) > 20


def copies_of_one_graph(rng):
    """Many states that are alike, of which a few differ only far ahead."""
    builder, size, copies = GraphBuilder(), rng.randint(1, 40), rng.randint(1, 12)
    labels = range(3, 3 + rng.choice([1, 2, 3, 30]))
    for _ in range(size * copies):
        builder.add_state()
    for state in range(size):
        targets = {
            label: min(size - 1, max(0, state + rng.randint(-2, 4))) for label in labels if rng.random() < 0.8
        }
        is_final = state == size - 1 or rng.random() < 0.05
        for copy in range(copies):
            for label, target in targets.items():
                builder.add_arc(state * copies + copy, label, label, 0, target * copies + rng.randrange(copies))
            if is_final != (rng.random() < 0.005):
                builder.set_final(state * copies + copy, 0)
    return builder.finish()


@pytest.mark.parametrize("operation", ["minimize", "no_match", "subtract"])
def test_engines_agree_on_larger_graphs(operation):
    for seed in seeds(60):
        rng = random.Random(seed)
        graphs = [graph_ops.union([copies_of_one_graph(rng), random_graph(rng, [0])]), random_graph(rng, [0])]
        fast, defined = (outcome(name, OPERATIONS[operation], *graphs) for name in engine.NAMES)
        assert fast == defined, seed


@pytest.mark.parametrize("operation", ["sequence", "match", "no_match", "intersect", "subtract"])
def test_engines_agree_on_a_lexicon_and_a_rule(operation):
    for seed in seeds(4):
        rng = random.Random(seed)
        words = [graph_ops.pairs(*([rng.choices([0, 3, 4], k=2)] for _ in range(14))) for _ in range(400)]
        lexicon = minimal(graph_ops.union(words))
        rule = minimal(graph_ops.star(random_graph(rng, [0], 4)))
        assert lexicon.states > 2000
        fast, defined = (outcome(name, OPERATIONS[operation], lexicon, rule) for name in engine.NAMES)
        assert fast == defined, seed


def test_engines_agree_on_a_cyclic_graph_whose_arcs_are_in_no_order():
    builder = GraphBuilder()
    for _ in range(2):
        builder.set_final(builder.add_state(), 0)
    for state, labels in enumerate(([3, 4], [4, 3])):
        for label in labels:
            builder.add_arc(state, label, label, 0, 1 - state)
    for name in engine.NAMES:
        with engine.using_engine(name):
            assert minimal(builder.finish()).states == 1


def test_trimming_does_not_depend_on_the_order_of_the_states():
    builder = GraphBuilder()
    order = [builder.add_state() for _ in range(4000)]
    random.Random(1).shuffle(order)
    live, dead = order[:2000], order[2000:]
    for source, target in [*pairwise(live), *pairwise(dead), (dead[-1], dead[0]), (live[5], dead[0])]:
        builder.add_arc(source, 3, 3, 0, target)
    builder.set_final(live[-1], 0)
    assert builder.finish(live[0]).trimmed().records() == graph_ops.pairs(*[[(3, 3)]] * 1999).records()


def test_openfst_alone_does_its_operations(monkeypatch):
    for operation in vars(engine).values():
        if isinstance(operation, engine.Operation):
            monkeypatch.setattr(operation, "kernel", None)
    script = "define Word [a | b | c]^{1,9} ;\nregex [Word - $[a a a]] / [d d] .o. a -> b || _ c .o. c -> 0 ;"
    with lexfst.limits(states=20_000):  # so that some products are made in a process of their own
        assert lexfst.compile_xfst(script, engine="openfst").lookdown("acdd") == ["bdd"]


def test_the_choice_holds_for_a_block_and_reaches_pynini(monkeypatch):
    import pynini

    calls, determinize = [], pynini.determinize
    monkeypatch.setattr(
        pynini, "determinize", lambda *given, **more: calls.append(1) or determinize(*given, **more)
    )
    minimal(graph_ops.pairs([(3, 4), (3, 4)]))
    assert not calls
    with engine.using_engine("openfst"):
        minimal(graph_ops.pairs([(3, 4), (3, 4)]))
    assert (len(calls), engine.current()) == (1, "kernels")
    with pytest.raises(lexfst.LexfstError, match="no engine named 'foma'"), engine.using_engine("foma"):
        pass


@pytest.mark.parametrize("name", engine.NAMES)
def test_a_subset_construction_stops_at_the_limit(name):
    either = [(3, 3), (4, 4)]
    graph = graph_ops.concat([graph_ops.any_string(either), graph_ops.pairs([(3, 3)], *[either] * 40)])
    with engine.using_engine(name), lexfst.limits(states=1000), pytest.raises(OverflowError):
        minimal(graph)


@pytest.mark.parametrize("name", engine.NAMES)
@pytest.mark.parametrize("operation", ["sequence", "match", "intersect", "subtract", "ignore"])
def test_a_product_stops_at_the_limit(name, operation):
    left, right = (minimal(graph_ops.star(graph_ops.pairs(*[[(3, 3)]] * length))) for length in (9973, 9967))
    with engine.using_engine(name), lexfst.limits(states=50_000), pytest.raises(OverflowError):
        OPERATIONS[operation](left, right)


@pytest.mark.parametrize(
    "grow",
    [
        lambda graph, many: graph_ops.concat([graph_ops.pairs(many)] * 1000),
        lambda graph, many: graph.with_loops(many),
        lambda graph, many: graph.relabelled(lambda *_: many),
    ],
    ids=["copies", "loops", "labels"],
)
def test_the_limit_on_states_bounds_arcs_too(grow):
    graph, many = graph_ops.pairs(*[[(3, 3)]] * 2000), [(label, label) for label in range(3, 3000)]
    with lexfst.limits(states=5000), pytest.raises(OverflowError):
        grow(graph, many)
