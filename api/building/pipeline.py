"""The steps of a build: compile the top net, compile each level of rules, and compose them in order.

    lexfst build nouns.lexc --rules sounds.twolc --rules spelling.xfscript

The *top* is the net that the rules apply to, here the lexicon. It may also come from an xfst script, an SFST
program or a saved file. Each file of rules is one *level*: either two-level rules, or a net to compose with.
`filtering.py` has what a project may add above and below these.
"""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lexfst._net import Net
from lexfst.building.compile_xfst import script_key, script_net
from lexfst.building.filtering import with_analysis_only
from lexfst.building.inputs import Input, Text, kind_of, listed
from lexfst.building.job import Job, Key
from lexfst.compat.loading import read, read_net
from lexfst.compat.source_kinds import Kind, kind_by_name
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place

if TYPE_CHECKING:
    from lexfst.frontends.lexc.lexicon import Lexicon
    from lexfst.runtime.twolevel.rules import RuleSystem

Level: TypeAlias = "RuleSystem | Transducer"  # two-level rules, or a net to compose with
# The warnings that already tell the user why a net has no words.
_CAUSES_OF_EMPTY_NET = ("undefined-continuation", "dead-end-lexicon", "empty-net")


def build_key(job: Job, sources: Sequence[Input], grammars: Sequence[Input]) -> Key:
    filtered = *job.lexicon_key(sources), *_filter_key(job), job.filtering.marks
    return "build", job.dialect, *filtered, "under", *(item.key for item in grammars)


def _filter_key(job: Job) -> Key:
    return job.filtering.analysed_entries, tuple(job.filtering.tags), *(item.key for item in job.filters)


def changes_analyses(job: Job) -> bool:
    return any(job.filtering.tags) or bool(job.filters or job.filtering.analysed_entries)


def read_sources(job: Job, given: Text | Sequence[Text]) -> list[Input]:
    """The inputs for `top`: lexc files, or one file of another kind."""
    parts = listed(given)
    return [job.input(part, "<lexc>", ("compiled", "sfst", "xfst") if len(parts) == 1 else ()) for part in parts]


def read_levels(job: Job, given: Text | Sequence[Text]) -> list[Input]:
    """The inputs for `level`."""
    return [job.input(part, "<twolc>", ("compiled", "xfst")) for part in listed(given)]


def build(job: Job, sources: Sequence[Input], grammars: Sequence[Input]) -> Transducer:
    """Compile the sources and the grammars in parallel, and compose them."""

    def work() -> Transducer:
        tasks: list[Callable[[], Level]] = [partial(filtered_top, job, sources)]
        tasks += [partial(level, job, grammar) for grammar in grammars]
        keys = [script_key(job, sources[0]) if kind_of_top(sources) == "xfst" else job.lexicon_key(sources)]
        keys += [script_key(job, x) if kind_of_level(x) == "xfst" else job.rules_key(x) for x in grammars]
        missing = sum(not job.session.has(key) for key in keys)
        if missing > 1:
            import_module("lexfst.frontends.parsing")  # import lark before forking, not in each process
        net, *levels = job.session.in_parallel(tasks, worth=missing)
        assert isinstance(net, Transducer)
        return cascade(job, net, levels, [grammar.name for grammar in grammars])

    if not grammars and not job.filtering.marks:
        return filtered_top(job, sources)
    return job.session.cached(build_key(job, sources, grammars), work)


def kind_of_top(sources: Sequence[Input]) -> Kind:
    """The language of the top net. Several files are always lexc.

    One file may also be compiled, an xfst script or an SFST program. For SFST, the file's ending must say so too.
    """
    kind = kind_of(sources[0]) if len(sources) == 1 else "lexc"
    return kind if kind in ("compiled", "xfst") or kind == "sfst" == kind_by_name(sources[0].name) else "lexc"


def kind_of_level(given: Input) -> Kind:
    kind = kind_of(given)
    return kind if kind in ("compiled", "xfst") else "twolc"


