"""The stand-ins without the peers: their arguments, the functions behind them, and the resident process."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from helpers import ROOT, failure, needs, sh, write

import lexfst
from lexfst import support, tools
from lexfst.cli.shims import dispatch, install
from lexfst.cli.shims.declaration import Command, Option, UsageError

COMMAND = Command(
    "try",
    "",
    [Option(usage, "") for usage in ("-f --from=N", "--frob", "-q --quiet --quite", "-p --pipe[=X]", "-lc")],
    print,
)


@pytest.mark.parametrize(
    ("line", "given", "operands"),
    [
        ("a -f 1 b -qf2", [("from", "1"), ("quiet", ""), ("from", "2")], ["a", "b"]),
        ("--from -1 --from= --frob --qui", [("from", "-1"), ("from", ""), ("frob", ""), ("quiet", "")], []),
        ("-p a -pb --pipe c --p=d", [("pipe", ""), ("pipe", "b"), ("pipe", ""), ("pipe", "d")], ["a", "c"]),
        ("-lc - -- -q", [("lc", "")], ["-", "-q"]),
    ],
)
def test_arguments_are_read_as_getopt_reads_them(line, given, operands):
    call = COMMAND.parse("try", line.split())
    assert (call.given, call.operands) == (given, operands)


@pytest.mark.parametrize("line", ["--fro 1", "-x", "--other", "-f", "--quiet=1"])
def test_bad_arguments(line):
    with pytest.raises(UsageError):
        COMMAND.parse("try", line.split())


def test_each_command_has_help_and_no_spelling_twice(capsys):
    for name, command in install.COMMANDS.items():
        spellings = [spelling for option in command.options for spelling in option.spellings]
        assert len(spellings) == len(set(spellings)), name
        assert dispatch.run(name, ["-h"]) == 0 and capsys.readouterr().out.startswith(f"Usage: {name} ")


def test_each_function_is_documented():
    page = (ROOT / "docs/migrating.md").read_text("utf-8")
    assert [name for name in tools.__all__ if f"`{name}`" not in page or not hasattr(tools, name)] == []


def net(expression, back_end="openfst-tropical"):
    return tools.regexp2fst(expression, back_end)[0]


@pytest.mark.parametrize("back_end", tools.BACK_ENDS)
def test_each_back_end_keeps_a_net(back_end):
    data = tools.write([tools.convert(net('a:b "@P.x.y@" [? - c] 0:d'), back_end).named("n")] * 2)
    for read in tools.read(support.Input("file", data)):
        assert (read.name, read.back_end) == ("n", back_end)
        assert [read.net.lookdown(word) for word in ("az", "ac")] == [["bzd"], []]


def test_optimized_lookup_refuses_what_it_cannot_hold():
    wide = tools.from_paths(tools.Path(((f"<{number}>",) * 2,)) for number in range(0xFFFE))
    assert "65534 symbols" in str(failure(tools.write, [tools.convert(wide, "optimized-lookup-weighted")]))
    odd = tools.from_paths([tools.Path((("a\0b", "c"),))], "optimized-lookup-weighted")
    assert "NUL" in str(failure(tools.write, [odd]))


def test_minimizing_keeps_the_lightest_of_equal_paths():
    both = tools.disjunct(net("a::2 b"), net("a b::1"))
    assert [path.weight for path in tools.paths(tools.minimize(both))] == [1]
    assert sorted(path.weight for path in tools.paths(tools.minimize(both, encode_weights=True))) == [1, 2]


def test_flags_pass_a_composition_only_if_asked():
    flagged, rule = net('"@P.x.y@" a'), net("?:b")
    assert tools.compose(flagged, rule).net.lookdown("a") == []
    assert tools.compose(flagged, rule, harmonize_flags=True).net.lookdown("a") == ["b"]


def test_reversed_rules_are_rules(turkish):
    lexicon, rules = tools.lexc(Path("nouns.lexc")), tools.twolc(Path("sounds.twolc"), resolve=True)
    write("rules", tools.write([tools.reverse(rule) for rule in rules]))
    backwards = tools.reverse(lexicon)
    for result in (
        tools.compose_intersect([backwards], tools.read("rules"))[0],
        tools.from_net(lexfst.compose(backwards.net, Path("rules"))),
    ):
        assert set(tools.reverse(result).net) == set(turkish)


def test_scripts(capsys):
    write("script", "define A a:b ;\nregex A A ;\n")
    assert dispatch.run("foma", ["-q", "-l", "script", "-e", "save stack n.foma ", "-s", "-e", "nonsense"]) == 0
    assert dispatch.run("hfst-xfst", ["-f", "foma", "-e", "load stack n.foma", "-E", "save stack n.hfst"]) == 0
    (saved,) = tools.read("n.hfst")
    assert (saved.back_end, list(saved.net)) == ("foma", [("aa", "bb")])


@pytest.mark.parametrize("command", ["hfst-lookup", "hfst-optimized-lookup", "flookup -i"])
def test_a_bad_byte_costs_only_its_line(command):
    write("n", tools.write([net("a:b")]))
    done = sh(f"{sys.executable} -P -m lexfst.cli.shims {command} n", b"a\n\xff\na\n")
    assert done.stdout.count("a\tb") == 2 and "<stdin>:2:" in done.stderr


def test_endless_results_are_marked():
    write("n", tools.write([net("a [0:b]*")]))
    assert dispatch.run("hfst-lookup", ["-q", "-c1", "n", "-I", str(write("words", "a\n")), "-o", "out"]) == 0
    assert Path("out").read_text() == "a\ta\t0.000000\na\tab\t0.000000\na\t[...cyclic...]\n\n"


@pytest.mark.parametrize("command", ["hfst-lookup -n1", "hfst-lookup -b9 -n1", "hfst-optimized-lookup -n1"])
def test_the_best_of_countless_results(command):
    write("n", tools.write([net("[a:b | a:c::1]*")]))
    done = sh(f"{sys.executable} -P -m lexfst.cli.shims {command} n", "a" * 60 + "\n")
    assert done.stdout.split()[1:2] == ["b" * 60] and done.stdout.count("\n") == 2 and not done.stderr


def test_a_limit_can_be_changed():
    write("n", tools.write([net("a")]))
    assert "repeat=2" in str(failure(dispatch.run, "hfst-repeat", ["-t3", "n", "--limit", "repeat=2"]))
    assert dispatch.run("hfst-repeat", ["-t3", "n", "--limit=repeat=3", "-o", "m"]) == 0


def test_a_source_is_not_overwritten(turkish):
    assert "would be lost" in str(failure(dispatch.run, "hfst-lexc", ["nouns.lexc", "-o", "nouns.lexc"]))


def test_a_simple_command_imports_no_library():
    write("n", tools.write([net("a:b")]))
    log = sh(f"{sys.executable} -X importtime -P -m lexfst.cli.shims hfst-invert n -o m").stderr
    assert "kernels.graph" in log and not {"click", "lark", "pynini"} & set(log.split())


@pytest.fixture
def sockets(monkeypatch):
    """The folder of this test's resident processes, which have all ended when the test has."""
    folder = Path(tempfile.mkdtemp())  # a socket's path must be short
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(folder))
    install.install(Path("shims"))
    yield folder / f"lexfst-{os.geteuid()}"
    for _ in range(600):
        if not list(folder.glob("*/*")):
            break
        time.sleep(0.1)
    assert not list(folder.glob("*/*"))
    shutil.rmtree(folder)


