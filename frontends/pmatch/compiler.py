"""From the statements of a pmatch script to its `Patterns`.

    Define Name  Alpha+ RC({.}) ;
    regex  Name | Ins(Number) ;

Compiling starts at TOP, and takes a definition only when it is needed. An expression is first *reduced*: each name,
file and call in it is compiled, and replaced by a leaf that stands for that net. Above, those are `Alpha`,
`RC({.})`, `Name` and `Ins(Number)`. What remains is an expression of the calculus, which `regex/` compiles.
"""

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import NamedTuple

from lexfst.frontends.dialects import HFST
from lexfst.frontends.pmatch import casing, constructs, syntax
from lexfst.frontends.pmatch.definitions import Definitions, word_of
from lexfst.frontends.pmatch.parser import parse_script
from lexfst.frontends.regex import terms
from lexfst.frontends.regex.compiler import Compiler
from lexfst.frontends.regex.environment import Environment
from lexfst.frontends.regex.notation import script_notation
from lexfst.frontends.regex.syntax import Insertion, Node, Op, Operation, Regex, Symbol, operation
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.nets import alphabets, net_ops, pmatch_symbols as control
from lexfst.runtime.nets.patterns import TOP, Patterns
from lexfst.runtime.nets.symbols import EMPTY
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.nets.weighted_minimization import without_heavier_twins
from lexfst.runtime.nets.word_patterns import between_separators
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Place, Source, error

_NOTATION = script_notation(HFST)
_OUTPUTS = {"EndTag": control.END_TAG, "Capture": control.CAPTURE, "Counter": control.COUNTER}
_LISTS = {"Lst": control.LIST, "Exc": control.EXCLUSION}

Arguments = Mapping[str, Regex]  # the reduced expression for each parameter


class _Callee(NamedTuple):
    """A net of the archive that `Ins` calls. A left context reads leftwards, so it calls the reversed net."""

    definition: str
    is_reversed: bool = False

    @property
    def name(self) -> str:
        """HFST cannot call the first net of an archive, so TOP is stored again under another name."""
        return self.definition + (" reversed" if self.is_reversed else " called" * (self.definition == TOP))


def compile_pmatch(source: Source, folder: Path, session: Session, flatten: bool = False) -> Patterns:
    """File names are relative to the folder. With `flatten`, `Ins(X)` is X itself, and no call."""
    with session.stage("parse"):
        definitions = Definitions(parse_script(source, folder, session), session)
    if TOP not in definitions.nets:
        raise error("the script does not say what to match", Place(source.name), "End it with 'regex NAME ;'.")
    with session.stage("patterns"):
        return _ScriptCompiler(definitions, folder, session, flatten).patterns()


