"""Stand-ins for HFST's operations on one net and on two."""

import math
import re
from collections.abc import Callable
from itertools import accumulate
from typing import TYPE_CHECKING, Any, cast

from lexfst import Place, support, tools
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored

if TYPE_CHECKING:
    from lexfst.tools import HfstNet

Pair = tuple[str, str]
Change = Callable[["HfstNet"], "HfstNet"]
Join = Callable[["HfstNet", "HfstNet"], "HfstNet"]

_ANY_SYMBOL = "@_IDENTITY_SYMBOL_@"
_FUNCTIONS = "cos sin tan acos asin atan cosh sinh tanh exp log log10 sqrt floor ceil".split()  # noqa: SIM905


def _unary(names: str, summary: str, change_for: Callable[[Call], Change], *options: Option) -> Command:
    """A command that changes each net of a stream."""

    def run(call: Call) -> None:
        change = change_for(call)
        stdio.write_nets(call, [change(net) for net in stdio.read_nets(call)])

    return Command(names, summary, [*hfst_options.UNARY, *options], run)


def _binary(names: str, summary: str, join_for: Callable[[Call], Join], *options: Option) -> Command:
    """A command that combines the nets of two streams in pairs. A single second net is paired with each first."""

    def run(call: Call) -> None:
        join = join_for(call)
        firsts, seconds = stdio.read_operands(call)
        if len(firsts) == 1 and call.name == "hfst-compose":
            stdio.write_nets(
                call, list(accumulate(seconds, join, initial=firsts[0]))[1:]
            )  # a cascade, step by step
            return
        if len(seconds) == 1:
            seconds *= len(firsts)
        if len(firsts) != len(seconds):
            raise support.error(
                f"the first input has {support.counted(len(firsts), 'net')} and the second {len(seconds)}"
            )
        stdio.write_nets(call, list(map(join, firsts, seconds)))

    plain = Option("-H --do-not-harmonize", "Do not let ? match the symbols that only the other net knows.")
    return Command(names, summary, [*hfst_options.BINARY, plain, *options], run, "[INFILE1] [INFILE2]")


def _harmonize_options(call: Call) -> dict[str, Any]:
    return {"harmonize": not call.has("do-not-harmonize"), "harmonize_flags": call.has("harmonize-flags")}


def _compose(call: Call) -> Join:
    xerox, unseen = hfst_options.xerox_composition(call), hfst_options.flag_is_epsilon(call)
    return lambda a, b: tools.compose(a, b, xerox=xerox, flag_is_epsilon=unseen, **_harmonize_options(call))


def _direction(call: Call, key: str, these: str, those: str) -> bool:
    """Whether the option's value is among `these` rather than `those`. As in HFST, only its first letter counts."""
    letter = (call.value(key) or those)[0].lower()
    if letter not in [word[0] for word in f"{these} {those}".split()]:
        raise UsageError(f"--{key} takes one of: {these} {those}")
    return letter in [word[0] for word in these.split()]


def _project(call: Call) -> Change:
    upper = _direction(call, "project", "upper input first analysis", "lower output second generation")
    return lambda net: tools.project(net, lower=not upper)


def _push_weights(call: Call) -> Change:
    to_start = _direction(call, "push", "start initial begin", "end final")
    return lambda net: tools.push_weights(net, to_start)


def _repeat(call: Call) -> Change:
    endless = [(call.value(key) or "").lower() in ("inf", "infinity") for key in ("from", "to")]
    least = 0 if endless[0] else call.number("from", int) or 0
    most = None if endless[1] else call.number("to", int)
    if endless[0] and most is not None:
        raise UsageError(f"cannot repeat from infinity to {most} times")
    return lambda net: tools.repeat(net, least, most)


def _table(name: str) -> list[tuple[str, str, Place]]:
    """The two columns of each line that is no comment."""
    rows = []
    for number, line in enumerate(stdio.read_file(name).source().text.split("\n"), 1):
        left, _, right = line.partition("\t")
        if left and right:
            rows.append((left, right, Place(name, number, len(left) + 2, line)))
        elif line and not line.startswith("#"):
            raise support.error("this line needs two fields with a tab between them", Place(name, number, 1, line))
    return rows


