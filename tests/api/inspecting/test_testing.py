from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import edit, failure, lines, needs, sh, words, write

import lexfst


def test_the_example_passes_its_own_tests(turkish):
    assert sh("lexfst test sounds.twolc").stdout == "4 passed, 0 failed\n"
    assert sh("lexfst test nouns.lexc sounds.twolc nouns.yaml").stdout == "26 passed, 0 failed\n"


def test_a_failure_has_its_place_and_its_reason(turkish):
    edit("sounds.twolc", "[ :e | :i | :ö | :ü ]", "[ :i | :ö | :ü ]")
    text = sh("lexfst test nouns.lexc sounds.twolc nouns.yaml --junit out.xml", status=1).stdout
    assert "nouns.yaml:3:5: FAIL: generate ev+N+Pl+Loc\n  missing evlerde; unwanted evlarda\n" in text
    assert (
        'sounds.twolc:21:1: FAIL: accept ev^lAr / ev0ler\n  at 5: "Two-way harmony" (sounds.twolc:19) rejects'
        in text
    )
    assert "FAIL: reject ev^lAr / ev0lar" in text
    report = ElementTree.parse("out.xml")
    assert f"{len(report.findall('.//testcase')) - len(report.findall('.//failure'))} passed" in text


def verdicts(name, text, net):
    return [(outcome.name, outcome.problem) for outcome in lexfst.run_tests(write(name, text), net=net).outcomes]


def test_yaml_conventions():
    net = lexfst.compile_lexc("LEXICON Root\n1:no # ; 1:on # ; 2:no # ;")
    text = "Config:\n  x: y\nTests:\n  g:\n    1: off\n    1: [no, on]\n  h:\n    2: [~no]\n"
    assert [problem for _, problem in verdicts("a.yaml", text, net)] == ["", "", "", "unwanted no", "unwanted 2"]
    assert verdicts("a.gen.yaml", "Tests:\n  g:\n    1: no\n", net) == [("generate 1", "unwanted on")]
    assert verdicts("a.ana.yaml", "Tests:\n  g:\n    1: no\n", net) == [("analyse no", "")]
    assert failure(verdicts, "a.yaml", "Tests:\n  g: [\n", net).place.line == 2


def test_lexc_comment_conventions():
    net = lexfst.compile_lexc("LEXICON Root\nx:a%:b # ;")
    text = "!!€ early: skipped\n!!€one.ana: t\n!!€ a:b: x ! why\n!!€two: t\n!!$ a:b: x\nLEXICON Root\n"
    assert verdicts("a.lexc", text, net) == [
        ("analyse a:b", ""),
        ("generate x", "unwanted a:b"),
        ("analyse a:b", "unwanted x"),
    ]
    assert lexfst.run_tests(Path("a.lexc"), net=net, name="one").failures == []


def test_pair_files_against_compiled_rules(turkish):
    write("more.pairtest", "! a comment\n\nk i t a B:b ^:0 I:ı\nk i t a B:b\n")
    sh("lexfst twolc sounds.twolc -o sounds.rules")
    text = sh("lexfst test sounds.rules more.pairtest", status=1).stdout
    assert (
        text == "more.pairtest:4:1: FAIL: accept k i t a B:b\n"
        '  "Softening" rejects it at the end of the word\n1 passed, 1 failed\n'
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\n", "need rules"),
        ("Tests:\n  g:\n    a: b\n", "need a net"),
        ("Alphabet a ; Rules\n!!€ a\n", "no partner"),
        ("", "no tests"),
    ],
)
def test_what_cannot_be_run_is_an_error(text, message):
    assert message in str(failure(lexfst.run_tests, text))


@needs("hfst-pair-test")
def test_verdicts_agree_with_hfst_pair_test():
    grammar = write("g.twolc", 'Alphabet a b a:b c:0 ;\nRules\n"r" a:b <=> _ \\a ;\n"s" 0:a <=> b _ c: ;\n')
    pairs = dict(zip("123456", ["a", "a:b", "b", "c:0", "0:a", "z"], strict=True)) | {"7": "b:a"}
    strings = [" ".join(map(pairs.get, word)) for word in words(pairs, 3)[1:]]
    write("t.pairtest", lines(strings))
    theirs = sh("hfst-twolc -q g.twolc -o g.hfst && hfst-pair-test g.hfst < t.pairtest", status=1).stdout
    ours = lexfst.run_tests([grammar, Path("t.pairtest")], dialect="hfst").failures
    assert [f"FAIL: {o.name[7:]} REJECTED" for o in ours] == [
        line for line in theirs.split("\n") if line.startswith("FAIL")
    ]


