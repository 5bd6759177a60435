import itertools
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import lexfst

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SCRIPTS = sysconfig.get_path("scripts")
BUILD = "lexfst build nouns.lexc --rules sounds.twolc -o nouns.net"


def seeds(count):
    """LEXFST_TEST_DEPTH=10 runs ten times as many random cases."""
    return range(count * int(os.environ.get("LEXFST_TEST_DEPTH", "1")))


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, or a bound on memory that holds")


def sh(command, stdin="", status=0, timeout=120):
    """Run a shell line, and require its exit status (any, if None) and no traceback."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], input=data, capture_output=True, timeout=timeout
    )
    done.stdout, done.stderr = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    assert "Traceback" not in done.stderr, done.stderr
    assert status in (None, done.returncode), done.stdout + done.stderr
    return done


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    write(name, text.replace(old, new))


def words(letters, longest):
    return ["".join(word) for size in range(longest + 1) for word in itertools.product(letters, repeat=size)]


def lines(items):
    return "".join(f"{item}\n" for item in items)


def root(entries, head="", **options):
    return lexfst.compile_lexc(f"{head}\nLEXICON Root\n{entries}\n", **options)


def answers(text):
    """Look-up output, lexfst's or a peer's, as a set of outputs for each input."""
    found = {}
    for word, output, *_ in (line.split("\t") for line in text.split("\n") if "\t" in line):
        found.setdefault(word, set()).update([] if output.endswith("+?") else [output])
    return found


def failure(function, *arguments, **options):
    with pytest.raises(lexfst.LexfstError) as caught:
        function(*arguments, **options)
    return caught.value


def kinds(compiled):
    return [item.kind for item in compiled.warnings]
