"""What an editor is told: names, forms and checks."""

import os
import random
import sys
import time
from pathlib import Path

import pytest
from helpers import EXAMPLES, failure, seeds, write

import lexfst
from lexfst.frontends.session import Session
from lexfst.runtime.plumbing import files

LEXC, RULES, YAML = "nouns.lexc", "sounds.twolc", "nouns.yaml"
SCRIPT = """\
source sets.xfst
read lexc words.lexc
define Words
define Twice(X) X X ;   ! X is a parameter
define Soften p -> b || _ "^S" Vowel ;
define Never q -> k ;
define Clean "^S" -> 0 ;
define Rules Soften .o. Never .o. Clean ;
echo Vowel
regex Words .o. Rules | Twice(Vowel) ;
save stack out.fst
"""


class Editor:
    """A workspace in which places are pieces of text, with ‸ for the cursor."""

    def __init__(self, *names):
        self.workspace, self.texts = lexfst.Workspace(["."]), {}
        for name in names:
            self.put(name, self.text(name))

    def text(self, name):
        return self.texts[name] if name in self.texts else Path(name).read_text("utf-8")

    def put(self, name, text):
        self.texts[name] = text
        self.workspace.edit(name, text)

    def type(self, name, old, new):
        assert old in self.text(name)
        self.put(name, self.text(name).replace(old, new, 1))

    def ask(self, method, name, marked, *arguments):
        text = self.text(name)
        before = text[: text.index(marked.replace("‸", "")) + marked.index("‸")].split("\n")
        return getattr(self.workspace, method)(name, len(before), len(before[-1]) + 1, *arguments)

    def places(self, method, name, marked):
        return [
            f"{Path(a.file).name}:{a.line} {a.text[a.column - 1 : b.column - 1]}"
            for a, b in self.ask(method, name, marked)
        ]

    def rows(self, name, marked):
        return [" ".join(line.split()) for line in self.ask("forms", name, marked).text.split("\n")]

    def offers(self, name, marked):
        found = self.ask("completions", name, marked)
        start, end = found[0].span
        return start.text[start.column - 1 : end.column - 1], [item.text for item in found]

    def rename(self, name, marked, new):
        for (start, end), text in reversed(self.ask("rename", name, marked, new)):
            file = str(Path(start.file).relative_to(Path.cwd()))
            lines = self.text(file).split("\n")
            lines[start.line - 1] = (
                lines[start.line - 1][: start.column - 1] + text + lines[start.line - 1][end.column - 1 :]
            )
            self.put(file, "\n".join(lines))

    def diagnostics(self):
        found = dict.fromkeys(item for check in self.workspace.checks() for item in check.diagnostics)
        return [item for item in found if item.kind != "resolved-conflict" and item.severity != "note"]

    def marks(self):
        return [f"{Path(x.place.file).name}:{x.place.line} {x.kind or 'error'}" for x in self.diagnostics()]


@pytest.fixture
def editor(turkish):
    return Editor(LEXC, RULES)


@pytest.fixture
def script():
    write("main.xfst", SCRIPT)
    write("sets.xfst", "define Vowel a | i ;\n")
    write("words.lexc", "Multichar_Symbols +Acc ^S\nLEXICON Root\nkap Case ;\nLEXICON Case\n# ;\n+Acc:^Si # ;\n")
    write("main.yaml", "Tests:\n  All:\n    kap+Acc: kabi\n")
    write("lexfst.toml", 'xfst = "main.xfst"\ntests = ["main.yaml"]\n')
    return Editor("main.xfst")


# Names


def test_definitions(editor):
    assert editor.places("definitions", LEXC, "Own‸er ;") == ["nouns.lexc:30 Owner"]
    assert editor.places("definitions", YAML, "ev+N+P‸l+Loc") == ["nouns.lexc:8 +Pl"]
    assert editor.places("definitions", RULES, ":Voiceless‸ %^") == ["sounds.twolc:10 Voiceless"]
    assert editor.places("definitions", RULES, "] ‸Between _") == ["sounds.twolc:14 Between"]
    assert editor.places("definitions", RULES, "I:Hi‸gh <=>") == ["sounds.twolc:30 High"]
    assert editor.places("definitions", LEXC, "! hou‸se") == []
    assert editor.ask("declaration", RULES, ":Voice‸less %^").text == "Voiceless = ç f h k p s ş t ;"


