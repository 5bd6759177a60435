"""`RuleSet`, the public class of compiled two-level rules. It wraps the runtime's `RuleSystem`."""

from typing import TYPE_CHECKING

from lexfst._compiled import Compiled, Report
from lexfst._net import Net, Results, core_of
from lexfst.runtime.nets.symbols import EDGE, EMPTY, RESERVED, SymbolTable, cut, show_pair
from lexfst.runtime.nets.transducer import Transducer, chain
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error, listing, nearest
from lexfst.runtime.plumbing.work_log import WorkLog
from lexfst.runtime.twolevel import cascade, rule_archive
from lexfst.runtime.twolevel.compose_intersect import compose_intersect
from lexfst.runtime.twolevel.pair_languages import intersected
from lexfst.runtime.twolevel.pair_strings import Rejection, align_strings, rejections
from lexfst.runtime.twolevel.rules import OTHER_PAIR, Conflict, Rule, RuleSystem
from lexfst.runtime.twolevel.transition_table import transition_table

if TYPE_CHECKING:
    from pynini import Fst


class RuleSet(Compiled):
    """Parallel two-level rules, each its own automaton. Made by `compile_twolc` and `load`."""

    def __init__(self, system: RuleSystem, report: Report | None = None) -> None:
        self._system = system
        self._report = report or Report()

    def __len__(self) -> int:
        return len(self._system.grouped())

    def __rmatmul__(self, lexicon: "Net | Fst") -> Net:
        """`lexicon @ rules` is `compose(lexicon, rules)`."""
        log = WorkLog()
        result = cascade.apply_or_warn(core_of(lexicon), [self._system], log)
        return Net._of(result, Report(tuple(log.warnings), tuple(log.timings)))

    def __repr__(self) -> str:
        return f"<lexfst.RuleSet: {len(self)} rules over {len(self._system.pairs)} pairs>"

    @property
    def names(self) -> list[str]:
        return [parts[0].name for parts in self._system.grouped()]

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """The conflicts that the compiler found, resolved or not. A saved rule set does not keep them."""
        return self._system.conflicts

    @property
    def labels(self) -> list[str]:
        """The feasible pairs, spelt as in a grammar; `?` is any unknown symbol and `.#.` the word edge."""
        return [show_pair(pair) for pair in self._system.pairs]

    @property
    def declared(self) -> list[str]:
        """`labels` without the unknown symbol `?`. If the grammar has `#:0` for the word edge, `.#.` goes too."""
        implied = {"?", ".#."} if "#:0" in self.labels else {"?"}
        return [label for label in self.labels if label not in implied]

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """The states and arcs of each rule, counting an arc for each pair.

        A very large rule is kept as several automata, whose sizes are added up.
        """
        net_of = self._system.net_of
        return [
            (sum(part.graph.states for part in parts), sum(net_of(part).graph.arc_count for part in parts))
            for parts in self._system.grouped()
        ]

    @property
    def states(self) -> int:
        return sum(rule.graph.states for rule in self._system.rules)

    @property
    def arcs(self) -> int:
        return sum(arcs for _, arcs in self.sizes)

    def _rule(self, which: str | int) -> Rule:
        names = self.names
        index = names.index(which) if isinstance(which, str) and which in names else which
        if isinstance(index, int) and -len(names) <= index < len(names):
            first, *others = parts = self._system.grouped()[index]
            with limits.blaming(f'the rule "{first.name}"', name="rule_states"):
                return intersected(parts, first.name, len(self._system.pairs)) if others else first
        guess = nearest(str(which), names)
        hint = f'Did you mean "{guess}"?' if guess else f"The rules are: {listing(names)}."
        raise error(f'there is no rule "{which}"', hint=hint)

    def fst(self, rule: str | int) -> "Fst":
        """One rule, by name or index, as a `pynini.Fst` whose arcs are the feasible pairs."""
        return Net._of(self._system.net_of(self._rule(rule))).fst

    def table(self, rule: str | int) -> str:
        """One rule as a transition table with a column for each class of pairs that it treats alike."""
        return transition_table(self._rule(rule), self._system.pairs)

    def generate(self, lexical: str) -> Results[str]:
        """The surface forms that the rules allow for a lexical string."""
        table = SymbolTable()
        labels = [table.add(symbol) for symbol in cut(lexical, set(self._system.symbols) - {*RESERVED, EDGE})]
        word = Transducer(tuple(table.names), chain([(0, label)] for label in labels))
        with limits.blaming(f"the forms of '{lexical[:60]}'"):
            forms = Net._of(compose_intersect(word, self._system)).lookdown("")
        return Results(forms, forms.note.replace("''", f"'{lexical[:60]}'", 1))

    def test_pair(self, lexical: str, surface: str) -> list[Rejection]:
        """Run two aligned strings, with 0 for a gap, through every rule. An empty list means that all accept."""
        return rejections(self._system, align_strings(lexical, surface, self._system.symbols))

    def intersected(self, name: str = "all rules") -> "RuleSet":
        """The same rules as one, which may be very large."""
        with limits.blaming("the intersection of the rules", name="rule_states"):
            rule = intersected(self._system.rules, name, len(self._system.pairs))
        return RuleSet(self._system._replace(rules=(rule,)))

    def closed(self) -> "RuleSet":
        """The same rules, but rejecting any symbol that they do not know."""
        kept = [number for number, pair in enumerate(self._system.pairs) if pair != OTHER_PAIR]
        rules = tuple(rule._replace(labels=tuple(rule.labels[n] for n in kept)) for rule in self._system.rules)
        return RuleSet(self._system._replace(pairs=tuple(self._system.pairs[n] for n in kept), rules=rules))

    def inverted(self) -> "RuleSet":
        """The rules with their lexical and surface sides swapped."""
        pairs = tuple(pair if pair == (EDGE, EMPTY) else (pair[1], pair[0]) for pair in self._system.pairs)
        return RuleSet(self._system._replace(pairs=pairs, conflicts=()))

    def _serialize(self, format: str) -> tuple[bytes, list[Diagnostic]]:
        if format in ("openfst", "far"):
            return rule_archive.write_rules(self._system), []
        from lexfst.compat.formats import write_rules

        return write_rules(self._system, format)

    def _drawing(self, format: str, max_nodes: int, rule: str | int | None = None) -> bytes:
        from lexfst.compat.dot import draw_rule

        if rule is None and len(self) != 1:
            raise error("say which rule to draw", hint=f"The rules are: {listing(self.names)}.")
        return draw_rule(self._rule(0 if rule is None else rule), self.labels, format, max_nodes)

    def _symbol_names(self) -> tuple[str, ...]:
        return self._system.symbols
