"""Terms: expressions with their names looked up and their function calls expanded.

After `define F(X) X X ;` the expression `F(a)` becomes the term for `a a`. Equal terms get the same key, wherever
they were written, so the compiler builds each just once.
"""

from collections.abc import Hashable, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.regex import parser, word_lists
from lexfst.frontends.regex.environment import Environment
from lexfst.frontends.regex.notation import Notation, refusal
from lexfst.frontends.regex.syntax import COMPOSING, Insertion, Node, Op, Regex, Symbol, is_pair_of_symbols
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets.symbols import EMPTY, Pair, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import counted, nearest

ANY = "?"
"""The key of the term for any symbol."""


_DEPENDING_ON_FLAGS = COMPOSING | {Op.COMPOSE, Op.CROSS, Op.COMPLEMENT}


class Term(NamedTuple):
    """An operation (`op` and `operands`), a `pair`, a finished `net` or a `shared` term. With none, it is `?`."""

    key: Hashable
    node: Regex
    operands: tuple["Term", ...] = ()
    op: Op | None = None
    pair: Pair | None = None
    net: Transducer | None = None
    shared: "Term | None" = None  # an argument or a call, which may be used many times over


Arguments = Mapping[str, Term]


class Resolver:
    """Turns syntax trees into terms. Keys are comparable only among the terms of one resolver."""

    def __init__(self, environment: Environment, notation: Notation, session: Session) -> None:
        self._environment = environment
        self._notation = notation
        self._session = session
        self._keys: dict[Hashable, int] = {}
        self._given: dict[Hashable, Term] = {}  # the latest net under each name
        self._calls: dict[Hashable, Term] = {}  # of the present expression
        self._earlier_calls = 0  # how many calls came before the outermost one that is being expanded
        self._entered: list[str] = []  # the functions and files that are being expanded

    def resolve(self, tree: Regex) -> Term:
        self._calls, self._entered = {}, []
        return self._term(tree, {})

    def _key(self, *parts: Hashable) -> int:
        return self._keys.setdefault(parts, len(self._keys))

    def _term(self, tree: Regex, arguments: Arguments) -> Term:
        if isinstance(tree, Symbol):
            name = tree.name
            if name is None:
                return Term(ANY, tree)
            if tree.plain and name in arguments:
                return arguments[name]
            if tree.plain and name in self._environment.nets:
                return self._finished(name, self._environment.nets[name], tree)
            return Term((name, name), tree, pair=(name, name))
        if isinstance(tree, Insertion):
            return self._insertion(tree)
        operands = tuple([self._term(operand, arguments) for operand in tree.operands])
        if tree.op is Op.CALL and not tree.token.text.startswith("_"):
            return self._call(tree, operands)
        if tree.op is Op.CROSS and len(operands) == 2:
            upper, lower = map(_string_of, operands)
            if upper is not None and lower is not None and not self._may_pass_flags(tree, upper + lower):
                # A shortcut for `{went}:{go}`, since a script may list thousands of such words.
                pairs = [Term(pair, tree, pair=pair) for pair in zip_longest(upper, lower, fillvalue=EMPTY)]
                return pairs[0] if len(pairs) == 1 else self._operation(Op.CONCAT, tree, tuple(pairs))
        return self._operation(tree.op, tree, operands)

    def _may_pass_flags(self, cross: Node, symbols: list[str]) -> bool:
        return self._environment.flag_is_epsilon and not is_pair_of_symbols(cross) and any(map(parse_flag, symbols))

    def _operation(self, op: Op, node: Node, operands: tuple[Term, ...]) -> Term:
        is_label = op is Op.CROSS and is_pair_of_symbols(node)
        details = node.least, node.most, node.weight, node.name, is_label, self._variables(op)
        return Term(self._key(op, details, *[term.key for term in operands]), node, operands, op)

    def _variables(self, op: Op) -> Hashable:
        """What an operation depends on besides its operands."""
        environment = self._environment
        if op in _DEPENDING_ON_FLAGS:
            return environment.flag_is_epsilon, environment.flags_are_symbols, environment.composer
        return tuple(environment.lists.items()) if op is Op.MERGE_LEFT or op is Op.MERGE_RIGHT else None

    def _finished(self, name: Hashable, net: Transducer, node: Regex) -> Term:
        known = self._given.get(name)
        if known is None or known.net is not net:
            known = self._given[name] = Term(self._key("net", len(self._keys)), node, net=net)
        return Term(known.key, node, net=net)

    def _shared(self, term: Term) -> Term:
        return term if term.op is None else Term(self._key("shared", term.key), term.node, shared=term)

    def _call(self, call: Node, operands: tuple[Term, ...]) -> Term:
        function = self._environment.functions.get((call.name, len(operands)))
        if function is None:
            failure = call.token.error(*self._no_function(call.name, len(operands)))
            is_no_call = "%" in call.token.text and len(operands) == 1
            raise refusal(failure, self._notation, "escapes_in_calls") if is_no_call else failure
        key = call.name, *(term.key for term in operands)
        if not self._entered:
            self._earlier_calls = len(self._calls)
        elif len(self._calls) - self._earlier_calls > limits.current().expansion:
            raise limits.refusal("expansion", f"the number of calls within {self._entered[0]}", call.token.place())
        if key not in self._calls:
            arguments = dict(zip(function.parameters, map(self._shared, operands), strict=True))
            self._calls[key] = self._inside(
                f"the function {call.name}/{len(operands)}", call.token, function.body, arguments
            )
        return self._calls[key]

    def _no_function(self, name: str, given: int) -> tuple[str, str]:
        """The message and the hint."""
        functions = self._environment.functions
        if counts := sorted(count for other, count in functions if other == name):
            wanted = " or ".join([*map(str, counts[:-1]), counted(counts[-1], "argument")])
            return f"the function '{name}' takes {wanted}, not {given}", ""
        meant = nearest(name, {other for other, _ in functions})
        hint = (
            f"Did you mean {meant}?" if meant else f"For {name} and then an optional part, put a blank before '('."
        )
        return f"there is no function '{name}'", hint

    def _inside(self, what: str, token: Token, body: Regex, arguments: Arguments) -> Term:
        if what in self._entered:
            raise token.error(f"{what} uses itself, so it would never end")
        if len(self._entered) >= limits.current().nesting:
            raise limits.refusal("nesting", what, token.place())
        self._entered.append(what)
        term = self._shared(self._term(body, arguments))
        self._entered.pop()
        return term

    def _insertion(self, leaf: Insertion) -> Term:
        name = leaf.kind, leaf.file
        if name in self._environment.inserted:
            return self._finished(name, self._environment.inserted[name], leaf)
        if name not in self._calls:
            if leaf.kind == "re":
                body = read_expression(leaf, self._notation, self._session)
                self._calls[name] = self._inside(f"the file '{leaf.file}'", leaf.token, body, {})
            else:
                self._calls[name] = self._finished(name, read_net(leaf, self._session, self._notation), leaf)
        return self._calls[name]


