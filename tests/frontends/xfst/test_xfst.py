"""The script language: each command on a tiny script, beside what it prints."""

import re
from pathlib import Path

import pytest
from helpers import ROOT, write

import lexfst
from lexfst import LexfstError, XfstInterpreter
from lexfst.frontends.parsing import grammar
from lexfst.frontends.xfst.command_names import COMMANDS, REFUSED, spellings

TRUE, FALSE = "1 (1 = TRUE, 0 = FALSE)", "0 (1 = TRUE, 0 = FALSE)"
FILES = {
    "cats.lexc": "Multichar_Symbols +Pl\nLEXICON Root\ncat # ;\ncat+Pl:cats # ;\n",
    "vowels.lexc": "LEXICON Root\n< Vowel > # ;\n",
    "words.txt": "ab\nc\n",
    "two words.txt": "x\n",
    "pairs.txt": "a +N\nb\n\nc\n",
    "net.att": "0\t1\ta\tEPS\n1\n",
    "rule.regex": "! a rule\nV -> x ;\n",
    "inner.xfst": "define Inner Outer b ;\n",
}

# A script, whose lines are parted by " / ", and the lines that it prints.
SCRIPTS = [
    ("regex a ; / read regex b ; / print words", "b"),
    ("define A a ; define A A c ; regex A ; words", "ac"),
    ("regex a:b ; / define X / regex X X ; / down aa", "bb"),
    ("regex z ; / define X ! why /  a ; / regex X ; / words", "a"),
    ("regex z ; / define X  / define Y X X ; / regex Y ; / words", "zz"),
    ("def A a ; / B = A A ; / regex B ; / words", "aa"),
    ("define F(X) X Late ; / define Late b ; / define F(X, Y) Y X ; / regex F(a) F(c, d) ; / words", "abdc"),
    ("define Aa a ; / undefine Aa / regex Aa ; / print sigma", "Sigma: Aa|Size: 1."),
    ("define A a ; / undefine ALL / print defined", ""),
    ("list V a e ; / regex [a e] .m>. {VtV} ; / words / print lists / unlist V / print lists", "ate|V\ta e"),
    ("define Outer a ; / source inner.xfst / push Inner / words", "ab"),
    ("read lexc < cats.lexc / up cats / down dog", "cat+Pl|???"),
    ("read text words.txt ; / words", "c|ab"),
    ("read text two words.txt  # with a blank / words", "x"),
    ("read spaced-text pairs.txt / print pairs", "c\tc|a+N\tb"),
    ("set att-epsilon EPS / read att net.att / words / write att", "a:0|0\t1\ta\tEPS|1"),
    ('define V a ; / regex {ab} .o. @re"rule.regex" ; / lower-words', "xb"),
    ("regex a ; / regex b ; / save stack s / clear stack / load stack s / concatenate / words", "ba"),
    ("define Aa a ; / save defined d / undefine Aa / load defined d / regex Aa ; / words", "a"),
    ("regex a:b | ? ; / write prolog > p / read prolog p / test equivalent", TRUE),
    ("regex a ; / print words > w / print words >> w / read spaced-text w / words", "a"),
    ("regex a | b c ; / write text > w / read text w / test equivalent", TRUE),
    ('regex a:0 "+N" | %0 ; / write spaced-text > w / read spaced-text w / test equivalent', TRUE),
    ("regex a ; / regex b ; / pop / words", "a"),
    ("regex a ; / regex b ; / regex c ; / turn stack / concatenate / words", "abc"),
    ("regex a ; / regex b ; / regex c ; / rotate stack / concatenate / words", "bac"),
    ("regex b -> c ; / regex a -> b ; / compose net / down a", "c"),
    ("regex a | b ; / regex b | c ; / intersect / regex d ; / union / words", "d|b"),
    ("regex a ; / regex b ; / shuffle net / print size", "4 states, 4 arcs, 2 paths."),
    ("regex a ; / regex b ; / crossproduct / words", "b:a"),
    ("regex x ; / regex a b ; / ignore net / down axb", "axb"),
    ("regex a ; / regex a | b ; / minus net / words", "b"),
    ("regex a:b c ; / invert / reverse / words / upper-side / words", "cb:a|cb"),
    ("regex a:b ; / lower-side / negate / down b / down z", "???|z"),
    ("regex a ; / one-plus / print words 2 / zero-plus / print words 1", "a|aa|...||..."),
    ("regex a ; / optional net / words", "|a"),
    ("regex a:b c ; / label net / words / sigma net / words", "a:b|c|a|b|c"),
    ("regex a - b ; / compact sigma / sigma", "Sigma: a|Size: 1."),
    ("regex a | ? ; / close sigma / words", "a"),
    ("regex ab ; / letter machine / print size", "3 states, 2 arcs, 1 path."),
    ("regex a:b | a:c | d ; / define T / push T / ambiguous upper / words", "a"),
    ("regex a:b | a:c | d ; / extract ambiguous / lower-words", "b|c"),
    ("regex a:b | a:c | d ; / extract unambiguous / words", "d"),
    ('regex ["@P.F.x@" a | b] "@R.F@" "@C.G@" ; / eliminate flag F / print flags / words',
     "Flags: @C.G@|Size: 1.|a"),
    ('regex [0:"@P.F.x@" a | b] 0:"@R.F@" ; / eliminate flags / words', "a"),
    ('regex "@P.F.x@":a b:"@R.F@" ; / twosided flag-diacritics / set show-flags ON / words', "@P.F.x@0:ab:0@R.F@"),
    ('regex x:"^[" 0:"{" a b 0:"}^2" 0:"^]" c ; / compile-replace lower / print pairs', "xabc\tababc"),
    ('define V a | e ; / regex ["^[" "V" "^]"]:x ; / compile-replace upper / upper-words', "a|e"),
    ('regex "^[" a b "^]" ; / set retokenize OFF / compile-replace lower / lower-side / size',
     "3 states, 2 arcs, 1 path."),
    ("regex a:b b ; / substitute symbol x 0 for b / lower-words", "|x|xx"),
    ("regex a | b ; / substitute symbol NOTHING for b / words", "a"),
    ("regex a:b a ; / substitute label x:y for a:b / words / sigma", "x:ya|Sigma: a x y|Size: 3."),
    ('define N p q ; / regex "^S" "^S":b ; / substitute defined N for "^S" / words', "pq^S:b"),
    ("regex a ; / name net First / print name / set name-nets ON / define B b ; / print name B", "First|B"),
    ("regex a ; / minimize / determinize net / epsilon-remove / prune / sort / complete net / words", "a"),
    ("regex a:b | c ; / apply down / a / c / END; / echo done ; really", "b|c|done ; really"),
    ("regex a:b ; / apply down < words.txt", "|ab|???||c|???"),
    ("regex a:b c ; / set print-pairs ON / set print-space ON / down ac", "a:b c"),
    ('regex "@R.F@" a ; / down a / set obey-flags OFF / down a', "???|a"),
    ("regex a::1.5 ; / set print-weight ON / set precision 1 / down a / words", "a\t1.5|a\t1.5"),
    ("regex a:b ; / random-upper 2 / random-lower 1 / random-words 1 / random-pairs 1", "a|a|b|a:b|a\tb"),
    ("regex a:0 b | c c c ; / print shortest-string / print longest-string-size",
     "Upper: ab|Lower: b|Upper: 3|Lower: 3"),
    ("regex a+ ; / print shortest-string-size / print longest-string", "1|there is no longest string"),
    ("regex a:b ; / print net", "Sigma: a b|Size: 2.|Ss0:\t<a:b> -> fs1.|fs1:\t(no arcs)."),
    ("regex a:b a a ; / print labels / print label-tally", "Labels: a a:b|Size: 2.|a\t2|a:b\t1"),
    ("regex a* ; / regex 0 ; / print stack", "0: 1 state, 0 arcs, 1 path.|1: 1 state, 1 arc, cyclic."),
    ("regex a - a ; / test null / test non-null", f"{TRUE}|{FALSE}"),
    ("regex a:b ; / test identity / test functional / test unambiguous / test sequential",
     f"{FALSE}|{TRUE}|{TRUE}|{TRUE}"),
    ("regex [?:0]* ; / test upper-universal / test lower-universal", f"{TRUE}|{FALSE}"),
    ("regex [a:0]* ; / test upper-bounded / test lower-bounded", f"{TRUE}|{FALSE}"),
    ("regex a | b ; / regex a ; / test sublanguage / test equivalent / assert test overlap",
     f"{TRUE}|{FALSE}|{TRUE}"),
    ('set flag-is-epsilon ON / regex a "@P.F.x@" b .o. a -> x || _ b ; / down ab / show flag-is-epsilon',
     "xb|flag-is-epsilon = ON"),
    ('set harmonize-flags ON / regex a "@P.F.x@" b .o. a:x b ; / down ab', "xb"),
    ('set xerox-composition OFF / regex "@P.F.x@" a .o. ?* ; / test null', TRUE),
    ("regex a:b ; / inv / pr lower-w / define V a ; / read regex < rule.regex / ap do a", "a|x"),
    ("echo one / quit / this is not read", "one"),
]  # fmt: skip

