"""Constraint grammar's cohorts, as `hfst-tokenize --giella-cg` writes them.

    "<sunset.>"
        "." CLB <W:0.0> "<.>"
            "set" N <W:0.0>
                "sun" N Cmp <W:0.0> "<sunset>"

A *cohort* is a token's text and its readings. A reading is cut into *subreadings*, of which the last comes first,
at each `#` and at each input mark. An input mark cuts the text too, so each stretch shows its own form.

An input mark directly behind the symbol BACKTRACK does not cut the reading. Instead the token is cut there, its
parts are analysed afresh, and each combination of their readings is one more reading of the token.
"""

import unicodedata
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby, islice, pairwise, product

from lexfst.runtime.nets.matching import Symbols
from lexfst.runtime.nets.patterns import Patterns
from lexfst.runtime.nets.pmatch_symbols import BACKTRACK, INPUT_MARK
from lexfst.runtime.nets.tokens import TokenReading, analyses_only
from lexfst.runtime.plumbing import limits

_SUBREADING = "#"
_JOINER = "\u200d"

Cut = tuple[int, int]  # how many symbols of the output, and of the text, lie before an input mark


def doubling_backslashes(text: str) -> str:
    return text.replace("\\", "\\\\")


def unknown_cohort(text: str) -> str:
    form = doubling_backslashes(text)
    return f'"<{form}>"\n\t"{form}" ?'


def is_tag(symbol: str, is_read: bool) -> bool:
    """Whether a symbol is more than one letter with its marks, and no digraph such as `ch` either.

    A symbol of letters alone is a digraph if it has no capital, or if it `is_read` by some arc.
    """
    bases = [
        char
        for before, char in pairwise(symbol)
        if not (unicodedata.category(char)[0] == "M" or _JOINER in (before, char) or "🏻" <= char <= "🏿")
    ]
    if not bases or (len(bases) == 1 and unicodedata.category(bases[0]) == "Lm"):
        return False
    return not ("".join([symbol[0], *bases]).isalpha() and (is_read or symbol == symbol.lower()))


@lru_cache(1000)
def _weight_tag(weight: float) -> str:
    """Nine decimals, with the zeros at their end cut to one."""
    digits = f"{weight:.9f}"
    return f" <W:{digits[: len(digits.rstrip('0')) + 1]}>"


