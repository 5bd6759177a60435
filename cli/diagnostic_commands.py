"""The commands that help a grammar writer find mistakes: explain, test, lint, check-all and draw."""

import json
import os
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options, project_defaults
from lexfst.cli.check_all_output import write_check
from lexfst.cli.options import FILE, OUTPUT
from lexfst.support import Input, counted, kind_by_name, kind_of, protect, read_bytes, write_bytes

_LINT_SHOWN = 20
_FAILURES_SHOWN = 30
_PICTURES = ("dot", "svg", "png", "pdf")
_OTHER_PICTURES = ("bmp", "eps", "gif", "htm", "html", "jpeg", "jpg", "ps", "svgz", "tif", "tiff", "webp")


@click.command()
@click.argument("arguments", metavar="[SOURCES...] ANALYSIS [SURFACE]", nargs=-1, required=True)
@options.rules
@click.option("-q", "--quiet", is_flag=True, help="Print only the verdict.")
@options.compiling_with_rules
def explain(arguments: tuple[str, ...], rules: tuple[Path, ...], quiet: bool, **settings: Any) -> None:
    """Show how an analysis gets its forms, or why it does not get SURFACE.

    SOURCES are lexc files, or one xfst script. With none, lexfst.toml names them.

    \b
    Examples:
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı
    """
    files, (analysis, *surface) = _files_and_words(arguments)
    project = project_defaults.project_for(files)
    if project:
        files = [*project.lexc, *filter(None, [project.xfst, project.sfst])]
        rules = rules or project.rules
    with project_defaults.within(project, settings) as merged, options.while_compiling(merged) as chosen:
        chosen["werror"] = settings["werror"]  # a project that fails on its warnings can still be explained
        explanation = lexfst.explain(files, rules, analysis, *surface, **chosen)
    print(explanation.verdict if quiet else explanation, flush=True)
    console.report(item for item in explanation.warnings if item.severity == "note" and not quiet)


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
@click.option("--net", type=FILE, help="The net for tests of forms; it may also stand among the FILES.")
@options.rules
@click.option(
    "--name", metavar="NAME", help="Run only the groups of forms with this title, or for the net of this name."
)
@click.option("--junit", type=OUTPUT, help="Also write the results as JUnit XML.")
@click.option("--all", "everything", is_flag=True, help=f"Show every failure, not just {_FAILURES_SHOWN}.")
@options.compiling_with_rules
def test(
    files: tuple[Path, ...],
    net: Path | None,
    rules: tuple[Path, ...],
    name: str | None,
    junit: str | None,
    everything: bool,
    **settings: Any,
) -> int:
    """Run GiellaLT and Apertium tests; exit with 1 if any fails.

    FILES are YAML, lexc, twolc and pair-string files, and the script, net or rules that they test.
    With none, lexfst.toml names them.

    \b
    Examples:
      lexfst test sounds.twolc more.pairtest
      lexfst test all.net nouns.yaml --junit results.xml
    """
    project, sources = _project_for_tests(files, has_net_or_rules=bool(net or rules))
    if project and not sources:
        files = (*project.lexc, *filter(None, [project.xfst, project.sfst]), *project.tests)
        rules = rules or project.rules
        name = project.test_name if name is None else name
    if junit is not None:
        protect(junit, [*files, *rules, *sources, *filter(None, [net])], compiled_too=True)
    with project_defaults.within(project, settings) as merged, options.while_compiling(merged) as chosen:
        subject = lexfst.load_net(net) if net else None
        if project and project.sfst and subject is None:
            subject = project_defaults.net_of(project, rules, chosen)
        run = lexfst.run_tests(files, net=subject, rules=rules, sources=sources, name=name, **chosen)
    failures = run.failures
    shown = ["skipped-test", *(["dialect"] if failures else [])]  # a forgotten dialect may be their cause
    console.report(
        (item for item in run.warnings if item.kind in shown), None if everything else console.SHOWN_OF_A_KIND
    )
    for outcome in failures[: None if everything else _FAILURES_SHOWN] if junit != "-" else ():
        console.show(f"{outcome.place}: FAIL: {outcome.name}\n  " + outcome.problem.replace("\n", "\n  "))
    tell = console.say if junit == "-" else console.show
    if not everything and len(failures) > _FAILURES_SHOWN:
        tell(f"... and {len(failures) - _FAILURES_SHOWN} more (--all shows them)")
    tell(f"{len(run.outcomes) - len(failures)} passed, {len(failures)} failed")
    if junit is not None:
        run.save_junit(console.destination(junit))
    return int(bool(failures))


def _project_for_tests(
    files: tuple[Path, ...], has_net_or_rules: bool
) -> "tuple[lexfst.Project | None, tuple[Path, ...]]":
    """The project that `lexfst test` should use, if any, and the sources to take from it.

    There are such sources only if all the files are tests, which cannot run without a grammar.
    """
    if not files and has_net_or_rules and not lexfst.find_project():
        return None, ()
    if project_defaults.wants_project(files):
        return project_defaults.project_for(files), ()
    if has_net_or_rules or any(kind_by_name(path) not in ("yaml", "pairs") for path in files):
        return None, ()
    project = lexfst.find_project()
    return project, project.sources if project else ()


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
@click.argument("source", type=FILE)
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
    source: Path, result: Path | None, rules: tuple[Path, ...], output: str, most: int, **settings: Any
) -> int:
    """Show what became of each word of SOURCE; exit with 1 if any has no form.

    SOURCE is a net or a lexc file. It is compared with the net RESULT, or with itself under --rules.

    \b
    Examples:
      lexfst check-all lexicon.net all.net
      lexfst check-all nouns.lexc --rules sounds.twolc --singles
    """
    if (result is None) == (not rules):
        raise click.UsageError("give either RESULT or --rules")
    if result and os.path.isfile(result) and kind_of(result, settings["encoding"]) in ("twolc", "xfst"):
        rules = (result,)
        result = None
    protect(output, [source, *rules, *filter(None, [result])], compiled_too=True)
    switches = {name: settings.pop(name) for name in ("singles", "duplicates", "failures")}
    lexicon = _rereadable(source, settings["encoding"])
    with options.while_compiling(settings) as chosen:
        before = lexfst.build(lexicon, **chosen)
        after = lexfst.load(result) if result else lexfst.build(lexicon, rules, **chosen)
        after = after if isinstance(after, lexfst.Net) else lexfst.compose(before, after, **chosen)
    check = lexfst.check_all(before, after, limit=most, **switches)
    write_check(check, output, [])
    sys.stdout.flush()
    console.report(item for item in after.warnings if item.severity == "note" and check.failure != 0)
    return int(check.failure != 0)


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
