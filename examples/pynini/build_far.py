"""A lexc lexicon, a twolc grammar and a cdrewrite rule in one cascade, exported as a FAR.

python build_far.py nouns.far
"""

import sys
from pathlib import Path

import pynini
from pynini.lib import utf8

import lexfst

TURKISH = Path(__file__).resolve().parent.parent / "turkish"

# Turkish as it is typed on a keyboard that lacks its letters.
plain_letters = pynini.string_map(zip("çğıöşü", "cgiosu", strict=True))
typing = pynini.cdrewrite(plain_letters, "", "", utf8.VALID_UTF8_CHAR.star)

lexicon = lexfst.compile_lexc(TURKISH / "nouns.lexc")
rules = lexfst.compile_twolc(TURKISH / "sounds.twolc")
standard = lexicon @ rules
typed = standard @ typing

# These FSTs are over bytes and have no flags, so pynini's strings compose with them as they are.
with pynini.Far(sys.argv[1], "w") as archive:
    archive["STANDARD"] = standard.to_pynini()
    archive["TYPED"] = typed.to_pynini()
