"""Colours, from a workspace and as the server's semantic tokens."""

import asyncio
import random

import pytest
from editor import editing, lines_of
from helpers import seeds
from lsprotocol import types

import lexfst

SOURCES = {
    "a.lexc": (
        "Multichar_Symbols +N +Nom %<v%> ! tags\n"
        'LEXICON Root\n%!a+Nom%<v%>+X Noun "gloss" ;\nb Nuon ;\nLEXICON Noun\n# ;',
        "keyword:Multichar_Symbols symbol:+N symbol:+Nom symbol:%<v%> comment:! tags keyword:LEXICON lexicon:Root "
        'symbol:+Nom symbol:%<v%> lexicon:Noun string:"gloss" keyword:LEXICON lexicon:Noun lexicon:#',
    ),
    "a.twolc": (
        'Alphabet %! %{A%} ;\nSets V = a ;\nRules "a ! b" X:b <=> V _ ; where X in V ; ! end',
        'keyword:Alphabet symbol:%{A%} keyword:Sets set:V keyword:Rules string:"a ! b" variable:X operator:<=> '
        "set:V operator:_ keyword:where variable:X keyword:in set:V comment:! end",
    ),
    "a.xfst": (
        "define V {a#} ; # vowels\nread regex V -> %# || _ .#. ;",
        "keyword:define definition:V string:{a#} comment:# vowels keyword:read regex definition:V operator:-> "
        "operator:|| operator:_ operator:.#.",
    ),
    "a.fst": (
        '$a$ = \\% <N> "words" % note\n$a$ || $a$',
        'variable:$a$ symbol:<N> string:"words" comment:% note variable:$a$ operator:|| variable:$a$',
    ),
    "a.pmscript": (
        "Define W {a!} ; ! note\nregex W | # ;",
        "keyword:Define definition:W string:{a!} comment:! note keyword:regex definition:W operator:|",
    ),
}


def coloured(name, text, *lines):
    workspace = lexfst.Workspace(["."])
    workspace.edit(name, text)
    return workspace.colours(name, *lines)


@pytest.mark.parametrize("name", SOURCES)
def test_each_language(name):
    text, wanted = SOURCES[name]
    found = coloured(name, text)
    shown = [f"{kind}:{text.splitlines()[line - 1][column - 1 :][:length]}" for line, column, length, kind in found]
    assert " ".join(shown) == wanted
    assert coloured(name, text, 2, 2) == [colour for colour in found if colour[0] == 2]
    assert coloured(name, text, 99) == []


@pytest.mark.parametrize("seed", seeds(60))
def test_in_broken_text_they_stay_within_their_lines_and_apart(seed):
    chance = random.Random(seed)
    name = chance.choice(list(SOURCES))
    pieces = [*SOURCES[name][0].split(" "), "\n", '"', "%", "{", " ", " ", " "]
    text = "".join(chance.choices(pieces, k=60))
    done = 1, 1
    for line, column, length, _ in coloured(name, text):
        assert done <= (line, column) and 0 < length <= len(text.split("\n")[line - 1]) - column + 1
        done = line, column + length


def test_the_server_counts_as_the_editor_does():
    text = "\ufeffMultichar_Symbols +𐐷\r\nLEXICON Root\r\n𐐷𐐷+𐐷 # ; ! 𐐷"

    async def tokens():
        async with editing() as editor:
            editor.open("a.lexc", text)
            whole = types.SemanticTokensParams(editor.document("a.lexc"))
            last_line = types.Range(types.Position(2, 0), types.Position(2, 5))
            part = types.SemanticTokensRangeParams(editor.document("a.lexc"), last_line)
            return [
                (await editor.client.text_document_semantic_tokens_full_async(whole)).data,
                (await editor.client.text_document_semantic_tokens_range_async(part)).data,
            ]

    def texts(data):
        line = start = 0
        for down, right, length in zip(data[::5], data[1::5], data[2::5], strict=True):
            line, start = line + down, right + start * (down == 0)
            yield lines_of(text)[line].encode("utf-16-le")[2 * start : 2 * (start + length)].decode("utf-16-le")

    whole, part = (list(texts(data)) for data in asyncio.run(tokens()))
    assert (whole, part) == (["Multichar_Symbols", "+𐐷", "LEXICON", "Root", *part], ["+𐐷", "#", "! 𐐷"])
