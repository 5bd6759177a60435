"""Verifying stand-ins. The "real" tools here are our own plain stand-ins, some of them with a fault put in."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
from helpers import SCRIPTS, needs, sh, write

import lexfst
from lexfst import support, tools

BOTH = 'PATH="$PWD/both ways:$PATH"; '
NAMES = "hfst-regexp2fst hfst-invert hfst-compose hfst-lookup hfst-xfst hfst-fst2strings hfst-split hfst-lexc foma"


def real_tool(name, script):
    write(f"real/{name}", f'#!/bin/bash\nOURS="{Path("plain", name).absolute()}"\n{script}\n').chmod(0o755)


@pytest.fixture
def tools_on_path(scratch, monkeypatch):
    sh("lexfst shims plain")
    for name in NAMES.split():
        real_tool(name, 'exec "$OURS" "$@"')
    monkeypatch.setenv("PATH", f"{Path('real').absolute()}{os.pathsep}{os.environ['PATH']}")
    sh("lexfst shims 'both ways' --verify")


def report(status):
    return sh("lexfst shims 'both ways' --report", status=status).stdout


def counts(status=0):
    tally = re.search(r"calls?: (.*)", report(status))[1]
    return {outcome: int(count) for count, outcome in re.findall(r"(\d+) ([^,]+)", tally) if count != "0"}


def test_without_the_real_tools_nothing_is_written():
    sh("lexfst shims plain")
    done = sh(f'PATH="$PWD/plain" {SCRIPTS}/lexfst shims both --verify', status=1)
    assert "nothing to verify against" in done.stderr and not Path("both").exists()


def test_only_commands_with_a_real_tool_get_a_stand_in():
    sh("lexfst shims both")
    real_tool("foma", "exit")
    done = sh(f'PATH="$PWD/both:$PWD/real" {SCRIPTS}/lexfst shims both --verify')
    assert [path.name for path in Path("both").iterdir() if path.is_file()] == ["foma"]
    assert "hfst-lexc" in done.stderr and str(Path("real/foma").absolute()) in Path("both/foma").read_text()


def test_a_report_needs_calls(tools_on_path):
    assert "has been called" in sh("lexfst shims 'both ways' --report", status=1).stderr
    assert "no verifying stand-ins" in sh("lexfst shims plain --report", status=1).stderr
    sh("lexfst shims plain --report --verify", status=2)


def test_a_build_that_agrees_under_parallel_make(tools_on_path):
    write("Makefile", "all: a.up b.up c.up d.up\n%.up:\n\techo $*:x | hfst-regexp2fst | hfst-invert -o $@\n")
    sh(BOTH + "make -j4")
    assert sh(BOTH + "hfst-lookup -q c.up", "x\n").stdout == "x\tc\t0.000000\n\n"
    assert counts() == {"equal": 9}
    assert re.search(r"[\d.]+ s with the real tools, [\d.]+ s with lexfst", report(0))
    assert not [path for path in Path("both ways/verdicts").iterdir() if path.is_dir()]


def test_a_difference_is_reported_and_the_real_output_is_handed_on(tools_on_path):
    real_tool("hfst-regexp2fst", 'sed s/::2/::3/ "$1" | "$OURS" "${@:2}"')
    write("sub/my.regex", "a* [b:c::2 | d]\n")
    sh(BOTH + "cd sub; hfst-regexp2fst my.regex -o n; rm my.regex")
    assert lexfst.load("sub/n").lookdown_weighted("b") == [("c", 3)]
    text = report(1)
    assert "different: hfst-regexp2fst my.regex -o n" in text and f"folder: {Path('sub').absolute()}" in text
    assert "the real tool maps 'b' to 'c' with the weight 3, and lexfst with 2" in text
    assert Path(re.search("kept input: (.*)", text)[1]).read_text() == "a* [b:c::2 | d]\n"


def test_other_alignments_are_equal_on_a_sample(tools_on_path):
    real_tool("hfst-regexp2fst", "sed 's/a:b/a:0 0:b/' | \"$OURS\"")
    sh(BOTH + "echo '[a:b]*' | hfst-regexp2fst > n")
    assert counts() == {"equal on a sample only": 1}


def test_a_refusal_does_not_stop_the_build(tools_on_path):
    real_tool("hfst-regexp2fst", '"$OURS"')
    assert sh(BOTH + "hfst-regexp2fst -H | plain/hfst-fst2strings", "a:b\n").stdout == "a:b\n"
    text = report(0)
    assert "refused: hfst-regexp2fst -H" in text and "does not support -H" in text
    assert Path(re.search("kept input: (.*)", text)[1]).read_text() == "a:b\n"


def test_the_status_is_the_real_tools(tools_on_path):
    sh(BOTH + "hfst-invert missing", status=1)
    assert counts() == {"equal": 1}
    real_tool("hfst-regexp2fst", "echo broken >&2; exit 7")
    assert sh(BOTH + "hfst-regexp2fst -o n", "a\n", status=7).stderr == "broken\n"
    assert not Path("n").exists() and "fails with the status 7, and lexfst does not" in report(1)


@pytest.mark.parametrize("how", ["hfst-xfst -q -F s", "cat s | hfst-xfst -q -p", "foma -q -f s"])
def test_only_the_real_tool_writes_a_scripts_files(tools_on_path, how):
    sh("echo a:b | plain/hfst-regexp2fst -o n")
    write("s", 'load stack n\ninvert net\nsave stack n\nsave stack new\nregex @"new" ;\nprint upper-words >> log\n')
    sh(BOTH + how)
    assert (list(lexfst.load("n")), Path("log").read_text()) == ([("b", "a")], "b\n")
    assert counts() == {"equal": 1}


def test_a_saved_file_counts_as_output(tools_on_path):
    real_tool("hfst-xfst", 'sed s/dog/fox/ | "$OURS" "$@"')
    sh(BOTH + "hfst-xfst -q -p", "regex {cat} ;\nsave stack one\nregex {dog} ;\nwrite att > two\n")
    assert "two: only the real tool maps 'fox' to 'fox'" in report(1) and "f\tf" in Path("two").read_text()


def test_a_file_that_only_ours_would_write(tools_on_path):
    real_tool("hfst-split", "cat > /dev/null")
    sh(BOTH + "echo a | plain/hfst-regexp2fst | hfst-split")
    assert "1.hfst: only lexfst writes it" in report(1) and not Path("1.hfst").exists()


def test_answers_are_compared_word_by_word_in_any_order(tools_on_path):
    sh("echo 'a:x | a:y::1 | b:z' | plain/hfst-regexp2fst -o n")
    real_tool("hfst-lookup", r"printf 'a\ty\t1.0000001\na\tx\t0\na\tx\t4\n\nb\tz\t0\n\n'")
    write("words", "a\nb\n")
    sh(BOTH + "hfst-lookup n < words")
    assert counts() == {"equal": 1}
    real_tool("hfst-lookup", r"printf 'a\tx\t0\n\nb\tz\t0\n\n'")
    sh(BOTH + "hfst-lookup n < words")
    assert "only lexfst prints 'a␉y', with the weight 1" in report(1)


def test_random_output_is_not_compared(tools_on_path):
    sh(BOTH + "echo '[a|b|c]^20' | plain/hfst-regexp2fst | hfst-fst2strings -r 3")
    assert counts() == {"not compared": 1}


def test_input_that_the_command_does_not_read_is_left_alone(tools_on_path):
    sh("echo a | plain/hfst-regexp2fst -o n")
    loop = "while read name; do hfst-invert n -o $name; foma -q -e 'regex a ;' -e quit; done"
    sh(BOTH + f"printf 'one\\ntwo\\n' | {loop}")
    assert Path("two").exists() and counts() == {"equal": 4}


def test_operands_from_the_shells_pipes(tools_on_path):
    line = "hfst-compose <(echo a:b | plain/hfst-regexp2fst) <(echo b:c | plain/hfst-regexp2fst) -o n"
    sh(BOTH + line)
    assert list(lexfst.load("n")) == [("a", "c")] and counts() == {"equal": 1}


def test_each_word_is_answered_at_once_and_a_signal_reaches_the_real_tool(tools_on_path):
    sh("echo a:b | plain/hfst-regexp2fst -o n")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(["both ways/hfst-lookup", "-q", "n"], **pipes) as lookup:
        lookup.stdin.write(b"a\n")
        assert lookup.stdout.readline() == b"a\tb\t0.000000\n"
        lookup.terminate()
        assert lookup.wait(30) == -signal.SIGTERM
    assert counts() == {"not compared": 1}


def test_a_reader_that_goes_away(tools_on_path):
    sh("echo '[a|b]*' | plain/hfst-regexp2fst -o n")
    done = sh(BOTH + "hfst-fst2strings -n 1000000000 n | head -n 2", status=None)
    assert len(done.stdout.splitlines()) == 2 and counts() == {"not compared": 1}


def test_the_build_goes_on_without_a_place_for_the_record(tools_on_path):
    Path("both ways/verdicts").rmdir()
    write("both ways/verdicts", "")
    assert "not verified" in sh(BOTH + "hfst-regexp2fst -o n", "a\n").stderr
    assert list(lexfst.load("n")) == [("a", "a")]


def test_writing_them_again_starts_a_new_record(tools_on_path):
    sh(BOTH + "hfst-regexp2fst -o n && hfst-invert --version && lexfst shims 'both ways' --verify", "a\n")
    sh(BOTH + "hfst-invert n -o m")
    assert counts() == {"equal": 1}


def test_a_dry_run_keeps_what_it_reads_and_writes_only_into_its_folder():
    write("old", "before")
    with tools.DryRun("trial") as run:
        assert support.read_bytes("old") == b"before"
        support.write_bytes("old", b"after")
        assert support.read_bytes("old") == b"after"
    name = str(Path("old").resolve())
    assert [Path(path).read_text() for path in (name, run.read()[name], run.written()[name])] == [
        "before",
        "before",
        "after",
    ]


@needs("hfst-lexc", "foma")
def test_against_the_real_tools(turkish):
    sh("lexfst shims 'both ways' --verify")
    sh(
        BOTH + "hfst-lexc -v nouns.lexc -o l && hfst-twolc -R sounds.twolc -o r && "
        "hfst-compose-intersect l r | hfst-minimise | hfst-invert | hfst-fst2fst -w -o up && "
        "echo rengi | hfst-lookup -q up && hfst-fst2txt l | hfst-txt2fst | hfst-summarize && "
        "foma -e 'read lexc nouns.lexc' -e 'down ev+N+Acc' -e 'save stack f' -s && echo ev+N+Acc | flookup -i f"
    )
    assert counts() == {"equal": 12}


def test_running_text_is_verified(scratch, monkeypatch):
    sh("lexfst shims plain")
    for name in ("hfst-pmatch2fst", "hfst-tokenize"):
        real_tool(name, 'exec "$OURS" "$@"')
    real_tool("hfst-proc", '"$OURS" "$@" | sed "s|/x/y|/y/x|"')
    monkeypatch.setenv("PATH", f"{Path('real').absolute()}{os.pathsep}{os.environ['PATH']}")
    sh("lexfst shims 'both ways' --verify")
    lexfst.compile_regex("a:x | a:y").save("a.hfstol", "hfstol")
    sh(f"{BOTH}hfst-pmatch2fst > t && echo ab | hfst-tokenize t && echo a | hfst-proc a.hfstol", "regex {ab} ;")
    assert counts() == {"equal": 3}
    for change, status in (("s/b/b | {ab}/", 0), ("s/b/c/", 1)):
        real_tool("hfst-pmatch2fst", f'sed "{change}; s/^/set max-recursion 9 /" | "$OURS"')
        sh(f"{BOTH}hfst-pmatch2fst > t", "regex a b ;")
        assert bool(re.search("the archives match '.?ab' differently", report(status))) == bool(status)
    assert counts(1) == {"equal": 3, "equal on a sample only": 1, "different": 1}
