"""Time each kernel beside the OpenFst operation that it stands in for, and print that table of docs/performance.md.

    python benchmarks/kernels.py GRAMMAR_FOLDER... [--only OPERATION...]

A folder holds lexicon.lexc and rules.twolc, or has a grammar.toml that names SFST `programs` or an xfst `script`.
Each is built once, and every call of an accelerated operation is made under both engines, on the same operands.
OpenFst's times include handing the nets to pynini and back, but not importing it.

The last column has the build that would lose most without the kernel. That counts the import of pynini, and holds
the loss against the whole command, start-up included. A kernel stays only if some build would be a tenth slower.
"""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measuring import copy_here

import lexfst
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import engine
from lexfst.runtime.nets.transducer import minimal

MODULES = [
    "lexfst.runtime.nets.engine",
    "lexfst.runtime.nets.exclusion",
    "lexfst.runtime.twolevel.staged_composition",
]
START_UP = "import lexfst.cli.main, lexfst.building.compile, lexfst.frontends.regex.compiler"


@dataclass
class Contest:
    """Stands in for an operation's kernel, and keeps the score."""

    kernel: Callable[..., Graph]
    openfst: Callable[..., Graph]
    calls: int = 0
    kernel_seconds: float = 0.0
    openfst_seconds: float = 0.0
    differences: int = 0
    worst: tuple[float, str] = (0.0, "")  # the share by which a build would be slower, and its name
    under_way = False  # one operation may use others, which then count as part of it

    def __call__(self, *operands: Any) -> Graph:
        if Contest.under_way:
            return self.kernel(*operands)
        Contest.under_way = True
        try:
            return self.run(*operands)
        finally:
            Contest.under_way = False

    def run(self, *operands: Any) -> Graph:
        if self is engine.minimize.kernel:
            operands = operands[:1]  # without leave to use the graph up, since OpenFst needs it next
        started = time.perf_counter()
        ours = self.kernel(*operands)  # if this meets a limit, OpenFst is not asked
        halfway = time.perf_counter()
        with engine.using_engine("openfst"):
            theirs = self.openfst(*operands)
        self.openfst_seconds += time.perf_counter() - halfway
        self.kernel_seconds += halfway - started
        self.calls += 1
        self.differences += minimal(copy_of(ours)).records() != minimal(theirs).records()
        return ours

    def saved_seconds(self) -> float:
        return self.openfst_seconds - self.kernel_seconds

    def row(self) -> str:
        ratio = f"{self.openfst_seconds / self.kernel_seconds:.1f}x" if self.kernel_seconds else "-"
        same = f"no, in {self.differences}" if self.differences else "yes"
        loss = f"{self.worst[1]}, {self.worst[0]:.0%}" if self.calls else "-"
        times = f"{self.openfst_seconds:.3f} s | {self.kernel_seconds:.3f} s"
        return f"{self.calls:,} | {times} | {ratio} | {same} | {loss}"


def copy_of(graph: Graph) -> Graph:
    """Minimizing marks a graph that proves to be minimal, which would spare the build a later call."""
    return graph if graph.is_minimal else graph.relabelled(lambda *pair: [pair])


def build(settings: dict[str, Any]) -> None:
    if "script" in settings:
        lexfst.compile_xfst(Path(settings["script"]), dialect=settings.get("peer", "hfst"))
    elif "programs" in settings:
        for program in settings["programs"]:
            lexfst.compile_sfst(Path(program), make=True, encoding=settings.get("encoding", "utf-8"))
    else:
        lexfst.build(Path("lexicon.lexc"), Path("rules.twolc"), dialect="hfst")


def seconds_to_run(program: str) -> float:
    """The least time of a few runs of a Python program."""
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", program], check=True)
        times.append(time.perf_counter() - started)
    return min(times)


def seconds_to_build(folder: Path) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        copy_here(folder)
        described, started = Path("grammar.toml"), time.perf_counter()
        build(tomllib.loads(described.read_text("utf-8")) if described.exists() else {})
        return time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--only", nargs="+", default=[])
    arguments = parser.parse_args()
    started = time.perf_counter()
    importlib.import_module("pynini")
    import_seconds = time.perf_counter() - started
    start_up = seconds_to_run(START_UP)
    whole = {folder: start_up + seconds_to_build(folder) for folder in arguments.folders}
    contests = {}
    for module in map(importlib.import_module, MODULES):
        for name, operation in vars(module).items():
            if isinstance(operation, engine.Operation) and name.strip("_") in (arguments.only or [name.strip("_")]):
                operation.kernel = contests[name.strip("_")] = Contest(operation.kernel, operation.openfst)
    for folder, seconds in whole.items():
        before = {name: copy(contest) for name, contest in contests.items()}
        seconds_to_build(folder)
        for name, contest in contests.items():
            if contest.calls > before[name].calls:
                loss = contest.saved_seconds() - before[name].saved_seconds() + import_seconds
                contest.worst = max(contest.worst, (loss / seconds, folder.name))
    print(f"Importing pynini takes {import_seconds:.3f} s.\n")
    print("| Operation | Calls | OpenFst | Kernel | Ratio | Same bytes | Without it, slower by |")
    print("|---|---:|---:|---:|---:|---|---|")
    for name, contest in contests.items():
        print(f"| {name} | {contest.row()} |")
    return any(contest.differences for contest in contests.values())


if __name__ == "__main__":
    sys.exit(main())
