"""The names in a regular expression that need not be well formed."""

import re
from collections.abc import Iterator, Mapping

from lexfst.frontends.names import Declared, Mention, Name, escaper

_SPECIAL = '[](){}|&*+/~\\:?$^"!<>;,=@#._-`'
WORD = rf"(?:%.|[^\s%{re.escape(_SPECIAL)}]|(?<=[^\W_])[_.](?=[^\W_])(?![iulr12f](?![^\W_])|[xoOPp]\.))+"
_FLAG = r'@[PNRDCU]\.[^@\s"]+@'
_SKIPPED = r'@\w*"[^"\n]*"|\{(?:%.|[^%{}\n])*\}|\.[xoOPp#]\.|\.[iulr12f](?![^\W_])|\^[<>]?\d+|::-?[\d.]+'
_TOKEN = rf'(?P<flag>{_FLAG})|{_SKIPPED}|"(?P<quoted>(?:[^"\\\n]|\\.)*)"|(?P<word>{WORD})'
_TOKENS = {True: re.compile(rf"[!#].*|{_TOKEN}"), False: re.compile(rf"!.*|{_TOKEN}")}

spell_word = escaper(_SPECIAL)


def spell_quoted(name: str) -> str:
    return re.sub(r'["\\]', r"\\\g<0>", name)


def mentions_in(
    text: str, start: int, end: int, declared: Declared, variables: Mapping[str, Name], *, in_script: bool
) -> Iterator[Mention]:
    """A word is a variable, or else a definition, or else a symbol. Symbols of one character are left out."""
    for token in _TOKENS[in_script].finditer(text, start, end):
        if token["word"]:
            word = re.sub("%(.)", r"\1", token["word"])
            name = variables.get(word) or declared.first(word, ("definition", "function", "set"))
            if name is None and in_script and (joint := re.search("(?<!%)[_.]", token["word"])):
                middle = token.start() + joint.start()  # not one name after all: `Vowel_Stop` is a context
                for part in ((token.start(), middle), (middle + 1, token.end())):
                    yield from mentions_in(text, *part, declared, variables, in_script=True)
            elif name or len(word) > 1:
                yield Mention(name or Name("symbol", word), *token.span(), spell_word)
        elif token["flag"]:
            yield Mention(Name("symbol", token["flag"]), *token.span(), str)
        elif len(symbol := re.sub(r'\\(["\\])', r"\1", token["quoted"] or "")) > 1:
            yield Mention(Name("symbol", symbol), *token.span("quoted"), spell_quoted)
