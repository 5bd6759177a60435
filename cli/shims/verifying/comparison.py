"""Comparing what the real command wrote with what ours did.

Outputs that hold nets are compared as nets. Other text is compared line by line, in any order, and with some
tolerance for the weight at the end of a line.
"""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

from lexfst import LexfstError, support, tools
from lexfst.cli.shims.verifying.arguments import Arguments, Layout, layout_of
from lexfst.cli.shims.verifying.verdicts import DIFFERENT, EQUAL, SAMPLED, UNCOMPARED, Finding, worst

_WEIGHTED_LINE = re.compile(r"(.*)\t(-?[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?)")
_WEIGHT_TOLERANCE = {"abs_tol": 0.01, "rel_tol": 1e-5}  # as for nets
_ENDLESS = "\t[...cyclic...]"
_SELF_LOOPS = re.compile(rb"(?m)^cyclic: .*")  # hfst-summarize sees only the cycles of one arc
_LEXICAL_UNIT = re.compile(r"\^(?:\\.|[^\\$\n])*\$|\w+(?:/\w+)+")  # an analysed word, or a word's forms
_PROMPT = re.compile(r"^(?:(?:hfst|foma)\[[0-9]+\]: |apply (?:up|down)> )+")
# The interpreters' lines that are not answers, and are not compared. Sizes and state numbers are among them, since
# they can differ between equivalent nets.
_PROGRESS = re.compile(
    r"""
    .*\b(?:bytes|[kMG]B)\.\ [0-9]+\ states?,
    | S?f?s[0-9]+:\t | (?:Sigma|Size|Net|Flags|Arity):
    | (?:[Rr]e)?[Dd]efined\b | Opening\ file | Writing\ | Reading\ | \*\*\*Warning | \.$
    | .*\.\.\.[0-9]*(?:,\ )?$ | (?:\S+\.\.\.[0-9]+,\ )+ | Building\ lexicon | Determinizing | Minimizing | Done!
    | variable\ \S+\ =\ | Foma,\ version | Copyright\ | This\ is\ free\ software
    | There\ is\ ABSOLUTELY | Type\ "help
    """,
    re.VERBOSE,
)


def compare_outputs(what: str, real: bytes, ours: bytes, arguments: Arguments) -> Finding:
    """Compare one output of the two commands. `what` names it in the finding: "standard output", or a file."""
    if arguments.name in ("hfst-summarize", "hfst-summarise"):
        real, ours = _SELF_LOOPS.sub(b"", real), _SELF_LOOPS.sub(b"", ours)
    if real == ours:
        return Finding(EQUAL)
    if arguments.name == "hfst-pmatch2fst":
        finding = _compare_archives(real, ours)
    elif (real_nets := _nets(real)) and (our_nets := _nets(ours)):
        are_rules = arguments.name == "hfst-twolc"
        finding = (
            _finding(tools.compare_rules(real_nets, our_nets))
            if are_rules
            else _compare_streams(real_nets, our_nets)
        )
    else:
        finding = _compare_texts(real, ours, layout_of(arguments.name))
        if finding.outcome == DIFFERENT and arguments.output_may_vary():
            finding = Finding(UNCOMPARED, "the command may print any few of the right answers")
    return finding._replace(reason=f"{what}: {finding.reason}") if finding.reason else finding


def compare_files(written: dict[str, str], began: int, arguments: Arguments) -> Iterator[Finding]:
    """Compare each file that ours wrote in its dry run with the real command's.

    `written` maps a file's path to our copy. `began` is when the real command started, in nanoseconds.
    """
    for name, ours in written.items():
        if name.startswith("/dev/") or (os.path.exists(name) and not os.path.isfile(name)):
            yield Finding(UNCOMPARED, f"{name} is a pipe or a device, which cannot be read back")
        elif not os.path.exists(name) or os.stat(name).st_ctime_ns < began:
            yield Finding(DIFFERENT, f"{name}: only lexfst writes it")
        else:
            yield compare_outputs(name, Path(name).read_bytes(), Path(ours).read_bytes(), arguments)


def _nets(data: bytes) -> "list[tools.HfstNet]":
    try:
        return tools.read(support.Input("output", data)) if support.is_compiled(data) else []
    except LexfstError:
        return []


def _compare_archives(real: bytes, ours: bytes) -> Finding:
    if not real:
        return Finding(DIFFERENT, "the real tool writes an empty archive")
    text = tools.compare_archives(support.Input("the real archive", real), support.Input("lexfst's archive", ours))
    return Finding(SAMPLED) if text is None else Finding(DIFFERENT, f"the archives match '{text}' differently")


