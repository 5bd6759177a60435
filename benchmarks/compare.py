"""Time lexfst beside the installed peers, and print the tables of docs/performance.md.

    python benchmarks/compare.py GRAMMAR_FOLDER... [--only build|lexc|edit|lookup|scale|kernels] [--runs N]

A folder holds lexicon.lexc and rules.twolc, or SFST programs with a grammar.toml that lists the main ones
as `programs` (and may give an `encoding`). Everything runs in a scratch copy. Times are whole processes,
wall clock, the median of N runs; a peer's build, which may take minutes, runs once.
"""

import argparse
import itertools
import os
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from shlex import quote
from typing import NamedTuple

BUILD = "lexfst build lexicon.lexc --rules rules.twolc --dialect hfst -q -o out.net"
HFST_BUILD = (
    "hfst-lexc -q lexicon.lexc -o lexicon.hfst & hfst-twolc -q rules.twolc -o rules.hfst; wait; "
    "hfst-compose-intersect -q lexicon.hfst rules.hfst | hfst-minimize -o peer.hfst"
)
WORDS = 100_000

Row = list[str]


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest single process

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(command: str) -> Cost:
    started = time.perf_counter()
    timed = ["/usr/bin/time", "-o", "peak", "-f", "%M", "bash", "-o", "pipefail", "-c", command]
    subprocess.run(timed, check=True, stdin=subprocess.DEVNULL, capture_output=True)
    return Cost(time.perf_counter() - started, int(Path("peak").read_text()) / 1024)


