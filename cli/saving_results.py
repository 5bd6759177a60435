"""What the commands that write a net or a rule set share: reporting, saving, timings and watching."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from lexfst import LexfstError
from lexfst.cli import console, options
from lexfst.cli.watch import BuildOutcome, keep_building
from lexfst.support import printable, protect

if TYPE_CHECKING:
    from lexfst import Net, RuleSet, Tokenizer

_SLOWEST = 8
# Stages that a grammar may have hundreds of, by the word that their names start with.
_REPEATED_STAGES = ("rule", "program", "definition", "expression", "lexicon file")
# Endings that promise another toolkit's format.
_OTHER_FORMATS = (".att", ".foma", ".hfst", ".hfstol")

reporting = options.together(
    click.option("-q", "--quiet", is_flag=True, help="Print errors only."),
    click.option("--all", "everything", is_flag=True, help="Show every warning, not just a few of each kind."),
    click.option("--timings", is_flag=True, help="Show the cost of each stage, and the slowest rules."),
    click.option("--watch", is_flag=True, help="Build again whenever a source changes."),
)


class ProjectResult(NamedTuple):
    """The result of building a project. Its output and sources are known only once lexfst.toml has been read."""

    result: "Net | RuleSet | Tokenizer"
    output: str
    sources: Sequence[Path]


def compile_and_save(
    compile_: Callable[..., "Net | RuleSet | Tokenizer | ProjectResult"],
    sources: Sequence[Path],
    settings: dict[str, Any],
) -> int:
    """Call `compile_` with the options for a compiling function, save its result, and give the exit status.

    `settings` also has the options of `reporting`, and an `output` that is None if nothing is to be saved.
    """
    output, quiet, timings, watch = (settings.pop(name) for name in ("output", "quiet", "timings", "watch"))
    most = None if settings.pop("everything") else console.SHOWN_OF_A_KIND
    if watch and output == "-":
        raise click.UsageError("--watch needs a file to write, not standard output")

    def once() -> BuildOutcome:
        started = time.perf_counter()
        files = list(sources)
        try:
            with options.while_compiling(settings) as chosen:
                made = compile_(**chosen)
            result, target, named = made if isinstance(made, ProjectResult) else ProjectResult(made, output, ())
            files += [*named, *result.files, *result.missed]
            console.report(() if quiet else result.warnings, most)
            if target is not None:
                _save(result, target, files, quiet)
        except LexfstError as failure:
            console.report((item for item in failure.diagnostics if item.severity == "error" or not quiet), most)
            return BuildOutcome(False, f"{output or 'the output'} is unchanged", [*files, *failure.files])
        seconds = time.perf_counter() - started
        if timings:
            _show_timings(result.timings, seconds)
        return BuildOutcome(True, f"{f'wrote {target}' if target else 'ran'} in {seconds:.2f} s", files)

    if watch:
        keep_building(once, sources)
    return 0 if once().succeeded else 1


def _save(result: "Net | RuleSet | Tokenizer", output: str, sources: Sequence[Path], quiet: bool) -> None:
    protect(output, sources)
    result.save(console.destination(output, binary=True))
    ending = os.path.splitext(output)[1]
    if ending in _OTHER_FORMATS and not quiet and not hasattr(result, "tokens"):
        advice = f"'lexfst convert --to {ending[1:]}' writes what its name says"
        console.say(f"lexfst: note: {printable(output)} is in OpenFst's format; {advice}")


def _show_timings(stages: Sequence[tuple[str, float]], total: float) -> None:
    parts = {noun: [stage for stage in stages if stage[0].startswith(f"{noun} ")] for noun in _REPEATED_STAGES}
    rows = [stage for stage in stages if not stage[0].startswith(tuple(f"{noun} " for noun in _REPEATED_STAGES))]
    for noun, found in parts.items():
        if found:
            rows.append((f"{noun}s compiled: {len(found)}; the slowest are", sum(seconds for _, seconds in found)))
            slowest = sorted(found, key=lambda stage: -stage[1])[:_SLOWEST]
            rows += [(f"  {name}", seconds) for name, seconds in slowest]
    for name, seconds in [*rows, ("in all, by the clock" if rows else "in all, from the cache", total)]:
        console.say(f"{seconds:7.3f} s  {printable(name)}")
