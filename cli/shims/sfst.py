"""Stand-ins for SFST's compiler and look-up tools."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import lexfst
from lexfst import tools
from lexfst.cli import console
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored, refused

_ESCAPES = str.maketrans({"\\": "\\\\", ":": "\\:"})


def _operands(call: Call, least: int, most: int) -> list[str | None]:
    if not least <= len(call.operands) <= most:
        raise UsageError(f"name {least if least == most else f'from {least} to {most}'} files")
    return [*call.operands, *[None] * (most - len(call.operands))]


def _compile(call: Call) -> None:
    program, output = _operands(call, 2, 2)
    encoding, suffix = ("utf-8", "") if call.name.endswith("utf8") else ("latin-1", "-latin1")
    net = lexfst.compile_sfst(
        Path(str(program)),
        lexicon_comments=call.has("lexicon-comments"),
        parts=f"sfst{suffix}",
        encoding=encoding,
        **hfst_options.compiling(),
    )
    stdio.protect(output, net.files)
    with stdio.open_output(output) as stream:
        losses = (net.inverted() if call.has("s") else net).save(
            stream, f"sfst{'-compact' * call.has('c')}{suffix}"
        )
    console.report([*(() if call.has("q") else net.warnings), *losses])


def _load(name: str | None) -> "tuple[lexfst.Net, str]":
    return tools.load_sfst(stdio.read_file(name))


def _words(name: str | None, encoding: str) -> Iterator[str]:
    return (word for run in stdio.read_words(name, encoding) for word in run)


def _answers(found: list[str], word: str, bare: bool) -> str:
    def spelt(match: re.Match[str]) -> str:
        return (match[0][1:-1] if bare else match[0]) if match[1] else match[0].translate(_ESCAPES)

    return "".join(re.sub(r"(<[^<>]+>)|[:\\]", spelt, text) + "\n" for text in found) or f"no result for {word}\n"


def _infl(call: Call) -> None:
    name, words, output = _operands(call, 1, 3)
    first, encoding = _load(name)
    nets = [first, *(_load(other)[0] for other in call.values("t"))]
    with stdio.open_output(output) as stream:
        for word in _words(words, encoding):
            found: list[str] = next(filter(None, (each.lookup(word) for each in nets)), [])
            stream.write(f"> {word}\n{_answers(found, word, call.has('n'))}".encode(encoding, "replace"))
            stream.flush()


def _mor(call: Call) -> None:
    name, words, output = _operands(call, 1, 3)
    net, encoding = _load(name)
    analysing, lines, answer = True, _words(words, encoding), "reading transducer...\nfinished.\n"
    with stdio.open_output(output) as stream:
        while True:
            stream.write(f"{answer}{'analyze' if analysing else 'generate'}> ".encode(encoding, "replace"))
            stream.flush()
            word = next(lines, "q")
            if word == "q":
                return
            analysing ^= not word
            answer = (
                _answers((net.lookup if analysing else net.lookdown)(word), word, call.has("n")) if word else ""
            )


def _print(call: Call) -> None:
    net, encoding = _load(*_operands(call, 0, 1))
    net.save(text := io.BytesIO(), "att-sfst")
    stdio.write(call, text.getvalue().decode().encode(encoding, "replace"))


def _generate(call: Call) -> None:
    net, encoding = _load(*_operands(call, 1, 1))
    names = {tools.EMPTY: "<>"} | {name: name.translate(_ESCAPES) for name in net.symbols if len(name) == 1}
    with stdio.open_output(None) as stream:
        for path in islice(tools.shortest_paths(tools.from_net(net)), call.number("n", int)):
            pairs = [(names.get(x, x), names.get(y, y)) for x, y in path.pairs]
            analysis, surface = ("".join(pair[side] for pair in pairs if pair[side] != "<>") for side in (0, 1))
            paired = "".join(x if x == y else f"{x}:{y}" for x, y in pairs)
            line = {"u": surface, "l": analysis, "b": f"{surface}\t{analysis}", None: paired}[call.last_of(*"ulb")]
            stream.write(f"{line}\n".encode(encoding, "replace"))


_STANDARD = [hfst_options.HELP, Option("-v --version", hfst_options.VERSION.help)]
_BARE = Option("-n", "Print multi-character symbols without their brackets.")

COMMANDS = [
    Command(
        "fst-compiler fst-compiler-utf8",
        "Compile an SFST program, which is in Latin-1 unless the command's name says UTF-8.",
        [
            *_STANDARD,
            Option("-c", "Write the compact format."),
            Option("-s", "Swap the two sides."),
            Option("-q", "Print errors only."),
            Option("-lc --lexicon-comments", "Let % start a comment in lexicons."),
            refused("-l"),
        ],
        _compile,
        "PROGRAM OUTPUT",
    ),
    Command(
        "fst-mor",
        "Analyse or generate; an empty line switches between the two, and q ends.",
        [*_STANDARD, _BARE],
        _mor,
        "NET [WORDS [OUTPUT]]",
    ),
    Command(
        "fst-infl",
        "Analyse each line.",
        [*_STANDARD, _BARE, Option("-t=NET", "A net to try where those before it have no result."), ignored("-q")],
        _infl,
        "NET [WORDS [OUTPUT]]",
    ),
    Command("fst-print", "Print a net's arcs and final states.", _STANDARD, _print, "[NET]"),
    Command(
        "fst-generate",
        "Print a net's strings, shortest first.",
        [
            *_STANDARD,
            Option("-n=N", "Print at most N."),
            Option("-u", "Print the surface side only."),
            Option("-l", "Print the analysis side only."),
            Option("-b", "Print the surface side, a tab, and the analysis side."),
        ],
        _generate,
        "NET",
    ),
]
