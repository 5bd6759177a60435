"""From a lexc description to a net: a trie for each lexicon, whose entries end at the next one's root.

    LEXICON Root   cat N ;  cow N ;      (Root) -c-> . -a-> . -t-> (N)  -s-> (#)
    LEXICON N      s # ;    # ;                      ' -o-> . -w-> (N)  -0-> (#)

Minimizing that graph gives the net.
"""

from array import array
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.dialect_notes import note_foma_differences, with_dialect_hints
from lexfst.frontends.lexc.expression_compiler import Expressions
from lexfst.frontends.lexc.forms import NAMED_ZEROS, speller_for
from lexfst.frontends.lexc.lexicon import Lexicon
from lexfst.frontends.lexc.lint_entries import lint
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import WORD_END, Description, Located, Section
from lexfst.frontends.regex.syntax import Regex
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.algebra.trie import Trie
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import graph_ops
from lexfst.runtime.nets.symbols import EPSILON, RESERVED, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer, minimal
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import LexfstError, Source

if TYPE_CHECKING:
    from lexfst.frontends.lexc.trace import Tracer

_MANY_LOOPS = 8


def compile_lexc(
    sources: Sequence[Source], dialect: Dialect, session: Session, given: Mapping[str, Transducer] | None = None
) -> Lexicon:
    """`given` has the definitions of a script that reads the lexicon, which its expressions may use."""
    earlier, may_be_foma = len(session.journal.warnings), given is not None and dialect.name == "xerox"
    with session.stage("lexicon: read and compile blocks"):
        try:
            description = parse_lexc(sources, dialect, session, in_blocks=True)
        except LexfstError as failure:
            raise with_dialect_hints(failure, sources, session) if may_be_foma else failure from None
    with limits.blaming("the lexicon", description.sections[0].token.place):
        with session.stage("lexicon: join"):
            joined = LexiconGraph(description, session, given=given)
        with session.stage("lexicon: minimize"):
            net = joined.net.minimized()
    with session.stage("lexicon: lint"):
        session.journal.warnings += lint(description, joined.traits, joined.speller, net)
        _note_named_zero(description, session)
        if may_be_foma:
            note_foma_differences(description, session.journal.warnings[earlier:], session)
    return Lexicon(
        net, tuple((section.name, section.size) for section in description.sections if section.has_heading)
    )


def _note_named_zero(description: Description, session: Session) -> None:
    """Note the first entry that has HFST's name for the empty string, such as `@0@`.

    Outside `< >`, this is the only text that the hfst dialect reads in another way without any warning.
    """
    sources = {section.source for section in description.sections}
    for name in () if description.dialect.named_zeros else NAMED_ZEROS:
        if name not in description.multichars and any(name in source.text for source in sources):
            for section in description.sections:
                if entry := next((e for e in section.entries if name in e.upper or name in e.lower), None):
                    message = f"{name} is read as characters here, but is the empty string to HFST"
                    hint = "Write 0, or name the reading with --dialect hfst or --dialect xerox."
                    session.note("dialect", message, section.place(entry), hint)
                    return


def make_tracer(sources: Sequence[Source], dialect: Dialect, session: Session) -> "Tracer":
    """The lexicon in the form that can tell which entries an analysis passes through."""
    from lexfst.frontends.lexc.trace import Tracer  # a build is 3 ms quicker without it

    description = parse_lexc(sources, dialect, session)
    net = LexiconGraph(description, session, traced=True).net
    texts = {source.name: source.text.encode() for source in sources}
    starts = {name: [0, *accumulate(len(line) + 1 for line in text.split(b"\n"))] for name, text in texts.items()}
    entries = array("q")
    for number, section in enumerate(description.sections):
        for file, line, column, _ in map(section.place, section.entries):
            entries.extend((number, line, column, starts[file][line - 1]))
    read = {upper for upper, _ in net.graph.labels() if len(RESERVED) <= upper < len(net.symbols)}
    sections = [(section.name, section.source.name) for section in description.sections]
    return Tracer(
        net, [net.symbols[label] for label in sorted(read - flags_in(net.symbols).keys())], sections, texts, entries
    )


class _Postponed(NamedTuple):
    """An entry with an expression. It is compiled last, so that its `?` covers the symbols of all the others."""

    located: Located
    regex: Regex
    target: int


class _Loop(NamedTuple):
    """The graph of an expression that has a cycle and no weights."""

    graph: Graph
    target: int


class _Mark(NamedTuple):
    """The arc that tells the tracer which entry a path has taken."""

    source: int
    target: int


