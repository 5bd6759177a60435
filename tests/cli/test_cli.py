"""What all commands share: their use of the API, start-up, outputs, the order of warnings, and lexfst.toml."""

import ast
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import BUILD, ROOT, edit, failure, kinds, lines, needs, root, sh, write

import lexfst
from lexfst import support

PUBLIC_MODULES = {"support", "tools", "cli"}
NAMED_TUPLES_OWN = {"_asdict", "_replace", "_fields"}


def private_uses(text):
    """Whatever a module takes from lexfst that a Python user could not."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                top, *rest = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if top != "lexfst" or not rest or rest[0] in (*lexfst.__all__, "cli"):
                    continue
                if rest[0] not in PUBLIC_MODULES or any(part.startswith("_") for part in rest):
                    yield ".".join([top, *rest])
        elif isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("__"):
            owner = ast.unparse(node.value)
            if owner not in ("self", "cls", "os", "posix") and node.attr not in NAMED_TUPLES_OWN:
                yield f"{owner}.{node.attr}"


def test_the_commands_use_only_the_public_api():
    found = {path.name: list(private_uses(path.read_text("utf-8"))) for path in (ROOT / "cli").rglob("*.py")}
    assert {name: uses for name, uses in found.items() if uses} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from lexfst.building.job import Job",
        "from lexfst import _job",
        "import lexfst.runtime.nets",
        "net._core.symbols",
    ],
)
def test_a_private_use_would_be_caught(line):
    assert list(private_uses(line))


def test_every_name_of_support_resolves():
    assert [name for name in support.__all__ if getattr(support, name) is None] == []
    assert not hasattr(support, "nothing")


def imported(arguments):
    text = sh(f"{sys.executable} -X importtime -c 'from lexfst.cli.main import main; main()' {arguments}").stderr
    return {line.split("|")[-1].strip() for line in text.splitlines() if line.startswith("import time")}


@pytest.mark.parametrize(
    "command", [f"{BUILD.removeprefix('lexfst ')} -j1", "sfst --make nouns.fst -j1 -o nouns.net"]
)
def test_an_unchanged_rebuild_and_lookup_load_no_compiler(turkish, spanish, command):
    assert {"lark", "_pywrapfst"} & imported(command)
    assert not {"lark", "_pywrapfst"} & imported(command)
    assert not {"lark", "_pywrapfst", "hashlib"} & imported("lookup nouns.net ev")


def test_the_engine_is_chosen_by_flag_variable_or_keyword():
    write("a.lexc", "LEXICON Root\ncat # ; cats # ;\n")
    assert "pynini" not in imported("lexc a.lexc -o 1.net")
    assert "pynini" in imported("lexc a.lexc -o 2.net --engine openfst")  # and so not from the cache
    assert Path("1.net").read_bytes() == Path("2.net").read_bytes()
    write("lexfst.toml", 'lexc = ["a.lexc"]\noutput = "4.net"\nengine = "openfst"\n')
    assert "pynini" in imported("build --no-cache") and "pynini" not in imported(
        "build --no-cache --engine kernels"
    )
    stand_in = f"{sys.executable} -X importtime -m lexfst.cli.shims hfst-lexc a.lexc -o 5.hfst"
    assert (
        "_pywrapfst" not in sh(stand_in).stderr and "_pywrapfst" in sh(f"LEXFST_ENGINE=openfst {stand_in}").stderr
    )
    sh("LEXFST_ENGINE=steam lexfst lexc a.lexc -o 3.net", status=2)
    assert "no engine" in str(failure(root, "a # ;", engine="steam"))


# Outputs


@pytest.mark.parametrize(
    "command",
    [
        "lexfst lexc nouns.lexc -o sounds.twolc",
        "lexfst lexc plain.txt -o ./plain.txt",
        "lexfst twolc sounds.twolc --lexicon plain.txt -o plain.txt",
        "lexfst convert n.net --to att -o nouns.lexc",
        "lexfst convert n.net --to att -o n.att --symbols n.net",
        "lexfst draw plain.txt -o plain.txt",
        "lexfst draw n.net --max-nodes 999 -o n.net",
        "lexfst check-all plain.txt n.net -o n.net",
        "lexfst test n.net nouns.yaml --junit nouns.yaml",
        "lexfst sfst self.txt -o other.net",
        "lexfst xfst saves.xfst",
        r"printf 'compile-source plain.txt\nsave-source plain.txt\n' | lexc -q",
        r"printf 'compile-source plain.txt\nsource-to-result\ncheck-all plain.txt\n' | lexc -q",
        r"printf 'begin-script nouns.lexc\n' | lexc -q",
        r"printf 'read-grammar sounds.twolc\ncompile\nsave-tabular sounds.twolc\n' | twolc -q",
        r"printf 'read-grammar sounds.twolc\ncompile\nlex-test-file words words\n' | twolc -q",
    ],
)
def test_no_output_replaces_a_source(turkish, command):
    turkish.save("n.net")
    write("plain.txt", "LEXICON Root\nev # ;\n")
    write("self.txt", 'a >> "self.txt"\nb\n')
    write("saves.xfst", "regex a ;\nsave stack nouns.lexc\n")
    write("words", "ev\n")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    assert "would be lost" in sh(command, status=1).stderr
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


def test_save_spares_sources_but_replaces_nets_and_takes_streams(turkish):
    assert "would be lost" in str(failure(turkish.save, "nouns.lexc"))
    turkish.save("n.net")
    sh("lexfst build n.net -o n.net")
    stream = io.BytesIO()
    turkish.save(stream)
    assert stream.getvalue() == Path("n.net").read_bytes()


def test_a_dash_is_standard_output(turkish):
    sh(f"{BUILD} && lexfst build nouns.lexc --rules sounds.twolc -o - | cmp - nouns.net")
    assert sh("lexfst convert nouns.net --to att -o -").stdout.startswith("0\t")
    assert sh("lexfst convert nouns.net --to att -o n.att --symbols -").stdout.split("\n")[0].endswith("\t0")
    assert sh("lexfst draw nouns.lexc -o -").stdout.startswith("digraph")
    assert sh("lexfst test nouns.net nouns.yaml --junit -").stdout.startswith("<?xml")
    sh("lexc -q", "read-source nouns.net\nsave-source -\n", status=1)
    assert not os.path.exists("-")
    sh("lexfst lexc nouns.lexc -o ./- && test -s ./-")


def test_a_source_may_be_a_pipe(turkish):
    assert "0 errors, 1 warning" in sh("lexfst lint <(cat nouns.lexc) --rules <(cat sounds.twolc)").stderr
    assert "Owner" in sh("lexfst draw <(cat nouns.lexc)").stdout
    assert "Single: 220" in sh("lexfst check-all <(cat nouns.lexc) --rules sounds.twolc").stdout


def test_other_names_of_outputs_are_not_misread(turkish):
    assert "not the name of a file" in sh("lexfst lexc nouns.lexc -o out/", status=1).stderr
    assert "convert --to hfstol" in sh("lexfst lexc nouns.lexc -o n.hfstol").stderr
    sh("lexfst draw nouns.lexc -o n.jpg", status=2)
    sh("lexfst convert n.hfstol --to att -o same --symbols same", status=2)
    sh("echo first > log; lexfst draw nouns.lexc -o /dev/stdout >> log")
    assert Path("log").read_text().startswith("first\ndigraph")


@needs("dot")
def test_names_in_angle_brackets_stay_text_in_every_drawing():
    assert b"&lt;x&gt;:&lt;y&gt;" in lexfst.draw(lexfst.compile_sfst("<x>:<y>"), format="svg")
    assert b"&lt;b&gt;" in lexfst.draw_lexicons("LEXICON Root\n%<b%> ;\nLEXICON %<b%>\na # ;", format="svg")
    rules = lexfst.compile_twolc('Alphabet a ; Rules "<b>x</b>" a:b <=> a _ ;')
    assert b"&lt;b&gt;x&lt;/b&gt;" in lexfst.draw(rules, format="svg")
    assert lexfst.draw(rules, format="pdf").startswith(b"%PDF")


# Warnings and first steps


def test_warnings_that_lose_words_come_first_and_a_few_of_each():
    entries = ["a # ;", "a # ;", *(f"b Gone{letter * 5} ;" for letter in "abcdefg")]
    write("a.lexc", "LEXICON Root\n" + lines(entries))
    few, every = (sh(f"lexfst lexc a.lexc -o a.net {flag}").stderr for flag in ("", "--all"))
    assert few.index("[undefined-continuation]") < few.index("[duplicate-entry]")
    assert (few.count("[undefined-continuation]"), every.count("[undefined-continuation]")) == (5, 7)
    assert "not shown: 2 undefined-continuation (--all" in few and "not shown" not in every
    assert sh("lexfst lexc a.lexc -o a.net --all --werror", status=1).stderr.count("error:") == 8


def test_one_note_on_dialects_which_is_never_an_error_and_ends_when_one_is_named():
    sources = "LEXICON Root\n< {ab} > # ;", [f'Alphabet a b ; Rules "{name}" b:p <=> _ \\a ;' for name in "rs"]
    options = {"werror": True, "silence": support.WARNINGS - {"dialect"}}
    assert [item.severity for item in lexfst.build(*sources, **options).warnings] == ["note"]
    assert [item.severity for item in lexfst.lint(*sources, **options)] == ["note"]
    assert lexfst.build(*sources, dialect="xerox", **options).warnings == ()


def test_an_empty_result_is_named_once_at_its_cause():
    keeps, loses = (write(f"{x}.twolc", f'Alphabet a c ; Rules "r" {x} /<= _ c ;') for x in "ca")
    net = lexfst.build("LEXICON Root\nac # ;", [keeps, loses, keeps])
    assert [item.place.file for item in net.warnings if item.kind == "empty-net"] == ["a.twolc"]
    assert kinds(lexfst.compose(root("a # ;"), root("b # ;"))) == ["empty-net"]
    assert kinds(lexfst.build("LEXICON Root\n< a & b > # ;", keeps)).count("empty-net") == 1
    assert kinds(lexfst.build(write("a.xfst", "regex a & b ;"))) == ["empty-net"]
    assert kinds(root("a Gone ;")) == ["undefined-continuation"]


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("build nouns.lexc sounds.twolc -o x", "--rules"),
        ("explain nouns.lexc sounds.twolc ev+N+Nom", "--rules"),
        ("build nouns.lexc --rules nouns.lexc -o x", "lexfst lexc"),
        ("twolc nouns.lexc -o x", "lexfst lexc"),
        ("lexc nouns.fst -o x", "lexfst sfst"),
        ("lexc n.net -o x", "compiled already"),
    ],
)
def test_a_file_in_the_wrong_place_is_named_for_what_it_is(turkish, spanish, command, advice):
    turkish.save("n.net")
    text = sh(f"lexfst {command}", status=1).stderr
    assert advice in text and text.count("error:") == 1


def test_first_steps_in_python(turkish):
    for function, name in [(lexfst.compile_lexc, "nouns.lexc"), (lexfst.compile_twolc, "absent.twolc")]:
        assert f"Path('{name}')" in str(failure(function, name))
    assert "Path('nouns.yaml')" in str(failure(lexfst.run_tests, "nouns.yaml", net=turkish))
    lexicon, rules = lexfst.compile_lexc(Path("nouns.lexc")), lexfst.compile_twolc(Path("sounds.twolc"))
    assert (lexicon @ rules).lookdown("renk+N+Acc") == ["rengi"]
    assert kinds(root("a # ; a # ;", silence="duplicate-entry")) == []
    for wrong in (lambda: lexfst.build(lexicon, rules), lambda: lexfst.compose(Path("n.net"), rules)):
        with pytest.raises(TypeError, match=r"compose|load_net"):
            wrong()


# lexfst.toml


@pytest.fixture
def project(turkish):
    write(
        "lexfst.toml", 'lexc = ["*.lexc"]\nrules = ["sounds.twolc"]\noutput = "out.net"\ntests = ["nouns.yaml"]\n'
    )
    os.mkdir("below")


def test_commands_need_no_files_anywhere_in_a_project(project):
    sh(f"{BUILD} && cd below && lexfst build && cmp ../out.net ../nouns.net")
    assert sh("cd below && lexfst test").stdout == "26 passed, 0 failed\n"
    assert sh("cd below && lexfst test ../nouns.yaml").stdout == "19 passed, 0 failed\n"
    assert "../sounds.twolc:" in sh("cd below && lexfst lint").stderr
    assert sh("cd below && lexfst explain -q ev+N+Acc").stdout == "ev+N+Acc gives evi.\n"
    assert "It does not give evu" in sh("cd below && lexfst explain ev+N+Acc evu").stdout
    assert sh("lexfst explain -q nouns.lexc ev+N+Acc").stdout == "ev+N+Acc gives ev^I.\n"


def test_watching_a_project_notices_a_new_file_that_a_pattern_matches(project):
    with subprocess.Popen(["lexfst", "build", "-q", "--watch"], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "wrote out.net" in process.stderr.readline()
            write("next", "LEXICON Root\nyol Noun ;\n").replace("stems.lexc")
            assert "watching 4 files" in process.stderr.readline()
        finally:
            process.kill()
    assert lexfst.load("out.net").lookup("yolu") == ["yol+N+Acc"]


def test_flags_override_a_project(project):
    edit("lexfst.toml", "output", "werror = true\nlimits = { states = 3 }\noutput")
    assert "states=3" in sh("lexfst build", status=1).stderr
    assert "resolved-conflict" in sh("lexfst build --limit states=9999", status=1).stderr
    sh("lexfst build --limit states=9999 --silence resolved-conflict -o one.net")
    write("none.twolc", "Alphabet a ; Rules")
    sh("lexfst build --limit states=9999 --no-werror --rules none.twolc -o two.net")
    assert [lexfst.load(name).lookdown("ev+N+Acc") for name in ("one.net", "two.net")] == [["evi"], ["ev^I"]]
    assert not os.path.exists("out.net")


def test_an_sfst_project_reads_and_writes_in_its_own_folder(spanish):
    write("lexfst.toml", 'sfst = "nouns.fst"\noutput = "out.net"\n')
    write("below/nouns.lex", "not this one\n")
    sh("cd below && lexfst build && lexfst lint")
    assert (os.listdir("below"), lexfst.load("out.net").lookdown("luz<f><pl>")) == (["nouns.lex"], ["luces"])


def test_without_a_project_a_command_asks_for_files():
    for command in ("build", "test", "lint", "explain word"):
        assert "lexfst init" in sh(f"lexfst {command}", status=2).stderr


# xfst scripts among the other sources


@pytest.fixture
def typed(turkish):
    """A level that spells the dotless i with a dot, as a script, as a bare expression, and with its lexicon."""
    write("typed.xfscript", "define Dots ı -> i ;\nregex Dots ;\nsave stack unwanted.net\n")
    write("typed.regex", "ı -> i ;\n")
    write("typed.txt", "define Dots ı -> i ;\nregex Dots ;\n")
    write("whole.xfst", "read lexc nouns.lexc\ndefine Words ;\ndefine Join %^ -> 0 ;\nregex Words .o. Join ;\n")


@pytest.mark.parametrize("script", ["typed.xfscript", "typed.regex", "typed.txt"])
def test_a_script_is_a_level_of_a_cascade(typed, script):
    sh(f"{BUILD} --rules {script}")
    assert lexfst.load("nouns.net").lookdown("kız+N+Acc") == ["kizi"] and not os.path.exists("unwanted.net")
    assert "lark" not in imported(f"{BUILD.removeprefix('lexfst ')} --rules {script}")


def test_scripts_are_tested_linted_and_drawn(typed):
    write("t.yaml", "Tests:\n  g:\n    kız+N+Acc: kızı\n")
    text = sh("lexfst test nouns.lexc sounds.twolc typed.xfscript t.yaml", status=1).stdout
    assert "missing kızı; unwanted kizi" in text and "Dots (typed.xfscript:1)" in text
    write("t.yaml", "Tests:\n  g:\n    ev+N+Acc: evI\n")
    assert sh("lexfst test whole.xfst t.yaml").stdout == "2 passed, 0 failed\n"
    write("slip.xfst", "define Vowel a | e ;\ndefine Rule b -> p || Vowle _ ;\n")
    assert "[undefined-name]" in sh("lexfst lint slip.xfst typed.xfscript").stderr
    assert "ı:i" in sh("lexfst draw typed.xfscript").stdout and not os.path.exists("unwanted.net")


def test_explain_follows_a_word_through_levels_of_every_kind(typed):
    def explain(levels, *words):
        return lexfst.explain(Path("nouns.lexc"), list(map(Path, levels.split())), *words)

    explanation = explain("sounds.twolc typed.xfscript", "kız+N+Acc", "kızı")
    assert (explanation.forms, [cause.rule for cause in explanation.causes]) == (["kizi"], ["Dots"])
    assert explanation.verdict.startswith("kız+N+Acc gives kizi.") and "Form kızı" in str(explanation)
    explanation = explain("typed.regex sounds.twolc", "kitap+N+Acc", "kitapı")
    assert (explanation.forms, explanation.causes[0].rule) == (["kitabı"], "Softening")
    root("evi # ;").save("filter.net")
    assert "filter.net has no output" in explain("sounds.twolc filter.net", "ev+N+Dat").verdict
    assert "not in the lexicon" in explain("typed.regex", "ev+N").verdict
    assert sh("lexfst explain -q whole.xfst ev+N+Acc").stdout == "ev+N+Acc gives evI.\n"