def medians(runs: int, *steps: Callable[[], Cost]) -> list[Cost]:
    """The steps take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[step() for step in steps] for _ in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def cold(command: str) -> Cost:
    shutil.rmtree(".cache", ignore_errors=True)
    for part in Path().rglob("*.a"):
        part.unlink()
    return run(command)


def sfst_steps(program: Path, seen: set[Path]) -> Iterator[Path]:
    """The programs that one reads in compiled form, and then itself."""

    def text(path: Path) -> str:
        plain = re.sub(r"(?<!\\)%.*", "", path.read_text("latin-1"))
        return re.sub(r'#include\s*"(.+?)"', lambda match: text(program.parent / match[1]), plain)

    if program.exists() and program.resolve() not in seen:
        seen.add(program.resolve())
        for name in re.findall(r'"<(.+?)\.a>"', text(program)):
            yield from sfst_steps(program.parent / f"{name}.fst", seen)
        yield program


def build(runs: int) -> Row:
    ours, peer, tool = BUILD, HFST_BUILD, "hfst-twolc"
    if not Path("lexicon.lexc").exists():
        settings = tomllib.loads(Path("grammar.toml").read_text("utf-8"))
        encoding, programs = settings.get("encoding", "utf-8"), settings["programs"]
        ours = " && ".join(
            f"lexfst sfst --make -q --encoding {quote(encoding)} {quote(p)} -o out.net" for p in programs
        )
        tool = "fst-compiler-utf8" if encoding == "utf-8" else "fst-compiler"
        seen: set[Path] = set()
        steps = [step for name in programs for step in sfst_steps(Path(name), seen)]
        peer = " && ".join(
            f"(cd {quote(str(p.parent))} && {tool} -q {quote(p.name)} {quote(p.stem)}.a)" for p in steps
        )
    (cost,) = medians(runs, lambda: cold(ours))
    theirs = cold(peer) if shutil.which(tool) else None
    return [str(cost), str(theirs or "-"), f"{theirs.seconds / cost.seconds:.1f}x" if theirs else "-"]


def lexc(runs: int) -> Row:
    ours = "lexfst lexc lexicon.lexc --dialect hfst -q -o out.net"
    if not shutil.which("foma"):
        return [str(medians(runs, lambda: cold(ours))[0]), "-", "-"]
    cost, theirs = medians(runs, lambda: cold(ours), lambda: run("foma -q -e 'read lexc lexicon.lexc' -s"))
    return [str(cost), str(theirs), f"{cost.seconds / theirs.seconds:.2f}"]


def edit(runs: int) -> Row:
    """Each round gives another rule one more context, and copies another stem with a letter doubled."""
    rng = random.Random(1)

    def changed(name: str, pattern: str, replacement: str) -> Cost:
        text = Path(name).read_text("utf-8")
        match = rng.choice(list(re.finditer(pattern, text, re.MULTILINE)))
        Path(name).write_text(text[: match.start()] + match.expand(replacement) + text[match.end() :], "utf-8")
        return run(BUILD)

    costs = medians(
        runs,
        lambda: cold(BUILD),
        lambda: changed("rules.twolc", r"^([^!\n]*<=>)", r"\1 .#. ? ? _ ? .#. ;"),
        lambda: changed("lexicon.lexc", r"^([^\W\d])(\w+(?::\w+)? +\S+ *;)", r"\1\1\2\n\1\2"),
        lambda: run(BUILD),
    )
    return [
        f"{costs[0].seconds:.2f} s",
        *(f"{c.seconds:.2f} s ({c.seconds / costs[0].seconds:.2f})" for c in costs[1:]),
    ]


def lookup(runs: int) -> Row:
    import lexfst

    run(f"{BUILD} && lexfst convert out.net --to foma -o out.foma && lexfst convert out.net --to hfst -o out.hfst")
    words = {
        form
        for _, form in lexfst.load_net("out.net").random(3 * WORDS, seed=1)
        if re.fullmatch(r"[^\W\d][\w>#]*", form)
    }
    Path("words").write_text(
        "".join(f"{word}\n" for word in random.Random(1).sample(sorted(words), min(WORDS, len(words))))
    )
    commands = {"lexfst": "lexfst lookup out.net", "flookup": "flookup out.foma"}
    if shutil.which("hfst-optimized-lookup"):
        run("hfst-invert out.hfst | hfst-fst2fst -w -o up.hfstol")
        commands["hfst-optimized-lookup"] = "hfst-optimized-lookup up.hfstol"
    present = [name for name in commands if shutil.which(name)]
    steps = [lambda name=name: run(f"{commands[name]} < words > answers") for name in present]
    costs = dict(zip(present, medians(runs, *steps), strict=True))
    ours = costs["lexfst"].seconds
    peers = [
        f"{costs[n].seconds:.2f} s ({costs[n].seconds / ours:.1f}x)" if n in costs else "-"
        for n in ("hfst-optimized-lookup", "flookup")
    ]
    return [str(min(WORDS, len(words))), f"{ours:.2f} s", *peers]


def kernels(runs: int) -> Row:
    """Minimize the product of lexicon and rules, with the kernels and with OpenFst."""
    import pynini

    import lexfst
    from lexfst.runtime.nets import algebra, transducer
    from lexfst.runtime.twolevel import composition

    lexicon = lexfst.compile_lexc(Path("lexicon.lexc"), dialect="hfst")._core
    graph = composition.draft(lexicon, lexfst.compile_twolc(Path("rules.twolc"), dialect="hfst")._system).net.graph
    fst = algebra.to_fst(graph)

    def by_openfst() -> object:
        encoded = fst.copy().connect().rmepsilon().encode(pynini.EncodeMapper("standard", True, True))
        return pynini.determinize(encoded).minimize()

    def timed(work: Callable[[], object]) -> Cost:
        started = time.perf_counter()
        work()
        return Cost(time.perf_counter() - started, 0)

    ours, theirs = medians(runs, lambda: timed(lambda: transducer.minimal(graph)), lambda: timed(by_openfst))
    return [
        str(graph.arc_count),
        f"{ours.seconds:.2f} s",
        f"{theirs.seconds:.2f} s ({theirs.seconds / ours.seconds:.1f}x)",
    ]


def scale(runs: int) -> Row:
    rng = random.Random(1)
    syllables = ["".join(letters) for letters in itertools.product("bdfghklmnprstvz", "aeiou", ["", "n", "r"])]
    endings = "".join(f"LEXICON C{n}\n+Sg:0 # ;\n+Pl:{syllables[n]} # ;\n" for n in range(20))
    for size in (100_000, 1_000_000):
        stems = ("".join(rng.choices(syllables, k=rng.randint(3, 4))) for _ in range(size))
        entries = "".join(f"{stem} C{rng.randrange(20)} ;\n" for stem in stems)
        Path(f"{size}.lexc").write_text(f"Multichar_Symbols +Sg +Pl\nLEXICON Root\n{entries}{endings}")
    small, large = medians(
        runs, *(lambda n=n: cold(f"lexfst lexc {n}.lexc -q -o out.net") for n in (100_000, 1_000_000))
    )
    return [
        str(small),
        str(large),
        f"{large.seconds / small.seconds:.1f}x, {large.megabytes / small.megabytes:.1f}x",
    ]


TABLES: dict[str, tuple[Callable[[int], Row], Row]] = {
    "build": (build, ["lexfst", "Peer", "Speed-up"]),
    "lexc": (lexc, ["lexfst lexc", "foma", "Time over foma's"]),
    "edit": (edit, ["Cold", "One rule edited", "One stem added", "No change"]),
    "lookup": (lookup, ["Words", "lexfst", "hfst-optimized-lookup", "flookup"]),
    "kernels": (kernels, ["Arcs", "Kernels", "OpenFst"]),
    "scale": (scale, ["100,000 entries", "1,000,000 entries", "Time and memory"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=lambda name: Path(name).resolve())
    parser.add_argument("--only", action="append", choices=TABLES)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    os.environ["LEXFST_CACHE_DIR"] = ".cache"
    for name in arguments.only or TABLES:
        measure, heading = TABLES[name]
        print(f"\n| Grammar | {' | '.join(heading)} |\n|---|{'---:|' * len(heading)}")
        fitting = [f for f in arguments.folders if name == "build" or (f / "lexicon.lexc").exists()]
        for folder in [None] if name == "scale" else fitting:
            with tempfile.TemporaryDirectory() as scratch:
                os.chdir(scratch)
                for path in folder.rglob("*") if folder else ():
                    if path.is_file():
                        path.relative_to(folder).parent.mkdir(parents=True, exist_ok=True)
                        shutil.copyfile(path, path.relative_to(folder))
                print(
                    f"| {folder.name if folder else 'generated'} | {' | '.join(measure(arguments.runs))} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