def _reweight(call: Call) -> Change:
    if call.has("arcs-only") and call.has("end-states-only"):
        raise UsageError("--arcs-only and --end-states-only exclude each other")
    function = next((getattr(math, name) for name in call.choice("function", _FUNCTIONS)[-1:]), float)

    def number(key: str, default: float) -> float:
        return default if (value := call.number(key, float, -math.inf)) is None else value

    lowest, highest = number("lower-bound", 0), number("upper-bound", math.inf)
    upper, lower = call.value("input-symbol"), call.value("output-symbol")
    on_ends, on_arcs = not call.has("arcs-only"), not call.has("end-states-only")

    def step(symbol: str | None, factor: float, addend: float) -> Callable[[Pair | None, float], float]:
        def fits(pair: Pair) -> bool:
            return on_arcs and symbol in (None, *pair) and upper in (None, pair[0]) and lower in (None, pair[1])

        return lambda pair, weight: (
            factor * function(weight) + addend
            if lowest <= weight <= highest and (fits(pair) if pair else on_ends)
            else weight
        )

    steps = [step(call.value("symbol"), number("multiplier", 1), number("addition", 0))]
    if name := call.value("tsv"):
        steps, factor, addend = [], 1.0, 0.0  # as in HFST, factor and addend carry over from line to line
        for symbol, text, place in (row for row in _table(name) if not row[0].startswith("#")):
            try:
                factor, addend = (factor, float(text)) if text.startswith("+") else (float(text), addend)
            except ValueError:
                raise support.error("this is no weight", place, "Write a factor, or + and an addend.") from None
            steps.append(step(symbol, factor, addend))

    def change(pair: Pair | None, weight: float) -> float:
        for each in steps:
            weight = each(pair, weight)
        return weight

    return lambda net: tools.reweight(net, change)


def _symbol(text: str) -> str:
    if not text:
        raise UsageError("a label is empty; the empty symbol is written @0@")
    return tools.EMPTY if text == "@0@" else text


def _pair(text: str) -> Pair | None:
    match = re.fullmatch(r"(.+?)(?<!\\):(.+)", text, re.DOTALL)
    return (_symbol(match[1]), _symbol(match[2])) if match else None


def _replacement(old: str, new: str) -> tuple[str | Pair, str | Pair]:
    """The old and the new label: two pairs if both have a colon, and otherwise two symbols."""
    old_pair, new_pair = _pair(old), _pair(new)
    return (old_pair, new_pair) if old_pair and new_pair else (_symbol(old), _symbol(new))


def _substitute_by_composition(net: "HfstNet", changes: list[Pair]) -> "HfstNet":
    """Both sides go through a net that makes the changes and copies all other symbols."""

    def either(*pairs: Pair) -> "HfstNet":
        return tools.from_paths([tools.Path((pair,)) for pair in pairs], net.back_end)

    others = tools.subtract(either((_ANY_SYMBOL, _ANY_SYMBOL)), either(*((old, old) for old, _ in changes)))
    changer = tools.repeat(tools.disjunct(either(*changes), others))
    below = tools.minimize(tools.compose(net, changer))
    return tools.minimize(tools.compose(tools.invert(changer), below)).named(net.name)


def _substitute(call: Call) -> Change:
    old, new, filler, listed = map(call.value, ("from-label", "to-label", "to-transducer", "from-file"))
    if listed is not None:
        changes, name = [_replacement(*row[:2]) for row in _table(listed)], f"from-{listed}"
    elif old is not None and new is not None:
        changes, name = [_replacement(old, new)], f"{_symbol(old)}-with-{_symbol(new)}"
    elif old is not None and filler is not None:
        pair, inner = _pair(old) or (_symbol(old), _symbol(old)), tools.read(stdio.read_file(filler))[0]
        name = f"{old}-with-net-{filler}"
        return lambda net: tools.substitute_net(net, pair, inner).named(
            f"substitute-{name}({net.name or 'UNNAMED'})"
        )
    else:
        raise UsageError("give -F, or -f with one of -t and -T")

    def change(net: "HfstNet") -> "HfstNet":
        singly = call.has("in-order") or listed is None
        composed = [(old, new) for old, new in changes if singly and call.has("compose") and isinstance(old, str)]
        for batch in [[one] for one in changes if one not in composed] if singly else [changes]:
            net = tools.substitute(net, dict(batch), forget=singly)
        if composed:
            net = _substitute_by_composition(net, cast(list[Pair], composed))
        return net.named(f"substitute-{name}({net.name or 'UNNAMED'})")

    return change


_SIDE = Option("-p --project=SIDE", "upper, or lower [default].")
_END = Option("-p --push=END", "start, or end [default].")
_FLAGS = Option("-F --harmonize-flags", "Let each net's flags through the other, and keep their features apart.")

