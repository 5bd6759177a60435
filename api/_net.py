"""`Net`, the public class of transducers. It wraps the runtime's `Transducer`.

Every build makes a `Net`, and few builds call its methods. So each method imports the modules that it needs, which
take from 2 to 35 ms each to import.
"""

import operator
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypedDict, TypeVar, Unpack, cast

from lexfst._compiled import Compiled, Report, warn
from lexfst.compat.loading import read_net
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.symbols import RESERVED, flags_in, show_pair, visible
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import Diagnostic, error, listing
from lexfst.runtime.plumbing.text import Lines, runs_of

if TYPE_CHECKING:
    from pynini import Fst

    from lexfst.compat.from_pynini import TokenType
    from lexfst.runtime.nets.lookup import Answer, Lookup
    from lexfst.runtime.nets.nearest_words import NearestWords
    from lexfst.runtime.nets.paradigms import Paradigms
    from lexfst.text.analysing import AnalyseOptions, Analyser
    from lexfst.text.paradigm import Paradigm
    from lexfst.text.tokens import Token

T = TypeVar("T")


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

    def __init__(self, fst: "Fst", token_type: "TokenType" = "byte") -> None:
        """Wrap a copy of a pynini FST.

        `token_type` says what the labels are: "byte", "utf8", a symbol table, or a pair of those for the upper and
        the lower side. "byte" and "utf8" apply only to a side for which the FST has no table.
        """
        self._core: Transducer = _from_fst(fst, token_type)

    @classmethod
    def _of(cls, core: Transducer, report: Report | None = None, sizes: Sequence[tuple[str, int]] = ()) -> "Net":
        net = cls.__new__(cls)
        net._core, net._report, net.sublexicons = core, report or Report(), sizes
        return net

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (openfst_files.write_fst(self._core), self._report, self.sublexicons, self._core.is_text)

    def __repr__(self) -> str:
        return f"<lexfst.Net: {self.states} states, {self.arcs} arcs>"

    @property
    def fst(self) -> "Fst":
        """A new `pynini.Fst` with this net's labels, flags and symbol table."""
        from pynini import Fst

        return Fst.read_from_string(openfst_files.write_fst(self._core))

    def to_pynini(self, token_type: "TokenType" = "byte", alphabet: Iterable[str] | None = None) -> "Fst":
        """An FST for use with pynini's own strings and rules. `token_type` is as for `Net`.

        Flags are compiled away, unless both sides have tables with them. pynini has no unknown symbol, so a net
        with `?` needs `alphabet`, the further characters to match, or else tables like that of `fst`.
        """
        from lexfst.compat.to_pynini import to_pynini

        with limits.blaming("this net"):
            return to_pynini(self._core, token_type, alphabet)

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

    @property
    def looks_inverted(self) -> bool:
        """Whether the tags are on the lower side, as in HFST's analysers. `inverted()` then gives the usual net."""
        from lexfst.runtime.nets.analysis_parts import has_tags_below

        return has_tags_below(self._core)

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

    def analyse(self, text: str, *, report: Callable[[Diagnostic], None] = warn) -> "list[Token]":
        """The tokens of running text: words, multiword entries and punctuation, each with its readings.

        A capital also matches its small letter. An unknown word is a token without readings. `report` gets a
        warning whenever a limit cuts the search short.
        """
        return self._analyser.tokens(text, report)

    def analyse_stream(self, lines: Lines, **options: "Unpack[AnalyseOptions]") -> Iterator[bytes]:
        """What `lexfst analyse` prints for a binary file, chunks of bytes, or strings that hold whole lines."""
        return self._analyser.stream(lines, **options)

    def paradigm(self, lemma: str, pattern: str = "", *, derivations: bool = False) -> "Paradigm":
        """The inflected forms of a lemma, which may end in tags. It is empty if the net lacks the lemma.

        With a `pattern`, only the analyses that have that text; `*` in it is any text. Derivations and clitics are
        left out, but for those whose tags the pattern has, or all with `derivations`.
        """
        from lexfst.text.paradigm import paradigm_of

        _require_word(lemma)
        with limits.blaming("the paradigm"):
            return paradigm_of(lemma, self._paradigms.analyses(lemma, pattern, derivations), self._down.exact)

    def suggest(self, word: str, n: int = 5) -> Results[tuple[str, float]]:
        """The `n` surface forms that are nearest to the word, each with its cost, the cheapest first.

        The cost is the number of characters inserted, deleted or replaced, plus the form's lightest weight.
        """
        _require_word(word)
        _require_count(n, "n")
        with limits.blaming("the search for near words"):
            words, note = self._nearest_words.nearest(word, n)
        return Results((("".join(symbols), cost) for symbols, cost in words), note)

    @cached_property
    def _analyser(self) -> "Analyser":
        from lexfst.text.analysing import net_analyser

        return net_analyser(self._core)

    @cached_property
    def _paradigms(self) -> "Paradigms":
        from lexfst.runtime.nets.paradigms import Paradigms

        return Paradigms(self._core)

    @cached_property
    def _nearest_words(self) -> "NearestWords":
        from lexfst.runtime.nets.nearest_words import NearestWords

        return NearestWords(self._core)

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
        from lexfst.runtime.nets.mixing import compose

        return self._joined(other, "composition", compose)

    def union(self, *others: "Net | Fst") -> "Net":
        """The paths of any of the nets, also written `net | other`."""
        from lexfst.runtime.nets.mixing import union

        with limits.blaming("the union of the nets"):
            return Net._of(union([self._core, *map(core_of, others)]))

    def concat(self, other: "Net | Fst") -> "Net":
        """Each path of this net followed by each of the other's, also written `net + other`."""
        from lexfst.runtime.nets.mixing import concat

        return self._joined(other, "concatenation", lambda *nets: concat(nets))

    def closure(self, lower: int = 0, upper: int = 0) -> "Net":
        """From `lower` to `upper` paths of this net in a row. As in pynini, an `upper` of 0 is no bound."""
        from lexfst.runtime.nets.graph_ops import repeat

        if operator.index(lower) < 0 or (operator.index(upper) and upper < lower):
            raise ValueError(f"cannot repeat from {lower} to {upper} times")
        if max(lower, upper) > limits.current().repeat:
            raise limits.refusal("repeat", "this closure", None)
        return self._changed(lambda core: core._replace(graph=repeat(core.graph, lower, upper or None)).minimized())

    @property
    def star(self) -> "Net":
        return self.closure()

    @property
    def plus(self) -> "Net":
        return self.closure(1)

    @property
    def ques(self) -> "Net":
        return self.closure(0, 1)

    def difference(self, other: "Net | Fst") -> "Net":
        """The paths that the other net lacks, also written `net - other`.

        Between two of lexfst's nets alignment counts, so a:b is not a:0 0:b. With a pynini FST only the strings do.
        """
        from lexfst.runtime.nets.pair_sets import subtract

        return self._joined(other, "difference", subtract)

    def intersection(self, other: "Net | Fst") -> "Net":
        """The paths that both nets have, with their weights added, also written `net & other`."""
        from lexfst.runtime.nets.pair_sets import intersect

        return self._joined(other, "intersection", intersect)

    def __matmul__(self, other: "Net | Fst") -> "Net":
        return self.compose(other) if _is_net(other) else NotImplemented

    def __or__(self, other: "Net | Fst") -> "Net":
        return self.union(other) if _is_net(other) else NotImplemented

    def __add__(self, other: "Net | Fst") -> "Net":
        return self.concat(other) if _is_net(other) else NotImplemented

    def __sub__(self, other: "Net | Fst") -> "Net":
        return self.difference(other) if _is_net(other) else NotImplemented

    def __and__(self, other: "Net | Fst") -> "Net":
        return self.intersection(other) if _is_net(other) else NotImplemented

    __rand__ = __and__  # for its other operators, pynini raises TypeError before a net is asked

    def __contains__(self, item: object) -> bool:
        """A word is in the net if it has an analysis, and an (analysis, word) if iteration would give it."""
        if isinstance(item, str):
            return bool(self.lookup(item, best=1))
        if isinstance(item, tuple) and len(item) == 2 and all(isinstance(text, str) for text in item):
            from lexfst.runtime.nets.pair_sets import has_pair

            with limits.blaming("the search for the pair"):
                return has_pair(self._core, *item)
        return False

    def __eq__(self, other: object) -> bool:
        """Whether both pair the same strings with the same weights, however they align them."""
        if not _is_net(other):
            return NotImplemented
        from lexfst.runtime.nets.pair_sets import are_equal

        with limits.blaming("the comparison of the nets"):
            return self is other or are_equal(self._core, core_of(other))

    def __hash__(self) -> int:
        """Nothing that is quick to find is the same in all equal nets."""
        return 0

    def _joined(self, other: "Net | Fst", what: str, join: Callable[[Transducer, Transducer], Transducer]) -> "Net":
        with limits.blaming(f"the {what} of the nets"):
            return Net._of(join(self._core, core_of(other)))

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


