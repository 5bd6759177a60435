"""What a definition of an xfst script, or a variable of an SFST program, does to words.

A rule is best shown by the words that reach it. Take the rule B in

    define All Lexicon .o. A .o. B ;

The words that reach B are the lower side of `Lexicon .o. A`, as it stands just before that statement. To get the
value of an expression at some point, the text is cut off at that point, a statement is added that makes the
expression the result, and this is compiled.
"""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from lexfst._net import Net
from lexfst.building.job import Job
from lexfst.building.preview import under_rules
from lexfst.editing.hover import SHOWN_OF_A_RULE, table, varied_pairs
from lexfst.editing.live_grammar import LiveGrammar
from lexfst.editing.name_index import NameIndex
from lexfst.frontends.names import DefinedExpression, ScriptNames
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EPSILON, UNKNOWN
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing.diagnostics import counted, listing
from lexfst.runtime.twolevel.partial_lexicon import PartialLexicon

_MOST_USES_FOLLOWED = 4  # a rule may be used in a definition that is used in another, and so on
_LARGEST_RULE = 200_000  # arcs; of a larger net only some pairs are shown


class _ExpressionAt(NamedTuple):
    """An expression, and the point of the text at which its value is wanted."""

    path: Path
    offset: int
    expression: str


class DefinitionEffects:
    def __init__(self, grammar: LiveGrammar, index: NameIndex, path: Path) -> None:
        self._grammar = grammar
        self._index = index
        self._unit = next(unit for unit in index.units if path in unit)

    def _names(self, path: Path) -> ScriptNames:
        names = self._index.files[path]
        assert isinstance(names, ScriptNames)
        return names

    def lines(self, path: Path, formula: DefinedExpression) -> list[str]:
        """The size of the statement's net, then its strings, its pairs, or the words that it changes."""
        text, target = self._names(path).text, formula.target
        if target:  # ask for the name after the statement, since `define X ;` takes its value from the stack
            net = self._value(
                _ExpressionAt(
                    path, formula.end + text.startswith(";", formula.end), text[target.start : target.end]
                )
            )
        else:
            net = self._value(_ExpressionAt(path, formula.start, text[formula.body : formula.end]))
        if net is None:
            return []
        size = f"{counted(net.graph.states, 'state')}, {counted(net.graph.arc_count, 'arc')}"
        if all(upper == lower != UNKNOWN for upper, lower in net.graph.labels()):
            strings = [text or "the empty string" for text, _ in varied_pairs(net)]
            return [f"{size}. Some of its strings:", *strings] if strings else [f"{size}. It has no string."]
        is_small = net.graph.arc_count < _LARGEST_RULE
        changing = _changing(net) if is_small else net
        above = [self._value(wanted) for wanted in self._applied_before(path, formula)] if is_small else []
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
        verdict = "It changes none" if words.has_no_words else "It was not seen to change any"
        return [f"{size}. {verdict} of the words that reach it. It would change:", *table(varied_pairs(changing))]

    def _applied_before(self, path: Path, formula: DefinedExpression) -> list[_ExpressionAt]:
        """The expressions that words pass through before they reach what this statement defines, in order."""
        found: list[_ExpressionAt] = []
        for _ in range(_MOST_USES_FOLLOWED):
            use = self._first_use(path, formula)
            if use is None:
                break
            path, formula, chain = use
            found[:0] = [_ExpressionAt(path, formula.start, chain)] if chain else []
        return found

    def _first_use(self, path: Path, formula: DefinedExpression) -> tuple[Path, DefinedExpression, str] | None:
        """The first later statement that composes the defined name, and the operands before the name."""
        for file, mentions in self._index.mentions_of(formula.target.name, path).items() if formula.target else ():
            for mention in mentions if file in self._unit else ():
                around = [f for f in self._names(file).formulas if f.body <= mention.start < f.end]
                if around and (file != path or mention.start >= formula.end):
                    chain = self._names(file).chain_before(around[0], mention)
                    if chain is not None:
                        return file, around[0], chain
        return None

    def _value(self, wanted: _ExpressionAt) -> Transducer | None:
        """The net of the expression. None if the text up to that point has errors."""
        main, names = self._unit[0], self._names(wanted.path)
        texts = {wanted.path: names.text[: wanted.offset] + "\n"}
        while main not in texts:
            texts |= self._includer_of(list(texts)[-1])
        texts[main] += names.result_statement(wanted.expression)

        def work(job: Job) -> Transducer | None:
            return self._grammar.compile_main(main, job)

        step = self._grammar.step(("probe", main))
        value: Transducer | None = step.result(self._grammar.conditions, [main], work, texts=texts).value
        return value

    def _includer_of(self, path: Path) -> dict[Path, str]:
        """The first file that includes this one, with its text up to the end of the including statement."""
        return next(
            {file: self._names(file).text[: link.end] + "\n"}
            for file in self._unit
            for link in self._names(file).links
            if link.is_included and self._index.target_of(link, self._unit[0], file) == path
        )


def _changing(net: Transducer) -> Transducer:
    """The paths of the net that change some symbol.

    A two-level rule lets every pair of its alphabet through, even one such as ^:0 that the rule is not about. So a
    pair that is the only one for its upper symbol does not count as a change, unless the net has no other changes.
    """
    labels = net.graph.labels()
    changes = [(upper, lower) for upper, lower in labels if upper != lower or upper == UNKNOWN]
    options = Counter(upper for upper, _ in labels)
    chosen = [(upper, lower) for upper, lower in changes if options[upper] > 1 or upper == EPSILON]
    anything, change = graph_ops.any_string(labels), graph_ops.pairs(chosen or changes)
    return net._replace(
        graph=minimal(graph_ops.intersect(net.graph, graph_ops.concat([anything, change, anything])))
    )
