"""The files of apertium-regtest, as far as they test an analyser or a generator.

    test/tests.json                   {"nouns": {"input": "nouns-input.txt", "mode": "xyz-morph"}}
    test/nouns-input.txt              cats
    test/nouns-morph-expected.txt     [key#0] ^cats/cat<n><pl>$ ... [/key]
    test/nouns-morph-gold.txt         the same, with any number of right outputs

A *corpus* is one entry of tests.json, and an *item* one line of its input. An item's key is a hash of its text.
"""

import base64
import hashlib
import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from lexfst.compat.streams.apertium import unescaped
from lexfst.runtime.plumbing.diagnostics import Diagnostic, Place, Source, counted, error, warning

_SHAPE = 'It maps each name to an object such as {"input": "nouns-input.txt", "mode": "xyz-morph"}.'
_UNIT = re.compile(r"\\.|\^((?:\\.|[^\\$])*+)\$", re.DOTALL)
_FIELD = re.compile(r"(?:\\.|[^\\/])++", re.DOTALL)
_BLOCK_START = re.compile(r"(?m)^\[([\w-]{12})(?:#\d+)?\]")
_ITEM = re.compile(r"(?m)^(?:\\.|[^#\n])++")

Neighbour = Callable[[str], Source | None]
"""Reads a file that is named as from the folder of tests.json. None if it is not there."""


class Unit(NamedTuple):
    """A word or an analysis, and all that looking it up must give."""

    given: str
    answers: list[str]


class Item(NamedTuple):
    """It passes if all the units of one of its `outputs` hold."""

    corpus: str
    text: str
    generating: bool
    outputs: list[list[Unit]]
    place: Place


class _Step(NamedTuple):
    name: str  # as in the names of the files
    generating: bool


def read(source: Source, neighbour: Neighbour) -> tuple[list[Item], list[Diagnostic]]:
    """The items, and a warning for each corpus that is not run, or not whole."""
    items, warnings = [], []
    modes = _modes(neighbour("../modes.xml"))
    for name, corpus in _corpora(source).items():
        place = source.place(max(0, source.text.find(json.dumps(name, ensure_ascii=False))))
        mode = str(corpus.get("mode", ""))
        step = modes.get(mode) if modes else _step_by_name(mode)
        inputs = neighbour(corpus["input"]) if isinstance(corpus.get("input"), str) and step else None
        if step is None or inputs is None:
            reason = "its input is missing" if step else "it needs more than the analyser or the generator"
            warnings.append(warning("skipped-test", f"'{name}' is not run, since {reason}", place))
            continue
        recorded = _outputs(*(neighbour(f"{name}-{step.name}-{kind}.txt") for kind in ("expected", "gold")))
        found = list(_items(name, inputs, recorded, step.generating))
        items += [item for item in found if item.outputs]
        if unjudged := [item for item in found if not item.outputs]:
            message = f"{counted(len(unjudged), 'item')} of '{name}' cannot be judged, such as this one"
            hint = "An item needs a recorded output, and for generation it must be one ^unit$."
            warnings.append(warning("skipped-test", message, unjudged[0].place, hint))
    return items, warnings


def _corpora(source: Source) -> dict[str, dict[str, Any]]:
    try:
        corpora = json.loads(source.text)
    except (ValueError, RecursionError) as failure:
        message = f"this is not valid JSON: {getattr(failure, 'msg', 'it is too large')}"
        raise error(message, source.place(getattr(failure, "pos", 0))) from None
    if not isinstance(corpora, dict) or not all(isinstance(corpus, dict) for corpus in corpora.values()):
        raise error("this is not a list of apertium-regtest's tests", source.place(0), _SHAPE)
    return corpora


def _modes(source: Source | None) -> dict[str, _Step | None]:
    """For each mode, its step if that is all there is to it."""
    try:
        modes = ElementTree.fromstring(source.text).iter("mode") if source else ()
    except ElementTree.ParseError as failure:
        assert source is not None
        raise error(
            "this is not valid XML", Place(source.name, failure.position[0], failure.position[1] + 1)
        ) from None
    return {mode.get("name", ""): _only_step(list(mode.iter("program"))) for mode in modes}


def _only_step(programs: list[ElementTree.Element]) -> _Step | None:
    if len(programs) != 1 or not re.match(r"(lt|hfst)-proc\b", programs[0].get("name", "")):
        return None
    net = re.search(r"\.auto(morf|gen)\.", " ".join(file.get("name", "") for file in programs[0].iter("file")))
    if net is None:
        return None
    return _Step(programs[0].get("debug-suff") or ("generator" if net[1] == "gen" else "morph"), net[1] == "gen")


def _step_by_name(mode: str) -> _Step | None:
    return {"morph": _Step("morph", False), "gener": _Step("generator", True)}.get(mode.rpartition("-")[2])


def _outputs(*sources: Source | None) -> dict[str, list[str]]:
    """The accepted outputs of each key."""
    found: dict[str, list[str]] = {}
    for source in filter(None, sources):
        _, *pieces = _BLOCK_START.split(source.text)
        for key, rest in zip(pieces[::2], pieces[1::2], strict=True):
            options = rest.partition(f"[/{key}]")[0].split("[/option]")
            found.setdefault(key, []).extend(filter(None, map(str.strip, options)))
    return found


def key_of(text: str) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(text.encode()).digest())[:12].decode()


def _items(corpus: str, inputs: Source, recorded: dict[str, list[str]], generating: bool) -> Iterator[Item]:
    for line in _ITEM.finditer(inputs.text):
        if text := line[0].replace("\\#", "#").replace("\\n", "\n").strip():
            outputs = (_generated(text, x) if generating else _analysed(x) for x in recorded.get(key_of(text), ()))
            yield Item(corpus, text, generating, list(filter(None, outputs)), inputs.place(line.start()))


def _analysed(output: str) -> list[Unit]:
    """`^cats/cat<n><pl>$`, or `^dogz/*dogz$` for an unknown word."""
    units = [_FIELD.findall(unit) for unit in _UNIT.findall(output)]
    return [Unit(unescaped(x[0]), [unescaped(text) for text in x[1:] if text[0] != "*"]) for x in units if x]


def _generated(text: str, output: str) -> list[Unit]:
    """`cats`, or `#cat` if nothing is generated."""
    if not (unit := _UNIT.fullmatch(text)) or not unit[1]:
        return []
    return [Unit(unescaped(unit[1]), [] if output[0] in "#@*" else list(map(unescaped, _FIELD.findall(output))))]
