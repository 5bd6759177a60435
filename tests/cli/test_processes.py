"""What a command inherits and how it ends: signals, closed streams, descriptors and limits."""

import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from helpers import linux_only, needs, sh, write

import lexfst
from lexfst import tools
from lexfst.cli.shims import install
from lexfst.runtime.plumbing import files, temporaries

ENDING = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
ALONE_OR_RESIDENT = pytest.mark.parametrize("level", ["", "1"], ids=["alone", "resident"])


def eventually(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.02)
    return False


@pytest.fixture
def sockets(monkeypatch):
    """Stand-ins in s/, the net a:b in n, and a function that lists the sockets of the resident processes."""
    folder = Path(tempfile.mkdtemp())  # a socket's path must be short
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(folder))
    monkeypatch.delenv("MAKELEVEL", raising=False)
    install.install(Path("s"))
    write("n", tools.write([tools.from_paths([tools.Path((("a", "b"),))])]))
    yield lambda: list(folder.glob("*/*"))
    assert eventually(lambda: not list(folder.glob("*/*")))
    shutil.rmtree(folder)


def started(command, level="", ignoring=(), **options):
    def set_signals():
        for number in ENDING:
            signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)

    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    environment = os.environ | {"MAKELEVEL": level}
    options = {"process_group": 0, **options}
    return subprocess.Popen(command, env=environment, preexec_fn=set_signals, **pipes, **options)


def writing(level, ignoring=()):
    """A look-up that has opened its output, as the complaint about its first line shows, and waits for more."""
    call = started(["s/hfst-lookup", "-q", "n", "-o", "out"], level, ignoring)
    call.stdin.write(b"\xff\n" + b"a\n" * 3)
    call.stdin.flush()
    assert b"<stdin>:1" in call.stderr.readline()
    return call


@ALONE_OR_RESIDENT
@pytest.mark.parametrize("number", ENDING)
def test_a_signal_leaves_no_file_and_no_socket(sockets, level, number):
    write("out", "earlier")
    with writing(level) as call:
        os.killpg(call.pid, number)
        assert call.stdout.read() == b"" and call.wait() == -number
    assert (sorted(os.listdir()), Path("out").read_text()) == (["n", "out", "s"], "earlier")


def test_a_killed_caller_leaves_no_file(sockets):
    with writing("1") as call:
        call.kill()
        assert call.stdout.read() == b""
    assert sorted(os.listdir()) == ["n", "s"]


@ALONE_OR_RESIDENT
def test_ignored_signals_stay_ignored(sockets, level):
    with writing(level, ignoring=ENDING) as call:
        for number in ENDING:
            os.killpg(call.pid, number)
        call.communicate(b"a\n")
    assert call.returncode >= 0 and Path("out").read_text().count("a\tb\t") == 4


def test_a_call_that_ignores_signals_shares_no_resident_with_one_that_does_not(sockets):
    sh("export MAKELEVEL=1; s/hfst-info; (trap '' TERM; s/hfst-info; ls $XDG_RUNTIME_DIR/* > listed)")
    assert len(Path("listed").read_text().split()) == 2


def test_workers_ignore_what_their_parent_ignores():
    program = """
import signal
from lexfst.runtime.plumbing.worker_pool import WorkerPool
from lexfst.runtime.plumbing.forking import in_order
def is_ignored(*_): return signal.getsignal(signal.SIGINT) == signal.SIG_IGN
with WorkerPool(is_ignored) as pool: print(*in_order([is_ignored] * 2), *pool.map([0, 1], 2))
"""
    assert started([sys.executable, "-c", program], ignoring=ENDING).communicate()[0].split() == [b"True"] * 4


