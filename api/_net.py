"""`Net`, the public class of transducers. It wraps the runtime's `Transducer`.

Every build makes a `Net`, and few builds call its methods. So each method imports the modules that it needs, which
take from 2 to 35 ms each to import.
"""

import operator
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypedDict, TypeVar, Unpack, cast

from lexfst._compiled import Compiled, Report
from lexfst.compat.loading import read_net
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.symbols import RESERVED, flags_in, show_pair, visible
from lexfst.runtime.nets.transducer import Transducer, unite
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error, listing
from lexfst.runtime.plumbing.text import Lines, runs_of

if TYPE_CHECKING:
    from pynini import Fst

    from lexfst.runtime.nets.lookup import Answer, Lookup

T = TypeVar("T")
TokenType = Literal["byte", "utf8"]


class Results(list[T], Generic[T]):
    """A list of results with a `note`, which is usually empty. It says, for example, that the list was cut short.

    `endless` is true if there are infinitely many results, and the list has only some of them.
    """

    endless = False

    def __init__(self, items: Iterable[T] = (), note: str = "", endless: bool = False) -> None:
        super().__init__(items)
        self.note = note
        self.endless = endless


class StreamOptions(TypedDict, total=False):
    best: int | None  # how many of the lightest answers to give for each line
    exact: bool  # if a word is not found, do not retry it in another Unicode normal form or point out stray blanks
    jobs: int  # processes
    encoding: str  # of bytes
    name: str  # of the input, for messages
    report: Callable[[Diagnostic], None]  # takes the notes on answers and the errors about lines


