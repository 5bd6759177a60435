"""Time the everyday commands in real checkouts, and print that table of docs/performance.md.

    python benchmarks/projects.py CHECKOUT... [--runs N]

Each is a GiellaLT or Apertium repository in which `lexfst init` has been run. One of its lexicons is edited, and is
put back at the end. Times are by the clock.
"""

import argparse
import os
import random
import re
import shlex
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from measuring import Cost, cold, medians, run

import lexfst

STEM = re.compile(r"(?m)^([^\W\d_]{4,})[^\s:;!]*:\1\S* +[^\s#]+ *;")  # both sides start with the same letters


class Stem:
    """An entry of the project's largest lexicon that has forms. Each edit gives it a new beginning."""

    def __init__(self, project: lexfst.Project, net: lexfst.Net) -> None:
        self.file = max(project.lexc, key=lambda path: sum(map(str.islower, STEM.findall(path.read_text("utf-8")))))
        self.original = self.file.read_text("utf-8")
        inflected = (x for x in STEM.finditer(self.original) if x[1].islower() and len(net.paradigm(x[1])) > 9)
        self.entry = next(inflected, None) or sys.exit(f"{self.file} has no stem that is inflected")
        self.lemma = self.entry[1]
        self.line = self.original.count("\n", 0, self.entry.start()) + 1
        self.chance = random.Random(1)

    def edited(self) -> tuple[str, str]:
        """The lexicon's new text, and the new lemma."""
        start = "".join(self.chance.choices(self.lemma, k=6))
        entry = start + self.entry[0].replace(":", f":{start}", 1)
        return self.original[: self.entry.start()] + entry + self.original[self.entry.end() :], start + self.lemma

    def look_up_after_edit(self, project_file: str) -> Cost:
        text, lemma = self.edited()
        self.file.write_text(text, "utf-8")
        return run(f"lexfst lookup {project_file} {lemma}")

    def hover_after_edit(self, workspace: lexfst.Workspace) -> float:
        text, lemma = self.edited()
        started = time.perf_counter()
        workspace.edit(self.file, text)
        hover = workspace.forms(self.file, self.line, 1)
        assert hover and lemma in hover.text, hover
        return time.perf_counter() - started


def measure(checkout: Path, runs: int) -> None:
    project = lexfst.load_project(checkout / "lexfst.toml")
    project_file = shlex.quote(str(project.file))
    (build,) = medians(runs, partial(cold, f"lexfst build {project_file} -q -o all.net"))
    stem = Stem(project, lexfst.load_net("all.net"))
    word, paradigm = medians(
        runs, *(partial(run, f"lexfst {x} all.net {stem.lemma}") for x in ("lookup", "paradigm"))
    )
    saved = stem.file.read_bytes()
    try:
        (edited,) = medians(runs, partial(stem.look_up_after_edit, project_file))
    finally:
        stem.file.write_bytes(saved)
    workspace = lexfst.Workspace([checkout])
    hover = median([stem.hover_after_edit(workspace) for _ in range(runs + 1)][1:])
    times = build.seconds, edited.seconds, hover, word.seconds, paradigm.seconds
    print(f"| {checkout.name} | {' | '.join(f'{seconds:.2f} s' for seconds in times)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkouts", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print(
        "| Project | Cold build | Edit, then `lookup` | Edit, then hover | `lookup` in the saved net | `paradigm` |"
    )
    print("|---|---:|---:|---:|---:|---:|")
    for checkout in arguments.checkouts:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            os.environ["LEXFST_CACHE_DIR"] = f"{folder}/.cache"
            measure(checkout, arguments.runs)


if __name__ == "__main__":
    main()
