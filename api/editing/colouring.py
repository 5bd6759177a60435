"""Which stretches of a source an editor should colour, and as what.

Each language has a pattern whose named groups are its comments, keywords, strings and operators. What the pattern
matches outside any group, such as an escaped character, is passed over. The names come from the language's `Names`.
Only lexc's are in its pattern, since a lexicon may have a hundred thousand entries.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from lexfst.frontends.lexc import scanner as lexc
from lexfst.frontends.lexc.names import LexcNames
from lexfst.frontends.lexc.syntax import KEYWORDS as LEXC_KEYWORDS, WORD_END
from lexfst.frontends.names import Declared, Names
from lexfst.frontends.pmatch.names import PmatchNames
from lexfst.frontends.regex.scanner import QUOTED, SCRIPT_COMMENT
from lexfst.frontends.sfst import scanner as sfst
from lexfst.frontends.sfst.names import SfstNames
from lexfst.frontends.sfst.syntax import TAG
from lexfst.frontends.twolc import scanner as twolc
from lexfst.frontends.twolc.names import TwolcNames
from lexfst.frontends.xfst.names import XfstNames

Colour = tuple[int, int, int, str]
"""A line, a column, a length and a kind. That is a kind of name, or comment, keyword, string or operator."""
_Stretch = tuple[int, int, str]  # two offsets and a kind

_LONGEST_SYMBOL = 100  # characters; a longer one is not coloured in lexc
_STRING = rf'@\w*"[^"\n]*"|{QUOTED}|\{{(?:%.|[^%{{}}\n])*\}}'
_OPERATOR = (
    r"\.[xoOPp#]\.|\(->\)|\(<-\)|[<@]?-[>@]{1,2}|<-|@>|/?<==?>?|==?>|\|\||//|\\\\|[|&*+~$]|(?<!\S)_(?![^\s;,])"
)
_TWOLC_KEYWORDS = "|".join([*twolc.KEYWORDS, *twolc.WHERE_KEYWORDS])
_PATTERNS: dict[type[Names], str] = {
    TwolcNames: rf'%.|(?P<comment>!.*)|(?P<string>"[^"\n]*"?)|(?P<operator>{_OPERATOR})'
    rf"|(?<![^\s;)\]])(?P<keyword>{_TWOLC_KEYWORDS}){twolc.KEYWORD_END}",
    XfstNames: rf"%.|(?P<string>{_STRING})|(?P<operator>{_OPERATOR})|(?P<comment>{SCRIPT_COMMENT})",
    PmatchNames: rf"%.|(?P<string>{_STRING})|(?P<operator>{_OPERATOR})|(?P<comment>!.*)"
    r"|(?<!\S)(?P<keyword>Def(?:ine|Fun|Ins)|define|list|regex|set)(?!\S)",
    SfstNames: rf"\\.|{sfst.VARIABLE}|{sfst.SET}|(?P<operator>\^->|[_/\\]->|<=>?|=>|\|\||__|>>|[|&*+?!])|{TAG}"
    rf"|(?P<comment>%.*)|(?P<keyword>\#include|ALPHABET)|(?P<string>{sfst.FILE})",
}


def colours(names: Names, declared: Declared, first_line: int, last_line: int | None) -> list[Colour]:
    """In the order of the text, and none within another."""
    text = names.text
    start = _start_of_line(text, first_line)
    end = len(text) if last_line is None else _start_of_line(text, last_line + 1)
    if isinstance(names, LexcNames):
        return _placed(_matches(_lexc_pattern(declared), text, start, end), text, start, first_line)
    if type(names) not in _PATTERNS:
        return []
    stretches = list(_matches(_PATTERNS[type(names)], text, 0, end))
    stretches += [(mention.start, mention.end, mention.name.kind) for mention in names.mentions(declared)]
    stretches += [(*span, "keyword") for span in names.keywords] if isinstance(names, XfstNames) else ()
    shown = (item for item in _outermost(stretches) if start <= item[0] < end)
    return _placed(shown, text, start, first_line)


def _start_of_line(text: str, line: int) -> int:
    return len(text) - len(text.split("\n", line - 1)[-1]) if line > 1 else 0


def _matches(pattern: str, text: str, start: int, end: int) -> Iterator[_Stretch]:
    for match in re.compile(pattern).finditer(text, start, end):
        if kind := match.lastgroup:
            yield *match.span(kind), kind.partition("_")[0]


def _lexc_pattern(declared: Declared) -> str:
    """A continuation class is coloured only if it exists, and a tag only if it is declared."""
    lexicons, symbols = (
        _any_of(name.text for name in declared.names if name.kind == kind and len(name.text) <= _LONGEST_SYMBOL)
        for kind in ("lexicon", "symbol")
    )
    keywords = "|".join(LEXC_KEYWORDS)
    return (
        rf"(?P<comment>!.*)|(?P<string>{lexc.INFO})|(?<!\S)(?P<keyword>{keywords})(?![^\s!])"
        rf"|(?<=LEXICON)[ \t]+(?P<lexicon_heading>{lexc.WORD})"
        rf'|(?<![^\s;])(?P<lexicon>{lexicons}|{WORD_END})(?=[ \t]*(?:"[^"\n]*"[ \t]*)?;)|(?P<symbol>{symbols})|%.'
    )


def _any_of(names: Iterable[str]) -> str:
    """A pattern for the longest of the names, in which any character may be escaped. It is a trie, for speed."""
    ordered = sorted(set(names))
    branches = [
        f"%?{re.escape(first)}{_any_of(name[1:] for name in group)}"
        for first, group in groupby(filter(None, ordered), lambda name: name[0])
    ]
    if not branches:
        return "" if ordered else "(?!)"
    return f"(?:{'|'.join(branches)}){'?' * (not ordered[0])}"


def _outermost(stretches: list[_Stretch]) -> Iterator[_Stretch]:
    done = 0
    for stretch in sorted(stretches, key=lambda item: (item[0], -item[1])):
        if stretch[0] >= done:
            done = stretch[1]
            yield stretch


def _placed(stretches: Iterable[_Stretch], text: str, line_start: int, line: int) -> list[Colour]:
    """A stretch is cut off at the end of its line."""
    found = []
    line_end = text.find("\n", line_start)
    for start, end, kind in stretches:
        while 0 <= line_end < start:
            line, line_start, line_end = line + 1, line_end + 1, text.find("\n", line_end + 1)
        if (length := min(end, line_end if line_end >= 0 else end) - start) > 0:
            found.append((line, start - line_start + 1, length, kind))
    return found