class Net(Compiled):
    """A transducer from analyses (the upper side, OpenFst's input) to surface forms. It never changes."""

    sublexicons: Sequence[tuple[str, int]] = ()
    """For a net from `compile_lexc`: the name of each LEXICON and its number of entries."""

    def __init__(self, fst: "Fst", token_type: TokenType = "byte") -> None:
        """Wrap a copy of a pynini FST. Without symbol tables, its labels are read as `token_type` says."""
        from lexfst.compat.pynini_labels import from_pynini

        with limits.blaming("this FST"):
            self._core: Transducer = from_pynini(fst, token_type)

    @classmethod
    def _of(cls, core: Transducer, report: Report | None = None, sizes: Sequence[tuple[str, int]] = ()) -> "Net":
        net = cls.__new__(cls)
        net._core, net._report, net.sublexicons = core, report or Report(), sizes
        return net

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (openfst_files.write_fst(self._core), self._report, self.sublexicons)

    def __repr__(self) -> str:
        return f"<lexfst.Net: {self.states} states, {self.arcs} arcs>"

    @property
    def fst(self) -> "Fst":
        """A new `pynini.Fst` with this net's labels, flags and symbol table."""
        from pynini import Fst

        return Fst.read_from_string(openfst_files.write_fst(self._core))

    def to_pynini(self, token_type: TokenType = "byte", alphabet: str | None = None) -> "Fst":
        """A flag-free FST over bytes or code points, for use with pynini's own strings and rules.

        pynini has no unknown symbol, so a net with `?` needs `alphabet`: the further characters to match.
        """
        from lexfst.compat.pynini_labels import to_pynini

        with limits.blaming("this net"):
            return to_pynini(self.without_flags()._core, token_type, alphabet)

    @property
    def states(self) -> int:
        return self._core.graph.states

    @property
    def arcs(self) -> int:
        return self._core.graph.arc_count

    @cached_property
    def paths(self) -> int | None:
        """The exact number of paths, whatever their flags do; None if the net is cyclic."""
        from lexfst.runtime.nets.paths import count_paths

        return count_paths(self._core.graph.trimmed())

    @property
    def symbols(self) -> tuple[str, ...]:
        return self._core.symbols[len(RESERVED) :]

    @property
    def labels(self) -> list[str]:
        """The symbol pairs on the arcs, spelt as in a grammar; identity pairs come first."""
        return [show_pair(pair) for pair in sorted(self._core.pairs(), key=lambda pair: (pair[0] != pair[1], pair))]

    @property
    def weighted(self) -> bool:
        return self._core.graph.is_weighted()

    @cached_property
    def _up(self) -> "Lookup":
        from lexfst.runtime.nets.lookup import Lookup

        return Lookup(self._core, upward=True)

    @cached_property
    def _down(self) -> "Lookup":
        from lexfst.runtime.nets.lookup import Lookup

        return Lookup(self._core, upward=False)

    def lookup(self, word: str, *, best: int | None = None) -> Results[str]:
        """The distinct analyses of a surface form, lightest first. With `best`, the search stops at so many."""
        return _texts(_answer(self._up, word, best))

    def lookdown(self, analysis: str, *, best: int | None = None) -> Results[str]:
        """The distinct surface forms of an analysis, lightest first. With `best`, the search stops at so many."""
        return _texts(_answer(self._down, analysis, best))

    def lookup_weighted(self, word: str, *, best: int | None = None) -> Results[tuple[str, float]]:
        return Results(*_answer(self._up, word, best))

    def lookdown_weighted(self, analysis: str, *, best: int | None = None) -> Results[tuple[str, float]]:
        return Results(*_answer(self._down, analysis, best))

    def lookup_stream(self, lines: Lines, **options: Unpack[StreamOptions]) -> Iterator[bytes]:
        """What `lexfst lookup` prints for each line of a binary file, of chunks of bytes, or of strings.

        Lines are answered as they arrive. One that is not text is reported, and answered as a miss.
        """
        return _stream(self._up, lines, **options)

    def lookdown_stream(self, lines: Lines, **options: Unpack[StreamOptions]) -> Iterator[bytes]:
        """Like `lookup_stream`, for `lexfst lookdown`."""
        return _stream(self._down, lines, **options)

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Each path whose flags succeed, as (analysis, surface form), shortest first and lazily."""
        from lexfst.runtime.nets.paths import spell, word_paths

        texts = visible(self._core.symbols)
        return (spell(path, texts) for path in word_paths(self._core))

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return self.pairs()

    def random(self, count: int = 15, seed: int | None = None) -> list[tuple[str, str]]:
        """The pairs of random walks whose flags succeed; fewer than `count` only if such walks are hard to find."""
        from random import Random

        from lexfst.runtime.nets.paths import spell
        from lexfst.runtime.nets.random_paths import random_paths

        symbols = self._core.symbols
        texts = visible(symbols)
        return [
            spell(path, texts) for path, _ in random_paths(self._core.graph, flags_in(symbols), count, Random(seed))
        ]

    def inverted(self) -> "Net":
        """The two sides swapped."""
        return self._changed(lambda core: core.inverted().minimized())

    def surface_forms(self) -> "Net":
        """The lower side alone, as an acceptor."""
        return self._changed(lambda core: core.side(lower=True).minimized())

    def analyses(self) -> "Net":
        """The upper side alone, as an acceptor."""
        return self._changed(lambda core: core.side(lower=False).minimized())

    def compose(self, other: "Compiled | Fst") -> "Net":
        """This net's surface forms fed to the other, also written `net @ other`.

        `?` in either net matches the symbols that only the other knows. The same holds for `union`, `difference`
        and `intersection`.
        """
        if isinstance(other, Compiled) and not isinstance(other, Net):
            return cast(Net, operator.matmul(self, other))  # calls RuleSet.__rmatmul__
        from lexfst.runtime.nets.composition import compose_nets

        return self._joined(other, "composition", compose_nets)

    def union(self, *others: "Net | Fst") -> "Net":
        """The paths of any of the nets, also written `net | other`."""
        with limits.blaming("the union of the nets"):
            return Net._of(unite([self._core, *map(_core_of, others)]).minimized())

    def difference(self, other: "Net | Fst") -> "Net":
        """The paths that the other net lacks, also written `net - other`. Alignment counts: a:b is not a:0 0:b."""
        from lexfst.runtime.nets.net_ops import subtract

        return self._joined(other, "difference", subtract)

    def intersection(self, other: "Net | Fst") -> "Net":
        """The paths that both nets have, with their weights added, also written `net & other`."""
        from lexfst.runtime.nets.net_ops import intersect

        return self._joined(other, "intersection", intersect)

    def __matmul__(self, other: "Net | Fst") -> "Net":
        return self.compose(other) if _is_net(other) else NotImplemented

    def __or__(self, other: "Net | Fst") -> "Net":
        return self.union(other) if _is_net(other) else NotImplemented

    def __sub__(self, other: "Net | Fst") -> "Net":
        return self.difference(other) if _is_net(other) else NotImplemented

    def __and__(self, other: "Net | Fst") -> "Net":
        return self.intersection(other) if _is_net(other) else NotImplemented

    def _joined(self, other: "Net | Fst", what: str, join: Callable[[Transducer, Transducer], Transducer]) -> "Net":
        with limits.blaming(f"the {what} of the nets"):
            return Net._of(join(self._core, _core_of(other)))

    def without_flags(self, *features: str) -> "Net":
        """The net with its flag diacritics compiled away: all of them, or only those of the given features.

        A path is kept if the flags on its upper side succeed.
        """
        from lexfst.runtime.nets.flag_elimination import eliminate_flags

        known = sorted({flag.feature for flag in flags_in(self._core.symbols).values()})
        if absent := [feature for feature in features if feature not in known]:
            hint = f"Its features are: {listing(known)}." if known else "It has no flags at all."
            raise error(f"this net has no flag with the feature '{absent[0]}'", hint=hint)
        return self._changed(lambda core: eliminate_flags(core, features or None))

    def _changed(self, change: Callable[[Transducer], Transducer]) -> "Net":
        with limits.blaming("the changed net"):
            return Net._of(change(self._core))

    def _serialize(self, format: str) -> tuple[bytes, list[Diagnostic]]:
        if format == "openfst":
            return openfst_files.write_fst(self._core), []
        from lexfst.compat.formats import write_net

        with limits.blaming("this net"):
            return write_net(self._core, format)

    def _drawing(self, format: str, max_nodes: int, rule: str | int | None = None) -> bytes:
        from lexfst.compat.dot import draw_net

        return draw_net(self._core, format, max_nodes)

    def _symbol_names(self) -> tuple[str, ...]:
        return self._core.symbols


def warn(diagnostic: Diagnostic) -> None:
    """The default `report` function: it issues the diagnostic as a Python warning."""
    warnings.warn(str(diagnostic), stacklevel=2)


def _is_net(other: object) -> bool:
    return isinstance(other, Net) or hasattr(other, "write_to_string")


def _core_of(other: "Net | Fst") -> Transducer:
    if not _is_net(other):
        raise TypeError(f"expected a lexfst.Net or a pynini.Fst, not {type(other).__name__}")
    return (other if isinstance(other, Net) else Net(other))._core


def _require_count(best: int | None) -> None:
    if best is not None and operator.index(best) < 1:
        raise ValueError(f"best must be at least 1, not {best}")


def _answer(lookup: "Lookup", word: str, best: int | None) -> "Answer":
    if not isinstance(word, str):
        raise TypeError(f"expected one word as a str, not {type(word).__name__}")
    _require_count(best)
    try:
        return lookup.answer(word, best)
    except UnicodeEncodeError:
        raise error(f"the word {word[:60]!a} is not text: it holds a byte that was never decoded") from None


def _stream(
    lookup: "Lookup",
    lines: Lines,
    best: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    encoding: str = "utf-8",
    name: str = "<input>",
    report: Callable[[Diagnostic], None] = warn,
) -> Iterator[bytes]:
    from lexfst.runtime.nets.lookup_stream import answer_stream

    _require_count(best)
    return answer_stream(lookup, runs_of(name, lines, encoding), best, jobs, report, exact)


def _texts(answer: "Answer") -> Results[str]:
    return Results((text for text, _ in answer.outputs), answer.note, answer.endless)


def _unpickle(data: bytes, report: Report, sizes: Sequence[tuple[str, int]]) -> Net:
    return Net._of(read_net("<pickle>", data), report, sizes)
