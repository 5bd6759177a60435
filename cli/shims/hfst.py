"""Stand-ins for HFST's compilers and testers."""

from collections.abc import Iterator
from typing import Any

import click

import lexfst
from lexfst._job import Input
from lexfst.cli import console, options
from lexfst.cli.shims import common
from lexfst.cli.shims.common import ignored, refused
from lexfst.runtime.nets.symbols import show_pair
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.plumbing.files import read_bytes
from lexfst.runtime.twolevel.pair_strings import PairTest

_FORMATS = {
    **dict.fromkeys(
        ["openfst-tropical", "openfst", "ofst", "ofst-tropical", "tropical-weight", "tropical"], "hfst"
    ),
    **dict.fromkeys(["optimized-lookup-weighted", "optimized-lookup", "olw"], "hfstol"),
    **dict.fromkeys(["optimized-lookup-unweighted", "olu"], "hfstol-unweighted"),
    "foma": "hfst-foma",
}
_standard = options.together(
    click.help_option("-h", "--help"),
    common.version("-V", "--version"),
    ignored("-v", "--verbose"),
    click.option("-q", "--quiet", "-s", "--silent", "quiet", is_flag=True, help="Print errors only."),
    click.option("-o", "--output", help="The file to write [default: standard output]."),
)
_input = options.together(
    click.option("-i", "--input", "named", help="The file to read."), click.argument("file", required=False)
)
_format = click.option(
    "-f", "--format", "format_", type=click.Choice(list(_FORMATS)), default="openfst-tropical", metavar="FORMAT"
)


@click.command()
@click.argument("files", nargs=-1)
@_standard
@_format
@click.option("-W", "--Werror", "werror", is_flag=True, help="Fail on what hfst-lexc warns of.")
@ignored("-E", "--encode-weights")
@refused("-A", "--alignStrings")
@refused("-F", "--withFlags")
@refused("-M", "--minimizeFlags")
@refused("-R", "--renameFlags")
@refused("-x", "--xerox-composition", unless=("ON", "on", "true", "yes"))
@refused("-X", "--xfst", unless=())
def lexc(files: tuple[str, ...], quiet: bool, output: str | None, format_: str, werror: bool) -> None:
    """Compile lexc files into an HFST net."""
    sources = [common.source(name) for name in files or ["-"]]

    def compile_(**chosen: Any) -> lexfst.Net:
        net = lexfst.compile_lexc(sources, **chosen)
        # A Makefile's --Werror was not written with lexfst's further warnings in mind.
        fatal = [
            item._replace(severity="error")
            for item in net.warnings
            if item.kind in ("undefined-continuation", "one-sided-flag")
        ]
        if werror and fatal:
            raise lexfst.LexfstError(*fatal)
        return net

    common.produce(compile_, _FORMATS[format_], output, quiet, dialect="hfst")


@click.command()
@_input
@_standard
@_format
@click.option("-R", "--resolve", is_flag=True, help="Resolve left-arrow conflicts.")
@click.option("-D", "--dont-resolve-right", "apart", is_flag=True, help="Do not join right arrows.")
@click.help_option("-u", "--usage")
def twolc(
    named: str | None, file: str | None, quiet: bool, output: str | None, format_: str, resolve: bool, apart: bool
) -> None:
    """Compile a twolc grammar into HFST nets, one for each rule."""
    grammar = common.source(named or file)
    settings = {"dialect": "hfst", "resolve": resolve, "join": not apart}
    common.produce(
        lambda **chosen: lexfst.compile_twolc(grammar, **chosen), _FORMATS[format_], output, quiet, **settings
    )


@click.command()
@click.argument("files", nargs=-1)
@click.option("-1", "--input1", "first", help="The lexicon.")
@click.option("-2", "--input2", "second", help="The rules.")
@_standard
@ignored("-C", "--do-not-convert")
@ignored("-f", "--fast")
@ignored("-e", "--encode-weights")
@ignored("-a", "--harmonize")
@refused("-I", "--invert")
def compose_intersect(
    files: tuple[str, ...], first: str | None, second: str | None, quiet: bool, output: str | None
) -> None:
    """Put a lexicon under the intersection of rules. One of the two may come on standard input."""
    rest = list(files)
    first, second = (given or (rest.pop(0) if rest else None) for given in (first, second))
    if rest or (common.is_standard(first) and common.is_standard(second)):
        raise click.UsageError("give a lexicon and rules, at least one of them as a file")
    lexicon, rules = common.source(first), common.source(second)
    data = lexicon.data if isinstance(lexicon, Input) else read_bytes(lexicon)
    format_ = (
        "hfst-foma" if b"\0type\0FOMA\0" in data[:64] else "hfst"
    )  # the real tools want one back end throughout
    net = lexfst.load_net(data if isinstance(lexicon, Input) else lexicon)
    common.produce(lambda **chosen: lexfst.compose(net, rules, **chosen), format_, output, quiet)