def test_odd_and_unfinished_entries_keep_their_names():
    editor = Editor()
    lines = [
        "Definitions D = a | %+X ; E = D* ;",
        "LEXICON Root",
        "A A ; b : c",
        "  A ;",
        "< D E:0 > A ; ! A",
        'A "A" ;',
    ]
    lines += ["lost A", "%A ;", "END A ;", "LEXICON A", "x%+Xy # ;", "END", "after A ;"]
    editor.put("a.lexc", "Multichar_Symbols +X\n" + "\n".join(lines))
    assert [x.split()[0][7:] for x in editor.places("references", "a.lexc", "LEXICON ‸A")] == [
        *"456789",
        "10",
        "11",
    ]
    assert editor.places("references", "a.lexc", "x%+‸Xy") == ["a.lexc:1 +X", "a.lexc:2 %+X", "a.lexc:12 %+X"]
    assert editor.places("references", "a.lexc", "< ‸D") == ["a.lexc:2 D", "a.lexc:2 D", "a.lexc:6 D"]


def test_a_variable_belongs_to_its_rule(editor):
    editor.type(RULES, '"Devoicing"', '"Other" High:0 => _ ; where High in ( U ) ;\n"Devoicing"')
    assert [place.split()[0] for place in editor.places("references", RULES, "I:Hi‸gh")] == [
        "sounds.twolc:28"
    ] * 2 + ["sounds.twolc:30"]


@pytest.mark.parametrize(
    ("name", "marked", "new", "shown"),
    [
        (LEXC, "LEXICON Ca‸se", "Ca;se", "LEXICON Ca%;se"),
        (LEXC, "+Ac‸c:", "<acc0>", "%<acc%0%>:^I"),
        (RULES, "Vow‸el     =", "V-1", "%^: :V%-1 ;"),
        (RULES, "Betw‸een  ", "CompletionPoint", "] CompletionPoint _"),
        (RULES, ":L‸ow", "Mid", "where Mid  in"),
    ],
)
def test_renaming_keeps_the_grammar_free_of_errors(editor, name, marked, new, shown):
    editor.rename(name, marked, new)
    assert shown in editor.text(name)
    assert editor.marks() == []


def test_a_symbol_is_renamed_in_every_language(editor):
    editor.put(LEXC, editor.text(LEXC).replace("+Abl\n", "+Abl ^M\n", 1).replace(":^", ":^M"))
    editor.put(RULES, editor.text(RULES).replace("%^", "%^M").replace("ev^", "ev^M").replace(" ^:0", " ^M:0"))
    assert editor.marks() == []
    editor.rename(RULES, "%^‸M:0", "{+}")
    assert (
        "+Pl:{+}lAr" in editor.text(LEXC)
        and "%{%+%}:0 ;" in editor.text(RULES)
        and "ev{+}lAr" in editor.text(RULES)
    )
    assert editor.marks() == []


@pytest.mark.parametrize(
    ("name", "marked", "new", "reason"),
    [
        (LEXC, "LEXICON Ca‸se", "Owner", "in use"),
        (LEXC, "LEXICON Ro‸ot", "Start", "words start"),
        (LEXC, "LEXICON Ca‸se", "two words", "blank"),
        (LEXC, "LEXICON Ca‸se", "#", "something else"),
        (LEXC, "+Ac‸c:", "ev", "something else"),
        (RULES, "Vow‸el     =", "a", "something else"),
        (RULES, "Vow‸el     =", "where", "something else"),
        (RULES, "Vow‸el     =", "Between", "in use"),
        (RULES, "Alpha‸bet", "x", "no name"),
    ],
)
def test_a_name_that_would_change_the_meaning_is_refused(editor, name, marked, new, reason):
    assert reason in str(failure(editor.ask, "rename", name, marked, new))


