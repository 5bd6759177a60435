"""Look-up: its answers, its limits, flag diacritics, and streams of words."""

import io
import random
import subprocess
import unicodedata

import pytest
from generators import random_net
from helpers import answers, failure, lines, linux_only, root, seeds, sh, words, write

import lexfst
from lexfst.runtime.nets.flag_elimination import eliminate_flags


def test_layout_of_the_commands():
    root('a:x # "weight: 1.5" ; b:x # ; b:x # "weight: 3" ;').save("n.net")
    assert sh("lexfst lookup n.net x -y").stdout == "x\tb\t0.000000\nx\ta\t1.500000\n\n-y\t-y+?\tinf\n\n"
    assert sh("lexfst lookdown n.net", "a\n\n").stdout == "a\tx\t1.500000\n\n\t+?\tinf\n\n"


def test_input_is_cut_by_the_symbols_of_the_side_that_is_read():
    net = root("ch:c0h # ;", "Multichar_Symbols ch")
    assert (net.lookup("ch"), net.lookdown("ch")) == (["ch"], ["ch"])


def test_infinite_ambiguity_ends_at_a_stated_bound():
    net = root("< a:0* b > # ;")
    found = net.lookup("b")
    assert found[:3] == ["b", "ab", "aab"] and len(found) == 100
    assert net.lookup("c") == [] and not net.lookup("c").note
    net.save("n.net")
    assert "'b' has infinitely many results; the first 100 are given" in sh("lexfst lookup n.net b").stderr


def test_a_loop_that_flags_close_is_not_infinite():
    net = root("@D.F@@P.F.x@a:@D.F@@P.F.x@ Root ; b # ;", "Multichar_Symbols @D.F@ @P.F.x@")
    assert (net.lookup("b"), net.lookup("b").note) == (["ab", "b"], "")


def test_too_many_results_are_cut_and_dead_ends_cost_nothing():
    net = root("< [x:a | y:a]* b > # ;")
    with lexfst.limits(results=50):
        found = net.lookup("a" * 60 + "b")
    assert (len(set(found)), "limit results=50" in found.note) == (50, True)
    assert net.lookup("a" * 200 + "c") == []


def test_long_words_overflow_no_stack():
    assert root("< [a:b 0:c]* > # ;").lookdown("a" * 300_000) == ["bc" * 300_000]


def test_another_normal_form_is_found_or_explained():
    apart = unicodedata.normalize("NFD", "café")
    assert root("café # ;").lookup(apart) == ["café"]
    assert root(f"{apart} # ;").lookup("café") == [apart]
    both = root("café # ; e\u0301 # ;").lookup(apart)
    assert (both, "normal form NFC" in both.note) == ([], True)


def test_a_stray_blank_is_named():
    root("cat # ; kedí # ; a%  # ;").save("n.net")
    write("words", "cat \n\tkedí\na \ndog \n")
    done = sh("lexfst lookup n.net < words")
    assert done.stdout.count("+?") == 3 and "a \ta \t0.000000" in done.stdout
    assert [line.count("without the blank") for line in done.stderr.splitlines()] == [1, 1]


def test_jobs_keep_the_order(turkish):
    turkish.save("n.net")
    write("words", lines(f"{form}{'x' * (n % 3 == 0)}" for n in range(300) for _, form in turkish))
    alone, together = (sh(f"lexfst lookup --jobs {jobs} n.net < words").stdout for jobs in (1, 3))
    assert alone == together and answers(alone)["rengi"] == {"renk+N+Acc"}


