"""Compiling pmatch scripts. A `str` is source text, and a `Path` names a file."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from lexfst.building.inputs import Input, Text
from lexfst.building.job import Job, Options
from lexfst.runtime.nets.patterns import Patterns

if TYPE_CHECKING:
    from lexfst.text.tokenizer import Tokenizer


def compile_pmatch(script: Text, *, flatten: bool = False, **options: Unpack[Options]) -> "Tokenizer":
    """Compile a pmatch script. With `flatten`, `Ins(X)` is X itself, and no call.

    The files that a script names are relative to its own file, or if it has none, to the option `folder`.
    """
    from lexfst.text.tokenizer import Tokenizer  # other builds start sooner without it

    job = Job({**options, "dialect": "hfst"}, script)
    return Tokenizer(*job.run(lambda: patterns_of(job, job.input(script, "<pmatch>"), flatten)))


def patterns_of(job: Job, given: Input, flatten: bool = False) -> Patterns:
    folder = Path(given.name).parent if Path(given.name) in job.paths else job.session.folder

    def work() -> Patterns:
        from lexfst.frontends.pmatch import compiler  # and with it lark

        return compiler.compile_pmatch(given.source(), folder, job.session, flatten)

    return job.session.cached(("pmatch", Path.cwd(), folder, flatten, given.key), work)
