"""Stand-ins for the commands of HFST's that report: on nets, on rules, and on HFST itself."""

import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lexfst import __version__, support, tools
from lexfst.cli.shims import HFST_VERSION, hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError

if TYPE_CHECKING:
    from lexfst.tools import HfstNet, PairVerdict, Summary

_RESERVED = "@_EPSILON_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_IDENTITY_SYMBOL_@"
_TYPES = {
    "openfst-tropical": ("OpenFST", "tropical"),
    "openfst-log": ("OpenFST", "log"),
    "foma": ("foma", "foma"),
    "sfst": ("SFST", "SFST"),
    "optimized-lookup-weighted": ("HFST optimized lookup", "weighted"),
    "optimized-lookup-unweighted": ("HFST optimized lookup", "unweighted"),
}
_FEATURES = "sfst SFST HAVE_SFST foma FOMA HAVE_FOMA openfst OPENFST HAVE_OPENFST icu USE_ICU_UNICODE"
_UNKNOWN = "???"


def _rows(rows: dict[str, object]) -> str:
    def spelt(value: object) -> object:
        return (
            ("no", "yes")[value] if isinstance(value, bool) else f"{value:f}" if isinstance(value, float) else value
        )

    return "".join(f"{name}: {spelt(value)}\n" for name, value in rows.items())


def _empty_arcs(summary: "Summary", *sides: int) -> int:
    return sum(count for pair, count in summary.pairs.items() if all(pair[side] == tools.EMPTY for side in sides))


def _properties(net: "HfstNet", summary: "Summary") -> str:
    kind, arc_kind = _TYPES[net.back_end]
    return _rows({
        "name": f'"{net.name}"',
        "fst type": kind,
        "arc type": arc_kind,
        "input symbol table": True,
        "output symbol table": True,
        "# of states": summary.states,
        "# of arcs": sum(summary.pairs.values()),
        "initial state": 0,
        "# of final states": summary.final_states,
        "# of input/output epsilons": _empty_arcs(summary, 0, 1),
        "# of input epsilons": _empty_arcs(summary, 0),
        "# of output epsilons": _empty_arcs(summary, 1),
        **{f"# of ... {which} states": _UNKNOWN for which in ("accessible", "coaccessible", "connected")},
        "# of ... strongly conn components": _UNKNOWN,
        "expanded": _UNKNOWN,
        "mutable": not net.back_end.startswith("optimized"),
        "acceptor": all(upper == lower for upper, lower in summary.pairs),
        "input deterministic": summary.upper.most < 2 and not _empty_arcs(summary, 0),
        "output deterministic": summary.lower.most < 2 and not _empty_arcs(summary, 1),
        "input label sorted": _UNKNOWN,
        "output label sorted": _UNKNOWN,
        "weighted": arc_kind in ("tropical", "log", "weighted"),
        "cyclic": summary.cyclic,
        "cyclic at initial state": summary.cyclic_at_start,
        **dict.fromkeys(["topologically sorted", "accessible", "coaccessible", "string", "minimised"], _UNKNOWN),
    })  # fmt: skip


def _details(net: "HfstNet", summary: "Summary") -> str:
    density = sum(summary.pairs.values()) / summary.states
    known, used = {*_RESERVED, *net.symbols}, {symbol for pair in summary.pairs for symbol in pair}
    inputs = {upper for upper, _ in summary.pairs if upper != tools.EMPTY and not tools.is_flag(upper)}
    sets: dict[str, Iterable[str]] = {
        "sigma set": known,
        "arc symbols actually seen in transducer": used,
        "sigma symbols missing from transducer": known - used,
        **({"first input symbols": inputs} if net.back_end == "openfst-tropical" else {}),
    }
    return _rows({
        "number of arcs in sparsest state": summary.fewest_arcs,
        "number of arcs in densest state": summary.most_arcs,
        "average arcs per state": density,
        "average input epsilons per state": _empty_arcs(summary, 0) / summary.states,
        "most ambiguous input": f"{summary.upper.symbol} {summary.upper.most}",
        "most ambiguous output": f"{summary.lower.symbol} {summary.lower.most}",
        "average input ambiguity": summary.upper.mean,
        "average output ambiguity": summary.lower.mean,
        "expected arcs per symbol": density / len(used) if used else math.nan,
        "infinitely ambiguous": tools.is_infinitely_ambiguous(net),
    }) + "".join(f"{title}:\n{', '.join(sorted(symbols))}\n" for title, symbols in sets.items())  # fmt: skip


