"""Drawings, through Graphviz."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Unpack

import graphviz

from lexfst._job import Job, Options, Text, listed
from lexfst._net import Net
from lexfst._rule_set import RuleSet
from lexfst.frontends.lexc.parser import parse_lexc
from lexfst.frontends.lexc.syntax import WORD_END
from lexfst.runtime.diagnostics import error, listing, printable
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.symbols import show_pair

FORMATS = ("dot", "svg", "png")
_EDGES_A_NODE = 5
_LABELS_AN_EDGE = 6


def draw(
    subject: Net | RuleSet, rule: str | int | None = None, *, format: str = "dot", max_nodes: int = 80
) -> bytes:
    """A net, or one rule of a rule set, as DOT, SVG or PNG. One too large to read is refused."""
    if isinstance(subject, Net):
        core = subject._core
        _require_readable(core.graph.states, 0, max_nodes)
        names = {pair: show_pair(shown) for pair, shown in zip(core.graph.labels(), core.pairs(), strict=True)}
        return _render(_automaton(core.graph, names, "", max_nodes), format)
    if rule is None and len(subject) != 1:
        raise error("say which rule to draw", hint=f"The rules are: {listing(subject.names)}.")
    chosen, labels = subject._rule(0 if rule is None else rule), subject.labels
    classes = chosen.classes()
    largest = max(classes, key=len)
    names = {
        (chosen.labels[group[0]],) * 2: "other"
        if group is largest and len(group) > 3
        else listing((labels[n] for n in group), 4)
        for group in classes
    }
    return _render(_automaton(chosen.graph, names, chosen.name, max_nodes), format)


def draw_lexicons(
    lexc: Text | Sequence[Text], *, format: str = "dot", max_nodes: int = 80, **options: Unpack[Options]
) -> bytes:
    """The graph of continuation classes; an edge is labelled with its number of entries."""
    job = Job(options)
    description, _ = job.run(
        lambda: parse_lexc([job.input(x, "<lexc>").source() for x in listed(lexc)], job.dialect, job.session)
    )
    links = Counter(
        (section.name, entry.continuation) for section in description.sections for entry in section.entries
    )
    defined = dict.fromkeys(section.name for section in description.sections)
    nodes = {
        name: str(number) for number, name in enumerate(defined | dict.fromkeys(target for _, target in links))
    }
    _require_readable(len(nodes), len(links), max_nodes)
    picture = _picture("", shape="box")
    for name, node in nodes.items():
        style = {} if name in defined else {"shape": "doublecircle"} if name == WORD_END else {"style": "dashed"}
        picture.node(node, _text([name]), **style)
    for (source, target), count in links.items():
        picture.edge(nodes[source], nodes[target], str(count))
    return _render(picture, format)


def _require_readable(nodes: int, edges: int, most: int) -> None:
    if nodes > most or edges > most * _EDGES_A_NODE:
        size = f"{nodes} nodes" if nodes > most else f"{edges} edges"
        raise error(
            f"a drawing with {size} is too large to read", hint=f"Draw a part, or raise --max-nodes from {most}."
        )


def _text(lines: Iterable[str]) -> str:
    """Graphviz reads backslashes, entities and <...> in a label; a user's text must stay text."""
    return str(
        graphviz.nohtml("\\n".join(printable(line).replace("\\", "\\\\").replace("&", "&amp;") for line in lines))
    )


def _picture(title: str, shape: str) -> graphviz.Digraph:
    font = {"fontname": "sans-serif", "fontsize": "11"}
    layout = {"rankdir": "LR", "label": graphviz.nohtml(_text([title])), "labelloc": "t", **font}
    return graphviz.Digraph(graph_attr=layout, node_attr={"shape": shape, **font}, edge_attr=font)


def _automaton(graph: Graph, names: dict[tuple[int, int], str], title: str, most: int) -> graphviz.Digraph:
    edges: dict[tuple[int, int], list[str]] = defaultdict(list)
    for state in range(graph.states):
        for upper, lower, weight, target in graph.arcs_of(state):
            if (upper, lower) in names:
                edges[state, target].append(names[upper, lower] + _weight(weight))
    _require_readable(graph.states, len(edges), most)
    picture = _picture(title, shape="circle")
    picture.node("start", shape="point")
    picture.edge("start", str(graph.start))
    for state in range(graph.states):
        final = graph.final(state)
        style = {} if final == math.inf else {"shape": "doublecircle"}
        picture.node(str(state), f"{state}{_weight(final) if style else ''}", **style)
    for (source, target), labels in edges.items():
        extra = len(labels) - _LABELS_AN_EDGE
        picture.edge(
            str(source), str(target), _text(labels if extra < 2 else [*labels[:-extra], f"and {extra} more"])
        )
    return picture


def _weight(weight: float) -> str:
    return f"/{weight:g}" if weight else ""


def _render(picture: graphviz.Digraph, format: str) -> bytes:
    if format not in FORMATS:
        raise error(f"cannot draw in the format '{format}'", hint=f"Choose from {', '.join(FORMATS)}.")
    try:
        return bytes(picture.source.encode() if format == "dot" else picture.pipe(format, quiet=True))
    except graphviz.ExecutableNotFound:
        raise error("Graphviz's dot program is not installed", hint="Install Graphviz, or draw as DOT.") from None
    except graphviz.CalledProcessError as failure:
        raise error(f"Graphviz failed: {failure.stderr.decode(errors='replace').strip()}") from None
