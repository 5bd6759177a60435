"""`lexfst init` in checkouts that are laid out as GiellaLT's and Apertium's are."""

import os
from pathlib import Path

import pytest
from helpers import edit, sh, write

import lexfst
from lexfst.compat.makefiles import Makefile
from lexfst.compat.regtest import key_of


@pytest.fixture
def giellalt():
    home = "lang-xyz/src/fst"
    write("shared-abc/src/signs.lexc", "LEXICON Signs\n%!+CLB:%! # ;\n")
    write("lang-xyz/configure.ac", "AC_SUBST([GLANG], [xyz])\ngt_USE_SHARED([abc], [shared-abc], [giella-abc])\n")
    write(
        f"{home}/morphology/root.lexc",
        "Multichar_Symbols +N +Pl +CLB +Sem/Ani +Err/Orth +Use/Rare +Draft +Hom1\nLEXICON Root\nNouns ;\nSigns ;\n",
    )
    write(
        f"{home}/morphology/stems/nouns.lexc",
        "LEXICON Nouns\nelg+N+Sem/Ani+Use/Rare+Draft:elg End ;\nelg+N+Err/Orth:ælg End ;\nor+Hom1+N:or End ;\n"
        "LEXICON End\n+Pl:%>ar # ;\n",
    )
    write(f"{home}/morphology/sounds.twolc", 'Alphabet a e g l o r %> ;\nRules\n"Soft" g:j <=> _ %> ;\n')
    write(f"{home}/morphology/phon.am", "GT_PHONOLOGY_MAIN=sounds.twolc\n")
    write(
        f"{home}/morphology/Makefile.am",
        "GT_LEXC_SRCS=stems/nouns.lexc\nGENERATED_LEXC_SRCS=made/abc-$(GLANG)-signs.lexc\n"
        "include $(srcdir)/phon.am\nif HAVE_SHARED_ABC\n"
        "made/abc-$(GLANG)-%.lexc: $(gt_SHARED_abc)/src/%.lexc\n\tcp $< $@\n"
        "else\nmade/abc-$(GLANG)-%.lexc:\n\ttouch $@\nendif\n",
    )
    write(f"{home}/filters/hide-drafts.regex", "! Ours.\n0 <- %+Draft ;\n")
    write(f"{home}/filters/long-a.regex", "a -> á ;\n")
    write(f"{home}/filters/strict.regex", '~$"+Pl" ;\n')

    def rule(target, *above):
        operands = [*(f"filters/{name}.$*" for name in above), "$<", "filters/long-a.$*"]
        expression = " \\\n\t.o. ".join(f'@\\"{name}\\"' for name in operands)
        return f'.generated/{target}.%: .generated/{target}.tmp.%\n\tprintf "read regex {expression} ;" | xfst\n'

    both = "remove-usage-tags", "hide-drafts"
    write(f"{home}/Makefile.am", rule("analyser-gt-norm", *both, "strict") + rule("generator-gt-norm", *both))
    write(f"{home}/test/n_gt-norm.yaml", "Tests:\n  N:\n    elg+N+Pl: eljár\n    or+N+Pl: orár\n    '!+CLB': '!'\n")
    write(f"{home}/test/n_gt-desc.yaml", "Tests:\n  N:\n    elg+N+Pl: wrong\n")
    os.chdir("lang-xyz")


def test_giellalt(giellalt):
    written = sh("lexfst init").stdout
    assert "has these filters: strict." in written and "other nets: gt-desc." in written
    assert sh("lexfst test").stdout == "6 passed, 0 failed\n"
    assert sh("lexfst lookup eljár æljár").stdout == "eljár\telg+N+Pl\t0.000000\n\næljár\tæljár+?\tinf\n\n"


def test_the_editor_reads_shared_lexicons_and_nothing_else_outside(giellalt):
    lexfst.init_project()
    stems = Path("src/fst/morphology/stems/nouns.lexc")
    workspace = lexfst.Workspace(["."])
    workspace.edit(stems, stems.read_text())
    assert workspace.forms(stems, 2, 1).text.split() == ["elg+N+Pl", "eljár"]
    assert [x for check in workspace.checks() for x in check.diagnostics if x.severity == "error"] == []
    Path("../shared-abc").rename("../private")
    workspace.edit("lexfst.toml", Path("lexfst.toml").read_text().replace("shared-abc", "private"))
    assert any("outside the project" in x.message for check in workspace.checks() for x in check.diagnostics)


def test_a_missing_sibling_is_named(giellalt):
    Path("../shared-abc").rename("../gone")
    assert "cloned beside this folder and init runs again: shared-abc." in sh("lexfst init").stdout
    assert "elg+N+Pl" in sh("lexfst lookup eljár").stdout


MAKEFILE = """CODE=xyz
BASE=apertium-$(CODE).$(CODE)
.deps/%.hfst: $(BASE).%
\thfst-twolc $< -o $@
.deps/analysed.lexc: $(BASE).lexc
\tcat $< | grep -v 'Dir/RL' > $@
.deps/generated.lexc: $(BASE).lexc
\tgrep -v -e Dir/LR -e Err/Orth $< > $@
.deps/%.net: .deps/%.lexc .deps/twol.hfst .deps/second.twol.hfst
\thfst-lexc --Werror $< | hfst-compose-intersect -1 - -2 `echo $(word 2,$^)` -o $@.tmp
\thfst-compose-intersect $@.tmp $(word 3,$^) | hfst-minimise > $@
$(CODE).automorf.hfst: .deps/analysed.net
\thfst-invert $< | hfst-compose-intersect -2 .deps/twoc.hfst | hfst-fst2fst -w -o $@
$(CODE).autogen.hfst: .deps/generated.net
\thfst-fst2fst -w $< -o $@
"""