ERRORS = [
    ("regex a ; / frobnicate net", "2:1", "there is no command 'frobnicate'"),
    ("regex a ; / compose nett", "2:9", "expected the end of the command"),
    ("prnt words", "1:1", "Did you mean 'print words'"),
    ("regex a ; / system touch made", "2:1", "'system' is not supported"),
    ("regex a ; / print cmatrix", "2:1", "'print cmatrix' is not supported"),
    ("invert net", "1:1", "the stack is empty"),
    ("regex a ; / minus net", "2:1", "has only 1"),
    ("define X /  a ;", "1:8", "must start on the line"),
    ("define Vowel a ; / push Vowl", "2:6", "Did you mean Vowel"),
    ("define F(X, X) X ;", "1:13", "named twice"),
    ("regex a:b ; / negate net", "2:1", "language"),
    ("read lexc", "1:10", "read lexc FILE"),
    ("read lexc none.lexc", "1:11", "cannot read"),
    ("load stack words.txt", "1:12", "cannot use"),
    ("source main.xfst", "1:8", "limit includes"),
    ("set flag-is-epsilon maybe", "1:21", "ON or OFF"),
    ("set recursive-define ON", "1:5", "not supported"),
    ("regex a ; / assert test null", "2:8", "asserted, but false"),
    ("regex a* ; / write text", "2:1", "no end of words"),
    ("regex a ; / save stack main.xfst", "2:12", "would be lost"),
    ("read lexc cats.lexc / write att > cats.lexc", "2:13", "would be lost"),
    ('regex "^[" a ; / compile-replace lower', "2:1", "no ^]"),
    ('regex "^[" a* "^]" ; / compile-replace lower', "2:1", "loop"),
    ('regex "^[" "|" "^]" ; / compile-replace lower', "2:1", "cannot compile ^[|^]"),
    ("define T a:b ; / regex ~T ; / frobnicate", "2:7", "language"),
    ("define A a ;", "1:1", "leaves no net"),
]