def _summarize(call: Call) -> None:
    bound = call.value("print-symbol-pair-statistics")
    if bound and not re.fullmatch("=?[1-9][0-9]*", bound):
        raise UsageError(f"'{bound}' is not a number that -S takes")
    most = int(bound.lstrip("=")) if bound else math.inf
    parts, nets = [], stdio.read_nets(call)
    for number, net in enumerate(nets, 1):
        summary = tools.summarize(net)
        parts += [f"-- \nTransducer #{number}:\n" * (number > 1), _properties(net, summary)]
        if hfst_options.is_verbose(call):
            parts.append(_details(net, summary))
        if bound is not None:
            parts.append(f"symbol pairs that occur at most {most} times:\n" if bound else "symbol pairs:\n")
            parts += [*(f"{x}:{y}\t{n}\n" for (x, y), n in sorted(summary.pairs.items()) if n <= most), "\n"]
    stdio.write(call, f"{''.join(parts)}\nRead {len(nets)} transducers in total.\n")


def _version_of(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]+(\.[0-9]+){0,2}", text):
        raise UsageError(f"'{text}' is not a version")
    return [*map(int, text.split(".")), 0, 0][:3]


def _info(call: Call) -> None:
    own = _version_of(HFST_VERSION)
    least, most = ([*call.values(key), *call.values("exact-version")] for key in ("atleast-version", "max-version"))
    if any(own < _version_of(text) for text in least) or any(own > _version_of(text) for text in most):
        raise support.error(f"the stand-ins follow HFST {HFST_VERSION}, which is not the version asked for")
    for feature in set(call.values("require-feature")) - set(_FEATURES.split()):
        raise support.error(f"the stand-ins lack the feature '{feature}'")
    if hfst_options.is_verbose(call) or not (least or most or call.has("require-feature")):
        facts: dict[str, object] = {
            "HFST packaging": f"lexfst {__version__}, standing in for hfst {HFST_VERSION}",
            "HFST version": HFST_VERSION,
            "HFST long version": "{}{:04}{:04}".format(*own),
        }
        stdio.write(call, _rows(facts) + "OpenFst supported\nSFST supported\nfoma supported\n")


def _quoted(name: str) -> str:
    """hfst-twolc's names of rules have their quotes already."""
    return name if name.startswith('"') else f'"{name}"'


def _failures(verdict: "PairVerdict") -> str:
    names = {tools.EMPTY: "0", "@#@": "#"}
    shown = [":".join(names.get(side, side) for side in dict.fromkeys(pair)) for pair in verdict.pairs]
    return "".join(
        f"Rule {_quoted(name)} fails:\n{' '.join([*shown[:stop], 'HERE --->', *shown[stop:]])} \n\n"
        for name, stop in verdict.failures
    )


def _pair_test(call: Call) -> int:
    rules, comments = stdio.read_nets(call), call.has("xerox-mode")
    parts, failed = [], False
    for verdict in tools.pair_test(rules, stdio.read_file(call.value("input-strings")).source(), comments=comments):
        outcome = f"{verdict.title} {'REJECTED' if verdict.failures else 'PASSED'}\n\n"
        if bool(verdict.failures) != (verdict.negative if comments else call.has("negative-test")):
            parts.append(f"{_failures(verdict)}FAIL: {outcome}")
            failed = True
        elif hfst_options.is_verbose(call):
            parts.append(outcome)
    stdio.write(
        call, "" if hfst_options.is_quiet(call) else f"{''.join(parts)}Test {'failed' if failed else 'passed'}.\n"
    )
    return int(failed)


COMMANDS = [
    Command(
        "hfst-summarize hfst-summarise",
        "Print the sizes and properties of nets, and with -v their alphabets.",
        [
            *hfst_options.UNARY,
            Option("-S --print-symbol-pair-statistics[=N]", "Count the pairs that occur at most N times."),
        ],
        _summarize,
    ),
    Command(
        "hfst-info",
        "Print or test the version of HFST that the stand-ins follow.",
        [
            *hfst_options.COMMON,
            Option("-a --atleast-version=VERSION", "Fail if it is older."),
            Option("-e --exact-version=VERSION", "Fail if it is another."),
            Option("-m --max-version=VERSION", "Fail if it is newer."),
            Option("-f --require-feature=FEATURE", "Fail if this is lacking."),
        ],
        _info,
        "",
    ),
    Command(
        "hfst-pair-test",
        "Run pair strings through compiled rules.",
        [
            *hfst_options.UNARY,
            Option("-I --input-strings=FILE", "The tests [default: standard input]."),
            Option("-N --negative-test", "Each string must be rejected."),
            Option("-X --xerox-mode", "Take the tests from a twolc file's !!€ and !!$ lines."),
        ],
        _pair_test,
    ),
]
