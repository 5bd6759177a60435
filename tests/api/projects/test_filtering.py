"""The keys that make a project the finished analyser. Every command must see the same net."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from helpers import edit, failure, root, sh, write

import lexfst

LEXICON = """Multichar_Symbols +N +Noun +Sg +Pl +Sem/Ani +Err/Orth +Hom1 @P.F.x@ @R.F.x@
LEXICON Root
fox+N+Sem/Ani:fox Number ;
fox+N+Err/Orth:foks Number ;
bat+Hom1+N:bat Number ;
colour+N:colour Number ;
colour+N:color Number ; ! Dir/LR
thou+N:thou
    Number ; ! Dir/RL
LEXICON Number
+Sg:0 # ;
+Pl:%>s # ;
"""
RULES = 'Alphabet a b c e f h k l o r s t u x %> ;\nRules\n"Insert e" 0:e <=> x %> _ s ;\n'
PROJECT = """dialect = "xerox"
lexc = ["l.lexc"]
rules = ["r.twolc"]
output = "out.net"
tests = ["t.yaml"]
drop-entries = ["Dir/RL"]
analyse-only = ["Dir/LR"]
drop-paths = ["+Err/*"]
hide-tags = ["+Sem/*"]
optional-tags = ["+Hom1"]
delete-marks = [">"]
"""
FORMS = {"fox+N+Pl": ["foxes"], "bat+N+Pl": ["bats"], "bat+Hom1+N+Sg": ["bat"], "colour+N+Pl": ["colours"]}
ANALYSES = {"foxes": ["fox+N+Pl"], "colors": ["colour+N+Pl"], "foks": [], "thou": [], "fox>es": []}


@pytest.fixture(autouse=True)
def project(scratch):
    write("l.lexc", LEXICON)
    write("r.twolc", RULES)
    write("t.yaml", "Tests:\n  All:\n" + "".join(f"    {text}: {forms[0]}\n" for text, forms in FORMS.items()))
    write("lexfst.toml", PROJECT)


def add(line):
    write("lexfst.toml", Path("lexfst.toml").read_text() + f"\n{line}\n")


@pytest.mark.parametrize("make", [lexfst.build, lexfst.preview])
def test_the_net_and_its_preview(make):
    net = make(lexfst.load_project())
    assert {text: net.lookdown(text) for text in FORMS} == FORMS
    assert {text: net.lookup(text) for text in ANALYSES} == ANALYSES
    assert net.lookdown("fox+N+Sem/Ani+Pl") == []


def test_tests_check_all_and_hover_see_that_net():
    assert sh("lexfst test").stdout == "8 passed, 0 failed\n"
    assert "Single: 8, Multiple: 0, Failure: 0" in sh("lexfst check-all").stdout
    workspace = lexfst.Workspace(["."])
    workspace.edit("l.lexc", LEXICON)
    assert sorted(workspace.forms("l.lexc", 3, 1).text.split()) == ["fox", "fox+N+Pl", "fox+N+Sg", "foxes"]
    assert "drop-paths" in workspace.forms("l.lexc", 4, 1).text
    assert [item for check in workspace.checks() for item in check.diagnostics if item.severity == "error"] == []


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ("fox+N+Pl", "fox+N+Pl gives foxes.\n"),
        ("fox+N+Pl foxs", '"Insert e" (r.twolc:3) rejects the gap'),
        ("fox+N+Sem/Ani+Pl", "hide-tags has +Sem/Ani"),
        ("fox+N+Err/Orth+Sg", "drop-paths has its tag +Err/Orth"),
        ("fox+N+Du", "can come +Sg, +Pl; not +Du"),
        ("colour+N+Sg color", "only analysed, since one of its entries is marked Dir/LR"),
        ("colors", "colors is colour+N+Pl.\n"),
        ("foxs", 'The nearest word is foxes, which is fox+N+Pl.\nIt does not give foxs:\n  at 5: "Insert e"'),
        ("--word cat", "the lexicon may lack the word"),
    ],
)
def test_explain(arguments, verdict):
    assert verdict in sh(f"lexfst explain -q {arguments}").stdout


def test_the_account_of_a_word_has_its_entries_and_rules():
    account = sh("lexfst explain foxes").stdout
    assert "l.lexc:3" in account and '"Insert e" (r.twolc:3) forces 0:e' in account


def test_the_first_level_that_could_give_a_form_is_blamed():
    write("last.twolc", 'Alphabet a b e f o s t x %>:0 ;\nRules\n"Drop" %>:0 <=> _ ;\n')
    edit("lexfst.toml", '"r.twolc"', '"r.twolc", "last.twolc"')
    assert '"Insert e"' in sh("lexfst explain -q fox+N+Pl foxs").stdout
    write("rules.xfst", "define Insert [..] -> e || x %> _ s ;\nregex Insert ;\n")
    edit("lexfst.toml", '"r.twolc", "last.twolc"', '"rules.xfst"')
    assert "it would, but Insert" in sh("lexfst explain -q fox+N+Pl foxs").stdout


def test_filters_and_replaced_marks():
    write("rename.regex", '"+Noun" <- "+N" ;')
    write("plural.twolc", 'Alphabet %+Pl b a t ;\nRules\n"No bats" %+Pl /<= b a t ?* _ ;\n')
    add('filters = ["rename.regex", "plural.twolc"]\nreplace-marks = { "x" = "ks" }')
    net = lexfst.build(lexfst.load_project())
    assert (net.lookup("fokses"), net.lookup("bat") != [], net.lookup("bats")) == (["fox+Noun+Pl"], True, [])
    assert sh("lexfst explain -q fox+Noun+Pl").stdout == "fox+Noun+Pl gives fokses.\n"
    assert "a filter removes or changes it" in sh("lexfst explain -q fox+N+Pl").stdout


def test_the_flags_of_a_filter_hold_in_both_directions():
    filter_ = '"@P.F.x@" <- "+Sem/Ani" , "+Pl" "@R.F.x@" <- "+Pl" ;'
    net = lexfst.build(Path("l.lexc"), filters=write("animate.regex", filter_), delete_marks=">")
    assert (net.lookup("foxs"), net.lookup("bats")) == (["fox+N+Pl"], [])


def test_a_script_or_a_program_is_filtered_too():
    write("s.xfst", "read lexc l.lexc\n")
    write("p.fst", "fox<Sem>:<>\\>s\n")
    write("lexfst.toml", 'xfst = "s.xfst"\ndrop-entries = "Dir/RL"\nhide-tags = "+Sem/*"\ndelete-marks = ">"')
    assert sh("lexfst lookup foxs thou").stdout == "foxs\tfox+N+Pl\t0.000000\n\nthou\tthou+?\tinf\n\n"
    assert sh("lexfst explain -q fox+N+Pl").stdout == "fox+N+Pl gives foxs.\n"
    write("lexfst.toml", 'sfst = "p.fst"\nhide-tags = "<*>"\ndelete-marks = ">"')
    assert sh("lexfst lookup foxs").stdout == "foxs\tfox>s\t0.000000\n\n"
    add('analyse-only = "Dir/LR"')
    assert "needs the key lexc" in str(failure(lexfst.load_project))


@pytest.mark.parametrize("line", ['hide-tags = [""]', "replace-marks = []", 'replace-marks = { "" = "a" }'])
def test_bad_values(line):
    assert failure(lexfst.load_project, write("x.toml", f'lexc = "l.lexc"\n{line}')).place.line == 2


def test_a_changed_key_is_not_answered_from_the_cache():
    for old, new, word in [("Dir/RL", "none", "thou"), ("+Err/*", "+X", "foks"), ('[">"]', '["<"]', "fox>es")]:
        assert "+?" in sh("lexfst lookup", word).stdout
        edit("lexfst.toml", old, new)
        assert "+?" not in sh("lexfst lookup", word).stdout


def test_the_projects_net_is_the_default():
    Path("below").mkdir()
    os.chdir("below")
    assert sh("lexfst lookup foxes").stdout == "foxes\tfox+N+Pl\t0.000000\n\n"
    assert sh("lexfst lookdown bat+N+Pl -n 1").stdout == "bat+N+Pl\tbats\t0.000000\n\n"
    assert not Path("../out.net").exists()  # a preview has answered
    write("text", "Foxes, dogs.")
    assert sh("lexfst coverage text").stdout.startswith("1 of 2 tokens")
    assert sh("lexfst analyse text --format apertium").stdout == "^Foxes/fox+N+Pl$, ^dogs/*dogs$.\n"
    assert "foxes" in sh("lexfst suggest foxez -n 1").stdout and "foxes" in sh("lexfst paradigm fox").stdout
    assert sh("lexfst info").stdout == sh("lexfst info ../out.net").stdout
    edit("../l.lexc", "LEXICON Root", "LEXICON Root\ncat+N:cat Number ;")
    assert "cat+N+Pl" in sh("lexfst lookup", "cats").stdout
    assert lexfst.load_net("../out.net").lookup("cats") == ["cat+N+Pl"]


def test_a_named_net_goes_before_the_project():
    root("other # ;").save("saved")
    assert sh("lexfst lookup saved other").stdout == "other\tother\t0.000000\n\n"
    assert "cannot read 'typo.net'" in sh("lexfst lookup typo.net foxes", status=1).stderr
    Path("lexfst.toml").rename("other.toml")
    assert "fox+N+Pl" in sh("lexfst lookup other.toml foxes").stdout
    assert "cannot read 'foxes'" in sh("lexfst lookup foxes", status=1).stderr
    for command in ("lookup", "info", "analyse", "check-all", "coverage -"):
        assert "lexfst.toml" in sh(f"lexfst {command}", status=2).stderr


def test_tests_are_watched():
    with subprocess.Popen(
        ["lexfst", "test", "--watch"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            summaries = (line for line in process.stderr if "watching" in line)
            assert "all tests pass" in next(summaries)
            for old, new, summary in [
                ("bats", "batz", "some tests fail"),
                ("batz", "[", "could not run"),
                ("[", "bats", "pass"),
            ]:
                write("next", Path("t.yaml").read_text().replace(old, new)).replace("t.yaml")
                assert summary in next(summaries)
        finally:
            process.send_signal(signal.SIGINT)
