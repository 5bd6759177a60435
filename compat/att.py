"""AT&T text, in the spellings of HFST, foma, pyfoma, OpenFst, lttoolbox and SFST.

    0   1   a   b   1.5     an arc: source, target, upper, lower, and perhaps a weight
    1                       a final state, perhaps with a weight

The *tail* of an arc's line is what follows the two states. Many lines share a tail, so each is parsed once.

The tools differ on the name of epsilon, on which state is the start, and on lines with one symbol. The text
does not say who wrote it, so `read` tells by what it holds; docs/formats.md has the rules.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from lexfst.compat.from_pynini import from_file
from lexfst.runtime.kernels.formats.att_lines import Table, write_lines
from lexfst.runtime.kernels.graph import Graph
from lexfst.runtime.nets.openfst_files import RawFst
from lexfst.runtime.nets.symbols import EMPTY, EPSILON, SymbolTable
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.diagnostics import LexfstError, Place, Source, error

_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_HFST_EPSILONS = frozenset({"@0@", EMPTY})
_OTHER_EPSILONS = frozenset({"<eps>", "<epsilon>", "<EPS>", "<>"})  # unless one of HFST's is in use
_NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|inf|Infinity)"
_DECIMAL = r"-?\d+\.\d+(?:e[-+]?\d+)?"
_LARGEST_WEIGHT = 3.4e38


class Spelling(NamedTuple):
    epsilon: str
    escapes: dict[str, str]
    weights: bool
    arc_end: str = ""


class _Arc(NamedTuple):
    """What the tail of an arc's line says."""

    upper: str
    lower: str
    weight: float = 0.0


HFST = Spelling("@0@", {" ": "@_SPACE_@", "\t": "@_TAB_@"}, True)
FOMA = Spelling("@0@", {}, False)
LTTOOLBOX = Spelling("ε", {"\t": "@_TAB_@"}, True, "\t")
SFST = Spelling("<>", {"\\": "\\\\", ":": "\\:"}, False)
SPELLINGS = {"att": HFST, "att-foma": FOMA, "att-lttoolbox": LTTOOLBOX, "att-sfst": SFST}


def write(nets: Sequence[Transducer], spelling: Spelling) -> bytes:
    return b"--\n".join(_text(net, spelling) for net in nets)


def _spelt(symbols: Sequence[str], spelling: Spelling) -> list[str]:
    escapes = str.maketrans(spelling.escapes)
    return [spelling.epsilon, *(name.translate(escapes) for name in symbols[1:])]


def _text(net: Transducer, spelling: Spelling) -> bytes:
    if not spelling.weights and net.graph.is_weighted():
        net = net.unweighted()
    graph, names = net.graph, _spelt(net.symbols, spelling)
    used = {label for pair in graph.labels() for label in pair}
    for label in sorted(used - {EPSILON}):
        is_a_name = any(name in net.symbols[label] for name in _ESCAPES)
        if is_a_name or names[label] in (spelling.epsilon, "@0@") or re.search("[\t\n\r\0]", names[label]):
            raise error(
                f"this spelling of AT&T text cannot hold the symbol {net.symbols[label]!r}", hint="Use --to hfst."
            )
    tails = {(upper, lower): f"\t{names[upper]}\t{names[lower]}".encode() for upper, lower in graph.labels()}
    arc = b"", b"\t", b"\t", f"{spelling.arc_end}\n".encode()
    text = write_lines(graph, tails, arc, (b"", b"\t", b"\n"), zeros=spelling.weights)
    # An epsilon arc to a dead end does not change the language, and is put first in two cases. If the start state
    # has no line of its own, the arc shows which state that is. If `read` could mistake the symbols for something
    # else, the arc's `@0@` shows that they are ordinary symbols.
    arcs = [_Arc(names[upper], names[lower]) for upper, lower in graph.labels()]
    is_unclear = spelling.epsilon == "@0@" and EPSILON not in used and _is_unclear(arcs, text, spelling)
    if not text.startswith((b"0\t", b"0\n")) or is_unclear:
        return f"0\t{graph.states}\t{spelling.epsilon}\t{spelling.epsilon}\n".encode() + text
    return text


