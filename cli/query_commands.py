"""The commands that query a compiled net: lookup, lookdown, info, coverage and diff."""

import sys
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.options import FILE

_MOST_BAD_LINES = 5  # that are shown; a file in another encoding has thousands
_lookup_options = options.together(
    click.argument("net", type=FILE),
    click.argument("words", nargs=-1),
    click.option(
        "-n", "--best", type=click.IntRange(1), metavar="N", help="Stop at the N lightest answers for each input."
    ),
    options.encoding,
    options.jobs,
    options.limit,
)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


class _Reports:
    """Prints the notes on answers, and the first errors about lines of input that are not text."""

    def __init__(self) -> None:
        self.bad_lines = 0

    def add(self, diagnostic: lexfst.Diagnostic) -> None:
        self.bad_lines += diagnostic.severity == "error"
        if diagnostic.severity != "error" or self.bad_lines <= _MOST_BAD_LINES:
            console.say(str(diagnostic))

    def close(self) -> int:
        """The exit status."""
        if self.bad_lines > _MOST_BAD_LINES:
            console.say(f"lexfst: {self.bad_lines} lines in all are not text")
        return int(self.bad_lines > 0)


class _LookupCommand(click.Command):
    """A command whose words may start with a hyphen, as suffixes do. `-ness` is a word, not -n with a value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        settings: list[str] = []
        operands: list[str] = []
        remaining = iter(args)
        known = {name: option for option in self.get_params(ctx) for name in option.opts if name.startswith("-")}
        for argument in remaining:
            if argument == "--":
                operands += remaining
            elif argument in known:
                takes_value = known[argument].name != "help"
                settings += [argument, *islice(remaining, takes_value)]
            elif argument.partition("=")[0] in known or (argument[:2] in known and argument[2:].isdigit()):
                settings.append(argument)
            else:
                operands.append(argument)
        lacks_value = bool(settings) and settings[-1] in known
        return super().parse_args(ctx, settings if lacks_value else [*settings, "--", *operands])


def _answer_words(stream: Callable[..., Iterator[bytes]], words: tuple[str, ...], settings: dict[str, Any]) -> int:
    reports = _Reports()
    if words:
        lines = [f"{word}\n".encode("utf-8", "surrogateescape") for word in words]
        answers = stream(lines, name="<word>", report=reports.add, **settings | {"encoding": "utf-8"})
    else:
        answers = stream(sys.stdin.buffer if sys.stdin else (), name="<stdin>", report=reports.add, **settings)
    for output in answers:
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()
    return reports.close()


@click.command(cls=_LookupCommand)
@_lookup_options
def lookup(net: Path, words: tuple[str, ...], **settings: Any) -> int:
    """Analyse surface forms: the WORDS, or each line of standard input.

    \b
    Example:
      lexfst lookup all.net kitabı
    """
    return _answer_words(lexfst.load_net(net).lookup_stream, words, settings)


@click.command(cls=_LookupCommand)
@_lookup_options
def lookdown(net: Path, words: tuple[str, ...], **settings: Any) -> int:
    """Generate the forms of analyses: the WORDS, or each line of standard input.

    \b
    Example:
      lexfst lookdown all.net kitap+N+Acc
    """
    return _answer_words(lexfst.load_net(net).lookdown_stream, words, settings)


@click.command()
@click.argument("net", type=FILE)
@_json
@options.limit
def info(net: Path, as_json: bool) -> None:
    """Show the size of a net or a rule set.

    \b
    Example:
      lexfst info all.net --json
    """
    import json  # look-up starts 3 ms sooner without it

    loaded = lexfst.load(net)
    facts: dict[str, object]
    if isinstance(loaded, lexfst.Net):
        facts = {"kind": "net", "states": loaded.states, "arcs": loaded.arcs, "paths": loaded.paths}
        facts |= {"symbols": len(loaded.symbols), "weighted": loaded.weighted}
    else:
        facts = {"kind": "rules", "states": loaded.states, "arcs": loaded.arcs, "paths": None}
        facts |= {"pairs": len(loaded.labels), "rules": loaded.names}
    if as_json:
        print(json.dumps(facts, ensure_ascii=False))
        return
    for name, value in facts.items():
        shown = "".join(f"\n  {item}" for item in value) if isinstance(value, list) else f" {value}"
        console.show(f"{name}:{' infinitely many (cyclic)' if value is None else shown}")


@click.command()
@click.argument("net", type=FILE)
@click.argument("corpus", type=FILE)
@click.option(
    "--top", type=click.IntRange(0), default=20, show_default=True, help="How many unknown words to list."
)
@_json
@options.encoding
@options.limit
def coverage(net: Path, corpus: Path, top: int, as_json: bool, encoding: str) -> int:
    """Show the share of a text's tokens that a net analyses.

    CORPUS is running text or a word list; - is standard input.

    \b
    Example:
      lexfst coverage all.net news.txt --top 50
    """
    import json

    reports, text = _Reports(), sys.stdin.buffer if str(corpus) == "-" else corpus
    found = lexfst.coverage(lexfst.load_net(net), text, encoding=encoding, report=reports.add)
    unknown = found.unknown.most_common(top)
    if as_json:
        print(json.dumps({**found._asdict(), "share": found.share, "unknown": dict(unknown)}, ensure_ascii=False))
    else:
        console.show(f"{found.analysed} of {found.tokens} tokens analysed ({found.share:.1%})")
        for word, count in unknown:
            console.show(f"{count:8} {word}")
    return reports.close()


@click.command()
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@click.option("--most", type=click.IntRange(1), default=20, show_default=True, help="How many changes to list.")
@options.limit
def diff(old: Path, new: Path, most: int) -> int:
    """List the shortest analyses whose forms changed; exit with 1 if any did.

    \b
    Example:
      lexfst diff yesterday.net today.net
    """
    changes = lexfst.diff(lexfst.load_net(old), lexfst.load_net(new), limit=most)
    for analysis, before, after in changes:
        console.show(analysis)
        for mark, forms, others in (("-", before, after), ("+", after, before)):
            for form in (form for form in forms if form not in others):
                console.show(f"  {mark} {form}")
    console.say(f"lexfst: {changes.note}" if changes.note else f"lexfst: analyses changed: {len(changes)}")
    return int(bool(changes))
