"""hfst-proc's analysis of running text.

The owls    ->    ^The/The<det>$ ^owls/owl<n><pl>$
"""

from collections.abc import Iterator

from lexfst.compat.streams import apertium
from lexfst.compat.streams.apertium import ESCAPES, SUPERBLANK, BadStreamError
from lexfst.compat.streams.proc_words import (
    Case,
    Result,
    Settings,
    case_of,
    escaping,
    in_case,
    is_tag,
    results_of,
    word_matcher,
)
from lexfst.runtime.nets.matching import Reading, Symbols
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.running_text import RunningText, encoded

LAYOUTS = "apertium", "cg", "xerox", "transliterate"
_KEEPING_GAPS = "apertium", "transliterate"


class _Analyser:
    def __init__(self, net: Transducer, text: RunningText, settings: Settings) -> None:
        self._text = text
        self._settings = settings
        self._is_symbol = frozenset(net.symbols).__contains__
        self._layout = {"apertium": self._apertium, "cg": self._cg, "xerox": self._xerox}.get(
            settings.layout, self._transliterated
        )
        self._scanner = word_matcher(net, settings).scanner(self._word, self._gap, text.warn)

    def process(self, text: str, ends_block: bool) -> list[bytes]:
        if not self._settings.raw and (bare := apertium.first_bare(text, self._is_symbol)) >= 0:
            raise BadStreamError(self._scanner.feed(text[:bare], True), apertium.bare_error(self._text, text[bare]))
        return self._scanner.feed(text, ends_block)

    def _surface(self, symbols: Symbols) -> str:
        text = "".join(symbols)
        return text if self._settings.raw or text.isalnum() else text.translate(ESCAPES)

    def _gap(self, symbols: Symbols) -> bytes:
        return encoded(self._surface(symbols)) if self._settings.layout in _KEEPING_GAPS else b""

    def _word(self, symbols: Symbols, readings: list[Reading]) -> bytes:
        """A multiword shows each superblank as a blank, and is followed by them."""
        form = self._surface(symbols)
        results = results_of(readings, self._settings) if readings else []
        if self._settings.copies_case and (case := case_of(symbols)) is not Case.OTHER:
            results = [(in_case(output, case), weight) for output, weight in results]
        if SUPERBLANK not in form:
            return encoded(self._layout(form, results))
        blanks = form.count(SUPERBLANK) if self._settings.layout in _KEEPING_GAPS else 0
        return encoded(self._layout(form.replace(SUPERBLANK, " "), results) + SUPERBLANK * blanks)

    def _joined(self, results: list[Result]) -> str:
        if self._settings.weights:
            return "/".join([f"{escaping(output)}~{weight:g}~" for output, weight in results])
        return "/".join([escaping(output) for output, _ in results])

    def _apertium(self, form: str, results: list[Result]) -> str:
        return f"^{form}/{self._joined(results)}$" if results else f"^{form}/*{form}$"

    def _transliterated(self, form: str, results: list[Result]) -> str:
        return self._joined(results) if results else form

    def _xerox(self, form: str, results: list[Result]) -> str:
        answers = ["".join(output) + f"\t{weight:g}" * self._settings.weights for output, weight in results]
        return "".join([f"{form}\t{answer}\n" for answer in answers or ["+?"]]) + "\n"

    def _cg(self, form: str, results: list[Result]) -> str:
        lines = [_cg_reading(x) + f' ∏"{escaping(x)}"' * self._settings.whole_analysis for x, _ in results]
        return f'"<{form}>"\n' + "".join([f"\t{line}\n" for line in lines or [f'"*{form}"']])


def _cg_reading(output: Symbols) -> str:
    """The lemmas of a compound's parts are joined by `#`. Only the last part that has tags keeps them."""
    parts: list[list[str]] = [[]]
    for symbol in output:
        if (symbol == "#" or symbol[-1] == "+") and parts != [[]]:
            parts.append([])
        else:
            parts[-1].append(symbol)
    lemmas, tags = [], list[str]()
    for part in parts:
        first_tag = next((at for at, symbol in enumerate(part) if is_tag(symbol)), len(part))
        lemmas.append(escaping(tuple(part[:first_tag])))
        tags = part[first_tag:] or tags
    names = [tag[1:].removesuffix(">") if tag[0] == "<" else tag.removeprefix("+") for tag in tags]
    return f'"{"#".join(lemmas)}"' + "\t" * bool(names) + " ".join(names)


def run(net: Transducer, text: RunningText, settings: Settings) -> Iterator[bytes]:
    analyser = _Analyser(net, text, settings)
    return apertium.run(analyser, text, settings.null_flush, settings.raw, settings.layout in _KEEPING_GAPS)