def _string_of(term: Term) -> list[str] | None:
    """The symbols of a term that is just a string of them."""
    pairs = [part.pair for part in (term.operands if term.op is Op.CONCAT else [term])]
    if all(pair and pair[0] == pair[1] for pair in pairs):
        return [pair[0] for pair in pairs if pair and pair[0] != EMPTY]
    return None


def _path_of(leaf: Insertion, session: Session) -> Path:
    """The file in the working folder, or else beside the source."""
    path = Path(leaf.file)
    return session.find(session.folder / path, Path(leaf.token.source.name).parent / path)


def read_expression(leaf: Insertion, notation: Notation, session: Session, path: Path | None = None) -> Regex:
    """The expression of `@re"file"`. `path` is that file, if the caller has found it."""
    source = session.read_text(path or _path_of(leaf, session), leaf.token.place())
    return parser.parse_whole(source, 0, notation._replace(in_lexc=False), session)


def read_net(leaf: Insertion, session: Session, notation: Notation, path: Path | None = None) -> Transducer:
    """The net of an insertion other than `@re"file"`. `path` is as for `read_expression`."""
    path, place = path or _path_of(leaf, session), leaf.token.place()
    if leaf.kind in ("txt", "stxt"):
        source = session.read_text(path, place)
        return word_lists.read_list(source, notation, session, spaced=leaf.kind == "stxt", inserted=True)
    return session.read_net(path, place)
