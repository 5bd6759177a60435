"""The commands that help a grammar writer find mistakes: explain, lint, check-all and draw."""

import json
import os
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options, project_defaults
from lexfst.cli.check_all_output import write_check
from lexfst.cli.options import FILE, OUTPUT
from lexfst.support import Input, counted, kind_by_name, kind_of, protect, read_bytes, write_bytes

_LINT_SHOWN = 20
_NO_MARKS: dict[str, Any] = {"delete_marks": (), "replace_marks": {}}
_PICTURES = ("dot", "svg", "png", "pdf")
_OTHER_PICTURES = ("bmp", "eps", "gif", "htm", "html", "jpeg", "jpg", "ps", "svgz", "tif", "tiff", "webp")


@click.command()
@click.argument("arguments", metavar="[SOURCES...] ANALYSIS [SURFACE]", nargs=-1, required=True)
@options.rules
@click.option("-q", "--quiet", is_flag=True, help="Print only the verdict.")
@click.option("--word", "is_word", is_flag=True, help="Take the last argument as a surface word, whatever it has.")
@options.compiling_with_rules
def explain(
    arguments: tuple[str, ...], rules: tuple[Path, ...], quiet: bool, is_word: bool, **settings: Any
) -> None:
    """Show how an analysis gets its forms, or why it does not get SURFACE.

    A word without tags that is no analysis is explained as a surface word: by its analyses, or else by the nearest
    word that has one. SOURCES are lexc files, or one xfst script. With none, lexfst.toml names them.

    \b
    Examples:
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı
      lexfst explain kitapı
    """
    files, (analysis, *surface) = _files_and_words(arguments)
    if is_word and surface:
        raise click.UsageError("--word takes one word")
    project = project_defaults.project_for(files)
    if project:
        files = [*project.lexc, *filter(None, [project.xfst, project.sfst])]
        rules = rules or project.rules
    with project_defaults.within(project, settings) as merged, options.while_compiling(merged) as chosen:
        chosen["werror"] = settings["werror"]  # a project that fails on its warnings can still be explained
        explanation = None if is_word else lexfst.explain(files, rules, analysis, *surface, **chosen)
        if explanation is None or (not surface and _is_no_analysis(analysis, explanation)):
            explanation = lexfst.explain(files, rules, surface=analysis, **chosen)
    print(explanation.verdict if quiet else explanation, flush=True)
    console.report(item for item in explanation.warnings if item.severity == "note" and not quiet)


def _is_no_analysis(text: str, explanation: Any) -> bool:
    is_missing = not explanation.forms and all(cause.kind in ("lexicon", "loss") for cause in explanation.causes)
    return is_missing and not any(sign in text for sign in "+<[")


def _files_and_words(arguments: tuple[str, ...]) -> tuple[list[Path], tuple[str, ...]]:
    """The last two arguments are words, unless the first of them is a file."""
    if len(arguments) == 1 and kind_by_name(arguments[0]) != "unknown":
        raise click.UsageError("give an analysis after the file")
    words = min(len(arguments), 2)
    if words == 2 and (os.path.isfile(arguments[-2]) or kind_by_name(arguments[-2]) in ("lexc", "twolc", "xfst")):
        words = 1
    return [Path(name) for name in arguments[:-words]], arguments[-words:]


@click.command()
@click.argument("files", nargs=-1, type=FILE)
@options.rules
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON, on standard output.")
@click.option("--all", "everything", is_flag=True, help=f"Show every warning, not just {_LINT_SHOWN} of a kind.")
@options.compiling_with_rules
def lint(files: tuple[Path, ...], rules: tuple[Path, ...], as_json: bool, everything: bool, **settings: Any) -> int:
    """Report errors and likely mistakes in lexc, twolc, xfst, SFST and pmatch files.

    With no FILES, lexfst.toml names them.

    \b
    Example:
      lexfst lint nouns.lexc --rules sounds.twolc --silence unused-set --werror
    """
    project = None if rules and not files else project_defaults.project_for(files)
    sources: dict[str, list[Path | Input]] = {"lexc": [], "twolc": [], "sfst": [], "xfst": [], "pmatch": []}
    if project:
        sources["lexc"] += project.lexc
        sources["sfst"] += filter(None, [project.sfst])
        sources["xfst"] += filter(None, [project.xfst])
        settings |= {"make": project.make, "lexicon_comments": project.lexicon_comments}
        rules = rules or project.rules
    else:
        for file in (_rereadable(path, settings["encoding"]) for path in files):
            sources.get(kind_of(file, settings["encoding"]), sources["lexc"]).append(file)
    sources["twolc"] += [_rereadable(path, settings["encoding"]) for path in rules]
    with project_defaults.within(project, settings) as merged, options.while_compiling(merged) as chosen:
        found = lexfst.lint(
            sources["lexc"], sources["twolc"], sources["sfst"], sources["xfst"], pmatch=sources["pmatch"], **chosen
        )
    counts = Counter(item.severity for item in found)
    if as_json:
        print(json.dumps([_as_row(item) for item in found], ensure_ascii=False, indent=1))
    else:
        console.report(found, None if everything else _LINT_SHOWN)
        console.say(f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}")
    return int(counts["error"] > 0)


def _rereadable(path: Path, encoding: str) -> Path | Input:
    """The path, or the content if the path is a pipe. A pipe can be read once, and a command may need it twice."""
    is_pipe = os.path.exists(path) and not os.path.isfile(path)
    return Input(str(path), read_bytes(path), encoding) if is_pipe else path


