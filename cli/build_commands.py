"""The commands that write a net, a rule set or a tokenizer, and also `cache` and `shims`."""

import os
from pathlib import Path
from typing import Any

import click

import lexfst
from lexfst.cli import console, options, project_defaults
from lexfst.cli.options import FILE, OUTPUT
from lexfst.cli.saving_results import ProjectResult, compile_and_save, reporting
from lexfst.support import error, formats, protect

_output_and_reporting = options.together(options.output, reporting)


@click.command()
@click.argument("sources", nargs=-1, type=FILE)
@options.rules
@click.option("-o", "--output", type=OUTPUT, help="The file to write; - is standard output.")
@reporting
@options.compiling_with_rules
def build(sources: tuple[Path, ...], rules: tuple[Path, ...], **settings: Any) -> int:
    """Compile lexicons and rules into a finished net.

    SOURCES are lexc files, or one xfst script. With none, lexfst.toml names them.

    \b
    Examples:
      lexfst build root.lexc stems.lexc --rules sounds.twolc --dialect hfst -o all.net
      lexfst build --watch
    """
    output = settings["output"]
    if not project_defaults.wants_project(sources):
        if output is None:
            raise click.UsageError("Missing option '-o' / '--output'.")
        return compile_and_save(
            lambda **chosen: lexfst.build(sources, rules, **chosen), [*sources, *rules], settings
        )

    def compile_project(**chosen: Any) -> ProjectResult:
        project = project_defaults.project_for(sources)  # read again for each build of --watch
        assert project is not None
        if output is None and project.output is None:
            raise error("no output is named", lexfst.Place(str(project.file)), 'Add output = "NAME", or give -o.')
        named = project_defaults.watched_files(project)
        try:
            with project_defaults.within(project, chosen) as merged:
                net = project_defaults.net_of(project, rules, merged)
        except lexfst.LexfstError as failure:
            failure.files += tuple(named)
            raise
        return ProjectResult(net, str(project.output) if output is None else output, named)

    return compile_and_save(compile_project, [*sources, *rules], settings)


@click.command()
@click.argument("lexc", nargs=-1, required=True, type=FILE)
@_output_and_reporting
@options.dialect
@options.compiling
def lexc(lexc: tuple[Path, ...], **settings: Any) -> int:
    """Compile lexc files into a net.

    \b
    Example:
      lexfst lexc root.lexc stems.lexc -o lexicon.net
    """
    return compile_and_save(lambda **chosen: lexfst.compile_lexc(lexc, **chosen), [*lexc], settings)


@click.command()
@click.argument("grammar", type=FILE)
@click.option("--lexicon", type=FILE, help="A net or lexc file: report only conflicts that its words can meet.")
@_output_and_reporting
@options.compiling_with_rules
def twolc(grammar: Path, lexicon: Path | None, **settings: Any) -> int:
    """Compile a twolc grammar into a rule set.

    \b
    Example:
      lexfst twolc sounds.twolc --lexicon lexicon.net -o sounds.rules
    """

    def compile_(**chosen: Any) -> "lexfst.RuleSet":
        lenient: dict[str, Any] = chosen | {"werror": False}
        words = lexfst.build(lexicon, **lenient) if lexicon else None
        return lexfst.compile_twolc(grammar, lexicon=words, **chosen)

    return compile_and_save(compile_, [grammar, *([lexicon] if lexicon else [])], settings)


@click.command()
@click.argument("program", type=FILE)
@click.option("--make", is_flag=True, help='First compile each "<x.a>" that is missing or older than its sources.')
@options.lexicon_comments
@_output_and_reporting
@options.compiling
def sfst(program: Path, **settings: Any) -> int:
    """Compile an SFST program into a net.

    \b
    Example:
      lexfst sfst --make morph.fst -o morph.net
    """
    return compile_and_save(lambda **chosen: lexfst.compile_sfst(program, **chosen), [program], settings)


@click.command()
@click.argument("script", type=FILE)
@_output_and_reporting
@options.compiling
def pmatch(script: Path, **settings: Any) -> int:
    """Compile a pmatch script into an archive, which HFST reads too.

    \b
    Example:
      lexfst pmatch tokens.pmscript -o tokens.pmhfst
    """
    return compile_and_save(lambda **chosen: lexfst.compile_pmatch(script, **chosen), [script], settings)


