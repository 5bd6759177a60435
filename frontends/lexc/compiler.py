"""From a lexc description to a net: a trie for each lexicon, whose entries end at the next one's root."""

from array import array
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from lexfst.frontends.dialects import Dialect
from lexfst.frontends.lexc.blocks import speller_for
from lexfst.frontends.lexc.expressions import Expressions
from lexfst.frontends.lexc.lexicon import Lexicon
from lexfst.frontends.lexc.lint import lint
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import WORD_END, Description
from lexfst.frontends.session import Session
from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.kernels.trie import Trie
from lexfst.runtime.nets.symbols import RESERVED, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Source

if TYPE_CHECKING:
    from lexfst.frontends.lexc.trace import Tracer


def compile_lexc(sources: Sequence[Source], dialect: Dialect, session: Session) -> Lexicon:
    with session.stage("lexicon: read and compile blocks"):
        description = parse_lexc(sources, dialect, session, in_blocks=True)
    with limits.blaming("the lexicon", description.sections[0].token.place):
        with session.stage("lexicon: join"):
            layout = Layout(description, session)
        with session.stage("lexicon: minimize"):
            net = layout.net.minimized()
    with session.stage("lexicon: lint"):
        session.journal.warnings += lint(description, layout.traits, layout.speller, net)
    sizes = tuple((section.name, section.size) for section in description.sections if section.token.kind == "word")
    return Lexicon(net, sizes)


def make_tracer(sources: Sequence[Source], dialect: Dialect, session: Session) -> "Tracer":
    from lexfst.frontends.lexc.trace import Tracer

    description = parse_lexc(sources, dialect, session)
    net = Layout(description, session, traced=True).net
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


class Layout:
    """The description as one graph, not yet deterministic.

    If `traced`, the n-th entry ends in an extra arc whose labels are both `len(net.symbols) + n`.
    """

    def __init__(self, description: Description, session: Session, traced: bool = False) -> None:
        table, sketch = SymbolTable(description.multichars), Sketch()
        self.speller = speller_for(table)
        self.traits: list[list[int]] = []  # of each entry of each section
        self.roots = {name: sketch.add_state() for name in dict.fromkeys(s.name for s in description.sections)}
        targets = self.roots | {WORD_END: sketch.add_state()}
        sketch.set_final(targets[WORD_END], 0)
        nowhere = sketch.add_state()
        trie, add = Trie(sketch), self.speller.add_entry
        regexes, marks, declared = [], [], 0
        for section in description.sections:
            for symbol in description.multichars[declared : section.multichars]:
                self.speller.learn(symbol)
            declared = section.multichars
            root, traits = self.roots[section.name], []
            for entry in section.entries:
                upper, lower, continuation, weight, _, regex = entry
                target = targets.get(continuation, nowhere)
                if traced:
                    marks.append((sketch.add_state(), target))
                    target = marks[-1][0]
                if regex is None:
                    traits.append(add(trie, root, upper, lower, weight, target))
                else:
                    traits.append(0)
                    regexes.append((section, entry, regex, target))
            self.traits.append(traits)
            for _, block in section.blocks:
                exits = [targets.get(name, nowhere) for name in block.continuations]
                trie.graft(root, block.graph, [table.add(name) for name in block.symbols], exits)
        if regexes or description.definitions:
            expressions = Expressions(description, [regex for _, _, regex, _ in regexes], table, session)
            for section, entry, regex, target in regexes:
                with limits.blaming("this expression", partial(section.place, entry)):
                    graph = expressions.graph(regex)
                sketch.add_arc(self.roots[section.name], 0, 0, entry.weight, sketch.add_graph(graph, target))
        for label, (source, target) in enumerate(marks, len(table.names)):
            sketch.add_arc(source, label, label, 0, target)
        self.net = Transducer(tuple(table.names), sketch.finish(self.roots[description.start]))
