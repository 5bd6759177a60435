"""OpenFst and the kernels that stand in for it give the same bytes."""

import random

import pytest
from helpers import seeds

import lexfst
from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets import algebra, engine
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.plumbing.limits import NegativeCycleError

WEIGHTS = {"none": [0], "some": [0, 0, 0, 1, 2, 0.1, 0.2, 0.3], "signed": [0, 0, 0, -0.0, 1, -1, 2.5, 1e-5]}


def random_graph(rng, weights, most=7):
    sketch = Sketch()
    states = [sketch.add_state() for _ in range(rng.randint(1, most))]
    acyclic = rng.random() < 0.3
    for _ in range(rng.randint(len(states), 4 * len(states))):
        source, target = rng.choices(states, k=2)
        if source < target or not acyclic:
            pair = (0, 0) if rng.random() < 0.2 else rng.choices([0, 3, 3, 4], k=2)
            sketch.add_arc(source, *pair, rng.choice(weights), target)
    for state in states:
        if rng.random() < 0.4:
            sketch.set_final(state, rng.choice(weights))
    return sketch.finish()


def outcome(name, operation, *graphs):
    with engine.using(name):
        try:
            result = minimal(operation(*graphs))
        except NegativeCycleError:
            return "negative cycle"
    return result.start, result.records()


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(
    ("operation", "arity"),
    [(lambda graph: graph, 1), (engine.compose_unfiltered, 2), (algebra.intersect, 2), (algebra.subtract, 2)],
    ids=["minimize", "compose", "intersect", "subtract"],
)
def test_engines_agree(operation, arity, weights):
    seen = set()
    for seed in seeds(400):
        rng = random.Random(seed)
        graphs = [random_graph(rng, WEIGHTS[weights]) for _ in range(arity)]
        fast, defined = (outcome(name, operation, *graphs) for name in engine.NAMES)
        assert fast == defined, seed
        seen.add(fast)
    assert len(seen) > 20


def test_the_choice_holds_for_a_block_and_reaches_pynini(monkeypatch):
    import pynini

    calls, determinize = [], pynini.determinize
    monkeypatch.setattr(
        pynini, "determinize", lambda *given, **more: calls.append(1) or determinize(*given, **more)
    )
    minimal(algebra.pairs([(3, 4)]))
    assert not calls
    with engine.using("openfst"):
        minimal(algebra.pairs([(3, 4)]))
    assert (len(calls), engine.current()) == (1, "kernels")
    with pytest.raises(lexfst.LexfstError, match="no engine named 'foma'"), engine.using("foma"):
        pass


@pytest.mark.parametrize("name", engine.NAMES)
def test_a_subset_construction_stops_at_the_limit(name):
    either = [(3, 3), (4, 4)]
    graph = algebra.concat([algebra.any_string(either), algebra.pairs([(3, 3)], *[either] * 40)])
    with engine.using(name), lexfst.limits(states=1000), pytest.raises(OverflowError):
        minimal(graph)
