"""The note that a script gets if no dialect is named, and the errors that name the option."""

import re

import pytest
from helpers import kinds, write

import lexfst

FLAG = '"@P.F.v@"'


def named(diagnostic):
    return " ".join(sorted(set(re.findall(r"--dialect (\w+)", diagnostic.hint))))


def notes(script, **options):
    return [item for item in lexfst.compile_xfst(script, **options).warnings if item.kind == "dialect"]


def arcs(script, dialect):
    net = lexfst.compile_xfst(script, dialect=dialect)._core
    return net.symbols, net.graph.records()


# an expression with » before the place of its note, and the dialects that the note names
NOTED = [
    ("o »m? n", "foma"),
    ("o »?m", "foma"),
    ("o m»#n\n p", "hfst"),
    ("o »ε", "foma"),
    ("o »m∪n", "foma"),
    ('o »"\\t"', "foma"),
    ("m»^{2}", "foma"),
    ("m »%@P.F.v%@", "foma"),
    ("o »\\m:n", "hfst"),
    ("o »\\m::2", "hfst"),
    ("m* »-> n", "hfst"),
    ("m »<- n || m _", "foma"),
    ("m -> n , o »(->) p", "hfst"),
    ("m .#. »-> n", "hfst"),
    ("m .#. »=> n _", "hfst"),
    (f"m »?* {FLAG}", "hfst"),
    (f"[{FLAG} m] »& $m", "hfst"),
    (f"m -> n || {FLAG} »? _", "hfst"),
    (f"»~[{FLAG} m]", "hfst"),
    (f"{FLAG} m .o. »~[{FLAG} n].u", "hfst"),
    (f"m ;\nset flag-is-epsilon ON\nregex [{FLAG} m]»:n", "hfst"),
    (f"m ;\nset flag-is-epsilon ON\nregex n .o. »~[m .o. [m | {FLAG}]]", "foma hfst"),
    ("o »$[m::1]", "hfst"),
    ("o »$?[m::1]", "hfst"),
    (f"m:n .P. {FLAG} m ;\nset flag-is-epsilon ON\nregex m:n ».P. {FLAG} m", "foma hfst"),
]
# They have the same constructs, but mean the same in all dialects.
ALIKE = [
    "m ? n",
    "m%? $?n",
    "m #n\n",
    '%ε "ε" {ε}',
    '"\\u00e4" "\\"',
    "m^2 n^{1,2}",
    "\\[m] o:n",
    "[..] -> m || n _",
    "m <- n || o _",
    "m <- n",
    "m -> n || .#. _",
    f"? - {FLAG}",
    f"\\{FLAG}",
    f"~[?* {FLAG} ?*]",
    f"~${FLAG}",
    f"{FLAG} m .o. ?*",
    f"m -> n || {FLAG} _",
    f"m:n .P. {FLAG} m",
    "$m::0 $.[m::1]",
]


@pytest.mark.parametrize(("marked", "dialects"), NOTED)
def test_the_note_is_at_the_construct_and_names_the_dialects_that_build_another_net(marked, dialects):
    before, after = f"regex {marked} ;".split("»")
    (note,) = notes(before + after)
    assert (note.severity, named(note)) == ("note", dialects)
    assert (note.place.line, note.place.column) == (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)
    assert all(arcs(before + after, name) != arcs(before + after, "xerox") for name in dialects.split())
    assert not any(notes(before + after, dialect=name) for name in ("xerox", "foma", "hfst"))


@pytest.mark.parametrize("expression", ALIKE)
def test_no_note_where_the_dialects_agree(expression):
    assert not notes(f"regex {expression} ;")


@pytest.mark.parametrize(
    ("command", "content", "line", "dialects"),
    [
        ('regex @stxt"a.txt" ;', "m\n\nn\no\np", 3, "foma"),
        ("read spaced-text a.txt", "m\n\nn 0\n", 3, "hfst"),
        ("read spaced-text a.txt", "m\n\nn:o\n", 3, "hfst"),
        ('regex @txt"a.txt" ;', "m\n\nn\n", 2, "hfst"),
        ('regex @re"a.txt" ;', "m\nn? ;\n", 2, "foma"),
    ],
)
def test_a_note_on_a_file_points_into_it(command, content, line, dialects):
    write("a.txt", content)
    (note,) = notes(command)
    assert (note.place.file, note.place.line, named(note)) == ("a.txt", line, dialects)


