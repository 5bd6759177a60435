import os
from pathlib import Path

import pytest
from helpers import edit, failure, kinds, sh, write

import lexfst
from lexfst.frontends.sfst import compiler

ABC = "ALPHABET = a b c a:b\n"
PROGRAMS = [
    ("ox <pl>:{en} | \\\n  % a whole line\n  ewe % the rest\n", {"ox<pl>": ["oxen"], "ewe": ["ewe"]}),
    ("[a-c]:[xy] \\228 \\. 0", {"aä.0": ["xä.0"], "cä.0": ["yä.0"]}),
    ("{[ab]c}:{[xy]}", {"ac": ["x", "y"]}),
    ("#v# = a e\n$x$ = i\n[^#v#]+", {"ii": ["ii"], "a": []}),
    (ABC + "a:. .:c", {"ac": ["ac", "bc"]}),
    (ABC + "!a b", {"ab": ["bb"], "c": ["c"]}),
    ("[abc] - a & [ab] | z", {"b": ["b"], "c": ["c"], "a": [], "z": ["z"]}),
    ("x:y ^a:b c:d | _e:f", {"xbd": ["ybd"], "e": ["e"]}),
    ("^_ a:b | c:d", {"b": ["a"], "d": ["c"]}),
    ("(a:<> || <>:b) & a:b", {"a": []}),
    ("$x$ = a*b\n$x$?", {"": [""], "a": []}),
    ("ab << <>:x << y", {"ayb": None}),
    ("#=c# = pt\n[#=c#] a <>:[#=c#]", {"pa": ["pap"], "ta": ["tat"]}),
    ("$=v$ = ab | c:d\n$=v$ x $=v$", {"cxc": ["dxd"], "abxc": []}),
    (ABC + "(c) a <=> b (c)", {"cac": ["cbc"], "ca": ["ca"]}),
    (ABC + "b c a <=> b", {"bca": ["bcb"], "ca": []}),
    ("ALPHABET = a <>:x\n(a) <> <=> x (a)", {"aa": ["axa"]}),
    (ABC + "a:b ^<=> (c __, __ c)", {"aca": ["bcb"], "a": ["a"]}),
    (ABC + "a:b => c __", {"ca": ["ca", "cb"], "a": ["a"]}),
    ("ALPHABET = a b:c\nb:a ^->? ()", {"b": ["a", "b"]}),
    ("ALPHABET = a b\na:<> /-> (b __)", {"baa": ["b"]}),
    ("ALPHABET = a\n!b", {"aa": ["aa"], "ba": []}),
    ("ALPHABET = a b c <>:d\n(a:b ^-> (c __)) || [abc]*", {"ca": ["cb"]}),
    ("ALPHABET = a b\n(a:b ^-> (b __)) z", {"baz": ["bbz"]}),
    ("#use hopcroft\n\\ä", {"ä": ["ä"]}),
    ("[-+] [a-c-] [<T>-/] [^] [--/]", {"-b-^.": ["-b-^."], "+-/^/": ["+-/^/"], ",a-^-": [], "-a.^-": []}),
    ("#s# = - a:b\n[#s#]", {"-": ["-"], ":": [":"], "b": ["b"]}),
    ('$a$ = x #s# = y z\n$a$ >> "x.a" $a$ [#s#]', {"xz": ["xz"]}),
    ("ab* c:de <T>f+", {"ace<T>ff": ["ade<T>ff"], "ababce<T>f": []}),
    ("[a]:bc << de", {"dacde": ["dbcde"]}),
    (ABC + "!a !b", {"ab": ["ab", "bb"], "cb": ["cb"]}),
    ("^a:b c _d:e f:g", {"bcdf": ["bcdf"]}),
    ("^a:b _c:d", {"bc": ["bc"]}),
    ('a:b >> "part.a"\n"<part.a>"+', {"aa": ["bb"]}),
]


@pytest.mark.parametrize(("program", "forms"), PROGRAMS)
def test_programs(program, forms):
    net = lexfst.compile_sfst(program)
    for analysis, expected in forms.items():
        found = net.lookdown(analysis)
        assert sorted(found) == expected if expected is not None else "infinitely" in found.note


def test_lexicon_files():
    write("w.lex", "ma:en<pl>:<>\n\n a.b\\:\\  \t\nc% d\n")
    assert sorted(lexfst.compile_sfst('"w.lex"')) == [(" a.b: ", " a.b: "), ("c% d", "c% d"), ("man<pl>", "men")]
    assert ("c", "c") in list(lexfst.compile_sfst('"w.lex"', lexicon_comments=True))


