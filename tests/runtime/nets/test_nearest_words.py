"""The nearest words of a net, held to brute force."""

import random
from functools import cache

import pytest
from helpers import needs, root, seeds, sh, words, write

import lexfst
from lexfst.runtime.nets.nearest_words import aligned

FLAGS = ["@P.F.x@", "@P.F.y@", "@R.F.x@", "@D.F.y@", "@U.F.x@", "@C.F@"]


@cache
def distance(one, other):
    if not one or not other:
        return len(one + other)
    replaced = distance(one[1:], other[1:]) + (one[0] != other[0])
    return min(replaced, distance(one[1:], other) + 1, distance(one, other[1:]) + 1)


def random_net(chance):
    """Three lexicons that may lead to each other, with flags, weights and empty sides."""
    lines = []
    for name in ("Root", "B", "C"):
        lines.append(f"LEXICON {name}")
        for _ in range(chance.randint(1, 4)):
            flag = chance.choice([*FLAGS, *[""] * 8])
            following = chance.choice(["#", "#", "Root", "B", "C"])
            lower = "".join(chance.choices("ab", k=chance.randint(following != "#", 2))) or "0"
            weight = chance.choice([0, 0, 0.5, 1.25, -0.25 * (following == "#")])
            lines.append(f'{flag}{chance.choice("xy0")}:{flag}{lower} {following} "weight: {weight}" ;')
    return lexfst.compile_lexc(f"Multichar_Symbols {' '.join(FLAGS)}\n" + "\n".join(lines), dialect="hfst")


@pytest.mark.parametrize("seed", seeds(150))
def test_against_brute_force(seed):
    chance, longest = random.Random(seed), 8
    net = random_net(chance)
    weights = {word: found[0][1] for word in words("ab", longest) if (found := net.lookup_weighted(word, best=1))}
    for _ in range(4):
        word, count = "".join(chance.choices("abc", k=chance.randrange(4))), chance.randint(1, 6)
        costs = {other: distance(word, other) + weight for other, weight in weights.items()}
        found = net.suggest(word, count)
        sure = longest - len(word)  # a longer word costs more than this
        assert [cost for _, cost in found if cost <= sure] == [
            x for x in sorted(costs.values())[:count] if x <= sure
        ]
        assert all(costs[text] == cost for text, cost in found if len(text) <= longest)
        assert len(dict(found)) == len(found) and not found.note


@pytest.mark.parametrize("seed", seeds(30))
def test_an_alignment_has_the_fewest_edits(seed):
    chance = random.Random(seed)
    one, other = ("".join(chance.choices("abc", k=chance.randrange(7))) for _ in range(2))
    pairs = aligned(one, other)
    assert ["".join(pair[side] for pair in pairs) for side in (0, 1)] == [one, other]
    assert sum(upper != lower for upper, lower in pairs) == distance(one, other)


def test_edits_are_of_characters():
    assert root("sang # ;", "Multichar_Symbols ng").suggest("sag") == [("sang", 1)]
    assert root("café # ;").suggest("cafe\u0301") == [("café", 0)]
    assert lexfst.compile_regex("a ? b").suggest("aж", 1) == [("aжb", 1)]
    assert lexfst.compile_regex("~[?*]").suggest("a") == []


def test_limits_are_reported():
    net = lexfst.compile_regex("[a|b|c]*")
    with lexfst.limits(results=3):
        assert "results=3" in net.suggest("ab", 9).note
    with lexfst.limits(states=50):
        assert "given up" in net.suggest("x" * 30).note
    with pytest.raises(ValueError, match="n must be"):
        net.suggest("a", 0)


def test_the_command(turkish):
    turkish.save("n.net")
    output = "evlarde\tevlerde\t1.000000\n\n-ev\tev\t1.000000\n\n"
    assert sh("lexfst suggest n.net evlarde -ev -n 1").stdout == output
    assert sh("lexfst suggest n.net -n1", "evlarde\n-ev\n").stdout == output


SCRIPT = "regex {cat}|{cart}|{dog} ;\nset med-limit 2\nmed cort\nset med-cutoff 1\napply med zzzz\nmed dg\n"
MATCHES = "cart\ncort\nCost[f]: 1\n\nc-at\ncort\nCost[f]: 2\n\n???\ndog\nd-g\nCost[f]: 1\n\n"


def test_apply_med():
    write("s.foma", SCRIPT)
    assert sh("lexfst xfst --dialect foma s.foma").stdout == MATCHES


@needs("foma")
def test_apply_med_costs_what_it_does_in_foma():
    write("s.foma", SCRIPT)
    theirs, ours = (
        [x for x in text.split("\n") if x[:1] in ("C", "?")] for text in (sh("foma -q -f s.foma").stdout, MATCHES)
    )
    assert theirs == ours


@pytest.mark.parametrize("seed", seeds(10))
def test_long_words_over_many_letters(seed):
    """They are longer than the search looks ahead, and have more letters than its masks have bits."""
    chance, letters = random.Random(seed), [chr(0x4E00 + number) for number in range(150)]
    stem = "".join(chance.choices(letters, k=80))

    def varied():
        word = list(stem)
        for at in chance.sample(range(len(stem)), chance.randint(1, 3)):
            word[at] = "".join(chance.choices(letters, k=chance.randrange(3)))
        return "".join(word)

    forms, word = {varied() for _ in range(20)}, varied()
    found = root("\n".join(f"{form} # ;" for form in forms)).suggest(word, 5)
    assert [cost for _, cost in found] == sorted(distance(word, form) for form in forms)[:5]
    assert all(cost == distance(word, form) for form, cost in found)
