"""What a definition of a script, or a variable of a program, does to words.

The value of any expression at any point is found by compiling the text up to that point, with the expression
as its result. For the rule B in `define All Lexicon .o. A .o. B ;` the words that arrive are the value of
`Lexicon .o. A` just before that statement.
"""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from lexfst._net import Net
from lexfst.building.job import Job
from lexfst.building.preview import under_rules
from lexfst.editing.hover import SHOWN_OF_A_RULE, table, varied_pairs
from lexfst.editing.live_grammar import LiveGrammar
from lexfst.editing.name_index import Index
from lexfst.frontends.names import Calculus, Formula
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EPSILON, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing.diagnostics import counted, listing
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon

_LONGEST_WAY = 4  # definitions that are followed from a rule towards the lexicon
_LARGEST_RULE = 200_000  # arcs


class _Probe(NamedTuple):
    path: Path
    offset: int
    expression: str


class Prober:
    def __init__(self, grammar: LiveGrammar, index: Index, path: Path) -> None:
        self._grammar = grammar
        self._index = index
        self._unit = next(unit for unit in index.units if path in unit)

    def _names(self, path: Path) -> Calculus:
        names = self._index.files[path]
        assert isinstance(names, Calculus)
        return names

    def lines(self, path: Path, formula: Formula) -> list[str]:
        text, target = self._names(path).text, formula.target
        if target:  # whose value may come from the stack
            net = self._value(
                _Probe(path, formula.end + text.startswith(";", formula.end), text[target.start : target.end])
            )
        else:
            net = self._value(_Probe(path, formula.start, text[formula.body : formula.end]))
        if net is None:
            return []
        size = f"{counted(net.graph.states, 'state')}, {counted(net.graph.arc_count, 'arc')}"
        if all(upper == lower != UNKNOWN for upper, lower in net.graph.labels()):
            strings = [text or "the empty string" for text, _ in varied_pairs(net)]
            return [f"{size}. Some of its strings:", *strings] if strings else [f"{size}. It has no string."]
        is_small = net.graph.arc_count < _LARGEST_RULE
        changing = _changing(net) if is_small else net
        above = [self._value(probe) for probe in self._above(path, formula)] if is_small else []
        chain = [value for value in above if value is not None]
        if not chain or len(chain) < len(above):
            return [f"{size}. Some of its pairs:", *table(varied_pairs(changing))]
        arriving = under_rules(chain[0], chain[1:]).side(lower=True)
        words = PartialLexicon(arriving, [changing]).sample(10 * SHOWN_OF_A_RULE)
        changes = Net._of(under_rules(words.net, [net]))
        rows = [(word, changes.lookdown(word)) for word, _ in varied_pairs(words.net)]
        changed = [[word, listing(forms, 4)] for word, forms in rows if forms not in ([], [word])]
        if changed:
            return [f"{size}. Words that it changes:", *table(changed)]
        verdict = "It changes none" if words.is_hopeless else "It was not seen to change any"
        return [f"{size}. {verdict} of the words that reach it. It would change:", *table(varied_pairs(changing))]

    def _above(self, path: Path, formula: Formula) -> list[_Probe]:
        """The expressions that words pass before they reach what this statement defines, the first first."""
        found: list[_Probe] = []
        for _ in range(_LONGEST_WAY):
            use = self._first_use(path, formula)
            if use is None:
                break
            path, formula, chain = use
            found[:0] = [_Probe(path, formula.start, chain)] if chain else []
        return found

    def _first_use(self, path: Path, formula: Formula) -> tuple[Path, Formula, str] | None:
        """A later statement that composes the name, and what comes before it in the chain."""
        for file, mentions in self._index.mentions_of(formula.target.name, path).items() if formula.target else ():
            for mention in mentions if file in self._unit else ():
                around = [f for f in self._names(file).formulas if f.body <= mention.start < f.end]
                if around and (file != path or mention.start >= formula.end):
                    chain = self._names(file).chain_before(around[0], mention)
                    if chain is not None:
                        return file, around[0], chain
        return None

    def _value(self, probe: _Probe) -> Transducer | None:
        """None if the text up to there has errors."""
        main, names = self._unit[0], self._names(probe.path)
        texts = {probe.path: names.text[: probe.offset] + "\n"}
        while main not in texts:
            texts |= self._includer_of(list(texts)[-1])
        texts[main] += names.result_statement(probe.expression)

        def work(job: Job) -> Transducer | None:
            return self._grammar.compile_main(main, job)

        stage = self._grammar.stage(("probe", main))
        value: Transducer | None = stage.result(self._grammar.conditions, [main], work, texts=texts).value
        return value

    def _includer_of(self, path: Path) -> dict[Path, str]:
        """The first file of the unit that includes this one, up to there."""
        return next(
            {file: self._names(file).text[: link.end] + "\n"}
            for file in self._unit
            for link in self._names(file).links
            if link.spliced and self._index.target_of(link, self._unit[0], file) == path
        )


def _changing(net: Transducer) -> Transducer:
    """The paths with a pair whose sides differ.

    A two-level rule lets a whole alphabet of pairs through, so a symbol's only pair counts only if no other does.
    """
    labels = net.graph.labels()
    changes = [(upper, lower) for upper, lower in labels if upper != lower or upper == UNKNOWN]
    options = Counter(upper for upper, _ in labels)
    chosen = [(upper, lower) for upper, lower in changes if options[upper] > 1 or upper == EPSILON]
    anything, change = graph_ops.any_string(labels), graph_ops.pairs(chosen or changes)
    return net._replace(
        graph=minimal(graph_ops.intersect(net.graph, graph_ops.concat([anything, change, anything])))
    )
