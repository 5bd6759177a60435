"""From the syntax tree of an expression to its net.

    compiler = Compiler(environment, dialect, session)
    net = compiler.compile(tree)

terms.py looks up the names, which turns the tree into a `Term`. Its operations are then built by:

    this module             composition, and the projections `.u` and `.l`
    rational_operators.py   concatenation, union and repetition
    rule_compiler.py        replace rules and restrictions
    operators.py            all others

notes_on_operators.py finds the terms for which another dialect would build another net.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, reduce
from typing import cast

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex import rational_operators
from lexfst.frontends.regex.complement import without_idle_flags
from lexfst.frontends.regex.environment import Environment, Setting
from lexfst.frontends.regex.notation import Difference, Notation, other_notations, script_notation
from lexfst.frontends.regex.notes_on_operators import CompiledTerm, differences, flag_in_complement
from lexfst.frontends.regex.syntax import Node, Op, Regex, first_token
from lexfst.frontends.regex.terms import Resolver, Term
from lexfst.frontends.session import Session
from lexfst.runtime.nets import composition_order, net_ops, one_sided_flags, size_bound
from lexfst.runtime.nets.symbols import parse_flag
from lexfst.runtime.nets.transducer import Transducer

_REMEMBERED_ARCS = 1_000_000  # 16 MB
_SUBSETS = (Op.INTERSECT, Op.MINUS)


class Compiler:
    """A compiler remembers the nets of recent subexpressions, so use one for a whole script or lexicon."""

    def __init__(
        self, environment: Environment, dialect: Dialect, session: Session, notation: Notation | None = None
    ) -> None:
        self.environment = environment
        self._dialect = dialect
        self._notation = notation or script_notation(dialect)
        self._session = session
        self._resolver = Resolver(environment, self._notation, session)
        self._recent: dict[Hashable, Transducer] = {}  # the least recently used comes first
        self._recent_arcs = 0
        self._whole: Term | None = None  # the present expression
        self._shared: dict[Hashable, Transducer] = {}  # kept while the present expression may need them
        self._notes_dialects = bool(other_notations(self._notation))
        self._differences: list[Difference] = []  # in the present expression
        self._differences_met = 0  # in all expressions so far

    def compile(self, tree: Regex) -> Transducer:
        """The minimal net."""
        try:
            self._whole = self._resolver.resolve(tree)
            return self._net(self._whole)
        finally:
            self._whole = None
            self._shared.clear()
            for difference in self._differences:
                difference.note(self._notation, self._session)
            self._differences.clear()

    def compose(self, nets: Sequence[Transducer]) -> Transducer:
        """The composition of a chain, under the environment's variables."""
        return self._chain(nets).minimized()

    @cached_property
    def _flag_matching_compiler(self) -> "Compiler":
        return Compiler(self.environment, self._dialect, self._session, self._notation._replace(hides_flags=False))

    def _chain(self, nets: Sequence[Transducer], on_prefix: composition_order.OnPrefix | None = None) -> Transducer:
        environment = self.environment
        if environment.composer:
            return reduce(environment.composer, nets)
        setting = Setting(self._notation, environment)
        return setting.chain(nets, environment.flag_is_epsilon, not environment.flags_are_symbols, on_prefix)

    def _net(self, term: Term) -> Transducer:
        if term.net and term.net.graph.is_minimal:
            return term.net
        if term.shared:
            if term.key not in self._shared:
                self._shared[term.key] = self._net(term.shared)
            return self._shared[term.key]
        net = self._recent.pop(term.key, None)
        if net is None:
            met = self._differences_met
            net = self._built(term)
            if self._differences_met > met:  # do not remember it: its next use must draw the note again
                return net
            self._recent_arcs += net.graph.arc_count
        self._recent[term.key] = net
        while self._recent_arcs > _REMEMBERED_ARCS:
            self._recent_arcs -= self._recent.pop(next(iter(self._recent))).graph.arc_count
        return net

    def _built(self, term: Term) -> Transducer:
        notation = self._notation
        if term.net:
            return term.net.minimized()
        if term.op is Op.COMPOSE:
            return self._composition(term).minimized(uses_up=True)
        if term.op in (Op.UPPER, Op.LOWER):
            return self._side(term).minimized()
        if term.op is Op.COMPLEMENT and notation.hides_flags and not notation.complements_lack_flags:
            return self._flag_matching_compiler._built(term)  # so that ~[?* FLAG ?*] has no flag at all
        if self._notes_dialects and term.op is not None:
            return self._built_and_compared(term)
        net = self._applied(term, self._net, notation)
        return without_idle_flags(net) if notation.subsets_forget_flags and term.op in _SUBSETS else net

    def _applied(self, term: Term, net_of: Callable[[Term], Transducer], notation: Notation) -> Transducer:
        """Apply the term's operator to the nets of its operands."""
        if term.op is None or term.op in rational_operators.OPERATORS:
            return rational_operators.joined(term, net_of, notation.hides_flags)
        from lexfst.frontends.regex import operators, rule_compiler  # 6 ms, which most lexicons can do without

        if term.op in (Op.REPLACE, Op.RESTRICT):
            rules = rule_compiler.RuleCompiler(net_of, notation, self._session)
            return rules.replacement(term) if term.op is Op.REPLACE else rules.restriction(term)
        nets = [net_of(operand) for operand in term.operands]
        return operators.apply(cast(Node, term.node), nets, Setting(notation, self.environment))

    def _built_and_compared(self, term: Term) -> Transducer:
        """Build the term, and record whether another dialect would build another net."""
        operands: dict[Hashable, Transducer] = {}

        def net_of(part: Term) -> Transducer:
            if part.key not in operands:
                operands[part.key] = self._net(part)
            return operands[part.key]

        def recompile(notation: Notation) -> Transducer:
            return self._session.with_own_journal(lambda: self._applied(term, net_of, notation))[0]

        before = len(self._differences)
        net = self._applied(term, net_of, self._notation)
        if term.op is Op.COMPLEMENT:
            # HFST's complement has no flags at all, so it does not matter which flags the operand's `?` matches.
            inner = self._differences[before:]
            self._differences[before:] = [found for found in inner if found.choice != "hides_flags"]
        compiled = CompiledTerm(term, net, operands.values(), net_of, recompile)
        found = list(differences(compiled, self._notation, self.environment))
        self._differences += found
        self._differences_met += len(found)
        return net

    def _composition(self, term: Term) -> Transducer:
        """The net of a chain of `.o.`, not yet minimized."""
        nets: list[Transducer] = []
        on_prefix = self.environment.on_prefix if term is self._whole else None
        for operand in term.operands:
            if nets and self._is_exclusion(operand):
                nets, on_prefix = [self._excluding(self.compose(nets), operand)], None
            else:
                nets.append(
                    composition_order.minimized_if_cheap(operand.net) if operand.net else self._net(operand)
                )
        if self._notes_dialects and self.environment.flag_is_epsilon:
            self._note_lone_flag(term, nets)
        result = self._chain(nets, on_prefix)
        if result.graph.shortest_path() is None:
            self._warn_of_emptiness(term)
        return result

    def _note_lone_flag(self, term: Term, nets: Sequence[Transducer]) -> None:
        if flag := next(filter(None, map(one_sided_flags.lone_flag, nets)), None):
            message = f"'.o.' leaves {flag} on one side of its arcs here, but copies or drops it"
            self._differences.append(Difference("settles_lone_flags", term.node.token, message))
            self._differences_met += 1

    def _is_exclusion(self, term: Term) -> bool:
        """Whether the term is `~[A.u]` or `~[A.l]`, and flags are symbols like any other."""
        environment = self.environment
        return (
            term.op is Op.COMPLEMENT
            and term.operands[0].op in (Op.UPPER, Op.LOWER)
            and environment.flags_are_symbols
            and not environment.flag_is_epsilon
            and not environment.composer
        )

    def _excluding(self, net: Transducer, complement: Term) -> Transducer:
        """`net .o. ~[A.u]` or `net .o. ~[A.l]`, made without building the complement."""
        banned = self._banned(complement.operands[0])
        kept = net_ops.exclude(net, banned)
        if not (self._notation.complements_lack_flags or self._notes_dialects):
            return kept
        flags = set(filter(parse_flag, banned.symbols)).intersection(lower for _, lower in kept.pairs())
        if flags and self._notes_dialects:
            self._differences.append(flag_in_complement(complement.node.token, min(flags)))
            self._differences_met += 1
        elif flags:
            graph = kept.graph.relabelled(lambda *pair: [] if kept.symbols[pair[1]] in flags else [pair])
            return kept._replace(graph=graph).minimized()
        return kept

    def _side(self, term: Term) -> Transducer:
        """`A.u` or `A.l`, not yet determinized.

        If A is a composition, it is not determinized either: that may cost far more than determinizing one side of
        it.
        """
        whole = term.operands[0]
        net = self._composition(whole) if whole.op is Op.COMPOSE else self._net(whole)
        return net.side(lower=term.op is Op.LOWER)

    def _banned(self, term: Term) -> Transducer:
        """Like `_side`, for a caller that ignores the weights.

        In `[A .o. B .o. C].l` only the lower side of `A .o. B` matters. That side may be much simpler than the
        whole, so it is taken before C is composed.
        """
        whole = term.operands[0]
        if term.op is Op.UPPER or whole.op is not Op.COMPOSE:
            return self._side(term)
        *head, last = map(self._net, whole.operands)
        written = self._chain(head).side(lower=True).unweighted()
        return self._chain([written._replace(graph=size_bound.simplified(written.graph)), last]).side(lower=True)

    def _warn_of_emptiness(self, term: Term) -> None:
        nets = [self._net(operand) for operand in term.operands]
        if not any(net.graph.is_empty() for net in nets):
            so_far, at = nets[0], 0
            while not so_far.graph.is_empty():
                at += 1
                so_far = self.compose([so_far, nets[at]])
            message = (
                "the composition is empty from here on: this part reads nothing that the parts before it write"
            )
            hint = "Compare the lower side of what comes before with the upper side of this part."
            self._session.warn("empty-net", message, first_token(cast(Node, term.node).operands[at]).place(), hint)
