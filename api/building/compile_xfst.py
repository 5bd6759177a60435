"""Compiling xfst expressions and scripts. A `str` is source text, and a `Path` names a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from lexfst._net import Net
from lexfst.building.inputs import Input, Text
from lexfst.building.job import Job, Key, Options
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.symbols import RESERVED
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, error

Output = Callable[[str], Any]


class _Outcome(NamedTuple):
    """The cached result of a script. The files that it saves are kept apart from this, in the session's journal."""

    top: Transducer | None
    printed: str


def compile_regex(source: Text, **options: Unpack[Options]) -> Net:
    """Compile one xfst expression, with or without its semicolon."""
    from lexfst.building.xfst_file_formats import interpreter_for

    job = Job(options, source)

    def work() -> Transducer:
        interpreter = interpreter_for(job)
        interpreter.run_expression(job.input(source, "<regex>").source())
        return next(iter(interpreter.state.stack)).result()

    return Net._of(*job.run(work))


def compile_xfst(
    script: Text, *, output: Output | None = None, required: bool = True, **options: Unpack[Options]
) -> Net:
    """Run an xfst script, or compile a `.regex` file, and give the net that is on top of the stack at the end.

    `output` gets what the script prints. An empty stack is an error, or with `required=False` an empty net.
    """
    job = Job(options, script)

    def work() -> Transducer:
        given = job.input(script, "<xfst>")
        top = _run(job, given, output)
        if top is None and required:
            raise no_net(given)
        if required and top and top.graph.is_empty() and not _has_warned_of_empty_net(job):
            hint = "'print size' after a command shows whether its net has any."
            job.session.warn("empty-net", "the script's net is empty: it has no word", Place(given.name), hint)
        return top or Transducer(RESERVED, Graph())

    return Net._of(*job.run(work))


def _has_warned_of_empty_net(job: Job) -> bool:
    return any(item.kind == "empty-net" for item in job.session.journal.warnings)


def script_key(job: Job, given: Input, printing: bool = False) -> Key:
    return "xfst", job.dialect, Path.cwd(), job.session.folder, job.filtering.dropped_entries, printing, given.key


def script_net(job: Job, given: Input) -> Transducer:
    """The net of a script that serves as the lexicon of a build, or as a level of its rules."""
    top = run_quietly(job, given)
    if top is None:
        raise no_net(given)
    return top


def run_quietly(job: Job, given: Input) -> Transducer | None:
    """Run a script without printing or writing files. Gives the net on top of the stack, if there is one."""
    session, writing = job.session, job.session.write_files
    session.write_files = False
    try:
        top, journal = session.with_own_journal(lambda: _run(job, given, None))
    finally:
        session.write_files = writing
    journal.writes.clear()
    session.journal.extend(journal)
    return top


def no_net(given: Input) -> LexfstError:
    hint = "End it with 'regex NAME ;' or 'push NAME', to say which net is its result."
    return error("the script leaves no net on the stack", Place(given.name), hint)


def _run(job: Job, given: Input, output: Output | None) -> Transducer | None:
    """Run a script, or take its result from the cache if the files that it reads are unchanged.

    A result from the cache still prints the script's output and saves its files.
    """
    printed: list[str] = []

    def record_and_print(text: str) -> None:
        printed.append(text)
        if output:
            output(text)

    def work() -> _Outcome:
        from lexfst.building.xfst_file_formats import interpreter_for  # and with it lark

        interpreter = interpreter_for(job, record_and_print if output else None)
        interpreter.run_file(given.source())
        return _Outcome(interpreter.state.top_net(), "".join(printed))

    outcome = job.session.cached(script_key(job, given, output is not None), work)
    if output and outcome.printed and not printed:
        output(outcome.printed)
    return outcome.top
