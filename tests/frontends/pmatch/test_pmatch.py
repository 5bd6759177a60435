"""What the constructs of a pmatch script mean, and its errors and warnings."""

from pathlib import Path

import pytest
from helpers import failure, kinds, root, sh, write

import lexfst
from lexfst import support, tools
from lexfst.runtime.nets.engine import NAMES as ENGINES

OFF = "set need-separators off\n"


def archive(script, **options):
    lexfst.compile_pmatch(script, **options).save("s.pmhfst")
    return Path("s.pmhfst")


def rewritten(script, text, **options):
    return b"".join(tools.pmatch(archive(script, **options), [text.encode()], by_line=True)).decode()[:-1]


@pytest.mark.parametrize(
    ("expression", "text", "expected"),
    [
        ('"a-c"+ EndTag(T)', "cab d", "<T>cab</T> d"),
        (r'"\u0430-\u0431x-y":"\t"', "аyв", "\t\tв"),
        (r'{a\}\\b\n}:"\x41\""', "a}\\b\\n", 'A"'),
        ("a EndTag(A) EndTag(B) b", "ab", "<B><A>a</A></B>b"),
        ("a [b].t(B) Define(c EndTag(C)) EndTag(A)", "abc", "<A>a<B>b</B><C>c</C></A>"),
        ("Alpha+ EndTag(T)", "Éš", "<T>É</T>š"),
        (r"\[a b] EndTag(T)", "abc", "ab<T>c</T>"),
        ("[Lst({ab}) - a]:x", "abc", "xxc"),
        ("?:x RC(Lst({é}))", "éé", "xé"),
        ("Exc({a_}):x", "a_b", "a_x"),
        ("[~[?* b ?*] & ?^2] EndTag(T)", "abcd", "ab<T>cd</T>"),
        ('[$a & [? ?]] EndTag(T) | "@P.F.v@" b b', "ba", "<T>ba</T>"),
        ("UpCase({aß}:{ıx}, U)", "ASS aß", "ıx aß"),
        ("UpCase({iı}:{xy})", "II", "XY"),
        ("DownCase({AB}, L)", "AB", "ab"),
        ("OptUpCase({ab}) EndTag(T)", "aB Ab", "<T>aB</T> <T>Ab</T>"),
        ("AnyCase({aB}) EndTag(T)", "ab AB", "<T>ab</T> <T>AB</T>"),
        ("Cap({ab c}:{de f})", "Ab C", "De F"),
        ('Cap("@P.F.v@" {ab}) EndTag(T)', "ab Ab", "ab <T>Ab</T>"),
        ("OptCap({a b}) EndTag(T)", "a B", "<T>a B</T>"),
        ("Interpolate({-}, a, b, c):x", "a-b-c", "x"),
        ("Explode(ab, {c}):Implode({x}, y)", "abc", "xy"),
        ("a OR(LC(b), RC(c)) EndTag(T)", "a ba ac", "a b<T>a</T> <T>a</T>c"),
        ("[a NRC(b) EndTag(A)] | [a NRC(c) EndTag(B)]", "ab ac", "<B>a</B>b <A>a</A>c"),
        ("a NRC(b - b) EndTag(T)", "ab", "<T>a</T>b"),
        ("a LC(#) EndTag(T)", "aa", "<T>a</T>a"),
        ("`[{ab}, a, c] EndTag(T)", "ab cb", "ab <T>cb</T>"),
        ("a:x::2 | a:y::1", "a", "y"),
        ("0:x", "ab", "axb"),
    ],
)
def test_expressions(expression, text, expected):
    assert rewritten(f"{OFF}regex {expression} ;", text) == expected


