"""One word on its way down a chain of nets, and the search for the rule that keeps it from a wanted form."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from lexfst.runtime.nets import graph_ops, net_ops
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN, SymbolTable, cut, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Place

_LONGEST_CHANGE = 3  # pairs, where a rule is tried outside its context
_MOST_GUESSED_STATES = 3000


class Rule(NamedTuple):
    """One net of the chain, be it a rule, a filter or a lexicon."""

    name: str
    place: Place | None
    net: Transducer
    flags_pass: bool  # where it is joined to the nets above it

    def __str__(self) -> str:
        return f"{self.name} ({self.place.file}:{self.place.line})" if self.place else self.name

    @property
    def is_lexicon(self) -> bool:
        """A rule copies the symbols that it does not know, and a lexicon does not."""
        return not self.net.has_unknowns()


class Stage(NamedTuple):
    """What has become of the word below a rule. None stands for strings without end."""

    rule: Rule
    net: Transducer  # from the word to here
    before: list[str] | None
    after: list[str] | None

    @property
    def changes(self) -> bool:
        return (self.before and sorted(self.before)) != (self.after and sorted(self.after))

    @property
    def loses(self) -> bool:
        return self.after == []


def _symbols(text: str, net: Transducer, lower: bool) -> list[str]:
    """The text, cut as that side of the net would cut it."""
    known = {pair[lower] for pair in net.pairs()}
    return cut(text, (name for name in known if name not in RESERVED and not parse_flag(name)))


class Word:
    def __init__(self, text: str, reader: Transducer) -> None:
        self.text = text
        self.symbols = _symbols(text, reader, lower=False)
        self._net = net_ops.string(self.symbols)

    def under(self, net: Transducer) -> Transducer:
        """The paths of the net that read the word."""
        return net_ops.compose(self._net, net, flag_is_epsilon=True)

    def forms(self, paths: Transducer) -> list[str]:
        labels = [paths.symbols.index(symbol) for symbol in self.symbols]
        return [text for text, _ in Lookup(paths, upward=False).exact(labels).outputs]

    def follow(self, chain: Sequence[Rule], since: Stage | None = None) -> Iterator[Stage]:
        """The stages, up to the one at which nothing is left."""
        net, strings = (since.net, since.after) if since else (self._net, [self.text])
        for rule in chain:
            below = net_ops.compose(net, rule.net, flag_is_epsilon=rule.flags_pass)
            # Nobody types a word's flags, so the first net that asks for some may add them.
            asks_for_flags = rule.is_lexicon or below.graph.is_empty()
            if asks_for_flags and not any(parse_flag(name) for pair in net.pairs() for name in pair):
                below = net_ops.compose(net, rule.net, flag_is_epsilon=True)
            stage = Stage(rule, below, strings, None if _is_endless(below) else self.forms(below))
            yield stage
            if stage.loses:
                return
            net, strings = below, stage.after


def _is_endless(net: Transducer) -> bool:
    """Whether a loop writes anything but flags."""
    if net.graph.topological_order() is not None:
        return False
    hidden = {label for label, name in enumerate(net.symbols) if parse_flag(name)}
    written = net.graph.relabelled(lambda _, lower: [(0, 0) if lower in hidden else (lower, lower)])
    return minimal(written).topological_order() is None


class BlockingRuleSearch:
    """Tries the rules of a trail one at a time, for a form that the word does not reach.

    Going up from the form gives, for each rule, the strings below it that would lead to the form. So each guess is
    tested by one small composition, and only a good one is followed down in full, with its flags.
    """

    def __init__(self, word: Word, trail: Sequence[Stage], wanted: str, whole: Transducer) -> None:
        self._word = word
        self._trail = trail
        self._wanted = wanted
        self._leading: dict[int, Transducer] = {}  # by the number of the rule above them
        flags = [name for name in whole.symbols if parse_flag(name)]
        symbols = _symbols(wanted, whole, lower=True)
        table = SymbolTable([*symbols, *flags])
        form = graph_ops.pairs(*([(table.labels[name],) * 2] for name in symbols))
        leading = Transducer(tuple(table.names), form.with_loops((table.labels[flag],) * 2 for flag in flags))
        with suppress(OverflowError), limits.limits(states=_MOST_GUESSED_STATES):
            for at in reversed(range(len(trail))):
                self._leading[at], rule = leading, trail[at].rule
                if rule.is_lexicon:
                    break
                leading = net_ops.project(net_ops.compose(rule.net, leading, rule.flags_pass), lower=False)

    def obstacles(self) -> Iterator[Stage]:
        """The rules without which the form would come out."""
        for at in sorted(self._leading):
            if at and self._trail[at].changes and self._leads_there(self._trail[at - 1], at):
                yield self._trail[at]

    def omissions(self) -> Iterator[Stage]:
        """The rules with which it would come out, if they made one more change whatever the context."""
        for at in sorted(self._leading):
            stage = self._trail[at]
            if not stage.rule.is_lexicon and stage.after is not None:
                loosened = net_ops.compose(stage.net, _one_change(stage.rule.net), stage.rule.flags_pass)
                if self._leads_there(stage._replace(net=loosened), at):
                    yield stage

    def _leads_there(self, stage: Stage, at: int) -> bool:
        """Whether the form would come out, if this stage stood in the place of the one with that number."""
        rest = [later.rule for later in self._trail[at + 1 :]]
        meeting = net_ops.compose(stage.net, self._leading[at], not rest or rest[0].flags_pass)
        if meeting.graph.is_empty():
            return False
        last = [stage._replace(net=meeting), *self._word.follow(rest, stage._replace(net=meeting))][-1]
        return self._wanted in self._word.forms(last.net)


def _one_change(rule: Transducer) -> Transducer:
    """Any string, in which one short stretch is changed by the pairs that the rule has."""
    changes = [pair for pair in rule.graph.labels() if pair[0] != pair[1] and UNKNOWN not in pair]
    copying = graph_ops.any_string((label, label) for label in range(IDENTITY, len(rule.symbols)))
    change = graph_ops.repeat(graph_ops.pairs(changes), 1, _LONGEST_CHANGE)
    return Transducer(rule.symbols, minimal(graph_ops.concat([copying, change, copying])))