def test_completions(editor):
    editor.type(LEXC, "ev           Noun ;", "ev+P\nat N\n")
    assert editor.offers(LEXC, "at N‸\n") == ("N", ["Case", "Noun", "Number", "Owner", "Root", "#"])
    assert editor.offers(LEXC, "ev+P‸\n") == ("+P", ["+Abl", "+Acc", "+Dat", "+Loc", "+N", "+Nom", "+P1Sg", "+Pl"])
    assert editor.ask("completions", LEXC, "! ey‸e") == []
    typed, names = editor.offers(RULES, "[ :Lo‸w")
    assert (typed, names[:3]) == ("Lo", ["High", "Low", "Consonant"]) and "%+Pl" in names
    assert "Low" not in editor.offers(RULES, ":Voice‸less %^")[1]


def test_outline(editor):
    editor.type(RULES, "U:0 <=> _", "U:0 <=> [[")
    rows = [(x.kind, x.name, x.extent.start.line, x.extent.end.line) for x in editor.workspace.outline(RULES)]
    assert len(rows) == 13
    assert {("set", "Vowel", 8, 8), ("rule", "Four-way harmony", 27, 30), ("rule", "Fleeting vowel", 40, 41)} < set(
        rows
    )


def test_names_of_a_script(script):
    assert script.places("definitions", "main.xfst", '"^S" Vo‸wel') == ["sets.xfst:1 Vowel"]
    assert script.places("definitions", "main.xfst", '"^‸S" ->') == ["words.lexc:1 ^S"]
    assert script.places("definitions", "main.xfst", "source se‸ts") == ["sets.xfst:1 "]
    assert script.places("references", "main.xfst", ") ‸X X") == ["main.xfst:4 X"] * 3
    assert [x.name for x in script.workspace.outline("main.xfst")] == [
        "Words",
        "Twice",
        "Soften",
        "Never",
        "Clean",
        "Rules",
    ]
    assert script.offers("main.xfst", "Words .o. Ru‸les")[1][:3] == ["Clean", "Never", "Rules"]
    for marked, new in (("| Twice(Vo‸wel)", "V"), ("| Tw‸ice", "Double"), ('"^‸S" ->', "^Suffix")):
        script.rename("main.xfst", marked, new)
    assert "echo Vowel\nregex Words .o. Rules | Double(V) ;" in script.text("main.xfst")
    assert "+Acc:^Suffixi" in script.text("words.lexc")
    assert "error" not in str(script.marks()) and "test" not in str(script.marks())


def test_names_of_a_program(spanish):
    editor = Editor("nouns.fst")
    assert editor.places("definitions", "nouns.fst", "[#let‸ter#]") == ["symbols.fst:4 #letter#"]
    assert editor.places("definitions", "nouns.fst", "= $st‸em$ |") == ["nouns.fst:5 $stem$"]
    assert editor.places("definitions", "nouns.fst", "\n$st‸em$ $number") == ["nouns.fst:8 $stem$"]
    assert len(editor.places("references", "nouns.fst", "[#let‸ter#]")) == 4
    assert editor.offers("nouns.fst", "$stem$ $nu‸mber$") == ("$nu", ["$number$", "$stem$"])
    assert [x.name for x in editor.workspace.outline("spelling.fst")] == ["$vowel$", "$accent$", "$z$"]
    for marked, new in (("[#let‸ter#]", "abc"), ("$nu‸mber$ =", "$n$"), ("a <‸f>", "<fem>")):
        editor.rename("nouns.fst", marked, new)
    assert "casa<fem>" in editor.text("nouns.lex") and "[#abc#]" in editor.text("spelling.fst")
    assert editor.marks() == []
    assert "luz<fem><pl> luces" in editor.rows("nouns.fst", "$stem$ $n$ |‸|")


