"""Runs an SFST program, statement by statement."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.session import Session
from lexfst.frontends.sfst import rules
from lexfst.frontends.sfst.agreement import FIRST_PLACEHOLDER, Agreement
from lexfst.frontends.sfst.cascade import compose_all
from lexfst.frontends.sfst.lexicon import read_lexicon
from lexfst.frontends.sfst.parser import parse_sfst
from lexfst.frontends.sfst.ranges import Ranges, undefined
from lexfst.frontends.sfst.scanner import Folders, scan
from lexfst.frontends.sfst.syntax import (
    Context,
    Expression,
    Operation,
    Pairs,
    Range,
    Reference,
    Replacement,
    Restriction,
    Statement,
    Strings,
    TwoLevel,
)
from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra
from lexfst.runtime.nets.algebra import Labels
from lexfst.runtime.nets.symbols import EPSILON
from lexfst.runtime.nets.transducer import Transducer, minimal, project
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source, listing

_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


class Settings(NamedTuple):
    lexicon_comments: bool  # % starts a comment in lexicon files
    format: str  # of the files that >> and --make write
    serialize: Callable[[Transducer], bytes]


def compile_program(source: Source, folders: Folders, settings: Settings, session: Session) -> Transducer:
    with session.stage(f"program {source.name}"):
        *statements, result = parse_sfst(scan(source, folders, session))
        machine = _Machine(folders, settings, session)
        for statement in statements:
            machine.run(statement)
        return Transducer(*machine.run(result))


class _Machine:
    def __init__(self, folders: Folders, settings: Settings, session: Session) -> None:
        self.folders = folders
        self.settings = settings
        self.session = session
        self.agreement = Agreement()
        self.ranges = Ranges(self.agreement, session)
        self.table = self.ranges.table
        self.variables: dict[str, Graph] = {}
        self.lexicons: dict[Path, Graph] = {}

    def run(self, statement: Statement) -> tuple[tuple[str, ...], Graph]:
        target, value = statement
        token = target or value.token
        with limits.blaming(token.text if token.kind == "variable" else "this statement", token.place):
            if isinstance(value, Range):
                self.define_set(token, self.ranges.symbols(value))
                return (), Graph()
            graph = self.graph(value)
            if token.kind != "variable" or not target or token.text.startswith("$="):
                graph = minimal(graph)
            if self.agreement.labels and any(max(pair) >= FIRST_PLACEHOLDER for pair in graph.labels()):
                graph = minimal(self.agreement.settle(graph, token))
        symbols = tuple(self.table.names)
        if not graph.arc_count and graph.is_empty():
            what = (
                token.text if token.kind == "variable" and target else "this statement" if target else "the program"
            )
            self.session.warn(
                "empty-net", f"{what} yields the empty net", token.place(), "No word can pass through it."
            )
        if target is None:
            pass
        elif target.kind == "alphabet":
            self.ranges.declared = graph.labels()
        elif target.kind == "file":
            data = self.settings.serialize(Transducer(symbols, graph))
            self.session.write(self.folders.working / target.text, data, target.place())
        elif target.text.startswith("$="):
            self.agreement.define(target, graph)
        else:
            self.variables[target.text] = graph
        return symbols, graph

    def define_set(self, name: Token, symbols: list[int]) -> None:
        if len(symbols) > limits.current().expansion * 64:
            raise limits.refusal("expansion", f"a 64th of the size of {name.text}", name.place())
        if name.text.startswith("#="):
            self.agreement.define(name, symbols)
        else:
            self.ranges.sets[name.text] = symbols

    def graph(self, node: Expression) -> Graph:
        """The minimal graph; a compiled net is taken as it comes, since it nearly always is."""
        return self.reference(node.token) if isinstance(node, Reference) else minimal(self.net(node))

    def net(self, node: Expression | None) -> Graph:
        match node:
            case None:
                return algebra.pairs()
            case Pairs():
                return algebra.pairs(self.ranges.pairs(node))
            case Strings():
                return algebra.pairs(*self.ranges.steps(node))
            case Reference():
                return self.reference(node.token)
            case Operation():
                return self.operation(node)
            case TwoLevel():
                return self.two_level(node)
            case Restriction():
                return self.restriction(node)
            case Replacement():
                return self.replacement(node)

    def reference(self, token: Token) -> Graph:
        if token.kind == "variable":
            if token.text in self.agreement.labels:
                return algebra.pairs([(self.agreement.labels[token.text],) * 2])
            if token.text not in self.variables:
                raise undefined(token, [*self.variables, *self.agreement.labels])
            return self.variables[token.text]
        path = self.folders.find(token.text)
        if token.kind == "net":
            return self.session.read_net(path, token.place()).over(self.table)
        if path not in self.lexicons:
            source = self.session.read_text(path, token.place())
            self.lexicons[path] = minimal(
                read_lexicon(source, self.table, self.settings.lexicon_comments, self.session)
            )
        return self.lexicons[path]

    def concatenation(self, operands: list[Expression]) -> Graph:
        parts: list[Graph] = []
        steps: list[list[Labels]] = []  # a run of symbols becomes one net at once
        for operand in operands:
            if isinstance(operand, Pairs):
                steps.append(self.ranges.pairs(operand))
            else:
                parts += [algebra.pairs(*steps), self.net(operand)] if steps else [self.net(operand)]
                steps = []
        return algebra.concat([*parts, algebra.pairs(*steps)] if steps else parts)

    def operation(self, node: Operation) -> Graph:
        token, op, (first, *others) = node
        if op == "":
            return self.concatenation(node.operands)
        if op == "|":
            return algebra.union([self.net(operand) for operand in node.operands])
        if op in _REPEATS:
            return algebra.repeat(self.net(first), *_REPEATS[op])
        if op == "^_":
            return algebra.invert(self.net(first))
        if op in ("^", "_"):
            return project(self.net(first), lower=op == "^")
        if op == "<<":
            return algebra.ignore(self.net(first), self.net(others[0]))
        if op == "||":
            return compose_all([self.plain(operand, token) for operand in node.operands])
        result = self.plain(first, token)
        if op == "!":
            return algebra.subtract(algebra.any_string(self.ranges.alphabet(token)), result)
        for operand in others:
            result = (algebra.intersect if op == "&" else algebra.subtract)(result, self.plain(operand, token))
        return result

    def plain(self, node: Expression | None, operator: Token) -> Graph:
        """The minimal net of an operand for which an agreement variable is just a strange symbol."""
        net = self.graph(node) if node else algebra.pairs()
        if self.agreement.used_in(net):
            message = f"'{operator.text}' sees the name of an agreement variable, not its values"
            self.session.warn("agreement", message, operator.place(), "Assign the operand to a variable first.")
        return net

    def context(self, context: Context, operator: Token) -> tuple[Graph, Graph]:
        return self.plain(context.left, operator), self.plain(context.right, operator)

    def require_in_alphabet(self, pairs: list[Labels], token: Token) -> None:
        missing = sorted(set(pairs) - {(EPSILON, EPSILON), *self.ranges.alphabet(token)})
        if missing := [pair for pair in missing if max(pair) < FIRST_PLACEHOLDER]:
            shown = listing(f"{self.name(upper)}:{self.name(lower)}" for upper, lower in missing)
            hint = "The rule can never produce it. Add it to the ALPHABET."
            self.session.warn("missing-pair", f"the alphabet lacks this rule's pair {shown}", token.place(), hint)

    def name(self, label: int) -> str:
        return self.table.names[label] if label else "<>"

    def two_level(self, node: TwoLevel) -> Graph:
        token, alphabet = node.token, self.ranges.alphabet(node.token)
        left = self.plain(node.context.left, token)
        pairs = self.ranges.pairs(node.centre)
        context = left, self.plain(node.context.right, token)
        self.require_in_alphabet(pairs, token)
        uppers = {upper for upper, _ in pairs}
        banned = [pair for pair in alphabet if pair[0] in uppers and pair not in pairs]
        if EPSILON in uppers and token.text != "=>":
            if any(map(algebra.accepts_empty_string, context)):
                raise token.error("an obligatory insertion needs a left and a right context that cannot be empty")
            banned.append((EPSILON, EPSILON))
        return self.arrows(token, algebra.pairs(pairs), lambda: algebra.pairs(banned), [context])

    def restriction(self, node: Restriction) -> Graph:
        alphabet, centre = self.ranges.alphabet(node.token), self.plain(node.centre, node.token)
        contexts = [self.context(context, node.token) for context in node.contexts]
        self.require_in_alphabet(centre.labels(), node.token)
        side = {"^": rules.UPPER, "_": rules.LOWER}.get(node.side)
        return self.arrows(node.token, centre, lambda: rules.rivals(centre, side, alphabet), contexts)

    def arrows(self, arrow: Token, centre: Graph, rivals: Callable[[], Graph], contexts: rules.Contexts) -> Graph:
        alphabet = self.ranges.alphabet(arrow)
        with limits.blaming("this rule", arrow.place, "rule_states"):
            halves = [rules.restrict(centre, contexts, alphabet)] if arrow.text.endswith("=>") else []
            halves += [rules.forbid(rivals(), contexts, alphabet)] if arrow.text.startswith("<=") else []
            return algebra.balanced(algebra.intersect, halves)

    def replacement(self, node: Replacement) -> Graph:
        token = node.token
        centre = minimal(self.agreement.settle(self.net(node.centre), token))
        alphabet = self.ranges.alphabet(token)
        context = node.context and self.context(node.context, token)
        if any(x != y for side in context or () for x, y in side.labels()):
            raise token.error(
                "the context of a replace rule may hold identity pairs only", "Take one side with ^ or _."
            )
        source = rules.REPLACE_SIDES[token.text][0]
        if algebra.accepts_empty_string(project(centre, source)):
            when = "never" if context else "only optionally"
            message = f"the empty string is among this rule's matches, but is {when} replaced"
            self.session.warn("empty-match", message, token.place(), "To insert, replace a neighbour: {n}:{en}.")
        for side, name in enumerate(("analysis", "surface")) if context else ():
            lost = {pair[side] for pair in centre.labels()} - {
                0,
                *(pair[side] for pair in alphabet),
            }
            if lost:
                message = f"the alphabet lacks {listing(map(self.name, sorted(lost)))} on its {name} side"
                self.session.warn(
                    "missing-pair", message, token.place(), "Words that this rule must change get no result."
                )
        with limits.blaming("this rule", token.place, "rule_states"):
            return rules.replace(token.text, centre, context, node.optional, alphabet)
