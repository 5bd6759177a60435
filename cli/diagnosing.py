"""The commands that tell a grammar writer why."""

import sys
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.options import FILE
from lexfst.support import counted, write_bytes

_LINT_SHOWN = 20
_FAILURES_SHOWN = 30


@click.command()
@click.argument("arguments", metavar="LEXC... ANALYSIS [SURFACE]", nargs=-1, required=True)
@options.rules
@options.xerox
def explain(arguments: tuple[str, ...], rules: tuple[Path, ...], **settings: Any) -> None:
    """Show how an analysis gets its forms, or why it does not get SURFACE.

    \b
    Examples:
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc
      lexfst explain nouns.lexc --rules sounds.twolc kitap+N+Acc kitapı
    """
    import os.path

    if len(arguments) < 2:
        raise click.UsageError("give at least one lexc file and an analysis")
    words = 2 if len(arguments) > 2 and not os.path.isfile(arguments[-2]) else 1
    analysis, *surface = arguments[-words:]
    with options.working(settings) as chosen:
        account = lexfst.explain([Path(name) for name in arguments[:-words]], rules, analysis, *surface, **chosen)
    print(account)


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--net", type=FILE, help="The net for tests of forms; it may also stand among the FILES.")
@options.rules
@click.option("--name", metavar="NET", help="Run only the lexc tests that are headed !!€NET:.")
@click.option("--junit", type=FILE, help="Also write the results as JUnit XML.")
@click.option("--all", "everything", is_flag=True, help=f"Show every failure, not just {_FAILURES_SHOWN}.")
@options.xerox
def test(
    files: tuple[Path, ...],
    net: Path | None,
    rules: tuple[Path, ...],
    name: str | None,
    junit: Path | None,
    everything: bool,
    **settings: Any,
) -> int:
    """Run GiellaLT and Apertium tests; exit with 1 if any fails.

    FILES are YAML, lexc, twolc and pair-string files, and the compiled net or rules that they test.

    \b
    Examples:
      lexfst test sounds.twolc more.pairtest
      lexfst test all.net nouns.yaml --junit results.xml
    """
    with options.working(settings) as chosen:
        run = lexfst.run_tests([*files, *rules], net=lexfst.load_net(net) if net else None, name=name, **chosen)
    failures = run.failures
    for outcome in failures[: None if everything else _FAILURES_SHOWN]:
        console.show(f"{outcome.place}: FAIL: {outcome.name}\n  " + outcome.problem.replace("\n", "\n  "))
    if not everything and len(failures) > _FAILURES_SHOWN:
        console.show(f"... and {len(failures) - _FAILURES_SHOWN} more (--all shows them)")
    console.show(f"{len(run.outcomes) - len(failures)} passed, {len(failures)} failed")
    if junit:
        run.save_junit(junit)
    return int(bool(failures))


@click.command()
@click.argument("files", nargs=-1, type=FILE)
@options.rules
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON, on standard output.")
@click.option("--all", "everything", is_flag=True, help=f"Show every warning, not just {_LINT_SHOWN} of a kind.")
@options.xerox
def lint(files: tuple[Path, ...], rules: tuple[Path, ...], as_json: bool, everything: bool, **settings: Any) -> int:
    """Report errors and likely mistakes in lexc, twolc and SFST files.

    \b
    Example:
      lexfst lint nouns.lexc --rules sounds.twolc --silence unused-set --werror
    """
    import json

    from lexfst._kinds import sort_sources

    if not files and not rules:
        raise click.UsageError("give at least one file")
    lexc, grammars, programs = sort_sources(files, settings["encoding"])
    with options.working(settings) as chosen:
        found = lexfst.lint(lexc, [*grammars, *rules], programs, **chosen)
    errors = sum(item.severity == "error" for item in found)
    if as_json:
        nowhere = dict.fromkeys(lexfst.Place._fields)
        rows = [item._asdict() | (item.place._asdict() if item.place else nowhere) for item in found]
        print(
            json.dumps(
                [{key: row[key] for key in row if key != "place"} for row in rows], ensure_ascii=False, indent=1
            )
        )
    else:
        console.report(found, None if everything else _LINT_SHOWN)
        console.say(f"{counted(errors, 'error')}, {counted(len(found) - errors, 'warning')}")
    return int(bool(errors))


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
@click.option("-o", "--output", default="-", help="The file to write [default: standard output].")
@options.xerox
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
    from lexfst.cli.listing import write_check

    if (result is None) == (not rules):
        raise click.UsageError("give either RESULT or --rules")
    switches = {name: settings.pop(name) for name in ("singles", "duplicates", "failures")}
    with options.working(settings) as chosen:
        before = lexfst.build(source, **chosen)
        after = lexfst.load(result) if result else lexfst.build(source, rules, **chosen)
        after = after if isinstance(after, lexfst.Net) else lexfst.compose(before, after, **chosen)
    check = lexfst.check_all(before, after, limit=most, **switches)
    write_check(check, output, [])
    return int(check.failure != 0)


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--rule", metavar="NAME", help="The rule to draw, by name or by number from 1.")
@click.option(
    "--format", "format_", type=click.Choice(["dot", "svg", "png"]), help="[default: by the ending of -o, else dot]"
)
@click.option("--max-nodes", type=click.IntRange(1), default=80, show_default=True, help="Refuse larger drawings.")
@click.option("-o", "--output", type=FILE, help="The file to write [default: standard output].")
@options.xerox
def draw(
    files: tuple[Path, ...],
    rule: str | None,
    format_: str | None,
    max_nodes: int,
    output: Path | None,
    **settings: Any,
) -> None:
    """Draw a net, one rule, or the continuation classes of lexc files.

    \b
    Examples:
      lexfst draw small.net -o net.svg
      lexfst draw sounds.twolc --rule "Buffer y" -o rule.png
      lexfst draw nouns.lexc -o classes.svg
    """
    from lexfst._kinds import kind_of_file

    ending = output.suffix[1:].lower() if output else ""
    style: dict[str, Any] = {
        "format": format_ or (ending if ending in ("svg", "png") else "dot"),
        "max_nodes": max_nodes,
    }
    kind = kind_of_file(files[0], settings["encoding"])
    if kind != "lexc" and len(files) > 1:
        raise click.UsageError("only lexc files are drawn together")
    if kind == "lexc":
        picture = lexfst.draw_lexicons(files, **style, **settings)
    else:
        subject = lexfst.compile_twolc(files[0], **settings) if kind == "twolc" else lexfst.load(files[0])
        numbered = isinstance(subject, lexfst.RuleSet) and rule and rule not in subject.names and rule.isdecimal()
        picture = lexfst.draw(subject, int(rule or 0) - 1 if numbered else rule, **style)
    write_bytes(output, picture) if output else sys.stdout.buffer.write(picture)