COMMANDS = [
    _unary(
        "hfst-minimize hfst-minimise", "Minimize nets.",
        lambda call: lambda net: tools.minimize(net, call.has("encode-weights")), hfst_options.ENCODE_WEIGHTS,
    ),
    _unary(
        "hfst-determinize hfst-determinise", "Determinize nets.",
        lambda call: lambda net: tools.determinize(net, call.has("encode-weights")), hfst_options.ENCODE_WEIGHTS,
    ),
    _unary("hfst-remove-epsilons", "Remove the arcs 0:0.", lambda _: tools.remove_epsilons),
    _unary("hfst-invert", "Swap the sides of nets.", lambda _: tools.invert),
    _unary("hfst-reverse", "Reverse nets or rules.", lambda _: tools.reverse),
    _unary("hfst-realign", "Move symbols forward.", lambda _: tools.realign, ignored("-b --boundary=SYMBOL")),
    _unary("hfst-project", "Keep one side of nets.", _project, _SIDE),
    _unary("hfst-push-weights", "Move weights to one end.", _push_weights, _END),
    _unary(
        "hfst-repeat", "Repeat nets.", _repeat,
        Option("-f --from=N", "At least N times [default: 0]."),
        Option("-t --to=N", "At most N times [default: inf]."),
    ),
    _unary(
        "hfst-prune-alphabet", "Drop the symbols that are on no arc.",
        lambda call: lambda net: tools.prune_alphabet(net, call.last_of("force", "safe") == "force"),
        Option("-f --force", "Even from a net with ?."),
        Option("-S --safe", "Not from a net with ? [default]."),
    ),
    _unary(
        "hfst-eliminate-flags", "Compile flag diacritics away.",
        lambda call: lambda net: tools.eliminate_flags(net, call.value("flag")),
        Option("-F --flag=FEATURE", "Only those of this feature."),
    ),
    _unary(
        "hfst-substitute", "Replace symbols or pairs.", _substitute,
        Option("-f --from-label=LABEL", "The symbol or pair to replace."),
        Option("-t --to-label=LABEL", "What to put in its place."),
        Option("-T --to-transducer=FILE", "A net to put in its place."),
        Option("-F --from-file=FILE", "Lines of an old label, a tab and a new one."),
        Option("-R --in-order", "Apply those lines in turn, not all at once."),
        Option("-9 --compose", "Replace single symbols by composition, which changes what ? matches."),
        ignored("-C --do-not-convert"),
    ),
    _unary(
        "hfst-reweight", "Change each weight w to B * F(w) + A.", _reweight,
        Option("-a --addition=A", "[default: 0]"),
        Option("-b --multiplier=B", "[default: 1]"),
        Option("-F --function=F", f"One of {', '.join(_FUNCTIONS)}."),
        Option("-l --lower-bound=W", "Leave lighter weights alone [default: 0]."),
        Option("-u --upper-bound=W", "Leave heavier weights alone."),
        Option("-I --input-symbol=SYMBOL", "Of the arcs, only those with this upper side."),
        Option("-O --output-symbol=SYMBOL", "Of the arcs, only those with this lower side."),
        Option("-S --symbol=SYMBOL", "Of the arcs, only those with this on either side."),
        Option("-e --end-states-only", "Leave the arcs alone."),
        Option("-A --arcs-only", "Leave the final weights alone."),
        Option("-T --tsv=FILE", "Lines of a symbol, a tab, and B or +A."),
    ),
    _binary("hfst-compose", "Compose nets.", _compose, _FLAGS, hfst_options.XEROX, hfst_options.FLAG_IS_EPSILON),
    _binary(
        "hfst-disjunct hfst-union", "Unite nets.",
        lambda call: lambda a, b: tools.disjunct(a, b, harmonize=not call.has("do-not-harmonize")),
    ),
    _binary(
        "hfst-conjunct hfst-intersect", "Intersect nets.",
        lambda call: lambda a, b: tools.conjunct(a, b, **_harmonize_options(call)), _FLAGS,
    ),
    _binary(
        "hfst-subtract hfst-minus", "Take the second net's paths from the first.",
        lambda call: lambda a, b: tools.subtract(a, b, **_harmonize_options(call)), _FLAGS,
    ),
    _binary(
        "hfst-concatenate", "Concatenate nets.",
        lambda call: lambda a, b: tools.concatenate(a, b, **_harmonize_options(call)), _FLAGS,
    ),
]  # fmt: skip