def text_of(script):
    return script.replace(" / ", "\n") + "\n"


def printed(script, **options):
    for name, text in FILES.items():
        write(name, text)
    parts = []
    XfstInterpreter(output=parts.append, **options).run(text_of(script))
    return "|".join("".join(parts).split("\n")[:-1])


@pytest.mark.parametrize(("script", "expected"), SCRIPTS)
def test_command(script, expected):
    assert printed(script) == expected


@pytest.mark.parametrize(("script", "place", "message"), ERRORS)
def test_error(script, place, message):
    printed("")
    with pytest.raises(LexfstError) as caught:
        lexfst.compile_xfst(write("main.xfst", text_of(script)), output=len)
    assert str(caught.value).startswith(f"main.xfst:{place}: error")
    assert message in str(caught.value)
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("script", "xerox", "foma", "hfst"),
    [
        ("regex a ; / regex b ; / regex c ; / regex d ; / rotate / concatenate / words", "cbad", "acbd", "abcd"),
        ("regex a b ; / substitute symbol 0 for a / words", "b", "b", "0b"),
        ("define N p ; / regex x x:b ; / substitute defined N for x / words", "px:b", "pp:b", "xx:b"),
        ("define N p:q ; / regex a:x ; / substitute defined N for x / words", "a:x", "a:p", "a:x"),
        ("define N p ; / regex a ? ; / substitute defined N for ? / down az", "az", "az", "???"),
        ('regex a "?" ; / substitute symbol x for ? / words', "ax", "ax", "ax"),
        ("regex a %0 ; / substitute symbol x for 0 / words", "a0", "ax", "ax"),
        ('regex a b ; / substitute symbol "0" for a / words', "0b", "b", "0b"),
        ("regex %+N ; / substitute symbol x for %+N / words", "x", "+N", "+N"),
        ("regex a ; / substitute symbol %x for a / words", "x", "%x", "%x"),
        ("regex ? a ; / substitute symbol x for @_IDENTITY_SYMBOL_@ / words", "aa|xa", "aa|xa", "aa|xa"),
        ("regex ? a:b ; / substitute label x for a:b / down xx / down zx", "xx|zx", "xx|zx", "???|zx"),
        ("regex a ? ; / substitute label x:y for ? / down ax / down az", "ax|ay|???", "ax|ay|???", "ay|???"),
        (r"regex \a ; / compact sigma / down a", "???", "???", "a"),
        (r"regex ? \b | a a ; / compact sigma / sigma", "Sigma: ? a b|Size: 2.", "Sigma: ? b|Size: 1.",
         "Sigma: ? a b|Size: 2."),
        ("regex a ? ; / sigma net / print stack", "0: 2 states, 1 arc, 1 path.", "0: 2 states, 2 arcs, 2 paths.",
         "0: 2 states, 1 arc, 1 path.|1: 3 states, 3 arcs, 2 paths."),
        ("regex a - b ; / sigma net / words", "a|b", "a", "a|b"),
        (r"regex \b a:c ; / label net / down b / down c", "???|c", "b|c", "b|c"),
        ("regex a:c ; / substitute label ? for a:c / label net / down z", "z", "z", "z"),
        ('regex a b ; / substitute symbol "" for a / words', "b", "b", "b"),
        ("define N p ; / regex a -> b || x _ ; / substitute defined N for x / down pa", "pa|pb", "pa|pb", "pb"),
        ("define N ? ; / regex a x ; / substitute defined N for x / down aa", "aa", "aa", "???"),
        ("define Vowel a ; / read lexc vowels.lexc / words", "Vowel", "a", "Vowel"),
    ],
)  # fmt: skip
def test_dialects(script, xerox, foma, hfst):
    assert [printed(script, dialect=name) for name in ("xerox", "foma", "hfst")] == [xerox, foma, hfst]