def _is_net(other: object) -> bool:
    return isinstance(other, Net) or hasattr(other, "write_to_string")


def core_of(given: object) -> Transducer:
    """The transducer of a net or of a pynini FST. Its labels are bytes if they make UTF-8, or else code points."""
    if not _is_net(given):
        raise wrong_type(given, "a lexfst.Net or a pynini.Fst")
    return given._core if isinstance(given, Net) else _from_fst(cast("Fst", given), None)


def wrong_type(given: object, wanted: str) -> TypeError:
    advice = "; load_net opens a saved one, and build takes sources" * isinstance(given, str | os.PathLike)
    return TypeError(f"expected {wanted}, not {type(given).__name__}{advice}")


def as_net(given: object) -> Net:
    """For the functions that take a net, or a pynini FST in its place."""
    return given if isinstance(given, Net) else Net._of(core_of(given))


def _from_fst(fst: "Fst", token_type: "TokenType | None") -> Transducer:
    from lexfst.compat.from_pynini import from_fst

    if not _is_net(fst) or isinstance(fst, Net):
        raise wrong_type(fst, "a pynini.Fst")
    with limits.blaming("this FST"):
        return from_fst(fst, token_type)


def _require_count(count: int | None, name: str = "best") -> None:
    if count is not None and operator.index(count) < 1:
        raise ValueError(f"{name} must be at least 1, not {count}")


def _require_word(word: object) -> None:
    if not isinstance(word, str):
        raise TypeError(f"expected one word as a str, not {type(word).__name__}")


def _answer(lookup: "Lookup", word: str, best: int | None) -> "Answer":
    _require_word(word)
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
    from lexfst.compat.source_kinds import file_name_warning
    from lexfst.runtime.nets.lookup_stream import answer_stream

    _require_count(best)
    if isinstance(lines, str) and (mistake := file_name_warning(lines)):
        report(mistake._replace(hint=f"To read the file, give open({lines!r}, 'rb')."))
    return answer_stream(lookup, runs_of(name, lines, encoding), best, jobs, report, exact)


def _texts(answer: "Answer") -> Results[str]:
    return Results((text for text, _ in answer.outputs), answer.note, answer.endless)


def _unpickle(
    data: bytes, report: Report, sizes: Sequence[tuple[str, int]], is_text: tuple[bool, bool] = (False, False)
) -> Net:
    """Pickles name this function. Those of the first two releases lack the last argument."""
    return Net._of(read_net("<pickle>", data)._replace(is_text=is_text), report, sizes)
