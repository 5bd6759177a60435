"""The commands that ask a compiled net."""

import sys
from pathlib import Path

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.options import FILE
from lexfst.runtime.plumbing.text import source_of

_looking = options.together(
    click.argument("net", type=FILE),
    click.argument("words", nargs=-1),
    options.encoding,
    options.jobs,
    options.limit,
)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def _look(upward: bool, net: Path, words: tuple[str, ...], encoding: str, jobs: int) -> None:
    loaded = lexfst.load_net(net)
    given = [source_of("<word>", f"{word}\n".encode("utf-8", "surrogateescape")).text for word in words]
    for output in loaded._answer_stream(given or console.input_lines(encoding), upward, jobs, console.remark):
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()


@click.command(context_settings={"ignore_unknown_options": True})
@_looking
def lookup(net: Path, words: tuple[str, ...], encoding: str, jobs: int) -> None:
    """Analyse surface forms: the WORDS, or each line of standard input.

    \b
    Example:
      lexfst lookup all.net kitabı
    """
    _look(True, net, words, encoding, jobs)


@click.command(context_settings={"ignore_unknown_options": True})
@_looking
def lookdown(net: Path, words: tuple[str, ...], encoding: str, jobs: int) -> None:
    """Generate the forms of analyses: the WORDS, or each line of standard input.

    \b
    Example:
      lexfst lookdown all.net kitap+N+Acc
    """
    _look(False, net, words, encoding, jobs)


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
    import json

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
def coverage(net: Path, corpus: Path, top: int, as_json: bool, encoding: str) -> None:
    """Show the share of a text's tokens that a net analyses.

    CORPUS is running text or a word list; - is standard input.

    \b
    Example:
      lexfst coverage all.net news.txt --top 50
    """
    import json

    text = console.input_lines(encoding) if str(corpus) == "-" else corpus
    found = lexfst.coverage(lexfst.load_net(net), text, encoding=encoding)
    unknown = found.unknown.most_common(top)
    if as_json:
        print(json.dumps({**found._asdict(), "share": found.share, "unknown": dict(unknown)}, ensure_ascii=False))
        return
    console.show(f"{found.analysed} of {found.tokens} tokens analysed ({found.share:.1%})")
    for word, count in unknown:
        console.show(f"{count:8} {word}")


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
