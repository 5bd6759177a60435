"""hfst-proc's generation: each *lexical unit* between `^` and `$` becomes its word, and other text is copied.

^Owl<n><pl>$ ^wren<n>$ ^give<v><past># up$    ->    Owls #wren gave up
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from lexfst.compat.streams import apertium
from lexfst.compat.streams.apertium import ESCAPES, SUPERBLANK, BadStreamError, unescaped
from lexfst.compat.streams.proc_words import (
    Case,
    Settings,
    case_of,
    escaping,
    in_case,
    is_tag,
    results_of,
    word_matcher,
)
from lexfst.runtime.nets.matching import WholeMatches
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.running_text import RunningText, encoded

MODES = "marked", "unmarked", "debugging"
_REMEMBERED_UNITS = 30_000
_STRETCH = re.compile(r"((?:[^\\^]|\\.?)*+)(?:\^((?:[^\\$]|\\.?)*+)(\$?))?", re.DOTALL)  # text, a unit, its end
_INVARIABLE_PART = re.compile(r"((?:[^\\#]|\\.?)*+)#?(.*)", re.DOTALL)
_TAG = re.compile(r"(\\.)|<[^<>]*>", re.DOTALL)


def _written(text: str) -> str:
    """Text of the input as it is written: only the reserved characters keep a backslash."""
    return unescaped(text).translate(ESCAPES)


def _without_tags(unit: str) -> str:
    return _TAG.sub(lambda found: found[1] or "", unit)


class _Generator:
    def __init__(self, net: Transducer, text: RunningText, settings: Settings) -> None:
        self._text = text
        self._settings = settings
        self._is_symbol = frozenset(net.symbols).__contains__
        self._matches = WholeMatches(word_matcher(net, settings), text.warn)
        self._word = lru_cache(_REMEMBERED_UNITS)(self._generated)
        self._open_unit: list[str] = []  # from its ^ on, if its $ has not come
        self._line = 0  # of that ^

    def process(self, text: str, ends_block: bool) -> list[bytes]:
        if self._open_unit and "$" not in text and not ends_block:
            self._open_unit.append(text)
            return []
        text, self._open_unit, was_open = "".join([*self._open_unit, text]), [], bool(self._open_unit)
        written = []
        for stretch in _STRETCH.finditer(text):
            between, unit, end = stretch.groups()
            if between != " " and (bare := apertium.first_bare(between, self._is_symbol)) >= 0:
                written.append(encoded(_written(between[:bare])))
                raise BadStreamError(written, apertium.bare_error(self._text, between[bare]))
            written.append(b" " if between == " " else encoded(_written(between)))
            if end:
                written.append(self._word(unit))
            elif unit is not None:
                self._open_unit = [f"^{unit}"]
                self._line = self._line if was_open and not stretch.start() else self._text.line
        if self._open_unit and ends_block:
            failure = self._text.error("this line's '^' has no '$'", "Close the unit, or write \\^.", self._line)
            raise BadStreamError([*written, encoded(self._open_unit[0])], failure)
        return written

    def _generated(self, unit: str) -> bytes:
        blanks, unit = SUPERBLANK * unit.count(SUPERBLANK), unit.replace(SUPERBLANK, " ")
        if unit.startswith(("*", "@")):  # an unknown word, and one that has no translation
            return encoded(self._failed(unit[0], unit[1:]) + blanks)
        parts = _INVARIABLE_PART.fullmatch(unit)
        assert parts
        analysis, invariable = parts.groups()
        word = self._forms(analysis) if analysis else ""
        if word is None:
            word = "".join(self._form_or_mark(part) for part in re.split(r"(?<=>)(?<!\\>)\+", analysis) if part)
        return encoded(word + _written(invariable) + blanks)

    def _form_or_mark(self, analysis: str) -> str:
        return self._failed("#", analysis) if (forms := self._forms(analysis)) is None else forms

    def _failed(self, mark: str, analysis: str) -> str:
        mode = self._settings.generation
        shown = analysis if mode == "debugging" and mark != "*" else _without_tags(analysis)
        return _written(mark * (mode != "unmarked") + shown)

    def _forms(self, analysis: str) -> str | None:
        symbols, readings = self._matches.of(analysis)
        if not readings:
            return None
        forms = [form for form, _ in results_of(readings, self._settings)]
        is_one_letter = len(symbols) > 1 and is_tag(symbols[1])  # as A<prn>, which counts as capitalized
        case = case_of((symbols[0], "a") if is_one_letter else symbols)
        if not self._settings.copies_case or case is case_of(forms[0]):
            case = Case.OTHER
        return "/".join([escaping(in_case(form, case)) for form in forms])


def run(net: Transducer, text: RunningText, settings: Settings) -> Iterator[bytes]:
    settings = settings._replace(raw=False, fewest_compounds=False)
    return apertium.run(_Generator(net, text, settings), text, settings.null_flush, is_raw=False)
