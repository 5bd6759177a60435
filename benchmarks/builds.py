"""Time cold builds beside HFST and SFST, check the answers, and print the table of docs/performance.md.

    python benchmarks/builds.py GRAMMAR_FOLDER... [--runs N] [--peers N]

A folder holds lexicon.lexc and rules.twolc, or SFST programs. Its grammar.toml lists the main ones as `programs`,
and may give an `encoding`, or say with `reverse = true` that HFST is likely to do better from the right.
lexfst's figures are the median of N runs with an empty cache. The peer, which may take minutes, runs once.
lexfst always has the machine to itself. The peers need one core each, so --peers N runs N of them at a time.
"""

import argparse
import contextlib
import os
import re
import statistics
import subprocess
import tempfile
import tomllib
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from shlex import quote
from typing import Any, NamedTuple

from measuring import Cost, cold, copy_here, medians, run

import lexfst

BUILD = "lexfst build lexicon.lexc --rules rules.twolc --dialect hfst -q -o out.net"
SAMPLED = 150  # pairs from each of the two nets
LONG_BUILD = 3  # seconds; a longer build varies less, and is run only once


class Outcome(NamedTuple):
    ours: Cost
    peer: Cost
    tool: str


def hfst_build(reverse_first: bool) -> tuple[Cost, str]:
    """HFST from its better end. The second end is stopped once it has taken longer than the first."""
    lexicon, rules = (
        run("hfst-lexc -q lexicon.lexc -o lexicon.hfst"),
        run("hfst-twolc -q rules.twolc -o rules.hfst"),
    )
    before = {
        "left": lexicon.beside(rules),
        "right": lexicon.then(run("hfst-reverse lexicon.hfst | hfst-minimize -o lexicon.right")).beside(
            rules.then(run("hfst-reverse rules.hfst -o rules.right"))
        ),
    }
    commands = {
        "left": "hfst-compose-intersect -q lexicon.hfst rules.hfst | hfst-minimize -o left.net",
        "right": "hfst-compose-intersect -q lexicon.right rules.right | hfst-reverse | hfst-minimize -o right.net",
    }
    best, other = ("right", "left") if reverse_first else ("left", "right")
    costs = {best: before[best].then(run(commands[best]))}
    if (allowed := costs[best].seconds - before[other].seconds) > 0.01:
        with contextlib.suppress(subprocess.CalledProcessError):
            limited = f"timeout {allowed:.2f} bash -o pipefail -c {quote(commands[other])}"
            costs[other] = before[other].then(run(limited))
    best = min(costs, key=lambda end: costs[end].seconds)
    Path(f"{best}.net").rename("peer.net")
    return costs[best], f"HFST, {best}"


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


def settings() -> dict[str, Any]:
    return {"programs": [], "encoding": "utf-8", "reverse": False} | tomllib.loads(Path("grammar.toml").read_text())


def our_build(runs: int) -> Cost:
    """Leaves the net in out.net."""
    make = f"lexfst sfst --make -q --encoding {quote(settings()['encoding'])} -o out.net"
    command = " && ".join(f"{make} {quote(name)}" for name in settings()["programs"]) or BUILD
    first = cold(command)
    return first if first.seconds > LONG_BUILD else medians(runs, lambda: cold(command))[0]


def peer_build(folder: Path) -> tuple[Cost, str]:
    """Leaves the net in peer.net."""
    os.chdir(folder)
    if not settings()["programs"]:
        return hfst_build(settings()["reverse"])
    tool = "fst-compiler-utf8" if settings()["encoding"] == "utf-8" else "fst-compiler"
    seen: set[Path] = set()
    steps = [step for name in settings()["programs"] for step in sfst_steps(Path(name), seen)]
    calls = [f"(cd {quote(str(p.parent))} && {tool} -q {quote(p.name)} {quote(p.stem)}.a)" for p in steps]
    cost = cold(" && ".join(calls))
    steps[-1].with_suffix(".a").rename("peer.net")
    return cost, "SFST"


def agreement(folder: Path) -> str:
    """On how many inputs the two nets give the same set of outputs. The inputs are random words of each."""
    nets = lexfst.load_net(folder / "out.net"), lexfst.load_net(folder / "peer.net")
    pairs = [pair for net in nets for pair in net.random(SAMPLED, seed=1)]
    answers = [[net.lookdown(analysis) for net in nets] for analysis in {analysis for analysis, _ in pairs}]
    answers += [[net.lookup(form) for net in nets] for form in {form for _, form in pairs}]
    whole = [(ours, theirs) for ours, theirs in answers if not (ours.note or theirs.note)]  # not cut short
    return f"{sum(set(ours) == set(theirs) for ours, theirs in whole)} of {len(whole)}"


def summary(outcomes: list[Outcome]) -> str:
    wall = [outcome.peer.seconds / outcome.ours.seconds for outcome in outcomes]
    cpu = [outcome.peer.cpu / outcome.ours.cpu for outcome in outcomes]
    return (
        f"{len(outcomes)} grammars. Wall time: median {statistics.median(wall):.1f}x, worst {min(wall):.1f}x. "
        f"CPU time: median {statistics.median(cpu):.1f}x, worst {min(cpu):.1f}x."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peers", type=int, default=1)
    arguments = parser.parse_args()
    os.environ["LEXFST_CACHE_DIR"] = ".cache"
    print("| Grammar | lexfst | Its CPU | Peer | Its cost | Its CPU | Wall | CPU |")
    print("|---|---:|---:|---|---:|---:|---:|---:|")
    outcomes = []
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(arguments.peers) as pool:
        copies = [Path(scratch, folder.name) for folder in arguments.folders]
        our_costs = []
        for folder, copy in zip(arguments.folders, copies, strict=True):
            copy.mkdir()
            with contextlib.chdir(copy):
                copy_here(folder)
                our_costs.append(our_build(arguments.runs))
        peer_builds = [pool.submit(peer_build, copy) for copy in copies]
        checks = []
        for copy, ours, peer_result in zip(copies, our_costs, peer_builds, strict=True):
            if peer_result.exception():
                print(f"| {copy.name} | {ours} | {ours.cpu:.2f} s | not built |", flush=True)
                continue
            peer, tool = peer_result.result()
            ratios = f"{peer.seconds / ours.seconds:.1f}x | {peer.cpu / ours.cpu:.1f}x"
            print(
                f"| {copy.name} | {ours} | {ours.cpu:.2f} s | {tool} | {peer} | {peer.cpu:.2f} s | {ratios} |",
                flush=True,
            )
            outcomes.append(Outcome(ours, peer, tool))
            checks.append((copy.name, pool.submit(agreement, copy)))  # queued behind all the peers
        print("\nSame answers:", "; ".join(f"{name} {check.result()}" for name, check in checks))
    for peer in ("HFST", "SFST"):
        if chosen := [outcome for outcome in outcomes if outcome.tool.startswith(peer)]:
            print(f"\nAgainst {peer}: {summary(chosen)}")


if __name__ == "__main__":
    main()
