"""HFST's commands as functions, on nets as those commands leave them: named, in a back end, not always minimal.

    nets = tools.read("analyser.hfst")
    data = tools.write([tools.minimize(tools.invert(net)) for net in nets])

    read, write, convert, from_net                 streams of `HfstNet`
    lexc, twolc, regexp2fst, compose_intersect     compiling
    minimize, invert, substitute, ...              operations on one net
    compose, disjunct, subtract, ...               operations on two
    parse_strings, from_paths, from_text, to_text  from and to text
    paths, summarize, looker, pair_test, ...       looking into nets
    compare, compare_rules, DryRun                 holding a result against another program's

These are what the stand-ins of `lexfst shims` call. Each name is imported on first use.
"""

from typing import TYPE_CHECKING

from lexfst._lazy import fetch as _fetch
from lexfst.runtime.nets.symbols import EMPTY, parse_flag

if TYPE_CHECKING:
    from lexfst._tools.binary import compose, concatenate, conjunct, disjunct, substitute_net, subtract
    from lexfst._tools.comparison import Comparison, compare, compare_rules
    from lexfst._tools.compile import compose_intersect, lexc, twolc
    from lexfst._tools.inspect import (
        Summary,
        is_cyclic,
        is_infinitely_ambiguous,
        lightest_paths,
        paths,
        random_paths,
        shortest_paths,
        summarize,
    )
    from lexfst._tools.lookup import input_test, looker, read_words
    from lexfst._tools.nets import BACK_ENDS, HfstNet, convert, from_net, read, write
    from lexfst._tools.pair_tests import PairVerdict, pair_test
    from lexfst._tools.regex import regexp2fst
    from lexfst._tools.sfst import load_sfst
    from lexfst._tools.text import Path, from_paths, from_text, parse_strings, to_text
    from lexfst._tools.unary import (
        determinize,
        eliminate_flags,
        invert,
        minimize,
        project,
        prune_alphabet,
        push_weights,
        realign,
        remove_epsilons,
        repeat,
        reverse,
        reweight,
        substitute,
    )
    from lexfst.runtime.plumbing.dry_runs import DryRun

__all__ = [
    "BACK_ENDS",
    "EMPTY",
    "Comparison",
    "DryRun",
    "HfstNet",
    "PairVerdict",
    "Path",
    "Summary",
    "compare",
    "compare_rules",
    "compose",
    "compose_intersect",
    "concatenate",
    "conjunct",
    "convert",
    "determinize",
    "disjunct",
    "eliminate_flags",
    "from_net",
    "from_paths",
    "from_text",
    "input_test",
    "invert",
    "is_cyclic",
    "is_flag",
    "is_infinitely_ambiguous",
    "lexc",
    "lightest_paths",
    "load_sfst",
    "looker",
    "minimize",
    "pair_test",
    "parse_strings",
    "paths",
    "project",
    "prune_alphabet",
    "push_weights",
    "random_paths",
    "read",
    "read_words",
    "realign",
    "regexp2fst",
    "remove_epsilons",
    "repeat",
    "reverse",
    "reweight",
    "shortest_paths",
    "substitute",
    "substitute_net",
    "subtract",
    "summarize",
    "to_text",
    "twolc",
    "write",
]

_HOMES = {
    "_tools.nets": "BACK_ENDS HfstNet convert from_net read write",
    "_tools.unary": "determinize eliminate_flags invert minimize project prune_alphabet push_weights "
    "realign remove_epsilons repeat reverse reweight substitute",
    "_tools.binary": "compose concatenate conjunct disjunct substitute_net subtract",
    "_tools.compile": "compose_intersect lexc twolc",
    "_tools.regex": "regexp2fst",
    "_tools.text": "Path from_paths from_text parse_strings to_text",
    "_tools.inspect": "Summary is_cyclic is_infinitely_ambiguous "
    "lightest_paths paths random_paths shortest_paths summarize",
    "_tools.lookup": "input_test looker read_words",
    "_tools.pair_tests": "PairVerdict pair_test",
    "_tools.sfst": "load_sfst",
    "_tools.comparison": "Comparison compare compare_rules",
    "runtime.plumbing.dry_runs": "DryRun",
}


def is_flag(symbol: str) -> bool:
    """Whether a symbol is a flag diacritic."""
    return parse_flag(symbol) is not None


if not TYPE_CHECKING:

    def __getattr__(name):
        return _fetch(__name__, _HOMES, name)

    def __dir__():
        return __all__
