"""Reports and status lines as foma prints them. Programs that run foma parse these, so the words are foma's own."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from lexfst.frontends.regex.environment import Function
from lexfst.frontends.xfst import syntax
from lexfst.frontends.xfst.alphabet_commands import alphabet_of
from lexfst.frontends.xfst.conventions import CONVENTIONS
from lexfst.frontends.xfst.layouts.plain import LEAVING_A_NET, FinishedCommand, Layout, peer_label
from lexfst.frontends.xfst.variables import IGNORED, Variables, full_name, shown
from lexfst.runtime.kernels.lookup.path_lists import MOST_PATHS, path_count, states_without_arcs
from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.symbols import EMPTY, OTHER, RESERVED, SAME, Pair
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import counted

_FOMA = CONVENTIONS["foma"]
_NET_BYTES, _SYMBOL_BYTES, _LINE_BYTES = 128, 25, 16  # in foma's memory. A line is an arc, or a state without any
_ENTRIES_A_MARK = 10_000  # in the progress of a lexicon
_ON_ARCS = {EMPTY: "0", OTHER: "?", SAME: "@", "0": '"0"', "?": '"?"'}
_ON_FILES = {
    "source": "Opening file '{}'.",
    "read att": "Reading AT&T file: {}",
    "read prolog": "Reading prolog: {}",
    "load defined": "Loading definitions from {}.",
    "save stack": "Writing to file {}.",
    "save defined": "Writing definitions to file {}.",
    "write att": "Writing AT&T file: {}",
    "write prolog": "Writing prolog to file '{}'.",
    "write dot": "Writing dot file to {}.",
    "print net": "Writing network to file {}.",
    **dict.fromkeys(["apply up", "apply down"], "Writing output to file {}."),
}
_LISTINGS = ("print words", "print upper-words", "print lower-words", "print pairs")
_VARIABLES = """
    flag-is-epsilon minimal name-nets obey-flags print-pairs print-sigma print-space quit-on-fail recursive-define
    quote-special show-flags sort-arcs verbose hopcroft-min compose-tristate med-limit med-cutoff lexc-align
    att-epsilon
