import subprocess
import unicodedata

from helpers import answers, lines, root, sh, write

import lexfst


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


def test_endless_input_and_a_closed_pipe(turkish):
    turkish.save("n.net")
    done = sh(
        "ulimit -v 600000; yes evde | lexfst lookup n.net | head -n 6000000 | tail -n 2; exit ${PIPESTATUS[1]}"
    )
    assert (done.stdout, done.stderr) == ("evde\tev+N+Loc\t0.000000\n\n", "")
