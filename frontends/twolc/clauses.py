"""A grammar's rules together with their clauses, from which `lexfst explain` tells why a word is rejected.

A *clause* is one `Constraint` of compiler.py in the form of automata: what is forbidden, and at which sites.
"""

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.session import Session
from lexfst.frontends.twolc.compiler import Compiler
from lexfst.frontends.twolc.terms import Term
from lexfst.runtime.plumbing.diagnostics import Source
from lexfst.runtime.twolevel.clauses import Clause, RuleClauses
from lexfst.runtime.twolevel.rules import Rule


def make_clauses(source: Source, dialect: Dialect, session: Session) -> RuleClauses:
    compiler = Compiler(source, dialect, session)
    system = compiler.compile()

    def automaton(term: Term) -> Rule:
        return compiler.automata.language(term).as_rule("", len(system.pairs) + 1)

    clauses: list[Clause] = []
    for number, constraints in enumerate(compiler.constraints):
        terms = [term for c in constraints for term in (c.banned, c.sites, c.subrule.sites)]
        key = "clauses", compiler.alphabet.digest, *(term.digest for term in terms)
        automata = iter(session.cached(key, lambda terms=terms: list(map(automaton, terms))))  # type: ignore[misc]
        clauses += [
            Clause(number, c.kind, c.subrule.pairs, next(automata), next(automata), next(automata))
            for c in constraints
        ]
    return RuleClauses(system, tuple(clauses))