@pytest.mark.parametrize("platform", [sys.platform, "another"])
@pytest.mark.parametrize(
    "work", ["time.sleep(600)", "lexfst.compile_regex('~[?* a ?^24]')", "sum(1 for _ in count())"]
)
def test_a_worker_ends_with_its_parent(platform, work):
    """The worker holds the pipe open for as long as it lives."""
    program = f"""
import sys, time, lexfst
from itertools import count
from lexfst.runtime.plumbing.forking import fork
lexfst.compile_regex("a")
sys.platform = "{platform}"
if not fork():
    print("working", flush=True)
    {work}
time.sleep(600)
"""
    with started([sys.executable, "-c", program]) as parent:
        assert parent.stdout.readline() == b"working\n"
        parent.kill()
        assert select.select([parent.stdout], [], [], 60)[0] and parent.stdout.read() == b""


def test_the_stand_ins_work_without_a_courier(sockets):
    script = write("s/hfst-fst2strings", Path("s/hfst-fst2strings").read_text().replace("/courier", "/missing"))
    assert (sh(f"MAKELEVEL=1 {script} n").stdout, sockets()) == ("a:b\n", [])


@pytest.mark.parametrize("number", ENDING)
def test_without_nameless_files_a_signal_removes_the_hidden_ones(number):
    program = """
import os, signal, sys
from lexfst.support import replacing
os.__dict__.pop("O_TMPFILE", None)
signal.signal(signal.SIGINT, signal.SIG_DFL)
with replacing("outer"), replacing("inner"):
    print(len(os.listdir()), flush=True)
    signal.raise_signal(int(sys.argv[1]))
"""
    call = started([sys.executable, "-c", program, str(int(number))])
    assert (call.communicate(), call.returncode, os.listdir()) == ((b"2\n", b""), -number, [])


@pytest.mark.parametrize("is_nameless", [True, False])
def test_a_file_is_made_or_replaced_with_the_right_permissions(monkeypatch, is_nameless):
    if not is_nameless:
        monkeypatch.setattr(temporaries, "_open_nameless", lambda _: None)
    handlers = list(map(signal.getsignal, ENDING))
    files.write_bytes("out", b"first")
    assert os.stat("out").st_mode == write("plain", "").stat().st_mode
    os.chmod("out", 0o640)
    files.write_bytes("out", b"second")
    assert (Path("out").read_bytes(), os.stat("out").st_mode & 0o777) == (b"second", 0o640)
    assert sorted(os.listdir()) == ["out", "plain"] and list(map(signal.getsignal, ENDING)) == handlers


def test_an_ignored_sigchld_does_no_harm(sockets, turkish):
    write("words", "evde\n" * 200_000)
    turkish.save("n.net")
    commands = (
        "lexfst build nouns.lexc --rules sounds.twolc -q -j 2 -o m.net && lexfst lookup -j 2 n.net < words > found"
    )
    sh(f"trap '' CHLD; {commands}")
    assert sh("trap '' CHLD; export MAKELEVEL=1; s/hfst-invert missing; s/hfst-fst2strings n").stdout == "a:b\n"


@ALONE_OR_RESIDENT
@pytest.mark.parametrize("closing", ["<&-", ">&-", "2>&-", "<&- >&- 2>&-"])
def test_a_stand_in_with_closed_streams(sockets, level, closing):
    sh(f"MAKELEVEL={level} s/hfst-invert -v n -o m {closing}")
    assert list(lexfst.load("m")) == [("b", "a")]


@pytest.mark.parametrize("closing", ["<&-", ">&-", "2>&-"])
def test_commands_with_closed_streams(closing):
    write("s.xfst", "regex a:b ;\nprint words\n")
    write("l.lexc", "LEXICON Root\na # ;\na # ;\n")
    sh(f"lexfst xfst s.xfst -o n {closing} && lexfst lexc l.lexc -o l {closing} && lexc -q < /dev/null {closing}")
    assert "a\t" not in sh(f"lexfst lookup n {closing}").stdout
    assert (list(lexfst.load("n")), list(lexfst.load("l"))) == ([("a", "b")], [("a", "a")])