def symbol_table(symbols: Sequence[str], format_: str = "att") -> bytes:
    """A symbol table for `fstcompile`. It has each symbol as `fstprint` spells it, and as `format_` does.

    OpenFst splits a table's lines at blanks, so a blank in a symbol is spelt as HFST spells it.
    """
    escapes = str.maketrans(HFST.escapes | {"\n": "@_NEWLINE_@"})
    labels = {name.translate(escapes): label for label, name in enumerate(symbols)}
    if format_ in SPELLINGS:
        for label, name in enumerate(_spelt(symbols, SPELLINGS[format_])):
            labels.setdefault(name.translate(escapes), label)
    return "".join(f"{name}\t{label}\n" for name, label in labels.items()).encode()


def read(source: Source, epsilon: str | None = None) -> list[Transducer]:
    """The nets between lines of `--`.

    With `epsilon` nothing is guessed, and the text is read as HFST reads it: that name and HFST's own are
    epsilon, an arc has two symbols, and the start is state 0.
    """
    data = source.text.encode()
    parts = re.split(rb"(?m)^--+$\n?", data) if b"--" in data else [data]
    tables, tails, line = [], [], 1
    for part in parts:
        try:
            tables.append(Table(part))
        except ValueError as failure:
            raise _bad_line(source, line + failure.args[0]) from None
        tails.append({tail.decode(): line + number for tail, number in tables[-1].tails()})
        line += part.count(b"\n") + 1
    lines = {tail: line for listed in reversed(tails) for tail, line in listed.items()}
    arcs = _arcs(list(lines), strict=epsilon is not None)
    if bad := [line for tail, line in lines.items() if arcs[tail] is None]:
        raise _bad_line(source, min(bad))
    good = {tail: arc for tail, arc in arcs.items() if arc}
    style = _Style(data, list(good.values()), epsilon)
    return [style.net(table, [good[tail] for tail in listed]) for table, listed in zip(tables, tails, strict=True)]


def _bad_line(source: Source, number: int) -> LexfstError:
    hint = "An arc is SOURCE TARGET INPUT OUTPUT [WEIGHT], and a final state is STATE [WEIGHT]."
    place = Place(source.name, number, 1, source.text.split("\n", number)[number - 1])
    return error("this line is not AT&T text", place, hint)


def _fields(tail: str) -> list[str]:
    """Split a tail into its fields.

    An empty field is epsilon. But foma and lttoolbox write the tab symbol as itself, which looks like two empty
    fields.
    """
    if "\t" not in tail:
        return tail.split() or [tail]
    if re.fullmatch(rf"\t\t{_DECIMAL}", tail):
        return tail.split("\t")
    if match := re.fullmatch(rf"(\t|[^\t]+)\t(\t|[^\t]+)(?:\t({_NUMBER}))?\t?", tail):
        return [field for field in match.groups() if field is not None]
    return tail.split("\t")


def _arcs(tails: Sequence[str], strict: bool) -> dict[str, _Arc | None]:
    """What each tail says, or None if it makes no sense."""
    rows = {tail: _fields(tail) for tail in tails}
    widths = {len(row) for row in rows.values()}
    seconds = [row[1] for row in rows.values() if len(row) == 2]
    # In the text of an acceptor an arc has one symbol, so a second field is its weight.
    number = _NUMBER if widths == {1, 2} else _DECIMAL
    second_is_weight = not strict and all(re.fullmatch(number, field) for field in seconds)

    def arc(row: list[str]) -> _Arc | None:
        if len(row) == 1 or (len(row) == 2 and second_is_weight):
            if strict:
                return None
            row = [row[0], *row]
        if len(row) == 2:
            return _Arc(row[0], row[1])
        if len(row) == 3 and re.fullmatch(_NUMBER, row[2]):
            weight = float(row[2])
            return _Arc(row[0], row[1], weight) if abs(weight) < _LARGEST_WEIGHT or weight == math.inf else None
        return None

    return {tail: arc(row) for tail, row in rows.items()}


