"""The commands that query a compiled net: lookup, lookdown, info, coverage and diff."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, default_net, options
from lexfst.cli.options import FILE
from lexfst.cli.word_input import Reports, WordsCommand, answer_lines

_MOST_PREVIEWED = 50  # words that a project answers without its whole build
_lookup_options = options.together(
    click.argument("operands", metavar="[NET] [WORDS]...", nargs=-1),
    click.option(
        "-n", "--best", type=click.IntRange(1), metavar="N", help="Stop at the N lightest answers for each input."
    ),
    options.encoding,
    options.jobs,
    options.limit,
)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def _answer_words(operands: tuple[str, ...], upward: bool, settings: dict[str, Any]) -> int:
    source, words = default_net.net_and_rest(operands)
    is_few = 0 < len(words) <= _MOST_PREVIEWED and all(word.isprintable() for word in words)
    if not isinstance(source, Path) and is_few and source.rules:
        return _preview_words(default_net.preview_of(source), words, upward, settings["best"])
    net, reports = default_net.net_of(source), Reports()
    stream = net.lookup_stream if upward else net.lookdown_stream
    if words:
        lines = [f"{word}\n".encode("utf-8", "surrogateescape") for word in words]
        answers = stream(lines, name="<word>", report=reports.add, best=settings["best"], jobs=settings["jobs"])
    else:
        answers = stream(sys.stdin.buffer if sys.stdin else (), name="<stdin>", report=reports.add, **settings)
    for number, output in enumerate(answers):
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()
        if not number and isinstance(source, Path) and 2 * output.count(b"+?\tinf\n") > output.count(b"\n\n"):
            default_net.note_if_inverted(net, source, "lookdown" if upward else "lookup")
    return reports.close()


def _preview_words(preview: "lexfst.Preview", words: Sequence[str], upward: bool, best: int | None) -> int:
    preview.expect(() if upward else words, words if upward else ())
    for word in words:
        answers = (preview.lookup_weighted if upward else preview.lookdown_weighted)(word)
        if best is None or len(answers) < best:
            console.remark(answers.note)
        sys.stdout.write(answer_lines(word, answers[:best]))
    return 0


@click.command(cls=WordsCommand)
@_lookup_options
def lookup(operands: tuple[str, ...], **settings: Any) -> int:
    """Analyse surface forms: the WORDS, or each line of standard input.

    In a project, NET may be left out.

    \b
    Example:
      lexfst lookup all.net kitabı
    """
    return _answer_words(operands, True, settings)


@click.command(cls=WordsCommand)
@_lookup_options
def lookdown(operands: tuple[str, ...], **settings: Any) -> int:
    """Generate the forms of analyses: the WORDS, or each line of standard input.

    In a project, NET may be left out.

    \b
    Example:
      lexfst lookdown all.net kitap+N+Acc
    """
    return _answer_words(operands, False, settings)


@click.command()
@click.argument("net", type=click.Path(readable=False), required=False)
@_json
@options.limit
def info(net: str | None, as_json: bool) -> None:
    """Show the size of a net or a rule set. In a project, NET may be left out.

    \b
    Example:
      lexfst info all.net --json
    """
    import json  # look-up starts 3 ms sooner without it

    if net is None or net.endswith(".toml"):
        loaded: lexfst.Net | lexfst.RuleSet = default_net.net_of(default_net.net_and_rest([net] if net else [])[0])
    else:
        loaded = lexfst.load(Path(net))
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
@click.argument("operands", metavar="[NET] CORPUS", nargs=-1, required=True, type=click.Path(readable=False))
@click.option(
    "--top", type=click.IntRange(0), default=20, show_default=True, help="How many unknown words to list."
)
@_json
@options.encoding
@options.limit
def coverage(operands: tuple[str, ...], top: int, as_json: bool, encoding: str) -> int:
    """Show the share of a text's words that a net analyses.

    CORPUS is running text or a word list; - is standard input. In a project, NET may be left out.

    \b
    Example:
      lexfst coverage all.net news.txt --top 50
    """
    import json

    is_named = len(operands) == 2 and not operands[0].endswith(".toml")
    source, corpora = (Path(operands[0]), operands[1:]) if is_named else default_net.net_and_rest(operands, True)
    if len(corpora) != 1:
        raise click.UsageError("give one CORPUS, after the NET if there is no lexfst.toml")
    reports, text = Reports(), sys.stdin.buffer if corpora[0] == "-" else Path(corpora[0])
    found = lexfst.coverage(default_net.analysing_net(source), text, encoding=encoding, report=reports.add)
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
