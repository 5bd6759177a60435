"""Nets for the regular expressions of a lexc description."""

from functools import cached_property, reduce
from itertools import groupby
from pathlib import Path

from lexfst.frontends.lexc.syntax import Description, Insertion, Regex, Symbol, leaves_of
from lexfst.frontends.regex import evaluate
from lexfst.frontends.regex.syntax import Op, Operation
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets import algebra, relations
from lexfst.runtime.nets.algebra import Labels
from lexfst.runtime.nets.symbols import IDENTITY, SymbolTable
from lexfst.runtime.nets.transducer import Transducer, minimal, project
from lexfst.runtime.plumbing import limits


class Expressions:
    """Made once the table has the symbols of all plain entries, so that `?` and `~` see the whole alphabet."""

    def __init__(
        self, description: Description, regexes: list[Regex], table: SymbolTable, session: Session
    ) -> None:
        self.table = table
        self.files: dict[Insertion, Transducer] = {}
        self.defined: dict[str, Graph] = {}
        names: set[str] = set()
        for definition in description.definitions:
            self._learn(definition.regex, names, session)
            names.add(definition.name)
        for regex in regexes:
            self._learn(regex, names, session)
        for definition in description.definitions:
            with limits.blaming(f"the definition {definition.name}", definition.token.place):
                self.defined[definition.name] = minimal(self._net(definition.regex))

    def _learn(self, regex: Regex, defined: set[str], session: Session) -> None:
        for leaf in leaves_of(regex):
            if isinstance(leaf, Insertion):
                path = Path(leaf.file)
                beside = Path(leaf.token.source.name).parent / path
                self.files[leaf] = session.read_net(path if path.exists() else beside, leaf.token.place())
                for name in self.files[leaf].symbols:
                    self.table.add(name)
            elif leaf.name is not None and not (leaf.plain and leaf.name in defined):
                self.table.add(leaf.name)

    def graph(self, regex: Regex) -> Graph:
        return minimal(self._net(regex))

    @cached_property
    def _any_symbol(self) -> Graph:
        return algebra.pairs((label, label) for label in (IDENTITY, *self.table.ordinary()))

    def _label(self, regex: Regex) -> int | None:
        if (
            isinstance(regex, Symbol)
            and regex.name is not None
            and not (regex.plain and regex.name in self.defined)
        ):
            return self.table.labels[regex.name]
        return None

    def _pair(self, regex: Regex) -> Labels | None:
        """The labels, if the expression is just one pair."""
        crossed = isinstance(regex, Operation) and regex.op is Op.CROSS and len(regex.operands) == 2
        upper, lower = map(
            self._label, regex.operands if isinstance(regex, Operation) and crossed else (regex, regex)
        )
        return None if upper is None or lower is None else (upper, lower)

    def _net(self, regex: Regex) -> Graph:
        if pair := self._pair(regex):
            return algebra.pairs([pair])
        if isinstance(regex, Symbol):
            return self._any_symbol if regex.name is None else self.defined[regex.name]
        if isinstance(regex, Insertion):
            return self.files[regex].over(self.table)
        if regex.op not in (Op.CONCAT, Op.UNION):
            return self._apply(regex, [self._net(operand) for operand in regex.operands])
        parts = []  # a run of single pairs becomes one net at once
        for single, run in groupby(
            ((self._pair(item), item) for item in regex.operands), lambda item: bool(item[0])
        ):
            if not single:
                parts += [self._net(operand) for _, operand in run]
            else:
                pairs = [pair for pair, _ in run if pair]
                parts.append(algebra.pairs(pairs) if regex.op is Op.UNION else algebra.pairs(*([x] for x in pairs)))
        return algebra.union(parts) if regex.op is Op.UNION else algebra.concat(parts)

    def _apply(self, regex: Operation[Symbol | Insertion], nets: list[Graph]) -> Graph:
        match regex.op:
            case Op.CROSS:
                self._require_languages(regex, nets)
                if len(nets) > 2:
                    raise regex.token.error("a cross product has two sides, not more")
                return relations.cross(*nets)
            case Op.COMPOSE:
                return reduce(relations.compose, nets)
            case Op.INVERT:
                return algebra.invert(nets[0])
            case Op.UPPER | Op.LOWER:
                return project(nets[0], regex.op is Op.LOWER)
            case Op.WEIGHT:
                return algebra.weighted(nets[0], regex.weight)
            case Op.COMPLEMENT | Op.TERM_COMPLEMENT:
                self._require_languages(regex, nets)
        return evaluate.apply(regex.op, nets, self._any_symbol, regex.least, regex.most)

    def _require_languages(self, regex: Operation[Symbol | Insertion], nets: list[Graph]) -> None:
        if any(upper != lower for net in nets for upper, lower in net.labels()):
            hint = "Take one side of it with .u or .l."
            raise regex.token.error(f"'{regex.token.text}' needs a language, but its operand has pairs", hint)