def _is_unclear(arcs: Sequence[_Arc], text: bytes, spelling: Spelling) -> bool:
    """Whether `read` would take symbols of these arcs for epsilon, for escapes, for codes or for weights."""
    style = _Style(text, arcs, None)
    like_weights = bool(arcs) and not spelling.weights and all(re.fullmatch(_DECIMAL, arc.lower) for arc in arcs)
    return style.epsilons != _HFST_EPSILONS or style.has_backslashes or style.has_codes() or like_weights


class _Style:
    """The conventions that a text follows, guessed from its symbols and from how it prints weights."""

    def __init__(self, data: bytes, arcs: Sequence[_Arc], epsilon: str | None) -> None:
        self.names = {name for arc in arcs for name in arc[:2]}
        head = data[:2000]
        is_lttoolbox = re.search(rb"\.\d{6}\t\n", head) is not None
        self.is_hfst = epsilon is not None or (not is_lttoolbox and re.search(rb"\.\d{6}\n", head) is not None)
        self.is_pyfoma = re.search(rb"\t0\.0\n", head) is not None  # OpenFst leaves out a weight of 0
        self.has_hfst_epsilon = epsilon is not None or not self.names.isdisjoint(_HFST_EPSILONS)
        self.has_backslashes = not self.has_hfst_epsilon and not self.names.isdisjoint({"<>", "\\:", "\\\\"})
        self.epsilons = _HFST_EPSILONS | {epsilon} if epsilon else _HFST_EPSILONS
        if self.has_hfst_epsilon:
            return
        if is_lttoolbox or (not self.is_hfst and self._epsilon_is_no_letter(arcs)):
            self.epsilons |= self.names & {"ε"}
        else:
            self.epsilons |= {"<>"} if "<>" in self.names else self.names & _OTHER_EPSILONS

    def _epsilon_is_no_letter(self, arcs: Sequence[_Arc]) -> bool:
        """Whether ε means epsilon, and not the Greek letter.

        It does if it is paired with another symbol, in a text with no other Greek letter and no other epsilon.
        """
        is_greek = any(re.search("[\u0386-\u03ce]", name) for name in self.names - {"ε"})
        faces_another = any(arc[:2].count("ε") == 1 for arc in arcs)
        return faces_another and not is_greek and self.names.isdisjoint(_OTHER_EPSILONS)

    def has_codes(self) -> bool:
        """Whether the symbols are numbers of characters, as `fstprint` gives them without a symbol table."""
        if self.is_hfst or self.is_pyfoma or not all(re.fullmatch("0|9|[1-9][0-9]{1,6}", x) for x in self.names):
            return False
        return max(map(int, self.names), default=0) >= ord(" ")

    def _symbol(self, field: str) -> str:
        if field in self.epsilons or not field:
            return EMPTY
        name = re.sub("|".join(_ESCAPES), lambda match: _ESCAPES[match[0]], field) if "@_" in field else field
        return re.sub(r"\\(.)", r"\1", name) if self.has_backslashes else name

    def net(self, table: Table, arcs: Sequence[_Arc]) -> Transducer:
        if self.has_codes():
            graph = self._graph(table, [(int(arc.upper), int(arc.lower), arc.weight) for arc in arcs])
            return from_file(RawFst(graph, None, None))
        symbols = SymbolTable()
        meanings = [(symbols.add(self._symbol(x)), symbols.add(self._symbol(y)), weight) for x, y, weight in arcs]
        return Transducer(tuple(symbols.names), self._graph(table, meanings))

    def _graph(self, table: Table, meanings: Sequence[tuple[int, int, float]]) -> Graph:
        """The graph, with its start state. For OpenFst that is the first line's state, and for the others 0."""
        zero = table.state_of(0)
        if self.is_hfst:
            return Graph() if zero is None else table.graph(meanings, zero)
        from_first = table.graph(meanings, 0)
        if not zero:
            return from_first
        from_zero = table.graph(meanings, zero)
        first_serves, zero_serves = (graph.trimmed().states == graph.states for graph in (from_first, from_zero))
        if first_serves != zero_serves:  # only one of them uses all the states
            return from_first if first_serves else from_zero
        return from_zero if self.is_pyfoma or "@0@" in self.names else from_first
