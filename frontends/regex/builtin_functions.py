"""foma's built-in functions, such as `_eq(T, L, R)`."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lexfst.frontends.regex.environment import Setting
from lexfst.frontends.tokens import Token
from lexfst.runtime.kernels.graph import Graph, GraphBuilder
from lexfst.runtime.nets import alphabets, ambiguity, composition, graph_ops, net_ops
from lexfst.runtime.nets.graph_ops import SCRATCH, Labels, concat, pairs, star
from lexfst.runtime.nets.state_search import as_input
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN, SymbolTable, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer, minimal, project
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import counted


class _MisuseError(Exception):
    """The message completes a sentence that starts with the function's name."""


def call(token: Token, arguments: Sequence[Transducer], setting: Setting) -> Transducer:
    function = _FUNCTIONS.get(token.text)
    if function is None:
        hint = f"The built-in functions are {', '.join(_FUNCTIONS)}."
        raise token.error(f"the function '{token.text}' is not part of lexfst's calculus", hint)
    if len(arguments) != function.parameters:
        raise token.error(f"'{token.text}' takes {counted(function.parameters, 'argument')}, not {len(arguments)}")
    try:
        return function.compute(*arguments, setting) if function.composes else function.compute(*arguments)
    except _MisuseError as misuse:
        raise token.error(f"'{token.text}' {misuse}") from None


def _as_truth_value(test: Callable[..., bool]) -> Callable[..., Transducer]:
    """Turn a test into a function that gives the empty string for true, and the empty language for false."""
    return lambda *arguments: Transducer(RESERVED, minimal(pairs() if test(*arguments) else Graph()))


def _is_functional(net: Transducer, setting: Setting) -> bool:
    return ambiguity.is_identity(setting.compose(net_ops.invert(net), net))


def _is_unambiguous(net: Transducer, setting: Setting) -> bool:
    return _ambiguous_inputs(net, setting).graph.is_empty()


def _ambiguous_inputs(net: Transducer, setting: Setting) -> Transducer:
    """The upper strings that have several paths. Flags that pass through compositions do not count as input."""
    if setting.passes_flags and (flags := flags_in(net.symbols)):
        # Each flag stays on the lower side, so that two paths that differ in a flag remain two.
        graph = net.graph.relabelled(lambda x, y: [(0, y or x) if x in flags else (x, y)])
        net = net._replace(graph=graph)
    return ambiguity.ambiguous_inputs(net)


def _ambiguous_part(net: Transducer, setting: Setting) -> Transducer:
    return setting.compose(_ambiguous_inputs(net, setting), net)


def _unambiguous_part(net: Transducer, setting: Setting) -> Transducer:
    others = net_ops.complement(_ambiguous_inputs(net, setting))
    flags = flags_in(others.symbols) if setting.passes_flags else {}
    graph = others.graph.relabelled(lambda *pair: [] if pair[0] in flags else [pair]) if flags else others.graph
    return setting.compose(others._replace(graph=graph), net)


def _all_final(net: Transducer) -> Transducer:
    builder = GraphBuilder()
    start = builder.add_graph(net.graph)
    for state in range(net.graph.states):
        if net.graph.final(state) == float("inf"):
            builder.set_final(state, 0)
    return Transducer(net.symbols, minimal(builder.finish(start)))


def _closed(net: Transducer, dropped: Sequence[int] = (UNKNOWN, IDENTITY)) -> Transducer:
    graph = net.graph.relabelled(
        lambda upper, lower: [] if upper in dropped or lower in dropped else [(upper, lower)]
    )
    return Transducer(net.symbols, minimal(graph))


def _with_arcs_expanded(graph: Graph, spelling: Callable[[int, int], Sequence[Labels]]) -> Graph:
    """Replace each arc by a chain of arcs, with the pairs that `spelling` gives for its pair."""
    builder = GraphBuilder()
    for state in range(graph.states):
        builder.add_state()
        if graph.final(state) != float("inf"):
            builder.set_final(state, graph.final(state))
    for state in range(graph.states):
        for upper, lower, weight, target in graph.arcs_of(state):
            source = state
            *first, last = spelling(upper, lower)
            for pair in first:
                following = builder.add_state()
                builder.add_arc(source, *pair, 0, following)
                source = following
            builder.add_arc(source, *last, weight, target)
    return builder.finish(graph.start)


def _letter_machine(net: Transducer) -> Transducer:
    """Split each multi-character symbol into its letters. Flags stay whole."""
    letters = [[name] if name in RESERVED or parse_flag(name) else list(name) for name in net.symbols]
    table = SymbolTable(letter for spelling in letters for letter in spelling)
    labels = [[table.labels[letter] for letter in spelling] for spelling in letters]
    graph = _with_arcs_expanded(
        net.graph, lambda upper, lower: list(zip_longest(labels[upper], labels[lower], fillvalue=0))
    )
    return alphabets.finished(table, graph)


