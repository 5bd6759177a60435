"""An automaton for the words on which a rule acts."""

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.syntax import Op
from lexfst.frontends.session import Session
from lexfst.frontends.twolc.compiler import Compiler
from lexfst.frontends.twolc.terms import RuleOp, Term, combine, one_of
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.twolevel.pair_languages import PairLanguage, members
from lexfst.runtime.twolevel.rules import Rule


class RuleDomain:
    """The domain of `B:b <=> _ Vowel` is the set of pair strings that have B:b before a vowel."""

    def __init__(self, source: Source, dialect: Dialect, session: Session) -> None:
        self._compiler = Compiler(source, dialect, session)

    def forbids(self, number: int) -> bool:
        """Whether the rule of that number keeps its centre out of its contexts, rather than bringing it about."""
        return self._compiler.grammar.rules[number].arrow == "/<="

    def of_rule(self, number: int) -> Rule:
        """An automaton that accepts the domain of the rule with this number.

        If some centres of the rule change a symbol, the centres that change nothing, such as a:a, are left out.
        """
        pairs, automata = self._compiler.alphabet.pairs, self._compiler.automata
        subrules = [constraint.subrule for constraint in self._compiler.constraints[number]]
        changing = [s for s in subrules if any(pairs[n][0] != pairs[n][1] for n in members(s.pairs))]
        never = [Term(RuleOp.AVOID, [subrule.sites, subrule.centre]) for subrule in changing or subrules]
        untouched = combine(Op.INTERSECT, never or [Term(RuleOp.AVOID, [automata.all_sites, one_of(0)])])
        touched = PairLanguage.anything(self._compiler.alphabet.all) - automata.language(untouched)
        return touched.as_rule("", len(pairs))
