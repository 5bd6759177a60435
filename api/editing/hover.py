"""The text that is shown over a lexc entry or a twolc rule: a few of the words that it takes part in."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from lexfst._net import Net
from lexfst.building.job import Job
from lexfst.building.pipeline import Level
from lexfst.building.preview import Preview, under_rules
from lexfst.editing.live_grammar import Cascade, LiveGrammar
from lexfst.frontends.twolc.rule_domain import RuleDomain
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.symbols import cut
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import listing, width
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon
from lexfst.runtime.twolevel.rules import Conflict, RuleSystem

SHOWN = 12  # analyses of an entry
SHOWN_OF_A_RULE = 6
_FORMS_SHOWN = 4
_MOST_PAIRS = 1000  # of a filtered sample, among which its analyses are sought
_CANDIDATES = (40, 600)  # how many words with a rule's context are tried: in a first attempt, and in a second
_SMALL_LEXICON = 20_000  # arcs; if both attempts fail, a lexicon below this size is tried whole


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    padded = (
        [cell + " " * (column_width - width(cell)) for cell, column_width in zip(row, widths, strict=True)]
        for row in rows
    )
    return ["  ".join(row).rstrip() for row in padded]


def _filtered_analyses(grammar: LiveGrammar, analyses: Sequence[str], symbols: Sequence[str]) -> list[str]:
    """What the project's filters make of some analyses of the lexicon, the shortest first."""
    strings = net_ops.union([net_ops.string(cut(analysis, symbols)) for analysis in analyses])
    filtered = grammar.filtered("analyses", strings)
    pairs = islice(Net._of(filtered).pairs(), _MOST_PAIRS) if filtered else ()
    return list(dict.fromkeys(analysis for analysis, _ in pairs))


def entry_lines(grammar: LiveGrammar, lexicons: tuple[Path, ...], path: Path, start: int, end: int) -> list[str]:
    """The first analyses of the entry between two offsets, each with the forms that it gets through this entry."""
    mended = grammar.mended(lexicons).value
    entry = mended.sampler.entry_at(str(path), start, end) if mended else None
    if mended is None or entry is None:
        return []
    samples = mended.sampler.through(entry, SHOWN + 1)
    if samples is None:
        return ["No word was found with this entry: nothing leads here and on to #, or the flags fail."]
    net, all_analyses = samples.net, samples.analyses
    faulty_filters = [path for path in grammar.filters if grammar.level(path).value is None]
    if (filtered := grammar.filtered("samples", net)) is not None and filtered is not net:
        net, all_analyses = filtered, _filtered_analyses(grammar, samples.analyses, samples.net.symbols)
    if not all_analyses:
        return [f"drop-paths or a filter removes the words with this entry, such as {samples.analyses[0]}."]
    analyses = all_analyses[:SHOWN]
    lexical = Preview(net, [])
    answers: Preview | Net | None = None
    if grammar.main:  # a script may do anything with its lexicon, so only its result can tell
        faulty = [grammar.main] if grammar.result(grammar.main).value is None else []
        answers = grammar.finished(grammar.step(grammar.main).last_good)
    else:
        levels, faulty = grammar.cascade()
        if levels is not None:
            answers = Preview(net, levels)
            answers.expect(analyses)
    rows = []
    for analysis in analyses:
        forms = listing((answers or lexical).lookdown(analysis), _FORMS_SHOWN)
        rows.append([analysis, forms or f"no form for {listing(lexical.lookdown(analysis), _FORMS_SHOWN)}"])
    more = ["and more"] if max(len(samples.analyses), len(all_analyses)) > SHOWN else []
    unfiltered = [
        f"There are errors in {path.name}, so these analyses are not filtered." for path in faulty_filters
    ]
    return [*table(rows), *more, *_caveat(faulty, is_missing=answers is None), *unfiltered]


def _caveat(faulty: list[Path], is_missing: bool) -> list[str]:
    names = listing(path.name for path in faulty)
    outcome = "these are the lexicon's own forms" if is_missing else "these forms are from before them"
    return ["", f"There are errors in {names}, so {outcome}."] if faulty else []


