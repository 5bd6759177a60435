"""Look-up of a stream of lines, in memory that does not grow with the stream."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise

from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.plumbing.diagnostics import Diagnostic
from lexfst.runtime.plumbing.text import BadLine
from lexfst.runtime.plumbing.worker_pool import WorkerPool

# A *share* is the lines that one process answers at once. All sizes are bytes of input.
_LARGEST_SHARE = 32_000  # its answers take about ten times as many bytes
_SMALLEST_SHARE = 8_000  # a smaller one is not worth handing to another process
_WORTH_WORKERS = 100_000  # no worker is started until so much has been read


def answer_stream(
    lookup: Lookup,
    runs: Iterable[str],
    best: int | None,
    jobs: int,
    report: Callable[[Diagnostic], None],
    exact: bool = False,
) -> Iterator[bytes]:
    """The look-up commands' output for runs of whole lines. Each run is answered before the next is asked for."""
    seen = 0
    with WorkerPool(partial(lookup.answer_lines, best=best, exact=exact)) as pool:
        for run in runs:
            if isinstance(run, BadLine):
                report(run.diagnostic)
                yield f"{run[:-1]}\t{run[:-1]}+?\tinf\n\n".encode()
                continue
            lines = run.encode()
            seen += len(lines)
            processes = max(1, min(jobs, len(lines) // _SMALLEST_SHARE)) if seen > _WORTH_WORKERS else 1
            for printed in pool.map(_shares(lines, processes), processes):
                for note in printed.notes:
                    report(Diagnostic("warning", note))
                yield printed.output


def _shares(lines: bytes, processes: int) -> list[bytes]:
    """Cut at line ends into shares of about one size. Each process gets the same number of shares."""
    if not lines:
        return []
    count = processes * (len(lines) // (processes * _LARGEST_SHARE) + 1)
    cuts = [0, *(lines.index(b"\n", len(lines) * share // count - 1) + 1 for share in range(1, count + 1))]
    return [lines[begin:end] for begin, end in pairwise(cuts)]
