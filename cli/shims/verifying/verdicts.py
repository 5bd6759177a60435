"""The record of the calls, which is the folder `verdicts` among the stand-ins.

    verdicts/1766576881123456789-4242.json    one call's verdict; the name is the time and the process
    verdicts/1766576881123456789-4242/        its inputs and both commands' outputs, unless they agree

No two calls share a file, so any number may run at once.
"""

import json
import os
import shutil
import time
from pathlib import Path
from typing import NamedTuple

from lexfst import support

FOLDER = "verdicts"
EQUAL, SAMPLED, REFUSED, DIFFERENT = "equal", "equal on a sample only", "refused", "different"
UNCOMPARED = "not compared"
OUTCOMES = EQUAL, SAMPLED, UNCOMPARED, REFUSED, DIFFERENT  # from the best to the worst


class Finding(NamedTuple):
    outcome: str
    reason: str = ""


def worst(findings: list[Finding]) -> Finding:
    return max(findings, key=lambda finding: OUTCOMES.index(finding.outcome), default=Finding(EQUAL))


class Verdict(NamedTuple):
    command: list[str]
    folder: str  # in which it ran
    outcome: str
    reason: str
    real_seconds: float = 0.0  # of CPU time
    our_seconds: float = 0.0


class Record:
    """The files of one call."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.standard_input = folder / "stdin"
        self.inputs = folder / "read"  # where `DryRun` keeps copies of the files that are read
        self.real_output = folder / "real.stdout"
        self.real_files = folder / "real"
        self.our_output = folder / "lexfst.stdout"
        self.our_messages = folder / "lexfst.stderr"
        self.comparison_messages = folder / "comparison.stderr"
        self._verdict = folder.with_suffix(".json")

    @classmethod
    def begin(cls, stand_ins: Path) -> "Record":
        folder = stand_ins / FOLDER / f"{time.time_ns()}-{os.getpid()}"
        folder.mkdir(parents=True)
        return cls(folder)

    @classmethod
    def all_in(cls, stand_ins: Path) -> "list[Record]":
        """In the order in which the calls began."""
        return [cls(path.with_suffix("")) for path in sorted((stand_ins / FOLDER).glob("[0-9]*.json"))]

    def save(self, verdict: Verdict) -> None:
        support.write_bytes(self._verdict, json.dumps(verdict._asdict(), indent=1).encode())

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self._verdict.unlink()

    def verdict(self) -> Verdict:
        try:
            verdict = Verdict(**json.loads(support.read_bytes(self._verdict)))
            if verdict.outcome in OUTCOMES:
                return verdict
        except (ValueError, TypeError):
            pass
        raise support.error(f"'{self._verdict}' is not a verdict", hint="Remove it.")