MAKEFILE = """
all:
\techo a:b | shims/hfst-strings2fst | shims/hfst-invert > n
\tmkdir sub && cd sub && umask 077 && HFST_OPTIONS=-w ../shims/hfst-fst2strings ../n -o strings
\tshims/hfst-fst2strings n
\tshims/hfst-invert missing 2> message; echo status $$?
\tls $$XDG_RUNTIME_DIR/* | wc -l
"""


@needs("make")
def test_one_resident_serves_a_make_and_each_call_keeps_its_own_world(sockets):
    write("Makefile", MAKEFILE)
    *lines, count = sh("make -s").stdout.splitlines()
    assert lines == ["b:a", "status 1"] and int(count) == 1
    assert Path("sub/strings").read_text() == "b:a\t0\n" and Path("sub/strings").stat().st_mode & 0o777 == 0o600
    assert "cannot read 'missing'" in Path("message").read_text()


@pytest.mark.parametrize("setting", ["MAKELEVEL=", "MAKELEVEL=1 LEXFST_RESIDENT=0", "chmod 777 $F; MAKELEVEL=1"])
def test_without_a_resident(sockets, setting):
    sockets.mkdir(0o700)
    assert "3.16.0" in sh(f"F={sockets}; {setting} shims/hfst-info").stdout
    assert not list(sockets.iterdir())


def test_a_call_ends_with_its_caller(sockets):
    write("n", tools.write([net("a:b")]))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": os.environ | {"MAKELEVEL": "1"}}
    with subprocess.Popen(["shims/hfst-lookup", "n"], bufsize=0, **pipes) as caller:
        caller.stdin.write(b"a\n")
        assert caller.stdout.readline() == b"a\tb\t0.000000\n" and list(sockets.iterdir())
        caller.kill()
        assert caller.stdout.read() == b"\n"  # it ends only once the fork has gone too
