"""Time cold builds beside HFST and SFST, check the answers, and print that table of docs/performance.md.

    python benchmarks/builds.py GRAMMAR_FOLDER... [--runs N] [--both-ends]

A folder holds lexicon.lexc and rules.twolc, or SFST programs. Its grammar.toml lists the main ones as `programs`,
and may give an `encoding`. With `reverse = true`, HFST composes from the right. --both-ends finds out whether that
is faster, at up to twice the cost.

lexfst's figures are the median of N runs with an empty cache. The peer, which may take minutes, runs once.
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


def hfst_build(reverse_first: bool, both_ends: bool) -> tuple[Cost, str]:
    """With `both_ends`, the faster end counts. The second is stopped once it has taken longer than the first."""
    lexicon, rules = (
        run("hfst-lexc -q lexicon.lexc -o lexicon.hfst"),
        run("hfst-twolc -q rules.twolc -o rules.hfst"),
    )
    before = {"left": lexicon.beside(rules)}
    if reverse_first or both_ends:
        reversed_lexicon = lexicon.then(run("hfst-reverse lexicon.hfst | hfst-minimize -o lexicon.right"))
        before["right"] = reversed_lexicon.beside(rules.then(run("hfst-reverse rules.hfst -o rules.right")))
    commands = {
        "left": "hfst-compose-intersect -q lexicon.hfst rules.hfst | hfst-minimize -o left.net",
        "right": "hfst-compose-intersect -q lexicon.right rules.right | hfst-reverse | hfst-minimize -o right.net",
    }
    best, other = ("right", "left") if reverse_first else ("left", "right")
    costs = {best: before[best].then(run(commands[best]))}
    if both_ends and (allowed := costs[best].seconds - before[other].seconds) > 0.01:
        with contextlib.suppress(subprocess.CalledProcessError):
            limited = f"timeout {allowed:.2f} bash -o pipefail -c {quote(commands[other])}"
            costs[other] = before[other].then(run(limited))
    best = min(costs, key=lambda end: costs[end].seconds)
    Path(f"{best}.net").rename("peer.net")
    return costs[best], f"HFST, from the {best}"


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


def our_build(runs: int, engine: str) -> Cost:
    """Leaves the net in out.net."""
    make = f"lexfst sfst --make -q --encoding {quote(settings()['encoding'])} -o out.net"
    command = " && ".join(f"{make} {quote(name)}" for name in settings()["programs"]) or BUILD
    command = f"export LEXFST_ENGINE={engine}; {command}"
    first = cold(command)
    return first if runs == 1 or first.seconds > LONG_BUILD else medians(runs, lambda: cold(command))[0]


def peer_build(both_ends: bool) -> tuple[Cost, str]:
    """Leaves the net in peer.net."""
    if not settings()["programs"]:
        return hfst_build(settings()["reverse"], both_ends)
    tool = "fst-compiler-utf8" if settings()["encoding"] == "utf-8" else "fst-compiler"
    seen: set[Path] = set()
    steps = [step for name in settings()["programs"] for step in sfst_steps(Path(name), seen)]
    calls = [f"(cd {quote(str(p.parent))} && {tool} -q {quote(p.name)} {quote(p.stem)}.a)" for p in steps]
    cost = cold(" && ".join(calls))
    steps[-1].with_suffix(".a").rename("peer.net")
    return cost, "SFST"


def agreement() -> tuple[int, int]:
    """On how many inputs the two nets give the same outputs, and of how many. These are random words of each."""
    nets = lexfst.load_net("out.net"), lexfst.load_net("peer.net")
    pairs = [pair for net in nets for pair in net.random(SAMPLED, seed=1)]
    answers = [[net.lookdown(analysis) for net in nets] for analysis in {analysis for analysis, _ in pairs}]
    answers += [[net.lookup(form) for net in nets] for form in {form for _, form in pairs}]
    whole = [(ours, theirs) for ours, theirs in answers if not (ours.note or theirs.note)]  # not cut short
    return sum(set(ours) == set(theirs) for ours, theirs in whole), len(whole)


def summary(outcomes: list[Outcome]) -> str:
    ratios = [outcome.peer.seconds / outcome.ours.seconds for outcome in outcomes]
    least, median, most = min(ratios), statistics.median(ratios), max(ratios)
    return f"{len(ratios)} grammars; median {median:.1f}x, from {least:.1f}x to {most:.1f}x."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--both-ends", action="store_true")
    arguments = parser.parse_args()
    os.environ["LEXFST_CACHE_DIR"] = ".cache"
    print("| Grammar | lexfst | With OpenFst | Other tool | Its cost | Times as fast |")
    print("|---|---:|---:|---|---:|---:|")
    outcomes, agreements = [], []
    for folder in arguments.folders:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            copy_here(folder)
            with_openfst, ours = our_build(1, "openfst"), our_build(arguments.runs, "kernels")
            peer, tool = peer_build(arguments.both_ends)
            ratio = peer.seconds / ours.seconds
            print(f"| {folder.name} | {ours} | {with_openfst} | {tool} | {peer} | {ratio:.1f} |", flush=True)
            outcomes.append(Outcome(ours, peer, tool))
            agreements.append(agreement())
    print(f"\nSame answers: {sum(same for same, _ in agreements)} of {sum(tried for _, tried in agreements)}")
    for peer_name in ("HFST", "SFST"):
        if chosen := [outcome for outcome in outcomes if outcome.tool.startswith(peer_name)]:
            print(f"Against {peer_name}: {summary(chosen)}")


if __name__ == "__main__":
    main()