@click.command()
@_input
@_standard
@click.option("-I", "--input-strings", "strings", help="The words [default: standard input].")
@click.option("-n", "--max-number", "most", type=click.IntRange(1), help="Print at most this many results a word.")
@click.option("-b", "--beam", type=click.FloatRange(0), help="Print only results this close to the lightest.")
@ignored("-p", "--pipe-mode", is_flag=False, flag_value="both", type=click.Choice(["input", "output", "both"]))
@ignored("-P", "--progress")
@ignored("-t", "--time-cutoff", type=float)
@refused("-O", "--output-format", unless=("xerox",))
@refused("-F", "--input-format", unless=("text",))
@refused("-C", "--cascade", unless=("union",))
@refused("-X", "--xfst", unless=())
@refused("-e", "--epsilon-format", unless=())
@refused("-c", "--cycles", unless=())
@refused("-x", "--statistics")
def lookup(
    named: str | None,
    file: str | None,
    quiet: bool,
    output: str | None,
    strings: str | None,
    most: int | None,
    beam: float | None,
) -> None:
    """Look words up on the input side of a net."""
    net = lexfst.load_net(common.saved(named or file))

    def chosen(run: str) -> Iterator[str]:
        for word in run.split("\n")[:-1]:
            found = net.lookdown_weighted(word)
            kept = [(text, weight) for text, weight in found[:most] if beam is None or weight <= found[0][1] + beam]
            yield "".join(f"{word}\t{text}\t{weight:.6f}\n" for text, weight in kept) or f"{word}\t{word}+?\tinf\n"
            yield "\n"

    runs = common.text_runs(strings)
    everything = net._answer_stream(runs, False, 1, (lambda _: None) if quiet else console.remark)
    with common.sink(output) as stream:
        for answers in (
            everything if most is None and beam is None else ("".join(chosen(run)).encode() for run in runs)
        ):
            stream.write(answers)
            stream.flush()


@click.command()
@_input
@_standard
@click.option("-I", "--input-strings", "strings", help="The tests [default: standard input].")
@click.option("-N", "--negative-test", "negative", is_flag=True, help="Each string must be rejected.")
@click.option(
    "-X", "--xerox-mode", "comments", is_flag=True, help="Take the tests from a twolc file's !!€ and !!$ lines."
)
def pair_test(
    named: str | None,
    file: str | None,
    quiet: bool,
    output: str | None,
    strings: str | None,
    negative: bool,
    comments: bool,
) -> int:
    """Run pair strings through compiled rules."""
    from lexfst.compat import apertium, giellalt
    from lexfst.runtime.twolevel.pair_strings import rejections

    system = lexfst.load_rules(common.saved(named or file))._system
    source = Source(strings or "<stdin>", "".join(common.text_runs(strings)))
    tests: list[PairTest] = giellalt.read_pair_tests(source) if comments else apertium.read_pair_file(source)
    lines = []
    for test in tests:
        pairs, title = test.pairs(system.symbols), " : ".join(test.lines)
        found = rejections(system, pairs)
        if bool(found) != (test.negative if comments else negative):
            for rule, _, position, _ in found:
                shown = [
                    *map(show_pair, pairs[: position - 1]),
                    "HERE --->",
                    *map(show_pair, pairs[position - 1 :]),
                ]
                lines += [f'Rule "{rule or system.rules[0].name}" fails:', f"#:0 {' '.join(shown)} #:0 ", ""]
            lines += [f"FAIL: {title} {'REJECTED' if found else 'PASSED'}", ""]
    with common.sink(output) as stream:
        stream.write(
            b"" if quiet else "\n".join([*lines, "Test failed.\n" if lines else "Test passed.\n"]).encode()
        )
    return int(bool(lines))


COMMANDS = {
    "hfst-lexc": lexc,
    "hfst-twolc": twolc,
    "hfst-compose-intersect": compose_intersect,
    "hfst-lookup": lookup,
    "hfst-pair-test": pair_test,
}
