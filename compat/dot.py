"""Drawings, through Graphviz."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import graphviz

from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.symbols import show_pair
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import error, listing, printable
from lexfst.runtime.twolevel.rules import Rule

FORMATS = ("dot", "svg", "png", "pdf")
_MOST_EDGES_PER_NODE = 5
_MOST_LABELS_PER_EDGE = 6


def draw_net(net: Transducer, format: str, max_nodes: int) -> bytes:
    _require_readable(net.graph.states, 0, max_nodes)
    names = {pair: show_pair(shown) for pair, shown in zip(net.graph.labels(), net.pairs(), strict=True)}
    return _render(_automaton(net.graph, names, "", max_nodes), format)


def draw_rule(rule: Rule, pairs: Sequence[str], format: str, max_nodes: int) -> bytes:
    """Draw a rule's automaton. `pairs` has the spelling of each feasible pair.

    An edge is labelled with a class of pairs that the rule treats alike. The largest class is called "other" if it
    has more than three pairs.
    """
    classes = rule.classes()
    largest = max(classes, key=len)
    names = {
        (rule.labels[group[0]],) * 2: "other"
        if group is largest and len(group) > 3
        else listing((pairs[n] for n in group), 4)
        for group in classes
    }
    return _render(_automaton(rule.graph, names, rule.name, max_nodes), format)


def draw_classes(
    defined: Sequence[str], links: Mapping[tuple[str, str], int], end: str, format: str, max_nodes: int
) -> bytes:
    """Continuation classes. `links` counts the entries from one to another, and `end` is the end of the word."""
    nodes = {
        name: str(number) for number, name in enumerate(dict.fromkeys([*defined, *(target for _, target in links)]))
    }
    _require_readable(len(nodes), len(links), max_nodes)
    picture = _picture("", shape="box")
    for name, node in nodes.items():
        style = {} if name in defined else {"shape": "doublecircle"} if name == end else {"style": "dashed"}
        picture.node(node, _text([name]), **style)
    for (source, target), count in links.items():
        picture.edge(nodes[source], nodes[target], str(count))
    return _render(picture, format)


def _require_readable(nodes: int, edges: int, most: int) -> None:
    if nodes > most or edges > most * _MOST_EDGES_PER_NODE:
        size = f"{nodes} nodes" if nodes > most else f"{edges} edges"
        raise error(
            f"a drawing with {size} is too large to read", hint=f"Draw a part, or raise --max-nodes from {most}."
        )


def _text(lines: Iterable[str]) -> str:
    """Graphviz reads backslashes, entities and <...> in a label; a user's text must stay text."""
    escaped = (printable(line).replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    label: str = graphviz.nohtml(re.sub("[\ufffe\uffff]", "\ufffd", "\\n".join(escaped)))  # a marked kind of str
    return label


def _picture(title: str, shape: str) -> graphviz.Digraph:
    font = {"fontname": "sans-serif", "fontsize": "11"}
    layout = {"rankdir": "LR", "label": _text([title]), "labelloc": "t", **font}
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
        extra = len(labels) - _MOST_LABELS_PER_EDGE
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
