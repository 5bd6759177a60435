"""What users have from earlier releases still works. The fixtures were made by those; never make them again."""

import pickle
import shlex
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest
from helpers import ROOT, sh, write

import lexfst
from lexfst._moved_modules import NEW_NAMES
from lexfst.cli.shims import dispatch

STAND_INS = [
    *("hfst-lexc", "hfst-twolc", "hfst-compose-intersect", "hfst-lookup", "hfst-pair-test"),
    *("fst-compiler", "fst-compiler-utf8", "fst-generate", "fst-infl", "fst-mor", "fst-print"),
]
FIXTURES = ROOT / "tests/fixtures"


def unpickled(name, release=1):
    return pickle.loads((FIXTURES / f"release{release}-{name}.pickle").read_bytes())


def test_a_pickled_net():
    net = unpickled("net")
    assert (net.lookup_weighted("baa"), net.sublexicons, net.files) == ([("ba+Pl", 1.5)], (("Root", 3),), ())
    (warning,) = net.warnings
    assert isinstance(warning, lexfst.Diagnostic) and str(warning).startswith("<lexc>:5:3: warning: there is no")


def test_a_pickled_rule_set():
    rules = unpickled("rules")
    assert (rules.names, rules.generate("ba"), rules.generate("aa")) == (["after b", "after c"], ["bb"], ["aa"])
    (conflict,) = rules.conflicts
    assert isinstance(conflict, lexfst.Conflict) and [place.line for place in conflict.places] == [3, 4]
    assert [warning.kind for warning in rules.warnings] == ["resolved-conflict"]


@pytest.mark.parametrize("again", [lambda rules: rules, lambda rules: pickle.loads(pickle.dumps(rules))])
def test_old_pickles_compose_and_are_saved(again):
    rules = again(unpickled("rules"))
    rules.save("rules")
    for level in (rules, lexfst.load("rules")):
        assert sorted(lexfst.compose(again(unpickled("net")), level)) == [("ba+Pl", "bba"), ("ca", "cb")]


def test_a_folder_of_stand_ins():
    for name in STAND_INS:
        script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m lexfst.cli.shims {name} "$@"\n'
        write(f"old/{name}", script).chmod(0o755)
    write("l.lexc", "LEXICON Root\nba # ;\n")
    write("r.twolc", 'Alphabet a b ;\nRules\n"r" a:b <=> b _ ;\n')
    write("p.fst", "a:b c\n")
    sh("old/hfst-lexc l.lexc -o l && old/hfst-twolc r.twolc -o r && old/hfst-compose-intersect l r -o n")
    assert sh("old/hfst-lookup -q n", "ba\n").stdout == "ba\tbb\t0.000000\n\n"
    sh("old/hfst-pair-test r", "b a:b\n")
    sh("old/fst-compiler p.fst p.a && old/fst-compiler-utf8 p.fst p.a")
    assert sh("old/fst-infl -q p.a", "bc\n").stdout == "> bc\nac\n"
    assert "ac\n" in sh("old/fst-mor p.a", "bc\n").stdout
    assert "\ta\tb\n" in sh("old/fst-print p.a").stdout and "c" in sh("old/fst-generate p.a").stdout


def test_the_pickles_and_the_rule_set_of_the_second_release():
    net, rules = unpickled("net", 2), unpickled("rules", 2)
    assert net.lookup_weighted("baa") == [("ba+Pl", 1.5)] and net.warnings[0].place.line == 5
    assert [place.line for place in rules.conflicts[0].places] == [3, 4]
    for level in (rules, lexfst.load(FIXTURES / "format2.rules")):
        assert level.names == ["after b", "after c", "first"]
        assert sorted(net @ level) == [("ba+Pl", "bba"), ("ca", "cb")]


@pytest.mark.parametrize("old", NEW_NAMES)
def test_an_old_module_name_gives_the_same_classes(old):
    then, now = import_module(old), import_module(NEW_NAMES[old])
    classes = {name: value for name, value in vars(now).items() if isinstance(value, type)}
    assert hasattr(now, "__path__") or classes
    assert {name: getattr(then, name) for name in classes} == classes


def test_the_project_file_of_the_second_release(turkish):
    shutil.copy(FIXTURES / "release2-lexfst.toml", "lexfst.toml")
    sh("lexfst build && lexfst test")
    assert lexfst.load("nouns.net").lookup("kitabı") == ["kitap+N+Acc"]


@pytest.mark.parametrize("under_make", ["", "MAKELEVEL=1; export MAKELEVEL; "])
def test_the_stand_ins_of_the_second_release(under_make):
    """The fixture is its script for hfst-lexc, with PACKAGE and PYTHON in the place of two paths."""
    package = Path(lexfst.__file__).parent
    script = (FIXTURES / "release2-stand-in.sh").read_text()
    script = script.replace("PACKAGE", shlex.quote(str(package))).replace("PYTHON", shlex.quote(sys.executable))
    names = (FIXTURES / "release2-stand-ins.txt").read_text().split()
    for name in names:
        write(f"old/{name}", script.replace("hfst-lexc", name)).chmod(0o755)
    assert (package / "cli/shims/courier").is_file() and set(names) <= dict(dispatch.commands()).keys()
    line = "echo 'a:b c' | old/hfst-regexp2fst | old/hfst-invert | old/hfst-fst2strings"
    assert sh(under_make + line).stdout == "bc:ac\n"