@pytest.mark.parametrize("seed", seeds(6))
def test_any_text_gets_an_answer(seed, turkish, script):
    rng = random.Random(seed)
    write("lexfst.toml", (EXAMPLES / "turkish/lexfst.toml").read_text())
    write("spelling.fst", (EXAMPLES / "spanish/spelling.fst").read_text("utf-8"))
    for name in (LEXC, RULES, YAML, "lexfst.toml", "main.xfst", "spelling.fst"):
        editor, text = Editor(LEXC), Path(name).read_text("utf-8")
        for _ in range(3):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + "".join(rng.choices('%"<>;:!#$=[(\n\\ ', k=2)) + text[at + rng.choice([0, 3, 40]) :]
        editor.put(name, text)
        assert all(
            item.place.line <= text.count("\n") + 1
            for item in editor.diagnostics()
            if item.place.file.endswith(name)
        )
        for method in ("definitions", "references", "completions", "declaration", "forms") * 4:
            getattr(editor.workspace, method)(name, rng.randint(1, text.count("\n") + 2), rng.randint(1, 30))
        assert all(
            x.extent.start <= x.span.start <= x.span.end <= x.extent.end for x in editor.workspace.outline(name)
        )


# Forms


def test_the_forms_of_entries(editor):
    rows = editor.rows(LEXC, "ren‸k:")
    assert rows[:2] == ["renk+N+Nom renk", "renk+N+Acc rengi"] and rows[-1] == "and more" and len(rows) == 13
    assert editor.rows(LEXC, "+Dat:^‸A") == ["ev+N+Dat eve"]
    assert editor.ask("forms", LEXC, "! hou‸se") is None
    editor.type(RULES, '"Devoicing"', '"None" g:g /<= _ ;\n"Not" K:g /<= _ ;\n"Devoicing"')
    assert "renk+N+Acc no form for renK^I" in editor.rows(LEXC, "ren‸k:")


def test_forms_obey_flags_and_come_through_the_entry():
    editor = Editor()
    text = "Multichar_Symbols @P.A.x@ @R.A.x@ @R.B.x@\nLEXICON Root\nS ;\nun@P.A.x@ S ;\n"
    text += "LEXICON S\ndo:did E ;\ndo E ;\n"
    editor.put("a.lexc", text + "< [x|y]+ > E ;\nLEXICON E\n@R.A.x@ne # ;\n@R.B.x@s # ;\nLEXICON Lost\nz # ;\n")
    assert editor.rows("a.lexc", "do:d‸id") == ["undone undidne"]
    assert editor.rows("a.lexc", "[x‸|y]") == ["unxne unxne"]
    for marked in ("x@‸s #", "‸z #"):
        assert editor.rows("a.lexc", marked)[0].startswith("No word")


@pytest.mark.parametrize("seed", seeds(3))
def test_hovered_forms_are_the_built_nets_after_random_edits(seed, editor):
    rng = random.Random(seed)

    def stem():
        return "".join(rng.choice("bdkmst") + rng.choice("aeiouü") for _ in range(4))

    stems = [stem() for _ in range(400)]  # enough to be compiled as a block
    editor.type(LEXC, "ev  ", "".join(f"{x}k:{x}K Noun ;\n" for x in stems) + "ev  ")
    for _ in range(4):
        old, new = stems.pop(rng.randrange(len(stems))), stem()
        editor.type(LEXC, f"{old}k:{old}K", f"{new}k:{new}{rng.choice('BKt')}")
        editor.type(RULES, "K:ğ <=> ", f"K:ğ <=> {rng.choice('aeiouü')} _ %^: {rng.choice('Dl')}: ; ")
        net = lexfst.build(editor.text(LEXC), editor.text(RULES))
        for row in editor.rows(LEXC, f"{new}k‸:")[:-1]:
            analysis, forms = row.split(" ", 1)
            assert analysis.startswith(new) and forms.split(", ") == net.lookdown(analysis)


