"""check-all, coverage, diff, draw and info."""

import json
from pathlib import Path
from xml.etree import ElementTree

from helpers import BUILD, edit, failure, linux_only, needs, root, sh, write

import lexfst

RULES = 'Alphabet a b a:b c:d ; Rules "r" a:b => _ b ; "s" c:d => a _ ;'


def test_check_all_sorts_words_and_obeys_flags():
    source = root("a # ; ab # ; c # ; z@R.F@ # ;", "Multichar_Symbols @R.F@")
    check = lexfst.check_all(source, lexfst.compose(source, RULES), singles=True)
    assert list(check) == [("a", ["a"]), ("ab", ["ab", "bb"]), ("c", [])]
    assert (check.words, check.single, check.multiple, check.failure, check.outputs) == (3, 1, 1, 1, 3)


def test_check_all_finds_the_shortest_failures_of_a_cyclic_lexicon():
    write("l.lexc", "LEXICON Root\na Root ; c Root ; # ;")
    write("r.twolc", RULES)
    lines = sh("lexfst check-all l.lexc --rules r.twolc --most 3", status=1).stdout.splitlines()
    assert "up to 3" in lines[0] and lines[-1] == "Failure: infinitely many"
    assert [line.split()[0] for line in lines[1:4]] == ["c", "ca", "cc"]


def test_check_all_succeeds_when_nothing_is_lost(turkish):
    sh(f"{BUILD} && lexfst lexc nouns.lexc -o source.net")
    assert "Single: 220, Multiple: 0, Failure: 0" in sh("lexfst check-all source.net nouns.net").stdout


@linux_only
def test_check_all_streams():
    """A list of these half a million words would not fit beside the program."""
    root("< [a|b|c]^12 > # ;").save("n.net")
    done = sh("ulimit -v 120000; lexfst check-all n.net n.net --singles | tail -n 2")
    assert done.stdout.startswith("Single: 531441,")


def test_coverage(turkish):
    turkish.save("n.net")
    write("text", "Evde, “kitabı” yok!\nyok - var evde\n")
    assert sh("lexfst coverage n.net text --top 1").stdout == "3 of 6 tokens analysed (50.0%)\n       2 yok\n"
    assert json.loads(sh("lexfst coverage n.net - --json < text").stdout)["unknown"] == {"yok": 2, "var": 1}


def test_diff_lists_the_shortest_changes(turkish):
    turkish.save("old.net")
    edit("sounds.twolc", "B:b | K:ğ", "K:ğ")
    text = sh(f"{BUILD} && lexfst diff old.net nouns.net --most 1", status=1)
    assert text.stdout in ("kitap+N+Acc\n  - kitabı\n  + kitapı\n", "kitap+N+Dat\n  - kitaba\n  + kitapa\n")
    assert "more changes" in text.stderr
    sh("lexfst diff old.net old.net")


def test_diff_ignores_alignment():
    assert lexfst.diff(root("ab:c # ; x:y # ;"), root("ab:0c # ; x:z # ;")) == [("x", ["y"], ["z"])]


@needs("dot")
def test_symbols_stay_text_in_a_drawing():
    names = ["<b>", "&amp;", "\\N", '"', "a\\"]
    net = root(
        "".join(f"{''.join('%' + c for c in name)} Root ;\n" for name in names) + "# ;",
        "Multichar_Symbols " + " ".join(names),
    )
    texts = {node.text for node in ElementTree.fromstring(net._repr_svg_()).iter() if node.tag.endswith("text")}
    assert texts == {*names, "0"}


@needs("dot")
def test_draw_rules_and_continuation_classes(turkish):
    sh("lexfst draw sounds.twolc --rule Devoicing -o rule.png")
    assert Path("rule.png").read_bytes().startswith(b"\x89PNG")
    assert "Two-way harmony" in sh("lexfst draw sounds.twolc --rule 1").stdout
    assert "label=Owner" in sh("lexfst draw nouns.lexc").stdout


def test_a_large_net_is_not_drawn(turkish):
    assert "too large to read" in str(failure(lexfst.draw, turkish, max_nodes=10))
    assert root("a" * 500 + " # ;")._repr_svg_() is None


def test_info_counts_exactly():
    root("< [a|b]^100 > # ;").save("big.net")
    root("< a* > # ;").save("loop.net")
    assert json.loads(sh("lexfst info --json big.net").stdout)["paths"] == 2**100
    assert json.loads(sh("lexfst info --json loop.net").stdout)["paths"] is None
    assert "cyclic" in sh("lexfst info loop.net").stdout


def compounds(endings):
    """Parts that agree in two dozen features, so that the flags cannot be compiled away."""
    features = [f"F{letter}" for letter in "abcdefghijklmnopqrstuvwx"]
    flags = " ".join(f"@U.{feature}.{value}@" for feature in features for value in "ab")
    parts = "".join(f"@U.{feature}.{value}@{feature}{value} Root ;\n" for feature in features for value in "ab")
    return root(parts + endings, f"Multichar_Symbols {flags}")


def test_check_all_goes_through_flags_that_cannot_be_compiled_away():
    source, result = compounds("x # ; y # ;"), compounds("x # ;")
    with lexfst.limits(states=5000):
        whole, lacking = (lexfst.check_all(source, net, limit=3) for net in (source, result))
        assert (list(whole), whole.failure, whole.note) == ([], 0, "")
        found = [word for word, _ in lacking]
    assert found[0] == "y" and len(found) == 3 and all(word.endswith("y") for word in found)
    assert "may be more" in lacking.note


def test_diff_goes_through_flags_that_cannot_be_compiled_away():
    old, new = compounds("x:y # ;"), compounds("x:z # ;")
    with lexfst.limits(states=5000):
        changes = lexfst.diff(old, new, limit=3)
    assert changes[0] == ("x", ["y"], ["z"]) and len(changes) == 3 and "more changes" in changes.note
