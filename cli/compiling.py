"""The commands that write a net or a rule set."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import lexfst
from lexfst.cli import console, options
from lexfst.cli.options import FILE
from lexfst.cli.watch import keep_building
from lexfst.support import error, formats, is_compiled, printable, read_bytes

if TYPE_CHECKING:
    from lexfst._compiled import Compiled

_SLOWEST = 8
_product = options.together(
    options.output,
    click.option("-q", "--quiet", is_flag=True, help="Print errors only."),
    click.option("--timings", is_flag=True, help="Show the cost of each stage, and the slowest rules."),
    click.option("--watch", is_flag=True, help="Build again whenever a source changes."),
)


def _produce(compile_: Callable[..., "Compiled"], sources: list[Path], settings: dict[str, Any]) -> None:
    output, quiet, timings, watch = (settings.pop(name) for name in ("output", "quiet", "timings", "watch"))

    def once() -> "Compiled":
        started = time.perf_counter()
        with options.working(settings) as chosen:
            result = compile_(**chosen)
        if (
            output.is_file()
            and any(output.samefile(path) for path in result.files if path.is_file())
            and not is_compiled(read_bytes(output))
        ):
            raise error(f"'{output}' is one of the sources, and would be lost", hint="Name another output file.")
        console.report(() if quiet else result.warnings)
        result.save(output)
        if timings:
            _show_timings(result, time.perf_counter() - started)
        return result

    keep_building(once, sources, output) if watch else once()


def _show_timings(result: "Compiled", total: float) -> None:
    parts = sorted(
        (row for row in result.timings if row[0].startswith(("rule ", "program "))), key=lambda row: -row[1]
    )
    rows = [row for row in result.timings if row not in parts]
    if parts:
        noun = "rules" if parts[0][0].startswith("rule") else "programs"
        rows.append((f"{noun} compiled: {len(parts)}; the slowest are", sum(seconds for _, seconds in parts)))
        rows += [(f"  {name}", seconds) for name, seconds in parts[:_SLOWEST]]
    for name, seconds in [*rows, ("in all, by the clock" if rows else "in all, from the cache", total)]:
        console.say(f"{seconds:7.3f} s  {printable(name)}")


@click.command()
@click.argument("lexc", nargs=-1, required=True, type=FILE)
@options.rules
@_product
@options.xerox
def build(lexc: tuple[Path, ...], rules: tuple[Path, ...], **settings: Any) -> None:
    """Compile lexicons and rules into a finished net.

    \b
    Example:
      lexfst build root.lexc stems.lexc --rules sounds.twolc --dialect hfst -o all.net
    """
    _produce(lambda **chosen: lexfst.build(lexc, rules, **chosen), [*lexc, *rules], settings)


@click.command()
@click.argument("lexc", nargs=-1, required=True, type=FILE)
@_product
@options.dialect
@options.compiling
def lexc(lexc: tuple[Path, ...], **settings: Any) -> None:
    """Compile lexc files into a net.

    \b
    Example:
      lexfst lexc root.lexc stems.lexc -o lexicon.net
    """
    _produce(lambda **chosen: lexfst.compile_lexc(lexc, **chosen), [*lexc], settings)


@click.command()
@click.argument("grammar", type=FILE)
@click.option("--lexicon", type=FILE, help="A net or lexc file: report only conflicts that its words can meet.")
@_product
@options.xerox
def twolc(grammar: Path, lexicon: Path | None, **settings: Any) -> None:
    """Compile a twolc grammar into a rule set.

    \b
    Example:
      lexfst twolc sounds.twolc --lexicon lexicon.net -o sounds.rules
    """

    def compile_(**chosen: Any) -> "Compiled":
        lenient: dict[str, Any] = chosen | {"werror": False}
        words = lexfst.build(lexicon, **lenient) if lexicon else None
        return lexfst.compile_twolc(grammar, lexicon=words, **chosen)

    _produce(compile_, [grammar, *([lexicon] if lexicon else [])], settings)


@click.command()
@click.argument("program", type=FILE)
@click.option("--make", is_flag=True, help='First compile each "<x.a>" that is missing or older than its sources.')
@options.lexicon_comments
@_product
@options.compiling
def sfst(program: Path, **settings: Any) -> None:
    """Compile an SFST program into a net.

    \b
    Example:
      lexfst sfst --make morph.fst -o morph.net
    """
    _produce(lambda **chosen: lexfst.compile_sfst(program, **chosen), [program], settings)


@click.command()
@click.argument("net", type=FILE)
@click.argument("rules", nargs=-1, required=True, type=FILE)
@_product
@options.xerox
def compose(net: Path, rules: tuple[Path, ...], **settings: Any) -> None:
    """Put a net under rules; several form a cascade.

    \b
    Example:
      lexfst compose lexicon.net sounds.rules -o all.net
    """
    _produce(lambda **chosen: lexfst.compose(lexfst.load_net(net), *rules, **chosen), [net, *rules], settings)


@click.command()
@click.argument("net", type=FILE)
@click.option("--to", "format_", required=True, metavar="FORMAT", help="The format to write.")
@click.option("--invert", is_flag=True, help="Swap the two sides.")
@click.option("--eliminate-flags", is_flag=True, help="Compile flag diacritics away.")
@click.option("--symbols", type=FILE, help="Also write the symbol table, as OpenFst's text.")
@options.output
@options.limit
def convert(
    net: Path, format_: str, invert: bool, eliminate_flags: bool, symbols: Path | None, output: Path
) -> None:
    """Write a net or a rule set in another format.

    FORMAT is openfst, far, hfst, hfst-foma, hfstol, hfstol-unweighted, foma, sfst, sfst-compact, sfst-latin1,
    sfst-compact-latin1, att, att-foma, att-lttoolbox, att-sfst or, for rules, kimmo.

    \b
    Example:
      lexfst convert all.net --invert --to hfstol -o analyser.hfstol
    """
    if format_ not in formats():
        raise click.BadParameter(f"choose from {', '.join(formats())}", param_hint="--to")
    loaded = lexfst.load(net)
    if invert:
        loaded = loaded.inverted()
    if eliminate_flags and isinstance(loaded, lexfst.Net):
        loaded = loaded.without_flags()
    elif eliminate_flags:
        console.remark("flags are obeyed in nets, not in rules, so this rule set keeps any that it mentions")
    console.report(loaded.save(output, format_))
    if symbols:
        loaded.save_symbols(symbols)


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
def shims(folder: Path) -> None:
    """Write stand-ins for HFST's and SFST's commands into DIR.

    \b
    Example:
      lexfst shims ~/lexfst-shims && PATH=~/lexfst-shims:$PATH make
    """
    from lexfst.cli.shims.install import install

    console.show(f"Wrote {', '.join(install(folder))} into {folder}")
