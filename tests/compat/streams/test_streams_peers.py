"""The stand-ins for running text against HFST's commands, on random scripts, lexicons and texts."""

import random
import re

import pmatch_model as model
import pytest
from helpers import needs, seeds, sh, write

pytestmark = needs("hfst-pmatch2fst", "hfst-tokenize", "hfst-pmatch", "hfst-proc")


def ours(command, text=""):
    name, _, arguments = command.partition(" ")
    return sh(f"python -m lexfst.cli.shims {name} {arguments}", text).stdout


def readings(output):
    """HFST repeats a reading for each way through its contexts, and its order of equal weights is arbitrary."""
    return [sorted(set(token.split("\n"))) for token in output.split("\n\n")]


@pytest.mark.parametrize("seed", seeds(12))
def test_random_scripts_and_each_others_archives(seed):
    rng = random.Random(seed)
    definitions = model.grammar(rng) | {"N": model.expression(rng, 2, ("M",))}  # HFST is slow on left recursion
    # HFST's ? misses a symbol that only a list has, and its left contexts misread the start of a text with no edge.
    write("s.pmscript", model.script(definitions).replace("Define TOP", "Define TOP # {ab zzz} |"))
    text = "".join("".join(rng.choices("aab é", k=rng.randrange(1, 6))) + "\n" for _ in range(60))
    sh("hfst-pmatch2fst s.pmscript -o real.pmhfst")
    ours("hfst-pmatch2fst s.pmscript -o ours.pmhfst")
    options = "-x -w -a -n"
    expected = readings(sh(f"hfst-tokenize {options} real.pmhfst", text).stdout)
    assert readings(ours(f"hfst-tokenize {options} real.pmhfst", text)) == expected
    assert readings(ours(f"hfst-tokenize {options} ours.pmhfst", text)) == expected
    assert readings(sh(f"hfst-tokenize {options} ours.pmhfst", text).stdout) == expected


LEXICON = r"""Multichar_Symbols % N % V % Pl % Cmp % CLB @PMATCH_INPUT_MARK@ @PMATCH_BACKTRACK@ @P.C.y@ @D.C@
LEXICON Root
Nouns ;
@D.C@row% V:@D.C@row # "weight: 1" ;
.% CLB:. # ;
no.% N:no. # ;
no% N@PMATCH_INPUT_MARK@:no Dot "weight: 2.5" ;
sea@PMATCH_BACKTRACK@@PMATCH_INPUT_MARK@:sea Gull ;
a\b% N:a\b # ;
LEXICON Gull
% gull% N:% gull # ;
LEXICON Dot
.% CLB:. # ;
LEXICON Nouns
sea Noun ;
gull Noun ;
row Noun "weight: 3" ;
no Noun "weight: 7" ;
LEXICON Noun
% N:0 # ;
% N% Pl:s # ;
@P.C.y@% N% Cmp%#:@P.C.y@ Root "weight: 10" ;
"""
TOKENIZER = """set need-separators off
Define Words @bin"words.hfst" ;
Define Gap Whitespace | Punct | # ;
Define Known [Words | UpCase(Words, U)] LC(Gap) RC(Gap) EndTag(word) ;
Define Unknown ["a-z"]+ 0:" ??"::500 LC(Gap) RC(Gap) EndTag(word) ;
Define Stop {!} EndTag("Boundary=Sentence") ;
regex Known | Unknown | Stop ;
"""
WORDS = [
    "sea",
    "gull",
    "gulls",
    "row",
    "ROW",
    "no",
    "no.",
    "seagull",
    "rowsearows",
    "sea gull",
    "wren",
    "a\\b",
    "é",
]


def random_text(rng, between):
    return "".join(rng.choice(WORDS) + rng.choice(between) for _ in range(300)) + "\n"


@pytest.fixture
def archive():
    write("words.lexc", LEXICON)
    write("t.pmscript", TOKENIZER)
    sh("hfst-lexc -q words.lexc | hfst-invert -o words.hfst && hfst-pmatch2fst t.pmscript -o t.pmhfst")