@pytest.mark.parametrize(
    ("script", "text", "expected"),
    [
        ("regex {ab} EndTag(T) ;", "ab abc (ab)", "<T>ab</T> abc (<T>ab</T>)"),
        ("regex { } a EndTag(T) ;", "b ab", "b<T> a</T>b"),
        ("regex A | B ;\nDefine A a:x ; 2\nDefine B a:y ; 1", "a", "y"),
        ("Define Twice(x) x x EndTag(T) ;\nregex Twice(a | b) ;", "ab a", "<T>ab</T> a"),
        ("list Vowel {ae} ;\nregex [Vowel - a]+ EndTag(T) ;", "ee a", "<T>ee</T> a"),
        (f"{OFF}DefIns N {{12}} ;\nregex a LC(N) EndTag(T) ;", "12a 21a", "12<T>a</T> 21a"),
        (f"{OFF}Define TOP {{(}} (Ins(TOP)) {{)}} EndTag(T) ;", "(())", "<T>(<T>()</T>)</T>"),
        ("set unicode-character-classes on\nregex LowercaseAlpha+ EndTag(T) ;", "šж Ж", "<T>šж</T> Ж"),
        ("set delete-patterns on\nregex a+ EndTag(T) ;", "aa b", "<T> b"),
        ("set extract-patterns on\nregex a+ EndTag(T) ;", "aa b", "<T>aa</T>"),
    ],
)
def test_statements(script, text, expected):
    assert rewritten(script, text) == expected


def test_files_are_relative_to_the_script():
    write("in/words.txt", "owl\n\nbarn owl\n")
    write("in/more.inc", 'Define Fish @lexc"fish.lexc" ;')
    write("in/fish.lexc", "LEXICON Root\neel:ål # ;")
    write("in/digits.re", "[1 | 2]+ ;")
    root("cat:katt # ;").save("in/cat.net")
    script = '@include"more.inc"\nregex [@txt"words.txt" | Fish | @re"digits.re" | @bin"cat.net"] EndTag(T) ;'
    tagged = rewritten(write("in/s.pmscript", script), "barn owl, eel, 12, cat")
    assert tagged == "<T>barn owl</T>, <T>ål</T>, <T>12</T>, <T>katt</T>"


def test_flattening_shares_the_flags():
    script = 'Define Tested "@R.F.v@" a:x ;\nregex "@P.F.v@" Ins(Tested) ;'
    assert (rewritten(script, "a"), rewritten(script, "a", flatten=True)) == ("a", "x")


def test_of_two_equal_paths_only_the_lighter_is_a_reading():
    written = b"".join(
        tools.tokenize(archive("regex [a::2 b:c] | [a b:c::1] ;"), [b"ab"], layout="xerox", weights=True)
    )
    assert written == b"ab\tac\t1\n\n\n"


def test_both_engines_write_the_same_archive():
    script = "Define W OptCap([{ab}::1 | {ac}] ?*, U) ;\nregex W NRC(a) EndTag(T) | [Alpha+]::3 ;"
    assert len({archive(script, engine=engine).read_bytes() for engine in ENGINES}) == 1


@pytest.mark.parametrize(
    ("script", "place", "words"),
    [
        ("Define A a ;", "1:1", "does not say what to match"),
        ("Define A a\nregex A ;", "2:1", "expected ';'"),
        ("regex [a | b ;", "1:14", "'[' at <pmatch>:1:7 is still open"),
        ("regex a+.u ;", "1:9", "[a+].u"),
        ("regex Num+:0 ;", "1:11", "':' cannot follow '+'"),
        ("regex ~$a ;", "1:8", "~[$a]"),
        ("regex {} ;", "1:7", "holds nothing"),
        ('regex "a ;', "1:7", "not closed"),
        ('regex "z-a" ;', "1:7", "wrong way round"),
        (r'regex "\ud800" ;', "1:7", "not a character"),
        ("regex a : b ;", "1:9", "blank beside it"),
        ("regex Like(cat) ;", "1:7", "'Like', which needs word vectors"),
        ("regex Unlike(a, b) ;", "1:7", "'Unlike'"),
        ('@vec"v.bin"', "1:1", "'@vec'"),
        ("regex a <-> b ;", "1:9", "'<->' is not part"),
        ("regex Ins(Nmae) ;\nDefine Name a ;", "1:11", "Did you mean Name?"),
        ("regex Endtag(a) ;", "1:7", "Did you mean EndTag?"),
        ("Define F(x) x ;\nregex F(a, b) ;", "2:7", "takes 1 argument, not 2"),
        ("regex UpCase(a, X) ;", "1:17", "U for the input"),
        ("regex EndTag(a b) ;", "1:14", "one name or quoted word"),
        ("Define A a A ;\nregex A ;", "1:12", "Ins(A) may do that"),
        ("Define F(x) F(x) ;\nregex F(a) ;", "1:13", "uses itself"),
        ("set need-separator off", "1:5", "Did you mean need-separators?"),
        ("set need-separators no\nregex a ;", "1:21", "on or off"),
        ('regex @bin"absent.hfst" ;', "1:7", "cannot read 'absent.hfst'"),
        ("Regex a ;", "1:1", "write regex"),
        ("regex " + "[" * 300 + "a" + "]" * 300 + ";", "1:207", "nesting=200"),
        ('regex "\\u0001-\\U0010ffff" ;', "1:7", "expansion=20000"),
    ],
)
def test_errors(script, place, words):
    found = failure(lexfst.compile_pmatch, script)
    assert str(found.place) == f"<pmatch>:{place}" and words in str(found)