""".split()  # noqa: SIM905


class FomaLayout(Layout):
    identity = "@"
    ellipsis = False
    writes_endless = False
    has_status = True

    def status(self, done: FinishedCommand) -> Iterator[str]:
        command, is_verbose = done.command, done.after.variables["verbose"]
        kind = command.token.kind
        yield from _first_lines(done)
        if isinstance(command, syntax.Define) and is_verbose:
            name = command.name.text
            yield f"{'re' * (name in done.before.nets)}defined {name}: {self.size(done.after.nets[name].result())}"
        elif isinstance(command, syntax.SubstituteDefined) and not _occurs(command.old, done):
            yield f"Symbol '{command.old}' does not occur."
        elif kind == "name net":
            yield self.name(done.new_nets()[0])
        elif is_verbose and kind in LEAVING_A_NET and not _only_sorts_arcs(command):
            yield from map(self.size, done.new_nets())
        if isinstance(command, syntax.Substitute) and kind == "substitute symbol":
            new = " ".join("0" if name == EMPTY else name for name, _ in command.new)
            yield f"Substituted '{new}' for '{command.old[0]}'."

    def size(self, net: Transducer) -> str:
        graph, count = net.graph, path_count(net.graph)
        paths = "Cyclic" if count is None else f"{'more than ' * (count == MOST_PATHS)}{counted(count, 'path')}"
        return (
            f"{_memory(net, count)}. {counted(graph.states, 'state')}, {counted(graph.arc_count, 'arc')}, {paths}."
        )

    def shortest_size(self, side: str, size: int) -> str:
        return f"Shortest acyclic {f'{side} path'.strip()} length: {size}"

    def stack_size(self, size: int) -> str:
        return f"STACK SIZE: {size}"

    def arc_label(self, pair: Pair) -> str:
        return peer_label(pair, _ON_ARCS)

    def random_words(self, words: Sequence[str]) -> Iterable[str]:
        return [f"[{count}] {word}" for word, count in Counter(words).items()]

    def sigma(self, net: Transducer, variables: Variables) -> Iterable[str]:
        known = sorted(alphabet_of(net, _FOMA))
        unknown = [_ON_ARCS[name] for name in _reserved_in(net) if name != EMPTY]
        return [" ".join(["Sigma:", *unknown, *known]), f"Size: {len(known)}."]

    def heading(self, net: Transducer, variables: Variables) -> Iterable[str]:
        is_finite = net.graph.topological_order() is not None
        return [
            *self.sigma(net, variables),
            f"Net: {net.name}",
            f"Flags: deterministic pruned minimized epsilon_free {'loop_free ' * is_finite}",
            f"Arity: {1 if net_ops.is_language(net) else 2}",
        ]

    def function(self, name: str, function: Function, text: str) -> str:
        return f"{name}(@{len(function.parameters)})\t{text.strip()}"

    def variables(self, variables: Variables) -> Iterable[str]:
        return [f"{name:17}: {shown({**IGNORED, **variables}[name])}" for name in _VARIABLES]


def _first_lines(done: FinishedCommand) -> Iterator[str]:
    """The status lines that come before any size. foma prints these even under -q."""
    command, kind = done.command, done.command.token.kind
    match command:
        case syntax.Report(target=syntax.Target(file)) if kind in _LISTINGS:
            step = done.after.defined(command.name) if command.name else done.after.top(command.token)[0]
            if command.most is None and step.result().graph.topological_order() is None:
                yield f"FSM is cyclic: can't write all {'pairs' if kind == 'print pairs' else 'words'} to file."
            else:
                yield f"Writing to {file.text}."
        case (
            syntax.Report(target=syntax.Target(file))
            | syntax.Apply(target=syntax.Target(file))
            | syntax.Simple(arguments=[file])
        ) if kind in _ON_FILES:
            yield _ON_FILES[kind].format(file.text)
        case syntax.Simple() if kind == "read lexc":
            yield ", ".join(
                _progress(*remark.rsplit(" ", 1)) for remark in done.after.top(command.token)[0].remarks
            )
        case syntax.Simple(arguments=[spelling, _]) if kind == "set":
            if (name := full_name(spelling.text, _FOMA)) in _VARIABLES:
                yield f"variable {name} = {shown({**IGNORED, **done.after.variables}[name])}"
            else:
                yield f"*There is no global variable '{spelling.text}'."
        case syntax.SubstituteDefined() if _occurs(command.old, done):
            yield f"Substituted network '{command.name.text}' for '{command.old}'."


def _progress(lexicon: str, entries: str) -> str:
    marks = range(_ENTRIES_A_MARK, int(entries) + 1, _ENTRIES_A_MARK)
    return "...".join([lexicon, *map(str, marks), entries])


def _occurs(symbol: str, done: FinishedCommand) -> bool:
    return any(symbol in pair for pair in done.before.top(done.command.token)[0].result().pairs())


def _only_sorts_arcs(command: syntax.Command) -> bool:
    return command.token.kind == "sort net" and command.token.text.split()[-1].startswith(("i", "o"))


def _reserved_in(net: Transducer) -> list[str]:
    """The reserved symbols in foma's alphabet: those on arcs, and `@` too if some arc has foma's `?`."""
    used = {name for pair in net.pairs() for name in pair}
    return [name for name in RESERVED if name in used or (name == SAME and OTHER in used)]


def _memory(net: Transducer, paths: int | None) -> str:
    """The size that foma would report for the net.

    A union or a repetition leaves the empty symbol in foma's alphabet, even if no arc has it. So that symbol is
    counted if the net has several paths.
    """
    symbols = {*_reserved_in(net), *alphabet_of(net, _FOMA), *([] if paths in (0, 1) else [EMPTY])}
    lines = net.graph.arc_count + states_without_arcs(net.graph) + 1
    size = (
        _NET_BYTES
        + _LINE_BYTES * lines
        + sum(_SYMBOL_BYTES + len(name.encode(errors="replace")) for name in symbols)
    )
    for power, unit in ((3, "GB"), (2, "MB"), (1, "kB")):
        if size >= 1024**power:
            return f"{size / 1024**power:.1f} {unit}"
    return f"{size} bytes"
