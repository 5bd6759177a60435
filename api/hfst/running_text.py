"""hfst-tokenize, hfst-pmatch and hfst-proc.

Each function takes its text as a binary file or as chunks of bytes, and yields what the command prints, whenever it
would have to wait for more. `name` is what messages call the text, and `report` takes the warnings.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, BinaryIO

from lexfst._compiled import warn
from lexfst.building.inputs import Input
from lexfst.compat import hfst_stream, pmhfst
from lexfst.runtime.nets.patterns import VARIABLES, Patterns
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, error
from lexfst.runtime.plumbing.files import StrPath, read_bytes
from lexfst.runtime.plumbing.running_text import RunningText

Stream = BinaryIO | Iterable[bytes]
Reporter = Callable[[Diagnostic], None]


def tokenize(
    archive: StrPath | Input, text: Stream, *, name: str = "<input>", report: Reporter = warn, **settings: Any
) -> Iterator[bytes]:
    """hfst-tokenize. The archive may be a plain analyser. docs/pmatch.md lists the `settings`."""
    from lexfst.compat.streams import tokenize

    chosen = tokenize.Settings(**settings)
    _require("layout", chosen.layout, tokenize.LAYOUTS)
    _require("unit", chosen.unit, ("paragraph", "line", "whole line"))
    running = RunningText(name, text, report)
    return _finishing(tokenize.run(_patterns(archive, or_analyser=True), running, chosen), running)


def pmatch(
    archive: StrPath | Input,
    text: Stream,
    *,
    by_line: bool = False,
    weights: bool = False,
    heaviest: float = math.inf,
    variables: Mapping[str, str] | None = None,
    name: str = "<input>",
    report: Reporter = warn,
) -> Iterator[bytes]:
    """hfst-pmatch. `variables` replace those of the script, as in `{"locate-patterns": "on"}`."""
    from lexfst.compat.streams import pmatch

    for variable in variables or {}:
        _require("variable", variable, VARIABLES)
    patterns, running = _patterns(archive, or_analyser=False), RunningText(name, text, report)
    patterns = patterns._replace(variables={**patterns.variables, **(variables or {})})
    return _finishing(pmatch.run(patterns, running, by_line, weights, heaviest), running)


def proc(
    net: StrPath | Input, text: Stream, *, name: str = "<input>", report: Reporter = warn, **settings: Any
) -> Iterator[bytes]:
    """hfst-proc, with a net in an optimized-lookup format. docs/pmatch.md lists the `settings`."""
    from lexfst.compat.streams import proc_analysis, proc_generation, proc_words

    chosen = proc_words.Settings(**settings)
    _require("layout", chosen.layout, proc_analysis.LAYOUTS)
    _require("generation", chosen.generation or "marked", proc_generation.MODES)
    core, has_weights = _optimized_net(net)
    chosen, running = chosen._replace(weights=chosen.weights and has_weights), RunningText(name, text, report)
    return _finishing((proc_generation if chosen.generation else proc_analysis).run(core, running, chosen), running)


def _require(what: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise error(f"there is no {what} '{value}'", hint=f"Choose from {', '.join(choices)}.")


def _finishing(output: Iterator[bytes], text: RunningText) -> Iterator[bytes]:
    yield from filter(None, output)
    text.finish()


def _read(file: StrPath | Input) -> Input:
    return file if isinstance(file, Input) else Input(os.fspath(file), read_bytes(file))


def _patterns(file: StrPath | Input, or_analyser: bool) -> Patterns:
    given = _read(file)
    with limits.blaming("this file", lambda: Place(given.name)):
        if (
            or_analyser
            and given.data.startswith(hfst_stream.MAGIC)
            and not pmhfst.is_archive(given.name, given.data)
        ):
            from lexfst.runtime.nets.word_patterns import word_patterns

            return word_patterns(next(hfst_stream.read(given.name, given.data))[0])
        return pmhfst.read(given.name, given.data)


def _optimized_net(file: StrPath | Input) -> tuple[Transducer, bool]:
    """The first net of the file, and whether its format has weights."""
    given = _read(file)
    if given.data.startswith(hfst_stream.MAGIC):
        with limits.blaming("this file", lambda: Place(given.name)):
            net, back_end = next(hfst_stream.read(given.name, given.data))
        if back_end.startswith("optimized-lookup"):
            return net, hfst_stream.BACK_ENDS[back_end].weights
    raise error("this file has no optimized-lookup net", Place(given.name), "Convert it with hfst-fst2fst -w.")
