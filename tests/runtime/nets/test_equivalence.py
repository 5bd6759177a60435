"""Whether two nets, or two sets of rules, are the same, and which strings tell them apart."""

import math
import random

import pytest
from generators import every_path, random_fst
from helpers import seeds

import lexfst
from lexfst import tools


def net(expression):
    return tools.regexp2fst(expression, encode_weights=True)[0]


def spelt(comparison):
    upper, lower, *weights = comparison.witness
    return " ".join(upper), " ".join(lower), *weights


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a:b c", "a:0 0:b c"),
        ("a::1 b", "a b::1"),
        ("[a::1 b]* c", "[a b::1]* c"),
        ("a::1 | a::2", "a::1"),
        ("[a::1 | a::2]+", "[a::1]+"),
        ("?", "? | q"),
        ("?:?", "?:? | q:r"),
        ("a::1", "a::1.001"),
    ],
)
def test_equal_nets(first, second):
    assert tools.compare(net(first), net(second)) == (None, False)


def test_endless_differences_of_alignment_leave_only_a_sample():
    assert tools.compare(net("[a:b]*"), net("[a:0 0:b]*")) == (None, True)


@pytest.mark.parametrize(
    ("first", "second", "witness"),
    [
        ("a* | b c d", "a* | b c d | b e | b f f", ("b e", "b e", math.inf, 0)),
        ("a:b | c", "a:d | c", ("a", "b", 0, math.inf)),
        ("[a | b]* c::2", "[a | b]* c::3", ("c", "c", 2, 3)),
        ("x [a::1]* y", "x [a::1.5]* y", ("x a y", "x a y", 1, 1.5)),
        ("[a | b]^12 [c | d::1]", "[a | b]^12 [c | d::1] - [b^12 d] | b^12 d::4", ("b " * 12 + "d",) * 2 + (1, 4)),
        ("?", "? - q", ("q", "q", 0, math.inf)),
        ("?", "a", ("α", "α", 0, math.inf)),
        ("?:?", "?", ("α", "β", 0, math.inf)),
        ('"@P.F.v@" a', "a", ("a", "a", math.inf, 0)),
        ("[a:b | c:d]*", "[a:0 0:b | c:0 0:d]* | e^30", (" ".join("e" * 30),) * 2 + (math.inf, 0)),
    ],
)
def test_a_shortest_witness(first, second, witness):
    assert spelt(tools.compare(net(first), net(second))) == witness


def test_finite_nets_against_their_listed_paths():
    outcomes = set()
    for seed in seeds(150):
        rng = random.Random(seed)
        fsts = [random_fst(random.Random(rng.randrange(12)), "ab", "ab", (0, 0, 1)) for _ in range(2)]
        listed = []
        for fst in fsts:
            lightest = {}
            for upper, lower, weight in every_path(fst):
                pair = "".join(upper), "".join(lower)
                lightest[pair] = min(weight, lightest.get(pair, math.inf))
            listed.append(lightest)
        witness, on_a_sample = tools.compare(*(tools.from_net(lexfst.Net(fst)) for fst in fsts))
        assert (witness is None, on_a_sample) == (listed[0] == listed[1], False), seed
        if witness:
            pair = "".join(witness.upper), "".join(witness.lower)
            assert witness[2:] == tuple(paths.get(pair, math.inf) for paths in listed), seed
        outcomes.add(witness is None)
    assert outcomes == {False, True}


def rules(text):
    return tools.twolc(f"Alphabet a b c a:b b:0 ;\nRules\n{text}\n")


def test_rules_may_share_their_demands_out_in_any_way():
    whole = rules('"both" a:b <=> _ c ; "other" b:0 => a _ ;')
    parts = rules('"other" b:0 => a _ ; "only" a:b => _ c ; "always" a:b <= _ c ;')
    assert tools.compare_rules(whole, parts) == (None, False)


def test_rules_that_differ():
    strict, lax = rules('"r" a:b <=> _ c ;'), rules('"r" a:b => _ c ;')
    assert spelt(tools.compare_rules(strict, lax)) == ("a c", "a c", math.inf, 0)
    assert spelt(tools.compare_rules(rules('"r" b:0 => _ ;'), rules('"r" b:0 => a _ ;'))) == ("b", "0", 0, math.inf)
