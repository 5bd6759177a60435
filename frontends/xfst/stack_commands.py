"""The commands that replace nets on the stack by a net made from them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.notation import other_notations, script_notation
from lexfst.frontends.regex.notes_on_operators import in_elimination
from lexfst.frontends.regex.parser import parse_expression
from lexfst.frontends.regex.syntax import Insertion, Op, Operation, Regex, Symbol, leaves_of, operation
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token, unescape
from lexfst.frontends.xfst import alphabet_commands, substitution
from lexfst.frontends.xfst.compile_replace import compile_replace
from lexfst.frontends.xfst.conventions import CONVENTIONS, Conventions
from lexfst.frontends.xfst.dialect_notes import have_same_paths, note_conventions
from lexfst.frontends.xfst.expression_steps import ExpressionSteps, Scope
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.frontends.xfst.syntax import Simple, Substitute, SubstituteDefined
from lexfst.runtime.nets.flag_elimination import eliminate_flags
from lexfst.runtime.nets.symbols import show_symbol
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.nets.twosided_flags import twosided_flags
from lexfst.runtime.plumbing.diagnostics import Source


class _Operator(NamedTuple):
    """A command that is an operator of the calculus, with the top net as its first operand."""

    op: Op
    operands: int | None = 1  # None is the whole stack
    details: dict[str, Any] | None = None


_OPERATORS = {
    "compose net": _Operator(Op.COMPOSE, None),
    "concatenate net": _Operator(Op.CONCAT, None),
    "intersect net": _Operator(Op.INTERSECT, None),
    "shuffle net": _Operator(Op.SHUFFLE, None),
    "union net": _Operator(Op.UNION, None),
    "crossproduct net": _Operator(Op.CROSS, 2),
    "ignore net": _Operator(Op.IGNORE, 2),
    "minus net": _Operator(Op.MINUS, 2),
    "invert net": _Operator(Op.INVERT),
    "reverse net": _Operator(Op.REVERSE),
    "negate net": _Operator(Op.COMPLEMENT),
    "upper-side net": _Operator(Op.UPPER),
    "lower-side net": _Operator(Op.LOWER),
    "zero-plus net": _Operator(Op.REPEAT),
    "one-plus net": _Operator(Op.REPEAT, details={"least": 1}),
    "optional net": _Operator(Op.REPEAT, details={"most": 1}),
    "close sigma": _Operator(Op.CALL, details={"name": "_close"}),
    "letter machine": _Operator(Op.CALL, details={"name": "_lm"}),
    "ambiguous upper": _Operator(Op.CALL, details={"name": "_ambdom"}),
    "extract ambiguous": _Operator(Op.CALL, details={"name": "_ambpart"}),
    "extract unambiguous": _Operator(Op.CALL, details={"name": "_unambpart"}),
}
_ON_ALPHABETS = {
    "sigma net": alphabet_commands.sigma_net,
    "label net": alphabet_commands.label_net,
    "compact sigma": alphabet_commands.compact_sigma,
}
_EDITS: dict[str, Callable[..., Transducer]] = {  # each takes the top net, and the command's arguments
    "twosided flag-diacritics": twosided_flags,
    "name net": lambda net, name: net._replace(name=name),
}
# After these commands, the net maps each word as it did before.
_KEEPING_WORDS = ("compact sigma", "twosided flag-diacritics", "eliminate flags", "eliminate flag", "name net")


class StackCommands:
    """Each method gives the state after its command."""

    def __init__(self, plan: Plan[State], expressions: ExpressionSteps, dialect: Dialect, session: Session) -> None:
        self._plan = plan
        self._expressions = expressions
        self._dialect = dialect
        self._conventions = CONVENTIONS[dialect.name]
        self._session = session

    def simple(self, command: Simple, state: State) -> State:
        token, arguments = command.token, [argument.text for argument in command.arguments]
        if token.kind in _OPERATORS:
            return self._operator(token, state)
        if token.kind in _ON_ALPHABETS:
            after = self._edit(token, state, [], partial(self._by_convention, token, _ON_ALPHABETS[token.kind]))
            stays = token.kind == "sigma net" and not self._conventions.sigma_net_pops
            return state.pushing(*after.top(token)) if stays else after
        if token.kind in _EDITS:
            return self._edit(token, state, arguments, lambda net: _EDITS[token.kind](net, *arguments))
        if token.kind.startswith("eliminate flag"):
            return self._edit(token, state, arguments, partial(self._without_flags, token, arguments or None))
        if token.kind.startswith("compile-replace"):
            return self._compile_replace(token, state)
        state.top(token)  # `minimize net` and the like only need a net to be there: it is minimal already
        return state

    def substitute(self, command: Substitute, state: State) -> State:
        token, new, old = command

        def work(net: Transducer) -> Transducer:
            self._check_escapes(token, net, old)
            if token.kind == "substitute label":
                return self._by_convention(token, partial(substitution.substitute_label, old=old, new=new), net)
            return substitution.substitute_symbol(net, old[0], [symbol for symbol, _ in new])

        return self._edit(token, state, [new, old], work)

    def substitute_defined(self, command: SubstituteDefined, state: State) -> State:
        token, name, old = command

        def work(net: Transducer, filler: Transducer) -> Transducer:
            self._check_escapes(token, net, [old])
            if substitution.is_refused(net, old, self._conventions):
                reason = f"some arc has {show_symbol(old)} on one side only"
                self._skipped(token, reason, "Compose the net with a replace rule instead.")
            return self._by_convention(token, partial(substitution.substitute_defined, old=old), net, filler)

        return self._edit(token, state, [old], work, [state.defined(name)])

    def _by_convention(self, token: Token, edit: Callable[..., Transducer], *nets: Transducer) -> Transducer:
        """Change a net as this dialect does, and note the dialects whose conventions would give another net."""
        result = edit(*nets, conventions=self._conventions)

        def differs(other: Conventions) -> bool:
            if token.kind == "sigma net" and not other.sigma_net_pops:
                return True
            with suppress(OverflowError):
                return not have_same_paths(result, edit(*nets, conventions=other))
            return True

        message = f"'{token.kind}' has one result here, but another"
        note_conventions(self._session, self._dialect, token, message, differs)
        return result

    def _without_flags(self, token: Token, features: Sequence[str] | None, net: Transducer) -> Transducer:
        notation = script_notation(self._dialect)
        result = eliminate_flags(net, features, either_side=True, as_foma=notation.disallows_possible_values)
        for difference in in_elimination(token, net) if other_notations(notation) else ():
            if not have_same_paths(result, eliminate_flags(net, features, either_side=True, as_foma=True)):
                difference.note(notation, self._session)
        return result

    def _check_escapes(self, token: Token, net: Transducer, operands: Sequence[str]) -> None:
        for name in () if self._conventions.operands_have_escapes else operands:
            if name not in net.symbols and unescape(name) in net.symbols:
                self._skipped(token, f"% is part of the symbol {name} here", f"Write {unescape(name)}.")

    def _skipped(self, token: Token, reason: str, hint: str) -> None:
        message = f"nothing is substituted in the {self._dialect.name} dialect, since {reason}"
        self._session.warn("skipped-substitution", message, token.place(), hint)

    def _edit(
        self,
        token: Token,
        state: State,
        recipe: Sequence[object],
        work: Callable[..., Transducer],
        further: Sequence[Step] = (),
    ) -> State:
        inputs, keeps_words = [*state.top(token), *further], token.kind in _KEEPING_WORDS
        recipe = token.kind, self._dialect.name, *recipe
        step = self._plan.step(
            _title(token), token, recipe, inputs, work, keeps_words=keeps_words, position=token.place
        )
        return state.pushing(step, instead_of=1)

    def _operator(self, token: Token, state: State) -> State:
        op, count, details = _OPERATORS[token.kind]
        steps = state.top(token, count or max(1, len(state.stack)))
        if count is None and len(steps) == 1:
            return state
        scope = Scope(state, {f"net {number}": step for number, step in enumerate(steps, 1)})
        operands: list[Regex] = [Symbol(name, True, token) for name in scope.nets]
        operator = token._replace(text=details["name"]) if op is Op.CALL and details else token
        tree: Operation[Symbol | Insertion] = operation(op, operands, operator, **details or {})
        return state.pushing(self._expressions.plan_in(tree, scope, _title(token), token), instead_of=len(steps))

    def _compile_replace(self, token: Token, state: State) -> State:
        scope, separator = self._expressions.whole_scope(state, token), "" if state.variables["retokenize"] else " "

        def work(net: Transducer, *defined: Transducer) -> Transducer:
            def compile_text(text: str) -> Transducer:
                source = Source(f"<{token.kind}>", f"{text}\n")
                tree = parse_expression(source, 0, "", self._dialect, self._session)[0]
                if any(isinstance(leaf, Insertion) for leaf in leaves_of(tree)):
                    raise token.error("it may not read a file")
                return self._expressions.evaluate(tree, scope, defined)

            return compile_replace(net, token.kind.endswith("lower"), compile_text, separator, token)

        return self._edit(token, state, [separator, *scope.recipe()], work, scope.inputs())


def _title(token: Token) -> str:
    place = token.place()
    return f"command {token.kind}, {place.file}:{place.line}"
