"""The commands that put a finished net to use: analyse, paradigm and suggest."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, default_net, options
from lexfst.cli.progress import progress
from lexfst.cli.word_input import Reports, WordsCommand, answer_lines, require_text
from lexfst.support import error, listing, protect, read_chunks, write_bytes

_TOKEN_FORMATS = ("text", "json", "cg", "apertium", "conllu")
_PARADIGM_FORMATS = ("text", "csv", "json", "html")


@click.command()
@click.argument("operands", metavar="[NET] [FILE...]", nargs=-1, type=click.Path(readable=False, allow_dash=True))
@click.option("--format", type=click.Choice(_TOKEN_FORMATS), default="text", help="[default: text]")
@options.encoding
@options.jobs
@options.limit
def analyse(operands: tuple[str, ...], **settings: Any) -> int:
    """Analyse running text: the FILEs, or standard input. Also spelt analyze.

    NET is a net or a pmatch archive. In a project it may be left out.

    \b
    Examples:
      echo 'Kitabı evde.' | lexfst analyse nouns.net
      lexfst analyse news.txt --format conllu > news.conllu
    """
    source, files = default_net.net_and_rest(operands, rest_are_files=True)
    analyser = lexfst.load_analyser(source) if isinstance(source, Path) else default_net.net_of(source)
    if isinstance(source, Path) and isinstance(analyser, lexfst.Net):
        analyser = default_net.facing_up(analyser, source)
    reports = Reports()
    gc.disable()  # the remembered answers are many objects to scan, and have no cycles
    with nullcontext() if sys.stdout.isatty() else progress() as announce:
        for file in files or ["-"]:
            text = sys.stdin.buffer if file == "-" else _chunks(file, announce)
            name = "<stdin>" if file == "-" else file
            for output in analyser.analyse_stream(text, name=name, report=reports.add, **settings):
                sys.stdout.buffer.write(output)
                sys.stdout.buffer.flush()
    return reports.close()


analyze = click.Command("analyze", callback=analyse.callback, params=analyse.params, help=analyse.help, hidden=True)


def _chunks(file: str, announce: Callable[[str], None] | None) -> Iterator[bytes]:
    done = 0
    for chunk in read_chunks(file):
        if announce and os.path.isfile(file):
            announce(f"{file}: {done / max(1, os.path.getsize(file)):.0%}")
        done += len(chunk)
        yield chunk


@click.command(cls=WordsCommand)
@click.argument("operands", metavar="[NET] LEMMA", nargs=-1, required=True)
@click.option("--pattern", default="", metavar="TAGS", help="Only the analyses that have these; * is any text.")
@click.option("--derivations", is_flag=True, help="Also follow the tags of derivations and clitics.")
@click.option("--format", type=click.Choice(_PARADIGM_FORMATS), help="[default: by the ending of -o, else text]")
@click.option(
    "-o", "--output", type=options.OUTPUT, default="-", help="The file to write [default: standard output]."
)
@options.limit
def paradigm(operands: tuple[str, ...], pattern: str, derivations: bool, format: str | None, output: str) -> None:
    """Show the inflected forms of a lemma, in tables by their tags.

    LEMMA may end in tags, as in kitap+N. In a project, NET may be left out.

    \b
    Examples:
      lexfst paradigm nouns.net kitap --pattern +Pl
      lexfst paradigm kitap -o kitap.html
    """
    source, lemmas = default_net.net_and_rest(operands)
    if len(lemmas) != 1:
        raise click.UsageError("give one LEMMA, after the NET if there is no lexfst.toml")
    require_text([*lemmas, pattern])
    protect(output, [source] if isinstance(source, Path) else [source.file, *source.sources], compiled_too=True)
    net = default_net.analysing_net(source)
    forms = net.paradigm(lemmas[0], pattern, derivations=derivations)
    if not forms:
        raise _no_forms(net, forms, pattern)
    ending = os.path.splitext(output)[1][1:].lower()
    format = format or (ending if ending in _PARADIGM_FORMATS else "text")
    write_bytes(console.destination(output), forms.render(format).encode())
    if forms.note and format == "csv":
        console.report([lexfst.Diagnostic("note", forms.note)])


def _no_forms(net: "lexfst.Net", forms: "lexfst.Paradigm", pattern: str) -> lexfst.LexfstError:
    if pattern and net.paradigm(forms.lemma):
        return error(f"no analysis of '{forms.lemma}' matches '{pattern}'", hint=forms.note)
    if forms.note:
        return error(f"'{forms.lemma}' has only derived forms", hint="--derivations shows them.")
    analyses = [text for text in net.lookup(forms.lemma) if text != forms.lemma]
    hint = f"It is a form of {listing(analyses, 3)}." if analyses else "'lexfst suggest' finds the nearest words."
    return error(f"the net has no lemma '{forms.lemma}'", hint=hint)


@click.command(cls=WordsCommand)
@click.argument("operands", metavar="[NET] [WORD...]", nargs=-1)
@click.option("-n", "--best", type=click.IntRange(1), default=5, metavar="N", help="How many to give [default: 5].")
@options.encoding
@options.limit
def suggest(operands: tuple[str, ...], best: int, encoding: str) -> None:
    """Give the nearest words of the net to the WORDs, or to each line of standard input.

    A word's cost is its edit distance plus its weight. In a project, NET may be left out.

    \b
    Example:
      lexfst suggest nouns.net kitapı -n 3
    """
    source, words = default_net.net_and_rest(operands)
    require_text(words)
    net = default_net.analysing_net(source)
    for batch in [words] if words else (lines.split("\n")[:-1] for lines in console.input_lines(encoding)):
        for word in batch:
            found = net.suggest(word, best)
            console.remark(found.note)
            sys.stdout.write(answer_lines(word, found))
        sys.stdout.flush()
