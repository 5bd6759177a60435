"""From lexfst to pynini and back: Turkish nouns as typed on a keyboard without ı, ğ, ş, ç, ö and ü."""

from pathlib import Path

import pynini
from pynini.lib import byte, rewrite

import lexfst

TURKISH = Path(__file__).parent / "turkish"

nouns = lexfst.build(TURKISH / "nouns.lexc", TURKISH / "sounds.twolc")

# to_pynini gives a flag-free FST over bytes, like those that pynini makes from strings.
plain_letters = pynini.string_map(zip("ığşçöü", "igscou", strict=True))
to_ascii = pynini.cdrewrite(plain_letters, "", "", pynini.closure(byte.BYTE))
typed = pynini.compose(nouns.to_pynini(), to_ascii)
print(rewrite.top_rewrite("çocuk+N+Acc", typed))

# Any pynini FST can be a net, for look-up, or a lexicon to put under two-level rules.
print(lexfst.Net(typed).lookup("gozumden"))
more = pynini.string_map([("köpek+Acc", "köpeK^I"), ("dolap+Loc", "dolaB^DA")])
print(sorted(lexfst.compose(more, lexfst.compile_twolc(TURKISH / "sounds.twolc"))))