class _ScriptCompiler:
    def __init__(self, definitions: Definitions, folder: Path, session: Session, flatten: bool) -> None:
        self._definitions = definitions
        self._folder = folder
        self._session = session
        self._flatten = flatten
        self._environment = Environment()
        self._environment.flags_are_symbols = False
        self._calculus = Compiler(self._environment, HFST, session, _NOTATION)
        self._leaves: dict[Hashable, Symbol] = {}  # for the definitions, files and calls that are compiled already
        self._entered: list[str] = []  # the definitions that are being compiled
        self._callees: dict[str, _Callee] = {}  # by their control symbols
        self._guards: dict[Hashable, int] = {}
        self._halves: tuple[Transducer, ...] = ()
        self._function_calls = 0

    def patterns(self) -> Patterns:
        token = self._definitions.nets[TOP].token
        nets = {TOP: self._net_of_definition(TOP, token)}
        with limits.blaming("the whole script", token.place):
            if self._definitions.variables["need-separators"] == "on" and constructs.needs_separators(nets[TOP]):
                nets[TOP] = between_separators(nets[TOP])
            while waiting := [callee for callee in self._callees.values() if callee.name not in nets]:
                for callee in waiting:
                    net = self._net_of_definition(callee.definition, token)
                    nets[callee.name] = self._reversed(net) if callee.is_reversed else net
            self._environment.nets.clear()
            table = alphabets.table_of(nets.values())
            for symbol in list(table.names):  # so that ? matches a symbol that only a list has
                for member in control.members_of(control.LIST, symbol) or ():
                    table.add(member)
            graphs = {
                name: without_heavier_twins(alphabets.over(net, table, hide_flags=True))
                for name, net in nets.items()
            }
        return Patterns(tuple(table.names), graphs, self._definitions.variables, self._halves)

    # Nets, and the leaves that stand for them

    def _leaf(self, net: Transducer, token: Token) -> Symbol:
        name = f"\0{len(self._environment.nets)}"  # no script can spell it
        self._environment.nets[name] = net
        return Symbol(name, True, token)

    def _net(self, reduced: Regex) -> Transducer:
        return self._calculus.compile(reduced)

    def _net_of_definition(self, name: str, token: Token) -> Transducer:
        return self._net(self._definition(name, token))

    def _definition(self, name: str, token: Token) -> Symbol:
        if name not in self._leaves:
            self._leaves[name] = self._inside(self._definitions.nets[name], {}, token)
        return self._leaves[name]._replace(token=token)

    def _inside(self, definition: syntax.Definition, arguments: Arguments, token: Token) -> Symbol:
        """Compile a definition, or a call of a function. `token` is where it is used."""
        if definition.name in self._entered:
            hint = f"Ins({definition.name}) may do that." if definition.parameters is None else ""
            raise token.error(f"'{definition.name}' uses itself, so it would never end", hint * (not self._flatten))
        if len(self._entered) >= limits.current().nesting:
            raise limits.refusal(
                "nesting", f"the chain of definitions that leads to '{definition.name}'", token.place()
            )
        self._entered.append(definition.name)
        with limits.blaming(f"'{definition.name}'", definition.token.place):
            net = self._net(self._reduced(definition.body, arguments))
        self._entered.pop()
        return self._leaf(net, token)

    # Reducing

    def _reduced(self, tree: Regex, arguments: Arguments) -> Regex:
        if isinstance(tree, Symbol):
            return self._named(tree, tree.name, arguments) if tree.plain and tree.name else tree
        if isinstance(tree, Insertion):
            return self._file(tree)
        if tree.op is Op.CALL:
            return self._call(tree, arguments)
        operands = [self._reduced(operand, arguments) for operand in tree.operands]
        if tree.op in (Op.COMPLEMENT, Op.CONTAIN):  # written out, so that their ? takes no flag or control symbol
            anything: Regex = operation(Op.REPEAT, [Symbol(None, False, tree.token)], tree.token)
            if tree.op is Op.COMPLEMENT:
                return operation(Op.MINUS, [anything, *operands], tree.token)
            return operation(Op.CONCAT, [anything, *operands, anything], tree.token)
        return tree._replace(operands=tuple(operands))

    def _named(self, symbol: Symbol, name: str, arguments: Arguments) -> Regex:
        if name in arguments:
            return arguments[name]
        if definition := self._definitions.nets.get(name):
            return (self._insertion if definition.is_called else self._definition)(name, symbol.token)
        if name in self._definitions.captures:
            return self._output(control.CAPTURED.symbol(name), symbol.token)
        if name in self._definitions.functions:
            raise symbol.token.error(f"'{name}' is a function", "Put its '(' directly behind its name.")
        return symbol._replace(plain=False)

    def _output(self, symbol: str, token: Token) -> Regex:
        return operation(Op.CROSS, [Symbol(EMPTY, False, token), Symbol(symbol, False, token)], token)

    def _insertion(self, name: str, token: Token) -> Symbol:
        return (
            self._definition(name, token) if self._flatten else Symbol(self._calling(_Callee(name)), False, token)
        )

    def _calling(self, callee: _Callee) -> str:
        symbol = control.CALL.symbol(callee.name)
        self._callees[symbol] = callee
        return symbol

    def _file(self, leaf: Insertion) -> Symbol:
        if (leaf.kind, leaf.file) not in self._leaves:
            path, session = self._folder / leaf.file, self._session
            notation = _NOTATION._replace(empty_line_is_word=False)
            if leaf.kind == "lexc":
                net = session.compile("lexc", session.read_text(path, leaf.token.place()))
            elif leaf.kind == "re":
                tree = terms.read_expression(leaf, notation, session, path)
                net = Compiler(Environment(), HFST, session).compile(tree)
            else:
                net = terms.read_net(leaf, session, notation, path)
            self._leaves[leaf.kind, leaf.file] = self._leaf(net.minimized(), leaf.token)
        return self._leaves[leaf.kind, leaf.file]._replace(token=leaf.token)

    def _call(self, call: Node, arguments: Arguments) -> Regex:
        name, token = call.name, call.token
        if name in _OUTPUTS:
            return self._output(_OUTPUTS[name].symbol(word_of(call)), token)
        if name == "Ins":
            return self._insertion(word_of(call), token)
        if name == "Lit":
            return call.operands[0]
        if name in ("Explode", "Implode"):
            text = "".join(self._text_of(operand, arguments) for operand in call.operands)
            letters = list(text) if name == "Explode" or not text else [text]
            return operation(Op.CONCAT, [Symbol(letter, False, token) for letter in letters], token)
        if name in syntax.SETS:
            if ("set", name) not in self._leaves:
                in_unicode = self._definitions.variables["unicode-character-classes"] == "on"
                self._leaves["set", name] = self._leaf(constructs.built_in_set(name, in_unicode), token)
            return self._leaves["set", name]._replace(token=token)
        if name in syntax.CASINGS:
            sides = casing.SIDES["".join(side.token.text for side in call.operands[1:])]
            return self._leaf(
                casing.recased(name, self._net(self._reduced(call.operands[0], arguments)), sides), token
            )
        return self._applied(call, [self._reduced(operand, arguments) for operand in call.operands])

    def _applied(self, call: Node, operands: list[Regex]) -> Regex:
        """A call whose operands are expressions, which have been reduced."""
        name, token = call.name, call.token
        if name in self._definitions.functions:
            return self._function(self._definitions.functions[name], operands, token)
        if name == syntax.SCOPE:
            parts = [self._output(control.ENTRY, token), *operands, self._output(control.EXIT, token)]
            return Operation(Op.CONCAT, tuple(parts), token, call.depth)
        if name in ("OR", "AND"):
            return call._replace(op=Op.UNION if name == "OR" else Op.CONCAT, operands=tuple(operands), name="")
        if name == "Interpolate":
            between = self._leaf(self._net(operands[0]), token)
            parts = [part for operand in operands[1:] for part in (between, operand)]
            return call._replace(op=Op.CONCAT, operands=tuple(parts[1:]), name="")
        if name == "Uncompose":
            self._keep_halves(call, operands[1:])
            return operands[0]
        net = self._net(operands[0])
        return self._leaf(self._context(call, net) if name in syntax.CONTEXTS else _symbol_set(call, net), token)

    def _function(self, function: syntax.Definition, operands: list[Regex], token: Token) -> Symbol:
        self._function_calls += 1
        if self._function_calls > limits.current().expansion:
            raise limits.refusal("expansion", "the number of calls of functions", token.place())
        values = [x if _spelling(x) is not None else self._leaf(self._net(x), x.token) for x in operands]
        return self._inside(function, dict(zip(function.parameters or (), values, strict=True)), token)

    def _text_of(self, operand: Regex, arguments: Arguments) -> str:
        """An operand of Explode or Implode: a string, or a name for one."""
        tree = operand
        if isinstance(tree, Symbol) and tree.plain:
            definition = self._definitions.nets.get(tree.name or "")
            tree = arguments.get(tree.name or "") or (definition.body if definition else tree._replace(plain=False))
        if (text := _spelling(tree)) is None:
            raise operand.token.unexpected("a string, or a name for one")
        return text

    def _keep_halves(self, call: Node, halves: list[Regex]) -> None:
        names = [operand.token.text for operand in call.operands[1:]]
        if self._halves and names != [half.name for half in self._halves]:
            raise call.token.error("an archive can keep the two halves of only one Uncompose")
        self._halves = tuple(self._net(half)._replace(name=name) for half, name in zip(halves, names, strict=True))

    # Contexts

    def _context(self, call: Node, net: Transducer) -> Transducer:
        if constructs.has_context(net):
            message = (
                f"this {call.name} holds another context, so it is no context itself, and its text is consumed"
            )
            self._session.warn("dead-rule", message, call.token.place(), "Take the inner context out.")
            return net
        if any(control.CAPTURED.name_in(symbol) for symbol in net.symbols):
            message = "within a context, the name of a captured text matches only the empty string"
            self._session.warn("dead-rule", message, call.token.place())
        net = self._reversed(net) if call.name.endswith("LC") else net
        key = (call.name, net.symbols, net.graph.records()) if call.name.startswith("N") else None
        return constructs.context(call.name, net, self._guards.setdefault(key, len(self._guards) + 1))

    def _reversed(self, net: Transducer) -> Transducer:
        """The net backwards, with calls of the reversed nets."""
        for symbol in [symbol for symbol in net.symbols if symbol in self._callees]:
            backwards = self._calling(self._callees[symbol]._replace(is_reversed=True))
            net = net_ops.substitute_symbol(net, symbol, [backwards])
        return net_ops.reverse(net)


def _symbol_set(call: Node, net: Transducer) -> Transducer:
    """`Sigma(X)`, `\\X`, `Lst(X)` and `Exc(X)`, which take only the alphabet of X."""
    symbols = constructs.text_symbols(net)
    if call.name == "Sigma" or (call.name == "Lst" and not symbols):
        return constructs.one_of(symbols)
    if call.name == syntax.TERM_COMPLEMENT or not symbols:
        return constructs.any_symbol_but(symbols)
    if odd := [symbol for symbol in symbols if "_" in symbol and symbol != "_"]:
        raise call.token.error(
            f"an archive cannot have '{odd[0]}' in {call.name}, as it holds '_'", "Use Sigma or \\."
        )
    return net_ops.symbol(control.listing(_LISTS[call.name], symbols))


def _spelling(tree: Regex) -> str | None:
    """The text of an expression that is just a symbol or a string in braces."""
    leaves = tree.operands if isinstance(tree, Operation) and tree.op is Op.CONCAT else [tree]
    names = [leaf.name if isinstance(leaf, Symbol) and not leaf.plain else None for leaf in leaves]
    return None if None in names else "".join(name for name in names if name and name != EMPTY)