class LexiconGraph:
    """All lexicons of a description, joined into one graph. This `net` is not yet deterministic.

    If `traced`, the n-th entry ends in an extra arc whose labels are both `len(net.symbols) + n`.
    """

    def __init__(
        self,
        description: Description,
        session: Session,
        traced: bool = False,
        given: Mapping[str, Transducer] | None = None,
    ) -> None:
        self._description = description
        self._table, self._builder = SymbolTable(description.multichars), GraphBuilder()
        self._trie = Trie(self._builder)
        self._postponed: list[_Postponed] = []
        self._marks: list[_Mark] = []
        self.speller = speller_for(self._table, description.dialect)
        self.traits: list[list[int]] = []  # of each entry of each section, for lint; see forms.py
        self.roots = {
            name: self._builder.add_state() for name in dict.fromkeys(s.name for s in description.sections)
        }
        word_end, dead_end = self._builder.add_state(), self._builder.add_state()
        self._builder.set_final(word_end, 0)
        self._undefined = word_end if description.dialect.undefined_ends_word else dead_end
        self._entrances = self.roots | {WORD_END: word_end}
        if description.dialect.lexicon_flags:
            self._flag_entrances()

        declared = 0  # a symbol counts from its declaration on
        for section in description.sections:
            for symbol in description.multichars[declared : section.multichars]:
                self.speller.learn(symbol)
            declared = section.multichars
            self._add_section(section, traced)
        self._add_expressions(session, given)
        for label, mark in enumerate(self._marks, len(self._table.names)):
            self._builder.add_arc(mark.source, label, label, 0, mark.target)
        start = (self._entrances if description.dialect.lexicon_flags else self.roots)[description.start]
        self.net = Transducer(tuple(self._table.names), self._builder.finish(start))

    def _flag_entrances(self) -> None:
        """Put a pair of flags, which name the lexicon, before each one that is not listed under NOFLAGS."""
        for name, root in self._entrances.items():
            if name not in self._description.unflagged:
                flags = [self._table.add(f"@{operator}.LEXNAME.{name}@") for operator in "PR"]
                self._entrances[name] = self._builder.add_state()
                self._trie.add(self._entrances[name], flags, flags, root)

    def _add_section(self, section: Section, traced: bool) -> None:
        root, trie, add_entry = self.roots[section.name], self._trie, self.speller.add_entry
        traits = []
        for entry in section.entries:
            upper, lower, continuation, weight, _, regex = entry
            target = self._entrances.get(continuation, self._undefined)
            if traced:
                self._marks.append(_Mark(self._builder.add_state(), target))
                target = self._marks[-1].source
            if regex is None:
                traits.append(add_entry(trie, root, upper, lower, weight, target))
            else:
                traits.append(0)
                self._postponed.append(_Postponed(Located(section, entry), regex, target))
        self.traits.append(traits)
        for _, block in section.blocks:
            exits = [self._entrances.get(name, self._undefined) for name in block.continuations]
            trie.add_graph(root, block.graph, [self._table.add(name) for name in block.symbols], exits)

    def _add_expressions(self, session: Session, given: Mapping[str, Transducer] | None) -> None:
        if not self._postponed and not self._description.definitions:
            return
        description, regexes = self._description, [entry.regex for entry in self._postponed]
        expressions = Expressions(description, regexes, self._table, session, description.dialect, given)
        loops: dict[str, list[_Loop]] = defaultdict(list)
        for located, regex, target in self._postponed:
            name, weight = located.section.name, located.entry.weight
            with limits.blaming("this expression", located.place):
                graph = expressions.graph(regex)
            if weight or graph.is_weighted() or graph.topological_order() is not None:
                self._builder.add_arc(
                    self.roots[name], EPSILON, EPSILON, weight, self._builder.add_graph(graph, target)
                )
            else:
                loops[name].append(_Loop(graph, target))
        for name, group in loops.items():
            self._add_loops(self.roots[name], group)

    def _add_loops(self, root: int, loops: list[_Loop]) -> None:
        """Add a lexicon's cyclic expressions; if there are many, as one minimal graph.

        A guesser has a hundred entries such as `< Letter* i n g >`. If they were added one by one, then
        determinizing the whole lexicon would carry all hundred loops in every subset of states.
        """
        if len(loops) < _MANY_LOOPS or self._marks:
            for loop in loops:
                self._builder.add_arc(root, EPSILON, EPSILON, 0, self._builder.add_graph(loop.graph, loop.target))
            return
        labels = range(len(self._table.names))
        exits = {target: len(labels) + n for n, target in enumerate(dict.fromkeys(loop.target for loop in loops))}
        parts = [
            graph_ops.concat([graph, graph_ops.pairs([(exits[target], exits[target])])]) for graph, target in loops
        ]
        joined = graph_ops.balanced(lambda first, second: minimal(graph_ops.union([first, second])), parts)
        self._trie.add_graph(root, joined, labels, list(exits))