def test_answers_come_at_once_in_a_pipe(turkish):
    turkish.save("n.net")
    with subprocess.Popen(
        ["lexfst", "lookup", "n.net"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as filter_:
        for word, analysis in (("ev", "ev+N+Nom"), ("evi", "ev+N+Acc")):
            filter_.stdin.write(f"{word}\n".encode())
            assert filter_.stdout.readline().decode().split("\t")[1] == analysis
            filter_.stdout.readline()


@linux_only
def test_endless_input_and_a_closed_pipe(turkish):
    turkish.save("n.net")
    done = sh(
        "ulimit -v 600000; yes evde | lexfst lookup n.net | head -n 6000000 | tail -n 2; exit ${PIPESTATUS[1]}"
    )
    assert (done.stdout, done.stderr) == ("evde\tev+N+Loc\t0.000000\n\n", "")


def flagged(stages):
    """A lexicon that takes one entry from each stage. An entry is a flag, an upper form and a lower form."""
    flags = " ".join(dict.fromkeys(flag for stage in stages for flag, _, _ in stage))
    lexicons = [
        f"LEXICON L{n}\n" + "".join(f"{flag}{upper}:{flag}{lower} L{n + 1} ;\n" for flag, upper, lower in stage)
        for n, stage in enumerate(stages)
    ]
    return root(f"L0 ;\n{''.join(lexicons)}LEXICON L{len(stages)}\n# ;", f"Multichar_Symbols {flags}")


FEATURES = [first + second for first in "ABCDE" for second in "abcdefgh"]


def test_prefixes_whose_flags_only_later_tags_check():
    """A blind walk would try 2^40 combinations of prefixes."""
    prefixes = [[(f"@P.{feature}.{value}@", "", value) for value in "ab"] for feature in FEATURES]
    tags = [[(f"@R.{feature}.{value}@", value.upper(), "") for value in "ab"] for feature in FEATURES]
    net = flagged([*prefixes, *tags])
    with lexfst.limits(states=2000):
        assert (net.lookdown("ABBA" * 10), net.lookdown("ABBA" * 9)) == (["abba" * 10], [])
    assert [upper.lower() == lower for upper, lower in net.random(5, seed=1)] == [True] * 5


def test_flags_that_nothing_checks_do_not_multiply():
    net = flagged([[(f"@P.{feature}.{value}@", "x", "y") for value in "ab"] for feature in FEATURES])
    with lexfst.limits(states=2000):
        assert (net.lookup("y" * 40), net.without_flags().states) == (["x" * 40], 41)


def test_flags_that_cannot_be_compiled_away_still_give_the_best_answers():
    stages = [[(f"@{op}.{feature}.{value}@", value, "x") for value in "ab"] for op in "PR" for feature in FEATURES]
    net = flagged(stages)
    with lexfst.limits(states=2000):
        assert "states=2000" in str(failure(net.without_flags))
        found = [*net.lookup("x" * 80, best=3), next(net.pairs())[0]]
    assert len(set(found[:3])) == 3 and all(len(word) == 80 and word[:40] == word[40:] for word in found)


def test_settings_that_multiply_only_for_a_while():
    stages = [[(f"@{op}.{feature}.{value}@", "x", "y") for value in "ab"] for op in "PR" for feature in FEATURES]
    with lexfst.limits(states=3000):
        assert flagged(stages).without_flags().states == 81


def test_the_equality_flag_compares_two_features():
    setting = [[(f"@{op}.{name}.v@", op, op) for op in "PN"] + [(f"@C.{name}@", "C", "C")] for name in "XY"]
    net = flagged([*setting, [("@E.X.Y@", "", "")]])
    same = [("CC", "CC"), ("NN", "NN"), ("PP", "PP")]
    assert [word for word in words("CNP", 2) if net.lookup(word)] == ["CC", "NN", "PP"]
    assert sorted(net.without_flags()) == sorted(net.without_flags("X")) == same
    assert "equality flags" in net.save("net", "hfst")[0].message


def test_one_feature_can_be_eliminated():
    net = flagged([[("@P.F.a@", "a", "a"), ("@P.G.b@", "b", "b")], [("@R.F.a@", "c", "c"), ("@R.G.b@", "d", "d")]])
    fewer = net.without_flags("F")
    assert [name for name in fewer.symbols if "@" in name] == ["@P.G.b@", "@R.G.b@"]
    assert (fewer.paths, sorted(fewer)) == (3, sorted(net))
    assert "Its features are: F, G" in str(failure(net.without_flags, "H"))


def test_flags_can_be_eliminated_on_either_side():
    core = root("a:a@R.F@ # ; b@R.F@:b # ; c # ;", "Multichar_Symbols @R.F@")._core
    found = [sorted(lexfst.Net._of(eliminate_flags(core, either_side=both))) for both in (False, True)]
    assert found == [[("a", "a"), ("c", "c")], [("c", "c")]]


FLAGS = [f"@{op}.{name}{value}@" for op in "PNURD" for name in "FG" for value in (".a", ".b")]
FLAGS += ["@C.F@", "@R.F@", "@D.G@", "@E.F.G@", "@E.G.H@"]


@pytest.mark.parametrize("seed", seeds(150))
def test_every_route_gives_the_answers_of_the_plain_walk(seed):
    """On cyclic nets, with weights that may be negative, and with symbols that spell alike."""
    rng = random.Random(seed)
    uppers = ["a", "b", *rng.sample(FLAGS, 4)]
    net = random_net(rng, uppers, ["x", "y", "xy", ""], weights=(0, 0.5, 2, -1)[: rng.randint(1, 4)], cyclic=True)
    lookup = net._down
    for word in words("ab", 3):
        if (plain := lookup._depth_first.outputs(word, 500, 500)) is None:
            continue
        assert lookup._from_lattice(word).outputs == plain
        assert lookup._from_lattice(word, best=2).outputs == net.lookdown_weighted(word, best=2) == plain[:2]
        searched = lookup._searched(*lookup._depth_first.lattice(word, 1000), 1000, "")
        assert sorted(searched.outputs) == sorted(plain)


def test_the_best_answers_of_a_very_ambiguous_word():
    net = root('xa:ka Root "weight: 2" ; ya:ka Root "weight: 1" ; # ;')
    found = net.lookup_weighted("ka" * 80, best=2)
    assert (found, found.note) == ([("ya" * 80, 80), ("xa" + "ya" * 79, 81)], "")
    net.save("n.net")
    assert sh("lexfst lookup -n 1 n.net", "ka" * 80 + "\nka\n").stdout.split("\n")[2] == "ka\tya\t1.000000"
    assert sh("lexfst lookdown n.net -n1 -- -n").stdout == "-n\t-n+?\tinf\n\n"
    sh("lexfst lookup n.net -n 0 ka", status=2)


def test_the_best_of_endless_answers():
    net = root('a:0 Root "weight: 1" ; c:0 Root "weight: 5" ; b # ;')
    found = net.lookup("b", best=3)
    assert (found, found.endless, found.note) == (["b", "ab", "aab"], True, "")
    assert len(root('a:0 Root "weight: -1" ; b # ;').lookup("b")) == 100


def test_a_word_that_starts_like_an_option():
    root("-ness # ; -ja # ;").save("n.net")
    assert answers(sh("lexfst lookup n.net -ness -j 1 -ja").stdout) == {"-ness": {"-ness"}, "-ja": {"-ja"}}


def test_another_normal_form_comes_before_the_hint_of_a_blank():
    assert root("café%  # ; café # ;").lookup(unicodedata.normalize("NFD", "café ")) == ["café "]


@pytest.mark.parametrize("junk", [b"a\0b", b"caf\xe9", b"\0", b"\xf0\x9f"])
def test_a_bad_line_costs_no_other_its_answer(junk):
    root("elm # ;").save("n.net")
    write("text", b"elm\n" + junk + b"\nelm\n")
    done = sh("lexfst lookup n.net < text", status=1)
    assert [block.endswith("0.000000") for block in done.stdout.split("\n\n")[:-1]] == [True, False, True]
    assert done.stderr.startswith("<stdin>:2:")
    for corpus in ("text", "- < text"):
        assert sh(f"lexfst coverage n.net {corpus}", status=1).stdout.startswith("2 of 3 tokens")


def test_many_bad_lines_are_counted():
    root("elm # ;").save("n.net")
    done = sh("lexfst lookup n.net", b"\xe9t\xe9\n" * 50 + b"elm", status=1)
    assert (done.stderr.count("error:"), done.stdout.count("\n\n")) == (5, 51) and "50 lines in all" in done.stderr


def test_streams_in_the_api():
    net, expected = root("cat:kissa # ;"), b"kissa\tcat\t0.000000\n\nx\tx+?\tinf\n\n"
    for given in (io.BytesIO(b"kissa\r\nx"), [b"kis", b"sa\nx\n"], ["kissa", "x"], "kissa\nx\n"):
        assert b"".join(net.lookup_stream(given)) == expected
    with pytest.warns(UserWarning, match="<input>:2:1"):
        assert b"".join(net.lookdown_stream([b"cat\n\xff\n"])).startswith(b"cat\tkissa")


def test_a_failure_in_another_process_is_told():
    net = root("< [x:a | y:a]* > # ;")
    with lexfst.limits(states=20, results=5), pytest.raises(lexfst.LexfstError, match="states=20"):
        list(net.lookup_stream(["b\n" * 60_000 + "a" * 30], jobs=2))


def test_arguments_of_the_wrong_kind():
    net = root("a # ;")
    for word in (b"a", None, ["a"]):
        with pytest.raises(TypeError):
            net.lookup(word)
    with pytest.raises(ValueError):
        net.lookup("a", best=0)
    assert "not text" in str(failure(net.lookup, "\udce9"))