def recorded(**outputs):
    return "".join(f"[{key_of(text)}#0] {output}\n[/{key_of(text)}]\n" for text, output in outputs.items())


@pytest.fixture
def apertium():
    write("Makefile.am", MAKEFILE)
    write(
        "apertium-xyz.xyz.lexc",
        "Multichar_Symbols %<n%> %<pl%> %<bad%>\nLEXICON Root\ndog:dog N ;\ndog:dawg N ; ! Dir/LR\n"
        "old N ; ! Dir/RL\nLEXICON N\n%<n%>%<pl%>:%>s # ;\n%<n%>%<bad%>:%>s # ;\n",
    )
    write("apertium-xyz.xyz.twol", 'Alphabet d o g s %> ;\nRules\n"Voice" s:z <=> g %> _ ;\n')
    write("apertium-xyz.xyz.second.twol", 'Alphabet d o g z %>:0 ;\nRules\n"Drop" %>:0 <=> _ ;\n')
    write("apertium-xyz.xyz.twoc", 'Alphabet %<n%> %<bad%> ;\nRules\n"Ban" %<bad%> /<= %<n%> _ ;\n')
    write(
        "test/tests.json",
        '{"a": {"input": "a.txt", "mode": "xyz-morph"},\n"g": {"input": "g.txt", "mode": "xyz-gener"},\n'
        '"t": {"input": "a.txt", "mode": "xyz-tagger"}}',
    )
    write("test/a.txt", "# words\nDogz\ndawgz olds # two\n\nunrecorded\n")
    write(
        "test/a-morph-expected.txt",
        recorded(Dogz="^Dogz/*Dogz$", **{"dawgz olds": "^dawgz/dog<n><pl>$ ^olds/*olds$"}),
    )
    write("test/a-morph-gold.txt", recorded(Dogz="\n^Dogz/x$ [/option]\n^Dogz/Dog<n><pl>$ [/option]"))
    write("test/g.txt", "^dog<n><pl>$\n^cat<n>$\n")
    write("test/g-generator-expected.txt", recorded(**{"^dog<n><pl>$": "dogz", "^cat<n>$": "#cat"}))
    lexfst.init_project()


def test_apertium(apertium):
    project = lexfst.load_project()
    assert [path.name for path in project.rules] == ["apertium-xyz.xyz.twol", "apertium-xyz.xyz.second.twol"]
    assert (project.options["drop_entries"], project.options["analyse_only"]) == (
        ("Dir/RL",),
        ("Dir/LR", "Err/Orth"),
    )
    done = sh("lexfst test")
    assert done.stdout == "4 passed, 0 failed\n"
    assert "tests.json:3:1: warning: 't' is not run" in done.stderr and "a.txt:5:1: warning: 1 item" in done.stderr


def test_a_regtest_item_fails_at_its_line(apertium):
    edit("test/g-generator-expected.txt", "dogz", "dogs")
    failures = lexfst.run_tests(Path("test/tests.json"), net=lexfst.build(lexfst.load_project())).failures
    assert [(str(x.place), x.problem) for x in failures] == [("test/g.txt:1:1", "missing dogs; unwanted dogz")]
    assert sh("lexfst test test/tests.json --name a").stdout == "2 passed, 0 failed\n"


def test_modes_say_what_can_be_run(apertium):
    program = '<program name="{}"><file name="xyz.{}.bin"/></program>'.format
    modes = {
        "morph": program("lt-proc -w", "automorf"),
        "gener": program("lt-proc -g", "autogen") + program("cat", "x"),
    }
    write(
        "modes.xml", f"<modes>{''.join(f'''<mode name='xyz-{x}'>{y}</mode>''' for x, y in modes.items())}</modes>"
    )
    assert sh("lexfst test").stdout == "2 passed, 0 failed\n"


@pytest.mark.parametrize(
    ("name", "text"), [("test/tests.json", '{"a":'), ("test/tests.json", "[1]"), ("modes.xml", "<a>")]
)
def test_damaged_regtest_files(apertium, name, text):
    write(name, text)
    assert sh("lexfst test", status=1).stderr.startswith(f"{name}:")


def test_one_unreadable_file_does_not_stop_the_others(apertium):
    write("good.yaml", "Tests:\n  N:\n    dog<n><pl>: dogz\n")
    write("bad.yaml", "Tests:\n  N: [\n")
    output = sh("lexfst test bad.yaml good.yaml", status=1).stdout
    assert "FAIL: read this file" in output and output.endswith("2 passed, 1 failed\n")


@pytest.mark.parametrize(
    "text",
    [
        "A=$(A)$(A) x\nxyz.automorf.hfst: $(A)\n\thfst-lexc $(A)",
        "xyz.automorf.hfst: xyz.automorf.hfst\n\thfst-invert $< -o $@ 'open",
        "%.hfst: %.hfst.hfst\n\tcp $< $@\nxyz.automorf.hfst: a.hfst\n\tcp $< $@\ninclude Makefile.am\nelse\nendif",
        "xyz.automorf.hfst:\n\t| ; grep; cp; hfst-compose; touch made; $(shell touch made)",
    ],
)
def test_a_makefile_that_cannot_be_followed_falls_back_on_names(apertium, text):
    write("Makefile.am", text)
    project = lexfst.load_project(lexfst.init_project(force=True))
    assert [path.name for path in project.rules] == ["apertium-xyz.xyz.twol"] and not Path("made").exists()


def test_make_prefers_the_shortest_stem():
    makefile = Makefile("%.b: %.a\n\tlong $*\nx%.b: y%.a\n\t@short $< $$HOME\n", {})
    assert [rule.commands for rule in makefile.rules_for("x1.b")] == [["short y1.a $HOME"], ["long x1"]]
