"""Stand-ins for the look-up commands of HFST and foma, which differ in direction and layout."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from lexfst import Diagnostic, tools
from lexfst.cli import console
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored, refused

if TYPE_CHECKING:
    from lexfst import Net
    from lexfst.tools import HfstNet

Outputs = list[tuple[str, float]]
Layout = Callable[[str, Outputs, bool], str]  # (a word, its outputs, whether they are endless) -> text

_CYCLES = 5
_MOST_RESULTS = 10_000_000  # for one word; the real commands print all that their memory holds


def _answer_all(call: Call, nets: "list[HfstNet]", layout: Layout, **settings: Any) -> None:
    look_up = tools.looker(nets, **settings)
    marks_endless = call.name == "hfst-lookup" and hfst_options.is_quiet(
        call
    )  # then [...cyclic...] is warning enough
    with stdio.more_results(call, _MOST_RESULTS), stdio.open_output(call.value("output")) as stream:
        for words in stdio.read_words(call.value("input-strings")):
            answers = []
            for word in words:
                found = look_up(word)
                if found.note and not (found.endless and marks_endless):
                    console.remark(found.note)
                answers.append(layout(word, found, found.endless))
            stream.write("".join(answers).encode())
            stream.flush()


def _selection(call: Call) -> Callable[[Outputs], Outputs]:
    if (beam := call.number("beam", float)) is None:
        return lambda found: found
    return lambda found: [output for output in found if output[1] <= found[0][1] + beam]


def _hfst_lookup(call: Call) -> None:
    select, cycles = _selection(call), call.number("cycles", int)
    toggled = call.values("xfst")

    def layout(word: str, found: Outputs, endless: bool) -> str:
        kept = select(found)[: (_CYCLES if cycles is None else cycles) + 1] if endless else select(found)
        lines = "".join([f"{word}\t{text}\t{weight:.6f}\n" for text, weight in kept]) or f"{word}\t{word}+?\tinf\n"
        return f"{lines}{word}\t[...cyclic...]\n\n" if endless else f"{lines}\n"

    cascade = (call.choice("cascade", ["union", "priority-union", "composition"]) or ["union"])[-1]
    call.choice("pipe-mode", ["", "input", "output", "both", "INPUT", "OUTPUT", "BOTH"])
    flags = {"obey_flags": "obey-flags" not in toggled, "show_flags": "show-flags" in toggled}
    nets = stdio.read_nets(call)
    is_usual = (
        len(nets) == 1 and not toggled and not call.has("beam") and not tools.is_infinitely_ambiguous(nets[0])
    )
    if is_usual and not _writes_unknowns(net := nets[0].net):
        _answer_plainly(call, net)
    else:
        best = call.number("max-number", int, 1)
        _answer_all(call, nets, layout, like="hfst-lookup", cascade=cascade, best=best, **flags)


def _writes_unknowns(net: "Net") -> bool:
    return any(label.endswith(":?") for label in net.labels)


def _answer_plainly(call: Call, net: "Net") -> None:
    """The fast path for the usual case, which has the layout of `lexfst lookdown` and runs no Python per word."""

    def report(item: Diagnostic) -> None:
        console.report([item])  # even under -q: each is about results that are missing

    name, most = call.value("input-strings"), call.number("max-number", int, 1)
    with (
        stdio.more_results(call, _MOST_RESULTS),
        stdio.open_input(name) as words,
        stdio.open_output(call.value("output")) as stream,
    ):
        for answers in net.lookdown_stream(words, best=most, exact=True, name=name or "<stdin>", report=report):
            stream.write(answers)
            stream.flush()


def _named_file(call: Call) -> "list[HfstNet]":
    if len(call.operands) != 1:
        raise UsageError("name one file of nets")
    return tools.read(call.operands[0])


def _optimized_lookup(call: Call) -> None:
    select, nets, echo = _selection(call), _named_file(call)[:1], call.has("echo-inputs")
    weighted = nets[0].back_end != "optimized-lookup-unweighted"
    weights, can_read = weighted and call.has("show-weights"), tools.input_test(nets[0])

    def layout(word: str, found: Outputs, _endless: bool) -> str:
        lines = [
            f"{word}\t{text}\t{weight:g}\n" if weights else f"{word}\t{text}\n" for text, weight in select(found)
        ]
        if not lines:  # the real command prints extra empty lines after some kinds of miss
            lines = [f"{word}\t{word}\t+?\n" if weighted and can_read(word) else f"{word}\t{word}\t+?\n\n\n"]
        return "".join([f"{word}\n" * echo, "\n" * (echo and not can_read(word)), *lines, "\n"])

    _answer_all(call, nets, layout, like="hfst-optimized-lookup", best=call.number("analyses", int, 1))


def _in_foma(call: Call, layout: Layout) -> None:
    nets, upward = _named_file(call), not call.has("i")
    if upward and not call.has("a"):
        nets.reverse()
    cascade = "priority-union" if call.has("a") else "composition"
    _answer_all(call, nets, layout, like="flookup", upward=upward, cascade=cascade)


def _text(call: Call, key: str, default: str) -> str:
    return default if (value := call.value(key)) is None else value


def _flookup(call: Call) -> None:
    between, after, echo = _text(call, "s", "\t"), _text(call, "w", "\n"), not call.has("x")

    def layout(word: str, found: Outputs, _endless: bool) -> str:
        return "".join([f"{(word + between) * echo}{text}\n" for text, _ in found or [("+?", math.inf)]]) + after

    _in_foma(call, layout)


def _cgflookup(call: Call) -> None:
    after = _text(call, "w", "")
    _in_foma(call, lambda word, found, _: "".join([f'"<{word}>"\n', *(f"\t{text}\n" for text, _ in found), after]))


_BEAM = Option("-b --beam=B", "Print only results this close to the lightest.")
_PIPE_MODE = ignored("-p --pipe-mode[=STREAM]")
_TIME = ignored("-t --time-cutoff=SECONDS")
_FOMA = [
    hfst_options.HELP,
    Option("-v --version", hfst_options.VERSION.help),
    Option("-i", "Read the upper side, not the lower."),
    Option("-a", "Try several nets in turn, instead of composing them."),
    Option("-w=TEXT", "What follows the results of a word."),
    ignored("-b"),
    ignored("-q"),
    ignored("-I=INDEX"),
]

COMMANDS = [
    Command(
        "hfst-lookup",
        "Look words up on the upper side of nets.",
        [
            *hfst_options.UNARY,
            Option("-I --input-strings=FILE", "The words [default: standard input]."),
            Option("-n --max-number=N", "Print at most N results a word."),
            _BEAM,
            Option("-c --cycles=N", f"Of endless results, print N + 1 [default: {_CYCLES}]."),
            Option("-C --cascade=HOW", "Several nets act as their union [default], priority-union or composition."),
            Option("-X --xfst=VARIABLE", "Turn show-flags on, or obey-flags off.", ("show-flags", "obey-flags")),
            _PIPE_MODE,
            _TIME,
            ignored("-P --progress"),
            refused("-O --output-format=FORMAT", "xerox"),
            refused("-F --input-format=FORMAT", "text"),
            refused("-e --epsilon-format=TEXT", ""),
            refused("-x --statistics"),
        ],
        _hfst_lookup,
    ),
    Command(
        "hfst-optimized-lookup hfst-optimised-lookup",
        "Look words up on the upper side of a net.",
        [
            *hfst_options.COMMON[:4],
            Option("-e --echo-inputs", "Print each word before its results."),
            Option("-w --show-weights", "Print the weights."),
            Option("-n --analyses=N", "Print at most N results a word."),
            _BEAM,
            _PIPE_MODE,
            _TIME,
            ignored("-u --unique"),
            ignored("-x --xerox"),
            ignored("-f --fast"),
        ],
        _optimized_lookup,
        "NET",
    ),
    Command(
        "flookup",
        "Look words up on the lower side of nets.",
        [
            *_FOMA,
            Option("-s=TEXT", "What stands between a word and its result [default: a tab]."),
            Option("-x", "Print the results without the word."),
            refused("-S"),
            refused("-A=ADDRESS"),
            refused("-P=PORT"),
        ],
        _flookup,
        "NETS",
    ),
    Command(
        "cgflookup",
        "Look words up on the lower side of nets, and print constraint grammar's cohorts.",
        [*_FOMA, ignored("-s=TEXT"), ignored("-x"), refused("-u")],
        _cgflookup,
        "NETS",
    ),
]
