"""Seeded comparisons with slow, obvious models."""

import itertools
import random
import re

import pynini
import pytest
from generators import every_path, random_fst, twolc_grammar
from helpers import seeds, words

import lexfst
from lexfst.frontends.sfst import composition_order
from lexfst.runtime.kernels.algebra.composition import compose
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.transducer import minimal

# In the model of two-level rules each pair is one character, so that contexts are Python patterns.
PAIRS = {"a": "aa", "B": "ab", "C": "ac", "b": "bb", "D": "b0", "X": "0x", "z": "zz"}
ATOMS = {
    "a": "a",
    "b": "b",
    "a:": "[aBC]",
    ":b": "[Bb]",
    ":0": "D",
    "0:x": "X",
    "?": "[^#]",
    ".#.": "#",
    "\\a": "[^#a]",
}


def side(rng):
    written, pattern = [], ""
    for _ in range(rng.randrange(3)):
        one, two = rng.sample(sorted(ATOMS), 2)
        shapes = [(one, ATOMS[one]), (f"[ {one} | {two} ]", f"(?:{ATOMS[one]}|{ATOMS[two]})")]
        text, regex = rng.choice(
            [*shapes, *shapes, (f"[ {one} ]*", f"{ATOMS[one]}*"), (f"( {one} )", f"{ATOMS[one]}?")]
        )
        written, pattern = [*written, text], pattern + regex
    return " ".join(written), pattern


def table_one(string, centre, arrow, contexts, exceptions):
    """Whether a rule accepts a string, by the negative readings of Table 1: what each arrow forbids.

    Leaving out an insertion counts as realizing 0 in another way.
    """

    def within(listed, begin, end):
        before, after = "#" + string[:begin], string[end:] + "#"
        return any(re.search(f"(?:{left})$", before) and re.match(right, after) for (_, left), (_, right) in listed)

    def in_context(begin, end):
        return within(contexts, begin, end) and not within(exceptions, begin, end)

    for at, pair in enumerate(string):
        if arrow in ("=>", "<=>") and pair == centre and not in_context(at, at + 1):
            return False
        if arrow == "/<=" and pair == centre and in_context(at, at + 1):
            return False
        if (
            arrow in ("<=", "<=>")
            and pair != centre
            and PAIRS[pair][0] == PAIRS[centre][0]
            and in_context(at, at + 1)
        ):
            return False
    return not (arrow in ("<=", "<=>") and centre == "X" and any(in_context(n, n) for n in range(len(string) + 1)))


@pytest.mark.parametrize("seed", seeds(60))
def test_rules_follow_table_one(seed):
    rng = random.Random(seed)
    centre, arrow = rng.choice("BBDX"), rng.choice(["=>", "<=", "<=>", "/<="])
    contexts, exceptions = (
        [(side(rng), side(rng)) for _ in range(n)] for n in (rng.randint(1, 2), rng.choice([0, 0, 1]))
    )
    allowed, excepted = ("".join(f"{a} _ {b} ; " for (a, _), (b, _) in listed) for listed in (contexts, exceptions))
    rule = f'"r" {":".join(PAIRS[centre])} {arrow} {allowed}{"except " * bool(exceptions)}{excepted}'
    rules = lexfst.compile_twolc(f"Alphabet a a:b a:c b b:0 0:x ; Rules {rule}")
    for string in words(PAIRS, 4):
        lexical, surface = ("".join(PAIRS[pair][n] for pair in string) for n in (0, 1))
        accepted = not rules.test_pair(lexical, surface)
        assert accepted == table_one(string, centre, arrow, contexts, exceptions), (rule, string)


def lightest(triples):
    best = {}
    for upper, lower, weight in triples:
        key = "".join(upper), "".join(lower)
        best[key] = min(weight, best.get(key, weight))
    return best