def top(job: Job, sources: Sequence[Input]) -> Transducer:
    """Compile or load the net that the rules apply to."""
    kind = kind_of_top(sources)
    if kind == "xfst":
        net = script_net(job, sources[0])
        _warn_if_empty(job, net, sources[0], "the script's net", "'lexfst explain' shows what stops a word.")
        return net
    if kind == "compiled":
        return read_net(sources[0].name, sources[0].data).minimized()
    if kind == "sfst":
        return program(job, sources[0])
    return lexicon(job, sources).net


def filtered_top(job: Job, sources: Sequence[Input]) -> Transducer:
    """The top net with the analyses that the finished net has."""
    if not changes_analyses(job):
        return top(job, sources)

    def work() -> Transducer:
        net = top(job, sources)
        if job.filtering.analysed_entries and kind_of_top(sources) == "lexc":
            net = with_analysis_only(net, job.generated_lexicon(list(map(job.lexicon_source, sources))))
        return filtered(job, net)

    return job.session.cached(("filtered", job.dialect, *job.lexicon_key(sources), *_filter_key(job)), work)


def filtered(job: Job, net: Transducer) -> Transducer:
    """A net with its analyses changed as the options ask."""
    if not changes_analyses(job):
        return net
    filters = [level(job, given) for given in job.filters]
    with job.session.stage("filters"):
        result = job.filtering.above(net, filters)
    if not net.is_empty():
        _warn_if_empty(job, result, None, "the filtered lexicon", "drop-paths or a filter removes every word.")
    return result


def lexicon(job: Job, sources: Sequence[Input]) -> "Lexicon":
    """Compile lexc files, and warn if they have no word."""
    result = job.lexicon(sources)
    hint = "No chain of entries from the first LEXICON to # spells a string."
    _warn_if_empty(job, result.net, sources[0], "the lexicon", hint)
    return result


def _warn_if_empty(job: Job, net: Transducer, source: Input | None, what: str, hint: str) -> None:
    """Warn that the net has no word, unless an earlier warning explains it."""
    if net.is_empty() and not any(item.kind in _CAUSES_OF_EMPTY_NET for item in job.session.journal.warnings):
        job.session.warn(
            "empty-net", f"{what} is empty: it has no word", Place(source.name) if source else None, hint
        )


def program(
    job: Job, given: Input, *, make: bool = False, lexicon_comments: bool = False, parts: str = "openfst"
) -> Transducer:
    """An SFST program; the keywords are those of `compile_sfst`."""
    # Other builds start sooner without these.
    from lexfst.frontends.sfst.compiler import Settings
    from lexfst.frontends.sfst.make import compile_sfst
    from lexfst.frontends.sfst.scanner import Folders

    beside = Path(given.name).parent if Path(given.name) in job.paths else job.folder
    confined = job.options.get("confine") and "folder" not in job.options
    folders = Folders(beside if confined else job.session.folder, beside)
    settings = Settings(lexicon_comments, parts, lambda net: Net._of(net)._serialize(parts)[0])
    return compile_sfst(given.source(), folders, settings, job.session, make)


def level(job: Job, given: Input) -> Level:
    """One level of a cascade, from a twolc grammar, a script or a compiled file."""
    kind = kind_of_level(given)
    if kind == "xfst":
        return script_net(job, given)
    if kind == "compiled":
        return _saved_level(job, given)
    return job.rules(given)


def _saved_level(job: Job, given: Input) -> Level:
    """The level in a saved file. A single net is composed as it is, and several nets are read as parallel rules."""
    from lexfst.compat.hfst_rules import rule_system

    stored = read(given.name, given.data)
    if not isinstance(stored, list):
        return stored
    if len(stored) > 1 and any(net.graph.is_weighted() for net in stored):
        job.session.warn("format-loss", "the weights of nets that are used as parallel rules are dropped", None)
    return stored[0] if len(stored) == 1 else rule_system(stored)


def cascade(job: Job, net: Transducer, levels: Sequence[Level], names: Sequence[str | None] = ()) -> Transducer:
    """Apply each level in turn, then take out the marks. `names` are the levels' files, for a warning."""
    from lexfst.runtime.twolevel.cascade import apply_or_warn  # an unchanged rebuild starts sooner without it

    all_levels = [*levels, *job.filtering.mark_levels()]
    return apply_or_warn(net, all_levels, job.session.journal, job.session.announce, names)
