"""A compiled lexicon. It stands apart from the compiler, so that taking one from the cache loads no parser."""

from typing import NamedTuple

from lexfst.runtime.nets.transducer import Transducer


class Lexicon(NamedTuple):
    net: Transducer
    sizes: tuple[tuple[str, int], ...]  # each LEXICON's name and number of entries
