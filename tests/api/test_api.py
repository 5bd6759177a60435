import itertools
import pickle
import shutil
import sys
from pathlib import Path

import pynini
import pytest
from helpers import EXAMPLES, ROOT, failure, root, sh, write
from pynini.lib import byte, rewrite

import lexfst


def test_every_public_name_resolves():
    assert [name for name in lexfst.__all__ if getattr(lexfst, name) is None] == []
    assert not hasattr(lexfst, "nothing")


def test_fst_is_pyninis_and_a_copy(turkish):
    fst = turkish.fst
    assert isinstance(fst, pynini.Fst) and fst.verify() and fst.num_states() == turkish.states
    assert lexfst.Net(fst).lookup("evi") == ["ev+N+Acc"]
    fst.delete_states()
    assert turkish.fst.num_states() == turkish.states


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_to_pynini_and_back(token_type):
    net = root('@P.F.a@ж+N:@P.F.a@日本 # "weight: 2" ; @R.F.b@x # ;', "Multichar_Symbols +N @P.F.a@ @R.F.b@")
    fst = net.to_pynini(token_type)
    with pynini.default_token_type(token_type):
        assert rewrite.rewrites("ж+N", fst) == ["日本"] and pynini.compose("x", fst).num_states() == 0
    assert lexfst.Net(fst, token_type).lookup_weighted("日本") == [("ж+N", 2.0)]


def test_unknown_symbols_need_an_alphabet_in_pynini():
    net = root("< ?+ > # ;")
    assert "alphabet=" in str(failure(net.to_pynini))
    assert rewrite.top_rewrite("éa", net.to_pynini(alphabet="aé")) == "éa"


def test_a_byte_rewrite_rule_copies_any_character():
    rule = pynini.cdrewrite(pynini.cross("é", "ë"), "", "a", pynini.closure(byte.BYTE))
    assert lexfst.Net(rule).lookdown("éaéè日😀") == ["ëaéè日😀"]
    assert list(lexfst.compose(root("x:жéa # ;"), rule)) == [("x", "жëa")]


def test_bracketed_names_are_symbols_and_code_points_are_not_bytes():
    assert "+Pl:s" in lexfst.Net(pynini.cross("[+Pl]", "s")).labels
    assert "utf8" in str(failure(lexfst.Net, pynini.accep("café", token_type="utf8")))


def test_pairs_are_lazy_and_shortest_first():
    assert list(itertools.islice(root("< a:b* c > # ;"), 3)) == [("c", "c"), ("ac", "bc"), ("aac", "bbc")]


def test_random_words_are_words(turkish):
    assert len(turkish.random(9, seed=1)) == 9 and set(turkish.random(50)) <= set(turkish)


def test_pickling(turkish):
    rules = lexfst.compile_twolc(Path("sounds.twolc"))
    turkish.lookup("ev")
    net, again, error = pickle.loads(pickle.dumps((turkish, rules, failure(root, ";"))))
    assert (net.lookup("evi"), net.warnings) == (["ev+N+Acc"], turkish.warnings)
    assert (again.generate("renK^I"), again.conflicts, error.place.line) == (["rengi"], rules.conflicts, 3)


def test_the_library_is_silent(turkish, capfd):
    root("a Gone ; < a:0* > # ;").lookup("")
    failure(lexfst.load, "absent")
    assert capfd.readouterr() == ("", "")


def test_a_misspelt_option_is_a_type_error():
    with pytest.raises(TypeError, match="dialekt"):
        root("a # ;", dialekt="hfst")


def test_files_saved_by_the_first_release_still_open():
    net, rules = (lexfst.load(ROOT / "tests/fixtures" / name) for name in ("format1.net", "format1.rules"))
    assert (net.lookup_weighted("qs"), net.lookdown("ox+Pl")) == ([("q+Pl", 1.5)], ["oxen"])
    assert (rules.names, rules.generate("ti"), rules.generate("k")) == (["t to s", "final i"], ["si"], ["ki"])


def test_pickles_made_by_the_first_release_still_open():
    net, rules, error = pickle.loads((ROOT / "tests/fixtures/format1.pickle").read_bytes())
    assert (net.lookup("oxen"), net.files, net.missed) == (["ox+Pl"], (Path("old.lexc"),), ())
    assert "[undefined-continuation]" in str(net.warnings[0]) and error.place.line == 2
    assert (rules.names, rules.conflicts[0].outcome) == (["t to s", "t to c"], "second wins")
    assert (rules.generate("nti"), lexfst.compose(net, rules).lookdown_weighted("ti")) == (["nci"], [("si", 2.0)])


def test_the_dask_example_on_a_loopback_cluster(turkish):
    pytest.importorskip("distributed")
    turkish.save("n.net")
    shutil.copy(EXAMPLES / "dask_corpus.py", ".")
    write("1.txt", "Evde evde, RENGİ\n")
    write("2.txt", "evde, yok rengi, evde, evde\n")
    counts = sh(f"{sys.executable} dask_corpus.py n.net '*.txt'").stdout
    assert counts == "5 ev+N+Loc\n4 ,+?\n2 renk+N+Acc\n1 yok+?\n"
