import itertools
import shutil
from pathlib import Path

import pytest
from helpers import SCRIPTS, answers, edit, lines, needs, sh, write

import lexfst

SHIMMED = 'PATH="$PWD/my shims:$PATH"; '


@pytest.fixture(autouse=True)
def shims(scratch):
    sh("lexfst shims 'my shims'")


def test_installing_shadows_nothing_and_replaces_no_real_tool():
    assert not [path for path in Path(SCRIPTS).iterdir() if path.name.startswith(("hfst-", "fst-"))]
    sh("lexfst shims 'my shims'")
    write("bin/fst-mor", "real")
    sh("lexfst shims bin", status=1)
    assert [path.read_text() for path in Path("bin").iterdir()] == ["real"]


def test_a_pipeline_of_shims_alone(turkish):
    sh(
        SHIMMED + "hfst-twolc -qR < sounds.twolc > r && "
        "hfst-lexc -v --Werror -f openfst-tropical < nouns.lexc | hfst-compose-intersect -2 r -o n"
    )
    assert (
        sh(SHIMMED + "hfst-lookup -q -i n", "renk+N+Acc\nx\n").stdout
        == "renk+N+Acc\trengi\t0.000000\n\nx\tx+?\tinf\n\n"
    )
    assert sh(SHIMMED + "hfst-lookup -n 1 n", "ev+N+Acc\n").stdout == "ev+N+Acc\tevi\t0.000000\n\n"
    assert sh(SHIMMED + "hfst-pair-test -X r < sounds.twolc").stdout == "Test passed.\n"
    assert sh(SHIMMED + "hfst-pair-test -N r", "e v\n", status=1).stdout == "FAIL: e v PASSED\n\nTest failed.\n"


@needs("hfst-lexc", "hfst-minimise", "lt-comp")
@pytest.mark.parametrize("ours", list(itertools.product([False, True], repeat=3)))
def test_any_step_can_be_the_real_tool(turkish, ours):
    names = ("hfst-lexc", "hfst-twolc", "hfst-compose-intersect")
    lexc, twolc, compose = (f"'my shims/{name}'" if mine else name for name, mine in zip(names, ours, strict=True))
    sh(
        f"{lexc} -q nouns.lexc -o l && {twolc} -q -R -i sounds.twolc -o r && "
        f"{compose} -1 l -2 r | hfst-minimise | hfst-invert -o up"
    )
    sh("hfst-fst2fst -w up -o up.ol && hfst-fst2txt up > up.att && lt-comp lr up.att up.bin")
    forms = [form for _, form in turkish]
    for lookup in ("hfst-lookup", "'my shims/hfst-lookup'"):
        assert answers(sh(f"{lookup} -q up.ol", lines(forms)).stdout) == {
            form: set(turkish.lookup(form)) for form in forms
        }


@needs("hfst-lexc")
def test_the_foma_back_end(turkish):
    sh(
        SHIMMED + "hfst-lexc -f foma nouns.lexc -o l && hfst-twolc -R -f foma sounds.twolc -o r && "
        "hfst-compose-intersect l r | hfst-minimise -o n"
    )
    assert "foma" in sh("hfst-format n").stdout and set(lexfst.load("n")) == set(turkish)


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("hfst-lexc -X flag-is-epsilon x", "--xfst"),
        ("hfst-lexc -f xfsm x", "--format"),
        ("hfst-lookup -O cg x", "-O"),
        ("fst-compiler -l a b", "-l"),
    ],
)
def test_unsupported_flags_are_refused_by_name(command, flag):
    assert flag in sh(SHIMMED + command, status=2).stderr


def test_werror_means_hfsts_warnings(turkish):
    edit("nouns.lexc", "LEXICON Noun\n", "ev Noun ;\nLEXICON Noun\n")
    sh(SHIMMED + "hfst-lexc --Werror nouns.lexc -o l")
    edit("nouns.lexc", "LEXICON Case", "LEXICON Cases")
    sh(SHIMMED + "hfst-lexc --Werror nouns.lexc -o m", status=1)
    assert not Path("m").exists()


SFST_RUNS = [
    ("fst-infl -q nouns.a", "luces\nzzz\n"),
    ("fst-infl -q -n nouns.a", "gatas\n"),
    ("fst-mor nouns.a", "luces\n\nluz<f><pl>\nx\nq\n"),
    ("fst-infl -q down.a", "canción<f><pl>\n"),
    *((f"fst-generate {flag} nouns.a | sort", "") for flag in ("", "-u", "-l", "-b")),
    ("fst-print nouns.a | cut -s -f3,4 | sort", ""),
]
SFST_BUILD = (
    "fst-compiler-utf8 -q spelling.fst spelling.a && fst-compiler-utf8 nouns.fst nouns.a && "
    "fst-compiler-utf8 -s nouns.fst down.a"
)


def test_sfst_shims_alone(spanish):
    sh(SHIMMED + SFST_BUILD)
    assert (
        sh(SHIMMED + SFST_RUNS[0][0], SFST_RUNS[0][1]).stdout == "> luces\nluz<f><pl>\n> zzz\nno result for zzz\n"
    )
    assert "analyze> generate> luces\ngenerate> " in sh(SHIMMED + SFST_RUNS[2][0], SFST_RUNS[2][1]).stdout


@needs("fst-compiler-utf8")
def test_sfst_shims_print_what_the_real_tools_print(spanish):
    outputs = set()
    for builder, reader in itertools.product(["", SHIMMED], repeat=2):
        sh(builder + SFST_BUILD)
        outputs.add(tuple(sh(reader + command, stdin).stdout for command, stdin in SFST_RUNS))
    assert len(outputs) == 1


def test_eight_bit_programs():
    write("p.fst", 'gr\xfc:un <A>:<> >> "part.a"\n"<part.a>"\n'.encode("latin-1"))
    sh(SHIMMED + "fst-compiler p.fst p.a")
    for prefix in [SHIMMED] + [""] * bool(shutil.which("fst-infl")):
        assert sh(prefix + "fst-infl -q part.a | iconv -f latin1 -t utf-8", "grun\n").stdout == "> grun\ngrün<A>\n"