def rule_lines(grammar: LiveGrammar, path: Path, line: int, column: int) -> list[str]:
    """Words that the twolc rule with its name at that place acts on, and its conflicts."""
    system = grammar.level(path).value
    if not isinstance(system, RuleSystem):
        return ["The words that this rule changes are shown once the file has no errors."]
    places = [parts[0].place for parts in system.grouped()]
    numbers = [n for n, place in enumerate(places) if place and (place.line, place.column) == (line, column)]
    if not numbers:
        return []

    def read(job: Job) -> RuleDomain:
        return RuleDomain(job.input(path, "<twolc>").source(), job.dialect, job.session)

    domain = grammar.step(("witnesses", path)).result(grammar.conditions, [path], read).value
    words = _words_of(grammar, path, system, domain, numbers[0]) if domain else []
    place = places[numbers[0]]
    conflicts = dict.fromkeys(_conflict(c, c.places.index(place)) for c in system.conflicts if place in c.places)
    shown = list(conflicts)[:SHOWN]
    more = [f"and {len(conflicts) - SHOWN} more"] if len(conflicts) > SHOWN else []
    return [*words, "", *(["Conflicts:", *shown, *more] if conflicts else ["No conflicts."])]


def _words_of(grammar: LiveGrammar, path: Path, system: RuleSystem, domain: RuleDomain, number: int) -> list[str]:
    """The lines that show words on which the rule with this number acts."""
    project = grammar.setup.project
    lexicon = grammar.filtered("lexicon", grammar.lexicon(project.lexc).value) if project.lexc else None
    cascade: Cascade = grammar.cascade()
    if lexicon is None or cascade.levels is None:
        return ["The words that this rule changes are shown once the project has a sound lexicon and rules."]
    forbids, acted_on = domain.forbids(number), domain.of_rule(number)
    at = project.rules.index(path)
    above, below = cascade.levels[:at], cascade.levels[at + 1 :]
    groups = system.grouped()
    # The forms that a /<= rule forbids can be seen only if that rule is left out.
    own = [] if forbids else groups[number]
    others = [part for parts in groups[:number] + groups[number + 1 :] for part in parts]
    few_rules = [*above, system._replace(rules=(acted_on, *own))]
    all_rules = [*above, system._replace(rules=(acted_on, *own, *others)), *below]
    pairs = _examples(lexicon, few_rules, all_rules)
    if pairs is None:  # the rule's own automaton may have made the search too large, so try without it
        pairs = _examples(lexicon, [*above, system._replace(rules=(acted_on,))], all_rules)
    if pairs is None:
        return ["Among a few hundred likely words, none was found that this rule acts on."]
    if not pairs:
        return [f"This rule {'forbids no form of any' if forbids else 'changes no'} word of the lexicon."]
    lexical = Preview(lexicon, above)
    rows = [[analysis, listing(lexical.lookdown(analysis), 2), form] for analysis, form in pairs]
    return ["Forms that it forbids:" if forbids else "Words that it changes:", *table(rows)]


def _examples(
    lexicon: Transducer, few_rules: Sequence[Level], all_rules: Sequence[Level]
) -> list[tuple[str, str]] | None:
    """Some (analysis, form) pairs that pass all the rules.

    Composing the whole lexicon would be slow, so only words that pass the few rules are tried under all of them.
    The list is empty if there is certainly no such pair. None means that none was found, but one may exist.
    """
    for candidates in PartialLexicon(lexicon, few_rules).samples(_CANDIDATES):
        if candidates.has_no_words:
            return []
        if found := varied_pairs(under_rules(candidates.net, all_rules)):
            return found
    return varied_pairs(under_rules(lexicon, all_rules)) if lexicon.graph.arc_count < _SMALL_LEXICON else None


def varied_pairs(net: Transducer) -> list[tuple[str, str]]:
    """A few short (upper, lower) pairs of the net. Those whose upper strings begin differently come first."""
    pairs = list(dict.fromkeys(PartialLexicon(net, []).sample(10 * SHOWN_OF_A_RULE).pairs()))
    firsts = {analysis[:3]: (analysis, form) for analysis, form in reversed(pairs)}.values()
    return sorted(pairs, key=lambda pair: pair not in firsts)[:SHOWN_OF_A_RULE]


def _conflict(conflict: Conflict, side: int) -> str:
    """A conflict in one line, as seen from one of its two rules: `side` is 0 or 1."""
    other = f'"{conflict.rules[1 - side]}" (line {conflict.places[1 - side].line})'
    other = "itself" if conflict.places[0] == conflict.places[1] else other
    pairs = " against ".join(dict.fromkeys((conflict.pairs[side], conflict.pairs[1 - side])))
    outcome = {
        "joined": "their contexts are joined",
        "first wins": "that rule wins" if side else "this rule wins",
        "second wins": "this rule wins" if side else "that rule wins",
    }.get(conflict.outcome, "unresolved")
    return f"{conflict.arrow} with {other} over {pairs}, as in {conflict.example}: {outcome}"