@pytest.mark.parametrize(
    ("line", "pair"),
    [
        (":-)", (":-)", ":-)")),
        ("a::", ("a", ":")),
        ("::a", (":", "a")),
        ("a:b:c", ("a:c", "b:c")),
        ("<a\\>b>", ("<a\\>b>", "<a\\>b>")),
        ("<a:b>:c", ("<a:b>", "c")),
        ("ab\\", ("ab", "ab")),
    ],
)
def test_a_lexicon_line_is_read_as_sfst_reads_it(line, pair):
    write("w.lex", line + "\n")
    assert list(lexfst.compile_sfst('"w.lex"')) == [pair]


QUOTE = "To use an operator as a symbol"


@pytest.mark.parametrize(
    ("program", "column", "message", "hint"),
    [
        ("ab |", 5, "expected an expression, but found the end of the line", QUOTE),
        ("ab ) c", 4, "expected an operator or the end of the line, but found ')'", QUOTE),
        ("a (bc", 6, "expected ')', but found the end of the line", "The '(' at <sfst>:1:3 is still open."),
        ("[ab(", 5, "expected ']', but found the end of the line", "The '[' at <sfst>:1:1 is still open."),
        ("{ab:c}:d", 4, "expected '}', but found ':'", "The '{' at <sfst>:1:1 is still open."),
        ("{ab} c", 6, "expected ':', but found 'c'", "Braces are one side"),
        ("a:(b)", 3, "expected a symbol, but found '('", QUOTE),
        ("[]", 2, "expected a symbol, but found ']'", QUOTE),
        ("[a-]", 4, "expected the last character of the span, but found ']'", QUOTE),
        ("a | #v#", 5, "expected an expression, but found '#v#'", "Write [#v#]."),
        ("#v#", 1, "expected an expression, but found '#v#'", "Write [#v#]."),
        ("a >> bc", 6, "expected a file name in double quotes, but found 'b'", ""),
        ("a:b ^-> (c _ d)", 16, "expected '__', but found the end of the line", "A context is"),
        ("a:b ^-> (__)", 10, "a context needs at least one side", "Write ()"),
        ("a:b ^-> (c __, __ d)", 5, "a replace rule takes one context", "Compose"),
        ("[a #=v#]", 4, "#=v# must be alone in its brackets", ""),
        ("#include other.fst", 1, "#include needs a file name in double quotes", "Write #include"),
    ],
)
def test_syntax_errors(program, column, message, hint):
    [found] = failure(lexfst.compile_sfst, program + "\n").diagnostics
    assert (found.place.column, found.message, found.hint[: len(hint)]) == (column, message, hint)


def test_each_faulty_line_gets_its_error():
    found = failure(lexfst.compile_sfst, "$a$ = (a\n$b$ = b\n$c$ = | c\n$b$\n").diagnostics
    assert [item.place.line for item in found] == [1, 3]


def test_an_empty_net_is_reported_where_it_arises_and_as_the_result():
    net = lexfst.compile_sfst("$a$ = a & b\n$b$ = $a$ c\n$c$ = $b$ d\n$a$ = a\n$d$ = $a$ - a\n$c$")
    assert [(item.kind, item.place.line) for item in net.warnings] == [("empty-net", line) for line in (1, 5, 6)]


def test_leaving_a_large_net_unminimized_does_not_show(monkeypatch):
    program = (
        "$w$ = (a | b:<> | <>:c)+ d*\n$v$ = $w$ | a\n$u$ = <>:a $v$+ b:<>? || ([ab]:[bc] | c:<> | <>:d)*\n$u$ - $v$"
    )
    expected = lexfst.compile_sfst(program).fst.write_to_string()
    monkeypatch.setattr(compiler, "_LARGE", 0)
    monkeypatch.setattr(compiler, "_MINIMAL_SHARE", 0)
    assert lexfst.compile_sfst(program).fst.write_to_string() == expected


