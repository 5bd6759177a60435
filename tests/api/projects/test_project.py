"""lexfst.toml, and `lexfst init`."""

import os
from pathlib import Path

import pytest
from helpers import EXAMPLES, ROOT, failure, sh, write

import lexfst
from lexfst.projects.settings import KEYS

LEXICON = "LEXICON Root\na # ;\n"
RULES = "Alphabet a ;\nRules\n"


def names(paths):
    return [path.as_posix() for path in paths]


def test_every_key():
    for name in ("root.lexc", "a/z.lexc", "a/b/c.lexc", "[x].lexc", ".old/no.lexc", "r.twolc", "t.yaml"):
        write(name, "")
    write(
        "lexfst.toml",
        '\ufefflexc = ["root.lexc", "[x].lexc", "**/*.lexc"]\r\nrules = ["r.twolc", "r.twolc", "*.twolc"]\r\n'
        'tests = "t.yaml"\ntest-name = "gt"\noutput = "out/x.net"\ndialect = "hfst"\nencoding = "cp1251"\n'
        'resolve = true\nwerror = false\nsilence = ["unused-set"]\nmake = false\nlexicon-comments = true\n'
        "limits = { rule-states = 9, results = 3 }\n",
    )
    os.chdir("a")
    project = lexfst.find_project()
    assert names(project.lexc) == ["../root.lexc", "../[x].lexc", "../a/b/c.lexc", "../a/z.lexc"]
    assert names([*project.rules, *project.tests, project.output]) == ["../r.twolc"] * 2 + [
        "../t.yaml",
        "../out/x.net",
    ]
    assert (project.test_name, project.make, project.lexicon_comments) == ("gt", False, True)
    assert project.limits == {"rule_states": 9, "results": 3}
    assert project.options == {
        "dialect": "hfst", "encoding": "cp1251", "resolve": True, "werror": False, "silence": ("unused-set",)
    }  # fmt: skip


def test_every_key_is_documented():
    page = (ROOT / "docs/projects.md").read_text("utf-8")
    assert [key for key in KEYS if f"| `{key}` |" not in page and f"| `[{key}]` |" not in page] == []


@pytest.mark.parametrize(
    ("rest", "place", "words"),
    [
        ('# dialcet = 1\n"dialcet" = "hfst"', "3:1", "Did you mean dialect?"),
        ('rules = [\n  "r.twolc",  # "x"\n  \'gone.twolc\',\n]', "4:3", "no file 'gone.twolc'"),
        ('tests = ["""r.twolc""", "*.yaml"]', "2:25", "no file matches"),
        ('tests = ["."]', "2:10", "not a file"),
        ('tests = ["a\\u0000"]', "2:10", "NUL"),
        ('dialect = "hsft"', "2:11", "no dialect"),
        ('encoding = "klingon"', "2:12", "no text encoding"),
        ('silence = ["unused-set", "unused"]', "2:26", "no warning"),
        ("rules = [1]", "2:1", "list of strings"),
        ('werror = "yes"', "2:1", "true or false"),
        ('output = "./a.lexc"', "2:10", "would be lost"),
        ('sfst = "a.lexc"', "2:1", "cannot stand beside"),
        ("[limits]\nresults = 1\nstate = 5", "4:1", "Did you mean states?"),
        ("limits = { results = 1, states = 0 }", "2:25", "whole number"),
        ("limits.states = true", "2:8", "whole number"),
        ('[limits]\noutput = "x"', "3:1", "Move it above"),
        ("[[build]]\nlexc = 1", "2:3", "no key 'build'"),
        ("\ndialect = hfst", "3:11", "not valid TOML"),
        ("dialect = “hfst”", "2:11", "straight quote"),
        ("tests = " + "[" * 5000, "2:109", "nests too deeply"),
    ],
    ids=range(20),
)
def test_a_mistake_gets_its_line(rest, place, words):
    write("a.lexc", LEXICON)
    write("r.twolc", RULES)
    write("lexfst.toml", f'lexc = ["a.lexc"]\n{rest}\n')
    (found,) = failure(lexfst.load_project).diagnostics
    assert str(found.place) == f"lexfst.toml:{place}"
    assert words in str(found)


def test_no_project_and_no_source():
    assert lexfst.find_project() is None
    assert "lexfst init" in str(failure(lexfst.load_project))
    assert "names no source" in str(failure(lexfst.load_project, write("lexfst.toml", "")))


@pytest.mark.parametrize("example", sorted(path.parent.name for path in EXAMPLES.glob("*/lexfst.toml")))
def test_init_finds_what_an_example_has(example):
    sh(f"cp -r {EXAMPLES / example}/. .")
    written = lexfst.load_project()
    assert "exists already" in sh("lexfst init", status=1).stderr
    sh("lexfst init --force && mkdir below && cd below && lexfst build && lexfst lint")
    found = lexfst.load_project()
    assert (found.sources, found.tests, found.output) == (written.sources, written.tests, written.output)
    assert lexfst.load_net(found.output).arcs