CATS = "Multichar_Symbols +Pl +Sg\nLEXICON Root\ncat+Pl:cats # ; cat+Sg:cat # ;"


@pytest.mark.parametrize(
    ("line", "problems"),
    [
        ("cat+Pl: []", ["unwanted cats"]),
        ("dog+Pl: []", [""]),
        ("cat+Pl: [cats, ~cates]", ["", "", ""]),
        ("~cat+Pl: cats", ["unwanted cats", "unwanted cat+Pl"]),
        ("~dog+Pl: cats", ["", ""]),
        ("~cat+Pl: ~cats", ["", ""]),
        ("cat+Pl: ~cates", ["unwanted cats", ""]),  # the runner allows no form that is not listed
        ("<<: {cat+Pl: cat}", ["missing cat; unwanted cats", "missing cat+Pl; got cat+Sg"]),
    ],
)
def test_yaml_lines_are_judged_as_giellalts_runner_judges_them(line, problems):
    found = verdicts("a.yaml", f"Tests:\n  g:\n    {line}\n", lexfst.compile_lexc(CATS))
    assert [problem.partition("\n")[0] for _, problem in found] == problems


def test_lines_that_are_not_run_draw_warnings():
    text = "Tests:\n  g:\n    a: b\n  g:\n    cat+Pl: x\n    cat+Pl: cats\n    cat+Pl: cats\nh:\n  a: b\n"
    run = lexfst.run_tests(write("a.yaml", text), net=lexfst.compile_lexc(CATS))
    assert (run.failures, [item.place.line for item in run.warnings]) == ([], [2, 5, 8])


def test_a_comment_that_is_no_test_draws_a_warning():
    run = lexfst.run_tests(f"!!€n: t\n!!€ cats:cat+Pl\n!!€ cat: cat+Sg\n{CATS}")
    assert (len(run.outcomes), [(item.kind, item.place.line) for item in run.warnings]) == (
        2,
        [("skipped-test", 2)],
    )


def test_a_name_picks_a_title_or_a_net():
    net = lexfst.compile_lexc(CATS)
    files = [write(f"n_{x}.gen.yaml", "Tests:\n  One:\n    a: b\n  Two:\n    c: d\n") for x in ("norm", "desc")]
    assert [o.name for o in lexfst.run_tests(files, net=net, name="Two").outcomes] == ["generate c"] * 2
    assert {o.place.file for o in lexfst.run_tests(files, net=net, name="desc").outcomes} == {"n_desc.gen.yaml"}
    assert "Did you mean norm?" in str(failure(lexfst.run_tests, files, net=net, name="nrom"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", "tests:\n  g:\n    a: b\n"),
        ("a.txt", "tests:\n  g:\n    a: b\n"),
        ("a.yaml", "Tests:\n  g:\n"),
        ("a.yaml", "Tests:\n  g:\n    a: ~\n"),
        ("a.tsv", "a\tb\n"),
        ("a.csv", "e v\nev+N+Pl,evler\n"),
        ("a.pairtest", "evler\n"),
        ("a.pairtest", "! nothing yet\n"),
    ],
)
def test_a_file_without_tests_is_an_error_even_beside_good_ones(turkish, name, text):
    files = [Path("nouns.lexc"), Path("sounds.twolc"), write(name, text)]
    assert failure(lexfst.run_tests, files).place.file == name


def test_compiled_rules_and_nets_are_levels_of_what_is_tested(turkish):
    sh("lexfst twolc sounds.twolc -o sounds.rules")
    assert sh("lexfst test nouns.lexc sounds.rules nouns.yaml").stdout == "22 passed, 0 failed\n"
    lexfst.compile_lexc("LEXICON Root\ncats:kats # ;").save("spelling.net")
    write("cats.lexc", CATS)
    write("cats.yaml", "Tests:\n  g:\n    cat+Pl: kats\n")
    assert sh("lexfst test cats.lexc --rules spelling.net cats.yaml").stdout == "2 passed, 0 failed\n"
