"""Planning the net of an expression.

The definitions and files that the expression refers to become the inputs of its step. So the step of `V -> 0 || C
_` has the steps of V and C as its inputs. plan.py explains steps and recipes.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.regex.compiler import Compiler
from lexfst.frontends.regex.environment import Environment, Function
from lexfst.frontends.regex.parser import parse_expression
from lexfst.frontends.regex.syntax import (
    Insertion,
    Op,
    Operation,
    Regex,
    Symbol,
    fingerprint,
    first_token,
    leaves_of,
    operations_of,
)
from lexfst.frontends.session import Session, digest
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.chain_prefixes import compose_resuming
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.expansion_limit import ExpansionLimit
from lexfst.frontends.xfst.files import Files
from lexfst.frontends.xfst.lint import UndefinedNames
from lexfst.frontends.xfst.plan import Plan, Step
from lexfst.frontends.xfst.state import State
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.composition import compose_over
from lexfst.runtime.nets.flag_harmonization import harmonized, have_flags
from lexfst.runtime.nets.symbols import RESERVED, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

_LONG_CHAIN = 4  # operands of .o.
_ON_COMPOSITION = ("flag-is-epsilon", "harmonize-flags", "xerox-composition")


@dataclass
class Scope:
    """The definitions, functions, files and lists that one expression refers to, and their state."""

    state: State
    nets: dict[str, Step] = field(default_factory=dict)
    functions: dict[tuple[str, int], Function] = field(default_factory=dict)
    inserted: dict[tuple[str, str], Step] = field(default_factory=dict)  # by kind and file
    lists: dict[str, tuple[str, ...]] = field(default_factory=dict)  # all lists if there is a merge, else none

    def inputs(self) -> list[Step]:
        return [*self.nets.values(), *self.inserted.values()]

    def recipe(self) -> Sequence[object]:
        """All that the result depends on, apart from the expression itself and the keys of the inputs."""
        functions = [(name, parameters, fingerprint(body)) for name, (parameters, body) in self.functions.items()]
        settings = [self.state.variables[name] for name in _ON_COMPOSITION]
        return list(self.nets), list(self.inserted), functions, self.lists, settings

    def step_of(self, tree: Regex) -> Step | None:
        """The step, if the expression is just a name or a file."""
        if isinstance(tree, Insertion):
            return self.inserted[tree.kind, tree.file]
        return self.nets.get(tree.name or "") if isinstance(tree, Symbol) and tree.plain else None


class BoundExpression(NamedTuple):
    """An expression with what its names stand for."""

    tree: Regex
    scope: Scope


class ExpressionSteps:
    def __init__(
        self,
        plan: Plan[State],
        files: Files,
        undefined_names: UndefinedNames,
        dialect: Dialect,
        session: Session,
        expansion: ExpansionLimit,
    ) -> None:
        self._expansion = expansion
        self._plan = plan
        self._files = files
        self._undefined_names = undefined_names
        self._dialect = dialect
        self._session = session
        self._environment = Environment()
        self._compiler = Compiler(self._environment, dialect, session)
        self._depth = 0  # of @re"file" inside @re"file"

    def plan(self, tree: Regex, state: State, title: str, token: Token) -> Step:
        self._undefined_names.use(tree, state.nets)
        scope = self._scope_of(tree, state)
        if isinstance(tree, Operation) and _is_long_chain(tree):
            return self._plan_chain(tree, scope, title, token)
        return self.plan_in(tree, scope, title, token)

    def _plan_chain(self, tree: Operation[Symbol | Insertion], scope: Scope, title: str, token: Token) -> Step:
        """Each operand is a step of its own, so the rules of one long expression are cached as definitions are."""
        links = []
        for operand in tree.operands:
            start = first_token(operand)
            own = self._scope_of(operand, scope.state, scope.inserted)
            links.append(self.plan_in(operand, own, f"rule {start.source.name}:{start.place().line}", start))
        recipe = "chain", self._dialect.name, *Scope(scope.state).recipe()

        def compose(nets: Sequence[Transducer], on_prefix: Callable[[int, Transducer], None]) -> Transducer:
            """Compose the end of the chain. The first of the `nets` may be the composition of several links."""
            places = [first_token(operand) for operand in tree.operands[-len(nets) :]]
            names: list[Regex] = [Symbol(f"link {number}", True, place) for number, place in enumerate(places)]
            inner = Scope(scope.state, {f"link {number}": links[0] for number in range(len(nets))})
            self._environment.on_prefix = on_prefix
            try:
                return self.evaluate(tree._replace(operands=tuple(names)), inner, nets)
            finally:
                self._environment.on_prefix = None

        work = partial(compose_resuming, compose, self._session, recipe, links)
        position = partial(_position_digest, [tree])
        return self._plan.step(
            title, token, recipe, links, work, position=position, expression=BoundExpression(tree, scope)
        )

    def plan_in(self, tree: Regex, scope: Scope, title: str, token: Token) -> Step:
        """Plan an expression, or a part of one, whose names are bound already."""
        if known := scope.step_of(tree):
            return known
        return self._plan.step(
            title,
            token,
            ("expression", self._dialect.name, fingerprint(tree), *scope.recipe()),
            scope.inputs(),
            lambda *nets: self.evaluate(tree, scope, nets),
            position=lambda: _position_digest([tree, *(function.body for function in scope.functions.values())]),
            expression=BoundExpression(tree, scope),
        )

    def whole_scope(self, state: State, command: Token) -> Scope:
        """A scope with every definition, for `compile-replace`, whose expressions are not known yet."""
        scope = Scope(state, dict(state.nets), state.overloads(state.functions), lists=dict(state.lists))
        self._expansion.handles(len(scope.nets) + len(scope.functions) + len(scope.lists), command)
        for function in scope.functions.values():
            self._bind_files(function.body, scope, {})
        return scope

    def evaluate(self, tree: Regex, scope: Scope, inputs: Sequence[Transducer]) -> Transducer:
        environment = self._environment
        environment.nets = dict(zip(scope.nets, inputs, strict=False))
        environment.inserted = dict(zip(scope.inserted, inputs[len(scope.nets) :], strict=True))
        environment.functions = scope.functions
        environment.lists = scope.lists
        is_epsilon, harmonizes, environment.flags_are_symbols = (
            bool(scope.state.variables[x]) for x in _ON_COMPOSITION
        )
        renames = harmonizes and not is_epsilon and CONVENTIONS[self._dialect.name].harmonizing_renames
        environment.flag_is_epsilon = scope.state.flags_pass and not renames
        environment.composer = self._harmonized if renames else None
        return self._compiler.compile(tree)

    def _harmonized(self, left: Transducer, right: Transducer) -> Transducer:
        matches_flags = self._environment.flags_are_symbols
        if not have_flags(left, right):
            return net_ops.compose(left, right, hide_flags=not matches_flags)
        left, right = harmonized(left, right)
        table = SymbolTable([*left.symbols, *right.symbols])
        covered = range(len(RESERVED), len(table.names)) if matches_flags else table.ordinary()
        return Transducer(tuple(table.names), compose_over(table, left, right, covered)).minimized()

    def _scope_of(self, tree: Regex, state: State, read: Mapping[tuple[str, str], Step] | None = None) -> Scope:
        """All that the expression refers to, itself or through the functions that it calls.

        If `tree` is part of a larger expression, `read` has the steps of the files that were read for that one.
        """
        scope = Scope(state)
        bodies = [Function((), tree)]
        for parameters, body in bodies:
            if body is not tree and read is None:
                self._undefined_names.use(body, state.nets, parameters)
            for name in _names_in(body):
                if name in state.nets and name not in parameters:
                    scope.nets[name] = state.nets[name]
            self._bind_files(body, scope, read or {})
            nodes = list(operations_of(body))
            if not scope.lists and any(node.op in (Op.MERGE_LEFT, Op.MERGE_RIGHT) for node in nodes):
                scope.lists = dict(state.lists)
                self._expansion.handles(len(scope.lists), first_token(tree))
            for signature, function in state.overloads(node.name for node in nodes if node.op is Op.CALL).items():
                if signature not in scope.functions:
                    scope.functions[signature] = function
                    bodies.append(function)
        return scope

    def _bind_files(self, tree: Regex, scope: Scope, read: Mapping[tuple[str, str], Step]) -> None:
        is_chain = isinstance(tree, Operation) and tree.op is Op.COMPOSE
        for leaf in leaves_of(tree):
            if isinstance(leaf, Insertion) and (file := (leaf.kind, leaf.file)) not in scope.inserted:
                scope.inserted[file] = read.get(file) or self._insertion(leaf, scope.state, is_chain)

    def _insertion(self, leaf: Insertion, state: State, is_operand: bool) -> Step:
        if leaf.kind in ("txt", "stxt"):
            return self._files.word_list(leaf.file, leaf.token, leaf.kind == "stxt", self._dialect, inserted=True)
        if leaf.kind != "re":
            return self._files.saved_net(leaf.file, leaf.token, self._dialect, is_operand)
        if self._depth >= limits.current().includes:
            raise limits.refusal("includes", f"the depth of files at '{leaf.file}'", leaf.token.place())
        source = self._files.script(leaf.file, leaf.token)
        self._depth += 1
        try:
            tree = parse_expression(source, 0, "", self._dialect, self._session)[0]
            return self.plan(tree, state, f"expression {source.name}", leaf.token)
        finally:
            self._depth -= 1


def _is_long_chain(tree: Operation[Symbol | Insertion]) -> bool:
    """Whether the tree is a chain of `.o.` that is worth a step for each operand.

    It is not if an operand has the form `~[A.u]` or `~[A.l]`. Composing with such an operand costs less than
    compiling it alone, so the chain stays one step.
    """
    negated = [
        link.operands[0] for link in tree.operands if isinstance(link, Operation) and link.op is Op.COMPLEMENT
    ]
    is_lazy = any(isinstance(node, Operation) and node.op in (Op.UPPER, Op.LOWER) for node in negated)
    return tree.op is Op.COMPOSE and len(tree.operands) >= _LONG_CHAIN and not is_lazy


def _names_in(tree: Regex) -> Iterator[str]:
    """The names that could be definitions. Called names too, so that an error can say if one names a net."""
    yield from (leaf.name for leaf in leaves_of(tree) if isinstance(leaf, Symbol) and leaf.plain and leaf.name)
    yield from (node.name for node in operations_of(tree) if node.op is Op.CALL)


def _position_digest(trees: Sequence[Regex]) -> bytes:
    tokens = [node.token for tree in trees for walk in (operations_of(tree), leaves_of(tree)) for node in walk]
    return digest([token.place() for token in tokens])