@pytest.mark.parametrize("seed", seeds(60))
def test_intersecting_composition_is_intersection_then_composition(seed):
    rng = random.Random(seed)
    rules = lexfst.compile_twolc(twolc_grammar(rng), dialect="hfst")
    lexicon = random_fst(rng, ["p", "q", ""], ["a", "a", "b", "c", ""], weights=(0, 0, 1, 2))
    nets = [rules.fst(number) for number in range(len(rules))]
    table, encoder = nets[0].input_symbols().copy(), pynini.EncodeMapper("standard", True)
    nets = [net.set_input_symbols(None).set_output_symbols(None).encode(encoder) for net in nets]
    whole = nets[0]
    for net in nets[1:]:
        whole = pynini.intersect(whole, net)
    edge = graph_ops.to_fst(graph_ops.pairs([(0, table.find("@_WORD_EDGE_@"))]))
    for name in "pq":
        table.add_symbol(name)
    renumbered = lexicon.copy()
    moves = [(label, table.find(name)) for label, name in lexicon.input_symbols() if label]
    renumbered.set_input_symbols(None).set_output_symbols(None).relabel_pairs(moves, moves)
    expected = pynini.compose(edge + renumbered + edge, whole.decode(encoder)).set_input_symbols(table)
    got = lexfst.compose(lexicon, rules).fst
    assert lightest(every_path(got)) == (lightest(every_path(expected)) if expected.num_states() else {})


FLAGS = ["@P.F.a@", "@N.F.a@", "@R.F.a@", "@R.F@", "@D.F.b@", "@D.F@", "@C.F@", "@U.F.a@", "@U.F.b@", "@P.G.a@"]


def flags_succeed(symbols):
    held = {}
    for operator, feature, *value in (symbol[1:-1].split(".") for symbol in symbols if symbol in FLAGS):
        now, plain = held.get(feature), (True, *value)
        matches = now == plain if value else now is not None
        if (operator == "R" and not matches) or (operator == "D" and matches):
            return False
        if operator == "U" and now not in (None, plain) and (now[0] or now[1] == value[0]):
            return False
        if operator in "PUNC":
            held[feature] = None if operator == "C" else (operator != "N", *value)
    return True


@pytest.mark.parametrize("seed", seeds(80))
@pytest.mark.parametrize("upward", [True, False])
def test_lookup_is_path_enumeration(seed, upward):
    rng = random.Random(seed)
    symbols = ["a", "b", "a", "b", "", "", *rng.sample(FLAGS, 4)]
    fst = random_fst(rng, symbols, symbols, weights=(0, 0.5, 2))
    paths = [(lower, upper, w) if upward else (upper, lower, w) for upper, lower, w in every_path(fst)]
    shown = [
        [[s for s in side if s not in FLAGS] for side in path[:2]] + [path[2]]
        for path in paths
        if flags_succeed(path[0])
    ]
    net, expected = lexfst.Net(fst), lightest(shown)
    for word in words("ab", 4):
        wanted = sorted((weight, output) for (given, output), weight in expected.items() if given == word)
        found = (net.lookup_weighted if upward else net.lookdown_weighted)(word)
        assert [(weight, output) for output, weight in found] == wanted
        assert sorted((w, o) for o, w in (net._up if upward else net._down)._from_lattice(word).outputs) == wanted
    if not upward:
        assert lightest(every_path(net.without_flags().fst)) == expected


def encoded(fst, encoder):
    fst = fst.copy().set_input_symbols(None).set_output_symbols(None).rmepsilon().encode(encoder)
    return pynini.determinize(fst).minimize()


@pytest.mark.parametrize("seed", seeds(150))
def test_minimizing_kernels_agree_with_openfst(seed):
    fst = random_fst(random.Random(seed), ["a", "b", ""], ["a", "", ""], cyclic=True)
    ours, encoder = minimal(graph_ops.to_graph(fst)), pynini.EncodeMapper("standard", True)
    theirs = encoded(fst, encoder)
    assert ours.states == max(1, theirs.num_states())
    assert pynini.equivalent(encoded(graph_ops.to_fst(ours), encoder), theirs)


