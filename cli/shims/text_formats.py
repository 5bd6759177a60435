"""Stand-ins for the commands of HFST's that turn text into nets and nets into text."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import islice
from typing import TYPE_CHECKING

from lexfst import support, tools
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, ignored, refused

if TYPE_CHECKING:
    from lexfst.tools import HfstNet, Path

Pair = tuple[str, str]

_QUOTED = str.maketrans({" ": "@_SPACE_@", ":": "@_COLON_@", "\t": "@_TAB_@"})
_VARIABLES = "obey-flags", "print-flags", "quote-special", "print-pairs", "print-space"


def _strings2fst(call: Call) -> None:
    back_end, listed, epsilon = hfst_options.back_end(call), call.value("multichar-symbols"), call.value("epsilon")
    paths = list(
        tools.parse_strings(
            stdio.read_file(stdio.input_name(call)).source(),
            pair_strings=call.has("pairstrings"),
            spaces=call.has("has-spaces"),
            symbols=stdio.read_file(listed).source().text.split("\n") if listed else (),
            epsilon="@0@" if epsilon is None else epsilon,
        )
    )
    switches = call.choice("Wstuff", ["error", "no-error", "negative-weights", "no-negative-weights"])
    logarithm = math.log if call.has("log") else math.log10 if call.has("log10") else None
    if (logarithm or switches[-1:] == ["error"]) and any(path.weight < 0 for path in paths):
        raise support.error("a weight is negative")
    total = sum(path.weight for path in paths) if call.has("norm") and call.has("disjunct-strings") else 1

    def weighed(_: Pair | None, weight: float) -> float:
        share = weight / total if total else 0
        return -logarithm(share) if logarithm and share else share

    groups, name = ([paths], "strings(?)") if call.has("disjunct-strings") else ([[p] for p in paths], "string()")
    nets = [tools.from_paths(group) for group in groups]
    if logarithm or total != 1:
        nets = [tools.reweight(net, weighed) for net in nets]
    stdio.write_nets(call, [tools.convert(net, back_end).named(name) for net in nets])


def _txt2fst(call: Call) -> None:
    source, epsilon = stdio.read_file(stdio.input_name(call)).source(), call.value("epsilon") or "@0@"
    nets = tools.from_text(source, hfst_options.back_end(call), prolog=call.has("prolog"), epsilon=epsilon)
    stdio.write_nets(call, [reduce(tools.disjunct, nets).named("")] if call.has("disjunct") else nets)


def _fst2txt(call: Call) -> None:
    weights = True if call.has("print-weights") else False if call.has("do-not-print-weights") else None
    prolog = call.value("format") in ("prolog", "Prolog")
    stdio.write(call, tools.to_text(stdio.read_nets(call), prolog=prolog, weights=weights))


def _side_test(call: Call, side: int) -> Callable[[Sequence[Pair], bool], bool] | None:
    """The test that the options on length, prefix and excluded text ask for on one side, or None if none is given.

    The test takes some pairs, and whether they are a whole path or only the start of one.
    """
    name = ("in", "out")[side]
    longest = call.number(f"max-{name}-length", int)
    prefix, banned = call.value(f"{name}-prefix") or "", call.value(f"{name}-exclude")

    def fits(pairs: Sequence[Pair], is_whole: bool) -> bool:
        text = "".join(pair[side] for pair in pairs if pair[side] != tools.EMPTY)
        begins_well = text.startswith(prefix) or (not is_whole and prefix.startswith(text))
        return begins_well and len(text) <= (longest or math.inf) and not (banned and banned in text)

    return fits if longest or prefix or banned else None


def _chosen_paths(call: Call, net: "HfstNet") -> Iterator["Path"]:
    obey, tests = "obey-flags" in call.values("xfst"), [test for side in (0, 1) if (test := _side_test(call, side))]
    most, cycles, beam = call.number("max-strings", int), call.number("cycles", int), call.number("beam", float)
    found: Iterable[Path]
    if count := call.number("random", int):
        found = tools.random_paths(net, count, obey_flags=obey)
    elif count := call.number("nbest", int):
        found = tools.lightest_paths(net, count, obey_flags=obey)
    elif (
        most
        or cycles is not None
        or call.has("max-in-length")
        or call.has("max-out-length")
        or not tools.is_cyclic(net)
    ):
        promising = (lambda pairs: all(test(pairs, False) for test in tests)) if tests else None
        found = tools.paths(net, cycles=cycles, obey_flags=obey, promising=promising)
    else:
        raise support.error("this net is cyclic", hint="Bound the paths with one of -n, -N, -r, -l, -L and -c.")
    heaviest = math.inf if beam is None else beam + sum(path.weight for path in tools.lightest_paths(net, 1))
    kept = (path for path in found if path.weight <= heaviest and all(test(path.pairs, True) for test in tests))
    return islice(kept, most or None)


def _path_printer(call: Call) -> Callable[["Path"], str]:
    variables, epsilon = call.choice("xfst", _VARIABLES), call.value("epsilon-format") or ""
    gap, weighted = " " * ("print-space" in variables), call.has("print-weights")

    @cache
    def spelt(symbol: str) -> str | None:
        """None if it is hidden."""
        if tools.is_flag(symbol) and "print-flags" not in variables:
            return None
        return (
            epsilon
            if symbol == tools.EMPTY
            else symbol.translate(_QUOTED)
            if "quote-special" in variables
            else symbol
        )

    def as_pairs(pairs: Sequence[Pair]) -> str:
        text, started = "", False
        for upper, lower in pairs:
            if spelt(upper) is not None:
                text, started = f"{text}{gap * started}{spelt(upper)}", True
            if upper != lower and spelt(lower) is not None:
                text += f":{spelt(lower)}"
        return text

    def as_sides(pairs: Sequence[Pair]) -> str:
        upper = (
            "".join(f"{gap * bool(at)}{spelt(x)}" for at, (x, _) in enumerate(pairs) if spelt(x) is not None) + gap
        )
        if all(x == y or spelt(x) is None for x, y in pairs):
            return upper
        return upper + ":" + "".join(f"{gap}{spelt(y)}" for _, y in pairs if spelt(y) is not None)

    layout = as_pairs if "print-pairs" in variables else as_sides
    return lambda path: f"{layout(path.pairs)}\t{path.weight:g}\n" if weighted else f"{layout(path.pairs)}\n"


def _fst2strings(call: Call) -> None:
    line_of, nets = _path_printer(call), stdio.read_nets(call)
    with stdio.open_output(call.value("output")) as stream:
        for number, net in enumerate(nets):
            stream.write(b"--\n" if number and call.has("print-separator") else b"")
            stream.writelines(line_of(path).encode() for path in _chosen_paths(call, net))


_EPSILON = Option("-e --epsilon=SYMBOL", "The spelling of the empty symbol [default: @0@].")

COMMANDS = [
    Command(
        "hfst-strings2fst",
        "Compile each line, such as cat:dog with a tab and a weight, into a net.",
        [
            *hfst_options.UNARY,
            hfst_options.FORMAT,
            _EPSILON,
            Option("-j --disjunct-strings", "Unite them."),
            Option("-p --pairstrings", "The lines are pairs of symbols, such as c:da:ot:g."),
            Option("-S --has-spaces", "Blanks part the symbols."),
            Option("-m --multichar-symbols=FILE", "Symbols of several characters, one a line."),
            Option("-2 --norm", "With -j, divide the weights by their sum."),
            Option("-3 --log", "Take the negative natural logarithm of each weight."),
            Option("-4 --log10", "The same to the base 10."),
            Option("-W --Wstuff=WARNING", "-Werror fails on a negative weight."),
        ],
        _strings2fst,
    ),
    Command(
        "hfst-txt2fst",
        "Read nets from AT&T text.",
        [
            *hfst_options.UNARY,
            hfst_options.FORMAT,
            _EPSILON,
            Option("-p --prolog", "Read Prolog facts instead."),
            Option("-j --disjunct", "Unite the nets."),
            ignored("-n --number"),
            ignored("-C --check-negative-epsilon-cycles"),
            ignored("--Wstuff=WARNING"),
        ],
        _txt2fst,
    ),
    Command(
        "hfst-fst2txt",
        "Print nets as AT&T text.",
        [
            *hfst_options.UNARY,
            Option(
                "-f --format=FORMAT",
                "att [default] or prolog.",
                ("att", "AT&T", "openfst", "OpenFst", "prolog", "Prolog"),
            ),
            Option("-w --print-weights", "Even if the back end has none."),
            Option("-D --do-not-print-weights", "Leave the weights out."),
            refused("-n --use-numbers"),
        ],
        _fst2txt,
    ),
    Command(
        "hfst-fst2strings hfst-expand",
        "Print the paths of nets.",
        [
            *hfst_options.UNARY,
            Option("-n --max-strings=N", "At most N."),
            Option("-N --nbest=N", "The N lightest."),
            Option("-r --random=N", "At most N, at random."),
            Option("-c --cycles=N", "Go round a cycle at most N times."),
            Option("-b --beam=B", "Those within B of the lightest."),
            Option("-l --max-in-length=N", "Those with at most N characters on the upper side."),
            Option("-L --max-out-length=N", "The same for the lower side."),
            Option("-p --in-prefix=TEXT", "Those whose upper side starts so."),
            Option("-P --out-prefix=TEXT", "The same for the lower side."),
            Option("-u --in-exclude=TEXT", "Those whose upper side lacks this."),
            Option("-U --out-exclude=TEXT", "The same for the lower side."),
            Option("-w --print-weights", "Print each path's weight."),
            Option("-S --print-separator", "Print -- between nets."),
            Option("-e --epsilon-format=TEXT", "Print this for the empty symbol."),
            Option("-X --xfst=VARIABLE", f"One of {', '.join(_VARIABLES)}."),
        ],
        _fst2strings,
    ),
]