@pytest.mark.parametrize(
    "lexicon",
    [
        "LEXICON Root\nm »Gone ;\nn # ;",
        "LEXICON Root\nm»: n # ;",
        "LEXICON Root\nm  »:n # ;",
        "LEXICON Root\nm»<n> # ;",
        'LEXICON Root\nm # "»weight: 2" ;',
        "LEXICON Root\nm # ;\n»END\nn # ;",
        "Multichar_Symbols +N »+G0\nLEXICON Root\nm+G0 # ;",
        "LEXICON Root\n< o »m? > # ;",
        "LEXICON Root\n< »~m* > # ;",
        "LEXICON Root\n< »{m|n} > # ;",
    ],
)
def test_a_note_on_what_foma_reads_differently_in_the_lexicon_of_a_script(lexicon):
    before, after = lexicon.split("»")
    write("a.lexc", f"{before}{after}\n")
    (note,) = notes("read lexc a.lexc")
    assert "foma" in named(note)
    assert (note.place.line, note.place.column) == (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)
    assert arcs("read lexc a.lexc", "foma") != arcs("read lexc a.lexc", "xerox")


def test_no_note_on_a_lexicon_that_only_looks_as_if_foma_read_it_differently():
    head = "Multichar_Symbols +G%0 +Unused0 ! +N0\nLEXICON Root\n"
    entries = ' :m # ;\nm: # "a: b c" ;\nm% :%<n+G%0 # ; ! m : n<o weight: 1\n< m : n ? > # "weight: 0.0" ;\n'
    write("a.lexc", f"{head}{entries}! END of it\nEND\n! nothing more\n")
    assert not notes("read lexc a.lexc")


def test_a_note_on_a_file_of_several_nets():
    (note,) = notes('regex m ;\nregex n ;\nsave stack a.net\nregex @"a.net" ;')
    assert (note.place.line, named(note)) == (4, "foma hfst")


def test_there_is_one_note_which_also_says_where_the_other_program_first_differs():
    (note,) = notes("regex [0 -> m] \\m:n ;\nregex m? ;\nregex n? ;")
    assert (note.place.line, note.place.column, named(note)) == (1, 10, "foma hfst")
    assert "foma first differs at <xfst>:2:7" in note.hint


def test_the_note_is_no_warning():
    assert kinds(lexfst.compile_xfst("regex 0 -> m ;", werror=True)) == ["dialect"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_note_comes_again_from_the_cache_and_moves_with_the_text(jobs):
    others = "".join(f"define R{number} m -> n{number} ;\n" for number in range(30))
    first, second = "define First [0 -> m] .o. R1 ;\n", "define Second [0 -> m] .o. R2 ;\n"
    for text, line in [(first + second, 31), (first + second, 31), ("\n" + second, 32), ("\n\n" + second, 33)]:
        (note,) = notes(write("a.xfst", f"{others}{text}regex Second ;"), cache=True, jobs=jobs)
        assert note.place.line == line


@pytest.mark.parametrize(
    ("expression", "dialects"),
    [
        ("m . n", "foma"),
        ("m @ n", "foma"),
        (".# m", "foma"),
        ("m#n", "hfst"),
        ("m`n", "hfst"),
        ("m -> n || o _ , p -> q", "foma"),
        ("m -> n || o _ ,, _ p", "foma"),
        ("m -> [. n .]", "hfst"),
        ("m ->", "foma"),
        ("m -> n:o", "foma"),
        ("m:n -> o || p _", "foma"),
        ("m -> o || p:q _", "foma"),
        ("m:n -> ... o", "foma hfst"),
        ("\\[m:n]", "hfst"),
        ("%+m(n)", "foma"),
        ("m | | n", ""),
        ("~[m:n]", ""),
        ("m => n:o _", ""),
        ("F(n)", ""),
    ],
)
def test_an_error_names_the_dialects_that_do_not_give_it(expression, dialects):
    with pytest.raises(lexfst.LexfstError) as caught:
        lexfst.compile_xfst(f"regex {expression} ;\n")
    assert named(caught.value.diagnostics[-1]) == dialects
    for name in dialects.split():
        lexfst.compile_xfst(f"regex {expression} ;\n", dialect=name)


@pytest.mark.parametrize(
    ("entries", "dialects"),
    [
        ("m #\nn # ;", "foma"),
        ("m:n:o # ;", "foma"),
        ("m n # ;", "foma"),
        ("< m -> [. n .] > # ;", "hfst"),
        ("< m | | > # ;", ""),
    ],
)
def test_so_does_an_error_in_the_lexicon_of_a_script(entries, dialects):
    write("a.lexc", f"LEXICON Root\n{entries}\n")
    with pytest.raises(lexfst.LexfstError) as caught:
        lexfst.compile_xfst("read lexc a.lexc")
    assert named(caught.value.diagnostics[-1]) == dialects
