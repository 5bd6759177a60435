"""What users have from the first release still works. The fixtures were made by it; never make them again."""

import pickle
import shlex
import sys

import pytest
from helpers import ROOT, sh, write

import lexfst

STAND_INS = [
    *("hfst-lexc", "hfst-twolc", "hfst-compose-intersect", "hfst-lookup", "hfst-pair-test"),
    *("fst-compiler", "fst-compiler-utf8", "fst-generate", "fst-infl", "fst-mor", "fst-print"),
]


def unpickled(name):
    return pickle.loads((ROOT / f"tests/fixtures/release1-{name}.pickle").read_bytes())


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
