"""Random grammars against the real compilers, where those are installed."""

import random

import pytest
from generators import lexc_regex, sfst_program, twolc_grammar
from helpers import answers, lines, needs, seeds, sh, words, write

import lexfst


def same_as_hfst(net, inputs, peer="peer.hfst"):
    theirs = answers(sh(f"hfst-lookup -q {peer}", lines(inputs)).stdout)
    for word in inputs:
        ours = net.lookdown(word)
        if not ours.note:
            assert set(ours) == theirs[word], word


@needs("hfst-twolc")
@pytest.mark.parametrize("seed", seeds(45))
def test_twolc_gives_hfsts_results(seed):
    rng = random.Random(seed)
    flag, options = [("", {}), ("-R", {"resolve": True}), ("-D", {"join": False})][seed % 3]
    diacritics = seed % 5 == 0  # in one rule only: see docs/dialects.md for where HFST differs among several
    grammar = write("g.twolc", twolc_grammar(rng, diacritics))
    print(flag, grammar.read_text())
    inputs = words("abc^" if diacritics else "abcz#", 3)[1:] + words("abc", 4)[40:]
    lexicon = write("l.lexc", "LEXICON Root\n" + lines(f"{word} # ;" for word in inputs))
    compile_ = f"hfst-lexc -q l.lexc -o l.hfst && hfst-twolc -q {flag} g.twolc -o g.hfst"
    if sh(
        f"{compile_} && hfst-compose-intersect -q l.hfst g.hfst | hfst-minimize -o peer.hfst", status=None
    ).returncode:
        pytest.skip("hfst-twolc gives up on this grammar")
    same_as_hfst(lexfst.build(lexicon, grammar, dialect="hfst", **options), inputs)


@needs("foma", "flookup")
@pytest.mark.parametrize("seed", seeds(40))
def test_lexc_expressions_give_fomas_results(seed):
    regex = lexc_regex(random.Random(seed))
    net = lexfst.compile_lexc(f"LEXICON Root\n< {regex} > # ;", dialect="hfst")
    inputs = [word for word in words("abcz", 3)[1:] if not net.lookdown(word).note]
    done = sh(
        f"foma -q -e 'regex {regex} ;' -e 'save stack peer' -s </dev/null >&2 && flookup -i peer",
        lines(inputs),
        None,
    )
    if done.returncode:
        pytest.skip("foma crashes on this expression")
    theirs = answers(done.stdout)
    for word in inputs:
        assert {form.replace("@_UNKNOWN_SYMBOL_@", "?") for form in net.lookdown(word)} == theirs[word], (
            regex,
            word,
        )


@needs("fst-compiler-utf8")
@pytest.mark.parametrize("seed", seeds(80))
def test_sfst_programs_give_sfsts_nets(seed):
    """Both are minimal over pairs, so equal nets have equal alignments too."""
    program = write("p.fst", sfst_program(random.Random(seed)))
    sh("fst-compiler-utf8 -q p.fst peer.a")
    lexfst.compile_sfst(program).save("ours.a")
    difference = lexfst.compile_sfst('("<ours.a>" - "<peer.a>") | (z ("<peer.a>" - "<ours.a>"))')
    assert next(iter(difference), None) is None, program.read_text()