def test_the_words_of_rules(editor):
    rows = editor.rows(RULES, '"Hard‸ g')
    assert rows[0] == "Words that it changes:" and "renk+N+Acc renK^I rengi" in rows
    assert all(row.startswith("renk") for row in rows[1 : rows.index("")])
    assert rows[-1].startswith('<= with "Softening" (line 45) over K:g against K:ğ') and rows[-1].endswith(
        "this rule wins"
    )
    editor.type(RULES, '"Devoicing"', '"Idle" a:e <=> j _ ;\n"Ban" A:e /<= v %^: _ ;\n"Devoicing"')
    assert editor.rows(RULES, '"Id‸le"') == ["This rule changes no word of the lexicon.", "", "No conflicts."]
    assert editor.rows(RULES, '"B‸an"')[:2] == ["Forms that it forbids:", "ev+N+Dat ev^A eve"]


def test_the_words_of_a_script(script):
    assert script.rows("main.xfst", "define Sof‸ten")[1:] == ["kap^Si kab^Si"]
    assert "It changes none" in script.rows("main.xfst", "q -‸> k")[0]
    assert "kap+Acc kap^Si" in script.rows("main.xfst", "define Wo‸rds")
    assert script.rows("sets.xfst", "a |‸ i")[1:] == ["a", "i"]
    assert script.rows("words.lexc", "ka‸p") == ["kap kap", "kap+Acc kabi"]
    script.type("main.xfst", "p -> b", "p -> v")
    assert script.rows("words.lexc", "ka‸p") == ["kap kap", "kap+Acc kavi"]
    reason = next(item.hint for item in script.diagnostics() if item.kind == "test")
    assert "Words (main.xfst:2) kap^Si" in reason
    assert not Path("out.fst").exists()


def test_the_words_of_a_program(spanish):
    editor = Editor("spelling.fst")
    assert any("c" in row.split()[-1] for row in editor.rows("spelling.fst", "z <‸=> c")[1:])
    editor.type("spelling.fst", "$z$ = z", "$z$ = $typo$ z")
    assert editor.marks() == ["spelling.fst:13 error"]
    editor.type("spelling.fst", "$typo$ z <=> c (<+>:<> e)", "z <=> c (<+>:<> a)")
    editor.put("nouns.yaml", "Tests:\n  A:\n    luz<f><pl>: luces\n")
    assert set(editor.marks()) == {"nouns.yaml:3 test"}
    assert not list(Path().glob("*.a"))


# Checks


def test_failing_tests_are_marked_with_their_reasons(editor):
    editor.type(RULES, "[ :e | :i | :ö | :ü ]", "[ :i | :ö | :ü ]")
    found = {
        mark: item.hint for mark, item in reversed(list(zip(editor.marks(), editor.diagnostics(), strict=True)))
    }
    assert set(found) == {"sounds.twolc:21 test", "sounds.twolc:23 test", "nouns.yaml:3 test"}
    for mark in ("sounds.twolc:21 test", "nouns.yaml:3 test"):
        assert '"Two-way harmony" (sounds.twolc:19) rejects A:e' in found[mark]


def test_an_open_file_of_tests_is_run_though_it_is_not_listed(editor):
    editor.put("new.ana.yaml", "Tests:\n  A:\n    kitap+N+Acc: kitapı\n")
    editor.put("other.yaml", "jobs: [")
    assert editor.marks() == ["new.ana.yaml:3 test"]
    assert '"Softening" (sounds.twolc:45) rejects B:p' in editor.diagnostics()[0].hint


