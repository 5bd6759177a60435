"""The command `lexfst test`."""

import sys
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options, project_defaults
from lexfst.cli.options import FILE, OUTPUT
from lexfst.cli.watch import BuildOutcome, keep_building
from lexfst.support import kind_by_name, protect

_FAILURES_SHOWN = 30


@click.command()
@click.argument("files", nargs=-1, type=FILE)
@click.option("--net", type=FILE, help="The net for tests of forms; it may also stand among the FILES.")
@options.rules
@click.option(
    "--name", metavar="NAME", help="Run only the groups of forms with this title, or for the net of this name."
)
@click.option("--junit", type=OUTPUT, help="Also write the results as JUnit XML.")
@click.option("--all", "everything", is_flag=True, help=f"Show every failure, not just {_FAILURES_SHOWN}.")
@click.option("--watch", is_flag=True, help="Run again whenever a source or a test changes.")
@options.compiling_with_rules
def test(files: tuple[Path, ...], junit: str | None, everything: bool, watch: bool, **settings: Any) -> int:
    """Run GiellaLT and Apertium tests; exit with 1 if any fails.

    FILES are YAML, lexc, twolc and pair-string files, apertium-regtest's tests.json, and the script, net or rules
    that they test. With none, lexfst.toml names them.

    \b
    Examples:
      lexfst test sounds.twolc more.pairtest
      lexfst test all.net nouns.yaml --junit results.xml
      lexfst test --watch
    """
    if watch and junit == "-":
        raise click.UsageError("--watch needs a file for --junit, not standard output")
    given = [*files, *settings["rules"], *filter(None, [settings["net"]])]

    def once() -> BuildOutcome:
        read = list(given)
        try:
            run = _run(files, junit, read, **settings)
        except lexfst.LexfstError as failure:
            console.report(failure.diagnostics)
            return BuildOutcome(False, "the tests could not run", [*read, *failure.files])
        _show(run, junit, everything)
        return BuildOutcome(
            not run.failures, "some tests fail" if run.failures else "all tests pass", [*read, *run.files]
        )

    if watch:
        keep_building(once, given)
    return 0 if once().succeeded else 1


def _run(
    files: tuple[Path, ...],
    junit: str | None,
    read: list[Path],
    net: Path | None,
    rules: tuple[Path, ...],
    name: str | None,
    **settings: Any,
) -> Any:
    """The project's files are added to `read`, so that they are watched even if the run fails."""
    project, sources = _project_for_tests(files, has_net_or_rules=bool(net or rules))
    read += project_defaults.watched_files(project, *project.tests) if project else ()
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
            read += subject.files
        return lexfst.run_tests(files, net=subject, rules=rules, sources=sources, name=name, **chosen)


def _show(run: Any, junit: str | None, everything: bool) -> None:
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
    sys.stdout.flush()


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
    if has_net_or_rules or any(kind_by_name(path) not in ("yaml", "pairs", "regtest") for path in files):
        return None, ()
    project = lexfst.find_project()
    return project, project.sources if project else ()