def test_errors_are_placed_in_included_files_and_lexicons():
    write("inner.fst", "$a$ = a\n$b$ = $c$\n")
    write("w.lex", "fine\nbad:\n")
    assert str(failure(lexfst.compile_sfst, '#include "inner.fst"\n$b$').place) == "inner.fst:2:7"
    assert str(failure(lexfst.compile_sfst, '"w.lex"').place) == "w.lex:2:4"


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("a |", "expected an expression"),
        ("{ab}", "expected ':'"),
        (ABC + "{a.}:{b}", "cannot be part of a pair with braces"),
        ("a\nb", "only the last expression"),
        ("$a$ = b", "no result"),
        ("$stem$ = a\n$stems$", "Did you mean $stem$?"),
        (".*", "needs an alphabet"),
        ("$=v$ = a*\n$=v$", "infinitely many"),
        (ABC + "a:b ^-> (a:b __)", "identity pairs only"),
        ("\\55296", "not the number of a character"),
        ('"no such.lex"', "cannot read"),
        ('"<absent.a>"', "cannot read"),
    ],
)
def test_errors(program, message):
    assert message in str(failure(lexfst.compile_sfst, program))


@pytest.mark.parametrize(
    ("program", "kind"),
    [
        ("$x$ = a & b\nc | $x$", "empty-net"),
        ("ALPHABET = a b\na <=> b (b)", "missing-pair"),
        ("ALPHABET = a b\na:x ^-> (b __)", "missing-pair"),
        ("<größe>", "broken-tag"),
        ("<a tag>", "broken-tag"),
        ("ALPHABET = a b\n<>:a ^-> (b __)", "empty-match"),
        ("[z-ab]", "empty-span"),
        ("#=c# = ab\n([#=c#] || a) | a", "agreement"),
        ("a\u00a0b", "odd-character"),
    ],
)
def test_warnings(program, kind):
    assert kinds(lexfst.compile_sfst(program)) == [kind]


def compiled(net):
    return sorted(name.removeprefix("program ") for name, _ in net.timings)


@pytest.mark.parametrize("jobs", [1, 2])
def test_make_builds_just_what_is_stale_each_in_its_folder(jobs):
    main = write("main.fst", '"<sub/left.a>" "<right.a>" "<side.a>"\n')
    write("sub/left.fst", '"<deep.a>" l\n')
    write("sub/deep.fst", '"stems.lex"\n')
    write("sub/stems.lex", "d\n")
    write("right.fst", 's >> "side.a"\nr\n')

    def make():
        return lexfst.compile_sfst(main, make=True, jobs=jobs)

    assert (list(make()), compiled(make())) == ([("dlrs", "dlrs")], ["main.fst"])
    write("sub/stems.lex", "e\n")
    os.utime("sub/deep.a", (1, 1))
    os.utime("sub/left.a", (1, 1))
    again = make()
    assert (list(again), compiled(again)) == ([("elrs", "elrs")], ["main.fst", "sub/deep.fst", "sub/left.fst"])
    Path("side.a").unlink()
    assert compiled(make()) == ["main.fst", "right.fst"]


def test_make_can_leave_the_disk_alone():
    main = write("main.fst", '"<outer.a>"\n')
    write("outer.fst", '"<inner.a>" o\n')
    write("inner.fst", "i\n")
    assert list(lexfst.compile_sfst(main, make=True, jobs=2, write_files=False)) == [("io", "io")]
    assert not list(Path().glob("*.a"))
    lexfst.compile_sfst(main, make=True)
    edited = lexfst.compile_sfst(main, make=True, jobs=2, write_files=False, unsaved={"inner.fst": "e\n"})
    assert (list(edited), list(lexfst.load("outer.a"))) == ([("eo", "eo")], [("io", "io")])


def test_make_names_a_cycle():
    write("a.fst", '"<b.a>"\n')
    write("b.fst", '"<a.a>"\n')
    message = str(failure(lexfst.compile_sfst, Path("a.fst"), make=True))
    assert "a.fst -> b.fst" in message or "b.fst -> a.fst" in message


def test_the_example_and_a_failing_part(spanish):
    sh("lexfst sfst --make nouns.fst -o nouns.net")
    assert lexfst.load("nouns.net").lookup("lápices") == ["lápiz<m><pl>"]
    edit("spelling.fst", "$z$ = z", "$z$ = ) z")
    os.utime("spelling.a", (1, 1))
    assert "spelling.fst:13:7: error" in sh("lexfst sfst --make nouns.fst -o nouns.net", status=1).stderr


def test_latin1():
    write("old.fst", "gr\xfc:un".encode("latin-1"))
    sh("lexfst sfst --encoding latin1 old.fst -o old.net")
    assert lexfst.load("old.net").lookup("grun") == ["grün"]