@pytest.mark.parametrize(
    ("script", "dialect"),
    [
        ("regex %+N ; / substitute symbol x for %+N", "foma"),
        ("define N p ; / regex x:b ; / substitute defined N for x", "hfst"),
    ],
)
def test_a_substitution_that_a_dialect_skips_draws_a_warning(script, dialect):
    assert [item.kind for item in XfstInterpreter(dialect=dialect).run(text_of(script))] == ["skipped-substitution"]


def test_layouts():
    script = "regex a ? ; / test null / print sigma"
    assert printed(script, layout="hfst") == "0, (1 = TRUE, 0 = FALSE)|Sigma: ?, a|Size: 1."
    assert printed(script, layout="foma") == f"{FALSE}|Sigma: @ a|Size: 1."
    assert printed("set lookup-cycle-cutoff 2 / regex a 0:b* ; / down a", layout="hfst") == "a|ab|abb"


def test_the_vocabulary_is_that_of_the_grammar_and_the_manual():
    in_grammar = {kind for kind in grammar("xfst/xfst.lark").terminals if re.fullmatch("[a-z -]+", kind)}
    assert in_grammar - {"end", "for"} == set(COMMANDS)
    assert set(spellings().values()) == {*COMMANDS, *REFUSED}
    manual = (ROOT / "docs" / "xfst.md").read_text("utf-8")
    assert [name for name in [*COMMANDS, *XfstInterpreter().variables] if f"`{name}" not in manual] == []