def _compare_streams(real: "list[tools.HfstNet]", ours: "list[tools.HfstNet]") -> Finding:
    if len(real) != len(ours):
        return Finding(
            DIFFERENT, f"the real tool writes {support.counted(len(real), 'net')}, and lexfst {len(ours)}"
        )
    findings = []
    for number, (one, other) in enumerate(zip(real, ours, strict=True), 1):
        finding = _compare_nets(one, other)
        which = f"in net {number} ({one.name}), " if len(real) > 1 and finding.reason else ""
        findings.append(finding._replace(reason=which + finding.reason))
    return worst(findings)


def _compare_nets(real: "tools.HfstNet", ours: "tools.HfstNet") -> Finding:
    if real.back_end != ours.back_end:
        return Finding(DIFFERENT, f"the real tool's back end is {real.back_end}, and lexfst's {ours.back_end}")
    return _finding(tools.compare(real, ours))


def _finding(comparison: "tools.Comparison") -> Finding:
    witness, on_a_sample = comparison
    if witness is None:
        return Finding(SAMPLED if on_a_sample else EQUAL)
    pairing = f"'{''.join(witness.upper)}' to '{''.join(witness.lower)}'"
    reason = _contrast("maps", pairing, witness.first_weight, witness.second_weight)
    if any(len(symbol) > 1 for symbol in (*witness.upper, *witness.lower)):
        reason += f"\nin symbols: {' '.join(witness.upper)} : {' '.join(witness.lower)}"
    return Finding(DIFFERENT, reason)


def _contrast(verb: str, what: str, real_weight: float, our_weight: float) -> str:
    if math.inf not in (real_weight, our_weight):
        return f"the real tool {verb} {what} with the weight {real_weight:g}, and lexfst with {our_weight:g}"
    who, weight = ("the real tool", real_weight) if our_weight == math.inf else ("lexfst", our_weight)
    return f"only {who} {verb} {what}" + (f", with the weight {weight:g}" if weight else "")


def _compare_texts(real: bytes, ours: bytes, layout: Layout) -> Finding:
    if layout is Layout.ABOUT_ITSELF:
        return Finding(EQUAL)
    texts = [data.decode(errors="backslashreplace") for data in (real, ours)]
    if layout is Layout.UNITS:
        texts = [_LEXICAL_UNIT.sub(_with_sorted_results, text) for text in texts]
    real_parts, our_parts = ([text] for text in texts)
    if layout is Layout.ANSWERS:
        real_parts, our_parts = (re.split("\n\n+", text) for text in texts)
        if len(real_parts) != len(our_parts):
            real_parts, our_parts = ([text] for text in texts)
    return worst([_compare_lines(one, other, layout) for one, other in zip(real_parts, our_parts, strict=True)])


def _with_sorted_results(unit: re.Match[str]) -> str:
    """Results of one weight come in any order. Each word gets a line, so that a difference shows just the word."""
    return "/".join(sorted(set(re.split(r"(?<!\\)/", unit[0].strip("^$"))))) + "\n"


def _compare_lines(real: str, ours: str, layout: Layout) -> Finding:
    if real == ours:
        return Finding(EQUAL)
    if _ENDLESS in real and _ENDLESS in ours and "\n\n" not in real:
        return Finding(SAMPLED)  # each prints a few of the word's endless results
    real_lines, our_lines = _weighted_lines(real, layout), _weighted_lines(ours, layout)
    for line in sorted(real_lines.keys() | our_lines.keys(), key=lambda line: (len(line), line)):
        weights = real_lines.get(line, math.inf), our_lines.get(line, math.inf)
        if not math.isclose(*weights, **_WEIGHT_TOLERANCE):
            return Finding(DIFFERENT, _contrast("prints", f"'{line[:300]}'", *weights))
    return Finding(EQUAL)


def _weighted_lines(text: str, layout: Layout) -> dict[str, float]:
    """The distinct lines, each with its least weight. The real tools repeat a result for each path to it."""
    lines: dict[str, float] = {}
    for line in text.split("\n"):
        if layout is Layout.TRANSCRIPT:
            line = _PROMPT.sub("", line)
        if line and not (layout is Layout.TRANSCRIPT and _PROGRESS.match(line.lstrip(" "))):
            weighted = _WEIGHTED_LINE.fullmatch(line)
            key, weight = (weighted[1], float(weighted[2])) if weighted else (line, 0.0)
            lines[key] = min(weight, lines.get(key, math.inf))
    return lines
