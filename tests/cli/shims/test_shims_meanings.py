"""Points on which a stand-in has its own command's meaning. The real commands, if there, confirm each."""

import shutil

import pytest
from helpers import needs, sh, write

from lexfst.cli.shims.install import install

LEXICON = 'LEXICON Root\nup # "weight: 2" ;\nup # "weight: 1" ;\ndown # "weight: 3" ;\n'
LOOP = "0\t1\tm\tn\t3\n0\t2\tm\tn\t2\n1\t1\to\to\n2\t2\to\to\n1\n2\n"
DISALLOWING = 'regex "@N.F.a@" [m "@D.F.b@" | m:n "@D.F.a@"] ;'
OPTIMIZED = "hfst-regexp2fst | hfst-fst2fst -w -o n"


def foma(expression, word, direction="-i"):
    save = f"foma -q -e 'regex {expression} ;' -e 'save stack n' -s > /dev/null"
    return f"{save}; echo '{word}' | flookup -x {direction} n"


# a line for the shell, and the lines that it prints, in any order and with blanks for tabs
CASES = [
    # Weights
    ("hfst-lexc -q lexicon | hfst-fst2strings -w", "down 3, up 1"),
    ("hfst-lexc -q lexicon | hfst-fst2strings -N 2", "down, up"),
    ("hfst-txt2fst loop | hfst-minimize | hfst-fst2strings -w -c 0", "m:n 2"),
    ("hfst-txt2fst loop | hfst-determinize | hfst-fst2strings -w -c 0", "m:n 2"),
    ("hfst-txt2fst loop | hfst-minimize -E | hfst-fst2strings -w -c 0", "m:n 2, m:n 3"),
    ("echo 'm::1 n | m n::2' | hfst-regexp2fst | hfst-fst2strings -w", "mn 1"),
    ("echo 'm n::2 | o' | hfst-regexp2fst | hfst-reweight -A -S m -b 3 | hfst-fst2strings -w", "mn 6, o 0"),
    ("printf 'mn\\t2\\n' | hfst-strings2fst | hfst-reweight -A -S m -b 3 | hfst-fst2strings -w", "mn 2"),
    (
        "printf 'mn\\t2\\n' | hfst-strings2fst | hfst-minimize | hfst-reweight -A -S m -b 3 | hfst-fst2strings -w",
        "mn 6",
    ),
    (
        "hfst-xfst -q -e 'regex m n::2 | o;' -E 'save stack n'; hfst-reweight -A -S m -b 3 n | hfst-fst2strings -w",
        "mn 6, o 0",
    ),
    # Streams and substitution
    ("printf 'm\\nn\\no\\n' | hfst-strings2fst | hfst-tail | hfst-fst2strings", "m, n, o"),
    ("printf 'm\\nn\\no\\n' | hfst-strings2fst | hfst-tail -n 1 | hfst-fst2strings", "o"),
    (
        "echo 'm ?' | hfst-regexp2fst | hfst-substitute -9 -f m -t z -o n; printf 'zm\\nzq\\n' | hfst-lookup -q n",
        "zm zm+? inf, zq zq 0.000000",
    ),
    # Look-up
    (foma("?:y", "o\u0308"), "y"),
    (foma("o -> u", "to\u0308to"), "to\u0308tu"),
    (foma('"o\u0308":y', "o\u0308"), "y"),
    (foma("o:y \u0308", "o\u0308"), "+?"),
    (foma("m n | o:mn", "mn"), "+?"),
    (foma("?:y", "y", ""), "?, y"),
    (foma('"@N.F.a@" [m "@D.F.b@" | m:n "@D.F.a@"]', "m"), "n"),
    (f"foma -q -e '{DISALLOWING}' -e 'down m' -s", "n"),
    (f"foma -q -e '{DISALLOWING}' -e 'print lower-words' -s", "n"),
    (f"foma -q -e '{DISALLOWING}' -e 'eliminate flags' -e 'down m' -s", "n"),
    (f"echo 'm:?' | {OPTIMIZED}; echo m | hfst-lookup -q n", "m m 0.000000"),
    ("echo 'm:[? - m]' | hfst-regexp2fst -o n; echo m | hfst-lookup -q n", "m @_UNKNOWN_SYMBOL_@ 0.000000"),
    (f"echo 'm ?' | {OPTIMIZED}; printf 'mm\\nmz\\n' | hfst-optimized-lookup n", "mm mm, mz mz +?"),
    (f"echo '[m:n | m:o]^14' | {OPTIMIZED}; echo {'m' * 14} | hfst-lookup -q n | grep -c .", "16384"),
    (foma("[m:n | m:o]^14", "m" * 14) + " | grep -c .", "16384"),
]


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stand-ins")
    install(folder)
    return f'PATH="{folder}:$PATH"; '


@pytest.mark.parametrize("is_real", [False, pytest.param(True, marks=needs("hfst-lexc", "foma"))])
@pytest.mark.parametrize(("line", "expected"), CASES)
def test_a_command_prints(stand_ins, line, expected, is_real):
    write("lexicon", LEXICON)
    write("loop", LOOP)
    printed = sh(line if is_real else stand_ins + line).stdout
    assert ", ".join(sorted(filter(None, printed.replace("\t", " ").split("\n")))) == expected


@pytest.mark.parametrize("command", ["hfst-lookup -q", "hfst-optimized-lookup -q", "flookup -i"])
def test_results_are_never_cut_in_silence(stand_ins, command):
    sh(stand_ins + f"echo '[m:n | m:o]^3' | {OPTIMIZED}")
    done = sh(stand_ins + f"{command} --limit results=5 n", "mmm\n")
    assert done.stdout.count("mmm") == 5 and "more results than the 5 given" in done.stderr


def test_the_options_of_newer_releases(stand_ins):
    write("l", "LEXICON Root\no\u0308 Missing ;\no\u0308 # ;\n")
    printed = sh(stand_ins + "hfst-lexc -q --split-characters -W no-error l | hfst-fst2txt | cut -s -f 3").stdout
    assert printed.split() == ["o", "\u0308"]
    assert "Missing" in sh(stand_ins + "hfst-lexc -W error -W missing-lexicons l -o n", status=1).stderr


@pytest.mark.skipif(not shutil.which("pkg-config"), reason="needs pkg-config")
def test_configure_scripts_can_ask_pkg_config():
    sh("lexfst shims bin")
    assert sh("PKG_CONFIG_LIBDIR=bin/pkgconfig pkg-config --modversion 'hfst >= 3.15'").stdout == "3.16.0\n"
