"""A preview answers as the built net does."""

import random
from pathlib import Path

import pytest
from generators import lexc_regex, twolc_grammar
from helpers import seeds, words, write

import lexfst
from lexfst.building.preview import preview
from lexfst.runtime.twolevel import cascade, partial_lexicon

FLAGS = ["@P.F.x@", "@R.F.x@", "@D.F@", "@U.F.y@"]
NAMES = ["Root", "One", "Two"]


def entry(rng, lexicon):
    """Some lead back, so that there are cycles; those have a letter on each side."""
    following = rng.choice([*NAMES[NAMES.index(lexicon) + 1 :], "#", "#"] * 4 + ["Root"])
    weight = rng.choice(["", "", '"weight: 1.5"', '"weight: 0.25"'])
    if following == "Root":
        return f"{rng.choice('ab')} Root {weight} ;"
    if rng.random() < 0.12:
        return f"< {lexc_regex(rng, 1)} > {following} {weight} ;"
    flag = rng.choice([*FLAGS, *[""] * 8])
    upper = "".join(rng.choices(["a", "b", "c", "+T", "bc", "é"], k=rng.randint(1, 2)))
    lower = "".join(rng.choices(["a", "a", "b", "c", "c", "0", "q", "ca", "é"], k=rng.randint(1, 3)))
    return f"{flag}{upper}:{rng.choice([flag, flag, ''])}{lower} {following} {weight} ;"


def level(rng):
    if rng.random() < 0.8:
        return twolc_grammar(rng)
    path = Path(f"level{rng.randrange(1 << 30)}.net")
    lexfst.compile_lexc(f"LEXICON Root\n< [ ? | {lexc_regex(rng, 1)} | b:0 ]* > # ;").save(path)
    return path


@pytest.mark.parametrize("seed", seeds(25))
def test_random_edits_keep_the_answers_of_the_built_net(seed):
    rng = random.Random(seed)
    entries = {name: [entry(rng, name) for _ in range(4)] for name in NAMES}
    levels = [level(rng) for _ in range(rng.choice([1, 1, 2, 3]))]
    options = {"dialect": rng.choice(["xerox", "hfst"]), "cache": True}
    for _ in range(3):
        if rng.random() < 0.6:
            name = rng.choice(NAMES)
            entries[name][rng.randrange(4)] = entry(rng, name)
        else:
            levels[rng.randrange(len(levels))] = level(rng)
        # Declared late, so that the first lexicon spells with single letters what the others have as one symbol.
        lexc = [
            f"Multichar_Symbols +T {' '.join(FLAGS)} {'bc ca' * (name != 'Root')}\nLEXICON {name}\n"
            + "\n".join(lines)
            for name, lines in entries.items()
        ]
        net, lazy = lexfst.build(lexc, levels, **options), preview(lexc, levels, **options)
        pairs = net.random(8, seed)
        others = [*rng.sample(words("abcxz", 3), 6), "", "a+T", "bc", "ca", "e\u0301"]
        analyses, forms = ([*(pair[side].replace("?", "z") for pair in pairs), *others] for side in (0, 1))
        if rng.random() < 0.5:
            lazy.expect(analyses, forms)
        for method, texts in (("lookdown_weighted", analyses), ("lookup_weighted", forms)):
            for text in [*texts, f"{texts[0]} "]:
                assert answer(getattr(lazy, method), text) == answer(getattr(net, method), text), (method, text)


def answer(method, text):
    """Which of endless results come first depends on the numbering of states, and listing them may be refused."""
    try:
        with lexfst.limits(states=20_000):
            found = method(text)
    except lexfst.LexfstError:
        return "endless"
    return "endless" if "infinitely" in found.note else (found, found.note)


@pytest.fixture
def composed(monkeypatch):
    """The number of arcs of each lexicon that a preview puts under the rules."""
    sizes, apply = [], cascade.apply

    def counting(net, *rest):
        sizes.append(net.graph.arc_count)
        return apply(net, *rest)

    monkeypatch.setattr(cascade, "apply", counting)
    return sizes


def test_only_the_word_is_composed(turkish, composed):
    lazy = preview(Path("nouns.lexc"), Path("sounds.twolc"))
    assert lazy.lookdown("kitap+N+Acc") == ["kitabı"]
    assert lazy.lookup("kediye") == ["kedi+N+Dat"]
    assert lazy.lookup("kitapı") == []
    assert composed == [8, 7, 0]


def test_expected_words_share_a_composition(turkish, composed):
    lazy = preview(Path("nouns.lexc"), Path("sounds.twolc"))
    lazy.expect(words=["evde", "rengi"])
    assert [lazy.lookup("evde"), lazy.lookup("rengi")] == [["ev+N+Loc"], ["renk+N+Acc"]]
    assert len(composed) == 1


@pytest.mark.parametrize(("rules", "forms"), [("", []), ('"kill" x /<= _ ;', ["ngo"])])
def test_a_word_is_cut_as_the_built_net_cuts_it(rules, forms):
    lexc = ["LEXICON Root\nngo # ;\nMore ;", "Multichar_Symbols ng\nLEXICON More\nngx # ;"]
    twolc = f"Alphabet n g o x ng ;\nRules\n{rules}"
    assert preview(lexc, twolc).lookdown("ngo") == lexfst.build(lexc, twolc).lookdown("ngo") == forms
    assert preview(lexc, twolc).lookup("ngo") == lexfst.build(lexc, twolc).lookup("ngo") == forms


def test_a_walk_that_is_too_long_gives_way_to_the_composition(turkish, monkeypatch):
    monkeypatch.setattr(partial_lexicon, "_MOST_STEPS", 3)
    assert preview(Path("nouns.lexc"), Path("sounds.twolc")).lookup("kitabı") == ["kitap+N+Acc"]


def test_warnings_are_kept():
    lazy = preview(write("a.lexc", "LEXICON Root\na # ;\nb Nowhere ;"))
    assert [item.kind for item in lazy.warnings] == ["undefined-continuation"]
    assert lazy.lookup("a") == ["a"]