def test_an_error_inside_source_names_its_file():
    write("inner.xfst", "define A a ;\n\nregex a | ;\n")
    with pytest.raises(LexfstError) as caught:
        lexfst.compile_xfst("echo\nsource inner.xfst\n")
    assert caught.value.place[:2] == ("inner.xfst", 3)


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_leaves_just_what_came_before_it(jobs):
    many = "".join(f"define N{number} a^{number} ;\n" for number in range(30))
    parts = []
    xfst = XfstInterpreter(output=parts.append, jobs=jobs)
    with pytest.raises(LexfstError, match="language"):
        xfst.run(
            many
            + "regex a ;\necho before\nsave stack one\nregex ~[a:b] ;\necho after\nsave stack two\ndefine Z z ;"
        )
    assert parts == ["before\n"]
    assert (Path("one").exists(), Path("two").exists()) == (True, False)
    assert (len(xfst.stack), list(xfst.definitions)[-1]) == (1, "N29")
    xfst.run("regex N3 ;\nconcatenate net")
    assert list(xfst.stack[-1]) == [("aaaa", "aaaa")]


@pytest.mark.parametrize(
    "command",
    ["source ../x", "read lexc ../x", "read text ../x", "read att ../x", "load defined ../x", "apply up < ../x"]
    + [f'regex @{kind}"../x" ;' for kind in ("", "txt", "stxt", "pl", "re")]
    + ["save stack ../y", "save defined ../y", "write att > ../y", "print words >> ../y", "save stack link/y"],
)
def test_confinement(command):
    write("x", "a\n")
    script = write("inside/main.xfst", f"define A a ;\nregex A ;\n{command}\n")
    Path("inside/link").symlink_to("..")
    with pytest.raises(LexfstError, match="outside the grammar's folder"):
        lexfst.compile_xfst(script, confine=True)
    assert not Path("y").exists()


@pytest.mark.parametrize(
    ("script", "hint"),
    [
        ("define Vowel a ; / regex Vowl -> 0 ;", "Did you mean Vowel?"),
        ("regex a Late ; / define Late b ;", "must come first"),
        ("define Gone a ; / undefine Gone / regex Gone ;", "has been undefined"),
        ("define F(X) X FrontVowel ; / regex F(a) ;", "Define it first"),
        ("define A a / define B b ;", "may lack its ';'"),
        ("regex ?* .o. harmony ;", "Define it first"),
        ('define Vowel a ; / regex "Vowl" %+Noun ch Sg ;', None),
        ("define Past Past ; / regex Past ;", None),
        ("regex Stem ; / define S a ; / substitute defined S for Stem", None),
        ("read lexc tags.lexc / define L / regex L .o. LongVowel -> a ;", None),
    ],
)
def test_names_that_look_undefined(script, hint):
    write("tags.lexc", "Multichar_Symbols LongVowel\nLEXICON Root\nLongVowel # ;\n")
    hints = [item.hint for item in XfstInterpreter().run(text_of(script)) if item.kind == "undefined-name"]
    assert [hint in each for each in hints] == ([True] if hint else [])


def test_the_other_warnings():
    script = "set colour ON\ndefine R a - a -> b ;\nregex ?* .o. a .o.\n b .o. ?* ;\n"
    found = [(item.kind, item.place.line) for item in lexfst.compile_xfst(script).warnings]
    assert found == [("unknown-variable", 1), ("dead-rule", 2), ("empty-net", 4)]
    assert [item.kind for item in lexfst.compile_xfst("regex a & b ;").warnings] == ["empty-net"]


def test_expressions():
    assert lexfst.compile_regex("a -> b || _ .#.").lookdown("aa") == ["ab"]
    assert lexfst.compile_xfst(write("filter.regex", "! why\na -> 0 ;\n")).lookdown("ab") == ["b"]
    xfst = XfstInterpreter()
    xfst.run_expressions("a\n b ; ! one\nc")
    xfst.run_expressions("d\n\ne ;\n", by_line=True)
    assert [next(iter(net))[0] for net in xfst.stack] == ["ab", "c", "d", "e"]
    assert [xfst.is_complete(text) for text in ("regex a", "regex a ;", "regex ] ;", "define A")] == [0, 1, 1, 1]
