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
        ("a # ;\nEND\nb # ;\n! c # ;", "", "after-end", "1 line of entries"),
        ("a # ;", "Multichar_Symbols +N\nlexicon First\nb # ;", "swallowed-entries", "write LEXICON"),
        ("a # ;", "Multichar_Symbols +N\nb # ;\nc # ;", "swallowed-entries", "need a LEXICON"),
        ('< a "+pl":s > # ; b+pl:bs # ;', "", "undeclared-tag", "look-up cannot find"),
        ('< a "+Pl":s > # ; b+Pl:bs # ;', "", "undeclared-tag", "3 characters at <lexc>:3:19"),
        ('< a "+Plu":s > # ;', "Multichar_Symbols +Pl", "undeclared-tag", "Did you mean +Pl?"),
        # One cause draws one warning.
        ("a Nuon ;\nLEXICON Noun\nb Case ;\nLEXICON Case\n# ;", "", "undefined-continuation", "Noun?"),
        ("# ;\nLEXICON B\nb C ;\nLEXICON A\na B ;\nLEXICON C\nc B ; # ;", "", "unreachable-lexicon", "to B, C"),
        ("# ; a A ;\nLEXICON A\nb B ; A ;\nLEXICON B", "", "dead-end-lexicon", "after LEXICON B"),
        ("a # ; @R.F.a@ # ;\nLEXICON Lost\n@P.F.a@ # ;", FLAGS, "unreachable-lexicon", "Lost"),
        ("a # ; @P.F.b@@R.F.b@ # ;", FLAGS, "undeclared-tag", "@P.F.b@"),
    ],
)
def test_lexc(entries, head, kind, text):
    (found,) = root(entries, head).warnings
    assert (found.kind, text in str(found)) == (kind, True)


def test_a_tag_is_found_spelt_out_in_a_long_lexicon():
    entries = "".join(f"w{number:o} # ;\n" for number in range(1, 1000))
    (found,) = root(f"{entries}wch # ;\n{entries.replace('w', 'h')}< ch > # ;").warnings
    assert "2 characters at <lexc>:1002:1" in found.message


def test_a_decomposed_letter_is_found_among_many_other_marks():
    entries = "".join(f"q\u0301{number:o} # ;\n" for number in range(1, 1000))
    assert kinds(root(f"é # ;\n{entries}")) == []
    (found,) = root(f"é # ;\n{entries}qe\u0301 # ;").warnings
    assert (found.kind, found.place.line) == ("mixed-normalization", 1003)


def test_each_of_many_undefined_classes_has_its_count():
    net = root("# ;\n" + "".join(f"a Gone{number} ;\nb Gone{number} ;\n" for number in range(5000)))
    assert [item.message for item in net.warnings] == [
        f"there is no LEXICON Gone{number}, so 2 entries lead nowhere" for number in range(5000)
    ]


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
        ("", "a:b <=> V _", "implicit-symbol", "V is no set"),
        ("", "a:b <=> _ c.#.", "implicit-symbol", "blanks around .#."),
        ("", "a:b <=> _ c ; Except b _", "implicit-symbol", "write except"),
        ("Diacritics %{x%} ;", "a:b <=> _ {x}", "implicit-symbol", "%{x%}"),
        ("Sets Vowel = a ;", "a:b <=> _ Vowl", "misspelt-name", "Did you mean Vowel?"),
        ("Sets V = a ; V = c ;", "a:b <=> V _", "repeated-name", "line 1"),
        ("", "a : b <=> _ c", "centre-slip", "3 pairs"),
        ("", "a: b <=> _ c", "centre-slip", "a:, b"),
        ("", "a :b /<= _ c", "centre-slip", "a, :b"),
        ("", "a b => _ c", "centre-slip", "2 pairs"),
        ("", "{A}:b <=> _ c", "centre-slip", "A, :b"),
        ("", "a:c | c+:b => _ c", "centre-slip", "c, :b"),
        ("", "a-b => _ c", "centre-slip", "with -"),
    ],
)
def test_twolc(middle, rule, kind, text):
    (found,) = lexfst.compile_twolc(f'Alphabet a b c Pl:b ; {middle} Rules "r" {rule} ;').warnings
    assert (found.kind, text in str(found)) == (kind, True)


@pytest.mark.parametrize(
    "rule", ["a b /<= _ c", "a:b b:a => _ c", "<[ a :b ]> ==> _ c", "N:b <=> _ d", 'a:b => _ N ; "s" N:b => _']
)
def test_what_is_no_slip(rule):
    text = f'Alphabet a b c a:b b:a ; Rules "r" {rule} ;'
    assert {"centre-slip", "implicit-symbol"}.isdisjoint(kinds(lexfst.compile_twolc(text)))


def test_lexicon_and_rules_together():
    found = lexfst.lint(
        "Multichar_Symbols +X\nLEXICON Root\nab # ; a+X # ; a # ;", 'Alphabet a a:b ; Rules "r" a:b => a _ ;'
    )
    assert [(item.kind, item.hint.splitlines()[0]) for item in found] == [
        ("dropped-symbol", "'b' is in ab:ab"),
        ("unknown-symbol", "'+X' is in a+X:a+X"),
    ]


def test_the_example_has_only_its_intended_conflict(turkish):
    assert [item.kind for item in turkish.warnings if item.severity == "warning"] == ["resolved-conflict"]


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