def test_a_net_is_not_written_to_a_closed_stream():
    write("l.lexc", "LEXICON Root\na # ;\n")
    assert "standard output is closed" in sh("lexfst lexc l.lexc -o - >&-", status=1).stderr


def unread(command):
    """The exit status of a command whose output has no reader."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as output:
        done = subprocess.run(command, shell=True, stdout=output, stderr=subprocess.PIPE)
    assert done.stderr == b""
    return done.returncode


@ALONE_OR_RESIDENT
def test_a_stand_in_that_loses_its_reader_claims_no_success(sockets, level):
    write("s.xfst", "regex [a|b|c|d]^7 ;\nprint words\nsave stack saved\n")
    assert unread(f"MAKELEVEL={level} s/hfst-xfst -q -F s.xfst") == 128 + signal.SIGPIPE


def test_a_script_goes_on_without_a_reader_and_a_verdict_is_not_lost():
    write("s.xfst", "regex a ;\nprint words\nsave stack first\nregex b ;\nprint words\n")
    assert unread("lexfst xfst s.xfst -o second") == 0
    assert (list(lexfst.load("first")), list(lexfst.load("second"))) == ([("a", "a")], [("b", "b")])
    assert (unread("lexfst diff first second"), unread("lexfst lookup first a")) == (128 + signal.SIGPIPE, 0)


def test_a_call_through_the_resident_has_its_callers_descriptors(sockets):
    """Whatever numbers the worker uses itself, some of these are among them."""
    numbers = [*range(3, 20), 200]
    write("s.xfst", "".join(f"load stack /dev/fd/{number}\nprint words\n" for number in numbers))
    opened = " ".join(f"{number}< n" for number in numbers)
    script = f"s/hfst-xfst -q -F s.xfst {opened}"
    done = sh(f"export MAKELEVEL=1; {script} && {script} && s/hfst-fst2strings <(cat n) && ls $XDG_RUNTIME_DIR/*")
    *printed, _socket = done.stdout.split()
    assert printed == ["a:b"] * (2 * len(numbers) + 1)


def test_neither_the_resident_nor_a_worker_keeps_a_callers_descriptor(sockets):
    reader, writer = os.pipe()
    call = started(["s/hfst-fst2strings", "n", "-o", f"/dev/fd/{writer}"], "1", pass_fds=[writer])
    os.close(writer)
    call.communicate()
    with open(reader, "rb", buffering=0) as stream:
        assert stream.read(100) == b"a:b\n"
        assert select.select([stream], [], [], 0)[0] and stream.read(100) == b""


@pytest.mark.parametrize("limit", ["-t 1000", "-v 900000", "-d 900000", "-n 30"])
@linux_only
def test_under_a_tight_limit_each_call_has_a_process_of_its_own(sockets, limit):
    assert sh(f"ulimit {limit}; MAKELEVEL=1 s/hfst-fst2strings n").stdout == "a:b\n"
    assert sockets() == []


@needs("taskset")
def test_other_limits_and_processors_get_a_resident_of_their_own(sockets):
    """A look-up that waits for input keeps each resident alive."""
    starts = ["", "ulimit -s 4000;", "ulimit -n 300;", "ulimit -f 5000;"]
    if len(processors := os.sched_getaffinity(0)) > 1:
        starts.append(f"taskset -pc {min(processors)} $$ > /dev/null;")
    calls = [started(["bash", "-c", f"{start} s/hfst-lookup -q n"], "1", process_group=None) for start in starts]
    for call in calls:
        call.stdin.write(b"a\n")
        call.stdin.flush()
        assert call.stdout.readline() == b"a\tb\t0.000000\n"
    count = len(sockets())
    for call in calls:
        call.communicate()
    assert count == len(starts)


@linux_only
def test_a_build_goes_on_when_its_warnings_cannot_be_written():
    write("l.lexc", "LEXICON Root\na # ;\na # ;\n")
    sh("lexfst lexc l.lexc -o l 2> /dev/full")
    assert list(lexfst.load("l")) == [("a", "a")]
