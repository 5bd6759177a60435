"""The names in a regular expression, for an editor. The expression need not be well formed.

One pattern serves all dialects and skips what it cannot read, so it is looser than those of scanner.py.
"""

import re
from collections.abc import Iterator, Mapping

from lexfst.frontends.names import Declared, Mention, Name, escaper
from lexfst.frontends.regex.scanner import QUOTED, SCRIPT_COMMENT, SUFFIX_BEFORE_NO_LETTER
from lexfst.frontends.tokens import unescape

_SPECIAL = '[](){}|&*+/~\\:?$^"!<>;,=@#._-`'
# A _ or . between two letters or digits is part of the word, unless what follows looks like the rest of .u or .o.
_JOINER = r"(?<=[^\W_])[_.](?=[^\W_])(?![iulr12f](?![^\W_])|[xoOPp]\.)"
_JOINER_IN_WORD = re.compile("(?<!%)[_.]")
WORD = rf"(?:%.|[^\s%{re.escape(_SPECIAL)}]|{_JOINER})+"
_FLAG = r'@[PNRDCU]\.[^@\s"]+@'
# Tokens that have letters or digits but no names: @txt"file", {string}, .o., .#., .u, ^2 and ::1.5.
_SKIPPED = rf'@\w*"[^"\n]*"|\{{(?:%.|[^%{{}}\n])*\}}|\.[xoOPp#]\.|{SUFFIX_BEFORE_NO_LETTER}|\^[<>]?\d+|::-?[\d.]+'
_TOKEN = rf"(?P<flag>{_FLAG})|{_SKIPPED}|(?P<quoted>{QUOTED})|(?P<word>{WORD})"
_SCRIPT_TOKEN = re.compile(f"{SCRIPT_COMMENT}|{_TOKEN}")
_LEXC_TOKEN = re.compile(f"!.*|{_TOKEN}")

spell_word = escaper(_SPECIAL)


def spell_quoted(name: str) -> str:
    return re.sub(r'["\\]', r"\\\g<0>", name)


def mentions_in(
    text: str, start: int, end: int, declared: Declared, variables: Mapping[str, Name], *, in_script: bool
) -> Iterator[Mention]:
    """The names between two offsets. Symbols of one character are left out.

    A word is taken for one of the `variables` if possible, then for a declared name, and otherwise for a symbol.
    """
    for token in (_SCRIPT_TOKEN if in_script else _LEXC_TOKEN).finditer(text, start, end):
        if token["word"]:
            word = unescape(token["word"])
            name = variables.get(word) or declared.first(word, ("definition", "function", "set"))
            if name is None and in_script and (joint := _JOINER_IN_WORD.search(token["word"])):
                middle = token.start() + joint.start()  # not one name after all: `Vowel_Stop` is a context
                for part in ((token.start(), middle), (middle + 1, token.end())):
                    yield from mentions_in(text, *part, declared, variables, in_script=True)
            elif name or len(word) > 1:
                yield Mention(name or Name("symbol", word), *token.span(), spell_word)
        elif token["flag"]:
            yield Mention(Name("symbol", token["flag"]), *token.span(), str)
        elif token["quoted"] and len(symbol := re.sub(r'\\(["\\])', r"\1", token["quoted"][1:-1])) > 1:
            yield Mention(Name("symbol", symbol), token.start() + 1, token.end() - 1, spell_quoted)
