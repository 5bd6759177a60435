"""Stand-ins for the commands of HFST's that convert, name and pick the nets of a stream."""

from lexfst import support, tools
from lexfst.cli import console
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored, refused

_LETTERS = {"t": "openfst-tropical", "l": "openfst-log", "F": "foma", "S": "sfst"}
_LETTERS |= {"w": "optimized-lookup-weighted", "O": "optimized-lookup-unweighted"}
_ANY = -float("inf")


def _fst2fst(call: Call) -> None:
    chosen = [key for key, _ in call.given if key in ("format", *_LETTERS.values())]
    if len(chosen) != 1:
        raise UsageError("name one back end to convert to")
    back_end = hfst_options.back_end(call) if chosen == ["format"] else chosen[0]
    results = [tools.convert(net, back_end) for net in stdio.read_nets(call)]
    stdio.write_nets(call, results, headers=not call.has("use-backend-format"))


def _name(call: Call) -> None:
    name, nets = call.value("name"), stdio.read_nets(call)
    if call.has("print-name"):
        console.say("\n---\n".join(f'"{support.printable(net.name)}"' for net in nets))
    elif name is None:
        raise UsageError("give --name or --print-name")
    else:
        kept = name.encode(errors="replace")[: call.number("truncate_length", int) or None].decode(errors="ignore")
        stdio.write_nets(call, [net.named(kept) for net in nets])


def _split(call: Call) -> None:
    prefix, extension = call.value("prefix") or "", call.value("extension")
    for number, net in enumerate(stdio.read_nets(call), 1):
        support.write_bytes(f"{prefix}{number}{'.hfst' if extension is None else extension}", tools.write([net]))


def _head(call: Call) -> None:
    count = call.number("n-first", int, _ANY)
    stdio.write_nets(call, stdio.read_nets(call)[: 1 if count is None else count])


def _tail(call: Call) -> None:
    count, nets = call.number("n-last", int, _ANY), stdio.read_nets(call)
    if count is None:
        stdio.write_nets(call, nets)
    elif count < 0 or str(call.value("n-last")).startswith("+"):
        stdio.write_nets(call, nets[max(abs(count) - 1, 0) :] if count else [])
    else:
        stdio.write_nets(call, nets[max(len(nets) - count, 0) :])


COMMANDS = [
    Command(
        "hfst-fst2fst",
        "Convert nets to another back end.",
        [
            *hfst_options.UNARY,
            Option("-f --format=FORMAT", "The back end."),
            *(Option(f"-{letter} --{name}", f"The same as -f {name}.") for letter, name in _LETTERS.items()),
            Option("-b --use-backend-format", "Write the back end's own file, without HFST's header."),
            ignored("-Q --quick"),
            refused("-x --xfsm"),
        ],
        _fst2fst,
    ),
    Command(
        "hfst-name",
        "Name nets.",
        [
            *hfst_options.UNARY,
            Option("-n --name=NAME", "The new name."),
            Option("-p --print-name", "Print the present names instead."),
            Option("-t --truncate_length=N", "Keep this many bytes of the new name."),
        ],
        _name,
    ),
    Command(
        "hfst-split",
        "Write each net to a numbered file.",
        [
            *hfst_options.COMMON,
            hfst_options.INPUT,
            Option("-p --prefix=TEXT", "What precedes the number."),
            Option("-e --extension=TEXT", "What follows it [default: .hfst]."),
        ],
        _split,
    ),
    Command(
        "hfst-head",
        "Keep the first nets.",
        [*hfst_options.UNARY, Option("-n --n-first=N", "How many [default: 1]; -N is all but the last N.")],
        _head,
    ),
    Command(
        "hfst-tail",
        "Keep the last nets.",
        [*hfst_options.UNARY, Option("-n --n-last=N", "How many [default: all]; +N is those from the Nth on.")],
        _tail,
    ),
]