def _as_row(item: lexfst.Diagnostic) -> dict[str, object]:
    place = item.place._asdict() if item.place else dict.fromkeys(lexfst.Place._fields)
    return {"severity": item.severity, "message": item.message, "hint": item.hint, "kind": item.kind, **place}


@click.command("check-all")
@click.argument("source", type=FILE, required=False)
@click.argument("result", type=FILE, required=False)
@options.rules
@click.option("--singles/--no-singles", default=False, help="List analyses with one form [default: off].")
@click.option("--duplicates/--no-duplicates", default=True, help="List analyses with several forms [default: on].")
@click.option("--failures/--no-failures", default=True, help="List analyses with no form [default: on].")
@click.option(
    "--most", type=click.IntRange(0), default=100, show_default=True, help="Failures to list for a cyclic source."
)
@click.option("-o", "--output", type=OUTPUT, default="-", help="The file to write [default: standard output].")
@options.compiling_with_rules
def check_all(
    source: Path | None, result: Path | None, rules: tuple[Path, ...], output: str, most: int, **settings: Any
) -> int:
    """Show what became of each word of SOURCE; exit with 1 if any has no form.

    SOURCE is a net or a lexc file. It is compared with the net RESULT, or with itself under --rules. With
    no files, the project's lexicon is compared with its net.

    \b
    Examples:
      lexfst check-all lexicon.net all.net
      lexfst check-all nouns.lexc --rules sounds.twolc --singles
    """
    switches = {name: settings.pop(name) for name in ("singles", "duplicates", "failures")}
    if project := project_defaults.project_for([*filter(None, [source, result])]):
        protect(output, [project.file, *project.sources, *filter(None, [project.output])], compiled_too=True)
        with project_defaults.within(project, settings) as merged, options.while_compiling(merged) as chosen:
            before = project_defaults.net_of(replace(project, rules=()), (), chosen | _NO_MARKS)
            after = project_defaults.net_of(project, rules, chosen)
    elif source is None or (result is None) == (not rules):
        raise click.UsageError("give either RESULT or --rules")
    else:
        protect(output, [source, *rules, *filter(None, [result])], compiled_too=True)
        before, after = _before_and_after(source, result, rules, settings)
    check = lexfst.check_all(before, after, limit=most, **switches)
    write_check(check, output, [])
    sys.stdout.flush()
    console.report(item for item in after.warnings if item.severity == "note" and check.failure != 0)
    return int(check.failure != 0)


def _before_and_after(
    source: Path, result: Path | None, rules: tuple[Path, ...], settings: dict[str, Any]
) -> tuple[lexfst.Net, lexfst.Net]:
    if result and os.path.isfile(result) and kind_of(result, settings["encoding"]) in ("twolc", "xfst"):
        rules = (result,)
        result = None
    lexicon = _rereadable(source, settings["encoding"])
    with options.while_compiling(settings) as chosen:
        before = lexfst.build(lexicon, **chosen)
        after = lexfst.load(result) if result else lexfst.build(lexicon, rules, **chosen)
        return before, after if isinstance(after, lexfst.Net) else lexfst.compose(before, after, **chosen)


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--rule", metavar="NAME", help="The rule to draw, by name or by number from 1.")
@click.option("--format", "format_", type=click.Choice(_PICTURES), help="[default: by the ending of -o, else dot]")
@click.option("--max-nodes", type=click.IntRange(1), default=80, show_default=True, help="Refuse larger drawings.")
@click.option("-o", "--output", type=OUTPUT, default="-", help="The file to write [default: standard output].")
@options.compiling_with_rules
def draw(
    files: tuple[Path, ...],
    rule: str | None,
    format_: str | None,
    max_nodes: int,
    output: str,
    **settings: Any,
) -> None:
    """Draw a net, one rule, or the continuation classes of lexc files.

    \b
    Examples:
      lexfst draw small.net -o net.svg
      lexfst draw sounds.twolc --rule "Buffer y" -o rule.png
      lexfst draw nouns.lexc -o classes.svg
    """
    style: dict[str, Any] = {"format": format_ or _format_for(output), "max_nodes": max_nodes}
    protect(output, files, compiled_too=True)
    first = _rereadable(files[0], settings["encoding"])
    kind = kind_of(first, settings["encoding"])
    if kind != "lexc" and len(files) > 1:
        raise click.UsageError("only lexc files are drawn together")
    if rule is not None and kind == "lexc":
        raise click.UsageError("--rule needs a twolc grammar or a rule set")
    if kind == "lexc":
        picture = lexfst.draw_lexicons([first, *files[1:]], **style, **settings)
    else:
        subject: lexfst.Net | lexfst.RuleSet
        if kind == "twolc":
            subject = lexfst.compile_twolc(first, **settings)
        elif kind == kind_by_name(files[0]) == "sfst" or kind == "xfst":
            subject = lexfst.build(first, write_files=False, **settings)
        else:
            subject = lexfst.load(first.data if isinstance(first, Input) else first)
        names = subject.names if isinstance(subject, lexfst.RuleSet) else []
        numbers = {str(index + 1): index for index in range(len(names))}
        picture = lexfst.draw(subject, rule if rule is None or rule in names else numbers.get(rule, rule), **style)
    write_bytes(console.destination(output, binary=style["format"] in ("png", "pdf")), picture)


def _format_for(output: str) -> str:
    ending = os.path.splitext(output)[1][1:].lower()
    if ending in _OTHER_PICTURES:
        raise click.BadParameter(f"cannot draw as {ending}; choose from {', '.join(_PICTURES)}", param_hint="-o")
    return ending if ending in _PICTURES else "dot"
