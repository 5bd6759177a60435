"""Why a script's net gives a word the forms that it does: the chain of `.o.`, link by link."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst.building.compile_xfst import no_net
from lexfst.building.inputs import Input
from lexfst.building.job import Job
from lexfst.building.xfst_host import interpreter_for
from lexfst.frontends.xfst.chain_links import chains
from lexfst.inspecting.blocking_rule import BlockingRuleSearch, Rule, Stage, Word
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.composition import compose_nets
from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import counted, listing
from lexfst.runtime.twolevel.clauses import Finding

_MOST_SHOWN = 4  # strings at one stage


class Account(NamedTuple):
    forms: list[str]
    causes: list[Finding]  # what keeps the wanted form out, or lets an extra one in
    lines: list[str]


def follow_script(
    job: Job, script: Input, analysis: str, surface: str | None = None, above: Transducer | None = None
) -> Account:
    """`above` is the net under which the script stands as a level of rules."""
    whole, alternatives = _take_apart(job, script)
    word = Word(analysis, above or whole)
    paths = compose_nets(word.under(above), whole) if above else word.under(whole)
    forms = word.forms(paths)
    if above is not None:
        unseen = not flags_in(whole.symbols)  # a level that knows no flags lets them pass
        top = Rule("what comes in", None, above, flags_pass=False)
        alternatives = [
            [top, *(x._replace(flags_pass=x.flags_pass or unseen) for x in chain)] for chain in alternatives
        ]
    trails = [list(word.follow(chain)) for chain in alternatives]
    arrived = [trail for trail in trails if not trail[-1].loses]
    shown = arrived or [max(trails, key=len)]
    lines = [f"{analysis} gives {listing(forms) if forms else 'no form'}."]
    if not arrived:
        causes = [_loss(word, shown[0][-1])]
    elif surface is not None and surface not in forms:
        causes = _culprits([BlockingRuleSearch(word, trail, surface, paths) for trail in arrived])
        lines.append(f"It does not give {surface}" + (":" if causes else ", and no one rule is to blame."))
    else:
        causes = [cause for trail in arrived for cause in _branchings(trail)] if len(forms) > 1 else []
    lines += [f"  {cause.text}" for cause in causes]
    for trail in shown:
        lines += ["", *_table(analysis, trail)]
    reached = {form for trail in arrived for form in trail[-1].after or forms}
    if differing := sorted(reached.symmetric_difference(forms)):
        reason = "This happens where a rule mentions flags that flag-is-epsilon lets pass."
        lines += ["", f"Taken one at a time, the nets differ from the whole on {_some(differing)}.", reason]
    return Account(forms, causes, lines)


def _take_apart(job: Job, script: Input) -> tuple[Transducer, list[list[Rule]]]:
    job.session.write_files = False
    interpreter = interpreter_for(job)
    interpreter.run_file(script.source())
    if not interpreter.state.stack:
        raise no_net(script)
    top = next(iter(interpreter.state.stack))
    found = chains(top, interpreter.formulas)
    job.session.apart(interpreter.plan.carry_out)  # its warnings have been given
    return top.result(), [
        [
            Rule(name, token.place(), net_ops.invert(step.result()) if inverted else step.result(), flags_pass)
            for name, token, step, flags_pass, inverted in chain
        ]
        for chain in found
    ]


def _loss(word: Word, stage: Stage) -> Finding:
    if not stage.net.graph.is_empty():
        kind, reason = "flag", f"its flag diacritics fail on every path for {_some(stage.before)}"
    elif stage.rule.is_lexicon and stage.before in (None, [word.text]):
        kind, reason = "lexicon", _dead_end(stage.rule.net, word.symbols)
    else:
        kind, reason = "loss", f"it has no output for {_some(stage.before)}"
    return _finding(kind, stage, f"{stage.rule} loses it: {reason}")


def _dead_end(net: Transducer, symbols: Sequence[str]) -> str:
    """Where the upper side of a net without unknown symbols stops reading, whatever its flags do."""
    silent, states = {EPSILON, *flags_in(net.symbols)}, {net.graph.start}
    for read in range(len(symbols) + 1):
        onward: dict[str, set[int]] = {}
        reached = list(states)
        for state in reached:
            for upper, _, _, target in net.graph.arcs_of(state):
                if upper not in silent:
                    onward.setdefault(net.symbols[upper], set()).add(target)
                elif target not in states:
                    states.add(target)
                    reached.append(target)
        if read == len(symbols) or symbols[read] not in onward:
            break
        states = onward[symbols[read]]
    where = f"after {''.join(symbols[:read])}" if read else "at the start"
    return f"{where} it has {listing(sorted(onward)) or 'nothing'}, but not {''.join(symbols[read:]) or 'the end'}"


def _culprits(inquests: Sequence[BlockingRuleSearch]) -> list[Finding]:
    obstacles = [
        _finding("replacement", x, f"it would, but {x.rule} turns {_some(x.before)} into {_some(x.after)}")
        for inquest in inquests
        for x in inquest.obstacles()
    ]
    return obstacles or [
        _finding("context", x, f"it would, if {x.rule} changed {_some(x.after)}, but its context does not hold")
        for inquest in inquests
        for x in inquest.omissions()
    ]


def _branchings(trail: Sequence[Stage]) -> Iterator[Finding]:
    """Strings without end that a later net cuts down again, as a lexicon does after a filter, do not count."""
    for at, stage in enumerate(trail):
        stays_endless = stage.changes and all(later.after is None for later in trail[at:])
        if stays_endless or len(stage.after or []) > len(stage.before or [""]):
            yield _finding("branching", stage, f"{stage.rule} makes several: {_some(stage.after)}")


def _finding(kind: str, stage: Stage, text: str) -> Finding:
    return Finding(kind, stage.rule.name, stage.rule.place, 0, text)


def _some(strings: Sequence[str] | None) -> str:
    if strings is None:
        return "strings without end"
    return listing((text or "the empty string" for text in strings), _MOST_SHOWN) or "nothing"


def _table(word: str, trail: Sequence[Stage]) -> Iterator[str]:
    rows = [("", word), *((str(stage.rule), _some(stage.after)) for stage in trail if stage.changes)]
    widest = max(len(rule) for rule, _ in rows)
    yield from (f"  {rule:{widest}}  {strings}" for rule, strings in rows)
    if idle := sum(not stage.changes and stage.after is not None for stage in trail):
        yield f"  {counted(idle, 'other net')} left it as it was."