def test_the_rest_works_while_a_file_is_broken(editor):
    write("more.lexc", "LEXICON Root\nat Nuon ;\n")
    write("other.yaml", "Tests:\n  A: [")
    write(
        "lexfst.toml", 'lexc = ["nouns.lexc", "*.lexc", "gone.lexc"]\nrules = ["sounds.twolc"]\ntests = ["*.yaml"]'
    )
    editor.type(LEXC, "göz          Noun ;", "göz Noun")
    editor.type(YAML, "evlerde", "evlerda")
    assert {
        "lexfst.toml:1 error",
        "nouns.lexc:12 error",
        "more.lexc:2 undefined-continuation",
        "nouns.yaml:3 test",
        "other.yaml:2 error",
    } <= set(editor.marks())
    assert "renk+N+Acc rengi" in editor.rows(LEXC, "ren‸k:")
    editor.type(RULES, "U:0 <=> _", "U:0 <=> [ _")
    assert "sounds.twolc:41 error" in editor.marks()
    rows = editor.rows(LEXC, "ren‸k:")
    assert "renk+N+Acc rengi" in rows and "errors in sounds.twolc" in rows[-1]
    editor.put("more.lexc", "LEXICON More\n" + "a b c d ;\n" * 200)
    assert "renk+N+Acc rengi" in editor.rows(LEXC, "ren‸k:")


def test_each_error_of_a_script_and_its_lexicon_is_marked(script):
    script.type("sets.xfst", "a | i", "a | [ i")
    script.type("main.xfst", "q -> k", "q -> k ]")
    script.type("words.lexc", "kap Case", "kap Csae")
    assert {"sets.xfst:1 error", "main.xfst:6 error", "words.lexc:3 undefined-continuation"} <= set(script.marks())


def test_a_change_on_disk_is_noticed(turkish):
    editor = Editor(LEXC)
    assert "renk+N+Acc rengi" in editor.rows(LEXC, "ren‸k:")
    write(RULES, editor.text(RULES).replace("K:g <=> n", "K:g <=> m m"))
    assert "renk+N+Acc renği" in editor.rows(LEXC, "ren‸k:")


def test_a_project_behind_a_link_in_an_old_code_page():
    write("real 100%/lexfst.toml", 'lexc = ["a.lexc", "b.lexc"]\nencoding = "latin1"')
    write("real 100%/a.lexc", "LEXICON Root\nä End ;\n".encode("latin1"))
    write("real 100%/b.lexc", "LEXICON End\né # ;\né Gone ;\n".encode("latin1"))
    Path("link").symlink_to("real 100%")
    editor = Editor()
    editor.put("link/a.lexc", "LEXICON Root\nö End ;\n")
    assert editor.rows("link/a.lexc", "‸ö") == ["öé öé"]
    assert [(x.place.file, x.place.column) for x in editor.diagnostics()] == [(str(Path.cwd() / "link/b.lexc"), 3)]


def test_the_projects_options_hold(editor):
    editor.type(LEXC, "ev           Noun ;", "ev Noun ; ev Noun ; at Nuon ;")
    editor.put("lexfst.toml", editor.text("lexfst.toml") + 'werror = true\nsilence = ["duplicate-entry"]')
    assert [(x.kind, x.severity) for x in editor.diagnostics()] == [("undefined-continuation", "error")]


def test_without_a_project_file_the_folder_tells(turkish):
    Path("lexfst.toml").unlink()
    assert "renk+N+Acc rengi" in Editor(LEXC).rows(LEXC, "ren‸k:")


def test_a_lexicon_in_a_folder_below_belongs_to_the_script_that_reads_it():
    write("main.foma", "read lexc lexc/a.lexc\ndefine Words ;\nregex Words .o. a -> b ;\n")
    write("lexc/a.lexc", "LEXICON Root\ncat # ;\n")
    assert Editor("lexc/a.lexc").rows("lexc/a.lexc", "c‸at") == ["cat cbt"]


def test_nothing_outside_the_project_is_read():
    secret = write("secret.lexc", "LEXICON Root\npassword # ;\n").absolute()
    write("secret.xfst", "define Password x ;\n")
    lexfst.compile_lexc(secret).save("secret.net")
    write("a/lexfst.toml", f'lexc = ["a.lexc", "../secret.lexc", "{secret}", "link.lexc", "../*.lexc", "l*.lexc"]')
    write("a/a.lexc", 'LEXICON Root\nown # ;\n< @"../secret.net" > # ;\n')
    write("a/alone.xfst", "source ../secret.xfst\nregex Password ;\n")
    Path("a/link.lexc").symlink_to(secret)
    editor, opened = Editor("a/a.lexc", "a/alone.xfst"), []
    sys.addaudithook(lambda event, values: event == "open" and "secret" in str(values[0]) and opened.append(values))
    assert (
        sorted("outside" in item.message for item in editor.diagnostics() if item.severity == "error") == [True] * 7
    )
    assert editor.rows("a/a.lexc", "o‸wn") == ["own own"]
    assert editor.places("definitions", "a/alone.xfst", "Pass‸word") == []
    assert opened == []


