"""Composition gives the same net whether or not `?` is spelt out first."""

import random

import pytest
from helpers import seeds, write

import lexfst
from lexfst.runtime.kernels.graph import GraphBuilder
from lexfst.runtime.nets import engine, net_ops
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer, minimal, minimal_relabelled


def random_net(rng, weights=(0,)):
    symbols = (*RESERVED, *rng.sample(["a", "b", "c", "d", "@P.F.x@", "@R.F@", ".#."], rng.randint(0, 4)))
    sides = [0, UNKNOWN, *range(len(RESERVED), len(symbols))]
    builder = GraphBuilder()
    states = [builder.add_state() for _ in range(rng.randint(1, 3))]
    for _ in range(rng.randint(2, 8)):
        pair = (IDENTITY, IDENTITY) if rng.random() < 0.25 else rng.choices(sides, k=2)
        builder.add_arc(rng.choice(states), *pair, rng.choice(weights), rng.choice(states))
    builder.set_final(rng.choice(states), 0)
    return Transducer(symbols, builder.finish()).minimized()


@pytest.mark.parametrize("name", engine.NAMES)
@pytest.mark.parametrize(("flag_is_epsilon", "hide_flags"), [(False, False), (False, True), (True, False)])
def test_both_ways_give_the_same_bytes(monkeypatch, name, flag_is_epsilon, hide_flags):
    seen = set()
    for seed in seeds(300):
        rng = random.Random(seed)
        left, right = (random_net(rng, (0, 0, 1)) for _ in range(2))
        results = []
        for is_costly in (False, True):
            monkeypatch.setattr(net_ops, "_is_costly_to_widen", lambda *_, answer=is_costly: answer)
            with engine.using_engine(name):
                net = net_ops.compose(left, right, flag_is_epsilon, hide_flags)
            results.append((net.symbols, net.graph.records()))
        assert results[0] == results[1], seed
        seen.add(results[0][1])
    assert len(seen) > 100


def test_a_large_filter_over_many_symbols_stays_within_a_small_limit():
    tags = " | ".join(f'"+T{number}":z' for number in range(2000))
    script = write("s.xfst", f"define Filter ~[?* q ?^9] ;\nregex Filter .o. [{tags} | q:w] ;\n")
    with lexfst.limits(states=5000):  # spelt out, the filter has two million arcs
        net = lexfst.compile_xfst(script)
    assert (net.lookdown("+T1234"), net.lookdown("q"), net.states) == (["z"], ["w"], 2)


@pytest.mark.parametrize(
    "change", [lambda x, y: [(y, x)], lambda x, y: [(x, y)], lambda x, y: [(x, 0)], lambda x, y: [(9 - x, y)]]
)
def test_relabelling_a_minimal_graph_gives_the_minimal_graph(change):
    for seed in seeds(200):
        graph = random_net(random.Random(seed), (0, 1, 2.5)).graph
        assert minimal_relabelled(graph, change).records() == minimal(graph.relabelled(change)).records(), seed