@pytest.mark.parametrize("seed", seeds(60))
def test_sfst_composition_kernel_is_openfsts_no_match_filter(seed):
    rng = random.Random(seed)
    left, right = (
        minimal(graph_ops.to_graph(random_fst(rng, ["a", "b", ""], ["a", "b", ""], cyclic=True))) for _ in "12"
    )
    theirs = pynini.compose(graph_ops.to_fst(left), graph_ops.to_fst(right), compose_filter="no_match")
    assert minimal(compose(left, right, 10_000)).records() == minimal(graph_ops.to_graph(theirs)).records()


def replacements(word, mapping, contexts, sides, optional):
    """Every cut of the word into matches in context and gaps that hold no such match; gaps map to themselves."""

    def cuts(rest):
        if not rest:
            yield []
            return
        yield from ([(rest[0], rest[0], False), *more] for more in cuts(rest[1:]))
        for source, target in mapping:
            if rest.startswith(source):
                yield from ([(source, target, True), *more] for more in cuts(rest[len(source) :]))

    def in_context(pieces, begin, end):
        before, after = (
            "".join(p[n] for p in part) for n, part in zip(sides, (pieces[:begin], pieces[end:]), strict=True)
        )
        return re.search(f"(?:{contexts[0]})$", before) and re.match(contexts[1], after)

    for pieces in cuts(word):
        spans = itertools.combinations(range(len(pieces) + 1), 2)
        gaps = [(a, b) for a, b in spans if not any(piece[2] for piece in pieces[a:b])]
        missed = any(
            "".join(p[0] for p in pieces[a:b]) in dict(mapping) and in_context(pieces, a, b) for a, b in gaps
        )
        if all(in_context(pieces, n, n + 1) for n, piece in enumerate(pieces) if piece[2]) and (
            optional or not missed
        ):
            yield "".join(piece[1] for piece in pieces)


@pytest.mark.parametrize("seed", seeds(80))
def test_sfst_replace_follows_its_model(seed):
    rng = random.Random(seed)
    operator, sides = rng.choice([("^->", (0, 0)), ("_->", (0, 0)), ("/->", (1, 0)), ("\\->", (0, 1))])
    mapping = [(rng.choice(words("ab", 2)[1:]), rng.choice(words("bc", 2))) for _ in range(rng.randint(1, 2))]
    contexts, optional = [rng.choice(["", "a", "b", "a|c", "bc*", "ab"]) for _ in "lr"], rng.random() < 0.3
    mirrored = operator == "_->"  # which reads its matches and contexts on the surface side
    centre = " | ".join("{{{}}}:{{{}}}".format(*(pair[::-1] if mirrored else pair)) for pair in mapping)
    rule = f"({centre}) {operator}{'?' * optional} (({contexts[0] or '<>'}) __ ({contexts[1] or '<>'}))"
    net = lexfst.compile_sfst(f"ALPHABET = a b c\n{rule}")
    for word in words("abc", 4):
        found = (net.lookup if mirrored else net.lookdown)(word)
        assert set(found) == set(replacements(word, mapping, contexts, sides, optional)), (rule, word)


@pytest.mark.parametrize("seed", seeds(60))
def test_the_grouping_of_compositions_does_not_show(seed, monkeypatch):
    rng, sides = random.Random(seed), ["a", "b", ""]
    graphs = [minimal(graph_ops.to_graph(random_fst(rng, sides, sides, cyclic=seed % 2))) for _ in range(3)]
    expected = minimal(compose(minimal(compose(graphs[0], graphs[1], 10**6)), graphs[2], 10**6))
    attempt = composition_order._if_small
    for room in (8, 10**6):  # with the first, most tries are given up
        monkeypatch.setattr(
            composition_order, "_if_small", lambda left, right, _, room=room: attempt(left, right, room)
        )
        assert composition_order.compose_all(graphs).records() == expected.records()