def test_what_is_kept_does_not_grow_with_the_edits(editor):
    def kept():
        (grammar,) = editor.workspace._grammars.values()
        return sum(store.entries for store in grammar.stores)

    sizes = []
    for number in range(12):
        editor.type(RULES, "K:g <=> n", "K:g <=> n" + " n" * (number + 1) + " _ VowelSuffix ; n")
        assert editor.marks() == []
        sizes.append(kept())
    assert sizes[-1] == sizes[4] > 0


def test_an_edit_compiles_only_what_it_touches(editor, monkeypatch):
    editor.type(LEXC, "ev  ", "".join(f"ev{number} Noun ;\n" for number in range(6000)) + "ev  ")
    editor.rows(LEXC, "ren‸k:")
    made, remember = [], Session.remember

    def noting(session, key, work):
        made.append(key[0])
        return remember(session, key, work)

    monkeypatch.setattr(Session, "remember", noting)
    editor.type(LEXC, "ev12 ", "eve ")
    assert editor.rows(LEXC, "ev‸e Noun")[1] == "eve+N+Acc eveyi"
    assert made == ["block"]
    editor.type(RULES, "U:0 <=> _", "U:0 <=> [ _")
    editor.rows(LEXC, "ren‸k:")
    editor.type(RULES, "U:0 <=> [ _", "U:0 <=> r _")
    assert editor.rows(LEXC, "bur‸un:")[1] == "burun+N+Acc burnu"
    assert made.count("rule") == 1


@pytest.mark.parametrize("pattern", ["*/*.lexc", "*/*/*.lexc", "**/l*/**/*.lexc", "**/link/*", "*/../outside/*"])
def test_no_folder_outside_the_project_is_listed(pattern):
    write("outside/private.lexc", "")
    write("outside/below/private.lexc", "")
    write("a/lexfst.toml", f'lexc = ["{pattern}"]')
    Path("a/link").symlink_to("../outside")
    assert [item.message for item in Editor("a/lexfst.toml").diagnostics()] == [
        "'link' is outside the project's folder"
    ]


def test_a_guessed_project_follows_what_its_files_say():
    write("a.lexc", "LEXICON Root\nEnd ;\n")
    write("b.lexc", "LEXICON Root\nb # ;\n")  # a whole lexicon of its own
    editor = Editor("a.lexc")
    assert "undefined-continuation" in [item.kind for item in editor.diagnostics()]
    write("b.lexc", "LEXICON End\nb # ;\n")
    assert editor.diagnostics() == []


def test_a_change_that_keeps_the_size_and_the_time_is_noticed():
    write("s.xfst", "source part\n")
    before = write("part", "regex a ;\n").stat()
    editor = Editor("s.xfst")
    assert editor.diagnostics() == []
    os.utime(write("part", "regex [ ;\n"), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [item.severity for item in editor.diagnostics()] == ["error"]


def test_a_change_during_the_work_is_noticed(monkeypatch):
    def read_and_change(path, place=None):
        data = read_bytes(path, place)
        if data == b"cat\n":
            time.sleep(0.05)  # the clock of a file system may lag
            Path(path).unlink()
            write(path, b"\xff\n")
        return data

    write("s.xfst", "read text words\n")
    write("words", "cat\n")
    editor, read_bytes = Editor("s.xfst"), files.read_bytes
    monkeypatch.setattr(files, "read_bytes", read_and_change)
    editor.diagnostics()
    assert [Path(item.place.file).name for item in editor.diagnostics()] == ["words"]
