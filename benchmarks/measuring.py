"""Timing whole processes, for all the benchmarks. It needs GNU time."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float  # by the clock
    megabytes: float  # the peak of the largest single process

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"

    def then(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, max(self.megabytes, other.megabytes))

    def beside(self, other: "Cost") -> "Cost":
        """As if each had a core of its own."""
        return self.then(other)._replace(seconds=max(self.seconds, other.seconds))


def run(command: str) -> Cost:
    started = time.perf_counter()
    timed = ["/usr/bin/time", "-o", "peak", "-f", "%M", "bash", "-o", "pipefail", "-c", command]
    subprocess.run(timed, check=True, stdin=subprocess.DEVNULL, capture_output=True)
    seconds = time.perf_counter() - started
    return Cost(seconds, float(Path("peak").read_text()) / 1024)


def medians(runs: int, *steps: Callable[[], Cost]) -> list[Cost]:
    """The steps take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[step() for step in steps] for _ in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def cold(command: str) -> Cost:
    """With no cache, and no compiled part of an SFST program."""
    shutil.rmtree(".cache", ignore_errors=True)
    for part in Path().rglob("*.a"):
        part.unlink()
    return run(command)


def copy_here(folder: Path) -> None:
    """The copies can be written, whatever the originals allow."""
    for path in folder.rglob("*"):
        if path.is_file():
            path.relative_to(folder).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, path.relative_to(folder))