def test_init_knows_giellalt():
    home = "lang-xyz/src/fst/morphology"
    for name in ("root", "stems/nouns", "stems/unused", "affixes/nouns", "clitics"):
        write(f"{home}/{name}.lexc", LEXICON)
    write(f"{home}/phonology.twolc", RULES)
    write("lang-xyz/src/fst/test/gt-norm-yamls/N_gt-norm.yaml", "Tests:\n")
    makefile = (
        "SOME=stems/nouns.lexc \\\n\t$(srcdir)/affixes/nouns.lexc # stems/unused.lexc\nSOME+=$(SOME) clitics.lexc\n"
    )
    write(
        f"{home}/Makefile.am",
        makefile + "GT_LEXC_SRCS=\\\n $(SOME)\nGENERATED_LEXC_SRCS=made/$(LANG)-digits.lexc\n",
    )
    project = lexfst.load_project(lexfst.init_project("lang-xyz"))
    assert names(path.relative_to(home) for path in project.sources) == [
        "root.lexc", "stems/nouns.lexc", "affixes/nouns.lexc", "clitics.lexc", "phonology.twolc"
    ]  # fmt: skip
    assert (project.options["dialect"], project.output) == ("hfst", Path("lang-xyz/xyz.net"))
    assert "digits.lexc" in project.file.read_text()


def test_init_knows_apertium():
    for name in ("xyz.lexc", "xyz.guesser.lexc", "xyz.twol", "xyz.twoc"):
        write(f"apertium-xyz.{name}", LEXICON)
    write(".deps/xyz.LR.lexc", LEXICON)
    project = lexfst.load_project(lexfst.init_project())
    assert names([*project.sources, project.output]) == [
        "apertium-xyz.xyz.lexc",
        "apertium-xyz.xyz.twol",
        "xyz.net",
    ]
    assert (project.options["dialect"], names(project.options["filters"])) == ("hfst", ["apertium-xyz.xyz.twoc"])
    assert "xyz.guesser.lexc" in project.file.read_text()


def test_init_puts_declarations_first_and_writes_any_name():
    write('a "b" [c].lexc', "LEXICON B\n# ;\n")
    write("root.lexc", "LEXICON Root\n+X B ;\n")
    write("tags.lexc", "Multichar_Symbols +X\n")
    write("zother.lexc", LEXICON)
    assert names(lexfst.load_project(lexfst.init_project()).lexc) == ["tags.lexc", "root.lexc", 'a "b" [c].lexc']


def test_init_without_a_grammar_writes_nothing():
    assert "found no grammar" in str(failure(lexfst.init_project))
    assert not Path("lexfst.toml").exists()


def matched(pattern):
    return names(lexfst.load_project(write("lexfst.toml", f'lexc = ["{pattern}"]')).lexc)


def test_patterns():
    for name in ("a.lexc", ".b.lexc", "x/c.lexc", "x/y/d.lexc", "x-z/e.lexc", ".h/f.lexc"):
        write(name, "")
    Path("link").symlink_to("x/y")
    assert matched("*/*.lexc") == ["link/d.lexc", "x-z/e.lexc", "x/c.lexc"]
    assert matched("**/*.lexc") == matched("./**/**//*.lexc") == ["a.lexc", "x-z/e.lexc", "x/c.lexc", "x/y/d.lexc"]
    assert matched("**/y/[a-d].lex?") == matched("x/**/d.lexc") == ["x/y/d.lexc"]
    assert (matched(".*.lexc"), matched(".*/*")) == ([".b.lexc"], [".h/f.lexc"])
    assert matched(f"{Path.cwd()}/x/*") == [f"{Path.cwd()}/x/c.lexc"]


@pytest.mark.parametrize("step", ["*/", "*/../p/", "**/*/"])
def test_a_pattern_with_very_many_ways_to_one_file(step):
    """Each step could go through either of two links."""
    os.chdir(write("p/a.lexc", LEXICON).parent)
    for name in ("one", "two"):
        Path(name).symlink_to(".")
    assert [Path(name).resolve() for name in matched(step * 35 + "*.lexc")] == [Path("a.lexc").resolve()]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('tests = ["' + "**/" * 2000 + '*.yaml"]', "limit of 200 folders"),
        ('tests = ["' + "*/" * 2000 + '*.yaml"]', "limit of 200 folders"),
        ('output = "' + "a/" * 100_000 + '"', "limit of 200 folders"),
        ('tests = ["' + "[" * 100_000 + '"]', "limit of 4096 characters"),
        ('tests = ["' + "*a" * 2000 + 'b"]', "no file matches"),
        ("a." * 100_000 + "a = 1", "limit of 100 levels"),
        ("[" + "'a' . " * 100_000 + "a]", "limit of 100 levels"),
        ("limits = " + "{ a = " * 5000, "limit of 100 levels"),
        ("limits.states = " + "9" * 1_000_000, "limit of 1000 characters"),
        ('tests = "' + '\\"' * 100_000, "not valid TOML"),
    ],
    ids=range(10),
)
def test_an_outsize_line_is_refused(line, words):
    write("a.lexc", LEXICON)
    write("a" * 200, "")
    write("lexfst.toml", f'lexc = ["a.lexc"]\n{line}')
    (found,) = failure(lexfst.load_project).diagnostics
    assert found.place.line == 2 and words in found.message


def test_the_places_of_a_long_line_share_its_text():
    write("lexfst.toml", "lexc = [" + '"x", ' * 1000 + "]")
    places = [item.place for item in failure(lexfst.load_project).diagnostics]
    assert [place.column for place in places] == list(range(9, 5009, 5))
    assert len({id(place.text) for place in places}) == 1
