"""The report on the calls of verifying stand-ins."""

import shlex
import textwrap
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from lexfst import support
from lexfst.cli.shims.verifying.verdicts import (
    DIFFERENT,
    EQUAL,
    FOLDER,
    REFUSED,
    SAMPLED,
    UNCOMPARED,
    Record,
    Verdict,
)


class Report(NamedTuple):
    text: str
    has_differences: bool


def report_on(stand_ins: Path) -> Report:
    if not (stand_ins / FOLDER).is_dir():
        raise support.error(
            f"'{stand_ins}' has no verifying stand-ins", hint="Write them with --verify, and then run your build."
        )
    calls = [(record, record.verdict()) for record in Record.all_in(stand_ins)]
    if not calls:
        raise support.error(
            f"no stand-in of '{stand_ins}' has been called",
            hint="Put the folder first on PATH before you run configure, and build from a clean tree.",
        )
    counts = Counter(verdict.outcome for _, verdict in calls)
    parts = [
        _details(record, verdict)
        for outcome in (UNCOMPARED, REFUSED, DIFFERENT)
        for record, verdict in calls
        if verdict.outcome == outcome
    ]
    outcomes = [EQUAL, SAMPLED, REFUSED, DIFFERENT] + [UNCOMPARED] * (UNCOMPARED in counts)
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in outcomes)
    timed = [verdict for _, verdict in calls if verdict.outcome not in (UNCOMPARED, REFUSED)]
    real, ours = sum(verdict.real_seconds for verdict in timed), sum(verdict.our_seconds for verdict in timed)
    parts.append(
        f"{support.counted(len(calls), 'call')}: {tally}\n"
        f"CPU time of the calls that were compared: {real:.2f} s with the real tools, {ours:.2f} s with lexfst"
    )
    return Report("\n\n".join(parts), DIFFERENT in counts)


def _details(record: Record, verdict: Verdict) -> str:
    inputs = sorted(path for path in record.inputs.rglob("*") if path.is_file())
    inputs += [path for path in [record.standard_input] if path.is_file() and path.stat().st_size]
    lines = [
        verdict.reason,
        f"folder: {verdict.folder}",
        *(f"kept input: {path}" for path in inputs),
        f"kept outputs: {record.folder}",
    ]
    return f"{verdict.outcome}: {shlex.join(verdict.command)}\n" + textwrap.indent("\n".join(lines), "  ")
