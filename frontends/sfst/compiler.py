"""Runs an SFST program, statement by statement.

A net is minimized before it is named or composed, unless it is *nearly minimal*: a large minimal net that has only
been joined to small ones. The left operand of `<>:<WB> $words$ <>:<WB> || $rules$` is an example. Minimizing it
would take long and gain next to nothing. The result is the same either way, since each operation depends only on
its operands' strings of pairs.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.session import Session
from lexfst.frontends.sfst.agreement import Agreement
from lexfst.frontends.sfst.composition_order import compose_all
from lexfst.frontends.sfst.lexicon import read_lexicon
from lexfst.frontends.sfst.ranges import Ranges, Step, undefined
from lexfst.frontends.sfst.rule_compiler import RuleCompiler
from lexfst.frontends.sfst.scanner import Folders
from lexfst.frontends.sfst.syntax import Expression, Operation, Pairs, Range, Reference, Statement, Strings, Word
from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.transducer import Transducer, minimal, project
from lexfst.runtime.plumbing import limits

_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_LARGE = 3000  # states
_MINIMAL_SHARE = 0.9  # a large net is nearly minimal if this share of its arcs is from one minimal net


class Settings(NamedTuple):
    lexicon_comments: bool  # % starts a comment in lexicon files
    format: str  # of the files that >> and --make write
    serialize: Callable[[Transducer], bytes]


class _Net(NamedTuple):
    graph: Graph
    minimal_arcs: int = 0  # the arcs of the largest minimal net that was copied into it


def run_program(statements: list[Statement], folders: Folders, settings: Settings, session: Session) -> Transducer:
    """The last statement is the result."""
    interpreter = _Interpreter(folders, settings, session)
    for statement in statements[:-1]:
        interpreter.run(statement)
    graph = interpreter.run(statements[-1])
    return Transducer(tuple(interpreter.table.names), graph)


def _minimized(graph: Graph) -> _Net:
    graph = minimal(graph)
    return _Net(graph, graph.arc_count)


def _joined(join: Callable[[list[Graph]], Graph], parts: list[_Net]) -> _Net:
    return _Net(join([part.graph for part in parts]), max(part.minimal_arcs for part in parts))


class _Interpreter:
    def __init__(self, folders: Folders, settings: Settings, session: Session) -> None:
        self.folders = folders
        self.settings = settings
        self.session = session
        self.agreement = Agreement()
        self.ranges = Ranges(self.agreement, session)
        self.table = self.ranges.table
        self.variables: dict[str, _Net] = {}
        self.lexicons: dict[Path, _Net] = {}
        self.has_weights = False  # weights can only come from a compiled net that the program reads
        self.empty: set[str] = set()  # the variables and files that the user has been told are empty
        self.uses_empty = False  # whether the current statement has used one of those

    def run(self, statement: Statement) -> Graph:
        target, value = statement
        token = target or value.token
        name = target.text if target and target.kind == "VARIABLE" else "this statement"
        self.uses_empty = self.agreement.is_used = False
        with limits.blaming(name, token.place):
            if isinstance(value, Range):
                self.define_set(token, self.ranges.symbols(value, token))
                return Graph()
            net = self.nearly_minimal(value)
            if self.agreement.used_in(net.graph):
                net = _minimized(self.agreement.expand(minimal(net.graph), token))
            elif not name.startswith("$") or name.startswith("$="):
                net = _minimized(net.graph)
            self.check_not_empty(net.graph, name if target else "the program", token, target is None)
            if target:
                self.assign(target, net)
        return net.graph

    def check_not_empty(self, graph: Graph, what: str, token: Token, is_result: bool) -> None:
        """Warn of an empty net. If it uses a net that was already reported as empty, warn only for the result."""
        if not graph.is_empty():
            self.empty.discard(token.text)
            return
        self.empty.add(token.text)
        if is_result or not self.uses_empty:
            hint = "No word can pass through it."
            self.session.warn("empty-net", f"{what} yields the empty net", token.place(), hint)

    def assign(self, target: Token, net: _Net) -> None:
        if target.kind == "ALPHABET":
            self.ranges.declared = net.graph.labels()
        elif target.kind == "FILE":
            data = self.settings.serialize(Transducer(tuple(self.table.names), net.graph))
            self.session.write(self.folders.working / target.text, data, target.place())
        elif target.text.startswith("$="):
            self.agreement.define(target, net.graph)
        else:
            self.variables[target.text] = net

    def define_set(self, name: Token, symbols: list[int]) -> None:
        if name.text.startswith("#="):
            self.agreement.define(name, symbols)
        else:
            self.ranges.sets[name.text] = symbols

    def nearly_minimal(self, node: Expression) -> _Net:
        """The minimal net, or one that is nearly so. A variable or a file is taken as it comes."""
        net = self.net(node)
        is_nearly_minimal = net.graph.states >= _LARGE and net.minimal_arcs >= net.graph.arc_count * _MINIMAL_SHARE
        if isinstance(node, Reference) or (
            is_nearly_minimal and not self.has_weights and not self.agreement.is_used
        ):
            return net
        return _minimized(net.graph)

    def operand(self, node: Expression, operator: Token) -> Graph:
        """The nearly minimal net of an operand. Warns if it has agreement variables, which stay placeholders."""
        graph = self.nearly_minimal(node).graph
        if self.agreement.used_in(graph):
            message = f"'{operator.text}' sees the name of an agreement variable, not its values"
            self.session.warn("agreement", message, operator.place(), "Assign the operand to a variable first.")
        return graph

    def minimal_operand(self, node: Expression | None, operator: Token) -> Graph:
        """Like `operand`, but minimal. An absent operand is the empty string."""
        return minimal(self.operand(node, operator)) if node else graph_ops.pairs()

    def expanded(self, node: Expression, operator: Token) -> Graph:
        """The minimal net, with its agreement variables replaced by each of their values."""
        return minimal(self.agreement.expand(self.net(node).graph, operator))

    def net(self, node: Expression) -> _Net:
        match node:
            case Word() | Pairs() | Strings():
                return _Net(graph_ops.pairs(*self.ranges.steps(node)))
            case Reference():
                return self.reference(node.token)
            case Operation():
                return self.operation(node)
            case _:
                return _Net(
                    RuleCompiler(self.ranges, self.session, self.minimal_operand, self.expanded).compile(node)
                )

    def reference(self, token: Token) -> _Net:
        self.uses_empty |= token.text in self.empty
        if token.kind == "VARIABLE":
            if token.text in self.agreement.labels:
                label = self.agreement.placeholder(token.text)
                return _Net(graph_ops.pairs([(label, label)]))
            if token.text not in self.variables:
                raise undefined(token, [*self.variables, *self.agreement.labels])
            return self.variables[token.text]
        path = self.folders.find(token.text, self.session)
        if token.kind == "NET":
            graph = self.session.read_net(path, token.place()).over(self.table)
            self.has_weights |= graph.is_weighted()
            return _Net(graph, graph.arc_count)
        if path not in self.lexicons:
            source = self.session.read_text(path, token.place())
            graph = read_lexicon(source, self.table, self.settings.lexicon_comments, self.session)
            self.lexicons[path] = _minimized(graph)
        return self.lexicons[path]

    def concatenation(self, operands: list[Expression]) -> _Net:
        parts: list[_Net] = []
        steps: list[Step] = []  # a run of symbols becomes one net at once
        for operand in operands:
            if isinstance(operand, Word | Pairs | Strings):
                steps += self.ranges.steps(operand)
                continue
            if steps:
                parts.append(_Net(graph_ops.pairs(*steps)))
                steps = []
            parts.append(self.net(operand))
        return _joined(graph_ops.concat, [*parts, _Net(graph_ops.pairs(*steps))] if steps or not parts else parts)

    def operation(self, node: Operation) -> _Net:
        token, op, (first, *others) = node
        if op == "":
            return self.concatenation(node.operands)
        if op == "|":
            return _joined(graph_ops.union, [self.net(operand) for operand in node.operands])
        if op == "||":
            return _minimized(compose_all([self.operand(operand, token) for operand in node.operands]))
        if op in _REPEATS:
            graph, minimal_arcs = self.net(first)
            return _Net(graph_ops.repeat(graph, *_REPEATS[op]), minimal_arcs)
        if op == "^_":
            return _Net(graph_ops.invert(self.net(first).graph))
        if op in ("^", "_"):
            return _Net(project(self.net(first).graph, lower=op == "^"))
        if op == "<<":
            return _Net(graph_ops.ignore(self.net(first).graph, self.net(others[0]).graph))
        result = self.minimal_operand(first, token)
        if op == "!":
            return _Net(graph_ops.subtract(graph_ops.any_string(self.ranges.alphabet(token)), result))
        for operand in others:
            result = (graph_ops.intersect if op == "&" else graph_ops.subtract)(
                minimal(result), self.minimal_operand(operand, token)
            )
        return _Net(result)
