"""Following one word through a chain of composed nets, and finding the rule that keeps it from a wanted form.

    Lexicon .o. Voicing .o. Cleanup        kitap+N+Acc -> kitap^I -> kitab^I -> kitabı

Each net of the chain is a `Rule`. `Word.follow` gives a `Stage` for each: the strings before and after that net.
If the wanted form does not come out at the end, `BlockingRuleSearch` looks for one rule that is to blame.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from lexfst.runtime.nets import graph_ops, net_ops
from lexfst.runtime.nets.lookup import Lookup
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN, SymbolTable, cut, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Place

_LONGEST_CHANGE = 3  # the most pairs in a change that is tried outside its rule's context
_MOST_GUESSED_STATES = 3000


class Rule(NamedTuple):
    """One net of the chain, be it a rule, a filter or a lexicon."""

    name: str
    place: Place | None
    net: Transducer
    flags_pass: bool  # whether flags count as epsilon when this net is composed with those before it

    def __str__(self) -> str:
        return f"{self.name} ({self.place.file}:{self.place.line})" if self.place else self.name

    @property
    def is_lexicon(self) -> bool:
        """A rule copies the symbols that it does not know, and a lexicon does not."""
        return not self.net.has_unknowns()


class Stage(NamedTuple):
    """The word's strings before and after one rule. None stands for infinitely many strings."""

    rule: Rule
    net: Transducer  # maps the word to the strings after this rule
    before: list[str] | None
    after: list[str] | None

    @property
    def changes(self) -> bool:
        return (self.before and sorted(self.before)) != (self.after and sorted(self.after))

    @property
    def loses(self) -> bool:
        return self.after == []


def _symbols(text: str, net: Transducer, lower: bool) -> list[str]:
    """Split the text into the symbols of one side of the net."""
    known = {pair[lower] for pair in net.pairs()}
    return cut(text, (name for name in known if name not in RESERVED and not parse_flag(name)))


class Word:
    """The word to follow. It is split into the symbols of the upper side of `reader`."""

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
        """A stage for each rule, up to the first that has no output. With `since`, go on from that stage."""
        net, strings = (since.net, since.after) if since else (self._net, [self.text])
        for rule in chain:
            below = net_ops.compose(net, rule.net, flag_is_epsilon=rule.flags_pass)
            # The user's word has no flags in it. So the first net that needs flags in its input may insert them.
            asks_for_flags = rule.is_lexicon or below.graph.is_empty()
            if asks_for_flags and not any(parse_flag(name) for pair in net.pairs() for name in pair):
                below = net_ops.compose(net, rule.net, flag_is_epsilon=True)
            stage = Stage(rule, below, strings, None if _is_endless(below) else self.forms(below))
            yield stage
            if stage.loses:
                return
            net, strings = below, stage.after


def _is_endless(net: Transducer) -> bool:
    """Whether the net has infinitely many outputs: whether some cycle writes a symbol that is no flag."""
    if net.graph.topological_order() is not None:
        return False
    hidden = {label for label, name in enumerate(net.symbols) if parse_flag(name)}
    written = net.graph.relabelled(lambda _, lower: [(0, 0) if lower in hidden else (lower, lower)])
    return minimal(written).topological_order() is None


class BlockingRuleSearch:
    """Finds the rules that keep a word from a wanted form, by changing one rule at a time.

    It first works backwards from the form. For each rule, that gives the outputs which the later rules would turn
    into the form. A change to a rule can then be tested by one small composition with those outputs. Only a change
    that passes is followed through the rest of the chain, with its flags.
    """

    def __init__(self, word: Word, stages: Sequence[Stage], wanted: str, whole: Transducer) -> None:
        self._word = word
        self._stages = stages
        self._wanted = wanted
        self._leading_to_form: dict[int, Transducer] = {}  # a rule's index -> its outputs that lead there
        flags = [name for name in whole.symbols if parse_flag(name)]
        symbols = _symbols(wanted, whole, lower=True)
        table = SymbolTable([*symbols, *flags])
        form = graph_ops.pairs(*([(table.labels[name],) * 2] for name in symbols))
        leading = Transducer(tuple(table.names), form.with_loops((table.labels[flag],) * 2 for flag in flags))
        with suppress(OverflowError), limits.limits(states=_MOST_GUESSED_STATES):
            for at in reversed(range(len(stages))):
                self._leading_to_form[at], rule = leading, stages[at].rule
                if rule.is_lexicon:
                    break
                leading = net_ops.project(net_ops.compose(rule.net, leading, rule.flags_pass), lower=False)

    def rules_that_interfere(self) -> Iterator[Stage]:
        """The rules without which the form would come out."""
        for at in sorted(self._leading_to_form):
            if at and self._stages[at].changes and self._leads_there(self._stages[at - 1], at):
                yield self._stages[at]

    def rules_that_should_apply(self) -> Iterator[Stage]:
        """The rules that would make the form come out if they made one more change, whatever its context."""
        for at in sorted(self._leading_to_form):
            stage = self._stages[at]
            if not stage.rule.is_lexicon and stage.after is not None:
                loosened = net_ops.compose(stage.net, _one_change(stage.rule.net), stage.rule.flags_pass)
                if self._leads_there(stage._replace(net=loosened), at):
                    yield stage

    def _leads_there(self, stage: Stage, at: int) -> bool:
        """Whether the form would come out if `stage` replaced the stage at the index `at`."""
        rest = [later.rule for later in self._stages[at + 1 :]]
        meeting = net_ops.compose(stage.net, self._leading_to_form[at], not rest or rest[0].flags_pass)
        if meeting.graph.is_empty():
            return False
        last = [stage._replace(net=meeting), *self._word.follow(rest, stage._replace(net=meeting))][-1]
        return self._wanted in self._word.forms(last.net)


def _one_change(rule: Transducer) -> Transducer:
    """A net that copies any string, except that it changes one short part by the rule's own pairs."""
    changes = [pair for pair in rule.graph.labels() if pair[0] != pair[1] and UNKNOWN not in pair]
    copying = graph_ops.any_string((label, label) for label in range(IDENTITY, len(rule.symbols)))
    change = graph_ops.repeat(graph_ops.pairs(changes), 1, _LONGEST_CHANGE)
    return Transducer(rule.symbols, minimal(graph_ops.concat([copying, change, copying])))