@click.command()
@click.argument("net", type=FILE)
@click.argument("rules", nargs=-1, required=True, type=FILE)
@_output_and_reporting
@options.compiling_with_rules
def compose(net: Path, rules: tuple[Path, ...], **settings: Any) -> int:
    """Put a net under rules; several form a cascade.

    \b
    Example:
      lexfst compose lexicon.net sounds.rules -o all.net
    """
    return compile_and_save(
        lambda **chosen: lexfst.compose(lexfst.load_net(net), *rules, **chosen), [net, *rules], settings
    )


@click.command()
@click.argument("net", type=FILE)
@click.option("--to", "format_", required=True, metavar="FORMAT", help="The format to write.")
@click.option("--invert", is_flag=True, help="Swap the two sides.")
@click.option("--eliminate-flags", is_flag=True, help="Compile flag diacritics away.")
@click.option("--symbols", type=OUTPUT, help="Also write the symbol table, as OpenFst's text.")
@options.output
@options.limit
def convert(net: Path, format_: str, invert: bool, eliminate_flags: bool, symbols: str | None, output: str) -> None:
    """Write a net or a rule set in another format.

    FORMAT is openfst, far, hfst, hfst-foma, hfst-sfst, hfstol, hfstol-unweighted, foma, sfst, sfst-compact,
    sfst-latin1, sfst-compact-latin1, att, att-foma, att-lttoolbox, att-sfst, prolog or, for rules, kimmo.

    \b
    Example:
      lexfst convert all.net --invert --to hfstol -o analyser.hfstol
    """
    if format_ not in formats():
        raise click.BadParameter(f"choose from {', '.join(formats())}", param_hint="--to")
    if symbols is not None:
        if os.path.realpath(symbols) == os.path.realpath(output):
            raise click.BadParameter("it must differ from -o", param_hint="--symbols")
        protect(symbols, [net], compiled_too=True)
    loaded = lexfst.load(net)
    if invert:
        loaded = loaded.inverted()
    if eliminate_flags and isinstance(loaded, lexfst.Net):
        loaded = loaded.without_flags()
    elif eliminate_flags:
        console.remark("flags are obeyed in nets, not in rules, so this rule set keeps any that it mentions")
    is_text = format_.startswith(("att", "kimmo", "prolog"))
    console.report(loaded.save(console.destination(output, binary=not is_text), format_))
    if symbols is not None:
        loaded.save_symbols(console.destination(symbols), format_)


@click.command()
@click.argument("action", type=click.Choice(["show", "clear"]), default="show")
def cache(action: str) -> None:
    """Show or clear the build cache.

    LEXFST_CACHE_DIR moves it, and LEXFST_CACHE_MB bounds its size.

    \b
    Example:
      lexfst cache clear
    """
    if action == "clear":
        lexfst.clear_cache()
    folder, entries, size, bound = lexfst.cache_info()
    console.show(f"{folder}: {entries} entries, {size / 2**20:.1f} of {bound / 2**20:.0f} MB")


@click.command()
@click.argument("folder", metavar="DIR", type=FILE)
@click.option("--verify", is_flag=True, help="Write stand-ins that run the real tools too, and compare.")
@click.option("--report", is_flag=True, help="Print what those have found; exit with 1 if a call differs.")
def shims(folder: Path, verify: bool, report: bool) -> int:
    """Write stand-ins for HFST's, foma's and SFST's commands into DIR.

    \b
    Examples:
      lexfst shims ~/lexfst-shims && PATH=~/lexfst-shims:$PATH make
      lexfst shims ~/both --verify && PATH=~/both:$PATH make && lexfst shims ~/both --report
    """
    from lexfst.cli.shims import install  # the other commands start sooner without these
    from lexfst.cli.shims.verifying.report import report_on

    if verify and report:
        raise click.UsageError("--verify and --report exclude each other: run your build between the two")
    if report:
        found = report_on(folder)
        console.show(found.text)
        return int(found.has_differences)
    names = install.install_verifying(folder) if verify else install.install(folder)
    console.show(f"Wrote {', '.join(names)} into {folder}")
    if missing := [name for name in install.COMMANDS if name not in names]:
        console.say(f"lexfst: note: left out, as the real command is not on PATH: {', '.join(missing)}")
    return 0
