"""The printed form of check-all."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lexfst.cli import console
from lexfst.support import replacing

if TYPE_CHECKING:
    from lexfst import Check

STARS = "*" * 16
_COLUMN = 24


def write_check(check: "Check", output: str, heading: Sequence[str]) -> None:
    """`output` is a file, or - for standard output. The closing counts are printed in either case."""
    with replacing(console.destination(output)) as stream:
        for line in _lines(check, heading):
            stream.write(f"{line}\n".encode())
    if output != "-":
        print("\n".join(_counts(check)))


def _lines(check: "Check", heading: Sequence[str]) -> Iterator[str]:
    yield from heading
    if not check.exhaustive:
        reason = "is cyclic" if check.words is None else "has too many words to list"
        yield f"The source {reason}, so only failures are sought. The shortest come first, up to {check.limit}."
    for analysis, forms in check:
        for form in forms or [STARS]:
            yield f"{analysis:{_COLUMN - 1}} {form}"
            analysis = ""
    yield ""
    yield from _counts(check)


def _counts(check: "Check") -> list[str]:
    words, failure = ("infinitely many" if count is None else count for count in (check.words, check.failure))
    if not check.exhaustive:
        return [f"Source word count: {words}", f"Failure: {failure}" + (f" ({check.note})" if check.note else "")]
    tally = f"Single: {check.single}, Multiple: {check.multiple}, Failure: {failure}"
    return [f"Source word count: {words}", tally, f"Output word count: {check.outputs}"]
