"""Nets for the regular expressions of a lexc description."""

from collections.abc import Mapping

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.syntax import Description
from lexfst.frontends.regex import terms
from lexfst.frontends.regex.compiler import Compiler
from lexfst.frontends.regex.environment import Environment
from lexfst.frontends.regex.notation import lexc_notation
from lexfst.frontends.regex.syntax import Insertion, Op, Regex, first_token, leaves_of, operations_of
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import alphabets
from lexfst.runtime.nets.symbols import SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits


class Expressions:
    """Made once the table has the symbols of all plain entries, so that `?` and `~` see the whole alphabet."""

    def __init__(
        self,
        description: Description,
        regexes: list[Regex],
        table: SymbolTable,
        session: Session,
        dialect: Dialect,
        given: Mapping[str, Transducer] | None = None,
    ) -> None:
        """`given` has the definitions of a script that reads the lexicon; the lexicon's own shadow them."""
        self._table = table
        self._session = session
        self._environment = Environment()
        self._environment.flags_are_symbols = dialect.any_reads_flags
        self._environment.nets.update(given or {})
        self._notation = lexc_notation(dialect)
        self._compiler = Compiler(self._environment, dialect, session, self._notation)
        for definition in description.definitions:
            with limits.blaming(f"the definition {definition.name}", definition.token.place):
                self._learn(definition.regex)
                self._environment.nets[definition.name] = self._compiler.compile(definition.regex)
        for regex in regexes:
            self._learn(regex)

    def _learn(self, regex: Regex) -> None:
        """Put the expression's symbols in the table, in the order in which they are written."""
        nets, inserted = self._environment.nets, self._environment.inserted
        names: list[str] = []
        needs_compiling = any(node.op is Op.CALL for node in operations_of(regex))  # to know its symbols
        for leaf in leaves_of(regex):
            if not isinstance(leaf, Insertion):
                if leaf.name is not None:
                    names += nets[leaf.name].symbols if leaf.plain and leaf.name in nets else [leaf.name]
            elif leaf.kind == "re":
                needs_compiling = True
            else:
                inserted[leaf.kind, leaf.file] = terms.read_net(leaf, self._session, self._notation)
                names += inserted[leaf.kind, leaf.file].symbols
        if needs_compiling:
            with limits.blaming("this expression", first_token(regex).place):
                names += self._compiler.compile(regex).symbols
        for name in names:
            self._table.add(name)

    def graph(self, regex: Regex) -> Graph:
        net = self._compiler.compile(regex)
        return minimal(net.over(self._table) if net.has_unknowns() else alphabets.over(net, self._table))
