"""hfst-tokenize, hfst-pmatch and hfst-proc: layouts, streaming, and the real commands' faults, which they lack."""

import os
import random
import select
import subprocess
import tracemalloc
from itertools import repeat

import pytest
from helpers import failure, root, sh, write

import lexfst
from lexfst import tools

TAGS = "Multichar_Symbols %<n%> %<v%> %<prn%> % N % CLB ch @PMATCH_INPUT_MARK@ @PMATCH_BACKTRACK@"


@pytest.fixture(autouse=True)
def nets():
    entries = "owl%<n%>:owl # ;\nbarn% owl%<n%>:barn% owl # ;\nx-y%<n%>:x-y # ;\n-ish%<n%>:-ish # ;\na%<prn%>:a # ;"
    net = root(f'{entries}\ntake%<v%>%#% out:takeout # ;\nowl%<n%>:owl # "weight: 2" ;', TAGS, dialect="hfst")
    net.save("g.hfstol", "hfstol")
    net.inverted().save("a.hfstol", "hfstol")
    back = "@PMATCH_BACKTRACK@@PMATCH_INPUT_MARK@"
    words = (
        f"a:a W ;\nb:b W ;\na:a{back} B ;\nmice:mouse% N # ;\nLEXICON B\n% b:% b{back} A ;\nLEXICON A\n% a:% a W ;"
    )
    lexicon = root(f'{words}\nLEXICON W\n0:% N # ;\n0:% CLB # "weight: 1" ;', TAGS, dialect="hfst")
    lexicon.save("words.net")
    script = (
        'set need-separators off\nregex [@bin"words.net" | {cat}:[ch a t] | z 0:" ??" | z 0:" ??"::1] EndTag(T) ;'
    )
    lexfst.compile_pmatch(script).save("t.pmhfst")


def output(tool, net, text, **settings):
    """The output and the warnings, which must be the same however the text arrives."""
    data, results = text.encode("utf-8", "surrogateescape"), []
    for chunks in ([data], [data[at : at + 1] for at in range(len(data))]):
        warnings = []
        written = b"".join(tool(net, chunks, report=warnings.append, **settings)).decode("utf-8", "surrogateescape")
        results.append((written, [(item.place and item.place.line, item.message) for item in warnings]))
    assert results[0] == results[1]
    return results[0]


def analysed(text, **settings):
    return output(tools.proc, "a.hfstol", text, **settings)[0]


def cohorts(text, archive="t.pmhfst", **settings):
    return output(tools.tokenize, archive, text, layout="giella-cg", unmatched=True, unique=True, **settings)[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("owl", "^owl/owl<n>$"),
        ("owl wren", "^owl/owl<n>$ ^wren/*wren$"),
        ("barn ow", "^barn/*barn$ ^ow/*ow$"),
        ("x-z", "^x/*x$-^z/*z$"),
        ("-is", "-^is/*is$"),
        ("Barn[<b>\n]owl[[x]][a\\]]\\[", "^Barn owl/Barn owl<n>$[<b>\n][[x]][a\\]]\\["),
        ("<n>\\<n\\>", "^\\<n\\>/*\\<n\\>$\\<^n/*n$\\>"),
    ],
)
def test_analysis_loses_no_text(text, expected):
    assert analysed(text) == expected


def test_the_lighter_of_two_equal_results_is_kept():
    assert analysed("owl", weights=True) == "^owl/owl<n>~0~$"


def test_cohorts_keep_the_tags_before_an_invariable_part():
    assert analysed("takeout", layout="cg") == '"<takeout>"\n\t"take# out"\tv\n'


def test_a_nul_comes_behind_the_word_that_ends_at_it():
    assert analysed("owl\0[x]wren\0", null_flush=True) == "^owl/owl<n>$\0[x]^wren/*wren$\0"
    written, warnings = output(tools.proc, "a.hfstol", "owl\0wren")
    assert written == "^owl/owl<n>$" and "NUL ends the input" in warnings[0][1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("^A<prn>$", "A"),
        ("^owl<n>+wren<adj>+a<prn>$", "owl#wrena"),
        ("^*a\\/b$ \\^", "*a\\/b \\^"),
        ("^barn[x]owl<n>$", "barn owl[x]"),
        ("^a*b<n>$", "#a*b"),
    ],
)
def test_generation(text, expected):
    assert output(tools.proc, "g.hfstol", text, generation="marked")[0] == expected


@pytest.mark.parametrize(
    ("arguments", "text", "written", "message"),
    [
        ("a.hfstol", "owl\nowl / owl", "^owl/owl<n>$\n^owl/owl<n>$ ", ":2:1: error: the reserved character '/'"),
        ("a.hfstol", "owl\n[b\nowl", "^owl/owl<n>$\n[b\nowl", ":2:1: error: this line's '[' is not closed"),
        ("-g g.hfstol", "^owl<n>$\n^owl\n<n>", "owl\n^owl\n<n>", ":2:1: error: this line's '^' has no '$'"),
        ("words.net", "owl", "", "no optimized-lookup net"),
    ],
)
def test_a_bad_stream_is_an_error_after_the_text_before_it(arguments, text, written, message):
    done = sh(f"python -m lexfst.cli.shims hfst-proc {arguments}", text, status=1)
    assert done.stdout == written and message in done.stderr


