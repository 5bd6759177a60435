"""Following a word down the chain of `.o.` that a script's net was composed of."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexfst._input import Input
from lexfst._job import Job
from lexfst._xfst import no_net
from lexfst._xfst_host import interpreter_for
from lexfst.frontends.xfst.chains import chains
from lexfst.runtime.nets import operations
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.relations import compose_nets
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, cut, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import Place, counted, listing
from lexfst.runtime.twolevel.clauses import Finding

_MOST_SHOWN = 6  # strings at one stage


class Account(NamedTuple):
    forms: list[str]
    causes: list[Finding]  # what keeps the wanted form out, or lets an extra one in
    lines: list[str]


class _Rule(NamedTuple):
    """One net of the chain, be it a rule, a filter or a lexicon."""

    name: str
    place: Place | None
    net: Transducer
    flags_pass: bool

    def __str__(self) -> str:
        return f"{self.name} ({self.place.file}:{self.place.line})" if self.place else self.name


class _Stage(NamedTuple):
    """What has become of the word below a rule."""

    rule: _Rule
    net: Transducer  # from the word to here
    before: list[str]
    after: list[str]

    @property
    def changes(self) -> bool:
        return set(self.before) != set(self.after)


def follow_script(
    job: Job, script: Input, analysis: str, surface: str | None = None, above: Transducer | None = None
) -> Account:
    """`above` is the net under which the script stands as a level of rules."""
    whole, alternatives = _take_apart(job, script)
    if above is not None:
        unseen = not flags_in(whole.symbols)  # a level that knows no flags lets them pass
        alternatives = [
            [
                _Rule("what comes in", None, above, False),
                *(x._replace(flags_pass=x.flags_pass or unseen) for x in chain),
            ]
            for chain in alternatives
        ]
    word = _Word(analysis, above or whole)
    forms = word.forms(compose_nets(word.under(above, True), whole) if above else word.under(whole, True))
    trails = [(chain, list(word.follow(chain))) for chain in alternatives]
    arrived = [(chain, trail) for chain, trail in trails if trail[-1].after]
    shown = arrived or [max(trails, key=lambda followed: len(followed[1]))]
    causes = [] if arrived else [word.loss(shown[0][1][-1])]
    if arrived and surface is not None and surface not in forms:
        causes = [cause for chain, trail in arrived for cause in word.obstacles(chain, trail, surface)]
    elif len(forms) > 1:
        causes = [cause for _, trail in arrived for cause in _branchings(trail)]
    lines = [f"{analysis} gives {listing(forms) if forms else 'no form'}."]
    if surface is not None and surface not in forms and forms:
        lines.append(f"It does not give {surface}" + (":" if causes else ", nor would it without any one rule."))
    lines += [f"  {cause.text}" for cause in causes]
    for _, trail in shown:
        lines += ["", *_table(analysis, trail)]
    return Account(forms, causes, lines)


def _take_apart(job: Job, script: Input) -> tuple[Transducer, list[list[_Rule]]]:
    job.session.write_files = False
    interpreter = interpreter_for(job)
    interpreter.run_file(script.source())
    if not interpreter.state.stack:
        raise no_net(script)
    top = interpreter.state.stack[-1]
    found = chains(top, interpreter.formulas)
    job.session.apart(interpreter.plan.carry_out)  # its warnings have been given
    return top.result(), [
        [
            _Rule(name, token.place(), operations.invert(step.result()) if inverted else step.result(), flags_pass)
            for name, token, step, flags_pass, inverted in chain
        ]
        for chain in found
    ]


class _Word:
    def __init__(self, text: str, net: Transducer) -> None:
        """The text is cut into symbols as the net would cut it."""
        read = {upper for upper, _ in net.pairs() if upper not in RESERVED and not parse_flag(upper)}
        self._text = text
        self._symbols = cut(text, read)
        self._net = operations.string(self._symbols)

    def under(self, net: Transducer, flags_pass: bool) -> Transducer:
        return operations.compose(self._net, net, flag_is_epsilon=flags_pass)

    def forms(self, net: Transducer) -> list[str]:
        labels = [net.symbols.index(symbol) for symbol in self._symbols]
        return [text for text, _ in Lookup(net, upward=False).exact(labels).outputs]

    def follow(self, chain: Sequence[_Rule], since: _Stage | None = None) -> Iterator[_Stage]:
        """The stages, up to the one at which nothing is left."""
        net, strings = (since.net, since.after) if since else (self._net, [self._text])
        for rule in chain:
            below = operations.compose(net, rule.net, flag_is_epsilon=rule.flags_pass)
            # Nobody types a word's flags, so the first net that asks for some may add them.
            asks_for_flags = not rule.net.has_unknowns() or below.graph.is_empty()
            if asks_for_flags and not any(parse_flag(name) for pair in net.pairs() for name in pair):
                below = operations.compose(net, rule.net, flag_is_epsilon=True)
            stage = _Stage(rule, below, strings, self.forms(below))
            yield stage
            if not stage.after:
                return
            net, strings = below, stage.after

    def loss(self, stage: _Stage) -> Finding:
        if not stage.net.graph.is_empty():
            kind, reason = "flag", f"its flag diacritics fail on every path for {_some(stage.before)}"
        elif stage.before == [self._text] and not stage.rule.net.has_unknowns():
            kind, reason = "lexicon", _dead_end(stage.rule.net, self._symbols)
        else:
            kind, reason = "loss", f"it has no output for {_some(stage.before)}"
        return _finding(kind, stage.rule, f"{stage.rule} loses it: {reason}")

    def obstacles(self, chain: Sequence[_Rule], trail: Sequence[_Stage], wanted: str) -> Iterator[Finding]:
        """The rules without which the wanted form would come out."""
        for at, stage in enumerate(trail):
            if stage.changes:
                rest = list(self.follow(chain[at + 1 :], trail[at - 1] if at else None))
                if wanted in (rest[-1].after if rest else stage.before):
                    change = f"{_some(stage.before)} into {_some(stage.after)}"
                    yield _finding("replacement", stage.rule, f"it would, but {stage.rule} turns {change}")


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


def _branchings(trail: Sequence[_Stage]) -> Iterator[Finding]:
    for stage in trail:
        if len(stage.after) > len(stage.before):
            yield _finding("branching", stage.rule, f"{stage.rule} makes several: {_some(stage.after)}")


def _finding(kind: str, rule: _Rule, text: str) -> Finding:
    return Finding(kind, rule.name, rule.place, 0, text)


def _some(strings: Sequence[str]) -> str:
    return listing((text or "the empty string" for text in strings), _MOST_SHOWN)


def _table(word: str, trail: Sequence[_Stage]) -> Iterator[str]:
    rows = [("", word), *((str(x.rule), _some(x.after) or "nothing") for x in trail if x.changes)]
    widest = max(len(rule) for rule, _ in rows)
    yield from (f"  {rule:{widest}}  {strings}" for rule, strings in rows)
    if idle := sum(not stage.changes for stage in trail):
        yield f"  {counted(idle, 'other net')} left it as it was."
