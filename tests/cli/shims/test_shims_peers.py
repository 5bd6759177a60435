"""Each stand-in beside the real command, on nets with weights, flags and unknown symbols."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import needs, sh, write

from lexfst import tools
from lexfst.cli.shims import dispatch, install

pytestmark = needs("hfst-regexp2fst", "hfst-compare", "foma", "flookup")

EXPRESSIONS = {
    "words": "[c a t:d s::0.5] | [c a:o w 0:s]::2 | [c a t:d]::1 | d:0 o g",
    "flagged": '["@P.N.pl@" a:b | "@P.N.sg@" c] x ["@R.N.pl@" 0:s | "@D.N.pl@"]',
    "checks": '"@U.K.v@" [b:e | c | x | s]* "@U.K.v@"',
    "rewrite": "[[? - x - t] | x:y::1 | t:0]*",
    "anything": "?:a ? | c ?:? | c a t:d",
    "loop": "a [0:b]*",
    "tags": '"+N":0 " " ":" a | b',
}
FILES = {
    "relabel": "# a comment\na\tc\nc\ta\nt:d\tq:@0@\n",
    "weights": "a\t+2\nc\t3\n",
    "strings": "cat:dogs\t1.5\ncat\t3\na\\:b:c\ncat:dogs\t0.5\n+Nx@0@:y\t2\n",
    "pairs": "c:da:ot\na@0@:b\t1\n",
    "spaced": "c a t +N:d o g\n<x>:0\n",
    "symbols": "+N\n",
    "att": "0\t1\ta\t<eps>\t0.5\n1\t2\t@_SPACE_@\tb\n2\t1.5\n--\n0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n1\n",
    "lines": "a:b+ ?\n\n! nothing\nc::2 -> d || _ e\n",
    "ended": '? .o. "@P.A.b@" ; a |\n b ;\n',
    "input": "cats\ncow\ncat\nax\ncx\nzz\nbxs\ncad\ntac\n\n",
    "lexicon": "Multichar_Symbols +N +Unused\nLEXICON Root\nxcat+N:cat B ;\nb0a:ab B ;\nB ;\n"
    'LEXICON B\nC ;\nLEXICON C\ns:ts # "weight: 2" ;\n# ;\n',
    "grammar": 'Alphabet a b c d g o s t w d:g t:0 ;\nRules\n"one" d:g <=> _ s ;\n"two" t:0 => _ .#. ;\n'
    "!!€ ds\n!!€ gs\n!!$ ds\n!!$ gs\n!!€ ta\n!!€ 0a\n",
    "tests": "a d s\nd:g s\nt:0 a\nq t:0\na:b\n",
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nets")
    for name, text in FILES.items():
        write(folder / name, text)
    steps = [f"echo {shlex.quote(text)} | hfst-regexp2fst -o {name}" for name, text in EXPRESSIONS.items()]
    steps += [f"hfst-fst2fst -F {name} -o {name}.f" for name in EXPRESSIONS]
    steps += [f"hfst-fst2fst -w {name} -o {name}.ol" for name in EXPRESSIONS]
    steps += [
        "cat words flagged rewrite > three && cat words rewrite > two && hfst-fst2fst -O words -o words.olu",
        "hfst-disjunct words anything | hfst-disjunct - flagged -o messy",
        "hfst-reweight -a 1 words | hfst-disjunct words -o twice",
        "hfst-subtract words words -o nothing && hfst-compose words rewrite -o idle",
        "hfst-twolc -q grammar -o rules && hfst-reverse rules -o rules.rev && hfst-reverse words -o words.rev",
        "hfst-fst2fst -S anything -o anything.s && hfst-fst2txt -q -f prolog words -o prolog",
        "hfst-fst2fst -Fb flagged -o flagged.foma && hfst-fst2fst -Fb rewrite -o rewrite.foma",
        "cat flagged.foma rewrite.foma > two.foma",
    ]
    sh(f"cd {folder} && " + " && ".join(steps))
    return folder


@pytest.fixture(autouse=True)
def nets(scratch, made):
    shutil.copytree(made, ".", dirs_exist_ok=True)


def both(line):
    """Runs the real command into the file `real`, and the stand-in into `ours`."""
    name, *arguments = shlex.split(line)
    status = subprocess.run([name, *arguments, "-o", "real"], capture_output=True, timeout=60).returncode
    assert dispatch.run(name, [*arguments, "-o", "ours"]) == status


UNARY = "minimize", "minimise -E", "determinize", "remove-epsilons", "invert", "reverse", "realign"
UNARY += "project -p upper", "project --pro=lower", "repeat", "repeat -f 1 -t2", "repeat --from=2"
BINARY = "compose", "union", "intersect", "minus", "concatenate"
ALIKE = [
    *(f"hfst-{command} {net}" for command in UNARY for net in ("messy", "three", "anything.f")),
    *(f"hfst-{command} twice" for command in ("minimize", "determinize", "push-weights -p i", "push-weights")),
    *(
        f"hfst-{command} {operands}"
        for command in BINARY
        for operands in (
            "words anything",
            "-2 rewrite flagged",
            "-1 flagged.f rewrite.f",
            "-H two anything",
            "words.f words",
        )
    ),
    *(
        f"hfst-{command} -F {operands}"
        for command in ("compose", "conjunct", "subtract", "concatenate")
        for operands in ("flagged rewrite", "flagged checks", "rewrite checks", "flagged.f checks.f")
    ),
    "hfst-compose words two",
    "hfst-compose -x ON flagged rewrite",
    "hfst-compose -X flag-is-epsilon flagged checks",
    "hfst-conjunct anything.s anything.s",
    *(f"hfst-prune-alphabet {rest}" for rest in ("idle", "rewrite", "-f rewrite", "nothing")),
    *(f"hfst-eliminate-flags {rest}" for rest in ("flagged", "-F N messy")),
    *(
        f"hfst-substitute {rest}"
        for rest in ("-f a -t +X words", "-f t:d -t @0@:e words", "-f a -t @0@ anything", "-f x -T words flagged")
    ),
    *(
        f"hfst-substitute {rest}"
        for rest in ("-F relabel words", "-R -F relabel -i words.f", "-f t:d -T anything words")
    ),
    *(
        f"hfst-reweight {rest} words"
        for rest in (
            "-a 1",
            "-e -a 2.5",
            "-A -S d -a 1",
            "-I a -O o -a 3",
            "-b 2 -l 1",
            "-F sqrt -u 1.5",
            "-T weights",
        )
    ),
    *(
        f"hfst-fst2fst {rest}"
        for rest in ("-t words.ol", "-t flagged.f", "-F three", "-f sfst anything", "-t anything.s")
    ),
    *(f"hfst-fst2fst {rest}" for rest in ("-w flagged", "-f olu words", "-w anything", "-l words")),
    *(
        f"hfst-strings2fst {rest}"
        for rest in ("strings", "-j -m symbols strings", "-jp pairs", "-S -e 0 spaced", "-j --norm --log strings")
    ),
    "hfst-strings2fst -f foma -j strings",
    *(f"hfst-txt2fst {rest}" for rest in ("-e '<eps>' att", "-f foma att", "-j att", "-p prolog")),
    *(
        f"hfst-regexp2fst {rest}"
        for rest in ("lines", "-j lines", "-S ended", "-S -x ON ended", "-S -f foma ended")
    ),
    *(f"hfst-lexc -q {rest} lexicon" for rest in ("", "-A", "-F", "-FMR", "--format=foma --align", "-f sfst")),
    *(
        f"hfst-compose-intersect {rest}"
        for rest in ("words rules", "words.rev rules.rev", "-I tags rules", "flagged rewrite", "flagged rules")
    ),
    *(f"hfst-{rest} three" for rest in ("head", "head -n -1", "tail -n 2", "tail -n +3", "name -n cow -t 2")),
]


@pytest.mark.parametrize("line", ALIKE)
def test_the_nets_are_the_same(line):
    both(line)
    real, ours = tools.read("real"), tools.read("ours")
    assert [net.back_end for net in ours] == [net.back_end for net in real]
    if not re.match("hfst-compose(-intersect| -x)", line):  # there HFST names by accident
        assert [net.name for net in ours] == [net.name for net in real]
    if not any(net.back_end == "foma" and not net.net.arcs for net in real):  # foma's empty net has no alphabet
        assert [set(net.symbols) for net in ours] == [{x for x in net.symbols if x[0] != "$"} for net in real]
    if real[0].back_end == "openfst-log":  # HFST prints these, but garbles those that it makes
        assert sh("hfst-fst2txt ours").stdout == sh("hfst-fst2txt words").stdout
    else:
        sh("hfst-fst2fst -t real -o real.t && hfst-fst2fst -t ours | hfst-compare -q - real.t")


PRINTED = [
    *(f"hfst-fst2txt {rest}" for rest in ("words", "three", "flagged.f", "-w flagged.f", "-D tags", "nothing")),
    *(
        f"hfst-summarize {rest}"
        for rest in ("three", "-v words", "-v flagged.f", "-v loop", "-S rewrite", "-S2 words")
    ),
    *(
        f"hfst-fst2strings {rest}"
        for rest in (
            *("words", "-w words.ol", "flagged", "-X obey-flags flagged", "-X print-flags -X print-space flagged"),
            *("-X print-pairs -e 0 words", "-X quote-special tags", "-c 2 loop", "-N 2 -w words", "-b 1.2 words"),
            *("-p ca words", "-U d words", "-r 50 -w tags", "-n 9 words"),
        )
    ),
    *(f"hfst-lookup -q -I input {rest}" for rest in ("words.ol", "flagged.ol", "rewrite.ol", "two", "-p words")),
    *(f"hfst-lookup -q -I input {rest}" for rest in ("-C priority-union two", "-X show-flags flagged")),
    *(f"hfst-pair-test {rest} rules" for rest in ("-I tests", "-N -I tests", "-X -I grammar")),
]


@pytest.mark.parametrize("line", PRINTED)
def test_the_text_is_the_same(line):
    both(line)
    real, ours = (Path(name).read_text("utf-8").split("\n") for name in ("real", "ours"))
    in_order = line.startswith(("hfst-summarize", "hfst-pair-test", "hfst-lookup"))
    assert (ours if in_order else sorted(ours)) == (real if in_order else sorted(real))


@pytest.mark.parametrize(
    "line",
    [
        *(f"hfst-optimized-lookup {rest}" for rest in ("words.ol", "-w words.ol", "-e words.olu", "flagged.ol")),
        *(f"flookup {rest}" for rest in ("flagged.foma", "-i -x two.foma", "two.foma", "-ia -s = -w '' two.foma")),
        "cgflookup flagged.foma",
    ],
)
def test_standard_output_is_the_same(line):
    install.install(Path("shims"))
    assert sh(f"shims/{line} < input").stdout == sh(f"{line} < input").stdout


@pytest.mark.parametrize(
    "line",
    [
        "hfst-info --atleast-version=3.15.4",
        "hfst-info --atleast=9",
        "hfst-info -f magic",
        "hfst-invert --no-such-option words",
        "hfst-invert words flagged",
        "hfst-invert missing",
        "hfst-invert input",
        "hfst-invert words.ol",
        "hfst-compose two three",
        "hfst-compose -C words words.f",
        "hfst-fst2fst words",
        "hfst-fst2strings loop",
        "hfst-repeat -f 3 -t 2 words",
        "hfst-project -p neither words",
        "hfst-substitute -f a words",
        "hfst-strings2fst pairs",
    ],
)
def test_the_exit_status_is_the_same(line):
    install.install(Path("shims"))
    assert sh(f"shims/{line}", status=None).returncode == sh(line, status=None).returncode


@pytest.mark.parametrize(
    "script",
    [
        'read regex @"flagged.f" .o. @"rewrite.f" ;\ninvert net',
        'set flag-is-epsilon ON\nregex @"flagged.f" .o. [b x -> q] ;\ntwosided flag-diacritics',
        "load stack flagged.f\neliminate flag N\nlower-side net",
    ],
)
@pytest.mark.parametrize("command", ["hfst-xfst -p -v --format=foma", "foma -q"])
def test_scripts_save_the_same_nets(command, script):
    install.install(Path("shims"))
    script = re.sub(r"\.f\b", ".foma", script) if command.startswith("foma") else script
    for place, name in (("", "real"), ("shims/", "ours")):
        sh(f"{place}{command}", f"{script}\nsave stack {name}\nquit\n")
    real, ours = tools.read("real")[0], tools.read("ours")[0]
    assert ours.back_end == real.back_end and set(ours.net) == set(real.net) != set()


def test_versions_are_where_configure_looks():
    install.install(Path("shims"))
    for line in ("hfst-lexc --version", "foma -v", "flookup -v"):
        real, ours = (
            re.sub(r"[\d.]+", "1", sh(f"{place}{line}").stdout.split("\n")[0]) for place in ("", "shims/")
        )
        assert ours == real