class Cohorts:
    """`analysed` gives the symbols and the readings of a whole text. With `middles`, `Uncompose` shows its form."""

    def __init__(
        self,
        patterns: Patterns,
        analysed: Callable[[str], tuple[Symbols, list[TokenReading]]],
        weights: bool,
        middles: bool,
    ) -> None:
        read = {upper for graph in patterns.nets.values() for upper, _ in graph.labels()}
        tags = {name for label, name in enumerate(patterns.symbols) if is_tag(name, label in read)}
        self._is_tag = tags.__contains__
        self._analysed = analysed
        self._weights = weights
        self._middle = _middle_form(patterns) if middles and patterns.halves else None
        self._most_readings = limits.current().results

    def cohort(self, symbols: Symbols, readings: list[TokenReading]) -> str:
        text = "".join(symbols)
        if not (readings := analyses_only(readings)):
            return f"{unknown_cohort(text)}\n"
        lines = [f'"<{text}>"\n']
        backtracking = set()
        for reading in readings:
            _, _, output, outputs, marks = reading
            if (
                _SUBREADING not in output
                and BACKTRACK not in output
                and len(marks) == 1
                and marks[0][0] != INPUT_MARK
            ):
                lines.append(f"\t{self._quoted(outputs)}{self._ending(text, reading)}\n")  # a shortcut for most
                continue
            lines.append(_indented(self._subreadings(symbols, reading)))
            if places := _marks(reading, backtracking=True):
                backtracking.add(tuple(sorted({0, *(place for _, place in places), len(symbols)})))
        for bounds in sorted(backtracking):
            lines += self._backtracked(symbols, bounds)
        return doubling_backslashes("".join(lines))

    def _quoted(self, outputs: Symbols) -> str:
        """The symbols, with quotes round each run of those that are no tags."""
        written = ""
        for are_tags, run in groupby(outputs, self._is_tag):
            text = "".join(run)
            written += text if are_tags else f'"{text}"'
        return written

    def _ending(self, text: str, reading: TokenReading) -> str:
        middle = self._middle(text, reading[2]) if self._middle else ""
        return middle + _weight_tag(reading[0]) if self._weights else middle

    def _subreadings(
        self, symbols: Symbols, reading: TokenReading, blanks: tuple[str, str] | None = None
    ) -> list[str]:
        """The lines of a reading, without their tabs. A part of a backtracked token has `blanks` round it."""
        outputs, ending = reading[3], self._ending("".join(symbols), reading)
        cuts = [
            (0, 0),
            *(cut for cut in _marks(reading, backtracking=False) if cut[0]),
            (len(outputs), len(symbols)),
        ]
        before, after = blanks or ("", "")
        lines: list[str] = []
        for number, ((start, form_start), (end, form_end)) in reversed(list(enumerate(pairwise(cuts)))):
            form = (
                before * (number == 0) + "".join(symbols[form_start:form_end]) + after * (number == len(cuts) - 2)
            )
            part = [self._quoted(symbols) + ending for symbols in reversed(_split(outputs[start:end]))]
            if blanks and len(cuts) == 2:
                part[0] += f' "<{form}>"'
            elif form and (blanks or number or form_end < len(symbols)):
                part[-1] += f' "<{form}>"'
            lines += part
        return lines

    def _backtracked(self, symbols: Symbols, bounds: tuple[int, ...]) -> Iterator[str]:
        """The last part varies slowest, and each part's readings come heaviest first."""
        choices = []
        for start, end in reversed(list(pairwise(bounds))):
            part = "".join(symbols[start:end])
            form = part.strip(" ") or part
            before, _, after = part.partition(form)
            own_symbols, readings = self._analysed(form)
            choices.append(
                [self._subreadings(own_symbols, x, (before, after)) for x in analyses_only(readings)[::-1]]
            )
        for combination in islice(product(*choices), self._most_readings):
            yield _indented([line for lines in combination for line in lines])


def _marks(reading: TokenReading, backtracking: bool) -> list[Cut]:
    """The input marks that stand behind BACKTRACK, or else the others."""
    _, _, _, outputs, marks = reading
    cuts = [(written, read) for name, written, read in marks if name == INPUT_MARK]
    return [cut for cut in cuts if (cut[0] > 0 and outputs[cut[0] - 1] == BACKTRACK) == backtracking]


def _split(outputs: Symbols) -> list[Symbols]:
    """The stretches between the symbols `#`, without BACKTRACK. A `#` at the very start is a lemma."""
    stretches, start = [], 0
    for _ in range(outputs[1:].count(_SUBREADING)):
        end = outputs.index(_SUBREADING, max(start, 1))
        stretches.append(outputs[start:end])
        start = end + 1
    stretches.append(outputs[start:])
    if BACKTRACK in outputs:
        return [tuple(symbol for symbol in stretch if symbol != BACKTRACK) for stretch in stretches]
    return stretches


def _indented(lines: list[str]) -> str:
    return "".join(["\t" * depth + line + "\n" for depth, line in enumerate(lines, 1)])


def _middle_form(patterns: Patterns) -> Callable[[str, str], str]:
    """The function from a text and its output to the tag for the form between the halves of `Uncompose`."""
    from lexfst.runtime.nets.lookup import Lookup  # few tokenizers need it

    first, second = (Lookup(half, upward=False) for half in patterns.halves)

    def middle(text: str, output: str) -> str:
        forms = [form for form, _ in first.exact(text).outputs] if text.isprintable() else []
        fitting = [form for form in forms if output in dict(second.exact(form).outputs)]
        return f' "{max(fitting)}"MIDTAPE' if any(fitting) else ""

    return middle
