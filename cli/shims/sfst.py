"""Stand-ins for SFST's compiler and look-up tools."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.shims import common
from lexfst.cli.shims.common import ignored, refused
from lexfst.compat import att, sfst
from lexfst.runtime.nets.paths import shortest_first
from lexfst.runtime.plumbing.files import read_bytes

_standard = options.together(click.help_option("-h", "--help"), common.version("-v"))
_streams = options.together(
    click.argument("net"),
    click.argument("words", required=False),
    click.argument("output", required=False),
    click.option("-n", "bare", is_flag=True, help="Print multi-character symbols without their brackets."),
)
_ESCAPES = str.maketrans(att.SFST.escapes)


def _compiler(encoding: str, suffix: str) -> click.Command:
    @click.command(help=f"Compile an SFST program written in {encoding}.")
    @click.argument("program")
    @click.argument("output")
    @_standard
    @click.option("-c", "compact", is_flag=True, help="Write the compact format.")
    @click.option("-s", "switch", is_flag=True, help="Swap the two sides.")
    @click.option("-q", "quiet", is_flag=True, help="Print errors only.")
    @options.lexicon_comments
    @refused("-l")
    def command(
        program: str, output: str, compact: bool, switch: bool, quiet: bool, lexicon_comments: bool
    ) -> None:
        def compile_(**chosen: Any) -> lexfst.Net:
            net = lexfst.compile_sfst(
                Path(program), lexicon_comments=lexicon_comments, parts=f"sfst{suffix}", **chosen
            )
            console.report(net.warnings if switch and not quiet else ())
            return net.inverted() if switch else net

        common.produce(compile_, f"sfst{'-compact' * compact}{suffix}", output, quiet, encoding=encoding)

    return command


def _load(name: str | None) -> tuple[lexfst.Net, str]:
    """The net, and the encoding in which its words are read and written."""
    given = common.saved(name)
    net = lexfst.load_net(given)
    data = given if isinstance(given, bytes) else read_bytes(given)
    return net, sfst.encoding_of(data, net.states, net.arcs)


def _words(name: str | None, encoding: str) -> Iterator[str]:
    return (word for run in common.text_runs(name, encoding) for word in run.split("\n")[:-1])


def _answers(found: list[str], word: str, bare: bool) -> str:
    def spelt(match: re.Match[str]) -> str:
        return (match[0][1:-1] if bare else match[0]) if match[1] else match[0].translate(_ESCAPES)

    return "".join(re.sub(r"(<[^<>]+>)|[:\\]", spelt, text) + "\n" for text in found) or f"no result for {word}\n"


@click.command()
@_streams
@_standard
@click.option("-t", "others", multiple=True, help="A net to try where those before it have no result.")
@ignored("-q")
def infl(net: str, words: str | None, output: str | None, bare: bool, others: tuple[str, ...]) -> None:
    """Analyse each line."""
    first, encoding = _load(net)
    nets = [first, *(_load(name)[0] for name in others)]
    with common.sink(output) as stream:
        for word in _words(words, encoding):
            found: list[str] = next(filter(None, (each.lookup(word) for each in nets)), [])
            stream.write(f"> {word}\n{_answers(found, word, bare)}".encode(encoding, "replace"))
            stream.flush()


@click.command()
@_streams
@_standard
def mor(net: str, words: str | None, output: str | None, bare: bool) -> None:
    """Analyse or generate; an empty line switches between the two, and q ends."""
    loaded, encoding = _load(net)
    analysing, lines, answer = True, _words(words, encoding), "reading transducer...\nfinished.\n"
    with common.sink(output) as stream:
        while True:
            stream.write(f"{answer}{'analyze' if analysing else 'generate'}> ".encode(encoding, "replace"))
            stream.flush()
            word = next(lines, "q")
            if word == "q":
                return
            analysing ^= not word
            answer = _answers((loaded.lookup if analysing else loaded.lookdown)(word), word, bare) if word else ""


@click.command()
@click.argument("net", required=False)
@_standard
def print_(net: str | None) -> None:
    """Print a net's arcs and final states."""
    loaded, encoding = _load(net)
    with common.sink(None) as stream:
        stream.write(loaded._serialize("att-sfst")[0].decode().encode(encoding, "replace"))


@click.command()
@click.argument("net")
@_standard
@click.option("-n", "most", type=click.IntRange(0), help="Print at most this many.")
@click.option("-u", "layout", flag_value="surface", help="Print the surface side only.")
@click.option("-l", "layout", flag_value="analysis", help="Print the analysis side only.")
@click.option("-b", "layout", flag_value="both", help="Print the surface side, a tab, and the analysis side.")
def generate(net: str, most: int | None, layout: str | None) -> None:
    """Print a net's strings, shortest first."""
    loaded, encoding = _load(net)
    names = ["<>", *(name.translate(_ESCAPES) if len(name) == 1 else name for name in loaded._core.symbols[1:])]
    with common.sink(None) as stream:
        for path, _ in islice(shortest_first(loaded._core.graph), most):
            analysis, surface = ("".join(names[pair[side]] for pair in path if pair[side]) for side in (0, 1))
            paired = "".join(names[x] if x == y else f"{names[x]}:{names[y]}" for x, y in path)
            line = {"surface": surface, "analysis": analysis, "both": f"{surface}\t{analysis}"}.get(
                layout or "", paired
            )
            stream.write(f"{line}\n".encode(encoding, "replace"))


COMMANDS = {
    "fst-compiler": _compiler("latin-1", "-latin1"),
    "fst-compiler-utf8": _compiler("utf-8", ""),
    "fst-mor": mor,
    "fst-infl": infl,
    "fst-print": print_,
    "fst-generate": generate,
}