def _one_symbol(net: Transducer) -> str:
    path = net.graph.shortest_path() or []
    if net.graph.arc_count != 1 or len(path) != 1 or path[0][0] != path[0][1] or net.has_unknowns():
        raise _MisuseError("needs one symbol as its second argument")
    return net.symbols[path[0][0]]


def _flattened(net: Transducer, epsilon: Transducer) -> Transducer:
    """Write each pair as two symbols in a row. The symbol of `epsilon` stands for an empty side."""
    table, (graph, _) = alphabets.aligned([net, epsilon])
    zero = table.labels[_one_symbol(epsilon)]
    return alphabets.finished(
        table, _with_arcs_expanded(graph, lambda *pair: [(as_input(x or zero),) * 2 for x in pair])
    )


def _substituted(net: Transducer, symbol: Transducer, filler: Transducer) -> Transducer:
    return net_ops.substitute_net(net, _one_symbol(symbol), filler)


def _equal_substrings(net: Transducer, left: Transducer, right: Transducer) -> Transducer:
    """The paths on whose lower side all stretches between `left` and `right` are equal.

    Each stretch is put in brackets. Then, round after round, every opening bracket of a word moves over one symbol,
    which must be the same symbol in all stretches. The word is kept if all its stretches become empty in the same
    round.
    """
    if not all(map(net_ops.is_language, (left, right))):
        raise _MisuseError("needs languages as its delimiters")
    table, (graph, opening, closing) = alphabets.aligned([net, left, right])
    plain = alphabets.every_string(table)
    opener, closer = SCRATCH - 1, SCRATCH - 2
    between = graph_ops.subtract(plain, concat([plain, graph_ops.union([opening, closing]), plain]))
    delimiter = graph_ops.union([concat([opening, pairs([(0, opener)])]), concat([pairs([(0, closer)]), closing])])
    bracketing = minimal(concat([star(concat([between, delimiter])), between]))
    words = minimal(project(graph, lower=True).relabelled(lambda *pair: [pair], keep_weights=False))
    bracketed = _image(words, bracketing)

    stretch = concat([pairs([(opener, opener)]), plain, pairs([(closer, closer)]), plain])
    comparable = concat([plain, graph_ops.repeat(stretch, 2, None)])
    kept = [graph_ops.subtract(bracketed, comparable)]  # words with fewer than two stretches
    waiting = minimal(graph_ops.intersect(bracketed, comparable))
    closed = minimal(concat([plain, star(concat([pairs([(opener, opener)], [(closer, closer)]), plain]))]))
    steps = [pairs([(opener, 0)], [label], [(0, opener)]) for label in plain.labels() if label[0] != IDENTITY]
    rest = graph_ops.any_string([*plain.labels(), (closer, closer)])
    moving = minimal(graph_ops.union([concat([rest, star(concat([step, rest]))]) for step in steps]))
    with limits.limits(states=min(limits.current().states, limits.current().rule_states)):
        for _ in range(limits.current().nesting):
            kept.append(graph_ops.intersect(waiting, closed))
            waiting = _image(waiting, moving)
            if waiting.is_empty():
                equal = graph_ops.union(kept).relabelled(lambda x, y: [(0, 0) if x in (opener, closer) else (x, y)])
                return alphabets.finished(table, composition.compose(graph, minimal(equal)))
    raise _MisuseError(
        f"needs stretches of bounded length, and these pass the limit nesting={limits.current().nesting}"
    )


def _image(language: Graph, relation: Graph) -> Graph:
    return minimal(project(composition.compose(language, relation), lower=True))


class _BuiltIn(NamedTuple):
    parameters: int
    compute: Callable[..., Transducer]
    composes: bool = False  # if so, `compute` takes a Setting after its arguments


_FUNCTIONS = {
    "_eq": _BuiltIn(3, _equal_substrings),
    "_isfunctional": _BuiltIn(1, _as_truth_value(_is_functional), composes=True),
    "_isidentity": _BuiltIn(1, _as_truth_value(ambiguity.is_identity)),
    "_isunambiguous": _BuiltIn(1, _as_truth_value(_is_unambiguous), composes=True),
    "_ambdom": _BuiltIn(1, _ambiguous_inputs, composes=True),
    "_ambpart": _BuiltIn(1, _ambiguous_part, composes=True),
    "_unambpart": _BuiltIn(1, _unambiguous_part, composes=True),
    "_notid": _BuiltIn(1, ambiguity.changed_inputs),
    "_lm": _BuiltIn(1, _letter_machine),
    "_allfinal": _BuiltIn(1, _all_final),
    "_close": _BuiltIn(1, _closed),
    "_closeu": _BuiltIn(1, lambda net: _closed(net, [UNKNOWN])),
    "_flatten": _BuiltIn(2, _flattened),
    "_sublabel": _BuiltIn(3, _substituted),
}
