from pathlib import Path

import pytest
from helpers import edit, sh

import lexfst


def explain(*words):
    return lexfst.explain(Path("nouns.lexc"), Path("sounds.twolc"), *words)


def causes(explanation):
    return [(cause.kind, cause.rule, cause.position) for cause in explanation.causes]


def test_an_analysis_alone_shows_entries_and_rules(turkish):
    text = sh("lexfst explain nouns.lexc --rules sounds.twolc renk+N+Acc").stdout
    for part in ("nouns.lexc:20  Root    renk:renK Noun", "intermediate: r e n K ^ I", "r e n g 0 i"):
        assert part in text
    assert 'at 4: "Hard g after n" (sounds.twolc:48) forces K:g' in text and "Softening" not in text


@pytest.mark.parametrize(
    ("analysis", "surface", "expected"),
    [
        ("kitap+N+Acc", "kitapı", [("coercion", "Softening", 5)]),
        ("kitap+N+Nom", "kitab", [("restriction", "Softening", 5)]),
        ("araba+N+Dat", "arabaa", [("coercion", "Buffer y", 7)]),
        ("ev+N+Nom", "ef", [("undeclared", "", 2)]),
    ],
)
def test_a_form_that_is_not_produced(turkish, analysis, surface, expected):
    assert causes(explain(analysis, surface)) == expected


def test_no_form_at_all_names_the_blocking_rules(turkish):
    edit("sounds.twolc", "K:g <=> n _ VowelSuffix ;", "K:g <=> n _ ;")
    explanation = explain("renk+N+Acc")
    assert explanation.forms == []
    assert [cause.rule for cause in explanation.causes if cause.kind == "blocks"][-2:] == [
        "Softening",
        "Hard g after n",
    ]


def test_a_symbol_with_no_pair(turkish):
    edit("sounds.twolc", "ğ h", "h")
    edit("nouns.lexc", "ev   ", "dağ  ")
    assert "no pair with ğ on top" in str(explain("dağ+N+Nom"))


def test_an_extra_form_names_the_rule_that_leaves_the_choice(turkish):
    edit("sounds.twolc", "D:t <=>", "D:t =>")
    explanation = explain("kitap+N+Loc", "kitapta")
    assert causes(explanation) == [("choice", "", 7), ("leaves-open", "Devoicing", 7)]
    assert "kitapda parts from kitapta" in str(explanation) and "does not force it" in str(explanation)


def test_an_extra_form_from_the_lexicon(turkish):
    edit("nouns.lexc", "LEXICON Noun\n", "renk Noun ;\nLEXICON Noun\n")
    assert "in the lexicon, at the entry renk Noun (nouns.lexc:23:1)" in str(explain("renk+N+Acc", "rengi"))


def test_a_path_that_only_a_lax_rule_lets_through():
    lexicon, rules = "LEXICON Root\nx:a # ; x:A # ;", 'Alphabet a A:e ; Rules "front" A:e <= i _ ;'
    assert causes(lexfst.explain(lexicon, rules, "x", "a")) == [("lexicon", "", 0), ("leaves-open", "front", 1)]


def test_every_place_where_two_forms_differ_is_explained():
    rules = 'Alphabet j E:a ; Rules "drop" j:0 <=> _ :я ; "soften" E:я => j: _ ;'
    named = [cause.rule for cause in lexfst.explain("LEXICON Root\njE # ;", rules, "jE", "я").causes]
    assert named == ["", "drop", "", "soften"]


def test_how_far_the_lexicon_got(turkish):
    assert "After ev+N+Pl can come +P1Sg, +Nom, +Acc, +Dat, +Loc, +Abl; but the analysis ends." in str(
        explain("ev+N+Pl")
    )


def test_a_failing_flag_and_where_it_was_set():
    lexicon = "Multichar_Symbols @P.F.a@ @R.F.b@\nLEXICON Root\n@P.F.a@x B ;\ny B ;\nLEXICON B\n< @R.F.b@ ? > # ;"
    assert "@R.F.b@ at <lexc>:6:1 fails, because of @P.F.a@ at <lexc>:3:1" in str(lexfst.explain(lexicon, [], "xq"))
    assert "nothing before it sets F" in str(lexfst.explain(lexicon, [], "yq"))


def test_a_cascade_and_loops_in_the_lexicon():
    levels = ['Alphabet a ; Rules "one" a:b <=> _ .#. ;', 'Alphabet a b ; Rules "two" b:c <=> a _ ;']
    explanation = lexfst.explain("LEXICON Root\nRoot ;\na Root ;\n# ;", levels, "aa", "ab")
    assert (explanation.forms, causes(explanation)) == (["ac"], [("coercion", "two", 2)])


def test_the_verdict_comes_first_and_alone_under_quiet(turkish):
    command = "lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı"
    verdict = sh(f"{command} -q").stdout
    assert verdict.startswith('kitap+N+Acc gives kitabı.\nIt does not give kitapı:\n  at 5: "Softening"')
    assert verdict.count("\n") == 3 and sh(command).stdout.startswith(f"{verdict}\nLexicon\n")
    assert "can come +P1Sg" in explain("ev+N+Pl").verdict
