"""HFST's commands as functions.

They work on `HfstNet`s. Like a net in one of HFST's files, an `HfstNet` has a name and a back end, and need not be
minimal.

    nets = tools.read("analyser.hfst")
    data = tools.write([tools.minimize(tools.invert(net)) for net in nets])

    read, write, convert, from_net                 streams of `HfstNet`
    lexc, twolc, regexp2fst, compose_intersect     compiling
    minimize, invert, substitute, ...              operations on one net
    compose, disjunct, subtract, ...               operations on two
    parse_strings, from_paths, from_text, to_text  from and to text
    paths, summarize, looker, pair_test, ...       looking into nets
    tokenize, pmatch, proc                         running text
    compare, compare_rules, DryRun                 comparing a result with another program's

These are what the stand-ins of `lexfst shims` call. Each name is imported on first use.
"""

from lexfst import _public_names

__all__, __getattr__ = _public_names.from_stub(__name__, __file__)


def __dir__() -> list[str]:
    return __all__
