"""Why an xfst script's net gives a word the forms that it does.

The script's last net is taken apart into the operands of its `.o.`, and the word is followed through them one at a
time. If that net is a union of such chains, each is followed. The search itself is in `blocking_rule.py`.
"""

from collections.abc import Iterator, Sequence

from lexfst.building.compile_xfst import no_net
from lexfst.building.inputs import Input
from lexfst.building.job import Job
from lexfst.building.xfst_file_formats import interpreter_for
from lexfst.frontends.xfst.chain_links import chains
from lexfst.inspecting.blocking_rule import BlockingRuleSearch, Rule, Stage, Word
from lexfst.inspecting.explain_twolc import Explanation
from lexfst.runtime.nets import mixing, net_ops
from lexfst.runtime.nets.symbols import EPSILON, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import counted, listing
from lexfst.runtime.twolevel.clauses import Finding

_MOST_SHOWN = 4  # strings at one stage


def follow_script(
    job: Job,
    script: Input,
    analysis: str,
    surface: str | None = None,
    above: Transducer | None = None,
    below: Sequence[tuple[str, Transducer]] = (),
) -> Explanation:
    """Run the script and explain its forms.

    If it is a level of rules, `above` is the net that feeds it. `below` are named nets to go on through.
    """
    whole, alternatives = _run_and_split_into_chains(job, script)
    word = Word(analysis, above or whole)
    paths = mixing.compose(word.under(above), whole) if above else word.under(whole)
    for _, net in below:
        paths = mixing.compose(paths, net)
    forms = word.forms(paths)
    if above is not None:
        unseen = not flags_in(whole.symbols)  # a level that knows no flags lets them pass
        top = Rule("what comes in", None, above, flags_pass=False)
        alternatives = [
            [top, *(x._replace(flags_pass=x.flags_pass or unseen) for x in chain)] for chain in alternatives
        ]
    later = [Rule(name, None, net, flags_pass=True) for name, net in below]
    alternatives = [[*chain, *later] for chain in alternatives]
    derivations = [list(word.follow(chain)) for chain in alternatives]
    arrived = [stages for stages in derivations if not stages[-1].loses]
    shown = arrived or [max(derivations, key=len)]
    lines = [f"{analysis} gives {listing(forms) if forms else 'no form'}."]
    if not arrived:
        causes = [_loss(word, shown[0][-1])]
    elif surface is not None and surface not in forms:
        causes = _blocking_rules([BlockingRuleSearch(word, stages, surface, paths) for stages in arrived])
        lines.append(f"It does not give {surface}" + (":" if causes else ", and no one rule is to blame."))
    else:
        causes = [cause for stages in arrived for cause in _branchings(stages)] if len(forms) > 1 else []
    lines += [f"  {cause.text}" for cause in causes]
    for stages in shown:
        lines += ["", *_table(analysis, stages)]
    reached = {form for stages in arrived for form in stages[-1].after or forms}
    if differing := sorted(reached.symmetric_difference(forms)):
        reason = "This happens where a rule mentions flags that flag-is-epsilon lets pass."
        lines += ["", f"Taken one at a time, the nets differ from the whole on {_listed(differing)}.", reason]
    return Explanation(forms, causes, lines)


def _run_and_split_into_chains(job: Job, script: Input) -> tuple[Transducer, list[list[Rule]]]:
    job.session.write_files = False
    interpreter = interpreter_for(job)
    interpreter.run_file(script.source())
    if not interpreter.state.stack:
        raise no_net(script)
    top = next(iter(interpreter.state.stack))
    found = chains(top, interpreter.expressions)
    job.session.with_own_journal(interpreter.plan.carry_out)  # its warnings have been given
    return top.result(), [
        [
            Rule(name, token.place(), net_ops.invert(step.result()) if inverted else step.result(), flags_pass)
            for name, token, step, flags_pass, inverted in chain
        ]
        for chain in found
    ]


def _loss(word: Word, stage: Stage) -> Finding:
    if not stage.net.graph.is_empty():
        kind, reason = "flag", f"its flag diacritics fail on every path for {_listed(stage.before)}"
    elif stage.rule.is_lexicon and stage.before in (None, [word.text]):
        kind, reason = "lexicon", _dead_end(stage.rule.net, word.symbols)
    else:
        kind, reason = "loss", f"it has no output for {_listed(stage.before)}"
    return _finding(kind, stage, f"{stage.rule} loses it: {reason}")


def _dead_end(net: Transducer, symbols: Sequence[str]) -> str:
    """Say how far the upper side of the net can read the symbols. The net has no `?`, and its flags are ignored."""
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


def _blocking_rules(searches: Sequence[BlockingRuleSearch]) -> list[Finding]:
    interfering = [
        _finding("replacement", x, f"it would, but {x.rule} turns {_listed(x.before)} into {_listed(x.after)}")
        for search in searches
        for x in search.rules_that_interfere()
    ]
    return interfering or [
        _finding("context", x, f"it would, if {x.rule} changed {_listed(x.after)}, but its context does not hold")
        for search in searches
        for x in search.rules_that_should_apply()
    ]


def _branchings(stages: Sequence[Stage]) -> Iterator[Finding]:
    """The rules that turn one string into several.

    A rule that gives infinitely many strings does not count if a later net makes them finite again, as a lexicon
    does after a filter.
    """
    for at, stage in enumerate(stages):
        stays_endless = stage.changes and all(later.after is None for later in stages[at:])
        if stays_endless or len(stage.after or []) > len(stage.before or [""]):
            yield _finding("branching", stage, f"{stage.rule} makes several: {_listed(stage.after)}")


def _finding(kind: str, stage: Stage, text: str) -> Finding:
    return Finding(kind, stage.rule.name, stage.rule.place, 0, text)


def _listed(strings: Sequence[str] | None) -> str:
    if strings is None:
        return "strings without end"
    return listing((text or "the empty string" for text in strings), _MOST_SHOWN) or "nothing"


def _table(word: str, stages: Sequence[Stage]) -> Iterator[str]:
    rows = [("", word), *((str(stage.rule), _listed(stage.after)) for stage in stages if stage.changes)]
    widest = max(len(rule) for rule, _ in rows)
    yield from (f"  {rule:{widest}}  {strings}" for rule, strings in rows)
    if idle := sum(not stage.changes and stage.after is not None for stage in stages):
        yield f"  {counted(idle, 'other net')} left it as it was."