@pytest.mark.parametrize(
    "options",
    [
        *("-g", "-g -W", "-gl1", "-g -l9", "-g -S", "-L", "-a", "-n -w", "-k -a", "-i -a", "-x -u -a"),
        *("-xuw -b2 -n", "-c -u -a -w", "-f -a", "-C -u -w -l1", "-S -a"),
    ],
)
def test_tokenize(archive, options):
    flushes = ["\0"] if "g" in options or "S" in options else []
    text = random_text(random.Random(1), [" ", " ", ", ", "\n", "\n\n", "\n\n\n", "! ", " [<b>\n][] ", *flushes])
    assert ours(f"hfst-tokenize {options} t.pmhfst", text) == sh(f"hfst-tokenize {options} t.pmhfst", text).stdout


@pytest.mark.parametrize("options", ["", "-n", "-x", "-c", "--delete-patterns -n", "--no-mark-patterns"])
def test_pmatch(archive, options):
    text = random_text(random.Random(2), ["\t", ",", "\n", "\n\n", "\n\n\n", "!"]).replace("sea gull", "gull")
    assert ours(f"hfst-pmatch {options} t.pmhfst", text) == sh(f"hfst-pmatch {options} t.pmhfst", text).stdout


APERTIUM = """Multichar_Symbols %<n%> %<v%> %<pl%> %<sent%>
LEXICON Root
Nouns ;
row%<v%>:row # "weight: 1.5" ;
.%<sent%>:. # ;
sea% gull%<n%>:sea% gull # ;
a%/b%<n%>:a%/b # ;
LEXICON Nouns
sea Noun ;
gull Noun ;
row Noun ;
ÉIRE Noun ;
LEXICON Noun
%<n%>:0 # ;
%<n%>%<pl%>:s # ;
%<n%>+:0 Nouns "weight: 2" ;
"""


@pytest.mark.parametrize(
    "options", ["", "-w", "-c", "-W", "-N1", "-e", "-C", "-C -r", "-x -W", "--transliterate", "--weight-classes 1"]
)
def test_proc_analysis(options):
    write("words.lexc", APERTIUM)
    sh("hfst-lexc -q words.lexc | hfst-invert | hfst-fst2fst -w -o a.hfstol")
    rng = random.Random(3)
    words = ["sea", "Sea", "SEA", "gull", "rows", "Row", "searow", "ÉIRE", "éire", "wren", "a\\/b", "1", "\\$"]
    between = [" ", " ", ". ", "\n", "[<b>]", " [[x]]", "[a\\]\n]"]
    text = "".join(rng.choice(words) + rng.choice(between) for _ in range(400)) + "\n"
    assert ours(f"hfst-proc {options} a.hfstol", text) == sh(f"hfst-proc {options} a.hfstol", text).stdout


@pytest.mark.parametrize("options", ["-g", "-n", "-d", "-g -w", "-g -c", "-g -z"])
def test_proc_generation(options):
    write("words.lexc", APERTIUM)
    sh("hfst-lexc -q words.lexc | hfst-fst2fst -w -o g.hfstol")
    rng = random.Random(4)
    lemmas = ["sea", "Sea", "SEA", "wren", "*wren", "@wren", "a\\/b", "sea gull", "row<v>+sea", "ÉIRE"]
    between = [" ", "\n", " \\/ ", "[<b>]", *["[]\0"] * ("z" in options)]
    units = (f"^{rng.choice(lemmas)}{rng.choice(['<n>', '<n><pl>', '<v>', '<n># on'])}$" for _ in range(300))
    text = "".join(re.sub(r"(\^[*@].*)# on", r"\1", unit) + rng.choice(between) for unit in units) + "\n"
    assert ours(f"hfst-proc {options} g.hfstol", text) == sh(f"hfst-proc {options} g.hfstol", text).stdout