@pytest.mark.parametrize(
    ("script", "kind", "words"),
    [
        ("Define Word a ;\nregex Wrod ;", "undefined-name", "Did you mean Word?"),
        ("Define Word a ;\nregex Word.u ;", "undefined-name", "write [Word].u"),
        ("Define A a ;\nDefine A b ;\nregex A ;", "repeated-name", "defined again"),
        ("regex a RC(b RC(c)) ;", "dead-rule", "holds another context"),
        ("regex a Capture(c) RC(c) ;", "dead-rule", "captured text"),
    ],
)
def test_warnings(script, kind, words):
    (warning,) = lexfst.lint(pmatch=script)
    assert warning.kind == kind and words in str(warning)


def test_an_escaped_name_draws_no_warning():
    assert kinds(lexfst.compile_pmatch("regex a 0:% %?%? ;")) == []


def test_a_file_that_includes_itself():
    script = write("s.pmscript", '@include"s.pmscript"')
    assert "includes itself" in str(failure(lexfst.compile_pmatch, script))


def test_the_cache_notices_a_file_that_the_script_reads():
    script = write("s.pmscript", 'regex @txt"words" EndTag(T) ;')
    for word in ("owl", "wren"):
        write("words", word)
        assert lexfst.compile_pmatch(script, cache=True).timings
        assert not lexfst.compile_pmatch(script, cache=True).timings
        assert rewritten(script, word, cache=True) == f"<T>{word}</T>"


def test_the_command_confines_limits_and_writes_nothing_after_an_error():
    write("secret", "word")
    write("in/s.pmscript", 'regex @txt"../secret" ;')
    assert "outside the grammar's folder" in sh("lexfst pmatch --confine in/s.pmscript -o out", status=1).stderr
    assert "states=3" in sh("lexfst pmatch --limit states=3 in/s.pmscript -o out", status=1).stderr
    assert "bad.pmscript:1:9" in sh(f"lexfst lint {write('bad.pmscript', 'regex a ) ;')}", status=1).stderr
    sh("python -m lexfst.cli.shims hfst-pmatch2fst bad.pmscript -o out", status=1)
    assert not Path("out").exists()
    sh("lexfst pmatch in/s.pmscript -o out")
    assert support.kind_of("out") == "compiled"


def test_an_editor_gets_the_errors_and_the_names():
    workspace = lexfst.Workspace(["."])
    workspace.edit("s.pmscript", "Define Word a+ ;\nregex Word Ins(Other) EndTag(Word) ;")
    (found,) = [item for check in workspace.checks() for item in check.diagnostics]
    assert (found.place.line, found.message) == (2, "'Other' is not defined")
    assert [(span.start.line, span.start.column) for span in workspace.references("s.pmscript", 2, 8)] == [
        (1, 8),
        (2, 7),
    ]
