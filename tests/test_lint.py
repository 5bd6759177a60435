import json

import pytest
from helpers import failure, kinds, root, sh, write

import lexfst

FLAGS = "Multichar_Symbols @P.F.a@ @R.F.a@ @R.F.b@"


@pytest.mark.parametrize(
    ("entries", "head", "kind", "text"),
    [
        ("a Nuon ; b Noun ;\nLEXICON Noun\n# ;", "", "undefined-continuation", "Did you mean Noun?"),
        ("a # ;\nLEXICON Lost\nb # ;", "", "unreachable-lexicon", "Lost"),
        ("a # ; b Loop ;\nLEXICON Loop\nc Loop ;", "", "dead-end-lexicon", "Loop"),
        ("a # ;\nLEXICON Root\nb # ;", "", "repeated-lexicon", "<lexc>:2:9"),
        ("a # ;\nb # ;\na # ;", "", "duplicate-entry", "line 3"),
        ("a+Pl:b # ; c+Sg:d # ;", "Multichar_Symbols +Sg", "undeclared-tag", "'+Pl'"),
        ("a%<n%>:a # ;", "", "undeclared-tag", "'<n>'"),
        ("@P.F.a@a:b # ;", FLAGS, "one-sided-flag", "upper side only"),
        ("@P.F.a@a@R.F.a@ # ; @R.F.b@ # ;", FLAGS, "unset-flag", "@R.F.b@"),
        ("кoт # ; x-луч # ;", "", "mixed-scripts", "LATIN SMALL LETTER O"),
        ("é # ; ae\u0301 # ;", "", "mixed-normalization", "decomposed"),
        ("a\u00a0b # ;", "", "odd-character", "NO-BREAK SPACE"),
        ('a # "weight: heavy" ;', "", "weight", "weight: heavy"),
    ],
)
def test_lexc(entries, head, kind, text):
    (found,) = root(entries, head).warnings
    assert (found.kind, text in str(found)) == (kind, True)


def test_no_root():
    assert kinds(lexfst.compile_lexc("LEXICON First\na # ;")) == ["no-root"]


@pytest.mark.parametrize(
    ("middle", "rule", "kind", "text"),
    [
        ("", "a:b <=> _ Pl", "implicit-pair", "Write Pl:"),
        ("", "a:b <=> _ c:d", "implicit-pair", "c:d"),
        ("", "a:ing <=> _ c", "implicit-symbol", "ing"),
        ("Sets Vowel = a ;", "a:b <=> Vowel _ Vowl", "misspelt-name", "Did you mean Vowel?"),
        ("Sets V = a q ;", "a:b <=> V _", "undeclared-member", "q"),
        ("Sets V = a ;", "a:b <=> c _", "unused-set", "V"),
        ("Definitions D = a ;", "a:b <=> c _", "unused-definition", "D"),
        ("", "a:b <=> _ .#. c", "dead-rule", "never apply"),
        ("", "a:b <= _ c ; except _ c:", "dead-rule", "never apply"),
        ("", "0:c <=> a _", "self-blocking-rule", "0:c"),
    ],
)
def test_twolc(middle, rule, kind, text):
    (found,) = lexfst.compile_twolc(f'Alphabet a b c Pl:b ; {middle} Rules "r" {rule} ;').warnings
    assert (found.kind, text in str(found)) == (kind, True)


def test_lexicon_and_rules_together():
    found = lexfst.lint(
        "Multichar_Symbols +X\nLEXICON Root\nab # ; a+X # ; a # ;", 'Alphabet a a:b ; Rules "r" a:b => a _ ;'
    )
    assert [(item.kind, item.hint.splitlines()[0]) for item in found] == [
        ("dropped-symbol", "'b' is in ab:ab"),
        ("unknown-symbol", "'+X' is in a+X:a+X"),
    ]


def test_the_example_has_only_its_intended_conflict(turkish):
    assert kinds(turkish) == ["resolved-conflict"]


def test_silence_and_werror():
    assert kinds(root("a B ; a # ;", silence=["undefined-continuation"])) == []
    assert failure(root, "a B ; a # ;", werror=True).diagnostics[0].severity == "error"
    assert "undeclared-tag?" in str(failure(root, "a # ;", silence=["undeclared-tags"]))


def test_the_command_caps_repeats_and_gives_json():
    write("a.lexc", "LEXICON Root\n# ;\n" + "".join(f"a Gone{n} ;\n" for n in range(30)))
    write("b.twolc", 'Alphabet a ;\nRules\n"r" a:b <=> ;\n')
    assert "not shown: 25 undefined-continuation" in sh("lexfst lexc a.lexc -o a.net").stderr
    assert sh("lexfst lint --all a.lexc").stderr.endswith("0 errors, 30 warnings\n")
    sh("lexfst lint --werror a.lexc", status=1)
    sh("lexfst lint --werror --silence undefined-continuation a.lexc")
    found = json.loads(sh("lexfst lint --json a.lexc b.twolc", status=1).stdout)
    assert len(found) == 31
    assert [found[-1][key] for key in ("severity", "file", "line", "column")] == ["error", "b.twolc", 3, 13]
