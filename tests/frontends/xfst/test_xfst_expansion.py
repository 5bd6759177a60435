"""A script's work stays in proportion to its text, and a cached run does what a cold one does."""

import os
import random
import tracemalloc
from pathlib import Path

import pytest
from helpers import lines, seeds, write

import lexfst
from lexfst import LexfstError
from lexfst.frontends.xfst.persistent import VersionedDict


@pytest.mark.parametrize("command", ["define D{} a ;", "define F{}(X) X ;", "list L{} a ;\nregex a ;"])
def test_memory_grows_with_the_text(command):
    def peak(count):
        tracemalloc.start()
        try:
            lexfst.XfstInterpreter().run(lines(f"{command.format(n)}\necho" for n in range(count)) + "regex a ;")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(800) < 6 * peak(200)


def numbered(command, count=40):
    return lines(command.format(n=n, next=n + 1) for n in range(count))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("source s0", "the text of the files that are read again"),
        ('regex @re"a0" ;', "the text of the files that are read again"),
        ("regex a ;\n" + numbered("save stack n\nload stack n"), "a stack of 128 nets"),
        (numbered("define D{n} a ;\npush"), "a stack of 105 nets"),
        (numbered("regex a ;\nturn stack"), "the number of nets and lists"),
        (numbered("define D{n} a ;\npush\nclear"), "the number of nets and lists"),
        (numbered("define D{n} a ;\nsave defined d"), "the number of nets and lists"),
        (numbered("list L{n} a ;\nregex a .m>. L{n} ;"), "the number of nets and lists"),
        (
            "define F0(X) X ;\n" + numbered("define F{next}(X) F{n}(X | a) F{n}(X | b) ;") + "regex F40(a) ;",
            "the number of calls within the function F40/1",
        ),
    ],
    ids=range(9),
)
def test_what_grows_faster_is_refused(script, message):
    for n in range(31):
        write(f"s{n}", f"source s{n + 1}\n" * 2 if n < 30 else "clear stack\n")
        for name in "ab":
            write(f"{name}{n}", f'@re"a{n + 1}" | @re"b{n + 1}" ;' if n < 30 else "a ;")
    with lexfst.limits(expansion=100), pytest.raises(LexfstError, match=f"{message}.* limit expansion=100"):
        lexfst.compile_xfst(script + "\n")


def test_what_is_in_proportion_is_not():
    script = "define G(X) X ;\ndefine F(X) G(X) ;\n" + numbered("regex a{n} ;", 200) + "turn\nsave stack n\nclear\n"
    calls = " | ".join(f"F(b{n})" for n in range(200))
    with lexfst.limits(expansion=100):
        assert len(list(lexfst.compile_xfst(f"{script}load stack n\nregex {calls} ;\nunion net\n"))) == 400


@pytest.mark.parametrize("seed", seeds(5))
def test_every_version_of_a_table_keeps_its_content(seed):
    chance, versions = random.Random(seed), [(VersionedDict(), {})]
    for number in range(200):
        table, content = versions[-1] if chance.random() < 0.8 else chance.choice(versions)
        change = {chance.randrange(8): chance.choice([None, number])}
        versions.append((table.changing(change), {k: v for k, v in (content | change).items() if v is not None}))
    assert all(dict(table) == content and bool(table) == bool(content) for table, content in versions)


def test_a_cached_run_writes_its_files_anew():
    script = write("s.xfst", "regex a ;\nsave stack n\n")
    lexfst.compile_xfst(script, cache=True)
    os.utime("n", (0, 0))
    assert not lexfst.compile_xfst(script, cache=True).timings
    assert Path("n").stat().st_mtime > 0


@pytest.mark.parametrize("first", ["g/w", "w"])
@pytest.mark.parametrize("ending", ["", "read text w\n"])
def test_a_script_sees_the_file_that_its_last_run_wrote(first, ending):
    write(first, "a\n")
    script = write("g/s.xfst", f"read text w\ndefine W\nregex W x ;\nwrite text > w\n{ending}")
    runs = [next(iter(lexfst.compile_xfst(script, cache=True)))[0] for _ in range(3)]
    assert runs == ["ax", "axx", "axxx"]
