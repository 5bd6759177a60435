"""Intersecting composition gives the same bytes by every route, and takes one that does not explode."""

import random
import string

import pytest
from generators import random_fst, random_net, twolc_grammar
from helpers import failure, seeds, sh, write

import lexfst
from lexfst.runtime.kernels.algebra.minimal_reversal import reverse_minimal
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.transducer import minimal
from lexfst.runtime.twolevel import routes
from lexfst.runtime.twolevel.routes import Routes

FLAG = "@P.F.a@"
UNKNOWN = "@_IDENTITY_SYMBOL_@"
WAYS = {
    "from the left": lambda self: self.from_left(10**6),
    "from the right": lambda self: self.from_right(10**6),
    "in groups": Routes.in_groups,
}


def route_of(net):
    return next(name for name, _ in net.timings if "route" in name).partition(": ")[2]


def saved(net):
    return net.fst.write_to_string()


@pytest.mark.parametrize("seed", seeds(120))
def test_every_route_gives_the_same_bytes(seed, monkeypatch):
    rng = random.Random(seed)
    grammar = twolc_grammar(rng) + rng.choice(["", '"y" 0:y => _ ;\n', '"y" 0:y => .#. _ ; _ .#. ;\n'])
    rules = lexfst.compile_twolc(grammar, dialect=rng.choice(["hfst", "xerox"]))
    if seed % 5 == 0:  # rules from another toolkit, which know no edge
        rules = lexfst.RuleSet(rules._system._replace(edges="none"))
    lowers = ["a", "a", "b", "c", "", "z", FLAG, UNKNOWN]
    lexicon = random_fst(rng, ["p", "", "", UNKNOWN], lowers, weights=(0, 0, 1, 2), cyclic=seed % 2)
    expected = saved(lexfst.compose(lexicon, rules))
    for way in WAYS.values():
        monkeypatch.setattr(Routes, "best", way)
        assert saved(lexfst.compose(lexicon, rules)) == expected
    monkeypatch.setattr(routes, "_budget", lambda words, growth: 1)  # groups are halved down to single rules
    assert saved(lexfst.compose(lexicon, rules)) == expected


LATE, EARLY = string.ascii_lowercase[:22], "бвгдежзийклмнопрстуфхц"


def triggered(late, early):
    """Rules that raise the `late` letters before a ! and the `early` ones after a =, however far away."""
    rules = [f'"{x}" {x}:{x.upper()} <=> _ ?* %!: ;' for x in late]
    rules += [f'"{x}" {x}:{x.upper()} <=> %=: ?* _ ;' for x in early]
    return f"Alphabet {' '.join(late + early)} %!:0 %=:0 ;\nRules\n" + "\n".join(rules)


@pytest.mark.parametrize(
    ("late", "early", "route"),
    [("", EARLY, "from the left"), (LATE, "", "from the right"), (LATE, EARLY, "in 2 groups of rules: 22 from")],
)
def test_far_triggers(late, early, route):
    word = "".join(sorted(late + early, key=lambda letter: ord(letter) % 7))
    lexicon, grammar = f"LEXICON Root\n%={word}%! # ;\n{word}%! # ;\n{word} # ;", triggered(late, early)
    raised = "".join(letter.upper() if letter in late else letter for letter in word)
    with lexfst.limits(states=100_000):
        net = lexfst.build(lexicon, grammar)
        assert route_of(net).startswith(route)
        assert sorted(net) == sorted([(f"={word}!", word.upper()), (f"{word}!", raised), (word, word)])
        assert lexfst.compile_twolc(grammar).generate(f"{word}!") == [raised]
        assert lexfst.explain(lexicon, grammar, f"{word}!").forms == [raised]


def test_a_trial_sends_a_large_lexicon_the_right_way():
    rng = random.Random(1)
    stems = ["".join(rng.sample(LATE, 14)) for _ in range(300)]
    lexicon = "LEXICON Root\n" + "".join(f"{stem} End ;\n" for stem in stems) + "LEXICON End\n# ;\n%! # ;"
    net = lexfst.build(lexicon, triggered(LATE, ""))
    assert route_of(net) == "from the right"
    assert (net.paths, net.lookdown(stems[0] + "!")) == (600, [stems[0].upper()])


def test_a_lexicon_that_cannot_be_reversed_is_read_from_the_left():
    lexicon = "LEXICON Root\n< [a|b]^24 a [a|b]* > # ;\n" + f"{LATE}%! # ;"
    with lexfst.limits(states=1_000_000):
        net = lexfst.build(lexicon, triggered(LATE, ""))
    assert net.lookdown(f"{LATE}!") == [LATE.upper()]
    assert net.lookdown("b" * 24 + "ab") == ["b" * 24 + "ab"]


def test_a_result_past_the_limit_is_refused():
    lexicon, rules = lexfst.compile_lexc("LEXICON Root\n< a^300 > # ;"), lexfst.compile_twolc(triggered("a", ""))
    with lexfst.limits(states=200):
        assert "passes the limit states=200" in str(failure(lexfst.compose, lexicon, rules))


def test_timings_name_the_route():
    write("a.lexc", f"LEXICON Root\n{LATE}%! # ;")
    write("a.twolc", triggered(LATE, ""))
    assert "its route: from the right" in sh("lexfst build a.lexc --rules a.twolc --timings -o a.net").stderr


@pytest.mark.parametrize("seed", seeds(60))
def test_the_reversal_kernel_is_reversing_and_minimizing(seed):
    rng = random.Random(seed)
    words = random_net(rng, list("abcdefgh"), list("abcdefgh"), weights=(0, 1), cyclic=True)._core.graph
    crowd = graph_ops.pairs([(upper, lower) for upper in range(1, 7) for lower in range(1, 5)])
    graph = minimal(graph_ops.concat([words, *[crowd] * (seed % 2), graph_ops.pairs([(1, 1)])]))
    ours, theirs = reverse_minimal(graph, 10**6), minimal(graph_ops.reverse(graph))
    assert (ours.states, minimal(ours).records()) == (theirs.states, theirs.records())
