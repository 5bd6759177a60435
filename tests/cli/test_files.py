"""Files as people save them, and output that survives."""

import os
import signal
import subprocess
import time
from functools import partial
from pathlib import Path

import pytest
from helpers import BUILD, failure, linux_only, root, sh, write

import lexfst
from lexfst.runtime.plumbing.text import decode_lines

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
}


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_every_kind_of_input_in_every_form(turkish, spanish, save):
    write("words", "gözü\nevde\n")
    write("more.pairtest", "g ö z\ne v\n")
    write("script", "read-source nouns.net\nlookup gözü\n")
    commands = f"""{BUILD} -q && cksum nouns.net &&
        rm -f spelling.a && lexfst sfst --make nouns.fst -o es.net && cksum es.net &&
        lexfst lookup nouns.net < words && lexfst coverage nouns.net words && lexc < script &&
        lexfst test nouns.lexc sounds.twolc nouns.yaml more.pairtest"""
    expected = sh(commands).stdout
    for path in [p for p in Path().iterdir() if p.is_file() and p.suffix not in (".net", ".a")]:
        write(path, save(path.read_text("utf-8")))
    assert sh(commands).stdout == expected


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_a_stream_may_be_cut_anywhere(save):
    data = save("çay\n\ngöz\n")
    for size in (4, 6):
        assert (
            "".join(decode_lines("x", [data[at : at + size] for at in range(0, len(data), size)])) == "çay\n\ngöz\n"
        )


def test_names_with_spaces_and_accents_under_any_locale():
    write("mes données/çà et là.lexc", "LEXICON Root\ngöz # ;\n")
    write("mes données/mots é.lex", "göz\n")
    write("mes données/à.fst", '"mots é.lex"\n')
    for locale in ("LC_ALL=C", "LC_ALL=C PYTHONUTF8=0 PYTHONCOERCECLOCALE=0", "PYTHONIOENCODING=latin1"):
        sh(f"{locale} lexfst lexc 'mes données/çà et là.lexc' -o 'é b.net'")
        assert sh(f"{locale} lexfst lookup 'é b.net' göz").stdout == "göz\tgöz\t0.000000\n\n"
    sh("lexfst sfst 'mes données/à.fst' -o s.net")
    assert lexfst.load("s.net").lookup("göz") == ["göz"]


def test_a_legacy_code_page_is_named_with_its_remedy():
    write("old.lexc", "LEXICON Root\r\ndom # ;\r\nkod:кот # ;\r\n".encode("cp1251"))
    text = sh("lexfst lexc old.lexc -o n", status=1).stderr
    assert text.startswith("old.lexc:3:5: error: the text is not valid UTF-8") and "--encoding" in text
    sh("lexfst lexc old.lexc --encoding cp1251 -o n")
    assert "<stdin>:2:1: error" in sh("lexfst lookup n", "dom\nкот\n".encode("cp1251"), status=1).stderr
    assert sh("lexfst lookup --encoding cp1251 n", "кот\n".encode("cp1251")).stdout.startswith("кот\tkod")


@pytest.mark.parametrize(
    ("entry", "name"), [("a\u00a0#\u00a0b c ;", "NO-BREAK SPACE"), ("a # “gloss” ;", "LEFT DOUBLE QUOTATION MARK")]
)
def test_characters_that_look_like_syntax_are_named(entry, name):
    try:
        text = "".join(map(str, root(entry).warnings))
    except lexfst.LexfstError as error:
        text = str(error)
    assert name in text


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in str(failure(root, "a\x1b[2J b c ;"))


def test_exit_codes_and_no_output_after_an_error():
    write("bad.lexc", "LEXICON Root\n;\n")
    write("good.lexc", "LEXICON Root\na # ;\n")
    for command in (
        "lexc bad.lexc -o out",
        "lexc absent -o out",
        "lexc . -o out",
        "lexc good.lexc -o no/such/out",
        "lookup good.lexc a",
    ):
        assert "error: " in sh(f"lexfst {command}", status=1).stderr
    for command in (
        "lexc good.lexc",
        "lexc good.lexc -o out --dialect x",
        "nothing",
        "lexc good.lexc -o out --limit x=1",
    ):
        sh(f"lexfst {command}", status=2)
    assert "would be lost" in sh("lexfst lexc good.lexc -o good.lexc", status=1).stderr
    assert sorted(set(os.listdir()) - {".cache"}) == ["bad.lexc", "good.lexc"]


def test_a_build_goes_on_when_nobody_reads_its_warnings(turkish):
    reader, writer = os.pipe()
    os.close(reader)
    subprocess.run(BUILD.split(), stderr=writer, check=True)
    os.close(writer)
    assert lexfst.load_net("nouns.net").lookup("rengi") == ["renk+N+Acc"]


@linux_only
def test_a_full_disk_leaves_the_earlier_output_whole(turkish):
    write("nouns.net", "earlier")
    before = set(os.listdir())
    assert "cannot write 'nouns.net'" in sh(f"ulimit -f 1; {BUILD} -q --no-cache", status=1).stderr
    assert (Path("nouns.net").read_text(), set(os.listdir())) == ("earlier", before)
    assert "No space left" in sh(f"{BUILD} -q && lexfst lookup nouns.net ev > /dev/full", status=1).stderr


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_stops_a_long_build_and_its_workers(sent):
    write("l.lexc", "LEXICON Root\n< [a|b]* a [a|b]^24 > # ;\n")
    write("r.twolc", 'Alphabet a b ; Rules "r" a:b => a ?^26 _ ;')
    write("out", "earlier")
    command = "lexfst build l.lexc --rules r.twolc -j 2 --limit rule_states=99000000 -o out"
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a job in the background ignores Ctrl-C
    with subprocess.Popen(command.split(), stderr=subprocess.PIPE, preexec_fn=heeding) as process:
        time.sleep(1)
        process.send_signal(sent)
        assert process.communicate(timeout=10)[1] == b""  # the pipe closes only once the workers are gone too
    assert (process.returncode, Path("out").read_text()) == (-sent, "earlier")


def test_help_version_and_completion():
    from lexfst.cli.main import cli

    assert sh("lexfst --version").stdout == f"lexfst {lexfst.__version__}\n"
    assert [name for name, command in cli.commands.items() if "Example" not in command.help] == []
    assert "lookdown" in sh("_LEXFST_COMPLETE=bash_complete COMP_WORDS='lexfst loo' COMP_CWORD=1 lexfst").stdout