@pytest.mark.parametrize(
    ("tool", "net", "settings", "expected"),
    [
        (tools.proc, "a.hfstol", {}, "\n^a/a<prn>$\udcff^a/a<prn>$"),
        (tools.pmatch, "t.pmhfst", {"by_line": True}, "\n<T>a N</T>\udcff<T>a N</T>\n"),
        (tools.tokenize, "t.pmhfst", {"unmatched": True, "unit": "line"}, "\n\na\n\udcff\na\n\n"),
    ],
)
def test_a_bad_byte_is_copied_and_reported(tool, net, settings, expected):
    warning = 2, "the text is not valid UTF-8 (byte 0xFF), and is copied"
    assert output(tool, net, "\na\udcffa", **settings) == (expected, [warning])


def test_an_unclosed_superblank_is_copied_and_reported():
    written, warnings = output(tools.tokenize, "t.pmhfst", "[x][y]b\n[a\na", superblanks=True)
    assert written == "[x][y]\nb\n\n[a\na\n" and warnings == [
        (2, "this line's '[' is not closed, so the rest is copied")
    ]


def test_backtracking_gives_every_combination_of_three_parts():
    lines = cohorts("a b a").split("\n")
    assert lines[:3] == ['"<a b a>"', '\t"a b a" N', '\t"a b a" CLB']
    assert lines[3:6] == ['\t"a" CLB "< a>"', '\t\t"b" CLB "< b>"', '\t\t\t"a" CLB "<a>"']
    assert len({tuple(lines[at : at + 3]) for at in range(3, len(lines) - 1, 3)}) == 8


def test_cohorts():
    assert cohorts("mice") == '"<mice>"\n\t"mouse" N\n'
    assert cohorts("cat") == '"<cat>"\n\t"chat"\n'
    assert cohorts("z", weights=True) == '"<z>"\n\t"z" ?\n'
    assert cohorts("b\\\0") == '"<b>"\n\t"b" N\n\t"b" CLB\n:\\\n<STREAMCMD:FLUSH>\n'


def test_uncompose_shows_the_middle_form():
    script = "Define A {ab}:{cd} ;\nDefine B {cd}:{ef} ;\nDefine M A .o. B ;\nregex Uncompose(M, A, B) ;"
    lexfst.compile_pmatch(script).save("u.pmhfst")
    assert cohorts("ab", "u.pmhfst") == '"<ab>"\n\t"ef" "cd"MIDTAPE\n'


def test_a_plain_analyser_makes_tokens_of_unknown_words():
    written = output(tools.tokenize, "a.hfstol", "barn owl, wren", layout="xerox", unique=True)[0]
    assert written == "barn owl\tbarn owl<n>\n\nwren\twren+?\n\n\n"


def test_locating_and_counting():
    variables = {"locate-patterns": "on", "count-patterns": "on"}
    written = output(tools.pmatch, "t.pmhfst", "é mice\n\nx", variables=variables, weights=True)[0]
    assert written.startswith("2|4|mouse N|<T>|0\n\n\nPattern") and "<T>\t\t1\n" in written


def test_wrong_settings_are_named():
    assert "no layout 'json'" in str(failure(tools.tokenize, "t.pmhfst", [], layout="json"))
    assert "type TROPICAL_OPENFST" in str(
        failure(tools.pmatch, write("n", tools.write(tools.read("words.net"))), [])
    )


@pytest.mark.parametrize(
    ("command", "question", "answer"),
    [
        ("hfst-proc -z a.hfstol", b"owl\0", b"^owl/owl<n>$\0"),
        ("hfst-proc -z -g g.hfstol", b"^owl<n>$\0", b"owl\0"),
        ("hfst-proc a.hfstol", b"owl\n", b"^owl/owl<n>$\n"),
        ("hfst-tokenise -gW t.pmhfst", b"mice\0", b'"<mice>"\n\t"mouse" N\n<STREAMCMD:FLUSH>\n'),
        ("hfst-proc2 t.pmhfst", b"mice\n\n", b"mice\n\n"),
        ("hfst-pmatch -n t.pmhfst", b"mice\n", b"<T>mouse N</T>\n"),
    ],
)
def test_each_unit_is_answered_while_the_pipe_stays_open(command, question, answer):
    program = ["python", "-m", "lexfst.cli.shims", *command.split()]
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for _ in range(3):
            process.stdin.write(question)
            heard = b""
            while len(heard) < len(answer) and select.select([process.stdout], [], [], 60)[0]:
                heard += os.read(process.stdout.fileno(), 1000)
            assert heard == answer


@pytest.mark.parametrize("tool", [tools.tokenize, tools.pmatch])
def test_a_paragraph_is_not_held_whole(tool):
    tracemalloc.start()
    size = sum(map(len, tool("t.pmhfst", repeat(b"mice b " * 1000, 150))))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size > 1_000_000 and peak < 4_000_000


def test_random_bytes_come_through_whole():
    rng = random.Random(1)
    lexfst.compile_pmatch("set need-separators off\nregex Alpha+ RC(?) | {é} Num ;").save("copy.pmhfst")
    for _ in range(50):
        text = "".join(rng.choices(["a", "é", "1", "\0", "\r", "\udcc3", "\udcff", "\\", "[", "😀"], k=30)) + "\n"
        assert output(tools.pmatch, "copy.pmhfst", text, by_line=True)[0] == text
